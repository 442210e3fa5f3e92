package formula

import (
	"fmt"
	"math"

	"kaplan/internal/expr"
)

// The methods here work on single values, constant or not, and pass errors on. The
// functions are written with them, and so serve constants and decisions alike.

// binary applies an operator to values or, entry by entry, to arrays.
func (e *Evaluator) binary(op operator, a, b Value) Value {
	if a.kind == KindArray || b.kind == KindArray {
		return e.broadcast([]Value{a, b}, func(v []Value) Value { return e.binary(op, v[0], v[1]) })
	}
	if levels[op] <= levelJoin && (a.kind == KindChoice || b.kind == KindChoice) {
		return e.distribute(a, func(a Value) Value { return e.distribute(b, func(b Value) Value { return e.binary(op, a, b) }) })
	}
	switch op {
	case opAdd:
		return e.add(a, b)
	case opSubtract:
		return e.sub(a, b)
	case opMultiply:
		return e.mul(a, b)
	case opDivide:
		return e.div(a, b)
	case opPower:
		return e.caret(a, b)
	case opJoin:
		return e.join("", []Value{a, b})
	}
	return e.compare(op, a, b)
}

// numeric converts a value to a number as Excel's arithmetic does.
func (e *Evaluator) numeric(v Value) Value {
	switch v.kind {
	case KindNumber, KindVarying, KindError:
		return v
	case KindCondition:
		return e.choose(v, Number(1), Number(0))
	case KindChoice:
		return e.distribute(v, e.numeric)
	case KindText:
		return e.textAsNumber(v.text)
	case kindLambda:
		return failure(errValue, "a LAMBDA stands where a number is needed")
	}
	return Number(v.number)
}

// node gives the expression for a number, constant or not.
func (e *Evaluator) node(v Value) expr.Node {
	n, _ := v.Node(e.graph)
	return n
}

// wrap gives the value of a node, which the graph may have folded to a constant.
func (e *Evaluator) wrap(n expr.Node) Value {
	if x, constant := e.graph.Constant(n); constant {
		return FromNumber(x)
	}
	return Variable(n)
}

// scaled is v with its number replaced: a constant, or a multiple of v's node.
func (e *Evaluator) scaled(v Value, number float64) Value {
	if number == 0 {
		return e.despite(Number(0), v)
	}
	if v.kind == KindNumber || number-number != 0 {
		return finite(number + 0)
	}
	v.number = number
	return v
}

// despite gives a value that does not depend on another, except that it shares its errors.
func (e *Evaluator) despite(v, idle Value) Value {
	if !idle.varies() || idle.kind == KindChoice || !e.graph.MayFail(idle.node) || v.failed() {
		return v
	}
	switch v.kind {
	case KindLogical, KindCondition:
		return e.compare(opGreater, e.despite(e.numeric(v), idle), Number(0.5))
	case KindNumber, KindVarying, KindBlank:
		return e.wrap(e.graph.Despite(e.node(e.numeric(v)), idle.node))
	}
	return newChoice(Value{kind: KindCondition, test: opAtLeast, node: idle.node}, v, v)
}

// summation gathers the terms of one Sum on the evaluator's stacks. Summations may
// nest, but must finish in reverse order.
type summation struct {
	e       *Evaluator
	base    int
	offset  float64
	failure Value
}

func (e *Evaluator) startSum() summation { return summation{e: e, base: len(e.terms)} }

func (s *summation) add(coef float64, v Value) {
	if !v.isNumeric() {
		v = s.e.numeric(v)
	}
	switch c := coef * v.number; {
	case v.kind == KindNumber:
		s.offset += c
	case s.failure.failed():
	case v.failed():
		s.failure = v
	case c-c != 0:
		s.failure = finite(c)
	default:
		s.e.coefs, s.e.terms = append(s.e.coefs, c), append(s.e.terms, v.node)
	}
}

func (s *summation) finish() Value {
	e := s.e
	coefs, terms := e.coefs[s.base:], e.terms[s.base:]
	e.coefs, e.terms = e.coefs[:s.base], e.terms[:s.base]
	switch offset := finite(s.offset); {
	case s.failure.failed():
		return s.failure
	case len(terms) == 0 || offset.failed():
		return offset
	case len(terms) == 1 && s.offset == 0:
		return e.scaled(Variable(terms[0]), coefs[0])
	}
	return e.wrap(e.graph.Sum(s.offset, coefs, terms))
}

func (e *Evaluator) add(values ...Value) Value {
	total := e.startSum()
	for _, v := range values {
		total.add(1, v)
	}
	return total.finish()
}

func (e *Evaluator) sub(a, b Value) Value {
	total := e.startSum()
	total.add(1, a)
	total.add(-1, b)
	return total.finish()
}

func (e *Evaluator) scale(c float64, v Value) Value { return e.mul(Number(c), v) }

func (e *Evaluator) mul(a, b Value) Value {
	if !a.isNumeric() || !b.isNumeric() {
		if a.kind == KindVarying && b.kind == KindCondition {
			a, b = b, a
		}
		if a.kind == KindCondition && b.kind == KindVarying {
			if kink, found := e.asKink(a, b, Number(0)); found {
				return kink
			}
		}
		a, b = e.numeric(a), e.numeric(b)
		if bad, found := firstFailure(a, b); found {
			return bad
		}
	}
	switch {
	case a.kind == KindNumber:
		return e.scaled(b, a.number*b.number)
	case b.kind == KindNumber:
		return e.scaled(a, a.number*b.number)
	}
	return e.scale(a.number*b.number, e.wrap(e.graph.Mul(a.node, b.node)))
}

