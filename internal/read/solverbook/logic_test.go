package solverbook

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"kaplan/solver"
)

func randomLogic(random *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"A1", "A2", "A3", "A1", "A2", "A3", "2", "3", "0.5"}[random.IntN(9)]
	}
	shapes := strings.Fields(`(#+#) (#-#) (#*#) ABS(#-#) MAX(#,#) MIN(#,#) INT(#/2) ROUNDUP(#/3,0) MOD(#,3) IF(#>#,#,#) IF(#=#,#,#) IF(#<=#,#,#)
		IF(AND(#>1,#<3),#,#) IFERROR(6/(#-2),#) COUNTIF(A1:A3,2) SUMIF(A1:A3,">1",D1:D3) INDEX(D1:D4,#) INDEX(D1:E4,A1,A2) CHOOSE(#,#,#,#)
		VLOOKUP(#,C1:E4,2) IFERROR(VLOOKUP(#,C1:E4,3,0),#) MATCH(#,C1:C4) MEDIAN(#,#,#)`)
	text := shapes[random.IntN(len(shapes))]
	for strings.Contains(text, "#") {
		text = strings.Replace(text, "#", randomLogic(random, random.IntN(depth)), 1)
	}
	return text
}

// The third decision is whole in half the sheets. Where it is not, the enumeration only bounds the optimum.
func TestLogicAndLookupsAgreeWithEnumeration(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(14, 1)), 0
	for trial := range 60 {
		cells := []string{"C1 0", "C2 1", "C3 2.5", "C4 4", "D1 7", "D2 -2", "D3 5", "D4 1", "E1 3", "E2 8", "E3 -4", "E4 2",
			"Z1 =" + randomLogic(random, 3) + "+" + randomLogic(random, 2), "Z2 =" + randomLogic(random, 2)}
		whole := []string{"A1:A3", "A1:A2"}[trial%2]
		setup := minimise(Constraint{"A1:A3", AtLeast, "1"}, Constraint{"A1:A3", AtMost, "4"}, Constraint{whole, Integer, ""}, Constraint{"Z2", AtMost, "3"})
		setup.Decisions = "A1:A3"
		m, err := Build(plan(cells...), setup, nil)
		if err != nil {
			continue
		}
		best := math.Inf(1)
		for k := range 16 * 13 {
			x := []float64{float64(1 + k%4), float64(1 + k/4%4), 1 + float64(k/16)/4}
			if at := m.Source.Sheet.Recalculate(x); (trial%2 == 1 || x[2] == math.Trunc(x[2])) && at.Constraints[0] <= 3 && at.Objective < best {
				best = at.Objective
			}
		}
		m.Source.Stated = new(*m)
		r, err := solver.Solve(t.Context(), m, solver.Options{MaxIterations: 40})
		if err != nil {
			t.Fatal(err)
		}
		if r.LowerBound > best+1e-5 || r.Status == solver.Infeasible && !math.IsInf(best, 1) || trial%2 == 0 && r.Objective < best-1e-9 {
			t.Errorf("%s in [%v, %v], but enumeration gives %v: %q, whole %s", r.Status, r.LowerBound, r.Objective, best, cells[12:], whole)
		}
		if r.Status == solver.Optimal || r.Status == solver.Infeasible {
			proved++
		}
	}
	if proved < 45 {
		t.Errorf("only %d sheets were proved", proved)
	}
}

func TestATourIsProved(t *testing.T) {
	const towns = 6
	cells := []string{"B1:B5 =INDEX($D$1:$I$6,A1,A2)", "B6 =INDEX(D1:I6,A6,A1)", "Z1 =SUM(B1:B6)"}
	places := [towns]float64{0, 9, 2, 7, 4, 1} // along one road, so the best tour is twice its length
	for k := range towns * towns {
		cells = append(cells, fmt.Sprintf("%c%d %v", 'D'+k%towns, 1+k/towns, math.Abs(places[k%towns]-places[k/towns])))
	}
	setup := minimise(Constraint{"A1:A6", AllDifferent, ""})
	setup.Decisions = "A1:A6"
	if r := solved(t, mustBuild(t, plan(cells...), setup)); r.Status != solver.Optimal || r.Objective != 18 {
		t.Errorf("%s at %v", r.Status, r.Objective)
	}
}

func TestTheBestPointBoundsAFixedCharge(t *testing.T) {
	cells := []string{"B1 =A1-30", "B2:B12 =B1+A2-30", "C1:C12 =IF(A1>0,100,0)+B1", "Z1 =SUM(C1:C12)"}
	setup := minimise(Constraint{"B1:B12", AtLeast, "0"})
	setup.Decisions, setup.NonNegative = "A1:A12", true
	if r := solved(t, mustBuild(t, plan(cells...), setup)); r.Status != solver.Optimal || math.Abs(r.Objective-4*(100+60+30)) > 1e-6 {
		t.Errorf("%s at %v", r.Status, r.Objective)
	}
}

func TestWhatAnAggregateIsGivenStaysARange(t *testing.T) {
	_, err := Build(plan("D1:D3 4", "Z1 =SUM(INDEX(D1:D3,MIN(A1,2)))"), minimise(), nil)
	wantError(t, err, "INDEX")
	wantObjective(t, mustBuild(t, plan("D1 4", "Z1 =MIN(IF(MAX(A1,A2)>0,D1,D2),9)"), minimise()), 9, 0, 0)
}
