package solver

import (
	"math"

	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// kelley cuts at the vertex itself, once for every violated constraint. It needs no x*,
// and has a feasible point only once a vertex is one.
func kelley(s *search, p *program.Program) ending {
	c := newCutter(s, p, p.Epigraph())
	for {
		y, end := c.polytope.vertex(s)
		if y == nil {
			return end
		}
		c.offerVertex(p, y)
		var cuts []lp.Row
		for k := range c.set.curves {
			if !s.isDone() && c.set.value(k, y.X) > 0 {
				cuts = append(cuts, c.cut(k, y.X, y.X, 0)...)
			}
		}
		if end, over := c.endIteration("kelley", y, nil, cuts); over {
			if end == stalled {
				return c.stepInside(p, y.X)
			}
			return end
		}
	}
}

// stepInside is for vertices that rounding keeps just outside the set. It finds an x* after all,
// and takes the boundary point on the way to the last of them.
func (c *cutter) stepInside(p *program.Program, vertex []float64) ending {
	s := c.search
	if end := needInterior(s, p); end != stalled || s.interior == nil {
		return end
	}
	s.offer(newConvexSet(p).boundaryPoint(s.interior, vertex))
	s.next("kaplan", 0, nil)
	return s.ending()
}

// offerVertex offers a vertex that may lie just outside p's curves, at the price of their cuts.
func (c *cutter) offerVertex(p *program.Program, y *lp.Solution) {
	o := c.polytope
	prices, doubt := o.multipliers(o.prices(y))[len(p.Rows):], 0.0
	if c.base == nil {
		c.base = p.NewEvaluator()
	}
	c.base.Evaluate(y.X)
	for i := range p.Curves {
		if !p.Space.IsAffine(p.Curves[i].Node) {
			doubt += math.Abs(prices[i]) * c.base.Excess(len(p.Rows)+i)
		}
	}
	c.search.offerWithin(y.X, c.base.Objective, doubt, 0)
}
