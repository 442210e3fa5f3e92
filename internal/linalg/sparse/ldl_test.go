package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"kaplan/internal/linalg/dense"
)

func analysed(tb testing.TB, m *matrix) *LDL {
	tb.Helper()
	f, err := Analyse(tb.Context(), m.size(), m.start, m.index)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func factorised(tb testing.TB, m *matrix) (*LDL, dense.Inertia) {
	tb.Helper()
	f := analysed(tb, m)
	inertia, err := f.Factor(tb.Context(), m.values, m.pivots)
	if err != nil {
		tb.Fatal(err)
	}
	return f, inertia
}

func checkSolve(t *testing.T, rng *rand.Rand, f *LDL, m *matrix) {
	t.Helper()
	want := randomVector(rng, m.size())
	x := m.times(want)
	f.Solve(x)
	if !floats.EqualApprox(x, want, 1e-9) {
		t.Fatalf("%d rows: the solution is off by %g", m.size(), floats.Distance(x, want, math.Inf(1)))
	}
}

func TestSolvesQuasiDefiniteSystems(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	cases := []*matrix{
		scattered(rng, 0, 0), scattered(rng, 1, 0), scattered(rng, 1500, 6000), scattered(rng, 300, 40000),
		allocation(rng, 1000), grid(rng, 40), bordered(rng, 600, 3), bordered(rng, 300, 70),
		transport(rng, 70),
	}
	for range 300 {
		n := 1 + rng.IntN(90)
		cases = append(cases, scattered(rng, n, rng.IntN(1+n*rng.IntN(8))))
	}
	for _, m := range cases {
		f, inertia := factorised(t, m)
		if want := (dense.Inertia{Negative: m.negatives()}); inertia != want {
			t.Fatalf("%d rows: inertia %+v, want %+v", m.size(), inertia, want)
		}
		checkSolve(t, rng, f, m)
		floats.Scale(3, m.values)
		if _, err := f.Factor(t.Context(), m.values, m.pivots); err != nil {
			t.Fatal(err)
		}
		checkSolve(t, rng, f, m)
	}
}

func TestIndefiniteInertiaMatchesEigenvalues(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 40 {
		m := scattered(rng, 2+rng.IntN(60), 150)
		copy(m.values, randomVector(rng, len(m.values)))
		m.pivots.Indefinite = true
		var eigen mat.EigenSym
		if !eigen.Factorize(m.full(), false) {
			t.Fatal("no eigenvalues")
		}
		want := dense.Inertia{Negative: floats.Count(math.Signbit, eigen.Values(nil))}
		if _, inertia := factorised(t, m); inertia != want {
			t.Errorf("inertia %+v, want %+v", inertia, want)
		}
	}
}

func TestFloorsFollowTheOriginalOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	m := scattered(rng, 40, 0)
	m.values[7], m.pivots.Floor[7] = 0, 0.25
	f, inertia := factorised(t, m)
	if inertia.Replaced != 1 {
		t.Fatalf("replaced %d pivots, want 1", inertia.Replaced)
	}
	m.values[7] = 0.25 * float64(m.pivots.Sign[7])
	checkSolve(t, rng, f, m)
}

func TestRecoversFromFailure(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	m := grid(rng, 30)
	f := analysed(t, m)
	spoilt := slices.Clone(m.values)
	spoilt[1] = math.NaN()
	var failed *dense.PivotError
	if _, err := f.Factor(t.Context(), spoilt, m.pivots); !errors.As(err, &failed) {
		t.Errorf("NaN gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.Factor(ctx, m.values, m.pivots); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled Factor gave %v", err)
	}
	if _, err := Analyse(ctx, m.size(), m.start, m.index); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled Analyse gave %v", err)
	}
	if _, err := f.Factor(t.Context(), m.values, m.pivots); err != nil {
		t.Fatal(err)
	}
	checkSolve(t, rng, f, m)
}

func TestAllocatesOnlyOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	m := grid(rng, 40)
	f, _ := factorised(t, m)
	b := randomVector(rng, m.size())
	allocations := testing.AllocsPerRun(3, func() {
		if _, err := f.Factor(t.Context(), m.values, m.pivots); err != nil {
			t.Error(err)
		}
		f.Solve(b)
	})
	if allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func BenchmarkLDL(b *testing.B) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, c := range []struct {
		name string
		m    *matrix
	}{
		{"allocation", allocation(rng, 1000)}, {"allocation", allocation(rng, 10000)},
		{"allocation", allocation(rng, 100000)}, {"grid", grid(rng, 200)},
		{"bordered", bordered(rng, 3000, 200)}, {"scattered", scattered(rng, 5000, 15000)},
		{"transport", transport(rng, 300)},
	} {
		m, name := c.m, fmt.Sprintf("%s-%d", c.name, c.m.size())
		f, _ := factorised(b, m)
		b.Run("Analyse/"+name, func(b *testing.B) {
			for b.Loop() {
				analysed(b, m)
			}
			b.ReportMetric(float64(f.Nonzeros), "nonzeros")
			b.ReportMetric(float64(f.size), "stored")
		})
		b.Run("Factor/"+name, func(b *testing.B) {
			for b.Loop() {
				if _, err := f.Factor(b.Context(), m.values, m.pivots); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(f.Flops*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		})
		b.Run("Solve/"+name, func(b *testing.B) {
			rhs, x := randomVector(rng, m.size()), make([]float64, m.size())
			for b.Loop() {
				copy(x, rhs)
				f.Solve(x)
			}
		})
	}
}
