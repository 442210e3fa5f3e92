//go:build !nogui

package ui

import (
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/document"
	"kaplan/ui/internal/tabular"
)

func TestAModelIsMadeFromNothingAndSaved(t *testing.T) {
	u := newUser(t)
	u.click("New model", "Add variable")
	u.app.Clipboard().SetContent("steel\t3\t0\r\nlabour\t4\t0\r\n")
	u.command("Paste")
	u.click("Constraints", "Add constraint")
	u.choose("Ball")
	u.fill("Radius", "2")
	u.sees("NORM(x) <= 2", "Convex (proved)")
	u.click("Add")
	u.sees("Formula=NORM(x)", "Convexity=Convex (proved)")
	u.command("Save")
	u.fill("File name", "mine")
	u.click("Save")
	u.command("Close")
	u.click("mine.xlsx")
	u.solvesTo(10)
}

func TestATypedFormulaIsCheckedAsItIsTyped(t *testing.T) {
	u := withModel(t, disc)
	u.command("Add constraint…")
	u.fill("Formula", "stel^2")
	u.sees("stel")
	if !u.button("Add").Disabled() {
		t.Error("a faulty formula can be added")
	}
	u.fill("Formula", "steel^2")
	u.fill("Limit", "1")
	u.choose(">=")
	u.sees("Not convex")
	u.choose("<=")
	u.press(fyne.KeyReturn)
	u.sees("Formula=steel^2 |")
}

func TestEditsCanBeUndoneAndDateTheResult(t *testing.T) {
	u := withModel(t, disc)
	u.solvesTo(10)
	u.goTo(modelID)
	u.click("Parameters")
	u.enter(0, 1, "3")
	u.goTo(resultID)
	u.sees("out of date")
	u.click("Export report")
	u.sees("The result is out of date")
	u.click("Cancel")
	u.command("Undo")
	u.seesNo("out of date")
	u.command("Redo")
	u.solvesTo(15)
}

func TestRowsAreDeletedAndTheObjectiveIsEdited(t *testing.T) {
	u := withModel(t, disc)
	u.click("Constraints", "Delete")
	u.choose("Minimise")
	u.fill("each variable times its Objective number, plus", "100")
	u.solvesTo(100 + 3*1 + 4*-5)
}

func TestAClickOnAProblemGoesToItsCell(t *testing.T) {
	u := withModel(t, strings.Replace(disc, "floor,1,1", "floor,1,one", 1))
	u.sees("1 problem", `"one"`)
	u.grid(1).Focus()
	u.press(fyne.KeyReturn)
	if at := u.grid(0).Current(); u.grid(0).Table().Cell(at.Row, at.Column).Text != "one" {
		t.Fatalf("the click went to %v", at)
	}
	u.enter(0, 2, "1")
	u.seesNo("problem")
}

func TestTheBareFormAsksForItsRelation(t *testing.T) {
	u := withModel(t, "[c]\n3,4\n[A]\n1,0\n0,1\n[b]\n2\n5\n")
	if u.sees("which way its rows go"); !u.solve.Disabled() {
		t.Error("it can be solved without an answer")
	}
	u.click("Ax <= b")
	u.solvesTo(26)
}

func TestAnySheetBecomesAModel(t *testing.T) {
	u := withModel(t, "Workshop plan\n,chairs,tables,,available\nprofit,30,50\nwood,2,5,<=,40\nhours,4,2,<=,32\n")
	u.sees("not a model yet", "This gives a model of 2 variables, 2 constraints")
	u.Canvas().Focus(u.field("Limits (b)"))
	u.pick(3, 4, 3, 4)
	if u.seesNo("This gives"); u.field("Limits (b)").Text != "E4" || !u.button("Make the model").Disabled() {
		t.Fatalf("one limit for two rows passed: %s", textOf(u.visible()))
	}
	u.pick(3, 4, 4, 4)
	u.click("Make the model")
	u.sees("Name=chairs", "not saved")
	u.solvesTo(450)
	u.command("Save")
	u.click("Save")
	if !strings.HasPrefix(u.read("plan.csv"), "Workshop plan") || u.workbook(filepath.Base(u.work.Document().Path())).Sheet("Variables") == nil {
		t.Error("the model was not saved beside the sheet")
	}
}

