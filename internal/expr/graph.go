// Package expr holds formulas as one graph with shared subexpressions, and gives
// their values, exact derivatives, ranges and curvature.
package expr

import (
	"maps"
	"math"
	"math/bits"
	"slices"
)

// Node names an expression in a Graph. A node is always greater than its
// arguments, so ascending order is an order of evaluation and no walk recurses.
type Node int32

// Operator is what a node computes from its arguments, a number k and its coefs.
type Operator uint8

// The operators.
const (
	OpConst Operator = iota // k
	OpVar                   // x[k]
	OpSum                   // k + Σ coefs·args
	OpMul                   // args[0]·args[1]
	OpPow                   // args[0]^k
	OpRoot                  // args[0]^k where the whole is a norm, so 0 is a subgradient at 0
	OpExp
	OpLog
	OpAbs
	OpXLogX
	OpSin
	OpCos
	OpAtan
	OpNormalCDF
	OpLogNormalCDF
	OpFloor   // as Excel's INT, which looks at 15 digits
	OpOddRoot // args[0]^k with the sign of args[0], for k > 0
	OpIf      // args[1] where args[0] >= 0, else args[2]
	OpMax
	OpLogSumExp
	OpQuad // args' coefs args, with coefs a symmetric matrix
	OpCall // a Function of args
)

type node struct {
	op    Operator
	k     float64
	args  []Node
	coefs []float64
	fn    *Function
}

// Graph stores expressions. Building an expression twice gives the same Node, and
// operations on constants are folded, to NaN or an infinity where undefined.
// The zero Graph is empty and ready. Once built it may be read concurrently.
type Graph struct {
	nodes   []node
	hashes  []uint32
	slots   []Node // open addressing; holds node+1
	vars    []Node // holds node+1
	partial []bool // the node may have no value somewhere

	// KeepsFaults stops folding from losing a part that may have no value, as in 0·ln x, so
	// that the whole has none there either. A Space leaves such parts out.
	KeepsFaults bool

	flattener collector
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Const is the number v.
func (g *Graph) Const(v float64) Node { return g.intern(node{op: OpConst, k: v + 0}) }

// Var is the decision variable with this index.
func (g *Graph) Var(index int) Node {
	for index >= len(g.vars) {
		g.vars = append(g.vars, 0)
	}
	if g.vars[index] == 0 {
		g.vars[index] = g.intern(node{op: OpVar, k: float64(index)}) + 1
	}
	return g.vars[index] - 1
}

// Constant gives n's value if it depends on no variable.
func (g *Graph) Constant(n Node) (float64, bool) {
	return g.nodes[n].k, g.nodes[n].op == OpConst
}

// Variable gives the index of the variable that n is, if it is one.
func (g *Graph) Variable(n Node) (int, bool) {
	if g.nodes[n].op != OpVar {
		return 0, false
	}
	return int(g.nodes[n].k), true
}

// Variables is one more than the highest index of a variable.
func (g *Graph) Variables() int { return len(g.vars) }

// Operation is a node as its Operator's comment describes it. The slices are read only.
type Operation struct {
	Op       Operator
	K        float64
	Args     []Node
	Coefs    []float64
	Function *Function
}

// Operation says what n computes.
func (g *Graph) Operation(n Node) Operation {
	m := &g.nodes[n]
	return Operation{m.op, m.k, m.args, m.coefs, m.fn}
}

// Clone gives a Graph with the same nodes, which can grow while g is being read.
func (g *Graph) Clone() *Graph {
	return &Graph{nodes: slices.Clone(g.nodes), hashes: slices.Clone(g.hashes), slots: slices.Clone(g.slots), vars: slices.Clone(g.vars), partial: slices.Clone(g.partial)}
}

// intern returns the node equal to n, adding n if there is none. It keeps n's slices.
func (g *Graph) intern(n node) Node {
	if 2*len(g.nodes) >= len(g.slots) {
		g.reserve(max(16, len(g.nodes)))
	}
	hash, mask := n.hash(), uint32(len(g.slots)-1)
	slot := hash & mask
	for ; g.slots[slot] != 0; slot = (slot + 1) & mask {
		if id := g.slots[slot] - 1; g.hashes[id] == hash && g.nodes[id].equal(&n) {
			return id
		}
	}
	g.nodes, g.hashes = append(g.nodes, n), append(g.hashes, hash)
	g.partial = append(g.partial, g.KeepsFaults && (n.isPartial() || slices.ContainsFunc(n.args, g.MayFail)))
	g.slots[slot] = Node(len(g.nodes))
	return g.slots[slot] - 1
}

// reserve makes room for so many more nodes at once, which saves copying them as they come.
func (g *Graph) reserve(more int) {
	g.nodes, g.hashes = slices.Grow(g.nodes, more), slices.Grow(g.hashes, more)
	if size := 1 << bits.Len(uint(2*(len(g.nodes)+more))); size > len(g.slots) {
		g.rehash(size)
	}
}

func (g *Graph) rehash(size int) {
	g.slots = make([]Node, size)
	mask := uint32(size - 1)
	for id, hash := range g.hashes {
		slot := hash & mask
		for g.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		g.slots[slot] = Node(id + 1)
	}
}

func (n *node) hash() uint32 {
	mix := func(h, v uint64) uint64 {
		h = (h ^ v ^ v>>32) * 0x9e3779b97f4a7c15
		return h ^ h>>29
	}
	h := mix(uint64(n.op)<<56, math.Float64bits(n.k))
	for _, a := range n.args {
		h = mix(h, uint64(a))
	}
	// A matrix is sampled: hashing all of it would cost as much as using it.
	stride := 1 + len(n.coefs)/(len(n.args)+1)
	for i := 0; i < len(n.coefs); i += stride {
		h = mix(h, math.Float64bits(n.coefs[i]))
	}
	return uint32(h >> 32)
}

func (n *node) equal(o *node) bool {
	return n.op == o.op && n.fn == o.fn && math.Float64bits(n.k) == math.Float64bits(o.k) &&
		slices.Equal(n.args, o.args) && slices.Equal(n.coefs, o.coefs)
}

// Extract copies n and all under it, as they stand, into a Graph of their own, in which n is the last node.
func (g *Graph) Extract(n Node) *Graph {
	images := map[Node]Node{n: 0}
	for stack := []Node{n}; len(stack) > 0; stack = stack[1:] {
		for _, a := range g.nodes[stack[0]].args {
			if _, seen := images[a]; !seen {
				images[a], stack = 0, append(stack, a)
			}
		}
	}
	part := new(Graph)
	for _, id := range slices.Sorted(maps.Keys(images)) {
		copied := g.nodes[id]
		copied.args = slices.Clone(copied.args)
		for k, a := range copied.args {
			copied.args[k] = images[a]
		}
		images[id] = part.intern(copied)
	}
	return part
}
