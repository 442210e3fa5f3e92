package xlsx

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"kaplan/internal/read/sheet"
)

// MaxName is the longest name of a sheet, in UTF-16 units.
const MaxName = 31

const declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"

// output writes XML. The first error sticks, and Flush returns it.
type output struct{ *bufio.Writer }

func (o *output) text(pieces ...string) {
	for _, piece := range pieces {
		_, _ = o.WriteString(piece)
	}
}

func (o *output) bytes(data []byte) { _, _ = o.Write(data) }

func escaped(text string) string { return string(appendEscaped(nil, text)) }

// appendEscaped writes text as XML content or as an attribute's value. Characters that
// XML forbids take the spreadsheet format's _xHHHH_ form.
func appendEscaped(to []byte, text string) []byte {
	for _, r := range text {
		switch {
		case r == '&':
			to = append(to, "&amp;"...)
		case r == '<':
			to = append(to, "&lt;"...)
		case r == '>':
			to = append(to, "&gt;"...)
		case r == '"':
			to = append(to, "&quot;"...)
		case needsCode(r):
			to = fmt.Appendf(to, "_x%04X_", r)
		default:
			to = utf8.AppendRune(to, r)
		}
	}
	return to
}

func needsCode(r rune) bool { return r < ' ' && r != '\n' && r != '\t' || r == 0xFFFE || r == 0xFFFF }

// cellText readies text for a cell: cut to what Excel will open, and with anything
// that would read as an _xHHHH_ escape escaped itself.
func cellText(text string) string {
	text = Shorten(text, sheet.WorkbookText)
	for at := 0; ; at++ {
		i := strings.Index(text[at:], "_x")
		if at += i; i < 0 || at+len("_xHHHH_") > len(text) {
			return text
		}
		if _, err := strconv.ParseUint(text[at+2:at+6], 16, 16); err == nil && text[at+6] == '_' {
			text = text[:at] + "_x005F" + text[at:]
			at += len("_x005F")
		}
	}
}

// Shorten cuts text to this many UTF-16 units, ending it with an ellipsis if it was longer.
func Shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	units, cut := 0, 0
	for i, r := range text {
		if units < limit {
			cut = i
		}
		if units += utf16.RuneLen(r); units > limit {
			return text[:cut] + "…"
		}
	}
	return text
}

// quoted gives a sheet's name as a formula may always write it.
func quoted(name string) string { return "'" + strings.ReplaceAll(name, "'", "''") + "'" }
