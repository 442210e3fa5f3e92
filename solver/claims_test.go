package solver_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"kaplan/importer"
	"kaplan/model"
	"kaplan/solver"
)

func TestModelsThatLookInfeasibleOrUnbounded(t *testing.T) {
	for name, c := range map[string]struct {
		model   *model.Model
		optimum float64
	}{
		"a limit that is only approached": {state(t, "max a", "a,1,3", "5-10/a <= 5"), 3},
		"nearly Cobb-Douglas":             {state(t, "min a+b", "a,0, b,0,", "CES(x,VECTOR(0.5,0.5),-0.001) >= 1"), 2},
		"nearly Leontief":                 {state(t, "min a+b", "a,0, b,0,", "CES(x,VECTOR(0.5,0.5),-50) >= 1e8"), 2e8},
		"a mean of positive numbers":      {state(t, "min a+b", "a b", "HARMEAN(a,b) >= 1"), 2},
	} {
		t.Run(name, func(t *testing.T) { checkOptimal(t, solve(t, c.model, solver.Options{}), c.optimum) })
	}
}

func TestASharpeRatioWithCashHoldsRiskyAssets(t *testing.T) {
	m := state(t, "max (0.1*a+0.07*b+0.02*cash-0.02)/SQRT(0.0256*a^2+0.0625*b^2)", "a,0, b,0, cash,0,", "a+b+cash = 1")
	r := solve(t, m, solver.Options{})
	if checkOptimal(t, r, math.Hypot(0.08/0.16, 0.05/0.25)); r.Variables[0].Value < 0.1 {
		t.Errorf("the answer is nearly all cash: %v", r.Variables)
	}
}

func TestAWholeNumberProductOfZero(t *testing.T) {
	m := state(t, "max a*b", "a,0,5 b,0,5", "2*a+3*b <= 4")
	m.Variables[0].Integer, m.Variables[1].Integer = true, true
	checkOptimal(t, solve(t, m, solver.Options{}), 0)
}

func TestNoOptimumIsClaimedWhereThereIsNone(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"a slope beside a large constant": state(t, "max 1e12+LN(a)-b^2", "a,0, b"),
		"a slope beside a large term":     state(t, "max 1e12*d+1e-3*a-b^2", "a,0, b d,0,1"),
		"a cubic that turns far out":      state(t, "min a^2-1e-8*a^3", "a"),
		"a narrow pole":                   state(t, "min a^2+1e-6/(a-7)", "a,-10,10"),
		"a limit that is never reached":   state(t, "min b", "a,0, b,0,", "1/a <= 0"),
		"a small excess at a large point": state(t, "min a", "a,1e13, b", "b^2+0.01 <= 0"),
	} {
		if r := solve(t, m, solver.Options{}); r.Status == solver.Optimal {
			t.Errorf("%s: optimal at %v", name, r.Variables)
		}
	}
}

func TestANarrowWellIsFound(t *testing.T) {
	r := solve(t, state(t, "min a^2+b^2-100*EXP(-1000*((a-5)^2+(b-1)^2))", "a,-10,10 b,-10,10"), solver.Options{})
	if r.Status != solver.Optimal || r.Objective > -74 {
		t.Errorf("%s at %v", r.Status, r.Objective)
	}
}

func TestAFarPointMustStillMeetItsConstant(t *testing.T) {
	for _, budget := range []string{"a+b = 1", "a+b-1 = 0"} {
		inspection, err := solver.Inspect(state(t, "min a", "a b", budget), []float64{1e20, -1e20})
		if err != nil || inspection.Constraints[0].Holds {
			t.Errorf("%s holds at a sum of zero: %v", budget, err)
		}
	}
}

func TestPlainConflictsOfModelsThatAreNotConvex(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"a circle and a line": state(t, "max a", "a b", "a^2+b^2 = 1", "a+b >= 5"),
		"out of range":        state(t, "max a", "a,-1,1 b,-1,1", "a*b >= 5"),
	} {
		if r := solve(t, m, solver.Options{}); r.Status != solver.Infeasible {
			t.Errorf("%s: %s (%s)", name, r.Status, r.Message)
		}
	}
}

