package branch

import (
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/cores"
)

// Two workers take rounds of equal work, and exchange what they have found only between rounds.
// So the result does not depend on which is quicker.

const (
	// A tree is shared once it has taken soloWork. A round is a roundShare of the work so far, within these limits.
	soloWork                                = 2 * millisecond
	shortestRound, longestRound, roundShare = millisecond, 12 * millisecond, 40
	// dealtNodes is how many of the best open nodes are dealt out afresh after a round.
	dealtNodes = 24
	// A tree with fewer than youngTree nodes is restarted as readily as the root.
	youngTree = 50
)

// partner gives a worker for the other seat, with an LP and a domain of its own, at the root.
func (s *search) partner() *search {
	p := s.searchOf(s.stage, s.incumbent.fork(), math.MaxInt)
	p.seat, p.current, p.random = 1-s.seat, math.Inf(1), rand.New(rand.NewPCG(s.random.Uint64(), 1))
	p.integers, p.lattice, p.implications, p.droppedDominated, p.flowsPay = s.integers, s.lattice, s.implications, s.droppedDominated, s.flowsPay
	p.symmetries = s.symmetries
	p.root, p.costs, p.x, p.proof = s.root, s.costs.fork(), slices.Clone(s.x), newAccumulator(len(s.x))
	p.heuristics, p.open.budget = schedule{fixedShare: s.heuristics.fixedShare, dives: s.heuristics.dives + 2}, s.open.budget
	p.lp = s.lp.fork(p.seat)
	return p
}

// settleIn is the part of making a partner that it can do on its own core.
func (s *search) settleIn(global box) {
	firm := s.stage.within(global, nil)
	s.domain = newDomain(firm)
	s.domain.startLearning()
}

// searchTree explores the tree from the root, and reports whether it is to be restarted.
func (s *search) searchTree() (restart bool) {
	s.next = &node{bound: s.current}
	s.findSymmetries()
	start, first := s.work(), s.nodes
	deservesRestart := func() bool {
		if s.nodes < first+youngTree {
			return s.deservesRestart(rootRestartShare)
		}
		return s.deservesRestart(treeRestartShare)
	}
	alone := func() bool {
		for s.Curves != nil || s.nested || s.work() < start+soloWork || len(s.open.best) < 2 {
			if s.halted() || !s.advance() {
				return false
			}
			if restart = s.next == nil && deservesRestart(); restart {
				break
			}
			if s.Curves != nil && !s.nested && s.isNeighbourhoodDue() && s.next != nil {
				s.searchNeighbourhoodNow(s.neighbourhoodWork())
			}
		}
		return true
	}
	if !s.withScout(alone, (*search).scoutRoot) || restart {
		return restart
	}
	p := s.partner()
	p.settleIn(s.domain.global)
	defer func() { s.dismiss(p) }()
	for {
		s.exchange(p)
		if s.halted() || s.refuted || s.isIdle() && p.isIdle() {
			return false
		}
		if s.steerHunt(p) || deservesRestart() {
			return true
		}
		round, neighbourhood := min(max(s.work()/roundShare, shortestRound), longestRound), s.isNeighbourhoodDue()
		if neighbourhood {
			round = s.neighbourhoodWork()
		}
		s.reports = false
		cores.Together(func() { s.takeRound(round, neighbourhood) }, func() { p.takeRound(round, false) })
		s.reports = true
	}
}

func (s *search) isIdle() bool { return s.next == nil && s.open.len() == 0 }

func (s *search) takeRound(work int, neighbourhood bool) {
	until := s.work() + work
	if neighbourhood {
		s.searchNeighbourhoodNow(work)
	}
	for s.work() < until && !s.halted() && s.advance() {
	}
}

// exchange leaves both workers with what either knows, and with a share of the best nodes.
func (s *search) exchange(p *search) {
	s.adopt(p.incumbent)
	p.adopt(s.incumbent)
	s.costs.merge(&p.costs)
	for _, pair := range [2][2]*search{{s, p}, {p, s}} {
		from, to := pair[0], pair[1]
		for _, literals := range from.domain.learnt {
			to.domain.remember(literals)
		}
		from.domain.learnt = from.domain.learnt[:0]
	}
	s.nodes, s.cutsMade, p.nodes, p.cutsMade = s.nodes+p.nodes, s.cutsMade+p.cutsMade, 0, 0
	s.floor, s.unsettled, s.refuted = min(s.floor, p.floor), s.unsettled || p.unsettled, s.refuted || p.refuted
	s.deal(p)
	s.lower = min(max(s.lower, min(s.bound(), p.bound())), s.upper)
	s.announce()
}

// deal shares the best nodes out in turn, first to the worker that has less to do.
func (s *search) deal(p *search) {
	var best []*node
	for range dealtNodes {
		from := s
		if len(s.open.best) == 0 || len(p.open.best) > 0 && p.open.best[0].bound < s.open.best[0].bound {
			from = p
		}
		if len(from.open.best) > 0 {
			n := from.open.best[0]
			from.open.remove(n)
			best = append(best, n)
		}
	}
	takers := [2]*search{s, p}
	if p.isIdle() || !s.isIdle() && p.open.len() < s.open.len() {
		takers = [2]*search{p, s}
	}
	for k, n := range best {
		taker, other := takers[k%2], takers[1-k%2]
		taker.open.insert(n)
		other.siblings = slices.DeleteFunc(other.siblings, func(sibling *node) bool { return sibling == n })
	}
}

// dismiss keeps the bound of whatever the partner leaves undone.
func (s *search) dismiss(p *search) {
	s.current, s.hunts = min(s.current, p.current, p.open.bound()), false
	s.lp.release(p.seat)
}

// withScout runs main while a partner looks for points, for as much work as main turns out to take.
// What the partner finds later than that is dropped, so that only a stop makes the result depend on their speeds.
func (s *search) withScout(main func() (goOn bool), scouting func(scout *search)) (goOn bool) {
	if s.nested || s.Curves != nil {
		return main()
	}
	scout, global, start := s.partner(), s.domain.global.clone(), s.work()
	scout.logs = true
	cores.Together(func() {
		defer func() {
			if !goOn || s.stopped {
				start = s.work()
			}
			scout.workLimit.Store(int64(s.work() - start))
		}()
		goOn = main()
	}, func() {
		scout.settleIn(global)
		scouting(scout)
	})
	s.lp.release(scout.seat)
	for _, f := range scout.findings {
		if goOn && !s.halted() && int64(f.work) <= scout.workLimit.Load() || s.ctx.Err() != nil {
			s.keep(f.point, f.objective)
		}
	}
	return goOn
}
