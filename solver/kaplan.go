package solver

import (
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/cutting"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
)

// kaplan is the method of A. A. Kaplan 1967. The program minimises, so the paper's upper
// bound is the lower one here.
func kaplan(b *bounds.Bounds, p *program.Program) {
	c := cutting.New(b, p, reformulate.Epigraph(p))
	for {
		// 1. The vertex y of the polytope gives one bound.
		y := c.Vertex()
		if y == nil {
			return
		}

		// 2. The first boundary point on the segment from x* to y is feasible, and gives the other.
		boundary := c.FirstBoundary(y)
		b.Offer(boundary.X)

		// 3. One cut: the supporting hyperplane there.
		cuts := c.Support(boundary)

		c.Record("kaplan", y, boundary.X, cuts)
		if !c.Advance(y, cuts) {
			return
		}
	}
}
