package cutting

import (
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
)

// Kelley cuts at the vertex itself, once for every violated constraint (Kelley 1960). It
// needs no x*, and has a feasible point only once a vertex is one. It gives the last vertex, or nil.
func Kelley(b *bounds.Bounds, p, linear *program.Program) []float64 {
	c := New(b, p, linear)
	for {
		vertex := c.Vertex()
		if vertex == nil {
			return nil
		}
		c.offerVertex(vertex)
		var cuts []lp.Row
		for k := range c.set.curves {
			if b.Outcome() != bounds.Converged && c.set.Value(k, vertex.X) > 0 {
				cuts = append(cuts, c.cut(k, vertex.X, vertex.X, 0)...)
			}
		}
		c.Record("kelley", vertex, nil, cuts)
		if !c.Advance(vertex, cuts) {
			return vertex.X
		}
	}
}
