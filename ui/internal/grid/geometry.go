//go:build !nogui

package grid

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"kaplan/ui/internal/tabular"
)

const (
	rowHeight     = 24
	cellPadding   = 8
	barThickness  = 12
	shortestThumb = 28
	narrowest     = 36  // of a column, when dragged
	narrowestFit  = 72  // of a column, when fitted to its contents
	widestFit     = 420 // likewise
	sampledRows   = 30  // at each end of the table, when fitting a column
	arrowRoom     = 14  // beside a heading, for the sorting arrow
	longestText   = 240 // characters; no column shows more
)

// strip is a column in view.
type strip struct {
	column   int
	x, width float32
}

func textWidth(text string, bold bool) float32 {
	return fyne.MeasureText(text, theme.TextSize(), fyne.TextStyle{Bold: bold}).Width
}

// oneLine cuts text down to what a cell could show.
func oneLine(text string) string {
	count := 0
	for i := range text {
		if count++; count > longestText {
			text = text[:i] + "…"
			break
		}
	}
	return strings.Map(func(r rune) rune { return max(r, ' ') }, text)
}

// Fit shortens text to a width, ending it with an ellipsis.
func Fit(text string, width float32, measure func(string) float32) string {
	text = oneLine(text)
	full := measure(text)
	if full <= width {
		return text
	}
	letters := []rune(text)
	for keep := int(float32(len(letters)) * width / full); keep > 0; keep -= 1 + keep/16 {
		if short := string(letters[:keep]) + "…"; measure(short) <= width {
			return short
		}
	}
	return "…"
}

func (g *Grid) gutter() float32 {
	return textWidth(strings.Repeat("0", max(2, len(strconv.Itoa(g.table.Rows)))), false) + 2*cellPadding
}

func (g *Grid) width(column int) float32 {
	if width, ok := g.sized[column]; ok {
		return width
	}
	if _, ok := g.fitted[column]; !ok && g.isSheet() {
		g.fitted[column] = g.fitSheet(column)
	} else if !ok {
		g.fitted[column] = g.fit(column)
	}
	if g.isSheet() {
		return g.fitted[column]
	}
	if column == g.table.Columns-1 {
		return min(g.fitted[column], widestFit/2) // and whatever room is left
	}
	return min(g.fitted[column], widestFit)
}

// fit measures the heading and the longest of a sample of the cells.
func (g *Grid) fit(column int) float32 {
	var texts []string
	for row := 0; row < g.table.Rows; row++ {
		if row == sampledRows {
			row = max(row, g.table.Rows-sampledRows)
		}
		texts = append(texts, g.table.Cell(row, column).Text)
	}
	// The longest text is not always the widest, and measuring them all would be slow.
	const measured, spare = 8, 1.04
	slices.SortStableFunc(texts, func(a, b string) int { return len(b) - len(a) })
	var widest float32
	for _, text := range texts[:min(len(texts), measured)] {
		widest = max(widest, textWidth(oneLine(text), false))
	}
	heading := textWidth(oneLine(g.table.Heading(column)), true) + arrowRoom
	return float32(int(max(narrowestFit, max(heading, spare*widest)+2*cellPadding)))
}

func (g *Grid) frozen() int {
	if g.FreezeName && g.table.Columns > 1 {
		return 1
	}
	return 0
}

// strips lists the columns in view. The table's last takes any room it needs that is left.
func (g *Grid) strips() []strip {
	var strips []strip
	x := g.gutter()
	for column := 0; x < g.Size().Width; column++ {
		if column == g.frozen() {
			column = max(column, g.scroll.Column)
		}
		if column >= g.table.Columns {
			break
		}
		width := g.width(column)
		if _, sized := g.sized[column]; column == g.table.Columns-1 && !sized {
			width = max(width, min(g.fitted[column], g.Size().Width-x-barThickness))
		}
		if width > 0 {
			strips = append(strips, strip{column, x, width})
		}
		x += width
	}
	return strips
}

// Clipped says whether a cell in view shows less than all its text.
func (g *Grid) Clipped(s tabular.Spot) bool {
	_, size := g.area(tabular.Between(s, s), g.strips())
	return !size.IsZero() && textWidth(oneLine(g.table.Cell(s.Row, s.Column).Text), false) > size.Width-2*cellPadding
}

// HeightFor is the height of a grid that shows this many rows.
func HeightFor(rows int) float32 { return float32(rows+1)*rowHeight + barThickness }

// pageRows is how many whole rows are in view.
func (g *Grid) pageRows() int { return max(1, int((g.Size().Height-rowHeight-barThickness)/rowHeight)) }

