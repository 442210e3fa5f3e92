package branch

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"kaplan/lp"
)

var (
	cases = flag.Int("cases", 160, "seeds for each property test")
	inf   = math.Inf(1)
)

// randomProblem has few enough integer assignments to list them all.
func randomProblem(seed, continuous int) Problem {
	random := rand.New(rand.NewPCG(uint64(seed), 3))
	number := func(most int) float64 {
		return float64(random.IntN(2*most+1)-most) * [...]float64{1, 0.1, 0.37}[seed%3]
	}
	var p Problem
	var point []float64
	addColumn := func(integer bool, width int) {
		lower := float64(random.IntN(4) / 3 * -2)
		p.Integer, p.LP.Cost = append(p.Integer, integer), append(p.LP.Cost, number(20))
		p.LP.Lower, p.LP.Upper = append(p.LP.Lower, lower), append(p.LP.Upper, lower+float64(width))
		point = append(point, lower+float64(random.IntN(width+1)))
	}
	for assignments := 1; assignments < 4000/(1+15*continuous); {
		width := 1 + random.IntN(2)*random.IntN(6)
		addColumn(true, width)
		assignments *= width + 1
	}
	for range continuous {
		addColumn(false, 1+random.IntN(30))
	}
	for range 2 + random.IntN(8) {
		row := lp.Row{Index: random.Perm(len(point))[:2+random.IntN(len(point)-1)]}
		for range row.Index {
			row.Value = append(row.Value, number(12)+number(1)*float64(random.IntN(10)/9*200))
		}
		value := row.Activity(point) + float64(random.IntN(15)/14)*number(9)
		row.Lower, row.Upper = value-math.Abs(number(9)), value+math.Abs(number(9))
		switch random.IntN(10) {
		case 0:
			row.Lower, row.Upper = value, value
		case 1, 2, 3, 4:
			row.Lower = -inf
		case 5, 6, 7, 8:
			row.Upper = inf
		}
		p.LP.Rows = append(p.LP.Rows, row)
	}
	return p
}

// enumerate returns the least value over all assignments of the integer columns.
func enumerate(p Problem, value func(x []float64) float64) float64 {
	x := slices.Clone(p.LP.Lower)
	for best := inf; ; {
		best = min(best, value(x))
		j := 0
		for ; j < len(x) && (!p.Integer[j] || x[j] == p.LP.Upper[j]); j++ {
			x[j] = p.LP.Lower[j]
		}
		if j == len(x) {
			return best
		}
		x[j]++
	}
}

func satisfiesRows(p Problem, x []float64) bool {
	return !slices.ContainsFunc(p.LP.Rows, func(row lp.Row) bool { return excess(row, x) > 1e-7 })
}

func objective(p Problem, x []float64) float64 {
	sum := 0.0
	for j, c := range p.LP.Cost {
		sum += c * x[j]
	}
	return sum
}

func linearOptimum(p Problem) float64 {
	solver := lp.New(p.LP)
	return enumerate(p, func(x []float64) float64 {
		if !slices.Contains(p.Integer, false) {
			if satisfiesRows(p, x) {
				return objective(p, x)
			}
			return inf
		}
		for j, integer := range p.Integer {
			if integer {
				solver.SetBounds(j, x[j], x[j])
			}
		}
		if s := solver.Solve(context.Background()); s.Status == lp.Optimal {
			return s.Objective
		}
		return inf
	})
}

