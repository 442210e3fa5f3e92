//go:build !nogui

package ui

import (
	"slices"
	"strings"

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
	// A sheet has two lines of its own, which never change its height.
	content, role *line
	below         *fyne.Container
	onEdit        func()
	pages         []workspace.Page
	onTurn        func()
	sortsLists    bool
}

func newPager(win *window) *pager {
	p := &pager{grid: win.newGrid(), detail: newParagraph(""), onTurn: func() {}, onEdit: func() {}, content: newLine(""), role: newLine("")}
	p.below = inset(gap/2, 0, tight(row(grow(1, p.content), grid.NewKey()), p.role))
	p.grid.OnOpen = func(at tabular.Spot) {
		if place := p.page().Place; place != nil {
			win.showCell(place(p.grid.Table().Origin(at.Row)))
		}
	}
	p.tabs = newTabs(func() {
		p.grid.Commit()
		p.grid.Reset()
		p.showPage()
		p.showStart()
	})
	p.grid.OnSelect = func(tabular.Block) { p.describe() }
	p.grid.OnEdit = func(at tabular.Spot, rows [][]string) {
		win.work.Apply(p.page().Write(at, rows))
		p.onEdit()
	}
	p.detail.Hide()
	return p
}

// view lays the pager out, with some buttons beside the tabs.
func (p *pager) view(buttons ...fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(row(grow(1, p.tabs.view), middle(container.NewHBox(buttons...))), container.NewStack(p.detail, p.below), nil, nil, p.grid)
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
	p.pages = pages
	kept := p.tabs.setTitles(titles...)
	if !kept {
		p.grid.Reset()
	}
	if p.showPage(); !kept {
		p.showStart()
	}
}

func (p *pager) showStart() {
	if start := p.page().Start; start != nil {
		p.grid.Present(*start)
	}
}

// showCell turns to a sheet or a table, and selects a cell of it.
func (p *pager) showCell(title string, at tabular.Spot) {
	p.turnTo(title)
	p.grid.Present(tabular.Between(at, at))
	p.grid.Focus()
}

func (p *pager) turnTo(title string) { p.tabs.choose(slices.Index(p.tabs.titles, title)) }

func (p *pager) showPage() {
	page := p.page()
	p.grid.Editable, p.grid.Choices, p.grid.EmptyText = page.Editable, page.Choices, page.Empty
	p.grid.FreezeName, p.grid.Sortable = !page.IsSheet(), p.sortsLists && !page.IsSheet()
	setVisible(p.below, page.IsSheet())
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
	if page := p.page(); page.IsSheet() {
		content, role, _ := strings.Cut(text, "\n")
		p.content.set(content)
		p.role.set(role)
		text = ""
	} else if text == "" && page.Place != nil && page.Table.Rows > 0 {
		text = "Double-click a row, or press Enter, to go to its cell."
	}
	setText(p.detail, text)
	setVisible(p.detail, text != "")
}
