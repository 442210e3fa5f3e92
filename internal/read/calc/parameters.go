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
		if !c.IsDecision(at) && !c.IsLinked(at.Sheet) && len(cells) < mostParameters {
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
	for place, in := range c.given {
		if in.read && in.influence == changed {
			cells[c.cells[place]] = true
		}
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