func TestBothOutcomesOfIfErrorCount(t *testing.T) {
	for name, c := range map[string]struct {
		model   *model.Model
		optimum float64
		proved  bool
	}{
		"reachable":             {state(t, "min IFERROR(1/a,0.2)", "a,0,2"), 0.2, false},
		"the only way to hold":  {state(t, "min IFERROR(SQRT(a),7)", "a,-2,-1"), 7, true},
		"ruled out by a bound":  {state(t, "min IFERROR(1/a,0)", "a,1,2"), 0.5, true},
		"ruled out by a budget": {state(t, "max IFERROR((a+2*b)/SQRT(a^2+b^2),9)", "a,0, b,0,", "a+b = 1"), math.Sqrt(5), true},
	} {
		r := solve(t, c.model, solver.Options{})
		if checkBounds(t, r, c.optimum); math.Abs(r.Objective-c.optimum) > 1e-5 || c.proved && r.Status != solver.Optimal {
			t.Errorf("%s: %s (%s) at %v", name, r.Status, r.Message, r.Objective)
		}
	}
}

func TestAVariableOnItsBoundIsExactlyThere(t *testing.T) {
	m, err := importer.Open("../assets/examples/portfolio.xlsx", importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if cash := solve(t, m, solver.Options{}).Variables[0]; cash.Value != 0 || cash.ReducedCost >= 0 {
		t.Errorf("cash is %+v", cash)
	}
}

func TestASlopeThatOnlyTendsToZeroGivesNoBound(t *testing.T) {
	whole := state(t, "max LN(a+3)+4*SQRT(b+d)-ABS(n-0.3)", "n,0,20 a,0, b,0, d,0,5")
	whole.Variables[0].Integer = true
	for _, m := range []*model.Model{whole, state(t, "max a^0.3-a^2/(1+b)-NORM(VECTOR(1,0.7*b-d))", "a,0, b,0, d,0,")} {
		if r := solve(t, m, solver.Options{MaxIterations: 1000}); !math.IsInf(r.UpperBound, 1) {
			t.Errorf("%s, with the upper bound %v", r.Status, r.UpperBound)
		}
	}
}

func TestACountOfZeroUnderALogarithmIsRuledOut(t *testing.T) {
	m := state(t, "max LN(n)-a", "n,0,30 a,0,", "10*n-a <= 6")
	m.Variables[0].Integer = true
	checkOptimal(t, solve(t, m, solver.Options{}), -4)
}

func TestAnInteriorPointIsFoundFromTheEdgeOfARow(t *testing.T) {
	r := solve(t, state(t, "max 3*a+4*b", "a,-3,3 b,-3,3", "a^2+b^2 <= 4", "a+b >= 0"), solver.Options{Method: solver.Kaplan})
	if checkOptimal(t, r, 10); r.History[0].Kind != "kaplan" || len(r.Warnings) > 0 {
		t.Errorf("the first step is %s, with the warnings %q", r.History[0].Kind, r.Warnings)
	}
}

func TestASquareThatReachesZeroIsProvedByItsRange(t *testing.T) {
	r := solve(t, state(t, "min (a^2-1)^2", "a"), solver.Options{})
	if checkOptimal(t, r, 0); r.Proof != solver.ByRange || !r.Certified {
		t.Errorf("the proof is %q", r.Proof)
	}
}

func TestNoPointWinsByRoundingNoise(t *testing.T) {
	for name, c := range map[string]struct {
		model    *model.Model
		supremum float64
	}{
		"0/0 at a bound":      {state(t, "max (1-COS(a))/a^2-a^4", "a,1e-10,3"), 0.5},
		"terms that cancel":   {state(t, "max ((a+0.3*b)-(a+0.1*b))^2/((a+0.7*b)^2+(a+0.1*b)^2-(2*a+0.8*b)^2/2)", "a b"), 2.0 / 9},
		"in a constraint too": {state(t, "max b", "a,1e-10,3 b", "b-(1-COS(a))/a^2 <= 0"), 0.5},
	} {
		r := solve(t, c.model, solver.Options{})
		if r.Status == solver.Unbounded || !(r.Objective <= c.supremum*(1+2e-6)) || r.Objective < c.supremum*0.999 {
			t.Errorf("%s: %s at %v, want %v", name, r.Status, r.Objective, c.supremum)
		}
	}
}

func TestARunawayIsNeverTheBestPoint(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"an exponential":        state(t, "min a^2-EXP(a)", "a"),
		"a power that wins":     state(t, "min (a-3)^2-a^2.1/100", "a,0,"),
		"the larger of two":     state(t, "max MAX(a^2,5*a)-a", "a,0,"),
		"a product":             state(t, "max a*b-a-b", "a,0, b,0,", "a-b <= 5"),
		"a pole between bounds": state(t, "min 1/(a-0.3)", "a,-1,2"),
	} {
		if r := solve(t, m, solver.Options{}); r.Status != solver.Unbounded || !math.IsNaN(r.Objective) || len(r.Runaway) == 0 {
			t.Errorf("%s: %s (%s) at %v", name, r.Status, r.Message, r.Objective)
		}
	}
	if r := solve(t, state(t, "min 1/(a^2-2)", "a,0,2"), solver.Options{}); r.Status == solver.Optimal || !math.IsNaN(r.Objective) {
		t.Errorf("the flank of a pole: %s (%s) at %v", r.Status, r.Message, r.Objective)
	}
	// No rule knows how a wave grows, so this one cannot be proved.
	r := solve(t, state(t, "max EXP(a)*(2+SIN(b*a)/1000)+a", "a,0, b,0,0.01"), solver.Options{})
	if r.Status != solver.Local || !math.IsNaN(r.Objective) || !strings.Contains(r.Message, "seems to grow without end") {
		t.Errorf("%s (%s) at %v", r.Status, r.Message, r.Objective)
	}
	for _, step := range r.History {
		if !math.IsInf(step.LowerBound, -1) {
			t.Errorf("iteration %d shows the point worth %v", step.Iteration, step.LowerBound)
		}
	}
}

