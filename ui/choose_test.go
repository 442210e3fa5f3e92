//go:build !nogui

package ui

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/system"
)

func TestTheChooserShowsDatesAndSorts(t *testing.T) {
	u := newUser(t)
	for name, year := range map[string]int{"a.csv": 2021, "B.xls": 2023, "c.mps.gz": 2022} {
		u.must(os.Chtimes(u.write(name, ""), time.Time{}, time.Date(year, 3, 4, 5, 6, 0, 0, time.Local)))
	}
	expect := func(want string) {
		t.Helper()
		list := every[*widget.List](u.visible())[0]
		item := list.CreateItem()
		if list.UpdateItem(0, item); textOf(within(item)) != want {
			t.Errorf("the first file is %s, want %s", textOf(within(item)), want)
		}
	}
	u.click("Open a file…")
	expect("a.csv | 4 Mar 2021, 05:06")
	u.click("Name")
	expect("c.mps.gz | 4 Mar 2022, 05:06")
	u.click("Modified", "Modified")
	expect("a.csv | 4 Mar 2021, 05:06")
	u.click("Modified", "Cancel")
	u.command("Quit")

	u = returningUser(t, u.folder)
	u.click("Open a file…")
	expect("B.xls | 4 Mar 2023, 05:06")
}

func TestASolveThatEndsLeavesTheKeyboardInTheDialog(t *testing.T) {
	u := withModel(t, disc)
	u.startSolve()
	u.command("Open…")
	if u.current != resultID || u.Canvas().Focused() != u.field("File name") {
		t.Errorf("on the screen %v, the keyboard is with %T", u.current, u.Canvas().Focused())
	}
}

func TestTheSystemsDialogsAreUsedWhereTheyWork(t *testing.T) {
	u := newUser(t)
	var asked system.Request
	answer, failure := "", error(nil)
	u.systemDialog = func(r system.Request) (string, error) {
		asked = r
		return answer, failure
	}
	u.click("Open a file…") // and cancel
	if len(u.dialogs) > 0 || asked.Folder != u.folder || asked.Name != "" || !slices.Contains(asked.Kinds[0].Endings, ".ods") {
		t.Errorf("the system was asked for %+v", asked)
	}
	answer = u.write("plan.csv", disc)
	u.click("Open a file…", "Solve")

	// The system has asked about "old.v2", but not about the file that would be written.
	answer = filepath.Join(u.folder, "old.v2")
	u.write("old.v2.xlsx", "precious")
	u.command("Export report as…")
	u.sees("Replace old.v2.xlsx?")
	if u.click("Cancel"); asked.Name != "plan report.xlsx" || u.read("old.v2.xlsx") != "precious" {
		t.Errorf("the system was asked for %+v, or the file was replaced", asked)
	}
	answer += ".xlsx"
	u.command("Export report as…")
	u.workbook("old.v2.xlsx")

	failure = errors.New("no dialog")
	u.command("Export report as…")
	u.sees("File name")
}
