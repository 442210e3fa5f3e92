package sheet

import (
	"regexp"
	"strings"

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

// readDateStyles finds the cell styles that show a date. It only serves a warning, so a
// damaged part is no fault.
func (a *archive) readDateStyles(part string) {
	custom, ofCells := map[int]bool{}, false
	_ = a.scan(part, func(x *markup.Scanner) error {
		switch id := x.Count("numFmtId", 0); string(x.Name) {
		case "numFmt":
			if !ofCells {
				custom[id] = isDateFormat(x.Attr("formatCode"))
			}
			return a.keep(textOverhead)
		case "cellXfs":
			ofCells = true
		case "xf":
			date, found := custom[id]
			if !found {
				date = 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || 50 <= id && id <= 58
			}
			if ofCells {
				a.dateStyles = append(a.dateStyles, date)
			}
			return a.keep(1)
		}
		return nil
	})
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func isDateFormat(code string) bool {
	code = formatLiterals.ReplaceAllString(code, "")
	return strings.ContainsAny(code, "dDyY") && !strings.ContainsAny(code, "0#")
}
