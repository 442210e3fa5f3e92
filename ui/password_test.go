//go:build !nogui

package ui

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/xuri/excelize/v2"

	"kaplan/assets"
	"kaplan/importer"
)

func (u *user) writeProtected(password string) string {
	data, err := excelize.Encrypt(assets.Template(), &excelize.Options{Password: password})
	u.must(err)
	return u.write("plan.xlsx", string(data))
}

func (u *user) expectProtected(name, password string) {
	u.t.Helper()
	path := filepath.Join(u.folder, name)
	if _, err := importer.Load(path); !errors.Is(err, importer.ErrPasswordNeeded) {
		u.t.Errorf("with no password, %s gives %v", name, err)
	}
	_, err := importer.LoadProtected(path, password)
	u.must(err)
}

func TestAPasswordIsAskedForAndProtectsAllThatIsWritten(t *testing.T) {
	u := newUser(t)
	u.drop(u.writeProtected("sésame 1"))
	u.sees("plan.xlsx is protected")
	u.fill("Password", "Sésame 1")
	u.press(fyne.KeyReturn)
	u.sees("That is not its password")
	if u.fill("Password", "sésame 1"); !u.field("Password").Password {
		t.Error("the password can be read on the screen")
	}
	u.click("Open", "Solve", "Export report")
	u.expectProtected("plan report.xlsx", "sésame 1")
	u.command("Save")
	u.expectProtected("plan.xlsx", "sésame 1")
	if slices.Contains(u.work.SaveEndings(), ".csv") {
		t.Error("the model can be saved without its password")
	}

	u.command("Reload")
	u.seesNo("is protected")
	u.writeProtected("sésame 2")
	u.work.Watch()
	u.settle()
	u.click("Reload and solve")
	u.fill("Password", "sésame 2")
	u.click("Open", "Export report", "Replace")
	u.expectProtected("plan report.xlsx", "sésame 2")
	if u.command("Quit"); strings.Contains(u.read(".settings.json"), "same ") {
		t.Error("the password is in the settings")
	}
}

func TestAnOldWorkbooksReportKeepsItsPassword(t *testing.T) {
	u := newUser(t)
	old, err := os.ReadFile("../internal/read/document/testdata/protected.xls")
	u.must(err)
	u.drop(u.write("plan.xls", string(old)))
	u.fill("Password", "sésame")
	u.click("Open", "Solve", "Export report")
	u.expectProtected("plan report.xlsx", "sésame")
}

func TestGivingUpOnAPasswordLeavesTheOpenModel(t *testing.T) {
	u := withModel(t, disc)
	u.drop(u.writeProtected("secret"))
	u.press(fyne.KeyEscape)
	u.solvesTo(10)
}
