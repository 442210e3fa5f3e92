package solver

import (
	"slices"

	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// cutter is what the cutting-plane methods share.
type cutter struct {
	search   *search
	polytope *polytope
	set      *convexSet
	interior []float64          // x*, with any variables added to the model's; nil if there is none
	previous []float64          // the last vertex
	base     *program.Evaluator // of the program without added variables, made when needed
}

// newCutter prepares to cut for p, through a program derived from it whose objective is linear.
func newCutter(s *search, p, linear *program.Program) *cutter {
	c := &cutter{search: s, polytope: newPolytope(linear)}
	c.set = newConvexSet(linear)
	if s.interior != nil {
		c.interior = linear.ExtendInside(s.interior[:p.Variables()])
		c.polytope.enclose(c.interior)
	} else {
		c.polytope.enclose(c.set.deep)
	}
	if !c.set.setDeep(c.set.deep) {
		// Formulas are defined strictly inside the linear constraints, where Newton steps stay.
		if x := insideRows(s.ctx, linear); x != nil {
			c.set.setDeep(x)
		}
	}
	return c
}

// cut adds the hyperplane that supports a function on the segment from a to b, if it cuts b off.
func (c *cutter) cut(function int, a, b []float64, share float64) []lp.Row {
	cut, ok := c.set.support(function, a, b, share)
	if !ok {
		return nil
	}
	c.polytope.add(c.set.curves[function], cut)
	return []lp.Row{cut}
}

// endIteration records the bounds, and widens the working box when that is what holds the search back.
func (c *cutter) endIteration(kind string, y *lp.Solution, boundary []float64, cuts []lp.Row) (end ending, over bool) {
	s := c.search
	geometry := s.geometryOf(y.X, boundary, cuts)
	if geometry != nil {
		lower, upper := c.polytope.box()
		geometry.Lower, geometry.Upper = lower[:s.drawn], upper[:s.drawn]
	}
	if !s.next(kind, len(cuts), geometry) {
		return s.ending(), true
	}
	stuck := len(cuts) == 0 || slices.Equal(y.X, c.previous)
	c.previous = y.X
	if !stuck && !c.isNearlySolved(y) || !c.polytope.leansOnBox(y) {
		return stalled, stuck
	}
	if s.escapes != nil && s.point != nil {
		direction := slices.Clone(s.point)
		for j := range direction {
			direction[j] -= c.polytope.centre[j]
		}
		if s.escapes(direction) {
			return limitless, true
		}
	}
	c.previous = nil
	return stalled, !c.polytope.widen()
}

// isNearlySolved says that the best point has come most of the way from the centre to the vertex.
func (c *cutter) isNearlySolved(y *lp.Solution) bool {
	o, s := c.polytope, c.search
	start, _ := s.outerOf(program.LinearTangents(o.cost, o.offset, nil, o.centre).Objective)
	goal, _ := s.outerOf(y.Objective + o.offset)
	return s.upper-goal <= (start-goal)/100
}

// geometryOf keeps an iteration's picture over the model's variables, if that was asked for.
func (s *search) geometryOf(vertex, boundary []float64, cuts []lp.Row) *Geometry {
	n := s.drawn
	if n == 0 {
		return nil
	}
	g := &Geometry{Vertex: slices.Clone(vertex[:n])}
	if boundary != nil {
		g.Boundary = boundary[:n]
	}
	for i := range cuts {
		if cut := &cuts[i]; len(cut.Index) > 0 && slices.Max(cut.Index) < n {
			normal := make([]float64, n)
			program.Normal(cut).AddTo(normal, 1)
			g.Cuts = append(g.Cuts, Cut{Normal: normal, Limit: cut.Upper})
		}
	}
	return g
}
