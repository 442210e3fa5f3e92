package document_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/solverbook"
	"kaplan/internal/write/save"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
)

const forms = "../../../importer/testdata/forms"

// must unwraps a result in a test, where a panic is failure enough.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// copyOf opens a copy of a saved form, which the test may overwrite.
func copyOf(t *testing.T, name string) *document.Document {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(forms)); err != nil {
		t.Fatal(err)
	}
	return must(document.Open(filepath.Join(folder, name)))
}

// summary gives a model's formulas at x = (1, 2, ...).
func summary(d *document.Document, options document.Options) string {
	m, err := d.Build(options)
	if err != nil {
		return err.Error()
	}
	x, text := make([]float64, len(m.Variables)), ""
	for i, v := range m.Variables {
		x[i], text = float64(i+1), text+v.Name+" "
	}
	values := m.Graph.Values(x)
	text += fmt.Sprint(m.Sense, " ", values[m.Objective])
	for _, c := range m.Constraints {
		text += fmt.Sprint("; ", values[c.Formula], c.Relation, c.Limit)
	}
	return text
}

func saved(t *testing.T, d *document.Document, path string) *document.Document {
	t.Helper()
	if err := save.Document(path, d); err != nil {
		t.Fatal(err)
	}
	return must(document.Open(path))
}

func TestEditsSurviveSaving(t *testing.T) {
	const want = "iron Net labour min 1; 5<=10; 4>=1; 1<=7.125; 1<=2; 2<=3; 1<=4"
	for _, name := range []string{"sections.csv", "folder", "sheets.xlsx", "one-sheet.xlsx"} {
		d := must(copyOf(t, name).SetCells(document.Variables, []document.Edit{{Text: "iron"}}))
		d = must(must(d.SetSetting("Sense", "min")).SetParameter("radius", "7.125"))
		d = must(d.AddRow(document.Linear, map[string]string{"Net labour": "2", "Relation": ">=", "Limit": "1"}))
		d = must(d.SetMatrix("Unit", [][]string{{"1", "0"}}))
		for i, formula := range []string{"iron", "[Net labour]", "MMULT(Unit, x)"} {
			d = must(d.AddRow(document.Constraints, map[string]string{"Formula": formula, "Relation": "<=", "Limit": fmt.Sprint(i + 2)}))
		}
		if got := summary(d, document.Options{}); got != want {
			t.Errorf("%s: got %s", name, got)
		}
		for _, path := range []string{d.Path(), filepath.Join(t.TempDir(), "new.csv"), filepath.Join(t.TempDir(), "new.xlsx")} {
			if got := summary(saved(t, d, path), document.Options{}); got != want {
				t.Errorf("%s saved as %s: got %s", name, filepath.Base(path), got)
			}
		}
	}
}

func TestSavingKeepsAndUpdatesOtherSheets(t *testing.T) {
	d := must(copyOf(t, "sheets.xlsx").SetParameter("Parameters!B2", "7"))
	if c := saved(t, d, d.Path()).Book().Sheet("Notes").Cell(1, 2); c.Number != 14 || c.Formula == nil {
		t.Errorf("got %+v", c)
	}
}

func TestConcurrentBuilds(t *testing.T) {
	d := copyOf(t, "sheets.xlsx")
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			got := summary(d, document.Options{Set: []document.Override{{Name: "radius", Value: fmt.Sprint(i)}}})
			if !strings.HasSuffix(got, fmt.Sprint("1<=", i)) {
				t.Errorf("radius %d gave %s", i, got)
			}
		})
	}
	group.Wait()
}

func TestHistory(t *testing.T) {
	first := copyOf(t, "sections.csv")
	h := document.NewHistory(first)
	second := must(first.SetCells(document.Variables, []document.Edit{{Column: 1, Text: "9"}}))
	if h.Do(second); !h.Modified() || !h.Undo() || h.Modified() || h.Undo() || !h.Redo() || h.Current() != second || h.CanRedo() {
		t.Fatal("undo and redo do not retrace the edit")
	}
	second = must(second.SetSetting("Title", "A longer title"))
	h.Do(second)
	if saved(t, second, first.Path()); !second.ChangedOnDisk() {
		t.Error("the change on disk went unseen")
	}
	if h.MarkSaved(second, first.Path()); h.Modified() || second.ChangedOnDisk() || !h.Undo() || !h.Modified() {
		t.Error("the saved version is not the one that counts as unmodified")
	}
}

