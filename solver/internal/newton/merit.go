package newton

import (
	"math"

	"kaplan/internal/linalg/dense"
)

// An exact penalty function and its second-order correction: Nocedal and Wright 2006, chapters
// 15 and 19.

// The merit function is the objective, less mu times the logarithms of the slacks,
// plus each row's residual at a price above its multiplier. It has no unit but the
// objective's.

func (s *Solver) setPenalties(keep bool) {
	for i, y := range s.Y {
		price := 1.5 * math.Abs(y+s.move.y[i])
		if s.isEquality(i) {
			price = max(price, s.mu/s.length[s.n+i])
		}
		if keep {
			price = max(price, (price+s.penalty[i])/2)
		}
		s.penalty[i] = price
	}
	// Where the Hessian is not definite, the step goes downhill only at higher prices.
	if penalised := s.penalised(0); s.strategy == Nonconvex && penalised > 0 {
		if factor := 2 * (s.slope() + penalised) / penalised; factor > 1 {
			for i := range s.penalty {
				s.penalty[i] *= min(factor, mostPenaltyGrowth)
			}
		}
	}
}

// penalised prices the residuals at the point last tried, a step of this length away.
func (s *Solver) penalised(step float64) float64 {
	total := 0.0
	for i, price := range s.penalty {
		total += price * math.Abs(s.residual(i)-step*s.move.v[s.n+i])
	}
	return total
}

// slope is the merit function's derivative along the step.
func (s *Solver) slope() float64 {
	slope := dense.Dot(s.Gradient, s.move.v) - s.penalised(0)
	for i := range s.barriers {
		b := &s.barriers[i]
		slope -= s.mu * b.dSlack * (b.weight/b.slack - b.linearDamping)
	}
	return slope
}

// barrierChange sums logarithms as the logarithm of a product, which is far cheaper.
func (s *Solver) barrierChange(step float64) float64 {
	logs, product := 0.0, 1.0
	for i := range s.barriers {
		b := &s.barriers[i]
		logs -= step * b.dSlack * b.linearDamping
		if growth := 1 + step*b.dSlack/b.slack; b.weight != 1 {
			logs += b.weight * math.Log(growth)
		} else if product *= growth; product < 1/safeProduct || product > safeProduct {
			logs, product = logs+math.Log(product), 1
		}
	}
	return -s.mu * (logs + math.Log(product))
}

// lineSearch backtracks until the merit function falls, or rises by less than the
// allowance. It returns the step, which is the point last tried, or 0.
func (s *Solver) lineSearch(step, shortest, allowance float64) float64 {
	before, slope, size := s.Objective+s.penalised(0), min(s.slope(), 0), s.ObjectiveSize
	for i, price := range s.penalty {
		size += price * s.length[s.n+i]
	}
	acceptable := func(step float64) bool {
		return s.evaluateAt(step) &&
			s.Objective+s.penalised(step)+s.barrierChange(step)-before <= armijo*step*slope+allowance+noise*size
	}
	if !(step > 0) {
		return 0
	}
	if acceptable(step) {
		return step
	}
	if corrected := s.secondOrderCorrection(step, acceptable); corrected > 0 {
		return corrected
	}
	for step /= 2; step > shortest; step /= 2 {
		if acceptable(step) {
			return step
		}
	}
	return 0
}

// secondOrderCorrection bends a refused step along the curves, which would otherwise allow only
// very short ones. It leaves the step as it was if that does not help.
func (s *Solver) secondOrderCorrection(step float64, acceptable func(float64) bool) float64 {
	if len(s.program.Curves) == 0 {
		return 0
	}
	missed := make([]float64, len(s.Rows))
	for i := range missed {
		missed[i] = s.residual(i) - step*s.move.v[s.n+i]
	}
	s.restore()
	for i := range missed {
		missed[i] = (missed[i] - (1-step)*s.residual(i)) / step
		if math.IsNaN(missed[i]) || math.IsInf(missed[i], 0) {
			return 0
		}
	}
	s.solveDirection(missed, stepAccuracy)
	most, _ := s.toBoundary(boundaryFraction)
	if corrected := min(step, most); corrected > step/2 && acceptable(corrected) {
		return corrected
	}
	s.restore()
	s.solveDirection(nil, stepAccuracy)
	return 0
}
