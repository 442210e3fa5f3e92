package reformulate

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/program"
)

// mostTestSolves limits the programs that are solved to decide tests.
const mostTestSolves = 50

// DecideTests replaces each IF whose test the linear constraints decide by its one outcome, as
// where weights that sum to 1 keep a ratio under IFERROR from being 0/0. The new model has the same
// feasible points and values. isInfeasible proves a convex program to have no point.
func (r *Reformulation) DecideTests(ctx context.Context, isInfeasible func(context.Context, *program.Program) bool) *Reformulation {
	if !r.Jumps() {
		return r
	}
	lower, upper := BoundsOf(r.Model)
	lower, upper = program.ImpliedBox(r.Rows, lower, upper)
	d := decider{ctx: ctx, rows: r.Rows, space: expr.NewSpace(ctx, lower, upper), isInfeasible: isInfeasible}
	decided := *r.Model
	decided.Graph, decided.Constraints = r.Model.Graph.Clone(), slices.Clone(r.Model.Constraints)
	g, changed := decided.Graph, false
	rewrite(&decided, func(n expr.Node, args []expr.Node) expr.Node {
		if g.Operation(n).Op == expr.OpIf {
			if holds, known := d.decide(g, args[0]); known {
				changed = true
				return map[bool]expr.Node{true: args[1], false: args[2]}[holds]
			}
		}
		return g.WithArguments(n, args)
	})
	if !changed {
		return r
	}
	return New(ctx, &decided)
}

// rewrite replaces the model's formulas by their images, which are made from the bottom up.
func rewrite(m *model.Model, image func(n expr.Node, args []expr.Node) expr.Node) {
	roots := []expr.Node{m.Objective}
	for _, c := range m.Constraints {
		roots = append(roots, c.Formula)
	}
	used := m.Graph.Reachable(roots)
	images := make([]expr.Node, len(used))
	for i := range images {
		if !used[i] {
			continue
		}
		args := slices.Clone(m.Graph.Operation(expr.Node(i)).Args)
		for k, a := range args {
			args[k] = images[a]
		}
		images[i] = image(expr.Node(i), args)
	}
	m.Objective = images[m.Objective]
	for i, written := range roots[1:] { // image may have added rows of its own
		m.Constraints[i].Formula = images[written]
	}
}

type decider struct {
	ctx          context.Context
	rows         []lp.Row
	space        *expr.Space
	isInfeasible func(context.Context, *program.Program) bool
	tried        int
}

func (d *decider) decide(g *expr.Graph, test expr.Node) (holds, known bool) {
	if v, fixed := g.Constant(test); fixed {
		return v >= 0, !math.IsNaN(v)
	}
	if d.tried++; d.tried > mostTestSolves {
		return false, false
	}
	isPositive := func(n expr.Node, sign float64) bool {
		u := d.space.Scale(sign, d.space.Import(g, []expr.Node{n})[0])
		if d.space.IsAboveZero(u) {
			return true
		}
		set, convex := d.space.LevelSet(u, 0)
		return convex && d.isInfeasible(d.ctx, &program.Program{Space: d.space, Objective: d.space.Const(0), Rows: d.rows, Curves: []expr.Condition{{Node: set}}})
	}
	if difference, isEquation := g.Equation(test); isEquation {
		return false, isPositive(difference, 1) || isPositive(difference, -1)
	}
	if d.space.Range(d.space.Import(g, []expr.Node{test})[0]).Lo >= 0 || isPositive(test, 1) {
		return true, true
	}
	return false, isPositive(test, -1)
}
