// Package integer connects a model that is convex but for its whole numbers to the
// branch-and-bound tree. The tree's incumbent and its best open node are the two bounds.
package integer

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/branch"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/cutting"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
)

// Search is a model to be searched.
type Search struct {
	*reformulate.Reformulation
	Gap float64
	// Escape is as in bounds.Rules, for points of the relaxation.
	Escape func(from, direction []float64) []float64
	// Start is a point of the user's model to try first, or nil.
	Start []float64
	// Allowance, if not zero, ends the search after about so many nanoseconds' work.
	Allowance float64
}

// Solve searches the tree. It says whether the programs that were needed were all convex.
func (s Search) Solve(b *bounds.Bounds) bool {
	// A variance has perspective cuts. Its root is searched too if the optimum is so near zero that the squares lose it.
	if variance := s; len(s.switches(s.Program)) > 0 {
		if variance.Reformulation = s.Unrooted(); variance.Reformulation != nil && variance.Solve(b) && !b.IsOpen() {
			return true
		}
	}
	if s.Minimand.IsRatio || s.Minimand.IsPlain() {
		return convex.Solve(b, s.Reformulation, s.branchAndBound)
	}
	b = b.Through(s.Outer())
	exhausted := s.explore(b, s.Program)
	if exhausted || b.IsOpen() && b.Incumbent() == nil {
		s.anyPoint(b, exhausted)
	}
	return true
}

// anyPoint is for a tree that found no point at which the minimand is finite. The
// objective may still have a value there, as a product of zero has no logarithm.
func (s Search) anyPoint(b *bounds.Bounds, exhausted bool) {
	inner := bounds.New(b.Context(), bounds.Rules{
		Tolerance: func(float64) float64 { return 0 },
		Check: func(x []float64) (bounds.Point, bool) {
			point, ok := b.Check(x)
			return bounds.Point{X: point.X}, ok
		},
	})
	if s.explore(inner, s.Program.WithObjective(s.Program.Space.Const(0))) {
		b.ProveInfeasible(bounds.BySearch, nil)
	}
	if inner.Incumbent() == nil {
		return
	}
	b.Offer(inner.Incumbent())
	if worst, _ := b.Outer(math.Inf(1)); exhausted && expr.IsFinite(worst) {
		b.Prove(math.Inf(1), bounds.BySearch)
	}
	b.Record("branch", 0, nil)
}

// branchAndBound is the convex.Method for whole numbers.
func (s Search) branchAndBound(b *bounds.Bounds, p *program.Program) {
	if s.explore(b, p) {
		b.ProveInfeasible(bounds.BySearch, nil)
	}
}

// explore minimises a convex program over the model's whole numbers. It says whether the
// program was shown to have no point.
func (s Search) explore(b *bounds.Bounds, p *program.Program) (infeasible bool) {
	separated, switches := p, s.switches(p)
	if len(switches) > 0 {
		separated = reformulate.SeparateSquares(p, func(j int) bool { _, found := switches[j]; return found })
	}
	smooth := reformulate.Smooth(separated)
	linear := smooth
	if !linear.IsLinear() {
		linear = reformulate.Split(linear)
	}
	problem, offset := tree(s.Reformulation, linear)
	problem.Accept, problem.Keep = s.acceptance(b, p, offset), b.Offer
	if s.Start != nil {
		problem.Start = linear.Extend(s.RestoreWhole(s.Complete(s.Start)))
	}
	var curves *treeCurves
	if !linear.IsLinear() {
		curves = s.newTreeCurves(b, p, smooth, linear, offset, switches)
		if curves == nil {
			return true
		}
		problem.Curves, problem.LP.Rows = curves, slices.Concat(problem.LP.Rows, curves.seeds)
		if curves.runaway != nil {
			if infeasible = followRunaway(b, problem, *curves); infeasible || !b.IsOpen() {
				return infeasible
			}
		}
	}
	history := treeHistory{bounds: b, proves: curves == nil || curves.bounded, offset: offset, lower: b.Lower(), upper: b.Upper(), nodes: -historyPause}
	options := branch.Options{Closed: history.isClosed, Progress: history.progress, Work: int(s.Allowance)}
	result := branch.Solve(b.Context(), problem, options)
	if result.Status == lp.Failed && result.Nodes == 0 && curves != nil && curves.bounded {
		// Rounding has tilted a flat direction of the first LP. A floor under the objective
		// stops that, but would slow every other tree.
		problem.LP.Rows = append(problem.LP.Rows, curves.floor())
		result = branch.Solve(b.Context(), problem, options)
	}
	switch {
	case result.Status == lp.Infeasible && b.Incumbent() == nil:
		return true
	case result.Status == lp.Unbounded:
		b.Offer(result.X)
		b.ProveUnbounded(result.Ray)
	case !history.refused:
		history.prove(result.Lower)
		history.record(result.Nodes, result.Cuts)
	}
	return false
}

// switches finds the variables of a curved program that a binary can switch off.
func (s Search) switches(p *program.Program) map[int]onOff {
	if p.IsLinear() {
		return nil
	}
	rows, _ := tree(s.Reformulation, p.WithObjective(p.Space.Const(0)))
	return findSwitches(rows.LP, rows.Integer)
}

// acceptance gives the tree's check of a point.
func (s Search) acceptance(b *bounds.Bounds, p *program.Program, offset float64) func(x []float64) (float64, bool) {
	objective := p.Space.Compile(p.Objective)
	return func(x []float64) (float64, bool) {
		point, ok := b.Verify(x)
		if !ok || !objective.Evaluate(s.Complete(point.X)) {
			return 0, false
		}
		return objective.Value(0) - offset, true
	}
}

// followRunaway settles a model whose relaxation may be unbounded: it looks for any point with
// whole numbers, and for a way out from there.
func followRunaway(b *bounds.Bounds, problem branch.Problem, curves treeCurves) (infeasible bool) {
	accept, p := problem.Accept, curves.program
	problem.Curves = &curves
	curves.program = p.WithObjective(p.Space.Const(curves.offset))
	problem.LP.Cost = make([]float64, len(problem.Integer))
	problem.Accept = func(x []float64) (float64, bool) {
		_, ok := accept(x)
		return 0, ok
	}
	if branch.Solve(b.Context(), problem, branch.Options{}).Status == lp.Infeasible && b.Incumbent() == nil {
		return true
	}
	b.ProveUnbounded(curves.runaway)
	return false
}

// tree gives the linear part of a program whose objective is linear, and that objective's constant.
func tree(r *reformulate.Reformulation, p *program.Program) (problem branch.Problem, offset float64) {
	problem.LP, offset = cutting.NewPolytope(p).LP()
	if !p.IsLinear() {
		problem.LP.Lower, problem.LP.Upper = p.DerivedBox()
	}
	problem.Integer = make([]bool, p.Variables())
	for j, v := range r.Model.Variables {
		problem.Integer[j] = v.Integer
	}
	return problem, offset
}

// ProveInfeasible looks for a proof that the part of a model that is convex has no point.
func ProveInfeasible(ctx context.Context, r *reformulate.Reformulation) bounds.Proof {
	p := r.ConvexPart()
	if convex.IsInfeasible(ctx, p) {
		return bounds.ByConvexity
	}
	if r.HasIntegers() {
		if problem, _ := tree(r, p); branch.Solve(ctx, problem, branch.Options{}).Status == lp.Infeasible {
			return bounds.BySearch
		}
	}
	return bounds.NoProof
}
