package document

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/tables"
	"kaplan/model"
)

// Ranges say where the parts of a linear model stand on any sheet. Each is an address
// such as B2:D2, which may start with another sheet's name.
type Ranges struct {
	Sheet        string
	Objective    string // c
	Matrix       string // A
	Limits       string // b
	Relation     string // a range, or one of <=, >= and = for all rows
	Lower, Upper string // a range, one number for all variables, or empty for no bound
	Names        string // of the variables; may be empty
	RowNames     string // may be empty
	Sense        model.Sense
}

// picked is one of the ranges. With no sheet, it is the same cell for every entry.
type picked struct {
	sheet *sheet.Sheet
	area  sheet.Range
	fixed sheet.Cell
}

func (p picked) size() int { return p.area.Rows() * p.area.Columns() }

// entry gives the ith cell of a row or a column.
func (p picked) entry(i int) sheet.Cell {
	switch {
	case p.sheet == nil:
		return p.fixed
	case p.area.Rows() == 1:
		return p.sheet.Cell(p.area.Top, p.area.Left+i)
	}
	return p.sheet.Cell(p.area.Top+i, p.area.Left)
}

// picker reads Ranges and gathers what is wrong with them.
type picker struct {
	*Document
	home     string
	problems model.Problems
}

const mostPickerProblems = 20

func (p *picker) fault(s *sheet.Sheet, row, column int, format string, args ...any) {
	place := model.Place{Row: row, Column: column}
	if s != nil && s.File == "" {
		place.Sheet = s.Name
	}
	if len(p.problems) < mostPickerProblems {
		p.problems = append(p.problems, model.Problem{Place: place, Cause: fmt.Sprintf(format, args...)})
	}
}

// pick reads an address. It is false, with a fault if one is needed, when there is none.
func (p *picker) pick(what, address string, needed bool) (picked, bool) {
	if address = strings.TrimPrefix(notation.Trim(address), "="); address == "" {
		if needed {
			p.fault(nil, 0, 0, "pick the cells of %s", what)
		}
		return picked{}, false
	}
	s, area, ok := p.Book().Resolve(address, p.home)
	switch {
	case !ok:
		p.fault(nil, 0, 0, "%q, for %s, is not a range of this file, such as B2:D2", address, what)
	case area.Rows()*area.Columns() > sheet.MaxCells:
		p.fault(nil, 0, 0, "the range for %s is past the limit of %d million cells", what, sheet.MaxCells/1_000_000)
	default:
		return picked{sheet: s, area: area}, true
	}
	return picked{}, false
}

// vector picks one row or one column with a cell for each of count things. A count of 0 is any.
func (p *picker) vector(what, address string, needed bool, count int, things string) (picked, bool) {
	v, ok := p.pick(what, address, needed)
	switch {
	case !ok:
	case v.area.Rows() > 1 && v.area.Columns() > 1:
		p.fault(nil, 0, 0, "%s must be one row or one column, but %s has %d rows and %d columns", what, v.area, v.area.Rows(), v.area.Columns())
	case count > 0 && v.size() != count:
		p.fault(nil, 0, 0, "%s (%s) has %d cells, but it needs one for each of the %d %s", what, v.area, v.size(), count, things)
	default:
		return v, true
	}
	return picked{}, false
}

// numbers lists a fault for each filled cell that is not a number.
func (p *picker) numbers(what string, v picked, infinite bool) {
	if v.sheet == nil {
		return
	}
	for c := range v.sheet.Cells(v.area) {
		_, isInfinite := notation.Infinity(c.Text)
		if blank := c.Kind == sheet.Text && notation.Trim(c.Text) == ""; !isNumber(c) && !blank && (!infinite || !isInfinite) {
			p.fault(v.sheet, c.Row, c.Column, "%q, in %s, is not a number", c.String(), what)
		}
	}
}

func isNumber(c sheet.Cell) bool {
	return c.Kind == sheet.Number || c.Kind == sheet.Text && notation.ParseNumber(c.Text).Fits != 0
}

func (p *picker) bound(what, text string, count int) picked {
	if _, infinite := notation.Infinity(text); infinite || notation.ParseNumber(text).Fits != 0 {
		if values, err := parseValues(text); err == nil && len(values) == 1 {
			return picked{fixed: sheet.Cell{Kind: sheet.Number, Number: values[0]}}
		}
		return picked{fixed: sheet.Cell{Kind: sheet.Text, Text: text}}
	}
	v, _ := p.vector(what, text, false, count, variablesOfC)
	p.numbers(what, v, true)
	return v
}

func (p *picker) relations(text string, count int) picked {
	if relation, ok := tables.ParseRelation(text); ok {
		return picked{fixed: sheet.Cell{Kind: sheet.Text, Text: string(relation)}}
	}
	if notation.Trim(text) == "" {
		p.fault(nil, 0, 0, "say whether Ax is <=, >= or = b, or pick the cells that say so")
	}
	v, ok := p.vector("the relations", text, false, count, rowsOfB)
	for i := 0; ok && i < v.size(); i++ {
		if c := v.entry(i); !isRelation(c) {
			p.fault(v.sheet, c.Row, c.Column, "%q is not a relation: <=, >= or =", c.String())
		}
	}
	return v
}

