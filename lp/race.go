package lp

import (
	"context"
	"slices"
	"sync"

	"kaplan/internal/cores"
	"kaplan/internal/lp/simplex"
)

const (
	// fewestRaced is the number of entries from which barrier steps are worth a second core.
	fewestRaced = 4000
	// The dual simplex has one part in trialShare of its rival's expected work to show promise.
	trialShare = 10
	// A unit of the simplex's work takes a third longer than one of the barrier's.
	simplexPrice, barrierPrice = 4, 3
)

// runner is one method in a race. Its time is its count of work, so the same one wins on every run.
type runner struct {
	*referee
	price     int
	cancel    context.CancelFunc
	engine    *simplex.Solver
	solution  Solution
	arrived   bool
	work      int
	forecasts []forecast
}

// forecast says how much work a runner had done, and how much it then expected to have done in the end.
type forecast struct{ done, total int }

// referee decides from the two runners' counts alone, and no verdict depends on which count comes in first.
type referee struct {
	sync.Mutex
	dual, inside runner
	hopeless     bool // the dual simplex has given up, as two busy cores slow each other
}

// race solves p by the dual simplex and from the inside side by side, and gives the one that needed less work.
func race(ctx context.Context, p Problem) (*simplex.Solver, Solution) {
	entries := countEntries(p)
	basis, settled := sift(ctx, p, entries)
	newEngine := func() *simplex.Solver {
		engine := simplex.New(p)
		if basis != nil {
			engine.SetBasis(basis)
		}
		return engine
	}
	if entries >= fewestRaced && !settled {
		if winner := new(referee).run(ctx, p, newEngine(), entries); winner != nil {
			return winner.engine, winner.solution
		}
	}
	engine := newEngine()
	return engine, engine.Solve(ctx)
}

func countEntries(p Problem) (entries int) {
	for _, row := range p.Rows {
		entries += len(row.Index)
	}
	return entries
}

// run gives nil if neither method arrives, though ctx is alive.
func (f *referee) run(ctx context.Context, p Problem, engine *simplex.Solver, entries int) *runner {
	dual, inside := &f.dual, &f.inside
	dualCtx, insideCtx := dual.enter(ctx, f, simplexPrice), inside.enter(ctx, f, barrierPrice)
	defer dual.cancel()
	defer inside.cancel()
	dual.engine, engine.Account = engine, dual
	cores.Together(func() { dual.arrive(engine.Solve(dualCtx)) }, func() {
		if inside.Spend(30 * entries) {
			inside.engine = simplex.New(p)
			inside.engine.Account = inside
			inside.arrive(inside.engine.SolveFromInside(insideCtx, decompose))
		}
	})
	if winner := f.winner(); winner != nil || ctx.Err() == nil {
		return winner
	}
	return dual
}

func (f *referee) winner() *runner {
	switch {
	case f.inside.arrived && !f.isOut(&f.inside):
		return &f.inside
	case f.dual.arrived:
		return &f.dual
	}
	return nil
}

// isOut says that a runner has lost.
func (f *referee) isOut(r *runner) bool {
	dual, inside := &f.dual, &f.inside
	if r == dual {
		return inside.arrived && inside.work < dual.work || f.hopeless
	}
	return dual.arrived && dual.work <= inside.work && !f.isOut(dual)
}

func (r *runner) enter(ctx context.Context, f *referee, price int) context.Context {
	r.referee, r.price = f, price
	ctx, r.cancel = context.WithCancel(ctx)
	return ctx
}

// Spend implements barrier.Account.
func (r *runner) Spend(work int) bool {
	r.Lock()
	defer r.Unlock()
	r.work += r.price * work
	return !r.isOut(r)
}

// Expect implements barrier.Account. It holds the dual simplex's forecasts against the other's first, less the third
// that the other would gain from having both cores.
func (r *runner) Expect(work int) {
	r.Lock()
	defer r.Unlock()
	if r.forecasts = append(r.forecasts, forecast{r.work, r.work + r.price*work}); len(r.inside.forecasts) > 0 {
		rival := r.inside.forecasts[0]
		r.hopeless = slices.ContainsFunc(r.dual.forecasts, func(own forecast) bool {
			return own.done > rival.done+(rival.total-rival.done)/trialShare && 3*own.total > 2*rival.total
		})
	}
}

func (r *runner) arrive(solution Solution) {
	r.Lock()
	defer r.Unlock()
	r.solution, r.arrived = solution, solution.Status != Stopped && solution.Status != Failed
	for _, rival := range []*runner{&r.dual, &r.inside} {
		if r.isOut(rival) {
			rival.cancel()
		}
	}
}
