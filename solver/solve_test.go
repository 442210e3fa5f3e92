package solver_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"kaplan/model"
	"kaplan/solver"
)

func TestClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		model   *model.Model
		optimum float64
	}{
		"no bounds":              {state(t, "max 5*a+12*b", "a b", "a^2+b^2 <= 4"), 26},
		"far from the origin":    {state(t, "max a", "a b", "NORM(VECTOR(a-3e8,b+1e8)) <= 2"), 3e8 + 2},
		"an equality":            {state(t, "max a", "a b", "a+b = 0", "a^2+b^2 <= 8"), 2},
		"one feasible point":     {state(t, "max a+b", "a,0, b,0,", "a+b <= 4", "SQRT(a*b) >= 2"), 4},
		"a cone's tip":           {state(t, "min 3*NORM(VECTOR(a-1,b-1))+NORM(VECTOR(a-4,b-5))", "a b"), 5},
		"steep at zero":          {state(t, "max CES(VECTOR(a,b),VECTOR(1,1),0.5)", "a,0, b,0,", "a+b <= 8"), 16},
		"held by domains":        {state(t, "max LN(a-b)+LN(a+b)", "a b", "a <= 3"), 2 * math.Log(3)},
		"an optimum at zero":     {state(t, "min a^2-2*a*b+2*b^2-2*b+1", "a b"), 0},
		"a tiny objective":       {state(t, "min 1e-9*(a^2+3*b^2)", "a b", "a+b = 1"), 0.75e-9},
		"a flat direction":       {state(t, "min (a-b)^2+7", "a b"), 7},
		"overflow nearby":        {state(t, "min LN(EXP(a)+EXP(-a))", "a,-5000,5000"), math.Ln2},
		"a sign from the rows":   {state(t, "min 8/a+2*a+b", "a b,1,", "a-b >= 0"), 9},
		"convex only as a whole": {state(t, "min a^4-2*a^3+3*a^2+1", "a,-9,9"), 1},
		"a Sharpe ratio":         {state(t, "max (3*a+4*b)/SQRT(a^2+b^2)", "a,0, b,0,", "a+b = 1"), 5},
		"a ratio that is 0/0":    {state(t, "max (3*a+4*b)/SQRT(a^2+b^2)", "a,0, b,0,", "a+b <= 1"), 5},
		"average cost":           {state(t, "min (a^2+b^2+8)/(a+b)", "a,0, b,0,"), 4},
		"a likelihood":           {state(t, "max (1/(1+EXP(-a)))^2*(1-1/(1+EXP(-a)))", "a"), 4.0 / 27},
		"a probit":               {state(t, "max LN(NORMSDIST(a))+LN(1-NORMSDIST(a))", "a"), 2 * math.Log(0.5)},
	} {
		t.Run(name, func(t *testing.T) {
			for _, method := range methods {
				r := solve(t, c.model, solver.Options{Method: method})
				if checkOptimal(t, r, c.optimum); !r.Certified {
					t.Errorf("%s: not certified", method)
				}
			}
		})
	}
}

func TestVerdicts(t *testing.T) {
	for formula, want := range map[string]solver.Verdict{
		"2*(a+b)-a <= 3":                          solver.Linear,
		"(a+2*b)/(a+b) = 1.5":                     solver.Linear,
		"u^2+u*v+v^2 <= 1":                        solver.Convex,
		"SQRT(2*u^2+2*u*v+v^2)^2 <= 1":            solver.Convex,
		"(u-v)^2/a <= 1":                          solver.Convex,
		"a*(10-2*a)+b*(8-b-0.5*a) >= 1":           solver.Convex,
		"a*LN(a/(a+b)) <= 1":                      solver.Convex,
		"HARMEAN(a,b)+GEOMEAN(a,b) >= 1":          solver.Convex,
		"a/(1+a)+LN(1/(1+EXP(-u))) >= 0":          solver.Convex,
		"a*(5/a+2*a) <= 9":                        solver.Convex,
		"a*b >= 1":                                solver.QuasiConcave,
		"u^2+v^2-a^2 <= 0":                        solver.QuasiConcave,
		"NORMSDIST(a/NORM(VECTOR(u,v,1))) >= 0.9": solver.QuasiConcave,
		"a*b <= 1":                                solver.NotConvex,
		"u^2+3*u*v+v^2 <= 1":                      solver.NotConvex,
		"u^2+v^2 = 1":                             solver.NotConvex,
		"1/u <= 1":                                solver.NotConvex,
		"u^3+u <= 1":                              solver.Unknown,
	} {
		analysis, err := solver.Check(t.Context(), state(t, "min a", "a,0, b,0, u v", formula))
		if err != nil {
			t.Fatal(err)
		}
		proved := want != solver.NotConvex && want != solver.Unknown
		if got := analysis.Constraints[0]; got.Verdict != want || got.Reason == "" || analysis.Certified != proved {
			t.Errorf("%s is %+v, want %s", formula, got, want)
		}
	}
}

