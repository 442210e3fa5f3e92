package ods

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/markup"
)

// looks are the spreadsheet's styles, by name.
type looks struct {
	cellStyles      map[string]cellStyle // the default has the empty name
	numberStyles    map[string]numberStyle
	widths, heights map[string]float64 // in points
	hiddenTables    map[string]bool
	styles          map[string]*excelize.Style
}

// cellStyle holds what a style changes of its parent.
type cellStyle struct {
	parent     string
	properties map[string]string
}

func newLooks() looks {
	return looks{map[string]cellStyle{}, map[string]numberStyle{}, map[string]float64{}, map[string]float64{}, map[string]bool{}, map[string]*excelize.Style{}}
}

var keptProperties = strings.Fields(`background-color border border-left border-right border-top border-bottom wrap-option vertical-align
	text-align text-align-source color font-name font-size font-weight font-style text-underline-style text-line-through-style`)

// readStyle reads a style of any kind, and gives the bytes that it keeps.
func (l *looks) readStyle(x *markup.Scanner) (size int) {
	name, family := x.Attr("name"), x.Attr("family")
	if !x.Opens("style") && !x.Opens("default-style") {
		l.numberStyles[name] = readNumberStyle(x)
		return len(name) + len(l.numberStyles[name].code)
	}
	style := cellStyle{x.Attr("parent-style-name"), map[string]string{}}
	if numbers := x.Attr("data-style-name"); numbers != "" {
		style.properties["data-style-name"] = numbers
	}
	size = len(x.Attrs)
	for depth, empty := x.Depth, x.Empty; !empty && x.Within(depth); {
		switch {
		case x.Opens("table-column-properties"):
			l.widths[name] = points(x.Attr("column-width"))
		case x.Opens("table-row-properties") && !x.Flag("use-optimal-row-height"):
			l.heights[name] = points(x.Attr("row-height"))
		case x.Opens("table-properties"):
			l.hiddenTables[name] = x.Attr("display") == "false"
		case family == "table-cell":
			for _, property := range keptProperties {
				if value := x.Attr(property); value != "" {
					style.properties[property], size = value, size+len(value)
				}
			}
		}
	}
	if family == "table-cell" {
		l.cellStyles[name] = style
	}
	return size
}

var lengthPattern = lazyregexp.New(`(\d{1,6}(?:\.\d*)?)(pt|in|cm|mm|pc|px)`)

// points reads the first length in a text; 0 if there is none.
func points(text string) float64 {
	parts := lengthPattern().FindStringSubmatch(text)
	if parts == nil {
		return 0
	}
	length, _ := strconv.ParseFloat(parts[1], 64) // the pattern has checked it
	return length * map[string]float64{"pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pc": 12, "px": 0.75}[parts[2]]
}

var colourPattern = lazyregexp.New(`#[[:xdigit:]]{6}`)

func colour(text string) string { return strings.TrimPrefix(colourPattern().FindString(text), "#") }

// inherited gives a style's properties together with those of its ancestors.
func (l *looks) inherited(name string) map[string]string {
	const mostAncestors = 20 // they may form a circle
	var line []cellStyle
	for ; name != "" && len(line) < mostAncestors; name = l.cellStyles[name].parent {
		line = append(line, l.cellStyles[name])
	}
	properties := map[string]string{}
	for _, style := range slices.Backward(append(line, l.cellStyles[""])) {
		if style.properties["border"] != "" {
			maps.DeleteFunc(properties, func(key, _ string) bool { return strings.HasPrefix(key, "border-") })
		}
		maps.Copy(properties, style.properties)
	}
	return properties
}

func (l *looks) style(name string) *excelize.Style {
	if _, defined := l.cellStyles[name]; !defined {
		name = ""
	}
	if l.styles[name] != nil {
		return l.styles[name]
	}
	p := l.inherited(name)
	isSet := func(property string) bool { return p[property] != "" && p[property] != "none" }
	style := &excelize.Style{
		Font: &excelize.Font{
			Family: p["font-name"], Size: points(p["font-size"]), Color: colour(p["color"]), Strike: isSet("text-line-through-style"),
			Bold: p["font-weight"] == "bold" || len(p["font-weight"]) == len("600") && p["font-weight"] >= "600", Italic: p["font-style"] == "italic",
		},
		Alignment: &excelize.Alignment{WrapText: p["wrap-option"] == "wrap", Vertical: map[string]string{"top": "top", "middle": "center"}[p["vertical-align"]]},
	}
	if isSet("text-underline-style") {
		style.Font.Underline = "single"
	}
	if p["text-align-source"] != "value-type" {
		style.Alignment.Horizontal = map[string]string{"start": "left", "left": "left", "center": "center", "end": "right", "right": "right", "justify": "justify"}[p["text-align"]]
	}
	if fill := colour(p["background-color"]); fill != "" {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{fill}}
	}
	for _, side := range []string{"left", "right", "top", "bottom"} {
		if line := cmp.Or(p["border-"+side], p["border"]); points(line) > 0 && !strings.Contains(line, "none") {
			style.Border = append(style.Border, excelize.Border{Type: side, Style: lineStyle(line), Color: cmp.Or(colour(line), "000000")})
		}
	}
	if code := l.numberFormat(p["data-style-name"]); code != "" && code != "General" {
		style.CustomNumFmt = &code
	}
	l.styles[name] = style
	return style
}

// lineStyle gives excelize's number for a border such as "0.74pt solid #000000".
func lineStyle(line string) int {
	const thin, medium, dashed, dotted, thick, double = 1, 2, 3, 4, 5, 6
	switch width := points(line); {
	case strings.Contains(line, "double"):
		return double
	case strings.Contains(line, "dash"):
		return dashed
	case strings.Contains(line, "dot"):
		return dotted
	case width > 2:
		return thick
	case width > 1:
		return medium
	}
	return thin
}
