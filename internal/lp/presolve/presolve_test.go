package presolve

import (
	"math"
	"math/rand/v2"
	"testing"

	"kaplan/internal/linear"
	"kaplan/internal/lp/simplex"
)

// shortRows makes a feasible problem full of singletons, doubletons and rows that
// are forcing or needless.
func shortRows(seed uint64) linear.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	around := func(x float64) (lower, upper float64) {
		margins := [...]float64{0, 0, 0, 1, 5, math.Inf(1)}
		return x - margins[random.IntN(6)], x + margins[random.IntN(6)]
	}
	var p linear.Problem
	point := make([]float64, 30)
	for j := range point {
		point[j] = float64(random.IntN(5))
		lower, upper := around(point[j])
		p.Cost, p.Lower, p.Upper = append(p.Cost, random.NormFloat64()), append(p.Lower, max(lower, -20)), append(p.Upper, min(upper+1, 20))
	}
	for range 20 {
		row := linear.Row{Index: random.Perm(len(point))[:1+random.IntN(4)]}
		for range row.Index {
			row.Value = append(row.Value, float64(random.IntN(7)-3))
		}
		row.Lower, row.Upper = around(row.Activity(point))
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestRestoredBasisIsOptimal(t *testing.T) {
	for seed := range uint64(2000) {
		p := shortRows(seed)
		reduction, small, ok := Reduce(t.Context(), p)
		if !ok || len(small.Rows) >= len(p.Rows) {
			t.Fatalf("seed %d: nothing was removed", seed)
		}
		part, whole := simplex.New(small), simplex.New(p)
		solution := part.Solve(t.Context())
		basis, _ := reduction.Restore(part.Basis(), solution)
		whole.SetBasis(basis)
		s := whole.Solve(t.Context())
		if s.Status != linear.Optimal || s.Iterations > 0 {
			t.Errorf("seed %d: %v after %d more iterations", seed, s.Status, s.Iterations)
		}
		if objective := solution.Objective + reduction.Offset; math.Abs(objective-s.Objective) > 1e-9 {
			t.Errorf("seed %d: with its offset the small problem gives %v, not %v", seed, objective, s.Objective)
		}
	}
}
