//go:build !nogui

package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// tabs is a strip of titles of which one is chosen. Unlike Fyne's it holds no
// content, so that one grid can serve any number of tables.
type tabs struct {
	view     *container.Scroll
	strip    *fyne.Container
	titles   []string
	marks    []*surface
	chosen   int
	onChoose func()
}

func newTabs(onChoose func()) *tabs {
	t := &tabs{strip: container.NewHBox(), onChoose: onChoose}
	t.view = container.NewHScroll(t.strip)
	return t
}

// setTitles keeps the chosen title if it is still there, and says whether it was.
func (t *tabs) setTitles(titles ...string) (kept bool) {
	if slices.Equal(titles, t.titles) {
		return true
	}
	index := slices.Index(titles, t.title())
	t.titles, t.marks, t.strip.Objects, t.chosen = titles, nil, nil, max(0, index)
	for i, title := range titles {
		mark := newSurface("", 0)
		t.marks = append(t.marks, mark)
		t.strip.Objects = append(t.strip.Objects, container.New(layout.NewCustomPaddedVBoxLayout(0),
			flatButton(title, nil, func() { t.choose(i) }), container.New(leastSize{Height: 3}, mark)))
	}
	t.underline()
	t.view.Refresh()
	return index >= 0
}

func (t *tabs) title() string {
	if len(t.titles) == 0 {
		return ""
	}
	return t.titles[t.chosen]
}

func (t *tabs) choose(index int) {
	if index >= 0 && index != t.chosen {
		t.chosen = index
		t.underline()
		t.onChoose()
	}
}

func (t *tabs) underline() {
	for i, mark := range t.marks {
		if i == t.chosen {
			mark.setFill(look.Accent)
		} else {
			mark.setFill("")
		}
	}
}

// pager shows pages of tables in one grid, with a line below on the current cell.
type pager struct {
	tabs   *tabs
	grid   *grid.Grid
	detail *widget.Label
	pages  []workspace.Page
	onTurn func()
}

func newPager(win *window) *pager {
	p := &pager{grid: win.newGrid(), detail: newParagraph(""), onTurn: func() {}}
	p.tabs = newTabs(func() {
		p.grid.Commit()
		p.grid.Reset()
		p.showPage()
	})
	p.grid.OnSelect = func(tabular.Block) { p.describe() }
	p.grid.OnEdit = func(at tabular.Spot, rows [][]string) { win.work.Apply(p.page().Write(at, rows)) }
	p.detail.Hide()
	return p
}

// view lays the pager out, with some buttons beside the tabs.
func (p *pager) view(buttons ...fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(row(grow(1, p.tabs.view), middle(container.NewHBox(buttons...))), p.detail, nil, nil, p.grid)
}

func (p *pager) page() workspace.Page {
	if len(p.pages) == 0 {
		return workspace.Page{}
	}
	return p.pages[p.tabs.chosen]
}

func (p *pager) setPages(pages []workspace.Page) {
	titles := make([]string, len(pages))
	for i, page := range pages {
		titles[i] = page.Title
	}
	if p.pages = pages; !p.tabs.setTitles(titles...) {
		p.grid.Reset()
	}
	p.showPage()
}

func (p *pager) turnTo(title string) { p.tabs.choose(slices.Index(p.tabs.titles, title)) }

func (p *pager) showPage() {
	page := p.page()
	p.grid.Editable, p.grid.Choices, p.grid.EmptyText = page.Editable, page.Choices, page.Empty
	p.grid.SetTable(page.Table)
	p.describe()
	p.onTurn()
}

// describe spells out the current cell, where the page has more to say than the cell shows.
func (p *pager) describe() {
	text := ""
	if page, at := p.page(), p.grid.Current(); page.Table.All().Contains(at) {
		if page.Note != nil {
			text = page.Note(at)
		}
		if text == "" && p.grid.Clipped(at) {
			text = p.grid.Table().Cell(at.Row, at.Column).Text
		}
	}
	setText(p.detail, text)
	setVisible(p.detail, text != "")
}