func TestThePapersMethodsGiveAModelThatIsNotConvexOnlyTheBoundOfItsRange(t *testing.T) {
	m := state(t, "min (a^2-4)^2+a+b", "a,-3,3 b,0,1")
	for _, method := range methods[1:] {
		r := solve(t, m, solver.Options{Method: method})
		if r.Status != solver.Local || r.Proof != solver.ByRange || math.Abs(r.LowerBound+3) > 1e-9 || !strings.Contains(r.Message, "objective") {
			t.Errorf("%s: %s (%s), certified %v, lower bound %v", method, r.Status, r.Message, r.Certified, r.LowerBound)
		}
		if r.Variables[0].Value > -2 {
			t.Errorf("%s stayed in the worse well, at %v", method, r.Variables[0].Value)
		}
	}
	r := solve(t, state(t, "min a+b", "a,0,2 b,0,2", "a+b <= 3", "a^2+b^2 >= 1"), solver.Options{Method: solver.Kaplan})
	if r.Status != solver.Local || !strings.Contains(r.Message, "rule1") {
		t.Errorf("%s: %s; want the constraint at fault named", r.Status, r.Message)
	}
}

func TestUnknownConvexityIsNotAssumed(t *testing.T) {
	for _, method := range methods[1:2] {
		r := solve(t, state(t, "max a", "a", "a^3+a+SIN(a) <= 10"), solver.Options{Method: method})
		if r.Status != solver.Local || r.Certified || r.Proof != "" || !math.IsInf(r.UpperBound, 1) || math.Abs(r.Objective-1.925) > 1e-3 {
			t.Errorf("%s: %s at %v, proof %q, upper bound %v", method, r.Status, r.Objective, r.Proof, r.UpperBound)
		}
	}
}

func TestAMaximisedObjectiveIsCalledConcave(t *testing.T) {
	for goal, want := range map[string]solver.Verdict{
		"max LN(a)-b^2":                   solver.Concave,
		"min b^2-LN(a)":                   solver.Convex,
		"min b^4-2*b^3+2*b^2":             solver.Convex,
		"min b^4-2*b^3+1.4*b^2":           solver.NotConvex,
		"max 0.5*SIN(a+b)-a^2-b^2":        solver.Concave,
		"max 1.2*SIN(a+b)-a^2-b^2":        solver.NotConvex,
		"min a^2+b^2+EXP(a-b)+COS(b-a)/2": solver.Convex,
	} {
		analysis, err := solver.Check(t.Context(), state(t, goal, "a,0, b"))
		if err != nil || analysis.Objective.Verdict != want {
			t.Errorf("%s is %+v (%v), want %s", goal, analysis.Objective, err, want)
		}
	}
}

func TestAnInfeasibleModelNamesItsConflict(t *testing.T) {
	for want, m := range map[string]*model.Model{
		"rule0 <= 1; rule2 >= 3; b >= 0": state(t, "max a", "a,0, b,0, d,0,", "a+b <= 1", "a+d <= 9", "a-b >= 3"),
		"rule0 <= 1; rule2 <= 1":         state(t, "max a", "a b", "a^2+b^2 <= 1", "a+b <= 9", "(a-3)^2+b^2 <= 1"),
		"rule0 <= 2; a >= 1":             state(t, "min b^2", "a,1,7 b", "EXP(a) <= 2"),
		"rule1 >= 5; a <= 2":             state(t, "min a*b", "a,-2,2 b,-2,2", "a^2+b^2 >= 1", "a >= 5"),
	} {
		for _, method := range methods {
			r := solve(t, m, solver.Options{Method: method})
			var texts []string
			for _, c := range r.Conflict {
				texts = append(texts, c.Text)
			}
			if got := strings.Join(texts, "; "); r.Status != solver.Infeasible || got != want || !math.IsNaN(r.Objective) {
				t.Errorf("%s: %s with the conflict %q, want %q", method, r.Status, got, want)
			}
		}
	}
}

