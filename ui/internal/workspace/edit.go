package workspace

import (
	"context"
	"errors"

	"kaplan/internal/read/document"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// Edit is one undoable change. It runs in the background.
type Edit func(*document.Document) (*document.Document, error)

// Origin is the state of the document that something was worked out from.
type Origin struct{ document *document.Document }

// UpToDate says whether the document is still in that state.
func (w *Workspace) UpToDate(o Origin) bool { return o.document == w.Document() }

// Built is a document read as a model.
type Built struct {
	Origin
	Model    *model.Model     // nil if Err is not
	Err      error            // the document's problems, or a question for the user
	Analysis *solver.Analysis // nil until convexity has been checked

	size    string
	overlay *overlay             // nil unless Model is a Solver workbook's
	faults  map[tableSpot]string // by cell of a table model; Row -1 is the heading
	byRow   map[int][]int        // the model's constraints for each row of the Constraints table
}

type tableSpot struct {
	table string
	tabular.Spot
}

func build(d *document.Document) *Built {
	b := &Built{Origin: Origin{d}, faults: map[tableSpot]string{}, byRow: map[int][]int{}}
	if b.Model, b.Err = d.Build(document.Options{}); b.Err == nil {
		b.size = phrase.Size(b.Model)
	}
	if d.Kind() != document.TableModel {
		if b.Err == nil {
			b.overlay = unsolved(d.Book(), b.Model)
		}
		return b
	}
	for _, p := range b.Problems() {
		if table, row, column, ok := d.Locate(p.Place); ok {
			b.faults[tableSpot{table, tabular.Spot{Row: row, Column: column}}] = p.Cause
		}
	}
	if b.Err == nil {
		for i, c := range b.Model.Constraints {
			if table, row, _, ok := d.Locate(c.Place); ok && table == document.Constraints {
				b.byRow[row] = append(b.byRow[row], i)
			}
		}
	}
	return b
}

// Question is something that the user must settle before there is a model.
type Question int

// The questions.
const (
	NoQuestion Question = iota
	WhichRelation
	WhichSheet
	WhichRanges // the file is not a model of any kind
)

// Question says what must be asked about the document.
func (b *Built) Question() Question {
	switch {
	case b == nil:
	case errors.As(b.Err, new(*document.RelationError)):
		return WhichRelation
	case errors.As(b.Err, new(*document.SheetError)):
		return WhichSheet
	case errors.As(b.Err, new(*document.NotModelError)):
		return WhichRanges
	}
	return NoQuestion
}

// Problems lists the document's faults.
func (b *Built) Problems() model.Problems {
	if b == nil || b.Question() != NoQuestion {
		return nil
	}
	return problemsOf(b.Err)
}

func problemsOf(err error) model.Problems {
	var problems model.Problems
	if err == nil || errors.As(err, &problems) {
		return problems
	}
	if only := (model.Problem{}); errors.As(err, &only) {
		return model.Problems{only}
	}
	return model.Problems{{Cause: err.Error()}}
}

// Apply makes an edit, after any that are still being made.
func (w *Workspace) Apply(edit Edit) {
	w.opening.abandon() // or the file on its way in would replace this edit unasked
	if w.edits = append(w.edits, edit); !w.tasks.editing.running() {
		w.applyNext()
	}
}

func (w *Workspace) applyNext() {
	edit, d := w.edits[0], w.Document()
	w.edits = w.edits[1:]
	start(w, &w.tasks.editing, func(context.Context) (*document.Document, error) { return withTables(edit(d)) }, func(edited *document.Document, err error) {
		if err != nil {
			w.OnError(err)
		} else if edited != d {
			w.history.Do(edited)
		}
		if len(w.edits) > 0 {
			w.applyNext()
		}
		w.rebuild()
	})
}

// withTables has a document index its tables now, in the background, and not when they are first shown.
func withTables(d *document.Document, err error) (*document.Document, error) {
	if err == nil {
		d.Tables()
	}
	return d, err
}

// CanUndo says whether there is an edit to take back.
func (w *Workspace) CanUndo() bool { return w.history != nil && w.history.CanUndo() }

// CanRedo says whether there is an undone edit to make again.
func (w *Workspace) CanRedo() bool { return w.history != nil && w.history.CanRedo() }

// Undo takes back the last edit.
func (w *Workspace) Undo() { w.travel((*document.History).Undo) }

// Redo makes an undone edit again.
func (w *Workspace) Redo() { w.travel((*document.History).Redo) }

func (w *Workspace) travel(step func(*document.History) bool) {
	switch {
	case w.history == nil:
	case w.tasks.editing.running():
		w.once(func() { w.travel(step) })
	case step(w.history):
		w.rebuild()
		w.changed()
	}
}

// ChooseSheet picks one of a workbook's several models.
func (w *Workspace) ChooseSheet(name string) {
	w.Apply(func(d *document.Document) (*document.Document, error) { return d.Choose(name) })
}

// SetSetting changes a row of a table model's Model table.
func (w *Workspace) SetSetting(name, value string) {
	w.Apply(func(d *document.Document) (*document.Document, error) { return d.SetSetting(name, value) })
}

// once calls then when every edit has been made and read as a model.
func (w *Workspace) once(then func()) {
	w.whenReady = append(w.whenReady, then)
	w.rebuild()
}

// rebuild brings Built up to date. Reading cannot be cancelled, so only one runs at a
// time, and a burst of edits costs two readings.
func (w *Workspace) rebuild() {
	d := w.Document()
	switch {
	case w.tasks.building.running():
	case w.Built == nil || !w.UpToDate(w.Built.Origin):
		start(w, &w.tasks.building, func(context.Context) (*Built, error) { return build(d), nil }, func(b *Built, fault error) {
			if fault != nil {
				b = &Built{Origin: Origin{d}, Err: fault}
			}
			w.Built = b
			w.readLooks()
			w.analyse()
			w.resetInterior()
			w.rebuild()
		})
	case len(w.whenReady) > 0 && !w.tasks.editing.running():
		next := w.whenReady[0]
		w.whenReady = w.whenReady[1:]
		next()
		if w.history != nil {
			w.rebuild()
		}
	}
}

func (w *Workspace) analyse() {
	b := *w.Built
	if w.tasks.analysing.abandon(); b.Model == nil {
		return
	}
	start(w, &w.tasks.analysing, func(ctx context.Context) (*solver.Analysis, error) { return solver.Check(ctx, b.Model) },
		func(analysis *solver.Analysis, _ error) {
			// A check that fails leaves the verdicts blank; Solve gives the reason.
			b.Analysis = analysis
			w.Built = &b
		})
}
