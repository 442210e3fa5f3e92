package xlsx

import (
	"strings"
	"unicode/utf8"

	"kaplan/internal/read/sheet"
)

// The colours of all that we write.
const (
	Navy      = "1F3864"
	White     = "FFFFFF"
	Grey      = "595959"
	LightGrey = "D9D9D9"
)

// Heading is the style of a table's first row.
func Heading(align Alignment) *Style {
	return &Style{Bold: true, Colour: White, Fill: Navy, Align: align}
}

// Widest is the width, in characters, beyond which a column does not grow.
const Widest = 60

const narrowest = 12

// Fit gives a column's width after making room in it for one more text.
func Fit(width float64, text string) float64 {
	const margin = 3
	return min(max(width, narrowest, float64(characters(text[:min(len(text), Widest*utf8.UTFMax)])+margin)), Widest)
}

func characters(text string) (count int) {
	for _, r := range text {
		if count++; r >= '⺀' { // East Asian scripts start here, and are twice as wide
			count++
		}
	}
	return count
}

// FromCopy makes the workbook that c describes.
func FromCopy(c sheet.Copy) (*Workbook, error) {
	w := New()
	if c.Original != nil {
		var err error
		if w, err = Open(c.Original); err != nil {
			return nil, err
		}
	}
	w.password = c.Password
	if err := w.Change(c.Changes); err != nil {
		return nil, err
	}
	for _, s := range c.Sheets {
		if err := w.Put(plainSheet(s)); err != nil {
			return nil, err
		}
	}
	for _, n := range c.Names {
		if n.RefersTo == "" {
			w.Undefine(n.Scope, func(name string) bool { return strings.EqualFold(name, n.Name) })
		} else {
			w.Define(n)
		}
	}
	return w, nil
}

// plainColumn is how one column of a grid of values is laid out.
type plainColumn struct {
	width   float64
	longest int // text, in bytes
	numeric bool
}

// style lines text up with the column's numbers, if it has any.
func (c plainColumn) style(first bool) *Style {
	const longestWrapped = 5 * Widest // anything longer would make its row too tall to read
	switch {
	case c.numeric && c.width < Widest:
		return &Style{Align: Right}
	case first:
		return &Style{Align: Left}
	}
	return &Style{Align: Indented, Wrap: c.width == Widest && c.longest <= longestWrapped}
}

// plainSheet lays out a grid of values. A first row of text alone is its heading.
func plainSheet(s *sheet.Sheet) Sheet {
	used := s.Used()
	made, columns := Sheet{Name: s.Name, Heading: used.Bottom > 1, Landscape: true}, make([]plainColumn, used.Right)
	if strings.EqualFold(s.Name, "Model") { // the one table that needs no heading
		made.Heading = strings.EqualFold(s.Cell(1, 1).Text, "Setting")
	}
	for c := range s.Cells(sheet.Everything) {
		if column := &columns[c.Column-1]; c.Kind == sheet.Text {
			column.width, column.longest = Fit(column.width, c.Text), max(column.longest, len(c.Text))
		} else {
			column.numeric, made.Heading = true, made.Heading && c.Row > 1
		}
	}
	styles := make([]*Style, len(columns))
	for i, column := range columns {
		styles[i], made.Widths = column.style(i == 0), append(made.Widths, max(column.width, narrowest))
	}
	made.Rows = func(yield func(Row) bool) {
		var cells []Cell
		for row, more := 1, true; more && row <= used.Bottom; row++ {
			cells = cells[:0]
			for c := range s.Row(row) {
				cells = append(cells, make([]Cell, c.Column-len(cells))...)
				cells[c.Column-1] = Cell{Kind: c.Kind, Number: c.Number, Text: c.Text, Style: styles[c.Column-1]}
			}
			for i := 0; row == 1 && made.Heading && i < len(cells); i++ {
				cells[i].Style = Heading(styles[i].Align)
			}
			more = yield(Row{Cells: cells})
		}
	}
	return made
}
