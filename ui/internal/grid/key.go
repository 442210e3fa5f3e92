//go:build !nogui

package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
)

// Key explains the frames and the signs on a sheet.
type Key struct{ widget.BaseWidget }

// NewKey makes one.
func NewKey() *Key {
	k := &Key{}
	k.ExtendBaseWidget(k)
	return k
}

// CreateRenderer implements fyne.Widget.
func (k *Key) CreateRenderer() fyne.WidgetRenderer { return &keyRenderer{key: k} }

type keyRenderer struct {
	renderer
	key   *Key
	width float32
}

func (r *keyRenderer) Layout(fyne.Size) { r.Refresh() }

func (r *keyRenderer) MinSize() fyne.Size {
	if r.width == 0 {
		r.Refresh()
	}
	return fyne.NewSize(r.width, rowHeight)
}

func (r *keyRenderer) Refresh() {
	r.objects, r.usedBoxes, r.usedTexts, r.width = r.objects[:0], 0, 0, 0
	sample := fyne.NewSize(16, 12)
	entry := func(label string, draw func(at fyne.Position)) {
		draw(fyne.NewPos(r.width+sheetPadding, (rowHeight-sample.Height)/2))
		room := strip{x: r.width + sample.Width + 2*sheetPadding + 2, width: textWidth(label, false) + 1}
		r.write(label, fyne.TextStyle{}, theme.Color(look.Quiet), tabular.Left, room, 0)
		r.width = room.x + room.width + cellPadding
	}
	for role, label := range []string{tabular.Decision: "Decision", tabular.Objective: "Objective", tabular.Constraint: "Constraint"} {
		entry(label, func(at fyne.Position) { r.frame(tabular.Role(role), at, sample) })
	}
	for k, label := range []string{"Changed", "Binding", "Not met"} {
		entry(label, func(at fyne.Position) { r.drawSigns(1<<k, at.AddXY(2, 0), sample) })
	}
	canvas.Refresh(r.key)
}
