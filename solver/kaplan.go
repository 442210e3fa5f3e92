package solver

import (
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// kaplan is the method of the paper. The program minimises, so the paper's upper
// bound is the lower one here.
func kaplan(s *search, p *program.Program) ending {
	c := newCutter(s, p, p.Epigraph())
	for {
		// 1. The vertex y of the polytope gives one bound.
		y, end := c.polytope.vertex(s)
		if y == nil {
			return end
		}

		// 2. The first boundary point on the segment from x* to y is feasible, and gives the other.
		first := c.set.firstCrossing(c.interior, y.X)
		boundary := between(c.interior, y.X, first.inner)
		s.offer(boundary)

		// 3. One cut: the supporting hyperplane there.
		var cuts []lp.Row
		if first.function >= 0 && !s.isDone() {
			cuts = c.cut(first.function, c.interior, y.X, first.outer)
		}
		if end, over := c.endIteration("kaplan", y, boundary, cuts); over {
			return end
		}
	}
}
