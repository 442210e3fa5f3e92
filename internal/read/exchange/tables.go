package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/tables"
)

// layout is a problem with the names that its columns have in the tables.
type layout struct {
	*problem
	names, quoted []string
	text          int // bytes of formulas so far
}

// book lays the problem out as the sheets Model, Variables and Constraints.
func (p *problem) book(file string) (*sheet.Book, error) {
	if len(p.columns) == 0 {
		return nil, errors.New("the model has no variables")
	}
	l := &layout{problem: p}
	l.nameColumns()
	book := &sheet.Book{File: file, ConvertedFrom: p.ending, Notes: p.notes}
	for _, table := range []struct {
		name string
		rows iter.Seq[[]sheet.Cell]
	}{{tables.Settings, l.settings}, {tables.Variables, l.variables}, {tables.Constraints, l.constraints}} {
		s, err := sheet.Collect(table.name, placed(table.rows))
		if err != nil {
			return nil, err
		}
		if s.RowCount() > 1 {
			book.Sheets = append(book.Sheets, s)
		}
	}
	if l.text > sheet.MaxText {
		return nil, sheet.PastLimit("%d MB of formulas", sheet.MaxText>>20)
	}
	return book, nil
}

func placed(rows iter.Seq[[]sheet.Cell]) iter.Seq[sheet.Cell] {
	return func(yield func(sheet.Cell) bool) {
		number := 0
		for row := range rows {
			number++
			for i, c := range row {
				if c.Row, c.Column = number, i+1; c.Kind != sheet.Blank && !yield(c) {
					return
				}
			}
		}
	}
}

func texts(all ...string) []sheet.Cell {
	cells := make([]sheet.Cell, len(all))
	for i, text := range all {
		if text != "" {
			cells[i] = sheet.Cell{Kind: sheet.Text, Text: text}
		}
	}
	return cells
}

// number gives a cell, in which an infinity is the tables' 1e30.
func number(v float64) sheet.Cell {
	if math.IsInf(v, 0) {
		v = math.Copysign(infinity, v)
	}
	return sheet.Cell{Kind: sheet.Number, Number: v + 0}
}

// plainName changes a name that the tables would take for a marker, a comment or a continuation.
func plainName(name string) string {
	name = strings.Join(strings.Fields(notation.Trim(name)), " ")
	if strings.HasPrefix(name, "[") || strings.HasPrefix(name, "# ") || name == "(continued)" {
		return "_" + name
	}
	return name
}

// nameColumns keeps each name that it can. Those of a table model ignore letter case.
func (l *layout) nameColumns() {
	taken, next := make(map[string]bool, len(l.columns)), map[string]int{}
	for _, c := range l.columns {
		taken[notation.Fold(c.name)] = false
	}
	var changed []int
	for j, c := range l.columns {
		name := plainName(c.name)
		if quoted := formula.Quote(name); quoted != name {
			if f, err := formula.Parse(quoted, formula.Syntax{}); err != nil || !slices.Equal(f.Names(), []string{name}) {
				name = strings.NewReplacer("[", "(", "]", ")").Replace(name)
			}
		}
		stem, key := cmp.Or(name, "_"), notation.Fold(name)
		used, others := taken[key]
		for clash := used || others && key != notation.Fold(c.name) || key == ""; clash; _, clash = taken[key] {
			next[notation.Fold(stem)]++
			name = fmt.Sprint(stem, "_", next[notation.Fold(stem)]+1)
			key = notation.Fold(name)
		}
		if taken[key] = true; name != c.name {
			changed = append(changed, j)
		}
		l.names, l.quoted = append(l.names, name), append(l.quoted, formula.Quote(name))
	}
	if len(changed) > 0 {
		l.notes = append(l.notes, fmt.Sprintf("Names here ignore letter case and give some signs a meaning, so %d of the variables' were changed. The first is %s, now %s.",
			len(changed), quote(l.columns[changed[0]].name), quote(l.names[changed[0]])))
	}
}

