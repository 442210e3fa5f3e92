package formula

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// longestText is the most characters that an Excel cell holds.
const longestText = 32767

// optioned adds a function whose body reads its arguments as options.
func optioned(names, parameters string, least int, body func(o *options) Value) {
	eager(names, parameters, least, withOptions(body))
}

func init() {
	eager("CONCATENATE", "|c", 1, func(e *Evaluator, args []Value) Value { return e.join("", args) })
	eager("CONCAT", "|a", 1, func(e *Evaluator, args []Value) Value { return e.joinAll("", true, args) })
	optioned("TEXTJOIN", "cc|a", 3, func(o *options) Value { return o.e.joinAll(o.text(0), o.flag(1, true), o.args[2:]) })
	optioned("LEN", "c", 1, func(o *options) Value { return Number(float64(utf8.RuneCountInString(o.text(0)))) })
	optioned("UPPER", "c", 1, func(o *options) Value { return Text(strings.ToUpper(o.text(0))) })
	optioned("LOWER", "c", 1, func(o *options) Value { return Text(strings.ToLower(o.text(0))) })
	optioned("EXACT", "cc", 2, func(o *options) Value { return Logical(o.text(0) == o.text(1)) })
	optioned("TRIM", "c", 1, func(o *options) Value {
		return Text(strings.Join(strings.FieldsFunc(o.text(0), func(r rune) bool { return r == ' ' }), " "))
	})
	optioned("LEFT", "cc", 1, func(o *options) Value { return Text(o.piece(0, o.whole(1, 1))) })
	optioned("MID", "ccc", 3, func(o *options) Value { return Text(o.piece(o.whole(1, 0)-1, o.whole(2, 0))) })
	optioned("RIGHT", "cc", 1, func(o *options) Value {
		count := o.whole(1, 1)
		return Text(o.piece(max(0, utf8.RuneCountInString(o.text(0))-count), count))
	})
	optioned("REPLACE", "cccc", 4, func(o *options) Value {
		from := o.whole(1, 0) - 1
		return limitedText(o.piece(0, from) + o.text(3) + o.piece(from+o.whole(2, 0), longestText))
	})
	optioned("REPT", "cc", 2, func(o *options) Value {
		text, times := o.text(0), o.whole(1, 0)
		if !o.require(times >= 0 && times*utf8.RuneCountInString(text) <= longestText, errValue) {
			return Value{}
		}
		return Text(strings.Repeat(text, times))
	})
	optioned("SUBSTITUTE", "cccc", 3, substitute)
	optioned("FIND", "ccc", 2, func(o *options) Value { return o.find(regexp.QuoteMeta(o.text(0))) })
	optioned("SEARCH", "ccc", 2, func(o *options) Value { return o.find(wildcardPattern(o.text(0))) })
	optioned("CHAR UNICHAR", "c", 1, func(o *options) Value {
		code := o.whole(0, 0)
		o.require(code > 0 && code <= unicode.MaxRune, errValue)
		return Text(string(rune(code)))
	})
	optioned("CODE UNICODE", "c", 1, func(o *options) Value {
		first, width := utf8.DecodeRuneInString(o.text(0))
		o.require(width > 0, errValue)
		return Number(float64(first))
	})
	eager("VALUE", "v", 1, func(e *Evaluator, args []Value) Value { return e.numeric(args[0]) })
	eager("T", "v", 1, func(_ *Evaluator, args []Value) Value {
		if args[0].kind == KindText || args[0].failed() {
			return args[0]
		}
		return Text("")
	})
	optioned("TEXT", "cc", 2, formatted)
	optioned("HYPERLINK", "cc", 1, func(o *options) Value { return o.args[len(o.args)-1] })
}

func limitedText(text string) Value {
	if len(text) > longestText && utf8.RuneCountInString(text) > longestText {
		return failure(errValue, "the text is too long for a cell")
	}
	return Text(text)
}

func (e *Evaluator) join(between string, values []Value) Value {
	var out strings.Builder
	for i, v := range values {
		switch {
		case v.failed():
			return v
		case v.varies():
			return e.refuse("a value that depends on a decision is turned into text")
		case out.Len() > utf8.UTFMax*longestText:
			return limitedText(out.String())
		case i > 0:
			out.WriteString(between)
		}
		out.WriteString(v.String())
	}
	return limitedText(out.String())
}

func (e *Evaluator) joinAll(between string, skipEmpty bool, args []Value) Value {
	var values []Value
	for _, v := range args {
		a := e.contents(v).asArray()
		if a.sparse && (!skipEmpty || a.fill.String() != "") {
			return e.tooLarge()
		}
		for _, entry := range a.stored() {
			if !skipEmpty || entry.varies() || entry.String() != "" {
				values = append(values, entry)
			}
		}
	}
	return e.join(between, values)
}

