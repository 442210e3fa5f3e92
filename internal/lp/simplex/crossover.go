package simplex

import (
	"math"

	"kaplan/internal/linear"
	"kaplan/internal/lp/barrier"
)

// Crossover (Megiddo 1991; Bixby and Saltzman 1994) turns a point inside the optimal face into a vertex.

// crossOver goes on from guessBasis to a solution.
func (s *Solver) crossOver() linear.Solution {
	s.pushDuals()
	s.pushValues()
	s.loadBounds()
	s.refresh()
	s.computeDuals()
	for j := range s.state { // moving one to its other bound would spoil a plan that is all but optimal
		if s.dualViolation(j) > s.dualTol {
			s.shiftCost(j, 0)
		}
	}
	status, _ := s.round()
	if status == linear.Optimal || status == linear.Unbounded {
		status = s.polish()
	}
	return s.solution(status)
}

// guessBasis makes basic as many as it can of the variables that lie off their bounds or have no reduced cost. The
// others stay where they are, in the state AtZero, and it gives their number.
func (s *Solver) guessBasis(point *barrier.Point) (superbasics int) {
	s.dropFactors()
	inside := make([]bool, len(s.state))
	for j, x := range point.X {
		switch d := point.Reduced[j]; {
		case s.lower[j] == s.upper[j]:
			s.rest(j, Fixed)
		case d != 0 && x-s.lower[j] <= max(d, 0):
			s.rest(j, AtLower)
		case d != 0 && s.upper[j]-x <= max(-d, 0):
			s.rest(j, AtUpper)
		default:
			s.rest(j, Basic)
			inside[j], point.Reduced[j] = true, 0
		}
	}
	s.factorise()
	for j, is := range inside {
		if is && s.state[j] != Basic {
			s.state[j], s.x[j] = AtZero, point.X[j]
			superbasics++
		}
	}
	copy(s.reduced, point.Reduced)
	s.dualsCurrent = false
	return superbasics
}

// pushDuals takes each basic variable's reduced cost to zero, or swaps the variable for the one whose cost gets there first.
func (s *Solver) pushDuals() {
	var pending []int32
	for _, j := range s.basic {
		if math.Abs(s.reduced[j]) > s.dualTol {
			pending = append(pending, j)
		}
	}
	rowOf := s.basisRows(nil)
	for _, j := range pending {
		if _, over := s.interrupted(); over {
			return
		}
		if s.worn() {
			s.factorise()
			rowOf = s.basisRows(rowOf)
		}
		if s.state[j] != Basic {
			continue
		}
		r, sign := int(rowOf[j]), math.Copysign(1, s.reduced[j])
		s.factors.InverseRow(r, &s.inverseRow)
		s.computePivotRow()
		step, entering := s.reduced[j], s.firstBreakpoint(sign, math.Abs(s.reduced[j]))
		if entering != nil {
			if s.computeColumn(entering.variable); !s.pivotAgrees(r, entering.alpha) {
				continue
			}
			step = sign * max(entering.room, 0) / entering.size
		}
		s.updateReduced(step)
		if s.reduced[j] -= step; entering != nil {
			s.reduced[entering.variable] = 0
			s.exchange(r, entering.variable, 0, State(sign))
		}
	}
}

func (s *Solver) basisRows(rowOf []int32) []int32 {
	rowOf = sized(rowOf, len(s.state))
	for r, j := range s.basic {
		rowOf[j] = int32(r)
	}
	return rowOf
}

// firstBreakpoint gives the largest pivot among those that stop a dual step short, or nil.
func (s *Solver) firstBreakpoint(sign, step float64) (best *breakpoint) {
	points, limit := s.collectBreakpoints(math.Copysign(0, sign), pushPivot), step
	for _, p := range points {
		limit = min(limit, (max(p.room, 0)+s.dualTol)/p.size)
	}
	for k := range points {
		if p := &points[k]; limit < step && p.room <= limit*p.size && (best == nil || p.size > best.size) {
			best = p
		}
	}
	return best
}

// pushValues moves each nonbasic variable that lies off its bounds to the nearer, or into the basis.
func (s *Solver) pushValues() {
	s.computeValues()
	for q, state := range s.state {
		if state != AtZero || s.state[q] != AtZero {
			continue
		}
		if _, over := s.interrupted(); over {
			return
		}
		if s.worn() {
			s.factorise()
			s.computeValues()
		}
		side, target := AtLower, s.lower[q]
		if s.upper[q]-s.x[q] < s.x[q]-s.lower[q] {
			side, target = AtUpper, s.upper[q]
		} else if math.IsInf(target, 0) {
			side, target = AtZero, 0
		}
		s.computeColumn(int32(q))
		direction := math.Copysign(1, target-s.x[q])
		r, step := s.primalRatioTest(direction, pushPivot)
		if step >= math.Abs(target-s.x[q]) {
			s.moveBasics(&s.column, target-s.x[q])
			s.rest(q, side)
			continue
		}
		s.factors.InverseRow(r, &s.inverseRow)
		s.exchange(r, int32(q), direction*step, State(math.Copysign(1, direction*s.column.Values[r])))
	}
}
