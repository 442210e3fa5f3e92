package solver_test

import (
	"math"
	"strings"
	"testing"

	"kaplan/solver"
)

// These are the paper's three claims. With -v they print their figures.

func TestPaperFewerCutsThanKelley(t *testing.T) {
	m := ellipsoids(t, 10, 200)
	auto := solve(t, m, solver.Options{})
	kaplan, kelley := solve(t, m, solver.Options{Method: solver.Kaplan}), solve(t, m, solver.Options{Method: solver.Kelley})
	for _, r := range []*solver.Result{kaplan, kelley, auto} {
		checkOptimal(t, r, auto.Objective)
		t.Logf("%-6s %4d iterations %5d cuts", r.Method, r.Iterations, r.Cuts)
	}
	if kaplan.Cuts >= kaplan.Iterations || 2*kaplan.Cuts > kelley.Cuts {
		t.Errorf("Kaplan made %d cuts in %d iterations, Kelley %d", kaplan.Cuts, kaplan.Iterations, kelley.Cuts)
	}
}

func TestPaperBoundsFromBothSides(t *testing.T) {
	m := state(t, "max 3*a+4*b", "a,-5,5 b,-5,5", "a^2+b^2 <= 4")
	kaplan := solve(t, m, solver.Options{Method: solver.Kaplan, Interior: []float64{0.5, -0.5}})
	kelley := solve(t, m, solver.Options{Method: solver.Kelley})
	checkOptimal(t, kaplan, 10)
	checkOptimal(t, kelley, 10)
	for i, step := range kaplan.History[:6] {
		other := kelley.History[i]
		t.Logf("%d  Kaplan %8.4f to %7.4f   Kelley %4v to %7.4f", i, step.LowerBound, step.UpperBound, other.LowerBound, other.UpperBound)
		if math.IsInf(step.UpperBound-step.LowerBound, 0) || !math.IsInf(other.LowerBound, -1) {
			t.Errorf("iteration %d: only Kaplan's method should have both bounds", i)
		}
	}
}

func TestPaperQuasiConcaveConstraints(t *testing.T) {
	m := state(t, "max 3*a+4*b", "a,-3,3 b,-3,3", "EXP(-(a^2)-b^2) >= 0.5")
	r := solve(t, m, solver.Options{Method: solver.Kaplan})
	checkOptimal(t, r, 5*math.Sqrt(math.Ln2))
	_, err := solver.Solve(t.Context(), m, solver.Options{Method: solver.Kelley})
	t.Logf("Kaplan: %.6f after %d iterations. Kelley: %v", r.Objective, r.Iterations, err)
	if err == nil || !strings.Contains(err.Error(), "quasi-concave") {
		t.Errorf("Kelley's method did not decline: %v", err)
	}
}
