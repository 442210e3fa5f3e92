package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

const (
	rootRounds = 100
	// slowRoot is the number of entries from which a first point should not wait for the LP.
	slowRoot = 20_000
	// stallRounds ends the cutting after so many rounds that each add less than stallShare to what the cuts have gained,
	// or close less than gapShare of the gap.
	stallRounds, stallShare, gapShare = 3, 0.005, 0.025
	// The search restarts once these shares of the integer columns are fixed for good.
	rootRestartShare, treeRestartShare = 0.2, 0.4
	mostRestarts                       = 6
)

// presolve gives the search its stage, and reports whether any point may be left.
func (s *search) presolve() bool {
	p := &presolver{stage: *s.stage, ctx: s.ctx, ceiling: s.ceiling(), fixedColumns: s.Curves != nil, dual: s.Curves == nil && !s.cautious, probes: !s.nested}
	left := p.run()
	s.spent, s.domain, s.droppedDominated = s.work()+p.spent, nil, s.droppedDominated || p.dropped
	if !left {
		s.current = math.Inf(1)
		return false
	}
	s.costs, s.stage, s.implications = s.costs.carried(s.stage, &p.stage), &p.stage, p.implications
	s.integers = nil
	for j, integer := range s.Integer {
		if integer && !s.implied[j] {
			s.integers = append(s.integers, j)
		}
	}
	s.settleIn(box{s.LP.Lower, s.LP.Upper})
	d, cuts := s.domain, s.LP.Rows[len(s.LP.Rows)-s.cuts:]
	s.lattice = findLattice(s.LP.Cost, s.offset, d)
	s.lp = newRelaxation(lp.Problem{Cost: s.LP.Cost, Lower: d.lower, Upper: d.upper, Rows: d.rows})
	s.lp.seat, s.root = s.seat, rootDuals{}
	s.lp.add(cuts)
	s.addCuts(s.supports)
	s.x, s.proof, s.supports = make([]float64, len(s.Integer)), newAccumulator(len(s.Integer)), nil
	return true
}

// prepareRoot strengthens the root, and reports whether it still needs exploring.
func (s *search) prepareRoot() bool {
	var first lp.Outcome
	solve := func() bool {
		first = s.solveFully()
		return first.Status == lp.Optimal
	}
	if s.best == nil && !s.nested && s.Curves == nil && s.domain.nonzeros > slowRoot {
		s.withScout(s.roundByLocks, (*search).jump)
	}
	if s.best == nil {
		s.withScout(solve, (*search).jump)
	} else {
		solve()
	}
	if first.Status == lp.Unbounded {
		s.unbounded = s.Curves == nil
		s.abandon(math.Inf(-1))
		return false
	}
	if s.restarts == 0 {
		s.uncut = first.Bound
	}
	c := cutLoop{search: s, left: rootRounds}
	if s.nested {
		c.left = nestedRounds
	}
	open := c.run(0)
	for rounds := 2; open && c.left > 0 && !s.deservesRestart(rootRestartShare); rounds *= 2 {
		open = s.withScout(func() bool { return c.run(rounds) }, (*search).scoutRoot) && c.run(0)
	}
	if !open && !s.halted() {
		s.current = math.Inf(1)
	}
	return open
}

// cutLoop adds rounds of cuts while they raise the bound.
type cutLoop struct {
	*search
	left, stalled int
}

// run takes up to so many rounds, leaves the LP solved, and reports whether the root is still open.
func (c *cutLoop) run(rounds int) bool {
	for previous := math.Inf(-1); ; rounds-- {
		if !c.tightenRoot() {
			return false
		}
		out := c.solveFully()
		if c.current = max(c.current, out.Bound); c.halted() || c.prune(c.current) {
			return false
		}
		if out.Status != lp.Optimal {
			c.left, c.root = 0, rootDuals{basis: c.lp.save()}
			return true
		}
		if c.report(); c.halted() {
			return false
		}
		if c.root.x == nil {
			c.roundBothWays()
		}
		if gain := out.Bound - previous; !math.IsInf(gain, 1) {
			if c.stalled++; gain > c.worthwhile(out.Bound) {
				c.stalled = 0
			}
		}
		if previous = out.Bound; c.stalled >= stallRounds || len(c.fractional()) == 0 {
			c.left = 0
		}
		if c.recordRoot(out.Bound); rounds > 0 && c.left > 0 && c.separate() {
			c.left--
			c.lp.retire(3, 1)
			continue
		}
		if rounds > 0 {
			c.left = 0
		}
		if c.left == 0 {
			c.lp.retire(1, 1)
		}
		return true
	}
}

// worthwhile is the least rise of the bound for which a round of cuts counts.
func (s *search) worthwhile(bound float64) float64 {
	gained := bound - s.uncut
	return max(stallShare*gained, gapShare*min(s.cutoff()-bound, max(gained, 0.01*math.Abs(bound))), rowTolerance*math.Abs(bound))
}

func (s *search) recordRoot(bound float64) {
	s.root = rootDuals{x: slices.Clone(s.x), reduced: make([]float64, len(s.x)), basis: s.lp.save(), bound: bound, usedCutoff: math.Inf(1)}
	for _, j := range s.integers {
		s.root.reduced[j] = s.restingCost(j)
	}
}

// deservesRestart says that presolve would now find much to do: many integer columns are fixed, or many others far narrower.
func (s *search) deservesRestart(share float64) bool {
	if s.Curves != nil || s.nested || s.restarts >= mostRestarts {
		return false
	}
	fixed, narrowed, now := 0, 0, s.domain.global
	for j, integer := range s.Integer {
		if integer && now.fixed(j) {
			fixed++
		} else if !integer && now.upper[j]-now.lower[j] < (s.LP.Upper[j]-s.LP.Lower[j])/4 {
			narrowed++
		}
	}
	return fixed > 0 && float64(fixed) >= share*float64(len(s.integers)) || s.restarts == 0 && narrowed > 0 && 10*narrowed >= 9*(len(s.Integer)-len(s.integers))
}
