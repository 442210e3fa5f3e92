package formula

import "strings"

// referenceChain reads the operators that join references: a colon for the range
// between two, a space for their overlap, and # for a spilled array.
func (p *parser) referenceChain(start int, first int32) int32 {
	if p.sign == '#' && errorLength(p.text[p.at:]) == 0 {
		p.advance()
		first = p.add(partCall, start, p.at, first)
		p.parts[first].index = findFunction("ANCHORARRAY")
	}
	last := first
	for op := p.referenceOperator(last); op != opNone; op = p.referenceOperator(last) {
		last = p.link(last, p.operand(), op)
	}
	if last == first {
		return first
	}
	return p.add(partChain, start, p.at, first)
}

func (p *parser) referenceOperator(left int32) operator {
	switch {
	case p.sign == ':':
		p.advance()
		return opRange
	case p.sign == endOfText || p.text[p.at-1] != ' ' || p.parts[left].kind == partNumber || p.parts[left].kind == partText:
	case p.sign == '$' || p.sign == '\'' || p.sign == '(' || isDigit(p.text[p.at]) || startsWord(p.text[p.at:], false):
		return opIntersect
	}
	return opNone
}

func (p *parser) cellOperand() int32 {
	if p.sign == '@' {
		return p.prefixCall("SINGLE")
	}
	var r Reference
	from := r.readSheet(p.text, p.at)
	rest := p.text[from:]
	if length := errorLength(rest); length > 0 {
		p.moveTo(from)
		// Deleting a sheet leaves #REF!A1.
		return p.leaf(partError, from+length+r.readCells(rest[length:]))
	}
	if length := r.readCells(rest); length > 0 {
		return p.referencePart(partReference, r, from+length)
	}
	switch {
	case rest == "":
	case from == p.at && (isDigit(rest[0]) || rest[0] == '.'):
		return p.numberPart()
	case rest[0] == '[' || startsWord(rest, false):
		return p.cellWord(r, from)
	}
	return p.missing()
}

// cellWord reads a name, a call or a table reference that starts at from.
func (p *parser) cellWord(r Reference, from int) int32 {
	end := wordEnd(p.text, from, false)
	r.name = p.text[from:end]
	switch {
	case strings.HasPrefix(p.text[end:], "["):
		length := selectorLength(p.text[end:])
		if length == 0 {
			p.fail(end, "this square bracket is not closed")
			return p.missing()
		}
		r.selector = p.text[end+1 : end+length-1]
		return p.referencePart(partTable, r, end+length)
	case strings.HasPrefix(p.text[end:], "("):
		word := p.leaf(partName, end)
		p.call(word)
		return word
	}
	return p.referencePart(partName, r, end)
}

func (p *parser) referencePart(kind partKind, r Reference, end int) int32 {
	n := p.leaf(kind, end)
	p.parts[n].index = int32(len(p.references))
	p.references = append(p.references, r)
	return n
}

// selectorLength measures the [...] of a table reference, in which ' escapes the
// next character. It gives 0 if the bracket is not closed.
func selectorLength(text string) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\'':
			i++
		case '[':
			depth++
		case ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}
