//go:build !nogui

package ui

import (
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
	"github.com/xuri/excelize/v2"

	"kaplan/ui/internal/tabular"
)

// withWorkshop opens a workbook whose best plan is 10 chairs and no desks, unless the cells given say otherwise.
func withWorkshop(t *testing.T, changes map[string]float64) *user {
	u, f := newUser(t), excelize.NewFile()
	for i, row := range [][]string{{"", "Chairs", "Desks", "Used"}, {"Make"}, {"Profit"}, {"Labour hours"}, {"Orders"}} {
		u.must(f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	for _, values := range []map[string]float64{{"B2": 1, "C2": 1, "B3": 25, "C3": 40, "B4": 2, "C4": 4, "E4": 20, "B5": 1, "C5": 1, "E5": 3}, changes} {
		for cell, v := range values {
			u.must(f.SetCellValue("Sheet1", cell, v))
		}
	}
	for row := 3; row <= 5; row++ {
		u.must(f.SetCellFormula("Sheet1", fmt.Sprint("D", row), fmt.Sprintf("SUMPRODUCT(B2:C2,B%d:C%[1]d)", row)))
	}
	money, err := f.NewStyle(&excelize.Style{CustomNumFmt: new("$0.00")})
	u.must(errors.Join(err, f.SetCellStyle("Sheet1", "B3", "D3", money)))
	for name, text := range map[string]string{"adj": "Sheet1!$B$2:$C$2", "opt": "Sheet1!$D$3", "typ": "1", "neg": "1", "num": "2",
		"lhs1": "Sheet1!$D$4", "rel1": "1", "rhs1": "Sheet1!$E$4", "lhs2": "Sheet1!$D$5", "rel2": "3", "rhs2": "Sheet1!$E$5"} {
		u.must(f.SetDefinedName(&excelize.DefinedName{Name: "solver_" + name, RefersTo: text, Scope: "Sheet1"}))
	}
	path := filepath.Join(u.folder, "workshop.xlsx")
	u.must(f.SaveAs(path))
	u.drop(path)
	return u
}

func (u *user) seesCell(row, column int, text string, signs tabular.Sign) {
	u.t.Helper()
	if cell := u.grid(0).Table().Cell(row, column); cell.Text != text || cell.Signs != signs {
		u.t.Fatalf("row %d, column %d has %+v, want %q with the signs %d", row, column, cell, text, signs)
	}
}

func TestTheSheetIsTheResult(t *testing.T) {
	u := withWorkshop(t, nil)
	u.click("Solve")
	u.seesCell(1, 1, "10", tabular.Changed)
	u.seesCell(2, 3, "$250.00", tabular.Changed)
	u.seesCell(3, 3, "20", tabular.Changed|tabular.Binding)
	u.sees("One more hour of Labour is worth 12.50, however far it goes.")
	if outlines := u.grid(0).Table().Outlines; len(outlines) != 3 {
		t.Errorf("the outlines are %v", outlines)
	}
	u.pick(3, 3, 3, 3)
	u.sees("=SUMPRODUCT(B2:C2,B4:C4)", "(was 6)", "Labour hours Used <= 20, binding, shadow price 12.5")
	test.Tap(every[*widget.Check](u.visible())[0])
	u.seesCell(2, 3, "$65.00", 0)
	u.seesCell(4, 3, "2", tabular.Violated)
}

func TestAnInputEditedOnTheSheetIsSolvedAtOnce(t *testing.T) {
	u := withWorkshop(t, nil)
	u.click("Solve")
	u.enter(3, 4, "30")
	u.seesCell(2, 3, "$375.00", tabular.Changed)
	u.work.Run.Elapsed = quickSolve
	u.enter(3, 4, "40")
	u.sees(outOfDate)
	u.seesCell(3, 4, "40", 0)
	u.press(fyne.KeyF5)
	u.seesCell(2, 3, "$500.00", tabular.Changed)
}

func TestARowOfAListLeadsToItsCell(t *testing.T) {
	u := withWorkshop(t, nil)
	u.click("Solve", "Cost ranges")
	u.sees("May rise by=10", "Share of each limit")
	u.grid(0).SortBy(1)
	u.settle()
	u.pick(0, 0, 0, 0)
	if u.press(fyne.KeyReturn); u.grid(0).Current() != (tabular.Spot{Row: 1, Column: 2}) {
		t.Errorf("it went to %v", u.grid(0).Current())
	}
	u.sees("Decision: Make Desks, at least 0, reduced cost -10.")
}

func TestAConflictIsShownOnTheSheetAndRepaired(t *testing.T) {
	u := withWorkshop(t, map[string]float64{"E5": 12})
	u.click("Solve")
	u.seesCell(3, 3, "6", tabular.Violated)
	u.sees("In the conflict", "lower the limit of Orders Used from 12 to 10")
	u.click("Try the repair")
	u.sees("Optimal: 250")
	u.seesCell(4, 4, "10", 0)
}

func TestATableModelIsRepairedToo(t *testing.T) {
	u := withModel(t, "[Model]\nSense,max\n[Variables]\nName,Objective,Lower,Upper\na,1,0,4\n[Linear]\nName,a,Relation,Limit\nneed,1,>=,6\n")
	u.click("Solve", "Try the repair")
	u.sees("Optimal: 4")
}

func TestEquallyGoodPlansAreShownInTurn(t *testing.T) {
	u := withWorkshop(t, map[string]float64{"C3": 50})
	u.click("Solve")
	u.sees("Another plan is just as good")
	first := u.grid(0).Table().Cell(1, 1).Text
	if u.click("Show another plan"); u.grid(0).Table().Cell(1, 1).Text == first {
		t.Error("the plan is the same")
	}
	u.seesCell(2, 3, "$250.00", tabular.Changed)
	u.click("Show another plan")
	u.sees("plan 1 of the 2")
}

func TestATwoWaySweepFollowsACell(t *testing.T) {
	u := withWorkshop(t, nil)
	u.goTo(sweepID)
	s := u.screens[sweepID].(*sweepScreen)
	for axis, fields := range map[*axisFields][3]string{s.first: {"E4", "20", "40"}, s.second: {"C3", "40", "60"}} {
		axis.parameter.SetText(fields[0])
		axis.from.show(fields[1])
		axis.to.show(fields[2])
		axis.steps.show("2")
	}
	s.follow.SetText("C2")
	u.click("Run sweep")
	u.sees("4 optimal", "C2, with C3 across", "E4=20 | 40=0 | 60=5 | E4=40 | 40=0 | 60=10")
}
