package ods

import (
	"cmp"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/markup"
)

// numberStyle is a number format, which may hand some values over to others. ODF 1.3 part 3, 16.29.
type numberStyle struct {
	code  string // in Excel's notation
	cases []numberCase
}

type numberCase struct{ condition, style string }

// Excel's limits on a number format.
const mostDigits, mostCases, longestFormat = 30, 3, 255

// dateCodes has the short and the long form of each part of a date.
var dateCodes = map[string][2]string{
	"year": {"yy", "yyyy"}, "month": {"m", "mm"}, "day": {"d", "dd"}, "day-of-week": {"ddd", "dddd"},
	"hours": {"h", "hh"}, "minutes": {"m", "mm"}, "seconds": {"s", "ss"}, "am-pm": {"AM/PM", "AM/PM"},
	"text-content": {"@", "@"}, "boolean": {`"TRUE";"TRUE";"FALSE"`},
}

func readNumberStyle(x *markup.Scanner) (style numberStyle) {
	percentage, elapsed := x.Opens("percentage-style"), x.Attr("truncate-on-overflow") == "false"
	for depth, empty := x.Depth, x.Empty; !empty && x.Within(depth); {
		switch {
		case x.Closing || len(style.code) > longestFormat:
		case x.Opens("number"), x.Opens("scientific-number"):
			style.code += digitsCode(x)
		case x.Opens("fraction"):
			style.code += "# ??/??"
		case x.Opens("text"), x.Opens("currency-symbol"):
			style.code += literalCode(markup.Unescape(x.Content()), percentage)
		case x.Opens("text-properties") && strings.EqualFold(x.Attr("color"), "#ff0000"):
			style.code = "[Red]" + style.code
		case x.Opens("map") && len(style.cases) < mostCases:
			style.cases = append(style.cases, numberCase{strings.TrimPrefix(x.Attr("condition"), "value()"), x.Attr("apply-style-name")})
		case dateCodes[string(x.Name)][0] != "":
			code := dateCode(x)
			if elapsed {
				code, elapsed = "["+code+"]", false
			}
			style.code += code
		}
	}
	return style
}

func dateCode(x *markup.Scanner) string {
	code := dateCodes[string(x.Name)][0]
	if x.Attr("style") == "long" {
		code = dateCodes[string(x.Name)][1]
	}
	if x.Flag("textual") {
		code += "mm"
	}
	if decimals := min(x.Count("decimal-places", 0), 3); decimals > 0 {
		code += "." + strings.Repeat("0", decimals)
	}
	return code
}

func digitsCode(x *markup.Scanner) string {
	if x.Attr("decimal-places") == "" && !x.Flag("grouping") {
		return "General"
	}
	decimals, whole := min(x.Count("decimal-places", 0), mostDigits), min(x.Count("min-integer-digits", 1), mostDigits)
	code := cmp.Or(strings.Repeat("0", whole), "#")
	if x.Flag("grouping") {
		code = strings.Repeat("#", max(4-len(code), 0)) + code
		code = code[:len(code)-3] + "," + code[len(code)-3:]
	}
	if zeros := min(x.Count("min-decimal-places", decimals), decimals); decimals > 0 {
		code += "." + strings.Repeat("0", zeros) + strings.Repeat("#", decimals-zeros)
	}
	if x.Opens("scientific-number") {
		return code + "E+00"
	}
	for factor := x.Count("display-factor", 1); factor >= 1000; factor /= 1000 {
		code += ","
	}
	return code
}

func literalCode(text string, percentage bool) string {
	if text = strings.ReplaceAll(text, `"`, "'"); strings.Trim(text, " -/:()") == "" {
		return text
	}
	code := `"` + text + `"`
	if percentage {
		code = strings.ReplaceAll(strings.Replace(code, "%", `"%"`, 1), `""`, "")
	}
	return code
}

// numberFormat gives the code of a style with its cases; empty if Excel could not hold it.
func (l *looks) numberFormat(name string) string {
	style, code := l.numberStyles[name], ""
	usual := [][]string{1: {">=0"}, 2: {">0", "<0"}, 3: {">0", "<0", "=0"}}[len(style.cases)]
	for i, c := range style.cases {
		if c.condition != usual[i] && i < 2 && conditionPattern().MatchString(c.condition) {
			code += "[" + strings.Replace(c.condition, "!=", "<>", 1) + "]"
		}
		code += l.numberStyles[c.style].code + ";"
	}
	if code += style.code; len(code) > longestFormat {
		return ""
	}
	return code
}

var conditionPattern = lazyregexp.New(`^([<>]=?|!?=)-?\d+(\.\d+)?$`)
