package phrase

import (
	"math"
	"strings"
	"testing"
	"time"

	"kaplan/model"
	"kaplan/solver"
)

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{Number(1204.5), "1,204.5"}, {Amount(1204.5), "1,204.50"}, {Amount(0.5), "0.5"}, {Amount(1200), "1,200"},
		{Number(-123456789.4), "-123,456,789"}, {Number(-123), "-123"}, {Number(999999.99), "1,000,000"},
		{Number(0.000123456789), "0.0001234568"}, {Number(1.4708157e-8), "1.470816e-08"}, {Number(3e15), "3e+15"},
		{Number(math.Copysign(0, -1)), "0"}, {Number(math.NaN()), ""}, {Number(math.Inf(-1)), "-∞"},
		{Gap(0.0123), "1.2%"}, {Gap(6.04e-8), "6e-08"}, {Gap(math.Inf(1)), ""}, {atLeast(0.001), "0.001"}, {atLeast(0.00101), "0.0011"},
		{Duration(2340 * time.Microsecond), "2.3 ms"}, {Duration(95 * time.Second), "1 min 35 s"},
		{Count(1, "cut"), "1 cut"}, {Count(1200, "cut"), "1,200 cuts"},
		{Sentence("the limit was reached"), "The limit was reached."}, {Sentence("x1 is not convex."), "x1 is not convex."},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestOutcomeClaimsOnlyWhatWasProved(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		sense                   model.Sense
		status                  solver.Status
		objective, lower, upper float64
		certified               bool
		want                    string
	}{
		{model.Maximise, solver.Optimal, 1204.5, 1204.5, 1204.501, true, "Optimal: 1,204.50. No solution is better by more than 0.001."},
		{model.Minimise, solver.Optimal, 7, 7, 7, true, "Optimal: 7. No solution is better."},
		{model.Maximise, solver.Optimal, 7, 7, 7 + 1e-14, true, "Optimal: 7. No solution is better, to within rounding."},
		{model.Minimise, solver.Local, 7, 5, 7, true, "Best found: 7, not proved to be the best. No plan can be more than 29% better."},
		{model.Minimise, solver.Limit, 9, 6.979, 9, true, "Stopped early at 9. No solution is better by more than 2.1."},
		{model.Maximise, solver.Limit, 9, 9, inf, true, "Stopped early at 9. How much better a solution can be is not known."},
		{model.Maximise, solver.Limit, nan, -inf, 4, true, "Stopped before a solution was found."},
		{model.Maximise, solver.Local, 2, 2, inf, false, "Best found: 2. The model is not proved convex, so a better solution may exist."},
		{model.Minimise, solver.Unbounded, nan, -inf, inf, true, "Unbounded: the objective can fall without end."},
	} {
		r := &solver.Result{Status: c.status, Objective: c.objective, LowerBound: c.lower, UpperBound: c.upper, Certified: c.certified}
		if got := Outcome(&model.Model{Sense: c.sense}, r); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestSavedAnswerFollowsTheSense(t *testing.T) {
	for _, c := range []struct {
		sense model.Sense
		saved solver.SavedAnswer
		want  string
	}{
		{model.Maximise, solver.SavedAnswer{Objective: 80, Feasible: true}, "better by 20 (25%)"},
		{model.Minimise, solver.SavedAnswer{Objective: 80, Feasible: true}, "worse by 20"},
		{model.Minimise, solver.SavedAnswer{Objective: 100.00001, Feasible: true}, "the same"},
		{model.Maximise, solver.SavedAnswer{Objective: 120}, "does not meet"},
	} {
		r := &solver.Result{Status: solver.Limit, Objective: 100, Saved: &c.saved}
		if got := SavedAnswer(&model.Model{Sense: c.sense}, r); !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q in it", got, c.want)
		}
	}
}
