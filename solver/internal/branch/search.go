package branch

import (
	"cmp"
	"context"
	"math"

	"kaplan/lp"
)

// Branch and bound (Land and Doig 1960), with best-bound selection and plunging as in
// Achterberg 2007.

// search is one branch-and-bound tree.
type search struct {
	Problem
	Options
	ctx      context.Context
	integers []int

	domain       *domain
	lp           *relaxation
	x            []float64 // the LP's last point
	implications []lp.Row
	supports     []lp.Row // cuts from completions that the main LP has yet to get
	costs        pseudocosts
	root         rootDuals
	open         frontier

	*incumbent
	lattice lattice
	// Every point lies in the open nodes, in the current one, or in a part
	// that was closed with a bound of at least floor.
	current, floor float64
	lower          float64

	nodes, cuts int
	blindSplits int
	work        int // simplex iterations, and a few for each solve
	heuristics  schedule
	relaxing    relaxing
	nested      bool // a heuristic's search of a neighbourhood
	workLimit   int

	// Dropping dominated points is sound only if the presolved rows allow no more
	// than the given ones. A leaf that the given rows refute puts that in doubt.
	keepDominated, droppedDominated, refuted bool

	stopped, unsettled, unbounded bool
}

func newSearch(ctx context.Context, p Problem, options Options) *search {
	if options.Closed == nil {
		options.Closed = func(lower, upper float64) bool { return upper-lower <= defaultGap*math.Abs(upper) }
	}
	p.LP.Rows = withoutNoise(p.LP.Rows, p.Integer)
	s := &search{
		Problem: p, Options: options, ctx: ctx,
		domain:    newDomain(p.LP, p.Integer),
		costs:     newPseudocosts(len(p.Integer)),
		open:      frontier{budget: memoryBudget},
		incumbent: &incumbent{given: p.LP, upper: math.Inf(1), closing: math.Inf(1), completed: map[string]float64{}},
		current:   math.Inf(-1), floor: math.Inf(1), lower: math.Inf(-1),
		workLimit: cmp.Or(options.Work, math.MaxInt),
	}
	for j, integer := range p.Integer {
		if integer {
			s.integers = append(s.integers, j)
		}
	}
	return s
}

// run takes open nodes, best bound first, and dives from each.
func (s *search) run() {
	if s.prepareRoot() {
		s.plunge(&node{bound: s.current})
	}
	for !s.halted() {
		s.current = math.Inf(1)
		n := s.open.pop()
		if n == nil {
			return
		}
		if s.current = n.bound; !s.prune(n.bound) && s.load(n) {
			s.plunge(n)
		}
	}
}

// load makes n the current node, and reports whether it may hold a point.
func (s *search) load(n *node) bool {
	d := s.domain
	d.undo(0)
	for _, b := range s.fixByRootDuals() {
		d.restrict(b)
	}
	if !d.propagate() { // nothing better than the incumbent is left anywhere
		s.open = frontier{}
		return false
	}
	d.commit()
	for _, b := range n.ranges {
		d.restrict(b)
	}
	if !d.impose(n.decision.bounds) {
		return false
	}
	s.lp.restore(n.basis)
	return true
}

// plunge solves n and goes on into one child for as long as that looks promising.
func (s *search) plunge(n *node) {
	for steps := 0; ; steps++ {
		s.nodes++
		s.lp.retire(20, 10+len(s.lp.cuts)/4)
		children := s.explore(n)
		if s.halted() {
			return
		}
		s.current = math.Inf(1)
		if len(children) == 0 {
			s.report()
			return
		}
		n = children[0]
		s.postpone(children[1])
		s.current = n.bound
		if s.report(); !s.promising(n, steps) {
			s.postpone(n)
			return
		}
		if s.prune(n.bound) || !s.domain.impose(n.decision.bounds) {
			return
		}
	}
}

// promising reports whether a plunge of so many steps should go on into n.
func (s *search) promising(n *node, steps int) bool {
	// Unbounded integers allow endless dives.
	if s.stopped || steps > 100+2*len(s.integers) {
		return false
	}
	best := s.open.bound()
	return s.best == nil || n.bound <= best+0.3*(s.cutoff()-best)
}

func (s *search) postpone(n *node) {
	if !s.prune(n.bound) && !s.open.push(n) {
		s.abandon(n.bound)
	}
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
	out := s.lp.Reoptimise(s.ctx, s.cutoff(), iterations)
	s.work += out.Iterations + 5
	return out
}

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
	s.cuts += len(rows)
}

func (s *search) halted() bool {
	s.stopped = s.stopped || s.ctx.Err() != nil || s.work > s.workLimit
	return s.stopped
}

func (s *search) updateLower() {
	s.lower = min(max(s.lower, min(s.floor, s.lattice.lift(min(s.current, s.open.bound())))), s.upper)
}

func (s *search) report() {
	s.updateLower()
	if s.Progress != nil && !s.stopped && !math.IsInf(s.lower, 1) {
		s.stopped = !s.Progress(s.lower, s.upper, s.nodes, s.cuts)
	}
}

func (s *search) result() Result {
	s.updateLower()
	r := Result{Status: lp.Optimal, X: s.best, Lower: s.lower, Upper: s.upper, Nodes: s.nodes, Cuts: s.cuts}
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

// settleUnbounded decides a linear problem whose relaxation is unbounded. With
// rational data it is unbounded too, unless it has no point at all.
func (s *search) settleUnbounded() Result {
	r := Result{Status: lp.Failed, X: s.best, Lower: math.Inf(-1), Upper: s.upper}
	relaxed := lp.New(s.LP).Solve(s.ctx)
	if relaxed.Status == lp.Unbounded && r.X == nil {
		r = s.findAnyPoint()
	}
	switch {
	case relaxed.Status == lp.Unbounded && r.X != nil:
		r.Status, r.Ray = lp.Unbounded, relaxed.Ray
	case s.halted():
		r.Status = lp.Stopped
	}
	return r
}

func (s *search) findAnyPoint() Result {
	p, upper := s.Problem, math.Inf(1)
	p.LP.Cost, p.Start = make([]float64, len(p.Integer)), nil
	p.Accept = func(x []float64) (float64, bool) {
		objective, ok := s.check(x)
		if ok {
			upper = objective
		}
		return 0, ok
	}
	r := Solve(s.ctx, p, Options{Progress: func(_, _ float64, nodes, cuts int) bool {
		return s.Progress == nil || s.Progress(math.Inf(-1), upper, nodes, cuts)
	}})
	if r.Upper = upper; r.Status != lp.Infeasible {
		r.Lower = math.Inf(-1)
	}
	return r
}
