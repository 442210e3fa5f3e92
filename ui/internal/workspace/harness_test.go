package workspace

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
)

// disc has its optimum, 5r, at (0.6r, 0.8r).
const disc = "[Model]\nSense,max\n[Parameters]\nName,Value\nr,2\n" +
	"[Variables]\nName,Objective,Lower,Upper\nsteel,3,0.1,5\nlabour,4,0.1,5\n" +
	"[Constraints]\nName,Formula,Relation,Limit\ncapacity,steel^2 + labour^2,<=,r^2\n"

// bench stands in for the window: the test's goroutine is its thread.
type bench struct {
	*Workspace
	t      *testing.T
	posted chan func()
	path   string
	errors []error
}

func open(t *testing.T, contents string) *bench {
	t.Helper()
	b := &bench{t: t, posted: make(chan func(), 64), path: filepath.Join(t.TempDir(), "plan.csv")}
	b.Workspace = New(preferences.Load(""), func(f func()) { b.posted <- f })
	b.OnError = func(err error) { b.errors = append(b.errors, err) }
	b.write(contents)
	b.Open(b.path, b.must)
	b.settle()
	return b
}

func (b *bench) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *bench) write(contents string) { b.must(os.WriteFile(b.path, []byte(contents), 0o600)) }

func (b *bench) settle() {
	for !b.Idle() {
		(<-b.posted)()
	}
}

func (b *bench) page(title string) Page {
	b.t.Helper()
	for _, p := range b.Pages() {
		if p.Title == title {
			return p
		}
	}
	b.t.Fatalf("there is no page %s", title)
	return Page{}
}

// set asks for an edit of the cell beside a row's name, and does not wait for it.
func (b *bench) set(title string, row int, text string) {
	b.Apply(b.page(title).Write(tabular.Spot{Row: row, Column: 1}, [][]string{{text}}))
}

func (b *bench) solve() {
	b.Solve(func() {}, func() {})
	b.settle()
}

func (b *bench) wantObjective(want float64) {
	b.t.Helper()
	if !b.Run.Solved() {
		b.t.Fatalf("not solved: %+v, %v", b.Run, b.errors)
	}
	if got := b.Run.Result.Objective; math.Abs(got-want) > 1e-5*math.Abs(want) {
		b.t.Fatalf("the objective is %v, want %v", got, want)
	}
}
