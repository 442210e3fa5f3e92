package formula

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type operator uint8

const (
	opNone operator = iota
	opEqual
	opUnequal
	opLess
	opAtMost
	opGreater
	opAtLeast
	opJoin
	opAdd
	opSubtract
	opMultiply
	opDivide
	opPower
	opUnion
	opIntersect
	opRange
)

// Levels of precedence, loosest first.
const (
	levelNone = iota
	levelCompare
	levelJoin
	levelAdd
	levelMultiply
	levelPower
	levelReference
)

var levels = [...]int{
	opEqual: levelCompare, opUnequal: levelCompare, opLess: levelCompare, opAtMost: levelCompare,
	opGreater: levelCompare, opAtLeast: levelCompare, opJoin: levelJoin, opAdd: levelAdd, opSubtract: levelAdd,
	opMultiply: levelMultiply, opDivide: levelMultiply, opPower: levelPower,
	opUnion: levelReference, opIntersect: levelReference, opRange: levelReference,
}

// plainSigns gives the keyboard's sign for one pasted from a document.
var plainSigns = map[rune]rune{
	'×': '*', '·': '*', '⋅': '*', '∙': '*', '∗': '*', '✕': '*', '÷': '/', '∕': '/', '⁄': '/',
	'−': '-', '–': '-', '—': '-', '‐': '-', '‑': '-', '‒': '-', 'ˆ': '^', '、': ',',
}

const (
	superscripts     = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
	plainSuperscript = "0123456789-+"
	endOfText        = rune(-1)
)

// scanner steps through a formula's text. After a fault it stands at the end.
type scanner struct {
	*Formula
	Syntax
	at    int
	sign  rune // the character at the position, in its plain form
	width int
	fault *Error
}

func (s *scanner) fail(at int, format string, args ...any) {
	if s.fault == nil {
		s.fault = s.errorAt(at, fmt.Sprintf(format, args...))
	}
	s.moveTo(len(s.text))
}

// moveTo goes to the first character from offset on that is not a space.
func (s *scanner) moveTo(offset int) {
	for s.at = offset; s.at < len(s.text); s.at += s.width {
		s.sign, s.width = rune(s.text[s.at]), 1
		if s.sign >= utf8.RuneSelf {
			s.sign, s.width = plainSign(s.text[s.at:])
		}
		if s.sign != ' ' && (s.sign < '\t' || s.sign > '\r') {
			return
		}
	}
	s.sign, s.width = endOfText, 0
}

func (s *scanner) advance() { s.moveTo(s.at + s.width) }

func plainSign(text string) (rune, int) {
	const fullWidthShift = '！' - '!'
	r, width := utf8.DecodeRuneInString(text)
	switch plain, pasted := plainSigns[r]; {
	case pasted:
		return plain, width
	case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
		return ' ', width
	case r >= '！' && r <= '～' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '＿':
		return r - fullWidthShift, width
	}
	return r, width
}

// operator gives the operator at the position and its length, without moving.
func (s *scanner) operator() (operator, int) {
	following := byte(0)
	if s.at+s.width < len(s.text) {
		following = s.text[s.at+s.width]
	}
	switch s.sign {
	case '+':
		return opAdd, s.width
	case '-':
		return opSubtract, s.width
	case '*':
		if following == '*' && s.typed {
			return opPower, s.width + 1
		}
		return opMultiply, s.width
	case '/':
		return opDivide, s.width
	case '^':
		return opPower, s.width
	case '&':
		return opJoin, s.width
	case endOfText, ')', ',':
		return opNone, 0
	}
	return s.comparison(following)
}

var comparisons = map[rune]operator{'=': opEqual, '<': opLess, '>': opGreater, '≤': opAtMost, '≥': opAtLeast, '≠': opUnequal}

func (s *scanner) comparison(following byte) (operator, int) {
	op := comparisons[s.sign]
	switch {
	case op == opLess && following == '=':
		return opAtMost, s.width + 1
	case op == opLess && following == '>':
		return opUnequal, s.width + 1
	case op == opGreater && following == '=':
		return opAtLeast, s.width + 1
	}
	return op, s.width
}

