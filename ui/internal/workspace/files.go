package workspace

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"kaplan/assets"
	"kaplan/exporter"
	"kaplan/importer"
	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/phrase"
	"kaplan/ui/internal/appearance"
)

// Open reads a file or a folder of CSV files. If it cannot, what was open stays open.
func (w *Workspace) Open(path string, done func(error)) { w.OpenProtected(path, "", done) }

// OpenProtected is Open with a password, which only the open document keeps.
func (w *Workspace) OpenProtected(path, password string, done func(error)) {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	w.open(func() (*document.Document, error) { return editable(importer.LoadProtected(path, password)) }, func(err error) {
		if err == nil {
			w.Preferences.Remember(path)
		} else if _, missing := os.Stat(path); errors.Is(missing, fs.ErrNotExist) {
			w.Preferences.Forget(path)
		}
		done(err)
	})
}

// OpenExample opens one of the models that come with Kaplan.
func (w *Workspace) OpenExample(example assets.Example, done func(error)) {
	w.open(func() (*document.Document, error) { return editable(importer.LoadBytes(example.File, example.Data())) }, func(err error) {
		if s := example.Sweep; err == nil && s.Parameter != "" {
			w.SuggestedSweep = SweepFields{s.Parameter, sheet.FormatNumber(s.From), sheet.FormatNumber(s.To), strconv.Itoa(s.Steps)}
		}
		done(err)
	})
}

// editable gives the edits that a loaded file allows, which are no part of the importer's promise.
func editable(file *importer.File, err error) (*document.Document, error) {
	return (*document.Document)(file), err
}

// OpenNew starts a model from nothing.
func (w *Workspace) OpenNew(done func(error)) {
	w.open(func() (*document.Document, error) { return document.New(), nil }, done)
}

func (w *Workspace) open(read func() (*document.Document, error), done func(error)) {
	start(w, &w.opening, func(context.Context) (*document.Document, error) { return withTables(read()) }, func(d *document.Document, err error) {
		if err == nil {
			w.Close()
			w.history, w.Settings = document.NewHistory(d), w.Preferences.Solve
			w.rebuild()
			w.once(w.preferFileSettings)
		}
		done(err)
	})
	w.changed()
}

// Reload reads the open file again, dropping any edits. Results stay, marked as out of date.
func (w *Workspace) Reload(done func(error)) { w.ReloadProtected(w.Document().Book().Password, done) }

// ReloadProtected is Reload for a file that has been given another password.
func (w *Workspace) ReloadProtected(password string, done func(error)) {
	type reloaded struct {
		document *document.Document
		looks    appearance.Book
	}
	old, styled := w.Document(), w.Styled()
	start(w, &w.opening, func(ctx context.Context) (r reloaded, err error) {
		if r.document, err = withTables(editable(importer.LoadProtected(old.Path(), password))); err != nil {
			return r, err
		}
		if old.Sheet() != "" {
			if chosen, gone := r.document.Choose(old.Sheet()); gone == nil {
				r.document = chosen
			}
		}
		if styled { // with the cells, so that the sheet is never shown plain and keeps its place
			r.looks = appearance.Read(ctx, r.document.Book())
		}
		return r, nil
	}, func(r reloaded, err error) {
		if err == nil {
			w.tasks.editing.abandon()
			w.tasks.watching.abandon()
			w.tasks.styling.abandon()
			w.history, w.edits, w.ChangedOnDisk = document.NewHistory(r.document), nil, false
			w.looks, w.looksAsked, w.saved = r.looks, styled, false
			w.rebuild()
		}
		done(err)
	})
	w.changed()
}

// stamp tells one state of a file or a folder from another.
type stamp struct{ size, modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	s := stamp{info.Size(), info.ModTime().UnixNano()}
	files, _ := os.ReadDir(path) // none unless it is a folder
	for _, file := range files {
		if info, err := file.Info(); err == nil {
			s = stamp{s.size + info.Size(), max(s.modified, info.ModTime().UnixNano())}
		}
	}
	return s
}

// Watch looks whether the open file has changed on disk, and sets ChangedOnDisk.
func (w *Workspace) Watch() {
	d, dismissed := w.Document(), w.dismissed
	if d == nil || d.Path() == "" || w.ChangedOnDisk || w.Writing() || w.tasks.watching.running() {
		return
	}
	start(w, &w.tasks.watching, func(context.Context) (stamp, error) {
		if !d.ChangedOnDisk() {
			return stamp{}, nil
		}
		return stampOf(d.Path()), nil // empty while Excel swaps the old file for the new
	}, func(now stamp, _ error) {
		if now != (stamp{}) && now != dismissed {
			w.ChangedOnDisk, w.dismissed = true, now
		}
	})
}

