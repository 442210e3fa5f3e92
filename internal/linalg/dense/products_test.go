package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// withEachKernel runs a seeded test under each instruction set.
func withEachKernel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	eachKernel(func(name string) {
		t.Run(name, func(t *testing.T) { test(t, seeded()) })
	})
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// fence is how many NaNs follow a random vector, to show up reads past its end.
const fence = 40

func randomVector(rng *rand.Rand, n int) []float64 {
	x := slices.Repeat([]float64{math.NaN()}, n+fence)[:n]
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func checkClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-11) {
		t.Fatalf("%s of length %d is off by %g", what, len(got), floats.Distance(got, want, math.Inf(1)))
	}
}

func TestVectorProducts(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 80 {
			x, y := randomVector(rng, n), randomVector(rng, n+5)
			checkClose(t, "Dot", []float64{Dot(x, y)}, []float64{floats.Dot(x, y[:n])})
			want := slices.Clone(y)
			floats.AddScaled(want[:n], -1.5, x)
			Axpy(-1.5, x, y)
			checkClose(t, "Axpy", y, want)
		}
	})
}

func TestMatrixVectorProducts(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		for _, m := range []int{0, 1, 2, 3, 4, 7, 16, 17, 37} {
			for n := range 70 {
				a, x, y := randomVector(rng, m*n), randomVector(rng, n), randomVector(rng, m+5)
				want := slices.Clone(y)
				for i := range m {
					want[i] = floats.Dot(a[i*n:][:n], x)
				}
				MulVec(y[:m], a, x)
				checkClose(t, "MulVec", y, want)

				x = randomVector(rng, n+fence)
				want = slices.Clone(x)
				for i := range m {
					floats.AddScaled(want[:n], y[i], a[i*n:][:n])
				}
				addRows(x[:n], a[:m*n], n, y[:m])
				checkClose(t, "addRows", x, want)
			}
		}
	})
}

func TestAddGram(t *testing.T) {
	withEachKernel(t, func(t *testing.T, rng *rand.Rand) {
		sizes := [][2]int{{5, 0}, {1, 300}, {67, 129}, {371, 130}}
		for n := 1; n < 70; n++ {
			sizes = append(sizes, [2]int{n, 1 + rng.IntN(20)})
		}
		AddGram(nil, 0, nil, []float64{1})
		for _, size := range sizes {
			n, count := size[0], size[1]
			c, rows, weights := randomVector(rng, n*n+fence), randomVector(rng, count*n), randomVector(rng, count)
			want := slices.Clone(c)
			if count > 0 {
				r, sum := mat.NewDense(count, n, rows), mat.NewDense(n, n, want[:n*n])
				var gram mat.Dense
				gram.Product(r.T(), mat.NewDiagDense(count, weights), r)
				sum.Add(sum, &gram)
			}
			AddGram(c, n, rows, weights)
			for i := range n {
				checkClose(t, "a row of AddGram", c[i*n:][:i+1], want[i*n:][:i+1])
			}
			checkClose(t, "the memory after AddGram", c[n*n:], want[n*n:])
		}
	})
}
