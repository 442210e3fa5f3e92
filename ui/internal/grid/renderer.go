//go:build !nogui

package grid

import (
	"image/color"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"

	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
)

// renderer draws the cells in view afresh each time, reusing its rectangles and texts.
type renderer struct {
	grid                 *Grid
	objects              []fyne.CanvasObject
	boxes                []*canvas.Rectangle
	texts                []*canvas.Text
	usedBoxes, usedTexts int
	arrow                *canvas.Polygon
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer {
	return &renderer{grid: g, arrow: &canvas.Polygon{Sides: 3}}
}

func (r *renderer) Destroy()                     {}
func (r *renderer) MinSize() fyne.Size           { return fyne.NewSize(2*narrowestFit, HeightFor(1)) }
func (r *renderer) Objects() []fyne.CanvasObject { return r.objects }

func (r *renderer) Layout(fyne.Size) {
	r.grid.scrollToPresented()
	r.Refresh()
}

func (r *renderer) Refresh() {
	g := r.grid
	r.objects, r.usedBoxes, r.usedTexts = r.objects[:0], 0, 0
	size, strips := g.Size(), g.strips()
	endRow := min(g.table.Rows, g.scroll.Row+int(size.Height/rowHeight))

	r.box(look.Paper, fyne.Position{}, size)
	r.box(theme.ColorNameHeaderBackground, fyne.Position{}, fyne.NewSize(size.Width, rowHeight))
	r.box(theme.ColorNameHeaderBackground, fyne.Position{}, fyne.NewSize(g.gutter(), g.rowTop(endRow)))
	r.drawRules(strips, endRow)
	r.drawCells(strips, endRow)
	r.drawSelection(strips)
	r.drawBars()
	r.outline(theme.ColorNameSeparator, 1, fyne.Position{}, size)
	if g.table.Rows == 0 {
		r.text(tabular.Text(g.EmptyText).In(tabular.Quiet), false, strip{x: cellPadding, width: size.Width - cellPadding}, 1.5*rowHeight)
	}
	r.placeEditor(strips)
	canvas.Refresh(g)
}

func (r *renderer) drawCells(strips []strip, endRow int) {
	g := r.grid
	gutter := strip{width: g.gutter()}
	for row := g.scroll.Row; row < endRow; row++ {
		r.text(tabular.Cell{Text: strconv.Itoa(row + 1), IsNumber: true, Tone: tabular.Quiet}, false, gutter, g.rowTop(row))
	}
	if g.isSheet() {
		r.drawSheet(strips, endRow)
		return
	}
	for _, s := range strips {
		numbers := false
		for row := g.scroll.Row; row < endRow; row++ {
			cell := g.table.Cell(row, s.column)
			numbers = numbers || cell.IsNumber
			if cell.Look != nil {
				r.paint(look.OnSheet(cell.Look.Fill), fyne.NewPos(s.x+1, g.rowTop(row)+1), fyne.NewSize(s.width-1, rowHeight-1))
			} else if cell.Tone == tabular.Bad || cell.Tone == tabular.Marked {
				r.box(look.Tint(cell.Tone), fyne.NewPos(s.x+1, g.rowTop(row)+1), fyne.NewSize(s.width-1, rowHeight-1))
			}
			r.text(cell, false, s, g.rowTop(row))
		}
		r.drawHeading(s, numbers)
	}
}

// drawHeading aligns a heading with its column, and puts the sorting arrow on the other side.
func (r *renderer) drawHeading(s strip, numbers bool) {
	g, heading := r.grid, r.grid.table.Heading(s.column)
	if g.isSheet() { // a sheet's letters are centred
		s.x, numbers = s.x+(s.width-textWidth(heading, true))/2-cellPadding, false
	}
	r.text(tabular.Cell{Text: heading, IsNumber: numbers}, true, s, 0)
	if s.column != g.sortColumn {
		return
	}
	const side = 10
	x := s.x + s.width - arrowRoom - 2
	if numbers {
		x = s.x + arrowRoom - side + 2
	}
	r.arrow.FillColor, r.arrow.Angle = theme.Color(look.Accent), 0
	if g.sortDescending {
		r.arrow.Angle = 180
	}
	r.arrow.Move(fyne.NewPos(x, (rowHeight-side)/2))
	r.arrow.Resize(fyne.NewSquareSize(side))
	r.objects = append(r.objects, r.arrow)
}

func (r *renderer) drawRules(strips []strip, endRow int) {
	g := r.grid
	for row := g.scroll.Row; row <= endRow; row++ {
		r.box(theme.ColorNameSeparator, fyne.NewPos(0, g.rowTop(row)), fyne.NewSize(g.Size().Width, 1))
	}
	down := fyne.NewSize(1, g.rowTop(endRow))
	r.box(theme.ColorNameSeparator, fyne.NewPos(g.gutter(), 0), down)
	for _, s := range strips {
		r.box(theme.ColorNameSeparator, fyne.NewPos(s.x+s.width, 0), down)
	}
}

func (r *renderer) drawSelection(strips []strip) {
	g := r.grid
	if at, size := g.area(g.Selection(), strips); g.cursor != g.corner {
		r.box(theme.ColorNameSelection, at, size)
	}
	at, size := g.area(tabular.Between(g.cursor, g.cursor), strips)
	switch {
	case size.IsZero():
	case g.focused:
		r.outline(theme.ColorNamePrimary, 2, at, size.AddWidthHeight(1, 1))
	case g.Editable != nil:
		r.outline(theme.ColorNameDisabled, 1, at, size.AddWidthHeight(1, 1))
	}
}

func (r *renderer) drawBars() {
	const inset = 3
	g := r.grid
	if b := g.rowBar(); b.needed() {
		start, length := b.thumb()
		r.box(theme.ColorNameScrollBar, fyne.NewPos(g.Size().Width-barThickness+inset, start), fyne.NewSize(barThickness-2*inset, length)).CornerRadius = inset
	}
	if b := g.columnBar(); b.needed() {
		start, length := b.thumb()
		r.box(theme.ColorNameScrollBar, fyne.NewPos(start, g.Size().Height-barThickness+inset), fyne.NewSize(length, barThickness-2*inset)).CornerRadius = inset
	}
}

func (r *renderer) placeEditor(strips []strip) {
	const roomToType = 140
	g, e := r.grid, r.grid.editor
	if e.Visible() {
		at, size := g.area(tabular.Between(e.at, e.at), strips)
		height := e.MinSize().Height
		e.Move(at.SubtractXY(0, (height-rowHeight)/2))
		e.Resize(fyne.NewSize(min(max(size.Width, roomToType), g.Size().Width-at.X), height))
	}
	r.objects = append(r.objects, e)
}

func (r *renderer) box(fill fyne.ThemeColorName, at fyne.Position, size fyne.Size) *canvas.Rectangle {
	return r.paint(theme.Color(fill), at, size)
}

func (r *renderer) paint(fill color.Color, at fyne.Position, size fyne.Size) *canvas.Rectangle {
	if r.usedBoxes == len(r.boxes) {
		r.boxes = append(r.boxes, &canvas.Rectangle{})
	}
	box := r.boxes[r.usedBoxes]
	r.usedBoxes++
	box.FillColor, box.StrokeWidth, box.CornerRadius = fill, 0, 0
	box.Move(at)
	box.Resize(size)
	r.objects = append(r.objects, box)
	return box
}

// outline is four thin boxes: one stroked box would have every pixel inside it painted too.
func (r *renderer) outline(ink fyne.ThemeColorName, width float32, at fyne.Position, size fyne.Size) {
	r.box(ink, at, fyne.NewSize(size.Width, width))
	r.box(ink, at, fyne.NewSize(width, size.Height))
	r.box(ink, at.AddXY(0, size.Height-width), fyne.NewSize(size.Width, width))
	r.box(ink, at.AddXY(size.Width-width, 0), fyne.NewSize(width, size.Height))
}

func (r *renderer) text(cell tabular.Cell, bold bool, in strip, top float32) {
	align := tabular.Left
	if cell.IsNumber {
		align = tabular.Right
	}
	in.x, in.width = in.x+cellPadding, in.width-2*cellPadding
	r.write(cell.Text, fyne.TextStyle{Bold: bold}, theme.Color(look.Ink(cell.Tone)), align, in, top)
}

func (r *renderer) write(words string, style fyne.TextStyle, ink color.Color, align tabular.Alignment, in strip, top float32) {
	if words == "" {
		return
	}
	if r.usedTexts == len(r.texts) {
		r.texts = append(r.texts, canvas.NewText("", color.Black))
	}
	text := r.texts[r.usedTexts]
	r.usedTexts++
	text.Text = Fit(words, in.width, func(s string) float32 { return textWidth(s, style.Bold) })
	text.Color, text.TextSize, text.TextStyle = ink, theme.TextSize(), style
	size := text.MinSize()
	text.Move(fyne.NewPos(in.x+(in.width-size.Width)*float32(align-tabular.Left)/2, top+(rowHeight-size.Height)/2))
	text.Resize(size)
	r.objects = append(r.objects, text)
}
