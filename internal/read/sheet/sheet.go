package sheet

import (
	"iter"
	"math"
	"sort"
)

// Everything is a range that holds any sheet.
var Everything = Range{1, 1, math.MaxInt32, maxColumns}

// Sheet is a sparse grid. A cell is filled if it has a value or a formula.
type Sheet struct {
	Name       string // for a text file, its name without the ending
	File       string // the text file's name; empty in a workbook
	Report     bool   // it carries ReportMarker
	Merged     []Range
	HiddenRows []int // ascending
	Filtered   bool  // a filter is in force, and Excel then takes every hidden row to be filtered out
	Dialect    Dialect

	rows     []row // ascending, none empty
	source   string
	shared   []string
	texts    []string
	formulas []*Formula
	dates    map[[2]int]float64   // by row and column
	shown    map[[2]int]Precision // of a workbook that calculates with precision as displayed
}

// Dialect is how a text file was written.
type Dialect struct {
	Separator byte
	encoding  textEncoding
	lineEnd   string
	preamble  string // a sep= line
}

type row struct {
	number int32
	line   uint64 // the span of a text file's row in source; 0 once edited
	cells  []stored
}

// stored is a cell in 16 bytes with no pointers, so that millions cost little.
type stored struct {
	value   uint64 // a number's bits, an index into shared or texts, or a span of source
	key     uint32 // column<<8 | storage<<4 | kind
	formula uint32 // index into formulas, plus 1
}

// Where a stored cell's value is.
const (
	inValue = iota << 4
	inSource
	inShared
	inTexts
)

func storedKey(column int, storage uint32, kind Kind) uint32 {
	return uint32(column)<<8 | storage | uint32(kind)
}

func (c stored) kind() Kind { return Kind(c.key & 0xf) }

func (c stored) column() int { return int(c.key >> 8) }

func span(start, end int) uint64 { return uint64(start)<<32 | uint64(end) }

func (s *Sheet) spanned(span uint64) string { return s.source[span>>32 : uint32(span)] }

func (s *Sheet) load(number int32, c stored) Cell {
	cell := Cell{Row: int(number), Column: c.column(), Kind: c.kind()}
	switch c.key & 0xf0 {
	case inValue:
		cell.Number = math.Float64frombits(c.value)
	case inSource:
		cell.Text = s.spanned(c.value)
	case inShared:
		cell.Text = s.shared[c.value]
	case inTexts:
		cell.Text = s.texts[c.value]
	}
	if c.formula != 0 {
		cell.Formula = s.formulas[c.formula-1]
	}
	return cell
}

func (s *Sheet) store(c Cell) stored {
	kept := stored{value: math.Float64bits(c.Number), key: storedKey(c.Column, inValue, c.Kind)}
	if c.Kind == Text || c.Kind == Error {
		kept = stored{value: uint64(len(s.texts)), key: storedKey(c.Column, inTexts, c.Kind)}
		s.texts = append(s.texts, c.Text)
	}
	if c.Formula != nil {
		kept.formula = s.addFormula(c.Formula)
	}
	return kept
}

func (s *Sheet) addFormula(f *Formula) uint32 {
	s.formulas = append(s.formulas, f)
	return uint32(len(s.formulas))
}

// findRow gives the index of the first row at or below number.
func (s *Sheet) findRow(number int) int {
	if len(s.rows) == 0 {
		return 0
	}
	// Most sheets have no gaps, and need no search.
	if i := number - int(s.rows[0].number); 0 <= i && i < len(s.rows) && int(s.rows[i].number) == number {
		return i
	}
	return sort.Search(len(s.rows), func(i int) bool { return int(s.rows[i].number) >= number })
}

// find gives the index of the first cell at or right of column.
func (r *row) find(column int) int {
	i := column - r.cells[0].column()
	if i <= 0 {
		return 0
	}
	if i < len(r.cells) && r.cells[i].column() == column {
		return i
	}
	return sort.Search(len(r.cells), func(i int) bool { return r.cells[i].column() >= column })
}

func (s *Sheet) lookUp(row, column int) *stored {
	if i := s.findRow(row); i < len(s.rows) && int(s.rows[i].number) == row {
		r := &s.rows[i]
		if j := r.find(column); j < len(r.cells) && r.cells[j].column() == column {
			return &r.cells[j]
		}
	}
	return nil
}

// Cell gives one cell, which is Blank if it is not filled.
func (s *Sheet) Cell(row, column int) Cell {
	if c := s.lookUp(row, column); c != nil {
		return s.load(int32(row), *c)
	}
	return Cell{Row: row, Column: column}
}

// Cells gives the filled cells of a range by rows. Empty cells cost nothing.
func (s *Sheet) Cells(in Range) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for i := s.findRow(in.Top); i < len(s.rows) && int(s.rows[i].number) <= in.Bottom; i++ {
			r := &s.rows[i]
			for _, c := range r.cells[r.find(in.Left):] {
				if c.column() > in.Right {
					break
				}
				if !yield(s.load(r.number, c)) {
					return
				}
			}
		}
	}
}

// Row gives the filled cells of one row.
func (s *Sheet) Row(number int) iter.Seq[Cell] { return s.Cells(Range{number, 1, number, maxColumns}) }

// Backward gives the filled cells of one row from a column leftwards.
func (s *Sheet) Backward(number, column int) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		if i := s.findRow(number); i < len(s.rows) && int(s.rows[i].number) == number {
			r := &s.rows[i]
			for j := r.find(column+1) - 1; j >= 0 && yield(s.load(r.number, r.cells[j])); {
				j--
			}
		}
	}
}

// Rows gives the number of each row that has filled cells, and how many it has.
func (s *Sheet) Rows() iter.Seq2[int, int] { return s.RowsFrom(1) }

// RowsFrom is Rows, starting at top.
func (s *Sheet) RowsFrom(top int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for _, r := range s.rows[s.findRow(top):] {
			if !yield(int(r.number), len(r.cells)) {
				return
			}
		}
	}
}

// Used gives the smallest range from A1 that holds every filled cell. It costs time
// in proportion to the rows, and has no rows or columns for an empty sheet.
func (s *Sheet) Used() Range {
	used := Range{Top: 1, Left: 1}
	for _, r := range s.rows {
		used.Bottom, used.Right = int(r.number), max(used.Right, r.cells[len(r.cells)-1].column())
	}
	return used
}

// RowCount is the number of rows that have filled cells.
func (s *Sheet) RowCount() int { return len(s.rows) }

// HasFormulas says whether any cell has had a formula.
func (s *Sheet) HasFormulas() bool { return len(s.formulas) > 0 }
