// Package chart turns results into figures, and figures into images. It knows
// nothing of the window, so drawing can be done on any goroutine.
package chart

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"kaplan/ui/internal/picture"
)

// Ink names a colour, which the palette supplies.
type Ink int

// The inks.
const (
	Blue Ink = iota
	Orange
	Green
	Red
	Grey
	Black // the colour of text
	inks
)

// Palette holds the colours of one theme.
type Palette struct {
	Paper, Rule, Labels color.NRGBA
	Inks                [inks]color.NRGBA
}

// Shape is how a mark's points are drawn.
type Shape int

// The shapes.
const (
	Line Shape = iota
	ThinLine
	Dashes
	Dots
	BigDots
	Crosses
	Area    // a tinted polygon with an outline
	Shading // a tinted polygon
)

// Mark is one thing drawn. One with a Label appears in the legend.
type Mark struct {
	Label  string
	Shape  Shape
	Ink    Ink
	Points []picture.Point
}

// Figure is a chart as plain data.
type Figure struct {
	XLabel, YLabel string
	View           picture.Box
	CountsX        bool // X is a count, so its ticks are whole numbers
	GapY           bool // Y is a relative gap: on a log axis
	Marks          []Mark
	// Absent, if not empty, is shown in place of the chart.
	Absent string
}

const (
	textSize  = 11.5
	edgeSpace = 8
	tint      = 44 // of 255
)

// Image draws the figure at a size in window units, with scale pixels to each.
func (f Figure) Image(palette Palette, width, height, scale float32) image.Image {
	const unitsPerInch = 72 // so that one of plot's points is one of the window's units
	paper := vgimg.NewWith(vgimg.UseWH(vg.Length(width), vg.Length(height)),
		vgimg.UseDPI(int(math.Round(float64(unitsPerInch*scale)))), vgimg.UseBackgroundColor(palette.Paper))

	p := plot.New()
	p.BackgroundColor = nil
	styleAxis(&p.X, f.XLabel, palette)
	styleAxis(&p.Y, f.YLabel, palette)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = f.View.Min.X, f.View.Max.X, f.View.Min.Y, f.View.Max.Y
	if f.CountsX {
		p.X.Tick.Marker = plot.TickerFunc(countTicks)
	}
	if f.GapY {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(gapTicks)
	}
	p.Add(painter{f.Marks, palette})
	p.Draw(draw.Crop(draw.New(paper), edgeSpace/2, -2*edgeSpace, edgeSpace/2, -edgeSpace))
	return paper.Image()
}

func styleAxis(axis *plot.Axis, label string, palette Palette) {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize}
	axis.Label.Text, axis.Label.Padding = label, edgeSpace/2
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = face, palette.Labels
	axis.Tick.Label.Font, axis.Tick.Label.Color = face, palette.Labels
	axis.LineStyle = draw.LineStyle{Color: palette.Inks[Grey], Width: 1}
	axis.Tick.LineStyle, axis.Tick.Length = axis.LineStyle, edgeSpace/2
	axis.Tick.Marker = plot.TickerFunc(numberTicks)
	axis.Padding = 0
}

// painter draws the grid and the marks. plot's own plotters would widen the axes to
// fit every point, and a first bound of 1e9 would flatten the rest.
type painter struct {
	marks   []Mark
	palette Palette
}

// Plot implements plot.Plotter.
func (p painter) Plot(c draw.Canvas, on *plot.Plot) {
	x, y := on.Transforms(&c)
	rule := draw.LineStyle{Color: p.palette.Rule, Width: 1}
	for _, tick := range on.X.Tick.Marker.Ticks(on.X.Min, on.X.Max) {
		c.StrokeLine2(rule, x(tick.Value), c.Min.Y, x(tick.Value), c.Max.Y)
	}
	for _, tick := range on.Y.Tick.Marker.Ticks(on.Y.Min, on.Y.Max) {
		c.StrokeLine2(rule, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
	}
	for _, mark := range p.marks {
		points := make([]vg.Point, len(mark.Points))
		for i, point := range mark.Points {
			points[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
		}
		if len(points) > 0 {
			paint(c, mark.Shape, p.palette.Inks[mark.Ink], points)
		}
	}
}

func paint(c draw.Canvas, shape Shape, ink color.NRGBA, points []vg.Point) {
	line := draw.LineStyle{Color: ink, Width: 2}
	switch shape {
	case Dots, BigDots, Crosses:
		paintGlyphs(c, shape, ink, points)
		return
	case Area, Shading:
		c.FillPolygon(color.NRGBA{R: ink.R, G: ink.G, B: ink.B, A: tint}, c.ClipPolygonXY(points))
		if shape == Shading {
			return
		}
		line.Width, points = 1.5, append(points, points[0])
	case ThinLine:
		line.Width = 1
	case Dashes:
		line.Width, line.Dashes = 1.5, []vg.Length{6, 4}
	}
	c.StrokeLines(line, c.ClipLinesXY(points)...)
}

func paintGlyphs(c draw.Canvas, shape Shape, ink color.NRGBA, points []vg.Point) {
	glyph := draw.GlyphStyle{Color: ink, Radius: 3, Shape: draw.CircleGlyph{}}
	if shape != Dots {
		glyph.Radius = 5
	}
	for _, at := range points {
		switch {
		case shape != Crosses:
			c.DrawGlyph(glyph, at)
		case c.Contains(at):
			line, r := draw.LineStyle{Color: ink, Width: 2}, glyph.Radius-1
			c.StrokeLine2(line, at.X-r, at.Y-r, at.X+r, at.Y+r)
			c.StrokeLine2(line, at.X-r, at.Y+r, at.X+r, at.Y-r)
		}
	}
}
