package diagnose

import (
	"context"

	"kaplan/internal/expr"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
)

// mostEdgeSolves limits the searches spent on showing that errors cannot arise.
const mostEdgeSolves = 50

// OpenErrorTest says why the model may lack part of the sheet: it names a cell whose IFERROR
// the linear constraints do not keep from being used. It is empty if there is none.
func OpenErrorTest(ctx context.Context, r *reformulate.Reformulation) string {
	m := r.Model
	if len(m.ErrorTests) == 0 {
		return ""
	}
	var tested, arguments []expr.Node
	for _, test := range m.ErrorTests {
		tested = append(tested, test.Formula)
	}
	edges := m.Graph.Edges(tested)
	for _, edge := range edges {
		arguments = append(arguments, edge.Argument)
	}
	lower, upper := reformulate.BoundsOf(m)
	lower, upper = program.ImpliedBox(r.Rows, lower, upper)
	space, solves := expr.NewSpace(ctx, lower, upper), 0
	isPositive := func(u expr.Node) bool {
		if space.Range(u).Lo > 0 {
			return true
		}
		g, ok := space.LevelSet(u, 0)
		solves++
		return ok && solves <= mostEdgeSolves &&
			convex.IsInfeasible(ctx, &program.Program{Space: space, Objective: space.Const(0), Rows: r.Rows, Curves: []expr.Condition{{Node: g}}})
	}
	for i, u := range space.Import(m.Graph, arguments) {
		edge := edges[i]
		if !edge.AtZero && space.Range(u).Lo >= 0 || isPositive(u) || !edge.IfNegative && isPositive(space.Scale(-1, u)) {
			continue
		}
		return m.ErrorTests[edge.Root].Place.Cell() + " switches to another value where a formula fails, and decisions at which it does were not searched"
	}
	return ""
}
