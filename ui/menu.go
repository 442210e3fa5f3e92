//go:build !nogui

package ui

import (
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"kaplan/assets"
	"kaplan/internal/read/document"
	"kaplan/internal/version"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/preferences"
)

// menu is the menu bar, and through it the shortcuts.
type menu struct {
	win     *window
	bar     *fyne.MainMenu
	enabled map[*fyne.MenuItem]func() bool
	themes  map[preferences.Theme]*fyne.MenuItem
	recent  *fyne.MenuItem
	listed  []string // the files under recent
}

func newMenu(win *window) *menu {
	m := &menu{win: win, enabled: map[*fyne.MenuItem]func() bool{}, themes: map[preferences.Theme]*fyne.MenuItem{}}
	m.bar = fyne.NewMainMenu(m.fileMenu(), m.editMenu(), m.modelMenu(), m.viewMenu(), fyne.NewMenu("Help",
		m.item("Keyboard shortcuts", nil, always, win.showShortcuts), m.item("About Kaplan", nil, always, win.showAbout)))
	win.SetMainMenu(m.bar)
	return m
}

func always() bool { return true }

func control(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func controlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

// item makes a command. Fyne fires a shortcut even if its item is disabled or a dialog is open.
func (m *menu) item(label string, shortcut fyne.Shortcut, enabled func() bool, action func()) *fyne.MenuItem {
	item := &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		if enabled() && len(m.win.dialogs) == 0 {
			action()
		}
	}}
	m.enabled[item] = enabled
	return item
}

func (m *menu) fileMenu() *fyne.Menu {
	win, work := m.win, m.win.work
	open := func() bool { return work.Document() != nil }
	savable := func() bool { return open() && work.Document().Kind() != document.Plain && !work.Writing() }
	examples := &fyne.MenuItem{Label: "Open an example", ChildMenu: fyne.NewMenu("")}
	for _, example := range assets.Examples() {
		examples.ChildMenu.Items = append(examples.ChildMenu.Items, m.item(example.Title, nil, always, func() { win.openExample(example) }))
	}
	m.recent = &fyne.MenuItem{Label: "Open a recent file", Disabled: true}
	quit := m.item("Quit", control(fyne.KeyQ), always, win.quit)
	quit.IsQuit = true
	return fyne.NewMenu("File",
		m.item("New model", control(fyne.KeyN), always, win.openNew),
		m.item("Open…", control(fyne.KeyO), always, win.browse), m.recent, examples,
		m.item("Reload", control(fyne.KeyR), func() bool { return open() && work.Document().Path() != "" }, win.reload),
		fyne.NewMenuItemSeparator(),
		m.item("Save", control(fyne.KeyS), savable, win.save),
		m.item("Save as…", controlShift(fyne.KeyS), savable, win.saveAs),
		m.item("Export report", control(fyne.KeyE), win.canExport, win.exportReport),
		m.item("Export report as…", controlShift(fyne.KeyE), win.canExport, win.exportReportAs),
		fyne.NewMenuItemSeparator(),
		m.item("Close", control(fyne.KeyW), open, win.closeFile), quit)
}

// editMenu passes its shortcuts on to whatever has the keyboard, since Fyne gives them to the menu first.
func (m *menu) editMenu() *fyne.Menu {
	clipboard := m.win.app.Clipboard()
	item := func(label string, shortcut fyne.Shortcut, onModel func()) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
			focused, takesShortcuts := m.win.Canvas().Focused().(fyne.Shortcutable)
			_, isGrid := focused.(*grid.Grid)
			switch {
			case onModel != nil && (isGrid || !takesShortcuts) && len(m.win.dialogs) == 0:
				onModel()
			case takesShortcuts:
				focused.TypedShortcut(shortcut)
			}
		}}
	}
	return fyne.NewMenu("Edit",
		item("Undo", &fyne.ShortcutUndo{}, m.win.work.Undo), item("Redo", &fyne.ShortcutRedo{}, m.win.work.Redo),
		fyne.NewMenuItemSeparator(),
		item("Cut", &fyne.ShortcutCut{Clipboard: clipboard}, nil), item("Copy", &fyne.ShortcutCopy{Clipboard: clipboard}, nil),
		item("Paste", &fyne.ShortcutPaste{Clipboard: clipboard}, nil), item("Select all", &fyne.ShortcutSelectAll{}, nil))
}

