//go:build !nogui

package look

import (
	"image/color"
	"math"

	"fyne.io/fyne/v2/theme"
)

func plainColour(c color.Color) color.NRGBA { return color.NRGBAModel.Convert(c).(color.NRGBA) }

// luminance is the relative luminance of WCAG 2.
func luminance(c color.NRGBA) float64 {
	linear := func(v uint8) float64 { return math.Pow(float64(v)/math.MaxUint8, 2.2) }
	return 0.2126*linear(c.R) + 0.7152*linear(c.G) + 0.0722*linear(c.B)
}

func contrast(a, b color.NRGBA) float64 {
	ratio := (luminance(a) + 0.05) / (luminance(b) + 0.05)
	return max(ratio, 1/ratio)
}

func mixed(from, to color.NRGBA, share float64) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a))) }
	return color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: math.MaxUint8}
}

var white, black = color.NRGBA{R: 255, G: 255, B: 255, A: 255}, color.NRGBA{A: 255}

// OnSheet gives a cell's fill as it is shown. On dark paper it keeps its hue and its distance from the paper.
func OnSheet(fill color.NRGBA) color.NRGBA {
	paper := plainColour(theme.Color(Paper))
	switch {
	case fill.A == 0:
		return paper
	case luminance(paper) > 0.5:
		return fill
	}
	least := min(fill.R, fill.G, fill.B)
	lift := func(base, channel uint8) uint8 {
		return base + uint8(0.14*float64(255-least)+min(0.6*float64(channel-least), 30+0.1*float64(channel-least)))
	}
	return color.NRGBA{R: lift(paper.R, fill.R), G: lift(paper.G, fill.G), B: lift(paper.B, fill.B), A: math.MaxUint8}
}

// Legible gives a cell's ink, moved towards white or black until it can be read on its fill.
func Legible(ink, fill color.NRGBA) color.Color {
	enough := 4.5 // WCAG level AA; thin pale strokes on dark need more
	behind, towards := OnSheet(fill), black
	if contrast(white, behind) > contrast(black, behind) {
		towards, enough = white, 7
	}
	if ink.A == 0 || ink == black {
		ink = plainColour(theme.Color(theme.ColorNameForeground))
	}
	for share := 0.0; share < 1; share += 0.125 {
		if moved := mixed(ink, towards, share); contrast(moved, behind) >= enough {
			return moved
		}
	}
	return towards
}
