package branch

import (
	"math"

	"kaplan/lp"
)

// settleUnbounded decides a linear problem whose relaxation is unbounded. With
// rational data it is unbounded too, unless it has no point at all.
func (s *search) settleUnbounded() Result {
	r := Result{Status: lp.Failed, X: s.best, Lower: math.Inf(-1), Upper: s.upper}
	relaxed := lp.New(s.given.LP).Solve(s.ctx)
	if relaxed.Status == lp.Unbounded && r.X == nil {
		r = s.findAnyPoint()
	}
	switch {
	case relaxed.Status == lp.Unbounded && r.X != nil:
		r.Status, r.Ray = lp.Unbounded, relaxed.Ray
	case s.halted():
		r.Status = lp.Stopped
	}
	return r
}

func (s *search) findAnyPoint() Result {
	p, upper := s.given, math.Inf(1)
	p.LP.Cost, p.Start = make([]float64, len(p.Integer)), nil
	p.Accept = func(x []float64) (float64, bool) {
		_, ok := s.check(x)
		return 0, ok
	}
	p.Keep = func(x []float64) {
		if upper, _ = s.check(x); s.given.Keep != nil {
			s.given.Keep(x)
		}
	}
	r := Solve(s.ctx, p, Options{Progress: func(_, _ float64, nodes, cuts int) bool {
		return s.Progress == nil || s.Progress(math.Inf(-1), upper, nodes, cuts)
	}})
	if r.Upper = upper; r.Status != lp.Infeasible {
		r.Lower = math.Inf(-1)
	}
	return r
}
