package newton

import (
	"math"

	"kaplan/internal/expr"
)

// The predictor-corrector is that of Mehrotra 1992. The monotone strategy is that of Fiacco
// and McCormick 1968, with the safeguards of Wächter and Biegler 2006.

// solveDirection solves for the step towards each barrier's target. The rows' residuals are
// taken as they stand, plus extra if that is not nil.
func (s *Solver) solveDirection(extra []float64, accuracy float64) {
	rhs := s.move.v
	clear(rhs)
	for i := range s.barriers {
		b := &s.barriers[i]
		rhs[b.index] += b.side * (b.target/b.slack - s.mu*b.linearDamping)
	}
	for j, d := range s.dual {
		rhs[j] -= d
	}
	pull := s.scratch[s.n:]
	for i, y := range s.Y {
		k := s.n + i
		pull[i] = y + rhs[k]
		if rhs[k] = s.system.diagonal[k]*pull[i] - s.residual(i); extra != nil {
			rhs[k] -= extra[i]
		}
	}
	s.system.solve(rhs, accuracy)
	for i := range s.Y {
		k := s.n + i
		s.move.y[i] = rhs[k]
		s.move.v[k] = s.system.diagonal[k] * (rhs[k] + pull[i])
	}
	for i := range s.barriers {
		b := &s.barriers[i]
		b.dSlack = b.side * s.move.v[b.index]
		b.dMultiplier = (b.target - b.multiplier*(b.slack+b.dSlack)) / b.slack
	}
}

func (s *Solver) solveDirectionAt(mu, accuracy float64) {
	for i := range s.barriers {
		s.barriers[i].target = mu * s.barriers[i].weight
	}
	s.solveDirection(nil, accuracy)
}

// toBoundary gives the primal and dual steps, up to 1, that use this share of the way to a bound.
func (s *Solver) toBoundary(share float64) (primal, dual float64) {
	primal, dual = 1/share, 1/share
	for i := range s.barriers {
		b := &s.barriers[i]
		if primal*b.dSlack < -b.slack {
			primal = -b.slack / b.dSlack
		}
		if dual*b.dMultiplier < -b.multiplier {
			dual = -b.multiplier / b.dMultiplier
		}
	}
	return min(share*primal, 1), min(share*dual, 1)
}

// predictorCorrectorStep predicts how far the barrier can fall, and corrects for the prediction's error.
func (s *Solver) predictorCorrectorStep() bool {
	mean := s.meanComplementarity()
	// Below the floor the steps only centre. It sinks if that does not do.
	floor := s.Gap / 100 / s.totalWeight / math.Pow(10, float64(s.centred/3))
	switch {
	case len(s.barriers) == 0:
		s.mu = 0
		s.solveDirection(nil, stepAccuracy)
	case mean < 3*floor:
		s.centred++
		s.mu = min(floor, mean)
		s.solveDirectionAt(s.mu, stepAccuracy)
	default:
		reach := s.predict(mean, floor)
		cramped := reach <= shortStep && s.worstResidual() >= smallResidual
		// The barrier must outweigh the residuals, or no step can be long.
		outweighed := s.exact && reach <= modestStep && (s.kktError > heavyResidual*s.Complementarity() || reach < modestStep/10 && s.worstResidual() >= smallResidual)
		if s.shortSteps++; !cramped && !outweighed {
			s.shortSteps = 0
		}
		if s.shortSteps > 2*s.restarts && s.restarts < mostRestarts {
			s.restarts, s.shortSteps = s.restarts+1, 0
			return s.restartWider()
		}
		s.solveDirection(nil, stepAccuracy)
	}
	// A step goes nearer to the bounds the faster the barrier falls.
	share := min(max(0.95, 1-s.mu/max(mean, math.SmallestNonzeroFloat64)), 0.9999)
	if s.exact {
		primal, dual := s.toBoundary(share)
		return s.evaluateAt(primal) && s.commit(primal, dual)
	}
	share = min(share, 0.999)
	primal, _ := s.toBoundary(share)
	s.setPenalties(false)
	allowance := meritAllowance * s.Complementarity()
	if step := s.lineSearch(primal, primal/20, allowance); step > 0 {
		_, dual := s.toBoundary(share) // the search may have bent the direction
		return s.commit(step, min(dual, step/primal))
	}
	// The corrected step need not go downhill, but a plain one does.
	s.restore()
	s.mu = max(s.mu, mean/2)
	return s.descend(allowance)
}

// predict aims at a barrier of zero, and sets the targets from how far that step could go, which it returns.
func (s *Solver) predict(mean, floor float64) float64 {
	s.mu = 0
	s.solveDirectionAt(0, 1)
	primal, dual := s.toBoundary(1)
	predicted := 0.0
	for i := range s.barriers {
		b := &s.barriers[i]
		predicted += (b.slack + primal*b.dSlack) * (b.multiplier + dual*b.dMultiplier)
	}
	ratio := min(predicted/s.Complementarity(), 1)
	if s.mu = max(floor, mean*max(ratio*ratio*ratio, leastCentring)); !s.exact {
		s.mu = max(s.mu, min(mean, residualShare*s.kktError/s.totalWeight))
	}
	reach, trust := min(primal, dual), 1.0
	if reach < 0.1 { // a short prediction says little of the error
		trust = reach
	}
	for i := range s.barriers {
		b := &s.barriers[i]
		b.target = s.mu*b.weight - trust*b.dSlack*b.dMultiplier
	}
	return reach
}