func isRelation(c sheet.Cell) bool {
	const longest = 8
	_, ok := tables.ParseRelation(c.Text[:min(len(c.Text), longest)])
	return ok
}

const (
	variablesOfC = "variables in c"
	rowsOfB      = "limits in b"
)

// FromRanges makes a new table model from the values that the ranges hold now. The
// error is model.Problems.
func (d *Document) FromRanges(r Ranges) (*Document, error) {
	p := &picker{Document: d, home: r.Sheet}
	c, ok := p.vector("the objective c", r.Objective, true, 0, "")
	n := 0
	if ok {
		n = c.size()
	}
	p.numbers("c", c, false)
	names, _ := p.vector("the range of names", r.Names, false, n, variablesOfC)
	lower, upper := p.bound("the lower bounds", r.Lower, n), p.bound("the upper bounds", r.Upper, n)
	variableNames := labels(names, n, "x")
	linear := p.linear(r, variableNames)
	if p.problems != nil {
		return nil, p.problems
	}
	variables := grid{}
	variables.addText(variableHeadings...)
	for i, name := range variableNames {
		variables.add(textCell(name), c.entry(i), lower.entry(i), upper.entry(i))
	}
	sheets := []*sheet.Sheet{settingsSheet(cmp.Or(r.Sense, model.Maximise)), sheet.New(Variables, variables.cells...)}
	if linear.rows > 0 {
		sheets = append(sheets, sheet.New(Linear, linear.cells...))
	}
	for _, s := range sheets {
		s.Dialect = c.sheet.Dialect // its separator is a clue to the decimal mark
	}
	return fromBook(&sheet.Book{File: strings.TrimSuffix(d.Name(), filepath.Ext(d.Name())) + " model", Sheets: sheets}), nil
}

func (p *picker) linear(r Ranges, variables []string) (g grid) {
	if notation.Trim(r.Matrix+r.Limits) == "" {
		return g
	}
	a, hasA := p.pick("the matrix A", r.Matrix, true)
	b, hasB := p.vector("the limits b", r.Limits, true, 0, "")
	if !hasA || !hasB || len(variables) == 0 {
		return g
	}
	m, n := b.size(), len(variables)
	turned := m != n && a.area.Rows() == n && a.area.Columns() == m
	if !turned && (a.area.Rows() != m || a.area.Columns() != n) {
		p.fault(nil, 0, 0, "A (%s) has %d rows and %d columns, but it needs a row for each of the %d %s and a column for each of the %d %s",
			a.area, a.area.Rows(), a.area.Columns(), m, rowsOfB, n, variablesOfC)
	}
	p.numbers("A", a, false)
	p.numbers("b", b, true)
	relations := p.relations(r.Relation, m)
	names, _ := p.vector("the range of row names", r.RowNames, false, m, rowsOfB)
	if p.problems != nil {
		return g
	}
	g.addText(slices.Concat([]string{"Name"}, variables, []string{"Relation", "Limit"})...)
	for i, name := range labels(names, m, "row ") {
		line := picked{sheet: a.sheet, area: sheet.Range{Top: a.area.Top + i, Left: a.area.Left, Bottom: a.area.Top + i, Right: a.area.Right}}
		if turned {
			line.area = sheet.Range{Top: a.area.Top, Left: a.area.Left + i, Bottom: a.area.Bottom, Right: a.area.Left + i}
		}
		row := []sheet.Cell{textCell(name)}
		for j := range n {
			row = append(row, line.entry(j))
		}
		g.add(append(row, relations.entry(i), b.entry(i))...)
	}
	return g
}

var withoutBrackets = strings.NewReplacer("[", "(", "]", ")", "# ", "#")

// labels gives count different names, making up those that the range lacks.
func labels(from picked, count int, stem string) []string {
	names, taken := make([]string, count), map[string]int{}
	for i := range names {
		base := cmp.Or(withoutBrackets.Replace(strings.Join(strings.Fields(from.entry(i).String()), " ")), fmt.Sprint(stem, i+1))
		names[i] = base
		for taken[notation.Fold(names[i])] > 0 {
			taken[notation.Fold(base)]++
			names[i] = fmt.Sprint(base, " ", taken[notation.Fold(base)])
		}
		taken[notation.Fold(names[i])] = 1
	}
	return names
}

// grid gathers the cells of a new sheet, a row at a time.
type grid struct {
	cells []sheet.Cell
	rows  int
}

func textCell(text string) sheet.Cell { return sheet.Cell{Kind: sheet.Text, Text: text} }

func (g *grid) add(row ...sheet.Cell) {
	g.rows++
	for i, c := range row {
		if c.Row, c.Column, c.Formula = g.rows, i+1, nil; c.Kind != sheet.Blank {
			g.cells = append(g.cells, c)
		}
	}
}

func (g *grid) addText(row ...string) {
	cells := make([]sheet.Cell, len(row))
	for i, text := range row {
		cells[i] = textCell(text)
	}
	g.add(cells...)
}
