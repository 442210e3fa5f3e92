package tables

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// convention is a file's way of writing numbers.
type convention struct {
	mark   notation.Mark // zero if no cell shows it
	reason string        // what shows it, to follow "but"
	// inFormulas gives the marks that the formulas show. They are text to a spreadsheet,
	// which leaves them as typed when it saves the numbers in its own way.
	inFormulas func() (all, inNumbers notation.Mark)
}

// decideConvention lets the numbers that can be read in only one way vote.
func (l *Layout) decideConvention(earlier convention) convention {
	const enoughVotes = 101
	decided := convention{mark: earlier.mark, reason: earlier.reason, inFormulas: sync.OnceValues(l.marksInFormulas)}
	if mark, _ := parseMark(l.Setting(markSetting)); mark != 0 {
		decided.mark, decided.reason = mark, fmt.Sprintf("the setting %s is %s", markSetting, mark)
		return decided
	}
	var votes [notation.Either]int
	var reasons [notation.Either]string
	for t, c := range l.valueCells() {
		if !strings.ContainsAny(c.Text, ".,") {
			continue
		}
		mark := notation.ParseNumber(c.Text).Fits
		if mark != notation.Point && mark != notation.Comma {
			continue
		}
		if votes[mark]++; votes[mark] == 1 {
			reasons[mark] = fmt.Sprintf("%s (%s) is written for a decimal %s", l.cite(l.place(t.sheet, c.Row, c.Column)), notation.Trim(c.Text), mark)
		} else if votes[mark] == enoughVotes {
			break
		}
	}
	for _, mark := range []notation.Mark{notation.Point, notation.Comma} {
		if votes[mark] > votes[notation.Either&^mark] || mark == notation.Point && votes[mark] > 0 {
			decided.mark, decided.reason = mark, reasons[mark]
		}
	}
	return decided
}

func parseMark(text string) (notation.Mark, bool) {
	switch notation.Fold(text) {
	case "point", "dot", "period", ".":
		return notation.Point, true
	case "comma", ",":
		return notation.Comma, true
	}
	return 0, text == ""
}

// valueCells gives the cells in which a number or a formula is expected.
func (l *Layout) valueCells() iter.Seq2[*table, sheet.Cell] {
	return func(yield func(*table, sheet.Cell) bool) {
		for _, t := range l.tables {
			isValue := l.valueTest(t)
			for _, row := range t.rows {
				for c := range t.cells(row) {
					if isValue(c) && !yield(t, c) {
						return
					}
				}
			}
		}
	}
}

// valueTest tells a table's numbers and formulas from its names and notes.
func (l *Layout) valueTest(t *table) func(sheet.Cell) bool {
	switch t.name {
	case Variables, Constraints:
		return func(c sheet.Cell) bool { return slices.Index(t.columns[:], c.Column) > int(nameRole) }
	case Linear:
		columns := map[int]bool{t.columns[limitRole]: true}
		for _, heading := range t.others {
			columns[heading.Column] = l.isVariable(notation.Fold(nameIn(heading)))
		}
		return func(c sheet.Cell) bool { return columns[c.Column] }
	case Parameters:
		return func(c sheet.Cell) bool {
			name, value := t.nameAndValue(c.Row)
			return c.Column == value.Column || c.Column > value.Column && c.Column != name.Column && (isNumeral(c) || !t.isHeaded(c.Column))
		}
	case Settings:
		return func(c sheet.Cell) bool {
			name, value := t.nameAndValue(c.Row)
			return c.Column == value.Column && (settingName(name.Text) == objectiveSetting || isContinued(name))
		}
	}
	return func(c sheet.Cell) bool {
		first, _ := t.leading(c.Row)
		edge := c.Row == t.rows[0] || c.Column == first.Column
		return !edge || isNumeral(c) || !l.isVariable(notation.Fold(nameIn(c)))
	}
}

func (l *Layout) marksInFormulas() (all, inNumbers notation.Mark) {
	for t, c := range l.valueCells() {
		if _, headed := rolesOf[t.name]; headed && strings.ContainsAny(c.Text, ".,;") && !isNumeral(c) {
			p := notation.ReadPunctuation(c.Text)
			if all, inNumbers = all|p.Shows, inNumbers|p.InNumbers; p.HasSemicolons() && p.DoubtfulComma != "" {
				inNumbers |= notation.Comma
			}
		}
	}
	return all, inNumbers
}

const howToSettle = "add the setting " + markSetting + " (point or comma) to the Model table"

