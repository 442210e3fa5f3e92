//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/read/document"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// rangePicker makes a model of any sheet, from the ranges that hold c, A and b.
type rangePicker struct {
	win      *window
	root     fyne.CanvasObject
	document *document.Document
	sheet    *sheetView
	ranges   document.Ranges
	fields   map[*string]*field // by their place in ranges
	sense    *dropDown
	verdict  *banner
	make     *widget.Button
}

func newRangePicker(win *window) *rangePicker {
	p := &rangePicker{win: win, document: win.work.Document(), verdict: newBanner(), fields: map[*string]*field{}}
	p.sheet = newSheetView(win, p.guess)
	p.sense = newDropDown([]string{maximise, minimise}, func(string) { p.check() })
	p.make = primaryButton("Make the model", theme.ConfirmIcon(), func() { win.work.Apply(workspace.FromRanges(p.ranges)) })

	inputs, r := form(formLabel("Goal"), p.sense), &p.ranges
	add := func(label, what, hint string, text *string) {
		p.fields[text] = p.sheet.field(what, hint, p.check)
		inputs.Objects = append(inputs.Objects, formLabel(label), p.fields[text])
	}
	add("Objective (c)", "the objective: a number for each variable", "such as B2:D2", &r.Objective)
	add("Coefficients (A)", "the coefficients: a row for each constraint", "such as B3:D6", &r.Matrix)
	add("Relation", "the relations, or type <=, >= or =", "<=, >=, = or a range", &r.Relation)
	add("Limits (b)", "the limits: a number for each constraint", "such as F3:F6", &r.Limits)
	add("Lower bounds", "the lower bounds, or type one number for all", "none", &r.Lower)
	add("Upper bounds", "the upper bounds, or type one number for all", "none", &r.Upper)
	add("Variable names", "the variables' names", "x1, x2, …", &r.Names)
	add("Row names", "the constraints' names", "optional", &r.RowNames)

	setup := widget.NewButton("Set up as in Solver…", func() { win.editSetup(p.sheet.sheets.Selected) })
	setVisible(setup, win.work.CanHaveSetup())
	intro := newBanner(setup)
	intro.setIf(true, "This file is not a model yet. Check the ranges that Kaplan has guessed: click a box, then drag over its cells.", tabular.Plain)
	side := card(column(grow(1, container.NewVScroll(column(inputs, p.verdict.Container))), p.make))
	p.root = column(intro.Container, grow(1, row(grow(1, p.sheet.root), wide(340, side))))
	p.sheet.sheets.SetSelectedIndex(0)
	return p
}

func (p *rangePicker) guess(sheetName string) {
	p.make.Disable()
	p.win.work.GuessRanges(sheetName, func(guess document.Ranges) {
		p.ranges = guess
		for text, f := range p.fields {
			f.show(*text)
		}
		p.sense.show(senseLabel(guess.Sense))
		p.sheet.mark()
		p.check()
	})
}

func (p *rangePicker) check() {
	for text, f := range p.fields {
		*text = f.Text
	}
	p.ranges.Sense = senseOf(p.sense.Selected)
	p.win.work.Try(workspace.FromRanges(p.ranges).Trial, func(verdict workspace.Verdict) {
		p.verdict.set(verdict.Message)
		setEnabled(p.make, verdict.Allowed)
	})
}
