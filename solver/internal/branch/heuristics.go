package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// RENS: Berthold 2014. RINS: Danna, Rothberg and Le Pape 2005. The size of a neighbourhood adapts as in Hendel 2022.

const (
	nestedRounds = 1
	// A neighbourhood at first fixes firstFixedShare of the integer columns.
	firstFixedShare = 0.7
)

// schedule shares out the work given to heuristics.
type schedule struct {
	diveWork, neighbourhoodWork, cutWork int
	dives, neighbourhoods                int
	failures, failedJumps                int // in a row
	fixedShare                           float64
}

func (s *search) isNeighbourhoodDue() bool {
	h := &s.heuristics
	if s.isStuck() {
		return h.neighbourhoodWork*4 <= s.work()
	}
	return h.neighbourhoodWork*(4+2*min(h.failures, 12)) <= s.work()
}

func (s *search) neighbourhoodWork() int { return 6*millisecond + 5_000*len(s.x) + s.work()/20 }

// attempt runs a heuristic from the LP's point, and leaves the node as it found it.
func (s *search) attempt(start *basis, heuristic func()) {
	x, mark := slices.Clone(s.x), len(s.domain.trail)
	if s.halted() {
		return
	}
	heuristic()
	s.domain.undo(mark)
	s.lp.restore(start)
	copy(s.x, x)
}

// runHeuristics dives from the LP's point, as far as the share of the work allows.
func (s *search) runHeuristics(n *node, start *basis) {
	h, share := &s.heuristics, 25
	if s.best == nil {
		share = 4
	}
	if before := s.work(); n.bound < s.cutoff() && h.diveWork <= before/share {
		s.attempt(start, s.dive)
		h.diveWork += s.work() - before
	}
}

// scoutRoot alternates dives and neighbourhoods until it is called back.
func (s *search) scoutRoot() {
	if !s.tightenRoot() || s.solveFully().Status != lp.Optimal {
		return
	}
	s.roundAndPropagate(s.x, (*roundedPoint).gentlest)
	s.jumpFromRounding()
	s.heuristics.dives = s.random.IntN(diveRules)
	for start := s.lp.save(); !s.halted() && s.root.bound < s.cutoff(); {
		s.attempt(start, s.dive)
		s.searchNeighbourhoodNow(s.neighbourhoodWork())
	}
}

// searchNeighbourhoodNow fixes most of the columns on which the LP's last point and the incumbent agree (RINS), or on which
// that point is whole (RENS), and gives the rest a short search of its own.
func (s *search) searchNeighbourhoodNow(work int) {
	h, before, upper := &s.heuristics, s.work(), s.upper
	if h.neighbourhoods++; h.fixedShare == 0 {
		h.fixedShare = firstFixedShare
	}
	s.jumpWhileItPays(work)
	cuts := s.root.basis.cuts()
	if s.Curves != nil {
		cuts = s.lp.save().cuts()
	}
	inner := s.searchOf(s.stage.within(s.neighbourhood(s.best == nil || h.neighbourhoods%4 == 1 && (s.logs || h.neighbourhoods > 1)), cuts), s.incumbent, work)
	inner.nested, inner.seat, inner.outer, inner.costs, inner.lattice = true, s.seat, s, s.costs.carried(s.stage, s.stage), s.lattice
	inner.costs.work, s.clock = 0, s.clock+before
	inner.run()
	s.spent, s.clock = s.spent+inner.work(), s.clock-before
	h.neighbourhoodWork += s.work() - before
	if h.failures++; s.upper < upper {
		h.failures = 0
	} else if inner.stopped {
		h.fixedShare += (1 - h.fixedShare) / 4
	} else {
		h.fixedShare = max(h.fixedShare-0.1, 0.2)
	}
	s.addCuts(inner.supports)
	s.report()
}

// neighbourhood fixes columns, the surest first, with propagation so that the rest can still be completed.
func (s *search) neighbourhood(roundings bool) box {
	d := newDomain(s.stage.within(s.domain.global, nil))
	defer func() { s.spent += d.work }()
	d.propagate()
	order, target := make([]scored[int], 0, len(s.integers)), slices.Clone(s.x)
	for _, j := range s.integers {
		if !roundings {
			target[j] = s.best[s.origin[j]]
		}
		target[j] = math.Round(target[j])
		doubt := math.Abs(s.x[j] - target[j])
		if s.root.x != nil {
			doubt += math.Abs(s.root.x[j]-target[j]) / 4
		}
		if !d.fixed(j) {
			order = append(order, scored[int]{j, -doubt - 0.3*s.random.Float64()})
		}
	}
	sortBestFirst(order)
	left, counted := int(s.heuristics.fixedShare*float64(len(order))), len(d.trail)
	for _, entry := range order {
		j, mark := entry.item, len(d.trail)
		if left <= 0 && (!roundings || distanceToWhole(s.x[j]) > wholeTolerance || s.heuristics.fixedShare < firstFixedShare) {
			break
		}
		if value := min(max(target[j], d.lower[j]), d.upper[j]); !d.impose(bounds{j, value, value}) {
			d.undo(mark)
		}
		for ; counted < len(d.trail); counted++ {
			if k := d.trail[counted].column(); d.integer[k] && !s.implied[k] && d.fixed(k) {
				left--
			}
		}
	}
	return d.box
}
