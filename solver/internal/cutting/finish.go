package cutting

import (
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
)

// Finish is Kaplan's loop as auto runs it, on a program whose sums are split (Kronqvist,
// Lundell and Westerlund 2018). It starts with the hyperplanes at the incumbent, and cuts once
// for every violated term. Without an x* its cuts are Kelley's.
func Finish(b *bounds.Bounds, p, split *program.Program) {
	c, own := New(b, p, split), NewSet(p)
	kind := "kelley"
	if c.interior != nil {
		kind = "kaplan"
	}
	if b.Incumbent() != nil {
		for k, cut := range c.set.Tangents(split.Extend(b.Incumbent())) {
			c.polytope.add(c.set.curves[k], cut)
		}
	}
	for {
		vertex := c.Vertex()
		if vertex == nil {
			return
		}
		c.offerVertex(vertex)
		if b.Interior != nil {
			b.Offer(own.BoundaryPoint(b.Interior, vertex.X))
		}
		var cuts []lp.Row
		for k, cut := range c.set.Separate(c.interior, vertex.X) {
			c.polytope.add(c.set.curves[k], cut)
			cuts = append(cuts, cut)
		}
		c.Record(kind, vertex, nil, cuts)
		if !c.Advance(vertex, cuts) {
			return
		}
	}
}
