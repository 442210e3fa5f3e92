package importer

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Definition is a model that a program states, with no file. Its formulas are typed as in
// a table model, over the names of its variables, parameters and matrices.
type Definition struct {
	Title string
	Sense model.Sense
	// Objective is a formula, added to the sum of each variable times its Cost. It may be empty.
	Objective   string
	Variables   []Variable
	Rows        []Row
	Constraints []Constraint
	Parameters  map[string][]float64   // one value for a number, more for a vector
	Matrices    map[string][][]float64 // by rows
}

// Variable is one decision. Both bounds count: use math.Inf for none.
type Variable struct {
	Name         string
	Cost         float64
	Lower, Upper float64
	Integer      bool
}

// Row is a linear constraint, with a coefficient for some variables by name.
type Row struct {
	Name         string
	Coefficients map[string]float64
	Relation     model.Relation
	Limit        float64
}

// Constraint compares a formula with a limit.
type Constraint struct {
	Name, Formula string
	Relation      model.Relation
	Limit         float64
}

// Define builds a model from its definition. A report of it holds its tables, and so opens
// as the same model. The error is as for Open, with places in those tables.
func Define(d Definition) (*model.Model, error) {
	t := &tabulator{}
	t.table(document.Settings, "Setting", "Value")
	for _, setting := range [][2]string{{"Title", d.Title}, {"Sense", string(d.Sense)}, {"Objective", d.Objective}} {
		if setting[1] != "" {
			t.row(text(setting[0]), text(setting[1]))
		}
	}
	t.table(document.Variables, "Name", "Objective", "Lower", "Upper", "Integer")
	for _, v := range d.Variables {
		integer := map[bool]string{true: "yes", false: "no"}[v.Integer]
		t.row(text(v.Name), t.number(v.Name, v.Cost), t.bound(v.Name, v.Lower, -1), t.bound(v.Name, v.Upper, 1), text(integer))
	}
	t.linear(d.Rows)
	if len(d.Constraints) > 0 {
		t.table(document.Constraints, "Name", "Formula", "Relation", "Limit")
	}
	for i, c := range d.Constraints {
		name := cmp.Or(c.Name, fmt.Sprint("constraint ", i+1))
		t.row(text(name), text(c.Formula), text(string(c.Relation)), t.number(name, c.Limit))
	}
	t.parameters(d)
	if t.problems != nil {
		return nil, t.problems
	}
	return document.FromBlocks(cmp.Or(d.Title, "Model"), t.blocks).Build(document.Options{})
}

// tabulator lays a definition out as the tables of a model.
type tabulator struct {
	blocks   []document.Block
	problems model.Problems
}

func (t *tabulator) table(name string, headings ...string) {
	t.blocks = append(t.blocks, document.Block{Name: name})
	var row []sheet.Cell
	for _, heading := range headings {
		row = append(row, text(heading))
	}
	if row != nil {
		t.row(row...)
	}
}

func (t *tabulator) row(cells ...sheet.Cell) {
	last := &t.blocks[len(t.blocks)-1]
	last.Rows = append(last.Rows, cells)
}

// linear gives each variable that the rows name a column.
func (t *tabulator) linear(rows []Row) {
	if len(rows) == 0 {
		return
	}
	columns := map[string]int{}
	for _, r := range rows {
		for name := range r.Coefficients {
			columns[name] = 0
		}
	}
	headings := append([]string{"Name"}, slices.Sorted(maps.Keys(columns))...)
	for k, name := range headings[1:] {
		columns[name] = k + 2
	}
	t.table(document.Linear, append(headings, "Relation", "Limit")...)
	for i, r := range rows {
		name := cmp.Or(r.Name, fmt.Sprint("row ", i+1))
		cells := []sheet.Cell{text(name)}
		for _, variable := range slices.Sorted(maps.Keys(r.Coefficients)) {
			cells = append(cells, inColumn(columns[variable], t.number(name, r.Coefficients[variable])))
		}
		t.row(append(cells, inColumn(len(headings)+1, text(string(r.Relation))), t.number(name, r.Limit))...)
	}
}

func (t *tabulator) parameters(d Definition) {
	if len(d.Parameters) > 0 {
		t.table(document.Parameters, "Name", "Value")
	}
	for _, name := range slices.Sorted(maps.Keys(d.Parameters)) {
		t.row(append([]sheet.Cell{text(name)}, t.numbers(name, d.Parameters[name])...)...)
	}
	for _, name := range slices.Sorted(maps.Keys(d.Matrices)) {
		t.table("Matrix " + name)
		for _, row := range d.Matrices[name] {
			t.row(t.numbers(name, row)...)
		}
	}
}

func text(s string) sheet.Cell {
	if s == "" {
		return sheet.Cell{}
	}
	return sheet.Cell{Kind: sheet.Text, Text: s}
}

func inColumn(column int, c sheet.Cell) sheet.Cell {
	c.Column = column
	return c
}

func (t *tabulator) number(owner string, v float64) sheet.Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		t.problems = append(t.problems, model.Problem{Cause: fmt.Sprintf("%s has %v where it needs a number", owner, v)})
	}
	return sheet.Cell{Kind: sheet.Number, Number: v}
}

func (t *tabulator) bound(owner string, v float64, side int) sheet.Cell {
	if math.IsInf(v, side) {
		return sheet.Cell{}
	}
	return t.number(owner, v)
}

func (t *tabulator) numbers(owner string, values []float64) []sheet.Cell {
	cells := make([]sheet.Cell, len(values))
	for k, v := range values {
		cells[k] = t.number(owner, v)
	}
	return cells
}
