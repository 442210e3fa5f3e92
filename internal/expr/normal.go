package expr

import (
	"math"
	"slices"
)

// Sum is offset + Σ coefs[i]·terms[i] in normal form. It may keep both slices.
func (s *Space) Sum(offset float64, coefs []float64, terms []Node) Node {
	sum := &node{op: OpSum, k: offset, args: terms, coefs: coefs}
	if !s.graph.isFlat(sum) {
		sum = s.graph.flatten(sum)
	}
	switch {
	case len(sum.args) == 0:
		return s.Const(sum.k)
	case sum.isMultiple() && sum.coefs[0] == 1:
		return sum.args[0]
	case len(sum.args) == 1 && sum.k != 0:
		if n, ok := s.complement(sum.k, sum.coefs[0], sum.args[0]); ok {
			return n
		}
	}
	return s.graph.intern(*sum)
}

// Scale is c·n.
func (s *Space) Scale(c float64, n Node) Node { return s.Linear(c, n, 0) }

// Linear is c·n + offset.
func (s *Space) Linear(c float64, n Node, offset float64) Node {
	if c == 1 && offset == 0 {
		return n
	}
	return s.Sum(offset, []float64{c}, []Node{n})
}

// AddScaled is a + c·b.
func (s *Space) AddScaled(a Node, c float64, b Node) Node {
	return s.Sum(0, []float64{1, c}, []Node{a, b})
}

// single splits n into weight·term + offset; term is n itself unless n is a sum of one term.
func (s *Space) single(n Node) (weight float64, term Node, offset float64) {
	if m := s.node(n); m.op == OpSum && len(m.args) == 1 {
		return m.coefs[0], m.args[0], m.k
	}
	return 1, n, 0
}

// complement turns 1 - p, for a logistic or normal probability p, into one term, whose
// sign and logarithm are then known.
func (s *Space) complement(offset, weight float64, term Node) (Node, bool) {
	if p := s.node(term); p.op == OpNormalCDF && weight == -offset {
		return s.Scale(offset, s.graph.NormalCDF(s.Scale(-1, p.args[0]))), true
	}
	if op := s.node(term).op; op != OpMul && op != OpPow || s.of(term).factors > 2 {
		return 0, false
	}
	factors := s.factorsOf(term)
	at := slices.IndexFunc(factors, func(f factor) bool { return f.power == -1 })
	if at < 0 {
		return 0, false
	}
	denominator := factors[at]
	if _, e, _ := s.single(denominator.base); s.node(e).op != OpExp {
		return 0, false
	}
	rest := s.product(weight, slices.Delete(factors, at, at+1))
	numerator := s.AddScaled(rest, offset, denominator.base)
	if m := s.terms(numerator); len(m.args) > 1 || len(m.args) == 1 && m.k != 0 {
		return 0, false
	}
	return s.product(1, []factor{{numerator, 1}, denominator}), true
}

func (s *Space) requireNonNegative(u Node) {
	if s.of(u).bounds.Lo < 0 {
		s.domain = append(s.domain, u)
	}
}

func (s *Space) exp(u Node) Node {
	sum := s.terms(u)
	logs := make([]factor, 0, 2)
	for i, a := range sum.args {
		if s.node(a).op != OpLog {
			return s.graph.Exp(u)
		}
		logs = append(logs, factor{s.node(a).args[0], sum.coefs[i]})
	}
	return s.product(math.Exp(sum.k), logs)
}

func (s *Space) log(u Node) Node {
	switch n := s.node(u); {
	case n.op == OpExp:
		return n.args[0]
	case n.op == OpNormalCDF:
		return s.graph.unary(OpLogNormalCDF, n.args[0], 0)
	case n.isMultiple() && n.coefs[0] > 0:
		return s.Linear(1, s.log(n.args[0]), math.Log(n.coefs[0]))
	case n.op == OpSum:
		if exponents := s.exponentsOf(&n); exponents != nil {
			return s.graph.LogSumExp(exponents)
		}
	case n.op == OpMul || n.op == OpPow || n.op == OpRoot:
		factors := s.factorsOf(u)
		if slices.ContainsFunc(factors, func(f factor) bool { return !s.hasNonNegativeBase(f) }) {
			break
		}
		powers, logs := make([]float64, len(factors)), make([]Node, len(factors))
		for i, f := range factors {
			powers[i], logs[i] = f.power, s.log(f.base)
		}
		return s.Sum(0, powers, logs)
	}
	s.requireNonNegative(u)
	return s.graph.Log(u)
}

