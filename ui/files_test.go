//go:build !nogui

package ui

import (
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/xuri/excelize/v2"

	"kaplan/assets"
	"kaplan/exporter"
	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/atomicfile"
	"kaplan/solver"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
)

func (u *user) workbook(name string) *sheet.Book {
	u.t.Helper()
	d, err := document.Open(filepath.Join(u.folder, name))
	u.must(err)
	return d.Book()
}

func TestFromOpeningAFileToASavedReport(t *testing.T) {
	u := newUser(t)
	u.write("plan.csv", disc)
	u.click("Open a file…")
	every[*widget.List](u.visible())[0].Select(0)
	u.click("Open")
	u.sees("2 variables, 2 constraints", "Name=steel")
	u.solvesTo(10)
	u.click("Export report")
	u.sees("The report is saved as "+filepath.Join(u.folder, "plan report.xlsx"), "Open report")

	solution := u.workbook("plan report.xlsx").Sheet("Solution")
	if got := fmt.Sprintf("%s %.2f", solution.Cell(2, 1).Text, solution.Cell(2, 2).Number); got != "steel 1.20" {
		t.Errorf("the report has %s", got)
	}
}

func TestEveryExampleTakesThreeClicksToAReport(t *testing.T) {
	for _, example := range assets.Examples() {
		u := newUser(t)
		u.sees(example.About)
		u.click(example.Title, "Solve", "Export report")
		u.sees("Optimal: ")
		if u.workbook(filepath.Base(u.report)).Sheet("Summary") == nil {
			t.Errorf("the report of %s has no summary", example.File)
		}
	}
}

func TestNoFileIsTouchedBeforeTheUserAgrees(t *testing.T) {
	u := withModel(t, disc)
	u.write("plan report.xlsx", "precious")
	u.click("Solve", "Export report")
	u.sees("Replace plan report.xlsx?")
	u.click("Choose another name…", "Save")
	u.sees("Replace plan report.xlsx?")
	u.press(fyne.KeyEscape)
	u.fill("File name", "second")
	u.press(fyne.KeyReturn)
	if u.read("plan report.xlsx") != "precious" || u.workbook("second.xlsx").Sheet("Summary") == nil {
		t.Error("the wrong file was written")
	}
	u.click("Export report", "Replace")
	u.workbook("plan report.xlsx")
}

func TestALockedReportGetsAnotherTry(t *testing.T) {
	u := withModel(t, disc)
	u.work.Reporter = func(exporter.Report, string) error { return atomicfile.ErrLocked }
	u.click("Solve", "Export report")
	u.sees("close it there and try again")
	u.work.Reporter = exporter.Report.Save
	u.click("Try again")
	u.sees("The report is saved")
}

func TestUnsavedEditsAreAskedAbout(t *testing.T) {
	u := withModel(t, disc)
	u.enter(0, 1, "7")
	for _, command := range []string{"New model", "Close", "Quit"} {
		u.command(command)
		u.sees("Save your changes?")
		u.click("Cancel")
		u.sees("Objective=7")
	}
	u.command("Close")
	u.click("Save")
	u.sees("Examples", "plan.csv")
	if !strings.Contains(u.read("plan.csv"), "steel,7") {
		t.Errorf("the file holds %s", u.read("plan.csv"))
	}
}

func TestAChangeOnDiskIsOfferedAndNeverOverwrittenSilently(t *testing.T) {
	u := withModel(t, disc)
	u.enter(0, 1, "7")
	u.write("plan.csv", strings.Replace(disc, "r,2", "r,1.5", 1))
	u.work.Watch()
	u.settle()
	u.sees("changed by another program")
	u.command("Save")
	u.sees("Replace the newer file?")
	u.click("Cancel", "Reload")
	u.sees("lose your changes")
	u.click("Reload")
	u.seesNo("changed by another program")
	u.solvesTo(7.5)
}

func TestReloadAndSolveKeepsThePlace(t *testing.T) {
	u := withModel(t, disc)
	u.solvesTo(10)
	pager := u.screens[resultID].(*resultScreen).pager
	pager.tabs.choose(1)
	u.pick(0, 2, 0, 2)
	title := pager.tabs.title()
	for radius, id := range map[float64]screenID{1.5: resultID, 1.25: sweepID} {
		u.goTo(id)
		u.write("plan.csv", strings.Replace(disc, "r,2", fmt.Sprint("r,", radius), 1))
		u.work.Watch()
		u.settle()
		u.click("Reload and solve")
		if got := u.work.Run.Result.Objective; math.Abs(got-5*radius) > 1e-4 || u.current != id {
			t.Errorf("the objective is %v, on the screen %v", got, u.current)
		}
	}
	if u.goTo(resultID); pager.tabs.title() != title || pager.grid.Current() != (tabular.Spot{Column: 2}) {
		t.Errorf("the place is %s %v", pager.tabs.title(), pager.grid.Current())
	}
}

