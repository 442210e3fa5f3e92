package report

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
	"kaplan/internal/source"
	"kaplan/internal/sweep"
	"kaplan/internal/write/xlsx"
	"kaplan/internal/write/xlsx/xlsxtest"
	"kaplan/model"
	"kaplan/solver"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sample is a result with this many variables, constraints and steps, for a workbook with these bytes.
func sample(size int, original []byte) Content {
	m := &model.Model{Sense: model.Maximise, Source: model.Source{Path: "/secret/plan.xlsx"}}
	m.Source.Copy = func([]float64) (source.Copy, error) { return sheet.Copy{Original: original}, nil }
	r := &solver.Result{Status: solver.Optimal, Method: solver.Auto, Objective: 17.5, LowerBound: 17.5, UpperBound: 17.501, Certified: true}
	for i := range size {
		v := float64(i) + 1.0/3
		m.Variables = append(m.Variables, model.Variable{Name: fmt.Sprint("=1+", i), Upper: math.Inf(1)})
		m.Constraints = append(m.Constraints, model.Constraint{Name: fmt.Sprint("@SUM(A", i, ")"), Relation: model.Equal, Limit: v})
		r.Variables = append(r.Variables, solver.VariableResult{Value: v, Interior: math.NaN()})
		r.Constraints = append(r.Constraints, solver.ConstraintResult{Value: v, Binding: true, ShadowPrice: 0.5})
		r.History = append(r.History, solver.Step{Iteration: i, LowerBound: 17.5 - 1/v, UpperBound: 17.5 + 1/v, Gap: 0.1 / v, Kind: "kaplan"})
	}
	return Content{Model: m, Result: r}
}

// saved writes the report, checks its structure, and opens it with another reader.
func saved(t *testing.T, c Content) ([]byte, *excelize.File) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.xlsx")
	must(t, Save(path, c))
	data, err := os.ReadFile(path)
	must(t, err)
	xlsxtest.Check(t, data)
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true})
	must(t, err)
	return data, file
}

func lines(t *testing.T, file *excelize.File, name string) []string {
	t.Helper()
	rows, err := file.GetRows(name, excelize.Options{RawCellValue: true})
	must(t, err)
	var lines []string
	for _, row := range rows {
		lines = append(lines, strings.Join(row, "|"))
	}
	return lines
}

func expectLines(t *testing.T, file *excelize.File, name string, wanted ...string) {
	t.Helper()
	got := lines(t, file, name)
	for _, want := range wanted {
		if !slices.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", name, want, strings.Join(got, "\n"))
		}
	}
}

func expectSheets(t *testing.T, file *excelize.File, want ...string) {
	t.Helper()
	if got := file.GetSheetList(); !slices.Equal(got, want) {
		t.Errorf("the sheets are %q, want %q", got, want)
	}
}

func TestSheetsFollowTheContract(t *testing.T) {
	c := sample(2, nil)
	c.Result.Warnings, c.Overrides = []string{"Mind the gap"}, []string{"budget = 3"}
	data, file := saved(t, c)
	expectSheets(t, file, "Summary", "Solution", "Constraint values", "Bound history")
	expectLines(t, file, "Summary", "Optimal: 17.5. No solution is better by more than 0.001.",
		"Objective|17.5", "Upper bound|17.501", "Method|auto", "Changed for this run|budget = 3", "Mind the gap", "Source file|plan.xlsx")
	expectLines(t, file, "Solution", "Name|Value|Lower|Upper|Reduced cost|Interior", "=1+0|0.3333333333333333|0||0")
	expectLines(t, file, "Constraint values", "Name|Value|Relation|Limit|Slack|Binding|Shadow price|Convexity",
		"@SUM(A1)|1.3333333333333333|=|1.3333333333333333|0|yes|0.5")
	expectLines(t, file, "Bound history", "Iteration|Lower bound|Upper bound|Gap|Cuts|Step|Seconds")
	for _, name := range file.GetSheetList()[1:] {
		if panes, _ := file.GetPanes(name); !panes.Freeze || panes.YSplit != 1 {
			t.Errorf("the headings of %s are not frozen", name)
		}
	}
	parts := xlsxtest.Parts(t, data)
	for name, text := range parts {
		if strings.Contains(text, "<f>") && !strings.Contains(name, "charts/") || strings.Contains(text, "secret") {
			t.Errorf("%s holds a formula, or the source's folder", name)
		}
	}
	if !strings.Contains(parts["xl/charts/chart1.xml"], "&#39;Bound history&#39;!$C$2:$C$3") || !strings.Contains(parts["xl/charts/chart2.xml"], "logBase") {
		t.Error("the charts are not those of the bounds and of the gap on a log axis")
	}
}

