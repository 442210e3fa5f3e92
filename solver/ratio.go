package solver

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/solver/internal/program"
)

// mostLevels is far more than Dinkelbach's method needs when the optimum is attained.
const mostLevels = 60

// method minimises a convex program.
type method func(s *search, p *program.Program) ending

// levels minimises top/bottom by Dinkelbach's method. The ratio is at least t everywhere
// exactly if top - t·bottom is never negative, and that is a convex problem. Each level
// is set just past the best point, so it either finds a better one or closes the gap.
// It says whether the levels that were needed were all convex.
func (f *formulation) levels(s *search, minimise method) (end ending, convex bool) {
	space, top, bottom := f.program.Space, f.minimand.Top, f.minimand.Bottom
	if end := needInterior(s, f.program.WithObjective(f.objective)); end != stalled {
		return end, true
	}
	least := f.leastOf(s, bottom)
	parts := space.Compile(top, bottom)
	for range mostLevels {
		level := 0.0
		if s.point != nil && parts.Evaluate(s.point) {
			ratio := parts.Value(0) / parts.Value(1)
			_, slope := s.outerOf(ratio)
			level = ratio - s.tolerance(s.upper)/slope/2
		}
		objective := space.AddScaled(top, -level, bottom)
		wrongSign := !expr.IsFinite(level) || !space.IsConvex(objective)
		if wrongSign {
			level, objective = 0, top
		}
		before := s.upper
		inner := f.levelSearch(s, objective, level, least)
		end := minimise(inner, f.program.WithObjective(objective))
		if inner.proof != nil && s.point != nil && parts.Evaluate(s.point) {
			s.proof = inner.proof.Scaled(1 / parts.Value(1))
		}
		switch {
		case end == empty && s.point == nil || end == limitless:
			return end, true
		case s.ending() != stalled:
			return s.ending(), true
		case !(s.upper < before):
			if !wrongSign && least == 0 {
				f.boundOverCone(s)
			}
			return s.ending(), !wrongSign
		}
	}
	return stalled, true
}

// subSearch minimises another objective over the model's feasible set.
func (f *formulation) subSearch(s *search, objective expr.Node, gap float64) *search {
	inner, tape := newSearch(s.ctx), f.program.Space.Compile(objective)
	inner.interior, inner.sought, inner.drawn = s.interior, s.sought, s.drawn
	size := 0.0
	inner.rate = func(x []float64) ([]float64, float64, bool) {
		x = f.clip(x)
		r := read(f.model, x)
		if !r.satisfiesConstraints() || !tape.Evaluate(x) {
			return nil, 0, false
		}
		if tape.Value(0) < inner.upper { // a stray point far out says nothing of the scale
			size = max(size, tape.Size(0))
		}
		return x, tape.Value(0), true
	}
	inner.tolerance = func(upper float64) float64 { return gap*math.Abs(upper) + 1e-12*size }
	return inner
}

// leastOf proves a lower bound on a function that is never negative.
func (f *formulation) leastOf(s *search, bottom expr.Node) float64 {
	least := f.program.Space.Range(bottom).Lo
	if f.program.Space.IsConvex(bottom) {
		inner := f.subSearch(s, bottom, 0.1)
		inner.raise(least)
		p := f.program.WithObjective(bottom)
		newtonOrSimplex(inner, p, p.Smooth())
		least = max(inner.lower, 0)
	}
	return least
}

// levelSearch minimises top - level·bottom, and turns its bounds into bounds on the ratio.
func (f *formulation) levelSearch(s *search, objective expr.Node, level, least float64) *search {
	inner := f.subSearch(s, objective, 1e-3)
	inner.escapes = s.escapes
	parts := f.program.Space.Compile(f.minimand.Top, f.minimand.Bottom)
	inner.record = func(kind string, cuts int, geometry *Geometry) bool {
		if inner.point != nil && isProgress(s, parts, inner.point) {
			s.offer(inner.point)
		}
		ratio := level
		if inner.lower < 0 {
			ratio += inner.lower / least
		}
		if expr.IsFinite(ratio) {
			bound, _ := s.outerOf(ratio)
			s.raise(bound)
		}
		s.next(kind, cuts, geometry)
		return !s.isStopped()
	}
	return inner
}

// isProgress turns down a point that slides towards 0/0 and gains no more than rounding
// could give it. The parts are the ratio's top and bottom.
func isProgress(s *search, parts *expr.Tape, x []float64) bool {
	if s.point == nil || !parts.Evaluate(s.point) {
		return true
	}
	before := parts.Value(1)
	if !parts.Evaluate(x) || parts.Value(1) >= before/2 {
		return true
	}
	value, _ := s.outerOf((parts.Value(0) + feasibility*(parts.Size(0)-2*math.Abs(parts.Value(0)))) / parts.Value(1))
	return value < s.upper-s.tolerance(s.upper)/4
}

// boundOverCone bounds a ratio that is 0/0 at a feasible point, such as all cash, where every
// level is tight. If top and bottom both scale with x, only the signs that the constraints
// impose matter, and the best ratio is -1 over the least bottom for which top is -1.
func (f *formulation) boundOverCone(s *search) {
	if s.point == nil {
		return
	}
	cone, top, bottom, ok := f.program.Cone(f.minimand.Top, f.minimand.Bottom)
	parts := f.program.Space.Compile(f.minimand.Top, f.minimand.Bottom)
	if !ok || !parts.Evaluate(s.point) || parts.Value(0) >= 0 || !cone.Space.IsConvex(bottom) {
		return
	}
	scale := -parts.Value(0)
	cone.Objective, cone.Curves = bottom, []expr.Condition{{Node: cone.Space.Linear(1, top, scale)}}
	inner := newSearch(s.ctx)
	inner.tolerance = func(upper float64) float64 { return 1e-9 * math.Abs(upper) }
	inner.point, inner.upper = s.point, parts.Value(1)
	inner.rate = func([]float64) ([]float64, float64, bool) { return nil, 0, false }
	newtonOrSimplex(inner, cone, cone.Smooth())
	if inner.lower > 0 {
		bound, _ := s.outerOf(-scale / inner.lower)
		s.raise(bound)
		s.next("level", 0, nil)
	}
}
