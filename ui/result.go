//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

const outOfDate = "This result is out of date: the model has changed since it was solved."

// resultScreen gives the outcome in a sentence, and then in tables.
type resultScreen struct {
	win                 *window
	root                *fyne.Container
	stale               *banner
	tint                *surface
	headline, details   *widget.Label
	detailsBox          fyne.CanvasObject
	pager               *pager
	tables, side, facts fyne.CanvasObject
	figures             *runFigures
	bounds              *chartView

	shown   *workspace.Run
	running bool
}

func newResultScreen(win *window) *resultScreen {
	s := &resultScreen{win: win, tint: newSurface(look.InfoTint, cornerRadius), headline: newParagraph(""), details: newParagraph(""),
		pager: newPager(win), figures: newRunFigures(), bounds: newChartView(win)}
	s.stale = newBanner(primaryButton("Solve again", nil, win.startSolve))
	s.headline.TextStyle.Bold, s.headline.SizeName = true, theme.SizeNameSubHeadingText
	s.pager.grid.Sortable = true
	s.detailsBox = flush(s.details)
	sentence := container.NewStack(s.tint, inset(gap+2, gap+2, column(flush(s.headline), s.detailsBox)))
	s.tables = s.pager.view(widget.NewButtonWithIcon("Copy", theme.ContentCopyIcon(), s.pager.grid.CopyAll))
	s.side = s.bounds.titled("Both bounds")
	s.facts = card(s.figures.root)
	s.root = column(s.stale.Container, sentence, s.facts, grow(1, row(grow(3, s.tables), grow(1, s.side))))
	return s
}

func (s *resultScreen) view() fyne.CanvasObject { return s.root }

func (s *resultScreen) refresh() {
	run := s.win.work.Run
	stale := !run.Running() && !s.win.work.UpToDate(run.Origin)
	s.stale.setIf(stale, outOfDate, tabular.Doubtful)
	s.figures.show(run)
	s.bounds.showBounds(run)
	headline, details := run.Outcome()
	if s.tint.setFill(look.Tint(headline.Tone)); stale {
		s.tint.setFill(theme.ColorNameDisabledButton)
	}
	if run == s.shown && run.Running() == s.running {
		return
	}
	s.shown, s.running = run, run.Running()
	setText(s.headline, headline.Text)
	setText(s.details, details)
	setVisible(s.detailsBox, details != "")
	pages := run.Pages()
	s.pager.setPages(pages)
	if run.Solved() && len(run.Result.Conflict)+len(run.Result.Runaway) > 0 {
		s.pager.tabs.choose(0)
	}
	setVisible(s.tables, len(pages) > 0)
	setVisible(s.facts, run.HasBounds())
	setVisible(s.side, run.HasBounds() && (run.Running() || len(run.Steps) > 1))
	s.root.Refresh()
}
