package workspace

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
)

func TestSolveWaitsForTheEditsBeforeIt(t *testing.T) {
	b := open(t, disc)
	b.set("Parameters", 0, "1")
	b.set("Parameters", 0, "3")
	b.solve()
	b.wantObjective(15)
}

func TestAnEditDatesTheResultAndUndoRestoresIt(t *testing.T) {
	b := open(t, disc)
	b.solve()
	b.set("Parameters", 0, "3")
	if !b.Unsaved() {
		t.Error("an edit under way does not count as unsaved")
	}
	b.settle()
	if !b.ReportOutOfDate() {
		t.Error("the result is still up to date")
	}
	b.Undo()
	b.settle()
	if b.ReportOutOfDate() || b.Unsaved() || !b.CanRedo() {
		t.Errorf("after undo: out of date %v, unsaved %v", b.ReportOutOfDate(), b.Unsaved())
	}
}

func TestSavingKeepsTheResultAndIsNotAChangeOnDisk(t *testing.T) {
	b := open(t, disc)
	b.set("Parameters", 0, "3")
	b.solve()
	b.Save(b.SavePath(), b.must)
	b.settle()
	b.Watch()
	b.settle()
	if b.ReportOutOfDate() || b.Unsaved() || b.ChangedOnDisk {
		t.Errorf("out of date %v, unsaved %v, changed on disk %v", b.ReportOutOfDate(), b.Unsaved(), b.ChangedOnDisk)
	}
	if saved, _ := os.ReadFile(b.path); !strings.Contains(string(saved), "r,3") {
		t.Errorf("the file holds %s", saved)
	}
}

func TestADeclinedReloadIsOfferedAgainOnlyForANewChange(t *testing.T) {
	b := open(t, disc)
	offered := func() bool {
		b.Watch()
		b.settle()
		return b.ChangedOnDisk
	}
	b.write(strings.Replace(disc, "r,2", "r,2.5", 1))
	if !offered() {
		t.Fatal("the change was not noticed")
	}
	if b.IgnoreChange(); offered() {
		t.Fatal("the same change was offered twice")
	}
	if b.write(strings.Replace(disc, "r,2", "r,1.25", 1)); !offered() {
		t.Fatal("the second change was not noticed")
	}
	b.Reload(b.must)
	b.settle()
	b.solve()
	b.wantObjective(6.25)
}

func TestAFailedOpenKeepsWhatWasOpen(t *testing.T) {
	b := open(t, disc)
	missing := filepath.Join(t.TempDir(), "gone.xlsx")
	b.Preferences.Remember(missing)
	var failure error
	b.Open(missing, func(err error) { failure = err })
	b.settle()
	if failure == nil || b.Document().Path() != b.path || slices.Contains(b.Preferences.Recent, missing) {
		t.Errorf("error %v, open %s, recent %v", failure, b.Document().Path(), b.Preferences.Recent)
	}
}

func TestAPanicInASolveIsAnErrorAndKeepsTheEdits(t *testing.T) {
	b := open(t, disc)
	b.set("Parameters", 0, "3")
	b.Solver = func(context.Context, *model.Model, solver.Options) (*solver.Result, error) {
		panic("index out of range")
	}
	b.solve()
	if b.Run.Err == nil || !strings.Contains(b.Run.Err.Error(), "index out of range") || b.Stoppable() {
		t.Fatalf("the run ended with %v", b.Run.Err)
	}
	b.Solver = solver.Solve
	b.solve()
	b.wantObjective(15)
}

func TestWorkOnAClosedFileIsDiscarded(t *testing.T) {
	b := open(t, disc)
	b.Solver = func(ctx context.Context, _ *model.Model, _ solver.Options) (*solver.Result, error) {
		<-ctx.Done()
		return &solver.Result{Status: solver.Limit}, nil
	}
	b.Solve(func() {}, func() { t.Error("the abandoned solve reported") })
	b.OpenNew(b.must)
	b.settle()
	if b.Run != nil || b.Document().Path() != "" {
		t.Errorf("run %v in %s", b.Run, b.Document().Name())
	}
}

