package branch

import (
	"encoding/binary"
	"math"
	"slices"

	"kaplan/lp"
)

// One tree with outer approximation: Quesada and Grossmann 1992.

const (
	// relaxWork is about what a continuous solve costs.
	relaxWork = millisecond
	// rayRounds limits the attempts to cut off an unbounded direction.
	rayRounds = 1000
	// completedBytes caps the memory of assignments already completed.
	completedBytes = 32 << 20
	// firstComparison is the node count from which the LP's bounds are compared
	// with the continuous relaxation's, so that small trees never pay for it.
	firstComparison = 100
	// worthRelaxing is the share of the gap that continuous solves must close,
	// beyond the LP, over leastComparisons or more nodes, to be used at all nodes.
	worthRelaxing    = 0.25
	leastComparisons = 8
)

// relaxing decides whether every node gets a continuous solve. That pays where a
// function ties many columns together, so that hyperplanes close in on it slowly.
type relaxing struct {
	always         bool
	nextComparison int
	gain           mean
}

// cutCurves adds supporting hyperplanes that cut x off, if there are any.
func (s *search) cutCurves() bool {
	if s.Curves == nil {
		return false
	}
	rows := s.Curves.Cuts(s.x)
	s.addCuts(rows)
	return len(rows) > 0
}

// relax solves the continuous problem with the integer columns between bounds.
func (s *search) relax(lower, upper []float64) Relaxation {
	s.spent += relaxWork
	r := s.Curves.Relax(s.ctx, lower, upper, s.cutoff())
	if s.lp != nil {
		s.addCuts(r.Cuts)
	}
	if s.lp == nil || s.nested {
		s.supports = append(s.supports, r.Cuts...)
	}
	return r
}

// completeCurved solves for the continuous columns, once for each assignment of
// the integer ones, and returns a bound for that assignment.
func (s *search) completeCurved(point []float64) float64 {
	var key []byte
	for j, integer := range s.given.Integer {
		if integer {
			key = binary.AppendVarint(key, int64(point[j]))
		}
	}
	if bound, known := s.completed[string(key)]; known {
		return bound
	}
	if len(s.completed)*(len(key)+64) > completedBytes {
		clear(s.completed)
	}
	r := s.relax(point, point)
	if s.completed[string(key)] = r.Bound; r.X != nil {
		s.consider(s.rounded(r.X))
	}
	return r.Bound
}

// compareRelaxation now and then measures what a continuous solve adds to the
// LP's bound at the current node, and returns the better of the two.
func (s *search) compareRelaxation(bound float64) float64 {
	c := &s.relaxing
	if s.Curves == nil || s.best == nil || s.nested || c.always || s.nodes < max(c.nextComparison, firstComparison) {
		return bound
	}
	c.nextComparison = s.nodes + 10 + s.nodes/50
	better := max(bound, s.relax(s.domain.lower, s.domain.upper).Bound)
	c.gain.sum += min((better-bound)/(s.cutoff()-bound), 1)
	if c.gain.count++; c.gain.count >= leastComparisons && c.gain.sum > worthRelaxing*c.gain.count {
		c.always, s.costs = true, newPseudocosts(len(s.x))
	}
	return better
}

// exploreRelaxation bounds and splits a node by its continuous optimum. If that
// is whole or was not found, the node is left to the LP, and done is false.
func (s *search) exploreRelaxation(n *node) (children []*node, done bool) {
	r := s.relax(s.domain.lower, s.domain.upper)
	s.costs.learn(n.decision, r.Bound)
	if n.bound = max(n.bound, r.Bound); r.X != nil && n.bound < s.cutoff() {
		copy(s.x, r.X)
		if s.nodes%10 == 0 || len(s.fractional()) == 0 {
			s.offer(s.x)
		}
	}
	if s.current = n.bound; s.halted() || s.prune(n.bound) {
		return nil, true
	}
	if r.X == nil || len(s.fractional()) == 0 {
		return nil, false
	}
	choice, _ := s.chooseBranch(n.bound, false)
	return s.split(n, choice, n.bound, s.lp.save()), true
}

// boundRelaxation cuts off the LP's rays with supporting hyperplanes from far
// along them, and reports whether the LP ends up bounded.
func (s *search) boundRelaxation() bool {
	for range rayRounds {
		solution := s.lp.Solve(s.ctx)
		if solution.Status != lp.Unbounded {
			return true
		}
		if !s.cutRay(solution.X, solution.Ray) {
			s.offer(solution.X)
			break
		}
	}
	return false
}

func (s *search) cutRay(origin, ray []float64) bool {
	length := max(slices.Max(ray), -slices.Min(ray))
	for distance := 1.0; distance <= farthestCut; distance *= 10 {
		for j := range s.x {
			s.x[j] = origin[j] + distance/length*ray[j]
		}
		rows := s.Curves.Cuts(s.x)
		if slices.ContainsFunc(rows, func(row lp.Row) bool {
			slope, least := row.Activity(ray), wholeTolerance*row.Magnitude(ray)
			return slope > least && !math.IsInf(row.Upper, 0) || slope < -least && !math.IsInf(row.Lower, 0)
		}) {
			s.addCuts(rows)
			return true
		}
	}
	return false
}

// idleLimit is the number of solves for which a cut may be slack. Hyperplanes come at every node, so they go sooner.
func (s *search) idleLimit() int {
	if s.Curves != nil {
		return 4
	}
	return 20
}
