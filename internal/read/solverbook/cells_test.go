package solverbook

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

// dataBook has the given entries beside some data for them to refer to.
func dataBook(entries ...string) *sheet.Book {
	book := plan(append([]string{
		"A1 1", "A2 2", "A3 4", "A4 8", "B1 pear", "B2 Apple", "B3 plum", "B4 apple", "C1 10", "C2 '20", "C4 TRUE",
		"D1 3", "D2 5", "D3 6", "D4 15", "E1 #N/A", "F1:F2 {=A1:A2*5}", "G1 =SUBTOTAL(9,A1:A2)", "G2 7",
		"K1 Item", "L1 Unit [price]", "K2 a", "L2 2", "K3 b", "L3 3", "L4 5",
	}, entries...)...)
	book.Sheets = append(book.Sheets, grid("Q1 'план'", "A1 100"), grid("Last", "A1 1000", "XFD1048576 1"))
	book.Links = [][]*sheet.Sheet{{grid("Rates", "A1 0.25"), grid("Data")}}
	book.Tables = []sheet.Table{{Name: "Sales", Sheet: "Plan", Range: sheet.Range{Top: 1, Left: 11, Bottom: 4, Right: 12}, HeaderRows: 1, TotalRows: 1, Columns: []string{"Item", "Unit [price]"}}}
	book.Names = []sheet.Name{
		{Name: "rate", RefersTo: "0.5"}, {Name: "rate", Scope: "Last", RefersTo: "9"}, {Name: "sizes", RefersTo: "Plan!$A$1:$A$4"},
		{Name: "sameRow", RefersTo: "Plan!$D1"}, {Name: "growing", RefersTo: "OFFSET(Plan!$A$1,0,0,COUNT(Plan!$D:$D)-1)"},
		{Name: "loop", RefersTo: "loop+loop"},
	}
	return book
}

// computed gives what a formula in Z3 comes to.
func computed(text string) string {
	entry := "Z3 =" + text
	if strings.HasPrefix(text, "{=") {
		entry = "Z3 " + text
	}
	c := calc.New(dataBook(entry))
	v, err := c.Cell(formula.Cell{Row: 3, Column: 26})
	if err != nil {
		return "refused"
	}
	return v.String()
}

// The file has a formula and its result by Excel's rules on each line.
func TestCellFormulas(t *testing.T) {
	cases, err := os.ReadFile("testdata/formulas.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(cases)) {
		text, want, _ := strings.Cut(strings.TrimSpace(line), " -> ")
		got := computed(text)
		if a, b := constantCell(got), constantCell(want); a.Kind != b.Kind || a.Text != b.Text || math.Abs(a.Number-b.Number) > 1e-9*math.Abs(b.Number) {
			t.Errorf("%s = %s, want %s", text, got, want)
		}
	}
}

func TestAnyArgumentsGiveAModelOrAProblem(t *testing.T) {
	page, err := os.ReadFile("../../../docs/functions.md")
	if err != nil {
		t.Fatal(err)
	}
	arguments := []string{"", "0", "1", "2", "-1", "A1", "A1:A4", "B1:B4", "C1:C4", "D1:D4", "A1:D4", "D1:E1", "H1", "H1:H2", "E1",
		"(A1,D1:D2)", "Plan:Last!A1", `"a"`, "{1,2}", "D1:D4>4", "H1:H1100", "A1>1"}
	random := rand.New(rand.NewPCG(3, 4))
	for _, match := range regexp.MustCompile("`([A-Z][A-Z0-9.]*)[`(]").FindAllStringSubmatch(string(page), -1) {
		for range 10 {
			chosen := make([]string, 1+random.IntN(2)+random.IntN(2)+random.IntN(2))
			for i := range chosen {
				chosen[i] = arguments[random.IntN(len(arguments))]
			}
			checkFormula(t, match[1]+"("+strings.Join(chosen, ",")+")")
		}
	}
}

// Whichever way a condition on decisions is rewritten, its value must stay.
func TestRandomConditionsKeepTheirValues(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for range 800 {
		a, b := pick("A1", "A2", "-A1", "2*A1", "0.5"), pick("A1", "A2", "0.5", "0")
		test := a + pick("<", "<=", ">", ">=", "=", "<>") + b
		outcome := func() string {
			gap := pick("("+a+"-"+b+")", "("+b+"-("+a+"))")
			return pick(a, b, "0", "1", gap, "-3*"+gap, gap+"^2", "-2*"+gap+"^2", "A2+"+gap+"^2", "A2")
		}
		checkFormula(t, pick("IF("+test+","+outcome()+","+outcome()+")", "("+test+")*("+outcome()+")"))
	}
}

func FuzzCellFormula(f *testing.F) {
	for _, seed := range []string{"SUM(A:A,Sales[[#This Row],[Item]])-'Q1 ''план'''!A1^2%", `IF(A1>2,INDIRECT("R1C1",0),@F1#)`, "A1:INDEX(sizes,2) A2:B2", "LET(k,A1,k*{1,2;3,4})"} {
		f.Add(seed)
	}
	f.Fuzz(checkFormula)
}

// checkFormula asserts that a formula of decisions is refused with its place, or
// compiled to what recalculating it with constants gives.
func checkFormula(t *testing.T, text string) {
	book := dataBook()
	book = book.With(book.Sheets[0].With(sheet.Cell{Row: 1, Column: 26, Formula: &sheet.Formula{Text: text}}))
	m, err := Build(book, minimise(), nil)
	if err != nil {
		wantError(t, err, "plan.xlsx: ")
		return
	}
	x := []float64{0.3721, 0.8143}
	r, err := calc.Recalculate(book, "Plan", m.Variables, x, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := m.Graph.Values(x)[m.Objective]
	for _, change := range r.Changes {
		if c := change.Cell; c.Column == 26 && c.Kind == sheet.Number && math.Abs(got-c.Number) > 1e-6*math.Max(1, math.Abs(got)) {
			t.Errorf("%s compiles to %v, but recalculates to %v", text, got, c.Number)
		}
	}
}
