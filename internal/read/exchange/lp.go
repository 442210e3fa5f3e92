package exchange

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// lpReader reads CPLEX's LP format.
type lpReader struct {
	*problem
	scanner
	binary []int32
}

type section uint8

const (
	noSection section = iota
	constraints
	bounds
	generals
	binaries
	semiContinuous
	orderedSets
	otherKind
	theEnd
)

var lpSections = map[string]section{
	"subject to": constraints, "such that": constraints, "st": constraints, "s.t.": constraints, "st.": constraints,
	"lazy constraints": constraints, "user cuts": constraints, "bounds": bounds, "bound": bounds,
	"generals": generals, "general": generals, "gen": generals, "integers": generals, "integer": generals, "int": generals,
	"binaries": binaries, "binary": binaries, "bin": binaries, "semi": semiContinuous, "semis": semiContinuous, "sos": orderedSets,
	"general constraints": otherKind, "pwlobj": otherKind, "end": theEnd,
}

func readLP(text string) (*problem, error) {
	r := &lpReader{problem: &problem{ending: ".lp", columnIndex: map[string]int{}}, scanner: scanner{rest: text}}
	if err := r.read(); err != nil {
		return nil, lineError{r.line, err}
	}
	for _, j := range r.binary {
		c := &r.columns[j]
		c.lower, c.upper = max(c.lower, 0), min(c.upper, 1)
	}
	r.restoreConstant()
	return r.problem, nil
}

// One is the variable, fixed at 1, that carries the objective's constant in an LP file that
// Kaplan writes. CBC misreads a plain constant there, and GLPK refuses it.
const One = "kaplan_one"

func (p *problem) restoreConstant() {
	last := len(p.columns) - 1
	if last < 1 || p.columns[last] != (column{name: One, lower: 1, upper: 1}) {
		return
	}
	uses := func(t term) bool { return int(t.first) == last || int(t.second) == last }
	i := slices.IndexFunc(p.objective.terms, uses)
	if i < 0 || p.objective.terms[i].second != noColumn || slices.ContainsFunc(p.objective.terms[i+1:], uses) ||
		slices.ContainsFunc(p.rows, func(r row) bool { return slices.ContainsFunc(r.terms, uses) }) {
		return
	}
	p.objective.constant += p.objective.terms[i].coefficient
	p.objective.terms, p.columns = slices.Delete(p.objective.terms, i, i+1), p.columns[:last]
}

func (r *lpReader) read() (err error) {
	if r.advance(); !lpStart().MatchString(r.text + " ") {
		return r.expected("Minimize or Maximize")
	}
	r.maximise = strings.HasPrefix(strings.ToLower(r.text), "max")
	r.advance()
	if r.label(); r.kind != endOfFile && !r.atSection() {
		if r.objective, err = r.expression(); err != nil {
			return err
		}
	}
	for current := noSection; err == nil; {
		if next, after := r.section(); next != noSection {
			if current, r.scanner = next, after; current == theEnd {
				return r.checkEnd()
			}
			continue
		}
		switch {
		case r.kind == endOfFile:
			err = errors.New("the file is cut short: it does not finish with End")
		case current == noSection:
			err = r.expected("+, - or Subject To")
		case current == constraints:
			err = r.constraint()
		case current == bounds:
			err = r.bound()
		case current == generals || current == binaries:
			err = r.integer(current == binaries)
		default:
			err = unsupported(map[section]string{semiContinuous: "semi-continuous variables", orderedSets: "special ordered sets", otherKind: "general constraints"}[current])
		}
	}
	return err
}

// checkEnd keeps a variable named "end" from hiding the rest of the model.
func (r *lpReader) checkEnd() error {
	if r.kind != endOfFile {
		return r.expected("nothing, after End,")
	}
	return nil
}

func (r *lpReader) expected(what string) error {
	if r.kind == endOfFile {
		return fmt.Errorf("the file is cut short where %s should follow", what)
	}
	return fmt.Errorf("%s stands where %s should", quote(r.text), what)
}

// section gives the section that starts here, and the scanner past its heading. A heading
// starts a line, and is not a word that is used as a name.
func (r *lpReader) section() (section, scanner) {
	const longest = len("constraints")
	if r.kind != nameToken || !r.startsLine || len(r.text) > longest {
		return noSection, r.scanner
	}
	word, after := strings.ToLower(r.text), r.peek()
	if found := lpSections[word+" "+strings.ToLower(after.text)]; found != noSection && !after.startsLine {
		if after.advance(); after.is(":") {
			after.advance()
		}
		return found, after
	}
	if word == "semi" && after.is("-") && strings.EqualFold(after.peek().text, "continuous") {
		return semiContinuous, after.peek().peek()
	}
	switch found, alone := lpSections[word], after.startsLine || after.kind == endOfFile; {
	case alone && r.isColumn(r.text) && after.kind != endOfFile:
	case alone, found == constraints && (after.kind == nameToken || after.kind == numberToken):
		return found, after
	case !r.isColumn(r.text) && after.kind == nameToken && !strings.EqualFold(after.text, "free"):
		return found, after
	}
	return noSection, r.scanner
}

func (r *lpReader) atSection() bool {
	found, _ := r.section()
	return found != noSection
}

// label reads a name and its colon, if they are there. A label may start with a digit.
func (r *lpReader) label() string {
	name, after := r.text, r.peek()
	if r.kind == numberToken && after.kind == nameToken && strings.HasPrefix(r.rest, after.text) {
		name, after = name+after.text, after.peek()
	}
	if r.kind != nameToken && r.kind != numberToken || !after.is(":") {
		return ""
	}
	r.scanner = after.peek()
	return name
}

