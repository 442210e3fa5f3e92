// Package workspace holds the window's state and actions, free of widgets. Its methods
// are called on one thread and return at once: whatever may take long runs in the
// background and comes back through the post function given to New.
package workspace

import (
	"context"
	"strings"

	"kaplan/exporter"
	"kaplan/internal/read/document"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/appearance"
	"kaplan/ui/internal/preferences"
)

// Workspace is one open model and all that has been worked out from it.
type Workspace struct {
	// OnChange is called after the state has changed.
	OnChange func()
	// OnError receives the failure of an action that has no callback of its own.
	OnError func(error)
	// Solver and Reporter are solver.Solve and exporter.Report.Save, unless a test needs one to stall or to fail.
	Solver   func(context.Context, *model.Model, solver.Options) (*solver.Result, error)
	Reporter func(report exporter.Report, path string) error

	Preferences *preferences.Preferences

	post       func(func())
	unfinished int
	numbered   int // runs and sweeps so far
	opening    task
	browsing   task
	session
}

// session is what belongs to the open file.
type session struct {
	Built      *Built            // the latest document to have been read as a model
	Settings   preferences.Solve // as typed
	Interior   Interior
	Run        *Run   // the latest solve
	Comparison []*Run // one for each method
	Drawing    *Drawing
	Sweep      *Sweep
	// SuggestedSweep is the one that an example comes with.
	SuggestedSweep SweepFields
	// ChangedOnDisk says that the file should be offered for reloading.
	ChangedOnDisk bool

	history   *document.History
	edits     []Edit   // waiting their turn
	whenReady []func() // waiting for the edits and the model
	dismissed stamp    // the state of the file when reloading was last declined
	saved     bool     // the file is one that we wrote
	nextTrial func()

	looks      appearance.Book
	looksAsked bool

	tasks struct {
		editing, building, analysing, trying, saving, exporting, watching    task
		inspecting, finding, solving, comparing, drawing, sweeping, guessing task
		styling, advising                                                    task
	}
}

// New makes an empty workspace. post must run its argument on the thread that calls
// the workspace's methods.
func New(p *preferences.Preferences, post func(func())) *Workspace {
	return &Workspace{Preferences: p, post: post, Solver: solver.Solve, Reporter: exporter.Report.Save, OnChange: func() {}, OnError: func(error) {}}
}

func (w *Workspace) changed() { w.OnChange() }

// Idle says that no background work is left, not even any that was abandoned.
func (w *Workspace) Idle() bool { return w.unfinished == 0 }

// Close abandons the open file and all work on it.
func (w *Workspace) Close() {
	t := &w.tasks
	for _, task := range []*task{
		&w.opening, &t.editing, &t.building, &t.analysing, &t.trying, &t.saving, &t.exporting, &t.watching,
		&t.inspecting, &t.finding, &t.solving, &t.comparing, &t.drawing, &t.sweeping, &t.guessing, &t.styling, &t.advising,
	} {
		task.abandon()
	}
	w.session = session{tasks: w.tasks}
}

// Document is the open file with the edits made so far, or nil.
func (w *Workspace) Document() *document.Document {
	if w.history == nil {
		return nil
	}
	return w.history.Current()
}

// Model is the latest model that was read without fault, or nil. Just after an edit it
// is still that of the document before.
func (w *Workspace) Model() *model.Model {
	if w.Built == nil {
		return nil
	}
	return w.Built.Model
}

// Title names what is open.
func (w *Workspace) Title() string {
	if m := w.Model(); m != nil && m.Title != "" {
		return m.Title
	}
	return w.Document().Name()
}

// Subtitle gives the file's name, the model's size and whether it is saved.
func (w *Workspace) Subtitle() string {
	var parts []string
	if name := w.Document().Name(); name != w.Title() {
		parts = append(parts, name)
	}
	if w.Model() != nil {
		parts = append(parts, w.Built.size)
	}
	if w.Unsaved() {
		parts = append(parts, "not saved")
	}
	return strings.Join(parts, "  ·  ")
}

// Stoppable says whether there is a solve, a comparison or a sweep for Stop to end.
func (w *Workspace) Stoppable() bool {
	return w.tasks.solving.running() || w.tasks.comparing.running() || w.tasks.sweeping.running()
}

// Stop ends whatever is being solved, keeping the best answers so far.
func (w *Workspace) Stop() {
	w.tasks.solving.stop()
	w.tasks.comparing.stop()
	w.tasks.sweeping.stop()
}

// Writing says that a file is being written, so the program must not end yet.
func (w *Workspace) Writing() bool { return w.tasks.saving.running() || w.tasks.exporting.running() }

// Activity says what the user is waiting for, or "" if nothing.
func (w *Workspace) Activity() string {
	switch t := &w.tasks; {
	case w.opening.running():
		return "Opening…"
	case t.saving.running():
		return "Saving…"
	case t.exporting.running():
		return "Writing the report…"
	case t.solving.running():
		return "Solving…"
	case t.comparing.running():
		return "Comparing…"
	case t.sweeping.running():
		return "Sweeping…"
	case t.advising.running():
		return "Working out advice…"
	case t.editing.running() || t.building.running():
		return "Reading the model…"
	}
	return ""
}

// Tick takes in the progress of whatever is being solved. The window calls it a few
// times a second, which is what keeps a fast solver from flooding it.
func (w *Workspace) Tick() {
	if !w.Stoppable() {
		return
	}
	for _, run := range append([]*Run{w.Run}, w.Comparison...) {
		run.collect()
	}
	w.Sweep.collect()
	w.changed()
}