// shop writes a workbook with one sheet for each limit. Its optimum is 4 times the limit.
func (u *user) shop(withSetup bool, limits map[string]float64) string {
	book := excelize.NewFile()
	for name, limit := range limits {
		_, err := book.NewSheet(name)
		u.must(err)
		for cell, row := range map[string][]any{"A1": {"chairs", 0}, "A2": {"tables", 0}, "A3": {"profit"}, "A4": {"made", nil, limit}} {
			u.must(book.SetSheetRow(name, cell, &row))
		}
		u.must(book.SetCellFormula(name, "B3", "3*B1+4*B2"))
		u.must(book.SetCellFormula(name, "B4", "B1+B2"))
		names, err := document.Setup{Sheet: name, Objective: "B3", Goal: document.Maximise, Decisions: "B1:B2", NonNegative: true,
			Constraints: []document.Condition{{Left: "B4", Relation: document.AtMost, Right: "C4"}}}.Names()
		u.must(err)
		for _, n := range names {
			if withSetup && n.RefersTo != "" {
				u.must(book.SetDefinedName(&excelize.DefinedName{Name: n.Name, RefersTo: n.RefersTo, Scope: name}))
			}
		}
	}
	path := filepath.Join(u.folder, "shop.xlsx")
	u.must(book.SaveAs(path))
	return path
}

func TestOneOfSeveralSolverModelsIsChosenAndItsParameterEdited(t *testing.T) {
	u := newUser(t)
	u.drop(u.shop(true, map[string]float64{"Sheet1": 10, "Next year": 20}))
	u.sees("several models")
	u.choose("Next year")
	u.sees("Maximise B3 by changing B1:B2", "Variable=chairs")
	u.seesNo("not saved")
	u.solvesTo(80)
	u.goTo(modelID)
	u.click("Parameters")
	u.enter(0, 1, "25")
	u.solvesTo(100)
}

func TestAWorkbookIsGivenASolverSetupThatTheReportKeeps(t *testing.T) {
	u := newUser(t)
	u.drop(u.shop(false, map[string]float64{"Sheet1": 10.5}))
	u.click("Set up as in Solver…")
	u.pick(2, 1, 2, 1)
	u.Canvas().Focus(u.field("By changing cells"))
	u.pick(0, 1, 1, 1)
	u.click("Add")
	u.pick(3, 1, 3, 1)
	fields := every[*field](u.visible())
	u.Canvas().Focus(fields[len(fields)-1])
	u.pick(3, 2, 3, 2)
	u.click("Add")
	u.pick(0, 1, 1, 1)
	u.choose("int")
	u.sees("2 variables (2 integer), 1 constraint")
	u.click("OK")
	u.solvesTo(40)
	u.click("Export report")
	u.command("Close")
	u.click("Don't save")
	u.drop(filepath.Join(u.folder, "shop report.xlsx"))
	u.solvesTo(40)
}

func TestTheInteriorPointIsTypedMarkedAndMovedInside(t *testing.T) {
	u := withModel(t, disc)
	u.goTo(interiorID)
	u.sees("x*=0.5", "Slack=3.5", "is inside all")
	u.enter(0, 1, "3")
	u.sees("Constraint=capacity | At x*=fails | Slack=-5.25")
	if tone := u.grid(1).Table().Cell(1, 1).Tone; tone != tabular.Bad {
		t.Errorf("the failed constraint has tone %d", tone)
	}
	u.click("Solve")
	u.sees("could not be solved", "capacity")
	u.goTo(interiorID)
	u.click("Move it inside")
	u.sees("is inside all")
	u.choose("Take it from the file")
	u.sees("x*=0.5")
	u.choose("Find it for me")
	u.sees("is inside all")
	u.solvesTo(10)
}
