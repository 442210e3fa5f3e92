package formula

import (
	"fmt"
	"slices"
	"strings"
)

// parser builds the syntax tree by precedence climbing. It recurses only where the
// formula nests.
type parser struct {
	scanner
	depth int
	// What commas and semicolons have been used for, to refuse a mixture that
	// could be read in two ways.
	commaSeparates, semicolonSeparates, commaInNumber bool
}

func (f *Formula) parse(text string, syntax Syntax) (*Formula, error) {
	if len(text) > MaxLength {
		return nil, &Error{Cause: fmt.Sprintf("the formula is longer than the limit of %d MB", MaxLength>>20)}
	}
	// Room for the usual number of parts saves copying them as a long formula is read.
	const bytesPerPart = 4
	f.text, f.parts, f.references = text, slices.Grow(f.parts[:0], len(text)/bytesPerPart+1), f.references[:0]
	p := parser{scanner: scanner{Formula: f, Syntax: syntax}}
	if p.moveTo(0); p.sign == '=' {
		p.advance()
	}
	if p.sign == endOfText {
		return nil, &Error{Cause: "the formula is empty"}
	}
	if f.root = p.union(); p.sign != endOfText {
		p.unexpected()
	}
	if p.commaSeparates && (p.semicolonSeparates || p.commaInNumber) {
		p.fail(0, "commas could be decimal marks or separators here; separate all arguments with ; or write decimal points")
	}
	if p.fault != nil {
		return nil, p.fault
	}
	return f, nil
}

func (p *parser) add(kind partKind, start, end int, first int32) int32 {
	p.parts = append(p.parts, part{kind: kind, start: int32(start), end: int32(end), first: first, next: none})
	return int32(len(p.parts) - 1)
}

// leaf adds the part that runs from the position to end, and moves past it.
func (p *parser) leaf(kind partKind, end int) int32 {
	n := p.add(kind, p.at, end, none)
	p.moveTo(end)
	return n
}

func (p *parser) link(last, next int32, joiner operator) int32 {
	p.parts[last].next, p.parts[next].joiner = next, joiner
	return next
}

// enter notes one more level of nesting.
func (p *parser) enter() {
	if p.depth++; p.depth > MaxDepth {
		p.fail(p.at, "the formula nests deeper than the limit of %d levels", MaxDepth)
	}
}

func (p *parser) unexpected() {
	switch {
	case p.sign == endOfText:
		p.fail(p.at, "the formula ends where a number or a name should follow")
	case p.sign == ')':
		p.fail(p.at, "this closing bracket is out of place")
	case p.sign == ',' && p.typed:
		p.fail(p.at, "this comma is out of place; write numbers with a decimal point and no thousands marks")
	case p.sign == '(' || p.sign == '[' || isDigit(p.text[p.at]) || startsWord(p.text[p.at:], p.typed):
		p.fail(p.at, "an operator such as * is missing; a name with spaces is written in [square brackets]")
	default:
		p.fail(p.at, "%q is out of place", p.text[p.at:p.at+p.width])
	}
}

// union reads an expression or, in a cell formula, references joined by commas.
func (p *parser) union() int32 {
	start, first := p.at, p.expression(levelCompare)
	joins := func() bool { return p.sign == ',' || p.sign == '~' } // LibreOffice writes ~.
	if p.typed || !joins() {
		return first
	}
	for last := first; joins(); {
		p.advance()
		last = p.link(last, p.expression(levelCompare), opUnion)
	}
	return p.add(partChain, start, p.at, first)
}

// expression reads operands joined by operators no looser than lowest.
func (p *parser) expression(lowest int) int32 {
	start, left := p.at, p.signed()
	op, width := p.operator()
	for levels[op] >= lowest {
		level := levels[op]
		for last := left; levels[op] == level; op, width = p.operator() {
			p.moveTo(p.at + width)
			last = p.link(last, p.expression(level+1), op)
		}
		left = p.add(partChain, start, p.at, left)
	}
	return left
}

// signed reads an operand with any signs before it. In a typed formula a minus
// covers a following power; in Excel it binds first.
func (p *parser) signed() int32 {
	for p.sign == '+' {
		p.advance()
	}
	if p.sign != '-' {
		return p.suffixed()
	}
	start := p.at
	p.enter()
	p.advance()
	var operand int32
	if p.typed {
		operand = p.expression(levelPower)
	} else {
		operand = p.signed()
	}
	p.depth--
	return p.add(partNegation, start, p.at, operand)
}

// suffixed reads an operand with any % or raised exponent after it.
func (p *parser) suffixed() int32 {
	start, depth, operand := p.at, p.depth, p.operand()
	for !p.typed && p.sign == '(' && p.text[p.at-1] == ')' { // as in LAMBDA(x, x+1)(2)
		p.enter()
		arguments, _ := p.arguments()
		p.parts[operand].next = arguments
		operand = p.add(partApply, start, p.at, operand)
	}
	if !p.typed {
		operand = p.referenceChain(start, operand)
	}
	for p.sign == '%' || isSuperscript(p.sign) {
		if p.enter(); p.sign == '%' {
			p.advance()
			operand = p.add(partPercent, start, p.at, operand)
			continue
		}
		exponent := p.add(partNumber, p.at, p.at, none)
		p.parts[exponent].number = p.superscript()
		p.link(operand, exponent, opPower)
		operand = p.add(partChain, start, p.at, operand)
	}
	p.depth = depth
	return operand
}

