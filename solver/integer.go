package solver

import (
	"context"
	"math"
	"slices"
	"time"

	"kaplan/internal/branch"
	"kaplan/internal/program"
	"kaplan/lp"
	"kaplan/model"
)

// historyPause is the most nodes of a tree that pass without an entry in the history.
const historyPause = 500

// solveIntegers searches one branch-and-bound tree. Its incumbent and its best open
// bound are the two bounds.
func (r *run) solveIntegers() ending {
	s := r.search
	s.rate = func(x []float64) ([]float64, float64, bool) {
		x = r.settle(x, true)
		value, ok := r.rate(x)
		return x, value, ok
	}
	if r.options.Method != Auto {
		r.warnings = append(r.warnings, "A model with whole numbers is solved by branch and bound, whatever the method.")
	}
	var end ending
	switch {
	case !r.isCertified():
		end = r.diveLocally()
	case r.minimand.IsRatio:
		s.outer = r.minimand.Outer
		var convex bool
		if end, convex = r.levels(s, r.branchAndBound); !convex {
			r.notConvex = negativeRatio
		}
	default:
		s.outer = r.minimand.Outer
		end = r.branchAndBound(s, r.program)
	}
	if s.proof = nil; s.point != nil && end != limitless {
		r.priceWithIntegersFixed()
	}
	return end
}

// priceWithIntegersFixed also runs after a stop, for a moment, since the incumbent is then the answer.
func (r *run) priceWithIntegersFixed() {
	s := r.search
	ctx := s.ctx
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), 100*time.Millisecond)
		defer cancel()
	}
	fixed, _ := r.solveWithin(ctx, withIntegersFixed(r.model, s.point), s.point)
	if fixed.search.point != nil && s.offerWithin(fixed.search.point, 0, 0, 1e-3) {
		r.shadow, r.reduced = fixed.searchPrices()
	}
}

func withIntegersFixed(m *model.Model, x []float64) *model.Model {
	fixed := *m
	fixed.Variables = slices.Clone(m.Variables)
	for j := range fixed.Variables {
		if v := &fixed.Variables[j]; v.Integer {
			whole := math.Round(x[j]) + 0
			v.Lower, v.Upper, v.Integer = whole, whole, false
		}
	}
	return &fixed
}

// solveWithin solves a variant of the model as a continuous one, from one start if it is not convex.
func (r *run) solveWithin(ctx context.Context, variant *model.Model, start []float64) (*run, ending) {
	inner := newRun(ctx, variant, Options{Method: Auto, Gap: r.options.Gap / 100, MaxIterations: 200}, r.started)
	inner.analysis = &Analysis{Objective: Convexity{Verdict: NotConvex}}
	if inner.hasCrossedBounds() {
		return inner, empty
	}
	return inner, inner.solveContinuous(func() [][]float64 { return [][]float64{start} })
}

func (r *run) branchAndBound(s *search, p *program.Program) ending {
	linear := p.Smooth()
	if !linear.IsLinear() {
		linear = linear.Split()
	}
	o := newPolytope(linear)
	problem := r.tree(o)
	objective := p.Space.Compile(p.Objective)
	problem.Accept = func(x []float64) (float64, bool) {
		point, _, ok := s.rate(x)
		if !ok || !objective.Evaluate(point) {
			return 0, false
		}
		s.offer(point)
		return objective.Value(0) - o.offset, true
	}
	if saved := savedPoint(r.model); saved != nil {
		problem.Start = linear.Extend(r.settle(saved, true))
	}
	if !linear.IsLinear() {
		curves, end := r.newTreeCurves(s, p, o, problem.Accept)
		if curves == nil {
			return end
		}
		problem.Curves, problem.LP.Rows = curves, slices.Concat(o.rows, curves.seeds)
	}
	outer := func(bound float64) float64 {
		value, _ := s.outerOf(bound + o.offset)
		return value
	}
	lastLower, lastUpper, lastNodes, lastCuts := s.lower, s.upper, -historyPause, 0
	note := func(lower float64, nodes, cuts int, always bool) {
		if !math.IsInf(lower, 0) {
			s.raise(outer(lower))
		}
		gained := s.lower-lastLower > (s.upper-s.lower)/100 || s.lower > lastLower && nodes < 20
		if always || gained || s.upper < lastUpper || nodes >= lastNodes+historyPause {
			s.next("branch", max(cuts-lastCuts, 0), nil)
			lastLower, lastUpper, lastNodes, lastCuts = s.lower, s.upper, nodes, cuts
		}
	}
	result := branch.Solve(s.ctx, problem, branch.Options{
		Closed: func(lower, upper float64) bool { return outer(upper)-outer(lower) <= 0.9*s.tolerance(outer(upper)) },
		Progress: func(lower, _ float64, nodes, cuts int) bool {
			note(lower, nodes, cuts, false)
			return !s.isStopped()
		},
	})
	switch {
	case result.Status == lp.Infeasible && s.point == nil:
		return empty
	case result.Status == lp.Unbounded:
		if s.offer(result.X); s.escapes != nil && s.escapes(result.Ray) {
			return limitless
		}
	case !s.stopped:
		note(result.Lower, result.Nodes, result.Cuts, true)
	}
	return s.ending()
}

