package tables

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// dropAsides leaves out the rows that are repeated headings, notes or totals.
func (t *table) dropAsides(book *sheet.Book) {
	if t.heading == 0 || t.name == Settings {
		return
	}
	kept := make([]int, 0, len(t.rows))
	previous := t.heading
	for _, row := range t.rows {
		first, second := t.leading(row)
		switch {
		case t.repeatsHeading(row, first, second):
		case second.Column == 0 && t.isNote(first, row > previous+1), t.isBeside(row), row == t.heading+1 && t.holdsUnits(row), t.isTotal(row, kept, book):
			t.asides = append(t.asides, first)
		default:
			kept = append(kept, row)
		}
		previous = row
	}
	t.rows = kept
}

// isBeside says whether a row has nothing under the table's headings.
func (t *table) isBeside(row int) bool {
	for c := range t.cells(row) {
		if slices.Contains(t.columns[:], c.Column) || t.name == Linear && t.isHeaded(c.Column) && !isNotesHeading(t.sheet.Cell(t.heading, c.Column).Text) {
			return false
		}
	}
	return true
}

// holdsUnits says whether a row has no name and no numbers.
func (t *table) holdsUnits(row int) bool {
	if t.name != Variables || filled(t.cell(row, nameRole)) {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(t.cells(row)), func(c sheet.Cell) bool { return c.Kind != sheet.Text || isNumeral(c) && c.Text != "-" })
}

func (t *table) repeatsHeading(row int, first, second sheet.Cell) bool {
	if first.Text == "" || second.Text == "" || first.Text != t.sheet.Cell(t.heading, first.Column).Text {
		return false
	}
	for c := range t.cells(row) {
		if c.Text != t.sheet.Cell(t.heading, c.Column).Text {
			return false
		}
	}
	return true
}

// isNote judges a row's only cell. A name alone is a variable with no bounds, so there
// it takes a ruled line, a remark's wording, or a sentence set apart from the table.
func (t *table) isNote(c sheet.Cell, apart bool) bool {
	switch {
	case c.Kind != sheet.Text || isNumeral(c) || c.Column != t.columns[nameRole]:
		return false
	case t.name != Variables:
		return true
	}
	const sentence = 3 // words
	text := notation.Trim(c.Text)
	label, _, labelled := strings.Cut(text, ":")
	rule := !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || r > unicode.MaxASCII })
	return rule || labelled && (isNotesHeading(label) || len(label) == len(text)-1) || apart && len(strings.Fields(text)) >= sentence
}

// totalRounding allows for a total that was shown with few digits.
const totalRounding = 0.005

// isTotal says whether a row adds up those above it.
func (t *table) isTotal(row int, above []int, book *sheet.Book) bool {
	for _, x := range book.Tables {
		if x.Sheet == t.sheet.Name && x.TotalRows > 0 && x.Range.Bottom == row && x.Range.Top == t.heading {
			return true
		}
	}
	name := strings.TrimRight(notation.Trim(t.cell(row, nameRole).Text), "sS:")
	named := strings.EqualFold(name, "total") || strings.EqualFold(name, "sum") || strings.EqualFold(name, "grand total")
	if !named || len(above) < 2 || t.totals >= headingSearch || filled(t.cell(row, relationRole)) {
		return false
	}
	t.totals++
	value := func(c sheet.Cell) float64 { return c.Number + notation.ParseNumber(c.Text).Value(notation.Point) }
	adds := false
	for c := range t.cells(row) {
		if !isNumeral(c) {
			continue
		}
		sum := 0.0
		for _, other := range above {
			sum += value(t.sheet.Cell(other, c.Column))
		}
		if math.Abs(sum-value(c)) > totalRounding*math.Abs(sum) {
			return false
		}
		adds = adds || sum != 0
	}
	return adds && t.name != Parameters
}