// firstColumnFor gives the leftmost scroll position at which a column is wholly in view.
func (g *Grid) firstColumnFor(column int) int {
	if column < g.frozen() {
		return g.frozen()
	}
	room := g.Size().Width - g.gutter() - g.width(column)
	if g.table.Rows > g.pageRows() {
		room -= barThickness
	}
	if g.frozen() > 0 {
		room -= g.width(0)
	}
	for column > g.frozen() && room >= g.width(column-1) {
		column--
		room -= g.width(column)
	}
	return column
}

func (g *Grid) lastScroll() tabular.Spot {
	return tabular.Spot{Row: max(0, g.table.Rows-g.pageRows()), Column: g.firstColumnFor(g.table.Columns - 1)}
}

func (g *Grid) scrollTo(s tabular.Spot) {
	g.scroll = s
	g.limitScroll()
	g.Refresh()
}

func (g *Grid) limitScroll() {
	last := g.lastScroll()
	g.scroll = tabular.Spot{Row: max(0, min(g.scroll.Row, last.Row)), Column: max(g.frozen(), min(g.scroll.Column, last.Column))}
}

// Reveal scrolls as little as brings a cell into view.
func (g *Grid) Reveal(s tabular.Spot) {
	g.presented = nil
	g.scrollTo(g.revealing(s))
}

func (g *Grid) revealing(s tabular.Spot) tabular.Spot {
	to := g.scroll
	to.Row = max(min(to.Row, s.Row), s.Row-g.pageRows()+1)
	if s.Column >= g.frozen() && !g.empty() {
		to.Column = max(min(to.Column, s.Column), g.firstColumnFor(s.Column))
	}
	return to
}

func (g *Grid) rowTop(row int) float32 { return float32(row-g.scroll.Row+1) * rowHeight }

// spotAt gives the cell under a position, which may be outside the table.
func (g *Grid) spotAt(p fyne.Position) tabular.Spot {
	s := tabular.Spot{Row: g.scroll.Row + int(p.Y/rowHeight) - 1, Column: g.scroll.Column - 1}
	for _, strip := range g.strips() {
		if p.X >= strip.x {
			s.Column = strip.column
		}
		if p.X >= strip.x+strip.width {
			s.Column++
		}
	}
	return s
}

// area gives the part of a block that is in view.
func (g *Grid) area(b tabular.Block, strips []strip) (fyne.Position, fyne.Size) {
	var left, right float32
	for _, s := range strips {
		if s.column >= b.First.Column && s.column <= b.Last.Column {
			if right == 0 {
				left = s.x
			}
			right = s.x + s.width
		}
	}
	top, bottom := max(rowHeight, g.rowTop(b.First.Row)), min(g.Size().Height, g.rowTop(b.Last.Row+1))
	if g.empty() || right == 0 || bottom <= top {
		return fyne.Position{}, fyne.Size{}
	}
	return fyne.NewPos(left, top), fyne.NewSize(right-left, bottom-top)
}

// bar is a scroll bar, measured along its own direction.
type bar struct {
	start, length  float32
	at, last, page int
}

func (g *Grid) rowBar() bar {
	return bar{rowHeight, g.Size().Height - rowHeight - barThickness, g.scroll.Row, g.lastScroll().Row, g.pageRows()}
}

func (g *Grid) columnBar() bar {
	last := g.lastScroll().Column
	return bar{g.gutter(), g.Size().Width - g.gutter() - barThickness, g.scroll.Column - g.frozen(), last - g.frozen(), g.table.Columns - last}
}

func (b bar) needed() bool { return b.last > 0 && b.length > shortestThumb }

func (b bar) thumb() (start, length float32) {
	length = max(shortestThumb, b.length*float32(b.page)/float32(b.page+b.last))
	return b.start + (b.length-length)*float32(b.at)/float32(b.last), length
}

// position gives the scroll position at which the thumb starts at this place.
func (b bar) position(thumbStart float32) int {
	_, length := b.thumb()
	return int((thumbStart-b.start)/(b.length-length)*float32(b.last) + 0.5)
}

// Present selects a block's first cell, and keeps the block in view, whatever the grid's size, until the user moves.
func (g *Grid) Present(b tabular.Block) {
	g.cursor, g.corner, g.presented, g.beforePresenting = g.clamp(b.First), g.clamp(b.First), &b, g.scroll
	g.scrollToPresented()
	g.Refresh()
	g.announce()
}

func (g *Grid) scrollToPresented() {
	const around = 3 // rows
	if b := g.presented; b != nil {
		g.scroll = g.beforePresenting
		for _, s := range []tabular.Spot{{Row: b.Last.Row + around, Column: b.Last.Column + 1}, {Row: b.First.Row - around, Column: b.First.Column - 1}, b.First} {
			g.scroll = g.revealing(g.clamp(s))
		}
	}
	g.limitScroll()
}
