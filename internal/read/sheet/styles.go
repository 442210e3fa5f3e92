package sheet

import (
	"math"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/markup"
)

// mostDates is how many of a sheet's dates are remembered, which is enough to warn of them.
const mostDates = 10_000

// ShowsDate says that a number was typed into the workbook and is shown as a date, as
// Excel does to 1/2 or 3-4.
func (s *Sheet) ShowsDate(c Cell) bool {
	serial, found := s.dates[[2]int{c.Row, c.Column}]
	return found && c.Kind == Number && c.Number == serial
}

// numberStyle is what a cell's number format means for its value.
type numberStyle struct {
	date  bool
	shown Precision
}

// readStyles finds the number format of each cell style. A damaged part is no fault: Excel
// itself then shows every cell in the General format.
func (a *archive) readStyles(part string) {
	custom, ofCells := map[int]string{}, false
	_ = a.scan(part, func(x *markup.Scanner) error {
		switch id := x.Count("numFmtId", 0); string(x.Name) {
		case "numFmt":
			if !ofCells {
				custom[id] = x.Attr("formatCode")
			}
			return a.keep(textOverhead + len(x.Attrs))
		case "cellXfs":
			ofCells = true
		case "xf":
			code, found := custom[id]
			date := isDateFormat(code)
			if !found {
				code, date = builtInFormats[id], 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 50 <= id && id <= 58
			}
			if ofCells {
				a.styles = append(a.styles, numberStyle{date, precisionOf(code)})
			}
			return a.keep(textOverhead)
		}
		return nil
	})
}

// builtInFormats are the digits of the number formats that a workbook need not spell out.
var builtInFormats = map[int]string{
	1: "0", 2: "0.00", 3: "0", 4: "0.00", 5: "0", 6: "0", 7: "0.00", 8: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00",
	37: "0", 38: "0", 39: "0.00", 40: "0.00", 41: "0", 42: "0", 43: "0.00", 44: "0.00", 48: "##0.0E+0",
}

// Precision says to which digit a format rounds. The zero Precision does not round.
type Precision struct {
	Rounds bool
	// Decimals count after the point, or after the first digit if Scientific.
	Decimals   int
	Scientific bool
}

// Shown gives the precision to which a cell holds its number. Only a workbook that
// calculates with precision as displayed has any.
func (s *Sheet) Shown(row, column int) Precision { return s.shown[[2]int{row, column}] }

func precisionOf(code string) Precision {
	code, _, _ = strings.Cut(formatLiterals().ReplaceAllString(code, ""), ";")
	if !strings.ContainsAny(code, "0#?") || strings.ContainsAny(code, "/:dDyYhHsS") {
		return Precision{}
	}
	digits, _, scientific := strings.Cut(strings.ToUpper(code), "E")
	_, fraction, _ := strings.Cut(digits, ".")
	p := Precision{Rounds: true, Scientific: scientific, Decimals: strings.Count(fraction, "0") + strings.Count(fraction, "#") + strings.Count(fraction, "?")}
	if !scientific { // each percent sign shows hundredths, and each comma after the digits thousands
		p.Decimals += 2*strings.Count(code, "%") - 3*strings.Count(digits[strings.LastIndexAny(digits, "0#?")+1:], ",")
	}
	return p
}

// Calculation holds a workbook's options for calculating.
type Calculation struct {
	OnOpening   bool // Excel computes every formula afresh, whatever values were saved
	AsDisplayed bool // each number is rounded as its format shows it
	Iterations  int  // the most passes over a circular reference; 0 if those are errors
}

func readCalculation(x *markup.Scanner) Calculation {
	const usualIterations = 100
	c := Calculation{OnOpening: x.Flag("fullCalcOnLoad"), AsDisplayed: x.Attr("fullPrecision") != "" && !x.Flag("fullPrecision")}
	if x.Flag("iterate") {
		c.Iterations = min(max(x.Count("iterateCount", usualIterations), 1), math.MaxInt16)
	}
	return c
}

var formatLiterals = lazyregexp.New(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func isDateFormat(code string) bool {
	code = formatLiterals().ReplaceAllString(code, "")
	return strings.ContainsAny(code, "dDyY") && !strings.ContainsAny(code, "0#")
}
