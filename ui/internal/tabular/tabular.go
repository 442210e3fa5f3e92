// Package tabular describes tables for display. Cells are made when they are asked
// for, so a table of any size costs only what is on screen.
package tabular

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"kaplan/internal/write/phrase"
)

// Tone is what a cell's colour should convey.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Quiet
	Good
	Doubtful
	Bad
	Marked // picked out, as a chosen range is
)

// Cell is one entry of a table.
type Cell struct {
	Text     string
	Value    float64 // with all its digits, if IsNumber
	IsNumber bool
	Tone     Tone
	Look     *Look // nil outside a sheet or a heat map
	Signs    Sign
}

// Text makes a cell of words.
func Text(text string) Cell { return Cell{Text: text} }

// Number makes a cell that shows v rounded and keeps it whole. NaN is left blank.
func Number(v float64) Cell {
	return Cell{Text: phrase.Number(v), Value: v, IsNumber: !math.IsNaN(v)}
}

// Bound is Number, but blank for an infinite bound, as in a model's own tables.
func Bound(v float64) Cell {
	if math.IsInf(v, 0) {
		return Cell{}
	}
	return Number(v)
}

// In gives the cell in another tone.
func (c Cell) In(tone Tone) Cell {
	c.Tone = tone
	return c
}

// Table is a grid of cells under headings. The zero Table is empty.
type Table struct {
	Rows, Columns int
	Heading       func(column int) string
	Cell          func(row, column int) Cell
	// The rest are a sheet's. Width gives a column's in characters, or 0 if it is hidden.
	Width    func(column int) float32
	Merged   []Block
	Outlines []Outline

	origins func(row int) int
}

// Origin gives a row's number before any sorting or selection.
func (t Table) Origin(row int) int {
	if t.origins == nil {
		return row
	}
	return t.origins(row)
}

// Column is a heading and the cells below it.
type Column struct {
	Heading string
	Cell    func(row int) Cell
}

// Of makes a table from its columns.
func Of(rows int, columns ...Column) Table {
	return Table{
		Rows:    rows,
		Columns: len(columns),
		Heading: func(column int) string { return columns[column].Heading },
		Cell:    func(row, column int) Cell { return columns[column].Cell(row) },
	}
}

// Lines makes a table of one column of text.
func Lines(heading string, lines []string) Table {
	return Of(len(lines), Column{heading, func(row int) Cell { return Text(lines[row]) }})
}

// Select gives the listed rows, in the order listed.
func (t Table) Select(rows []int) Table {
	whole, origin := t.Cell, t.Origin
	t.Rows, t.origins = len(rows), func(row int) int { return origin(rows[row]) }
	t.Cell = func(row, column int) Cell { return whole(rows[row], column) }
	return t
}

// Sorted orders the rows by one column as Excel does: numbers before text, letter
// case ignored, blanks last either way, and ties in their old order.
func (t Table) Sorted(column int, descending bool) Table {
	keys := make([]Cell, t.Rows)
	order := make([]int, t.Rows)
	for row := range keys {
		keys[row], order[row] = t.Cell(row, column), row
		keys[row].Text = strings.ToLower(keys[row].Text)
	}
	slices.SortFunc(order, func(a, b int) int {
		by := compareCells(keys[a], keys[b])
		if descending && keys[a].Text != "" && keys[b].Text != "" {
			by = -by
		}
		return cmp.Or(by, a-b)
	})
	return t.Select(order)
}

func compareCells(a, b Cell) int {
	switch {
	case a.IsNumber && b.IsNumber:
		return cmp.Compare(a.Value, b.Value)
	case a.rank() != b.rank():
		return a.rank() - b.rank()
	}
	return compareNames(a.Text, b.Text)
}

func (c Cell) rank() int {
	switch {
	case c.IsNumber:
		return 0
	case c.Text != "":
		return 1
	}
	return 2
}

// compareNames puts x2 before x10.
func compareNames(a, b string) int {
	stemA, stemB := withoutLastDigits(a), withoutLastDigits(b)
	return cmp.Or(strings.Compare(stemA, stemB), len(a)-len(b), strings.Compare(a, b))
}

func withoutLastDigits(name string) string {
	end := len(name)
	for end > 0 && name[end-1] >= '0' && name[end-1] <= '9' {
		end--
	}
	return name[:end]
}

// Spot is the position of a cell, counted from 0.
type Spot struct{ Row, Column int }

// Block is a rectangle of cells, with both corners included.
type Block struct{ First, Last Spot }

// Between gives the block that has a and b as opposite corners.
func Between(a, b Spot) Block {
	return Block{
		Spot{min(a.Row, b.Row), min(a.Column, b.Column)},
		Spot{max(a.Row, b.Row), max(a.Column, b.Column)},
	}
}

// All is the block of every cell.
func (t Table) All() Block { return Block{Last: Spot{t.Rows - 1, t.Columns - 1}} }

// Contains says whether the cell at s is in the block.
func (b Block) Contains(s Spot) bool {
	return b.First.Row <= s.Row && s.Row <= b.Last.Row && b.First.Column <= s.Column && s.Column <= b.Last.Column
}

// Rows is the block's height.
func (b Block) Rows() int { return b.Last.Row - b.First.Row + 1 }

// Columns is the block's width.
func (b Block) Columns() int { return b.Last.Column - b.First.Column + 1 }
