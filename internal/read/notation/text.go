// Package notation reads names, numbers and formulas' punctuation as people write
// them in different countries and programs.
package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// invisible covers zero-width spaces, soft hyphens, direction marks and the like.
func invisible(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) }

// Trim removes spaces of every sort, and invisible marks, from both ends.
func Trim(text string) string {
	if n := len(text); n == 0 || ' ' < text[0] && text[0] < utf8.RuneSelf && ' ' < text[n-1] && text[n-1] < utf8.RuneSelf {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || invisible(r) })
}

// Fold gives the same text for names that differ only in letter case, spacing or
// Unicode form.
func Fold(name string) string {
	ascii, spaced := true, false
	for i := range len(name) {
		ascii, spaced = ascii && name[i] < utf8.RuneSelf, spaced || name[i] <= ' '
	}
	if !ascii {
		name = norm.NFKC.String(cases.Fold().String(norm.NFKC.String(strings.Map(plainSign, name))))
	}
	if spaced || !ascii {
		name = strings.Join(strings.Fields(name), " ")
	}
	return strings.ToLower(name)
}

// Narrow turns the full-width letters, digits and signs of East Asian text into ASCII.
func Narrow(text string) string {
	const leadByte = 0xef // of them all, in UTF-8
	if strings.IndexByte(text, leadByte) < 0 {
		return text
	}
	return strings.Map(narrow, text)
}

func narrow(r rune) rune {
	if '！' <= r && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// plainSign undoes what word processors do to dashes and apostrophes.
func plainSign(r rune) rune {
	switch {
	case invisible(r):
		return -1
	case r == '−' || '‐' <= r && r <= '―':
		return '-'
	case r == '’' || r == '‘' || r == 'ʼ':
		return '\''
	}
	return r
}

// Resembles says whether two folded words are near enough for one to be the other
// misspelt: one slip apart, or two in a long word.
func Resembles(a, b string) bool {
	const longWord, longest = 8, 64
	slips := 1
	switch size := min(len(a), len(b)); {
	case size < 2 || size > longest || max(len(a), len(b))-size > 2*utf8.UTFMax:
		return false
	case size >= longWord:
		slips = 2
	}
	return withinSlips(a, b, slips)
}

// withinSlips counts a letter added, lost, changed or swapped with its neighbour as a slip.
func withinSlips(a, b string, slips int) bool {
	first, i := utf8.DecodeRuneInString(a)
	other, j := utf8.DecodeRuneInString(b)
	switch {
	case a == b:
		return true
	case first == other && i > 0 && j > 0:
		return withinSlips(a[i:], b[j:], slips)
	case slips == 0:
		return false
	}
	swapped := strings.HasPrefix(a[i:], b[:j]) && strings.HasPrefix(b[j:], a[:i])
	return withinSlips(a[i:], b, slips-1) || withinSlips(a, b[j:], slips-1) || withinSlips(a[i:], b[j:], slips-1) ||
		swapped && withinSlips(a[i+j:], b[i+j:], slips-1)
}