// IgnoreChange declines to reload, until the file changes again.
func (w *Workspace) IgnoreChange() {
	w.ChangedOnDisk = false
	w.changed()
}

// Unsaved says whether closing would lose edits.
func (w *Workspace) Unsaved() bool {
	if w.history == nil {
		return false
	}
	madeHere := w.Document().Path() == "" && w.history.CanUndo() // as one made from ranges is
	return w.history.Modified() || madeHere || w.tasks.editing.running()
}

// SavePath is where Save would write without asking, or "" if the model has no such place yet.
func (w *Workspace) SavePath() string {
	d := w.Document()
	if d.Book().Format == sheet.Folder && IsFolder(d.Path()) {
		return d.Path()
	}
	// A file's ending may belie its contents, and saving in another format would lose some of them.
	sameFormat := d.Book().ConvertedFrom == "" && (d.Book().Format == sheet.CSV) == hasEnding(d.Path(), []string{".csv"})
	if hasEnding(d.Path(), w.SaveEndings()) && (sameFormat || w.saved) {
		return d.Path()
	}
	return ""
}

// SaveEndings lists the kinds of file that the model can be saved as, the usual one first.
func (w *Workspace) SaveEndings() []string {
	switch d := w.Document(); {
	case hasEnding(d.Name(), []string{".xlsm"}):
		return []string{".xlsm"}
	case d.Kind() != document.TableModel, d.Book().Password != "": // CSV can have no password
		return []string{".xlsx"}
	case hasEnding(d.Name(), []string{".csv"}):
		return []string{".csv", ".xlsx"}
	}
	return []string{".xlsx", ".csv"}
}

// SuggestedSavePath is what Save As offers.
func (w *Workspace) SuggestedSavePath() string {
	name := w.Document().Name()
	if hasEnding(name, []string{".gz"}) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return filepath.Join(w.folder(), strings.TrimSuffix(name, filepath.Ext(name))+w.SaveEndings()[0])
}

// folder is that of the open file, or else the last one used.
func (w *Workspace) folder() string {
	if path := w.Document().Path(); path != "" {
		return filepath.Dir(path)
	}
	return w.Preferences.StartFolder()
}

// Save writes the model to path, once the edits under way are made.
func (w *Workspace) Save(path string, done func(error)) {
	w.once(func() {
		d := w.Document()
		w.tasks.watching.abandon()
		start(w, &w.tasks.saving, func(context.Context) (string, error) { return path, exporter.SaveFile(path, (*importer.File)(d)) }, func(_ string, err error) {
			if err == nil {
				w.history.MarkSaved(d, path)
				w.Preferences.Remember(path)
				w.ChangedOnDisk, w.saved = false, true
			}
			done(err)
		})
		w.changed()
	})
}

// Exportable says whether there is a result or a sweep to write a report of.
func (w *Workspace) Exportable() bool { return w.reportContent().Model != nil }

// ReportOutOfDate says that the report would be of the model as it was before an edit.
func (w *Workspace) ReportOutOfDate() bool {
	current := w.Run.Solved() && w.UpToDate(w.Run.Origin) || w.Sweep.Finished() && w.UpToDate(w.Sweep.Origin)
	return !current || w.tasks.editing.running()
}

// reportContent takes the solve and the sweep if both are of one model, and else the up-to-date one.
func (w *Workspace) reportContent() exporter.Report {
	var content exporter.Report
	solved, swept := w.Run.Solved(), w.Sweep.Finished()
	if solved && swept && w.Run.document != w.Sweep.document {
		swept = w.UpToDate(w.Sweep.Origin)
		solved = !swept
	}
	if swept {
		content.Model, content.Sweep = w.Sweep.Model, w.Sweep.Result
	}
	if solved {
		content.Model, content.Result = w.Run.Model, w.Run.Result
	}
	return content
}

// SuggestedReportPath is a name for the report, beside the open file.
func (w *Workspace) SuggestedReportPath() string {
	return exporter.SuggestName(filepath.Join(w.folder(), w.Document().Name()))
}

// Export writes the report to path, replacing any file there. done gets whatever the
// user should know about the report.
func (w *Workspace) Export(path string, done func(notes []string, err error)) {
	content, write := w.reportContent(), w.Reporter
	start(w, &w.tasks.exporting, func(context.Context) (notes []string, err error) {
		content.Notify = func(note string) { notes = append(notes, phrase.Sentence(note)) }
		err = write(content, path)
		return notes, err
	}, func(notes []string, err error) {
		if err == nil {
			w.Preferences.Folder = filepath.Dir(path)
		}
		done(notes, err)
	})
	w.changed()
}
