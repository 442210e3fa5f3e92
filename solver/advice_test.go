package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kaplan/model"
	"kaplan/solver"
)

// mix is a product mix in small whole numbers. A tight share of its limits are met exactly by one plan, which makes it degenerate.
func mix(t testing.TB, random *rand.Rand, rows, columns, perRow int, tight float64) *model.Model {
	var text strings.Builder
	text.WriteString("[Model]\nSense,max\n[Variables]\nName,Objective,Lower,Upper\n")
	plan := make([]int, columns)
	for j := range plan {
		plan[j] = random.IntN(4)
		fmt.Fprintf(&text, "v%d,%d,0,50\n", j, 1+random.IntN(9))
	}
	text.WriteString("[Constraints]\nName,Formula,Relation,Limit\n")
	for i := range rows {
		formula, limit := "0", 0
		for _, j := range random.Perm(columns)[:perRow] {
			a := 1 + random.IntN(5)
			formula, limit = fmt.Sprintf("%s+%d*v%d", formula, a, j), limit+a*plan[j]
		}
		if random.Float64() >= tight {
			limit += 1 + random.IntN(20)
		}
		fmt.Fprintf(&text, "r%d,%s,<=,%d\n", i, formula, limit)
	}
	return load(t, text.String())
}

func optimumWithLimit(t *testing.T, m *model.Model, i int, change float64) float64 {
	moved := *m
	moved.Constraints = slices.Clone(m.Constraints)
	moved.Constraints[i].Limit += change
	return solve(t, &moved, solver.Options{}).Objective
}

func TestSlopesHoldExactlyAsFarAsIsSaid(t *testing.T) {
	random, kinks := rand.New(rand.NewPCG(3, 4)), 0
	for range 40 {
		m := mix(t, random, 6, 4, 3, 0.7)
		plain := solve(t, m, solver.Options{})
		r := solver.Advise(t.Context(), m, plain)
		for i, l := range r.Advice.Limits {
			above := r.Constraints[i].ShadowPrice
			if math.Abs(above-plain.Constraints[i].ShadowPrice) > 1e-9 {
				t.Errorf("unasked the price is %v, and asked %v", plain.Constraints[i].ShadowPrice, above)
			}
			if math.Abs(above-l.PriceBelow) > 1e-6 {
				kinks++
			}
			for _, side := range []struct{ way, slope, reach float64 }{{1, above, l.Increase}, {-1, l.PriceBelow, l.Decrease}} {
				holds := func(step float64) bool {
					return math.Abs(optimumWithLimit(t, m, i, side.way*step)-r.Objective-side.way*step*side.slope) < 1e-7
				}
				if side.reach > 0 && !holds(min(side.reach*0.999999, 1000)) || side.reach < 1000 && holds(side.reach+0.01) {
					t.Errorf("row %d has %+v", i, side)
				}
			}
		}
	}
	if kinks < 10 {
		t.Errorf("only %d limits have two prices", kinks)
	}
}

const twoProducts = "[Model]\nSense,max\n[Variables]\nName,Objective,Lower,Upper,Integer\na,3,0,4,%s\nb,%v,0,4,%[1]s\n[Constraints]\nName,Formula,Relation,Limit\nhours,a+b,<=,6\n"

func TestCostRangesBelongToThePlan(t *testing.T) {
	m := load(t, fmt.Sprintf(twoProducts, "", 2))
	got := solver.Advise(t.Context(), m, solve(t, m, solver.Options{})).Advice.Costs
	if want := []solver.CostRange{{Coefficient: 3, Increase: math.Inf(1), Decrease: 1}, {Coefficient: 2, Increase: 1, Decrease: 2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTiesAreFoundAndShown(t *testing.T) {
	for _, integer := range []string{"", "yes"} {
		for price, unique := range map[int]bool{2: true, 3: false} {
			m := load(t, fmt.Sprintf(twoProducts, integer, price))
			r := solver.Advise(t.Context(), m, solve(t, m, solver.Options{}))
			next := solver.Another(t.Context(), m, r)
			if r.Advice.Unique == nil || *r.Advice.Unique != unique || (next == nil) != unique {
				t.Fatalf("at %d, integer %q: unique is %v, and another plan %v", price, integer, r.Advice.Unique, next)
			}
			if next != nil && (next.Objective != 18 || next.Variables[0].Value == r.Variables[0].Value) {
				t.Errorf("after %v comes %v", r.Variables, next.Variables)
			}
		}
	}
}

func TestRepairMovesTheLimitThatGivesWayMostCheaply(t *testing.T) {
	for integer, want := range map[string]solver.NewLimit{"": {Constraint: 2, Needed: 250}, "yes": {Constraint: 1, Needed: 6}} {
		m := load(t, fmt.Sprintf(twoProducts, integer, 2)+"room,2*a,<=,5\norders,100*a,>=,290\n")
		if got := solver.Advise(t.Context(), m, solve(t, m, solver.Options{})).Advice.Repair; !slices.Equal(got, []solver.NewLimit{want}) {
			t.Errorf("integer %q: %v", integer, got)
		}
	}
}

func TestACurvedModelHasTrueSlopesToo(t *testing.T) {
	m := load(t, "[Model]\nSense,max\nObjective,LN(a)\n[Variables]\nName,Lower\na,0.1\n[Constraints]\nName,Formula,Relation,Limit\none,a,<=,2\ntwo,a^2,<=,4\n")
	for i, c := range solve(t, m, solver.Options{}).Constraints {
		if c.ShadowPrice != 0 {
			t.Errorf("limit %d is worth %v, though the other holds", i, c.ShadowPrice)
		}
	}
}

func BenchmarkSensitivity(b *testing.B) {
	for _, perRow := range []int{3, 10, 100} {
		for _, tight := range []float64{0, 0.5} {
			b.Run(fmt.Sprint(perRow, " a row, tight ", tight), func(b *testing.B) {
				m := mix(b, rand.New(rand.NewPCG(1, 2)), 1000, 1000, perRow, tight)
				r := solve(b, m, solver.Options{})
				for b.Loop() {
					if solver.Advise(b.Context(), m, r).Advice.Limits == nil {
						b.Fatal("there are no ranges")
					}
				}
				b.ReportMetric(r.Elapsed.Seconds(), "solve-s")
			})
		}
	}
}
