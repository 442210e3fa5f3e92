package tables

import (
	"iter"
	"slices"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// role is what a column is for.
type role uint8

const (
	nameRole role = iota
	objectiveRole
	lowerRole
	upperRole
	interiorRole
	integerRole
	formulaRole
	relationRole
	limitRole
	valueRole
	roleCount
)

// headingsOf gives each role's heading, and then the others accepted for it, folded.
var headingsOf = [roleCount][]string{
	nameRole:      {"Name", "names", "variable name", "constraint name", "parameter name", "variable", "parameter", "setting"},
	objectiveRole: {"Objective", "c", "objective coefficient"},
	lowerRole:     {"Lower", "lower bound", "lower limit", "lb", "min", "minimum"},
	upperRole:     {"Upper", "upper bound", "upper limit", "ub", "max", "maximum"},
	interiorRole:  {"Interior", "x*", "x∗", "interior point"},
	integerRole:   {"Integer", "int"},
	formulaRole:   {"Formula"},
	relationRole:  {"Relation"},
	limitRole:     {"Limit", "b", "rhs"},
	valueRole:     {"Value", "values"},
}

func (r role) String() string { return headingsOf[r][0] }

// rolesOf gives each table's columns. The table cannot do without the key.
var rolesOf = map[string]struct {
	key   role
	roles []role
}{
	Variables:   {nameRole, []role{nameRole, objectiveRole, lowerRole, upperRole, interiorRole, integerRole}},
	Linear:      {limitRole, []role{nameRole, relationRole, limitRole}},
	Constraints: {formulaRole, []role{nameRole, formulaRole, relationRole, limitRole}},
	Parameters:  {valueRole, []role{nameRole, valueRole}},
	Settings:    {valueRole, []role{nameRole, valueRole}},
}

// table is a sheet or a section.
type table struct {
	name, title string // in standard form, and as written
	sheet       *sheet.Sheet
	area        sheet.Range
	marker      int // the row of [Name]; 0 for a sheet
	continues   bool

	rows    []int // filled, below any heading
	heading int   // 0 if there is none
	columns [roleCount]int
	others  []sheet.Cell // the headings that have no role
	asides  []sheet.Cell // the first cells of rows left out as notes or totals
	totals  int          // rows tried as totals, each of which costs a pass
}

func filled(c sheet.Cell) bool {
	if c.Kind == sheet.Text {
		return notation.Trim(c.Text) != ""
	}
	return c.Kind != sheet.Blank || c.Formula != nil
}

func isNumeral(c sheet.Cell) bool {
	return c.Kind == sheet.Number || c.Unsaved() || c.Kind == sheet.Text && notation.ParseNumber(c.Text).Fits != 0
}

// cells gives the filled cells of a row.
func (t *table) cells(row int) iter.Seq[sheet.Cell] {
	return func(yield func(sheet.Cell) bool) {
		for c := range t.sheet.Cells(sheet.Range{Top: row, Left: t.area.Left, Bottom: row, Right: t.area.Right}) {
			if filled(c) && !yield(c) {
				return
			}
		}
	}
}

// leading gives a row's first two filled cells. One that is not there has no Column.
func (t *table) leading(row int) (first, second sheet.Cell) {
	for c := range t.cells(row) {
		if first.Column > 0 {
			return first, c
		}
		first = c
	}
	return first, second
}

// cell is blank if the table has no such column.
func (t *table) cell(row int, r role) sheet.Cell {
	if t.columns[r] == 0 {
		return sheet.Cell{Row: row, Column: max(t.columns[nameRole], t.area.Left)}
	}
	return t.sheet.Cell(row, t.columns[r])
}

// findRows passes over comments, which start with # and a space.
func (t *table) findRows() {
	for row := range t.sheet.RowsFrom(t.area.Top) {
		if row > t.area.Bottom {
			break
		}
		for c := range t.cells(row) {
			if !strings.HasPrefix(c.Text, "# ") {
				t.rows = append(t.rows, row)
			}
			break
		}
	}
}

// holdsNumbers says whether any of the first rows starts with a number, or a label and a number.
func (t *table) holdsNumbers() bool {
	return slices.ContainsFunc(t.rows[:min(len(t.rows), headingSearch)], func(row int) bool {
		first, second := t.leading(row)
		return isNumeral(first) || isNumeral(second)
	})
}

// headingSearch is how many filled rows may stand above the headings.
const headingSearch = 50

// findHeading takes the row with the most of the table's headings.
func (t *table) findHeading(isVariable func(folded string) bool) {
	spec := rolesOf[t.name]
	best, bestCount := -1, 0
	for i, row := range t.rows[:min(len(t.rows), headingSearch)] {
		columns, count := t.readHeadings(row, spec.roles, isVariable)
		complete := columns[spec.key] > 0 && (spec.key != valueRole || columns[nameRole] > 0)
		if complete && count > bestCount {
			best, bestCount, t.columns = i, count, columns
		}
		if bestCount > 1 && (bestCount == len(spec.roles) || count == 0) {
			break
		}
	}
	if best < 0 {
		return
	}
	above := t.rows[:best]
	t.heading, t.rows = t.rows[best], t.rows[best+1:]
	for c := range t.cells(t.heading) {
		if !slices.Contains(t.columns[:], c.Column) {
			t.others = append(t.others, c)
		}
	}
	for _, row := range above {
		if first, second := t.leading(row); isNumeral(second) {
			t.asides = append(t.asides, first)
		}
	}
}

// readHeadings gives each role to its likeliest column. A role's own heading beats
// another word for it, and a variable's name counts only if nothing else does.
func (t *table) readHeadings(row int, roles []role, isVariable func(string) bool) (columns [roleCount]int, count int) {
	var ranks [roleCount]int
	for c := range t.cells(row) {
		r, own, found := roleOf(c.Text, roles)
		if !found {
			continue
		}
		rank := 2
		switch variable := isVariable(notation.Fold(c.Text)); {
		case variable && !own:
			continue
		case variable:
			rank = 1
		case own:
			rank = 3
		}
		if columns[r] == 0 {
			count++
		}
		// Of a variable and a column of the same name, the variable stands further in.
		if rank > ranks[r] || rank == 1 && ranks[r] == 1 && r != nameRole {
			columns[r], ranks[r] = c.Column, rank
		}
	}
	return columns, count
}

// roleOf passes over a unit in brackets, as in "Upper (t)", and a closing colon.
func roleOf(heading string, roles []role) (r role, own, found bool) {
	const longest = 60
	if heading == "" || len(heading) > longest || '0' <= heading[0] && heading[0] <= '9' {
		return 0, false, false
	}
	folded := notation.Fold(heading)
	word := strings.TrimRight(strings.ReplaceAll(folded, "_", " "), ":. ")
	if i := strings.IndexAny(word, "(["); i > 0 && strings.ContainsAny(word[len(word)-1:], ")]") {
		word = strings.TrimSpace(word[:i])
	}
	for _, r := range roles {
		if i := slices.IndexFunc(headingsOf[r], func(h string) bool { return strings.EqualFold(h, word) }); i >= 0 {
			return r, i == 0 && word == folded, true
		}
	}
	return 0, false, false
}

// isNotesHeading says whether a column is declared to be no part of the model.
func isNotesHeading(heading string) bool {
	folded := notation.Fold(heading)
	if strings.HasPrefix(folded, "#") {
		return true
	}
	word, _, _ := strings.Cut(folded, " ")
	return slices.Contains([]string{"note", "comment", "remark", "description", "unit", "source"}, strings.TrimRight(word, "s:"))
}

// nameAndValue reads a row of Model or Parameters, which may do without headings.
func (t *table) nameAndValue(row int) (name, value sheet.Cell) {
	if t.heading > 0 {
		return t.cell(row, nameRole), t.cell(row, valueRole)
	}
	name, value = t.leading(row)
	if value.Column == 0 {
		return name, sheet.Cell{Row: row, Column: name.Column + 1}
	}
	if t.name != Settings || isContinued(name) || settingName(name.Text) != "" || settingName(value.Text) == "" {
		return name, value
	}
	// The setting is second: after a numbering, or after its own value.
	if next := t.sheet.Cell(row, value.Column+1); filled(next) {
		return value, next
	}
	return value, name
}

func isContinued(name sheet.Cell) bool { return name.Text == continued }

// lastColumn is that of the last heading.
func (t *table) lastColumn() int {
	last := slices.Max(t.columns[:])
	if n := len(t.others); n > 0 {
		last = max(last, t.others[n-1].Column)
	}
	return last
}
