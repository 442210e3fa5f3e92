package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaplan/importer"
	"kaplan/solver"
)

// solveWhole minimises a formula, given the rows of the Variables and Constraints tables.
func solveWhole(t *testing.T, options solver.Options, objective, variables string, constraints ...string) *solver.Result {
	t.Helper()
	text := fmt.Sprintf("[Model]\nSense,min\nObjective,%q\n[Variables]\nName,Lower,Upper,Integer\n%s\n[Constraints]\nName,Formula,Relation,Limit\n",
		objective, strings.ReplaceAll(variables, " ", "\n"))
	for i, c := range constraints {
		text += fmt.Sprintf("rule%d,%s\n", i, c)
	}
	path := filepath.Join(t.TempDir(), "whole.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := importer.Open(path, importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := solver.Solve(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// wholeObjectives are in three integers and a fourth variable, which is best at the value in the comment.
var wholeObjectives = map[string]func(a, b, c, p, q float64) float64{
	"(a-P)^2+(b-Q)^2+(c-a)^2+(d-b/3)^2": func(a, b, c, p, q float64) float64 { // b/3
		return (a-p)*(a-p) + (b-q)*(b-q) + (c-a)*(c-a)
	},
	"9*P/a+Q*a-P*LN(b)-Q*SQRT(c)+d": func(a, b, c, p, q float64) float64 { // 0
		return 9*p/a + q*a - p*math.Log(b) - q*math.Sqrt(c)
	},
	"SQRT((a-P)^2+(b-Q)^2+(d+1)^2)+ABS(c-Q)": func(a, b, c, p, q float64) float64 { // 0
		return math.Sqrt((a-p)*(a-p)+(b-q)*(b-q)+1) + math.Abs(c-q)
	},
	"d-P*a^0.2*b^0.3*c^0.4+b/Q": func(a, b, c, p, q float64) float64 { // 0
		return b/q - p*math.Pow(a, 0.2)*math.Pow(b, 0.3)*math.Pow(c, 0.4)
	},
	"(P*a+b+d+20)/(Q*b+c+1)": func(a, b, c, p, q float64) float64 { // 0
		return (p*a + b + 20) / (q*b + c + 1)
	},
	"MAX(P-a,b-Q,Q-c)+EXP(d-a)": func(a, b, c, p, q float64) float64 { // 0
		return max(p-a, b-q, q-c) + math.Exp(-a)
	},
}

func TestWholeNumbersAgainstEnumeration(t *testing.T) {
	for formula, value := range wholeObjectives {
		for seed := range uint64(15) {
			random := rand.New(rand.NewPCG(seed, 1))
			p, q, budget, reach := 1+6*random.Float64(), 1+6*random.Float64(), 6+30*random.Float64(), 8*random.Float64()
			want := math.Inf(1)
			for k := range 8 * 8 * 8 {
				if a, b, c := float64(k%8), float64(k/8%8), float64(k/64); 2*a+3*b+c <= budget && (a-2.5)*(a-2.5)+(c-b-0.4)*(c-b-0.4) <= reach {
					want = min(want, value(a, b, c, p, q))
				}
			}
			objective := strings.NewReplacer("EXP", "EXP", "SQRT", "SQRT", "P", fmt.Sprint(p), "Q", fmt.Sprint(q)).Replace(formula)
			r := solveWhole(t, solver.Options{}, objective, "a,0,7,yes b,0,7,yes c,0,7,yes d,0,9,",
				fmt.Sprint("2*a+3*b+c,<=,", budget), fmt.Sprint("(a-2.5)^2+(c-b-0.4)^2,<=,", reach))
			if fault := wholeFault(r, want); fault != "" {
				t.Errorf("%s, seed %d: %s: %v at %v (%s), want %v", formula, seed, fault, r.Status, r.Objective, r.Message, want)
			}
		}
	}
}

func wholeFault(r *solver.Result, want float64) string {
	margin := 2e-6*math.Abs(want) + 1e-9
	switch {
	case math.IsInf(want, 1) && r.Status == solver.Infeasible:
	case r.Status != solver.Optimal || !(math.Abs(r.Objective-want) <= margin):
		return "not the optimum"
	case slices.ContainsFunc(r.Variables[:3], func(v solver.VariableResult) bool { return v.Value != math.Round(v.Value) }):
		return "not whole"
	case slices.ContainsFunc(r.History, func(s solver.Step) bool { return s.LowerBound > want+margin || s.UpperBound < want-margin }):
		return "a false bound"
	}
	return ""
}

func TestWholeNumberOutcomes(t *testing.T) {
	for _, c := range []struct {
		name, objective, variables, constraint string
		want                                   solver.Status
	}{
		{"no whole number in range", "a", "a,0.2,0.8,yes", "a,<=,1", solver.Infeasible},
		{"a disc between the points", "a", "a,,,yes b,,,yes", "(a-0.5)^2+(b-0.5)^2,<=,0.4", solver.Infeasible},
		{"a ball that only touches them", "a+b+c", "a,,,yes b,,,yes c,,,", "(a-0.5)^2+(b-0.5)^2+c^2,<=,0.5", solver.Optimal},
		{"a line of points", "-a", "a,0,,yes b,0,,yes", "3*a-7*b,=,1", solver.Unbounded},
		{"inside a parabola", "-a-b", "a,0,,yes b,0,,", "b^2-a,<=,0", solver.Unbounded},
		{"not convex", "a*c-a^2-b^2", "a,0,9,yes b,0,9,yes c,0,9,yes", "7*a+11*b+13*c,=,100", solver.Optimal},
	} {
		if r := solveWhole(t, solver.Options{}, c.objective, c.variables, c.constraint); r.Status != c.want {
			t.Errorf("%s: %v (%s), want %v", c.name, r.Status, r.Message, c.want)
		}
	}
}

func TestPricesAreThoseWithIntegersFixed(t *testing.T) {
	r := solveWhole(t, solver.Options{}, "100*open+2*made+50*bought", "open,0,1,binary made,0,, bought,0,,", "made+bought,>=,3", "made-1e9*open,<=,0")
	if r.Objective != 106 || !r.IntegersFixed || math.Abs(r.Constraints[0].ShadowPrice-2) > 1e-9 {
		t.Errorf("objective %v, prices %+v", r.Objective, r.Constraints)
	}
}

// A product ties all its variables together, which hyperplanes alone take very long to learn.
func TestProductOfManyWholeNumbers(t *testing.T) {
	objective, variables := "30000", ""
	for j := range 24 {
		objective = fmt.Sprintf("v%d+%s*v%d^(-%g)", j, objective, j, 0.1+0.017*float64(j))
		variables += fmt.Sprintf("v%d,1,10,%s ", j, []string{"yes", ""}[j%2])
	}
	full := solveWhole(t, solver.Options{MaxIterations: 300}, objective, variables, "v0,<=,9")
	if full.Status != solver.Optimal {
		t.Fatalf("%v: %s", full.Status, full.Message)
	}
	cut := solveWhole(t, solver.Options{MaxIterations: len(full.History) - 3}, objective, variables, "v0,<=,9")
	if cut.Status != solver.Limit || cut.LowerBound > full.Objective || !(cut.Objective >= full.LowerBound) {
		t.Errorf("stopped early: %v at %v with bound %v; the optimum is %v", cut.Status, cut.Objective, cut.LowerBound, full.Objective)
	}
}
