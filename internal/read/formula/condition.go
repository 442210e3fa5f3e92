package formula

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"kaplan/internal/expr"
)

// cancelled is the share of a term below which Excel takes a sum to be exactly 0.
const cancelled = 0x1p-50

func nearlyEqual(a, b float64) bool {
	return math.Abs(a-b) <= expr.LastDigits*math.Min(math.Abs(a), math.Abs(b))
}

// order compares two constants as Excel does: numbers come before texts, and texts
// before logical values. A blank is the other's kind of nothing.
func order(a, b Value) int {
	if a.isEmpty() {
		a.kind = b.kind
	} else if b.isEmpty() {
		b.kind = a.kind
	}
	switch {
	case a.kind != b.kind:
		return cmp.Compare(a.kind, b.kind)
	case a.kind == KindText:
		return orderText(a.text, b.text)
	case nearlyEqual(a.number, b.number) && excelDigits(a.number) == excelDigits(b.number):
		return 0
	}
	return cmp.Compare(a.number, b.number)
}

// Excel sorts text as a dictionary does: É beside E, signs before digits, and with no regard to case.
var collators = sync.Pool{New: func() any { return collate.New(language.English, collate.IgnoreCase) }}

func orderText(a, b string) int {
	if strings.EqualFold(a, b) {
		return 0
	}
	collator := collators.Get().(*collate.Collator)
	defer collators.Put(collator)
	// Hyphens and apostrophes only break ties, and texts that differ are never equal.
	return cmp.Or(collator.CompareString(passedOver.Replace(a), passedOver.Replace(b)),
		cmp.Compare(len(a), len(b)), strings.Compare(strings.ToLower(a), strings.ToLower(b)))
}

var passedOver = strings.NewReplacer("-", "", "'", "")

// equal is order(a, b) == 0, without the cost of sorting text.
func equal(a, b Value) bool {
	if a.kind == KindText && b.kind == KindText {
		return strings.EqualFold(a.text, b.text)
	}
	return order(a, b) == 0
}

// holds tells whether a comparison is true of two values in this order.
func holds(op operator, order int) bool {
	switch op {
	case opEqual:
		return order == 0
	case opUnequal:
		return order != 0
	case opLess:
		return order < 0
	case opAtMost:
		return order <= 0
	case opGreater:
		return order > 0
	}
	return order >= 0
}

func (e *Evaluator) compare(op operator, a, b Value) Value {
	if bad, found := firstFailure(a, b); found {
		return bad
	}
	switch {
	case a.kind == KindChoice || b.kind == KindChoice:
		return e.binary(op, a, b)
	case a.varies() || b.varies():
	case op == opEqual || op == opUnequal:
		return Logical(equal(a, b) == (op == opEqual))
	default:
		return Logical(holds(op, order(a, b)))
	}
	kindOf := func(v Value) Kind {
		switch v.kind {
		case KindVarying:
			return KindNumber
		case KindCondition:
			return KindLogical
		}
		return v.kind
	}
	if !a.isEmpty() && !b.isEmpty() && kindOf(a) != kindOf(b) {
		return e.despite(e.despite(Logical(holds(op, cmp.Compare(kindOf(a), kindOf(b)))), a), b)
	}
	difference := e.sub(a, b)
	if !difference.varies() {
		return e.compare(op, difference, Number(0))
	}
	return Value{kind: KindCondition, test: op, node: e.node(difference)}
}

// logical converts a value to TRUE, FALSE, a condition or an error.
func (e *Evaluator) logical(v Value) Value {
	switch v.kind {
	case KindError, KindCondition:
		return v
	case KindVarying:
		return e.compare(opUnequal, v, Number(0))
	case KindChoice:
		return e.distribute(v, e.logical)
	case KindText:
		if isTrue := strings.EqualFold(v.text, "TRUE"); isTrue || strings.EqualFold(v.text, "FALSE") {
			return Logical(isTrue)
		}
		return failure(errValue, "a text stands where TRUE or FALSE is needed")
	}
	return Logical(v.number != 0)
}

var opposites = [...]operator{opEqual: opUnequal, opUnequal: opEqual, opLess: opAtLeast, opAtLeast: opLess, opGreater: opAtMost, opAtMost: opGreater}

func (e *Evaluator) not(v Value) Value {
	switch v = e.logical(v); v.kind {
	case KindCondition:
		v.test = opposites[v.test]
	case KindLogical:
		v.number = 1 - v.number
	}
	return v
}

// choose is IF on single values. Where the test depends on a decision it looks for
// an equal form without a jump, since only that can be solved with a proof.
func (e *Evaluator) choose(test, yes, no Value) Value {
	switch test = e.logical(test); {
	case test.failed():
		return test
	case test.kind == KindLogical && test.number != 0:
		return yes
	case test.kind == KindLogical:
		return no
	}
	isLogical := func(v Value) bool { return v.kind == KindLogical || v.kind == KindCondition }
	isNumber := func(v Value) bool { return v.isNumeric() || v.isEmpty() }
	switch {
	case yes == no:
		return e.despite(yes, test)
	case (isLogical(yes) || yes.failed()) && (isLogical(no) || no.failed()) && !(yes.failed() && no.failed()):
		return e.compare(opGreater, e.chooseNumber(test, e.numeric(yes), e.numeric(no)), Number(0.5))
	case (isNumber(yes) || yes.failed()) && (isNumber(no) || no.failed()):
		return e.chooseNumber(test, e.numeric(yes), e.numeric(no))
	}
	return newChoice(test, yes, no)
}

