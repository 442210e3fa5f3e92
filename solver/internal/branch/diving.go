package branch

import (
	"math"

	"kaplan/lp"
)

// Diving: Berthold 2006.

const diveWork = 10 * millisecond

// The rules by which a dive picks its next rounding.
const (
	byLocks = iota
	byLargest
	byPseudocost
	byIncumbent
	diveRules
)

// dive rounds a column and solves again, turning back at most one step. If that would not reach the bottom within
// its work, it rounds many at a time.
func (s *search) dive() {
	d, rule := s.domain, s.heuristics.dives%diveRules
	s.heuristics.dives++
	limit, batch, caution := s.work()+diveWork+20_000*len(d.rows)+s.work()/20, 1, 1
	for !s.halted() {
		roundings := s.roundings(rule)
		if len(roundings) == 0 {
			s.offer(s.x)
			return
		}
		mark, before := len(d.trail), s.work()
		if before >= limit {
			s.roundBothWays()
			return
		}
		if batch = min(batch, len(roundings)/caution); batch > 1 {
			if s.descendBy(roundings[:batch]) {
				batch = s.batchSize(batch, len(roundings), s.work()-before, limit)
				continue
			}
			d.undo(mark)
			caution *= 4
		}
		first := roundings[0].item
		if !s.descend(first.candidate, first.direction) {
			if d.undo(mark); !s.descend(first.candidate, 1-first.direction) {
				return
			}
		}
		batch = s.batchSize(1, len(roundings), s.work()-before, limit)
	}
}

// batchSize is the number of columns to round at once, if some are to be done by half way to a limit.
func (s *search) batchSize(last, columns, lastWork, limit int) int {
	return min(4*last, 1+2*columns*lastWork/max(limit-s.work(), 1))
}

// descendBy passes over the roundings that propagation rules out.
func (s *search) descendBy(roundings []scored[rounding]) bool {
	for _, r := range roundings {
		b, _ := r.item.side(r.item.direction)
		if mark := len(s.domain.trail); !s.domain.impose(b) {
			s.domain.undo(mark)
		}
	}
	return s.isWorthDiving()
}

func (s *search) descend(c candidate, direction int) bool {
	b, _ := c.side(direction)
	return s.domain.impose(b) && s.isWorthDiving()
}

func (s *search) isWorthDiving() bool {
	out := s.solveFully()
	return out.Status == lp.Optimal && out.Bound < s.cutoff()
}

type rounding struct {
	candidate
	direction int
}

// roundings lists those of the fractional columns, as a rule likes them.
func (s *search) roundings(rule int) (ranked []scored[rounding]) {
	for _, j := range s.fractional() {
		c := s.estimated(j)
		penalties := s.roundingPenalties(rule, c)
		direction := indicator(penalties[up] < penalties[down])
		ranked = append(ranked, scored[rounding]{rounding{c, direction}, -penalties[direction]})
	}
	sortBestFirst(ranked)
	return ranked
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
