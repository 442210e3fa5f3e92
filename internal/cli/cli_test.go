package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaplan/assets"
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx/xlsxtest"
)

// The models, each with its optimum in closed form.
const (
	disc = "[Model]\nSense,max\n[Variables]\nName,Objective,Lower,Upper\na,3,-9,9\nb,4,-9,9\n" +
		"[Constraints]\nName,Formula,Relation,Limit\ndisc,NORM(x),<=,radius\nfloor,a,>=,0.5\n[Parameters]\nName,Value\nradius,2\n" // 5 × radius
	infeasible = "[Model]\nSense,max\n[Variables]\nName,Objective,Lower\na,1,3\n[Linear]\nName,a,Relation,Limit\ncap,1,<=,2\n"
	unbounded  = "[Model]\nSense,max\n[Variables]\nName,Objective,Lower\na,1,0\n"
	ring       = "[Model]\nSense,min\nObjective,a^2\n[Variables]\nName,Lower,Upper\na,-3,3\nb,-0.5,0.5\n" +
		"[Constraints]\nName,Formula,Relation,Limit\nring,a^2 + b^2,>=,1\n"
	misspelt = "[Variables]\nName,Objective\na,four\n"
)

func modelFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

type outcome struct {
	exit     int
	out, err string
}

func runIn(ctx context.Context, args ...string) outcome {
	var out, errs bytes.Buffer
	window := func(path string) error { return errors.New("window on " + path) }
	exit := Program{Out: &out, Err: &errs, OpenWindow: window}.Run(ctx, args)
	return outcome{exit, out.String(), errs.String()}
}

// expect runs a command, and checks its exit code and that it says these things.
func expect(t *testing.T, exit int, args []string, says ...string) outcome {
	t.Helper()
	o := runIn(t.Context(), args...)
	if o.exit != exit {
		t.Fatalf("%q exits with %d, want %d\n%s%s", args, o.exit, exit, o.out, o.err)
	}
	for _, words := range says {
		if !strings.Contains(o.out+o.err, words) {
			t.Errorf("%q does not say %q:\n%s%s", args, words, o.out, o.err)
		}
	}
	return o
}

type answer struct {
	Status, Message, Method string
	Objective               *float64
	Value                   float64
	Certified               bool
	Iterations              int
	Warnings                []string
	Points                  []answer
	Variables               []struct {
		Cell  string
		Value float64
	}
}

func ask(t *testing.T, exit int, args ...string) answer {
	t.Helper()
	var a answer
	if o := expect(t, exit, append(args, "--json")); json.Unmarshal([]byte(o.out), &a) != nil {
		t.Fatalf("%q printed %q", args, o.out)
	}
	return a
}

func (a answer) expectOptimum(t *testing.T, want float64) {
	t.Helper()
	if a.Status != "optimal" || a.Objective == nil || math.Abs(*a.Objective-want) > 2e-6*math.Abs(want) {
		t.Errorf("got %+v, want the optimum %v", a, want)
	}
}

func TestEachStatusHasItsExitCodeInBothForms(t *testing.T) {
	for _, c := range []struct {
		text, status   string
		exit           int
		readable, json string
	}{
		{disc, "optimal", 0, "Optimal: ", `"certified":true,"proof":"convexity"`},
		{misspelt, "error", 1, `"four"`, `"problems":[{"file":"model.csv"`},
		{infeasible, "infeasible", 3, "cannot all hold:\n  ", `{"name":"cap","kind":"constraint"`},
		{unbounded, "unbounded", 4, "a rises without end", `"runaway":[{"name":"a","direction":"up"}]`},
		{ring, "optimal", 0, "Optimal: 0.75", `"proof":"search"`},
		{strings.Replace(ring, "Sense,min", "Sense,min\nMethod,kaplan", 1), "local", 6, "not convex", `"proof":"range"`},
	} {
		file := modelFile(t, c.text)
		expect(t, c.exit, []string{"solve", file}, c.readable)
		expect(t, c.exit, []string{"solve", "--json", file}, `{"status":"`+c.status+`"`, c.json)
		if entries, _ := os.ReadDir(filepath.Dir(file)); len(entries) != 1 {
			t.Errorf("%s: something was written without -o: %v", c.status, entries)
		}
	}
}

func TestFlagsReachTheSolver(t *testing.T) {
	file := modelFile(t, disc)
	a := ask(t, 0, "solve", "--set", "radius=3", file, "--method=kelley", "--time-limit", "30", "--gap", "0.00001%")
	if a.expectOptimum(t, 15); a.Method != "kelley" {
		t.Errorf("the method is %s", a.Method)
	}
	if a := ask(t, 5, "solve", file, "--method", "kaplan", "--max-iterations", "2", "--interior", "1,0"); a.Iterations != 2 || a.Objective == nil {
		t.Errorf("got %+v", a)
	}
	expect(t, 1, []string{"solve", file, "--interior", "5,5"}, "model.csv", "disc")
	bare := modelFile(t, "[c]\n-1\n[A]\n1\n[b]\n4\n")
	expect(t, 1, []string{"solve", bare}, "relation")
	ask(t, 0, "solve", bare, "--relation", ">=").expectOptimum(t, -4)
}

