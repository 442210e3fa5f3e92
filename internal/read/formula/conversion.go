package formula

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/notation"
)

var plainNumber = lazyregexp.New(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// parseNumber reads a text that is a number in every locale that writes decimal points.
func parseNumber(text string) (float64, bool) {
	digits, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if digits == "" || digits[0] > '9' || !plainNumber().MatchString(digits) {
		return 0, false
	}
	x, err := strconv.ParseFloat(digits, 64)
	if isPercent {
		x /= 100
	}
	return x, err == nil
}

// numberIn reads a number, a date or a time that can mean only one thing.
func (e *Evaluator) numberIn(text string) (float64, bool) {
	if x, is := parseNumber(text); is {
		return x, true
	}
	x, reading := e.settings.Parse(text)
	return x, reading == notation.OneDate
}

// regionalNumber matches amounts with marks that differ by region, such as 1,500 and 23 €.
var regionalNumber = lazyregexp.New(`^[-+(\s]*\p{Sc}?[-\s]*\d[\d.,'\s\x{a0}]*(?:\d/\d+)?[\s%)\p{Sc}]*$`)

// isRegional tells whether a text that is no plain number is one, or a date, in some
// regions only, as "1,500" and "3/4" are. The file does not record the region.
func (e *Evaluator) isRegional(text string) bool {
	_, reading := e.settings.Parse(text)
	return reading == notation.ManyDates || regionalNumber().MatchString(text) && !strings.HasPrefix(text, "--")
}

func (e *Evaluator) textAsNumber(text string) Value {
	if x, is := e.numberIn(text); is {
		return Number(x)
	}
	if e.isRegional(text) {
		return e.refuse("the text %q is used as a number, and its value depends on Excel's regional settings; enter it as a number", text)
	}
	return failure(errValue, fmt.Sprintf("the text %q is not a number", text))
}

func init() {
	optioned("VALUE", "v", 1, func(o *options) Value { return o.e.numeric(o.args[0]) })
	optioned("NUMBERVALUE", "ccc", 1, func(o *options) Value {
		decimal, group := optional(o.args, 1, Text(".")).String(), optional(o.args, 2, Text(",")).String()
		if !o.require(decimal != "" && group != "" && (len(o.args) < 3 || decimal[0] != group[0]), errValue) {
			return Value{}
		}
		text := strings.Join(strings.Fields(o.text(0)), "")
		digits := strings.TrimRight(text, "%")
		units, fraction, hasPoint := strings.Cut(digits, string([]rune(decimal)[:1]))
		if units = strings.ReplaceAll(units, string([]rune(group)[:1]), ""); hasPoint {
			units += "." + fraction
		}
		x, ok := o.e.numberIn(units)
		o.require(ok || text == "", errValue)
		return Number(x / math.Pow(100, float64(len(text)-len(digits))))
	})
	optioned("TEXT", "cc", 2, func(o *options) Value {
		if v := o.args[0]; v.kind == KindLogical || v.kind == KindText && o.e.numeric(v).failed() {
			return Text(v.String())
		}
		return o.formatted(o.number(0, 0), o.text(1))
	})
	optioned("FIXED", "ccc", 1, func(o *options) Value {
		return o.withDecimals(map[bool]string{false: "#,##0", true: "0"}[o.flag(2, false)])
	})
	optioned("VALUETOTEXT", "cc", 1, func(o *options) Value { return Text(written(o.args[0], o.isStrict(1))) })
	optioned("ARRAYTOTEXT", "ac", 1, func(o *options) Value {
		a, strict := o.e.contents(o.args[0]).asArray(), o.isStrict(1)
		var text strings.Builder
		for i := 0; i < a.len() && text.Len() <= longestText; i++ {
			switch {
			case i > 0 && !strict:
				text.WriteString(", ")
			case i > 0:
				text.WriteString(map[bool]string{true: ";", false: ","}[i%a.columns == 0])
			}
			if v := a.at(i); v.varies() {
				o.keep(v)
			}
			text.WriteString(written(a.at(i), strict))
		}
		if strict {
			return limitedText("{" + text.String() + "}")
		}
		return limitedText(text.String())
	})
}

func (o *options) isStrict(i int) bool {
	o.require(o.whole(i, 0) == 0 || o.whole(i, 0) == 1, errValue)
	return o.whole(i, 0) == 1
}

func written(v Value, strict bool) string {
	if strict && v.kind == KindText {
		return `"` + strings.ReplaceAll(v.text, `"`, `""`) + `"`
	}
	return v.String()
}

func (o *options) formatted(x float64, code string) Value {
	text, ok := o.e.settings.Format(x, code)
	if !ok && (x < 0 || x > notation.LastSerial) {
		return failure(errValue, "the number is no date")
	}
	if !ok {
		return o.e.refuse("%s is not supported with the format %q", o.e.functionName(), code)
	}
	return Text(text)
}

// withDecimals shows the first argument to as many decimals as the second says.
func (o *options) withDecimals(units string) Value {
	digits := o.whole(1, 2)
	x := o.e.round(symmetric((*Evaluator).nearest), Number(o.number(0, 0)), digits).number
	if !o.require(digits <= 127, errValue) {
		return Value{}
	}
	return o.formatted(x, strings.TrimSuffix(units+"."+strings.Repeat("0", max(digits, 0)), "."))
}
