//go:build !nogui

package ui

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/ui/internal/chart"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// sweepScreen charts the optimum as one parameter varies, or maps it as two do.
type sweepScreen struct {
	win           *window
	root          *fyne.Container
	first, second *axisFields
	follow        *widget.SelectEntry
	run           *widget.Button
	summary       *banner
	chart         *chartView
	heat, table   *grid.Grid
	heatTitle     *line
	curve, mapped fyne.CanvasObject

	fault   error // in the fields
	model   *model.Model
	subject string
}

// axisFields say how one parameter varies.
type axisFields struct {
	parameter       *widget.SelectEntry
	from, to, steps *field
}

func (s *sweepScreen) newAxis(hint string) *axisFields {
	a := &axisFields{widget.NewSelectEntry(nil), newField("", nil), newField("", nil), newField("", nil)}
	a.parameter.PlaceHolder, a.parameter.OnChanged = hint, func(parameter string) {
		if fields, known := s.win.work.SweepAround(parameter); known {
			a.from.show(fields.From)
			a.to.show(fields.To)
			a.steps.show(fields.Steps)
		}
	}
	for _, f := range []*field{a.from, a.to, a.steps} {
		f.OnSubmitted = func(string) { s.start() }
	}
	a.steps.show("11")
	return a
}

func (a *axisFields) view(label string, last fyne.CanvasObject) fyne.CanvasObject {
	return row(wide(36, newLabel(label)), grow(3, a.parameter), newLabel("from"), grow(1, wide(70, a.from)), newLabel("to"), grow(1, wide(70, a.to)),
		newLabel("in"), wide(56, a.steps), newLabel("points"), wide(250, last))
}

func (a *axisFields) typed() workspace.SweepFields {
	return workspace.SweepFields{Parameter: a.parameter.Text, From: a.from.Text, To: a.to.Text, Steps: a.steps.Text}
}

func newSweepScreen(win *window) *sweepScreen {
	s := &sweepScreen{win: win, follow: widget.NewSelectEntry(nil), summary: newBanner(), chart: newChartView(win), heat: win.newGrid(), table: win.newGrid(),
		heatTitle: newLine("").strong(theme.SizeNameText), subject: "none yet"}
	s.first, s.second = s.newAxis("a parameter or an input cell"), s.newAxis("a second one, if you wish")
	s.follow.PlaceHolder = "the objective, or any cell"
	s.run = primaryButton("Run sweep", theme.MediaPlayIcon(), s.start)
	s.table.Sortable, s.table.EmptyText = true, "Each point's status and solution will appear here."
	inputs := column(s.first.view("Vary", row(newLabel("  Show"), grow(1, s.follow))), s.second.view("and", row(spacer(), s.run)))
	s.curve, s.mapped = s.chart.titled("The optimum"), card(column(s.heatTitle, grow(1, s.heat)))
	s.mapped.Hide()
	s.root = column(card(inputs), s.summary.Container, grow(1, row(grow(3, container.NewStack(s.curve, s.mapped)), grow(2, s.table))))
	return s
}

func (s *sweepScreen) view() fyne.CanvasObject { return s.root }

func (s *sweepScreen) start() {
	if s.win.work.Stoppable() {
		return
	}
	axes := []workspace.SweepFields{s.first.typed()}
	if strings.TrimSpace(s.second.parameter.Text) != "" {
		axes = append(axes, s.second.typed())
	}
	s.win.report, s.fault = "", s.win.work.RunSweep(s.follow.Text, axes...)
	s.refresh()
}

func (s *sweepScreen) refresh() {
	work, sweep := s.win.work, s.win.work.Sweep
	if work.Model() != s.model {
		s.model = work.Model()
		names := work.SweepParameters()
		s.first.parameter.SetOptions(names)
		s.second.parameter.SetOptions(names)
		s.follow.SetOptions(work.Followable())
		if s.first.parameter.Text == "" && len(names) > 0 {
			s.first.parameter.SetText(cmp.Or(work.SuggestedSweep.Parameter, names[0]))
		}
	}
	setEnabled(s.run, !work.Stoppable())
	s.summary.set(s.message())
	if sweep == nil {
		s.chart.show("", func() chart.Figure { return chart.Sweep("", "", nil) })
		return
	}
	subject, swept := fmt.Sprint(sweep.Number, sweep.Done, sweep.Finished()), sweep.SoFar
	if subject == s.subject {
		return
	}
	s.subject = subject
	s.table.SetTable(sweep.Table())
	setVisible(s.curve, !swept.IsTwoWay())
	if setVisible(s.mapped, swept.IsTwoWay()); swept.IsTwoWay() {
		s.heatTitle.set(swept.Subject() + ", with " + swept.Axes[1].Parameter + " across")
		s.heat.SetTable(sweep.HeatMap())
		s.mapped.Refresh()
	} else {
		s.chart.show(subject, func() chart.Figure { return chart.Sweep(swept.Axes[0].Parameter, swept.Subject(), swept.Points) })
	}
}

func (s *sweepScreen) message() workspace.Message {
	switch work := s.win.work; {
	case s.fault != nil:
		return workspace.Message{Text: phrase.Sentence(s.fault.Error()), Tone: tabular.Bad}
	case work.Sweep != nil && !work.UpToDate(work.Sweep.Origin):
		return workspace.Message{Text: outOfDate, Tone: tabular.Doubtful}
	case work.Sweep != nil:
		return work.Sweep.Summary()
	case s.first.parameter.Text == "" && len(work.SweepParameters()) == 0:
		return workspace.Message{Text: "This model has no parameter that is a single number. Add one on the Model screen, and type its name in place of the number that you want to vary."}
	}
	return workspace.Message{}
}
