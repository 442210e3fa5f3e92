package document_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/solver"
)

// LibreOffice saved the files in testdata. Each holds one model, with the names in which its
// Solver keeps "integer" and "non-negative": the best of 3a + 2b + c with a + b + c <= 4.5,
// 2a + b <= 6 and c >= -5 is then 10, and otherwise 10.5.
func TestEveryFormatUnderAnyName(t *testing.T) {
	for file, password := range map[string]string{"plan.ods": "", "plan.xls": "", "protected.xls": "sésame", "protected.xlsx": "sésame"} {
		path := filepath.Join(t.TempDir(), "plan.csv")
		if err := os.WriteFile(path, must(os.ReadFile(filepath.Join("testdata", file))), 0o600); err != nil {
			t.Fatal(err)
		}
		for tried, want := range map[string]error{"": document.ErrPasswordNeeded, "sesame": document.ErrWrongPassword} {
			if _, err := document.OpenProtected(path, tried); password != "" && !errors.Is(err, want) || password == "" && err != nil {
				t.Errorf("%s with %q gave %v", file, tried, err)
			}
		}
		m := must(must(document.OpenProtected(path, password)).Build(document.Options{}))
		r := must(solver.Solve(t.Context(), m, solver.Options{}))
		if r.Status != solver.Optimal || r.Objective != 10 || m.Variables[2].Lower != 0 || m.Variables[0].Name != "desks" {
			t.Errorf("%s gave %v at %v, with %+v", file, r.Status, r.Objective, m.Variables)
		}
		c := must(m.Source.Copy(nil)).(sheet.Copy)
		if again := must(sheet.Read("copy.xlsx", c.Original)); c.Password != password || again.Sheets[0].Cell(7, 2).Formula.Text != "2*B1+B2" {
			t.Errorf("the copy of %s is not whole", file)
		}
		if warned := strings.Contains(strings.Join(m.Warnings, " "), "was converted"); warned == (file == "protected.xlsx") {
			t.Errorf("%s: the warnings are %q", file, m.Warnings)
		}
	}
}

func TestASavedValueNeverStandsForAnUnconvertedFormula(t *testing.T) {
	for _, saved := range []string{`value-type="float" value="3"/>`, `value-type="error"><p>#DIV/0!</p></table-cell>`} {
		d := must(document.OpenBytes("a.fods", []byte(`<office:document mimetype="application/vnd.oasis.opendocument.spreadsheet"><table name="S"><table-row>
			<table-cell value-type="float" value="0"/><table-cell formula="of:=1/'Label'" `+saved+`<table-cell formula="of:=[.A1]+IFERROR([.B1];0)" value-type="float" value="3"/>
			</table-row><named-range name="solver_adj" cell-range-address=".A1"/><named-range name="solver_opt" cell-range-address=".C1"/></table></office:document>`)))
		if _, err := d.Build(document.Options{}); err == nil || !strings.Contains(err.Error(), "S!B1") || !strings.Contains(err.Error(), "NOT_CONVERTED") {
			t.Errorf("got %v", err)
		}
	}
}

func FuzzContainer(f *testing.F) {
	for _, file := range []string{"plan.xls", "protected.xls"} {
		f.Add(must(os.ReadFile(filepath.Join("testdata", file))))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := document.OpenBytes("plan.xls", data); err != nil && !strings.HasPrefix(err.Error(), "plan.xls: ") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}
