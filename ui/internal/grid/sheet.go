//go:build !nogui

package grid

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
)

// A sheet is drawn in layers, as Excel draws it: fills, borders, text, and then the model's marks.

const (
	characterWidth = 7.6 // of a digit in the window's font
	sheetPadding   = 4
	signRoom       = 12 // at a cell's left
)

func (g *Grid) isSheet() bool { return g.table.Width != nil }

// fitSheet gives a column its own width, or what its numbers need: one that is cut short misleads.
func (g *Grid) fitSheet(column int) float32 {
	const sampled = 200
	characters := g.table.Width(column)
	if characters == 0 {
		return 0
	}
	width := characters*characterWidth + sheetPadding
	for row := range min(g.table.Rows, sampled) {
		cell, room := g.table.Cell(row, column), float32(2*sheetPadding+1)
		if cell.Signs&^tabular.Changed != 0 {
			room += signRoom
		}
		merged := func(b tabular.Block) bool { return b.Contains(tabular.Spot{Row: row, Column: column}) }
		if cell.IsNumber && float32(len(cell.Text)+1)*characterWidth+room > width && !slices.ContainsFunc(g.table.Merged, merged) {
			width = max(width, textWidth(cell.Text, cell.Look.Bold)+room)
		}
	}
	return float32(int(min(width, widestFit)) + 1)
}

// patch is a cell in view, or a block of merged ones.
type patch struct {
	tabular.Cell
	at   fyne.Position
	size fyne.Size
	// The patches before and after it in its row, over which its text may run if they are blank.
	before, after *patch
}

func (g *Grid) patches(strips []strip, view tabular.Block) []*patch {
	var patches []*patch
	merged := slices.DeleteFunc(slices.Clone(g.table.Merged), func(b tabular.Block) bool { return !b.Meets(view) })
	for row := view.First.Row; row <= view.Last.Row; row++ {
		var last *patch
		for _, s := range strips {
			if slices.ContainsFunc(merged, func(b tabular.Block) bool { return b.Contains(tabular.Spot{Row: row, Column: s.column}) }) {
				last = nil
				continue
			}
			p := &patch{Cell: g.table.Cell(row, s.column), at: fyne.NewPos(s.x, g.rowTop(row)), size: fyne.NewSize(s.width, rowHeight), before: last}
			if last != nil {
				last.after = p
			}
			patches, last = append(patches, p), p
		}
	}
	for _, b := range merged {
		p := &patch{Cell: g.table.Cell(b.First.Row, b.First.Column)}
		whole := *p.Look
		far := g.table.Cell(b.Last.Row, b.Last.Column).Look.Borders
		whole.Borders[2], whole.Borders[3], p.Look = far[2], far[3], &whole
		if p.at, p.size = g.area(b, strips); !p.size.IsZero() {
			patches = append(patches, p)
		}
	}
	return patches
}

func (r *renderer) drawSheet(strips []strip, endRow int) {
	g := r.grid
	if len(strips) == 0 || endRow <= g.scroll.Row {
		return
	}
	view := tabular.Between(tabular.Spot{Row: g.scroll.Row, Column: strips[0].column}, tabular.Spot{Row: endRow - 1, Column: strips[len(strips)-1].column})
	patches := g.patches(strips, view)
	for _, p := range patches {
		switch inside := p.size.SubtractWidthHeight(1, 1); {
		case p.Tone == tabular.Marked:
			r.box(look.GoodTint, p.at.AddXY(1, 1), inside)
		case p.Signs&tabular.Violated != 0:
			r.box(look.BadTint, p.at.AddXY(1, 1), inside)
		case p.Look.Fill.A > 0:
			r.paint(look.OnSheet(p.Look.Fill), p.at, p.size.AddWidthHeight(1, 1))
		case p.before == nil && p.after == nil: // merged, so no rule crosses it
			r.box(look.Paper, p.at.AddXY(1, 1), inside)
		}
	}
	for _, p := range patches {
		r.drawBorders(p)
	}
	for _, p := range patches {
		r.drawText(p)
	}
	for _, o := range g.table.Outlines {
		if !o.Meets(view) {
			continue
		}
		for _, b := range g.table.Merged {
			if b.First == o.Last {
				o.Last = b.Last
			}
		}
		if at, size := g.area(o.Block, strips); !size.IsZero() {
			r.frame(o.Role, at, size.AddWidthHeight(1, 1))
		}
	}
	for _, p := range patches {
		r.drawSigns(p.Signs, p.at, p.size)
	}
	for _, s := range strips {
		r.drawHeading(s, false)
	}
}

