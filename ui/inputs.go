//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// passedOn gives the window the keys that it answers wherever the keyboard is, and
// says whether this was one. Fyne's widgets swallow the keys that they have no use for.
func passedOn(from fyne.CanvasObject, key *fyne.KeyEvent, enterToo bool) bool {
	enter := key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter
	if key.Name != fyne.KeyEscape && key.Name != fyne.KeyF1 && key.Name != fyne.KeyF5 && !(enter && enterToo) {
		return false
	}
	if c := fyne.CurrentApp().Driver().CanvasForObject(from); c != nil {
		c.OnTypedKey()(key)
	}
	return true
}

// field is an entry that says when it gets the keyboard and when it loses it.
type field struct {
	widget.Entry
	onFocus, onBlur func()
}

func newField(hint string, onChanged func()) *field {
	f := &field{}
	f.ExtendBaseWidget(f)
	f.PlaceHolder, f.Wrapping = hint, fyne.TextWrap(fyne.TextTruncateClip)
	if onChanged != nil {
		f.OnChanged = func(string) { onChanged() }
	}
	return f
}

func (f *field) FocusGained() {
	f.Entry.FocusGained()
	if f.onFocus != nil {
		f.onFocus()
	}
}

func (f *field) FocusLost() {
	f.Entry.FocusLost()
	if f.onBlur != nil {
		f.onBlur()
	}
}

func (f *field) TypedKey(key *fyne.KeyEvent) {
	if !passedOn(f, key, f.OnSubmitted == nil) {
		f.Entry.TypedKey(key)
	}
}

// replace is SetText, which alone would leave an old selection over the new text.
func (f *field) replace(text string) {
	f.Entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyHome})
	f.SetText(text)
	f.Entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd})
}

// show sets the text without calling OnChanged.
func (f *field) show(text string) {
	if f.Text != text {
		onChanged := f.OnChanged
		f.OnChanged = nil
		f.SetText(text)
		f.OnChanged = onChanged
	}
}

func (f *field) setHint(hint string) {
	if f.PlaceHolder != hint {
		f.SetPlaceHolder(hint)
	}
}

// dropDown is a menu of choices.
type dropDown struct{ widget.Select }

func newDropDown(options []string, onChanged func(string)) *dropDown {
	d := &dropDown{}
	d.ExtendBaseWidget(d)
	d.Options, d.OnChanged = options, onChanged
	if len(options) > 0 {
		d.PlaceHolder = options[0] // Fyne sizes the menu by it
	}
	return d
}

func (d *dropDown) TypedKey(key *fyne.KeyEvent) {
	if !passedOn(d, key, true) {
		d.Select.TypedKey(key)
	}
}

// show sets the choice without calling OnChanged.
func (d *dropDown) show(choice string) {
	if d.Selected != choice {
		d.Selected = choice
		d.Refresh()
	}
}

// newRadio makes a row of choices. It lets go of the keyboard once one is made, since
// its buttons cannot be taught to pass keys on.
func (win *window) newRadio(options []string, selected string, onChanged func(string)) *widget.RadioGroup {
	return &widget.RadioGroup{Options: options, Selected: selected, Horizontal: true, Required: true, OnChanged: func(choice string) {
		win.Canvas().Unfocus()
		onChanged(choice)
	}}
}

// newCheck is as newRadio, for one box.
func (win *window) newCheck(label string, checked bool, onChanged func()) *widget.Check {
	return &widget.Check{Text: label, Checked: checked, OnChanged: func(bool) {
		win.Canvas().Unfocus()
		onChanged()
	}}
}
