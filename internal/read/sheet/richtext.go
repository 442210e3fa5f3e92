package sheet

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"kaplan/internal/markup"
)

// richText joins the runs of the string item just opened, without its phonetic guides.
func richText(x *markup.Scanner) string {
	if x.Empty {
		return ""
	}
	var text strings.Builder
	phonetic := false
	for depth := x.Depth; x.Within(depth); {
		if string(x.Name) == "rPh" {
			phonetic = !x.Closing && !x.Empty
		} else if x.Opens("t") && !phonetic {
			if text.WriteString(markup.Unescape(x.Content())); text.Len() > markup.MaxToken {
				x.Fail(markup.ErrTokenSize)
			}
		}
	}
	return unescapeControls(text.String())
}

// unescapeControls undoes Excel's _x000D_ notation for what XML cannot hold.
func unescapeControls(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	const length = len("_x0000_")
	var units []uint16
	for next := 0; next < len(text); {
		rest := text[next:]
		if len(rest) >= length && rest[:2] == "_x" && rest[length-1] == '_' {
			if unit, err := strconv.ParseUint(rest[2:length-1], 16, 16); err == nil {
				units, next = append(units, uint16(unit)), next+length
				continue
			}
		}
		r, size := utf8.DecodeRuneInString(rest)
		units, next = utf16.AppendRune(units, r), next+size
	}
	return string(utf16.Decode(units))
}
