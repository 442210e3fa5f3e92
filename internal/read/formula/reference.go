package formula

import (
	"strconv"
	"strings"
)

// The size of a sheet.
const (
	lastRow    = 1 << 20
	lastColumn = 1 << 14
)

// Cell is a position in a workbook. Sheets count from 0, rows and columns from 1.
type Cell struct{ Sheet, Row, Column int }

// Area is a rectangle of cells, its edges included.
type Area struct{ Sheet, Top, Left, Bottom, Right int }

// Area is the area that holds only c.
func (c Cell) Area() Area { return Area{c.Sheet, c.Row, c.Column, c.Row, c.Column} }

// Size gives the number of rows and of columns.
func (a Area) Size() (rows, columns int) { return a.Bottom - a.Top + 1, a.Right - a.Left + 1 }

// At is the cell so many rows and columns from the top left corner.
func (a Area) At(row, column int) Cell { return Cell{a.Sheet, a.Top + row, a.Left + column} }

// Contains tells whether c lies in the area.
func (a Area) Contains(c Cell) bool {
	return c.Sheet == a.Sheet && a.Top <= c.Row && c.Row <= a.Bottom && a.Left <= c.Column && c.Column <= a.Right
}

func (a Area) isCell() bool { return a.Top == a.Bottom && a.Left == a.Right }

func (a Area) exists() bool {
	return 1 <= a.Top && a.Top <= a.Bottom && a.Bottom <= lastRow && 1 <= a.Left && a.Left <= a.Right && a.Right <= lastColumn
}

// Reference is a cell or range as a formula writes it.
type Reference struct {
	Sheet     string // empty for the formula's own sheet
	lastSheet string // the other end of Jan:Dec!A1
	book      string // such as [1], if it is in another workbook
	from, to  corner
	name      string // of a defined name or a table, in place of cells
	selector  string // what stands in a table reference's brackets
}

// corner is one end of a range. A whole column has no row, and a whole row no column.
type corner struct {
	row, column           int32
	fixedRow, fixedColumn bool
}

// Fixed gives the reference with or without a $ on every part.
func (r Reference) Fixed(fixed bool) Reference {
	r.from.fixedRow, r.from.fixedColumn, r.to.fixedRow, r.to.fixedColumn = fixed, fixed, fixed, fixed
	return r
}

// shifted wraps round the sheet's edge, which is how a defined name points up or left.
func (c corner) shifted(rows, columns int) corner {
	if c.row != 0 && !c.fixedRow {
		c.row = (c.row-1+int32(rows))&(lastRow-1) + 1
	}
	if c.column != 0 && !c.fixedColumn {
		c.column = (c.column-1+int32(columns))&(lastColumn-1) + 1
	}
	return c
}

func (r *Reference) area(sheet, rows, columns int) Area {
	from, to := r.from.shifted(rows, columns), r.to.shifted(rows, columns)
	a := Area{sheet, int(min(from.row, to.row)), int(min(from.column, to.column)), int(max(from.row, to.row)), int(max(from.column, to.column))}
	if a.Top == 0 {
		a.Top, a.Bottom = 1, lastRow
	}
	if a.Left == 0 {
		a.Left, a.Right = 1, lastColumn
	}
	return a
}

// String writes the reference as Excel does.
func (r Reference) String() string {
	text := r.from.String()
	if r.from != r.to || r.from.row == 0 || r.from.column == 0 {
		text += ":" + r.to.String()
	}
	switch {
	case r.lastSheet != "":
		return quoteSheet(r.Sheet+":"+r.lastSheet) + "!" + text
	case r.Sheet != "":
		return quoteSheet(r.Sheet) + "!" + text
	}
	return text
}

