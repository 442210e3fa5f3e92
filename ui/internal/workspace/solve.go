package workspace

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/picture"
)

const (
	// liveSteps bounds the history kept for the live chart.
	liveSteps = 2000
	// ComparisonLimit is each method's time in a comparison, unless a limit is set:
	// plain cutting planes can take hours on a model that auto solves at once.
	ComparisonLimit = 10 * time.Second
)

// ErrNoModel is the answer to solving a document that has problems or an open question.
var ErrNoModel = errors.New("the model cannot be solved until its problems are put right")

// Run is one solve, under way or ended.
type Run struct {
	Origin
	Number  int // tells it from every other run and sweep
	Model   *model.Model
	Options solver.Options
	Steps   []solver.Step // so far
	Elapsed time.Duration
	Result  *solver.Result // once it has ended, unless Err is set
	Err     error

	// Revision counts the changes to Result since the run ended: its advice, or another plan.
	Revision int

	live              feed
	unsolved, overlay *overlay // nil unless the model is a Solver workbook's
	plans             []plan
	shownPlan         int
	allFound          bool
}

// feed carries progress from the solving goroutine, keeping fewer steps as they mount up.
type feed struct {
	sync.Mutex
	started      time.Time
	kept         []solver.Step
	latest       solver.Step
	seen, stride int
}

func (f *feed) add(step solver.Step) {
	f.Lock()
	defer f.Unlock()
	if f.seen > 0 && (f.seen-1)%(1<<f.stride) == 0 {
		f.kept = append(f.kept, f.latest)
	}
	f.latest = step
	f.seen++
	if len(f.kept) == liveSteps {
		for i := range liveSteps / 2 {
			f.kept[i] = f.kept[2*i]
		}
		f.kept = f.kept[:liveSteps/2]
		f.stride++
	}
}

// Solved says whether the run has ended with a result.
func (r *Run) Solved() bool { return r != nil && r.Result != nil }

// Running says whether the run has yet to end.
func (r *Run) Running() bool { return r != nil && r.Result == nil && r.Err == nil }

// GapTarget is the gap at which the run stops.
func (r *Run) GapTarget() float64 {
	return cmp.Or(r.Options.Gap, r.Model.Settings.Gap, solver.DefaultGap)
}

func (r *Run) collect() {
	if !r.Running() {
		return
	}
	r.live.Lock()
	defer r.live.Unlock()
	r.Elapsed = time.Since(r.live.started)
	if r.live.seen > 0 {
		r.Steps = append(append([]solver.Step(nil), r.live.kept...), r.live.latest)
	}
}

// withModel calls then with the model as edited and the options as set, or reports why it cannot.
func (w *Workspace) withModel(then func(*Built, solver.Options)) {
	w.once(func() {
		options, err := ParseSettings(w.Settings)
		if w.Model() == nil {
			err = ErrNoModel
		}
		if err != nil {
			w.OnError(err)
			return
		}
		w.Interior.choose(&options)
		then(w.Built, options)
		w.changed()
	})
}

func (w *Workspace) launch(t *task, run *Run, done func(stopped bool)) {
	w.numbered++
	run.Number, run.live.started = w.numbered, time.Now()
	options, solve, stopped := run.Options, w.Solver, false
	options.Progress = run.live.add
	start(w, t, func(ctx context.Context) (found plan, err error) {
		defer func() { stopped = ctx.Err() != nil }()
		if found.result, err = solve(ctx, run.Model, options); err == nil {
			found.overlay = run.unsolved.solved(found.result)
		}
		return found, err
	}, func(found plan, err error) {
		run.collect()
		if run.Err = err; err == nil {
			run.plans, run.Steps, run.Elapsed = []plan{found}, found.result.History, found.result.Elapsed
			run.show(0)
		}
		done(stopped)
	})
}

// Solve solves the model as edited, and says when Run has begun and when it has ended.
func (w *Workspace) Solve(begun, ended func()) { w.solveFor(0, begun, ended) }

// CanGoOn says that a search ran out of work or time while it had a bound to improve.
func (r *Run) CanGoOn() bool {
	return r.Solved() && r.Result.Status == solver.Local && r.Result.Proof == solver.BySearch
}

// GoOn searches again for several times as long. The search repeats, so it passes where it left off.
func (w *Workspace) GoOn(begun, ended func()) {
	w.solveFor(max(time.Minute, 5*w.Run.Elapsed).Round(time.Minute), begun, ended)
}

func (w *Workspace) solveFor(limit time.Duration, begun, ended func()) {
	w.withModel(func(b *Built, options solver.Options) {
		options.TimeLimit = max(options.TimeLimit, limit)
		w.tasks.advising.abandon()
		w.Run = &Run{Origin: b.Origin, Model: b.Model, Options: options, unsolved: b.overlay}
		w.launch(&w.tasks.solving, w.Run, func(bool) {
			if w.Run.Solved() {
				w.advise(w.Run)
			}
			ended()
		})
		begun()
	})
}

// SolveIsDue says that work has been asked for, and waits only for the edits to be read.
func (w *Workspace) SolveIsDue() bool { return len(w.whenReady) > 0 }

// Compare solves the model by each method in turn, so that none slows another.
func (w *Workspace) Compare() {
	w.withModel(func(b *Built, options solver.Options) {
		options.TimeLimit = cmp.Or(options.TimeLimit, b.Model.Settings.TimeLimit, ComparisonLimit)
		w.Comparison = nil
		w.compare(b, options, Methods())
	})
}

func (w *Workspace) compare(b *Built, options solver.Options, methods []solver.Method) {
	options.Method = methods[0]
	run := &Run{Origin: b.Origin, Model: b.Model, Options: options}
	w.Comparison = append(w.Comparison, run)
	w.launch(&w.tasks.comparing, run, func(stopped bool) {
		if !stopped && len(methods) > 1 {
			w.compare(b, options, methods[1:])
		}
	})
}

// Drawing is the two-variable picture of one method. While it is being worked out it
// has neither a Scene nor an Err.
type Drawing struct {
	Scene *picture.Scene
	Err   error

	model    *model.Model
	method   solver.Method
	interior int // the revision of x*
}

// Draw brings Drawing up to date with the model and x*.
func (w *Workspace) Draw(method solver.Method) {
	m, old := w.Model(), w.Drawing
	if m == nil || old != nil && old.model == m && old.method == method && old.interior == w.Interior.revision {
		return
	}
	drawing := &Drawing{model: m, method: method, interior: w.Interior.revision}
	options := solver.Options{Method: method, TimeLimit: ComparisonLimit}
	w.Interior.choose(&options)
	w.Drawing = drawing
	start(w, &w.tasks.drawing, func(ctx context.Context) (*picture.Scene, error) { return picture.New(ctx, m, options) },
		func(scene *picture.Scene, err error) { drawing.Scene, drawing.Err = scene, err })
}
