package expr

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Space holds expressions over a box of variables, in a normal form in which their
// range and curvature are known: sums are flat, products are sorted lists of powers,
// and known convex forms have one spelling. An expression in normal form has the
// value of the original wherever that is defined, and may be defined in more places.
// A Space is not safe for concurrent use.
type Space struct {
	Lower, Upper []float64 // the box; read only

	graph    Graph
	facts    []facts
	compiler compiler
	domain   []Node // arguments that must not be negative, though their range allows it
	branches bool   // there is an IF, whose other branch may leave its domain
	orders   map[Node]float64
	// The curvature of a quadratic form costs a factorisation, so it is kept.
	formKeys Graph
	forms    map[Node]curvature
	matrices map[matrixKey]curvature
	ctx      context.Context // a cancelled proof leaves the curvature unknown
	// distributing keeps one multiplying-out from starting another.
	distributing bool
}

// facts are what is proved of a node over the box.
type facts struct {
	bounds    Interval
	curvature curvature
	variable  int32 // the only one that it depends on, or noVariable or manyVariables
	jumps     bool
	opaque    *Function // one in it that has no profile
	factors   int32     // in a product; 1 for anything else
}

const (
	noVariable    = -1
	manyVariables = -2
)

// NewSpace returns an empty Space over a box. A variable whose bounds are equal
// stands for that number.
func NewSpace(ctx context.Context, lower, upper []float64) *Space {
	s := &Space{Lower: lower, Upper: upper, ctx: ctx,
		orders: map[Node]float64{}, forms: map[Node]curvature{}, matrices: map[matrixKey]curvature{}}
	// Variable j is node j, so the variables of a flat sum ascend.
	s.graph.reserve(len(lower) + 16)
	for j := range lower {
		s.graph.Var(j)
	}
	return s
}

// Extended returns an empty Space with more variables after those of s.
func (s *Space) Extended(lower, upper []float64) *Space {
	return s.Over(slices.Concat(s.Lower, lower), slices.Concat(s.Upper, upper))
}

// Over returns an empty Space over another box, which knows what s has proved of matrices.
func (s *Space) Over(lower, upper []float64) *Space {
	other := NewSpace(s.ctx, lower, upper)
	other.matrices = s.matrices
	return other
}

// Graph gives the expressions, for evaluation or import.
func (s *Space) Graph() *Graph { return &s.graph }

// Const is the number v.
func (s *Space) Const(v float64) Node { return s.graph.Const(v) }

// Var is the variable with this index.
func (s *Space) Var(j int) Node {
	if s.Lower[j] == s.Upper[j] {
		return s.Const(s.Lower[j])
	}
	return Node(j)
}

// Range bounds n over the box.
func (s *Space) Range(n Node) Interval { return s.of(n).bounds }

// IsAboveZero says that n is positive throughout the box, by more than rounding.
func (s *Space) IsAboveZero(n Node) bool {
	sum := s.terms(n)
	size := math.Abs(sum.k)
	for k, a := range sum.args {
		size += math.Abs(s.Range(a).scaled(sum.coefs[k]).Lo)
	}
	return s.Range(n).Lo > boundPadding*size
}

// Affine gives n's linear form, or nil if it is curved.
func (s *Space) Affine(n Node) *Affine { return s.graph.affine(s.terms(n)) }

// Domain gives conditions n <= 0 that keep the imported formulas defined, where the
// box does not. It leaves out those that are not proved convex.
func (s *Space) Domain() []Node {
	if s.branches {
		return nil
	}
	slices.Sort(s.domain)
	var conditions []Node
	for _, u := range slices.Compact(slices.Clone(s.domain)) {
		if f := s.of(u); f.bounds.Lo < 0 && f.curvature&concave != 0 {
			conditions = append(conditions, s.Scale(-1, u))
		}
	}
	return conditions
}

func (s *Space) node(n Node) node { return s.graph.nodes[n] }