// infeasibility is what the residuals are worth, in the objective's units.
func (s *Solver) infeasibility() float64 {
	residual := s.scratch[:s.n]
	copy(residual, s.dual)
	for i := range s.barriers {
		if b := &s.barriers[i]; b.index < s.n {
			residual[b.index] -= b.side * b.multiplier
		}
	}
	total := 0.0
	for j, r := range residual {
		// The change that the residual would cause, against the curvature that resists it.
		worth := math.Abs(r) * s.length[j]
		if stiffness := s.curvature[j] + s.system.diagonal[j]; stiffness > 0 {
			worth = min(worth, r*r/stiffness)
		}
		total += worth
	}
	for i, y := range s.Y {
		total += math.Abs(y * s.residual(i))
	}
	return total
}

// monotoneStep lowers the barrier once a step would gain little at its present height.
func (s *Solver) monotoneStep() bool {
	for {
		if !expr.IsFinite(s.mu) { // the start overflowed, and no division would lower it
			return false
		}
		s.solveDirectionAt(s.mu, stepAccuracy)
		s.setPenalties(true)
		gain, size := -s.slope(), max(s.ObjectiveSize, s.objectiveScale*leastObjective)
		if gain > s.mu*max(1, s.totalWeight/2) && gain > noise*size {
			break
		}
		if s.mu <= finalBarrier*size || s.mu < leastBarrier {
			if primal, dual := s.toBoundary(boundaryFraction); s.evaluateAt(primal) {
				s.commit(primal, dual)
			} else {
				s.restore()
			}
			return false
		}
		s.mu /= 8
		clear(s.penalty)
		if len(s.barriers) > 0 {
			break
		}
	}
	return s.descend(0)
}

// descend takes a plain step at the present barrier.
func (s *Solver) descend(allowance float64) bool {
	s.solveDirectionAt(s.mu, stepAccuracy)
	s.setPenalties(s.strategy != PredictorCorrector)
	primal, _ := s.toBoundary(boundaryFraction)
	step := s.lineSearch(primal, shortestStep*primal, allowance)
	switch {
	case step == 0:
		s.restore()
		s.failures++
		s.damping = max(100*s.damping, failureDamping)
		return s.failures < 4
	case step < primal/50:
		s.damping = max(10*s.damping, leastDamping)
	case s.damping < negligibleDamping:
		s.damping = 0
	default:
		s.damping /= 5
	}
	_, dual := s.toBoundary(boundaryFraction)
	if s.strategy == PredictorCorrector {
		dual = min(dual, step/primal)
	}
	return s.commit(step, dual)
}

// evaluateAt tries a step of this length.
func (s *Solver) evaluateAt(step float64) bool {
	x := s.scratch[:s.n]
	for j := range x {
		x[j] = s.v[j] + step*s.move.v[j]
	}
	for i := range s.barriers {
		// Near a bound, the slack is the more exact of the two.
		if b := &s.barriers[i]; b.index < s.n {
			if slack := b.slack + step*b.dSlack; slack < nearBound*s.length[b.index] {
				x[b.index] = b.bound + b.side*slack
			}
		}
	}
	return s.EvaluateAfter(x, s.move.v, step)
}

// restore goes back to the current point after trials.
func (s *Solver) restore() { s.EvaluateAfter(s.v[:s.n], s.move.v, 0) }

// commit moves to the point last tried.
func (s *Solver) commit(primal, dual float64) bool {
	copy(s.v, s.X)
	for i := range s.Y {
		s.v[s.n+i] += primal * s.move.v[s.n+i]
		s.Y[i] += dual * s.move.y[i]
	}
	total := 0.0
	for i := range s.barriers {
		b := &s.barriers[i]
		slack, multiplier := b.slack+primal*b.dSlack, b.multiplier+dual*b.dMultiplier
		if slack*multiplier < b.slack*b.multiplier/2 {
			b.closing = slack*b.multiplier < multiplier*b.slack
		}
		b.slack, b.multiplier = slack, multiplier
		if row := b.index - s.n; row >= len(s.program.Rows) {
			s.resetSlack(b, row)
		}
		if s.strategy != PredictorCorrector {
			b.multiplier = min(max(b.multiplier, b.weight*s.mu/(multiplierSpread*b.slack)), multiplierSpread*b.weight*s.mu/b.slack)
		}
		total += b.slack * b.multiplier
	}
	s.setRowMultipliers()
	if s.strategy == PredictorCorrector && s.damping > 0 {
		s.damping /= 5
	}
	return s.Differentiate() && expr.IsFinite(total)
}

// resetSlack clears the residual of a curve that holds by about as much as its slack variable says.
func (s *Solver) resetSlack(b *barrier, row int) {
	if slack := b.bound - s.Activity[row]; slack > b.slack/2 {
		b.slack, s.v[b.index] = slack, s.Activity[row]
	}
}

// worstResidual is the largest residual of a row, beside its size.
func (s *Solver) worstResidual() float64 {
	worst := 0.0
	for i := range s.Y {
		worst = max(worst, math.Abs(s.residual(i))/s.length[s.n+i])
	}
	return worst
}
