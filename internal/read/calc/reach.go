package calc

import (
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

// isOutOfReach tells, without evaluating a formula, that nothing live reaches it.
// False means only that this could not be shown.
func (c *Calculator) isOutOfReach(f *formula.Formula, site formula.Site) bool {
	switch f.Reach() {
	case formula.ReadsAll:
		c.survey(f, site)
		return c.seen&live == 0
	case formula.ReadsSome:
		// Starting on cells that the formula will not read could close a false circle.
		quiet := true
		o := c.measure(func() (formula.Value, error) {
			c.evaluator.Survey(f, site, func(a formula.Area) { quiet = quiet && c.follow(a, false) })
			return formula.Value{}, nil
		})
		if quiet = quiet && o.influence&live == 0; quiet {
			c.seen |= o.influence
		}
		return quiet
	}
	return false
}

// survey notes the influences on everything that a formula could read.
func (c *Calculator) survey(f *formula.Formula, site formula.Site) {
	if !c.deferred && !c.evaluator.Survey(f, site, c.touch) {
		c.seen |= live
	}
}

func (c *Calculator) touch(a formula.Area) { c.follow(a, true) }

// follow notes the influences on an area's cells, and tells whether it learnt them
// all. Unless it may start tasks, it gives up at an unfinished cell.
func (c *Calculator) follow(a formula.Area, start bool) bool {
	if a == a.At(0, 0).Area() {
		cell := c.Stored(a.At(0, 0))
		c.noteDirect(a.At(0, 0), cell)
		found, known := c.influenceOn(a.At(0, 0), cell, start)
		c.seen |= found
		return known
	}
	all, known := c.influences[a]
	if !known {
		// A running total covers one row more than the one above it.
		above, rest := a, a
		above.Bottom--
		if all, known = c.influences[above]; known {
			rest.Top = a.Bottom
		}
		for cell := range c.filledSheet(a.Sheet).Cells(RangeOf(rest)) {
			if cell.Kind == sheet.Number && cell.Formula == nil {
				continue
			}
			found, known := c.influenceOn(formula.Cell{Sheet: a.Sheet, Row: cell.Row, Column: cell.Column}, cell, start)
			if all |= found; !known {
				return false
			}
		}
		if c.ranges.note(rest); all&provisional == 0 || c.openCircles == 0 {
			c.influences[a] = all
		}
	}
	c.seen |= all
	return true
}

func (c *Calculator) influenceOn(at formula.Cell, cell sheet.Cell, start bool) (found influence, known bool) {
	switch {
	case c.IsInput(at):
	case cell.Formula == nil:
		return 0, true
	case !start && (c.tasks[at] == nil || !c.tasks[at].done):
		return 0, false
	}
	return c.outcomeOf(at, cell).influence, !c.deferred
}