// resolve gives a numeral's value. A remark is a warning if ok, and otherwise a fault.
func (c convention) resolve(text string, n notation.Numeral, separator byte) (value float64, remark string, ok bool) {
	switch {
	case c.mark != 0 && n.Fits&c.mark == 0:
		return 0, fmt.Sprintf("%q is written for a decimal %s, but %s; write all numbers in one way", text, n.Fits, c.reason), false
	case c.mark != 0 || !n.Ambiguous():
		return n.Value(c.mark), "", true
	}
	// No cell settles it. Programs write 1.125 between commas and 1,125 between
	// semicolons; the other pairings come about in too many ways to tell.
	_, hints := c.inFormulas()
	hasComma := strings.Contains(text, ",")
	switch {
	case separator == ',' && !hasComma && hints != notation.Comma:
		return n.Value(notation.Point), "", true
	case separator == ';' && (hasComma || hints != 0):
		hints |= notation.Comma
	}
	point, comma := sheet.FormatNumber(n.Value(notation.Point)), sheet.FormatNumber(n.Value(notation.Comma))
	if hints == 0 || hints == notation.Either {
		return 0, fmt.Sprintf("%q is ambiguous: it may be %s or %s, and no other number in the file shows which; %s", text, point, comma, howToSettle), false
	}
	return n.Value(hints), fmt.Sprintf("%q could be %s or %s. It and its like were read with a decimal %s, going by the file's separators and formulas; to be sure, %s",
		text, point, comma, hints, howToSettle), true
}

// standard gives a formula with decimal points and commas between arguments, or says
// why its punctuation can be read in two ways.
func (c convention) standard(text string, separator byte) (standard, fault string) {
	text = notation.Narrow(text)
	commaLikely := c.mark == notation.Comma || c.mark == 0 && separator == ';'
	if !commaLikely && strings.IndexByte(text, ',') < 0 && strings.IndexByte(text, ';') < 0 {
		return text, ""
	}
	p := notation.ReadPunctuation(text)
	written := p.Shows
	switch {
	case p.HasSemicolons():
		written = notation.Comma
	case written == notation.Either && p.DoubtfulComma == "":
		written = notation.Comma
	case written == 0 && (p.DoubtfulComma != "" || p.Thousands != ""):
		written = c.likelyInFormulas(commaLikely, p)
	}
	switch usesPoint := strings.Contains(p.Thousands, "."); {
	case p.DoubtfulComma != "" && written != notation.Point && written != notation.Comma:
		return text, fmt.Sprintf("%s may be one number or two; put a space after a comma between arguments, or write a decimal point", p.DoubtfulComma)
	case usesPoint && c.mark == notation.Point && p.InNumbers&notation.Comma == 0:
	case p.Thousands != "" && (written == notation.Comma) == usesPoint, p.Thousands != "" && written == notation.Either:
		return text, fmt.Sprintf("%s is ambiguous in a formula; leave out a thousands mark, or add a 0 after decimals", p.Thousands)
	}
	return p.Standard(written), ""
}

// likelyInFormulas is for a formula that shows no mark itself. It gives Either if in doubt.
func (c convention) likelyInFormulas(commaLikely bool, p notation.Punctuation) notation.Mark {
	switch shown, _ := c.inFormulas(); {
	case !commaLikely && shown&notation.Comma == 0, shown == notation.Point:
		return notation.Point
	case shown == notation.Comma, commaLikely && p.DoubtfulComma == "" && strings.Contains(p.Thousands, ","):
		return notation.Comma
	case c.mark == 0 && shown == 0 && p.DoubtfulComma == "":
		return notation.Point
	}
	return notation.Either
}

// typed makes a cell of what was typed in the window or on the command line. There a
// point is always a decimal point.
func (c convention) typed(row, column int, text string) sheet.Cell {
	cell := sheet.Cell{Row: row, Column: column, Kind: sheet.Text, Text: notation.Trim(text)}
	n, mark := notation.ParseNumber(text), notation.Point
	if n.Ambiguous() && strings.Contains(text, ",") {
		mark = c.mark
	}
	switch {
	case cell.Text == "":
		cell.Kind = sheet.Blank
	case n.Fits != 0 && mark != 0 && cell.Text != "-":
		cell.Kind, cell.Text, cell.Number = sheet.Number, "", n.Value(mark)
	}
	return cell
}

// plain gives a value cell as it would be in a clean workbook.
func (c convention) plain(cell sheet.Cell, separator byte) sheet.Cell {
	if cell.Kind != sheet.Text {
		return cell
	}
	if n := notation.ParseNumber(cell.Text); n.Fits == 0 {
		cell.Text, _ = c.standard(cell.Text, separator)
	} else if v, _, ok := c.resolve(cell.Text, n, separator); ok && cell.Text != "-" {
		cell.Kind, cell.Text, cell.Number = sheet.Number, "", v
	}
	return cell
}

// formatter writes numbers so that a file in this convention reads them back.
func (c convention) formatter(separator byte) func(float64) string {
	return func(v float64) string {
		text := sheet.FormatNumber(v)
		if c.mark == notation.Comma || c.mark == 0 && separator == ';' {
			text = strings.Replace(text, ".", ",", 1)
		}
		if notation.ParseNumber(text).Ambiguous() && (separator != ',' || c.mark == notation.Comma) {
			text += "0"
		}
		return text
	}
}
