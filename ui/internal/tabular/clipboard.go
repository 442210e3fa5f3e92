package tabular

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"kaplan/internal/write/phrase"
)

// MaxBlock bounds the cells copied or cleared at once. A sparse table may span
// billions, and Select All must not hang on them.
const MaxBlock = 5_000_000

// Check refuses a block that is too large to go through cell by cell.
func (b Block) Check() error {
	if cells := b.Rows() * b.Columns(); cells > MaxBlock {
		return fmt.Errorf("the selection has %s; select no more than %s at a time",
			phrase.Count(cells, "cell"), phrase.Number(MaxBlock))
	}
	return nil
}

// CopyStyle says how a block is written for the clipboard.
type CopyStyle struct {
	Headings     bool
	DecimalComma bool // as the user's Excel expects numbers
}

// Copy writes a block as the tab-separated text that spreadsheets paste. Numbers
// keep all their digits, and text that would be run as a formula stays text.
func (t Table) Copy(b Block, style CopyStyle) string {
	var out strings.Builder
	line := func(cell func(column int) Cell) {
		for column := b.First.Column; column <= b.Last.Column; column++ {
			if column > b.First.Column {
				out.WriteByte('\t')
			}
			out.WriteString(style.field(cell(column)))
		}
		out.WriteByte('\n')
	}
	if style.Headings {
		line(func(column int) Cell { return Text(t.Heading(column)) })
	}
	for row := b.First.Row; row <= b.Last.Row; row++ {
		line(func(column int) Cell { return t.Cell(row, column) })
	}
	return out.String()
}

func (s CopyStyle) field(c Cell) string {
	if c.IsNumber && !math.IsInf(c.Value, 0) {
		number := strconv.FormatFloat(c.Value, 'g', -1, 64)
		if s.DecimalComma {
			return strings.Replace(number, ".", ",", 1)
		}
		return number
	}
	text := c.Text
	if looksLikeFormula(strings.TrimLeft(text, "'")) {
		text = "'" + text
	}
	if strings.ContainsAny(text, "\t\r\n\"") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func looksLikeFormula(text string) bool {
	text = strings.TrimSpace(text)
	return len(text) > 1 && strings.ContainsRune("=+-@", rune(text[0]))
}

// Pasted splits clipboard text into rows of fields, undoing what Copy does to text.
// encoding/csv will not do: it drops blank lines, which here are blank cells.
func Pasted(text string) [][]string {
	text = strings.TrimSuffix(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	rows := [][]string{nil}
	for {
		field, rest := nextField(text)
		if strings.HasPrefix(field, "'") && looksLikeFormula(strings.TrimLeft(field, "'")) {
			field = field[1:]
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], field)
		if rest == "" {
			return rows
		}
		if rest[0] == '\n' {
			rows = append(rows, nil)
		}
		text = rest[1:]
	}
}

// nextField gives the first field, and the text from its separator on.
func nextField(text string) (field, rest string) {
	if strings.HasPrefix(text, `"`) {
		for i := 1; i < len(text); i++ {
			if text[i] != '"' {
				continue
			}
			if i++; i == len(text) || text[i] == '\t' || text[i] == '\n' {
				return strings.ReplaceAll(text[1:i-1], `""`, `"`), text[i:]
			}
			if text[i] != '"' {
				break // the quotes are part of the text
			}
		}
	}
	if end := strings.IndexAny(text, "\t\n"); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}
