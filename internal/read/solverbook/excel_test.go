package solverbook

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/sheet"
	"kaplan/internal/source"
	"kaplan/model"
	"kaplan/solver"
)

func solved(t testing.TB, m *model.Model) *solver.Result {
	t.Helper()
	m.Source.Stated = new(*m)
	r, err := solver.Solve(t.Context(), m, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func box(lower, upper string, more ...Constraint) Setup {
	return minimise(append(more, Constraint{"A1:A2", AtLeast, lower}, Constraint{"A1:A2", AtMost, upper})...)
}

// randomFormula reads the decisions and the cells of column B above the given row.
func randomFormula(random *rand.Rand, row, depth int) string {
	if depth == 0 {
		leaves := []string{"A1", "A2", "0", "1", "3", "0.1", "75", "-2", "C1", fmt.Sprint("B", 1+random.IntN(row-1))}
		return leaves[random.IntN(len(leaves))]
	}
	shapes := strings.Fields(`(#+#) (#-#) (#*#) (#/#) (#)^2 (#)^(1/3) 0^(#) ABS(#) MAX(#,#) MIN(#,#,#) SQRT(#) LN(#) INT(#) ROUND(#,1)
		ROUNDUP(#/75,0) MOD(#,3) IF(#>#,#,#) IF(#=#,#,#) IF(#<=#,#,"") IFERROR(#,#) IFS(#>#,#) ISNUMBER(#) SUM(A1:A2,#) AVERAGE(#,#)
		COUNTIF(A1:A2,">1") NORM.S.INV(#) RATE(3,0,-1,#) MEDIAN(#,#,#) N(#) AND(#>#,#<#)`)
	text := shapes[random.IntN(len(shapes))]
	for strings.Contains(text, "#") {
		text = strings.Replace(text, "#", randomFormula(random, row, random.IntN(depth)), 1)
	}
	return text
}

func TestRandomSheetsHaveTheValueOfTheirRecalculation(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(11, 12)), 0
	for range 1500 {
		cells := []string{"B1 =A1*1.1", "Z1 =IFERROR(B4+0,-77)"}
		for row := 2; row <= 4; row++ {
			cells = append(cells, fmt.Sprintf("B%d =%s", row, randomFormula(random, row, 3)))
		}
		m, err := Build(plan(cells...), minimise(), nil)
		if err != nil {
			continue
		}
		for _, x := range [][]float64{{0, 0}, {1, 3}, {-2, 75}, {0.3, 0.1}, {4*random.Float64() - 1, 4*random.Float64() - 1}} {
			got, want := m.Graph.Values(x)[m.Objective], m.Source.Sheet.Recalculate(x).Objective
			if compared++; !(math.Abs(got-want) <= 1e-9*max(1, math.Abs(want))) {
				t.Errorf("at %v the model gives %v and the sheet %v: %q", x, got, want, cells)
			}
		}
	}
	if compared < 4000 {
		t.Errorf("only %d values were compared", compared)
	}
}

func TestSheetsThatExcelComputesAreSolved(t *testing.T) {
	whole := Constraint{"A1:A2", Integer, ""}
	for name, c := range map[string]struct {
		cells []string
		setup Setup
		want  float64
	}{
		"a bound that rounding leaves short": {[]string{"C1 =100*1.1-220", "Z1 =A1"}, box("C1", "0", whole), -110},
		"rounding up a quotient":             {[]string{"Z1 =ROUNDUP(A1/75,0)"}, box("525", "600", whole), 7},
		"the other outcome of IFERROR":       {[]string{"Z1 =IFERROR(SQRT(A1),-5)"}, box("-1", "1"), -5},
		"an empty text":                      {[]string{`B1 =IF(A1>0,A1,"")`, "Z1 =-SUM(B1)"}, box("-1", "2"), -2},
		"an odd root":                        {[]string{"Z1 =A1^(1/3)"}, box("-8", "-1"), -2},
		"a rate of return":                   {[]string{"B1 -100", "B2 =A1", "Z1 =-IRR(B1:B2)"}, box("50", "120"), -0.2},
		"an inverse distribution":            {[]string{"Z1 =NORM.S.INV(A1)"}, box("0.5", "0.9"), 0},
	} {
		if r := solved(t, mustBuild(t, plan(c.cells...), c.setup)); !(math.Abs(r.Objective-c.want) < 1e-6) {
			t.Errorf("%s: %s at %v, want %v", name, r.Status, r.Objective, c.want)
		}
	}
}

// contrarySheet stands for a formula that is misread.
type contrarySheet struct{ source.Sheet }

func (s contrarySheet) Recalculate(x []float64) source.Cells {
	cells := s.Sheet.Recalculate(x)
	cells.Objective, cells.FirstDifference = cells.Objective+1, func() string { return "Plan!B7 differs" }
	return cells
}

func TestAnAnswerThatTheSheetDeniesIsNotOptimal(t *testing.T) {
	m := mustBuild(t, plan("Z1 =A1+A2"), box("1", "2"))
	m.Source.Sheet = contrarySheet{m.Source.Sheet}
	if r := solved(t, m); r.Status != solver.Local || r.Certified || r.Objective != 3 || !strings.Contains(r.Message, "Plan!B7") {
		t.Errorf("%s at %v, certified %v: %s", r.Status, r.Objective, r.Certified, r.Message)
	}
}

func TestAnyPointIsBestSoTheSavedOneStays(t *testing.T) {
	r := solved(t, mustBuild(t, plan("A1 1", "A2 2", "Z1 5"), box("0", "9")))
	if r.Status != solver.Optimal || r.Variables[0].Value != 1 || r.Variables[1].Value != 2 {
		t.Errorf("%s at %v", r.Status, r.Variables)
	}
}

func TestCalculationOptions(t *testing.T) {
	stale := plan("B1 =2*3 -> 5", "Z1 =A1*B1 -> 5")
	stale.Calculation.OnOpening = true
	wantObjective(t, mustBuild(t, stale, minimise()), 6, 1, 0)

	circular := plan("B1 =A1+B2 -> 0", "B2 =B1/2 -> 0", "Z1 =B1 -> 1")
	circular.Calculation.Iterations = 100
	wantObjective(t, mustBuild(t, circular, minimise()), 6, 3, 0)

	hidden := plan("Z1 =SUBTOTAL(109,A1:A2)*100+SUBTOTAL(9,A1:A2)")
	hidden.Sheets[0].HiddenRows = []int{2}
	wantObjective(t, mustBuild(t, hidden, minimise()), 103, 1, 2)
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	wantWarning(t, mustBuild(t, plan("B1 =TODAY() -> 45000", "Z1 =A1*B1 -> 0", "C1 1"), minimise()), "TODAY")
	for lower, want := range map[string]int{"-1": 1, "1": 0} {
		setup := box(lower, "2")
		setup.SignUnstated = true
		if r := solved(t, mustBuild(t, plan("Z1 =A1+A2"), setup)); strings.Count(strings.Join(r.Warnings, " "), "solver_neg") != want {
			t.Errorf("from %s, the warnings are %q", lower, r.Warnings)
		}
	}
}

func TestCellsThatExcelWouldRepairAreNoDecisions(t *testing.T) {
	_, err := Build(plan("A2:A3 {=C1:C2}", "Z1 =A1"), minimise(), nil)
	wantError(t, err, "Plan!A2", "A2:A3")
	book := plan("Z1 =A2")
	book.Tables = []sheet.Table{{Name: "Mix", Sheet: "Plan", Range: sheet.Range{Top: 1, Left: 1, Bottom: 2, Right: 1}, HeaderRows: 1, Columns: []string{"1"}}}
	_, err = Build(book, minimise(), nil)
	wantError(t, err, "Plan!A1", "heading of the table Mix")
}

func TestAuditTakesEachFormulaByItself(t *testing.T) {
	a := calc.Audit(plan("A1 2", "B1 =A1*2 -> 5", "B2 =B1+1 -> 6", "B3 =MYMACRO(A1) -> 1"))
	if a.Formulas != 3 || a.Agree != 1 || len(a.Differ) != 1 || a.Differ[0].Cell != "Plan!B1" || len(a.Unsupported) != 1 || a.Unsupported[0].Cell != "Plan!B3" {
		t.Errorf("%+v", a)
	}
}

// BenchmarkTransport reads, solves and recalculates 200 by 250 decision cells.
func BenchmarkTransport(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	cells := []string{"IQ1:IQ200 =SUM(A1:IP1)", "A201:IP201 =SUM(A1:A200)", "IQ201 =SUMPRODUCT(A1:IP200,A301:IP500)"}
	for i := range 200 * 250 {
		cells = append(cells, fmt.Sprint(sheet.Address(301+i/250, 1+i%250), " ", 1+random.IntN(99)))
	}
	book, setup := plan(cells...), Setup{Sheet: "Plan", Objective: "IQ201", Goal: Minimise, Decisions: "A1:IP200", NonNegative: true,
		Constraints: []Constraint{{"IQ1:IQ200", AtMost, "130"}, {"A201:IP201", AtLeast, "100"}}}
	for b.Loop() {
		if r := solved(b, mustBuild(b, book, setup)); r.Status != solver.Optimal {
			b.Fatal(r.Status)
		}
	}
}

func TestAnIdlePartKeepsItsErrorsAndCostsNoProof(t *testing.T) {
	wantObjective(t, mustBuild(t, plan("B1 =C1/A1", "Z1 =IFERROR(B1,5)"), minimise()), 5, 0, 0)
	if r := solved(t, mustBuild(t, plan("Z1 =A1+A2+C1*SIN(1/A1)"), box("1", "2"))); r.Status != solver.Optimal || r.Objective != 2 {
		t.Errorf("%s at %v", r.Status, r.Objective)
	}
}
