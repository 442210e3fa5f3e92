package dense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// covariance returns a semidefinite matrix of the given rank, with the rounding of its products.
func covariance(rng *rand.Rand, n, rank int) []float64 {
	factors := mat.NewDense(n, rank, randomVector(rng, n*rank))
	var product mat.Dense
	product.Mul(factors, factors.T())
	return product.RawMatrix().Data
}

// changeUnits scales each row and column by up to a factor of about 10^±6.
func changeUnits(rng *rand.Rand, a []float64, n int) {
	units := randomVector(rng, n)
	for k := range a {
		a[k] *= math.Pow(100, units[k/n]) * math.Pow(100, units[k%n])
	}
}

func checkVerdict(t *testing.T, a []float64, n int, want bool) {
	t.Helper()
	before := slices.Clone(a)
	ok, d := Semidefinite(t.Context(), a, n)
	switch {
	case !slices.Equal(a, before):
		t.Errorf("n = %d: the matrix changed", n)
	case ok != want || ok != (d == nil):
		t.Errorf("n = %d: verdict %v with direction %v, want %v", n, ok, d, want)
	case !ok && !(floats.Dot(d, times(a, d)) < 0):
		t.Errorf("n = %d: curvature %g is not negative", n, floats.Dot(d, times(a, d)))
	}
}

func TestSemidefiniteTellsRoundingFromCurvature(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{2, 3, 5, 17, 64, 201} {
			for _, rank := range []int{1, n / 2, n - 1} {
				a := covariance(rng, n, rank)
				changeUnits(rng, a, n)
				checkVerdict(t, a, n, true)
				for i := range n {
					a[i*n+i] *= 1 - 1e-10
				}
				checkVerdict(t, a, n, false)
			}
		}
	})
}

func TestSemidefiniteSmallCases(t *testing.T) {
	for _, a := range [][]float64{{}, {0}, {3}, {0, 0, 0, 1}, {1, -1, -1, 1}, {1e-300, 0, 0, 1e300}} {
		checkVerdict(t, a, int(math.Sqrt(float64(len(a)))), true)
	}
	for _, a := range [][]float64{
		{-1e-30}, {0, 1, 1, 0}, {0, 1e-20, 1e-20, 1}, {1, -5, -5, 0}, {1, 3, 3, 1}, {1, 1.5, 1.5, 1},
		{1, 0, 0, -1}, {1e-9, 1, 1, 1e3}, {0, 0, 0, 0, 1, 1.1, 0, 1.1, 1},
	} {
		checkVerdict(t, a, int(math.Sqrt(float64(len(a)))), false)
	}
}

func TestSemidefiniteWithoutVerdict(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, a := range [][]float64{{nan, 0, 0, 1}, {1, 0, 0, inf}, {1, nan, nan, 1}, {1, inf, inf, 1}} {
		if ok, d := Semidefinite(t.Context(), a, 2); ok || d != nil {
			t.Errorf("%v gave %v, %v", a, ok, d)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if ok, d := Semidefinite(ctx, []float64{1}, 1); ok || d != nil {
		t.Errorf("cancelled: %v, %v", ok, d)
	}
}
