package lp_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gonumlp "gonum.org/v1/gonum/optimize/convex/lp"

	"kaplan/internal/lp/simplex"
	"kaplan/lp"
)

func ExampleSolve() {
	// Maximise 3x + 2y with x + y <= 4, x + 3y <= 7 and 0 <= x <= 3.
	s := lp.Solve(context.Background(), lp.Problem{
		Cost: []float64{-3, -2}, Lower: []float64{0, 0}, Upper: []float64{3, math.Inf(1)},
		Rows: []lp.Row{
			{Index: []int{0, 1}, Value: []float64{1, 1}, Lower: math.Inf(-1), Upper: 4},
			{Index: []int{0, 1}, Value: []float64{1, 3}, Lower: math.Inf(-1), Upper: 7},
		},
	})
	fmt.Println(s.Status, s.Objective, s.X, s.Duals)
	// Output: optimal -11 [3 1] [-2 0]
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-8*(1+math.Abs(b)) }

func TestEveryOutcomeHasACertificate(t *testing.T) {
	seen := map[lp.Status]int{}
	for seed := range *cases {
		p := newGenerator(seed, 5+seed%60).problem()
		for _, s := range []lp.Solution{lp.Solve(t.Context(), p), lp.New(p).Solve(t.Context())} {
			if err := verify(p, s); err != nil {
				t.Errorf("seed %d, %v: %v", seed, s.Status, err)
			}
			seen[s.Status]++
		}
	}
	if min(seen[lp.Optimal], seen[lp.Infeasible], seen[lp.Unbounded]) < *cases/10 {
		t.Errorf("the outcomes are too uneven to test them all: %v", seen)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range *cases {
		g := newGenerator(seed, 25)
		p := g.problem()
		q, factor := g.inOtherUnits(p)
		want, got := lp.Solve(t.Context(), p), lp.Solve(t.Context(), q)
		if got.Status != want.Status || want.Status == lp.Optimal && !near(got.Objective/factor, want.Objective) {
			t.Errorf("seed %d: %v at %g, want %v at %g", seed, got.Status, got.Objective/factor, want.Status, want.Objective)
		} else if err := verify(q, got); err != nil {
			t.Errorf("seed %d, %v: %v", seed, got.Status, err)
		}
	}
}

func TestAgreesWithGonum(t *testing.T) {
	for seed := range *cases / 10 {
		g := newGenerator(seed, 12)
		n, m := len(g.point), 1+g.IntN(8)
		p := lp.Problem{Cost: g.costs(), Lower: make([]float64, n), Upper: slices.Repeat([]float64{inf}, n)}
		standard, limits := mat.NewDense(m, n+m, nil), make([]float64, m)
		for i := range m {
			row := lp.Row{Index: g.Perm(n), Lower: -inf, Upper: 1 + g.Float64()}
			for _, j := range row.Index {
				row.Value = append(row.Value, 0.1+g.Float64())
				standard.Set(i, j, row.Value[len(row.Value)-1])
			}
			standard.Set(i, n+i, 1)
			p.Rows, limits[i] = append(p.Rows, row), row.Upper
		}
		want, _, err := gonumlp.Simplex(slices.Concat(p.Cost, make([]float64, m)), standard, limits, 1e-10, nil)
		if got := lp.Solve(t.Context(), p); err != nil || got.Status != lp.Optimal || !near(got.Objective, want) {
			t.Errorf("seed %d: %v at %g; gonum has %g, %v", seed, got.Status, got.Objective, want, err)
		}
	}
}

// change makes one random change to both a problem and its solver.
func change(g generator, p *lp.Problem, s *lp.Solver) {
	switch kind := g.IntN(5); {
	case kind == 0:
		p.Cost = g.costs()
		s.SetCost(p.Cost)
	case kind == 1:
		j := g.IntN(len(p.Cost))
		p.Lower[j], p.Upper[j] = g.around(g.point[j])
		s.SetBounds(j, p.Lower[j], p.Upper[j])
	case kind == 2 && len(p.Rows) > 0:
		i := g.IntN(len(p.Rows))
		p.Rows[i].Lower, p.Rows[i].Upper = g.around(p.Rows[i].Activity(g.point))
		s.SetRowBounds(i, p.Rows[i].Lower, p.Rows[i].Upper)
	case kind == 3 && len(p.Rows) > 2:
		i := g.IntN(len(p.Rows) - 2)
		p.Rows = slices.Delete(slices.Delete(p.Rows, i+2, i+3), i, i+1)
		s.RemoveRows([]int{i, i + 2})
	default:
		rows := []lp.Row{g.row(), g.row()}
		p.Rows = append(p.Rows, rows...)
		s.AddRows(rows...)
	}
}

func TestWarmAgreesWithCold(t *testing.T) {
	for seed := range *cases / 10 {
		g := newGenerator(seed, 30)
		p := g.problem()
		s := lp.New(p)
		for step := range 20 {
			for range 1 + g.IntN(2) {
				change(g, &p, s)
			}
			warm, cold := s.Solve(t.Context()), lp.Solve(t.Context(), p)
			if err := verify(p, warm); err != nil || warm.Status != cold.Status {
				t.Fatalf("seed %d, step %d: warm %v, cold %v: %v", seed, step, warm.Status, cold.Status, err)
			}
			if again := s.Solve(t.Context()); warm.Status == lp.Optimal && again.Iterations > 0 {
				t.Fatalf("seed %d, step %d: %d iterations from an optimal basis", seed, step, again.Iterations)
			}
		}
	}
}

// cutBall minimises a linear cost over a unit ball by tangent planes, which grow
// nearly parallel. It returns the last solution and the true optimum.
func cutBall(tb testing.TB, seed, n int, box, tolerance float64) (s lp.Solution, optimum float64) {
	g := newGenerator(seed, 1)
	p := lp.Problem{Lower: slices.Repeat([]float64{-box}, n), Upper: slices.Repeat([]float64{box}, n)}
	var centre []float64
	var index []int
	for j := range n {
		p.Cost, centre, index = append(p.Cost, g.NormFloat64()), append(centre, g.NormFloat64()), append(index, j)
	}
	solver := lp.New(p)
	for range 5000 {
		s = solver.Solve(tb.Context())
		if err := verify(p, s); err != nil {
			tb.Fatalf("seed %d, box %g, %d cuts, %v: %v", seed, box, len(p.Rows), s.Status, err)
		}
		normal := floats.SubTo(make([]float64, n), s.X, centre)
		if s.Status == lp.Unbounded {
			normal = s.Ray
		} else if floats.Norm(normal, 2) < 1+tolerance {
			break
		}
		floats.Scale(1/floats.Norm(normal, 2), normal)
		row := lp.Row{Index: index, Value: normal, Lower: -inf, Upper: 1 + floats.Dot(normal, centre)}
		p.Rows = append(p.Rows, row)
		solver.AddRows(row)
	}
	return s, floats.Dot(p.Cost, centre) - floats.Norm(p.Cost, 2)
}

func TestCuttingPlanesConverge(t *testing.T) {
	for seed := range *cases / 100 {
		for _, box := range []float64{10, 1e9, inf} {
			if s, optimum := cutBall(t, seed, 2+seed%7, box, 1e-9); !near(s.Objective, optimum) {
				t.Errorf("seed %d, box %g: objective %.12g, want %.12g", seed, box, s.Objective, optimum)
			}
		}
	}
}

// countdown is a context that ends after being asked a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestStopsAndResumes(t *testing.T) {
	p := transport(300)
	s := lp.New(p)
	stopped := s.Solve(&countdown{t.Context(), 50})
	if stopped.Status != lp.Stopped || stopped.Iterations > 50 || len(stopped.X) != len(p.Cost) {
		t.Fatalf("%v after %d iterations", stopped.Status, stopped.Iterations)
	}
	if err := verify(p, s.Solve(t.Context())); err != nil {
		t.Error(err)
	}
	if once := lp.Solve(&countdown{t.Context(), 50}, p); once.Status != lp.Stopped || len(once.Duals) != len(p.Rows) {
		t.Errorf("%v with %d duals", once.Status, len(once.Duals))
	}
}

