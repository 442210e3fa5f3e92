package tables

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"kaplan/internal/read/sheet"
)

// Sheets gives each table as a sheet of a clean workbook: headings in row 1, numbers as
// numbers, and formulas with decimal points.
func (l *Layout) Sheets() ([]*sheet.Sheet, error) {
	var sheets []*sheet.Sheet
	for i, t := range l.tables {
		name, rows := t.name, l.plainRows(t, true)
		// Beside Variables, c, A and b count only as sections.
		if !fitsSheetName(name) || isBare(name) && l.table(Variables) != nil {
			name, rows = fmt.Sprint("Table ", i+1), withMarker(t, rows)
		}
		s, err := sheet.Collect(name, numbered(rows))
		if err != nil {
			return nil, err
		}
		if used := s.Used(); used.Bottom > sheet.WorkbookRows || used.Right > sheet.WorkbookColumns {
			return nil, fmt.Errorf("the table %s has more rows or columns than a workbook's sheet", t.name)
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

// Sections gives the tables as one clean CSV file.
func (l *Layout) Sections() ([]byte, error) {
	s, err := sheet.Collect("", numbered(func(yield func([]sheet.Cell) bool) {
		for _, t := range l.tables {
			for row := range withMarker(t, l.plainRows(t, false)) {
				if !yield(row) {
					return
				}
			}
		}
	}))
	if err != nil {
		return nil, err
	}
	return s.CSV(sheet.FormatNumber), nil
}

// Text gives one of the book's text files as it now stands, written as it was.
func (l *Layout) Text(s *sheet.Sheet) []byte { return s.CSV(l.numbers.formatter(s.Dialect.Separator)) }

func fitsSheetName(name string) bool {
	const longest = 31
	return len(utf16.Encode([]rune(name))) <= longest && !strings.ContainsAny(name, `[]:*?/\`) && !strings.HasSuffix(name, "'")
}

func textCell(row, column int, text string) sheet.Cell {
	return sheet.Cell{Row: row, Column: column, Kind: sheet.Text, Text: text}
}

func markerText(name string) string { return "[" + name + "]" }

func withMarker(t *table, rows iter.Seq[[]sheet.Cell]) iter.Seq[[]sheet.Cell] {
	return func(yield func([]sheet.Cell) bool) {
		if yield([]sheet.Cell{textCell(0, 1, markerText(t.name))}) {
			rows(yield)
		}
	}
}

// numbered puts rows one under another.
func numbered(rows iter.Seq[[]sheet.Cell]) iter.Seq[sheet.Cell] {
	return func(yield func(sheet.Cell) bool) {
		number := 0
		for row := range rows {
			number++
			for _, c := range row {
				if c.Row, c.Formula = number, nil; c.Kind != sheet.Blank && !yield(c) {
					return
				}
			}
		}
	}
}

// plainRows gives a table's rows from its headings on, in clean form. For a workbook,
// what is too long for a cell or a row goes on in further rows.
func (l *Layout) plainRows(t *table, forWorkbook bool) iter.Seq[[]sheet.Cell] {
	isValue := l.valueTest(t)
	clean := func(row int) []sheet.Cell {
		var cells []sheet.Cell
		for c := range t.cells(row) {
			if row != t.heading && isValue(c) {
				c = l.numbers.plain(c, t.sheet.Dialect.Separator)
			}
			if c.Formula != nil && c.Kind != sheet.Text && (c.Kind != sheet.Number || c.Column == t.columns[formulaRole]) {
				c = textCell(row, c.Column, "="+c.Formula.Text)
			}
			c.Column -= t.area.Left - 1
			cells = append(cells, c)
		}
		return cells
	}
	return func(yield func([]sheet.Cell) bool) {
		if t.heading > 0 && !yield(clean(t.heading)) {
			return
		}
		for _, row := range t.rows {
			name, value := t.nameAndValue(row)
			if t.name == Settings && settingName(name.Text) == markSetting {
				continue
			}
			parts := [][]sheet.Cell{clean(row)}
			if forWorkbook {
				parts = t.wrap(parts[0], name.Column-t.area.Left+1, value.Column-t.area.Left+1)
			}
			for _, part := range parts {
				if !yield(part) {
					return
				}
			}
		}
	}
}

// wrap cuts a long formula, or a long vector, into a row and those that continue it.
func (t *table) wrap(cells []sheet.Cell, nameColumn, valueColumn int) [][]sheet.Cell {
	if t.name == Constraints {
		valueColumn = t.columns[formulaRole] - t.area.Left + 1
		if t.columns[nameRole] == 0 {
			return [][]sheet.Cell{cells}
		}
	}
	at := slices.IndexFunc(cells, func(c sheet.Cell) bool { return c.Column == valueColumn })
	parts := [][]sheet.Cell{cells}
	more := func(values ...sheet.Cell) {
		part := append([]sheet.Cell{textCell(0, nameColumn, continued)}, values...)
		slices.SortFunc(part, func(a, b sheet.Cell) int { return a.Column - b.Column })
		parts = append(parts, part)
	}
	switch {
	case at < 0:
	case t.name == Parameters && cells[len(cells)-1].Column > sheet.WorkbookColumns && nameColumn < valueColumn:
		const perRow = 10_000
		parts[0] = cells[:min(at+perRow, len(cells))]
		for values := range slices.Chunk(cells[len(parts[0]):], perRow) {
			for i := range values {
				values[i].Column = valueColumn + i
			}
			more(values...)
		}
	case (t.name == Constraints || t.name == Settings) && len(cells[at].Text) > sheet.WorkbookText:
		const perCell = 30_000
		pieces := cutText(cells[at].Text, len(cells[at].Text)/perCell+1)
		cells[at].Text = pieces[0]
		for _, piece := range pieces[1:] {
			more(textCell(0, valueColumn, piece))
		}
	}
	return parts
}

// cutText cuts a formula into about equal pieces. Each ends with an operator if one is
// near, so that none could pass for a number, or start a formula of the spreadsheet's.
func cutText(text string, count int) []string {
	const near = 1000
	pieces := make([]string, 0, count)
	for ; count > 1; count-- {
		end := len(text) / count
		if i := strings.IndexAny(text[end:min(end+near, len(text))], "+-*(,"); i >= 0 {
			end += i + 1
		}
		for end < len(text) && !utf8.RuneStart(text[end]) {
			end++
		}
		pieces, text = append(pieces, text[:end]), text[end:]
	}
	return append(pieces, text)
}
