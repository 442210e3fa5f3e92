package sheet

import (
	"strconv"
	"strings"
)

// Kind says what sort of value a cell has.
type Kind uint8

// The kinds of value. Every cell of a text file is Text.
const (
	Blank Kind = iota // empty, or a formula with no saved value
	Number
	Text
	Bool  // Number is 0 or 1
	Error // Text is such as #DIV/0!
)

// Cell is a value and where it stands.
type Cell struct {
	Row, Column int // from 1
	Kind        Kind
	Number      float64
	Text        string
	Formula     *Formula // nil for a plain value
}

// Unsaved says whether the cell is a formula whose value is not in the file.
func (c Cell) Unsaved() bool { return c.Formula != nil && c.Kind == Blank }

// String gives the value as text, a number with all its digits.
func (c Cell) String() string {
	switch c.Kind {
	case Number:
		return FormatNumber(c.Number)
	case Bool:
		return strings.ToUpper(strconv.FormatBool(c.Number != 0))
	}
	return c.Text
}

// FormatNumber gives the shortest text that reads back as v.
func FormatNumber(v float64) string {
	if size := max(v, -v); size == 0 || 1e-5 <= size && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// FormulaKind says how a formula applies to the cells that point to it.
type FormulaKind uint8

// The kinds of formula.
const (
	Plain     FormulaKind = iota
	Shared                // relative references shift by each cell's distance from Row and Column
	Array                 // evaluated once; each cell of Range takes one entry
	DataTable             // a what-if table, which has no text
)

// Formula is a cell formula as the file stores it. All the cells of a shared formula
// point to one Formula, as do all those in the Range of an array or a data table.
type Formula struct {
	Kind        FormulaKind
	Text        string // without the leading =; empty if a shared formula's first cell is missing
	Row, Column int    // the cell that Text was written for
	Range       Range  // of an array formula or a data table
	Spills      bool   // a dynamic array, whose Range is its size when saved
}

// Range is a rectangle of cells, counted from 1 with both ends included.
type Range struct{ Top, Left, Bottom, Right int }

// Rows is the range's height.
func (r Range) Rows() int { return r.Bottom - r.Top + 1 }

// Columns is the range's width.
func (r Range) Columns() int { return r.Right - r.Left + 1 }

// Contains says whether a cell is in the range.
func (r Range) Contains(row, column int) bool {
	return r.Top <= row && row <= r.Bottom && r.Left <= column && column <= r.Right
}

// String gives the address, such as B2:D5 or B2.
func (r Range) String() string {
	if r.Rows() == 1 && r.Columns() == 1 {
		return Address(r.Top, r.Left)
	}
	return Address(r.Top, r.Left) + ":" + Address(r.Bottom, r.Right)
}

// ColumnName gives a column's letters.
func ColumnName(column int) string {
	name := ""
	for ; column > 0; column = (column - 1) / 26 {
		name = string(rune('A'+(column-1)%26)) + name
	}
	return name
}

// Address gives a cell's address, such as B2.
func Address(row, column int) string { return ColumnName(column) + strconv.Itoa(row) }

// ParseRange reads an address such as B2, $B$2 or B2:D5.
func ParseRange(text string) (Range, bool) {
	first, last, two := strings.Cut(strings.ReplaceAll(text, "$", ""), ":")
	if !two {
		last = first
	}
	top, left, firstOK := parseAddress(strings.TrimSpace(first))
	bottom, right, lastOK := parseAddress(strings.TrimSpace(last))
	return Range{min(top, bottom), min(left, right), max(top, bottom), max(left, right)}, firstOK && lastOK
}

func parseAddress[T string | []byte](text T) (row, column int, ok bool) {
	i := 0
	for ; i < len(text) && column <= WorkbookColumns; i++ {
		letter := text[i] | 0x20
		if letter < 'a' || letter > 'z' {
			break
		}
		column = 26*column + int(letter-'a') + 1
	}
	for ; i < len(text) && row <= WorkbookRows && '0' <= text[i] && text[i] <= '9'; i++ {
		row = 10*row + int(text[i]-'0')
	}
	return row, column, i == len(text) && 1 <= row && row <= WorkbookRows && 1 <= column && column <= WorkbookColumns
}
