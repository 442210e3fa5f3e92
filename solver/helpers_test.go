package solver_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"kaplan/internal/read/document"
	"kaplan/model"
	"kaplan/solver"
)

var (
	methods  = []solver.Method{solver.Auto, solver.Kaplan, solver.Kelley}
	relation = regexp.MustCompile(`^(.*) (<=|>=|=) (\S+)$`)
)

// state builds a model from "max FORMULA", variables such as "a,0,1 b,0, c" and constraints such as "a + b <= 1".
func state(t testing.TB, goal, variables string, constraints ...string) *model.Model {
	t.Helper()
	sense, objective, _ := strings.Cut(goal, " ")
	var text strings.Builder
	fmt.Fprintf(&text, "[Model]\nSense,%s\nObjective,%q\n[Variables]\nName,Lower,Upper\n%s\n[Constraints]\nName,Formula,Relation,Limit\n",
		sense, objective, strings.ReplaceAll(variables, " ", "\n"))
	for i, c := range constraints {
		parts := relation.FindStringSubmatch(c)
		fmt.Fprintf(&text, "rule%d,%q,%s,%s\n", i, parts[1], parts[2], parts[3])
	}
	return load(t, text.String())
}

func load(t testing.TB, text string) *model.Model {
	t.Helper()
	d, err := document.OpenBytes("model.csv", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	m, err := d.Build(document.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func solve(t testing.TB, m *model.Model, options solver.Options) *solver.Result {
	t.Helper()
	result, err := solver.Solve(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// checkBounds fails if the result, or any step on the way, excludes the optimum.
func checkBounds(t *testing.T, r *solver.Result, optimum float64) {
	t.Helper()
	margin := 1e-7*math.Abs(optimum) + 1e-12
	for _, step := range append(r.History, solver.Step{Iteration: -1, LowerBound: r.LowerBound, UpperBound: r.UpperBound}) {
		if !(step.LowerBound <= optimum+margin && optimum-margin <= step.UpperBound) {
			t.Fatalf("%s, iteration %d: [%v, %v] excludes %v", r.Method, step.Iteration, step.LowerBound, step.UpperBound, optimum)
		}
	}
}

func checkOptimal(t *testing.T, r *solver.Result, optimum float64) {
	t.Helper()
	checkBounds(t, r, optimum)
	allowed := 1.01 * solver.DefaultGap * math.Abs(optimum)
	if optimum == 0 {
		allowed = solver.DefaultGap
	}
	if r.Status != solver.Optimal || !(math.Abs(r.Objective-optimum) <= allowed) || r.Gap > r.GapTarget {
		t.Fatalf("%s: %s (%s) at %v with gap %v, want %v", r.Method, r.Status, r.Message, r.Objective, r.Gap, optimum)
	}
}
