package ods

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/foreign"
	"kaplan/internal/read/formula"
)

// site is where a formula stands.
type site struct {
	sheet     int // or wholeBook, for a name
	array     bool
	inName    bool
	fixed     bool // every reference is to get its $ signs
	baseSheet int  // from which a name's relative sheets count; wholeBook if they are not relative
}

// translator turns OpenFormula into Excel's syntax. Their operators bind alike, so it builds no tree.
//
// In LibreOffice a truth value is the number 1 or 0, so that SUM adds it and it equals 1. In
// Excel it is neither. Each one is therefore made a number, unless it is only tested.
type translator struct {
	*document
	site
	rest   string
	legacy bool // OpenOffice.org's syntax, from before OpenFormula
	depth  int
	// An address that INDIRECT is given as text has LibreOffice's syntax, with a dot after the sheet.
	indirect, dotted bool
	failed           bool
}

// term is a part of a formula.
type term struct {
	text    string
	logical bool
	bare    bool // it has a comparison or a union outside any brackets
}

func (p term) bracketed() string {
	if p.bare {
		return "(" + p.text + ")"
	}
	return p.text
}

// number gives the term as a value.
func (t *translator) number(p term) string {
	switch {
	case !p.logical:
		return p.bracketed()
	case t.byExcel:
		return p.text
	case p.text == "TRUE":
		return "1"
	case p.text == "FALSE":
		return "0"
	}
	return "--" + p.bracketed()
}

var dialect = lazyregexp.New(`^(\w+):=`)

// translate gives a formula in Excel's syntax. It fails rather than guess.
func (d *document) translate(text string, where site) (string, bool) {
	t := translator{document: d, site: where, rest: strings.TrimPrefix(text, "=")}
	if parts := dialect().FindStringSubmatch(text); parts != nil {
		if t.rest, t.legacy = text[len(parts[0]):], parts[1] == "oooc"; parts[1] == "msoxl" {
			return t.rest, t.rest != ""
		}
	}
	if len(text) > 2*foreign.MaxFormula {
		return "", false
	}
	whole := t.list()
	if text = whole.text; whole.logical || !where.inName {
		text = t.number(whole)
	}
	if t.indirect && !t.byExcel && (t.dotted || t.dottedAddresses) {
		return "", false
	}
	return text, !t.failed && t.rest == "" && text != "" && len(text) <= foreign.MaxFormula
}

// accept steps over spaces, and then over the first of these signs that comes next.
func (t *translator) accept(signs ...string) string {
	t.rest = strings.TrimLeft(t.rest, " \t\r\n")
	for _, sign := range signs {
		if rest, found := strings.CutPrefix(t.rest, sign); found && !t.failed {
			t.rest = rest
			return sign
		}
	}
	return ""
}

func (t *translator) expect(sign string) { t.failed = t.accept(sign) == "" }

// list reads an expression, or several between semicolons, which LibreOffice takes for a union.
func (t *translator) list() term {
	whole := t.comparison()
	for t.accept(";") != "" {
		whole = term{text: whole.text + "," + t.comparison().text, bare: true}
	}
	return whole
}

func (t *translator) comparison() term {
	if t.depth++; t.depth > formula.MaxDepth {
		t.failed = true
		return term{}
	}
	left := t.joined()
	for sign := t.accept("<>", "<=", ">=", "<", ">", "="); sign != ""; sign = t.accept("<>", "<=", ">=", "<", ">", "=") {
		t.compares = t.compares || sign == "=" || sign == "<>"
		left = term{t.number(left) + sign + t.number(t.joined()), true, true}
	}
	t.depth--
	return left
}

func (t *translator) joined() term {
	left := t.arithmetic()
	for t.accept("&") != "" {
		left = term{text: t.number(left) + "&" + t.number(t.arithmetic())}
	}
	return left
}

var excelSigns = map[string]string{"~": ",", "!": " "}

