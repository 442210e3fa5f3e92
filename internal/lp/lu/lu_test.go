package lu

import (
	"math"
	"math/rand/v2"
	"testing"
)

func never() bool { return false }

func randomColumn(random *rand.Rand, m, most int) []Entry {
	var column []Entry
	for _, i := range random.Perm(m)[:1+random.IntN(min(most, m))] {
		column = append(column, Entry{Index: int32(i), Value: float64(1+random.IntN(3)) * float64(1-2*random.IntN(2))})
	}
	return column
}

func load(v *Vector, m int, column []Entry) {
	v.Reset(m)
	for _, e := range column {
		v.Add(e.Index, e.Value)
	}
}

// residual solves with the basis and its transpose, and returns the worst error
// relative to the solution's size.
func residual(f *Factors, basis [][]Entry, rhs []Entry, x, y *Vector) float64 {
	m := len(basis)
	load(x, m, rhs)
	load(y, m, rhs)
	f.Solve(x)
	f.SolveTransposed(y)
	byRow, byColumn := make([]float64, m), make([]float64, m)
	for _, e := range rhs {
		byRow[e.Index], byColumn[e.Index] = -e.Value, -e.Value
	}
	worst, size := 0.0, 1.0
	for r, column := range basis {
		for _, e := range column {
			byRow[e.Index] += e.Value * x.Values[r]
			byColumn[r] += e.Value * y.Values[e.Index]
		}
	}
	for r := range m {
		worst = max(worst, math.Abs(byRow[r]), math.Abs(byColumn[r]))
		size = max(size, math.Abs(x.Values[r]), math.Abs(y.Values[r]))
	}
	return worst / size
}

// The columns are sparse or dense, too few or too many, and often dependent.
func TestSolvesThroughUpdates(t *testing.T) {
	var f Factors
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		m, most := 1+random.IntN(90), []int{2, 5, 60}[seed%3]
		columns, basis := make([][]Entry, m+random.IntN(3)-1), make([][]Entry, m)
		for j := range columns {
			columns[j] = randomColumn(random, m, most)
		}
		for r := range basis {
			basis[r] = []Entry{{Index: int32(r), Value: 1}}
		}
		for j, r := range f.Factorise(m, columns, never) {
			if r >= 0 {
				basis[r] = columns[j]
			}
		}
		var x, y Vector
		for range 30 {
			column := randomColumn(random, m, most)
			if worst := residual(&f, basis, column, &x, &y); !(worst < 1e-9) {
				t.Fatalf("seed %d, %d updates: error %g", seed, f.Updates(), worst)
			}
			load(&x, m, column)
			f.SolveEntering(&x)
			r := 0
			for _, i := range x.Index {
				if math.Abs(x.Values[i]) > math.Abs(x.Values[r]) {
					r = int(i)
				}
			}
			f.InverseRow(r, &y)
			f.Update(r, &x)
			basis[r] = column
		}
	}
}

func TestLeavesOutOnlyDependentColumns(t *testing.T) {
	column := func(a, b, c float64) []Entry {
		return []Entry{{Index: 0, Value: a}, {Index: 1, Value: b}, {Index: 2, Value: c}}
	}
	var f Factors
	left := 0
	for _, r := range f.Factorise(3, [][]Entry{column(1, 2, 3), column(4, 5, 6), column(7, 8, 9)}, never) {
		if r < 0 {
			left++
		}
	}
	if left != 1 {
		t.Errorf("%d columns of a matrix of rank two were left out", left)
	}
}
