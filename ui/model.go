//go:build !nogui

package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/read/document"
	"kaplan/model"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// modelScreen shows and edits the model's tables, or asks what must be settled first.
type modelScreen struct {
	win    *window
	root   *fyne.Container
	tables fyne.CanvasObject
	picker *rangePicker // for a file that is no model; nil until one is needed

	objective       *objectiveBar
	relation, sheet *banner
	sheets          *dropDown
	pager           *pager
	notes           *grid.Grid
	notesBox        *fyne.Container
	add, remove     *widget.Button
	undo, redo      *widget.Button

	shownDocument *document.Document
	shownBuilt    *workspace.Built
	styled        bool
	selectAdded   bool // the row being added, once it is there
}

func newModelScreen(win *window) *modelScreen {
	work := win.work
	s := &modelScreen{win: win, objective: newObjectiveBar(win), pager: newPager(win), notes: win.newGrid(), root: container.NewStack()}
	relation := func(label string, r model.Relation) fyne.CanvasObject {
		return primaryButton(label, nil, func() { work.SetSetting("Relation", string(r)) })
	}
	s.relation = newBanner(relation("Ax <= b", model.AtMost), relation("Ax >= b", model.AtLeast), relation("Ax = b", model.Equal))
	s.sheets = newDropDown(nil, work.ChooseSheet)
	s.sheets.PlaceHolder = "Choose a sheet"
	s.sheet = newBanner(wide(220, s.sheets))

	s.add = widget.NewButtonWithIcon("", theme.ContentAddIcon(), s.addRow)
	s.remove = widget.NewButtonWithIcon("Delete", theme.DeleteIcon(), s.removeRows)
	s.undo, s.redo = flatButton("", theme.ContentUndoIcon(), work.Undo), flatButton("", theme.ContentRedoIcon(), work.Redo)
	s.pager.onTurn, s.pager.grid.MoreMenu = s.refreshButtons, s.rowMenu
	s.notes.FreezeName, s.notes.OnChoose = false, s.goToProblem
	s.notesBox = container.NewStack(s.notes)
	s.tables = column(s.relation.Container, s.sheet.Container, s.objective.root,
		grow(1, s.pager.view(s.undo, s.redo, s.add, s.remove)), s.notesBox)
	return s
}

func (s *modelScreen) view() fyne.CanvasObject { return s.root }

func (s *modelScreen) refresh() {
	work := s.win.work
	d := work.Document()
	if d.Kind() == document.Plain {
		if s.picker == nil || s.picker.document != d {
			s.picker = newRangePicker(s.win)
		}
		s.present(s.picker.root)
		return
	}
	setEnabled(s.undo, work.CanUndo())
	setEnabled(s.redo, work.CanRedo())
	if d != s.shownDocument || work.Built != s.shownBuilt || work.Styled() != s.styled {
		s.shownDocument, s.shownBuilt, s.styled = d, work.Built, work.Styled()
		s.refreshQuestions()
		s.objective.refresh()
		s.refreshPages()
	}
	s.present(s.tables)
}

func (s *modelScreen) present(content fyne.CanvasObject) {
	if !slices.Contains(s.root.Objects, content) {
		s.root.Objects = []fyne.CanvasObject{content}
		s.root.Refresh()
	}
}

func (s *modelScreen) refreshQuestions() {
	question, d := s.shownBuilt.Question(), s.shownDocument
	s.relation.setIf(question == workspace.WhichRelation, "The file does not say which way its rows go. Is each row of A at most b, or at least b?", tabular.Doubtful)
	s.sheets.Options = d.Sheets()
	if question == workspace.WhichSheet {
		s.sheets.show("")
		s.sheet.setIf(true, "This workbook holds several models: "+strings.Join(d.Sheets(), ", ")+". Which one do you want to solve?", tabular.Doubtful)
	} else {
		s.sheets.show(d.Sheet())
		s.sheet.setIf(len(d.Sheets()) > 1, "This workbook holds several models. You are working on the one on this sheet:", tabular.Plain)
	}
}

func (s *modelScreen) refreshPages() {
	g, pages, titles := s.pager.grid, s.win.work.Pages(), s.pager.tabs.titles
	rows := g.Table().Rows
	s.pager.setPages(pages)
	if len(pages) > 0 && !slices.Contains(titles, pages[0].Title) {
		s.pager.tabs.choose(0) // a workbook's own sheets were all there was to show until now
	}
	if s.selectAdded && g.Table().Rows > rows {
		s.selectAdded = false
		g.Select(tabular.Spot{Row: g.Table().Rows - 1})
		g.Focus()
	}
	const mostNotes = 4 // in view at once
	notes := s.win.work.Notes()
	s.notes.SetTable(notes)
	s.notesBox.Layout = leastSize{Height: grid.HeightFor(min(notes.Rows, mostNotes))}
	setVisible(s.notesBox, notes.Rows > 0)
	s.root.Refresh()
}

func (s *modelScreen) refreshButtons() {
	page := s.pager.page()
	if label := "Add " + page.Noun; s.add.Text != label {
		s.add.SetText(label)
	}
	setVisible(s.add, page.Noun != "")
	setVisible(s.remove, page.Noun != "")
	setEnabled(s.remove, page.Table.Rows > 0)
}

func (s *modelScreen) rowMenu() []*fyne.MenuItem {
	if s.pager.page().Noun == "" {
		return nil
	}
	return []*fyne.MenuItem{fyne.NewMenuItemSeparator(), fyne.NewMenuItem(s.add.Text, s.addRow), fyne.NewMenuItem("Delete the selected rows", s.removeRows)}
}

func (s *modelScreen) addRow() {
	s.pager.grid.Commit()
	s.selectAdded = true
	if page := s.pager.page(); page.Noun == workspace.ConstraintNoun {
		s.win.addConstraint()
	} else {
		s.win.work.Apply(page.Add)
	}
}

func (s *modelScreen) removeRows() {
	s.pager.grid.Commit()
	if page, block := s.pager.page(), s.pager.grid.Selection(); page.Table.Rows > 0 {
		s.pager.grid.Select(block.First)
		s.win.work.Apply(page.Remove(block.First.Row, block.Rows()))
	}
}

func (s *modelScreen) goToProblem(note tabular.Spot) {
	problems := s.shownBuilt.Problems()
	if note.Row >= len(problems) {
		return
	}
	s.win.showCell(problems[note.Row].Place)
}