func (f *formulation) tree(o *polytope) branch.Problem {
	box := o.program.Space
	problem := branch.Problem{LP: lp.Problem{Cost: o.cost, Lower: box.Lower, Upper: box.Upper, Rows: o.rows},
		Integer: make([]bool, len(o.cost))}
	if !o.program.IsLinear() {
		problem.LP.Lower, problem.LP.Upper = o.program.DerivedBox()
	}
	for j, v := range f.model.Variables {
		problem.Integer[j] = v.Integer
	}
	return problem
}

// hasNoWholePoint says that no point with whole numbers satisfies a convex program.
func (f *formulation) hasNoWholePoint(ctx context.Context, p *program.Program) bool {
	return hasNoPoint(ctx, p) || branch.Solve(ctx, f.tree(newPolytope(p)), branch.Options{}).Status == lp.Infeasible
}

// treeCurves gives the tree Kaplan's cuts, from the relaxation's interior point.
type treeCurves struct {
	run      *run
	polytope *polytope
	set      *convexSet
	interior []float64
	seeds    []lp.Row // the hyperplanes at the relaxation's optimum
	accept   func(x []float64) (float64, bool)
}

// newTreeCurves solves the relaxation. It returns nil if that settles the matter.
func (r *run) newTreeCurves(s *search, p *program.Program, o *polytope, accept func([]float64) (float64, bool)) (*treeCurves, ending) {
	relaxed := r.subSearch(s, p.Objective, 1e-5)
	relaxed.interior = nil
	steps := 0
	relaxed.record = func(string, int, *Geometry) bool {
		steps++
		return steps < 300
	}
	if auto(relaxed, p) == empty {
		return nil, empty
	}
	if !math.IsInf(relaxed.lower, 0) {
		bound, _ := s.outerOf(relaxed.lower)
		s.raise(bound)
	}
	t := &treeCurves{run: r, polytope: o, set: newConvexSet(o.program), accept: accept}
	if needInterior(relaxed, p); relaxed.interior != nil {
		t.interior = o.program.ExtendInside(relaxed.interior)
	}
	for _, x := range [][]float64{relaxed.point, relaxed.interior} {
		if x != nil {
			t.seeds = append(t.seeds, t.tangentsAt(x)...)
		}
	}
	return t, stalled
}

func (t *treeCurves) tangentsAt(x []float64) (cuts []lp.Row) {
	for _, cut := range t.set.tangents(t.polytope.program.Extend(x)) {
		cuts = append(cuts, cut)
	}
	return cuts
}

// Cuts implements branch.Curves.
func (t *treeCurves) Cuts(x []float64) (cuts []lp.Row) {
	for _, cut := range t.set.separate(t.interior, x) {
		cuts = append(cuts, cut)
	}
	return cuts
}

// Complete implements branch.Curves.
func (t *treeCurves) Complete(ctx context.Context, x []float64) (point []float64, objective float64, cuts []lp.Row, ok bool) {
	fixed, _ := t.run.solveWithin(ctx, withIntegersFixed(t.run.model, x), nil)
	if fixed.search.point == nil {
		return nil, 0, nil, false
	}
	point = t.polytope.program.Extend(fixed.search.point)
	objective, ok = t.accept(point)
	return point, objective, t.tangentsAt(point), ok
}
