package cutting

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/verify"
)

// Polytope is the paper's Ω: the linear constraints, the cuts so far, and a box. The
// program's objective is linear.
type Polytope struct {
	program *program.Program
	cost    []float64
	offset  float64
	rows    []lp.Row
	origins []int // the row or curve of the program that each comes from

	solver *lp.Solver
	// Where a variable has no bound, a working box stands in: this many sizes around centre.
	// It never decides the answer, because bounds are proved without it.
	centre []float64
	radius float64
}

// NewPolytope starts from the linear constraints of p.
func NewPolytope(p *program.Program) *Polytope {
	o := &Polytope{program: p, cost: make([]float64, p.Variables()), rows: slices.Clone(p.Rows)}
	objective := p.Space.Affine(p.Objective)
	objective.AddTo(o.cost, 1)
	o.offset = objective.Offset
	for i := range p.Rows {
		o.origins = append(o.origins, i)
	}
	for i, c := range p.Curves {
		if a := p.Space.Affine(c.Node); a != nil {
			o.rows, o.origins = append(o.rows, program.AsRow(a, c.Equal)), append(o.origins, len(p.Rows)+i)
		}
	}
	return o
}

// enclose makes the polytope bounded, ready for a sequence of solves.
func (o *Polytope) enclose(centre []float64) {
	o.centre, o.radius = centre, firstBox
	lower, upper := o.box()
	o.solver = lp.New(lp.Problem{Cost: o.cost, Lower: lower, Upper: upper, Rows: slices.Clone(o.rows)})
}

func (o *Polytope) box() (lower, upper []float64) {
	lower, upper = slices.Clone(o.program.Space.Lower), slices.Clone(o.program.Space.Upper)
	derivedLower, derivedUpper := o.program.DerivedBox()
	for j, size := range o.program.Sizes() {
		// A derived bound is loosened, or it would take over a constraint's shadow price.
		reach := o.radius * max(size, math.Abs(o.centre[j]))
		if lower[j] < o.centre[j]-firstBox*reach {
			lower[j] = max(lower[j], o.centre[j]-reach, derivedLower[j]-(size+math.Abs(o.centre[j]-derivedLower[j]))/10)
		}
		if upper[j] > o.centre[j]+firstBox*reach {
			upper[j] = min(upper[j], o.centre[j]+reach, derivedUpper[j]+(size+math.Abs(o.centre[j]-derivedUpper[j]))/10)
		}
	}
	return lower, upper
}

// widen grows the working box, and says whether it still could.
func (o *Polytope) widen() bool {
	o.radius *= boxGrowth
	lower, upper := o.box()
	for j := range lower {
		o.solver.SetBounds(j, lower[j], upper[j])
	}
	return o.radius <= widestBox
}

// vertex solves the linear program, and raises the dual bound by its multipliers. It gives
// nil if there is no vertex.
func (o *Polytope) vertex(b *bounds.Bounds) *lp.Solution {
	for {
		solution := o.solver.Solve(b.Context())
		switch {
		case solution.Status == lp.Optimal:
			o.prove(b, &solution)
			return &solution
		case solution.Status == lp.Infeasible && b.Incumbent() == nil && o.isInfeasible(&solution):
			b.ProveInfeasible(bounds.ByConvexity, nil)
			return nil
		case solution.Status != lp.Infeasible || !o.widen():
			return nil
		}
	}
}

// leansOnBox says that the working box is all that keeps the vertex from being better.
func (o *Polytope) leansOnBox(vertex *lp.Solution) bool {
	lower, upper := o.box()
	own := o.program.Space
	for j, x := range vertex.X {
		if x <= lower[j] && lower[j] > own.Lower[j] && vertex.Reduced[j] > 0 ||
			x >= upper[j] && upper[j] < own.Upper[j] && vertex.Reduced[j] < 0 {
			return true
		}
	}
	return false
}

// prices gives a solution's multipliers with the signs of a Dual.
func (o *Polytope) prices(solution *lp.Solution) []float64 {
	y := make([]float64, len(o.rows))
	for i, d := range solution.Duals {
		y[i] = -d
	}
	return y
}

// multipliers adds up the prices of the rows that come from one constraint.
func (o *Polytope) multipliers(prices []float64) []float64 {
	y := make([]float64, len(o.program.Rows)+len(o.program.Curves))
	for i, from := range o.origins {
		y[from] += prices[i]
	}
	return y
}

func (o *Polytope) prove(b *bounds.Bounds, solution *lp.Solution) {
	t := program.LinearTangents(o.cost, o.offset, o.rows, solution.X)
	dual := o.program.Prove(t, o.prices(solution), b.Floor(t.Objective))
	dual.Y = o.multipliers(dual.Y)
	b.ProveDual(dual, bounds.DoubtShare)
}

// LP gives the polytope without its working box, and the constant of its objective.
func (o *Polytope) LP() (problem lp.Problem, offset float64) {
	return lp.Problem{Cost: o.cost, Lower: o.program.Space.Lower, Upper: o.program.Space.Upper, Rows: o.rows}, o.offset
}

func (o *Polytope) isInfeasible(solution *lp.Solution) bool {
	t := program.LinearTangents(o.cost, 0, o.rows, o.program.Inside(nil, 0))
	return o.program.ProvesInfeasible(t, o.prices(solution))
}

// add cuts the polytope with a supporting hyperplane of a curve.
func (o *Polytope) add(curve int, cut lp.Row) {
	o.rows, o.origins = append(o.rows, cut), append(o.origins, len(o.program.Rows)+curve)
	o.solver.AddRows(cut)
}

// CutsOff says that x fails the cut by more than rounding.
func CutsOff(cut *lp.Row, x []float64) bool {
	excess := program.Normal(cut).Dot(x) - cut.Upper
	return expr.IsFinite(excess) && excess > verify.PointNoise*cut.Magnitude(x)
}
