package dense

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func symmetric(rng *rand.Rand, n int) []float64 {
	a := randomVector(rng, n*n)
	for i := range n {
		for j := range i {
			a[j*n+i] = a[i*n+j]
		}
	}
	return a
}

// quasiDefinite returns a well-conditioned matrix with the given share of negative pivots.
func quasiDefinite(rng *rand.Rand, n int, negative float64) ([]float64, Pivots) {
	a, pivots := symmetric(rng, n), positive(n, 1e-13)
	for i := range n {
		if rng.Float64() < negative {
			pivots.Sign[i] = -1
		}
		a[i*n+i] = float64(pivots.Sign[i]) * (4 + 3*math.Sqrt(float64(n)))
	}
	return a, pivots
}

func positive(n int, floor float64) Pivots {
	return Pivots{Sign: slices.Repeat([]int8{1}, n), Floor: slices.Repeat([]float64{floor}, n)}
}

// loaded returns an LDL that holds the lower triangle of a, and NaN above it.
func loaded(a []float64, n int) *LDL {
	f := NewLDL(n)
	for k, v := range a {
		if k%n > k/n {
			v = math.NaN()
		}
		f.Matrix()[k] = v
	}
	return f
}

func factorised(tb testing.TB, a []float64, pivots Pivots) (*LDL, Inertia) {
	tb.Helper()
	f := loaded(a, len(pivots.Sign))
	inertia, err := f.Factor(tb.Context(), pivots)
	if err != nil {
		tb.Fatal(err)
	}
	return f, inertia
}

func times(a, x []float64) []float64 {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = floats.Dot(a[i*len(x):][:len(x)], x)
	}
	return y
}

func TestSolvesQuasiDefiniteSystems(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		sizes := []int{127, 128, 129, 257, 523}
		for n := range 70 {
			sizes = append(sizes, n)
		}
		for _, n := range sizes {
			a, pivots := quasiDefinite(rng, n, 0.3)
			f, inertia := factorised(t, a, pivots)
			var want Inertia
			for _, sign := range pivots.Sign {
				want.Negative += int(1-sign) / 2
			}
			if inertia != want {
				t.Fatalf("n = %d: inertia %+v, want %+v", n, inertia, want)
			}
			solution := randomVector(rng, n)
			x := times(a, solution)
			f.Solve(x)
			checkClose(t, "the solution", x, solution)
		}
	})
}

func TestIndefiniteInertiaMatchesEigenvalues(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for n := 1; n < 60; n += 3 {
			a, pivots := symmetric(rng, n), positive(n, 1e-13)
			pivots.Indefinite = true
			var eigen mat.EigenSym
			if !eigen.Factorize(mat.NewSymDense(n, a), false) {
				t.Fatal("no eigenvalues")
			}
			want := Inertia{Negative: floats.Count(math.Signbit, eigen.Values(nil))}
			if _, inertia := factorised(t, a, pivots); inertia != want {
				t.Errorf("n = %d: inertia %+v, want %+v", n, inertia, want)
			}
		}
	})
}

func TestSolvesConsistentSingularSystems(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{2, 9, 50, 150} {
			a := covariance(rng, n, n/2)
			f, inertia := factorised(t, a, positive(n, 1e-8))
			if want := (Inertia{Replaced: n - n/2}); inertia != want {
				t.Errorf("n = %d: inertia %+v, want %+v", n, inertia, want)
			}
			b := times(a, randomVector(rng, n))
			x := slices.Clone(b)
			f.Solve(x)
			backwardError := floats.Distance(times(a, x), b, 2) / (floats.Norm(a, 2) * floats.Norm(x, 2))
			if !(backwardError < 1e-13) {
				t.Errorf("n = %d: backward error %g", n, backwardError)
			}
		}
	})
}

func TestWrongSignsDoNotBlowUp(t *testing.T) {
	const n = 200
	a := symmetric(seeded(), n)
	for i := range n {
		a[i*n+i] = 0
	}
	f, inertia := factorised(t, a, positive(n, 1e-12))
	if inertia.Negative != 0 || inertia.Replaced == 0 {
		t.Errorf("inertia %+v", inertia)
	}
	for i := range n {
		if largest := floats.Norm(f.Matrix()[i*n+i:(i+1)*n], math.Inf(1)); !(largest < 1e6) {
			t.Fatalf("column %d has grown to %g", i, largest)
		}
	}
}

func TestZeroPivotOfAnEqualityIsBarelyDisturbed(t *testing.T) {
	a := []float64{0, 1, 1, 2}
	f, inertia := factorised(t, a, Pivots{Sign: []int8{-1, 1}, Floor: []float64{0, 0}})
	x := times(a, []float64{3, 4})
	f.Solve(x)
	if inertia != (Inertia{Negative: 1, Replaced: 1}) || !floats.EqualApprox(x, []float64{3, 4}, 1e-6) {
		t.Errorf("inertia %+v, solution %v", inertia, x)
	}
}

func TestRefusesEntriesThatAreNotFinite(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		const n = 40
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			for _, place := range []int{0, n*n - 1, 30*n + 2} {
				a, pivots := quasiDefinite(rng, n, 0.5)
				a[place] = bad
				var failed *PivotError
				if _, err := loaded(a, n).Factor(t.Context(), pivots); !errors.As(err, &failed) {
					t.Errorf("%g at %d gave %v", bad, place, err)
				}
			}
		}
	})
}

// expiring is cancelled once it has been asked a number of times.
type expiring struct {
	context.Context
	cancel func()
	left   int
}

func (c *expiring) Err() error {
	if c.left--; c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestStopsWhenCancelled(t *testing.T) {
	const n = 600
	a, pivots := quasiDefinite(seeded(), n, 0)
	for _, looks := range []int{0, 3, 12} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := loaded(a, n).Factor(&expiring{ctx, cancel, looks}, pivots)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("after %d looks: %v", looks, err)
		}
	}
}

func TestFactorIsTheSameOnAnyNumberOfCores(t *testing.T) {
	const n = 700
	a, pivots := quasiDefinite(seeded(), n, 0.3)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var want []float64
	for _, cores := range []int{1, 2, 2, 4} {
		runtime.GOMAXPROCS(cores)
		f, _ := factorised(t, a, pivots)
		x := slices.Clone(a[:n])
		f.Solve(x)
		if want == nil {
			want = x
		} else if !slices.Equal(x, want) {
			t.Errorf("%d cores changed the solution", cores)
		}
	}
}