func TestWrongCommandLines(t *testing.T) {
	for line, says := range map[string]string{
		"solve":                           "needs a file",
		"solve a.csv b.csv":               "one file",
		"slove a.csv":                     "not a command",
		"--json":                          "must come before",
		"solve a.csv --colour":            "solve has no flag --colour",
		"check a.csv -o r.xlsx":           "check has no flag -o",
		"solve a.csv --gap":               "must follow --gap",
		"solve a.csv --gap NaN":           "above 0",
		"solve a.csv --method best":       "auto, kaplan or kelley",
		"solve a.csv --time-limit -1s":    "such as 60s",
		"solve a.csv --set radius":        "NAME=VALUE",
		"solve a.csv --interior 1,,2":     "one number for each",
		"solve a.csv -o a.csv":            ".xlsx",
		"template a.csv":                  ".xlsx",
		"sweep a.csv --from 0 --to 1":     "--parameter",
		"solve a.csv --max-iterations=.5": "whole number",
	} {
		if o := expect(t, 2, strings.Fields(line), says); o.out != "" && line != "--json" {
			t.Errorf("%s printed %q as a result", line, o.out)
		}
	}
	if a := ask(t, 2, "solve", "--gap", "x"); a.Status != "error" {
		t.Errorf("got %+v", a)
	}
}

func TestHelpVersionAndWindow(t *testing.T) {
	expect(t, 0, []string{"--help"}, "kaplan sweep FILE")
	expect(t, 0, []string{"solve", "-h"}, "--time-limit")
	expect(t, 1, nil, "window on \n")
	expect(t, 1, []string{"plan.xlsx"}, "window on plan.xlsx")
	number := strings.Fields(expect(t, 0, []string{"--version"}).out)[1]
	if metadata, _ := os.ReadFile("../../FyneApp.toml"); !bytes.Contains(metadata, []byte(`Version = "`+number+`"`)) {
		t.Errorf("FyneApp.toml does not state the version %s", number)
	}
}

func TestInterruptStillGivesAResultAndAReport(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	file, report := modelFile(t, disc), filepath.Join(t.TempDir(), "report.xlsx")
	if o := runIn(ctx, "solve", file, "-o", report); o.exit != 5 || !strings.Contains(o.out, "Stopped") {
		t.Errorf("got %+v", o)
	}
	ask(t, 0, "solve", report).expectOptimum(t, 10)
	if o := runIn(ctx, "sweep", file, "--parameter=radius", "--from=1", "--to=2", "--steps=3"); o.exit != 5 || !strings.Contains(o.out, "3 not reached") {
		t.Errorf("got %+v", o)
	}
}

func TestAnswerSurvivesAReportThatCannotBeSaved(t *testing.T) {
	file, folder := modelFile(t, disc), filepath.Join(t.TempDir(), "folder.xlsx")
	expect(t, 1, []string{"solve", file, "-o", filepath.Join(folder, "report.xlsx")}, "folder does not exist")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	if a := ask(t, 1, "solve", file, "-o", folder); a.Status != "error" || a.Objective == nil || !strings.Contains(a.Message, "was not saved") {
		t.Errorf("got %+v", a)
	}
}

func TestCheck(t *testing.T) {
	expect(t, 0, []string{"check", modelFile(t, disc)}, "2 variables, 2 constraints", "convex (proved)", "No problems found")
	expect(t, 0, []string{"check", modelFile(t, ring), "--json"}, `"status":"ok"`, `"convexity":"not convex"`, `"certified":false`)
	expect(t, 1, []string{"check", modelFile(t, misspelt), "--json"}, `"status":"error"`, "four")
	outside := strings.NewReplacer("Lower,Upper", "Lower,Interior", "-9,9", "-9,5").Replace(disc)
	expect(t, 1, []string{"check", modelFile(t, outside)}, "Interior", "disc")
}

func TestSweep(t *testing.T) {
	file, report := modelFile(t, disc), filepath.Join(t.TempDir(), "sweep.xlsx")
	args := []string{"sweep", file, "--from", "0.25", "--to", "2.25", "--steps", "3", "--parameter"}
	points := ask(t, 0, append(args, "radius", "-o", report)...).Points
	if len(points) != 3 || points[0].Status != "infeasible" || points[1].Value != 1.25 {
		t.Fatalf("got %+v", points)
	}
	points[2].expectOptimum(t, 11.25)
	if got := reportBook(t, report).Sheet("Sweep").Cell(4, 3).Number; got != *points[2].Objective {
		t.Errorf("the sheet has %v", got)
	}
	expect(t, 0, append(args, "radius"), "1 infeasible, 2 optimal")
	expect(t, 1, append(args, "diameter"), "diameter")
}

