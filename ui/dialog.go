//go:build !nogui

package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/internal/write/phrase"
)

const messageWidth = 480

// dialog is a modal panel with a row of buttons. Enter presses the first, and Escape closes it.
type dialog struct {
	win     *window
	title   string
	popUp   *widget.PopUp
	buttons []*widget.Button
}

// choice is a dialog's button. One that stays leaves the closing to its action.
type choice struct {
	label  string
	action func()
	stays  bool
}

func cancel() choice { return choice{label: "Cancel"} }

func (win *window) showDialog(title string, content fyne.CanvasObject, size fyne.Size, choices ...choice) *dialog {
	d := &dialog{win: win, title: title}
	buttons := []fyne.CanvasObject{spacer()}
	for _, c := range choices {
		button := widget.NewButton(c.label, func() {
			if !c.stays {
				d.close()
			}
			if c.action != nil {
				c.action()
			}
		})
		d.buttons = append(d.buttons, button)
		buttons = append(buttons, wide(88, button))
	}
	setPrimary(d.buttons[0], true)
	body := column(newLine(title).strong(theme.SizeNameSubHeadingText), grow(1, content), row(buttons...))
	size = size.Min(win.Canvas().Size().SubtractWidthHeight(4*gap, 4*gap))
	body.Resize(size) // so that wrapped text knows its height before the panel is sized
	d.popUp = widget.NewModalPopUp(container.New(leastSize(size), inset(gap, gap+4, body)), win.Canvas())
	win.dialogs = append(win.dialogs, d)
	d.popUp.Show()
	return d
}

func (d *dialog) close() {
	d.popUp.Hide()
	d.win.dialogs = slices.DeleteFunc(d.win.dialogs, func(open *dialog) bool { return open == d })
}

func (d *dialog) typedKey(key fyne.KeyName) {
	switch {
	case key == fyne.KeyEscape:
		d.close()
	case (key == fyne.KeyReturn || key == fyne.KeyEnter) && !d.buttons[0].Disabled():
		d.buttons[0].OnTapped()
	}
}

func (win *window) ask(title, message string, choices ...choice) {
	win.showDialog(title, inset(gap/2, 0, flush(newParagraph(message))), fyne.NewSize(messageWidth, 0), choices...)
}

func (win *window) tell(title string, err error) {
	win.ask(title, phrase.Sentence(err.Error()), choice{label: "OK"})
}
