// Package cutting bounds a convex program by linear ones: a polytope around the feasible
// set, and the supporting hyperplanes that cut it down.
package cutting

import (
	"math"
	"slices"

	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
)

// Cutter is what the cutting-plane methods share.
type Cutter struct {
	bounds   *bounds.Bounds
	base     *program.Program // without added variables
	atBase   *program.Evaluator
	polytope *Polytope
	set      *Set
	interior []float64 // x*, with the added variables; nil if there is none
	previous []float64 // the last vertex
}

// New prepares to cut for p, through a program derived from it whose objective is linear.
func New(b *bounds.Bounds, p, linear *program.Program) *Cutter {
	c := &Cutter{bounds: b, base: p, polytope: NewPolytope(linear), set: NewSet(linear)}
	if b.Interior != nil {
		c.interior = linear.ExtendInside(b.Interior[:p.Variables()])
		c.polytope.enclose(c.interior)
	} else {
		c.polytope.enclose(c.set.deep)
	}
	if !c.set.setDeep(c.set.deep) {
		// Formulas are defined strictly inside the linear constraints, where Newton steps stay.
		if x := newton.InsideRows(b.Context(), linear); x != nil {
			c.set.setDeep(x)
		}
	}
	return c
}

// Vertex solves the linear program over the polytope, which proves a bound. It gives nil
// if there is no vertex.
func (c *Cutter) Vertex() *lp.Solution { return c.polytope.vertex(c.bounds) }

// Boundary is the first point at which the segment from x* to a vertex leaves the set.
type Boundary struct {
	X      []float64
	vertex []float64
	crossing
}

// FirstBoundary follows the segment from x* to the vertex.
func (c *Cutter) FirstBoundary(vertex *lp.Solution) Boundary {
	first := c.set.firstCrossing(c.interior, vertex.X)
	return Boundary{program.Between(c.interior, vertex.X, first.inner), vertex.X, first}
}

// Support cuts the polytope with the hyperplane that supports the set at a boundary point.
// There is none if the vertex itself is feasible, and no need of one if the bounds have met.
func (c *Cutter) Support(at Boundary) []lp.Row {
	if at.function < 0 || c.bounds.Outcome() == bounds.Converged {
		return nil
	}
	return c.cut(at.function, c.interior, at.vertex, at.outer)
}

// cut adds the hyperplane that supports a function on the segment from a to b, if it cuts b off.
func (c *Cutter) cut(function int, a, b []float64, share float64) []lp.Row {
	cut, ok := c.set.support(function, a, b, share)
	if !ok {
		return nil
	}
	c.polytope.add(c.set.curves[function], cut)
	return []lp.Row{cut}
}

// Record ends an iteration. The boundary point may be nil.
func (c *Cutter) Record(kind string, vertex *lp.Solution, boundary []float64, cuts []lp.Row) {
	var geometry *bounds.Geometry
	if c.bounds.Drawn > 0 {
		geometry = &bounds.Geometry{Vertex: vertex.X, Boundary: boundary, Cuts: cuts}
		geometry.Lower, geometry.Upper = c.polytope.box()
	}
	c.bounds.Record(kind, len(cuts), geometry)
}

// Advance says whether another iteration can gain anything. It widens the working box when
// that is what holds the search back.
func (c *Cutter) Advance(vertex *lp.Solution, cuts []lp.Row) bool {
	b := c.bounds
	if !b.IsOpen() {
		return false
	}
	stuck := len(cuts) == 0 || slices.Equal(vertex.X, c.previous)
	c.previous = vertex.X
	if !stuck && !c.isNearlySolved(vertex) || !c.polytope.leansOnBox(vertex) {
		return !stuck
	}
	direction := slices.Clone(b.Incumbent())
	for j := range direction {
		direction[j] -= c.polytope.centre[j]
	}
	if b.ProveUnbounded(direction) != nil {
		return false
	}
	c.previous = nil
	return c.polytope.widen()
}

// isNearlySolved says that the incumbent has come most of the way from the centre to the vertex.
func (c *Cutter) isNearlySolved(vertex *lp.Solution) bool {
	o, b := c.polytope, c.bounds
	start, _ := b.Outer(program.LinearTangents(o.cost, o.offset, nil, o.centre).Objective)
	goal, _ := b.Outer(vertex.Objective + o.offset)
	return b.Upper()-goal <= (start-goal)*nearlySolved
}

// offerVertex offers a vertex that may lie just outside the curves, at the price of their cuts.
func (c *Cutter) offerVertex(vertex *lp.Solution) {
	o, p := c.polytope, c.base
	prices, doubt := o.multipliers(o.prices(vertex))[len(p.Rows):], 0.0
	if c.atBase == nil {
		c.atBase = p.NewEvaluator()
	}
	c.atBase.Evaluate(vertex.X)
	for i := range p.Curves {
		if !p.Space.IsAffine(p.Curves[i].Node) {
			doubt += math.Abs(prices[i]) * c.atBase.Excess(len(p.Rows)+i)
		}
	}
	c.bounds.OfferWithin(vertex.X, c.bounds.Worth(doubt, c.atBase.Objective), 0)
}
