package expr

import (
	"math"

	"kaplan/internal/linalg/dense"
)

// Values gives the value of every node at x, indexed by Node. A node is NaN or
// infinite where x is outside its domain.
func (g *Graph) Values(x []float64) []float64 {
	values := make([]float64, len(g.nodes))
	var scratch []float64
	for i := range g.nodes {
		values[i] = g.valueOf(&g.nodes[i], x, values, &scratch)
	}
	return values
}

func (g *Graph) valueOf(n *node, x, values []float64, scratch *[]float64) float64 {
	switch {
	case n.op == OpIf:
		if test := values[n.args[0]]; test >= 0 || g.Cancels(n.args[0], values) {
			return values[n.args[1]]
		} else if math.IsNaN(test) {
			return test
		}
		return values[n.args[2]]
	case n.op == OpPow && !isModerate(values[n.args[0]]):
		return g.rescaledMean(n, values, n.value(x, values, scratch))
	}
	return n.value(x, values, scratch)
}

// Cancels says that the test of an If is the difference of two numbers that agree to 15 digits.
func (g *Graph) Cancels(test Node, values []float64) bool {
	n := &g.nodes[test]
	for n.isMultiple() || n.op == OpAbs {
		test = n.args[0]
		n = &g.nodes[test]
	}
	largest := math.Abs(n.k)
	for k := 0; n.op == OpSum && k < len(n.args); k++ {
		largest = max(largest, math.Abs(n.coefs[k]*values[n.args[k]]))
	}
	return n.op == OpSum && math.Abs(values[test]) <= LastDigits*largest && IsFinite(largest)
}

// Floor is Excel's INT: a number that is whole to 15 digits counts as whole.
func Floor(u float64) float64 {
	if whole := math.Round(u); math.Abs(u-whole) <= LastDigits*min(math.Abs(u), math.Abs(whole)) {
		return whole
	}
	return math.Floor(u)
}

// rescaledMean gives (Σ a·v^p)^(1/p) where the sum overflows or underflows, as it does in a
// norm of high order. Any other power keeps its plain value.
func (g *Graph) rescaledMean(n *node, values []float64, plain float64) float64 {
	sum := &g.nodes[n.args[0]]
	if sum.op != OpSum || sum.k != 0 {
		return plain
	}
	p := g.nodes[sum.args[0]].k
	leading := math.NaN() // the base of the largest term
	for _, a := range sum.args {
		term := &g.nodes[a]
		if term.op != OpPow || term.k != p || rounded(p*n.k) != 1 {
			return plain
		}
		if v := math.Abs(values[term.args[0]]); !((v-leading)*p <= 0) {
			leading = v
		}
	}
	if !(leading > 0) {
		return plain
	}
	total := 0.0
	for k, a := range sum.args {
		total += sum.coefs[k] * power(values[g.nodes[a].args[0]]/leading, p)
	}
	return leading * power(total, n.k)
}

// Sizes gives, for the values of all nodes, the size of the terms that each was
// summed from. Rounding errors are in proportion to it.
func (g *Graph) Sizes(values []float64) []float64 {
	sizes := make([]float64, len(values))
	for i := range sizes {
		n := &g.nodes[i]
		if n.op != OpSum {
			sizes[i] = math.Abs(values[i])
			continue
		}
		size, largest, coefs := math.Abs(n.k), 0.0, n.coefs[:len(n.args)]
		for k, a := range n.args {
			// A nested sum counts by its value, or a long chain would outgrow every tolerance.
			size += math.Abs(coefs[k] * values[a])
			if term := math.Abs(coefs[k]) * sizes[a]; !(term <= largest) {
				largest = max(largest, term)
			}
		}
		sizes[i] = max(largest, size)
	}
	return sizes
}

func (n *node) value(x, values []float64, scratch *[]float64) float64 {
	switch n.op {
	case OpConst:
		return n.k
	case OpVar:
		return x[int(n.k)]
	case OpSum:
		total, coefs := 0.0, n.coefs[:len(n.args)]
		for i, a := range n.args {
			total += coefs[i] * values[a]
		}
		return total + n.k
	case OpMul:
		return values[n.args[0]] * values[n.args[1]]
	case OpIf, OpMax, OpLogSumExp, OpQuad, OpCall:
		v := (*scratch)[:0]
		for _, a := range n.args {
			v = append(v, values[a])
		}
		*scratch = v
		return n.vectorValue(v)
	}
	return unaryValue(n.op, n.k, values[n.args[0]])
}

func (n *node) vectorValue(v []float64) float64 {
	if n.op == OpCall {
		return n.fn.Value(v)
	}
	if n.op == OpIf {
		if math.IsNaN(v[0]) {
			return v[0]
		}
		return v[chosen(v[0])]
	}
	total := 0.0
	if n.op == OpQuad {
		if small := [64]float64{}; len(v) <= len(small) { // one product beats many short ones
			dense.MulVec(small[:len(v)], n.coefs, v)
			return dense.Dot(v, small[:])
		}
		for i, vi := range v {
			// The matrix is symmetric, so its lower half is enough.
			row := n.coefs[i*len(v):]
			total += vi * (2*dense.Dot(row[:i], v[:i]) + row[i]*vi)
		}
		return total
	}
	top := math.Inf(-1)
	for _, vi := range v {
		top = max(top, vi)
	}
	if n.op == OpMax {
		return top
	}
	for _, vi := range v {
		total += math.Exp(vi - top)
	}
	return top + math.Log(total)
}

// chosen gives the argument that an OpIf takes.
func chosen(test float64) int {
	if test >= 0 {
		return 1
	}
	return 2
}

func unaryValue(op Operator, k, u float64) float64 {
	switch op {
	case OpPow:
		return power(u, k)
	case OpRoot:
		return power(max(u, 0), k)
	case OpExp:
		return math.Exp(u)
	case OpLog:
		return math.Log(u)
	case OpAbs:
		return math.Abs(u)
	case OpXLogX:
		if u == 0 {
			return 0
		}
		return u * math.Log(u)
	case OpSin:
		return math.Sin(u)
	case OpCos:
		return math.Cos(u)
	case OpFloor:
		return Floor(u)
	case OpOddRoot:
		return math.Copysign(power(math.Abs(u), k), u)
	case OpLogNormalCDF:
		if u < -30 { // the distribution function itself underflows
			return -u*u/2 - math.Log(-u*math.Sqrt(2*math.Pi)) + math.Log1p((-1+(3-15/(u*u))/(u*u))/(u*u))
		}
		return math.Log(unaryValue(OpNormalCDF, 0, u))
	case OpAtan:
		return math.Atan(u)
	}
	return math.Erfc(-u/math.Sqrt2) / 2
}

func power(u, p float64) float64 {
	switch p {
	case 2:
		return u * u
	case -1:
		return 1 / u
	case 1:
		return u
	case 0.5:
		return math.Sqrt(u)
	}
	return math.Pow(u, p)
}

// Unary gives the value of an operation of one argument.
func (o Operation) Unary(u float64) float64 { return unaryValue(o.Op, o.K, u) }
