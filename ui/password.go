//go:build !nogui

package ui

import (
	"errors"
	"path/filepath"

	"fyne.io/fyne/v2"

	"kaplan/importer"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// askPassword asks for a file's password if that is why it did not open, and says whether it asked.
func (win *window) askPassword(path string, failure error, try func(password string)) bool {
	wrong := errors.Is(failure, importer.ErrWrongPassword)
	if !wrong && !errors.Is(failure, importer.ErrPasswordNeeded) {
		return false
	}
	typed, fault := newField("", nil), newLine("")
	typed.Password = true
	if wrong {
		fault.setMessage(workspace.Message{Text: "That is not its password. Capital letters matter.", Tone: tabular.Bad})
	}
	about := newParagraph(filepath.Base(path) + " is protected. Its reports get the same password, which Kaplan does not store.")
	d := win.showDialog("Enter the password", column(flush(about), form(formLabel("Password"), typed), fault), fyne.NewSize(messageWidth, 0),
		choice{label: "Open", action: func() { try(typed.Text) }}, cancel())
	typed.OnChanged = func(text string) { setEnabled(d.buttons[0], text != "") }
	typed.OnChanged("")
	win.Canvas().Focus(typed)
	return true
}
