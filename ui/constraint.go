//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/read/document"
	"kaplan/ui/internal/workspace"
)

// constraintDialog makes a constraint from a family or a typed formula, checking it as it is typed.
type constraintDialog struct {
	win    *window
	dialog *dialog
	family workspace.Family

	about    *widget.Label
	inputs   *fyne.Container
	name     *field
	fields   []*field
	relation *dropDown
	limit    *field
	formula  *line
	verdict  *banner
	checked  bool // the verdict is for what is typed now
	wanted   bool // Add was pressed before it was
}

func (win *window) addConstraint() {
	win.commitEdit()
	c := &constraintDialog{win: win, about: newParagraph(""), inputs: form(), formula: newLine("").quiet(), verdict: newBanner()}
	c.name, c.limit = newField("optional", c.check), newField("a number or a parameter", c.check)
	c.relation = newDropDown(workspace.Relations(), func(string) { c.check() })

	families := workspace.Families()
	names := make([]string, len(families))
	for i, family := range families {
		names[i] = family.Name
	}
	kinds := widget.NewRadioGroup(names, func(name string) {
		for _, family := range families {
			if family.Name == name {
				c.setFamily(family)
			}
		}
	})
	kinds.Required = true
	content := row(kinds, widget.NewSeparator(), grow(1, column(inset(gap/2, 0, flush(c.about)), c.inputs,
		newLine(win.work.NamesHint()).quiet(), spacer(),
		row(newLabel("Adds:").strong(theme.SizeNameText), grow(1, c.formula)), container.NewStack(c.verdict.Container))))
	c.dialog = win.showDialog("Add constraint", content, fyne.NewSize(820, 500), choice{label: "Add", action: c.add, stays: true}, cancel())
	kinds.SetSelected(names[0])
}

func (c *constraintDialog) setFamily(family workspace.Family) {
	c.family, c.fields = family, nil
	setText(c.about, family.About)
	c.relation.show(string(family.Relation))
	c.inputs.Objects = nil
	for _, f := range family.Fields {
		input := newField(f.Hint, c.check)
		c.fields = append(c.fields, input)
		c.inputs.Objects = append(c.inputs.Objects, formLabel(f.Label), input)
	}
	c.inputs.Objects = append(c.inputs.Objects, formLabel("Relation"), row(wide(80, c.relation), spacer()),
		formLabel(family.LimitLabel), c.limit, formLabel("Name"), c.name)
	c.inputs.Refresh()
	c.win.Canvas().Focus(c.fields[0])
	c.check()
}

func (c *constraintDialog) draft() workspace.Draft {
	draft := workspace.Draft{Family: c.family, Name: c.name.Text, Relation: c.relation.Selected, Limit: c.limit.Text}
	for _, f := range c.fields {
		draft.Fields = append(draft.Fields, f.Text)
	}
	return draft
}

func (c *constraintDialog) check() {
	draft := c.draft()
	c.formula.set(draft.Preview())
	c.checked, c.wanted = false, false
	setEnabled(c.dialog.buttons[0], true)
	c.win.work.Try(draft.Trial, func(verdict workspace.Verdict) {
		c.checked = true
		c.verdict.set(verdict.Message)
		setEnabled(c.dialog.buttons[0], verdict.Allowed)
		if verdict.Allowed && c.wanted && c.dialog.popUp.Visible() {
			c.add()
		}
	})
}

func (c *constraintDialog) add() {
	if c.wanted = true; !c.checked {
		return
	}
	c.dialog.close()
	c.win.work.Apply(c.draft().Add)
	c.win.show(modelID)
	c.win.screens[modelID].(*modelScreen).pager.turnTo(document.Constraints)
}
