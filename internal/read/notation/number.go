package notation

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"kaplan/internal/lazyregexp"
)

// Mark is a set of decimal marks.
type Mark uint8

// The marks. The zero Mark is neither.
const (
	Point Mark = 1 << iota
	Comma
	Either = Point | Comma
)

func (m Mark) String() string {
	if m == Comma {
		return "comma"
	}
	return "point"
}

// Numeral is a number as written, under both conventions.
type Numeral struct {
	Fits         Mark // the decimal marks under which the text is a number; zero if it is not one
	point, comma float64
}

// Value is the number under a decimal mark that fits.
func (n Numeral) Value(m Mark) float64 {
	if m == Comma || n.Fits == Comma {
		return n.comma
	}
	return n.point
}

// Ambiguous says whether the decimal mark matters, as in 1,500.
func (n Numeral) Ambiguous() bool { return n.Fits == Either && n.point != n.comma }

// longestNumeral is room for any float64 written out in full.
const longestNumeral = 1100

// ParseNumber reads a number with any thousands marks, currency, percent sign or
// accountant's brackets. A lone dash, the accountant's zero, is 0.
func ParseNumber(text string) Numeral {
	if n, ok := plainNumber(text); ok || len(text) > longestNumeral || isPlainlyFormula(text) {
		return n
	}
	digits, negative, shift, ok := undress(text)
	if !ok {
		return Numeral{}
	}
	var n Numeral
	if n.point, ok = readDigits(digits, '.', ',', shift); ok {
		n.Fits |= Point
	}
	if n.comma, ok = readDigits(digits, ',', '.', shift); ok {
		n.Fits |= Comma
	}
	if negative {
		n.point, n.comma = 0-n.point, 0-n.comma
	}
	return n
}

// plainNumber is the fast path, for what programs write.
func plainNumber(text string) (Numeral, bool) {
	point := -1
	for i := range len(text) {
		switch b := text[i]; {
		case isDigit(b), b == '-', b == '+', b == 'e', b == 'E':
		case b == '.':
			point = i
		default:
			return Numeral{}, false
		}
	}
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
		return Numeral{}, false
	case point < 0:
		return Numeral{Either, v, v}, true
	case len(text)-point == len(".000") && !strings.ContainsAny(text, "eE"):
		if whole := strings.TrimLeft(text[:point], "+-"); leadsThousands(whole) {
			thousands, err := strconv.Atoi(text[:point] + text[point+1:])
			return Numeral{Either, v, float64(thousands)}, err == nil
		}
	}
	return Numeral{Fits: Point, point: v}, true
}

func isPlainlyFormula(text string) bool {
	for i := range len(text) {
		if b := text[i]; b == '*' || b == '^' || b == '/' || b == '_' || b == 'x' {
			return true
		}
	}
	return false
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func leadsThousands(group string) bool { return len(group) >= 1 && len(group) <= 3 && group[0] != '0' }

// currencies are those written with letters, longest first where one ends or starts another.
var currencies = strings.Fields(`US$ AU$ CA$ NZ$ HK$ MX$ NT$ CN¥ JP¥ R$ A$ C$ S$ USD EUR GBP CHF JPY CNY RMB CAD AUD NZD
	INR RUB SEK NOK DKK PLN CZK HUF BRL MXN ZAR KRW HKD SGD TRY UAH SFr. Fr. Rs. kr. kr zł Kč Ft lei TL руб. руб грн. грн р. 円 元 원`)

// undress takes away all that stands around the digits. The number is the digits
// times ten to the power of shift.
func undress(text string) (digits string, negative bool, shift int, ok bool) {
	text = Trim(strings.Map(plainCharacter, text))
	if inner, quoted := cutAround(text, `="`, `"`); quoted {
		text = inner
	}
	text = strings.TrimPrefix(text, "'")
	signs, units := 0, 0
	for {
		text = strings.Trim(text, " ")
		var found bool
		if text == "-" && signs == 0 {
			return "0", false, 0, units <= 1
		}
		if text, found = cutCurrency(text); found {
			units++
		} else if text, found = cutEither(text, "%"); found {
			units, shift = units+1, -2
		} else if text, found = strings.CutSuffix(text, "‰"); found {
			units, shift = units+1, -3
		} else if text, found = cutAround(text, "(", ")"); found {
			signs, negative = signs+1, true
		} else if text, found = cutEither(text, "-"); found {
			signs, negative = signs+1, true
		} else if text, found = strings.CutPrefix(text, "+"); found {
			signs++
		} else {
			return text, negative, shift, signs <= 1 && units <= 1
		}
	}
}

func plainCharacter(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case r < 0x80:
		return r
	case '٠' <= r && r <= '٩':
		return '0' + r - '٠'
	}
	return plainSign(narrow(r))
}

