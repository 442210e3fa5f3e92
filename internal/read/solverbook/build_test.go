package solverbook

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"kaplan/internal/read/sheet"
	"kaplan/model"
)

func TestModelFromSetup(t *testing.T) {
	book := plan("B1 Chairs", "C1 Tables", "D1 Used", "A2 Make", "B2 3", "A3 Wood", "B3 2", "C3 5", "D3 =SUMPRODUCT(B$2:C$2,B3:C3) -> 6",
		"E3 <=", "F3 40", "D4 =B2*7+C2*9 -> 21")
	m := mustBuild(t, book, Setup{Sheet: "plan", Objective: "D4", Goal: Maximise, Decisions: "B2:C2,B2", NonNegative: true, Constraints: []Constraint{
		{"D3", AtMost, "F3"}, {"D3", AtLeast, "C2+1"}, {"B2", AtLeast, "-2"}, {"C2", AtMost, "F3/4"}, {"C2", Integer, ""},
	}})
	wantObjective(t, m, 25, 1, 2)
	wantWarning(t, m, "")
	describe := func(v model.Variable) string {
		return fmt.Sprintln(v.Name, v.Lower, v.Upper, v.Integer, v.Saved, v.Place.Cell())
	}
	if got := describe(m.Variables[0]) + describe(m.Variables[1]); len(m.Variables) != 2 || got != "Make Chairs -2 +Inf false 3 Plan!B2\nMake Tables 0 10 true 0 Plan!C2\n" {
		t.Errorf("variables:\n%s", got)
	}
	var rows []string
	for _, c := range m.Constraints {
		rows = append(rows, fmt.Sprint(c.Name, ": ", c.Text, " is ", m.Graph.Values([]float64{1, 2})[c.Formula], " ", c.Relation, " ", c.Limit))
	}
	if want := []string{
		"Wood Used <= F3: SUMPRODUCT(B$2:C$2,B3:C3) is 12 <= 40", "Wood Used >= C2+1: SUMPRODUCT(B$2:C$2,B3:C3) - (C2+1) is 9 >= 0",
	}; !slices.Equal(rows, want) {
		t.Errorf("constraints: %q", rows)
	}
}

func TestRightSideShapes(t *testing.T) {
	book := plan("C1:E2 =$A$1+COLUMN()", "G1 1", "H1 2", "G2 3", "H2 4", "G3 5", "H3 6")
	for right, want := range map[string][]float64{"G1": {1, 1, 1, 1, 1, 1}, "G1:H3": {1, 3, 5, 2, 4, 6}, "2*TRANSPOSE(G1:H3)": {2, 6, 10, 4, 8, 12}} {
		var limits []float64
		for _, c := range mustBuild(t, book, minimise(Constraint{"C1:E2", AtMost, right})).Constraints {
			limits = append(limits, c.Limit)
		}
		if !slices.Equal(limits, want) {
			t.Errorf("%s gives the limits %v", right, limits)
		}
	}
}

func TestOptions(t *testing.T) {
	book := plan("Z1 =A1+A2")
	setup := minimise(Constraint{"A1", Binary, ""}, Constraint{"A2", AtMost, "-1"})
	setup.IgnoreIntegers, setup.NonNegative, setup.Goal, setup.Target = true, true, Reach, 4
	m := mustBuild(t, book, setup)
	wantWarning(t, m, "integer conditions are ignored")
	wantObjective(t, m, 4, 0, 0)
	if v := m.Variables[0]; v.Integer || v.Lower != 0 || v.Upper != 1 || !math.IsNaN(v.Saved) {
		t.Errorf("a relaxed binary: %+v", v)
	}
	if c := m.Constraints; len(c) != 2 || c[0].Relation != model.Equal || c[0].Limit != 4 || c[1].Relation != model.AtLeast {
		t.Errorf("want the target and the bound that conflicts as rows: %+v", c)
	}
}

