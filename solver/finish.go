package solver

import (
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// finishWithCuts is Kaplan's loop as auto runs it, on a program whose sums are split.
// It starts with the hyperplanes at the best point, cuts once for every violated term,
// and drops cuts that stay slack. Without an x* its cuts are Kelley's.
func finishWithCuts(s *search, p, split *program.Program) ending {
	c := newCutter(s, p, split)
	own := newConvexSet(p)
	kind := "kelley"
	if c.interior != nil {
		kind = "kaplan"
	}
	if s.point != nil {
		for k, cut := range c.set.tangents(split.Extend(s.point)) {
			c.polytope.add(c.set.curves[k], cut)
		}
	}
	for {
		y, end := c.polytope.vertex(s)
		if y == nil {
			return end
		}
		c.offerVertex(p, y)
		c.polytope.dropIdle(y)
		if s.interior != nil {
			s.offer(own.boundaryPoint(s.interior, y.X))
		}
		var cuts []lp.Row
		for k, cut := range c.set.separate(c.interior, y.X) {
			c.polytope.add(c.set.curves[k], cut)
			cuts = append(cuts, cut)
		}
		if end, over := c.endIteration(kind, y, nil, cuts); over {
			return end
		}
	}
}
