package reformulate

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
)

// WithWholeTotals puts a whole number in the place of each total of whole decisions that a curved formula reads,
// such as the teams' scores under STDEV. Branching on a total shows at once that the scores cannot all be equal,
// where branching on its many terms shows nothing. It gives r itself if there is no such total.
func (r *Reformulation) WithWholeTotals(ctx context.Context) *Reformulation {
	if r.Program.IsLinear() {
		return r
	}
	totals := wholeTotals(r.Model)
	if len(totals) == 0 || len(totals) > mostTotals {
		return r
	}
	lifted := r.lift(ctx, func(l *lifting) {
		rewrite(l.lifted, func(n expr.Node, args []expr.Node) expr.Node {
			if slices.Contains(totals, n) {
				return l.counted(n)
			}
			return l.graph.WithArguments(n, args)
		})
	})
	if lifted == nil || !lifted.IsConvex() {
		return r
	}
	return lifted
}

func wholeTotals(m *model.Model) (totals []expr.Node) {
	var curved []expr.Node
	for n := range expr.Node(m.Graph.Len()) {
		if o := m.Graph.Operation(n); o.Op != expr.OpSum {
			curved = append(curved, o.Args...)
		}
	}
	isOther := func(a expr.Node) bool {
		j, is := m.Graph.Variable(a)
		return !is || !m.Variables[j].Integer
	}
	for n, used := range m.Graph.Reachable(curved) {
		if o := m.Graph.Operation(expr.Node(n)); used && o.Op == expr.OpSum && len(o.Args) >= shortestTotal && !slices.ContainsFunc(o.Args, isOther) {
			totals = append(totals, expr.Node(n))
		}
	}
	return totals
}

// counted writes a total as a whole number of its finest steps, if it has such.
func (l *lifting) counted(n expr.Node) expr.Node {
	g, o := l.graph, l.graph.Operation(n)
	step := l.finestStep(g.Sum(0, o.Coefs, o.Args))
	if step == 0 {
		return n
	}
	multiples := make([]float64, len(o.Coefs))
	for k, c := range o.Coefs {
		multiples[k] = math.Round(c / step)
	}
	total := g.Sum(0, multiples, o.Args)
	span := l.rangeOf(total)
	count := l.addVariable(span.Lo, span.Hi, true, func(values, _ []float64) float64 { return math.Round((values[n] - o.K) / step) })
	l.addRow(g.Sub(total, count), model.Equal, 0)
	return g.Sum(o.K, []float64{step}, []expr.Node{count})
}
