// Package formula reads Excel's formula syntax and compiles it to an expression
// graph. One parser and one evaluator serve two dialects: typed formulas, which
// are written over names, and a workbook's cell formulas, which follow Excel.
package formula

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Limits on one formula.
const (
	MaxLength = 16 << 20 // bytes of text
	MaxDepth  = 200      // brackets, calls and signs inside one another
	MaxArray  = 1 << 22  // entries of one array that a formula computes
)

// Syntax says how a typed formula writes its numbers.
type Syntax struct {
	// DecimalComma makes 1,5 a number. A semicolon separates arguments either way.
	DecimalComma bool
}

// Error is a fault in a formula, or a part of it that cannot be handled.
type Error struct {
	Position int // in characters, from 1; 0 if the whole formula is meant
	Cause    string
	Unknown  string // the name that nothing defines, if that is the cause

	needsConstant bool  // the cause is a decision where a function needs a constant
	key           Value // that depends on decisions, and whose value would let the evaluation go on
}

// Error gives the cause and the position.
func (e *Error) Error() string {
	if e.Position == 0 {
		return e.Cause
	}
	return fmt.Sprintf("%s (at character %d)", e.Cause, e.Position)
}

// Formula is a parsed formula. It may be evaluated any number of times.
type Formula struct {
	text       string
	typed      bool
	parts      []part
	references []Reference
	root       int32
}

type partKind uint8

const (
	partNumber    partKind = iota
	partText               // a quoted text
	partError              // such as #REF!
	partOmitted            // an argument left out
	partName               // index is its Reference in a cell formula
	partReference          // index is its Reference
	partTable              // such as Sales[Price]
	partCall               // index is its function, or -1
	partChain              // operands joined by operators of one level
	partNegation
	partPercent
	partApply // a lambda, and then its arguments
	partArray // index is the number of columns
)

// part is a node of the syntax tree. Its operands are a linked list, so that a
// sum of any length is one level deep.
type part struct {
	kind        partKind
	joiner      operator // the operator before this part, inside a chain
	start, end  int32    // its bytes in the text; a call's are those of its name
	first, next int32    // first operand and next sibling; none if there is none
	index       int32
	number      float64
}

const none = -1

// Parse reads a typed formula. A leading = is allowed.
func Parse(text string, syntax Syntax) (*Formula, error) {
	return (&Formula{typed: true}).parse(text, syntax)
}

// ParseCell reads a cell formula or a defined name's text, as a workbook stores it.
func ParseCell(text string) (*Formula, error) { return new(Formula).parse(text, Syntax{}) }

func (f *Formula) source(p *part) string { return f.text[p.start:p.end] }

func (f *Formula) errorAt(offset int, cause string) *Error {
	return &Error{Position: utf8.RuneCountInString(f.text[:offset]) + 1, Cause: cause}
}

// name gives a typed name without its square brackets.
func (f *Formula) name(p *part) string {
	text := f.source(p)
	if text[0] != '[' {
		return text
	}
	name, _ := unbracket(text)
	return name
}

// Names lists the names that a typed formula uses, in order and with repeats.
func (f *Formula) Names() []string {
	var names []string
	for i := range f.parts {
		if p := &f.parts[i]; p.kind == partName {
			names = append(names, f.name(p))
		}
	}
	return names
}

// Rename gives a typed formula's text with each name replaced by to(name).
func (f *Formula) Rename(to func(name string) string) string {
	return f.replace(partName, func(p *part) string {
		name := f.name(p)
		if renamed := to(name); renamed != name {
			return Quote(renamed)
		}
		return f.source(p)
	})
}

// Rewrite gives a cell formula's text with each reference replaced by to(reference).
func (f *Formula) Rewrite(to func(Reference) Reference) string {
	return f.replace(partReference, func(p *part) string {
		if r := f.references[p.index]; r.book == "" {
			return to(r).String()
		}
		return f.source(p)
	})
}

// Shifted gives a cell formula's text as it reads once copied down and to the right.
func (f *Formula) Shifted(rows, columns int) string {
	return f.replace(partReference, func(p *part) string {
		written, r := f.source(p), f.references[p.index]
		cells := Reference{from: r.from.shifted(rows, columns), to: r.to.shifted(rows, columns)}
		return written[:strings.LastIndexByte(written, '!')+1] + cells.String()
	})
}

// FirstSheet gives the sheet that a cell formula's first reference names, if any.
func (f *Formula) FirstSheet() string {
	if len(f.references) == 0 {
		return ""
	}
	return f.references[0].Sheet
}

func (f *Formula) replace(kind partKind, with func(*part) string) string {
	var out strings.Builder
	done := int32(0)
	for i := range f.parts {
		if p := &f.parts[i]; p.kind == kind {
			out.WriteString(f.text[done:p.start])
			out.WriteString(with(p))
			done = p.end
		}
	}
	return out.String() + f.text[done:]
}

// Quote writes a name as a typed formula needs it: in square brackets if it holds
// spaces or signs.
func Quote(name string) string {
	if name != "" && wordEnd(name, 0, true) == len(name) && startsWord(name, true) {
		return name
	}
	var out strings.Builder
	depth := 0
	for _, r := range name {
		switch {
		case r == '[':
			depth++
		case r == ']' && depth > 0:
			depth--
		case r == ']':
			out.WriteRune(r)
		}
		out.WriteRune(r)
	}
	return "[" + out.String() + "]"
}

// unbracket reads the [name] that text starts with, and gives its length, or 0 if
// it is not closed. Brackets inside it come in pairs; a lone ] is written ]].
func unbracket(text string) (name string, length int) {
	depth, from := 0, 1
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == '[':
			depth++
		case text[i] != ']':
		case depth > 0:
			depth--
		case strings.HasPrefix(text[i:], "]]"):
			name += text[from : i+1]
			i++
			from = i + 1
		default:
			return strings.TrimSpace(name + text[from:i]), i + 1
		}
	}
	return "", 0
}
