package expr

import (
	"slices"

	"kaplan/internal/linalg/dense"
)

// largestSeparated is the most variables of a form from which squares are taken.
const largestSeparated = 1000

// SeparateSquares restates the quadratic part of a convex sum as squares of the wanted variables, as heavy as
// they can be, and a convex rest (Frangioni and Gentile 2007). Where that cannot be done it returns n.
func (s *Space) SeparateSquares(n Node, wanted func(variable int) bool) Node {
	sum := s.terms(n)
	quadratic, f := selectTerms(sum, s.isQuadraticTerm), newForm(s)
	if !slices.ContainsFunc(quadratic.args, func(a Node) bool { return s.of(a).variable < 0 }) {
		return n
	}
	f.addSum(quadratic)
	size := len(f.position)
	variables, chosen := make([]Node, size), make([]bool, size)
	for v, at := range f.position {
		j, _ := s.graph.Variable(v)
		variables[at], chosen[at] = v, wanted(j)
	}
	if size > largestSeparated || f.entries > largestForm || !slices.Contains(chosen, true) {
		return n
	}
	matrix := f.matrix()
	weights := dense.LargestDiagonal(s.ctx, matrix, size, chosen)
	if weights == nil {
		return n
	}
	parts := selectTerms(sum, func(a Node) bool { return !s.isQuadraticTerm(a) })
	linear := s.lowerOrders(quadratic)
	parts.args, parts.coefs = append(parts.args, linear), append(parts.coefs, 1)
	g := s.graph.Clone()
	add := func(weight float64, term Node) {
		parts.args, parts.coefs = append(parts.args, term), append(parts.coefs, weight)
	}
	for i, v := range variables {
		if matrix[i*size+i] -= weights[i]; weights[i] > 0 {
			add(weights[i], g.Power(v, 2))
		}
	}
	add(1, g.Quad(variables, matrix))
	return s.Import(g, []Node{g.Sum(sum.k, parts.coefs, parts.args)})[0]
}

// lowerOrders gives the constant and linear parts of a sum of quadratic terms.
func (s *Space) lowerOrders(sum *node) Node {
	var coefs []float64
	var terms []Node
	offset := 0.0
	add := func(weight float64, left, right Node) {
		a, b := s.Offset(left), s.Offset(right)
		if a != 0 || b != 0 {
			coefs, terms = append(coefs, weight*b, weight*a), append(terms, left, right)
			offset -= weight * a * b
		}
	}
	for i, a := range sum.args {
		n := s.node(a)
		if n.op != OpQuad {
			add(sum.coefs[i], n.args[0], n.args[len(n.args)-1])
			continue
		}
		for k, weight := range n.coefs {
			add(sum.coefs[i]*weight, n.args[k/len(n.args)], n.args[k%len(n.args)])
		}
	}
	return s.Sum(offset, coefs, terms)
}

// peelRoot finds n = layer(q), for a rising square root of a convex quadratic q.
func (s *Space) peelRoot(n Node) (l layer, q Node, ok bool) {
	l, q, ok = s.peel(n)
	isRoot := ok && l.op == OpRoot && l.k == 0.5 && l.weight > 0
	l.op = OpPow
	return l, q, isRoot && s.IsQuadratic(q) && s.IsConvex(q)
}

// Unrooted restates a minimand that is a standard deviation as a rising function of the variance.
func (s *Space) Unrooted(m Minimand) (Minimand, bool) {
	l, q, ok := s.peelRoot(m.Top)
	if !ok || m.IsRatio {
		return m, false
	}
	m = m.under(l)
	m.Top = q
	return m, true
}

// UnrootedLimit restates n <= 0, if it is a positive limit on a standard deviation, as one on the variance.
func (s *Space) UnrootedLimit(n Node) Node {
	if l, q, ok := s.peelRoot(n); ok && l.offset < 0 && isModerate(l.offset/l.weight) {
		return s.Linear(1, q, -l.invert(0))
	}
	return n
}
