package expr

import (
	"math"
	"slices"
)

// A running error analysis: Higham 2002, chapter 3.

// unitRoundoff is the relative error of one operation.
const unitRoundoff = 0x1p-53

// Noise gives, for the values of all nodes, how much of each may be due to rounding.
// It leaves aside that a rounded argument may fall on the other side of a jump.
func (g *Graph) Noise(values []float64) []float64 {
	noise := make([]float64, len(values))
	var v, partials []float64
	for i := range g.nodes {
		n := &g.nodes[i]
		own := unitRoundoff * math.Abs(values[i])
		switch n.op {
		case OpConst, OpVar, OpFloor, OpCall:
		case OpSum:
			noise[i] = n.sumNoise(values, noise) + own
		case OpMul:
			a, b := n.args[0], n.args[1]
			noise[i] = noise[a]*(math.Abs(values[b])+noise[b]) + noise[b]*math.Abs(values[a]) + own + underflow(values[a], values[b])
		case OpIf:
			noise[i] = noise[n.args[chosen(values[n.args[0]])]]
		case OpMax, OpLogSumExp, OpQuad:
			v, partials = n.partialsAt(values, values[i], v, partials)
			for k, a := range n.args {
				noise[i] += times(math.Abs(partials[k]), noise[a])
			}
			if n.op == OpQuad {
				noise[i] += n.quadRounding(v)
			}
		default:
			u := values[n.args[0]]
			noise[i] = n.swing(u, noise[n.args[0]], values[i]) + 2*own + underflow(u, u)
		}
	}
	return noise
}

func (n *node) sumNoise(values, noise []float64) float64 {
	carried, rounded, total := 0.0, 0.0, 0.0
	for k, a := range n.args {
		term := n.coefs[k] * values[a]
		carried, total = carried+math.Abs(n.coefs[k])*noise[a], total+term
		if math.Abs(n.coefs[k]) != 1 {
			rounded += math.Abs(term)
		}
		if k > 0 {
			rounded += math.Abs(total)
		}
	}
	return carried + unitRoundoff*rounded
}

// quadRounding takes the terms of v'Mv to be no larger than a semidefinite M allows.
func (n *node) quadRounding(v []float64) float64 {
	root := 0.0
	for i, vi := range v {
		root += math.Abs(vi) * math.Sqrt(math.Abs(n.coefs[i*len(v)+i]))
	}
	return 2*unitRoundoff*root*root + underflow(root, root)
}

// underflow is what an operation on numbers that are not zero may lose to their being too small.
func underflow(a, b float64) float64 {
	if a == 0 || b == 0 || math.Abs(a*b) > 1/math.MaxFloat64 {
		return 0
	}
	return math.SmallestNonzeroFloat64
}

// swing is how far a function of one argument moves when u is off by so much. A slope
// would overstate that at the edge of a root's domain, and miss a pole close by.
func (n *node) swing(u, off, value float64) float64 {
	switch {
	case off == 0:
		return 0
	case off >= math.Abs(u) && (n.op == OpLog || n.op == OpPow && n.k < 0):
		return math.Inf(1)
	case off < linearNoise*math.Abs(u):
		slope, _ := unaryDerivatives(n.op, n.k, u, value)
		return times(math.Abs(slope), off)
	}
	moved := 0.0
	for _, v := range [2]float64{u - off, u + off} {
		if change := math.Abs(unaryValue(n.op, n.k, v) - value); change > moved {
			moved = change
		}
	}
	return moved
}

// Divides says whether some node has a pole, which can magnify rounding without limit.
func (g *Graph) Divides() bool {
	return slices.ContainsFunc(g.nodes, func(n node) bool { return n.op == OpPow && n.k < 0 })
}
