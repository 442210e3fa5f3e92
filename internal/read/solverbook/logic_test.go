package solverbook

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"kaplan/model"
	"kaplan/solver"
)

func randomLogic(random *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"A1", "A2", "A3", "A1", "A2", "A3", "2", "3", "0.5"}[random.IntN(9)]
	}
	shapes := strings.Fields(`(#+#) (#-#) (#*#) ABS(#-#) MAX(#,#) MIN(#,#) INT(#/2) ROUNDUP(#/3,0) MOD(#,3) IF(#>#,#,#) IF(#=#,#,#) IF(#<=#,#,#)
		IF(AND(#>1,#<3),#,#) IFERROR(6/(#-2),#) COUNTIF(A1:A3,2) SUMIF(A1:A3,">1",D1:D3) INDEX(D1:D4,#) INDEX(D1:E4,A1,A2) CHOOSE(#,#,#,#)
		VLOOKUP(#,C1:E4,2) IFERROR(VLOOKUP(#,C1:E4,3,0),#) MATCH(#,C1:C4) MEDIAN(#,#,#) LARGE(CHOOSE({1,2,3,4,5},#,#,A1,A2,A3),2) PERCENTILE(A1:B3,0.3)
		RANK(A2,A1:B3) RANK.AVG(#,A1:A3,1) SUM(OFFSET(D1,#,0,2)) SUM(INDEX(D1:E4,#-1,1)) INDIRECT("D"&A1) SUM(INDIRECT(IF(#>2,"D1:D2","E1:E4"))) MATCH(#,A1:A3,0)
		MATCH(#,A1:A3) IFERROR(HLOOKUP(#,A1:B2,2,0),#) XLOOKUP(#,A1:A3,D1:D3,#) LEN(A3&"") SIGN(#-#) SWITCH(#,1,#,2,#,#) CEILING(#,1.5) (#<#)*# SMALL(D1:E4,A2)`)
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
		cells := []string{"B1 =A1+A3-2", "B2 =5-A2", "B3 2.5", "C1 0", "C2 1", "C3 2.5", "C4 4", "D1 7", "D2 -2", "D3 5", "D4 1", "E1 3", "E2 8", "E3 -4", "E4 2",
			"Z1 =" + randomLogic(random, 3) + "+" + randomLogic(random, 2), "Z2 =" + randomLogic(random, 2)}
		whole := []string{"A1:A3", "A1:A2"}[trial%2]
		setup := minimise(Constraint{"A1:A3", AtLeast, "1"}, Constraint{"A1:A3", AtMost, "4"}, Constraint{whole, Integer, ""}, Constraint{"Z2", AtMost, "3"})
		setup.Decisions = "A1:A3"
		m, err := Build(plan(cells...), setup, nil)
		if err != nil {
			if !strings.Contains(err.Error(), "needs a number here") {
				t.Errorf("%q: %v", cells[15:], err)
			}
			continue
		}
		best := math.Inf(1)
		for k := range 16 * 13 {
			x := []float64{float64(1 + k%4), float64(1 + k/4%4), 1 + float64(k/16)/4}
			if at := m.Source.Sheet.Recalculate(x); (trial%2 == 1 || x[2] == math.Trunc(x[2])) && at.Constraints[0] <= 3 && at.Objective < best {
				best = at.Objective
			}
		}
		if trial%4 == 2 { // too many plans to try, so the rows must do
			m.Variables = append(m.Variables, model.Variable{Upper: 1, Interior: math.NaN(), Saved: math.NaN()})
		}
		m.Source.Stated = new(*m)
		r, err := solver.Solve(t.Context(), m, solver.Options{MaxIterations: 40})
		if err != nil {
			t.Fatal(err)
		}
		if r.LowerBound > best+1e-5 || r.Status == solver.Infeasible && !math.IsInf(best, 1) || trial%2 == 0 && r.Objective < best-1e-9 {
			t.Errorf("%s in [%v, %v], but enumeration gives %v: %q, whole %s", r.Status, r.LowerBound, r.Objective, best, cells[15:], whole)
		}
		if r.Status == solver.Optimal || r.Status == solver.Infeasible {
			proved++
		}
	}
	if proved < 45 {
		t.Errorf("only %d sheets were proved", proved)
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
	m := mustBuild(t, plan("D1:D3 4", "Z1 =SUM(INDEX(D1:D3,MIN(A1,2)))"), minimise())
	wantObjective(t, m, 12, 0, 0)
	wantObjective(t, m, 4, 1, 0)
	wantObjective(t, mustBuild(t, plan("D1 4", "Z1 =MIN(IF(MAX(A1,A2)>0,D1,D2),9)"), minimise()), 9, 0, 0)
}

