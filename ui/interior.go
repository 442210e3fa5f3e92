//go:build !nogui

package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// interiorScreen chooses x*, and shows how each constraint stands there.
type interiorScreen struct {
	win            *window
	root           fyne.CanvasObject
	source         *widget.RadioGroup
	summary        *banner
	move           *widget.Button
	values, slacks *grid.Grid
	shown          workspace.Interior
}

// sourceLabels are in the order of the workspace's sources.
func sourceLabels() []string { return []string{"Find it for me", "Take it from the file", "Type it"} }

func newInteriorScreen(win *window) *interiorScreen {
	work := win.work
	s := &interiorScreen{win: win, values: win.newGrid(), slacks: win.newGrid()}
	s.source = win.newRadio(nil, "", func(label string) { work.SetSource(workspace.Source(slices.Index(sourceLabels(), label))) })
	s.move = primaryButton("Move it inside", nil, work.MoveInside)
	s.summary = newBanner(s.move)
	s.values.Editable = func(at tabular.Spot) bool { return at.Column == workspace.InteriorColumn }
	s.values.OnEdit = func(at tabular.Spot, rows [][]string) { work.TypeInterior(at.Row, rows) }
	s.slacks.Sortable, s.slacks.EmptyText = true, "The model has no constraints."
	about := newParagraph("The method works outwards from one plan, x*, that meets every constraint and has room to spare in the curved ones. " +
		"It does not change the optimum, so you can leave it to Kaplan.")
	titled := func(title string, g *grid.Grid) fyne.CanvasObject {
		return column(newLine(title).strong(theme.SizeNameText), grow(1, g))
	}
	s.root = column(card(column(flush(about), s.source)), s.summary.Container,
		grow(1, row(grow(3, titled("The point", s.values)), grow(4, titled("The constraints at that point", s.slacks)))))
	return s
}

func (s *interiorScreen) view() fyne.CanvasObject { return s.root }

func (s *interiorScreen) refresh() {
	work := s.win.work
	work.ShowInterior()
	in := work.Interior
	labels := sourceLabels()
	selected := labels[in.Source]
	if !workspace.HasInterior(work.Model()) {
		labels = slices.Delete(labels, int(workspace.FromFile), int(workspace.FromFile)+1)
	}
	if s.source.Selected != selected || !slices.Equal(s.source.Options, labels) {
		s.source.Options, s.source.Selected = labels, selected
		s.source.Refresh()
	}
	s.summary.set(in.Summary())
	setVisible(s.move, in.NeedsMoving())
	setEnabled(s.move, !work.InteriorBusy())
	if !in.Same(s.shown) {
		s.shown = in
		s.values.SetTable(in.Values())
		s.slacks.SetTable(in.Slacks())
	}
}
