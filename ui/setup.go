//go:build !nogui

package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/read/document"
	"kaplan/ui/internal/workspace"
)

// setupDialog edits a workbook's Solver set-up, laid out as Solver's own dialog is.
type setupDialog struct {
	win    *window
	dialog *dialog
	sheet  *sheetView
	home   string // the sheet that the set-up belongs to

	objective, target, decisions *field
	goal                         *widget.RadioGroup
	nonNegative, ignoreIntegers  *widget.Check
	rows                         []*setupRow
	list                         *fyne.Container
	scroll                       *container.Scroll
	verdict                      *banner
}

// setupRow is one constraint of a set-up.
type setupRow struct {
	left, right *field
	relation    document.Relation
}

func goals() ([]string, []document.Goal) {
	return []string{"Max", "Min", "Value of"}, []document.Goal{document.Maximise, document.Minimise, document.Reach}
}

func (win *window) editSetup(sheetName string) {
	win.commitEdit()
	draft := win.work.SetupDraft(sheetName)
	s := &setupDialog{win: win, home: draft.Sheet, list: container.NewVBox(), verdict: newBanner()}
	s.sheet = newSheetView(win, s.turnedTo)
	s.sheet.home = func() string { return s.home }
	s.objective = s.sheet.field("the objective", "a cell with a formula", s.check)
	s.decisions = s.sheet.field("the decisions; type a comma first to add more", "such as B2:B5, D7", s.check)
	s.target = newField("", s.check)
	labels, values := goals()
	s.goal = win.newRadio(labels, labels[max(0, slices.Index(values, draft.Goal))], func(string) { s.check() })
	s.nonNegative = win.newCheck("Make unconstrained variables non-negative", draft.NonNegative, s.check)
	s.ignoreIntegers = win.newCheck("Ignore integer constraints", draft.IgnoreIntegers, s.check)
	s.objective.show(draft.Objective)
	s.target.show(draft.TargetText)
	s.decisions.show(draft.Decisions)
	for _, c := range draft.Constraints {
		s.addRow(c)
	}
	s.dialog = win.showDialog("Solver set-up", s.layOut(), fyne.NewSize(1140, 640), choice{label: "OK", action: s.store}, cancel())
	s.sheet.sheets.SetSelected(s.home)
	win.Canvas().Focus(s.objective)
	s.check()
}

func (s *setupDialog) layOut() fyne.CanvasObject {
	s.scroll = container.NewVScroll(s.list)
	add := widget.NewButtonWithIcon("Add", theme.ContentAddIcon(), func() {
		added := s.addRow(document.Condition{Relation: document.AtMost})
		s.scroll.Refresh()
		s.scroll.ScrollToBottom()
		s.win.Canvas().Focus(added.left)
	})
	inputs := column(
		form(formLabel("Set objective"), s.objective, formLabel("To"), row(s.goal, grow(1, s.target)), formLabel("By changing cells"), s.decisions),
		row(grow(1, newLine("Subject to the constraints")), add), grow(1, card(s.scroll)),
		tight(s.nonNegative, s.ignoreIntegers), s.verdict.Container)
	return row(wide(470, inputs), grow(1, s.sheet.root))
}

// turnedTo lets a set-up that is still empty belong to whichever sheet is shown.
func (s *setupDialog) turnedTo(sheetName string) {
	if s.objective.Text == "" && s.decisions.Text == "" && len(s.rows) == 0 {
		s.home = sheetName
	}
}

func (s *setupDialog) addRow(c document.Condition) *setupRow {
	r := &setupRow{s.sheet.field("the left side", "cells", s.check), s.sheet.field("the right side, or type a number", "cells or a number", s.check), c.Relation}
	r.left.show(c.Left)
	r.right.show(c.Right)
	setEnabled(r.right, workspace.HasRightSide(r.relation))
	relation := newDropDown(nil, nil)
	relation.PlaceHolder, relation.Selected = "bin", c.Relation.String()
	for _, offered := range workspace.SetupRelations() {
		relation.Options = append(relation.Options, offered.String())
	}
	relation.OnChanged = func(string) {
		r.relation = workspace.SetupRelations()[relation.SelectedIndex()]
		setEnabled(r.right, workspace.HasRightSide(r.relation))
		s.check()
	}
	var view fyne.CanvasObject
	view = row(grow(1, r.left), wide(76, relation), grow(1, r.right), flatButton("", theme.DeleteIcon(), func() {
		s.rows = slices.DeleteFunc(s.rows, func(other *setupRow) bool { return other == r })
		s.list.Remove(view)
		s.check()
	}))
	s.rows = append(s.rows, r)
	s.list.Add(view)
	return r
}

func (s *setupDialog) draft() workspace.SetupDraft {
	labels, values := goals()
	setup := document.Setup{
		Sheet: s.home, Objective: s.objective.Text, Goal: values[slices.Index(labels, s.goal.Selected)], Decisions: s.decisions.Text,
		NonNegative: s.nonNegative.Checked, IgnoreIntegers: s.ignoreIntegers.Checked,
	}
	for _, r := range s.rows {
		setup.Constraints = append(setup.Constraints, document.Condition{Left: r.left.Text, Relation: r.relation, Right: r.right.Text})
	}
	return workspace.SetupDraft{Setup: setup, TargetText: s.target.Text}
}

func (s *setupDialog) check() {
	draft := s.draft()
	setEnabled(s.target, draft.Goal == document.Reach)
	s.win.work.Try(workspace.Edit(draft.Store).Trial, func(verdict workspace.Verdict) {
		s.verdict.set(verdict.Message)
		setEnabled(s.dialog.buttons[0], verdict.Allowed)
	})
}

func (s *setupDialog) store() {
	s.win.work.Apply(s.draft().Store)
	s.win.show(modelID)
}
