package expr

import (
	"math"
	"math/bits"
	"slices"
)

// Point holds the values of a graph's nodes, and computes again only those that a move reaches.
type Point struct {
	X      []float64
	Values []float64 // by Node; only those under the roots are kept up to date
	// Work is the sum of that of the nodes computed.
	Work int
	// Uncomputed says that some Function could not tell its value, at this point or an earlier one.
	Uncomputed bool

	graph   *Graph
	users   [][]Node
	waiting []uint64 // a bit for each node
	undo    []change
	scratch []float64
}

type change struct {
	node Node
	was  float64
}

// At evaluates the roots at x.
func (g *Graph) At(x []float64, roots []Node) *Point {
	p := &Point{X: slices.Clone(x), Values: g.Values(x), graph: g, users: make([][]Node, len(g.nodes)), waiting: make([]uint64, len(g.nodes)/64+1)}
	for id, used := range g.Reachable(roots) {
		for k := 0; used && k < len(g.nodes[id].args); k++ {
			a := g.nodes[id].args[k]
			p.users[a] = append(p.users[a], Node(id))
		}
		p.Uncomputed = p.Uncomputed || used && IsUncomputed(p.Values[id])
	}
	return p
}

// Set changes a variable. The formulas follow at the next Update or Compute.
func (p *Point) Set(variable int, v float64) {
	if p.X[variable] = v; variable < len(p.graph.vars) && p.graph.vars[variable] != 0 {
		n := p.graph.vars[variable] - 1
		p.waiting[n/64] |= 1 << (n % 64)
	}
}

// Update computes what the changed variables reach, and stops wherever a value stays as it was.
func (p *Point) Update() {
	p.undo = p.undo[:0]
	for word := range p.waiting {
		for p.waiting[word] != 0 {
			n := Node(64*word + bits.TrailingZeros64(p.waiting[word]))
			p.waiting[word] &= p.waiting[word] - 1
			was := p.Values[n]
			if p.compute(n); math.Float64bits(was) == math.Float64bits(p.Values[n]) {
				continue
			}
			p.undo, p.Work = append(p.undo, change{n, was}), p.Work+len(p.users[n])
			for _, user := range p.users[n] {
				p.waiting[user/64] |= 1 << (user % 64)
			}
		}
	}
}

// Undo takes back the last Update, with the changes of variables that led to it.
func (p *Point) Undo() {
	for _, c := range p.undo {
		p.Values[c.node] = c.was
		if n := &p.graph.nodes[c.node]; n.op == OpVar {
			p.X[int(n.k)] = c.was
		}
	}
	p.undo = p.undo[:0]
}

// Compute evaluates some nodes, in order, for a caller that knows which it needs.
func (p *Point) Compute(nodes []Node) {
	for _, n := range nodes {
		p.compute(n)
	}
}

func (p *Point) compute(id Node) {
	n := &p.graph.nodes[id]
	p.Values[id] = p.graph.valueOf(n, p.X, p.Values, &p.scratch)
	p.Work += p.graph.Work(id)
	p.Uncomputed = p.Uncomputed || n.op == OpCall && IsUncomputed(p.Values[id])
}

// Work is about how many terms could be added up in the time that a node's own operation takes.
func (g *Graph) Work(id Node) int {
	switch n := &g.nodes[id]; n.op {
	case OpCall:
		return 5 + len(n.args) + n.fn.Cost
	case OpQuad:
		return len(n.coefs)
	default:
		return 5 + len(n.args)
	}
}
