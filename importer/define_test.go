package importer_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/model"
	"kaplan/solver"
)

// Build a model from variables, a linear row and a typed formula, and solve it.
func ExampleDefine() {
	m, err := importer.Define(importer.Definition{
		Sense: model.Maximise,
		Variables: []importer.Variable{
			{Name: "steel", Cost: 3, Upper: math.Inf(1)},
			{Name: "labour", Cost: 4, Upper: math.Inf(1)},
		},
		Rows:        []importer.Row{{Name: "budget", Coefficients: map[string]float64{"steel": 1, "labour": 2}, Relation: model.AtMost, Limit: 20}},
		Constraints: []importer.Constraint{{Name: "capacity", Formula: "NORM(x) - radius", Relation: model.AtMost}},
		Parameters:  map[string][]float64{"radius": {5}},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), m, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s by %s: %.2f, with %.2f of steel\n", result.Status, result.Proof, result.Objective, result.Variables[0].Value)
	// Output: optimal by convexity: 25.00, with 3.00 of steel
}

func shop() importer.Definition {
	return importer.Definition{
		Sense: model.Maximise, Objective: "-QUAD(x, risk)",
		Variables:   []importer.Variable{{Name: "Limit", Cost: 10, Upper: 8, Integer: true}, {Name: "oak chairs", Cost: 6, Lower: math.Inf(-1), Upper: math.Inf(1)}},
		Rows:        []importer.Row{{Coefficients: map[string]float64{"Limit": 1, "oak chairs": 1}, Relation: model.AtMost, Limit: 6}},
		Constraints: []importer.Constraint{{Formula: "[oak chairs]^2", Relation: model.AtMost, Limit: 100}},
		Matrices:    map[string][][]float64{"risk": {{1, 0}, {0, 1}}},
	}
}

func optimum(t *testing.T, m *model.Model) *solver.Result {
	t.Helper()
	r, err := solver.Solve(t.Context(), m, solver.Options{})
	if err != nil || r.Status != solver.Optimal {
		t.Fatalf("got %+v, %v", r, err)
	}
	return r
}

func TestAReportOpensAsTheModelThatWasSolved(t *testing.T) {
	for name, c := range map[string]struct {
		change func(m *model.Model)
		want   float64
	}{
		"as defined":           {func(*model.Model) {}, 32},
		"a row's limit":        {func(m *model.Model) { m.Constraints[0].Limit = 4 }, 26},
		"a formula's limit":    {func(m *model.Model) { m.Constraints[1].Limit = 1 }, 30},
		"a relation":           {func(m *model.Model) { m.Constraints[0].Relation = model.AtLeast }, 34},
		"a bound":              {func(m *model.Model) { m.Variables[0].Upper = 2 }, 25},
		"no longer an integer": {func(m *model.Model) { m.Variables[0].Integer, m.Constraints[0].Limit = false, 5 }, 29.5},
	} {
		t.Run(name, func(t *testing.T) {
			m, err := importer.Define(shop())
			if err != nil {
				t.Fatal(err)
			}
			c.change(m)
			path := filepath.Join(t.TempDir(), "report.xlsx")
			if err := exporter.Save(path, m, optimum(t, m)); err != nil {
				t.Fatal(err)
			}
			again, err := importer.Open(path, importer.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if got := optimum(t, again).Objective; math.Abs(got-c.want) > 1e-4 {
				t.Errorf("the report solves to %v, want %v", got, c.want)
			}
		})
	}
}

func TestAChangeThatTheReportCannotShowIsAnError(t *testing.T) {
	m, err := importer.Open("../assets/examples/bakery.xlsx", importer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m.Constraints[0].Limit++
	err = exporter.Save(filepath.Join(t.TempDir(), "report.xlsx"), m, optimum(t, m))
	if err == nil || !strings.Contains(err.Error(), m.Constraints[0].Name) {
		t.Errorf("got the error %v", err)
	}
}

func TestSenselessChangesAreErrors(t *testing.T) {
	for want, change := range map[string]func(m *model.Model){
		`"minimize"`:        func(m *model.Model) { m.Sense = "minimize" },
		"use 2 variables":   func(m *model.Model) { m.Variables = m.Variables[1:] },
		"keep their order":  func(m *model.Model) { slices.Reverse(m.Variables) },
		`"<"`:               func(m *model.Model) { m.Constraints[0].Relation = "<" },
		"limit of row 1":    func(m *model.Model) { m.Constraints[0].Limit = math.NaN() },
		"a bound of Limit":  func(m *model.Model) { m.Variables[0].Lower = math.NaN() },
		"not one of this":   func(m *model.Model) { m.Constraints[1].Formula = 1 << 20 },
		"the objective is ": func(m *model.Model) { m.Objective = -1 },
	} {
		m, err := importer.Define(shop())
		if err != nil {
			t.Fatal(err)
		}
		change(m)
		if _, err := solver.Solve(t.Context(), m, solver.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %s", err, want)
		}
	}
}

func TestFaultsInADefinitionAreNamed(t *testing.T) {
	for want, change := range map[string]func(d *importer.Definition){
		"elm":     func(d *importer.Definition) { d.Rows[0].Coefficients["elm"] = 1 },
		"pine":    func(d *importer.Definition) { d.Objective = "pine^2" },
		"NaN":     func(d *importer.Definition) { d.Variables[0].Cost = math.NaN() },
		"upwards": func(d *importer.Definition) { d.Sense = "upwards" },
	} {
		d := shop()
		change(&d)
		if _, err := importer.Define(d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %s", err, want)
		}
	}
}