func TestReloadingReadsTheFormatsAgain(t *testing.T) {
	u, file := newUser(t), excelize.NewFile()
	path := filepath.Join(u.folder, "plan.xlsx")
	u.must(errors.Join(file.SetCellValue("Sheet1", "A1", 1), file.SaveAs(path)))
	u.drop(path)
	u.must(errors.Join(file.SetColWidth("Sheet1", "A", "A", 33), file.SaveAs(path)))
	u.command("Reload")
	if width := u.work.SheetPage("Sheet1").Table.Width(0); width != 33 {
		t.Errorf("the column is %v wide", width)
	}
}

const tinyLP = "Maximize\n 3 x + 2 y\nSubject To\n cap: x + y <= 4\nBounds\n x <= 3\nEnd\n"

func TestAPackedLPFileGoesToAReport(t *testing.T) {
	u := newUser(t)
	var packed strings.Builder
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write([]byte(tinyLP))
	u.must(errors.Join(err, packer.Close()))
	u.drop(u.write("plan.lp.gz", packed.String()))
	u.solvesTo(11)
	u.click("Export report")
	u.workbook("plan report.xlsx")
	u.command("Save")
	u.click("Save")
	u.workbook("plan.xlsx")
}

func TestSaveNeverChangesAFilesFormatUnasked(t *testing.T) {
	for name, contents := range map[string]string{"workbook.csv": string(assets.Template()), "text.xlsx": disc, "lp.csv": tinyLP, "lp.xlsx": tinyLP} {
		u := newUser(t)
		u.drop(u.write(name, contents))
		u.command("Save")
		u.click("Save")
		if u.sees("Replace " + name); u.read(name) != contents {
			t.Errorf("%s was replaced", name)
		}
		u.click("Replace")
		if u.command("Save"); len(u.dialogs) > 0 {
			t.Errorf("%s is asked about again", name)
		}
	}
}

func TestAFileThatCannotBeReadIsExplained(t *testing.T) {
	u := newUser(t)
	u.drop(u.write("broken.xlsx", "PK\x03\x04 and no more"))
	u.sees("could not be opened", "broken.xlsx")
	u.press(fyne.KeyReturn)
	u.sees("Examples")
}

func TestHabitsAreRemembered(t *testing.T) {
	u := withModel(t, disc)
	u.command("Light theme")
	light := theme.Color(theme.ColorNameBackground)
	u.command("Dark theme")
	dark := theme.Color(theme.ColorNameBackground)
	u.goTo(solveID)
	u.fill("Stop at a gap of", "0.1%")
	u.Resize(fyne.NewSize(1111, 666))
	u.command("Quit")

	u = returningUser(t, u.folder)
	if now := theme.Color(theme.ColorNameBackground); now != dark || now == light || u.Canvas().Size() != fyne.NewSize(1111, 666) {
		t.Errorf("the window is %v, in %v", u.Canvas().Size(), now)
	}
	u.click("plan.csv", "Solve")
	if got := u.work.Run.Result.GapTarget; got != 0.001 {
		t.Errorf("the gap is %v", got)
	}
}

// The window of 1.0.0 wrote this file. Only its home folder has been renamed, and it is never edited.
func TestTheSettingsOf100OpenWhole(t *testing.T) {
	old, err := os.ReadFile("internal/preferences/testdata/settings-1.0.0.json")
	u := &user{t: t, folder: t.TempDir()}
	u.must(err)
	p := preferences.Load(u.write(".settings.json", string(old)))
	if u.must(p.Save()); p.Folder != "/home/analyst/Planung" || p.Width != 1240 || p.Height != 680 {
		t.Errorf("read %+v", p)
	}
	for line := range strings.Lines(string(old)) {
		if !strings.Contains(u.read(".settings.json"), line) {
			t.Errorf("saving lost %s", line)
		}
	}

	u = returningUser(t, u.folder)
	u.sees("production.csv", "Bäckerei.xlsx")
	u.drop(u.write("plan.csv", disc))
	u.click("Solve")
	if r := u.work.Run.Result; r.Method != solver.Kelley || r.GapTarget != 1e-4 || r.TimeLimit != 45*time.Second || !u.menu.themes[preferences.Light].Checked {
		t.Errorf("solved by %s to %v within %v, or the theme is not light", r.Method, r.GapTarget, r.TimeLimit)
	}
}

func TestRunWithoutADisplaySaysSo(t *testing.T) {
	if t.Setenv("DISPLAY", ""); hasDisplay() {
		t.Skip("this system always has a display")
	}
	if err := Run(""); err == nil || !strings.Contains(err.Error(), "no display") {
		t.Errorf("Run gave %v", err)
	}
}
