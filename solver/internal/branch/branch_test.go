package branch

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"kaplan/lp"
)

func dense(lower, upper float64, values ...float64) lp.Row {
	row := lp.Row{Value: values, Lower: lower, Upper: upper}
	for j := range values {
		row.Index = append(row.Index, j)
	}
	return row
}

// wholeProblem has non-negative integer columns with one upper bound.
func wholeProblem(cost []float64, upper float64, rows ...lp.Row) Problem {
	n := len(cost)
	return Problem{
		LP:      lp.Problem{Cost: cost, Lower: make([]float64, n), Upper: slices.Repeat([]float64{upper}, n), Rows: rows},
		Integer: slices.Repeat([]bool{true}, n),
	}
}

// knapsack needs a tree of some hundreds of nodes.
func knapsack() Problem {
	random := rand.New(rand.NewPCG(1, 1))
	p := wholeProblem(make([]float64, 30), 1)
	for range 5 {
		weights := make([]float64, 30)
		for j := range weights {
			weights[j] = float64(1 + random.IntN(1000))
			p.LP.Cost[j] -= weights[j] + 500*random.Float64()
		}
		p.LP.Rows = append(p.LP.Rows, dense(-inf, 6000, weights...))
	}
	return p
}

func TestBigMDoesNotLeak(t *testing.T) {
	for _, m := range []float64{1e4, 1e7, 1e10, 1e13} {
		// Make 3 units at 1 each after a set-up of 100, or buy them at 50 each.
		p := wholeProblem([]float64{100, 1, 50}, inf, dense(-inf, 0, -m, 1), dense(3, inf, 0, 1, 1))
		p.Integer, p.LP.Upper[0] = []bool{true, false, false}, 1
		if r := expectOptimum(t, int(math.Log10(m)), p, 103); !slices.Equal(r.X, []float64{1, 3, 0}) {
			t.Errorf("M = %g: %v", m, r.X)
		}
	}
}

func TestSmallFlowStillNeedsItsSwitch(t *testing.T) {
	p := wholeProblem([]float64{50, 1}, inf, dense(-inf, 0, -1e11, 1), dense(29, inf, 0, 1))
	p.Integer[1], p.LP.Upper[0] = false, 1
	expectOptimum(t, 0, p, 79)
}

func TestLargeBudgetHoldsToTheCent(t *testing.T) {
	p := wholeProblem([]float64{-5, -4, -1}, 1, dense(-inf, 1e8, 6e7+0.01, 4e7, 1e7))
	if r := Solve(t.Context(), p, Options{}); r.Status != lp.Optimal || r.Upper != -6 {
		t.Errorf("%+v", r)
	}
}

func TestNoiseInALimitIsNotInfeasibility(t *testing.T) {
	expectOptimum(t, 0, wholeProblem([]float64{-1, -1}, 3, dense(-inf, -4e-16, 0.7, 0)), -3)
}

