//go:build !nogui

// Package look holds the window's colours and sizes.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"kaplan/ui/internal/chart"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
)

// Colours that Fyne's themes do not have.
const (
	Paper         fyne.ThemeColorName = "paper" // cards, tables and charts
	Quiet         fyne.ThemeColorName = "quiet" // secondary text
	Accent        fyne.ThemeColorName = "accent"
	InfoTint      fyne.ThemeColorName = "infoTint"
	GoodTint      fyne.ThemeColorName = "goodTint"
	DoubtTint     fyne.ThemeColorName = "doubtTint"
	BadTint       fyne.ThemeColorName = "badTint"
	DecisionInk   fyne.ThemeColorName = "decision"
	ObjectiveInk  fyne.ThemeColorName = "objective"
	ConstraintInk fyne.ThemeColorName = "constraint"
	chartWarm     fyne.ThemeColorName = "chartWarm"
	chartFaint    fyne.ThemeColorName = "chartFaint"
)

// colours gives each name's light and dark value as RRGGBBAA.
func colours(name fyne.ThemeColorName) (light, dark uint32) {
	switch name {
	case theme.ColorNameBackground:
		return 0xf4f6f9ff, 0x16191fff
	case Paper, theme.ColorNameOverlayBackground, theme.ColorNameMenuBackground:
		return 0xffffffff, 0x1f232bff
	case theme.ColorNameInputBackground:
		return 0xf0f3f8ff, 0x181b21ff
	case theme.ColorNameHeaderBackground:
		return 0xf0f3f7ff, 0x282d37ff
	case theme.ColorNameButton:
		return 0xe4e9f0ff, 0x323945ff
	case theme.ColorNameDisabledButton:
		return 0xeef1f5ff, 0x252a33ff
	case theme.ColorNameForeground:
		return 0x1b2330ff, 0xe6e9efff
	case Quiet, theme.ColorNamePlaceHolder:
		return 0x606c7eff, 0x9aa4b4ff
	case theme.ColorNameDisabled, chartFaint:
		return 0x98a2b1ff, 0x6b7585ff
	case theme.ColorNameSeparator:
		return 0xdfe4ebff, 0x323843ff
	case theme.ColorNameInputBorder:
		return 0xc3cbd7ff, 0x4a5361ff
	case theme.ColorNamePrimary:
		return 0x1f62d0ff, 0x3b7de8ff
	case Accent, theme.ColorNameHyperlink:
		return 0x1f62d0ff, 0x72a7f7ff
	case theme.ColorNameForegroundOnPrimary:
		return 0xffffffff, 0xffffffff
	case theme.ColorNameSelection, theme.ColorNameFocus:
		return 0x1f62d02a, 0x72a7f738
	case theme.ColorNameHover:
		return 0x1f62d00e, 0xffffff0c
	case theme.ColorNameScrollBar:
		return 0x606c7e80, 0x9aa4b480
	case theme.ColorNameSuccess:
		return 0x177a45ff, 0x55c78aff
	case theme.ColorNameWarning:
		return 0x9a5b00ff, 0xf0b354ff
	case theme.ColorNameError:
		return 0xc22f2fff, 0xf47f7fff
	case DecisionInk:
		return 0xc2189bff, 0xf078d2ff
	case ObjectiveInk:
		return 0x0b7f8cff, 0x4fd3e0ff
	case chartWarm, ConstraintInk:
		return 0xe07b12ff, 0xf5a04cff
	case InfoTint:
		return 0xe4eefcff, 0x22334fff
	case GoodTint:
		return 0xe3f5eaff, 0x1c3529ff
	case DoubtTint:
		return 0xfdf2dbff, 0x3c3119ff
	case BadTint:
		return 0xfce8e8ff, 0x422427ff
	}
	return 0, 0
}

// Theme is Kaplan's theme: light, dark, or whichever the system asks for.
type Theme struct{ Choice preferences.Theme }

// Color implements fyne.Theme.
func (t Theme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch t.Choice {
	case preferences.Light:
		variant = theme.VariantLight
	case preferences.Dark:
		variant = theme.VariantDark
	}
	rgba, dark := colours(name)
	if variant == theme.VariantDark {
		rgba = dark
	}
	if rgba == 0 {
		return theme.DefaultTheme().Color(name, variant)
	}
	c := color.NRGBA{R: uint8(rgba >> 24), G: uint8(rgba >> 16), B: uint8(rgba >> 8), A: uint8(rgba)}
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low byte of 95% of this alpha. Fully opaque
		// text would leave them too faint to read.
		r, g, b, _ := c.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff78}
	}
	return c
}

// Font implements fyne.Theme.
func (Theme) Font(style fyne.TextStyle) fyne.Resource { return theme.DefaultTheme().Font(style) }

// Icon implements fyne.Theme.
func (Theme) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }

// Size implements fyne.Theme.
func (Theme) Size(name fyne.ThemeSizeName) float32 {
	switch name {
	case theme.SizeNameText:
		return 13
	case theme.SizeNameCaptionText:
		return 12
	case theme.SizeNameSubHeadingText:
		return 16
	case theme.SizeNameHeadingText:
		return 22
	case theme.SizeNameInnerPadding:
		return 7
	case theme.SizeNameInlineIcon:
		return 18
	}
	return theme.DefaultTheme().Size(name)
}

// Ink gives the colour of text in a tone.
func Ink(tone tabular.Tone) fyne.ThemeColorName {
	switch tone {
	case tabular.Quiet:
		return Quiet
	case tabular.Good:
		return theme.ColorNameSuccess
	case tabular.Doubtful:
		return theme.ColorNameWarning
	case tabular.Bad:
		return theme.ColorNameError
	}
	return theme.ColorNameForeground
}

// Tint gives the colour behind a message in a tone.
func Tint(tone tabular.Tone) fyne.ThemeColorName {
	switch tone {
	case tabular.Good, tabular.Marked:
		return GoodTint
	case tabular.Doubtful:
		return DoubtTint
	case tabular.Bad:
		return BadTint
	}
	return InfoTint
}

// ChartPalette gives the current theme's colours for charts.
func ChartPalette() chart.Palette {
	of := func(name fyne.ThemeColorName) color.NRGBA {
		return color.NRGBAModel.Convert(theme.Color(name)).(color.NRGBA)
	}
	palette := chart.Palette{Paper: of(Paper), Rule: of(theme.ColorNameSeparator), Labels: of(Quiet)}
	palette.Inks[chart.Blue] = of(Accent)
	palette.Inks[chart.Orange] = of(chartWarm)
	palette.Inks[chart.Green] = of(theme.ColorNameSuccess)
	palette.Inks[chart.Red] = of(theme.ColorNameError)
	palette.Inks[chart.Grey] = of(chartFaint)
	palette.Inks[chart.Black] = of(theme.ColorNameForeground)
	return palette
}
