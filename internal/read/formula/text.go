package formula

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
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
	optioned("LEN LENB", "c", 1, func(o *options) Value { return Number(float64(utf8.RuneCountInString(o.text(0)))) })
	optioned("UPPER", "c", 1, func(o *options) Value { return Text(strings.ToUpper(o.text(0))) })
	optioned("LOWER", "c", 1, func(o *options) Value { return Text(strings.ToLower(o.text(0))) })
	optioned("EXACT", "cc", 2, func(o *options) Value { return Logical(o.text(0) == o.text(1)) })
	optioned("TRIM", "c", 1, func(o *options) Value {
		return Text(strings.Join(strings.FieldsFunc(o.text(0), func(r rune) bool { return r == ' ' }), " "))
	})
	optioned("LEFT LEFTB", "cc", 1, func(o *options) Value { return Text(o.piece(0, o.whole(1, 1))) })
	optioned("MID MIDB", "ccc", 3, func(o *options) Value { return Text(o.piece(o.whole(1, 0)-1, o.whole(2, 0))) })
	optioned("RIGHT RIGHTB", "cc", 1, func(o *options) Value {
		count := o.whole(1, 1)
		return Text(o.piece(max(0, utf8.RuneCountInString(o.text(0))-count), count))
	})
	optioned("REPLACE REPLACEB", "cccc", 4, func(o *options) Value {
		from := o.whole(1, 0) - 1
		o.require(o.whole(2, 0) >= 0, errValue)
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
	optioned("FIND FINDB", "ccc", 2, func(o *options) Value { return o.find(regexp.QuoteMeta(o.text(0))) })
	optioned("SEARCH SEARCHB", "ccc", 2, func(o *options) Value { return o.find(wildcardPattern(o.text(0))) })
	optioned("UNICHAR", "c", 1, func(o *options) Value {
		o.require(o.whole(0, 0) > 0 && utf8.ValidRune(rune(o.whole(0, 0))), errValue)
		return Text(string(rune(o.whole(0, 0))))
	})
	optioned("CHAR", "c", 1, func(o *options) Value {
		o.require(o.whole(0, 0) > 0 && o.whole(0, 0) < 256, errValue)
		return Text(string(o.e.characterSet().DecodeByte(byte(o.whole(0, 0)))))
	})
	first := func(o *options) rune {
		r, width := utf8.DecodeRuneInString(o.text(0))
		o.require(width > 0, errValue)
		return r
	}
	optioned("UNICODE", "c", 1, func(o *options) Value { return whole(int(first(o))) })
	optioned("CODE", "c", 1, func(o *options) Value {
		if code, found := o.e.characterSet().EncodeRune(first(o)); found {
			return whole(int(code))
		}
		return whole('?')
	})
	eager("T", "r", 1, func(e *Evaluator, args []Value) Value {
		return e.ofFirstCell(args[0], func(v Value) Value {
			if v.kind == KindText || v.failed() {
				return v
			}
			return Text("")
		})
	})
	optioned("CLEAN", "c", 1, func(o *options) Value {
		return Text(strings.Join(strings.FieldsFunc(o.text(0), func(r rune) bool { return r < ' ' }), ""))
	})
	optioned("PROPER", "c", 1, func(o *options) Value {
		letters := []rune(strings.ToLower(o.text(0)))
		for i, r := range slices.Backward(letters) {
			if i == 0 || !unicode.IsLetter(letters[i-1]) {
				letters[i] = unicode.ToTitle(r)
			}
		}
		return Text(string(letters))
	})
	optioned("TEXTBEFORE", "cacccr", 2, func(o *options) Value { return o.beside(false) })
	optioned("TEXTAFTER", "cacccr", 2, func(o *options) Value { return o.beside(true) })
	optioned("TEXTSPLIT", "caaccr", 2, split)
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
		switch v = e.settled(v); {
		case v.failed():
			return v
		case v.varies():
			return e.stop(&Error{Cause: "a value that depends on a decision is turned into text", key: keyOf(v)})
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

func (e *Evaluator) characterSet() *charmap.Charmap {
	if e.settings.Macintosh {
		return charmap.Macintosh
	}
	return charmap.Windows1252
}

// delimiters matches any of the texts in argument i; it is nil if that is left out.
func (o *options) delimiters(i int, ignoreCase bool) *regexp.Regexp {
	if optional(o.args, i, Value{kind: kindOmitted}).kind == kindOmitted {
		return nil
	}
	var texts []string
	o.e.each(o.args[i:i+1], func(v Value, _ int, _ bool) { texts = append(texts, regexp.QuoteMeta(o.keep(v).String())) })
	pattern, err := regexp.Compile(map[bool]string{true: "(?i)"}[ignoreCase] + strings.Join(texts, "|"))
	o.require(err == nil, errValue)
	return pattern
}

// beside gives the text before or after one occurrence of a delimiter.
func (o *options) beside(after bool) Value {
	text, pattern, which := o.text(0), o.delimiters(1, o.flag(3, false)), int(math.Floor(max(-math.MaxInt32, min(o.number(2, 1), math.MaxInt32))))
	if !o.require(pattern != nil && which != 0 && max(which, -which) <= max(utf8.RuneCountInString(text), 1), errValue) {
		return Value{}
	}
	found := pattern.FindAllStringIndex(text, -1)
	end := len(text)
	if which < 0 {
		slices.Reverse(found)
		which, end = -which, 0
	}
	if o.flag(4, false) {
		found = append(found, []int{end, end})
	}
	switch {
	case pattern.MatchString("") && len(found) > 0:
		which = 1
	case which > len(found):
		return optional(o.args, 5, failure(errNotAvailable, "the delimiter is not found"))
	}
	if after {
		return Text(text[found[which-1][1]:])
	}
	return Text(text[:found[which-1][0]])
}

func split(o *options) Value {
	cut := func(text string, i int) []string {
		pieces := []string{text}
		if pattern := o.delimiters(i, o.flag(4, false)); pattern != nil && o.require(!pattern.MatchString(""), errValue) {
			pieces = pattern.Split(text, -1)
		}
		return slices.DeleteFunc(pieces, func(piece string) bool { return piece == "" && o.flag(3, false) })
	}
	o.require(o.text(0) != "", errValue)
	var rows [][]string
	width := 0
	for _, line := range cut(o.text(0), 2) {
		rows = append(rows, cut(line, 1))
		width = max(width, len(rows[len(rows)-1]))
	}
	return o.e.tabulate(len(rows), width, func(i, j int) Value {
		if j < len(rows[i]) {
			return Text(rows[i][j])
		}
		return o.padding(5)
	})
}
