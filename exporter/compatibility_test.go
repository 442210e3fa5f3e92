package exporter_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/internal/read/sheet"
	"kaplan/model"
	"kaplan/solver"
)

// The files in testdata are a model, and the report and the JSON that version 1.0.0 made
// of it. Users have files like them, so they are never regenerated.

// tolerance is what the default gap leaves open in a point on a curved boundary.
const tolerance = 5e-3

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func solved(t *testing.T, path string) (*model.Model, *solver.Result) {
	t.Helper()
	m, err := importer.Open(path, importer.Options{})
	must(t, err)
	r, err := solver.Solve(t.Context(), m, solver.Options{})
	must(t, err)
	return m, r
}

func TestJSONKeepsEverySavedKey(t *testing.T) {
	text, err := os.ReadFile("testdata/result.json")
	must(t, err)
	var out bytes.Buffer
	m, r := solved(t, "testdata/model.csv")
	must(t, exporter.WriteJSON(&out, m, r))
	var saved, fresh any
	must(t, json.Unmarshal(text, &saved))
	must(t, json.Unmarshal(out.Bytes(), &fresh))
	expectSuperset(t, "result", saved, fresh, true)
}

// expectSuperset compares decoded JSON. How a solve got to its answer may change, so
// there only the keys are compared.
func expectSuperset(t *testing.T, path string, saved, fresh any, values bool) {
	t.Helper()
	if !values && (saved == nil || fresh == nil) {
		return
	}
	if reflect.TypeOf(saved) != reflect.TypeOf(fresh) {
		t.Fatalf("%s was %v, and is %v", path, saved, fresh)
	}
	switch saved := saved.(type) {
	case map[string]any:
		for key, value := range saved {
			now, ok := fresh.(map[string]any)[key]
			if !ok {
				t.Fatalf("%s has lost its key %s", path, key)
			}
			route := slices.Contains([]string{"history", "iterations", "cuts", "seconds", "summary"}, key)
			expectSuperset(t, path+"."+key, value, now, values && !route)
		}
	case []any:
		now := fresh.([]any)
		if values && len(now) != len(saved) || len(now) == 0 && len(saved) > 0 {
			t.Fatalf("%s had %d entries, and has %d", path, len(saved), len(now))
		}
		for i := range min(len(saved), len(now)) {
			expectSuperset(t, fmt.Sprintf("%s[%d]", path, i), saved[i], now[i], values)
		}
	case float64:
		if values && math.Abs(saved-fresh.(float64)) > tolerance {
			t.Errorf("%s was %v, and is %v", path, saved, fresh)
		}
	default:
		if values && saved != fresh {
			t.Errorf("%s was %v, and is %v", path, saved, fresh)
		}
	}
}

func TestSavedReportSolvesAndIsReplacedInKind(t *testing.T) {
	m, r := solved(t, "testdata/report.xlsx")
	if r.Status != solver.Optimal || math.Abs(r.Objective-12.5) > 12.5*solver.DefaultGap || len(r.Warnings) > 0 {
		t.Errorf("got %s, %v, %q", r.Status, r.Objective, r.Warnings)
	}
	path := filepath.Join(t.TempDir(), "report.xlsx")
	must(t, exporter.Save(path, m, r))
	open := func(path string) *sheet.Book {
		data, err := sheet.ReadFile(path)
		must(t, err)
		book, err := sheet.Read(path, data)
		must(t, err)
		return book
	}
	saved, fresh := open("testdata/report.xlsx"), open(path)
	if len(fresh.Sheets) != len(saved.Sheets) {
		t.Errorf("%d sheets became %d", len(saved.Sheets), len(fresh.Sheets))
	}
	for name, rows := range map[string]int{"Solution": 3, "Constraint values": 3, "Bound history": 1} {
		for old := range saved.Sheet(name).Cells(sheet.Range{Top: 1, Left: 1, Bottom: rows, Right: sheet.WorkbookColumns}) {
			if now := fresh.Sheet(name).Cell(old.Row, old.Column); now.Text != old.Text || math.Abs(now.Number-old.Number) > tolerance {
				t.Errorf("%s!%s was %v, and is %v", name, sheet.Address(old.Row, old.Column), old, now)
			}
		}
	}
}
