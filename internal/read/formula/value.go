package formula

import (
	"math"
	"strconv"
	"strings"

	"kaplan/internal/expr"
)

// Kind says what a Value holds.
type Kind uint8

// The kinds of value. A formula's result is never one of the unexported kinds.
const (
	KindBlank Kind = iota
	KindNumber
	KindText
	KindLogical
	KindError
	KindVarying   // a number that depends on decisions: number × node
	KindCondition // a logical value that depends on decisions: node compared with 0
	KindChoice    // one of several values of mixed kinds, chosen by decisions
	KindArray
	kindLambda
	kindReference
	kindOmitted
)

// Value is what a formula, a name or a cell evaluates to. The zero Value is blank.
type Value struct {
	kind Kind
	test operator  // how a condition compares its node with 0
	code errorCode // which error it is
	// An error keeps its byte offset in the formula here, plus 1; or blamed.
	node   expr.Node
	number float64
	text   string // an error's cause
	array  *array
}

// Number is a constant.
func Number(v float64) Value { return Value{kind: KindNumber, number: v} }

// Text is a text.
func Text(s string) Value { return Value{kind: KindText, text: s} }

// Logical is TRUE or FALSE.
func Logical(b bool) Value {
	if b {
		return Value{kind: KindLogical, number: 1}
	}
	return Value{kind: KindLogical}
}

// Variable is a decision, or any node that depends on one.
func Variable(n expr.Node) Value { return Value{kind: KindVarying, node: n, number: 1} }

// Kind says what the value holds.
func (v Value) Kind() Kind {
	if v.kind == kindOmitted {
		return KindBlank
	}
	return v.kind
}

// Number gives a constant's value; TRUE is 1.
func (v Value) Number() float64 { return v.number }

// Varies says whether one value depends on decisions.
func (v Value) Varies() bool { return v.varies() }

func (v Value) varies() bool    { return KindVarying <= v.kind && v.kind <= KindChoice }
func (v Value) isNumeric() bool { return v.kind == KindNumber || v.kind == KindVarying }
func (v Value) isEmpty() bool   { return v.kind == KindBlank || v.kind == kindOmitted }
func (v Value) failed() bool    { return v.kind == KindError }

// String gives a constant as a cell in the General format shows it, with all 15 digits.
func (v Value) String() string {
	switch v.kind {
	case KindNumber:
		return generalFormat(v.number)
	case KindLogical:
		return strings.ToUpper(strconv.FormatBool(v.number != 0))
	case KindError:
		return errorNames[v.code]
	}
	return v.text
}

// excelDigits rounds to the 15 significant digits that Excel shows and compares.
func excelDigits(x float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	if err != nil {
		return x
	}
	return rounded
}

func generalFormat(x float64) string {
	if size := math.Abs(x); size >= 1e21 || size < 1e-9 && size > 0 {
		return strconv.FormatFloat(excelDigits(x), 'E', -1, 64)
	}
	return strconv.FormatFloat(excelDigits(x)+0, 'f', -1, 64)
}

// Node gives the value as one expression. It fails for anything but a single number.
func (v Value) Node(g *expr.Graph) (expr.Node, bool) {
	switch v = v.simplified(); {
	case v.kind == KindNumber || v.kind == KindLogical:
		return g.Const(v.number), true
	case v.kind != KindVarying:
		return 0, false
	case v.number == 1:
		return v.node, true
	}
	return g.Scale(v.number, v.node), true
}

// Nodes gives each entry of a typed formula's result as an expression, by rows.
func (v Value) Nodes(g *expr.Graph) []expr.Node {
	a := v.asArray()
	nodes := make([]expr.Node, a.len())
	for i := range nodes {
		nodes[i], _ = a.at(i).Node(g)
	}
	return nodes
}

// Numbers gives the entries by rows, unless one is not a constant number. The
// slice must not be changed.
func (v Value) Numbers() ([]float64, bool) {
	if v.kind == KindNumber {
		return []float64{v.number}, true
	}
	return v.asArray().allNumbers()
}

type errorCode uint8

// Excel's errors, in the order that ERROR.TYPE numbers them.
const (
	errNull errorCode = iota
	errDivision
	errValue
	errReference
	errName
	errNumber
	errNotAvailable
	errGettingData
	errSpill
	errCalculation
)

var errorNames = [...]string{"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA", "#SPILL!", "#CALC!"}

func failure(code errorCode, cause string) Value {
	return Value{kind: KindError, code: code, text: cause}
}

// ErrorValue is the error that text starts with, such as #N/A. One that is not
// known counts as #VALUE!.
func ErrorValue(text string) Value {
	for code, name := range errorNames {
		if len(text) >= len(name) && strings.EqualFold(text[:len(name)], name) {
			return failure(errorCode(code), "")
		}
	}
	return failure(errValue, "")
}

// errorLength measures the error that text starts with; 0 if there is none.
func errorLength(text string) int {
	if !strings.HasPrefix(text, "#") {
		return 0
	}
	if name := ErrorValue(text).String(); len(text) >= len(name) && strings.EqualFold(text[:len(name)], name) {
		return len(name)
	}
	return 0
}

const blamed = -1

// Blame records where an error arose, unless that is known already.
func (v Value) Blame(place string) Value {
	if v.failed() && v.node != blamed {
		v.node, v.text = blamed, strings.TrimSuffix("from "+place+": "+v.text, ": ")
	}
	return v
}

// Cause says why an error arose; it may be empty.
func (v Value) Cause() string { return v.text }

// firstFailure gives the first error among the values.
func firstFailure(values ...Value) (Value, bool) {
	for i := range values {
		if values[i].failed() {
			return values[i], true
		}
	}
	return Value{}, false
}

// finite is the number x, or an error if x is undefined or too large.
func finite(x float64) Value {
	if x-x != 0 {
		return failure(errNumber, "the result is undefined or too large")
	}
	return Number(x)
}