func TestEarlierReportIsReplacedAndTheUsersSheetsAreNot(t *testing.T) {
	own := excelize.NewFile()
	must(t, errors.Join(own.SetSheetName("Sheet1", "summary"), own.SetCellValue("summary", "A1", "mine")))
	original, err := own.WriteToBuffer()
	must(t, err)
	c := sample(3, original.Bytes())
	c.Sweep = &sweep.Result{Axes: []sweep.Axis{{Parameter: "p", Values: []float64{1}}}, Points: []sweep.Point{{Values: []float64{1}, Model: c.Model, Result: c.Result}}}
	_, file := saved(t, c)
	expectSheets(t, file, "summary", "Summary (Kaplan)", "Solution", "Constraint values", "Bound history", "Sweep", "Sweep solutions")

	// A sheet that the user renames is theirs from then on.
	must(t, file.SetSheetName("Solution", "First run"))
	must(t, file.SetCellFormula("summary", "B1", "Sweep!C2"))
	original, err = file.WriteToBuffer()
	must(t, err)
	_, file = saved(t, sample(1, original.Bytes()))
	expectSheets(t, file, "summary", "Summary (Kaplan)", "First run", "Constraint values", "Bound history", "Sweep", "Solution")
	expectLines(t, file, "summary", "mine|")
	for name, want := range map[string]int{"First run": 4, "Solution": 2, "Constraint values": 2, "Sweep": 1} {
		if got := len(lines(t, file, name)); got != want {
			t.Errorf("%s has %d rows, want %d", name, got, want)
		}
	}
}

func TestNoPointIsWrittenIntoTheModelWithoutASolution(t *testing.T) {
	for status, want := range map[solver.Status]string{solver.Infeasible: "budget <= 10", solver.Unbounded: "=1+0 rises without end"} {
		c := sample(1, nil)
		c.Result.Status, c.Result.History = status, nil
		c.Result.Conflict, c.Result.Runaway = []solver.Condition{{Text: "budget <= 10"}}, []solver.Direction{{Rising: true}}
		c.Model.Source.Copy = func(solution []float64) (source.Copy, error) {
			if solution != nil {
				t.Errorf("%s: the decision cells were given %v", status, solution)
			}
			return sheet.Copy{}, nil
		}
		_, file := saved(t, c)
		expectLines(t, file, "Summary", want)
	}
}

func TestSweepSheetLeavesAGapWhereThereIsNoAnswer(t *testing.T) {
	c := sample(1, nil)
	infeasible := &solver.Result{Status: solver.Infeasible, Objective: math.NaN(), LowerBound: math.Inf(-1), UpperBound: math.Inf(1), Gap: math.NaN()}
	c.Result, c.Sweep = nil, &sweep.Result{Axes: []sweep.Axis{{Parameter: "cap", Values: []float64{1, 2, 3}}}, Points: []sweep.Point{
		{Values: []float64{1}, Err: errors.New("no good")}, {Values: []float64{2}, Model: c.Model, Result: infeasible}, {Values: []float64{3}, Model: c.Model, Result: c.Result},
	}}
	data, file := saved(t, c)
	expectLines(t, file, "Summary", "Sweep of cap from 1 to 3: 1 error, 1 infeasible, 1 optimal.")
	expectLines(t, file, "Sweep", "1|error|||||no good", "2|infeasible", "3|optimal|17.5|17.5|17.501|0")
	expectLines(t, file, "Sweep solutions", "Name|cap = 1|cap = 2|cap = 3", "=1+0|||0.3333333333333333")
	if !strings.Contains(xlsxtest.Parts(t, data)["xl/charts/chart1.xml"], "&#39;Sweep&#39;!$C$2:$C$4") {
		t.Error("the objective is not charted")
	}
}

func TestLongHistoryIsThinnedWithANote(t *testing.T) {
	history := sample(101, nil).Result.History
	var kept []int
	for _, step := range thin(history, 5) {
		kept = append(kept, step.Iteration)
	}
	if !slices.Equal(kept, []int{0, 25, 50, 75, 100}) {
		t.Errorf("kept %v", kept)
	}
	c := sample(1, nil)
	c.Result.History = make([]solver.Step, tableRows+1)
	if _, notes := c.fitted(); len(notes) != 1 || !strings.Contains(notes[0], "thinned to 1,048,575 rows") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestNumberFormatsSuitTheirColumn(t *testing.T) {
	for _, c := range []struct {
		values []float64
		format string
		hidden []float64
	}{
		{[]float64{0, 12, math.Inf(1), 1e20}, "#,##0", []float64{math.Inf(1), 1e20}},
		{[]float64{1234567.8, 0.002, 1e-12}, "#,##0.00", []float64{0.002}},
		{[]float64{0.25, 0.0125}, "#,##0.000000", nil},
		{[]float64{1.5e-8}, exponentFormat, nil},
	} {
		look := chooseLook(len(c.values), func(i int) float64 { return c.values[i] }, 0)
		hidden := slices.DeleteFunc(slices.Clone(c.values), func(v float64) bool { return !look.hides(v) })
		if look.format != c.format || !slices.Equal(hidden, c.hidden) {
			t.Errorf("%v: the format is %q, with an exponent for %v", c.values, look.format, hidden)
		}
	}
}

func TestBoundsAxisIgnoresAWildStart(t *testing.T) {
	axis := boundsAxis([]solver.Step{{LowerBound: 5, UpperBound: 1e9, Gap: 2e8}, {LowerBound: 11, UpperBound: 24, Gap: 1.2}})
	if want := (xlsx.Axis{Min: 10, Max: 24, Step: 2, Format: wholeFormat}); axis != want {
		t.Errorf("got %+v", axis)
	}
}

func TestFaultyContentLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.xlsx")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	for _, c := range []Content{{}, {Model: sample(1, nil).Model, Result: sample(2, nil).Result}, sample(1, []byte("no workbook"))} {
		err := Save(path, c)
		if data, _ := os.ReadFile(path); err == nil || string(data) != "old" {
			t.Errorf("error %v, contents %.10q", err, data)
		}
	}
}