func TestUnboundedRelaxations(t *testing.T) {
	for name, c := range map[string]struct {
		Problem
		want lp.Status
	}{
		"with a point":  {wholeProblem([]float64{-1, 0}, inf, dense(1, 1, 3, -2)), lp.Unbounded},
		"odd and even":  {wholeProblem([]float64{-1, 0}, inf, dense(1, 1, 2, -2)), lp.Infeasible},
		"with no point": {wholeProblem([]float64{0, 0, 0, -1}, inf, dense(1, 1, 1, 1), dense(1, 1, 0, 1, 1), dense(1, 1, 1, 0, 1)), lp.Infeasible},
	} {
		r := Solve(t.Context(), c.Problem, Options{})
		if r.Status != c.want || c.want == lp.Unbounded && (!satisfiesRows(c.Problem, r.X) || objective(c.Problem, r.Ray) >= 0) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestEndlessTreeClaimsNothing(t *testing.T) {
	// x is both even and odd, which no bound on one row shows.
	p := wholeProblem([]float64{1, 0, 0}, inf, dense(0, 0, 1, -2), dense(1, 1, 1, 0, -2))
	r := Solve(t.Context(), p, Options{Progress: func(_, _ float64, nodes, _ int) bool { return nodes < 300 }})
	if r.X != nil || r.Status != lp.Stopped && r.Status != lp.Infeasible {
		t.Errorf("%+v", r)
	}
}

func TestStopKeepsBothBounds(t *testing.T) {
	p := knapsack()
	full := Solve(t.Context(), p, Options{})
	if again := Solve(t.Context(), p, Options{}); full.Status != lp.Optimal || !reflect.DeepEqual(full, again) {
		t.Fatalf("two runs gave %+v and %+v", full, again)
	}
	for calls := 1; calls < 200; calls += 1 + calls/4 {
		ctx, cancel := context.WithCancel(t.Context())
		left, seen := calls, inf
		r := Solve(ctx, p, Options{Progress: func(_, upper float64, _, _ int) bool {
			if left, seen = left-1, upper; left == 0 && calls%2 == 0 {
				cancel()
			}
			return left > 0 || calls%2 == 0
		}})
		cancel()
		if left > 0 { // the search made fewer reports
			break
		}
		if r.Status != lp.Stopped && !reflect.DeepEqual(r, full) || r.Lower > full.Upper || r.Upper > seen || r.Upper < inf && objective(p, r.X) != r.Upper {
			t.Errorf("stopped after %d reports: %+v", calls, r)
		}
	}
}

func TestDepthFirstWhenMemoryIsShort(t *testing.T) {
	p := knapsack()
	want := Solve(t.Context(), p, Options{})
	var s *search
	peak := 0
	s = newSearch(t.Context(), p, Options{Progress: func(lower, _ float64, _, _ int) bool {
		peak = max(peak, len(s.open.best)+len(s.open.stack))
		return lower <= want.Upper
	}})
	s.open.budget = 3000
	s.run()
	if r := s.result(); r.Status != lp.Optimal || r.Upper != want.Upper || peak > 5+len(p.Integer) {
		t.Errorf("%+v with %d open nodes, want %g", r, peak, want.Upper)
	}
}

func TestRefusedPointStaysInTheBound(t *testing.T) {
	p := wholeProblem([]float64{-2, -3}, 1, dense(-inf, 1, 1, 1))
	p.Accept = func(x []float64) (float64, bool) { return objective(p, x), x[1] == 0 }
	if r := Solve(t.Context(), p, Options{}); r.Status != lp.Failed || r.Lower != -3 || r.Upper != -2 {
		t.Errorf("%+v", r)
	}
}

func TestStartIsUsedOnlyIfFeasible(t *testing.T) {
	p := knapsack()
	for _, c := range []struct {
		first, others float64
		feasible      bool
	}{{1, 0, true}, {1, 1, false}, {2, 0, false}, {math.NaN(), 0, false}} {
		p.Start = slices.Repeat([]float64{c.others}, len(p.Integer))
		p.Start[0] = c.first
		r := Solve(t.Context(), p, Options{Progress: func(_, _ float64, _, _ int) bool { return false }})
		if slices.Equal(r.X, p.Start) != c.feasible || r.X != nil && !satisfiesRows(p, r.X) {
			t.Errorf("from %v: %+v", c, r)
		}
	}
}

func TestCommonStep(t *testing.T) {
	for want, values := range map[float64][]float64{2: {4, -6, 10}, 0.05: {0.15, 1.2, 0.1}, 0: {1, math.Pi}, 1e-9: {3e-9, 7e-9}} {
		if got := commonStep(values); math.Abs(got-want) > 1e-12*want {
			t.Errorf("%v: %g, want %g", values, got, want)
		}
	}
}

func BenchmarkKnapsack(b *testing.B) {
	p := knapsack()
	for b.Loop() {
		Solve(b.Context(), p, Options{})
	}
}

// The tightened coefficient of y all but cancels when x is eliminated.
func TestRoundingLeftByASubstitutionFixesNothing(t *testing.T) {
	p := wholeProblem([]float64{-10, -12, -1}, 1, dense(-83, -83, 1, -7, 0), dense(-inf, 92, 188, -8, 0), dense(-inf, 80, 1, 6, 7))
	p.Integer[1], p.LP.Upper[1] = false, 12
	expectOptimum(t, 0, p, -155)
	p = randomProblem(1635, 3)
	expectOptimum(t, 1635, p, linearOptimum(p))
}

// Deriving or tightening a row can leave a limit of -1e-17 where it should be zero.
func TestNoiseInADerivedLimitIsNotRoundedDown(t *testing.T) {
	const nearlyOne = 0.9999999996
	d := newDomain(newStage(wholeProblem([]float64{1, 1}, 1)))
	if row, _ := d.simplify(dense(-inf, -1.7e-17, -nearlyOne, nearlyOne)); violates(row, []float64{0, 0}) {
		t.Errorf("the row became %v", row)
	}
}
