package expr

import (
	"math"
	"slices"
)

// Condition is Node <= 0, or Node = 0.
type Condition struct {
	Node  Node
	Equal bool
}

// Extension restates conditions with more variables. Giving each new variable the
// value of its definition satisfies the new conditions and leaves the old ones their
// values, so a bound for the extension is a bound for the original.
type Extension struct {
	Space       *Space
	Conditions  []Condition // the old ones, then those on the new variables
	Definitions []Node      // of the new variables, in the old Space
	// Loose is 1 for a variable that may lie above its definition, -1 for one that
	// may lie between it and zero, and 0 for one that must equal it.
	Loose []float64
}

func (n *node) hasKink() bool { return n.op == OpAbs || n.op == OpMax || n.op == OpRoot }

// Smooth makes the conditions fit for Newton steps. ABS and MAX become linear rows,
// a norm becomes a smooth cone, and an argument that must stay positive becomes a
// variable with a bound. It returns nil if there is nothing to change.
func (s *Space) Smooth(conditions []Condition) *Extension {
	if !slices.ContainsFunc(s.graph.nodes, func(n node) bool { return n.hasKink() || n.needsNonNegative() }) {
		return nil
	}
	pressures, nested := s.graph.pressures(conditions, s.Range)
	floors := map[Node]float64{}
	isKink := func(n Node) bool { return pressures[n] == Down && s.graph.nodes[n].hasKink() }
	for id, p := range pressures {
		switch n := s.node(Node(id)); {
		case p == 0:
		case isKink(Node(id)):
			floors[Node(id)] = math.Inf(-1)
			if n.op == OpRoot || nested[id] && s.Range(Node(id)).Lo >= 0 {
				floors[Node(id)] = 0
			}
		case n.needsNonNegative() && s.Range(n.args[0]).Lo < 0:
			floors[n.args[0]] = 0
		}
	}
	if len(floors) == 0 {
		return nil
	}
	e := &Extension{}
	for n := range floors {
		e.Definitions = append(e.Definitions, n)
	}
	slices.Sort(e.Definitions)
	roots := nodesOf(conditions)
	lower, standIn := make([]float64, len(floors)), map[Node]Node{}
	for i, n := range e.Definitions {
		lower[i], standIn[n] = floors[n], Node(len(s.Lower)+i)
		if isKink(n) {
			roots = append(roots, s.node(n).args...)
		}
	}
	e.Space = s.Extended(lower, slices.Repeat([]float64{math.Inf(1)}, len(lower)))
	t := e.Space.translate(&s.graph, roots, standIn)
	for _, c := range conditions {
		e.Conditions = append(e.Conditions, Condition{t.image[c.Node], c.Equal})
	}
	e.Loose = make([]float64, len(e.Definitions))
	for i, n := range e.Definitions {
		if isKink(n) {
			e.Loose[i] = 1
			e.boundKink(s.node(n), t.of(s.node(n).args), standIn[n])
			continue
		}
		if pressures[n] == Up && !s.IsAffine(n) {
			e.Loose[i] = -1
		}
		e.Conditions = append(e.Conditions, Condition{e.Space.AddScaled(standIn[n], -1, t.body[n]), e.Loose[i] == 0})
	}
	return e
}

func (e *Extension) boundKink(kink node, args []Node, variable Node) {
	s := e.Space
	switch kink.op {
	case OpAbs:
		args = append(args, s.Scale(-1, args[0]))
	case OpRoot:
		// q^(1/ρ) <= t is q/t^(ρ-1) <= t, which is convex and smooth for t > 0.
		args[0] = s.product(1, []factor{{args[0], 1}, {variable, rounded(1 - 1/kink.k)}})
	default:
	}
	for _, a := range args {
		e.Conditions = append(e.Conditions, Condition{Node: s.AddScaled(a, -1, variable)})
	}
}

