package simplex

import (
	"math"
	"slices"

	"kaplan/internal/linear"
)

// Devex pricing and the two-pass ratio test: Harris 1973.

// primal runs the primal simplex with Devex pricing from a feasible basis. It
// may widen bounds against stalling, so the caller reloads and rechecks them.
func (s *Solver) primal() linear.Status {
	s.rayOrigin = s.point(s.rayOrigin)
	s.stalled, s.dualsCurrent = 0, false
	weights := slices.Repeat([]float64{1}, s.n+s.m)
	for {
		if status, over := s.interrupted(); over {
			return status
		}
		if s.worn() {
			s.rebuildPrimal()
		}
		if s.stalled > stallLength {
			s.perturbBounds()
		}
		q := s.chooseEntering(weights)
		if q < 0 {
			return linear.Optimal
		}
		if s.primalIteration(q, weights) {
			return linear.Unbounded
		}
	}
}

func (s *Solver) rebuildPrimal() {
	s.refresh()
	s.computeValues()
	s.computeDuals()
}

func (s *Solver) chooseEntering(weights []float64) int {
	best, bestMerit := -1, 0.0
	s.effort += 2 * len(s.state)
	reduced, least := s.reduced[:len(s.state)], -s.dualTol
	for j, state := range s.state {
		if float64(state)*reduced[j] >= least && state != AtZero { // nearly all, so that the branch is foreseen
			continue
		}
		if v := s.dualViolation(j); v > s.dualTol && v*v > bestMerit*weights[j] {
			best, bestMerit = j, v*v/weights[j]
		}
	}
	return best
}

// primalIteration moves variable q, and reports whether nothing stops it.
func (s *Solver) primalIteration(q int, weights []float64) (unbounded bool) {
	s.computeColumn(int32(q))
	if !s.confirmReduced(q) {
		return false
	}
	direction := -math.Copysign(1, s.reduced[q])
	side, bound := s.favouredBound(q)
	span := math.Abs(bound - s.x[q])
	r, step := s.primalRatioTest(direction, smallPivot)
	if r < 0 && span > farBound {
		if s.factors.Updates() > 0 {
			s.rebuildPrimal()
			return false
		}
		s.refineRay(q, direction)
		r, step = s.primalRatioTest(direction, 0)
	}
	if span <= step {
		if math.IsInf(span, 1) {
			return true
		}
		s.moveBasics(&s.column, direction*span)
		s.rest(q, side)
		s.iterations++
		s.fresh = false
		return false
	}
	s.primalPivot(r, q, direction, step, weights)
	return false
}

// confirmReduced recomputes q's reduced cost from its column, as the updated one
// may be noise, and reports whether q is still worth moving.
func (s *Solver) confirmReduced(q int) bool {
	reduced, size := s.cost[q], math.Abs(s.cost[q])
	for _, r := range s.column.Index {
		term := s.cost[s.basic[r]] * s.column.Values[r]
		reduced -= term
		size += math.Abs(term)
	}
	if math.Abs(reduced) <= roundoff*size {
		reduced = 0
	}
	s.reduced[q] = reduced
	return s.dualViolation(q) > s.dualTol
}

// primalRatioTest is Harris's two-pass test: the largest pivot among the rows
// that block within the tolerance. With no such row it returns -1 and infinity.
func (s *Solver) primalRatioTest(direction, least float64) (row int, step float64) {
	room := func(r int32) float64 {
		if direction*s.column.Values[r] > 0 {
			return max(s.value[r]-s.basicLower[r], 0)
		}
		return max(s.basicUpper[r]-s.value[r], 0)
	}
	limit := math.Inf(1)
	for _, r := range s.column.Index {
		if size := math.Abs(s.column.Values[r]); size > least {
			limit = min(limit, (room(r)+s.primalTol)/size)
		}
	}
	row, step = -1, math.Inf(1)
	if math.IsInf(limit, 1) {
		return row, step
	}
	for _, r := range s.column.Index {
		if size := math.Abs(s.column.Values[r]); size > least && room(r)/size <= limit {
			row, step, least = int(r), room(r)/size, size
		}
	}
	return row, step
}

func (s *Solver) primalPivot(r, q int, direction, step float64, weights []float64) {
	s.factors.InverseRow(r, &s.inverseRow)
	s.computePivotRow()
	alpha := 0.0
	for _, e := range s.columns[q] {
		alpha += e.Value * s.inverseRow.Values[e.Index]
	}
	if !s.pivotAgrees(r, alpha) {
		if s.factors.Updates() > 0 {
			s.rebuildPrimal()
		} else {
			s.reduced[q] = 0 // let other variables go first
		}
		return
	}
	pivot, leaving := s.column.Values[r], s.basic[r]
	dualStep, reference := s.reduced[q]/pivot, min(weights[q]/(pivot*pivot), largestWeight)
	s.updateReduced(dualStep)
	s.reduced[q], s.reduced[leaving] = 0, -dualStep
	for _, e := range s.pivotRow {
		weights[e.Index] = max(weights[e.Index], reference*e.Value*e.Value)
	}
	weights[leaving] = max(reference, 1)
	if s.stalled++; step > s.primalTol {
		s.stalled = 0
	}
	side := AtUpper
	if direction*pivot > 0 {
		side = AtLower
	}
	s.weight[r] = 1
	s.exchange(r, int32(q), direction*step, side)
}

// perturbBounds widens the basic variables' bounds by small random amounts.
func (s *Solver) perturbBounds() {
	for r, j := range s.basic {
		margin := 10 * s.primalTol * (1 + math.Abs(s.value[r])) * (1 + s.uniform())
		s.lower[j], s.upper[j] = min(s.lower[j], s.value[r]-margin), max(s.upper[j], s.value[r]+margin)
		s.basicLower[r], s.basicUpper[r] = s.lower[j], s.upper[j]
	}
	s.listUnfixed()
	s.stalled = 0
}

// refineRay computes precisely the direction in which variable q moves
// everything, into ray, and corrects column to match.
func (s *Solver) refineRay(q int, direction float64) {
	s.ray = make([]float64, s.n+s.m)
	s.ray[q] = direction
	change := make([]float64, s.m)
	for _, r := range s.column.Index {
		change[r] = -direction * s.column.Values[r]
	}
	s.refineValues(s.ray, change)
	largest := 1.0
	for _, c := range change {
		largest = max(largest, math.Abs(c))
	}
	s.column.Reset(s.m)
	for r, c := range change {
		if math.Abs(c) > 10*negligible*largest {
			s.ray[s.basic[r]] = c
			s.column.Add(int32(r), -direction*c)
		}
	}
}
