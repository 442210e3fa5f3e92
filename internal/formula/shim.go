package formula

import "kaplan/internal/expr"

func (e *Evaluator) graphIf(_, a, _ expr.Node) expr.Node {
	e.refuse("a condition depends on a decision")
	return a
}

func (e *Evaluator) graphFloor(_ *expr.Graph, a expr.Node) expr.Node {
	e.needsConstant()
	return a
}

func graphExpand(n expr.Node) (float64, []float64, []expr.Node) {
	return 0, []float64{1}, []expr.Node{n}
}
