package pdhg

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"kaplan/internal/lp/barrier"
	"kaplan/internal/lp/lu"
)

type freeAccount struct{}

func (freeAccount) Spend(int) bool { return true }
func (freeAccount) Expect(int)     {}

// planted has every kind of bound on its columns and rows, around a point and prices that are optimal.
func planted(seed uint64, rows, columns int) (p *barrier.Problem, optimum float64) {
	random, inf := rand.New(rand.NewPCG(seed, 1)), math.Inf(1)
	p, prices, sums := &barrier.Problem{Rows: rows}, make([]float64, rows), make([]float64, rows)
	add := func(column []lu.Entry, at, reduced float64) {
		lower, upper, cost := at-[]float64{0, 2, inf}[random.IntN(3)], at+[]float64{0, 3, inf}[random.IntN(3)], reduced
		if reduced > 0 {
			lower = at
		} else if reduced < 0 {
			upper = at
		}
		for _, e := range column {
			cost, sums[e.Index] = cost+e.Value*prices[e.Index], sums[e.Index]+e.Value*at
		}
		p.Columns, p.Cost, p.Lower, p.Upper = append(p.Columns, column), append(p.Cost, cost), append(p.Lower, lower), append(p.Upper, upper)
		optimum += cost * at
	}
	for i := range prices {
		prices[i] = float64(random.IntN(3) - 1)
	}
	for j := range columns {
		var column []lu.Entry
		for k, first := 0, random.IntN(rows); k < j%5; k++ {
			column = append(column, lu.Entry{Index: int32((first + k*k) % rows), Value: random.NormFloat64()})
		}
		add(column, float64(random.IntN(7)-3), float64(random.IntN(5)-2))
	}
	for i, price := range prices {
		add([]lu.Entry{{Index: int32(i), Value: 1}}, -sums[i], -price)
	}
	return p, optimum
}

func TestStepsReachAPlantedOptimum(t *testing.T) {
	for seed := range uint64(10) {
		p, want := planted(seed, 21, 50+int(seed))
		s := New(p)
		for s.Error > 1e-7 && s.Advance(t.Context(), freeAccount{}) {
		}
		got, residuals := 0.0, make([]float64, p.Rows)
		for j, x := range s.Point().X {
			if got += p.Cost[j] * x; x < p.Lower[j] || x > p.Upper[j] {
				t.Errorf("seed %d: variable %d is %v, out of its bounds", seed, j, x)
			}
			for _, e := range p.Columns[j] {
				residuals[e.Index] += e.Value * x
			}
		}
		if off := max(slices.Max(residuals), -slices.Min(residuals)); math.Abs(got-want) > 1e-4 || off > 1e-5 {
			t.Errorf("seed %d: %v after %d steps, %v off the rows; want %v", seed, got, s.Count, off, want)
		}
	}
}

func TestStepsGiveUpOnRowsThatConflict(t *testing.T) {
	both := []lu.Entry{{Index: 0, Value: 1}, {Index: 1, Value: 1}}
	s := New(&barrier.Problem{
		Rows: 2, Columns: [][]lu.Entry{both, both[:1], both[1:]},
		Cost: []float64{1, 0, 0}, Lower: []float64{0, -1, -9}, Upper: []float64{20, -1, -9},
	})
	for s.Advance(t.Context(), freeAccount{}) {
		if s.Count > 5*patientSteps {
			t.Fatalf("still going after %d steps, with an error of %v", s.Count, s.Error)
		}
	}
}

func TestOneCoreTakesTheSameStepsAsTwo(t *testing.T) {
	p, _ := planted(1, 4000, 16000)
	var points [2][]float64
	for k := range points {
		before := runtime.GOMAXPROCS(k + 1)
		s := New(p)
		for s.Count < 200 && s.Advance(t.Context(), freeAccount{}) {
		}
		points[k] = s.Point().X
		runtime.GOMAXPROCS(before)
	}
	if StepWork(p) < sharedWork || !slices.Equal(points[0], points[1]) {
		t.Errorf("the points differ, or steps of %d are too small to be shared", StepWork(p))
	}
}

func TestTheKernelAgreesWithPlainGo(t *testing.T) {
	p, _ := planted(2, 37, 90)
	s := New(p)
	s.Advance(t.Context(), freeAccount{})
	x, other := s.primal, s.dual.offset
	want := slices.Clone(x.offset)
	stepGo(want, x.limits, x.depths, x.entries, other, 0.75, 0.5)
	x.step(0, other, 0.75, 0.5)
	x.step(1, other, 0.75, 0.5)
	for k, got := range x.offset {
		if math.Abs(float64(got-want[k])) > 1e-5 {
			t.Errorf("line %d: %v, want %v", k, got, want[k])
		}
	}
}
