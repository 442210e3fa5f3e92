package calc

import (
	"maps"
	"slices"

	"kaplan/internal/expr"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

// inputCells are the cells that are given their values: the decisions, and those that were changed.
// Forks share them.
type inputCells struct {
	cells     []formula.Cell
	places    map[formula.Cell]int32 // in cells
	decisions []int32                // the place of each variable
	filled    map[int]*sheet.Sheet   // see filledSheet
}

type input struct {
	value formula.Value
	influence
	read bool
}

func (c *Calculator) give(at formula.Cell, v formula.Value, from influence) int32 {
	place, found := c.places[at]
	if !found {
		place = int32(len(c.cells))
		c.places[at], c.cells, c.given, c.filled = place, append(c.cells, at), append(c.given, input{}), nil
	}
	c.given[place] = input{value: v, influence: from}
	return place
}

// SetDecisions makes each cell the variable of its index, and forgets what was computed.
func (c *Calculator) SetDecisions(cells []formula.Cell) {
	places := make(map[formula.Cell]int32, len(c.places)+len(cells))
	maps.Copy(places, c.places)
	c.places, c.cells, c.given = places, slices.Grow(c.cells, len(cells)), slices.Grow(c.given, len(cells))
	c.decisions = make([]int32, len(cells))
	for j, at := range cells {
		c.decisions[j] = c.give(at, c.asDisplayed(at, formula.Variable(c.graph.Var(j))), decided)
	}
	c.forget()
}

// SetWhole gives the bounds of each variable that is a whole number, and an empty range for
// any other. It forgets what was computed.
func (c *Calculator) SetWhole(ranges []expr.Interval) {
	c.whole = ranges
	c.forget()
}

// IsInput says whether a cell is a decision, or was given a new value.
func (c *Calculator) IsInput(at formula.Cell) bool {
	_, found := c.places[at]
	return found
}

// IsDecision says whether a cell is one that has no number yet.
func (c *Calculator) IsDecision(at formula.Cell) bool {
	place, found := c.places[at]
	return found && c.given[place].influence == decided
}

// Fork gives a Calculator with the same inputs that has computed nothing, for another goroutine
// to Move. Neither may gain inputs afterwards.
func (c *Calculator) Fork() *Calculator {
	c.filledSheet(0)
	index := c.workbookIndex
	index.names = make(map[nameKey]*definedName, len(c.names))
	for key, n := range c.names {
		index.names[key] = &definedName{Name: n.Name, replacement: n.replacement}
	}
	fork := newCalculator(index, c.inputCells)
	fork.given = slices.Clone(c.given)
	return fork
}

// Move gives the decisions numbers, and forgets the cells that were computed from those that differ.
func (c *Calculator) Move(x []float64) {
	const bits = 61 // from firstDecision up
	var moved influence
	for j, place := range c.decisions {
		if in, v := &c.given[place], c.asDisplayed(c.cells[place], formula.Number(x[j])); in.value != v {
			own := firstDecision << (j % bits)
			moved |= own | in.influence&decided
			in.value, in.influence = v, changed|own
		}
	}
	if moved&decided != 0 || c.metCircle {
		c.forget()
		return
	}
	c.moving = true
	c.finished = slices.DeleteFunc(c.finished, func(t *task) bool {
		if t.influence&moved != 0 {
			delete(c.tasks, t.at)
		}
		return t.influence&moved != 0
	})
	maps.DeleteFunc(c.arrays, func(_ *sheet.Formula, t *task) bool { return t.influence&moved != 0 })
	maps.DeleteFunc(c.ranges.outcomes, func(_ formula.Area, o outcome) bool { return o.influence&moved != 0 })
	maps.DeleteFunc(c.influences, func(_ formula.Area, from influence) bool { return from&moved != 0 })
	for _, n := range c.names {
		n.last = nil
	}
}

// forget drops all that was computed, for the inputs have changed.
func (c *Calculator) forget() {
	c.ranges, c.finished, c.notices, c.metCircle = rangeCache{}, nil, nil, false
	clear(c.noticed)
	clear(c.tasks)
	clear(c.arrays)
	clear(c.direct)
	clear(c.influences)
	for i := range c.given {
		c.given[i].read = false
	}
	for _, n := range c.names {
		n.last, n.used = nil, false
	}
}

// filledSheet gives a sheet in which every input cell holds a text, so that reading
// a range meets the blank ones too and passes plain numbers quickly.
func (c *Calculator) filledSheet(index int) *sheet.Sheet {
	if c.filled == nil {
		c.filled = map[int]*sheet.Sheet{}
		for rest := slices.SortedFunc(slices.Values(c.cells), byPosition); len(rest) > 0; {
			own, cells := rest[0].Sheet, make([]sheet.Cell, 0, len(rest))
			for ; len(rest) > 0 && rest[0].Sheet == own; rest = rest[1:] {
				cells = append(cells, sheet.Cell{Row: rest[0].Row, Column: rest[0].Column, Kind: sheet.Text})
			}
			c.filled[own] = c.book.Sheets[own].With(cells...)
		}
	}
	if s := c.filled[index]; s != nil {
		return s
	}
	return c.book.Sheets[index]
}
