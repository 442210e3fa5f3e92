package solver

import (
	"math"
	"slices"

	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
)

const (
	mostNewtonSteps = 400
	// newtonPatience is how many steps may pass without halving a measure of the distance left.
	newtonPatience = 30
	// runaway, in sizes of a variable, is far enough out to look for a ray.
	runaway = 1e7
)

// newtonRun lets Newton steps choose where to cut. Each step's point, pulled back
// towards x*, gives one bound, and its multipliers give the other by weak duality on
// the tangents there. Neither rests on the steps' having converged.
type newtonRun struct {
	search *search
	base   *program.Program
	smooth *program.Program // base without its kinks
	steps  *newton.Solver

	atPoint    *program.Evaluator // of base
	atInterior []float64          // its rows' activity at x*
	curved     []bool
}

func newtonSteps(s *search, p, smooth *program.Program, style newton.Strategy, start []float64) ending {
	if s.watched && style == newton.PredictorCorrector {
		if end := earlyInterior(s, p); end != stalled {
			return end
		}
	}
	steps, err := newton.New(s.ctx, smooth, start, style)
	if err != nil {
		return s.ending()
	}
	r := newNewtonRun(s, p, smooth, steps)
	cuts, nextRay := smooth.CurvedFunctions(), runaway
	var best [3]float64
	for step, idle := 0, 0; step < mostNewtonSteps && idle < newtonPatience; step++ {
		if _, slope := s.outerOf(steps.Objective); s.point != nil && slope > 0 {
			steps.Gap = s.tolerance(s.upper) / slope
		}
		more := steps.Step(s.ctx)
		if s.ctx.Err() != nil {
			break
		}
		if r.harvest(0); r.provesEmpty() {
			return empty
		}
		if s.isClosed() || !more || idle == newtonPatience/3 {
			r.sharpen()
		}
		if !s.next("newton", cuts, nil) || !more {
			break
		}
		if far := r.distance(); far > nextRay && s.escapes != nil && s.point != nil {
			if nextRay = 1e3 * far; s.escapes(steps.X) {
				return limitless
			}
		}
		idle++
		for k, left := range [3]float64{s.upper - s.lower, steps.Complementarity(), steps.Residual()} {
			if step == 0 || left < best[k]/2 && (k == 0 || left > 1e-6*s.tolerance(steps.Objective)) {
				best[k], idle = left, 0
			}
		}
	}
	return s.ending()
}

func newNewtonRun(s *search, p, smooth *program.Program, steps *newton.Solver) *newtonRun {
	r := &newtonRun{search: s, base: p, smooth: smooth, steps: steps, atPoint: steps.Evaluator}
	if smooth != p {
		r.atPoint = p.NewEvaluator()
	}
	r.measureInterior()
	r.curved = make([]bool, len(r.atPoint.Rows))
	for i, c := range p.Curves {
		r.curved[len(p.Rows)+i] = !p.Space.IsAffine(c.Node)
	}
	return r
}

func (r *newtonRun) measureInterior() {
	if r.search.interior != nil {
		at := r.base.NewEvaluator()
		at.Evaluate(r.search.interior)
		r.atInterior = at.Activity
	}
}

// provesEmpty tries the multipliers as a certificate once their bound has passed all reason.
func (r *newtonRun) provesEmpty() bool {
	s, steps := r.search, r.steps
	return s.point == nil && s.proof != nil && s.proof.Bound-steps.Objective > steps.ObjectiveSize &&
		r.smooth.ProveEmpty(&steps.Tangents, steps.Y)
}

// harvest takes both bounds from the current step. A point or multipliers that fall short of
// the best by a share of the tolerance still replace them.
func (r *newtonRun) harvest(share float64) {
	s, steps := r.search, r.steps
	s.prove(r.smooth.Prove(&steps.Tangents, steps.Y, s.floor(steps.Objective)), share)
	r.harvestPoint(share)
}

func (r *newtonRun) harvestPoint(share float64) {
	s, at := r.search, r.atPoint
	if r.smooth != r.base && !at.Evaluate(r.steps.X) {
		return
	}
	near, inside, reach := true, true, 1.0
	for i := range at.Rows {
		excess := at.Excess(i)
		inside = inside && (!r.curved[i] || at.Activity[i] < 0)
		if excess == 0 {
			continue
		}
		size := r.steps.RowSize(i)
		if near = near && excess <= 10*feasibility*size; excess <= pointNoise*size && !r.curved[i] {
			continue
		}
		// A convex function lies below its chord, so this much of the way from x* is inside.
		if r.atInterior != nil {
			reach = min(reach, 1-excess/math.Abs(at.Activity[i]-r.atInterior[i]))
		}
	}
	if near && s.offerWithin(at.X, at.Objective, at.Doubt(r.steps.Y), share) {
		if inside && s.interior == nil {
			s.interior, r.atInterior = slices.Clone(at.X), slices.Clone(at.Activity)
		}
	} else if reach > 1e-6 && reach < 1 {
		s.offer(between(s.interior[:len(at.X)], at.X, reach))
	}
}

// sharpen looks for the exact optimum near the current step.
func (r *newtonRun) sharpen() {
	r.steps.Polish(r.search.ctx, func() {
		closed, point, upper := r.search.isClosed(), r.search.point, r.search.upper
		if r.harvest(doubtShare); closed && !r.search.isClosed() {
			r.search.point, r.search.upper = point, upper
		}
	})
}

// distance is how far out the point is, in sizes of its variables.
func (r *newtonRun) distance() float64 {
	far := 0.0
	for j, size := range r.base.Sizes() {
		far = max(far, math.Abs(r.steps.X[j])/size)
	}
	return far
}
