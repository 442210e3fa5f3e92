package document

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Words in a row's label that say what the row is.
var (
	objectiveWords = strings.Fields("c objective profit profits cost costs price revenue margin return contribution z maximise maximize minimise minimize")
	costWords      = strings.Fields("cost costs min minimise minimize")
	lowerWords     = strings.Fields("lower min minimum lb least")
	upperWords     = strings.Fields("upper max maximum ub most")
)

// line is a row's numbers.
type line struct {
	row, left, right int      // of the numbers that are typed in, not computed
	relation         int      // the column of a relation; 0 if there is none
	label            []string // the words before the numbers
}

func (l line) says(words []string) bool {
	return slices.ContainsFunc(l.label, func(word string) bool { return slices.Contains(words, word) })
}

// GuessRanges looks for the usual layout of a linear model: a column for each variable,
// a row for each constraint with its limit at the right, and the objective above or
// below. The relation is taken only from cells that state it.
func (d *Document) GuessRanges(name string) Ranges {
	r := Ranges{Sheet: name, Lower: "0", Sense: model.Maximise}
	s := d.Book().Sheet(name)
	if s == nil {
		return r
	}
	lines := linesOf(s)
	rows := constraintLines(lines)
	if len(rows) == 0 {
		return r
	}
	a, limits := matrixOf(s, rows)
	down := func(column int) string {
		return sheet.Range{Top: a.Top, Left: column, Bottom: a.Bottom, Right: column}.String()
	}
	if a.Columns() < 1 {
		return r
	}
	if r.Matrix, r.Limits = a.String(), down(limits); rows[0].relation > 0 {
		r.Relation = down(rows[0].relation)
	}
	for column := a.Left - 1; column > 0 && r.RowNames == ""; column-- {
		if allWords(s, sheet.Range{Top: a.Top, Left: column, Bottom: a.Bottom, Right: column}) {
			r.RowNames = down(column)
		}
	}
	r.guessVariableRows(s, lines, a)
	return r
}

func linesOf(s *sheet.Sheet) []line {
	var lines []line
	for row := range s.Rows() {
		l := line{row: row}
		for c := range s.Row(row) {
			switch {
			case isNumber(c) && c.Formula == nil:
				l.left, l.right = cmp.Or(l.left, c.Column), c.Column
			case l.left > 0 && isRelation(c):
				l.relation = c.Column
			case l.left == 0:
				l.label = append(l.label, strings.FieldsFunc(notation.Fold(c.Text), func(r rune) bool { return !unicode.IsLetter(r) })...)
			}
		}
		if l.left > 0 {
			lines = append(lines, l)
		}
	}
	return lines
}

// constraintLines gives the best run of adjoining rows that end alike: one with
// relations, or else the largest.
func constraintLines(lines []line) (best []line) {
	alike := func(a, b line) bool {
		return b.row == a.row+1 && a.relation == b.relation && (a.relation > 0 || a.right == b.right && !a.says(objectiveWords) && !b.says(objectiveWords))
	}
	merit := func(run []line) int {
		if run[0].relation > 0 {
			return sheet.MaxCells * len(run)
		}
		return len(run) * (run[0].right - run[0].left) * run[0].right
	}
	for start, end := 0, 0; start < len(lines); start = end {
		for end++; end < len(lines) && alike(lines[end-1], lines[end]); {
			end++
		}
		if run := lines[start:end]; best == nil || merit(run) >= merit(best) {
			best = run
		}
	}
	return best
}

// matrixOf gives the range of A and the column of b. Between them may stand a relation,
// a computed column and blanks.
func matrixOf(s *sheet.Sheet, rows []line) (a sheet.Range, limits int) {
	first := rows[0]
	a, limits = sheet.Range{Top: first.row, Left: first.left, Bottom: rows[len(rows)-1].row}, first.right
	if first.relation > 0 {
		limits = first.relation + 1
		for c := range s.Cells(sheet.Range{Top: first.row, Left: limits, Bottom: first.row, Right: sheet.Everything.Right}) {
			limits = c.Column
			break
		}
	}
	for _, l := range rows {
		a.Left = min(a.Left, l.left)
		for c := range s.Backward(l.row, limits-1) {
			if isNumber(c) && c.Formula == nil {
				a.Right = max(a.Right, c.Column)
				break
			}
		}
	}
	return a, limits
}

func allWords(s *sheet.Sheet, area sheet.Range) bool {
	count := 0
	for c := range s.Cells(area) {
		if c.Kind != sheet.Text || isNumber(c) {
			return false
		}
		count++
	}
	return count == area.Rows()*area.Columns()
}

// guessVariableRows finds the rows outside A that have an entry for each variable.
func (r *Ranges) guessVariableRows(s *sheet.Sheet, lines []line, a sheet.Range) {
	across := func(row int) sheet.Range { return sheet.Range{Top: row, Left: a.Left, Bottom: row, Right: a.Right} }
	labelled := false
	for _, l := range lines {
		switch outside := l.row < a.Top || l.row > a.Bottom; {
		case !outside || l.right < a.Left || l.left > a.Right:
		case l.says(objectiveWords) && !labelled || r.Objective == "" && !l.says(lowerWords) && !l.says(upperWords) && l.left <= a.Left && l.right >= a.Right:
			if r.Objective, labelled = across(l.row).String(), l.says(objectiveWords); l.says(costWords) {
				r.Sense = model.Minimise
			}
		case l.says(lowerWords):
			r.Lower = across(l.row).String()
		case l.says(upperWords):
			r.Upper = across(l.row).String()
		}
	}
	for row := range s.Rows() {
		if row < a.Top && allWords(s, across(row)) {
			r.Names = across(row).String()
		}
	}
}