func TestAProblemMarksItsCellAndStopsASolve(t *testing.T) {
	b := open(t, disc)
	b.set("Variables", 1, "four")
	b.solve()
	if len(b.errors) != 1 || !errors.Is(b.errors[0], ErrNoModel) {
		t.Fatalf("solving gave %v", b.errors)
	}
	title, at, ok := b.Find(b.Built.Problems()[0].Place)
	if !ok || title != "Variables" || at != (tabular.Spot{Row: 1, Column: 1}) || b.page(title).Table.Cell(1, 1).Tone != tabular.Bad {
		t.Errorf("the problem is at %s %v", title, at)
	}
}

func TestLiveHistoryStaysShortAndKeepsBothEnds(t *testing.T) {
	const steps = 100_000
	run := &Run{}
	for i := range steps {
		run.live.add(solver.Step{Iteration: i})
	}
	run.collect()
	sorted := slices.IsSortedFunc(run.Steps, func(a, b solver.Step) int { return a.Iteration - b.Iteration })
	if n := len(run.Steps); n > liveSteps || n < liveSteps/2 || !sorted || run.Steps[0].Iteration != 0 || run.Latest().Iteration != steps {
		t.Errorf("%d steps from %d to %d", n, run.Steps[0].Iteration, run.Latest().Iteration)
	}
}

func TestParseSettings(t *testing.T) {
	for typed, want := range map[preferences.Solve]solver.Options{
		{}: {},
		{Method: "kelley", Gap: "0,5 %", TimeLimit: "90"}:  {Method: solver.Kelley, Gap: 0.005, TimeLimit: 90 * time.Second},
		{Method: "later", Gap: "1e-8", TimeLimit: "5 min"}: {Gap: 1e-8, TimeLimit: 5 * time.Minute},
	} {
		got, err := ParseSettings(typed)
		if err != nil || got.Method != want.Method || got.Gap != want.Gap || got.TimeLimit != want.TimeLimit {
			t.Errorf("%v gave %+v, %v", typed, got, err)
		}
	}
	for _, typed := range []preferences.Solve{{Gap: "0"}, {Gap: "2"}, {Gap: "tight"}, {TimeLimit: "-1"}, {TimeLimit: "1,500"}, {TimeLimit: "soon"}} {
		if _, err := ParseSettings(typed); err == nil {
			t.Errorf("%v was accepted", typed)
		}
	}
}

func TestAFilesSettingsOverruleRememberedOnes(t *testing.T) {
	b := open(t, strings.Replace(disc, "Sense,max", "Sense,max\nGap,0.01", 1))
	b.Preferences.Solve = preferences.Solve{Method: "kaplan", Gap: "1e-9"}
	b.Open(b.path, b.must)
	b.settle()
	if b.Settings != (preferences.Solve{Method: "kaplan"}) || b.DefaultSettings().Gap != "1%" {
		t.Errorf("the settings are %+v over %+v", b.Settings, b.DefaultSettings())
	}
}

func TestATypedInteriorFollowsItsVariables(t *testing.T) {
	b := open(t, disc)
	b.TypeInterior(0, [][]string{{"0.25"}, {"0,75"}})
	b.Apply(b.page("Constraints").Remove(0, 1))
	b.Apply(b.page("Variables").Remove(0, 1))
	b.settle()
	if b.Interior.Source != Typed || !slices.Equal(b.Interior.Point, []float64{0.75}) {
		t.Errorf("x* is %v from source %d", b.Interior.Point, b.Interior.Source)
	}
}

