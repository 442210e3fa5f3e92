package expr

import (
	"math"

	"kaplan/internal/linalg/dense"
)

// unaryDerivatives gives the first two derivatives of op at u, where it has this
// value. At a kink the slope is a subgradient.
func unaryDerivatives(op Operator, k, u, value float64) (slope, second float64) {
	switch op {
	case OpRoot:
		if u <= 0 {
			return 0, 0
		}
		fallthrough
	case OpPow:
		if k == 2 {
			return 2 * u, 2
		}
		if math.Abs(value) < leastModerate || math.IsInf(value, 0) { // dividing the value would lose the answer
			return k * power(u, k-1), k * (k - 1) * power(u, k-2)
		}
		slope = k * value / u
		return slope, (k - 1) * slope / u
	case OpExp:
		return value, value
	case OpLog:
		return 1 / u, -1 / (u * u)
	case OpAbs:
		if u == 0 {
			return 0, 0
		}
		return math.Copysign(1, u), 0
	case OpXLogX:
		return math.Log(u) + 1, 1 / u
	case OpSin:
		return math.Cos(u), -value
	case OpCos:
		return -math.Sin(u), -value
	case OpOddRoot:
		slope, second = unaryDerivatives(OpPow, k, math.Abs(u), math.Abs(value))
		return slope, math.Copysign(1, u) * second
	case OpFloor:
		return 0, 0
	case OpLogNormalCDF:
		slope = math.Exp(-u*u/2-value) / math.Sqrt(2*math.Pi)
		return slope, -slope * (u + slope)
	case OpAtan:
		slope = 1 / (1 + u*u)
		return slope, -2 * u * slope * slope
	}
	slope = normalDensity(u)
	return slope, -u * slope
}

func normalDensity(u float64) float64 { return math.Exp(-u*u/2) / math.Sqrt(2*math.Pi) }

// partials fills in the derivative of n by each of its arguments, whose values are v.
func (n *node) partials(out, v []float64, value float64) {
	switch n.op {
	case OpSum:
		copy(out, n.coefs)
	case OpMul:
		out[0], out[1] = v[1], v[0]
	case OpIf:
		clear(out)
		out[chosen(v[0])] = 1
	case OpMax:
		clear(out)
		for i := range v {
			if v[i] == value {
				out[i] = 1
				break
			}
		}
	case OpLogSumExp:
		for i := range v {
			out[i] = math.Exp(v[i] - value)
		}
	case OpCall:
		n.fn.partials(out, v)
	case OpQuad:
		dense.MulVec(out, n.coefs, v)
		for i := range out {
			out[i] *= 2
		}
	default:
		out[0], _ = unaryDerivatives(n.op, n.k, v[0], value)
	}
}

// Gradient gives the gradient at x of Σ weights[i]·roots[i], in one backward pass.
func (g *Graph) Gradient(x []float64, roots []Node, weights []float64) []float64 {
	values, adjoint := g.Values(x), make([]float64, len(g.nodes))
	for i, r := range roots {
		adjoint[r] += weights[i]
	}
	gradient := make([]float64, len(x))
	var v, partials []float64
	for i := len(g.nodes) - 1; i >= 0; i-- {
		switch n := &g.nodes[i]; {
		case adjoint[i] == 0 || n.op == OpConst:
		case n.op == OpVar:
			gradient[int(n.k)] = adjoint[i]
		default:
			v, partials = n.partialsAt(values, values[i], v, partials)
			for k, a := range n.args {
				adjoint[a] += adjoint[i] * partials[k]
			}
		}
	}
	return gradient
}

// Sensitivities gives, for the values of all nodes, the most that each can change for a
// small unit change in every variable.
func (g *Graph) Sensitivities(values []float64) []float64 {
	rates := make([]float64, len(values))
	var v, partials []float64
	for i := range g.nodes {
		switch n := &g.nodes[i]; n.op {
		case OpConst:
		case OpVar:
			rates[i] = 1
		default:
			v, partials = n.partialsAt(values, values[i], v, partials)
			for k, a := range n.args {
				rates[i] += times(math.Abs(partials[k]), rates[a])
			}
		}
	}
	return rates
}

// partialsAt is partials for the values of all nodes. It reuses the two slices.
func (n *node) partialsAt(values []float64, own float64, v, out []float64) (arguments, partials []float64) {
	v, out = v[:0], out[:0]
	for _, a := range n.args {
		v, out = append(v, values[a]), append(out, 0)
	}
	n.partials(out, v, own)
	return v, out
}
