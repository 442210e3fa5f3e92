package branch

import (
	"container/heap"
	"math"
)

// node is an open part of the tree.
type node struct {
	bound      float64
	estimate   float64 // a guess at its best objective
	parent     *node   // nil for a child of the root
	decision   decision
	deductions []bounds // what exploring it added to its branch, beyond propagation
	basis      *basis
	depth      int
	serial     int
	place      int // in the heap, from 1; 0 if it is not there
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
	return 400 + len(n.basis.states)/2 + 16*len(n.basis.binding)
}

// nodeHeap orders nodes by bound, then by estimate, then newest first.
type nodeHeap []*node

func (h nodeHeap) Len() int { return len(h) }
func (h nodeHeap) Swap(a, b int) {
	h[a], h[b] = h[b], h[a]
	h[a].place, h[b].place = a+1, b+1
}
func (h nodeHeap) Less(a, b int) bool {
	if h[a].bound != h[b].bound {
		return h[a].bound < h[b].bound
	}
	if h[a].estimate != h[b].estimate {
		return h[a].estimate < h[b].estimate
	}
	return h[a].serial > h[b].serial
}
func (h *nodeHeap) Push(n any) {
	*h = append(*h, n.(*node))
	n.(*node).place = len(*h)
}
func (h *nodeHeap) Pop() any {
	last := len(*h) - 1
	n := (*h)[last]
	(*h)[last], *h, n.place = nil, (*h)[:last], 0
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
		f.stack = append(f.stack, stacked{n, min(n.bound, f.stackBound())})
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

// insert puts a node in the heap, whatever the budget.
func (f *frontier) insert(n *node) {
	heap.Push(&f.best, n)
	f.bytes += n.bytes()
}

// remove takes a node out of the heap, and reports whether it was there.
func (f *frontier) remove(n *node) bool {
	if n.place == 0 {
		return false
	}
	heap.Remove(&f.best, n.place-1)
	f.bytes -= n.bytes()
	return true
}

func (f *frontier) len() int { return len(f.best) + len(f.stack) }

func (f *frontier) stackBound() float64 {
	if len(f.stack) == 0 {
		return math.Inf(1)
	}
	return f.stack[len(f.stack)-1].least
}

// bound is the least bound of an open node.
func (f *frontier) bound() float64 {
	if len(f.best) == 0 {
		return f.stackBound()
	}
	return min(f.stackBound(), f.best[0].bound)
}
