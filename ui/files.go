//go:build !nogui

package ui

import (
	"errors"
	"net/url"
	"path/filepath"

	"fyne.io/fyne/v2"

	"kaplan/assets"
	"kaplan/exporter"
	"kaplan/internal/write/phrase"
	"kaplan/ui/internal/system"
)

const saveQuestion = "Save your changes?"

// guard calls then once the user has saved or given up any edits.
func (win *window) guard(then func()) {
	win.commitEdit()
	switch {
	case win.work.Writing():
		win.ask("One moment", "A file is still being written. Try again when it is done.", choice{label: "OK"})
	case win.work.Unsaved():
		win.ask(saveQuestion, win.work.Document().Name()+" has changes that are not saved.",
			choice{label: "Save", action: func() { win.saveThen(then) }}, choice{label: "Don't save", action: then}, cancel())
	default:
		then()
	}
}

func (win *window) browse()           { win.chooseToOpen(win.open) }
func (win *window) open(path string)  { win.guard(func() { win.openWith(path, "") }) }
func (win *window) openNew()          { win.guard(func() { win.work.OpenNew(win.opened) }) }
func (win *window) save()             { win.saveThen(func() {}) }
func (win *window) saveAs()           { win.saveAsThen(func() {}) }
func (win *window) showReportFolder() { win.launch(filepath.Dir(win.report)) }
func (win *window) canExport() bool   { return win.work.Exportable() && !win.work.Writing() }

func (win *window) openExample(example assets.Example) {
	win.guard(func() { win.work.OpenExample(example, win.opened) })
}

func (win *window) dropped(_ fyne.Position, files []fyne.URI) {
	if len(files) > 0 && len(win.dialogs) == 0 {
		win.open(filepath.FromSlash(files[0].Path()))
	}
}

func (win *window) openWith(path, password string) {
	win.work.OpenProtected(path, password, func(err error) {
		if !win.askPassword(path, err, func(password string) { win.openWith(path, password) }) {
			win.opened(err)
		}
	})
}

func (win *window) opened(err error) {
	if err != nil {
		win.tell("The file could not be opened", err)
		return
	}
	win.startAfresh(modelID)
	win.remember()
}

func (win *window) startAfresh(id screenID) {
	for len(win.dialogs) > 0 {
		win.dialogs[len(win.dialogs)-1].close() // it would act on the file that was open before
	}
	win.filesOpened++
	win.screens, win.report = [screenCount]screen{}, ""
	win.show(id)
}

func (win *window) closeFile() {
	win.guard(func() {
		win.work.Close()
		win.startAfresh(startID)
	})
}

func (win *window) reload() { win.reloadThen(func() {}) }

// reloadAndSolve goes to the result only from a screen that shows nothing of it.
func (win *window) reloadAndSolve() {
	win.reloadThen(func() {
		switch win.current {
		case startID, modelID, solveID, resultID:
			win.startSolve()
			win.keepsTab = true
		default:
			win.report = ""
			win.work.Solve(func() {}, func() {})
		}
	})
}

func (win *window) reloadThen(then func()) {
	win.commitEdit()
	var reloaded func(error)
	reloaded = func(err error) {
		switch {
		case err == nil:
			then()
		case !win.askPassword(win.work.Document().Path(), err, func(password string) { win.work.ReloadProtected(password, reloaded) }):
			win.tell("The file could not be read again", err)
		}
	}
	reload := func() { win.work.Reload(reloaded) }
	if !win.work.Unsaved() {
		reload()
		return
	}
	win.ask("Reload and lose your changes?", "The changes made in Kaplan are not saved. Reloading replaces them with what is in the file.",
		choice{label: "Save a copy…", action: win.saveAs}, choice{label: "Reload", action: reload}, cancel())
}

func (win *window) quit() {
	if win.work.Writing() {
		win.quitting = true
		return
	}
	if n := len(win.dialogs); n > 0 && win.dialogs[n-1].title == saveQuestion {
		return // it is being asked already
	}
	win.guard(func() {
		win.remember()
		win.work.Close()
		win.Close()
	})
}

func (win *window) saveThen(then func()) {
	win.commitEdit()
	path := win.work.SavePath()
	switch {
	case path == "":
		win.saveAsThen(then)
	case win.work.Document().ChangedOnDisk():
		win.ask("Replace the newer file?", filepath.Base(path)+" has been changed by another program since it was opened. Saving would undo those changes.",
			choice{label: "Save as…", action: func() { win.saveAsThen(then) }},
			choice{label: "Replace", action: func() { win.saveTo(path, then) }}, cancel())
	default:
		win.saveTo(path, then)
	}
}

func (win *window) saveAsThen(then func()) {
	win.commitEdit()
	win.chooseToSave("Save the model", win.work.SuggestedSavePath(), win.work.SaveEndings(), func(path string) { win.saveTo(path, then) })
}

func (win *window) saveTo(path string, then func()) {
	win.work.Save(path, func(err error) {
		if err != nil {
			win.writeFailed(err, func() { win.saveTo(path, then) }, func() { win.saveAsThen(then) })
			return
		}
		win.remember()
		then()
	})
}

func (win *window) writeFailed(err error, again, elsewhere func()) {
	win.quitting = false
	title := "The file could not be written"
	if errors.Is(err, exporter.ErrLocked) {
		title = "The file is open in another program"
	}
	win.ask(title, phrase.Sentence(err.Error()),
		choice{label: "Try again", action: again}, choice{label: "Choose another name…", action: elsewhere}, cancel())
}

// exportReport writes the report beside the model, asking nothing unless a file is in the way.
func (win *window) exportReport() {
	win.ifCurrent(func() {
		path := win.work.SuggestedReportPath()
		win.ifFree(path, func() { win.exportTo(path) }, choice{label: "Choose another name…", action: win.chooseReport}, cancel())
	})
}

func (win *window) exportReportAs() { win.ifCurrent(win.chooseReport) }

func (win *window) ifCurrent(export func()) {
	win.commitEdit()
	if !win.work.ReportOutOfDate() {
		export()
		return
	}
	win.ask("The result is out of date", "The model has changed since it was solved. A report made now would show the model as it was then.",
		choice{label: "Solve again", action: win.startSolve}, choice{label: "Export anyway", action: export}, cancel())
}

func (win *window) chooseReport() {
	suggested := win.work.SuggestedReportPath()
	win.chooseToSave("Export the report", suggested, []string{filepath.Ext(suggested)}, win.exportTo)
}

func (win *window) exportTo(path string) {
	win.report = ""
	win.work.Export(path, func(notes []string, err error) {
		if err != nil {
			win.writeFailed(err, func() { win.exportTo(path) }, win.chooseReport)
			return
		}
		win.report, win.reportNotes = path, notes
	})
}

func (win *window) dismissReport() {
	win.report = ""
	win.refresh()
}

// launch opens a file or a folder in the program that the system has for it.
func (win *window) launch(path string) {
	win.background(func() func() {
		err := system.Launch(path)
		return func() {
			if errors.Is(err, errors.ErrUnsupported) {
				err = win.app.OpenURL(&url.URL{Scheme: "file", Path: path})
			}
			if err != nil {
				win.ask("It could not be opened", "No program was found to open "+path+".", choice{label: "OK"})
			}
		}
	})
}
