package calc

import (
	"fmt"
	"strings"

	"kaplan/internal/read/formula"
)

// DescribeError says which error a value is, and where it arose.
func DescribeError(v formula.Value) string {
	if v.Cause() == "" {
		return "its value is " + v.String()
	}
	return fmt.Sprintf("its value is %s (%s)", v, v.Cause())
}

// Shorten keeps a message readable when it quotes the user's text.
func Shorten(text string) string { return Clip(text, 200) }

// Clip cuts a text off after so many characters.
func Clip(text string, characters int) string {
	for offset := range text {
		if characters--; characters < 0 {
			return text[:offset] + "…"
		}
	}
	return text
}

func fold(name string) string { return strings.ToLower(name) }
