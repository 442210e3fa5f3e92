package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLargestDiagonalFindsTheOwnRisksOfAFactorModel(t *testing.T) {
	const n = 40
	random := rand.New(rand.NewPCG(1, 2))
	a, own, exposure := make([]float64, n*n), make([]float64, n), make([]float64, n)
	for i := range n {
		own[i], exposure[i] = 0.5+random.Float64(), 1+random.NormFloat64()
	}
	for i := range n {
		Axpy(exposure[i], exposure, a[i*n:][:n])
		a[i*n+i] += own[i]
	}
	wanted := slices.Repeat([]bool{true}, n)
	wanted[3], own[3] = false, 0
	d := LargestDiagonal(t.Context(), a, n, wanted)
	for i := range n {
		if a[i*n+i] -= d[i]; math.Abs(d[i]-own[i]) > 0.1*own[i] {
			t.Errorf("entry %d is %v, want nearly %v", i, d[i], own[i])
		}
	}
	if ok, _ := Semidefinite(t.Context(), a, n); !ok {
		t.Error("the rest is not semidefinite")
	}
	if d := LargestDiagonal(t.Context(), []float64{1, 2, 2, 4}, 2, wanted); d != nil {
		t.Errorf("a singular matrix gave %v", d)
	}
}
