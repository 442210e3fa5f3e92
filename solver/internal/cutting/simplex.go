package cutting

import (
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
)

// Simplex solves a linear program in one iteration. Its answer is checked like any other.
func Simplex(b *bounds.Bounds, p *program.Program) {
	o := NewPolytope(p)
	problem, _ := o.LP()
	solution := lp.Solve(b.Context(), problem)
	if solution.X == nil {
		solution.X = p.Inside(nil, 0)
	}
	switch solution.Status {
	case lp.Infeasible:
		if o.isInfeasible(&solution) {
			b.ProveInfeasible(bounds.ByConvexity, o.multipliers(o.prices(&solution)))
		}
	case lp.Unbounded:
		b.Offer(solution.X)
		b.ProveUnbounded(solution.Ray)
	default:
		if solution.Duals != nil {
			o.prove(b, &solution)
		}
		b.Offer(solution.X)
		var geometry *bounds.Geometry
		if b.Drawn > 0 {
			geometry = &bounds.Geometry{Vertex: solution.X}
		}
		b.Record("simplex", 0, geometry)
	}
}