func TestBinariesProveTheWrongSideOfAKink(t *testing.T) {
	for name, c := range map[string]struct {
		model   *model.Model
		optimum float64
	}{
		"the larger of two returns": {state(t, "max MAX(3*a+b,a+4*b)", "a,0,5 b,0,4", "a+b <= 6"), 18},
		"either of two limits":      {state(t, "max a+b", "a,0,9 b,0,9", "MIN(2*a+b-6,a+3*b-6) <= 0"), 6},
		"kept apart":                {state(t, "min (a-1)^2+b^2", "a,-5,5 b,-5,5", "ABS(a-b) >= 3"), 2},
	} {
		t.Run(name, func(t *testing.T) {
			r := solve(t, c.model, solver.Options{})
			if checkOptimal(t, r, c.optimum); r.Proof != solver.BySearch || len(r.Variables) != 2 || math.IsNaN(r.Constraints[0].ShadowPrice) {
				t.Errorf("the proof is %q, with %+v and %+v", r.Proof, r.Variables, r.Constraints)
			}
		})
	}
}

func TestARatioOfTheWrongSignIsNotProved(t *testing.T) {
	// Every return is below the riskless rate, so the best ratio has the most risk.
	for _, whole := range []bool{false, true} {
		m := state(t, "max (0.01*a+0.02*b-0.5)/SQRT(0.04*a^2+0.09*b^2)", "a,0,10 b,0,10", "a+b = 10")
		m.Variables[0].Integer = whole
		r := solve(t, m, solver.Options{})
		if checkBounds(t, r, -0.1); math.Abs(r.Objective+0.1) > 1e-6 || r.Status == solver.Local && !strings.Contains(r.Message, "sign") {
			t.Errorf("%s (%s) at %v", r.Status, r.Message, r.Objective)
		}
	}
}

func TestAQuotientOfVanishingTermsIsBounded(t *testing.T) {
	for goal, want := range map[string]float64{"max (1-COS(a))/a^2 - (a-0.0002)^2": 0.5, "max SIN(a)/a - (a-0.0001)^2": 1, "min (EXP(a)-1)/a + COS(a)/10 - a/2 + (a-0.0001)^2": 1.1} {
		r := solve(t, state(t, goal, "a,1e-10,2"), solver.Options{})
		if r.Status != solver.Optimal || math.Abs(r.Objective-want) > 2e-6 || r.LowerBound > want+1e-7 || r.UpperBound < want-1e-7 {
			t.Errorf("%s: %s in [%v, %v]", goal, r.Status, r.LowerBound, r.UpperBound)
		}
	}
}

// The rows' second differences have eigenvalues near 1e-13, and the multipliers are vast beside the start.
func TestAConvexFitOfManyPointsIsProved(t *testing.T) {
	const points = 3000
	var terms, variables, rows []string
	for k := range points {
		terms, variables = append(terms, fmt.Sprintf("(x%d-%.6f)^2", k, math.Sqrt(float64(k)/points)+math.Sin(float64(k))/10)), append(variables, fmt.Sprintf("x%d,,", k))
		if k >= 2 {
			rows = append(rows, fmt.Sprintf("x%d - 2*x%d + x%d >= 0", k-2, k-1, k))
		}
	}
	if r := solve(t, state(t, "min "+strings.Join(terms, "+"), strings.Join(variables, " "), rows...), solver.Options{MaxIterations: 60}); r.Status != solver.Optimal {
		t.Errorf("%s in [%v, %v]", r.Status, r.LowerBound, r.UpperBound)
	}
}
