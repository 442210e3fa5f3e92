package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Diving: Berthold 2006. RENS: Berthold 2014. RINS: Danna, Rothberg and Le Pape 2005.

// schedule shares out the work given to heuristics.
type schedule struct {
	diveWork, neighbourhoodWork int
	dives, neighbourhoods       int
	successes                   int
	nextNeighbourhood           int // the node count from which one is due
	rootDone                    bool
}

// runHeuristics looks for incumbents from the LP's point, as far as their share
// of the work allows. It leaves the node as it found it.
func (s *search) runHeuristics(n *node, start *basis) {
	h, x := &s.heuristics, slices.Clone(s.x)
	attempt := func(spent *int, heuristic func()) {
		work, upper, mark := s.work, s.upper, len(s.domain.trail)
		if n.bound >= s.cutoff() || s.halted() {
			return
		}
		heuristic()
		s.domain.undo(mark)
		s.lp.restore(start)
		copy(s.x, x)
		if *spent += s.work - work; s.upper < upper {
			h.successes++
		}
	}
	share := 20
	if s.best == nil {
		share = 4
	}
	if !h.rootDone && !s.nested {
		for range diveRules - 1 {
			attempt(&h.diveWork, s.dive)
		}
	}
	if !h.rootDone || h.diveWork < s.work/share {
		attempt(&h.diveWork, s.dive)
	}
	h.rootDone = true
	if !s.nested && s.nodes >= h.nextNeighbourhood && h.neighbourhoodWork <= s.work*(1+min(h.successes, 2))/15 {
		h.nextNeighbourhood = s.nodes + 50
		attempt(&h.neighbourhoodWork, s.searchNeighbourhood)
	}
}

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
	point, limit := slices.Clone(s.x), d.work+probingWork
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
	for limit := s.work + 1000 + 10*len(d.rows) + s.work/20; s.work < limit && !s.halted(); {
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
	case s.best[c.column] < c.value:
		return [2]float64{fraction, math.Inf(1)}
	default:
		return [2]float64{math.Inf(1), 1 - fraction}
	}
}

// searchNeighbourhood runs a short search of its own over the columns on which
// the LP's point and the incumbent disagree (RINS), or else over the roundings of
// the LP's point (RENS).
func (s *search) searchNeighbourhood() {
	p, h := s.Problem, &s.heuristics
	p.LP.Lower, p.LP.Upper = slices.Clone(s.LP.Lower), slices.Clone(s.LP.Upper)
	roundings, fixed := s.best == nil || h.neighbourhoods%4 == 3, 0
	h.neighbourhoods++
	for _, j := range s.integers {
		if roundings {
			p.LP.Lower[j], p.LP.Upper[j] = math.Floor(s.x[j]+wholeTolerance), math.Ceil(s.x[j]-wholeTolerance)
		} else if math.Abs(s.x[j]-s.best[j]) < wholeTolerance {
			p.LP.Lower[j], p.LP.Upper[j] = s.best[j], s.best[j]
		}
		if p.LP.Lower[j] == p.LP.Upper[j] {
			fixed++
		}
	}
	if 10*fixed < 3*len(s.integers) {
		return
	}
	if s.Curves != nil {
		p.LP.Rows = slices.Clone(s.LP.Rows)
		for _, c := range s.lp.cuts {
			p.LP.Rows = append(p.LP.Rows, c.Row)
		}
	}
	inner := newSearch(s.ctx, p, Options{Closed: s.Closed})
	inner.incumbent, inner.nested, inner.workLimit = s.incumbent, true, 3000+s.work/10
	inner.run()
	s.work += inner.work + 100
	s.addCuts(inner.supports)
	s.report()
}
