package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver"
)

// convexForms are functions of two linear forms U and V, which stay near 3.
var convexForms = []string{"U", "(U)^2+(V-2)^2", "EXP(U/2)+EXP(-V)", "-LN(U)-LN(V)", "NORM(VECTOR(U-2,V-1))", "1/U+V^3",
	"LOGSUMEXP(VECTOR(U,V))", "-U^0.3*V^0.6", "U^2/V", "U*LN(U/V)", "MAX(U,9-V)+2*ABS(V)", "-CES(VECTOR(U,V),VECTOR(1,2),-1)"}

// planted is a convex model built around its optimum: the objective is a positive
// combination of the gradients of the constraints that bind there.
type planted struct {
	model   *model.Model
	point   []float64
	optimum float64
	prices  []float64
}

func plant(t *testing.T, seed uint64, unit float64) planted {
	random := rand.New(rand.NewPCG(seed, 2))
	n := 2 + random.IntN(3)
	p := planted{point: make([]float64, n)}
	var names []string
	for j := range p.point {
		p.point[j] = math.Round(random.NormFloat64()*100) / 100 * unit
		names = append(names, fmt.Sprintf("x%d,%g,%g", j, p.point[j]-unit, p.point[j]+unit))
	}
	linear := func() string {
		text := "(3"
		for j, centre := range p.point {
			text += fmt.Sprintf("+%g*(x%d-%g)", math.Round(random.Float64()*100-50)/100/unit, j, centre)
		}
		return text + ")"
	}
	var formulas []string
	for range 1 + random.IntN(5) {
		formulas = append(formulas, strings.NewReplacer("U", linear(), "VECTOR", "VECTOR", "SUM", "SUM", "V", linear()).
			Replace(convexForms[random.IntN(len(convexForms))])+" <= 0")
	}
	variables := strings.Join(names, " ")
	shapes := state(t, "max 0", variables, formulas...)
	values, cost := shapes.Graph.Values(p.point), make([]float64, n)
	binding := 1 + random.IntN(min(n-1, len(formulas)))
	for i, c := range shapes.Constraints {
		price, slack := 0.5+random.Float64(), 0.0
		if i >= binding {
			price, slack = 0, 0.1+random.Float64()
		}
		p.prices = append(p.prices, price)
		floats.Add(cost, shapes.Graph.Gradient(p.point, []expr.Node{c.Formula}, []float64{price}))
		formulas[i] = strings.TrimSuffix(formulas[i], "0") + fmt.Sprint(values[c.Formula]+slack)
	}
	objective := "max 10"
	for j, c := range cost {
		objective += fmt.Sprintf("+%v*x%d", c, j)
	}
	p.model, p.optimum = state(t, objective, variables, formulas...), 10+floats.Dot(cost, p.point)
	return p
}

func TestTheOptimumLiesBetweenTheBoundsAndWithinEveryCut(t *testing.T) {
	for seed := range uint64(60) {
		p := plant(t, seed, 1)
		for _, method := range methods {
			r := solve(t, p.model, solver.Options{Method: method, Geometry: true})
			checkOptimal(t, r, p.optimum)
			if !r.Certified {
				t.Fatalf("seed %d is not certified", seed)
			}
			checkCuts(t, r, p.model, p.point)
		}
	}
}

