package sparse

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// laplacian gives m the values of Σ w·(uᵢxᵢ - uⱼxⱼ)² over its edges, in units u that differ widely.
// That form is semidefinite and singular.
func laplacian(rng *rand.Rand, m *matrix) {
	units := randomVector(rng, m.size())
	for i, u := range units {
		units[i] = math.Pow(100, u)
	}
	clear(m.values)
	for j := range m.size() {
		for k := m.start[j] + 1; k < m.start[j+1]; k++ {
			i, w := m.index[k], 0.5+rng.Float64()
			m.values[k] = -w * units[i] * units[j]
			m.values[m.start[i]] += w * units[i] * units[i]
			m.values[m.start[j]] += w * units[j] * units[j]
		}
	}
}

func checkVerdict(t *testing.T, m *matrix, want bool) {
	t.Helper()
	ok, d := Semidefinite(t.Context(), m.size(), m.start, m.index, m.values)
	if ok != want || ok != (d == nil) {
		t.Fatalf("%d rows: verdict %v with %d entries of direction, want %v", m.size(), ok, len(d), want)
	}
	if !ok && !(floats.Dot(d, m.times(d)) < 0) {
		t.Fatalf("%d rows: curvature %g is not negative", m.size(), floats.Dot(d, m.times(d)))
	}
}

func TestSemidefiniteTellsRoundingFromCurvature(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	checkVerdict(t, scattered(rng, 0, 0), true)
	cases := []*matrix{grid(rng, 2), grid(rng, 35), allocation(rng, 400), bordered(rng, 300, 20)}
	for range 50 {
		cases = append(cases, scattered(rng, 20+rng.IntN(100), 20+rng.IntN(300)))
	}
	for _, m := range cases {
		laplacian(rng, m)
		checkVerdict(t, m, true)
		for _, shrink := range []float64{1 - 1e-9, 0.99, 0.7, 0.1, 0} {
			for _, diagonal := range m.start[:m.size()] {
				m.values[diagonal] *= shrink
			}
			checkVerdict(t, m, false)
		}
	}
}
