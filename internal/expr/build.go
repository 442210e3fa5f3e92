package expr

import (
	"math"
	"slices"
)

// Sum is offset + Σ coefs[i]·terms[i]; nil coefs are all 1. It costs time in
// proportion to len(terms), so build a long sum in one call. A row of a matrix
// product is one Sum.
func (g *Graph) Sum(offset float64, coefs []float64, terms []Node) Node {
	n := node{op: OpSum, k: offset, args: make([]Node, 0, len(terms)), coefs: make([]float64, 0, len(terms))}
	for i, t := range terms {
		c := 1.0
		if coefs != nil {
			c = coefs[i]
		}
		switch term := &g.nodes[t]; {
		case term.op == OpConst:
			n.k += c * term.k
		case c == 0 && !g.MayFail(t):
		case term.isMultiple():
			n.args, n.coefs = append(n.args, term.args[0]), append(n.coefs, c*term.coefs[0])
		default:
			n.args, n.coefs = append(n.args, t), append(n.coefs, c)
		}
	}
	switch {
	case len(n.args) == 0:
		return g.Const(n.k)
	case n.isMultiple() && n.coefs[0] == 1:
		return n.args[0]
	}
	return g.intern(n)
}

func (n *node) isMultiple() bool {
	return n.op == OpSum && n.k == 0 && len(n.args) == 1 && n.coefs[0] != 0
}

// factor splits n into a number and the expression that it multiplies.
func (g *Graph) factor(n Node) (float64, Node) {
	if m := &g.nodes[n]; m.isMultiple() {
		return m.coefs[0], m.args[0]
	}
	return 1, n
}

// Add is a + b.
func (g *Graph) Add(a, b Node) Node { return g.Sum(0, nil, []Node{a, b}) }

// Sub is a - b.
func (g *Graph) Sub(a, b Node) Node {
	if a == b && g.nodes[a].op != OpConst {
		return g.Despite(g.Const(0), a)
	}
	return g.Sum(0, []float64{1, -1}, []Node{a, b})
}

// Scale is c·a.
func (g *Graph) Scale(c float64, a Node) Node { return g.Sum(0, []float64{c}, []Node{a}) }

// Mul is a·b.
func (g *Graph) Mul(a, b Node) Node {
	if c, ok := g.Constant(a); ok {
		return g.Scale(c, b)
	}
	if c, ok := g.Constant(b); ok {
		return g.Scale(c, a)
	}
	ca, a := g.factor(a)
	cb, b := g.factor(b)
	if a == b {
		return g.Scale(ca*cb, g.Power(a, 2))
	}
	return g.Scale(ca*cb, g.intern(node{op: OpMul, args: []Node{min(a, b), max(a, b)}}))
}

// Div is a/b. Dividing by the constant zero gives the constant NaN.
func (g *Graph) Div(a, b Node) Node {
	divisor, fixed := g.Constant(b)
	switch dividend, ok := g.Constant(a); {
	case !fixed:
		return g.Mul(a, g.Power(b, -1))
	case divisor == 0:
		return g.Const(math.NaN())
	case ok:
		return g.Const(dividend / divisor)
	}
	return g.Scale(1/divisor, a)
}

// Power is a^p.
func (g *Graph) Power(a Node, p float64) Node {
	switch p {
	case 0:
		return g.Despite(g.Const(1), a)
	case 1:
		return a
	}
	return g.unary(OpPow, a, p)
}

// Pow is a^b. An exponent that varies needs a positive base; a constant base that
// is not positive gives the constant NaN.
func (g *Graph) Pow(a, b Node) Node {
	if p, ok := g.Constant(b); ok {
		return g.Power(a, p)
	}
	if base, ok := g.Constant(a); ok && !(base > 0) {
		return g.Const(math.NaN())
	}
	return g.Exp(g.Mul(b, g.Log(a)))
}

// Exp is e^a.
func (g *Graph) Exp(a Node) Node { return g.unary(OpExp, a, 0) }

// Log is the natural logarithm.
func (g *Graph) Log(a Node) Node { return g.unary(OpLog, a, 0) }

// Abs is |a|.
func (g *Graph) Abs(a Node) Node { return g.unary(OpAbs, a, 0) }

// XLogX is a·ln a, and 0 at 0.
func (g *Graph) XLogX(a Node) Node { return g.unary(OpXLogX, a, 0) }

// Sin is the sine.
func (g *Graph) Sin(a Node) Node { return g.unary(OpSin, a, 0) }

// Cos is the cosine.
func (g *Graph) Cos(a Node) Node { return g.unary(OpCos, a, 0) }

// Atan is the arc tangent.
func (g *Graph) Atan(a Node) Node { return g.unary(OpAtan, a, 0) }

// NormalCDF is the standard normal distribution function.
func (g *Graph) NormalCDF(a Node) Node { return g.unary(OpNormalCDF, a, 0) }

// OddRoot is a^p for a positive p, continued below zero as an odd function.
func (g *Graph) OddRoot(a Node, p float64) Node {
	if p == 1 {
		return a
	}
	return g.unary(OpOddRoot, a, p)
}

// Floor is the largest whole number that is not above a, when a is taken to 15 digits.
func (g *Graph) Floor(a Node) Node { return g.unary(OpFloor, a, 0) }

