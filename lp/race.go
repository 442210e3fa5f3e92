package lp

import (
	"context"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"kaplan/internal/lp/simplex"
)

const (
	// fewestRaced is the number of entries from which barrier steps are worth a second core.
	fewestRaced = 4000
	// If they need both cores, the simplex gets one part in headStart of their work.
	headStart = 12
	// A unit of the simplex's work takes a third longer than one of the barrier's.
	simplexPrice, barrierPrice = 4, 3
)

// runner is one method in a race. Its time is its count of work, so the same one wins on every run.
type runner struct {
	rival    *runner
	referee  *sync.Mutex // held to move a limit
	engine   *simplex.Solver
	solution Solution
	arrived  bool
	price    int
	// It has lost once its work passes its limit.
	work, limit atomic.Int64
	cancel      context.CancelFunc
}

// race solves p by the dual simplex and by barrier steps side by side, and gives the one that needed less work.
func race(ctx context.Context, p Problem) (*simplex.Solver, Solution) {
	entries := 0
	for _, row := range p.Rows {
		entries += len(row.Index)
	}
	engine := simplex.New(p)
	basis, settled := sift(ctx, p, entries)
	if basis != nil {
		engine.SetBasis(basis)
	}
	if entries < fewestRaced || settled {
		return engine, engine.Solve(ctx)
	}
	referee := new(sync.Mutex)
	dual, inside := runner{referee: referee, price: simplexPrice}, runner{referee: referee, price: barrierPrice}
	dualCtx, insideCtx := dual.enter(ctx, &inside), inside.enter(ctx, &dual)
	defer dual.cancel()
	defer inside.cancel()
	var other sync.WaitGroup
	var fault string
	other.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				fault = fmt.Sprint(cause)
			}
		}()
		if inside.Spend(30 * entries) {
			inside.engine = simplex.New(p)
			inside.engine.Account = &inside
			inside.arrive(inside.engine.SolveFromInside(insideCtx))
		}
	})
	engine.Account = &dual
	dual.engine = engine
	dual.arrive(engine.Solve(dualCtx))
	if other.Wait(); fault != "" {
		panic(fault) // where the caller can recover it
	}
	switch {
	case dual.isAhead() || ctx.Err() != nil && !inside.arrived:
		return dual.engine, dual.solution
	case inside.arrived:
		return inside.engine, inside.solution
	}
	engine = simplex.New(p)
	return engine, engine.Solve(ctx)
}

func (r *runner) enter(ctx context.Context, rival *runner) context.Context {
	r.rival = rival
	r.limit.Store(math.MaxInt64)
	ctx, r.cancel = context.WithCancel(ctx)
	return ctx
}

// Spend implements barrier.Account.
func (r *runner) Spend(work int) bool { return r.work.Add(int64(r.price*work)) <= r.limit.Load() }

// NeedBothCores implements barrier.Account.
func (r *runner) NeedBothCores(work int) {
	r.referee.Lock()
	defer r.referee.Unlock()
	limit := r.work.Load() + int64(r.price*work/headStart)
	if r.rival.limit.Store(limit); r.limit.Load() > limit {
		r.limit.Store(math.MaxInt64) // the rival may have finished, but too late to count
	}
}

func (r *runner) isAhead() bool { return r.arrived && r.work.Load() <= r.limit.Load() }

func (r *runner) arrive(solution Solution) {
	r.solution, r.arrived = solution, solution.Status != Stopped && solution.Status != Failed
	r.referee.Lock()
	defer r.referee.Unlock()
	if work := r.work.Load(); r.isAhead() && work < r.rival.limit.Load() {
		if r.rival.limit.Store(work); r.rival.work.Load() > work {
			r.rival.cancel()
		}
	}
}
