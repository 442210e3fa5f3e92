//go:build !nogui

package ui

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/assets"
)

// startScreen offers the ways to get a model.
type startScreen struct {
	win      *window
	root     fyne.CanvasObject
	activity *line
	recent   *fyne.Container
	listed   []string
}

func icon() fyne.Resource { return fyne.NewStaticResource("kaplan.png", assets.Icon()) }

func newStartScreen(win *window) *startScreen {
	s := &startScreen{win: win, activity: newLine("").quiet(), recent: container.NewVBox()}
	logo := canvas.NewImageFromResource(icon())
	logo.SetMinSize(fyne.NewSquareSize(56))
	welcome := row(container.NewCenter(logo), grow(1, middle(tight(newLine("Kaplan").strong(theme.SizeNameHeadingText),
		newLine("Finds the best plan for a spreadsheet model, and proves how good it is.").quiet()))))
	begin := row(primaryButton("Open a file…", theme.FolderOpenIcon(), win.browse),
		widget.NewButtonWithIcon("New model", theme.ContentAddIcon(), win.openNew), grow(1, s.activity))

	examples := container.NewVBox()
	for _, example := range assets.Examples() {
		examples.Add(listing(example.Title, example.About, func() { win.openExample(example) }))
	}
	s.listRecent()
	s.root = column(inset(gap/2, 0, welcome), begin, grow(1, row(grow(5, section("Examples", examples)), grow(3, section("Recent files", s.recent)))))
	return s
}

func section(title string, list fyne.CanvasObject) fyne.CanvasObject {
	return card(column(inset(0, gap-2, newLine(title).strong(theme.SizeNameSubHeadingText)), grow(1, container.NewVScroll(list))))
}

func listing(title, about string, tapped func()) fyne.CanvasObject {
	return tile(inset(5, gap-2, tight(newLine(title).strong(theme.SizeNameText), newLine(about).quiet())), tapped)
}

func (s *startScreen) view() fyne.CanvasObject { return s.root }

func (s *startScreen) refresh() {
	hint := "or drop a Solver workbook, any other sheet, or a CSV, MPS or LP file on this window."
	if activity := s.win.work.Activity(); activity != "" {
		hint = activity
	}
	s.activity.set(hint)
	if !slices.Equal(s.listed, s.win.work.Preferences.Recent) {
		s.listRecent()
	}
}

func (s *startScreen) listRecent() {
	s.listed, s.recent.Objects = slices.Clone(s.win.work.Preferences.Recent), nil
	for _, path := range s.listed {
		s.recent.Add(listing(filepath.Base(path), filepath.Dir(path), func() { s.win.open(path) }))
	}
	if len(s.listed) == 0 {
		s.recent.Add(inset(5, gap-2, newLine("The files that you open will be listed here.").quiet()))
	}
}
