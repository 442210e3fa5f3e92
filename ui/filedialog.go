//go:build !nogui

package ui

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

const dateWidth = 160

// fileDialog picks a path and touches no file. Fyne's save dialog cannot be used: it
// empties the chosen file before the program hears of the choice.
type fileDialog struct {
	win     *window
	dialog  *dialog
	endings []string
	accept  func(path string) error

	folder  string
	entries []workspace.Entry
	clicked time.Time

	where, fault   *line
	byName, byDate *widget.Button
	list           *widget.List
	name           *field
}

// showOpenDialog asks for a file, or a folder of CSV files.
func (win *window) showOpenDialog(title string, then func(path string)) {
	f := &fileDialog{win: win, endings: workspace.OpenEndings()}
	f.accept = func(path string) error {
		if !workspace.Exists(path) {
			return fmt.Errorf("there is no file %s here", filepath.Base(path))
		}
		f.dialog.close()
		then(path)
		return nil
	}
	f.show(title, win.work.Preferences.StartFolder(), "Open",
		choice{label: "Open this folder of CSV files", action: func() { then(f.folder) }})
}

func (win *window) showSaveDialog(title, suggested string, endings []string, then func(path string)) {
	f := &fileDialog{win: win, endings: endings}
	f.accept = func(path string) error {
		if path = workspace.WithEnding(path, endings); !workspace.IsFolder(filepath.Dir(path)) {
			return errors.New("there is no folder " + filepath.Dir(path))
		}
		write := func() {
			f.dialog.close()
			then(path)
		}
		win.ifFree(path, write, cancel())
		return nil
	}
	f.show(title, filepath.Dir(suggested), "Save")
	f.name.SetText(filepath.Base(suggested))
	f.name.setHint("a name ending in " + strings.Join(endings, " or "))
	f.name.TypedShortcut(&fyne.ShortcutSelectAll{})
}

func (f *fileDialog) show(title, folder, verb string, more ...choice) {
	f.where, f.fault, f.name = newLine(""), newLine(""), newField("a file's name, or a whole path", nil)
	f.list = widget.NewList(func() int { return len(f.entries) },
		func() fyne.CanvasObject {
			return inset(4, 6, row(widget.NewIcon(theme.FileIcon()), grow(1, newLine("")), wide(dateWidth, newLine("").quiet())))
		}, f.fill)
	f.list.HideSeparators, f.list.OnSelected = true, f.click

	places := container.NewVBox()
	for _, place := range workspace.Places() {
		button := flatButton(place.Name, theme.FolderIcon(), func() { f.browse(place.Path) })
		button.Alignment = widget.ButtonAlignLeading
		places.Add(button)
	}
	up := widget.NewButtonWithIcon("Up", theme.MoveUpIcon(), func() { f.browse(filepath.Dir(f.folder)) })
	f.byName, f.byDate = f.heading("Name", false), f.heading("Modified", true)
	table := container.NewBorder(container.NewVBox(row(grow(1, f.byName), wide(dateWidth+14, f.byDate)), widget.NewSeparator()), nil, nil, nil, f.list)
	content := column(
		grow(1, row(wide(130, container.NewVScroll(places)), grow(1, column(row(up, grow(1, f.where)), grow(1, card(table)))))),
		row(wide(130, newLabel("File name")), grow(1, f.name)), f.fault)
	choices := append(append([]choice{{label: verb, action: f.submit, stays: true}}, more...), cancel())
	f.dialog = f.win.showDialog(title, content, fyne.NewSize(760, 540), choices...)
	f.win.Canvas().Focus(f.name)
	f.folder = folder
	f.browse(folder)
}

// heading sorts by its column, and the other way at a second click.
func (f *fileDialog) heading(label string, byDate bool) *widget.Button {
	button := flatButton(label, nil, func() {
		order := &f.win.work.Preferences.FileOrder
		order.ByDate, order.Reversed = byDate, order.ByDate == byDate && !order.Reversed
		f.sort()
		f.win.Canvas().Focus(f.name)
	})
	button.Alignment, button.IconPlacement = widget.ButtonAlignLeading, widget.ButtonIconTrailingText
	return button
}

func (f *fileDialog) sort() {
	order := f.win.work.Preferences.FileOrder
	workspace.Sort(f.entries, order)
	chosen, other, arrow := f.byName, f.byDate, theme.MenuDropUpIcon()
	if order.ByDate {
		chosen, other = other, chosen
	}
	if order.ByDate != order.Reversed {
		arrow = theme.MenuDropDownIcon()
	}
	chosen.SetIcon(arrow)
	other.SetIcon(nil)
	f.list.ScrollToTop()
	f.list.Refresh()
}

func (f *fileDialog) fill(index int, item fyne.CanvasObject) {
	parts, icon := item.(*fyne.Container).Objects[0].(*fyne.Container).Objects, theme.FileTextIcon()
	if f.entries[index].IsFolder {
		icon = theme.NewPrimaryThemedResource(theme.FolderIcon())
	}
	parts[0].(*widget.Icon).SetResource(icon)
	date := ""
	if modified := f.entries[index].Modified; !modified.IsZero() {
		date = modified.Format("2 Jan 2006, 15:04")
	}
	parts[1].(*line).set(f.entries[index].Name)
	parts[2].(*fyne.Container).Objects[0].(*line).set(date)
}

// click enters a folder or names a file; a second click soon after accepts the file.
func (f *fileDialog) click(index int) {
	entry := f.entries[index]
	again := time.Since(f.clicked) < 2*fyne.CurrentApp().Driver().DoubleTapDelay()
	f.clicked = time.Now()
	f.list.UnselectAll()
	switch {
	case entry.IsFolder && again: // the second half of a double click, on whatever is now under the mouse
	case entry.IsFolder:
		f.browse(entry.Path)
	case again && f.name.Text == entry.Name:
		f.submit()
	default:
		f.name.replace(entry.Name)
		f.win.Canvas().Focus(f.name)
	}
}

func (f *fileDialog) browse(folder string) {
	f.win.work.Browse(folder, f.endings, func(entries []workspace.Entry, err error) {
		if f.report(err); err == nil {
			f.folder, f.entries = folder, entries
			f.where.set(folder)
			f.sort()
		}
	})
}

func (f *fileDialog) submit() {
	switch path := workspace.Resolve(f.folder, f.name.Text); {
	case strings.TrimSpace(f.name.Text) == "":
		f.report(errors.New("choose a file, or type its name"))
	case workspace.IsFolder(path):
		f.name.replace("")
		f.browse(path)
	default:
		f.report(f.accept(path))
	}
}

func (f *fileDialog) report(err error) {
	m := workspace.Message{Tone: tabular.Bad}
	if err != nil {
		m.Text = phrase.Sentence(err.Error())
	}
	f.fault.setMessage(m)
}
