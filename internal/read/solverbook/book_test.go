package solverbook

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// grid makes a sheet from entries such as "A1 5", "A2 text", "A3 =A1*2", an array
// formula "B1:B2 {=A1:A2}" or a shared one "B1:B2 =A1". A formula may end in its saved
// value, after " -> ". A leading ' makes a text.
func grid(name string, entries ...string) *sheet.Sheet {
	var cells []sheet.Cell
	for _, entry := range entries {
		address, content, _ := strings.Cut(entry, " ")
		r, _ := sheet.ParseRange(address)
		var source *sheet.Formula
		if text, saved, _ := strings.Cut(content, " -> "); strings.HasPrefix(text, "{=") {
			source, content = &sheet.Formula{Kind: sheet.Array, Text: text[2 : len(text)-1], Range: r}, saved
		} else if strings.HasPrefix(text, "=") {
			source, content = &sheet.Formula{Kind: sheet.Shared, Text: text[1:], Row: r.Top, Column: r.Left}, saved
		}
		for i := range r.Rows() * r.Columns() {
			cell := constantCell(content)
			cell.Row, cell.Column, cell.Formula = r.Top+i/r.Columns(), r.Left+i%r.Columns(), source
			cells = append(cells, cell)
		}
	}
	return sheet.New(name, cells...)
}

func constantCell(content string) sheet.Cell {
	switch x, err := strconv.ParseFloat(content, 64); {
	case content == "":
		return sheet.Cell{}
	case err == nil:
		return sheet.Cell{Kind: sheet.Number, Number: x}
	case content == "TRUE":
		return sheet.Cell{Kind: sheet.Bool, Number: 1}
	case content[0] == '#':
		return sheet.Cell{Kind: sheet.Error, Text: content}
	}
	return sheet.Cell{Kind: sheet.Text, Text: strings.TrimPrefix(content, "'")}
}

func plan(entries ...string) *sheet.Book {
	return &sheet.Book{File: "plan.xlsx", Sheets: []*sheet.Sheet{grid("Plan", entries...)}}
}

// minimise is the set-up of most tests: the objective Z1 over the decisions A1:A2.
func minimise(constraints ...Constraint) Setup {
	return Setup{Sheet: "Plan", Objective: "Z1", Goal: Minimise, Decisions: "A1:A2", Constraints: constraints}
}

func mustBuild(t testing.TB, book *sheet.Book, setup Setup, overrides ...Override) *model.Model {
	t.Helper()
	m, err := Build(book, setup, overrides)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func wantObjective(t *testing.T, m *model.Model, want float64, x ...float64) {
	t.Helper()
	if got := m.Graph.Values(x)[m.Objective]; !(math.Abs(got-want) <= 1e-9*math.Max(1, math.Abs(want))) {
		t.Errorf("the objective at %v is %v, want %v", x, got, want)
	}
}

func wantError(t *testing.T, err error, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if err == nil || !strings.Contains(err.Error(), piece) {
			t.Errorf("got the error %v, want one with %q", err, piece)
		}
	}
}

func wantWarning(t *testing.T, m *model.Model, piece string) {
	t.Helper()
	if all := strings.Join(m.Warnings, "\n"); !strings.Contains(all, piece) || piece == "" && all != "" {
		t.Errorf("got the warnings %q, want %q", all, piece)
	}
}
