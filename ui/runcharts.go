//go:build !nogui

package ui

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"kaplan/internal/write/phrase"
	"kaplan/ui/internal/workspace"
)

// runCharts shows a run's bounds where they have a story, and otherwise its decisions and how much of each limit is used.
type runCharts struct {
	bounds           *chartView
	boundsCard       fyne.CanvasObject
	decisions, usage *barList
	subject          string
}

func newRunCharts(win *window) *runCharts {
	c := &runCharts{bounds: newChartView(win), decisions: newBarList(phrase.DecisionsTitle), usage: newBarList("Share of each limit")}
	c.boundsCard = c.bounds.titled("Bounds on the optimum")
	return c
}

// compact sets the charts one above another.
func (c *runCharts) compact() fyne.CanvasObject {
	return container.NewStack(c.boundsCard, column(grow(1, c.usage.root), grow(1, c.decisions.root)))
}

func (c *runCharts) hasAny() bool {
	return c.boundsCard.Visible() || c.decisions.root.Visible() || c.usage.root.Visible()
}

func (c *runCharts) show(run *workspace.Run) {
	story := run == nil || run.HasStory()
	if setVisible(c.boundsCard, story); story {
		c.bounds.showBounds(run)
	}
	subject := "none"
	if !story && run.Solved() && phrase.HasPoint(run.Result) {
		subject = fmt.Sprint(run.Number, " ", run.Revision)
	}
	if subject == c.subject {
		return
	}
	var decisions, usage []phrase.Bar
	if c.subject = subject; subject != "none" {
		decisions, usage = phrase.DecisionBars(run.Model, run.Result), phrase.UsageBars(run.Model, run.Result)
	}
	c.decisions.set(decisions, phrase.Amount)
	c.usage.set(usage, func(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) })
}

// barList is a bar chart with its names and figures written out.
type barList struct {
	root, rows *fyne.Container
}

func newBarList(title string) *barList {
	b := &barList{rows: container.NewVBox()}
	b.root = card(column(newLine(title).strong(theme.SizeNameText), grow(1, container.NewVScroll(b.rows))))
	return b
}

func (b *barList) set(bars []phrase.Bar, figure func(float64) string) {
	longest := 0.0
	for _, bar := range bars {
		longest = max(longest, math.Abs(bar.Value))
	}
	b.rows.Objects = nil
	for _, bar := range bars {
		length := newProgressBar()
		length.set(math.Abs(bar.Value) / longest)
		b.rows.Objects = append(b.rows.Objects, tight(row(grow(1, newLine(bar.Name)), newLabel(figure(bar.Value)+"   ").quiet()), length.root))
	}
	setVisible(b.root, bars != nil)
	b.root.Refresh()
}
