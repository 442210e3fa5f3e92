package calc

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// mostParameters bounds the inputs that are listed. Any other can still be set.
const mostParameters = 2000

// SetDecisions makes each cell the variable of its index, and forgets what was computed.
func (c *Calculator) SetDecisions(cells []formula.Cell) {
	for i, at := range cells {
		c.inputs[at] = outcome{value: c.asDisplayed(at, formula.Variable(c.graph.Var(i))), influence: decided}
	}
	c.binary = make([]bool, len(cells))
	c.forget()
}

// SetValues gives cells new numbers, and forgets what was computed.
func (c *Calculator) SetValues(cells []formula.Cell, values []float64) {
	for i, at := range cells {
		c.inputs[at] = outcome{value: c.asDisplayed(at, formula.Number(values[i])), influence: changed}
	}
	c.forget()
}

// SetBinary says that a decision can only be 0 or 1, before any formula is compiled.
func (c *Calculator) SetBinary(variable int) { c.binary[variable] = true }

// IsInput says whether a cell is a decision, or was given a new value.
func (c *Calculator) IsInput(at formula.Cell) bool {
	_, found := c.inputs[at]
	return found
}

func (c *Calculator) noteDirect(at formula.Cell, cell sheet.Cell) {
	if cell.Formula == nil && cell.Kind == sheet.Number && len(c.direct) < mostParameters {
		c.direct[at] = true
	}
}

// Inputs lists the numbers that the formulas computed so far have read, decisions aside: those
// with a wanted name as seen from the sheet home, and then the other cells in the workbook's order.
func (c *Calculator) Inputs(home int, wanted func(name string) bool) (named []model.Parameter, others []formula.Cell) {
	cells := map[formula.Cell]bool{}
	note := func(at formula.Cell) {
		if c.inputs[at].influence != decided && !c.IsLinked(at.Sheet) && len(cells) < mostParameters {
			cells[at] = true
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(c.direct), byPosition) {
		note(at)
	}
	for _, a := range c.ranges.read {
		for cell := range c.book.Sheets[a.Sheet].Cells(RangeOf(a)) {
			if len(cells) == mostParameters {
				break
			}
			if cell.Kind == sheet.Number && cell.Formula == nil {
				note(formula.Cell{Sheet: a.Sheet, Row: cell.Row, Column: cell.Column})
			}
		}
	}
	for at := range c.inputsRead {
		cells[at] = true
	}
	named = c.namedInputs(home, wanted, cells)
	return named, slices.SortedFunc(maps.Keys(cells), byPosition)
}

func byPosition(a, b formula.Cell) int {
	return cmp.Or(a.Sheet-b.Sheet, a.Row-b.Row, a.Column-b.Column)
}

// namedInputs lists the names that hold numbers or stand for one input cell,
// and takes those cells out of the set.
func (c *Calculator) namedInputs(home int, wanted func(name string) bool, cells map[formula.Cell]bool) []model.Parameter {
	var parameters []model.Parameter
	for _, stored := range c.book.Names {
		n := c.findName(home, stored.Name)
		if n == nil || n.Name != stored || n.Hidden || strings.HasPrefix(n.Name.Name, "_xl") || !wanted(n.Name.Name) {
			continue
		}
		if strings.Contains(n.RefersTo, "(") && n.replacement == nil {
			continue
		}
		used := n.used
		v, _, err := c.findInput(home, n.Name.Name)
		p := model.Parameter{Name: n.Name.Name, Place: model.Place{File: c.book.File}}
		if areas := v.Areas(); len(areas) == 1 && areas[0] == areas[0].At(0, 0).Area() && cells[areas[0].At(0, 0)] {
			at := areas[0].At(0, 0)
			v, err = c.Cell(at)
			p.Place, used = c.Place(at), true
			delete(cells, at)
		}
		if numbers, constant := v.Numbers(); err == nil && constant && used {
			p.Values = slices.Clone(numbers)
			parameters = append(parameters, p)
		}
	}
	return parameters
}
