//go:build !nogui

package ui

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"kaplan/ui/internal/look"
)

const (
	gap          = 10 // between the parts of a screen
	cornerRadius = 6
)

func inset(vertical, horizontal float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), o)
}

// card sets content on a sheet of paper. Its corners are square because large rounded
// rectangles are slow to draw without a graphics card, as over a remote desktop.
func card(content fyne.CanvasObject) *fyne.Container {
	paper := newSurface(look.Paper, 0)
	paper.border = theme.ColorNameSeparator
	return container.NewStack(paper, inset(gap, gap+2, content))
}

// wide gives o at least this width.
func wide(width float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(leastSize{Width: width}, o)
}

// leastSize is a layout that fills itself with its objects, and is never smaller than it says.
type leastSize fyne.Size

func (l leastSize) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return layout.NewStackLayout().MinSize(objects).Max(fyne.Size(l))
}

func (leastSize) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	layout.NewStackLayout().Layout(objects, size)
}

// part is an object in a row or a column.
type part struct {
	fyne.CanvasObject
	share float32 // of the room that the other parts leave; 0 to take only what it needs
}

func grow(share float32, o fyne.CanvasObject) fyne.CanvasObject { return part{o, share} }

// row sets objects side by side. Those wrapped by grow divide the spare width.
func row(objects ...fyne.CanvasObject) *fyne.Container { return newFlow(false, objects) }

// column is row, downwards.
func column(objects ...fyne.CanvasObject) *fyne.Container { return newFlow(true, objects) }

// spacer takes up the spare room in a row or a column.
func spacer() fyne.CanvasObject { return grow(1, container.NewStack()) }

func newFlow(downwards bool, parts []fyne.CanvasObject) *fyne.Container {
	f := flow{downwards, make([]float32, len(parts))}
	objects := make([]fyne.CanvasObject, len(parts))
	for i, o := range parts {
		objects[i] = o
		if p, ok := o.(part); ok {
			objects[i], f.shares[i] = p.CanvasObject, p.share
		}
	}
	return container.New(f, objects...)
}

// flow is the layout of rows and columns. It works as a row, and turns sizes for a column.
type flow struct {
	downwards bool
	shares    []float32
}

func (f flow) turn(s fyne.Size) fyne.Size {
	if f.downwards {
		return fyne.NewSize(s.Height, s.Width)
	}
	return s
}

// least is the size that o needs, in whole pixels, which keep charts and rules sharp.
func (f flow) least(o fyne.CanvasObject) fyne.Size {
	size := f.turn(o.MinSize())
	size.Width = float32(math.Ceil(float64(size.Width)))
	return size
}

func (f flow) MinSize(objects []fyne.CanvasObject) fyne.Size {
	total := fyne.NewSize(-gap, 0)
	for _, o := range objects {
		if o.Visible() {
			least := f.least(o)
			total = fyne.NewSize(total.Width+gap+least.Width, max(total.Height, least.Height))
		}
	}
	return f.turn(total.Max(fyne.Size{}))
}

func (f flow) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	var shares, position float32
	for i, o := range objects {
		if f.downwards && o.Size().Width != size.Width {
			o.Resize(fyne.NewSize(size.Width, o.Size().Height)) // wrapped text needs its width to know its height
		}
		if o.Visible() {
			shares += f.shares[i]
		}
	}
	size = f.turn(size)
	spare := max(0, size.Width-f.turn(f.MinSize(objects)).Width)
	for i, o := range objects {
		if !o.Visible() {
			continue
		}
		length := f.least(o).Width
		if f.shares[i] > 0 {
			extra := float32(math.Floor(float64(spare * f.shares[i] / shares)))
			length, spare, shares = length+extra, spare-extra, shares-f.shares[i]
		}
		corner := f.turn(fyne.NewSize(position, 0))
		o.Move(fyne.NewPos(corner.Width, corner.Height))
		o.Resize(f.turn(fyne.NewSize(length, size.Height)))
		position += length + gap
	}
}

// halves gives two objects the same width, whatever each asks for.
func halves(left, right fyne.CanvasObject) *fyne.Container {
	const least = 380 // more than any chart's legend needs
	return row(grow(1, wide(least, left)), grow(1, wide(least, right)))
}

// tight stacks lines of text with no room between them.
func tight(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(1), objects...)
}

// form sets labels beside their inputs.
func form(pairs ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewFormLayout(), pairs...)
}

func formLabel(text string) fyne.CanvasObject {
	return container.New(layout.NewCustomPaddedLayout(0, 0, 0, gap), newLabel(text))
}

// middle keeps o at its own height, halfway down a taller row.
func middle(o fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(0), layout.NewSpacer(), o, layout.NewSpacer())
}

// flush cancels a paragraph's own padding, so that it lines up with the lines round it.
func flush(paragraph fyne.CanvasObject) *fyne.Container {
	return inset(-theme.InnerPadding(), -theme.InnerPadding(), paragraph)
}
