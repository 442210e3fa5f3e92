package expr

import (
	"math"
	"slices"
)

// factor is base^power.
type factor struct {
	base  Node
	power float64
}

const (
	// longProduct is the most factors that are sorted again when one more is
	// multiplied on; without a limit, compound growth over n periods would cost n².
	longProduct = 32
	// longestDistribution is the most terms that a product is multiplied out into.
	longestDistribution = 32
)

func (s *Space) power(u Node, p float64) Node {
	if s.node(u).op == OpVar {
		return s.raise(factor{u, p})
	}
	return s.product(1, []factor{{u, p}})
}

// product is coef·Π factors in normal form. It uses up the slice.
func (s *Space) product(coef float64, factors []factor) Node {
	coef, factors = s.flatten(coef, factors)
	if len(factors) == 0 {
		return s.Const(coef)
	}
	if len(factors) == 1 {
		return s.Scale(coef, s.raise(factors[0]))
	}
	if n, ok := s.divideOut(factors); ok {
		return s.Scale(coef, n)
	}
	n := s.multiply(factors)
	if s.of(n).curvature == unknown && !s.isQuadraticTerm(n) {
		if sum, ok := s.distribute(factors); ok {
			n = sum
		}
	}
	return s.Scale(coef, n)
}

// flatten opens nested products and powers, joins exponentials and merges equal bases.
func (s *Space) flatten(coef float64, pending []factor) (float64, []factor) {
	var flat []factor
	var rates []float64
	var exponents []Node
	alone := len(pending) == 1
	for len(pending) > 0 {
		f := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch n := s.node(f.base); {
		case n.op == OpConst:
			coef *= power(n.k, f.power)
		case n.isMultiple() && (n.coefs[0] > 0 || isInteger(f.power)) && isModerate(power(n.coefs[0], f.power)):
			coef *= power(n.coefs[0], f.power)
			pending = append(pending, factor{n.args[0], f.power})
		case n.op == OpExp:
			rates, exponents = append(rates, f.power), append(exponents, n.args[0])
		case n.op == OpMul && s.opens(f, alone):
			pending = append(pending, factor{n.args[0], f.power}, factor{n.args[1], f.power})
		case (n.op == OpPow || n.op == OpRoot) && (isInteger(f.power) || s.hasNonNegativeBase(factor{n.args[0], n.k})):
			pending = append(pending, factor{n.args[0], rounded(n.k * f.power)})
		case n.op == OpPow && isEven(n.k):
			pending = append(pending, factor{s.abs(n.args[0]), rounded(n.k * f.power)})
		case n.op == OpAbs && isEven(f.power):
			pending = append(pending, factor{n.args[0], f.power})
		default:
			flat = append(flat, f)
		}
	}
	if len(exponents) > 0 {
		e := s.graph.Exp(s.Sum(0, rates, exponents))
		if v, ok := s.graph.Constant(e); ok {
			coef *= v
		} else {
			flat = append(flat, factor{e, 1})
		}
	}
	return coef, merged(flat)
}

// opens says whether the power of a product may go to its two halves.
func (s *Space) opens(f factor, alone bool) bool {
	if !alone && f.power == 1 && s.of(f.base).factors > longProduct {
		return false
	}
	halves := s.node(f.base).args
	return isInteger(f.power) || s.Range(halves[0]).Lo >= 0 && s.Range(halves[1]).Lo >= 0
}

func merged(factors []factor) []factor {
	slices.SortStableFunc(factors, func(a, b factor) int { return int(a.base - b.base) })
	kept := factors[:0]
	for _, f := range factors {
		if last := len(kept) - 1; last >= 0 && kept[last].base == f.base {
			kept[last].power = rounded(kept[last].power + f.power)
		} else {
			kept = append(kept, f)
		}
	}
	return slices.DeleteFunc(kept, func(f factor) bool { return f.power == 0 })
}

func rounded(p float64) float64 {
	if whole := math.Round(p); math.Abs(p-whole) <= exponentSlack {
		return whole
	}
	return p
}

// hasNonNegativeBase holds by the base's range, or because the power is defined nowhere else.
func (s *Space) hasNonNegativeBase(f factor) bool {
	return s.Range(f.base).Lo >= 0 || !isInteger(f.power)
}

// raise builds one power, and marks a norm as one.
func (s *Space) raise(f factor) Node {
	if f.power == 1 {
		return f.base
	}
	if f.power < 1 {
		if order := s.order(f.base); order > 1 && rounded(order*f.power) >= 1 {
			return s.graph.Power(s.graph.unary(OpRoot, f.base, 1/order), rounded(order*f.power))
		}
	}
	if !isInteger(f.power) {
		s.requireNonNegative(f.base)
	}
	return s.graph.Power(f.base, f.power)
}

func (s *Space) multiply(factors []factor) Node {
	powers := make([]Node, len(factors))
	for i, f := range factors {
		powers[i] = s.raise(f)
	}
	return s.graph.Monomial(powers, nil)
}

// divideOut writes x/(1+x) as 1 - 1/(1+x), whose curvature is plain.
func (s *Space) divideOut(factors []factor) (Node, bool) {
	if len(factors) != 2 || factors[0].power*factors[1].power != -1 || math.Abs(factors[0].power) != 1 {
		return 0, false
	}
	top, bottom := factors[0], factors[1]
	if top.power < 0 {
		top, bottom = bottom, top
	}
	slope, offset, ok := s.proportional(top.base, bottom.base)
	if _, term, _ := s.single(top.base); !ok || s.node(term).op == OpExp {
		return 0, false
	}
	return s.Linear(offset, s.raise(bottom), slope), true
}

// distribute multiplies a product out over one of its sums, if that shows its
// curvature: quantity times unit cost, q·(a/q + b·q), is a + b·q².
func (s *Space) distribute(factors []factor) (Node, bool) {
	at := -1
	for i, f := range factors {
		if n := s.node(f.base); n.op == OpSum && f.power == 1 && len(n.args) <= longestDistribution {
			if at < 0 || s.IsAffine(factors[at].base) {
				at = i
			}
		}
	}
	if at < 0 || len(factors) > 3 || s.distributing {
		return 0, false
	}
	s.distributing = true
	defer func() { s.distributing = false }()
	sum := s.node(factors[at].base)
	coefs, parts := append(slices.Clone(sum.coefs), sum.k), append(slices.Clone(sum.args), s.Const(1))
	for i, term := range parts {
		replaced := slices.Clone(factors)
		replaced[at].base = term
		parts[i] = s.product(1, replaced)
	}
	n := s.Sum(0, coefs, parts)
	return n, s.of(n).curvature != unknown || s.isQuadratic(s.terms(n))
}

// factorsOf lists the powers whose product is n.
func (s *Space) factorsOf(n Node) []factor {
	var factors []factor
	for stack := []Node{n}; len(stack) > 0; {
		f := factor{stack[len(stack)-1], 1}
		stack = stack[:len(stack)-1]
		m := s.node(f.base)
		if m.op == OpMul {
			stack = append(stack, m.args...)
			continue
		}
		if m.op == OpPow {
			f, m = factor{m.args[0], m.k}, s.node(m.args[0])
		}
		if m.op == OpRoot {
			f = factor{m.args[0], f.power * m.k}
		}
		factors = append(factors, f)
	}
	return factors
}
