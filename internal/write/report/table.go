package report

import (
	"math"
	"strings"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
)

// tableRows is how many rows fit below a heading.
const tableRows = sheet.WorkbookRows - 1

// column is one column of a table. It has either text or number.
type column struct {
	heading string
	text    func(row int) string
	number  func(row int) float64
	format  string         // of the numbers; "" chooses one to suit them
	scale   float64        // the least size for which to choose it
	align   xlsx.Alignment // of the text
	// otherwise, if set, gives the words for a number that is not finite.
	otherwise func(v float64) string
}

// table makes a sheet of columns under frozen headings.
func table(name string, rows int, columns []column) xlsx.Sheet {
	rows = min(rows, tableRows)
	s := xlsx.Sheet{Name: name, Heading: true, Frozen: 1, NoGrid: true, Landscape: true}
	headings := make([]xlsx.Cell, len(columns))
	cellOf := make([]func(int) xlsx.Cell, len(columns))
	for i, c := range columns {
		layOut := c.layOutText
		if c.number != nil {
			layOut, c.align = c.layOutNumbers, xlsx.Right
		}
		var width float64
		cellOf[i], width = layOut(rows)
		headings[i] = xlsx.Text(c.heading, xlsx.Heading(c.align))
		s.Widths = append(s.Widths, xlsx.Fit(width, c.heading))
	}
	s.Rows = func(yield func(xlsx.Row) bool) {
		cells := make([]xlsx.Cell, len(columns))
		for row, more := 0, yield(xlsx.Row{Cells: headings}); more && row < rows; row++ {
			for i := range cells {
				cells[i] = cellOf[i](row)
			}
			more = yield(xlsx.Row{Cells: cells})
		}
	}
	return s
}

func (c column) layOutText(rows int) (cell func(int) xlsx.Cell, width float64) {
	for row := range rows {
		width = xlsx.Fit(width, c.text(row))
	}
	style := &xlsx.Style{Align: c.align, Rule: xlsx.LightGrey, Wrap: width == xlsx.Widest}
	return func(row int) xlsx.Cell { return xlsx.Text(c.text(row), style) }, width
}

func (c column) layOutNumbers(rows int) (cell func(int) xlsx.Cell, width float64) {
	look := chooseLook(rows, c.number, c.scale)
	if c.format != "" {
		whole, fraction, _ := strings.Cut(c.format, ".")
		if whole == wholeFormat {
			whole, _, _ = strings.Cut(look.widest, ".")
		}
		look = numberLook{format: c.format, widest: whole + "." + fraction}
	}
	usual := &xlsx.Style{Format: look.format, Rule: xlsx.LightGrey}
	words := &xlsx.Style{Align: xlsx.Right, Rule: xlsx.LightGrey, Colour: xlsx.Grey}
	exponent := &xlsx.Style{Format: exponentFormat, Rule: xlsx.LightGrey}
	return func(row int) xlsx.Cell {
		v := c.number(row)
		if c.otherwise != nil && !phrase.Known(v) {
			return xlsx.Text(c.otherwise(v), words)
		} else if look.hides(v) {
			return xlsx.Number(v, exponent)
		}
		return xlsx.Number(v, usual)
	}, xlsx.Fit(0, look.widest)
}

const (
	wholeFormat    = "#,##0"
	exponentFormat = "0.0000E+00"
	gapFormat      = "0.0E+00"
	secondsFormat  = "0.000"
)

const (
	shownDigits = 6
	// Outside these sizes a number is shown with an exponent.
	smallestPlain, largestPlain = 1e-3, 1e13
	// negligible is the share of a column's largest number that is taken for the
	// solver's rounding, and shown as zero. The cell still holds every digit.
	negligible = 1e-7
)

// numberLook is one format for a whole column, so that its decimal points line up.
type numberLook struct {
	format string
	widest string // as long as the longest number shown
	// Numbers between these sizes matter, but the format would show them as about zero.
	noise, resolution float64
}

func (l numberLook) hides(v float64) bool {
	size := math.Abs(v)
	return size >= largestPlain || l.noise < size && size < l.resolution
}

func chooseLook(rows int, number func(int) float64, scale float64) numberLook {
	largest, whole := 0.0, true
	for row := range rows {
		if v := number(row); phrase.Known(v) && math.Abs(v) < largestPlain {
			largest = max(largest, math.Abs(v))
			whole = whole && math.Abs(v-math.Round(v)) <= negligible*min(1, max(scale, math.Abs(v)))
		}
	}
	largest = max(largest, scale)
	if whole {
		return numberLook{format: wholeFormat, widest: widestWhole(largest)}
	}
	return fractionLook(largest, shownDigits)
}

// fractionLook shows this many digits of the largest number, and at least two decimals.
func fractionLook(largest float64, digits int) numberLook {
	if largest < smallestPlain {
		return numberLook{format: exponentFormat, widest: exponentFormat}
	}
	decimals := max(2, digits-1-int(math.Floor(math.Log10(largest))))
	fraction := "." + strings.Repeat("0", decimals)
	return numberLook{wholeFormat + fraction, widestWhole(largest) + fraction, negligible * min(1, largest), math.Pow10(1 - decimals)}
}

func widestWhole(largest float64) string { return "-" + phrase.Number(math.Ceil(largest)) }