func TestASheetThatCannotBeCompiledIsSearched(t *testing.T) {
	m := mustBuild(t, plan("B1 =LEN(REPT(\"x\",A1))", "Z1 =(B1-3)^2+(A2-A1)^2+1"), box("0", "9"))
	m.Source.Stated = new(*m)
	r := solved(t, m)
	if r.Status != solver.Local || r.Objective > 1+1e-6 || !strings.Contains(r.Message, `Plan!B1, =LEN(REPT("x",A1))`) {
		t.Errorf("%s at %v: %s", r.Status, r.Objective, r.Message)
	}
}

func TestAPlanThatCannotBeComputedIsNotRuledOut(t *testing.T) {
	m := mustBuild(t, plan("Z1 =IF(LEN(A1&A2)>2,MYMACRO(A1),A1+A2)"), box("0", "12", Constraint{"A1:A2", Integer, ""}))
	if r := solved(t, m); r.Status != solver.Local || r.Objective != 0 {
		t.Errorf("%s at %v", r.Status, r.Objective)
	}
}

// A move recalculates only what it reaches, and must come to the same as a fresh start.
func TestMovesLeaveNoStaleCell(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 2))
	for range 100 {
		book := plan("C1:C4 =ROW()", "D1:E4 =ROW()*COLUMN()", "B1 =A3*2", "B2:B3 {=A1:A2*2}", "Y1 ="+randomLogic(random, 2), "Z1 =IFERROR(Y1,1)+SUM(B1:B3)")
		setup := minimise()
		setup.Decisions = "A1:A3"
		moved, x := mustBuild(t, book, setup).Source.Sheet, []float64{1, 2, 3}
		for range 8 {
			x[random.IntN(3)] = float64(1 + random.IntN(4))
			if got, want := moved.Recalculate(x).Objective, mustBuild(t, book, setup).Source.Sheet.Recalculate(x).Objective; got != want {
				t.Fatalf("%v at %v, want %v", got, x, want)
			}
		}
	}
}

func TestCheckSaysWhatIsRestated(t *testing.T) {
	analysis, err := solver.Check(t.Context(), mustBuild(t, plan("B1:B2 =IF(A1>2,5,A1)", "C1 =ROUNDUP(A1+A2,0)", "Z1 =SUM(B1:C2)"), box("0", "9")))
	if want := "[2 IF formulas were turned into yes/no choices. 1 ROUNDUP formula was turned into whole-number decisions.]"; err != nil || fmt.Sprint(analysis.Restated) != want {
		t.Errorf("%v, %v", analysis, err)
	}
}

func TestAStrictTestOfAWholePositionIsExact(t *testing.T) {
	setup := minimise(Constraint{"A1:A3", AtLeast, "1"}, Constraint{"A1:A3", AtMost, "4"}, Constraint{"A1:A2", Integer, ""})
	setup.Decisions = "A1:A3"
	if r := solved(t, mustBuild(t, plan("Z1 =MATCH(A2,A1:A3,0)-A2+A1"), setup)); r.Status != solver.Optimal || r.Objective != -1 {
		t.Errorf("%s in [%v, %v]", r.Status, r.LowerBound, r.Objective)
	}
}
