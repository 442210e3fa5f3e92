package newton

import (
	"math"

	"kaplan/internal/linalg/dense"
)

// The merit function is the objective, less mu times the logarithms of the rooms,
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
	if owed := s.owed(0); s.style == Local && owed > 0 {
		if factor := 2 * (s.slope() + owed) / owed; factor > 1 {
			for i := range s.penalty {
				s.penalty[i] *= min(factor, 1e6)
			}
		}
	}
}

// owed prices the residuals at the point last tried, a step of this length away.
func (s *Solver) owed(step float64) float64 {
	total := 0.0
	for i, price := range s.penalty {
		total += price * math.Abs(s.residual(i)-step*s.move.v[s.n+i])
	}
	return total
}

// slope is the merit function's derivative along the step.
func (s *Solver) slope() float64 {
	slope := dense.Dot(s.Gradient, s.move.v) - s.owed(0)
	for i := range s.barriers {
		b := &s.barriers[i]
		slope -= s.mu * b.dRoom * (1/b.room - b.tether)
	}
	return slope
}

// barrierChange sums logarithms as the logarithm of a product, which is far cheaper.
func (s *Solver) barrierChange(step float64) float64 {
	logs, product := 0.0, 1.0
	for i := range s.barriers {
		b := &s.barriers[i]
		logs -= step * b.dRoom * b.tether
		if product *= 1 + step*b.dRoom/b.room; product < 1e-100 || product > 1e100 {
			logs, product = logs+math.Log(product), 1
		}
	}
	return -s.mu * (logs + math.Log(product))
}

// search backtracks until the merit function falls, or rises by less than the
// allowance. It returns the step, which is the point last tried, or 0.
func (s *Solver) search(step, shortest, allowance float64) float64 {
	before, slope, size := s.Objective+s.owed(0), min(s.slope(), 0), s.ObjectiveSize
	for i, price := range s.penalty {
		size += price * s.length[s.n+i]
	}
	acceptable := func(step float64) bool {
		return s.evaluateAt(step) &&
			s.Objective+s.owed(step)+s.barrierChange(step)-before <= 1e-4*step*slope+allowance+noise*size
	}
	if !(step > 0) {
		return 0
	}
	if acceptable(step) {
		return step
	}
	if corrected := s.correct(step, acceptable); corrected > 0 {
		return corrected
	}
	for step /= 2; step > shortest; step /= 2 {
		if acceptable(step) {
			return step
		}
	}
	return 0
}

// correct bends a refused step along the curves, which would otherwise allow only
// very short ones. It leaves the step as it was if that does not help.
func (s *Solver) correct(step float64, acceptable func(float64) bool) float64 {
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
	s.aim(missed, stepAccuracy)
	longest, _ := s.longest(0.995)
	if corrected := min(step, longest); corrected > step/2 && acceptable(corrected) {
		return corrected
	}
	s.restore()
	s.aim(nil, stepAccuracy)
	return 0
}