// sign reads any number of signs.
func (r *lpReader) sign() (sign float64, found bool) {
	for sign = 1; r.is("+") || r.is("-"); r.advance() {
		if found = true; r.is("-") {
			sign = -sign
		}
	}
	return sign, found
}

func (r *lpReader) isInfinity() bool {
	return r.kind == nameToken && (strings.EqualFold(r.text, "inf") || strings.EqualFold(r.text, "infinity"))
}

// value reads a number with its sign, or an infinity.
func (r *lpReader) value() (float64, error) {
	sign, _ := r.sign()
	if r.kind != numberToken && !r.isInfinity() {
		return 0, r.expected("a number")
	}
	v, err := parseNumber(r.text)
	if err == nil {
		r.advance()
	}
	return sign * orInfinite(v), err
}

func (r *lpReader) variable() (int32, error) {
	if r.kind != nameToken {
		return 0, r.expected("a variable")
	}
	j, err := r.column(r.text)
	r.advance()
	return j, err
}

func (r *lpReader) expression() (e expression, err error) {
	for first := true; err == nil; first = false {
		sign, signed := r.sign()
		switch {
		case !signed && !first:
			return e, nil
		case r.is("["):
			err = r.products(&e, sign)
		default:
			err = r.term(&e, sign, false)
		}
	}
	return e, err
}

// term reads a number, a variable, or both; between square brackets, a square or a product.
func (r *lpReader) term(e *expression, sign float64, quadratic bool) (err error) {
	t := term{coefficient: sign, second: noColumn}
	if r.kind == numberToken {
		v, err := parseNumber(r.text)
		if err != nil {
			return err
		}
		if r.advance(); r.is("*") {
			r.advance()
		} else if !quadratic && (r.kind != nameToken || r.atSection()) {
			e.constant += sign * v
			return nil
		}
		t.coefficient *= v
	}
	if t.first, err = r.variable(); err != nil {
		return err
	}
	switch next := r.peek(); {
	case !quadratic:
	case r.is("^") && next.text == "2":
		t.second, r.scanner = t.first, next.peek()
	case r.is("*"):
		r.advance()
		if t.second, err = r.variable(); err != nil {
			return err
		}
	default:
		return r.expected("^2 or *")
	}
	return r.addTerm(e, t)
}

// products reads [ ... ], and the / 2 that an objective has after it.
func (r *lpReader) products(e *expression, outer float64) error {
	start := len(e.terms)
	for r.advance(); !r.is("]"); {
		sign, signed := r.sign()
		if !signed && len(e.terms) > start {
			return r.expected("+, - or ]")
		}
		if err := r.term(e, outer*sign, true); err != nil {
			return err
		}
	}
	if r.advance(); !r.is("/") {
		return nil
	}
	if r.advance(); r.kind != numberToken || strings.TrimRight(r.text, "0") != "2." && r.text != "2" {
		return r.expected("2")
	}
	r.advance()
	for k := range e.terms[start:] {
		e.terms[start+k].coefficient /= 2
	}
	return nil
}

// interval is the limits of a row, or the bounds of a column.
type interval struct{ lower, upper *float64 }

func (i interval) set(relation string, v float64, valueFirst bool) {
	if relation == "=" || (relation == ">=") != valueFirst {
		*i.lower = v
	}
	if relation == "=" || (relation == "<=") != valueFirst {
		*i.upper = v
	}
}

// leadingValue reads a number and a relation, if a statement starts so.
func (r *lpReader) leadingValue() (v float64, relation string) {
	before := r.scanner
	v, err := r.value()
	if err != nil || r.kind != relationToken {
		r.scanner = before
		return 0, ""
	}
	relation = r.text
	r.advance()
	return v, relation
}

// sides reads the rest of a constraint or a bound, which had first as its leading relation.
func (r *lpReader) sides(into interval, leading float64, first string) error {
	if first != "" {
		if into.set(first, leading, true); r.kind != relationToken {
			return nil
		}
	}
	relation := r.text
	if r.kind != relationToken {
		return r.expected("+, - or a relation")
	} else if first != "" && (relation != first || first == "=") {
		return errors.New("the two relations of a range must both be <=, or both >=")
	}
	r.advance()
	v, err := r.value()
	into.set(relation, v, false)
	return err
}

func (r *lpReader) constraint() (err error) {
	c := row{name: r.label(), lower: math.Inf(-1), upper: math.Inf(1)}
	leading, first := r.leadingValue()
	if r.kind != relationToken { // a row may be empty
		if c.expression, err = r.expression(); err != nil {
			return err
		}
	}
	if err := r.sides(interval{&c.lower, &c.upper}, leading, first); err != nil {
		return err
	}
	// What else stands in the line might be meant as part of the right side.
	if after := r.scanner; !r.startsLine && r.kind != endOfFile {
		if r.is("-") && strings.HasPrefix(r.rest, ">") {
			return unsupported("indicator constraints")
		} else if r.label() == "" {
			return fmt.Errorf("%s follows the limit; only a number may stand on the right of a constraint", quote(r.text))
		}
		r.scanner = after
	}
	return r.addRow(c)
}

func (r *lpReader) bound() error {
	leading, first := r.leadingValue()
	j, err := r.variable()
	if err != nil {
		return err
	}
	c := &r.columns[j]
	if first == "" && r.kind == nameToken && strings.EqualFold(r.text, "free") {
		c.lower, c.upper = math.Inf(-1), math.Inf(1)
		r.advance()
		return nil
	}
	return r.sides(interval{&c.lower, &c.upper}, leading, first)
}

func (r *lpReader) integer(binary bool) error {
	j, err := r.variable()
	if err != nil {
		return err
	}
	if r.columns[j].integer = true; binary {
		r.binary = append(r.binary, j)
	}
	return nil
}
