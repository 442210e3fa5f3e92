//go:build !nogui

package ui

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver"

	"kaplan/ui/internal/system"
	"kaplan/ui/internal/workspace"
)

func (win *window) chooseToOpen(then func(path string)) {
	const title = "Open a model"
	kinds := slices.Concat([]system.Kind{{Label: "All models", Endings: workspace.OpenEndings()}}, workspace.FileKinds(), []system.Kind{{Label: "All files"}})
	win.chooseFile(system.Request{Title: title, Folder: win.work.Preferences.StartFolder(), Kinds: kinds}, then, func() { win.showOpenDialog(title, then) })
}

var savedKinds = map[string]string{".xlsx": "Excel workbook", ".xlsm": "Excel workbook with macros", ".csv": "CSV file"}

// chooseToSave asks where to write, and whether to replace a file that is there.
func (win *window) chooseToSave(title, suggested string, endings []string, then func(path string)) {
	request := system.Request{Title: title, Folder: filepath.Dir(suggested), Name: filepath.Base(suggested)}
	for _, ending := range endings {
		request.Kinds = append(request.Kinds, system.Kind{Label: savedKinds[ending], Endings: []string{ending}})
	}
	win.chooseFile(request, func(chosen string) {
		if path := workspace.WithEnding(chosen, endings); path != chosen { // not the file that the system asked about
			win.ifFree(path, func() { then(path) }, cancel())
		} else {
			then(path)
		}
	}, func() { win.showSaveDialog(title, suggested, endings, then) })
}

// chooseFile uses the system's dialog, and our own where there is none or it fails.
func (win *window) chooseFile(request system.Request, then func(path string), ownDialog func()) {
	if win.systemDialog == nil {
		ownDialog()
		return
	}
	if win.choosing {
		return
	}
	win.choosing, request.Owner = true, win.handle()
	opened := win.filesOpened
	win.background(func() func() {
		path, err := win.systemDialog(request)
		return func() {
			if win.choosing = false; err != nil {
				fyne.LogError("The system's file dialog could not be shown", err)
				ownDialog()
			} else if path != "" && (request.Name == "" || opened == win.filesOpened) { // or another model would be saved there
				then(path)
			}
		}
	})
}

// handle is Windows' number for the window, or 0.
func (win *window) handle() (handle uintptr) {
	if native, ok := win.Window.(driver.NativeWindow); ok {
		native.RunNative(func(context any) {
			if windows, ok := context.(driver.WindowsWindowContext); ok {
				handle = windows.HWND
			}
		})
	}
	return handle
}

// ifFree calls write at once if nothing is at path, and otherwise asks first.
func (win *window) ifFree(path string, write func(), others ...choice) {
	if !workspace.Exists(path) {
		write()
		return
	}
	win.ask("Replace "+filepath.Base(path)+"?", "There is already a file of that name in "+filepath.Dir(path)+". What it holds now would be lost.",
		append([]choice{{label: "Replace", action: write}}, others...)...)
}
