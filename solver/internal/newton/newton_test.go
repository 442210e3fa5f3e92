package newton

import (
	"math"
	"slices"
	"testing"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// The point of a simplex nearest to (0, 1, ..., n-1)·3 is its last corner. The small size
// takes the dense factorisation and the large one the sparse.
func TestEveryStrategyReachesTheOptimumAndItsPrice(t *testing.T) {
	for _, n := range []int{3, 300} {
		space := expr.NewSpace(t.Context(), make([]float64, n), slices.Repeat([]float64{math.Inf(1)}, n))
		ones, centre, all := slices.Repeat([]float64{1}, n), make([]float64, n), make([]int, n)
		for j := range n {
			centre[j], all[j] = 3*float64(j), j
		}
		p := &program.Program{Space: space, Objective: space.SquaredDistance(centre, ones),
			Rows: []lp.Row{{Index: all, Value: ones, Lower: 1, Upper: 1}}}
		for _, strategy := range []Strategy{PredictorCorrector, Monotone, Nonconvex} {
			s, err := New(t.Context(), p, nil, strategy)
			if err != nil {
				t.Fatal(err)
			}
			for step := 0; step < 100 && s.Step(t.Context()) && s.Complementarity()+s.Residual() > 1e-8; {
				step++
			}
			var weight, price float64
			s.Polish(t.Context(), func() { weight, price = s.X[n-1], s.Y[0] })
			if want := 2 * (centre[n-1] - 1); math.Abs(weight-1) > 1e-9 || math.Abs(price-want) > 1e-9*want {
				t.Errorf("size %d, strategy %d: the last weight is %v, at a price of %v, want 1 and %v", n, strategy, weight, price, want)
			}
		}
	}
}
