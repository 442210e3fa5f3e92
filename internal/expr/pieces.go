package expr

import (
	"math"
	"slices"
)

// convexPieces groups the curved terms of n into sums that are each proved convex,
// as finely as it can; nil if it cannot. The terms of a quadratic form, or of a
// function of one variable, may be convex only together.
func (s *Space) convexPieces(n Node) []*node {
	sum := s.terms(n)
	whole := s.of(n).curvature&convex != 0
	if pieces := s.groupTerms(sum, whole, false); pieces != nil {
		return pieces
	}
	if pieces := s.groupTerms(sum, whole, true); pieces != nil {
		return pieces
	}
	if s.isOutweighed(sum) {
		return []*node{s.curvedPart(sum)}
	}
	return nil
}

// isOutweighed proves a sum convex whose doubtful terms are smooth functions of linear forms,
// by taking each at its least second derivative: what is left must be a convex quadratic form.
func (s *Space) isOutweighed(sum *node) bool {
	form, doubtful := newForm(s), false
	form.addSum(selectTerms(sum, s.isQuadraticTerm))
	for i, a := range sum.args {
		if s.IsAffine(a) || s.isQuadraticTerm(a) {
			continue
		}
		term, least := s.node(a), math.Inf(-1)
		if len(term.args) == 1 && s.IsAffine(term.args[0]) && s.isSmooth(a) {
			_, _, second := unaryJet(term.op, term.k, s.Range(term.args[0]))
			least = second.scaled(sum.coefs[i]).padded().Lo
		}
		if s.of(a).curvature.scaled(sum.coefs[i])&convex != 0 {
			least = max(least, 0)
		}
		if !IsFinite(least) {
			return false
		}
		if least != 0 {
			form.add(least/2, form.vector(term.args[0]), form.vector(term.args[0]))
			doubtful = true
		}
	}
	return doubtful && form.curvature()&convex != 0
}

func (s *Space) groupTerms(sum *node, whole, byVariable bool) []*node {
	sound := func(i int) bool { return s.of(sum.args[i]).curvature.scaled(sum.coefs[i])&convex != 0 }
	// Terms that fail alone pull in those that share a variable with them.
	linked, doubtful := unionFind{}, map[int32]bool{}
	for i, a := range sum.args {
		switch variable := s.of(a).variable; {
		case sound(i):
		case variable >= 0 && (byVariable || !s.isQuadraticTerm(a)):
			doubtful[variable] = true
		case !s.isQuadraticTerm(a):
			return nil
		}
	}
	alone := func(a Node) bool { return doubtful[s.of(a).variable] }
	for _, a := range sum.args {
		if s.isQuadraticTerm(a) && !alone(a) {
			linked.join(s.variablesOfQuadratic(a))
		}
	}
	indefinite := map[Node]bool{}
	for i, a := range sum.args {
		if s.isQuadraticTerm(a) && !alone(a) && !sound(i) {
			indefinite[linked.find(s.variablesOfQuadratic(a)[0])] = true
		}
	}

	pieces, groups := []*node{}, map[Node]*node{}
	for i, a := range sum.args {
		key, shared := Node(-1), false
		switch {
		case s.IsAffine(a):
			continue
		case alone(a):
			key, shared = -1-Node(s.of(a).variable), true
		case s.isQuadraticTerm(a):
			key = linked.find(s.variablesOfQuadratic(a)[0])
			shared = indefinite[key]
		}
		piece := groups[key]
		if !shared || piece == nil {
			piece = &node{op: OpSum}
			pieces = append(pieces, piece)
		}
		if shared {
			groups[key] = piece
		}
		piece.args, piece.coefs = append(piece.args, a), append(piece.coefs, sum.coefs[i])
	}
	for key, piece := range groups {
		if key < 0 && !s.convexInOneVariable(piece, -1-key) || key >= 0 && !whole && s.formCurvature(piece)&convex == 0 {
			return nil
		}
	}
	return pieces
}

func (s *Space) variablesOfQuadratic(term Node) []Node {
	var variables []Node
	for _, a := range s.node(term).args {
		variables = append(variables, s.terms(a).args...)
	}
	return variables
}

// unionFind maps a node to another of its set; one that is absent stands for itself.
type unionFind map[Node]Node

func (u unionFind) find(n Node) Node {
	root := n
	for next, ok := u[root]; ok; next, ok = u[root] {
		root = next
	}
	for n != root {
		next := u[n]
		u[n], n = root, next
	}
	return root
}

func (u unionFind) join(nodes []Node) {
	root := u.find(nodes[0])
	for _, n := range nodes[1:] {
		if other := u.find(n); other != root {
			u[other] = root
		}
	}
}

// subgraph lists, in ascending order, the nodes under the roots; nil if there are more than most.
func (g *Graph) subgraph(roots []Node, most int) []Node {
	seen := map[Node]bool{}
	var found []Node
	for stack := slices.Clone(roots); len(stack) > 0; {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[n] {
			continue
		}
		if len(found) == most {
			return nil
		}
		seen[n], found, stack = true, append(found, n), append(stack, g.nodes[n].args...)
	}
	slices.Sort(found)
	return found
}