func TestEveryFamilyGivesAProvedConstraint(t *testing.T) {
	filled := map[string]struct {
		fields      []string
		limit, want string
	}{
		"Formula":                 {[]string{"EXP(steel)"}, "9", "EXP(steel)"},
		"Ball":                    {[]string{"", "1; -0,5"}, "r", "NORM(x - VECTOR(1, -0.5))"},
		"Ellipsoid or risk limit": {[]string{"steel, labour", "2, 1; 1, 3", ""}, "9", "QUAD(VECTOR(steel, labour), risk_matrix)"},
		"Cobb-Douglas":            {[]string{"", "0.3, 0.6", "r + 1"}, "0.2", "(r + 1) * COBBDOUGLAS(x, VECTOR(0.3, 0.6))"},
		"CES":                     {[]string{"", "0.5, 0.5", "0.5"}, "0.2", "CES(x, VECTOR(0.5, 0.5), 0.5)"},
		"Log utility":             {[]string{"", "2, 1"}, "-9", "SUM(VECTOR(2, 1) * LN(x))"},
		"Entropy":                 {[]string{""}, "0.1", "ENTROPY(x)"},
		"Log-sum-exp":             {[]string{"", ""}, "9", "LOGSUMEXP(x)"},
	}
	for _, family := range Families() {
		b, with := open(t, disc), filled[family.Name]
		draft := Draft{Family: family, Fields: with.fields, Relation: string(family.Relation), Limit: with.limit}
		if verdict := draft.Trial(t.Context(), b.Document()); !verdict.Allowed || verdict.Tone != tabular.Good {
			t.Errorf("%s: %+v", family.Name, verdict)
		}
		b.Apply(draft.Add)
		b.settle()
		if m := b.Model(); m == nil || m.Constraints[len(m.Constraints)-1].Text != with.want {
			t.Errorf("%s gave %q, %v, %v", family.Name, b.page("Constraints").Table.Cell(1, 1).Text, b.Built.Err, b.errors)
		}
	}
}

func TestOnlyTheLastOfSeveralTrialsIsAnswered(t *testing.T) {
	b := open(t, disc)
	var answers []string
	for _, text := range []string{"s", "ste", "stel"} {
		draft := Draft{Family: Families()[0], Fields: []string{text}, Relation: "<=", Limit: "1"}
		b.Try(draft.Trial, func(v Verdict) { answers = append(answers, v.Text) })
	}
	b.settle()
	if len(answers) != 1 || !strings.Contains(answers[0], "stel") {
		t.Errorf("the answers are %q", answers)
	}
}

func TestAReportLeavesOutASweepOfAnEarlierModel(t *testing.T) {
	b := open(t, disc)
	b.must(b.RunSweep("", SweepFields{"r", "1", "2", "2"}))
	b.solve()
	if content := b.reportContent(); content.Sweep == nil || content.Result == nil {
		t.Errorf("the report has %+v", content)
	}
	b.set("Variables", 0, "0")
	b.solve()
	if content := b.reportContent(); content.Sweep != nil || content.Result != b.Run.Result {
		t.Errorf("after an edit the report has %+v", content)
	}
}

func TestBrowseListsFoldersFirstAndHidesTheRest(t *testing.T) {
	b := open(t, disc)
	folder := filepath.Dir(b.path)
	b.must(os.Mkdir(filepath.Join(folder, "zoo"), 0o700))
	for _, name := range []string{"Zebra.XLSX", "~$Zebra.xlsx", ".hidden.csv", "notes.pdf"} {
		b.must(os.WriteFile(filepath.Join(folder, name), nil, 0o600))
	}
	var names []string
	b.Browse(folder, OpenEndings(), func(entries []Entry, _ error) {
		for _, e := range entries {
			names = append(names, e.Name)
		}
	})
	b.settle()
	if want := []string{"zoo", "plan.csv", "Zebra.XLSX"}; !slices.Equal(names, want) {
		t.Errorf("listed %q, want %q", names, want)
	}
}

func TestAConstraintIsAddedToAFileWithDecimalCommas(t *testing.T) {
	b := open(t, "[Model]\nSense;max\n[Variables]\nName;Objective;Lower;Upper\nsteel;1,5;0;9,5\nlabour;2;0;9,5\n")
	b.Apply(Draft{Family: Families()[1], Fields: []string{"", "0,5; 1"}, Relation: "<=", Limit: "2.5"}.Add)
	b.solve()
	b.wantObjective(1.5*0.5 + 2*1 + 2.5*2.5)
	b.Save(b.path, b.must)
	b.settle()
	b.Open(b.path, b.must)
	b.settle()
	b.solve()
	b.wantObjective(9)
}

func TestAnEditIsNotLostToAFileStillOpening(t *testing.T) {
	b := open(t, disc)
	b.OpenNew(b.must)
	b.set("Parameters", 0, "3")
	b.solve()
	b.wantObjective(15)
}