// implied gives a condition's value where the conditions that are assumed decide it.
func (e *Evaluator) implied(test Value) Value {
	if test.kind != KindCondition || len(e.assumed) == 0 {
		return test
	}
	tested := e.expand(Variable(test.node))
	var values []bool
	for sign := -1; sign <= 1; sign++ {
		excludes := func(known Value) bool {
			ratio := e.expand(Variable(known.node)).ratioTo(tested)
			return ratio != 0 && !holds(known.test, sign*int(math.Copysign(1, ratio)))
		}
		if !slices.ContainsFunc(e.assumed, excludes) {
			values = append(values, holds(test.test, sign))
		}
	}
	if values = slices.Compact(values); len(values) == 1 {
		return Logical(values[0])
	}
	return test
}

func (e *Evaluator) chooseNumber(test, yes, no Value) Value {
	if yes == no {
		return e.despite(yes, test)
	}
	if yes.failed() || no.failed() {
		return e.jump(test, yes, no)
	}
	if !yes.varies() && !no.varies() {
		if indicator, found := e.binaryIndicator(test.test, e.expand(Variable(test.node))); found {
			return e.add(no, e.mul(indicator, e.sub(yes, no)))
		}
	}
	if kink, found := e.asKink(test, yes, no); found {
		return kink
	}
	return e.jump(test, yes, no)
}

// asKink writes a choice with MAX or MIN, if its outcomes meet where the test turns.
func (e *Evaluator) asKink(test, yes, no Value) (Value, bool) {
	side := 1.0 // the sign of the tested number where the test holds
	switch test.test {
	case opEqual, opUnequal:
		return Value{}, false
	case opLess, opAtMost:
		side = -1
	}
	tested, gain := e.expand(Variable(test.node)), e.expand(e.sub(yes, no))
	if ratio := gain.ratioTo(tested); ratio != 0 {
		return e.extreme(math.Copysign(1, side*ratio), yes, no), true
	}
	// A square that counts on one side only, as in a semivariance.
	if base, isSquare := e.squared(gain); isSquare {
		if ratio := e.expand(base).ratioTo(tested); ratio != 0 {
			if no.varies() && !yes.varies() {
				side, no, gain.terms[0].number = -side, yes, -gain.terms[0].number
			}
			excess := e.extreme(1, e.scale(math.Copysign(1, side*ratio), base), Number(0))
			return e.add(no, e.scale(gain.terms[0].number, e.square(excess))), true
		}
	}
	return Value{}, false
}

// squared gives u if x is a multiple of u².
func (e *Evaluator) squared(x expansion) (Value, bool) {
	if len(x.terms) != 1 || x.offset != 0 {
		return Value{}, false
	}
	base, found := e.squares[x.terms[0].node]
	return Variable(base), found
}

// jump builds a choice from the graph's one test, that of a number against 0.
func (e *Evaluator) jump(test, yes, no Value) Value {
	g, gauge := e.graph, test.node
	if test.test == opLess || test.test == opGreater || test.test == opUnequal {
		test.test, yes, no = opposites[test.test], no, yes
	}
	switch test.test {
	case opEqual:
		gauge = g.Scale(-1, g.Abs(gauge))
	case opAtMost:
		gauge = g.Scale(-1, gauge)
	}
	return e.wrap(g.If(gauge, e.branchNode(yes), e.branchNode(no)))
}

// binaryIndicator writes a test of one binary decision as a linear 0 or 1.
func (e *Evaluator) binaryIndicator(op operator, tested expansion) (Value, bool) {
	if len(tested.terms) != 1 || e.book == nil {
		return Value{}, false
	}
	decision := tested.terms[0]
	index, is := e.variableIndex(decision)
	if !is {
		return Value{}, false
	}
	if values, whole := e.book.WholeRange(index); !whole || values.Lo < 0 || values.Hi > 1 {
		return Value{}, false
	}
	at := func(x float64) float64 {
		return Logical(holds(op, order(Number(x*decision.number), Number(-tested.offset)))).number
	}
	return e.add(Number(at(0)), e.scale(at(1)-at(0), Variable(decision.node))), true
}

// expansion is a number written as an offset plus multiples of distinct nodes.
type expansion struct {
	offset float64
	terms  []Value
}

func (e *Evaluator) expand(v Value) expansion {
	if !v.varies() {
		return expansion{offset: v.number}
	}
	offset, coefs, nodes := e.graph.Expand(v.node)
	x := expansion{offset: v.number * offset, terms: make([]Value, len(nodes))}
	for i, n := range nodes {
		x.terms[i] = e.scaled(Variable(n), v.number*coefs[i])
	}
	return x
}

// ratioTo gives k if x is k times y, and otherwise 0.
func (x expansion) ratioTo(y expansion) float64 {
	if len(x.terms) == 0 || len(x.terms) != len(y.terms) {
		return 0
	}
	k := x.terms[0].number / y.terms[0].number
	same := func(a, b Value) bool { return a.node == b.node && nearlyEqual(a.number, k*b.number) }
	if nearlyEqual(x.offset, k*y.offset) && slices.EqualFunc(x.terms, y.terms, same) {
		return k
	}
	return 0
}
