package xls

import (
	"cmp"
	"encoding/hex"
	"strings"

	"github.com/xuri/excelize/v2"
)

// looks are the workbook's fonts, colours and formats.
type looks struct {
	fonts   []font
	numbers map[int]string
	palette []string
	formats []record // XF records, which may come before the palette
	styles  map[int]*excelize.Style
}

type font struct {
	excelize.Font
	colour int
}

// The palette's first colours are fixed, and those after its last are the system's.
const fixedColours, colours = 8, 64

func newLooks() looks {
	return looks{numbers: map[int]string{}, palette: append([]string(nil), excelize.IndexedColorMapping[:colours]...), styles: map[int]*excelize.Style{}}
}

// readLook takes a copy of the record, since a look is never worth an error.
func (l *looks) readLook(r record) {
	const most = 1 << 16 // that a cell could refer to
	switch {
	case r.kind == recordFont && len(l.fonts) < most:
		const skipped = 4 // no font has this number
		if l.fonts = append(l.fonts, readFont(&r)); len(l.fonts) == skipped {
			l.fonts = append(l.fonts, l.fonts[0])
		}
	case r.kind == recordFormat && r.old():
		number := r.u16()
		l.numbers[number] = r.text(r.u8())
	case r.kind == recordFormat:
		number := r.u16()
		l.numbers[number] = r.text(r.u16())
	case r.kind == recordXF && len(l.formats) < most:
		l.formats = append(l.formats, r)
	case r.kind == recordPalette:
		r.skip(2)
		for i := fixedColours; i < colours && r.left() >= 4; i++ {
			l.palette[i] = strings.ToUpper(hex.EncodeToString(r.take(4)[:3]))
		}
	}
}

// readFont follows [MS-XLS] 2.4.122.
func readFont(r *record) (f font) {
	const twipsInPoint, italic, struck, boldWeight = 20, 1 << 1, 1 << 3, 600
	f.Size = float64(r.u16()) / twipsInPoint
	flags := r.u16()
	f.Italic, f.Strike, f.colour, f.Bold = flags&italic != 0, flags&struck != 0, r.u16(), r.u16() >= boldWeight
	r.skip(2)
	f.Underline = []string{"", "single", "double", ""}[r.u8()&3]
	r.skip(3)
	f.Family = r.text(r.u8())
	return f
}

// colour is empty for the system's own.
func (l *looks) colour(index uint32) string {
	if index < colours {
		return l.palette[index]
	}
	return ""
}

func (l *looks) style(index int) *excelize.Style {
	if l.styles[index] == nil && index < len(l.formats) {
		l.styles[index] = l.readStyle(l.formats[index])
	}
	return l.styles[index]
}

func bits(word uint32, first, count int) uint32 { return word >> first & (1<<count - 1) }

// readStyle follows [MS-XLS] 2.4.353 and 2.5.20.
func (l *looks) readStyle(r record) *excelize.Style {
	style := &excelize.Style{}
	if i := r.u16(); i < len(l.fonts) {
		f := l.fonts[i]
		f.Color = l.colour(uint32(f.colour))
		style.Font = &f.Font
	}
	style.NumFmt = r.u16()
	if code := l.numbers[style.NumFmt]; code != "" {
		style.NumFmt, style.CustomNumFmt = 0, &code
	}
	r.skip(2)
	placing := uint32(r.u8())
	style.Alignment = &excelize.Alignment{
		Horizontal: []string{"", "left", "center", "right", "fill", "justify", "centerContinuous", "distributed"}[bits(placing, 0, 3)],
		WrapText:   bits(placing, 3, 1) != 0,
		Vertical:   []string{"top", "center", "", "justify", "distributed", "", "", ""}[bits(placing, 4, 3)],
	}
	var pattern, fill uint32
	var lines, inks [4]uint32 // left, right, top, bottom
	if r.skip(1); r.old() {
		area, sides := r.u32(), r.u32()
		pattern, fill = bits(area, 16, 6), bits(area, 0, 7)
		lines = [4]uint32{bits(sides, 3, 3), bits(sides, 6, 3), bits(sides, 0, 3), bits(area, 22, 3)}
		inks = [4]uint32{bits(sides, 16, 7), bits(sides, 23, 7), bits(sides, 9, 7), bits(area, 25, 7)}
	} else {
		style.Alignment.Indent = r.u16() & 0xf
		sides, more := r.u32(), r.u32()
		pattern, fill = bits(more, 26, 6), bits(uint32(r.u16()), 0, 7)
		lines = [4]uint32{bits(sides, 0, 4), bits(sides, 4, 4), bits(sides, 8, 4), bits(sides, 12, 4)}
		inks = [4]uint32{bits(sides, 16, 7), bits(sides, 23, 7), bits(more, 0, 7), bits(more, 7, 7)}
	}
	if pattern != 0 && l.colour(fill) != "" {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: int(pattern), Color: []string{l.colour(fill)}}
	}
	for i, side := range []string{"left", "right", "top", "bottom"} {
		if lines[i] != 0 {
			style.Border = append(style.Border, excelize.Border{Type: side, Style: int(lines[i]), Color: cmp.Or(l.colour(inks[i]), "000000")})
		}
	}
	return style
}
