package cli

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"kaplan/internal/write/phrase"
)

// listedRows is the most that one table or list shows; the report and the JSON have all.
const listedRows = 30

// text is output for reading: paragraphs, lists and tables with a blank line between them.
type text struct{ bytes.Buffer }

// printable keeps a name from the user's file from breaking a line or steering the terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// paragraph writes the lines that are not empty.
func (t *text) paragraph(lines ...string) {
	lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" })
	if t.Len() > 0 && len(lines) > 0 {
		t.WriteByte('\n')
	}
	for _, line := range lines {
		t.WriteString(printable(line) + "\n")
	}
}

func (t *text) list(heading string, items []string) {
	if len(items) == 0 {
		return
	}
	lines := []string{heading + ":"}
	for _, item := range items[:min(len(items), listedRows)] {
		lines = append(lines, "  "+item)
	}
	t.paragraph(append(lines, omitted(len(items)-listedRows))...)
}

func omitted(count int) string {
	if count <= 0 {
		return ""
	}
	return "… and " + phrase.Number(float64(count)) + " more; --json gives them all."
}

// table writes headings and rows. align has an l or an r for each column, and one that
// is empty below its heading is left out.
func (t *text) table(align string, rows [][]string, footnote string) {
	if len(rows) < 2 {
		return
	}
	lines := make([]string, len(rows))
	for column := range len(align) {
		widest, used := 0, false
		for i, row := range rows {
			widest, used = max(widest, displayWidth(row[column])), used || i > 0 && row[column] != ""
		}
		for i := 0; used && i < len(rows); i++ {
			cell := rows[i][column]
			if padding := strings.Repeat(" ", widest-displayWidth(cell)); align[column] == 'r' {
				lines[i] += padding + cell + "  "
			} else {
				lines[i] += cell + padding + "  "
			}
		}
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	t.paragraph(slices.Concat(lines, []string{footnote})...)
}

// displayWidth counts a terminal's columns, of which an East Asian character takes two.
func displayWidth(s string) (columns int) {
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			columns += 2
		case !unicode.Is(unicode.Mn, r):
			columns++
		}
	}
	return columns
}

// shortlist picks the rows to show, in order, preferring those that matter.
func shortlist(count int, matters func(int) bool) []int {
	var chosen []int
	for _, wanted := range []bool{true, false} {
		for i := 0; i < count && len(chosen) < listedRows; i++ {
			if matters(i) == wanted {
				chosen = append(chosen, i)
			}
		}
	}
	slices.Sort(chosen)
	return chosen
}