// expectOptimum solves p and checks the result, and every bound on the way.
func expectOptimum(t *testing.T, seed int, p Problem, want float64) Result {
	t.Helper()
	margin := 1e-6 * (1 + min(math.Abs(want), 1e9))
	r := Solve(t.Context(), p, Options{
		Closed: func(lower, upper float64) bool { return upper-lower <= margin/2 },
		Progress: func(lower, upper float64, _, _ int) bool {
			if lower > want+margin || upper < want-margin {
				t.Errorf("seed %d: [%g, %g] excludes %g", seed, lower, upper, want)
			}
			return true
		},
	})
	if want == inf {
		if r.Status != lp.Infeasible {
			t.Errorf("seed %d: %v, want infeasible", seed, r.Status)
		}
		return r
	}
	if r.Status != lp.Optimal || math.Abs(r.Upper-want) > margin || r.Upper-r.Lower > margin {
		t.Errorf("seed %d: %v in [%g, %g], want %g", seed, r.Status, r.Lower, r.Upper, want)
		return r
	}
	for j, x := range r.X {
		if p.Integer[j] && x != math.Round(x) || x < p.LP.Lower[j] || x > p.LP.Upper[j] {
			t.Errorf("seed %d: column %d is %v", seed, j, x)
		}
	}
	if !satisfiesRows(p, r.X) || math.Abs(objective(p, r.X)-r.Upper) > margin {
		t.Errorf("seed %d: %v is not a point worth %g", seed, r.X, r.Upper)
	}
	return r
}

