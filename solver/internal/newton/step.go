package newton

import (
	"math"

	"kaplan/internal/expr"
)

// aim solves for the step towards each barrier's target. The rows' residuals are
// taken as they stand, plus extra if that is not nil.
func (s *Solver) aim(extra []float64, accuracy float64) {
	rhs := s.move.v
	clear(rhs)
	for i := range s.barriers {
		b := &s.barriers[i]
		rhs[b.index] += b.side * (b.target/b.room - s.mu*b.tether)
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
		b.dRoom = b.side * s.move.v[b.index]
		b.dPrice = (b.target - b.price*(b.room+b.dRoom)) / b.room
	}
}

func (s *Solver) aimAt(mu, accuracy float64) {
	for i := range s.barriers {
		s.barriers[i].target = mu
	}
	s.aim(nil, accuracy)
}

// longest gives the primal and dual steps, up to 1, that use this share of the way to a bound.
func (s *Solver) longest(share float64) (primal, dual float64) {
	primal, dual = 1/share, 1/share
	for i := range s.barriers {
		b := &s.barriers[i]
		if primal*b.dRoom < -b.room {
			primal = -b.room / b.dRoom
		}
		if dual*b.dPrice < -b.price {
			dual = -b.price / b.dPrice
		}
	}
	return min(share*primal, 1), min(share*dual, 1)
}

// boldStep predicts how far the barrier can fall, and corrects for the prediction's error.
func (s *Solver) boldStep() bool {
	mean := s.meanComplementarity()
	// Below the floor the steps only centre. It sinks if that does not do.
	floor := s.Gap / 100 / float64(len(s.barriers)) / math.Pow(10, float64(s.centred/3))
	switch {
	case len(s.barriers) == 0:
		s.mu = 0
		s.aim(nil, stepAccuracy)
	case mean < 3*floor:
		s.centred++
		s.mu = min(floor, mean)
		s.aimAt(s.mu, stepAccuracy)
	default:
		reach := s.predict(mean, floor)
		if s.crawling++; reach > crawl || s.worstResidual() < 1e-2 {
			s.crawling = 0
		}
		if s.crawling > 2*s.restarts && s.restarts < mostRestarts {
			s.restarts, s.crawling = s.restarts+1, 0
			return s.spread()
		}
		s.aim(nil, stepAccuracy)
	}
	// A step goes nearer to the bounds the faster the barrier falls.
	share := min(max(0.95, 1-s.mu/max(mean, 1e-300)), 0.9999)
	if s.exact {
		primal, dual := s.longest(share)
		return s.evaluateAt(primal) && s.commit(primal, dual)
	}
	primal, dual := s.longest(min(share, 0.999))
	s.setPenalties(false)
	allowance := meritAllowance * s.Complementarity()
	if step := s.search(primal, primal/20, allowance); step > 0 {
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
	s.aimAt(0, 1)
	primal, dual := s.longest(1)
	predicted := 0.0
	for i := range s.barriers {
		b := &s.barriers[i]
		predicted += (b.room + primal*b.dRoom) * (b.price + dual*b.dPrice)
	}
	ratio := min(predicted/s.Complementarity(), 1)
	if s.mu = max(floor, mean*max(ratio*ratio*ratio, 1e-6)); !s.exact {
		s.mu = max(s.mu, min(mean, residualShare*s.unmet/float64(len(s.barriers))))
	}
	reach, trust := min(primal, dual), 1.0
	if reach < 0.1 { // a short prediction says little of the error
		trust = reach
	}
	for i := range s.barriers {
		b := &s.barriers[i]
		b.target = s.mu - trust*b.dRoom*b.dPrice
	}
	return reach
}

// infeasibility is what the residuals are worth, in the objective's units.
func (s *Solver) infeasibility() float64 {
	residual := s.scratch[:s.n]
	copy(residual, s.dual)
	for i := range s.barriers {
		if b := &s.barriers[i]; b.index < s.n {
			residual[b.index] -= b.side * b.price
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

// carefulStep lowers the barrier once a step would gain little at its present height.
func (s *Solver) carefulStep() bool {
	for {
		s.aimAt(s.mu, stepAccuracy)
		s.setPenalties(true)
		gain, size := -s.slope(), max(s.ObjectiveSize, s.force*1e-3)
		if gain > s.mu*max(1, float64(len(s.barriers))/2) && gain > noise*size {
			break
		}
		if s.mu <= finalBarrier*size || s.mu < 1e-100 {
			if primal, dual := s.longest(0.995); s.evaluateAt(primal) {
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
	s.aimAt(s.mu, stepAccuracy)
	s.setPenalties(s.style != Bold)
	primal, _ := s.longest(0.995)
	step := s.search(primal, shortestStep*primal, allowance)
	switch {
	case step == 0:
		s.restore()
		s.failures++
		s.damping = max(100*s.damping, 1e-2)
		return s.failures < 4
	case step < primal/50:
		s.damping = max(10*s.damping, 1e-6)
	case s.damping < 1e-8:
		s.damping = 0
	default:
		s.damping /= 5
	}
	_, dual := s.longest(0.995)
	if s.style == Bold {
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
		// Near a bound, the room is the more exact of the two.
		if b := &s.barriers[i]; b.index < s.n {
			if room := b.room + step*b.dRoom; room < 1e-3*s.length[b.index] {
				x[b.index] = b.bound + b.side*room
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
		room, price := b.room+primal*b.dRoom, b.price+dual*b.dPrice
		if room*price < b.room*b.price/2 {
			b.closing = room*b.price < price*b.room
		}
		b.room, b.price = room, price
		if row := b.index - s.n; row >= len(s.program.Rows) {
			s.resetSlack(b, row)
		}
		if s.style != Bold {
			const spread = 1e8 // from the price that the barrier itself would set
			b.price = min(max(b.price, s.mu/(spread*b.room)), spread*s.mu/b.room)
		}
		total += b.room * b.price
	}
	s.priceInequalities()
	if s.style == Bold && s.damping > 0 {
		s.damping /= 5
	}
	return s.Differentiate() && expr.IsFinite(total)
}

// resetSlack clears the residual of a curve that holds with about the room that its slack claims.
func (s *Solver) resetSlack(b *barrier, row int) {
	if room := b.bound - s.Activity[row]; room > b.room/2 {
		b.room, s.v[b.index] = room, s.Activity[row]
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
