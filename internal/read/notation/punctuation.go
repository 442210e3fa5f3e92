package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Punctuation is what a formula shows about its commas.
type Punctuation struct {
	// Shows holds the decimal marks that the formula gives evidence of: a semicolon
	// or a comma that can only be decimal; a decimal point or a comma that can only
	// separate.
	Shows Mark
	// InNumbers is the part of that evidence that comes from numbers.
	InNumbers Mark
	// DoubtfulComma is a number such as 1,5 among a function's arguments, where it
	// may be two. Thousands is one such as 1.500, or 1,500 where it cannot be two.
	DoubtfulComma, Thousands string

	text       string
	certain    bool // a doubtful comma separates unless a semicolon does, as POWER needs two arguments
	semicolons []int
	commas     []int // between digits
}

// ReadPunctuation looks through a formula, which need not be a sound one.
func ReadPunctuation(text string) Punctuation {
	p := Punctuation{text: text}
	var calls []string // for each open bracket, the name before it
	name := ""
	for i := 0; i < len(text); {
		b, end := text[i], i+1
		switch {
		case isDigit(b):
			end = p.number(i, calls)
		case b == '[' || b == '"':
			end = closing(text, i)
		case b == '(':
			calls = append(calls, name)
		case b == '{':
			calls = append(calls, "{")
		case (b == ')' || b == '}') && len(calls) > 0:
			calls = calls[:len(calls)-1]
		case b == ';' && (len(calls) == 0 || calls[len(calls)-1] != "{"):
			p.Shows, p.semicolons = p.Shows|Comma, append(p.semicolons, i)
		case b == ',':
			p.Shows |= Point
		}
		if length := nameLength(text[i:]); length > 0 {
			end, name = i+length, text[i:i+length]
		} else if b != ' ' {
			name = ""
		}
		i = end
	}
	if p.certain && !p.HasSemicolons() {
		p.Shows |= Point
	}
	return p
}

func closing(text string, open int) int {
	last := text[open]
	if last == '[' {
		last = ']'
	}
	if i := strings.IndexByte(text[open+1:], last); i >= 0 {
		return open + i + 2
	}
	return len(text)
}

func nameLength(text string) int {
	if b := text[0]; b < 'A' {
		return 0
	}
	for i, r := range text {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || r != '.' && !unicode.IsDigit(r) && (r < utf8.RuneSelf || !unicode.IsMark(r))) {
			return i
		}
	}
	return len(text)
}

// number looks at the run of digits, points and commas at start, and gives its end.
func (p *Punctuation) number(start int, calls []string) int {
	end, commas, points := start, 0, 0
	for ; end < len(p.text); end++ {
		b := p.text[end]
		if inside := end+1 < len(p.text) && isDigit(p.text[end+1]); b == ',' && inside {
			commas, p.commas = commas+1, append(p.commas, end)
		} else if b == '.' && inside {
			points++
		} else if !isDigit(b) {
			break
		}
	}
	run, call := p.text[start:end], ""
	if len(calls) > 0 {
		call = calls[len(calls)-1]
	}
	switch one := commas == 1 && points == 0; {
	case commas+points == 0:
	case one && !takesOneArgument(call):
		p.DoubtfulComma = run
		p.certain = p.certain || call == "{" || strings.EqualFold(call, "POWER")
	case commas+points == 1 && ParseNumber(run).Ambiguous():
		p.Thousands = run
	case one:
		p.InNumbers |= Comma
	case points == 0:
		p.Shows |= Point
	default:
		p.InNumbers |= Point
	}
	p.Shows |= p.InNumbers
	return end
}

// takesOneArgument is also true of plain brackets.
func takesOneArgument(function string) bool {
	switch strings.ToUpper(function) {
	case "", "SQRT", "EXP", "LN", "LOG10", "ABS":
		return true
	}
	return false
}

// HasSemicolons says whether semicolons separate the formula's arguments.
func (p Punctuation) HasSemicolons() bool { return len(p.semicolons) > 0 }

// Standard gives the formula with decimal points, and commas between arguments, if it
// was written with this decimal mark. Every character keeps its position.
func (p Punctuation) Standard(written Mark) string {
	if written != Comma || len(p.commas)+len(p.semicolons) == 0 {
		return p.text
	}
	text := []byte(p.text)
	for _, i := range p.commas {
		text[i] = '.'
	}
	for _, i := range p.semicolons {
		text[i] = ','
	}
	return string(text)
}