func (r *renderer) drawBorders(p *patch) {
	for side, width := range p.Look.Borders {
		at, size := p.at, fyne.NewSize(width, p.size.Height+1)
		if side%2 == 1 {
			size = fyne.NewSize(p.size.Width+1, width)
		}
		switch side {
		case 2:
			at.X += p.size.Width - width + 1
		case 3:
			at.Y += p.size.Height - width + 1
		}
		if width > 0 {
			r.box(look.Quiet, at, size)
		}
	}
}

func (r *renderer) drawText(p *patch) {
	if p.Text == "" {
		return
	}
	align, room := p.Look.Align, strip{x: p.at.X + sheetPadding, width: p.size.Width - 2*sheetPadding + 1}
	if align == tabular.Usual {
		align = map[bool]tabular.Alignment{true: tabular.Right, false: tabular.Left}[p.IsNumber]
	}
	if p.Signs&^tabular.Changed != 0 {
		room.x, room.width = room.x+signRoom, room.width-signRoom
	}
	need := textWidth(oneLine(p.Text), p.Look.Bold)
	// Text runs on over blank cells, and hides the rules that it crosses.
	cover := func(over, right *patch) {
		if room.width += over.size.Width; over.Look.Fill.A == 0 && p.Look.Fill.A == 0 {
			r.box(look.Paper, right.at.AddXY(0, 1), fyne.NewSize(1, rowHeight-2))
		}
	}
	for left, right, grown := p, p, !p.IsNumber; grown && need > room.width; {
		grown = false
		if next := right.after; align != tabular.Right && next != nil && next.Text == "" {
			cover(next, next)
			right, grown = next, true
		}
		if next := left.before; align != tabular.Left && next != nil && next.Text == "" {
			cover(next, left)
			left, grown, room.x = next, true, room.x-next.size.Width
		}
	}
	if align == tabular.Centre && need < room.width { // as near its own cell's middle as the room allows
		align, room.x = tabular.Left, min(max(room.x, p.at.X+(p.size.Width-need)/2), room.x+room.width-need)
	}
	ink := look.Legible(p.Look.Ink, p.Look.Fill)
	if p.Tone == tabular.Marked || p.Signs&tabular.Violated != 0 {
		ink = theme.Color(theme.ColorNameForeground)
	}
	r.write(p.Text, fyne.TextStyle{Bold: p.Look.Bold, Italic: p.Look.Italic}, ink, align, room, p.at.Y+(p.size.Height-rowHeight)/2)
}

// frame is heavy round decisions, double round the objective, and dashed round constraints.
func (r *renderer) frame(role tabular.Role, at fyne.Position, size fyne.Size) {
	const dash, thick = 6, 2
	switch role {
	case tabular.Decision:
		r.outline(look.DecisionInk, thick+1, at.SubtractXY(1, 1), size.AddWidthHeight(2, 2))
	case tabular.Objective:
		r.outline(look.ObjectiveInk, thick, at.SubtractXY(thick+1, thick+1), size.AddWidthHeight(2*thick+2, 2*thick+2))
		r.outline(look.ObjectiveInk, 1, at, size)
	case tabular.Constraint:
		r.outline(look.Paper, thick, at, size)
		for x := float32(0); x < size.Width; x += dash + 4 {
			r.box(look.ConstraintInk, at.AddXY(x, 0), fyne.NewSize(min(dash, size.Width-x), thick))
			r.box(look.ConstraintInk, at.AddXY(x, size.Height-thick), fyne.NewSize(min(dash, size.Width-x), thick))
		}
		for y := float32(0); y < size.Height; y += dash + 4 {
			r.box(look.ConstraintInk, at.AddXY(0, y), fyne.NewSize(thick, min(dash, size.Height-y)))
			r.box(look.ConstraintInk, at.AddXY(size.Width-thick, y), fyne.NewSize(thick, min(dash, size.Height-y)))
		}
	}
}

func (r *renderer) drawSigns(signs tabular.Sign, at fyne.Position, size fyne.Size) {
	const dot, corner = 8, 6
	middle := at.AddXY(sheetPadding+1, (size.Height-dot)/2+1)
	if signs&tabular.Violated != 0 {
		r.write("!", fyne.TextStyle{Bold: true}, theme.Color(theme.ColorNameError), tabular.Centre, strip{x: middle.X - 2, width: signRoom}, at.Y+(size.Height-rowHeight)/2)
	} else if signs&tabular.Binding != 0 {
		r.box(look.ConstraintInk, middle, fyne.NewSquareSize(dot)).CornerRadius = dot / 2
	}
	for step := float32(0); signs&tabular.Changed != 0 && step < corner; step += 2 {
		r.box(theme.ColorNameSuccess, at.AddXY(2, 2+step), fyne.NewSize(corner-step+1, 2))
	}
}