func TestLinearAgainstEnumeration(t *testing.T) {
	for seed := range *cases {
		p := randomProblem(seed, seed%4)
		expectOptimum(t, seed, p, linearOptimum(p))
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range *cases {
		p := randomProblem(seed, seed%4)
		want := Solve(t.Context(), p, Options{})
		random := rand.New(rand.NewPCG(uint64(seed), 9))
		power := func(most int) float64 { return math.Pow(10, float64(random.IntN(2*most+1)-most)) }
		factor, units := power(10), slices.Repeat([]float64{1}, len(p.Integer))
		for j, integer := range p.Integer {
			if !integer {
				units[j] = power(7)
			}
			p.LP.Cost[j], p.LP.Lower[j], p.LP.Upper[j] = p.LP.Cost[j]*units[j]*factor, p.LP.Lower[j]/units[j], p.LP.Upper[j]/units[j]
		}
		for i := range p.LP.Rows {
			row, unit := &p.LP.Rows[i], power(7)
			row.Lower, row.Upper = row.Lower*unit, row.Upper*unit
			for k, j := range row.Index {
				row.Value[k] *= unit * units[j]
			}
		}
		got := Solve(t.Context(), p, Options{})
		if got.Status != want.Status || math.Abs(got.Upper/factor-want.Upper) > 1e-7*(1+math.Abs(want.Upper)) {
			t.Errorf("seed %d: %v at %g, want %v at %g", seed, got.Status, got.Upper/factor, want.Status, want.Upper)
		}
	}
}

// switchedFlows has five flows that meet three demands. Each is either switched
// on by a binary column, or kept apart from the flow before it, through a big M.
func switchedFlows(seed int, m float64) Problem {
	random := rand.New(rand.NewPCG(uint64(seed), 11))
	p := wholeProblem(make([]float64, 10), 1)
	add := func(lower float64, index []int, values ...float64) {
		p.LP.Rows = append(p.LP.Rows, lp.Row{Index: index, Value: values, Lower: lower, Upper: inf})
	}
	for flow := range 5 {
		on := flow + 5
		p.Integer[flow], p.LP.Upper[flow] = false, inf
		p.LP.Cost[flow], p.LP.Cost[on] = 5*random.Float64(), float64(random.IntN(100))
		if flow > 0 && random.IntN(3) == 0 {
			add(3, []int{flow, flow - 1, on}, 1, -1, m)
			add(2-m, []int{flow, flow - 1, on}, -1, 1, -m)
		} else {
			add(0, []int{flow, on}, -1, m)
		}
	}
	for range 3 {
		add(float64(random.IntN(40)), random.Perm(5)[:3], float64(random.IntN(4)), float64(random.IntN(4)), float64(random.IntN(3)-1))
	}
	return p
}

func TestSizeOfMDoesNotMatter(t *testing.T) {
	for seed := range *cases {
		m := math.Pow(10, float64(5+seed%8))
		expectOptimum(t, seed, switchedFlows(seed, m), linearOptimum(switchedFlows(seed, 1e5)))
	}
}

// Heuristics find most small optima before a bad cut could lose them, so the
// presolved rows and the cuts are also checked against every feasible point.
func TestCutsKeepEveryPoint(t *testing.T) {
	total := 0
	for seed := range *cases {
		p := randomProblem(seed, seed%4)
		p.Curves = bowl{} // turns off the reductions that may drop points
		s := newSearch(t.Context(), p, Options{})
		if !s.presolve() || !s.prepareRoot() {
			continue
		}
		total += len(s.lp.pool)
		for _, c := range s.lp.pool[:min(len(s.lp.pool), 8)] {
			q := p
			q.LP.Cost = make([]float64, len(p.Integer))
			for k, j := range c.Index {
				q.LP.Cost[j] = -c.Value[k]
			}
			if most := -linearOptimum(q); most > c.Upper+1e-9*norm(c.Row) {
				t.Errorf("seed %d: a feasible point reaches %g in the cut %v", seed, most, c.Row)
			}
		}
	}
	if total < *cases {
		t.Errorf("only %d cuts were made", total)
	}
}

// bowl is the constraint Σ (x[j] - centre[j])² <= x[last], where last follows the
// centre's columns. With no centre it is no constraint, and completes nothing.
type bowl struct {
	centre []float64
	Problem
	completes bool
}

func (b bowl) height(x []float64) float64 {
	sum := 0.0
	for j, c := range b.centre {
		sum += (x[j] - c) * (x[j] - c)
	}
	return sum
}

func (b bowl) Cuts(x []float64) []lp.Row {
	last := len(b.centre)
	if last == 0 || b.height(x) <= x[last]+1e-9 {
		return nil
	}
	row := lp.Row{Index: []int{last}, Value: []float64{-1}, Lower: -inf, Upper: -b.height(x)}
	for j, c := range b.centre {
		row.Index, row.Value = append(row.Index, j), append(row.Value, 2*(x[j]-c))
		row.Upper += 2 * (x[j] - c) * x[j]
	}
	return []lp.Row{row}
}

// Relax ignores the rows, which leaves its bound valid but weak.
func (b bowl) Relax(_ context.Context, lower, upper []float64, _ float64) Relaxation {
	if !b.completes {
		return Relaxation{Bound: -inf}
	}
	last := len(b.centre)
	x := make([]float64, last+1)
	for j, c := range b.centre {
		x[j] = min(max(c-b.LP.Cost[j]/b.LP.Cost[last]/2, lower[j]), upper[j])
	}
	cuts := b.Cuts(x)
	x[last] = b.height(x)
	r := Relaxation{Bound: objective(b.Problem, x), Cuts: cuts}
	if satisfiesRows(b.Problem, x) && x[last] <= b.LP.Upper[last] {
		r.X = x
	}
	return r
}

func TestCurvedAgainstEnumeration(t *testing.T) {
	for seed := range *cases / 2 {
		p := randomProblem(seed, 0)
		random := rand.New(rand.NewPCG(uint64(seed), 5))
		b := bowl{completes: seed%4 > 0}
		for range p.Integer {
			b.centre = append(b.centre, 2*random.Float64())
		}
		ceiling := [...]float64{inf, 20}[seed%2]
		want := enumerate(p, func(x []float64) float64 {
			if !satisfiesRows(p, x) || b.height(x) > ceiling {
				return inf
			}
			return objective(p, x) + 3*b.height(x)
		})
		// The free last column leaves the first LP unbounded.
		p.Integer, p.LP.Cost = append(p.Integer, false), append(p.LP.Cost, 3)
		p.LP.Lower, p.LP.Upper = append(p.LP.Lower, -inf), append(p.LP.Upper, ceiling)
		b.Problem = p
		p.Curves = b
		expectOptimum(t, seed, p, want)
	}
}
