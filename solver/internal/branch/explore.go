package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

const (
	// curvedRounds limits the rounds of supporting hyperplanes at a node whose
	// point is fractional, where branching will move the point anyway.
	curvedRounds = 1
	// wholeRounds limits them when the point is whole but there is still
	// something to branch on, and leafRounds when there is not.
	wholeRounds = 40
	leafRounds  = 1000
	// roughRounds is how many of those go without refined arithmetic.
	roughRounds = 8
	// tighteningRounds limits how often a node is tightened and solved again,
	// which could go on for ever with unbounded integers.
	tighteningRounds = 30
)

// explore solves the current node and returns its children, the preferred one
// first, or none if the node is closed.
func (s *search) explore(n *node) []*node {
	mark := len(s.domain.trail)
	if !s.breakSymmetry(n) {
		return nil
	}
	alone := mark == len(s.domain.trail) // or the gain would not be that of the branch
	fractionalTries, wholeTries := 0, 0
	for first := true; ; first = false {
		if wholeTries > roughRounds { // the last hyperplanes cut too finely for the quick solve
			s.spent += s.lp.Solve(s.ctx).Iterations * 10 * len(s.x)
		}
		out := s.solveFully()
		if first && alone && !s.relaxing.always {
			s.costs.learn(n.decision, out.Estimate)
		}
		n.bound = max(n.bound, out.Bound)
		if s.current = n.bound; s.halted() || s.prune(n.bound) {
			return nil
		}
		if first && s.relaxing.always {
			if children, done := s.exploreRelaxation(n); done {
				return children
			}
			continue
		}
		if out.Status != lp.Optimal {
			return s.splitBlindly(n)
		}
		if len(s.fractional()) == 0 {
			wholeTries++
			if children, again := s.exploreWhole(n, wholeTries); !again {
				return children
			}
			continue
		}
		if fractionalTries++; fractionalTries <= curvedRounds && s.cutCurves() {
			continue
		}
		if fractionalTries == 1 && s.steps == 1 && n.depth > 0 && s.separateInTree() {
			continue
		}
		if !s.fixByDuals(out.Bound) {
			return nil
		}
		if children, again := s.exploreFractional(n, out.Bound, fractionalTries <= tighteningRounds); !again {
			return children
		}
	}
}

// exploreWhole deals with an LP point whose integer columns are whole to within
// the tolerance. Only the rounded point, checked, can close the node.
func (s *search) exploreWhole(n *node, tries int) (children []*node, again bool) {
	if s.Curves != nil && tries < leafRounds && s.lp.recall(s.x, 0) {
		return nil, true
	}
	cutsBefore := s.cutsMade
	bound, leaf := s.offer(s.x), s.freeInteger() < 0
	if !slices.ContainsFunc(s.integers, func(j int) bool { return !s.domain.fixed(j) }) {
		if s.droppedDominated && !s.nested && math.IsInf(bound, 1) {
			s.refuted, s.stopped = true, true
			return nil, false
		}
		n.bound = max(n.bound, bound)
	}
	if s.prune(n.bound) {
		return nil, false
	}
	if s.Curves != nil && (tries < wholeRounds || leaf && tries < leafRounds) {
		if s.cutsMade > cutsBefore || s.cutCurves() {
			return nil, true
		}
		s.consider(s.rounded(s.x))
	}
	if s.upper-n.bound > rowTolerance*s.objectiveSize(s.x) {
		return s.splitBlindly(n), false
	}
	s.floor = min(s.floor, s.lattice.lift(n.bound)) // as close as arithmetic allows
	return nil, false
}

func (s *search) exploreFractional(n *node, objective float64, mayTighten bool) (children []*node, again bool) {
	start := s.lp.save()
	n.bound = s.compareRelaxation(n.bound)
	if s.runHeuristics(n, start); s.halted() || s.prune(n.bound) {
		return nil, false
	}
	choice, tightened := s.chooseBranch(objective, mayTighten)
	if tightened {
		return nil, s.domain.propagate()
	}
	return s.split(n, choice, objective, start), false
}

// fractional lists the integer columns that are not whole in x.
func (s *search) fractional() []int {
	var list []int
	for _, j := range s.integers {
		if distanceToWhole(s.x[j]) > wholeTolerance {
			list = append(list, j)
		}
	}
	return list
}

func distanceToWhole(x float64) float64 { return math.Abs(x - math.RoundToEven(x)) }

// freeInteger returns the integer column that is not fixed and is furthest from
// whole in x, or -1.
func (s *search) freeInteger() int {
	best := -1
	for _, j := range s.integers {
		if !s.domain.fixed(j) && math.Abs(s.x[j]) < largestWhole && (best < 0 || distanceToWhole(s.x[j]) > distanceToWhole(s.x[best])) {
			best = j
		}
	}
	return best
}

// splitBlindly divides a node whose LP gives no guidance: it failed, or its point
// is whole but did not survive rounding, as when a big M leaks.
func (s *search) splitBlindly(n *node) []*node {
	s.blindSplits++
	j := s.freeInteger()
	if j < 0 || s.blindSplits > 1000+s.nodes/2 {
		s.abandon(n.bound)
		return nil
	}
	at := min(max(math.Floor(s.x[j]), s.domain.lower[j]), s.domain.upper[j]-1)
	return s.split(n, candidate{column: j, value: at, bound: [2]float64{n.bound, n.bound}}, n.bound, s.lp.save())
}

// split makes the two children of n.
func (s *search) split(n *node, c candidate, objective float64, start *basis) []*node {
	parent := n
	if n.depth == 0 {
		parent = nil // what the root deduces holds everywhere
	}
	children := make([]*node, 2)
	for direction := range children {
		b, distance := c.side(direction)
		if distanceToWhole(c.value) == 0 {
			distance = 0
		}
		children[direction] = &node{
			bound: max(n.bound, c.bound[direction]), estimate: objective + c.gain[direction],
			parent: parent, basis: start, depth: n.depth + 1,
			decision: decision{b, direction, distance, objective},
		}
	}
	if s.prefersUp(c) {
		children[down], children[up] = children[up], children[down]
	}
	return children
}

// prefersUp chooses the child to dive into: the one towards which the column
// has moved since the root, and in doubt up, which settles more.
func (s *search) prefersUp(c candidate) bool {
	if s.root.x != nil {
		if moved := c.value - s.root.x[c.column]; math.Abs(moved) > 0.2 {
			return moved > 0
		}
	}
	return c.value-math.Floor(c.value) > 0.2
}
