package branch

import (
	"container/heap"
	"math"
)

// node is an open part of the tree.
type node struct {
	bound    float64
	estimate float64  // a guess at its best objective
	ranges   []bounds // how the parent differs from the root; shared with the sibling
	decision decision
	basis    *basis
	depth    int
	serial   int
}

// decision is the branch that made a node.
type decision struct {
	bounds
	direction int     // down or up
	distance  float64 // from the parent's value; zero if there is nothing to learn
	from      float64 // the parent's LP objective
}

// bytes overestimates the memory that a node holds.
func (n *node) bytes() int {
	return 200 + 24*len(n.ranges) + len(n.basis.states) + 200*len(n.basis.binding)
}

// nodeHeap orders nodes by bound, then by estimate, then newest first.
type nodeHeap []*node

func (h nodeHeap) Len() int      { return len(h) }
func (h nodeHeap) Swap(a, b int) { h[a], h[b] = h[b], h[a] }
func (h nodeHeap) Less(a, b int) bool {
	if h[a].bound != h[b].bound {
		return h[a].bound < h[b].bound
	}
	if h[a].estimate != h[b].estimate {
		return h[a].estimate < h[b].estimate
	}
	return h[a].serial > h[b].serial
}
func (h *nodeHeap) Push(n any) { *h = append(*h, n.(*node)) }
func (h *nodeHeap) Pop() any {
	last := len(*h) - 1
	n := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return n
}

// frontier holds the open nodes. Within its memory budget it gives the best
// bound first; beyond it new nodes go on a stack, which finishes one subtree at
// a time and so grows only with the depth.
type frontier struct {
	best          nodeHeap
	stack         []stacked
	bytes, budget int
	serial        int
}

type stacked struct {
	*node
	least float64 // the least bound from here down
}

// push adds a node, or reports false if even the stack is full.
func (f *frontier) push(n *node) bool {
	f.serial++
	n.serial = f.serial
	switch {
	case f.bytes < f.budget && len(f.stack) == 0:
		heap.Push(&f.best, n)
	case f.bytes < f.budget+memoryBudget/2:
		f.stack = append(f.stack, stacked{n, min(n.bound, f.bound())})
	default:
		return false
	}
	f.bytes += n.bytes()
	return true
}

// pop removes the next node, or returns nil.
func (f *frontier) pop() *node {
	var n *node
	switch last := len(f.stack) - 1; {
	case last >= 0:
		n, f.stack[last], f.stack = f.stack[last].node, stacked{}, f.stack[:last]
	case len(f.best) > 0:
		n = heap.Pop(&f.best).(*node)
	default:
		return nil
	}
	f.bytes -= n.bytes()
	return n
}

// bound is the least bound of an open node.
func (f *frontier) bound() float64 {
	if len(f.stack) > 0 {
		return f.stack[len(f.stack)-1].least
	}
	if len(f.best) > 0 {
		return f.best[0].bound
	}
	return math.Inf(1)
}