func (m *menu) modelMenu() *fyne.Menu {
	win, work := m.win, m.win.work
	hasTables := func() bool { return work.Document() != nil && work.Document().Kind() == document.TableModel }
	return fyne.NewMenu("Model",
		m.item("Solve", control(fyne.KeyReturn), win.canSolve, win.startSolve),
		m.item("Stop", control(fyne.KeyPeriod), work.Stoppable, work.Stop),
		fyne.NewMenuItemSeparator(),
		m.item("Add constraint…", control(fyne.KeyK), hasTables, win.addConstraint),
		m.item("Solver set-up…", control(fyne.KeyU), work.CanHaveSetup, func() { win.editSetup(work.SheetNames()[0]) }))
}

func (m *menu) viewMenu() *fyne.Menu {
	win, view := m.win, fyne.NewMenu("View")
	for id := range screenCount {
		view.Items = append(view.Items, m.item(id.String(), control(fyne.KeyName(strconv.Itoa(int(id)+1))),
			func() bool { return win.available(id) }, func() { win.show(id) }))
	}
	themeItem := func(label string, choice preferences.Theme) *fyne.MenuItem {
		m.themes[choice] = m.item(label, nil, always, func() { win.setTheme(choice) })
		return m.themes[choice]
	}
	view.Items = append(view.Items, fyne.NewMenuItemSeparator(), themeItem("Light theme", preferences.Light),
		themeItem("Dark theme", preferences.Dark), themeItem("Follow the system", preferences.System))
	return view
}

// refresh rebuilds the bar only if something in it changed, since that closes an open menu.
func (m *menu) refresh() {
	p, changed := m.win.work.Preferences, false
	set := func(flag *bool, to bool) { changed, *flag = changed || *flag != to, to }
	for item, enabled := range m.enabled {
		set(&item.Disabled, !enabled())
	}
	for choice, item := range m.themes {
		set(&item.Checked, p.Theme == choice)
	}
	if !slices.Equal(m.listed, p.Recent) {
		m.listed, changed = slices.Clone(p.Recent), true
		m.recent.ChildMenu, m.recent.Disabled = fyne.NewMenu(""), len(p.Recent) == 0
		for _, path := range m.listed {
			m.recent.ChildMenu.Items = append(m.recent.ChildMenu.Items, fyne.NewMenuItem(filepath.Base(path), func() { m.win.open(path) }))
		}
	}
	if changed {
		m.bar.Refresh()
	}
}

func (win *window) showShortcuts() {
	control := "Ctrl+"
	if runtime.GOOS == "darwin" {
		control = "Cmd+"
	}
	var pairs []fyne.CanvasObject
	for _, pair := range [][2]string{
		{"F5 or " + control + "Enter", "Solve"},
		{"Esc", "Stop, or close a dialog"},
		{control + "E", "Export the report"},
		{control + "1 to " + control + "7", "Go to a screen"},
		{"Tab, then Space", "Move between the controls, and press one"},
		{"Arrows, with Shift", "Move in a table, and select"},
		{control + "arrows", "Go to a table's edge"},
		{"Enter, F2 or typing", "Edit a cell"},
		{"Delete", "Clear the selected cells"},
		{control + "C, " + control + "V", "Copy to and paste from Excel"},
		{control + "Z, " + control + "Y", "Undo and redo"},
	} {
		pairs = append(pairs, formLabel(pair[0]), newLabel(pair[1]).quiet())
	}
	win.showDialog("Keyboard shortcuts", form(pairs...), fyne.NewSize(messageWidth, 0), choice{label: "Close"})
}

func (win *window) showAbout() {
	win.ask("Kaplan "+version.Number, "An optimiser for spreadsheet models that proves how good its answer is. "+
		"It closes in on the optimum from both sides, by A. A. Kaplan's method of supporting hyperplanes (1967).", choice{label: "Close"})
}
