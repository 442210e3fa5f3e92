//go:build !nogui

package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
	"kaplan/solver"
	"kaplan/ui/internal/chart"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/picture"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

const pictureTab, compareTab = "Step by step", "Compare methods"

// methodScreen shows how the answer is reached: drawn for two variables, and compared for any model.
type methodScreen struct {
	win        *window
	root       fyne.CanvasObject
	tabs       *tabs
	picture    *picturePane
	comparison *comparisonPane
}

func newMethodScreen(win *window) *methodScreen {
	s := &methodScreen{win: win, picture: newPicturePane(win), comparison: newComparisonPane(win)}
	s.tabs = newTabs(win.refresh)
	s.root = column(s.tabs.view, grow(1, container.NewStack(s.picture.root, s.comparison.root)))
	return s
}

func (s *methodScreen) view() fyne.CanvasObject { return s.root }

func (s *methodScreen) refresh() {
	if len(s.win.work.Model().Variables) == 2 {
		s.tabs.setTitles(pictureTab, compareTab)
	} else {
		s.tabs.setTitles(compareTab)
	}
	drawn := s.tabs.title() == pictureTab
	setVisible(s.picture.root, drawn)
	setVisible(s.comparison.root, !drawn)
	if drawn {
		s.picture.refresh()
	} else {
		s.comparison.refresh()
	}
}

// picturePane steps through the iterations of a two-variable model.
type picturePane struct {
	win        *window
	root       fyne.CanvasObject
	chart      *chartView
	method     *widget.RadioGroup
	closeUp    *widget.Check
	slider     *widget.Slider
	back, next *widget.Button
	title      *line
	caption    *widget.Label
	scene      *picture.Scene
	scenes     int // how many have been shown
}

func newPicturePane(win *window) *picturePane {
	p := &picturePane{win: win, chart: newChartView(win), slider: widget.NewSlider(0, 1), title: newLine("").strong(theme.SizeNameSubHeadingText), caption: newParagraph("")}
	kaplan := workspace.MethodName(solver.Kaplan)
	p.method = win.newRadio([]string{kaplan, workspace.MethodName(solver.Kelley)}, kaplan, func(string) { p.refresh() })
	p.closeUp = win.newCheck("Close up", false, p.refresh)
	p.slider.OnChanged = func(float64) { p.refresh() }
	p.back = widget.NewButtonWithIcon("Back", theme.NavigateBackIcon(), func() { p.slider.SetValue(p.slider.Value - 1) })
	p.next = widget.NewButtonWithIcon("Next", theme.NavigateNextIcon(), func() { p.slider.SetValue(p.slider.Value + 1) })
	p.next.IconPlacement = widget.ButtonIconTrailingText
	p.chart.legend = container.NewGridWithColumns(2)
	side := column(row(p.method, spacer(), p.closeUp), p.title, grow(1, flush(container.NewVScroll(p.caption))), p.chart.legend)
	p.root = row(grow(1, card(column(grow(1, p.chart), row(p.back, grow(1, p.slider), p.next)))), wide(330, card(side)))
	return p
}

func (p *picturePane) refresh() {
	p.win.work.Draw(solver.Method(strings.ToLower(p.method.Selected)))
	drawing := p.win.work.Drawing
	scene := drawing.Scene
	if scene != p.scene {
		p.scene = scene
		p.scenes++
		if scene != nil {
			p.slider.Value, p.slider.Max = 0, float64(max(1, len(scene.Steps)-1))
			p.slider.Refresh()
		}
	}
	index := int(p.slider.Value)
	setEnabled(p.slider, scene != nil && len(scene.Steps) > 1)
	setEnabled(p.back, scene != nil && index > 0)
	setEnabled(p.next, scene != nil && index < len(scene.Steps)-1)
	if scene == nil {
		p.explainAbsence(drawing.Err)
		return
	}
	closeUp := p.closeUp.Checked
	setVisible(p.method, !scene.Boxed)
	p.title.set(fmt.Sprintf("Step %d of %d", index+1, len(scene.Steps)))
	setText(p.caption, scene.Caption(index))
	p.chart.show(fmt.Sprint(p.scenes, index, closeUp), func() chart.Figure { return chart.Iteration(scene, index, closeUp) })
}

func (p *picturePane) explainAbsence(err error) {
	title, reason := "Working it out…", ""
	if err != nil {
		title, reason = "Nothing to draw", workspace.Explain(err)
	}
	p.title.set(title)
	setText(p.caption, reason)
	p.chart.show(title, func() chart.Figure { return chart.Figure{Absent: title} })
}

// comparisonPane overlays the three methods' bounds.
type comparisonPane struct {
	win          *window
	root         fyne.CanvasObject
	compare      *widget.Button
	note         *line
	bounds, gaps *chartView
	table        *grid.Grid
	declined     *banner
}

func newComparisonPane(win *window) *comparisonPane {
	p := &comparisonPane{win: win, note: newLine(""), bounds: newChartView(win), gaps: newChartView(win), table: win.newGrid(), declined: newBanner()}
	p.compare = primaryButton("Compare", theme.MediaPlayIcon(), win.work.Compare)
	p.table.EmptyText = "Each method's figures will appear here."
	p.root = column(row(p.compare, grow(1, p.note)), p.declined.Container,
		grow(1, halves(p.bounds.titled("Both bounds"), p.gaps.titled("Gap"))),
		container.New(leastSize{Height: grid.HeightFor(len(workspace.Methods()))}, p.table))
	return p
}

func (p *comparisonPane) refresh() {
	work, runs := p.win.work, p.win.work.Comparison
	setEnabled(p.compare, !work.Stoppable())
	note := workspace.Message{Tone: tabular.Quiet, Text: "Solves the model by each method in turn, for up to " +
		phrase.Duration(workspace.ComparisonLimit) + " each unless a time limit is set."}
	if len(runs) > 0 && !work.UpToDate(runs[0].Origin) {
		note = workspace.Message{Text: outOfDate, Tone: tabular.Doubtful}
	}
	p.note.setMessage(note)
	p.declined.set(workspace.Message{Text: workspace.Declined(runs), Tone: tabular.Doubtful})
	p.table.SetTable(workspace.ComparisonTable(runs))
	if len(runs) == 0 {
		for _, v := range []*chartView{p.bounds, p.gaps} {
			v.show("", func() chart.Figure { return chart.Figure{Absent: "Press Compare to run Auto, Kaplan and Kelley."} })
		}
		return
	}
	var histories []chart.History
	for i, run := range runs {
		histories = append(histories, chart.History{Name: workspace.MethodName(run.Options.Method), Ink: []chart.Ink{chart.Green, chart.Blue, chart.Orange}[i], Steps: run.Steps})
	}
	subject, target := subjectOf(runs[len(runs)-1]), runs[0].GapTarget()
	p.bounds.show(subject, func() chart.Figure { return chart.CompareBounds(histories) })
	p.gaps.show(subject, func() chart.Figure { return chart.Gaps(histories, target) })
}
