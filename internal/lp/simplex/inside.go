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
	// A shortcut is tried once, after shortcutSteps.
	shortcutSteps = 1000
	// Any other superbasic costs a crossover pivots that take about as long as so many steps.
	stepsPerSuperbasic = 30
	// A crossover may take so many times as long as the steps before it, and all of them as the barrier steps would.
	crossoverShare, allCrossoversShare = 4, 3
)

// Shortcut takes a rough plan and prices closer to the optimum than gradient steps soon would, or gives nil.
type Shortcut func(ctx context.Context, p linear.Problem, rough linear.Solution, account barrier.Account) *linear.Solution

// SolveFromInside is Solve from a point near the optimal face, which barrier steps find, or gradient steps
// where the barrier's factors fill in. Account must be set.
func (s *Solver) SolveFromInside(ctx context.Context, shortcut Shortcut) linear.Solution {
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
		if solution := s.solveByGradientSteps(p, barrierWork, shortcut); solution.Status != linear.Failed || plan == nil {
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
func (s *Solver) solveByGradientSteps(p *barrier.Problem, work int, shortcut Shortcut) linear.Solution {
	ctx, account := s.ctx, s.Account
	defer func() { s.Account = account }()
	whole, stepWork := &Allowance{Left: work, Within: account}, pdhg.StepWork(p)
	if ctx.Err() != nil || !whole.Spend(pdhg.SetUpSteps*stepWork) {
		return linear.Solution{Status: linear.Failed}
	}
	steps, crossovers := pdhg.New(p), &Allowance{Left: allCrossoversShare * work, Within: account}
	for next, before, more := 0, math.MaxInt32, true; more && crossovers.Left > 0; {
		more = steps.Advance(ctx, whole)
		if more && shortcut != nil && steps.Count >= shortcutSteps {
			if near := shortcut(ctx, s.problem, s.unscaled(steps.Point()), crossovers); near != nil {
				s.guessBasis(s.scaled(near))
				if solution, done := s.tryCrossover(&Allowance{Left: work, Within: crossovers}); done {
					return solution
				}
			}
			shortcut = nil
		}
		// The last point gets its chance too: where there is no optimum, it leads to the proof of that.
		if more && (steps.Error > roughError || steps.Count < next) {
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
		if solution, done := s.tryCrossover(&Allowance{Left: crossoverShare * steps.Count * stepWork, Within: crossovers}); done {
			return solution
		}
		next = 2 * steps.Count
	}
	return linear.Solution{Status: linear.Failed}
}

// tryCrossover leaves the solver ready for another if it is not done.
func (s *Solver) tryCrossover(account barrier.Account) (solution linear.Solution, done bool) {
	s.Account = account
	if solution = s.crossOver(); solution.Status != linear.Stopped && solution.Status != linear.Failed {
		return solution, true
	}
	s.begin(s.ctx, math.Inf(1), math.MaxInt)
	return solution, false
}

// unscaled gives a point's plan and prices.
func (s *Solver) unscaled(point *barrier.Point) linear.Solution {
	out := linear.Solution{X: make([]float64, s.n), Duals: make([]float64, s.m)}
	for j, unit := range s.unit {
		if j < s.n {
			out.X[j] = point.X[j] * unit
		} else {
			out.Duals[j-s.n] = -point.Reduced[j] * s.costUnit / unit
		}
	}
	return out
}

func (s *Solver) scaled(near *linear.Solution) *barrier.Point {
	point := &barrier.Point{X: near.X, Reduced: near.Reduced}
	for i, row := range s.problem.Rows {
		point.X, point.Reduced = append(point.X, -row.Activity(near.X)), append(point.Reduced, -near.Duals[i])
	}
	for j, unit := range s.unit {
		point.X[j], point.Reduced[j] = min(max(point.X[j]/unit, s.lower[j]), s.upper[j]), point.Reduced[j]*unit/s.costUnit
	}
	return point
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
