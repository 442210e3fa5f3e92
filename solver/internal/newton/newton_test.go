package newton

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// The point of a simplex nearest to (0, 1, ..., n-1)·3 is its last corner. The small size
// takes the dense factorisation and the large one the sparse.
func TestEveryStrategyReachesTheOptimumAndItsPrice(t *testing.T) {
	for _, n := range []int{3, 300} {
		space := expr.NewSpace(t.Context(), make([]float64, n), slices.Repeat([]float64{math.Inf(1)}, n))
		ones, centre, all := slices.Repeat([]float64{1}, n), make([]float64, n), make([]int, n)
		for j := range n {
			centre[j], all[j] = 3*float64(j), j
		}
		p := &program.Program{Space: space, Objective: space.SquaredDistance(centre, ones),
			Rows: []lp.Row{{Index: all, Value: ones, Lower: 1, Upper: 1}}}
		for _, strategy := range []Strategy{PredictorCorrector, Monotone, Nonconvex} {
			s, err := New(t.Context(), p, nil, strategy)
			if err != nil {
				t.Fatal(err)
			}
			for step := 0; step < 100 && s.Step(t.Context()) && s.Complementarity()+s.Residual() > 1e-8; {
				step++
			}
			var weight, price float64
			s.Polish(t.Context(), func() { weight, price = s.X[n-1], s.Y[0] })
			if want := 2 * (centre[n-1] - 1); math.Abs(weight-1) > 1e-9 || math.Abs(price-want) > 1e-9*want {
				t.Errorf("size %d, strategy %d: the last weight is %v, at a price of %v, want 1 and %v", n, strategy, weight, price, want)
			}
		}
	}
}

// cappedPortfolio seeks the highest return of n assets under a limit on variance.
func cappedPortfolio(t *testing.T, n int, seed uint64) *program.Program {
	const factors = 8
	random := rand.New(rand.NewPCG(seed, 3))
	covariance, loss, all := make([]float64, n*n), make([]float64, n), make([]int, n)
	g, weights, exposure := &expr.Graph{}, make([]expr.Node, n), make([]float64, n)
	for j := range n {
		weights[j], loss[j], all[j], covariance[j*n+j] = g.Var(j), -0.02-0.13*random.Float64(), j, 0.02
	}
	for range factors {
		for j := range exposure {
			exposure[j] = 0.06 * random.NormFloat64()
		}
		for j, e := range exposure {
			floats.AddScaled(covariance[j*n:][:n], e, exposure)
		}
	}
	total := floats.Sum(covariance)
	space := expr.NewSpace(t.Context(), make([]float64, n), slices.Repeat([]float64{0.2}, n))
	roots := space.Import(g, []expr.Node{g.Sum(0, loss, weights), g.Sub(g.Quad(weights, covariance), g.Const(3*total/float64(n*n)))})
	return &program.Program{Space: space, Objective: roots[0], Curves: []expr.Condition{{Node: roots[1]}},
		Rows: []lp.Row{{Index: all, Value: slices.Repeat([]float64{1}, n), Lower: 1, Upper: 1}}}
}

func TestMultipliersStayPositiveAndStiffVariablesAreLeftOut(t *testing.T) {
	const n = 300
	for seed := range uint64(8) {
		s, err := New(t.Context(), cappedPortfolio(t, n, seed), nil, PredictorCorrector)
		if err != nil {
			t.Fatal(err)
		}
		for step := 0; step < 40 && s.Step(t.Context()) && s.Complementarity()+s.Residual() > 1e-8; step++ {
			if slices.ContainsFunc(s.barriers, func(b barrier) bool { return !(b.multiplier > 0) }) {
				t.Fatalf("seed %d, step %d: a multiplier is not positive", seed, step)
			}
		}
		if left := s.Complementarity() + s.Residual(); left > 1e-8 || !s.system.isRough {
			t.Errorf("seed %d: %v is left; stiff variables left out: %v", seed, left, s.system.isRough)
		}
	}
}

func TestAWeighedCurveTakesFewerSteps(t *testing.T) {
	var weighed, plain int
	for seed := range uint64(4) {
		for _, steps := range []*int{&weighed, &plain} {
			s, err := New(t.Context(), cappedPortfolio(t, 300, seed), nil, PredictorCorrector)
			if err != nil {
				t.Fatal(err)
			}
			if steps == &plain {
				s.barriers[len(s.barriers)-1].weight, s.totalWeight = 1, float64(len(s.barriers))
			}
			for step := 0; step < 60 && s.Step(t.Context()) && s.Complementarity()+s.Residual() > 1e-8; step++ {
				*steps++
			}
		}
	}
	if 10*weighed > 9*plain {
		t.Errorf("%d steps with the weight, and %d without", weighed, plain)
	}
}
