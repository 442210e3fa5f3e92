package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kaplan/solver"
)

func orders(n int, visit func(order []int)) {
	var extend func(order []int)
	extend = func(order []int) {
		if len(order) == n {
			visit(order)
		}
		for next := range n {
			if !slices.Contains(order, next) {
				extend(append(order, next))
			}
		}
	}
	extend(nil)
}

// Jobs that are done in the same set, in whatever order, end at the same time, so their plans are merged.
func TestASequenceInATableModelAgreesWithEveryOrder(t *testing.T) {
	const jobs = 7
	random := rand.New(rand.NewPCG(14, 3))
	for range 5 {
		var hours, due [jobs]float64
		variables, clock, late := "", "0", []string{}
		for k := range jobs {
			hours[k], due[k] = float64(1+random.IntN(90))/10, float64(random.IntN(25))
			variables, clock = variables+fmt.Sprintf("job%d,all different\n", k), clock+fmt.Sprintf("+INDEX(hours,job%d)", k)
			late = append(late, fmt.Sprintf("MAX(0,%s-INDEX(due,job%d))", clock, k))
		}
		list := func(numbers [jobs]float64) string {
			return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ",")
		}
		m := load(t, fmt.Sprintf("[Model]\nSense,min\nObjective,%q\n[Variables]\nName,Integer\n%s[Constraints]\nName,Formula,Relation,Limit\nfirst,job0+job3,>=,9\n[Parameters]\nName,Value\nhours,%s\ndue,%s\n",
			strings.Join(late, "+"), variables, list(hours), list(due)))
		want := math.Inf(1)
		orders(jobs, func(order []int) {
			time, total := 0.0, 0.0
			for _, job := range order {
				time += hours[job]
				total += max(0, time-due[job])
			}
			if order[0]+order[3]+2 >= 9 {
				want = min(want, total)
			}
		})
		if r := solve(t, m, solver.Options{}); r.Status != solver.Optimal || math.Abs(r.Objective-want) > 1e-9 {
			t.Errorf("%s at %v, want %v", r.Status, r.Objective, want)
		}
	}
}

func TestTotalsThatCannotBeEqualAreProvedSo(t *testing.T) {
	variables, total := "", "0"
	for k := range 30 {
		variables, total = variables+fmt.Sprintf("x%d,binary\n", k), total+fmt.Sprintf("+%v*x%d", float64(40+7*k)/10, k)
	}
	r := solve(t, load(t, fmt.Sprintf("[Model]\nSense,min\nObjective,\"(SUM(%s)-200.04)^2\"\n[Variables]\nName,Integer\n%s", total, variables)), solver.Options{MaxIterations: 200})
	if r.Status != solver.Optimal || math.Abs(r.Objective-0.0016) > 1e-9 {
		t.Errorf("%s in [%v, %v]", r.Status, r.LowerBound, r.Objective)
	}
}