func TestStrayEntryDoesNotSpoilTheScaling(t *testing.T) {
	p := lp.Problem{Cost: []float64{0, 0, 1, 1}, Lower: []float64{-30, -30, 0, 0}, Upper: []float64{30, 30, inf, inf}, Rows: []lp.Row{
		{Index: []int{0, 1, 2}, Value: []float64{7e10, -3e12, -1}, Lower: -inf, Upper: -1e14},
		{Index: []int{0, 1, 3}, Value: []float64{-4e-203, 1e12, -1}, Lower: -inf, Upper: 5e12},
	}}
	if err := verify(p, lp.New(p).Solve(t.Context())); err != nil {
		t.Error(err)
	}
}

func TestOddData(t *testing.T) {
	one := func(cost, lower, upper float64, rows ...lp.Row) lp.Problem {
		return lp.Problem{Cost: []float64{cost}, Lower: []float64{lower}, Upper: []float64{upper}, Rows: rows}
	}
	for name, c := range map[string]struct {
		lp.Problem
		want lp.Status
	}{
		"nothing at all":       {lp.Problem{}, lp.Optimal},
		"an empty row, failed": {lp.Problem{Rows: []lp.Row{{Lower: 1, Upper: 2}}}, lp.Infeasible},
		"crossed bounds":       {one(1, 2, 1), lp.Infeasible},
		"a bound at infinity":  {one(1, inf, inf), lp.Infeasible},
		"no rows, no bound":    {one(1, -inf, 0), lp.Unbounded},
		"a far bound":          {one(1, -1e30, 1e30), lp.Optimal},
		"a NaN cost":           {one(math.NaN(), 0, 1), lp.Failed},
		"a NaN bound":          {one(1, math.NaN(), 1), lp.Failed},
		"an infinite entry":    {one(1, 0, 1, lp.Row{Index: []int{0}, Value: []float64{inf}}), lp.Failed},
	} {
		if got := lp.Solve(t.Context(), c.Problem).Status; got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func BenchmarkTransport(b *testing.B) {
	for _, size := range []int{2000, 20000} {
		p := transport(size)
		b.Run(fmt.Sprint(len(p.Cost), "-columns"), func(b *testing.B) {
			for b.Loop() {
				if s := lp.Solve(b.Context(), p); s.Status != lp.Optimal {
					b.Fatal(s.Status)
				}
			}
		})
	}
}

func BenchmarkCuttingPlanes(b *testing.B) {
	for b.Loop() {
		cutBall(b, 1, 20, 1e9, 1e-6)
	}
}

// sparsePlan is large enough to be raced, with free, boxed and idle columns and equations that repeat.
func sparsePlan(seed uint64, rows, columns int) lp.Problem {
	random, point := rand.New(rand.NewPCG(seed, 15)), make([]float64, columns)
	p := lp.Problem{Rows: make([]lp.Row, rows)}
	for j := range point {
		point[j] = float64(random.IntN(3))
		p.Cost, p.Lower, p.Upper = append(p.Cost, float64(random.IntN(6))), append(p.Lower, 0), append(p.Upper, []float64{2, 5, math.Inf(1)}[j%3])
		for _, i := range random.Perm(rows)[:4] {
			p.Rows[i].Index, p.Rows[i].Value = append(p.Rows[i].Index, j), append(p.Rows[i].Value, float64(1+random.IntN(3))*[]float64{1, 1, -1}[random.IntN(3)])
		}
	}
	p.Lower[2], p.Cost[2] = math.Inf(-1), 0
	for i := range p.Rows {
		row := &p.Rows[i]
		row.Lower, row.Upper = row.Activity(point), row.Activity(point)+[]float64{0, 0, 3, math.Inf(1)}[i%4]
	}
	p.Rows = append(p.Rows, p.Rows[0])
	return p
}

func TestLargeProblemsAgreeWithTheSimplexAndRepeat(t *testing.T) {
	for seed, size := range [][2]int{{400, 1200}, {500, 1100}, {60, 4000}, {100, 3000}} {
		p := sparsePlan(uint64(seed), size[0], size[1])
		if seed == 3 {
			p.Rows[len(p.Rows)-1].Lower++
			p.Rows[len(p.Rows)-1].Upper++
		}
		want, got := lp.New(p).Solve(t.Context()), lp.Solve(t.Context(), p)
		if err := verify(p, got); err != nil || got.Status != want.Status || got.Status == lp.Optimal && !near(got.Objective, want.Objective) {
			t.Errorf("%v: %s at %v, want %s at %v: %v", size, got.Status, got.Objective, want.Status, want.Objective, err)
		}
		if again := lp.Solve(t.Context(), p); !slices.Equal(again.X, got.X) {
			t.Errorf("%v: a second solve gave another point", size)
		}
	}
}

type freeAccount struct{}

func (freeAccount) Spend(int) bool { return true }
func (freeAccount) Expect(int)     {}

func TestCrossoverReachesAVertex(t *testing.T) {
	for seed := range uint64(20) {
		p := sparsePlan(seed, 30, 90)
		engine := simplex.New(p)
		engine.Account = freeAccount{}
		got, want := engine.SolveFromInside(t.Context(), nil), lp.New(p).Solve(t.Context())
		if err := verify(p, got); err != nil || got.Status != lp.Optimal || !near(got.Objective, want.Objective) || got.Iterations >= want.Iterations {
			t.Errorf("seed %d: %s at %v after %d pivots, want %v: %v", seed, got.Status, got.Objective, got.Iterations, want.Objective, err)
		}
	}
}

func TestATryLeavesTheBasisAsItWas(t *testing.T) {
	p := sparsePlan(1, 30, 90)
	s := lp.New(p)
	first := s.Reoptimise(t.Context(), math.Inf(1), math.MaxInt)
	for j, x := range s.Point(nil) {
		q := p
		q.Lower = slices.Clone(p.Lower)
		q.Lower[j] = min(x+1, p.Upper[j])
		s.Try(func() {
			s.SetBounds(j, q.Lower[j], q.Upper[j])
			if got, want := s.Reoptimise(t.Context(), math.Inf(1), math.MaxInt), lp.Solve(t.Context(), q); got.Status != want.Status || want.Status == lp.Optimal && !near(got.Bound, want.Objective) {
				t.Errorf("column %d: %+v, want %v", j, got, want.Objective)
			}
			s.SetBounds(j, p.Lower[j], p.Upper[j])
		})
		if again := s.Reoptimise(t.Context(), math.Inf(1), math.MaxInt); again.Iterations > 0 || !near(again.Bound, first.Bound) {
			t.Fatalf("after column %d: %+v, want %+v", j, again, first)
		}
	}
}

// Rows linked at random fill the barrier's factors in, so gradient steps go first, and give way where there is no optimum.
func TestProblemsThatFillInHaveCertificates(t *testing.T) {
	for _, want := range []lp.Status{lp.Optimal, lp.Infeasible} {
		p := sparsePlan(7, 1000, 2500)
		if last := &p.Rows[len(p.Rows)-1]; want == lp.Infeasible {
			last.Lower, last.Upper = last.Lower+100, last.Upper+100
		}
		got := lp.Solve(t.Context(), p)
		if err := verify(p, got); err != nil || got.Status != want {
			t.Errorf("%s, want %s: %v", got.Status, want, err)
		}
	}
}
