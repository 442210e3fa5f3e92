package solver

import (
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// simplex solves a linear program in one iteration. Its answer is checked like any other.
func simplex(s *search, p *program.Program) ending {
	o := newPolytope(p)
	problem := lp.Problem{Cost: o.cost, Lower: p.Space.Lower, Upper: p.Space.Upper, Rows: o.rows}
	solution := lp.Solve(s.ctx, problem)
	if solution.X == nil {
		solution.X = p.Inside(nil, 0)
	}
	switch solution.Status {
	case lp.Infeasible:
		if o.isEmpty(&solution) {
			s.certificate = o.multipliers(o.prices(&solution))
			return empty
		}
	case lp.Unbounded:
		if s.offer(solution.X); s.escapes != nil && s.escapes(solution.Ray) {
			return limitless
		}
	default:
		if solution.Duals != nil {
			o.prove(s, &solution)
		}
		s.offer(solution.X)
		s.next("simplex", 0, s.geometryOf(solution.X, nil, nil))
	}
	return s.ending()
}