func TestMergedCellsCountOnce(t *testing.T) {
	book := plan("Z1 =A1")
	book.Sheets[0].Merged = []sheet.Range{{Top: 1, Left: 1, Bottom: 2, Right: 1}, {Top: 1, Left: 26, Bottom: 1, Right: 27}}
	setup := minimise(Constraint{"A1:A2", Equal, "3"}, Constraint{"A1:A2", Integer, ""})
	setup.Objective = "Z1:AA1"
	if m := mustBuild(t, book, setup); len(m.Variables) != 1 || len(m.Constraints) != 1 {
		t.Errorf("%d variables and %d constraints", len(m.Variables), len(m.Constraints))
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		cells []string
		setup Setup
		want  []string
	}{
		{[]string{"Z1 =IFERROR(MYMACRO(A1),0) -> 1"}, minimise(), []string{"Plan!Z1", "MYMACRO is not supported"}},
		{[]string{"Z1 =NORM(A1:A2) -> 1"}, minimise(), []string{"NORM is not supported"}},
		{[]string{"Z1 =A1+B1 -> 1", "B1 =Sales[Gone] -> 1"}, minimise(), []string{"Plan!B1", "Sales[Gone]"}},
		{[]string{"Z1 =LEN(A1&" + `""` + ")+B1 -> 1", "B1 =MYMACRO(A2) -> 1"}, minimise(), []string{"Plan!B1", "MYMACRO"}},
		{[]string{"Z1 =B1 -> 1", "B1 =INDIRECT(CELL(1)) -> 1"}, minimise(), []string{"Plan!B1", "CELL"}},
		{[]string{"Z1 =A1+B1", "B1 =RAND()"}, minimise(), []string{"Plan!B1", "no saved value"}},
		{[]string{"Z1 =B1 -> 1", "B1 =C1 -> 1", "C1 =A1+B1 -> 1"}, minimise(), []string{"circular reference: Plan!B1 → Plan!C1 → Plan!B1"}},
		{[]string{"Z1 =A1+B1", "B1 =1/C1"}, minimise(), []string{"Plan!Z1", "#DIV/0! (from Plan!B1: division by zero)"}},
		{[]string{"Z1 =A1+(", "B1 some"}, minimise(Constraint{"A1", AtMost, "B1"}), []string{"Plan!Z1", "Plan!B1", `the text "some"`}},
		{nil, minimise(Constraint{"B1", Integer, ""}), []string{"Plan!B1", "not a decision cell"}},
		{nil, minimise(Constraint{"A1:A2", AtMost, "B1:B3"}), []string{"2 by 1 cells with 3 by 1"}},
		{nil, minimise(Constraint{"Plan!#REF!", AtMost, "1"}), []string{"deleted"}},
		{nil, Setup{Sheet: "Plan", Decisions: "A:XFD"}, []string{"limit"}},
	} {
		_, err := Build(plan(c.cells...), c.setup, nil)
		wantError(t, err, c.want...)
	}
}

func TestCellsOutOfReachKeepTheirSavedValues(t *testing.T) {
	m := mustBuild(t, plan("B1 =MYMACRO(C1:C9) -> 3", "B2 =B3+1 -> 5", "B3 =B2/2 -> 2.5", "B4 =IF(C1=0,RAND(),C2) -> 0.5", "B5 =[1]Data!A1 -> 7",
		"B6 =INDEX(A1:B1,2) -> 3", "B7 =SUM(B6:INDEX(B:B,ROW()-1)) -> 3", "Z1 =A1*SUM(B1:B7)"), minimise())
	wantObjective(t, m, 24, 1, 0)
}

func TestComputedReferencesDoNotHideDecisions(t *testing.T) {
	for _, text := range []string{`INDIRECT("A"&C1)`, "OFFSET(C1,1,-2)", "SUMIF(C1:C2,0,A1)", "hidden", "SUM(INDEX(A:A,C1):C2)"} {
		book := plan("A2 1", "C1 2", "C2 0", "B1 ="+text+" -> 1", "Z1 =B1 -> 1")
		book.Names = []sheet.Name{{Name: "hidden", RefersTo: "OFFSET(Plan!$C$1,1,-2)"}}
		wantObjective(t, mustBuild(t, book, minimise()), 9, 0, 9)
	}
}

