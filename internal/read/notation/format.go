package notation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"kaplan/internal/lazyregexp"
)

// formatToken splits a number format into literals, bracketed parts, words and signs.
var formatToken = lazyregexp.New(`(?is)"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[-+]|y+|m+|d+|h+|s+|.`)

// Format shows a number in one of Excel's number formats, as an English Excel would. It fails
// for a fraction, a condition, or a date out of range.
func (c Calendar) Format(x float64, code string) (string, bool) {
	sections := [][]string{nil}
	for _, token := range formatToken().FindAllString(code, -1) {
		switch last := len(sections) - 1; {
		case token == ";":
			sections = append(sections, nil)
		case len(token) > 1 && token[0] == '[' && strings.ContainsAny(token[1:2], "<>="):
			return "", false
		default:
			sections[last] = append(sections[last], token)
		}
	}
	tokens := sections[0]
	switch {
	case x < 0 && len(sections) > 1 && !slices.Contains(sections[1], "@"):
		tokens, x = sections[1], -x
	case x == 0 && len(sections) > 2 && !slices.Contains(sections[2], "@"):
		tokens = sections[2]
	}
	switch {
	case slices.ContainsFunc(tokens, isDateToken):
		return c.formatDate(x, tokens)
	case slices.Contains(tokens, "/") && slices.Contains(tokens, "?"):
		return "", false
	}
	return formatNumber(x, tokens), true
}

func isDateToken(token string) bool {
	word := strings.Trim(strings.ToLower(token), "[]")
	return word != "" && strings.Trim(word, word[:1]) == "" && strings.ContainsAny(word, "ymdhs")
}

func isDigitToken(token string) bool { return token == "0" || token == "#" || token == "?" }

func literal(token string) string {
	switch {
	case len(token) == 1:
		return token
	case token[0] == '"':
		return token[1 : len(token)-1]
	case token[0] == '\\':
		return token[1:]
	case token[0] == '_':
		return " "
	case strings.HasPrefix(token, "[$"):
		symbol, _, _ := strings.Cut(token[2:len(token)-1], "-")
		return symbol
	case token[0] == '*' || token[0] == '[':
		return ""
	}
	return token
}

// rounded gives the digits of a number that is not negative, with halves rounded up at 15 digits.
func rounded(x float64, decimals int) (whole, fraction string) {
	if scaled, err := strconv.ParseFloat(strconv.FormatFloat(x*math.Pow10(decimals), 'e', 14, 64), 64); err == nil && scaled < 1e15 {
		x = math.Floor(scaled+0.5) / math.Pow10(decimals)
	}
	whole, fraction, _ = strings.Cut(strconv.FormatFloat(x, 'f', decimals, 64), ".")
	return strings.TrimLeft(whole, "0"), fraction
}

func formatNumber(x float64, tokens []string) string {
	size, exponent := math.Abs(x), ""
	if at := slices.IndexFunc(tokens, func(t string) bool { return strings.EqualFold(t, "e+") || strings.EqualFold(t, "e-") }); at >= 0 {
		size, exponent = scientific(size, tokens[:at], tokens[at], tokens[at+1:])
		tokens = tokens[:at]
	}
	var kept []string
	grouped := false
	for i, token := range tokens {
		switch {
		case token == "," && slices.ContainsFunc(tokens[:i], isDigitToken):
			if slices.ContainsFunc(tokens[i:], isDigitToken) && tokens[i+1] != "." {
				grouped = true
			} else {
				size /= 1000
			}
			continue
		case token == "%":
			size *= 100
		case strings.EqualFold(token, "general") || token == "@":
			token = `"` + strconv.FormatFloat(size, 'G', 11, 64) + `"`
		}
		kept = append(kept, token)
	}
	point := slices.Index(kept, ".")
	if point < 0 {
		point = len(kept)
	}
	whole, fraction := rounded(size, countDigits(kept[point:]))
	text := placeWhole(kept[:point], whole, grouped, point < len(kept)) + placeFraction(kept[point:], fraction) + exponent
	if x < 0 && (strings.Trim(whole+fraction, "0") != "" || countDigits(kept) == 0) {
		return "-" + text
	}
	return text
}

func countDigits(tokens []string) int {
	return len(slices.DeleteFunc(slices.Clone(tokens), func(t string) bool { return !isDigitToken(t) }))
}

func scientific(size float64, mantissa []string, sign string, rest []string) (float64, string) {
	point := append(slices.Clone(mantissa), ".")
	places := max(countDigits(point[:slices.Index(point, ".")]), 1)
	power := 0
	if size > 0 {
		power = int(math.Floor(math.Log10(size)/float64(places))) * places
		if whole, _ := rounded(size/math.Pow10(power), countDigits(mantissa)-places); len(whole) > places {
			power += places
		}
	}
	mark := sign[:1]
	if power < 0 {
		mark += "-"
	} else if sign[1] == '+' {
		mark += "+"
	}
	return size / math.Pow10(power), mark + placeWhole(rest, strconv.Itoa(max(power, -power)), false, false)
}

