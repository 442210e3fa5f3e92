//go:build !nogui

package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/look"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// surface is a rectangle that follows the theme.
type surface struct {
	widget.BaseWidget
	fill, border fyne.ThemeColorName // "" for none
	box          canvas.Rectangle
}

func newSurface(fill fyne.ThemeColorName, radius float32) *surface {
	s := &surface{fill: fill}
	s.box.CornerRadius = radius
	s.ExtendBaseWidget(s)
	return s
}

func themed(name fyne.ThemeColorName) color.Color {
	if name == "" {
		return color.Transparent
	}
	return theme.Color(name)
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer {
	s.paint()
	return widget.NewSimpleRenderer(&s.box)
}

func (s *surface) Refresh() {
	s.paint()
	s.BaseWidget.Refresh()
}

func (s *surface) paint() {
	s.box.FillColor, s.box.StrokeColor = themed(s.fill), themed(s.border)
	if s.border != "" {
		s.box.StrokeWidth = 1
	}
}

func (s *surface) setFill(fill fyne.ThemeColorName) {
	if s.fill != fill {
		s.fill = fill
		s.Refresh()
	}
}

// line is one line of text without padding. Unless it is rigid it asks for no width,
// and ends in an ellipsis where it must: a long name never widens the window.
type line struct {
	widget.BaseWidget
	text        string
	ink         fyne.ThemeColorName
	size        fyne.ThemeSizeName
	bold, rigid bool
	shown       canvas.Text
}

func newLine(text string) *line {
	l := &line{text: text, ink: theme.ColorNameForeground, size: theme.SizeNameText}
	l.ExtendBaseWidget(l)
	return l
}

// newLabel is a line that always shows all its text.
func newLabel(text string) *line {
	l := newLine(text)
	l.rigid = true
	return l
}

func (l *line) quiet() *line {
	l.ink = look.Quiet
	return l
}

func (l *line) strong(size fyne.ThemeSizeName) *line {
	l.bold, l.size = true, size
	return l
}

func (l *line) set(text string) { l.setIn(text, l.ink) }

func (l *line) setMessage(m workspace.Message) { l.setIn(m.Text, look.Ink(m.Tone)) }

func (l *line) setIn(text string, ink fyne.ThemeColorName) {
	if l.text != text || l.ink != ink {
		l.text, l.ink = text, ink
		l.Refresh()
	}
}

func (l *line) measure(text string) fyne.Size {
	return fyne.MeasureText(text, theme.Size(l.size), fyne.TextStyle{Bold: l.bold})
}

func (l *line) CreateRenderer() fyne.WidgetRenderer { return lineRenderer{l} }

type lineRenderer struct{ l *line }

func (r lineRenderer) Destroy()                     {}
func (r lineRenderer) Layout(fyne.Size)             { r.Refresh() }
func (r lineRenderer) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{&r.l.shown} }

func (r lineRenderer) MinSize() fyne.Size {
	size := fyne.NewSize(0, r.l.measure("M").Height)
	if r.l.rigid {
		size.Width = r.l.measure(r.l.text).Width
	}
	return size
}

func (r lineRenderer) Refresh() {
	l, shown := r.l, &r.l.shown
	shown.Text, shown.Color, shown.TextSize, shown.TextStyle.Bold = l.text, themed(l.ink), theme.Size(l.size), l.bold
	if !l.rigid {
		shown.Text = grid.Fit(l.text, l.Size().Width, func(s string) float32 { return l.measure(s).Width })
	}
	shown.Resize(l.Size())
	shown.Refresh()
}

// newParagraph is text that wraps.
func newParagraph(text string) *widget.Label {
	p := widget.NewLabel(abridged(text))
	p.Wrapping = fyne.TextWrapWord
	return p
}

// abridged keeps a message from a huge model from filling the window.
func abridged(text string) string {
	const mostLetters, mostLines = 700, 12
	letters, lines := 0, 1
	for i, r := range text {
		if r == '\n' {
			lines++
		}
		if letters++; letters > mostLetters || lines > mostLines {
			return text[:i] + "…"
		}
	}
	return text
}

func setText(label *widget.Label, text string) {
	if text = abridged(text); label.Text != text {
		label.SetText(text)
	}
}

// banner is a tinted message with any buttons that answer it.
type banner struct {
	*fyne.Container
	tint *surface
	text *widget.Label
}

func newBanner(buttons ...fyne.CanvasObject) *banner {
	b := &banner{tint: newSurface(look.InfoTint, cornerRadius), text: newParagraph("")}
	b.Container = container.NewStack(b.tint, inset(3, 6, container.NewBorder(nil, nil, nil, container.NewCenter(container.NewHBox(buttons...)), b.text)))
	b.Hide()
	return b
}

// set shows the message, or hides the banner if it is empty.
func (b *banner) set(m workspace.Message) {
	b.tint.setFill(look.Tint(m.Tone))
	setText(b.text, m.Text)
	setVisible(b.Container, m.Text != "")
}

// setIf shows a message while a condition holds.
func (b *banner) setIf(condition bool, text string, tone tabular.Tone) {
	if !condition {
		text = ""
	}
	b.set(workspace.Message{Text: text, Tone: tone})
}

func setVisible(o fyne.CanvasObject, visible bool) {
	switch {
	case o.Visible() == visible:
	case visible:
		o.Show()
		o.Refresh()
	default:
		o.Hide()
	}
}

func setEnabled(w fyne.Disableable, enabled bool) {
	switch {
	case w.Disabled() != enabled:
	case enabled:
		w.Enable()
	default:
		w.Disable()
	}
}

func primaryButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, Importance: widget.HighImportance, OnTapped: tapped}
}

func flatButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, Importance: widget.LowImportance, OnTapped: tapped}
}

func setPrimary(b *widget.Button, primary bool) {
	importance := widget.MediumImportance
	if primary {
		importance = widget.HighImportance
	}
	if b.Importance != importance {
		b.Importance = importance
		b.Refresh()
	}
}

// tile is a button that shows any content.
func tile(content fyne.CanvasObject, tapped func()) *fyne.Container {
	return container.NewStack(flatButton("", nil, tapped), content)
}

// figure is a captioned number.
func figure(caption string, value *line) fyne.CanvasObject {
	return tight(newLine(caption).quiet(), value.strong(theme.SizeNameSubHeadingText))
}
