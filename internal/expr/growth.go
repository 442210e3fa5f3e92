package expr

import (
	"context"
	"math"
)

// Path gives each variable as Start + Direction·τ^Power.
type Path struct{ Start, Direction, Power []float64 }

// Growth says that a function behaves like Coefficient·τ^Degree as τ grows without
// end. A constant has degree 0, a logarithm the degree slow, an exponential ±Inf.
// A NaN Coefficient means that nothing is known.
type Growth struct{ Coefficient, Degree float64 }

// slow stands for the degree of a logarithm, which is below every power met in practice.
const slow = 1e-9

var unknownGrowth = Growth{math.NaN(), 0}

// Falls says that the function goes to -Inf.
func (g Growth) Falls() bool { return g.Coefficient < 0 && g.Degree > 0 }

// EndsBelow says that the function, from some τ on, stays below a limit that is not negative.
func (g Growth) EndsBelow(limit float64) bool {
	return g.Coefficient <= 0 || g.Degree == 0 && g.Coefficient < limit || g.Degree < 0 && g.Coefficient > 0 && limit > 0
}

// Along gives the growth of the roots along a path.
func (g *Graph) Along(ctx context.Context, path Path, roots []Node) []Growth {
	line := NewSpace(ctx, []float64{0}, []float64{math.Inf(1)})
	standIn := map[Node]Node{}
	for j, v := range g.vars {
		if v != 0 {
			standIn[v-1] = line.Linear(path.Direction[j], line.graph.Power(line.Var(0), path.Power[j]), path.Start[j])
		}
	}
	images := line.translate(g, roots, standIn).of(roots)
	growth := make([]Growth, len(line.graph.nodes))
	for i := range growth {
		growth[i] = line.graph.nodes[i].growth(growth)
	}
	result := make([]Growth, len(roots))
	for i, n := range images {
		result[i] = growth[n]
	}
	return result
}

func (n *node) growth(of []Growth) Growth {
	switch n.op {
	case OpVar:
		return Growth{1, 1}
	case OpConst, OpSum:
		terms := []Growth{{n.k, 0}}
		for k, a := range n.args {
			terms = append(terms, Growth{n.coefs[k] * of[a].Coefficient, of[a].Degree})
		}
		return leadingSum(terms)
	case OpIf, OpFloor, OpCall, OpOddRoot:
		return unknownGrowth
	case OpMul:
		return of[n.args[0]].times(of[n.args[1]])
	case OpQuad:
		var terms []Growth
		for i, a := range n.args {
			for j, b := range n.args {
				terms = append(terms, of[a].times(of[b]).times(Growth{n.coefs[i*len(n.args)+j], 0}))
			}
		}
		return leadingSum(terms)
	case OpMax, OpLogSumExp:
		top := of[n.args[0]]
		for _, a := range n.args[1:] {
			top = top.larger(of[a])
		}
		if n.op == OpLogSumExp && top.Degree <= 0 {
			return unknownGrowth
		}
		return top
	}
	return of[n.args[0]].apply(n.op, n.k)
}

func (g Growth) times(o Growth) Growth {
	if degree := g.Degree + o.Degree; !math.IsNaN(degree) {
		return Growth{g.Coefficient * o.Coefficient, degree}
	}
	return unknownGrowth
}

func (g Growth) larger(o Growth) Growth {
	switch difference := leadingSum([]Growth{g, {-o.Coefficient, o.Degree}}); {
	case g == o || difference.Coefficient >= 0:
		return g
	case difference.Coefficient < 0:
		return o
	}
	return unknownGrowth
}

// leadingSum knows nothing where the leading terms cancel, or are exponentials of both signs.
func leadingSum(terms []Growth) Growth {
	lead, size := Growth{0, math.Inf(-1)}, 0.0
	for _, t := range terms {
		switch {
		case math.IsNaN(t.Coefficient):
			return unknownGrowth
		case t.Coefficient == 0:
		case t.Degree > lead.Degree:
			lead, size = t, math.Abs(t.Coefficient)
		case t.Degree == lead.Degree:
			lead.Coefficient, size = lead.Coefficient+t.Coefficient, size+math.Abs(t.Coefficient)
		}
	}
	switch {
	case size == 0:
		return Growth{}
	case math.Abs(lead.Coefficient) <= boundPadding*size, math.IsInf(lead.Degree, 0) && math.Abs(lead.Coefficient) < size:
		return unknownGrowth
	}
	return lead
}

func (g Growth) apply(op Operator, k float64) Growth {
	c, degree := g.Coefficient, g.Degree
	logarithmic := degree != 0 && math.Abs(degree) < mostLogarithms*slow
	limit := c * math.Pow(math.Inf(1), degree)
	switch {
	case math.IsNaN(c):
	case op == OpPow || op == OpRoot:
		if c != 0 || k > 0 {
			return Growth{power(c, k), degree * k}
		}
	case op == OpAbs:
		return Growth{math.Abs(c), degree}
	case op == OpXLogX:
		return g.times(g.apply(OpLog, 0))
	case op == OpLog && degree != 0:
		if c > 0 && !logarithmic && IsFinite(degree) {
			return Growth{degree, slow}
		}
	case op == OpExp && degree > 0:
		if !logarithmic {
			return Growth{1, limit}
		}
	default:
		// A limit of exactly zero would hide the sign on the way there.
		if v := unaryValue(op, k, limit); v != 0 && IsFinite(v) {
			return Growth{v, 0}
		}
	}
	return unknownGrowth
}
