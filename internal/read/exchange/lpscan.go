package exchange

import "strings"

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	nameToken
	numberToken
	relationToken // its text is <=, >= or =
	signToken     // any other single character
)

type token struct {
	kind       tokenKind
	text       string
	line       int
	startsLine bool
}

// scanner steps through an LP file. A copy of it looks ahead.
type scanner struct {
	token
	rest string
}

func (s *scanner) is(sign string) bool { return s.kind == signToken && s.text == sign }

func (s scanner) peek() scanner {
	s.advance()
	return s
}

func (s *scanner) advance() {
	afterBracket, before := s.is("]"), s.line
	s.line = max(s.line, 1)
	for s.rest != "" && (s.rest[0] <= ' ' || s.rest[0] == '\\') {
		if s.rest[0] == '\\' {
			_, s.rest, _ = strings.Cut(s.rest, "\n")
			s.line++
			continue
		}
		if s.rest[0] == '\n' {
			s.line++
		}
		s.rest = s.rest[1:]
	}
	length := 1
	switch s.startsLine = s.line != before; {
	case s.rest == "":
		s.kind, length, s.line = endOfFile, 0, max(before, 1)
	case isDigit(s.rest[0]) || s.rest[0] == '.' && len(s.rest) > 1 && isDigit(s.rest[1]):
		s.kind, length = numberToken, numberLength(s.rest)
	case strings.IndexByte("<=>", s.rest[0]) >= 0:
		s.relation()
		return
	case strings.IndexByte("+-*^:[]", s.rest[0]) >= 0 || afterBracket && s.rest[0] == '/':
		s.kind = signToken
	default:
		s.kind, length = nameToken, nameLength(s.rest)
	}
	s.text, s.rest = s.rest[:length], s.rest[length:]
}

func (s *scanner) relation() {
	for _, form := range [][2]string{{"<=", "<="}, {"=<", "<="}, {">=", ">="}, {"=>", ">="}, {"==", "="}, {"<", "<="}, {">", ">="}, {"=", "="}} {
		if rest, found := strings.CutPrefix(s.rest, form[0]); found {
			s.kind, s.text, s.rest = relationToken, form[1], rest
			return
		}
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func numberLength(text string) int {
	end := len(text) - len(strings.TrimLeft(text, "0123456789."))
	if end < len(text) && text[end]|0x20 == 'e' {
		digits := end + 1
		if digits < len(text) && (text[digits] == '+' || text[digits] == '-') {
			digits++
		}
		if digits < len(text) && isDigit(text[digits]) {
			return len(text) - len(strings.TrimLeft(text[digits:], "0123456789"))
		}
	}
	return end
}

// nameLength lets a name hold square brackets, as Gurobi's x[1,2] does, and any sign between them.
func nameLength(text string) int {
	depth := 0
	for i := range len(text) {
		switch c := text[i]; {
		case c <= ' ' || depth == 0 && strings.IndexByte(`+-*^:<=>]\`, c) >= 0:
			return i
		case c == '[':
			depth++
		case c == ']':
			depth--
		}
	}
	return len(text)
}
