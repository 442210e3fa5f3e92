package solverbook

import (
	"fmt"
	"slices"
	"testing"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/sheet"
)

func pricedBook() *sheet.Book {
	book := plan("A1 1", "A2 1", "C1 Price (net)", "C2 2", "C3 3", "C4 4", "C5 99", "D1 =SUM(C2:C3)*tax -> 10", "D2 =MYMACRO(C4) -> 1",
		"Z1 =A1*D1+A2*D2 -> 11", "Y1:Y2 {=A1:A2*2} -> 2", `Y3 =IF(Z1>20,"high","low") -> low`, "Y4 =MYMACRO(Z1) -> 1", "Y5 =Y4+1 -> 2", "Y6 =C5 -> 99")
	book.Names = []sheet.Name{{Name: "tax", RefersTo: "2"}, {Name: "second", RefersTo: "Plan!$C$3"}, {Name: "unused", RefersTo: "5"}}
	return book
}

func TestParametersAreListedAndCanBeSet(t *testing.T) {
	var listed []string
	for _, p := range mustBuild(t, pricedBook(), minimise()).Parameters {
		listed = append(listed, fmt.Sprint(p.Name, p.Values))
	}
	if want := []string{"tax[2]", "second[3]", "Price (net) (Plan!C2)[2]", "Price (net) (Plan!C4)[4]"}; !slices.Equal(listed, want) {
		t.Errorf("parameters: %q", listed)
	}
	for name, want := range map[string]float64{"TAX": 35, "second": 18, "Price (net) (Plan!C2)": 20, "plan!$C$2": 20, "'Plan'!C2": 20, "C2": 20} {
		m := mustBuild(t, pricedBook(), minimise(), Override{Name: name, Values: []float64{7}})
		wantObjective(t, m, want, 1, 0)
		wantWarning(t, m, "")
	}
	wantObjective(t, mustBuild(t, pricedBook(), minimise(), Override{Name: "C2:C3", Values: []float64{1, 1}}), 4, 1, 0)
	wantWarning(t, mustBuild(t, pricedBook(), minimise(), Override{Name: "C5", Values: []float64{1}}), "does not depend on C5")
	wantWarning(t, mustBuild(t, pricedBook(), minimise(), Override{Name: "D2", Values: []float64{1}}), "holds a formula")
}

func TestBadOverrides(t *testing.T) {
	for name, want := range map[string]string{
		"C4": "Plan!D2: the function MYMACRO is not supported, so =MYMACRO(C4) cannot be recomputed", "A1": "decision cell",
		"nothing": "neither a cell", "Gone!A1": "no sheet", "C2:C3": "holds 2 values", "Y1": "array formula",
	} {
		_, err := Build(pricedBook(), minimise(), []Override{{Name: name, Values: []float64{7}}})
		wantError(t, err, want)
	}
}

func describeChanges(changes []sheet.Change) (described []string) {
	for _, c := range changes {
		described = append(described, sheet.Address(c.Cell.Row, c.Cell.Column)+"="+c.Cell.String())
	}
	return described
}

func TestRecalculate(t *testing.T) {
	book := pricedBook()
	r, err := calc.Recalculate(book, "Plan", mustBuild(t, book, minimise()).Variables, []float64{3, 4}, []Override{{Name: "tax", Values: []float64{3}}})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := describeChanges(r.Changes), []string{"A1=3", "A2=4", "D1=15", "Y1=6", "Z1=49", "Y2=8", "Y3=high", "Y4=", "Y5="}; !slices.Equal(got, want) {
		t.Errorf("changes: %q", got)
	}
	if len(r.Unknown) != 1 || r.Unknown[0].Place.Cell() != "Plan!Y4" || !slices.Equal(r.Names, []sheet.Name{{Name: "tax", RefersTo: "3"}}) {
		t.Errorf("unknown %v, names %v", r.Unknown, r.Names)
	}
}

func TestRefresh(t *testing.T) {
	book := plan("A1 5", "B1 =A1*2 -> 2", "B2 =A2+1", "B3 =A3+1 -> 77", "B4 =B5+A1 -> 1", "B5 =B4 -> 1")
	formulas, unknown := calc.Refresh(book, []sheet.Change{{Sheet: "Plan", Cell: book.Sheets[0].Cell(1, 1)}})
	if got := describeChanges(formulas); !slices.Equal(got, []string{"B1=10", "B2=1", "B4=", "B5="}) || len(unknown) != 1 {
		t.Errorf("changes %q, unknown %v", got, unknown)
	}
}