func (c corner) String() string {
	text := ""
	for column := c.column; column > 0; column = (column - 1) / 26 {
		text = string('A'+(column-1)%26) + text
	}
	if c.column > 0 && c.fixedColumn {
		text = "$" + text
	}
	if c.row == 0 {
		return text
	}
	if c.fixedRow {
		text += "$"
	}
	return text + strconv.Itoa(int(c.row))
}

// quoteSheet quotes a sheet's name unless it is a plain word that no one could take
// for an address in either of Excel's styles.
func quoteSheet(name string) string {
	plain := isLetter(name[0]) && new(Reference).readCells(name) == 0 &&
		strings.Trim(name, "RCrc0123456789") != "" && !strings.EqualFold(name, "TRUE") && !strings.EqualFold(name, "FALSE")
	for i := range len(name) {
		plain = plain && (isLetter(name[i]) || isDigit(name[i]) || name[i] == '_')
	}
	if plain {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}

// readSheet reads a prefix such as Plan!, 'Q1 plan'!, Jan:Dec! or [1]Plan! at start,
// and gives the offset after it.
func (r *Reference) readSheet(text string, start int) int {
	if text[start] == '!' { // In a defined name, the sheet of the formula that uses it.
		return start + 1
	}
	end := sheetEnd(text, start)
	if end <= start || !strings.HasPrefix(text[end:], "!") {
		return start
	}
	name := text[start:end]
	if name[0] == '\'' {
		name = unquote(name)
	}
	if book, sheet, found := strings.Cut(name, "]"); found {
		if name = sheet; book != "[0" {
			r.book = book + "]"
		}
	}
	if r.Sheet, r.lastSheet, _ = strings.Cut(name, ":"); r.Sheet == "" {
		r.lastSheet = ""
	}
	return end + 1
}

func sheetEnd(text string, start int) int {
	switch text[start] {
	case '\'':
		return quotedEnd(text, start)
	case '[':
		if length := selectorLength(text[start:]); length > 0 {
			start += length
		}
	}
	end := wordEnd(text, start, false)
	// In A1:Plan!B2 the colon joins two cells, not two sheets.
	if strings.HasPrefix(text[end:], ":") && new(Reference).readCells(text[start:end]) == 0 {
		return wordEnd(text, end+1, false)
	}
	return end
}

// readCells reads the A1, A1:B2, A:B or 1:2 that text starts with, and gives its
// length, or 0 if there is none.
func (r *Reference) readCells(text string) int {
	from, length := readCorner(text)
	if length == 0 {
		return 0
	}
	if strings.HasPrefix(text[length:], ":") {
		to, more := readCorner(text[length+1:])
		if more > 0 && (to.row == 0) == (from.row == 0) && (to.column == 0) == (from.column == 0) {
			r.from, r.to = from, to
			return length + 1 + more
		}
	}
	if from.row == 0 || from.column == 0 {
		return 0
	}
	r.from, r.to = from, from
	return length
}

func readCorner(text string) (c corner, length int) {
	i := 0
	dollar := func() bool {
		found := i < len(text) && text[i] == '$'
		if found {
			i++
		}
		return found
	}
	fixed := dollar()
	for ; i < len(text) && isLetter(text[i]) && c.column <= lastColumn; i++ {
		c.column = c.column*26 + int32(text[i]|0x20-'a') + 1
	}
	if c.column > 0 {
		c.fixedColumn, fixed = fixed, dollar()
	}
	digits := i
	for ; i < len(text) && isDigit(text[i]) && c.row <= lastRow; i++ {
		c.row = c.row*10 + int32(text[i]-'0')
	}
	c.fixedRow = fixed
	continues := wordEnd(text, i, false) > i || i < len(text) && strings.IndexByte("([!", text[i]) >= 0
	if continues || c.column > lastColumn || c.row > lastRow || c.row == 0 && (fixed || i > digits) {
		return corner{}, 0
	}
	return c, i
}

// SpansSheets tells whether the reference runs through several sheets.
func (r Reference) SpansSheets() bool { return r.lastSheet != "" }