// placeWhole fills the places before the point from the right. The first takes all the digits that are left.
func placeWhole(tokens []string, digits string, grouped, hasPoint bool) string {
	var pieces []string
	first, count := slices.IndexFunc(tokens, isDigitToken), 0
	put := func(digit string) {
		if grouped && count > 0 && count%3 == 0 {
			digit += ","
		}
		pieces, count = append(pieces, digit), count+1
	}
	putRest := func() {
		for ; digits != ""; digits = digits[:len(digits)-1] {
			put(digits[len(digits)-1:])
		}
	}
	if first < 0 && hasPoint {
		putRest()
	}
	for i, token := range slices.Backward(tokens) {
		switch {
		case !isDigitToken(token):
			pieces = append(pieces, literal(token))
		case digits != "" && i == first:
			putRest()
		case digits != "":
			put(digits[len(digits)-1:])
			digits = digits[:len(digits)-1]
		case token == "0":
			put("0")
		case token == "?":
			pieces = append(pieces, " ")
		}
	}
	slices.Reverse(pieces)
	return strings.Join(pieces, "")
}

func placeFraction(tokens []string, digits string) string {
	var text strings.Builder
	digits = strings.TrimRight(digits, "0")
	for _, token := range tokens {
		switch {
		case !isDigitToken(token):
			text.WriteString(literal(token))
		case digits != "":
			text.WriteString(digits[:1])
			digits = digits[1:]
		case token != "#":
			text.WriteString(strings.Replace(token, "?", " ", 1))
		}
	}
	return text.String()
}

func (c Calendar) formatDate(x float64, tokens []string) (string, bool) {
	if x < 0 || x >= LastSerial+1 {
		return "", false
	}
	decimals := countDigits(tokens)
	unit := int(math.Pow10(min(decimals, 3)))
	ticks := int(math.Round(x * SecondsInDay * float64(unit)))
	seconds := ticks / unit
	date, hour := c.Date(seconds/SecondsInDay), seconds/3600%24
	isHalf := func(t string) bool { return strings.EqualFold(t, "am/pm") || strings.EqualFold(t, "a/p") }
	if slices.ContainsFunc(tokens, isHalf) {
		hour = (hour+11)%12 + 1
	}
	var text strings.Builder
	fraction := fmt.Sprintf("%0*d", min(decimals, 3), ticks%unit) + strings.Repeat("0", decimals)
	for i, token := range tokens {
		word := strings.ToLower(token)
		number := func(n int) { fmt.Fprintf(&text, "%0*d", min(len(strings.Trim(word, "[]")), 2), n) }
		name := func(full string) { text.WriteString(full[:map[int]int{3: 3, 4: len(full), 5: 1}[min(len(word), 5)]]) }
		switch {
		case isHalf(token):
			text.WriteString(strings.Split(strings.ToUpper(token), "/")[seconds/3600%24/12])
		case isDigitToken(token):
			text.WriteString(fraction[:1])
			fraction = fraction[1:]
		case !isDateToken(token):
			text.WriteString(literal(token))
		case word[0] == '[':
			number(seconds / map[byte]int{'h': 3600, 'm': 60, 's': 1, 'd': SecondsInDay, 'y': SecondsInDay}[word[1]])
		case word[0] == 'y' && len(word) > 2:
			number(date.Year)
		case word[0] == 'y':
			fmt.Fprintf(&text, "%02d", date.Year%100)
		case word[0] == 'd' && len(word) > 2:
			word = word[:min(len(word), 4)]
			name(time.Weekday(c.Weekday(seconds / SecondsInDay)).String())
		case word[0] == 'd':
			number(date.Day)
		case word[0] == 'h':
			number(hour)
		case word[0] == 's':
			number(seconds % 60)
		case len(word) > 2:
			name(time.Month(date.Month).String())
		case meansMinutes(tokens, i):
			number(seconds / 60 % 60)
		default:
			number(date.Month)
		}
	}
	return text.String(), true
}

// meansMinutes says that an m follows hours or comes before seconds.
func meansMinutes(tokens []string, at int) bool {
	for _, before := range slices.Backward(tokens[:at]) {
		if isDateToken(before) {
			if strings.ContainsAny(before, "hH") {
				return true
			}
			break
		}
	}
	after := slices.IndexFunc(tokens[at+1:], isDateToken)
	return after >= 0 && strings.ContainsAny(tokens[at+1+after], "sS")
}
