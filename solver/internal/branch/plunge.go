package branch

import (
	"math"
	"slices"
)

// plunge is where a worker stands in the tree.
type plunge struct {
	path     []step  // the nodes whose bounds the domain holds, from the root's child down
	next     *node   // the one to explore next, which is loaded; nil between plunges
	siblings []*node // those passed on the way down, which are among the open nodes
	steps    int
}

type step struct {
	*node
	mark int // the trail's length before its branch
}

// advance explores one node, and reports whether there was any.
func (s *search) advance() bool {
	for s.next == nil {
		s.current = math.Inf(1)
		n := s.promisingSibling()
		if n == nil {
			s.steps, s.siblings, n = 0, s.siblings[:0], s.open.pop()
		}
		if n == nil {
			return false
		}
		if !s.prune(n.bound) && s.load(n) {
			s.next, s.current = n, n.bound
		}
	}
	n, mark := s.next, len(s.domain.trail)
	s.nodes, s.steps = s.nodes+1, s.steps+1
	s.lp.retire(s.idleLimit(), 10+len(s.lp.cuts)/4)
	children := s.explore(n)
	if s.halted() {
		return true
	}
	if s.next, s.current, n.basis = nil, math.Inf(1), nil; len(children) > 0 {
		n.deductions = s.domain.since(mark, func(c change) bool { return c.reason == deduced })
		s.postpone(children[1])
		s.siblings = append(s.siblings, children[1])
		if child := children[0]; !s.promising(child) {
			s.postpone(child)
		} else if !s.prune(child.bound) && s.enter(child) {
			s.next, s.current = child, child.bound
		}
	} else if len(s.path) > 0 {
		s.leave(len(s.path) - 1)
	}
	s.report()
	return true
}

func (s *search) promisingSibling() *node {
	for len(s.siblings) > 0 {
		n := s.siblings[len(s.siblings)-1]
		if s.siblings = s.siblings[:len(s.siblings)-1]; n.bound < s.cutoff() && s.steps < backtrackSteps+n.depth && s.promising(n) && s.open.remove(n) {
			return n
		}
	}
	return nil
}

// A plunge turns to the siblings that it passed until it has taken backtrackSteps more than their depth. It does not
// stop for a poor bound: a jump to the best node costs a new path and new factors, and most nodes need a visit anyway.
const backtrackSteps = 20

// promising ends the endless dives that unbounded integers allow, and keeps a hunt to its nodes.
func (s *search) promising(n *node) bool {
	return s.steps <= 100+2*len(s.integers) && (!s.hunts || s.isAtRootBound(n.bound))
}

func (s *search) postpone(n *node) {
	if !s.prune(n.bound) && !s.open.push(n) {
		s.abandon(n.bound)
	}
}

// enter takes a node's branch, and reports whether any point is left.
func (s *search) enter(n *node) bool {
	s.path = append(s.path, step{n, len(s.domain.trail)})
	for _, b := range n.deductions {
		s.domain.restrict(b)
	}
	if !s.domain.impose(n.decision.bounds) {
		s.leave(len(s.path) - 1)
		return false
	}
	return true
}

// leave goes back until the path has so many steps.
func (s *search) leave(steps int) {
	if steps < len(s.path) {
		s.domain.undo(s.path[steps].mark)
		s.path = s.path[:steps]
	}
}

// load makes n the current node, and reports whether it may hold a point.
func (s *search) load(n *node) bool {
	if !s.tightenRoot() {
		s.open, s.siblings = frontier{budget: s.open.budget}, nil
		return false
	}
	var missing []*node
	shared := n
	for ; shared != nil && (shared.depth > len(s.path) || s.path[shared.depth-1].node != shared); shared = shared.parent {
		missing = append(missing, shared)
	}
	s.leave(n.depth - len(missing))
	for _, ancestor := range slices.Backward(missing) {
		if !s.enter(ancestor) {
			return false
		}
	}
	s.lp.restore(n.basis)
	return true
}

// tightenRoot applies what has been found to hold in the whole tree, and reports whether a better point may be left.
func (s *search) tightenRoot() bool {
	d := s.domain
	fixings := slices.Concat(s.fixByRootDuals(), d.certain)
	if !d.limitObjective(s.ceiling()-s.offset) && len(fixings) == 0 && len(d.known) < mostConflicts && (len(s.path) > 0 || len(d.trail) == 0) {
		return true
	}
	s.leave(0)
	d.certain = nil
	for _, b := range fixings {
		d.restrict(b)
	}
	if !d.propagate() {
		return false
	}
	if d.commit(); len(d.known) >= mostConflicts {
		d.forget()
	}
	return true
}