func (l *layout) settings(yield func([]sheet.Cell) bool) {
	// The linear terms of the objective stand in Variables.
	rest := expression{l.objective.constant, slices.DeleteFunc(slices.Clone(l.objective.terms), func(t term) bool { return t.second == noColumn })}
	settings := [][2]string{{"Setting", "Value"}, {"Title", plainName(l.title)}, {"Sense", map[bool]string{true: "max", false: "min"}[l.maximise]}, {"Decimal mark", "point"}}
	if rest.constant != 0 || len(rest.terms) > 0 {
		settings = append(settings, [2]string{"Objective", l.formula(rest)})
	}
	for _, s := range settings {
		if s[1] != "" && !yield(texts(s[0], s[1])) {
			return
		}
	}
}

var totalName = lazyregexp.New(`(?i)^(total|sum|grand total)[s:]*$`)

func (l *layout) variables(yield func([]sheet.Cell) bool) {
	costs := make([]float64, len(l.columns))
	for _, t := range l.objective.terms {
		if t.second == noColumn {
			costs[t.first] += t.coefficient
		}
	}
	more := yield(texts("Name", "Objective", "Lower", "Upper", "Integer"))
	for j := 0; more && j < len(l.columns); j++ {
		c, row := l.columns[j], texts(l.names[j], "", "", "", "")
		if row[1] = number(costs[j]); !math.IsInf(c.lower, -1) {
			row[2] = number(c.lower)
		}
		if !math.IsInf(c.upper, 1) {
			row[3] = number(c.upper)
		}
		if c.integer {
			row[4] = texts("yes")[0]
		}
		// With plain numbers, a row of this name might be taken for the total of those above it.
		for k := 1; len(c.name) <= 2*len("grand total") && k <= 3 && totalName().MatchString(c.name); k++ {
			if row[k].Kind == sheet.Number {
				row[k] = texts(row[k].String() + " + 0")[0]
			}
		}
		more = yield(row)
	}
}

func (l *layout) constraints(yield func([]sheet.Cell) bool) {
	more := yield(texts("Name", "Formula", "Relation", "Limit"))
	for i := 0; more && i < len(l.rows) && l.text <= sheet.MaxText; i++ {
		r := l.rows[i]
		name, text := cmp.Or(plainName(r.name), fmt.Sprint("R", i+1)), l.formula(r.expression)
		state := func(name, relation string, limit float64) bool {
			return yield(append(texts(name, text, relation), number(limit)))
		}
		switch {
		case r.lower == r.upper:
			more = state(name, "=", r.upper)
		case math.IsInf(r.lower, -1):
			more = state(name, "<=", r.upper)
		case math.IsInf(r.upper, 1):
			more = state(name, ">=", r.lower)
		default:
			more = state(name+" lower", ">=", r.lower) && state(name+" upper", "<=", r.upper)
		}
	}
}

// formula always starts with a number, so that it passes for no marker, heading or word.
func (l *layout) formula(e expression) string {
	var text strings.Builder
	add := func(v float64, factors string) {
		size := sheet.FormatNumber(math.Abs(v))
		switch sign := map[bool]string{true: " - ", false: " + "}[v < 0]; {
		case text.Len() == 0:
			text.WriteString(sheet.FormatNumber(v+0) + factors)
		case size == "1" && factors != "":
			text.WriteString(sign + factors[1:])
		default:
			text.WriteString(sign + size + factors)
		}
	}
	for _, t := range e.terms {
		factors := "*" + l.quoted[t.first]
		if t.second == t.first {
			factors += "^2"
		} else if t.second != noColumn {
			factors += "*" + l.quoted[t.second]
		}
		if add(t.coefficient, factors); l.text+text.Len() > sheet.MaxText {
			break
		}
	}
	if e.constant != 0 || len(e.terms) == 0 {
		add(e.constant, "")
	}
	l.text += text.Len()
	return text.String()
}
