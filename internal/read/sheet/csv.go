package sheet

import (
	"bytes"
	"errors"
	"strings"
)

// parse splits source into cells, which point into it. encoding/csv would copy every
// field, and accepts neither bare CR line ends nor a space before a quote.
func (s *Sheet) parse(used *budget) error {
	if strings.TrimSpace(s.source) == "" {
		return errors.New("the file is empty")
	}
	scan := csvScanner{text: s.source}
	s.Dialect.lineEnd = lineEndOf(s.source)
	if stated, length := statedSeparator(s.source); length > 0 {
		s.Dialect.Separator, scan.at = stated, length
	} else if s.Dialect.Separator == 0 {
		s.Dialect.Separator = guessSeparator(s.source)
	}
	s.Dialect.preamble, scan.separator = s.source[:scan.at], s.Dialect.Separator
	grid := gridBuilder{sheet: s, used: used}
	for number := 1; scan.at < len(scan.text); number++ {
		start := scan.at
		for column, more := 1, true; more; column++ {
			f := scan.field()
			if more = f.more; f.unclosed {
				return &ReadError{Row: number, Column: column, Cause: `the quotation mark (") that opens this cell is never closed`}
			}
			if f.start == f.end {
				continue
			}
			if column > maxColumns {
				return PastLimit("%d columns", maxColumns)
			}
			if err := grid.add(s.storeField(f, column, used)); err != nil {
				return err
			}
		}
		grid.endRow(number, span(start, scan.at))
		scan.skipLineEnd()
	}
	return used.check()
}

func (s *Sheet) storeField(f csvField, column int, used *budget) stored {
	if !f.escaped {
		return stored{value: span(f.start, f.end), key: storedKey(column, inSource, Text)}
	}
	used.text += f.end - f.start + textOverhead
	return s.store(Cell{Column: column, Kind: Text, Text: strings.ReplaceAll(s.source[f.start:f.end], `""`, `"`)})
}

type csvScanner struct {
	text      string
	at        int
	separator byte
}

type csvField struct {
	start, end int
	escaped    bool // it has doubled quotes
	unclosed   bool
	more       bool // another follows in the row
}

func (c *csvScanner) field() csvField {
	text, i := c.text, c.at
	for i < len(text) && text[i] == ' ' {
		i++
	}
	f, quoted := csvField{}, false
	if i < len(text) && text[i] == '"' {
		f, quoted = c.quotedField(i + 1)
	}
	if !quoted {
		f = csvField{start: i}
		for separator := c.separator; i < len(text) && text[i] != separator && text[i] != '\n' && text[i] != '\r'; {
			i++
		}
		f.end, c.at = i, i
	}
	if f.more = c.at < len(text) && text[c.at] == c.separator; f.more {
		c.at++
	}
	return f
}

// quotedField fails if text follows the closing quote, which then was only text.
func (c *csvScanner) quotedField(start int) (csvField, bool) {
	f := csvField{start: start, end: start}
	for {
		quote := strings.IndexByte(c.text[f.end:], '"')
		if quote < 0 {
			f.unclosed, c.at = true, len(c.text)
			return f, true
		}
		if f.end += quote; !strings.HasPrefix(c.text[f.end:], `""`) {
			break
		}
		f.end, f.escaped = f.end+2, true
	}
	rest := strings.TrimLeft(c.text[f.end+1:], " ")
	if rest != "" && rest[0] != c.separator && rest[0] != '\r' && rest[0] != '\n' {
		return f, false
	}
	c.at = len(c.text) - len(rest)
	return f, true
}

func (c *csvScanner) skipLineEnd() {
	// CR CR LF is what a program writes that forgets to turn off Windows's translation.
	for _, end := range [...]string{"\n", "\r\n", "\r\r\n", "\r"} {
		if strings.HasPrefix(c.text[c.at:], end) {
			c.at += len(end)
			return
		}
	}
}

func lineEndOf(text string) string {
	i := strings.IndexAny(text, "\r\n")
	if i < 0 || strings.HasPrefix(text[i:], "\r\n") {
		return "\r\n"
	}
	return text[i : i+1]
}

// statedSeparator reads Excel's "sep=;" line, and gives its length; 0 if there is none.
func statedSeparator(text string) (byte, int) {
	end := strings.IndexAny(text, "\r\n")
	line := strings.TrimPrefix(text[:max(end, 0)], `"`)
	if len(line) < 5 || !strings.EqualFold(line[:4], "sep=") || !strings.ContainsAny(line[4:5], ",;\t|:") {
		return 0, 0
	}
	scan := csvScanner{text: text, at: end}
	scan.skipLineEnd()
	return line[4], scan.at
}

// guessSeparator picks the separator that splits off the most words that a model's
// tables use. Counting separators alone fails: decimal commas and formulas have many.
// Failing that, any of the others beats the comma if it is in half as many rows.
func guessSeparator(text string) byte {
	best, bestWords, bestRows := byte(','), 0, 0
	for _, separator := range []byte(",;\t|") {
		if strings.IndexByte(text, separator) < 0 {
			continue
		}
		words, rows := splitEvidence(text, separator)
		if separator != ',' {
			rows *= 2
		}
		if words > bestWords || words == bestWords && rows > 0 && rows >= bestRows {
			best, bestWords, bestRows = separator, words, rows
		}
	}
	return best
}

func splitEvidence(text string, separator byte) (words, rows int) {
	const enoughRows, enoughBytes = 200, 1 << 20
	scan := csvScanner{text: text[:min(len(text), enoughBytes)], separator: separator}
	for number := 0; number < enoughRows && scan.at < len(scan.text); number++ {
		fields, found := 0, 0
		for more := true; more; fields++ {
			f := scan.field()
			if more = f.more; isTableWord(text[f.start:f.end]) {
				found++
			}
		}
		if fields > 1 {
			words, rows = words+found, rows+1
		}
		scan.skipLineEnd()
	}
	return words, rows
}

func isTableWord(field string) bool {
	if field = strings.TrimSpace(field); field == "" || len(field) > len("objective") || '0' <= field[0] && field[0] <= '9' {
		return false
	}
	switch strings.ToLower(field) {
	case "name", "sense", "title", "objective", "lower", "upper", "formula", "relation", "limit", "value", "<=", ">=":
		return true
	}
	return false
}

// CSV gives the sheet as a text file in its Dialect. Rows that were read and not
// edited are as they were. Numbers are written by format.
func (s *Sheet) CSV(format func(float64) string) []byte {
	d := s.Dialect
	if d.Separator == 0 {
		d = Dialect{Separator: ',', lineEnd: "\r\n", encoding: textEncoding{mark: utf8Mark}}
	}
	out, number := bytes.NewBufferString(d.preamble), 0
	for _, r := range s.rows {
		out.WriteString(strings.Repeat(d.lineEnd, int(r.number)-number-1))
		if number = int(r.number); r.line != 0 {
			out.WriteString(s.spanned(r.line))
		} else {
			s.writeRow(out, number, d.Separator, format)
		}
		out.WriteString(d.lineEnd)
	}
	return d.encoding.encode(out.Bytes())
}

func (s *Sheet) writeRow(out *bytes.Buffer, number int, separator byte, format func(float64) string) {
	column := 1
	for c := range s.Row(number) {
		for ; column < c.Column; column++ {
			out.WriteByte(separator)
		}
		text := c.String()
		if c.Kind == Number {
			text = format(c.Number)
		}
		if strings.ContainsAny(text, "\"\r\n;\t|") || strings.IndexByte(text, separator) >= 0 || strings.HasPrefix(text, " ") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		out.WriteString(text)
	}
}
