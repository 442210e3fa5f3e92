package newton

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/verify"
)

// run lets Newton steps choose where to cut. Each step's point, pulled back towards x*,
// gives one bound, and its multipliers give the other by weak duality on the tangents
// there. Neither rests on the steps' having converged.
type run struct {
	bounds *bounds.Bounds
	base   *program.Program
	smooth *program.Program // base without its kinks
	steps  *Solver

	atPoint    *program.Evaluator // of base
	atInterior []float64          // its rows' activity at x*
	curved     []bool
}

func newRun(b *bounds.Bounds, p, smooth *program.Program, strategy Strategy, start []float64) *run {
	var atInterior []float64
	if b.Interior != nil {
		at := p.NewEvaluator()
		at.Evaluate(b.Interior)
		atInterior = slices.Clone(at.Activity)
		p.Release(at)
	}
	steps, err := New(b.Context(), smooth, start, strategy)
	if err != nil {
		return nil
	}
	r := &run{bounds: b, base: p, smooth: smooth, steps: steps, atPoint: steps.Evaluator, atInterior: atInterior}
	if smooth != p {
		r.atPoint = p.NewEvaluator()
	}
	r.curved = make([]bool, len(r.atPoint.Rows))
	for i, c := range p.Curves {
		r.curved[len(p.Rows)+i] = !p.Space.IsAffine(c.Node)
	}
	return r
}

// Minimise bounds a convex program p by steps on its smooth form, from a start that may be nil.
func Minimise(b *bounds.Bounds, p, smooth *program.Program, strategy Strategy, start []float64) {
	r := newRun(b, p, smooth, strategy, start)
	if r == nil {
		return
	}
	steps, cuts, nextRay := r.steps, smooth.CurvedFunctions(), runaway
	var best [3]float64
	for step, idle := 0, 0; step < MostSteps && idle < Patience; step++ {
		if _, slope := b.Outer(steps.Objective); b.Incumbent() != nil && slope > 0 {
			steps.Gap = b.Tolerance(b.Upper()) / slope
		}
		more := steps.Step(b.Context())
		if b.Context().Err() != nil {
			return
		}
		r.harvest(0)
		if r.provesInfeasible() {
			b.ProveInfeasible(bounds.ByConvexity, nil)
			return
		}
		if b.IsClosed() || !more || idle == Patience/3 {
			steps.Polish(b.Context(), func() { r.harvest(bounds.DoubtShare) })
		}
		b.Record("newton", cuts, nil)
		if !b.IsOpen() || !more {
			return
		}
		if far := r.distance(); far > nextRay && b.Incumbent() != nil {
			nextRay = rayStride * far
			if b.ProveUnbounded(steps.X) != nil {
				return
			}
		}
		idle++
		for k, left := range [3]float64{b.Upper() - b.Lower(), steps.Complementarity(), steps.Residual()} {
			if step == 0 || left < best[k]/2 && (k == 0 || left > negligibleProgress*b.Tolerance(steps.Objective)) {
				best[k], idle = left, 0
			}
		}
	}
}

// Descend looks for a local optimum of a program that need not be convex. It offers its
// end, with prices if that is stationary, which it reports.
func Descend(b *bounds.Bounds, p, smooth *program.Program, start []float64) (stationary bool) {
	own := b.Local()
	r := newRun(own, p, smooth, Nonconvex, start)
	if r == nil {
		return false
	}
	for step, more := 0, true; more && step < mostLocalSteps && r.distance() < runaway*runaway; step++ {
		more = r.steps.Step(b.Context())
		own.Interior, r.atInterior = nil, nil // nothing lies on a chord here
		r.harvestPoint(0)
	}
	if own.Incumbent() == nil {
		return false
	}
	var prices *program.Dual
	conclude := func() {
		dual := smooth.Prove(&r.steps.Tangents, r.steps.Y, own.Floor(r.steps.Objective))
		r.harvestPoint(bounds.DoubtShare)
		if math.Abs(own.Upper()-dual.Value) <= own.Tolerance(own.Upper()) {
			prices = dual
		}
	}
	conclude()
	r.steps.Polish(b.Context(), conclude)
	share := 0.0
	if known, _ := b.Dual(); prices != nil && known == nil {
		share = bounds.DoubtShare
	}
	if b.OfferWithin(own.Incumbent(), 0, share) {
		b.OfferPrices(prices)
	}
	if r.distance() > runaway {
		b.ProveUnbounded(r.steps.X)
	}
	return prices != nil
}

// provesInfeasible tries the multipliers as a certificate once their bound has passed all reason.
func (r *run) provesInfeasible() bool {
	dual, _ := r.bounds.Dual()
	return r.bounds.Incumbent() == nil && dual != nil && dual.Value-r.steps.Objective > r.steps.ObjectiveSize &&
		r.smooth.ProvesInfeasible(&r.steps.Tangents, r.steps.Y)
}

// harvest takes both bounds from the current step. A point or multipliers that fall short of
// the best by a share of the tolerance still replace them.
func (r *run) harvest(share float64) {
	b, steps := r.bounds, r.steps
	b.ProveDual(r.smooth.Prove(&steps.Tangents, steps.Y, b.Floor(steps.Objective)), share)
	r.harvestPoint(share)
}

func (r *run) harvestPoint(share float64) {
	b, at := r.bounds, r.atPoint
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
		near = near && excess <= 10*verify.Feasibility*size
		if excess <= verify.PointNoise*size && !r.curved[i] {
			continue
		}
		// A convex function lies below its chord, so this much of the way from x* is inside.
		if r.atInterior != nil {
			reach = min(reach, 1-excess/math.Abs(at.Activity[i]-r.atInterior[i]))
		}
	}
	if near && b.OfferWithin(at.X, b.Worth(at.Doubt(r.steps.Y), at.Objective), share) {
		if inside && b.Interior == nil {
			b.Interior, r.atInterior = slices.Clone(at.X), slices.Clone(at.Activity)
		}
	} else if reach > shortestChord && reach < 1 {
		b.Offer(program.Between(b.Interior[:len(at.X)], at.X, reach))
	}
}

// distance is how far out the point is, in sizes of its variables.
func (r *run) distance() float64 {
	far := 0.0
	for j, size := range r.base.Sizes() {
		far = max(far, math.Abs(r.steps.X[j])/size)
	}
	return far
}

// InsideRows finds a point well inside the linear constraints, at which the curves are defined; or nil.
func InsideRows(ctx context.Context, p *program.Program) []float64 {
	linear := &program.Program{Space: p.Space, Objective: p.Space.Const(0), Rows: p.Rows,
		Curves: slices.DeleteFunc(slices.Clone(p.Curves), func(c expr.Condition) bool { return !p.Space.IsAffine(c.Node) })}
	steps, err := New(ctx, linear, nil, PredictorCorrector)
	at := p.NewEvaluator()
	for step := 0; err == nil && step < Patience && steps.Step(ctx); step++ {
		if at.Evaluate(steps.X) && at.Differentiate() {
			return at.X
		}
	}
	return nil
}

// Project gives the nearest point to x on the rows of p, or x itself if that fails.
func Project(ctx context.Context, p *program.Program, x []float64) []float64 {
	nearest := &program.Program{Space: p.Space, Objective: p.Space.SquaredDistance(x, p.Sizes()), Rows: p.Rows}
	steps, err := New(ctx, nearest, nil, PredictorCorrector)
	if err != nil {
		return x
	}
	for step := 0; step < Patience && steps.Step(ctx) && steps.Complementarity()+steps.Residual() > projectionGap; {
		step++
	}
	return steps.X
}