// piece gives count characters of the first argument, after skipping some.
func (o *options) piece(skip, count int) string {
	characters := []rune(o.text(0))
	if !o.require(skip >= 0 && count >= 0, errValue) {
		return ""
	}
	return string(characters[min(skip, len(characters)):min(skip+count, len(characters))])
}

func substitute(o *options) Value {
	text, old, replacement, which := o.text(0), o.text(1), o.text(2), o.whole(3, 0)
	pieces := strings.Split(text, old)
	switch {
	case old == "" || which >= len(pieces):
		return Text(text)
	case len(o.args) < 4:
		return o.e.join(replacement, texts(pieces))
	case !o.require(which > 0, errValue):
		return Value{}
	}
	return limitedText(strings.Join(pieces[:which], old) + replacement + strings.Join(pieces[which:], old))
}

func texts(pieces []string) []Value {
	values := make([]Value, len(pieces))
	for i, piece := range pieces {
		values[i] = Text(piece)
	}
	return values
}

// find gives the position of a pattern in the second argument, from the third on.
func (o *options) find(pattern string) Value {
	characters, skip := []rune(o.text(1)), o.whole(2, 1)-1
	compiled, err := regexp.Compile(pattern)
	if !o.require(err == nil && skip >= 0 && skip <= len(characters), errValue) {
		return Value{}
	}
	rest := string(characters[skip:])
	found := compiled.FindStringIndex(rest)
	if found == nil {
		return failure(errValue, "the text is not found")
	}
	return Number(float64(skip + utf8.RuneCountInString(rest[:found[0]]) + 1))
}

// wildcardPattern turns Excel's * ? and ~ into a regular expression that ignores case.
func wildcardPattern(text string) string {
	pattern, escaped := []byte("(?is)"), false
	for _, r := range text {
		switch {
		case escaped || r != '~' && r != '*' && r != '?':
			pattern, escaped = append(pattern, regexp.QuoteMeta(string(r))...), false
		case r == '~':
			escaped = true
		case r == '*':
			pattern = append(pattern, ".*"...)
		default:
			pattern = append(pattern, '.')
		}
	}
	return string(pattern)
}

var plainNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// parseNumber reads a text that is a number in every locale that writes decimal points.
func parseNumber(text string) (float64, bool) {
	digits, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if digits == "" || digits[0] > '9' || !plainNumber.MatchString(digits) {
		return 0, false
	}
	x, err := strconv.ParseFloat(digits, 64)
	if isPercent {
		x /= 100
	}
	return x, err == nil
}

// isRegional tells whether a text that is no plain number may be one, or a date, in
// some locale, as "1,500" and "3/4" are. The file does not record the locale.
func isRegional(text string) bool {
	return strings.ContainsAny(text, "0123456789") && !strings.HasPrefix(text, "--") && !strings.ContainsFunc(text, unicode.IsLetter)
}

// textAsNumber converts a text for arithmetic.
func (e *Evaluator) textAsNumber(text string) Value {
	if x, is := parseNumber(text); is {
		return Number(x)
	}
	if isRegional(text) {
		return e.refuse("the text %q is used as a number, and its value depends on Excel's regional settings; enter it as a number", text)
	}
	return failure(errValue, fmt.Sprintf("the text %q is not a number", text))
}

// numberFormat matches formats such as 000, 0.0% and $#,##0.00.
var numberFormat = regexp.MustCompile(`^([$£€]?)(#,#*|#*)(0+)(?:\.(0{1,15}))?(%?)$`)

func formatted(o *options) Value {
	format := numberFormat.FindStringSubmatch(o.text(1))
	if format == nil {
		return o.e.refuse("TEXT is supported only with number formats such as 000, 0.0%% and $#,##0.00")
	}
	currency, grouped, zeros, decimals, percent := format[1], strings.Contains(format[2], ","), len(format[3]), len(format[4]), format[5]
	if v := optional(o.args, 0, Value{}); v.kind == KindText && o.e.numeric(v).failed() {
		return v
	}
	x := o.number(0, 0)
	if percent != "" {
		x *= 100
	}
	if x = o.e.round(symmetric((*Evaluator).nearest), Number(x), decimals).number; x < 0 {
		currency, x = "-"+currency, -x
	}
	digits := strconv.FormatFloat(x, 'f', decimals, 64)
	digits = strings.Repeat("0", max(0, zeros-digitsEnd(digits, 0))) + digits
	for at := digitsEnd(digits, 0) - 3; grouped && at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return Text(currency + digits + percent)
}
