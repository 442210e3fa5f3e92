package formula

import (
	"math"

	"kaplan/internal/expr"
)

// rounding takes a number to a whole one.
type rounding func(*Evaluator, Value) Value

// floor looks at Excel's 15 digits, so that ROUND(1.005, 2) is 1.01.
func (e *Evaluator) floor(v Value) Value { return e.apply("INT", v, expr.Floor, (*expr.Graph).Floor) }

func (e *Evaluator) ceiling(v Value) Value { return e.scale(-1, e.floor(e.scale(-1, v))) }
func (e *Evaluator) nearest(v Value) Value { return e.floor(e.add(v, Number(0.5))) }

// symmetric rounds a number's size and keeps its sign.
func symmetric(round rounding) rounding {
	return func(e *Evaluator, v Value) Value {
		return e.choose(e.compare(opAtLeast, v, Number(0)), round(e, v), e.scale(-1, round(e, e.scale(-1, v))))
	}
}

func (e *Evaluator) toMultiple(round rounding, v, step Value) Value {
	if step = e.numeric(step); step == Number(0) {
		return e.mul(v, step)
	}
	return e.mul(round(e, e.div(v, step)), step)
}

func (e *Evaluator) round(how rounding, v Value, digits int) Value {
	const mostDigits = 100
	unit := Number(math.Pow10(min(max(digits, -digits), mostDigits)))
	if digits < 0 {
		return e.toMultiple(how, v, unit)
	}
	return e.div(how(e, e.mul(v, unit)), unit)
}

func defineRounding() {
	down, up, nearest := (*Evaluator).floor, (*Evaluator).ceiling, (*Evaluator).nearest
	for names, round := range map[string]rounding{"ROUND": symmetric(nearest), "ROUNDUP": symmetric(up), "ROUNDDOWN TRUNC": symmetric(down)} {
		optioned(names, "vc", 1, func(o *options) Value { return o.e.round(round, o.args[0], o.whole(1, 0)) })
	}
	for name, round := range map[string]rounding{"MROUND": nearest, "CEILING": up, "FLOOR": down} {
		financial(name, "vv", 2, func(e *Evaluator, x []Value) Value {
			v, step := x[0], x[1]
			switch {
			case name == "FLOOR" && step == Number(0) && v != step:
				return failure(errDivision, "FLOOR is given a step of zero")
			case step.kind == KindNumber && step.number < 0:
				return e.choose(e.above(v, 0), failure(errNumber, name+" is given a number and a step of opposite signs"), e.toMultiple(round, v, step))
			case name == "MROUND" && step != Number(0):
				return e.checkedRange(e.toMultiple(round, v, step), e.atLeast(v, 0))
			}
			return e.toMultiple(round, v, step)
		})
	}
	for names, round := range map[string]rounding{"CEILING.MATH CEILING.PRECISE ISO.CEILING": up, "FLOOR.MATH FLOOR.PRECISE": down} {
		define(names, function{parameters: "vcc", least: 1, traits: seeing, eager: func(e *Evaluator, args []Value) Value {
			o, chosen := e.options(args), round
			v, step := e.numeric(args[0]), e.numeric(optional(args, 1, one))
			if bad, found := firstFailure(v, step); found {
				return bad
			}
			if o.flag(2, false) {
				chosen = symmetric(round)
			}
			return o.result(e.toMultiple(chosen, v, e.abs(step)))
		}})
	}
	unary("INT", nil, down)
	unary("EVEN", nil, func(e *Evaluator, v Value) Value { return e.toMultiple(symmetric(up), v, Number(2)) })
	unary("ODD", nil, symmetric(func(e *Evaluator, v Value) Value { return e.sub(e.toMultiple(up, e.add(v, one), Number(2)), one) }))
	unary("SIGN", nil, func(e *Evaluator, v Value) Value {
		return e.sub(e.compare(opGreater, v, Number(0)), e.compare(opLess, v, Number(0)))
	})
	eager("QUOTIENT", "vv", 2, func(e *Evaluator, args []Value) Value { return symmetric(down)(e, e.div(args[0], args[1])) })
	eager("MOD", "vv", 2, func(e *Evaluator, args []Value) Value {
		rest := e.sub(args[0], e.mul(args[1], e.floor(e.div(args[0], args[1]))))
		if rest.kind == KindNumber && math.Abs(rest.number) <= expr.LastDigits*math.Abs(args[0].number) {
			return Number(0)
		}
		return rest
	})
}
