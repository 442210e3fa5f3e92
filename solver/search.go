package solver

import (
	"context"
	"math"
	"slices"

	"kaplan/solver/internal/program"
)

// search holds the two bounds of one minimisation, and what they rest on. The main
// solve is one; so are the search for x* and each level of a ratio.
type search struct {
	ctx context.Context
	// rate checks a point, and gives it as it is to be kept, with its objective.
	rate func(x []float64) (point []float64, value float64, ok bool)
	// outer is the objective, and its slope, for a value of the program's; nil if they are the same.
	outer func(inner float64) (value, slope float64)
	// tolerance is how near the bounds must come, given the upper one.
	tolerance func(upper float64) float64
	// enough, if not nil, may end the search before the bounds meet.
	enough func() bool
	// record notes an iteration, and says whether another is allowed.
	record func(kind string, cuts int, geometry *Geometry) bool
	// escapes, if not nil, says whether a direction shows the model to be unbounded.
	escapes func(direction []float64) bool

	lower, upper float64
	point        []float64
	proof        *program.Proof // the multipliers that prices come from
	certificate  []float64      // the multipliers by which the simplex proved it infeasible
	interior     []float64      // x*, once there is one
	drawn        int            // how many variables a Geometry shows; 0 for none
	watched      bool           // its history is shown, so it should have a point from the first
	sought       bool           // x* has been searched for
	stopped      bool           // by a limit
}

// ending is how a method ended.
type ending int

const (
	met       ending = iota // the search is done
	stalled                 // another method may get further
	stopped                 // by a limit, or by the user
	empty                   // proved infeasible
	limitless               // proved unbounded
)

func newSearch(ctx context.Context) *search {
	return &search{ctx: ctx, lower: math.Inf(-1), upper: math.Inf(1),
		record: func(string, int, *Geometry) bool { return true }}
}

func (s *search) outerOf(inner float64) (value, slope float64) {
	if s.outer == nil {
		return inner, 1
	}
	return s.outer(inner)
}

// offer keeps x if it is feasible and the best so far.
func (s *search) offer(x []float64) { s.offerWithin(x, 0, 0, 0) }

// offerWithin is offer for a point that may owe doubt of its objective, inner, to
// passing limits. It is kept even if worse than the best by a share of the tolerance.
func (s *search) offerWithin(x []float64, inner, doubt, share float64) (kept bool) {
	point, value, ok := s.rate(x)
	if !ok || !(value < s.upper+share*s.tolerance(value)) {
		return false
	}
	if _, slope := s.outerOf(inner); doubt > 0 && !(doubt*slope <= doubtShare*s.tolerance(value)) {
		return false
	}
	s.point, s.upper = point, value
	return true
}

// prove raises the lower bound. The multipliers are kept if theirs is the best bound,
// or short of it by no more than a share of the tolerance.
func (s *search) prove(proof *program.Proof, share float64) {
	if math.IsInf(proof.Bound, -1) {
		return
	}
	bound, _ := s.outerOf(proof.Bound)
	if bound > s.lower && s.refutes(proof, bound) {
		return
	}
	if s.proof == nil || bound >= s.lower-share*s.tolerance(bound) {
		s.proof = proof
	}
	s.raise(bound)
}

// refutes looks for a point that beats a bound which rests on forgiven slopes. It follows
// their drift for as long as that is feasible and downhill.
func (s *search) refutes(proof *program.Proof, bound float64) bool {
	if proof.Drift == nil || s.point == nil {
		return false
	}
	worth := 0.0 // of those slopes, as far out as the best point is
	for j := range min(len(s.point), len(proof.Drift)) {
		if proof.Drift[j] != 0 {
			worth += math.Abs(proof.Reduced[j] * s.point[j])
		}
	}
	if _, slope := s.outerOf(proof.Bound); max(worth*slope, bound-s.upper) > s.tolerance(s.upper) {
		return true
	}
	from, last := s.point, s.upper
	for distance := 100.0; distance < 1e200; distance *= min(distance, 1e8) {
		far := slices.Clone(from)
		for j := range min(len(far), len(proof.Drift)) {
			far[j] += distance * proof.Drift[j]
		}
		point, value, ok := s.rate(far)
		switch {
		case !ok || !(value <= last) || slices.Equal(point, from):
			return false
		case value < min(bound, s.upper)-doubtShare*s.tolerance(bound):
			s.point, s.upper = point, value
			return true
		}
		last = value
	}
	return false
}

func (s *search) raise(bound float64) {
	if bound > s.lower {
		s.lower = bound
	}
}

// floor is the size below which the program's objective counts as zero.
func (s *search) floor(inner float64) float64 {
	if _, slope := s.outerOf(inner); slope > 0 {
		return min(s.tolerance(0)/DefaultGap, 1) / slope
	}
	return 0
}

func (s *search) isClosed() bool {
	return s.point != nil && s.upper-s.lower <= s.tolerance(s.upper)
}

func (s *search) isDone() bool { return s.isClosed() || s.enough != nil && s.enough() }

// next ends an iteration, and says whether to go on.
func (s *search) next(kind string, cuts int, geometry *Geometry) bool {
	if !s.record(kind, cuts, geometry) {
		s.stopped = true
	}
	return !s.isDone() && !s.isStopped()
}

func (s *search) isStopped() bool { return s.stopped || s.ctx.Err() != nil }

// ending is that of a method that has nothing more to try.
func (s *search) ending() ending {
	switch {
	case s.isDone():
		return met
	case s.isStopped():
		return stopped
	}
	return stalled
}
