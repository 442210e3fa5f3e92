//go:build !nogui

package ui

import (
	"cmp"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/ui/internal/chart"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// sweepScreen charts the optimum as one parameter varies.
type sweepScreen struct {
	win             *window
	root            fyne.CanvasObject
	parameter       *widget.SelectEntry
	from, to, steps *field
	run             *widget.Button
	summary         *banner
	chart           *chartView
	table           *grid.Grid

	fault   error // in the fields
	model   *model.Model
	subject string
}

func newSweepScreen(win *window) *sweepScreen {
	s := &sweepScreen{win: win, parameter: widget.NewSelectEntry(nil), summary: newBanner(), chart: newChartView(win), table: win.newGrid(),
		from: newField("", nil), to: newField("", nil), steps: newField("", nil), subject: "none yet"}
	s.parameter.PlaceHolder, s.parameter.OnChanged = "a parameter or an input cell", s.suggest
	for _, f := range []*field{s.from, s.to, s.steps} {
		f.OnSubmitted = func(string) { s.start() }
	}
	s.steps.show("11")
	s.run = primaryButton("Run sweep", theme.MediaPlayIcon(), s.start)
	s.table.Sortable, s.table.EmptyText = true, "Each point's status and solution will appear here."
	inputs := row(newLabel("Vary"), grow(3, s.parameter), newLabel("from"), grow(1, wide(80, s.from)), newLabel("to"), grow(1, wide(80, s.to)),
		newLabel("in"), wide(64, s.steps), newLabel("points"), s.run)
	s.root = column(card(inputs), s.summary.Container, grow(1, halves(s.chart.titled("The optimum"), s.table)))
	return s
}

func (s *sweepScreen) view() fyne.CanvasObject { return s.root }

func (s *sweepScreen) suggest(parameter string) {
	if fields, known := s.win.work.SweepAround(parameter); known {
		s.from.show(fields.From)
		s.to.show(fields.To)
		s.steps.show(fields.Steps)
	}
}

func (s *sweepScreen) start() {
	if !s.win.work.Stoppable() {
		s.win.report = ""
		s.fault = s.win.work.RunSweep(workspace.SweepFields{Parameter: s.parameter.Text, From: s.from.Text, To: s.to.Text, Steps: s.steps.Text})
		s.refresh()
	}
}

func (s *sweepScreen) refresh() {
	work, sweep := s.win.work, s.win.work.Sweep
	if work.Model() != s.model {
		s.model = work.Model()
		names := work.SweepParameters()
		s.parameter.SetOptions(names)
		if s.parameter.Text == "" && len(names) > 0 {
			s.parameter.SetText(cmp.Or(work.SuggestedSweep.Parameter, names[0]))
		}
	}
	setEnabled(s.run, !work.Stoppable())
	s.summary.set(s.message())
	if sweep == nil {
		s.chart.show("", func() chart.Figure { return chart.Sweep("", nil) })
		return
	}
	if subject := fmt.Sprint(sweep.Number, sweep.Done, sweep.Finished()); subject != s.subject {
		s.subject = subject
		parameter, points := sweep.Parameter, sweep.Points
		s.chart.show(subject, func() chart.Figure { return chart.Sweep(parameter, points) })
		s.table.SetTable(sweep.Table())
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
	case s.parameter.Text == "" && len(work.SweepParameters()) == 0:
		return workspace.Message{Text: "This model has no parameter that is a single number. Add one on the Model screen, and type its name in place of the number that you want to vary."}
	}
	return workspace.Message{}
}