// terms gives any n as a flat sum.
func (s *Space) terms(n Node) *node {
	if m := s.node(n); m.op == OpSum || m.op == OpConst {
		return &m
	}
	return &node{op: OpSum, args: []Node{n}, coefs: []float64{1}}
}

// of gives n's facts, deriving those of all earlier nodes first.
func (s *Space) of(n Node) facts {
	for next := Node(len(s.facts)); next <= n; next = Node(len(s.facts)) {
		m := s.node(next)
		s.facts = slices.Grow(s.facts, cap(s.graph.nodes)-len(s.facts))
		f := facts{variable: noVariable, factors: 1, jumps: m.op == OpIf || m.op == OpFloor}
		if m.op == OpVar {
			f.variable, f.bounds = int32(next), Interval{s.Lower[next], s.Upper[next]}
		} else {
			f.bounds = m.bounds(func(a Node) Interval { return s.facts[a].bounds })
		}
		for _, a := range m.args {
			f.variable = joinVariables(f.variable, s.facts[a].variable)
			f.jumps, f.opaque = f.jumps || s.facts[a].jumps, cmp.Or(f.opaque, s.facts[a].opaque)
		}
		if m.op == OpCall && m.fn.Profile == nil {
			f.opaque = m.fn
		}
		if m.op == OpMul {
			f.factors = min(s.facts[m.args[0]].factors+s.facts[m.args[1]].factors, math.MaxInt32/2)
		}
		s.facts = append(s.facts, f)
		curved := s.deriveCurvature(next)
		s.facts[next].curvature = curved
		if m.op == OpRoot || m.op == OpQuad && s.matrices[keyOf(&m)]&convex != 0 {
			s.facts[next].bounds = f.bounds.meet(nonNegative)
		}
	}
	return s.facts[n]
}

func joinVariables(a, b int32) int32 {
	switch {
	case a == noVariable:
		return b
	case b == noVariable || a == b:
		return a
	}
	return manyVariables
}

// DomainBounds narrows a box to where the roots' logarithms and fractional powers
// of single variables are defined.
func (g *Graph) DomainBounds(roots []Node, lower, upper []float64) {
	needed := make([]bool, len(g.nodes))
	for _, r := range roots {
		needed[r] = true
	}
	for i := len(g.nodes) - 1; i >= 0; i-- {
		n := &g.nodes[i]
		if !needed[i] || n.op == OpIf || n.op == OpCall {
			continue
		}
		for _, a := range n.args {
			needed[a] = true
		}
		if n.needsNonNegative() {
			arg, slope, offset := n.args[0], 1.0, 0.0
			if sum := &g.nodes[arg]; sum.op == OpSum && len(sum.args) == 1 {
				arg, slope, offset = sum.args[0], sum.coefs[0], sum.k
			}
			if j, ok := g.Variable(arg); ok && slope > 0 {
				lower[j] = max(lower[j], 0-offset/slope)
			} else if ok && slope < 0 {
				upper[j] = min(upper[j], 0-offset/slope)
			}
		}
	}
}

func (n *node) needsNonNegative() bool {
	return n.op == OpLog || n.op == OpXLogX || n.op == OpPow && !isInteger(n.k)
}

// Edge is an argument that makes its function undefined if it is zero, or negative, or either.
type Edge struct {
	Argument           Node
	AtZero, IfNegative bool
	Root               int // the first of the roots that holds it
}

// Edges lists where the roots may be undefined.
func (g *Graph) Edges(roots []Node) []Edge {
	var edges []Edge
	seen := make([]bool, len(g.nodes))
	for root, top := range roots {
		for stack := []Node{top}; len(stack) > 0; {
			id := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; seen[id] {
				continue
			}
			n := &g.nodes[id]
			seen[id], stack = true, append(stack, n.args...)
			if atZero := n.op == OpLog || n.op == OpXLogX || n.op == OpPow && n.k < 0; atZero || n.needsNonNegative() {
				edges = append(edges, Edge{n.args[0], atZero, n.needsNonNegative(), root})
			}
		}
	}
	return edges
}
