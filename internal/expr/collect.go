package expr

import (
	"math"
	"slices"

	"kaplan/internal/linalg/sparse"
)

// Reachable marks the nodes that the roots depend on.
func (g *Graph) Reachable(roots []Node) []bool {
	used := make([]bool, len(g.nodes))
	for _, r := range roots {
		used[r] = true
	}
	for i := len(used) - 1; i >= 0; i-- {
		if used[i] {
			for _, a := range g.nodes[i].args {
				used[a] = true
			}
		}
	}
	return used
}

// Affine is Offset + Σ Value[i]·x[Index[i]], with Index ascending.
type Affine struct {
	Offset float64
	Sparse
}

// Sparse is a vector that is zero outside Index, which ascends.
type Sparse = sparse.Vector

// Affines gives the linear form of each root, or nil for one that is curved as written.
func (g *Graph) Affines(roots []Node) []*Affine {
	c := newCollector(g, g.Reachable(roots))
	order := make([]int, len(roots))
	for i := range order {
		order[i] = i
	}
	// In ascending order, a running total is collected from the one before it.
	slices.SortFunc(order, func(a, b int) int { return int(roots[a] - roots[b]) })
	affines := make([]*Affine, len(roots))
	for _, i := range order {
		affines[i] = g.affine(c.collect(roots[i]))
	}
	return affines
}

// Expand gives n as offset + Σ coefs·terms, with nested sums flattened and like terms
// merged. The terms ascend. It needs the Graph to itself, as building does.
func (g *Graph) Expand(n Node) (offset float64, coefs []float64, terms []Node) {
	flat := g.flatten(&node{op: OpSum, args: []Node{n}, coefs: []float64{1}})
	return flat.k, flat.coefs, flat.args
}

func (g *Graph) flatten(sum *node) *node {
	c := &g.flattener
	c.graph = g
	if more := cap(g.nodes) - len(c.weight); len(c.weight) < len(g.nodes) {
		c.weight, c.size, c.flat = append(c.weight, make([]float64, more)...), append(c.size, make([]float64, more)...), append(c.flat, make([]*node, more)...)
	}
	return c.walk(sum)
}

func (g *Graph) affine(f *node) *Affine {
	for _, a := range f.args {
		if g.nodes[a].op != OpVar {
			return nil
		}
	}
	index, value := make([]int, len(f.args)), f.coefs
	for i, a := range f.args {
		index[i] = int(g.nodes[a].k)
	}
	if !slices.IsSorted(index) {
		unsorted := slices.Clone(index)
		slices.Sort(index)
		value = make([]float64, len(index))
		for i, j := range unsorted {
			at, _ := slices.BinarySearch(index, j)
			value[at] = f.coefs[i]
		}
	}
	return &Affine{f.k, Sparse{Index: index, Value: value}}
}

// collector flattens nested sums. It pushes weights down from the root, largest
// node first, so each nested sum is visited once however often it is shared.
type collector struct {
	graph   *Graph
	flat    []*node // sums already collected
	weight  []float64
	size    []float64 // of the contributions to weight; 0 marks a node not yet met
	pending nodeHeap
	leaves  []Node
}

// shortSum is the most terms for which every link of a chain is kept flattened, so
// that many roots on one long chain do not each walk it.
const shortSum = 32

func newCollector(g *Graph, used []bool) *collector {
	n := len(g.nodes)
	c := &collector{graph: g, flat: make([]*node, n), weight: make([]float64, n), size: make([]float64, n)}
	for i := range g.nodes {
		if sum := &g.nodes[i]; used[i] && sum.op == OpSum && len(sum.args) <= shortSum && c.restsOnFlatSums(sum) {
			if len(c.collect(Node(i)).args) > shortSum {
				c.flat[i] = nil
			}
		}
	}
	return c
}

func (c *collector) restsOnFlatSums(sum *node) bool {
	for _, a := range sum.args {
		if c.graph.nodes[a].op == OpSum && c.flat[a] == nil {
			return false
		}
	}
	return true
}