func TestAnUnboundedModelNamesWhatRunsAway(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"a ray":       state(t, "max b-a", "a,0,1 b", "a-b <= 1"),
		"a bowl":      state(t, "max a+b", "a b", "b-a^2 >= 0"),
		"no ray":      state(t, "max a", "a b", "b-a^2 >= 0"),
		"a logarithm": state(t, "max LN(b)-a^2", "a b"),
	} {
		for _, method := range methods {
			r := solve(t, m, solver.Options{Method: method})
			if r.Status != solver.Unbounded || !slices.Contains(r.Runaway, solver.Direction{Variable: 1, Rising: true}) {
				t.Errorf("%s, %s: %s (%s), runaway %v", name, method, r.Status, r.Message, r.Runaway)
			}
		}
	}
}

func TestADistantLimitIsNotUnbounded(t *testing.T) {
	for _, method := range methods[:2] {
		r := solve(t, state(t, "max a", "a,1,", "LN(a)+a*1e-40 <= 60"), solver.Options{Method: method, MaxIterations: 200})
		if r.Status == solver.Unbounded || r.UpperBound < 1e26 {
			t.Errorf("%s: %s with the upper bound %v", method, r.Status, r.UpperBound)
		}
	}
}

func TestAGivenInteriorPointIsCheckedAndUsed(t *testing.T) {
	m := state(t, "max a+b", "a,-5,5 b,-5,5", "a^2+b^2 <= 2")
	for want, interior := range map[string][]float64{"fails rule0 by 3": {1, 2}, "edge of rule0": {1, 1}, "2 variables": {1}, "above its upper bound": {6, 0}} {
		if _, err := solver.Solve(t.Context(), m, solver.Options{Interior: interior}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("x* = %v gives %v, want %q", interior, err, want)
		}
	}
	for _, method := range methods[:2] {
		r := solve(t, m, solver.Options{Method: method, Interior: []float64{0.25, -1}})
		if checkOptimal(t, r, 2); r.Variables[0].Interior != 0.25 || r.History[0].LowerBound < -0.75 {
			t.Errorf("%s: x* is %+v, and the first lower bound %v", method, r.Variables, r.History[0].LowerBound)
		}
	}
}

func TestFindInteriorMovesAPointInside(t *testing.T) {
	m := state(t, "max a", "a b d", "a^2+b^2+d^2 <= 4", "a+b+d = 1")
	for _, near := range [][]float64{nil, {9, 0, 0}} {
		x, err := solver.FindInterior(t.Context(), m, near)
		if err != nil {
			t.Fatal(err)
		}
		if inspection, _ := solver.Inspect(m, x); inspection.Faults != nil || near != nil && x[0] < 1.2 {
			t.Errorf("from %v: %v, %v", near, x, inspection.Faults)
		}
	}
	if _, err := solver.FindInterior(t.Context(), state(t, "max a", "a", "a^2 <= -1"), nil); err == nil {
		t.Error("an empty set has an interior point")
	}
}

func TestStoppingKeepsThePointAndItsBounds(t *testing.T) {
	m := portfolio(t, 12)
	optimum := solve(t, m, solver.Options{Gap: 1e-9}).Objective
	for _, method := range methods[:2] {
		ctx, cancel := context.WithCancel(t.Context())
		cancelled, err := solver.Solve(ctx, m, solver.Options{Method: method, Progress: func(s solver.Step) {
			if s.Iteration == 2 {
				cancel()
			}
		}})
		if cancel(); err != nil {
			t.Fatal(err)
		}
		for _, r := range []*solver.Result{cancelled, solve(t, m, solver.Options{Method: method, MaxIterations: 3})} {
			checkBounds(t, r, optimum)
			if r.Status != solver.Limit || r.Iterations != 3 || r.Objective != r.LowerBound || math.IsInf(r.UpperBound, 0) {
				t.Errorf("%s: %s after %d iterations at %v, within [%v, %v]", method, r.Status, r.Iterations, r.Objective, r.LowerBound, r.UpperBound)
			}
		}
	}
}

func TestACancelledSolveClaimsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range []*model.Model{portfolio(t, 80), state(t, "max a", "a,0, b,0,", "a+b <= 1"), state(t, "min a*b", "a,-1,1 b,-1,1")} {
		if r, err := solver.Solve(ctx, m, solver.Options{}); err != nil || r.Status != solver.Limit {
			t.Errorf("got %+v, %v", r.Status, err)
		}
	}
}

func TestAPolishedAnswerHasCleanZeros(t *testing.T) {
	r := solve(t, state(t, "min (a+1)^2+(b-2)^2+EXP(d)", "a,0, b,0, d,0,", "a+b+d <= 1"), solver.Options{})
	if got := values(r); got[0] != 0 || got[2] != 0 || math.Abs(got[1]-1) > 1e-12 {
		t.Errorf("got %v, want 0, 1, 0", got)
	}
}