func cutAround(text, first, last string) (string, bool) {
	if len(text) < len(first)+len(last) || !strings.HasPrefix(text, first) || !strings.HasSuffix(text, last) {
		return text, false
	}
	return text[len(first) : len(text)-len(last)], true
}

func cutEither(text, end string) (string, bool) {
	if rest, found := strings.CutPrefix(text, end); found {
		return rest, true
	}
	return strings.CutSuffix(text, end)
}

func cutCurrency(text string) (string, bool) {
	if text == "" || isDigit(text[0]) && isDigit(text[len(text)-1]) {
		return text, false
	}
	for _, name := range currencies {
		if rest, found := cutEither(text, name); found && !couldBeFormula(text, name, rest) {
			return rest, true
		}
	}
	// Japanese and Korean code pages keep their currency sign in the backslash's place.
	rest := strings.TrimFunc(text, func(r rune) bool { return unicode.Is(unicode.Sc, r) && r != '¢' || r == '\\' })
	return rest, rest != text
}

// couldBeFormula says whether a currency may be a name instead: kr2, USD - 5, 1 - EUR.
// An accountant's zero is told by its padding.
func couldBeFormula(text, currency, rest string) bool {
	if strings.ContainsAny(currency, "$¥.") || strings.Contains(rest, "-  ") || strings.Contains(rest, "  -") {
		return false
	}
	if !strings.HasPrefix(text, currency) {
		rest = strings.TrimRight(rest, " ")
		return strings.HasSuffix(rest, "-") || strings.HasSuffix(rest, "+")
	}
	return !strings.HasPrefix(rest, " ") || strings.IndexAny(strings.TrimLeft(rest, " "), "+-") == 0
}

// readDigits reads digits with their marks and any exponent, under one convention.
func readDigits(text string, decimal, thousands byte, shift int) (float64, bool) {
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		exponent, err := strconv.ParseInt(text[i+1:], 10, 32)
		if err != nil || strings.IndexByte(text, thousands) >= 0 {
			return 0, false
		}
		text, shift = text[:i], shift+int(exponent)
	}
	whole, fraction, _ := strings.Cut(text, string(decimal))
	whole, grouped := ungroup(whole, thousands)
	if !grouped || !allDigits(whole) || !allDigits(fraction) || whole == "" && fraction == "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(whole+"."+fraction+"e"+strconv.Itoa(shift), 64)
	return v, err == nil
}

// ungroup removes thousands marks, if they stand where they should: every three
// digits, or as in India, every two after the last three.
func ungroup(whole string, thousands byte) (string, bool) {
	i := strings.IndexAny(whole, " '"+string(thousands))
	if i < 0 {
		return whole, true
	}
	groups := strings.Split(whole, whole[i:i+1])
	last := len(groups) - 1
	ok := leadsThousands(groups[0]) && len(groups[last]) == 3
	for _, group := range groups[1:last] {
		ok = ok && len(group) == len(groups[1]) && (len(group) == 3 || len(group) == 2 && len(groups[0]) <= 2 && whole[i] == ',')
	}
	return strings.Join(groups, ""), ok
}

// Infinity reads inf, -∞ and their like.
func Infinity(text string) (float64, bool) {
	if len(text) > len(" − infinity ")+4 {
		return 0, false
	}
	word, negative := strings.CutPrefix(strings.TrimPrefix(Fold(text), "'"), "-")
	switch strings.TrimLeft(word, "+ ") {
	case "inf", "infinity", "infinite", "∞":
		if negative {
			return math.Inf(-1), true
		}
		return math.Inf(1), true
	}
	return 0, false
}

const monthPattern = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`

var datePattern = lazyregexp.New(`^(\d{1,4}/\d{1,2}/\d{1,4}|\d{1,4}-\d{1,2}-\d{1,4}|\d{1,2}\.\d{1,2}\.\d{2,4}|` +
	`\d{1,2}[-. ]+` + monthPattern + `([- ]\d{2,4})?|` + monthPattern + `[- ]\d{2,4}|\d{1,2}:\d\d(:\d\d)?)([ t]\d{1,2}:.*)?$`)

// IsDate says whether text is a date or a time, which would otherwise pass for a
// division or a subtraction.
func IsDate(text string) bool {
	const longest = len("2000-01-01T00:00:00.000000+00:00")
	return len(text) <= longest && strings.ContainsAny(text, "0123456789") && strings.ContainsAny(text, "-/.: ") &&
		!strings.ContainsAny(text, "*^(") && datePattern().MatchString(Fold(text))
}