// collect gives root as a sum whose terms ascend and are not sums themselves.
func (c *collector) collect(root Node) *node {
	n := &c.graph.nodes[root]
	switch {
	case n.op == OpConst:
		return n
	case n.op != OpSum:
		return &node{op: OpSum, args: []Node{root}, coefs: []float64{1}}
	case c.flat[root] != nil:
	case c.graph.isFlat(n):
		c.flat[root] = n
	case c.graph.isShiftOfFlat(n):
		shifted := c.graph.nodes[n.args[0]]
		shifted.k += n.k
		c.flat[root] = &shifted
	default:
		c.flat[root] = c.walk(n)
	}
	return c.flat[root]
}

// isShiftOfFlat holds for a row of A·x + b, whose terms need no copy.
func (g *Graph) isShiftOfFlat(sum *node) bool {
	return len(sum.args) == 1 && sum.coefs[0] == 1 && g.nodes[sum.args[0]].op == OpSum && g.isFlat(&g.nodes[sum.args[0]])
}

func (g *Graph) isFlat(sum *node) bool {
	previous := Node(-1)
	for i, a := range sum.args {
		if op := g.nodes[a].op; a <= previous || op == OpSum || op == OpConst || sum.coefs[i] == 0 {
			return false
		}
		previous = a
	}
	return true
}

func (c *collector) walk(sum *node) *node {
	flat := &node{op: OpSum}
	c.leaves = c.leaves[:0]
	flat.k = c.spread(sum, 1)
	for len(c.pending) > 0 {
		next := c.pending.pop()
		inner := c.flat[next]
		if inner == nil {
			inner = &c.graph.nodes[next]
		}
		flat.k += c.spread(inner, c.take(next))
	}
	slices.Sort(c.leaves)
	flat.args, flat.coefs = make([]Node, 0, len(c.leaves)), make([]float64, 0, len(c.leaves))
	for _, leaf := range c.leaves {
		if w := c.take(leaf); w != 0 {
			flat.args, flat.coefs = append(flat.args, leaf), append(flat.coefs, w)
		}
	}
	return flat
}

// spread adds w·sum to the weights of its terms, and returns its constant part.
func (c *collector) spread(sum *node, w float64) float64 {
	offset := w * sum.k
	for i, a := range sum.args {
		part, term := w*sum.coefs[i], &c.graph.nodes[a]
		switch {
		case part == 0:
			continue
		case term.op == OpConst:
			offset += part * term.k
			continue
		case c.size[a] != 0:
		case term.op == OpSum:
			c.pending.push(a)
		default:
			c.leaves = append(c.leaves, a)
		}
		c.weight[a] += part
		c.size[a] += math.Abs(part)
	}
	return offset
}

func (c *collector) take(n Node) float64 {
	w := flushed(c.weight[n], c.size[n])
	c.weight[n], c.size[n] = 0, 0
	return w
}

// flushed gives total, or 0 if it is only the rounding left by terms of this size.
func flushed(total, size float64) float64 {
	if math.Abs(total) <= cancellation*size && !math.IsInf(size, 0) {
		return 0
	}
	return total
}

// nodeHeap has the largest node on top.
type nodeHeap []Node

func (h *nodeHeap) push(n Node) {
	*h = append(*h, n)
	for a, i := *h, len(*h)-1; i > 0 && a[(i-1)/2] < a[i]; i = (i - 1) / 2 {
		a[(i-1)/2], a[i] = a[i], a[(i-1)/2]
	}
}

func (h *nodeHeap) pop() Node {
	a := *h
	top, last := a[0], len(a)-1
	a[0], *h = a[last], a[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && a[child+1] > a[child] {
			child++
		}
		if a[i] >= a[child] {
			break
		}
		a[i], a[child] = a[child], a[i]
	}
	return top
}

// Curved marks the nodes that are not built from sums of variables and constants alone.
func (g *Graph) Curved() []bool {
	curved := make([]bool, len(g.nodes))
	for i := range g.nodes {
		n := &g.nodes[i]
		curved[i] = n.op > OpSum || slices.ContainsFunc(n.args, func(a Node) bool { return curved[a] })
	}
	return curved
}
