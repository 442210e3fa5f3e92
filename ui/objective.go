//go:build !nogui

package ui

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/read/document"
	"kaplan/model"
	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/workspace"
)

const maximise, minimise = "Maximise", "Minimise"

// objectiveBar heads the Model screen with what is being optimised.
type objectiveBar struct {
	win            *window
	root           fyne.CanvasObject
	typed, fromSet *fyne.Container // for a table model, and for a Solver workbook
	sense          *dropDown
	formula        *field
	stated         string // the formula as the document has it
	setup, verdict *line
}

func newObjectiveBar(win *window) *objectiveBar {
	b := &objectiveBar{win: win, setup: newLine("").strong(theme.SizeNameText), verdict: newLabel(""), formula: newField("a formula, if there is more to it", nil)}
	b.sense = newDropDown([]string{maximise, minimise}, func(label string) { win.work.SetSetting("Sense", string(senseOf(label))) })
	b.formula.onBlur = b.storeFormula
	b.formula.OnSubmitted = func(string) { b.storeFormula() }
	b.typed = row(b.sense, newLabel("each variable times its Objective number, plus"), grow(1, b.formula))
	b.fromSet = row(widget.NewButtonWithIcon("Solver set-up…", theme.SettingsIcon(), func() { win.editSetup(win.work.Document().Sheet()) }), grow(1, b.setup))
	b.root = card(row(grow(1, container.NewStack(b.typed, b.fromSet)), b.verdict))
	return b
}

func (b *objectiveBar) storeFormula() {
	if b.formula.Text != b.stated && !b.formula.Disabled() {
		b.stated = b.formula.Text
		b.win.work.SetSetting("Objective", b.formula.Text)
	}
}

func (b *objectiveBar) refresh() {
	work := b.win.work
	d := work.Document()
	setVisible(b.root, work.Built.Question() != workspace.WhichSheet)
	setVisible(b.typed, d.Kind() == document.TableModel)
	setVisible(b.fromSet, d.Kind() != document.TableModel)
	b.verdict.setMessage(work.Built.ObjectiveVerdict())
	if d.Kind() != document.TableModel {
		b.setup.set(work.Objective())
		return
	}
	if strings.HasPrefix(strings.ToLower(strings.TrimSpace(d.Setting("Sense"))), string(model.Minimise)) {
		b.sense.show(minimise)
	} else {
		b.sense.show(maximise)
	}
	if stated := d.Setting("Objective"); stated != b.stated {
		b.stated = stated
		setEnabled(b.formula, len(stated) <= grid.LongestEdit)
		if b.formula.Disabled() {
			stated = abridged(stated)
		}
		b.formula.show(stated)
	}
}

func senseLabel(sense model.Sense) string {
	if sense == model.Minimise {
		return minimise
	}
	return maximise
}

func senseOf(label string) model.Sense {
	if label == minimise {
		return model.Minimise
	}
	return model.Maximise
}
