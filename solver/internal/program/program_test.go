package program

import (
	"math"
	"math/rand/v2"
	"testing"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// disc minimises -3a - 4b over a² + b² <= 4, which gives -10, in a box of this half-width.
func disc(t *testing.T, width float64) *Program {
	t.Helper()
	space := expr.NewSpace(t.Context(), []float64{-width, -width}, []float64{width, width})
	return &Program{Space: space, Objective: space.Sum(0, []float64{-3, -4}, []expr.Node{space.Var(0), space.Var(1)}),
		Curves: []expr.Condition{{Node: space.Linear(1, space.SquaredDistance([]float64{0, 0}, []float64{1, 1}), -4)}}}
}

func proveAt(p *Program, x, y []float64) *Dual {
	at := p.NewEvaluator()
	at.Evaluate(x)
	at.Differentiate()
	return p.Prove(&at.Tangents, y, 0)
}

func TestAnyPointAndMultiplierGiveAValidBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, width := range []float64{5, math.Inf(1)} {
		p := disc(t, width)
		for range 500 {
			x, y := []float64{3 * random.NormFloat64(), 3 * random.NormFloat64()}, []float64{2 * random.NormFloat64()}
			if bound := proveAt(p, x, y).Bound(); !(bound <= -10) {
				t.Fatalf("at %v with %v, the bound is %v", x, y, bound)
			}
		}
		if bound := proveAt(p, []float64{1.2, 1.6}, []float64{1.25}).Bound(); bound > -10 || bound < -10-1e-12 {
			t.Errorf("at the optimum, the bound is %v", bound)
		}
	}
}

func TestASlopeThatIsForgivenIsNamed(t *testing.T) {
	space := expr.NewSpace(t.Context(), []float64{0, 0}, []float64{1, math.Inf(1)})
	p := &Program{Space: space, Objective: space.Sum(0, []float64{-1e12, -1e-3}, []expr.Node{space.Var(0), space.Var(1)}), sizes: []float64{1, 1}}
	if drift := proveAt(p, []float64{1, 0}, nil).Drift; len(drift) != 2 || drift[0] != 0 || drift[1] <= 0 {
		t.Errorf("the drift is %v", drift)
	}
}

func TestOnlyAClearConflictProvesInfeasibility(t *testing.T) {
	for least, want := range map[float64]bool{1.001: true, 1 + 1e-15: false, 0.5: false} {
		p := disc(t, math.Inf(1))
		rows := []lp.Row{
			{Index: []int{0, 1}, Value: []float64{1, 1}, Lower: math.Inf(-1), Upper: 1},
			{Index: []int{0, 1}, Value: []float64{1, 1}, Lower: least, Upper: math.Inf(1)},
		}
		if got := p.ProvesInfeasible(LinearTangents([]float64{0, 0}, 0, rows, []float64{0, 0}), []float64{1, -1}); got != want {
			t.Errorf("a sum between %v and 1: infeasible is %v", least, got)
		}
	}
}

func TestTheDerivedBoxHoldsTheSet(t *testing.T) {
	lower, upper := disc(t, math.Inf(1)).DerivedBox()
	for j := range lower {
		if lower[j] > -2 || upper[j] < 2 || upper[j]-lower[j] > 4.001 {
			t.Errorf("variable %d lies in [%v, %v]", j, lower[j], upper[j])
		}
	}
}

func TestAWitnessIsFoundOnlyAgainstConvexity(t *testing.T) {
	p := disc(t, 5)
	bowl := p.Curves[0].Node
	if w := p.Witness(t.Context(), bowl, false); w != nil {
		t.Errorf("a bowl has the witness %v", w)
	}
	if p.Witness(t.Context(), p.Space.Scale(-1, bowl), true) == nil {
		t.Error("a dome has no witness")
	}
}

func TestMultipliersProveNothingWithoutConvexity(t *testing.T) {
	p := disc(t, 5)
	dome := p.WithObjective(p.Space.Scale(-1, p.Curves[0].Node))
	if dual := proveAt(dome, []float64{0, 0}, []float64{0}); !math.IsInf(dual.Bound(), -1) || math.Abs(dual.Value-4) > 1e-12 {
		t.Errorf("the top of a dome gives the bound %v and the value %v", dual.Bound(), dual.Value)
	}
}
