//go:build !nogui

package ui

import (
	"context"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"kaplan/model"
	"kaplan/solver"
)

func TestASolveShowsItsProgressAndStopKeepsTheBestAnswer(t *testing.T) {
	u := withModel(t, disc)
	stalled := make(chan struct{})
	u.work.Solver = func(ctx context.Context, m *model.Model, options solver.Options) (*solver.Result, error) {
		report := options.Progress
		options.Progress = func(step solver.Step) {
			if report(step); step.Iteration == 2 && ctx.Err() == nil {
				close(stalled)
				<-ctx.Done()
			}
		}
		return solver.Solve(ctx, m, options)
	}
	u.goTo(solveID)
	u.choose("Kaplan")
	test.Tap(u.button("Solve"))
	<-stalled
	for u.work.Tick(); u.chores > 0; {
		(<-u.posted)()
	}
	u.sees("Solving…", "Iterations | 3 |")
	if got := u.legend(); !slices.Equal(got, []string{"Upper bound", "Lower bound"}) {
		t.Errorf("the live chart shows %q", got)
	}
	u.click("Stop", "See the result")
	u.sees("Stopped early at", "Variable=steel")
}

func TestAFaultySettingIsExplained(t *testing.T) {
	u := withModel(t, disc)
	u.goTo(solveID)
	u.fill("Time limit in seconds", "soon")
	u.sees("The time limit must be")
	if u.press(fyne.KeyF5); u.work.Run != nil {
		t.Error("it was solved regardless")
	}
}

func TestAPanicInASolveIsShownAndKeepsTheEdits(t *testing.T) {
	u := withModel(t, disc)
	u.enter(0, 1, "7")
	u.work.Solver = func(context.Context, *model.Model, solver.Options) (*solver.Result, error) { panic("a bug") }
	u.click("Solve")
	u.sees("could not be solved", "a bug")
	u.goTo(modelID)
	u.sees("Objective=7", "not saved")
}

func TestResultsSortAndCopyWithNamesKeptAsText(t *testing.T) {
	u := withModel(t, "[Model]\nSense,max\n[Variables]\nName,Objective,Lower,Upper\n=1+1,1,0,5\n@SUM(A1),1,0,2\n")
	u.press(fyne.KeyF5)
	u.grid(0).SortBy(1)
	u.settle()
	u.click("Copy")
	want := "Variable\tValue\tLower\tUpper\tReduced cost\n'@SUM(A1)\t2\t0\t2\t1\n'=1+1\t5\t0\t5\t1\n"
	if got := u.app.Clipboard().Content(); got != want {
		t.Errorf("copied %q, want %q", got, want)
	}
}

func TestBindingConstraintsComeWithTheirPrices(t *testing.T) {
	u := withModel(t, disc)
	u.click("Solve", "Binding constraints")
	u.sees("Constraint=capacity", "Shadow price=1.25")
	u.seesNo("floor")
}

func TestIntegerPricesAreLabelled(t *testing.T) {
	u := withModel(t, disc)
	column := 0
	for u.grid(0).Table().Heading(column) != "Integer" {
		column++
	}
	u.enter(0, column, "yes")
	u.enter(1, column, "yes")
	u.solvesTo(8)
	u.sees("Integer=yes", "Reduced cost (integers fixed)")
	u.click("All constraints")
	u.sees("Shadow price (integers fixed)")
}

func TestInfeasibleAndUnboundedModelsSayWhy(t *testing.T) {
	u := withModel(t, strings.Replace(strings.Replace(disc, "least,-4", "least,4", 1), "Interior", "Notes", 1))
	u.click("Solve")
	u.sees("Infeasible", "cannot all hold=floor", "cannot all hold=capacity")
	u.drop(u.write("free.csv", "[Model]\nSense,max\n[Variables]\nName,Objective,Lower\nsales,1,0\n"))
	u.click("Solve")
	u.sees("Unbounded", "sales rises without end")
}

func TestTwoVariablesAreDrawnStepByStep(t *testing.T) {
	u := withModel(t, disc)
	u.goTo(methodID)
	u.sees("Step 1 of")
	u.click("Next")
	for _, part := range []string{"Feasible set", "Polytope", "x*", "Segment", "Vertex", "Boundary point", "New cut", "Earlier cuts"} {
		if !slices.Contains(u.legend(), part) {
			t.Errorf("%s is not among %q", part, u.legend())
		}
	}
	every[*widget.Slider](u.visible())[0].SetValue(2)
	u.sees("Step 3 of")
	if u.choose("Kelley"); slices.Contains(u.legend(), "x*") {
		t.Error("Kelley's method is drawn with an x*")
	}
}

func TestMethodsAreCompared(t *testing.T) {
	u := withModel(t, disc)
	u.goTo(methodID)
	u.click("Compare methods", "Compare")
	u.sees("Method=Auto | Status=optimal", "Method=Kaplan | Status=optimal", "Method=Kelley | Status=optimal")
	if got := u.legend(); !slices.Equal(got, []string{"Auto", "Kaplan", "Kelley"}) {
		t.Errorf("the chart shows %q", got)
	}
}

func TestASweepGoesPastAnInfeasiblePointAndIntoTheReport(t *testing.T) {
	u := withModel(t, disc)
	u.goTo(sweepID)
	every[*widget.SelectEntry](u.visible())[0].SetText("least")
	u.fill("from", "four")
	u.click("Run sweep")
	u.sees(`From: "four" is not a number`)
	u.fill("from", "4")
	u.fill("to", "0")
	u.fill("in", "3")
	u.click("Run sweep")
	u.sees("least=4 | Status=infeasible", "least=2 | Status=optimal", "least=0 | Status=optimal")
	if got := u.legend(); !slices.Equal(got, []string{"Optimal", "No solution"}) {
		t.Errorf("the chart shows %q", got)
	}
	u.click("Export report")
	if u.workbook("plan report.xlsx").Sheet("Sweep") == nil {
		t.Error("the report has no sweep")
	}
}

func TestEveryScreenFitsTheSmallestWindow(t *testing.T) {
	name := strings.Repeat("a_very_long_name_", 30)
	u := withModel(t, strings.Replace(strings.ReplaceAll(disc, "steel", name), "Sense,max", "Sense,max\nTitle,"+name, 1))
	u.Resize(fyne.NewSize(leastWidth, leastHeight))
	u.click("Solve", "Export report")
	for id := range screenCount {
		if u.goTo(id); u.Content().MinSize() != fyne.NewSize(leastWidth, leastHeight) {
			t.Errorf("%s needs %v", id, u.Content().MinSize())
		}
	}
}

func TestASearchThatRanOutCanGoOnAndIsDrawnAsBoxes(t *testing.T) {
	u := withModel(t, "[Model]\nSense,min\nObjective,SIN(3*a*b)+COS(5*a)+SIN(7*b)+SIN(a*b*b)\n[Variables]\nName,Lower,Upper\na,-3,3\nb,-3,3\n")
	u.work.Solver = func(ctx context.Context, m *model.Model, options solver.Options) (*solver.Result, error) {
		if options.TimeLimit == 0 {
			options.MaxIterations = 2
		}
		return solver.Solve(ctx, m, options)
	}
	u.click("Solve")
	u.sees("not proved to be the best")
	u.click("Keep searching")
	u.sees("Optimal: ")
	u.goTo(methodID)
	u.sees("Boxes still open")
	if got := u.legend(); !slices.Equal(got, []string{"Open boxes", "Best point"}) {
		t.Errorf("the picture shows %q", got)
	}
}
