package simplex

import (
	"context"
	"math"

	"kaplan/internal/linear"
	"kaplan/internal/lp/barrier"
	"kaplan/internal/lp/pdhg"
)

const (
	// Gradient steps go first if barrier steps would take as long as worthwhileSteps of them.
	// The simplex is then told to expect at most one part in gradientGain of the barrier's work.
	worthwhileSteps, gradientGain = 4500, 4
	// Their point is worth a look from roughError. From fineError, superbasics that persist show that the optimum is not unique.
	roughError, fineError = 1e-2, 1e-3
	// Any other superbasic costs a crossover pivots that take about as long as so many steps.
	stepsPerSuperbasic = 30
	// A crossover may take so many times as long as the steps before it, and all of them as the barrier steps would.
	crossoverShare, allCrossoversShare = 4, 3
)

// SolveFromInside is Solve from a point near the optimal face, which barrier steps find, or gradient steps
// where the barrier's factors fill in. Account must be set.
func (s *Solver) SolveFromInside(ctx context.Context) linear.Solution {
	failed := linear.Solution{Status: linear.Failed}
	if s.begin(ctx, math.Inf(1), math.MaxInt) != linear.Optimal {
		return failed
	}
	p := &barrier.Problem{Rows: s.m, Columns: s.columns, Cost: s.cost, Lower: s.lower, Upper: s.upper}
	plan := barrier.Prepare(ctx, p, s.Account)
	barrierWork, gradientWork := math.MaxInt/allCrossoversShare, worthwhileSteps*pdhg.StepWork(p)
	if plan != nil {
		barrierWork = plan.Work()
	}
	if barrierWork < gradientWork {
		s.Account.Expect(barrierWork)
	} else {
		s.Account.Expect(min(gradientWork, barrierWork/gradientGain))
		if solution := s.solveByGradientSteps(p, barrierWork); solution.Status != linear.Failed || plan == nil {
			return solution
		}
	}
	point := plan.Solve(ctx)
	if point == nil {
		return failed
	}
	s.guessBasis(point)
	return s.crossOver()
}

// solveByGradientSteps tries a crossover whenever the point looks ripe. If it fails, it leaves the
// costs and bounds as they were.
func (s *Solver) solveByGradientSteps(p *barrier.Problem, work int) linear.Solution {
	ctx, account := s.ctx, s.Account
	defer func() { s.Account = account }()
	whole, stepWork := &Allowance{Left: work, Within: account}, pdhg.StepWork(p)
	if ctx.Err() != nil || !whole.Spend(pdhg.SetUpSteps*stepWork) {
		return linear.Solution{Status: linear.Failed}
	}
	steps, crossovers := pdhg.New(p), &Allowance{Left: allCrossoversShare * work, Within: account}
	for next, before, more := 0, math.MaxInt32, true; more && crossovers.Left > 0; {
		// The last point gets its chance too: where there is no optimum, it leads to the proof of that.
		if more = steps.Advance(ctx, whole); more && (steps.Error > roughError || steps.Count < next) {
			continue
		}
		if !(steps.Error < math.Inf(1)) || ctx.Err() != nil || !account.Spend(0) {
			break
		}
		superbasics := s.guessBasis(steps.Point())
		settled := steps.Error <= fineError && 10*superbasics >= 9*before
		if before = superbasics; more && !settled && stepsPerSuperbasic*superbasics > steps.Count {
			continue
		}
		s.Account, next = &Allowance{Left: crossoverShare * steps.Count * stepWork, Within: crossovers}, 2*steps.Count
		if solution := s.crossOver(); solution.Status != linear.Stopped && solution.Status != linear.Failed {
			return solution
		}
		s.begin(ctx, math.Inf(1), math.MaxInt)
	}
	return linear.Solution{Status: linear.Failed}
}

// Allowance is a barrier.Account with so much work Left, which also goes to the account it is Within, if any.
type Allowance struct {
	Left   int
	Within barrier.Account
}

// Spend implements barrier.Account.
func (a *Allowance) Spend(work int) bool {
	a.Left -= work
	return (a.Within == nil || a.Within.Spend(work)) && a.Left >= 0
}

// Expect implements barrier.Account.
func (*Allowance) Expect(int) {}
