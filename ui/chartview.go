//go:build !nogui

package ui

import (
	"fmt"
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/chart"
	"kaplan/ui/internal/look"
)

// chartView shows a figure. It is worked out and drawn in the background, one at a
// time, and the latest asked for is the one that stays.
type chartView struct {
	widget.BaseWidget
	win    *window
	legend *fyne.Container // for the owner to place

	source       func() chart.Figure
	wanted, last drawing
	busy         bool
	figure       chart.Figure // the one on show
	image        *canvas.Image
	absent       *line
}

// drawing tells one image from another.
type drawing struct {
	subject string
	size    fyne.Size
	palette chart.Palette
}

func newChartView(win *window) *chartView {
	v := &chartView{win: win, legend: container.NewHBox(), image: &canvas.Image{ScaleMode: canvas.ImageScaleFastest}, absent: newLabel("").quiet()}
	v.ExtendBaseWidget(v)
	return v
}

// titled sets the chart on a card, under its title and its legend.
func (v *chartView) titled(title string) fyne.CanvasObject {
	return card(column(row(grow(1, newLine(title).strong(theme.SizeNameText)), v.legend), grow(1, v)))
}

func (v *chartView) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(leastSize{Width: 200, Height: 120}, v.image, container.NewCenter(v.absent)))
}

// show draws the figure, unless the subject is that of the one before.
func (v *chartView) show(subject string, source func() chart.Figure) {
	v.wanted.subject, v.source = subject, source
	v.draw()
}

func (v *chartView) Resize(size fyne.Size) {
	v.BaseWidget.Resize(size)
	v.draw()
}

func (v *chartView) Refresh() {
	v.BaseWidget.Refresh()
	v.draw()
}

func (v *chartView) draw() {
	v.wanted.size, v.wanted.palette = v.Size(), look.ChartPalette()
	if v.busy || v.source == nil || v.wanted == v.last || v.Size().Width < v.MinSize().Width || v.Size().Height < v.MinSize().Height {
		return
	}
	const probe = 1000 // window units, to learn how many pixels each has
	pixels, _ := v.win.Canvas().PixelCoordinateForPosition(fyne.NewPos(probe, 0))
	job, source := v.wanted, v.source
	v.busy = true
	v.win.background(func() func() {
		figure, picture := render(source, job, float32(pixels)/probe)
		return func() {
			v.present(figure, picture, job)
			v.draw()
		}
	})
}

func render(source func() chart.Figure, job drawing, scale float32) (figure chart.Figure, picture image.Image) {
	defer func() {
		if cause := recover(); cause != nil {
			figure = chart.Figure{Absent: fmt.Sprint("This chart cannot be drawn: ", cause)}
		}
	}()
	if figure = source(); figure.Absent == "" {
		picture = figure.Image(job.palette, job.size.Width, job.size.Height, scale)
	}
	return figure, picture
}

func (v *chartView) present(figure chart.Figure, picture image.Image, job drawing) {
	if legend := figure.Legend(); job.palette != v.last.palette || fmt.Sprint(legend) != fmt.Sprint(v.figure.Legend()) {
		v.legend.Objects = nil
		for _, mark := range legend {
			v.legend.Objects = append(v.legend.Objects, legendEntry(mark, job.palette))
		}
		v.legend.Refresh()
	}
	v.busy, v.last, v.figure = false, job, figure
	v.absent.set(figure.Absent)
	v.image.Image = picture
	setVisible(v.image, picture != nil)
	v.image.Refresh()
}

func legendEntry(mark chart.Mark, palette chart.Palette) fyne.CanvasObject {
	const width, dot = 16, 9
	ink := palette.Inks[mark.Ink]
	stroke := func(length, thickness float32) *canvas.Rectangle {
		r := canvas.NewRectangle(ink)
		r.SetMinSize(fyne.NewSize(length, thickness))
		return r
	}
	var sample fyne.CanvasObject
	switch mark.Shape {
	case chart.Dots, chart.BigDots:
		disc := stroke(dot, dot)
		disc.CornerRadius, sample = dot/2.0, disc
	case chart.Crosses:
		sample = &canvas.Text{Text: "×", Color: ink, TextSize: theme.TextSize(), TextStyle: fyne.TextStyle{Bold: true}}
	case chart.Area:
		patch := stroke(width, dot+1)
		patch.StrokeColor, patch.StrokeWidth = ink, 1
		ink.A /= 5
		patch.FillColor, sample = ink, patch
	case chart.Dashes:
		sample = container.NewHBox(stroke(width/3, 2), stroke(width/3, 2))
	case chart.ThinLine:
		sample = stroke(width, 1)
	default:
		sample = stroke(width, 2)
	}
	return container.NewHBox(wide(width+4, container.NewCenter(sample)), newLabel(mark.Label+"  ").quiet())
}