// If is then where test >= 0, and otherwise elsewhere. Only the chosen one need be defined.
// A test that is a sum counts as zero where its terms cancel to 15 digits.
func (g *Graph) If(test, then, otherwise Node) Node {
	switch v, fixed := g.Constant(test); {
	case then == otherwise:
		return g.Despite(then, test)
	case fixed && v >= 0:
		return then
	case fixed && v < 0:
		return otherwise
	}
	return g.intern(node{op: OpIf, args: []Node{test, then, otherwise}})
}

// Equation gives u if the test of an If is -|u|, which holds where u is zero.
func (g *Graph) Equation(test Node) (u Node, found bool) {
	if c, inner := g.factor(test); c < 0 && g.nodes[inner].op == OpAbs {
		return g.nodes[inner].args[0], true
	}
	return 0, false
}

func (g *Graph) unary(op Operator, a Node, k float64) Node {
	if v, ok := g.Constant(a); ok {
		return g.Const(unaryValue(op, k, v))
	}
	return g.intern(node{op: op, k: k, args: []Node{a}})
}

// WithArguments is the operation of n on other arguments.
func (g *Graph) WithArguments(n Node, args []Node) Node {
	switch m := g.nodes[n]; {
	case slices.Equal(args, m.args):
		return n
	case m.op == OpSum:
		return g.Sum(m.k, m.coefs, args)
	case m.op == OpMul:
		return g.Mul(args[0], args[1])
	case m.op == OpIf:
		return g.If(args[0], args[1], args[2])
	case m.op == OpMax:
		return g.Max(args...)
	case m.op == OpLogSumExp || m.op == OpQuad || m.op == OpCall:
		return g.fold(node{op: m.op, args: slices.Clone(args), coefs: m.coefs, fn: m.fn})
	default:
		return g.unary(m.op, args[0], m.k)
	}
}

// Max is the largest of at least one argument.
func (g *Graph) Max(args ...Node) Node {
	floor, varying := math.Inf(-1), make([]Node, 0, len(args))
	for _, a := range args {
		if v, ok := g.Constant(a); ok {
			floor = math.Max(floor, v)
		} else {
			varying = append(varying, a)
		}
	}
	if len(varying) == 0 || math.IsNaN(floor) {
		return g.Const(floor)
	}
	if !math.IsInf(floor, -1) {
		varying = append(varying, g.Const(floor))
	}
	slices.Sort(varying)
	if varying = slices.Compact(varying); len(varying) == 1 {
		return varying[0]
	}
	return g.intern(node{op: OpMax, args: varying})
}

// Min is the smallest of at least one argument.
func (g *Graph) Min(args ...Node) Node {
	negated := make([]Node, len(args))
	for i, a := range args {
		negated[i] = g.Scale(-1, a)
	}
	return g.Scale(-1, g.Max(negated...))
}

// LogSumExp is ln Σ exp v, computed without overflow.
func (g *Graph) LogSumExp(v []Node) Node {
	if len(v) == 1 {
		return v[0]
	}
	return g.fold(node{op: OpLogSumExp, args: slices.Clone(v)})
}

// Quad is v'Mv for a square matrix stored by rows. A symmetric matrix is shared,
// not copied, and must not change afterwards.
func (g *Graph) Quad(v []Node, matrix []float64) Node {
	return g.fold(node{op: OpQuad, args: slices.Clone(v), coefs: symmetricPart(matrix, len(v))})
}

func symmetricPart(matrix []float64, n int) []float64 {
	part, copied := matrix, false
	for i := range n {
		for j := range i {
			if a, b := matrix[i*n+j], matrix[j*n+i]; a != b {
				if !copied {
					part, copied = slices.Clone(matrix), true
				}
				part[i*n+j], part[j*n+i] = (a+b)/2, (a+b)/2
			}
		}
	}
	return part
}

// fold interns n, or its value if all its arguments are constants.
func (g *Graph) fold(n node) Node {
	values := make([]float64, len(n.args))
	for i, a := range n.args {
		v, ok := g.Constant(a)
		if !ok {
			return g.intern(n)
		}
		values[i] = v
	}
	return g.Const(n.vectorValue(values))
}

// Norm is the p-norm of v, for p > 0 up to +Inf.
func (g *Graph) Norm(v []Node, p float64) Node {
	parts := make([]Node, len(v))
	for i, a := range v {
		if parts[i] = a; p != 2 {
			parts[i] = g.Abs(a)
		}
	}
	if math.IsInf(p, 1) {
		return g.Max(parts...)
	}
	return g.CES(parts, nil, p)
}

// CES is (Σ shares·v^rho)^(1/rho) for rho other than 0; nil shares are all 1.
func (g *Graph) CES(v []Node, shares []float64, rho float64) Node {
	powers := make([]Node, len(v))
	for i, a := range v {
		powers[i] = g.Power(a, rho)
	}
	return g.Power(g.Sum(0, shares, powers), 1/rho)
}

// Monomial is Π v^exponents; nil exponents are all 1.
func (g *Graph) Monomial(v []Node, exponents []float64) Node {
	if len(v) == 0 {
		return g.Const(1)
	}
	factors := slices.Clone(v)
	for i, p := range exponents {
		factors[i] = g.Power(v[i], p)
	}
	// Pairing keeps the gradients of the partial products short.
	for len(factors) > 1 {
		half := (len(factors) + 1) / 2
		for i := half; i < len(factors); i++ {
			factors[i-half] = g.Mul(factors[i-half], factors[i])
		}
		factors = factors[:half]
	}
	return factors[0]
}
