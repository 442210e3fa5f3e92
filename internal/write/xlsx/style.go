package xlsx

import (
	"cmp"

	"github.com/xuri/excelize/v2"
)

// Style is how a cell looks. The zero Style is the workbook's normal one.
type Style struct {
	Format       string // an Excel number format
	Bold, Italic bool
	Size         int    // in points
	Colour, Fill string // RRGGBB
	Rule         string // the colour of a line below the cell
	Align        Alignment
	Wrap         bool // onto several lines, from the top of the cell

	literal bool // the text looks like a formula, and is to stay text when edited
}

// Alignment places a value across its cell.
type Alignment string

// The alignments. With none, numbers go to the right and text to the left.
const (
	Left   Alignment = "left"
	Centre Alignment = "center"
	Right  Alignment = "right"
	// Indented is left with a margin, for text that follows a column of numbers.
	Indented Alignment = "indented"
)

const fontName, fontSize = "Calibri", 11

// options describes the style to excelize. Its number format is left to styleSheet.
func (s Style) options() *excelize.Style {
	style := &excelize.Style{
		Font:      &excelize.Font{Family: fontName, Size: float64(cmp.Or(s.Size, fontSize)), Bold: s.Bold, Italic: s.Italic, Color: s.Colour},
		Alignment: &excelize.Alignment{Horizontal: string(s.Align), Vertical: "top", WrapText: s.Wrap},
	}
	if s.Align == Indented {
		style.Alignment.Horizontal, style.Alignment.Indent = string(Left), 1
	}
	if s.Fill != "" {
		style.Fill = solid(s.Fill)
	}
	if s.Rule != "" {
		style.Border = []excelize.Border{{Type: "bottom", Style: 1, Color: s.Rule}}
	}
	return style
}
