package importer_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kaplan/importer"
	"kaplan/model"
)

// TestAsSaved reads one model as different programs save it, and mistakes in it.
func TestAsSaved(t *testing.T) {
	const folder = "testdata/as-saved"
	expected, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	_, rows, _ := strings.Cut(string(expected), "\n")
	for row := range strings.Lines(rows) {
		fields := strings.Split(strings.TrimRight(row, "\r\n"), "\t")
		m, err := importer.Open(filepath.Join(folder, fields[0]), importer.Options{})
		var problems model.Problems
		switch {
		case fields[1] == "error":
			if !errors.As(err, &problems) || !strings.Contains(strings.ToLower(err.Error()), strings.ToLower(fields[3])) {
				t.Errorf("%s gave %v", fields[0], err)
			}
		case err != nil:
			t.Error(err)
		default:
			check(t, fields[0], m, []float64{3, 4}, 25, []atMost{{4, 900.3}, {5, 1500.5}})
		}
	}
}

// atMost is a constraint's value and its limit.
type atMost struct{ value, limit float64 }

func check(t *testing.T, name string, m *model.Model, x []float64, objective float64, want []atMost) {
	t.Helper()
	if len(m.Variables) != len(x) || len(m.Constraints) != len(want) || m.Sense != model.Maximise {
		t.Fatalf("%s: got %+v", name, m)
	}
	values := m.Graph.Values(x)
	if values[m.Objective] != objective {
		t.Errorf("%s: the objective is %v", name, values[m.Objective])
	}
	for i, c := range m.Constraints {
		if got := (atMost{values[c.Formula], c.Limit}); got != want[i] || c.Relation != model.AtMost {
			t.Errorf("%s: %s is %v %s", name, c.Name, got, c.Relation)
		}
	}
}

// TestSavedForms holds one file of each form, as users have them. They must go on
// opening as they do: add to them, but change none.
func TestSavedForms(t *testing.T) {
	options := importer.Options{Set: map[string]string{"RADIUS": "6", "centre": "0, 0"}}
	for _, name := range []string{"sections.csv", "folder", "folder/variables.csv", "sheets.xlsx", "one-sheet.xlsx"} {
		m, err := importer.Open(filepath.Join("testdata/forms", name), options)
		if err != nil {
			t.Fatal(err)
		}
		check(t, name, m, []float64{3, 4}, 17-34, []atMost{{11, 10}, {5, 6}})
		if v := m.Variables[1]; v.Name != "Net labour" || v.Lower != 0 || v.Upper != 8 || v.Interior != 1 || !v.Integer || m.Title != "Plant" {
			t.Errorf("%s: got %+v", name, v)
		}
	}
	for _, name := range []string{"bare.csv", "bare.xlsx"} {
		m, err := importer.Open(filepath.Join("testdata/forms", name), importer.Options{Relation: model.AtMost})
		if err != nil {
			t.Fatal(err)
		}
		check(t, name, m, []float64{3, 4}, 17, []atMost{{11, 10}, {3, 4}})
	}
}

func TestMissingFile(t *testing.T) {
	if _, err := importer.Open("testdata/none.csv", importer.Options{}); err == nil || !strings.Contains(err.Error(), "none.csv: there is no such file") {
		t.Errorf("got %v", err)
	}
}