// arithmetic reads operands between the operators that bind tighter than &. Those make a number of a truth value themselves.
func (t *translator) arithmetic() term {
	var text strings.Builder
	var whole term
	for alone := true; ; alone = false {
		for sign := t.accept("+", "-"); sign != ""; sign = t.accept("+", "-") {
			if sign == "-" {
				alone = false
				text.WriteByte('-')
			}
		}
		operand := t.operand()
		text.WriteString(operand.text)
		for t.accept("%") != "" {
			alone = false
			text.WriteByte('%')
		}
		sign := t.accept("+", "-", "*", "/", "^", ":", "~", "!")
		if t.failed = t.failed || operand.text == "" && (sign != "" || !alone); sign == "" {
			whole.text, whole.logical = text.String(), alone && operand.logical
			return whole
		}
		whole.bare = whole.bare || sign == "~"
		text.WriteString(cmp.Or(excelSigns[sign], sign))
	}
}

var (
	numberToken    = lazyregexp.New(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	textToken      = lazyregexp.New(`^"([^"]|"")*"`)
	errorToken     = lazyregexp.New(`^#(NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A)`)
	referenceToken = lazyregexp.New(`^\[(` + quotedName + `|[^]'])*\]`)
	wordToken      = lazyregexp.New(`^[A-Za-z_\\[:^ascii:]][\w.\\?[:^ascii:]]*`)
	scopeToken     = lazyregexp.New(`^\$?(` + quotedName + `|[\w[:^ascii:]]+)\.(\$\$)?`)
)

func (t *translator) match(token *regexp.Regexp) string {
	found := token.FindString(t.rest)
	t.rest = t.rest[len(found):]
	return found
}

// operand is empty for an argument that is left out.
func (t *translator) operand() term {
	switch {
	case t.accept("(") != "":
		inner := t.list()
		t.expect(")")
		return term{text: "(" + inner.text + ")", logical: inner.logical}
	case t.accept("{") != "":
		return term{text: t.inlineArray()}
	case t.rest == "" || t.failed:
		return term{}
	case t.rest[0] == '[':
		found := t.match(referenceToken())
		if t.failed = found == ""; t.failed {
			return term{}
		}
		return term{text: t.reference(found[1 : len(found)-1])}
	case strings.IndexByte(`"#.0123456789`, t.rest[0]) >= 0:
		return term{text: t.constant()}
	}
	return t.word()
}

func (t *translator) constant() string {
	if text := t.match(textToken()); text != "" {
		t.literals = append(t.literals, strings.ReplaceAll(text[1:len(text)-1], `""`, `"`))
		t.dotted = t.dotted || strings.Contains(text, ".")
		return text
	}
	if number := t.match(numberToken()); number != "" {
		return strings.ToUpper(number)
	}
	failure := t.match(errorToken())
	t.failed = t.failed || failure == ""
	return failure
}

func (t *translator) inlineArray() string {
	text := "{"
	for sign := ";"; sign != "}" && !t.failed; {
		text += t.accept("-")
		t.accept("+")
		if truth := t.accept("TRUE()", "FALSE()", "TRUE", "FALSE"); truth != "" {
			text += t.number(term{text: strings.TrimSuffix(truth, "()"), logical: true})
		} else {
			text += t.constant()
		}
		sign = t.accept(";", "|", "}")
		t.failed = sign == ""
		text += map[string]string{";": ",", "|": ";", "}": "}"}[sign]
	}
	return text
}

// word reads a call or a name, which may be another sheet's.
func (t *translator) word() term {
	start := t.rest
	word := t.match(wordToken())
	upper := strings.ToUpper(word)
	switch {
	case word != "" && t.accept("(") != "":
		return t.call(upper)
	case upper == "TRUE" || upper == "FALSE":
		return term{text: upper, logical: true}
	}
	prefix := ""
	if scope := scopeToken().FindStringSubmatch(start); scope != nil {
		name := strings.ReplaceAll(strings.Trim(scope[1], "'"), "''", "'")
		if index, found := t.sheets[strings.ToLower(name)]; found && !t.isName(word) {
			t.rest, prefix = start[len(scope[0]):], foreign.SheetPrefix(t.out.Sheets[index], t.out.Sheets[index])
			word = t.match(wordToken())
		}
	}
	if word == "" {
		t.failed = t.failed || prefix != ""
		return term{}
	}
	return term{text: prefix + t.out.SafeName(word)}
}

func (d *document) isName(word string) bool {
	return slices.ContainsFunc(d.names, func(n definedName) bool { return strings.EqualFold(n.name, word) })
}