func TestNewModel(t *testing.T) {
	d := must(document.New().AddRow(document.Variables, map[string]string{"Objective": "2"}))
	d = must(d.AddRow(document.Linear, map[string]string{"x1": "3", "Limit": "6"}))
	if got := summary(saved(t, d, filepath.Join(t.TempDir(), "new.xlsx")), document.Options{}); got != "x1 max 2; 3<=6" {
		t.Errorf("got %s", got)
	}
}

// workbook opens a workbook of sheets whose rows end with " / ".
func workbook(t *testing.T, sheets ...[2]string) *document.Document {
	t.Helper()
	var c sheet.Copy
	for _, s := range sheets {
		read := must(sheet.Read(s[0]+".csv", []byte(strings.ReplaceAll(s[1], " / ", "\n"))))
		c.Sheets = append(c.Sheets, read.Sheets[0])
	}
	var data bytes.Buffer
	if err := must(xlsx.FromCopy(c)).Write(&data); err != nil {
		t.Fatal(err)
	}
	return must(document.OpenBytes("plan.xlsx", data.Bytes()))
}

func TestOpenQuestions(t *testing.T) {
	var relation *document.RelationError
	if _, err := copyOf(t, "bare.xlsx").Build(document.Options{}); !errors.As(err, &relation) {
		t.Errorf("the bare form gave %v", err)
	}
	var plain *document.NotModelError
	if _, err := workbook(t, [2]string{"Model", "Sales,5"}).Build(document.Options{}); !errors.As(err, &plain) {
		t.Errorf("a plain workbook gave %v", err)
	}
	var choice *document.SheetError
	var problems model.Problems
	d := workbook(t, [2]string{"May", "[Variables] / Name / a"}, [2]string{"June", "[Variables] / Name / b"})
	if _, err := d.Build(document.Options{}); !errors.As(err, &choice) || !errors.As(err, &problems) || len(choice.Sheets) != 2 {
		t.Errorf("two models gave %v", err)
	}
	if got := summary(d, document.Options{Sheet: "june"}); got != "b max 0" {
		t.Errorf("the chosen model is %s", got)
	}
}

func TestSetupIsSaved(t *testing.T) {
	d := must(copyOf(t, "sheets.xlsx").WithSetup(solverbook.Setup{
		Sheet: "Notes", Objective: "B1", Goal: solverbook.Maximise, Decisions: "Parameters!B2",
		Constraints: []solverbook.Constraint{{Left: "B1", Relation: solverbook.AtMost, Right: "Linear!E2"}},
	}))
	again := saved(t, must(d.SetParameter("Linear!E2", "12")), d.Path())
	if got := summary(again, document.Options{Sheet: "Notes"}); !strings.HasSuffix(got, "max 2; 2<=12") {
		t.Errorf("the set-up gave %s", got)
	}
	if again.Kind() != document.TableModel {
		t.Error("the tables are no longer the first choice")
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string]string{
		"Mix /  / ,Chairs,Tables / Profit,3,4 / Wood,1,2,<=,10 / Hours,,1,>=,1 / At most,5,5": "Chairs Tables max 11; 5<=10; 2>=1",
		",Oats,Oats,Need / Fat,1,2,10 / Salt,3,1,6 / Cost,3,4":                                "Oats Oats 2 min 11; 5>=10; 5>=6",
		"3,4 / 1,2,10 / 3,1,6": "x1 x2 max 11; 5>=10; 5>=6",
	} {
		d := workbook(t, [2]string{"Data", text})
		r := d.GuessRanges("Data")
		if r.Relation == "" {
			r.Relation = ">="
		}
		made, err := d.FromRanges(r)
		if err != nil {
			t.Fatalf("%s: %+v: %v", text, r, err)
		}
		if got := summary(made, document.Options{}); got != want {
			t.Errorf("%s: %+v gave %s", text, r, got)
		}
	}
}

func TestMismatchedRanges(t *testing.T) {
	d := workbook(t, [2]string{"Data", "3,4 / 1,two,10 / 3,1,6"})
	_, err := d.FromRanges(document.Ranges{Sheet: "Data", Objective: "A1:B1", Matrix: "A2:C3", Limits: "C2:C3", Names: "A1:C1"})
	for _, want := range []string{"has 2 rows and 3 columns", `Data!B2: "two"`, "say whether Ax", "has 3 cells"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}
