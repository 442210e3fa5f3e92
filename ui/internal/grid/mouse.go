//go:build !nogui

package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/tabular"
)

// drag is what moving the mouse does until its button is let go.
type drag func(to fyne.Position)

// MouseDown implements desktop.Mouseable.
func (g *Grid) MouseDown(e *desktop.MouseEvent) {
	g.editor.commit()
	g.Focus()
	g.drag, g.repeatClick, g.presented = nil, false, nil
	at := g.spotAt(e.Position)
	switch {
	case g.table.Columns == 0:
	case e.Button == desktop.MouseButtonSecondary:
		if !g.Selection().Contains(at) {
			g.Select(at)
		}
	case g.pressBar(e.Position):
	case e.Position.Y < rowHeight:
		g.pressHeading(e.Position, at.Column)
	case at.Row >= g.table.Rows:
	case e.Position.X < g.gutter():
		g.drag = func(to fyne.Position) {
			g.selectBlock(tabular.Between(tabular.Spot{Row: at.Row}, tabular.Spot{Row: g.spotAt(to).Row, Column: g.table.Columns}))
		}
		g.drag(e.Position)
	default:
		g.pressCell(at, e.Modifier&fyne.KeyModifierShift != 0)
	}
}

func (g *Grid) pressCell(at tabular.Spot, extend bool) {
	g.drag = func(to fyne.Position) { g.Extend(g.spotAt(to)) }
	if extend {
		g.Extend(at)
		return
	}
	g.repeatClick = at == g.cursor
	g.Select(at)
	if g.OnChoose != nil && !g.editable(g.cursor) {
		g.OnChoose(g.cursor)
	}
}

func (g *Grid) pressBar(p fyne.Position) bool {
	// A press on the thumb keeps its hold; one beside it brings the thumb's middle there.
	hold := func(b bar, along float32) float32 {
		start, length := b.thumb()
		if along >= start && along <= start+length {
			return along - start
		}
		return length / 2
	}
	switch rows, columns := g.rowBar(), g.columnBar(); {
	case rows.needed() && p.X >= g.Size().Width-barThickness && p.Y >= rowHeight:
		held := hold(rows, p.Y)
		g.drag = func(to fyne.Position) {
			g.scrollTo(tabular.Spot{Row: rows.position(to.Y - held), Column: g.scroll.Column})
		}
	case columns.needed() && p.Y >= g.Size().Height-barThickness:
		held := hold(columns, p.X)
		g.drag = func(to fyne.Position) {
			g.scrollTo(tabular.Spot{Row: g.scroll.Row, Column: g.frozen() + columns.position(to.X-held)})
		}
	default:
		return false
	}
	g.drag(p)
	return true
}

func (g *Grid) pressHeading(p fyne.Position, column int) {
	const grip = 5 // on each side of a column's edge
	for _, s := range g.strips() {
		if edge := s.x + s.width; p.X > edge-grip && p.X < edge+grip {
			g.drag = func(to fyne.Position) {
				g.sized[s.column] = max(narrowest, to.X-s.x)
				g.scrollTo(g.scroll)
			}
			return
		}
	}
	switch {
	case p.X < g.gutter():
		g.selectBlock(g.table.All())
	case column >= g.table.Columns:
	case g.Sortable:
		g.SortBy(column)
	default:
		g.selectBlock(tabular.Between(tabular.Spot{Column: column}, tabular.Spot{Row: g.table.Rows, Column: column}))
	}
}

// MouseUp implements desktop.Mouseable.
func (g *Grid) MouseUp(*desktop.MouseEvent) {}

// Dragged implements fyne.Draggable.
func (g *Grid) Dragged(e *fyne.DragEvent) {
	if g.drag != nil {
		g.drag(e.Position)
	}
}

// DragEnd implements fyne.Draggable.
func (g *Grid) DragEnd() { g.drag = nil }

// DoubleTapped implements fyne.DoubleTappable.
func (g *Grid) DoubleTapped(*fyne.PointEvent) {
	if g.repeatClick && !g.editor.Visible() {
		g.Edit()
	}
}

// Scrolled implements fyne.Scrollable.
func (g *Grid) Scrolled(e *fyne.ScrollEvent) {
	const perRow, perColumn = 8, 20 // one notch of a wheel is 10 to 25
	g.editor.commit()
	if g.presented = nil; g.shift {
		e.Scrolled.DX, e.Scrolled.DY = e.Scrolled.DX+e.Scrolled.DY, 0
	}
	g.wheel.DX -= e.Scrolled.DX / perColumn
	g.wheel.DY -= e.Scrolled.DY / perRow
	rows, columns := int(g.wheel.DY), int(g.wheel.DX)
	g.wheel.DX -= float32(columns)
	g.wheel.DY -= float32(rows)
	g.scrollTo(tabular.Spot{Row: g.scroll.Row + rows, Column: g.scroll.Column + columns})
}

// TappedSecondary implements fyne.SecondaryTappable.
func (g *Grid) TappedSecondary(e *fyne.PointEvent) {
	items := []*fyne.MenuItem{
		fyne.NewMenuItem("Copy", func() { g.copy(g.Selection(), false) }),
		fyne.NewMenuItem("Copy table with headings", g.CopyAll),
	}
	if g.editable(g.cursor) {
		items = append(items, fyne.NewMenuItem("Paste", g.paste), fyne.NewMenuItem("Clear", g.clearSelection))
	}
	if g.MoreMenu != nil {
		items = append(items, g.MoreMenu()...)
	}
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), g.canvas(), e.AbsolutePosition)
}