func TestTextModelTooLargeForSheetsStillGetsItsResult(t *testing.T) {
	c := sample(1, nil)
	c.Model.Source.Copy = func([]float64) (source.Copy, error) { return sheet.Copy{}, errors.New("it is too wide") }
	if Save(filepath.Join(t.TempDir(), "plan.xlsx"), c) == nil {
		t.Error("a workbook's report was written without the workbook")
	}
	c.Model.Source.Path = "plan.csv"
	_, file := saved(t, c)
	expectLines(t, file, "Summary", "The model is left out of this report, because it is too wide.")
}

func TestSuggestName(t *testing.T) {
	for path, want := range map[string]string{
		"a/plan.csv": "a/plan report.xlsx", "plan.xlsm": "plan report.xlsm", "plan report.xlsx": "plan report.xlsx", "tables/": "tables report.xlsx", "": "report.xlsx",
		"plan.xls": "plan report.xlsx", "plan.ods": "plan report.xlsx", "plan.mps.GZ": "plan report.xlsx", "plan.lp": "plan report.xlsx",
	} {
		if got := SuggestName(path); got != filepath.FromSlash(want) {
			t.Errorf("%q gave %q", path, got)
		}
	}
}

func BenchmarkSave(b *testing.B) {
	for _, size := range []int{10, 1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			c, path := sample(size, nil), filepath.Join(b.TempDir(), "report.xlsx")
			b.ReportAllocs()
			for b.Loop() {
				must(b, Save(path, c))
			}
		})
	}
}

func TestAReportSheetWithTheUsersTableIsKept(t *testing.T) {
	_, file := saved(t, sample(2, nil))
	must(t, file.AddTable("Solution", &excelize.Table{Name: "Answer", Range: "A1:B3"}))
	original, err := file.WriteToBuffer()
	must(t, err)
	_, file = saved(t, sample(1, original.Bytes()))
	expectSheets(t, file, "Summary", "Solution", "Constraint values", "Bound history", "Solution (Kaplan)")
	if tables, err := file.GetTables("Solution"); err != nil || len(tables) != 1 {
		t.Errorf("the tables are %v: %v", tables, err)
	}
}

func TestNoChartIsOnePointOrHasAZeroOnALogAxis(t *testing.T) {
	wide, narrow, closed := solver.Step{UpperBound: 2, Gap: 1}, solver.Step{UpperBound: 1, Gap: 0.5}, solver.Step{}
	for want, history := range [][]solver.Step{{closed, closed}, {wide, closed}, {wide, narrow, closed, {Gap: 1e-9}}} {
		if charts := historySheet(history).Charts; len(charts) != want || want == 2 && charts[1].LastRow != 3 {
			t.Errorf("%v has the charts %+v", history, charts)
		}
	}
}

func TestAdviceIsInTheSummaryAndOnItsOwnSheet(t *testing.T) {
	c := sample(2, nil)
	c.Result.Advice = &solver.Advice{Unique: new(false), Costs: []solver.CostRange{{Coefficient: 3, Increase: math.Inf(1), Decrease: 1}, {}},
		Limits: []solver.LimitRange{{PriceBelow: math.NaN(), Increase: 40}, {}}}
	c.Result.History = c.Result.History[:1]
	data, file := saved(t, c)
	text := strings.Join(slices.Concat(lines(t, file, summaryName), lines(t, file, sensitivityName)), "\n")
	for _, want := range []string{"Another plan is just as good", "is worth 0.5, for up to 40 more units", "Binding constraints", "|3|no limit|1", "|40|0|infeasible"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
	if chart := xlsxtest.Parts(t, data)["xl/charts/chart1.xml"]; !strings.Contains(chart, "barChart") {
		t.Errorf("the first chart is %s", chart)
	}
}

func TestATwoWaySweepIsATable(t *testing.T) {
	c := sample(1, nil)
	c.Sweep = sweep.Plan{Axes: []sweep.Axis{{Parameter: "a", Values: []float64{1, 2}}, {Parameter: "b", Values: []float64{5, 6}}}}.Unsolved()
	c.Sweep.Points[1] = sweep.Point{Values: []float64{1, 6}, Shown: 17.5, Model: c.Model, Result: c.Result}
	_, file := saved(t, c)
	expectLines(t, file, sweepTableName, "1|limit|17.5")
}
