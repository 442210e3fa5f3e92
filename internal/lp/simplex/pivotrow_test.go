package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"kaplan/internal/linear"
	"kaplan/internal/lp/lu"
)

// Columns of every length and state, in a number that leaves the last slice part empty.
func TestEveryWayOfPricingGivesTheSameRow(t *testing.T) {
	const n, m = 43, 9
	random, p := rand.New(rand.NewPCG(2014, 1)), linear.Problem{Rows: make([]linear.Row, m)}
	for j := range n {
		p.Cost, p.Lower, p.Upper = append(p.Cost, 1), append(p.Lower, 0), append(p.Upper, float64(min(j%11, 1)))
		for _, i := range random.Perm(m)[:j%(m+1)] {
			p.Rows[i].Index, p.Rows[i].Value = append(p.Rows[i].Index, j), append(p.Rows[i].Value, random.NormFloat64())
		}
	}
	s := New(p)
	s.begin(t.Context(), math.Inf(1), math.MaxInt)
	for j := range n {
		s.rest(j, []State{AtLower, AtUpper, Basic}[j%3])
	}
	s.inverseRow.Reset(m)
	for i := range int32(m - 2) {
		s.inverseRow.Add(i, random.NormFloat64())
	}
	s.copyUnfixed()
	u, y := &s.unfixed, s.inverseRow.Values
	priced := func(way func(row []lu.Entry) int) []lu.Entry {
		row := make([]lu.Entry, n+1)
		return slices.SortedFunc(slices.Values(row[:way(row)]), func(a, b lu.Entry) int { return int(a.Index - b.Index) })
	}
	want := priced(func(row []lu.Entry) int { return s.priceRows(row, 0) })
	for name, way := range map[string]func([]lu.Entry) int{
		"few rows":     func(row []lu.Entry) int { return s.priceFewRows(row, 0) },
		"slices":       func(row []lu.Entry) int { return priceSlices(row, u.slices, u.layers, y, s.state, negligible) },
		"slices in Go": func(row []lu.Entry) int { return priceSlicesGo(row, u.slices, u.layers, y, s.state, negligible) },
	} {
		got := priced(way)
		if len(got) < n/3 || !slices.EqualFunc(got, want, func(a, b lu.Entry) bool { return a.Index == b.Index && math.Abs(a.Value-b.Value) < 1e-12 }) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}

func TestEveryInfeasibleRowIsFoundBeyondTheWindow(t *testing.T) {
	const m = 2*pricingWindow + 500
	s := &Solver{m: m, value: make([]float64, m), basicLower: make([]float64, m), basicUpper: make([]float64, m), weight: slices.Repeat([]float64{1}, m)}
	s.infeasible.reset(m)
	for r := range int32(m) {
		s.infeasible.add(r)
		s.value[r] = []float64{0, 0, 1, -2}[r%4]
	}
	found := 0
	for r := s.steepestRow(); r >= 0 && s.value[r] != 0; r = s.steepestRow() {
		s.value[r] = 0
		found++
	}
	if found != m/2 || len(s.infeasible.list) > 0 || slices.Contains(s.infeasible.listed, 1) {
		t.Errorf("found %d, and %d are left", found, len(s.infeasible.list))
	}
}