func (e *Evaluator) div(a, b Value) Value {
	a, b = e.numeric(a), e.numeric(b)
	switch bad, found := firstFailure(a, b); {
	case found:
		return bad
	case b.varies():
		return e.mul(a, e.power(b, -1))
	case b.number == 0:
		return failure(errDivision, "division by zero")
	}
	return e.scaled(a, a.number/b.number)
}

func (e *Evaluator) power(v Value, p float64) Value { return e.pow(v, Number(p)) }
func (e *Evaluator) square(v Value) Value           { return e.power(v, 2) }

func (e *Evaluator) pow(a, b Value) Value {
	a, b = e.numeric(a), e.numeric(b)
	switch bad, found := firstFailure(a, b); {
	case found:
		return bad
	case !a.varies() && !b.varies():
		return constantPower(a.number, b.number)
	case a == Number(0):
		return e.choose(e.compare(opGreater, b, Number(0)), a, failure(errNumber, "0 is raised to a power that is not positive"))
	case !a.varies() && a.number < 0:
		return e.anyPower(a, b)
	}
	result := e.graph.Pow(e.node(a), e.node(b))
	if a.varies() && b.varies() && !e.formula.typed { // the logarithm serves only a positive base
		return e.choose(e.compare(opGreater, a, Number(0)), e.wrap(result), e.anyPower(a, b))
	}
	if b == Number(2) && e.squares != nil {
		e.squares[result] = e.node(a)
	}
	return e.wrap(result)
}

// anyPower is a^b by Excel's rules for every sign, of which no shape is known.
func (e *Evaluator) anyPower(a, b Value) Value {
	return e.wrap(e.graph.Call(anyPower, []expr.Node{e.node(a), e.node(b)}))
}

var anyPower = &expr.Function{Name: "POWER", Value: func(x []float64) float64 {
	if v := constantPower(x[0], x[1]); !v.failed() {
		return v.number
	}
	return math.NaN()
}}

// caret is the power that a formula writes. In a workbook, a negative number has odd roots.
func (e *Evaluator) caret(a, b Value) Value {
	a, b = e.numeric(a), e.numeric(b)
	if b.kind != KindNumber || !isOddRoot(b.number) {
		return e.pow(a, b)
	}
	switch {
	case a.kind == KindVarying && !e.formula.typed:
		return e.power(e.wrap(e.graph.OddRoot(e.node(a), math.Abs(b.number))), math.Copysign(1, b.number))
	case a.kind == KindNumber && a.number < 0 && e.formula.typed:
		return failure(errNumber, fmt.Sprintf("%v has no real power %v", a, b))
	}
	return e.pow(a, b)
}

func isOddRoot(exponent float64) bool {
	return math.Abs(exponent) < 1 && math.Abs(math.Mod(excelDigits(1/exponent), 2)) == 1
}

func constantPower(base, exponent float64) Value {
	switch {
	case exponent == 2:
		return finite(base * base)
	case base == 0 && exponent == 0:
		return failure(errNumber, "0^0 is undefined")
	case base == 0 && exponent < 0:
		return failure(errDivision, "division by zero")
	case base >= 0 || exponent == math.Trunc(exponent):
		return finite(math.Pow(base, exponent))
	case isOddRoot(exponent):
		return finite(-math.Pow(-base, exponent))
	}
	return failure(errNumber, fmt.Sprintf("%v has no real power %v", Number(base), Number(exponent)))
}

// apply is a function of one number, given for constants and for expressions.
func (e *Evaluator) apply(name string, v Value, constant func(float64) float64, varying func(*expr.Graph, expr.Node) expr.Node) Value {
	switch v = e.numeric(v); v.kind {
	case KindError:
		return v
	case KindVarying:
		return e.wrap(varying(e.graph, e.node(v)))
	}
	result := finite(constant(v.number))
	if result.failed() {
		result.text = fmt.Sprintf("%s(%v) is undefined or too large", name, v)
	}
	return result
}

func (e *Evaluator) exp(v Value) Value  { return e.apply("EXP", v, math.Exp, (*expr.Graph).Exp) }
func (e *Evaluator) abs(v Value) Value  { return e.apply("ABS", v, math.Abs, (*expr.Graph).Abs) }
func (e *Evaluator) sin(v Value) Value  { return e.apply("SIN", v, math.Sin, (*expr.Graph).Sin) }
func (e *Evaluator) cos(v Value) Value  { return e.apply("COS", v, math.Cos, (*expr.Graph).Cos) }
func (e *Evaluator) atan(v Value) Value { return e.apply("ATAN", v, math.Atan, (*expr.Graph).Atan) }

func (e *Evaluator) ln(v Value) Value {
	return e.apply("LN", v, math.Log, (*expr.Graph).Log)
}

func (e *Evaluator) sqrt(v Value) Value {
	if v.varies() {
		return e.power(v, 0.5)
	}
	return e.apply("SQRT", v, math.Sqrt, nil)
}

// extreme is the largest of some numbers if sign is 1, the smallest if it is -1,
// and 0 if there are none.
func (e *Evaluator) extreme(sign float64, numbers ...Value) Value {
	if len(numbers) == 0 {
		return Number(0)
	}
	best, nodes := math.Inf(-1), []expr.Node(nil)
	for _, v := range numbers {
		switch v.kind {
		case KindError:
			return v
		case KindVarying:
			nodes = append(nodes, e.node(e.scaled(v, sign*v.number)))
		default:
			best = max(best, sign*v.number)
		}
	}
	if len(nodes) == 0 {
		return Number(sign * best)
	}
	if len(nodes) < len(numbers) {
		nodes = append(nodes, e.graph.Const(best))
	}
	return e.scale(sign, e.wrap(e.graph.Max(nodes...)))
}
