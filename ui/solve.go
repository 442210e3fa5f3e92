//go:build !nogui

package ui

import (
	"cmp"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
	"kaplan/solver"
	"kaplan/ui/internal/chart"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// solveScreen has the settings, and shows the two bounds closing.
type solveScreen struct {
	win              *window
	root             fyne.CanvasObject
	method           *dropDown
	gap, timeLimit   *field
	help             *line
	outcome          *banner
	figures          *runFigures
	progress         *progressBar
	charts           *runCharts
	gaps             *chartView
	gapsCard, panels fyne.CanvasObject
}

func newSolveScreen(win *window) *solveScreen {
	s := &solveScreen{win: win, help: newLine(""), figures: newRunFigures(), progress: newProgressBar(), charts: newRunCharts(win), gaps: newChartView(win)}
	s.method = newDropDown(nil, func(string) { s.store(string(workspace.Methods()[s.method.SelectedIndex()])) })
	for _, method := range workspace.Methods() {
		s.method.Options = append(s.method.Options, workspace.MethodName(method))
	}
	typed := func() { s.store(win.work.Settings.Method) }
	s.gap, s.timeLimit = newField("", typed), newField("", typed)
	s.outcome = newBanner(widget.NewButton("See the result", func() { win.show(resultID) }))
	settings := row(newLabel("Method"), wide(130, s.method), newLabel("    Stop at a gap of"), wide(120, s.gap),
		newLabel("    Time limit in seconds"), wide(120, s.timeLimit), spacer())
	s.gapsCard = s.gaps.titled("Gap, on a log axis")
	s.panels = row(grow(1, s.charts.boundsCard), grow(1, s.gapsCard), grow(1, s.charts.decisions.root), grow(1, s.charts.usage.root))
	s.root = column(card(column(settings, s.help)), s.outcome.Container, card(column(s.figures.root, s.progress.root)),
		grow(1, s.panels))
	return s
}

func (s *solveScreen) view() fyne.CanvasObject { return s.root }

func (s *solveScreen) store(method string) {
	s.win.work.SetSettings(preferences.Solve{Method: method, Gap: s.gap.Text, TimeLimit: s.timeLimit.Text})
}

func (s *solveScreen) refresh() {
	s.refreshSettings()
	work, run := s.win.work, s.win.work.Run
	s.figures.show(run)
	s.progress.set(run.Progress())
	shown := s.charts.subject
	s.charts.show(run)
	if story := s.charts.boundsCard.Visible(); story != s.gapsCard.Visible() || shown != s.charts.subject {
		setVisible(s.gapsCard, story)
		s.panels.Refresh()
	}
	if run == nil {
		s.gaps.show("", func() chart.Figure { return chart.Gaps(nil, solver.DefaultGap) })
		s.outcome.set(workspace.Message{})
		return
	}
	history, target := []chart.History{{Ink: chart.Green, Steps: run.Steps}}, run.GapTarget()
	s.gaps.show(subjectOf(run), func() chart.Figure { return chart.Gaps(history, target) })
	switch {
	case run.Running():
		s.outcome.set(workspace.Message{})
	case !work.UpToDate(run.Origin):
		s.outcome.setIf(true, outOfDate, tabular.Doubtful)
	default:
		headline, _ := run.Outcome()
		s.outcome.set(headline)
	}
}

func (s *solveScreen) refreshSettings() {
	settings, defaults := s.win.work.Settings, s.win.work.DefaultSettings()
	method := solver.Method(cmp.Or(settings.Method, defaults.Method))
	s.method.show(workspace.MethodName(method))
	s.gap.show(settings.Gap)
	s.gap.setHint(defaults.Gap)
	s.timeLimit.show(settings.TimeLimit)
	s.timeLimit.setHint(defaults.TimeLimit)
	help := workspace.Message{Text: workspace.AboutMethod(method), Tone: tabular.Quiet}
	if _, err := workspace.ParseSettings(settings); err != nil {
		help = workspace.Message{Text: phrase.Sentence(err.Error()), Tone: tabular.Bad}
	}
	s.help.setMessage(help)
}

// subjectOf changes whenever the run has more to draw.
func subjectOf(run *workspace.Run) string {
	return fmt.Sprint(run.Number, run.Running(), run.Latest().Iteration, len(run.Steps))
}

func (v *chartView) showBounds(run *workspace.Run) {
	if run == nil {
		v.show("", func() chart.Figure { return chart.Figure{Absent: "Press Solve to watch the two bounds close."} })
		return
	}
	steps := run.Steps
	v.show(subjectOf(run), func() chart.Figure { return chart.Bounds(steps) })
}

// runFigures is a row of a run's main numbers.
type runFigures struct {
	root                                     fyne.CanvasObject
	lower, upper, gap, iterations, cuts, age *line
}

func newRunFigures() *runFigures {
	f := &runFigures{lower: newLine(""), upper: newLine(""), gap: newLine(""), iterations: newLine(""), cuts: newLine(""), age: newLine("")}
	f.root = row(grow(4, figure("Lower bound", f.lower)), grow(4, figure("Upper bound", f.upper)), grow(3, figure("Gap", f.gap)),
		grow(3, figure("Iterations", f.iterations)), grow(2, figure("Cuts", f.cuts)), grow(3, figure("Time", f.age)))
	return f
}

func (f *runFigures) show(run *workspace.Run) {
	const unknown = "–"
	step, age := run.Latest(), unknown
	if run != nil {
		age = phrase.Duration(run.Elapsed)
	}
	f.lower.set(cmp.Or(phrase.Number(step.LowerBound), unknown))
	f.upper.set(cmp.Or(phrase.Number(step.UpperBound), unknown))
	f.gap.set(cmp.Or(phrase.Gap(step.Gap), unknown))
	f.iterations.set(phrase.Number(float64(step.Iteration)))
	f.cuts.set(phrase.Number(float64(step.Cuts)))
	f.age.set(age)
}

// progressBar is a thin bar. Fyne's is as tall as a button, and prints a percentage that would promise too much.
type progressBar struct {
	root  *fyne.Container
	share float32
}

func newProgressBar() *progressBar {
	b := &progressBar{}
	b.root = container.New(b, newSurface(theme.ColorNameButton, 2), newSurface(theme.ColorNamePrimary, 2))
	return b
}

func (b *progressBar) set(share float64) {
	b.share = float32(share)
	b.Layout(b.root.Objects, b.root.Size())
}

func (b *progressBar) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, 4) }

func (b *progressBar) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	objects[0].Resize(size)
	objects[1].Resize(fyne.NewSize(size.Width*b.share, size.Height))
}
