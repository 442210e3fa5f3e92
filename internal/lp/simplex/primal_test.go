package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"kaplan/internal/linear"
)

// Every row passes through the origin, where the primal method starts, so its pivots stall.
func TestThePrimalMethodLeavesADegenerateVertex(t *testing.T) {
	const n = 60
	random := rand.New(rand.NewPCG(1, 2))
	p := linear.Problem{Cost: slices.Repeat([]float64{-1}, n), Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n)}
	for range 3 * n {
		row := linear.Row{Index: random.Perm(n)[:4], Lower: math.Inf(-1), Value: []float64{1 + random.Float64(), 1, -1, -1 - random.Float64()}}
		p.Rows = append(p.Rows, row)
	}
	want := New(p).Solve(t.Context())

	s := New(p)
	s.begin(t.Context(), math.Inf(1), math.MaxInt)
	s.rebuildPrimal()
	lower, upper := slices.Clone(s.lower), slices.Clone(s.upper)
	if status := s.primal(); status != linear.Optimal || slices.Equal(lower, s.lower) && slices.Equal(upper, s.upper) {
		t.Fatalf("the primal method ended as %v, or never widened a bound", status)
	}
	if got := s.Solve(t.Context()); got.Status != linear.Optimal || math.Abs(got.Objective-want.Objective) > 1e-9 {
		t.Errorf("%v at %v, want %v", got.Status, got.Objective, want.Objective)
	}
}