func (p *parser) operand() int32 {
	switch p.sign {
	case endOfText:
	case '(':
		start := p.at
		p.enter()
		p.advance()
		inside := p.union()
		p.closeBracket(start, ')')
		return inside
	case '{':
		return p.array()
	case '"':
		if end := quotedEnd(p.text, p.at); end > 0 && p.width == 1 {
			return p.leaf(partText, end)
		}
		p.fail(p.at, "this quotation mark is not closed")
	case '√':
		return p.prefixCall("SQRT")
	default:
		if p.typed {
			return p.typedOperand()
		}
		return p.cellOperand()
	}
	return p.missing()
}

func (p *parser) missing() int32 {
	p.unexpected()
	return p.leaf(partOmitted, p.at)
}

// prefixCall reads a sign that stands for a function of the operand after it.
func (p *parser) prefixCall(name string) int32 {
	start, end := p.at, p.at+p.width
	p.enter()
	p.advance()
	call := p.add(partCall, start, end, p.suffixed())
	p.parts[call].index = findFunction(name)
	p.depth--
	return call
}

func (p *parser) closeBracket(opened int, bracket rune) {
	switch p.depth--; p.sign {
	case bracket:
		p.advance()
	case endOfText:
		p.fail(opened, "this bracket is not closed")
	default:
		p.unexpected()
	}
}

func (p *parser) typedOperand() int32 {
	rest := p.text[p.at:]
	switch {
	case isDigit(rest[0]) || rest[0] == '.':
		return p.numberPart()
	case rest[0] == '[':
		if name, length := unbracket(rest); name != "" {
			return p.leaf(partName, p.at+length)
		}
		p.fail(p.at, "this square bracket is not closed, or holds no name")
	case startsWord(rest, true):
		word := p.leaf(partName, wordEnd(p.text, p.at, true))
		if p.sign == '(' {
			p.call(word)
		}
		return word
	}
	return p.missing()
}

func (p *parser) numberPart() int32 {
	n := p.add(partNumber, p.at, p.at, none)
	value, comma := p.number()
	p.parts[n].number, p.commaInNumber = value, p.commaInNumber || comma
	return n
}

// call turns a word into a call, and reads its arguments.
func (p *parser) call(word int32) {
	name := p.source(&p.parts[word])
	index := findFunction(name)
	if index != none && functions[index].traits&typedOnly != 0 && !p.typed {
		index = none
	}
	p.parts[word].kind, p.parts[word].index = partCall, index
	first, count := p.arguments()
	p.parts[word].first = first
	switch start := int(p.parts[word].start); {
	case index != none && !functions[index].takes(count):
		p.fail(start, "%s takes %s, not %d", functions[index].name, functions[index].arity(), count)
	case index == none && p.typed:
		p.fail(start, "there is no function %s; to multiply, write %s * (...)", strings.ToUpper(name), name)
	}
}

// arguments reads a list in brackets.
func (p *parser) arguments() (first int32, count int) {
	opened := p.at
	p.enter()
	p.advance()
	first = none
	for last, more := int32(none), p.sign != ')'; more; more = p.separator() {
		argument := p.argument()
		if count++; last == none {
			first = argument
		} else {
			p.parts[last].next = argument
		}
		last = argument
	}
	p.closeBracket(opened, ')')
	return first, count
}

func (p *parser) argument() int32 {
	if p.sign == ',' || p.sign == ';' || p.sign == ')' {
		return p.leaf(partOmitted, p.at)
	}
	return p.expression(levelCompare)
}

func (p *parser) separator() bool {
	switch p.sign {
	case ',':
		p.commaSeparates = true
	case ';':
		p.semicolonSeparates = true
	default:
		return false
	}
	p.advance()
	return true
}

// array reads a constant such as {1,2;3,4}.
func (p *parser) array() int32 {
	start := p.at
	p.enter()
	p.advance()
	first := p.expression(levelCompare)
	columns, inRow := 0, 1
	endRow := func() {
		if columns != 0 && inRow != columns {
			p.fail(start, "the rows of this array differ in length")
		}
		columns, inRow = inRow, 0
	}
	for last := first; p.sign == ',' || p.sign == '\\' || p.sign == ';'; inRow++ {
		if p.commaSeparates = p.commaSeparates || p.sign == ',' && p.DecimalComma; p.sign == ';' {
			endRow()
		}
		p.advance()
		last = p.link(last, p.expression(levelCompare), opNone)
	}
	endRow()
	p.closeBracket(start, '}')
	array := p.add(partArray, start, p.at, first)
	p.parts[array].index = int32(columns)
	return array
}