func TestNamedFunctionsDoNotHideDecisions(t *testing.T) {
	book := plan("B1 =cost(3) -> 3", "Z1 =B1+A2 -> 3")
	book.Names = []sheet.Name{{Name: "Cost", RefersTo: "_xlfn.LAMBDA(_xlpm.k,_xlpm.k*Plan!$A$1)"}}
	wantObjective(t, mustBuild(t, book, minimise()), 16, 5, 1)
	book.Names[0].RefersTo = `_xlfn.LAMBDA(_xlpm.k,EVALUATE("A1"))`
	_, err := Build(book, minimise(), nil)
	wantError(t, err, "Plan!B1", "EVALUATE is not supported")
}

func TestPlaceholderZerosAreRecomputed(t *testing.T) {
	wantObjective(t, mustBuild(t, plan("B1 =2*3 -> 0", "Z1 =A1*B1 -> 0"), minimise()), 6, 1, 0)
}

func TestGuard(t *testing.T) {
	wantWarning(t, mustBuild(t, plan("A1 2", "B1 =A1*3 -> 7", "Z1 =B1 -> 7"), minimise()), "Plan!B1: at the saved decisions, =A1*3 comes to 6 here, but the file holds 7")
	wantWarning(t, mustBuild(t, plan("A1 1e9", "A2 1e9", "Z1 =A1*1.1-A2*1.1 -> 1e-7"), minimise()), "")
	book := plan("A1 2", "B1 3", "B2 =B1*2 -> 6", "Z1 =A1*B2 -> 12")
	wantWarning(t, mustBuild(t, book, minimise(), Override{Name: "B1", Values: []float64{4}}), "")
}

func TestTestOfABinaryIsLinear(t *testing.T) {
	book := plan("B1 3", "B2 5", "Z1 =IF(A1=0,10,0)+SUMIF(A1:A2,1,B1:B2)")
	m := mustBuild(t, book, minimise(Constraint{"A1:A2", Binary, ""}))
	if offset, coefs, _ := m.Graph.Expand(m.Objective); offset != 10 || !slices.Equal(coefs, []float64{-7, 5}) {
		t.Errorf("the objective is %v + %v", offset, coefs)
	}
}

func TestOneSidedSquareHasNoJump(t *testing.T) {
	for _, text := range []string{"IF(A1<A2,3*(A2-A1)^2,0)", "IF(A1>=A2,0,3*(A2-A1)^2)", "3*((A1<A2)*(A2-A1)^2)"} {
		m := mustBuild(t, plan("Y1 ="+text, "Z1 =3*MAX(A2-A1,0)^2"), minimise(Constraint{"Y1", AtMost, "1"}))
		if m.Constraints[0].Formula != m.Objective {
			t.Errorf("%s is not read as a square of MAX", text)
		}
	}
}

func chain(length int, first string) *sheet.Book {
	return plan("B1 "+first, fmt.Sprintf("B2:B%d =B1+$A$2", length), fmt.Sprintf("Z1 =B%d", length))
}

func TestLongChain(t *testing.T) {
	wantObjective(t, mustBuild(t, chain(100_000, "=A1"), minimise()), 200_001, 3, 2)
	_, err := Build(chain(1000, "=B1000"), minimise(), nil)
	wantError(t, err, "circular reference", "…")
}

func BenchmarkChain(b *testing.B) {
	book := chain(100_000, "=A1")
	for b.Loop() {
		mustBuild(b, book, minimise())
	}
}

func BenchmarkRunningTotalsAndLookups(b *testing.B) {
	book := plan("B1:B50000 =ROW() -> 1", "C1:C50000 =SUM(B$1:B1) -> 1", "D1:D50000 =VLOOKUP(B1,B:C,2,FALSE) -> 1", "Z1 =A1*SUM(C:C,D:D)")
	for b.Loop() {
		mustBuild(b, book, minimise())
	}
}

func BenchmarkManyDecisions(b *testing.B) {
	book := plan("A1:A100000 item", "B1:B100000 1", "C1:C100000 2", "D1:D100000 =B1*C1 -> 2", "Z1 =SUMSQ(D:D) -> 400000")
	setup := Setup{Sheet: "Plan", Objective: "Z1", Decisions: "B1:B100000", Constraints: []Constraint{{"D1:D100000", AtMost, "C1:C100000"}}}
	for b.Loop() {
		mustBuild(b, book, setup)
	}
}
