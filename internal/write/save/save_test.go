package save_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/document"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/solverbook"
	"kaplan/internal/write/save"
	"kaplan/internal/write/xlsx/xlsxtest"
	"kaplan/model"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// reopened saves a document, and builds the model of the saved file.
func reopened(t *testing.T, doc *document.Document, name string) (*sheet.Book, *model.Model) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, save.Document(path, doc))
	doc, err := document.Open(path)
	must(t, err)
	if data := doc.Book().Original; data != nil {
		xlsxtest.Check(t, data)
	}
	m, err := doc.Build(document.Options{})
	must(t, err)
	return doc.Book(), m
}

func TestEditedTablesSaveInEitherForm(t *testing.T) {
	for _, source := range []string{"production.csv", "production.xlsx"} {
		doc, err := document.Open("../../../assets/examples/" + source)
		must(t, err)
		doc, err = doc.SetParameter("budget", "432.1")
		must(t, err)
		doc, err = doc.AddRow(document.Variables, map[string]string{"Name": "@spare", "Upper": "7"})
		must(t, err)
		for _, name := range []string{"a.csv", "a.xlsx", "a.xlsm"} {
			_, m := reopened(t, doc, name)
			if last := m.Variables[len(m.Variables)-1]; last.Name != "@spare" || last.Upper != 7 || m.Constraints[0].Limit != 432.1 {
				t.Errorf("%s as %s: %+v, %+v", source, name, last, m.Constraints[0])
			}
		}
	}
}

// plainWorkbook has a formula and no Solver set-up.
func plainWorkbook(t *testing.T, macros bool) *document.Document {
	t.Helper()
	file := excelize.NewFile()
	must(t, errors.Join(file.SetSheetRow("Sheet1", "A1", &[]float64{1, 3}), file.SetCellFormula("Sheet1", "C1", "A1*B1")))
	if macros {
		must(t, file.AddVBAProject([]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"))) // only the signature of a project
	}
	data, err := file.WriteToBuffer()
	must(t, err)
	doc, err := document.OpenBytes("plain.xlsx", data.Bytes())
	must(t, err)
	doc, err = doc.WithSetup(solverbook.Setup{
		Sheet: "Sheet1", Objective: "C1", Goal: solverbook.Minimise, Decisions: "A1",
		Constraints: []solverbook.Constraint{{Left: "C1", Relation: solverbook.AtLeast, Right: "6"}},
	})
	must(t, err)
	return doc
}

func TestSetupIsStoredInSolversNames(t *testing.T) {
	doc, err := plainWorkbook(t, false).SetParameter("B1", "5")
	must(t, err)
	book, m := reopened(t, doc, "a.xlsx")
	if m.Sense != model.Minimise || len(m.Constraints) != 1 || m.Constraints[0].Limit != 6 || !math.IsInf(m.Variables[0].Lower, -1) {
		t.Errorf("got %+v", m)
	}
	for _, name := range book.Names {
		if !name.Hidden || name.Scope != "Sheet1" || !strings.HasPrefix(name.Name, "solver_") {
			t.Errorf("Solver would not store %+v", name)
		}
	}
	if product := book.Sheet("Sheet1").Cell(1, 3); product.Formula == nil || product.Number != 5 {
		t.Errorf("the cell that depends on the parameter is %+v", product)
	}
}

func TestMacrosAreNeverDroppedFromAModel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.xlsx")
	err := save.Document(path, plainWorkbook(t, true))
	if _, missing := os.Stat(path); err == nil || !strings.Contains(err.Error(), ".xlsm") || missing == nil {
		t.Errorf("got %v", err)
	}
}

func TestTypedFormulasAreStoredAsExcelStoresThem(t *testing.T) {
	f, err := formula.ParseCell("stdev.s(a1:a2) + let(k, 2, k*b1)")
	must(t, err)
	if got, want := f.Stored(func(r formula.Reference) formula.Reference { return r }), "_xlfn.STDEV.S(A1:A2)+_xlfn.LET(_xlpm.k,2,_xlpm.k*B1)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
