package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Diving: Berthold 2006.

const diveWork = 10 * millisecond

// roundAndPropagate rounds the integer columns one by one, the most nearly whole
// first, with propagation but no LP in between.
func (s *search) roundAndPropagate() {
	d := s.domain
	defer d.undo(len(d.trail))
	order := make([]scored[int], len(s.integers))
	for k, j := range s.integers {
		order[k] = scored[int]{j, -distanceToWhole(s.x[j])}
	}
	sortBestFirst(order)
	point, limit := slices.Clone(s.x), d.work+probingWork/3
	for _, entry := range order {
		j, mark := entry.item, len(d.trail)
		near := min(max(math.Round(point[j]), d.lower[j]), d.upper[j])
		if !d.impose(bounds{j, near, near}) {
			d.undo(mark)
			near += math.Copysign(1, point[j]-near)
			if !d.impose(bounds{j, near, near}) {
				return
			}
		}
		if point[j] = near; d.work > limit {
			return
		}
	}
	if s.Curves == nil { // a completion would add cuts under the caller's feet
		s.offer(point)
	}
}

// The rules by which a dive picks its next rounding.
const (
	byLocks = iota
	byLargest
	byPseudocost
	byIncumbent
	diveRules
)

// dive rounds one column at a time and solves again, turning back at most one step.
func (s *search) dive() {
	d, rule := s.domain, s.heuristics.dives%diveRules
	s.heuristics.dives++
	for limit := s.work() + diveWork + 20_000*len(d.rows) + s.work()/20; s.work() < limit && !s.halted(); {
		columns := s.fractional()
		if len(columns) == 0 {
			s.offer(s.x)
			return
		}
		c, direction := s.chooseRounding(rule, columns)
		mark := len(d.trail)
		if !s.descend(c, direction) {
			if d.undo(mark); !s.descend(c, 1-direction) {
				return
			}
		}
	}
}

func (s *search) descend(c candidate, direction int) bool {
	b, _ := c.side(direction)
	if !s.domain.impose(b) {
		return false
	}
	out := s.solveFully()
	return out.Status == lp.Optimal && out.Bound < s.cutoff()
}

func (s *search) chooseRounding(rule int, columns []int) (best candidate, direction int) {
	least := math.Inf(1)
	for k, j := range columns {
		c := s.estimated(j)
		for side, penalty := range s.roundingPenalties(rule, c) {
			if penalty < least || k == 0 && side == down {
				best, direction, least = c, side, penalty
			}
		}
	}
	return best, direction
}

// roundingPenalties says how little a rule likes rounding c down, and up.
func (s *search) roundingPenalties(rule int, c candidate) [2]float64 {
	fraction := c.value - math.Floor(c.value)
	switch {
	case rule == byLocks:
		below, above := s.domain.locks(c.column)
		if min(below, above) == 0 { // it can be rounded safely at any time, so it can wait
			return [2]float64{postponed + float64(below) + fraction, postponed + float64(above) + 1 - fraction}
		}
		return [2]float64{float64(below) + fraction, float64(above) + 1 - fraction}
	case rule == byLargest:
		return [2]float64{math.Inf(1), 1 - fraction}
	case rule == byPseudocost:
		least := leastGain * s.costs.typical()
		ratio := (c.gain[down] + least*fraction) / (c.gain[up] + least*(1-fraction))
		return [2]float64{ratio, 1 / ratio}
	case s.best == nil:
		return [2]float64{fraction, 1 - fraction}
	case s.best[s.origin[c.column]] < c.value:
		return [2]float64{fraction, math.Inf(1)}
	default:
		return [2]float64{math.Inf(1), 1 - fraction}
	}
}