// exponentsOf gives the v for which sum = Σ exp v, or nil if there are none.
func (s *Space) exponentsOf(sum *node) []Node {
	for i, a := range sum.args {
		if s.node(a).op != OpExp || sum.coefs[i] < 0 || sum.k < 0 {
			return nil
		}
	}
	exponents := make([]Node, len(sum.args), len(sum.args)+1)
	for i, a := range sum.args {
		exponents[i] = s.Linear(1, s.node(a).args[0], math.Log(sum.coefs[i]))
	}
	if sum.k > 0 {
		exponents = append(exponents, s.Const(math.Log(sum.k)))
	}
	return exponents
}

func (s *Space) abs(u Node) Node {
	switch r := s.Range(u); {
	case r.Lo >= 0:
		return u
	case r.Hi <= 0:
		return s.Scale(-1, u)
	}
	if n := s.node(u); n.isMultiple() {
		return s.Scale(math.Abs(n.coefs[0]), s.graph.Abs(n.args[0]))
	}
	return s.graph.Abs(u)
}

// oddRoot is a plain power, whose rules of curvature are known, where u keeps one sign.
func (s *Space) oddRoot(u Node, p float64) Node {
	switch side := sign(s.Range(u)); side {
	case 0:
		return s.graph.OddRoot(u, p)
	default:
		return s.Scale(side, s.power(s.Scale(side, u), p))
	}
}

func (s *Space) choose(args []Node) Node {
	s.branches = true
	switch test := s.Range(args[0]); {
	case test.Lo >= 0:
		return args[1]
	case s.IsAboveZero(s.Scale(-1, args[0])):
		return args[2]
	}
	return s.graph.If(args[0], args[1], args[2])
}

// max drops the arguments that can never be the largest.
func (s *Space) max(args []Node) Node {
	best := args[0]
	for _, a := range args {
		if s.Range(a).Lo > s.Range(best).Lo {
			best = a
		}
	}
	floor := s.Range(best).Lo
	return s.graph.Max(slices.DeleteFunc(args, func(a Node) bool { return a != best && s.Range(a).Hi <= floor })...)
}

// quad keeps a quadratic form of linear arguments as a matrix, and expands any other.
func (s *Space) quad(v []Node, matrix []float64) Node {
	if !slices.ContainsFunc(v, func(a Node) bool { return !s.IsAffine(a) }) {
		return s.graph.fold(node{op: OpQuad, args: v, coefs: matrix})
	}
	var coefs []float64
	var products []Node
	for i, a := range v {
		for j, b := range v[:i+1] {
			if c := matrix[i*len(v)+j]; c != 0 {
				if i != j {
					c *= 2
				}
				coefs, products = append(coefs, c), append(products, s.product(1, []factor{{a, 1}, {b, 1}}))
			}
		}
	}
	return s.Sum(0, coefs, products)
}

// proportional finds u = slope·v + offset, if it holds.
func (s *Space) proportional(u, v Node) (slope, offset float64, ok bool) {
	a, b := s.terms(u), s.terms(v)
	if len(a.args) == 0 || !slices.Equal(a.args, b.args) {
		return 0, 0, false
	}
	slope = a.coefs[0] / b.coefs[0]
	for i, c := range a.coefs {
		if math.Abs(c-slope*b.coefs[i]) > parallelSlack*math.Abs(c) {
			return 0, 0, false
		}
	}
	return slope, flushed(a.k-slope*b.k, math.Abs(a.k)), true
}

// Offset is n's constant term.
func (s *Space) Offset(n Node) float64 { return s.terms(n).k }

// WithoutOffset is n less its constant term.
func (s *Space) WithoutOffset(n Node) Node { return s.Linear(1, n, -s.Offset(n)) }

// FromAffine builds a linear form.
func (s *Space) FromAffine(a *Affine) Node {
	terms := make([]Node, len(a.Index))
	for k, j := range a.Index {
		terms[k] = s.Var(j)
	}
	return s.Sum(a.Offset, a.Value, terms)
}

// SquaredDistance is Σ ((x - centre)/units)² over all the variables.
func (s *Space) SquaredDistance(centre, units []float64) Node {
	squares := make([]Node, len(centre))
	for j, c := range centre {
		squares[j] = s.power(s.Linear(1/units[j], s.Var(j), -c/units[j]), 2)
	}
	return s.Sum(0, slices.Repeat([]float64{1}, len(squares)), squares)
}
