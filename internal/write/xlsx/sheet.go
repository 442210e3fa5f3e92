package xlsx

import (
	"cmp"
	"iter"
	"math"
	"strings"

	"kaplan/internal/read/sheet"
)

// Cell is one cell of a new sheet.
type Cell struct {
	Kind    sheet.Kind
	Number  float64
	Text    string
	Formula string // without the =; the value is then its saved result
	Style   *Style
}

// Number is a cell that holds v to the last digit, or a blank if v is NaN or infinite.
func Number(v float64, style *Style) Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Cell{Style: style}
	}
	return Cell{Kind: sheet.Number, Number: v, Style: style}
}

// Text is a cell that holds text, and never a formula, whatever it begins with.
func Text(text string, style *Style) Cell {
	if text == "" {
		return Cell{Style: style}
	}
	return Cell{Kind: sheet.Text, Text: text, Style: style}
}

// Row is one row of a new sheet, from column A.
type Row struct {
	Cells []Cell
	Span  int // if above 1, one cell is merged as far as this column
	From  int // which cell that is, from 0
}

// Sheet is a new sheet. It is printed one page wide.
type Sheet struct {
	Name string
	// Rows runs when the workbook is written, and may reuse a row's cells for the next.
	Rows      iter.Seq[Row]
	Widths    []float64 // in characters, from column A
	Heading   bool      // row 1 is frozen, and printed on every page
	Frozen    int       // columns that are frozen too
	NoGrid    bool
	Landscape bool
	TabColour string // RRGGBB
	Charts    []Chart
	Choices   []Choice
}

// Choice gives the cells of one column a list to pick from, and still allows anything else.
type Choice struct {
	Column, FirstRow, LastRow int
	Options                   []string
}

// Heights of rows, in points.
const usualHeight, tallest = 15, 409

// height makes room for wrapped text. Excel does not fit a row to
// merged cells, and LibreOffice does not always fit one when it opens a file.
func (r Row) height(widths []float64) (height float64) {
	const leading = float64(usualHeight) / fontSize
	for i, c := range r.Cells[:min(len(r.Cells), len(widths))] {
		if c.Style == nil || !c.Style.Wrap {
			continue
		}
		size, width, lines := float64(cmp.Or(c.Style.Size, fontSize)), widths[i], 0.0
		for next := i + 1; i == r.From && next < r.Span; next++ {
			width += widths[next]
		}
		for line := range strings.SplitSeq(c.Text, "\n") {
			lines += max(1, math.Ceil(float64(characters(line))*size/fontSize/width))
		}
		height = max(height, lines*size*leading)
	}
	return min(height, tallest)
}
