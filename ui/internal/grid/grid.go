//go:build !nogui

// Package grid is a table widget that behaves like a spreadsheet: block selection,
// editing in place, the clipboard and sorting. Fyne's Table has none of these, and
// finds a row by adding up all those above it; here the work depends only on what
// is on screen.
package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/tabular"
)

// Grid shows a tabular.Table. Set its fields before it is first shown.
type Grid struct {
	widget.BaseWidget

	Sortable   bool   // a click on a heading sorts; for tables that are not edited
	FreezeName bool   // the first column stays in view
	EmptyText  string // shown when there are no rows

	// Editable says which cells may be changed; nil for none.
	Editable func(tabular.Spot) bool
	// Choices lists the usual values of a cell, if it has any.
	Choices func(tabular.Spot) []string
	// OnEdit receives typed, pasted or cleared text, as rows that start at a cell.
	OnEdit func(at tabular.Spot, rows [][]string)
	// OnSelect is called when the user moves the selection.
	OnSelect func(tabular.Block)
	// OnChoose is called for a click or Enter on a cell that cannot be edited.
	OnChoose func(tabular.Spot)
	// OnOpen is called for a double click or Enter on such a cell.
	OnOpen func(tabular.Spot)
	// OnError receives the reason why a copy or a clearing was refused.
	OnError func(error)
	// Background runs work off the window's thread, and then what that returns on it.
	// Sorting and copying use it, so a table's cells must be safe to read from there.
	Background func(work func() (then func()))
	// MoreMenu adds to the right-click menu.
	MoreMenu func() []*fyne.MenuItem

	source, table  tabular.Table // as given, and as sorted
	sortColumn     int           // -1 for the source's order
	sortDescending bool
	sortings       int // so that only the latest counts

	cursor, corner tabular.Spot // the current cell, and the selection's opposite corner
	scroll         tabular.Spot // the first row and the first unfrozen column in view
	wheel          fyne.Delta   // scrolling that does not yet amount to a row or a column
	fitted, sized  map[int]float32

	presented        *tabular.Block
	beforePresenting tabular.Spot // the scroll position

	focused, shift bool
	drag           drag
	repeatClick    bool // the last two clicks were on one cell
	editor         *editor
}

// New makes an empty grid.
func New() *Grid {
	g := &Grid{sortColumn: -1, fitted: map[int]float32{}, sized: map[int]float32{}}
	g.editor, g.Background = newEditor(g), func(work func() func()) { work()() }
	g.ExtendBaseWidget(g)
	return g
}

// Table is the table as shown, in its sorted order.
func (g *Grid) Table() tabular.Table { return g.table }

// SetTable shows a new state of the same table, keeping the position and the sorting.
func (g *Grid) SetTable(t tabular.Table) {
	g.source = t
	if g.sortColumn >= t.Columns {
		g.sortColumn = -1
	}
	g.applySort()
	clear(g.fitted)
	g.cursor, g.corner = g.clamp(g.cursor), g.clamp(g.corner)
	g.scrollTo(g.scroll)
}

// Reset forgets the position, the sorting and the column widths, ahead of another table.
func (g *Grid) Reset() {
	g.editor.cancel()
	g.cursor, g.corner, g.scroll = tabular.Spot{}, tabular.Spot{}, tabular.Spot{}
	g.sortColumn, g.presented = -1, nil
	clear(g.sized)
	g.SetTable(tabular.Table{})
}

// SortBy sorts by a column: upwards, then downwards, then back to the source's order.
func (g *Grid) SortBy(column int) {
	switch {
	case g.sortColumn != column:
		g.sortColumn, g.sortDescending = column, false
	case !g.sortDescending:
		g.sortDescending = true
	default:
		g.sortColumn = -1
	}
	g.applySort()
	g.scrollTo(tabular.Spot{Column: g.scroll.Column})
}

// applySort leaves the old order on show until the new is ready, if it has the same size.
func (g *Grid) applySort() {
	g.sortings++
	source, column, descending, turn := g.source, g.sortColumn, g.sortDescending, g.sortings
	if column < 0 || g.table.All() != source.All() {
		g.table = source
	}
	if column < 0 {
		return
	}
	g.Background(func() func() {
		sorted := source.Sorted(column, descending)
		return func() {
			if turn == g.sortings {
				g.table = sorted
				clear(g.fitted)
				g.Refresh()
			}
		}
	})
}

// Current is the cell that typing goes to.
func (g *Grid) Current() tabular.Spot { return g.cursor }

// Selection is the selected block.
func (g *Grid) Selection() tabular.Block { return tabular.Between(g.cursor, g.corner) }

// Select makes one cell the selection and brings it into view.
func (g *Grid) Select(s tabular.Spot) {
	g.cursor = g.clamp(s)
	g.Extend(s)
}

// Extend stretches the selection from the current cell to another.
func (g *Grid) Extend(s tabular.Spot) {
	g.corner = g.clamp(s)
	g.Reveal(g.corner)
	g.announce()
}

func (g *Grid) selectBlock(b tabular.Block) {
	g.cursor, g.corner = g.clamp(b.First), g.clamp(b.Last)
	g.Refresh()
	g.announce()
}

func (g *Grid) announce() {
	if g.OnSelect != nil && !g.empty() {
		g.OnSelect(g.Selection())
	}
}

func (g *Grid) empty() bool { return g.table.Rows == 0 || g.table.Columns == 0 }

func (g *Grid) clamp(s tabular.Spot) tabular.Spot {
	return tabular.Spot{Row: max(0, min(s.Row, g.table.Rows-1)), Column: max(0, min(s.Column, g.table.Columns-1))}
}

func (g *Grid) editable(s tabular.Spot) bool { return !g.empty() && g.Editable != nil && g.Editable(s) }

// Focus gives the grid the keyboard.
func (g *Grid) Focus() {
	if c := g.canvas(); c != nil {
		c.Focus(g)
	}
}

func (g *Grid) canvas() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(g) }