func reportBook(t *testing.T, path string) *sheet.Book {
	t.Helper()
	data, err := sheet.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	book, err := sheet.Read(path, data)
	if err != nil {
		t.Fatal(err)
	}
	xlsxtest.Check(t, book.Original)
	return book
}

func TestTemplateSolvesAndReplacesNothing(t *testing.T) {
	file := filepath.Join(t.TempDir(), "model.xlsx")
	expect(t, 0, []string{"template", file})
	if a := ask(t, 0, "solve", file); !a.Certified || len(a.Warnings) > 0 {
		t.Errorf("got %+v", a)
	}
	expect(t, 1, []string{"template", file}, "exists already")
}

func TestExamplesSolveAndTheirReportsAreModels(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, 0, []string{"examples", "copies"})
	for _, e := range assets.Examples() {
		t.Run(e.File, func(t *testing.T) {
			name := examplePrefix + exampleName(e)
			expect(t, 0, []string{"examples"}, name)
			a := ask(t, 0, "solve", name, "-o", "report.xlsx")
			if !a.Certified || len(a.Warnings) > 0 {
				t.Errorf("got %+v", a)
			}
			ask(t, 0, "solve", filepath.Join("copies", e.File)).expectOptimum(t, *a.Objective)
			sheets := len(reportBook(t, "report.xlsx").Sheets)
			again := ask(t, 0, "solve", "report.xlsx", "-o", "report.xlsx")
			if again.expectOptimum(t, *a.Objective); len(again.Warnings) > 0 || len(reportBook(t, "report.xlsx").Sheets) != sheets {
				t.Errorf("the report of a report has more sheets, or the warnings %q", again.Warnings)
			}
			points := ask(t, 0, "sweep", name, "--parameter", e.Sweep.Parameter, "--steps", "3",
				"--from", sheet.FormatNumber(e.Sweep.From), "--to", sheet.FormatNumber(e.Sweep.To)).Points
			points = slices.DeleteFunc(points, func(p answer) bool { return p.Status == "infeasible" })
			if len(points) < 2 || slices.ContainsFunc(points, func(p answer) bool { return p.Status != "optimal" }) ||
				*points[0].Objective == *points[len(points)-1].Objective {
				t.Errorf("the sweep shows nothing: %+v", points)
			}
		})
	}
}

func TestSolverWorkbookGetsTheAnswerInItsCells(t *testing.T) {
	report := filepath.Join(t.TempDir(), "report.xlsx")
	a := ask(t, 0, "solve", "example:bakery", "--set", "oven_hours=120", "-o", report)
	book := reportBook(t, report)
	plan := book.Sheet("Plan")
	if price := a.Variables[0]; price.Cell != "Plan!B5" || plan.Cell(5, 2).Number != price.Value {
		t.Errorf("the first price is %+v, and its cell %+v", price, plan.Cell(5, 2))
	}
	if profit := plan.Cell(15, 2); profit.Formula == nil || math.Abs(profit.Number-*a.Objective) > 1e-8 {
		t.Errorf("the profit is %v, and its cell %+v", *a.Objective, profit)
	}
	if used, hours := plan.Cell(12, 2).Number, plan.Cell(12, 4).Number; hours != 120 || math.Abs(used-hours) > 1e-3 {
		t.Errorf("%v oven hours are used of %v", used, hours)
	}
	if !slices.ContainsFunc(slices.Collect(book.Sheet("Summary").Cells(sheet.Everything)),
		func(c sheet.Cell) bool { return strings.Contains(c.Text, "saved in the file") }) {
		t.Error("the summary does not compare with the saved answer")
	}
}

func TestCheckRecalculatesAWorkbook(t *testing.T) {
	expect(t, 0, []string{"check", "example:bakery", "--recalculate", "--json"}, `"recalculation"`, `"differ":[]`, `"unsupported":[]`)
}

func TestSensitivityAndTwoWaySweeps(t *testing.T) {
	expect(t, 0, []string{"solve", "example:production", "--sensitivity"}, "Advice", "One more")
	path := modelFile(t, "[Model]\nSense,max\n[Variables]\nName,Objective,Lower\nx,1,0\n[Constraints]\nName,Formula,Relation,Limit\nroom,a*x,<=,b\n[Parameters]\nName,Value\na,1\nb,2\n")
	expect(t, 0, []string{"solve", path, "--sensitivity", "--json"}, `"objective_coefficient":1`, `"shadow_price_below":1`, `"unique":true`)
	axes := strings.Fields("--parameter a --from 1 --to 2 --steps 2 --parameter b --from 4 --to 6 --steps 2")
	expect(t, 0, append([]string{"sweep", path, "--json", "--follow", "room"}, axes...), `"parameters":["a","b"]`, `"values":[2,6],"followed":6`)
	expect(t, 2, append([]string{"sweep", path}, axes[:len(axes)-2]...), "twice each")
}
