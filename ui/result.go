//go:build !nogui

package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

const outOfDate = "This result is out of date: the model has changed since it was solved."

// resultScreen gives the outcome in a sentence, and then on the user's own sheet and in tables.
type resultScreen struct {
	win                 *window
	root                *fyne.Container
	stale               *banner
	tint                *surface
	headline, details   *widget.Label
	detailsBox          fyne.CanvasObject
	next, repair, goOn  *widget.Button
	before              *widget.Check
	pager               *pager
	tables, side, facts fyne.CanvasObject
	figures             *runFigures
	charts              *runCharts

	shown resultState
}

// resultState changes whenever the pages would.
type resultState struct {
	run                   *workspace.Run
	built                 *workspace.Built
	revision              int
	stale, before, styled bool
}

// quickSolve is the time below which an edit on the sheet is solved without being asked.
const quickSolve = time.Second

func newResultScreen(win *window) *resultScreen {
	work := win.work
	s := &resultScreen{win: win, tint: newSurface(look.InfoTint, cornerRadius), headline: newParagraph(""), details: newParagraph(""),
		pager: newPager(win), figures: newRunFigures(), charts: newRunCharts(win)}
	s.stale = newBanner(primaryButton("Solve again", nil, win.startSolve))
	s.headline.TextStyle.Bold, s.headline.SizeName = true, theme.SizeNameSubHeadingText
	s.next = widget.NewButton("Show another plan", work.NextPlan)
	s.repair = primaryButton("Try the repair", nil, func() {
		work.Apply(work.Run.Repair())
		win.startSolve()
	})
	s.goOn = widget.NewButton("Keep searching", func() { win.solveBy(work.GoOn) })
	s.before = widget.NewCheck("Before solving", func(bool) { s.refresh() })
	s.pager.sortsLists, s.pager.onTurn, s.pager.onEdit = true, s.arrange, func() {
		if work.Run.Elapsed < quickSolve {
			work.Solve(func() {}, func() {})
		}
	}
	s.detailsBox = flush(s.details)
	sentence := container.NewStack(s.tint, inset(gap, gap+2, row(grow(1, tight(flush(s.headline), s.detailsBox)), middle(container.NewHBox(s.next, s.repair, s.goOn)))))
	s.tables = s.pager.view(s.before, widget.NewButtonWithIcon("Copy", theme.ContentCopyIcon(), s.pager.grid.CopyAll))
	s.side = wide(260, s.charts.compact())
	s.facts = card(s.figures.root)
	s.root = column(s.stale.Container, sentence, s.facts, grow(1, row(grow(1, s.tables), s.side)))
	return s
}

func (s *resultScreen) view() fyne.CanvasObject { return s.root }

func (s *resultScreen) refresh() {
	work, run := s.win.work, s.win.work.Run
	stale := !run.Running() && !work.UpToDate(run.Origin) && !work.SolveIsDue()
	s.stale.setIf(stale, outOfDate, tabular.Doubtful)
	s.figures.show(run)
	s.charts.show(run)
	state, old := resultState{run, work.Built, run.Revision, stale, s.before.Checked, work.Styled()}, s.shown
	if state == old && run.Err == nil || work.SolveIsDue() {
		return
	}
	s.shown = state
	headline, details := run.Outcome()
	if s.tint.setFill(look.Tint(headline.Tone)); stale {
		s.tint.setFill(theme.ColorNameDisabledButton)
	}
	setText(s.headline, headline.Text)
	setText(s.details, details)
	setVisible(s.detailsBox, details != "")
	setVisible(s.next, run.HasTie() && !stale)
	setVisible(s.goOn, run.CanGoOn() && !stale)
	setVisible(s.repair, run.HasRepair() && !stale)
	if run.Running() && s.pager.page().IsSheet() {
		return
	}
	if run != old.run && s.before.Checked {
		s.before.SetChecked(false)
	}
	s.pager.setPages(work.ResultPages(s.before.Checked))
	if run.Solved() && run.Revision == 1 && state.revision != old.revision || run != old.run {
		s.turnToWhatMatters(run)
	}
	setVisible(s.tables, len(s.pager.pages) > 0)
	s.arrange()
}

// turnToWhatMatters leaves a sheet where it is, and otherwise shows a workbook's own or the reason for a failure.
func (s *resultScreen) turnToWhatMatters(run *workspace.Run) {
	if !run.Solved() {
		return
	}
	if !s.pager.page().IsSheet() && (run.Model.Source.Solver && !s.win.keepsTab || len(run.Result.Conflict)+len(run.Result.Runaway) > 0) {
		s.pager.tabs.choose(0)
	}
	if place, found := run.FirstInConflict(); found && run.Model.Source.Solver {
		s.win.showCell(place)
	}
}

// arrange gives a sheet all the room there is.
func (s *resultScreen) arrange() {
	run, onSheet := s.win.work.Run, s.pager.page().IsSheet()
	setVisible(s.before, onSheet && run.Solved() && phrase.HasPoint(run.Result))
	setVisible(s.facts, run.HasBounds() && !onSheet && !run.Model.Source.Solver)
	setVisible(s.side, !onSheet && s.charts.hasAny())
	s.root.Refresh()
}
