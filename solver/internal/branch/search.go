package branch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"kaplan/lp"
)

// Branch and bound (Land and Doig 1960), with best-bound selection, plunging and restarts as in
// Achterberg 2007.

// task is what all the searches of one Solve share.
type task struct {
	given Problem
	Options
	Curves   Curves
	ctx      context.Context
	caller   sync.Mutex // held while a function of the caller's runs
	cautious bool       // no reduction may drop a point
}

// search is one worker on one tree.
type search struct {
	*task
	*stage
	*incumbent
	integers []int // the columns to branch on
	lattice  lattice

	domain       *domain
	lp           *relaxation
	x            []float64 // the LP's last point
	implications []lp.Row
	symmetries   []permutation
	supports     []lp.Row // cuts from completions that the main LP has yet to get
	costs        pseudocosts
	root         rootDuals
	random       *rand.Rand
	proof        accumulator
	proofRow     inequality

	open frontier
	plunge
	// Every point lies in the open nodes, in the current one, or in a part
	// that was closed with a bound of at least floor.
	current, floor float64
	lower          float64

	nodes, cutsMade int
	blindSplits     int
	spent           int // work, but for the domain's
	workLimit       *atomic.Int64
	heuristics      schedule
	relaxing        relaxing
	flowsPay        bool // flow cuts were binding at the root
	restarts        int
	hunts           bool
	huntUntil       int     // the work at which the one hunt ends
	uncut           float64 // the bound of the first LP
	separators      [separatorKinds]record

	seat    int     // which of the two workers it is
	reports bool    // it is the one that speaks to the caller, and the other is at rest
	outer   *search // of a nested one
	nested  bool    // a heuristic's search of a neighbourhood

	// Dropping dominated points is sound only if the presolved rows allow no more
	// than the given ones. A leaf that the given rows refute puts that in doubt.
	droppedDominated, refuted bool

	stopped, unsettled, unbounded bool
}

func newSearch(ctx context.Context, p Problem, options Options) *search {
	if options.Closed == nil {
		options.Closed = func(lower, upper float64) bool { return upper-lower <= defaultGap*math.Abs(upper) }
	}
	p.LP.Rows = withoutNoise(p.LP.Rows, p.Integer)
	t := &task{given: p, Options: options, Curves: p.Curves, ctx: ctx}
	s := t.searchOf(newStage(p), &incumbent{upper: math.Inf(1), closing: math.Inf(1), completed: map[string]float64{}}, cmp.Or(options.Work, math.MaxInt))
	s.reports = true
	return s
}

func (t *task) searchOf(st *stage, best *incumbent, work int) *search {
	s := &search{task: t, stage: st, incumbent: best, open: frontier{budget: memoryBudget}, workLimit: new(atomic.Int64),
		current: math.Inf(-1), floor: math.Inf(1), lower: math.Inf(-1), random: rand.New(rand.NewPCG(1967, uint64(len(st.origin))))}
	s.workLimit.Store(int64(work))
	return s
}

// run starts again from presolve whenever enough has been settled for the whole tree.
func (s *search) run() {
	for s.presolve() && s.prepareRoot() && (s.deservesRestart(rootRestartShare) || s.searchTree()) && !s.halted() {
		s.stage, s.restarts = s.stage.within(s.domain.global, s.root.basis.cuts()), s.restarts+1
		s.updateLower()
		s.open, s.plunge, s.current = frontier{budget: s.open.budget}, plunge{}, s.lower
	}
}

// work is all that the worker has done.
func (s *search) work() int {
	if s.domain == nil {
		return s.spent
	}
	return s.spent + s.domain.work
}

// prune closes a part of the tree if its bound shows that it holds nothing
// enough better than the incumbent.
func (s *search) prune(bound float64) bool {
	if bound < s.cutoff() {
		return false
	}
	s.floor = min(s.floor, s.lattice.lift(bound))
	return true
}

// abandon gives up on a part of the tree, whose bound then limits the result.
func (s *search) abandon(bound float64) {
	s.floor, s.unsettled = min(s.floor, s.lattice.lift(bound)), true
}

// solve reoptimises the LP over the current bounds of the integer columns.
func (s *search) solve(iterations int) lp.Outcome {
	for _, j := range s.integers {
		s.lp.SetBounds(j, s.domain.lower[j], s.domain.upper[j])
	}
	out := s.lp.Reoptimise(s.ctx, s.cutoff()-s.offset, iterations)
	s.spent += out.Work + 2000 + 20*len(s.x)
	out.Bound, out.Estimate = out.Bound+s.offset, out.Estimate+s.offset
	if s.domain.credit = s.work() / learningShare; out.Bound >= s.cutoff() && out.Work > 0 {
		s.learnFromLP(out.Status == lp.Infeasible)
	}
	return out
}

// learningShare is the part of the work that may go to conflicts: one in so many.
const learningShare = 8

// solveFully is solve with no limit, which leaves the LP's point in x.
func (s *search) solveFully() lp.Outcome {
	out := s.solve(math.MaxInt)
	if out.Status == lp.Failed { // a fresh start usually avoids the bad basis
		s.lp.SetBasis(nil)
		out = s.solve(math.MaxInt)
	}
	if out.Status == lp.Unbounded && s.Curves != nil && s.boundRelaxation() {
		out = s.solve(math.MaxInt)
	}
	if out.Status == lp.Optimal {
		s.x = s.lp.Point(s.x)
		s.lp.age()
	}
	return out
}

func (s *search) addCuts(rows []lp.Row) {
	s.lp.add(rows)
	s.cutsMade += len(rows)
}

func (s *search) halted() bool {
	s.stopped = s.stopped || s.ctx.Err() != nil || int64(s.work()) > s.workLimit.Load() ||
		s.nested && int64(s.clock+s.work()) > s.outer.workLimit.Load()
	return s.stopped
}

// bound is that of all that is left to this worker.
func (s *search) bound() float64 { return min(s.floor, s.lattice.lift(min(s.current, s.open.bound()))) }

func (s *search) updateLower() { s.lower = min(max(s.lower, s.bound()), s.upper) }

func (s *search) report() {
	if s.reports {
		s.updateLower()
		s.announce()
	}
}

func (s *search) announce() {
	s.caller.Lock()
	defer s.caller.Unlock()
	if s.unannounced && s.given.Keep != nil {
		s.given.Keep(s.best)
	}
	if s.unannounced = false; s.Progress != nil && !s.stopped && !math.IsInf(s.lower, 1) {
		s.stopped = !s.Progress(s.lower, s.upper, s.nodes, s.cutsMade)
	}
}

func (s *search) result() Result {
	if s.updateLower(); s.unannounced && s.given.Keep != nil {
		s.given.Keep(s.best)
	}
	r := Result{Status: lp.Optimal, X: s.best, Lower: s.lower, Upper: s.upper, Nodes: s.nodes, Cuts: s.cutsMade}
	switch {
	case s.best != nil && s.lower >= s.closing:
	case s.stopped:
		r.Status = lp.Stopped
	case s.unsettled:
		r.Status = lp.Failed
	case s.best == nil:
		r.Status = lp.Infeasible
	}
	return r
}
