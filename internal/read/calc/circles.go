package calc

import (
	"slices"
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/model"
)

// meetCircle answers a cell that turns out to depend on itself. Its saved value
// serves for now, and stands if nothing live reaches the circle.
func (c *Calculator) meetCircle(head *task) outcome {
	const mostNamed = 8
	if head.circle == "" {
		c.openCircles, c.metCircle = c.openCircles+1, true
		var cells []string
		for _, t := range c.path[max(slices.Index(c.path, head), 0):] {
			if cells = slices.Compact(append(cells, c.Place(t.at).Cell())); len(cells) > mostNamed {
				cells[mostNamed] = "…"
				break
			}
		}
		head.circle = strings.Join(append(cells, c.Place(head.at).Cell()), " → ")
	}
	return outcome{value: c.savedValue(head.at, c.Stored(head.at)), influence: provisional}
}

// settleCircles deals with all that leant on t's saved value, if that was no good: it iterates
// if the workbook does, and otherwise fails them.
func (c *Calculator) settleCircles(t *task) {
	if t.influence&provisional != 0 && c.openCircles > 0 {
		c.inCircles = append(c.inCircles, t)
	}
	if t.circle == "" {
		return
	}
	isStale := func(member *task) bool { return member.influence&live != 0 || !c.isSaved(member) }
	switch {
	case c.book.Calculation.Iterations > 0:
		if c.openCircles == 1 && slices.ContainsFunc(c.inCircles, isStale) {
			c.iterate(t)
		}
	case isStale(t):
		problem := model.Problem{Place: c.Place(t.at), Cause: "circular reference: " + t.circle}
		for _, member := range append(c.inCircles, t) {
			member.err, member.influence = problem, member.influence|t.influence
		}
		c.inCircles = nil
	}
	if c.openCircles--; c.openCircles == 0 {
		c.inCircles = nil
	}
}

// iterate computes the cells of a circle in the sheet's order, over and over from their saved
// values. Excel stops once they change by little, and comes nearer each time that it calculates
// again; this goes on for all the passes that the workbook allows, unless nothing changes.
func (c *Calculator) iterate(head *task) {
	c.iterating = true
	defer func() { c.iterating = false }()
	var all influence
	for _, t := range c.inCircles {
		all |= t.influence
	}
	for _, t := range c.inCircles {
		t.outcome = outcome{value: formula.Number(0), influence: all}
		if saved := c.savedValue(t.at, c.Stored(t.at)); saved.Kind() != formula.KindError && saved.Kind() != formula.KindBlank {
			t.value = saved
		}
		if t.influence&live != 0 && !t.whole && !slices.Contains(c.finished, t) {
			c.finished = append(c.finished, t)
		}
	}
	slices.SortStableFunc(c.inCircles, func(a, b *task) int { return byPosition(a.at, b.at) })
	moved := true
	for pass := 0; moved && pass < c.book.Calculation.Iterations; pass++ {
		moved = false
		for _, t := range c.inCircles {
			o := c.measure(func() (formula.Value, error) { return c.computeAside(t) })
			o = c.asCellHolds(t, o)
			moved = moved || o.value != t.value && o.err == nil
			t.value, t.err, t.influence = o.value, o.err, t.influence|o.influence
		}
	}
	c.notice("circle", "%s is part of a circular reference, which is calculated in up to %d passes from the saved values, as the workbook's options ask.",
		c.Place(head.at).Cell(), c.book.Calculation.Iterations)
}

// computeAside computes a finished task again. Any cell that it is the first to read is
// run on a path of its own.
func (c *Calculator) computeAside(t *task) (formula.Value, error) {
	path, depth := c.path, c.depth
	c.path, c.depth = nil, 0
	defer func() { c.path, c.depth = path, depth }()
	return c.compute(t)
}