// Split gives each convex term of a sum a variable of its own, because cuts then
// close in on all the terms at once. The first condition stands for an objective,
// and always becomes linear.
func (s *Space) Split(conditions []Condition) *Extension {
	e := &Extension{}
	own := map[Node]Node{} // the variable for each definition
	linear := make([]*node, len(conditions))
	for i, c := range conditions {
		var pieces []Node
		var weights []float64
		if !c.Equal {
			pieces, weights = s.splitTerms(c.Node, i == 0)
		}
		if len(pieces) == 0 {
			continue
		}
		linear[i] = s.linearPart(s.terms(c.Node))
		for k, piece := range pieces {
			if _, known := own[piece]; !known {
				own[piece], e.Definitions = Node(len(s.Lower)+len(e.Definitions)), append(e.Definitions, piece)
			}
			linear[i].args, linear[i].coefs = append(linear[i].args, own[piece]), append(linear[i].coefs, weights[k])
		}
	}
	e.Loose = slices.Repeat([]float64{1}, len(own))
	free := slices.Repeat([]float64{math.Inf(1)}, len(own))
	e.Space = s.Extended(slices.Repeat([]float64{math.Inf(-1)}, len(own)), free)
	images := e.Space.Import(&s.graph, append(nodesOf(conditions), e.Definitions...))
	for i, c := range conditions {
		if sum := linear[i]; sum != nil {
			images[i] = e.Space.Sum(sum.k, sum.coefs, sum.args)
		}
		e.Conditions = append(e.Conditions, Condition{images[i], c.Equal})
	}
	for k, piece := range e.Definitions {
		e.Conditions = append(e.Conditions, Condition{Node: e.Space.AddScaled(images[len(conditions)+k], -1, own[piece])})
	}
	return e
}

// splitTerms gives convex pieces and positive weights that sum to the curved part of n.
func (s *Space) splitTerms(n Node, always bool) (pieces []Node, weights []float64) {
	groups := s.convexPieces(n)
	if groups == nil && always {
		groups = []*node{s.curvedPart(s.terms(n))}
	}
	if len(groups) == 1 {
		if squares := s.splitCone(groups[0]); squares != nil {
			groups = squares
		}
	}
	if len(groups) < 2 && !always {
		return nil, nil
	}
	for _, g := range groups {
		weight := 1.0
		if len(g.args) == 1 { // equal terms of different conditions then share a variable
			weight, g.coefs[0] = math.Abs(g.coefs[0]), math.Copysign(1, g.coefs[0])
		}
		pieces, weights = append(pieces, s.Sum(0, g.coefs, g.args)), append(weights, weight)
	}
	return pieces, weights
}

// splitCone splits (Σ q)/t, as Smooth writes a norm, into Σ q/t.
func (s *Space) splitCone(group *node) []*node {
	if len(group.args) != 1 || s.node(group.args[0]).op != OpMul {
		return nil
	}
	factors := s.factorsOf(group.args[0])
	at := slices.IndexFunc(factors, func(f factor) bool { return f.power == 1 && s.order(f.base) > 1 })
	if len(factors) != 2 || at < 0 {
		return nil
	}
	sum, divisor := s.terms(factors[at].base), factors[1-at]
	coefs, terms := append(slices.Clone(sum.coefs), sum.k), append(slices.Clone(sum.args), s.Const(1))
	var parts []*node
	for i, term := range terms {
		if coefs[i] == 0 {
			continue
		}
		part := s.product(group.coefs[0]*coefs[i], []factor{{term, 1}, divisor})
		if _, _, offset := s.single(part); s.of(part).curvature != convex || offset != 0 {
			return nil
		}
		sum := s.terms(part)
		parts = append(parts, &node{op: OpSum, args: sum.args, coefs: slices.Clone(sum.coefs)})
	}
	return parts
}

func (s *Space) linearPart(sum *node) *node {
	part := selectTerms(sum, s.IsAffine)
	part.k = sum.k
	return part
}

func (s *Space) curvedPart(sum *node) *node {
	return selectTerms(sum, func(a Node) bool { return !s.IsAffine(a) })
}

func selectTerms(sum *node, wanted func(Node) bool) *node {
	part := &node{op: OpSum}
	for i, a := range sum.args {
		if wanted(a) {
			part.args, part.coefs = append(part.args, a), append(part.coefs, sum.coefs[i])
		}
	}
	return part
}

func nodesOf(conditions []Condition) []Node {
	nodes := make([]Node, len(conditions))
	for i, c := range conditions {
		nodes[i] = c.Node
	}
	return nodes
}
