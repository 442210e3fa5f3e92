package solver

import (
	"context"
	"math"
	"slices"
	"time"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/branch"
	"kaplan/solver/internal/program"
)

// historyPause is about the most nodes of a tree that pass without an entry in the history.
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
	switch r.raiseByRange(); {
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
		if end = r.branchAndBound(s, r.program); !r.minimand.IsPlain() && (end == empty || end == stalled && s.point == nil) {
			end = r.anyWholePoint(s, end == empty)
		}
	}
	if s.proof = nil; s.point != nil && end != limitless {
		r.priceWithIntegersFixed()
	}
	return end
}

// anyWholePoint is for a tree that found no point at which the minimand is finite. The
// objective may still have a value there, as a product of zero has no logarithm.
func (r *run) anyWholePoint(s *search, exhausted bool) ending {
	zero := r.program.Space.Const(0)
	inner := r.subSearch(s, zero, 0)
	inner.rate = func(x []float64) ([]float64, float64, bool) {
		point, _, ok := s.rate(x)
		return point, 0, ok
	}
	if r.branchAndBound(inner, r.program.WithObjective(zero)) == empty {
		return empty
	}
	if worst, _ := s.outerOf(math.Inf(1)); inner.point != nil {
		if s.offer(inner.point); exhausted && expr.IsFinite(worst) {
			s.raise(worst)
		}
		s.next("branch", 0, nil)
	}
	return s.ending()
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
	fixed := r.solveWithin(ctx, withIntegersFixed(r.model, s.point), s.point)
	if fixed.search.point != nil && fixed.search.lower > s.upper+doubtShare*s.tolerance(s.upper) {
		s.upper = math.Inf(1) // the incumbent owed its lead to passing a limit by rounding
	}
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
func (r *run) solveWithin(ctx context.Context, variant *model.Model, start []float64) *run {
	inner := newRun(ctx, variant, Options{Method: Auto, Gap: r.options.Gap / 100, MaxIterations: 200}, r.started)
	inner.analysis = &Analysis{Objective: Convexity{Verdict: NotConvex}}
	if !inner.hasCrossedBounds() {
		inner.solveContinuous(func() [][]float64 { return [][]float64{start} })
	}
	return inner
}

// branchAndBound minimises a convex program over the model's whole numbers.
func (r *run) branchAndBound(s *search, p *program.Program) ending {
	smooth := p.Smooth()
	linear := smooth
	if !linear.IsLinear() {
		linear = linear.Split()
	}
	o := newPolytope(linear)
	problem := r.tree(o)
	problem.Accept = acceptInto(s, p, o.offset)
	if saved := savedPoint(r.model); saved != nil {
		problem.Start = linear.Extend(r.settle(saved, true))
	}
	var curves *treeCurves
	if !linear.IsLinear() {
		if curves = r.newTreeCurves(s, p, smooth, o); curves == nil {
			return empty
		}
		problem.Curves, problem.LP.Rows = curves, slices.Concat(o.rows, curves.seeds)
		if curves.runaway != nil {
			if end := r.followRunaway(s, problem, *curves); end != stalled {
				return end
			}
		}
	}
	history := treeHistory{search: s, proves: curves == nil || curves.bounded, offset: o.offset, lower: s.lower, upper: s.upper, nodes: -historyPause}
	options := branch.Options{Closed: history.isClosed, Progress: history.progress}
	result := branch.Solve(s.ctx, problem, options)
	if result.Status == lp.Failed && result.Nodes == 0 && curves != nil && curves.bounded {
		// Rounding has tilted a flat direction of the first LP. A floor under the objective
		// stops that, but would slow every other tree.
		problem.LP.Rows = append(problem.LP.Rows, curves.floor())
		result = branch.Solve(s.ctx, problem, options)
	}
	switch {
	case result.Status == lp.Infeasible && s.point == nil:
		return empty
	case result.Status == lp.Unbounded:
		if s.offer(result.X); s.escapes != nil && s.escapes(result.Ray) {
			return limitless
		}
	case !s.stopped:
		history.raise(result.Lower)
		history.note(result.Nodes, result.Cuts)
	}
	return s.ending()
}

// acceptInto gives the tree's check of a point, which also keeps it in s if it is the best.
func acceptInto(s *search, p *program.Program, offset float64) func(x []float64) (float64, bool) {
	objective := p.Space.Compile(p.Objective)
	return func(x []float64) (float64, bool) {
		point, _, ok := s.rate(x)
		if !ok || !objective.Evaluate(point) {
			return 0, false
		}
		s.offer(point)
		return objective.Value(0) - offset, true
	}
}

// followRunaway settles a model whose relaxation may be unbounded: it looks for any point with
// whole numbers, and for a way out from there.
func (r *run) followRunaway(s *search, problem branch.Problem, curves treeCurves) ending {
	accept, p := problem.Accept, curves.program
	problem.Curves = &curves
	curves.program = p.WithObjective(p.Space.Const(curves.polytope.offset))
	problem.LP.Cost = make([]float64, len(problem.Integer))
	problem.Accept = func(x []float64) (float64, bool) {
		_, ok := accept(x)
		return 0, ok
	}
	if branch.Solve(s.ctx, problem, branch.Options{}).Status == lp.Infeasible && s.point == nil {
		return empty
	}
	if s.escapes != nil && s.escapes(curves.runaway) {
		return limitless
	}
	return s.ending()
}

// treeHistory turns the tree's progress into iterations: one for each better point, each
// marked rise of the bound, and each historyPause nodes.
type treeHistory struct {
	search *search
	offset float64 // of the objective, which the tree does not see
	// proves is false if the relaxation has no bound. The simplex would then take a slope
	// that only tends to zero for none.
	proves bool
	// At the last iteration:
	lower, upper float64
	nodes, cuts  int
}

func (h *treeHistory) outer(bound float64) float64 {
	value, _ := h.search.outerOf(bound + h.offset)
	return value
}

func (h *treeHistory) isClosed(lower, upper float64) bool {
	return h.outer(upper)-h.outer(lower) <= (1-2*doubtShare)*h.search.tolerance(h.outer(upper))
}

func (h *treeHistory) raise(lower float64) {
	if h.proves && !math.IsInf(lower, 0) {
		h.search.raise(h.outer(lower))
	}
}

func (h *treeHistory) progress(lower, _ float64, nodes, cuts int) bool {
	s := h.search
	h.raise(lower)
	gained := s.lower-h.lower > (s.upper-s.lower)/100 || s.lower > h.lower && nodes < 20
	if gained || s.upper < h.upper || nodes >= h.nodes+historyPause+nodes/1000 {
		h.note(nodes, cuts)
	}
	return !s.isStopped()
}

func (h *treeHistory) note(nodes, cuts int) {
	s := h.search
	s.next("branch", max(cuts-h.cuts, 0), nil)
	h.lower, h.upper, h.nodes, h.cuts = s.lower, s.upper, nodes, cuts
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