func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

func digitsEnd(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func startsWord(text string, typed bool) bool {
	r, _ := utf8.DecodeRuneInString(text)
	if r < utf8.RuneSelf {
		return isLetter(byte(r)) || r == '_' || r == '\\' && !typed
	}
	return inWord(r, typed) && !unicode.IsDigit(r)
}

// inWord tells whether a character beyond ASCII may stand in a name. Excel takes
// nearly any; a typed formula keeps the mathematical signs for itself.
func inWord(r rune, typed bool) bool {
	if !typed {
		return !unicode.IsSpace(r)
	}
	return unicode.IsLetter(r) && r != 'ˆ' || unicode.IsDigit(r) || unicode.IsMark(r) || r >= '₀' && r <= '₉' || r == '＿'
}

func wordEnd(text string, i int, typed bool) int {
	for i < len(text) {
		c := text[i]
		if isLetter(c) || isDigit(c) || c == '_' || c == '.' || !typed && (c == '\\' || c == '?') {
			i++
			continue
		}
		if c < utf8.RuneSelf {
			break
		}
		r, width := utf8.DecodeRuneInString(text[i:])
		if !inWord(r, typed) {
			break
		}
		i += width
	}
	return i
}

// numberEnd finds the end of the number at the position, and of its whole part.
func (s *scanner) numberEnd() (whole, end int) {
	text := s.text
	whole = digitsEnd(text, s.at)
	end = whole
	if end < len(text) {
		if fraction := digitsEnd(text, end+1); text[end] == '.' || text[end] == ',' && s.DecimalComma && fraction > end+1 {
			end = fraction
		}
	}
	if end < len(text) && text[end]|0x20 == 'e' {
		digits := end + 1
		for _, sign := range [...]string{"+", "-", "−"} {
			if strings.HasPrefix(text[end+1:], sign) {
				digits += len(sign)
			}
		}
		if last := digitsEnd(text, digits); last > digits {
			end = last
		}
	}
	return whole, end
}

// number reads the number at the position and tells whether it has a decimal comma.
func (s *scanner) number() (value float64, comma bool) {
	start := s.at
	whole, end := s.numberEnd()
	written := s.text[start:end]
	comma = whole < end && s.text[whole] == ','
	value, err := strconv.ParseFloat(written, 64)
	if err != nil {
		value, err = strconv.ParseFloat(strings.Replace(strings.Replace(written, ",", ".", 1), "−", "-", 1), 64)
	}
	const group = len(".000")
	switch {
	case err != nil:
		s.fail(start, "%s is not a number that can be used", written)
	case s.DecimalComma && !comma && end-whole == group && digitsEnd(s.text, whole+1) == end && s.text[whole] == '.' && value >= 1 && value < 1000:
		s.fail(start, "%s could be a decimal or have a thousands mark, as this file writes decimal commas; write it without the point", written)
	default:
		s.moveTo(end)
	}
	return value, comma
}

func isSuperscript(r rune) bool { return r >= '²' && strings.ContainsRune(superscripts, r) }

// superscript reads a raised exponent such as ² or ⁻¹.
func (s *scanner) superscript() float64 {
	start, plain := s.at, []byte(nil)
	for isSuperscript(s.sign) {
		place := utf8.RuneCountInString(superscripts[:strings.IndexRune(superscripts, s.sign)])
		plain = append(plain, plainSuperscript[place])
		s.advance()
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	if err != nil {
		s.fail(start, "this raised exponent is not a number")
	}
	return value
}

// quotedEnd finds the end of the quotation that opens at start, in which the mark
// itself is doubled. It gives 0 if the quotation is not closed.
func quotedEnd(text string, start int) int {
	mark := text[start]
	for i := start + 1; i < len(text); i++ {
		if text[i] == mark {
			if i++; i == len(text) || text[i] != mark {
				return i
			}
		}
	}
	return 0
}

func unquote(quoted string) string {
	mark := quoted[:1]
	return strings.ReplaceAll(quoted[1:len(quoted)-1], mark+mark, mark)
}
