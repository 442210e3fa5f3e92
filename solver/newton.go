package solver

import (
	"math"
	"slices"

	"kaplan/internal/newton"
	"kaplan/internal/program"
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

func newtonSteps(s *search, p, smooth *program.Program, style newton.Style, start []float64) ending {
	steps, err := newton.New(s.ctx, smooth, start, style)
	if err != nil {
		return s.ending()
	}
	r := newNewtonRun(s, p, smooth, steps)
	cuts, nextRay := smooth.CurvedFunctions(), runaway
	var best [3]float64
	for step, idle := 0, 0; step < mostNewtonSteps && idle < newtonPatience; step++ {
		more := steps.Step(s.ctx)
		if s.ctx.Err() != nil {
			break
		}
		r.harvest(0)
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
	if smooth != p || s.interior != nil {
		own := p.NewEvaluator()
		if s.interior != nil {
			own.Evaluate(s.interior)
			r.atInterior = slices.Clone(own.Activity)
		}
		if smooth != p {
			r.atPoint = own
		}
	}
	r.curved = make([]bool, len(r.atPoint.Rows))
	for i, c := range p.Curves {
		r.curved[len(p.Rows)+i] = !p.Space.IsAffine(c.Node)
	}
	return r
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