// checkCuts tries each cut on the optimum and on random feasible points.
func checkCuts(t *testing.T, r *solver.Result, m *model.Model, optimum []float64) {
	t.Helper()
	random, feasible := rand.New(rand.NewPCG(1, 1)), [][]float64{optimum}
	for range 40 {
		x := make([]float64, len(optimum))
		for j, v := range m.Variables {
			x[j] = v.Lower + random.Float64()*(v.Upper-v.Lower)
		}
		if inspection, _ := solver.Inspect(m, x); len(inspection.Faults) == 0 {
			feasible = append(feasible, x)
		}
	}
	for _, step := range r.History {
		if step.Geometry == nil {
			continue
		}
		for _, cut := range step.Geometry.Cuts {
			for _, x := range feasible {
				if floats.Dot(cut.Normal, x) > cut.Limit+1e-9 {
					t.Fatalf("%s, iteration %d: a cut removes the feasible point %v", r.Method, step.Iteration, x)
				}
			}
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range uint64(25) {
		for _, unit := range []float64{1e-8, 1e9} {
			p := plant(t, seed, unit)
			checkOptimal(t, solve(t, p.model, solver.Options{}), p.optimum)
		}
	}
}

func TestShadowPricesAreThePlantedMultipliers(t *testing.T) {
	for seed := range uint64(60) {
		p := plant(t, seed, 1)
		for i, c := range solve(t, p.model, solver.Options{}).Constraints {
			if math.Abs(c.ShadowPrice-p.prices[i]) > 1e-3 || c.Binding != (p.prices[i] > 0) {
				t.Errorf("seed %d, constraint %d: price %v, binding %v; want %v", seed, i, c.ShadowPrice, c.Binding, p.prices[i])
			}
		}
	}
}

func TestPricesAgainstSolvingAgain(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"linear":         state(t, "max 3*a+2*b-d", "a,0, b,0,1 d,2,5", "a+2*b <= 10", "a-d >= 1"),
		"at least":       state(t, "min a^2+2*b^2+d", "a b d,1,", "a+b >= 3", "a-b = 0.5"),
		"one variable":   state(t, "max LN(a)+LN(b)+SQRT(d)", "a b d,0,", "2*a <= 3", "a+b+d <= 10", "-2*a-2*b-2*d >= -18"),
		"fixed variable": state(t, "min (a-b)^2+EXP(d)+b", "a,2,2 b d", "b+d-a >= 3"),
		"quasi-concave":  state(t, "min a+4*b", "a,0,50 b,0,50", "a*b >= 2"),
		"bell":           state(t, "max 3*a+4*b", "a b", "EXP(-(a^2)-b^2) >= 0.5"),
		"product":        state(t, "max a*b^2", "a,0, b,0,3", "a+b <= 9"),
		"ratio":          state(t, "max (a+2*b+0.5*d)/SQRT(a^2+3*b^2+d^2)", "a,0, b,0, d,0.5,", "a+b+d = 2", "a <= 0.6"),
		"blend":          state(t, "min 3*a+b", "a,0, b,0,", "(0.9*a+0.2*b)/(a+b) >= 0.5", "a+b = 10"),
		"kinks":          state(t, "min ABS(a-3)+2*MAX(b,1-a)", "a b", "a-b <= 1"),
		"not convex":     state(t, "min a+1.1*b", "a,0,2 b,0,2", "a^2+b^2 >= 1"),
	} {
		t.Run(name, func(t *testing.T) {
			r := solve(t, m, solver.Options{})
			// check moves a limit both ways. A price must lie between the two slopes.
			check := func(what string, price float64, limits ...*float64) {
				const h = 1e-4
				var slopes []float64
				for _, step := range []float64{h, -h} {
					for _, limit := range limits {
						*limit += step
					}
					slopes = append(slopes, (solve(t, m, solver.Options{Gap: 1e-10}).Objective-r.Objective)/step)
					for _, limit := range limits {
						*limit -= step
					}
				}
				if margin := 1e-3 * (1 + math.Abs(price)); !(slices.Min(slopes)-margin <= price && price <= slices.Max(slopes)+margin) {
					t.Errorf("%s: price %v, but solving again gives %v", what, price, slopes)
				}
			}
			for i := range m.Constraints {
				check(m.Constraints[i].Name, r.Constraints[i].ShadowPrice, &m.Constraints[i].Limit)
			}
			for j := range m.Variables {
				v := &m.Variables[j]
				check(v.Name, r.Variables[j].ReducedCost, &v.Lower, &v.Upper)
			}
		})
	}
}

func TestResultsAreTheSameFromRunToRun(t *testing.T) {
	for _, m := range []*model.Model{plant(t, 3, 1).model, portfolio(t, 150), state(t, "min SIN(3*a)*b+a^2", "a,-2,2 b,1,2")} {
		first, second := solve(t, m, solver.Options{}), solve(t, m, solver.Options{})
		if !slices.Equal(values(first), values(second)) || first.LowerBound != second.LowerBound || first.Iterations != second.Iterations {
			t.Errorf("two runs gave %v and %v", first.Objective, second.Objective)
		}
	}
}

func values(r *solver.Result) []float64 {
	x := make([]float64, len(r.Variables))
	for j, v := range r.Variables {
		x[j] = v.Value
	}
	return x
}
