package formula

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"kaplan/internal/expr"
)

// unary adds a function of one number. If exact is not nil it computes constants,
// for which it is more accurate than the composition that serves decisions.
func unary(name string, exact func(float64) float64, body func(*Evaluator, Value) Value) {
	eager(name, "v", 1, func(e *Evaluator, args []Value) Value {
		if exact != nil && !args[0].varies() {
			return e.apply(name, args[0], exact, nil)
		}
		return body(e, e.numeric(args[0]))
	})
}

var one = Number(1)

func init() {
	eager("PI", "", 0, func(*Evaluator, []Value) Value { return Number(math.Pi) })
	unary("SQRT", nil, (*Evaluator).sqrt)
	unary("EXP", nil, (*Evaluator).exp)
	unary("LN", nil, (*Evaluator).ln)
	unary("ABS", nil, (*Evaluator).abs)
	unary("LOG10", log10, func(e *Evaluator, v Value) Value { return e.scale(1/math.Ln10, e.ln(v)) })
	unary("SQRTPI", nil, func(e *Evaluator, v Value) Value { return e.sqrt(e.scale(math.Pi, v)) })
	eager("LOG", "vv", 1, func(e *Evaluator, args []Value) Value {
		if len(args) == 1 && !args[0].varies() {
			return e.apply("LOG", args[0], log10, nil)
		}
		return e.div(e.ln(args[0]), e.ln(optional(args, 1, Number(10))))
	})
	eager("POWER", "vv", 2, func(e *Evaluator, args []Value) Value { return e.caret(args[0], args[1]) })
	eager("SERIESSUM", "vccr", 4, func(e *Evaluator, args []Value) Value {
		return e.reduce(args[3:], numbersOnly, func(e *Evaluator, coefficients []Value) Value {
			for i, c := range coefficients {
				coefficients[i] = e.mul(c, e.pow(args[0], e.add(args[1], e.scale(float64(i), args[2]))))
			}
			return e.add(coefficients...)
		})
	})
	defineTrigonometry()
	defineRounding()
	defineCounting()
}

// log10 is exact at the powers of ten, which INT(LOG10(n)) relies on.
func log10(x float64) float64 {
	result := math.Log10(x)
	if whole := math.Round(result); math.Abs(whole) < 308 && math.Pow10(int(whole)) == x {
		return whole
	}
	return result
}

func defineTrigonometry() {
	unary("SIN", nil, (*Evaluator).sin)
	unary("COS", nil, (*Evaluator).cos)
	unary("ATAN", nil, (*Evaluator).atan)
	unary("TAN", math.Tan, func(e *Evaluator, v Value) Value { return e.div(e.sin(v), e.cos(v)) })
	unary("ASIN", math.Asin, (*Evaluator).asin)
	unary("ACOS", math.Acos, func(e *Evaluator, v Value) Value { return e.sub(Number(math.Pi/2), e.asin(v)) })
	unary("RADIANS", nil, func(e *Evaluator, v Value) Value { return e.scale(math.Pi/180, v) })
	unary("DEGREES", nil, func(e *Evaluator, v Value) Value { return e.scale(180/math.Pi, v) })
	unary("SINH", math.Sinh, func(e *Evaluator, v Value) Value { return e.scale(0.5, e.sub(e.exp(v), e.exp(e.scale(-1, v)))) })
	unary("COSH", math.Cosh, func(e *Evaluator, v Value) Value { return e.scale(0.5, e.add(e.exp(v), e.exp(e.scale(-1, v)))) })
	unary("TANH", math.Tanh, func(e *Evaluator, v Value) Value {
		return e.sub(one, e.div(Number(2), e.add(one, e.exp(e.scale(2, v)))))
	})
	unary("ASINH", math.Asinh, func(e *Evaluator, v Value) Value { return e.ln(e.add(v, e.sqrt(e.add(e.square(v), one)))) })
	unary("ACOSH", math.Acosh, func(e *Evaluator, v Value) Value { return e.ln(e.add(v, e.sqrt(e.sub(e.square(v), one)))) })
	unary("ATANH", math.Atanh, func(e *Evaluator, v Value) Value {
		return e.scale(0.5, e.sub(e.ln(e.add(one, v)), e.ln(e.sub(one, v))))
	})
	eager("ATAN2", "vv", 2, func(e *Evaluator, args []Value) Value {
		x, y := e.numeric(args[0]), e.numeric(args[1])
		if x.kind == KindNumber && y.kind == KindNumber && (x.number != 0 || y.number != 0) {
			return Number(math.Atan2(y.number, x.number))
		}
		return e.scale(2, e.atan(e.div(y, e.add(x, e.sqrt(e.add(e.square(x), e.square(y)))))))
	})
}

// asin uses the half angle, which stays finite at -1 and 1.
func (e *Evaluator) asin(v Value) Value {
	return e.scale(2, e.atan(e.div(v, e.add(one, e.sqrt(e.sub(one, e.square(v)))))))
}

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
		eager(name, "vc", 2, func(e *Evaluator, args []Value) Value { return e.toMultiple(round, args[0], args[1]) })
	}
	for names, round := range map[string]rounding{"CEILING.MATH CEILING.PRECISE ISO.CEILING": up, "FLOOR.MATH FLOOR.PRECISE": down} {
		eager(names, "vcc", 1, func(e *Evaluator, args []Value) Value {
			o, chosen := e.options(args), round
			if o.flag(2, false) {
				chosen = symmetric(round)
			}
			return o.result(e.toMultiple(chosen, args[0], e.abs(optional(args, 1, one))))
		})
	}
	unary("INT", nil, down)
	unary("EVEN", nil, func(e *Evaluator, v Value) Value { return e.toMultiple(symmetric(up), v, Number(2)) })
	unary("ODD", nil, symmetric(func(e *Evaluator, v Value) Value { return e.sub(e.toMultiple(up, e.add(v, one), Number(2)), one) }))
	unary("SIGN", nil, func(e *Evaluator, v Value) Value {
		return e.sub(e.compare(opGreater, v, Number(0)), e.compare(opLess, v, Number(0)))
	})
	eager("QUOTIENT", "vv", 2, func(e *Evaluator, args []Value) Value { return symmetric(down)(e, e.div(args[0], args[1])) })
	eager("MOD", "vv", 2, func(e *Evaluator, args []Value) Value {
		return e.sub(args[0], e.mul(args[1], e.floor(e.div(args[0], args[1]))))
	})
}

// choices is the number of ways to pick k of n; NaN if there is no such choice.
func choices(n, k float64) float64 {
	if n, k = math.Trunc(n), math.Trunc(k); k < 0 || n < k {
		return math.NaN()
	}
	return math.Round(combin.GeneralizedBinomial(n, k))
}

func factorial(n float64) float64 {
	if n < 0 {
		return math.NaN()
	}
	return math.Round(math.Gamma(math.Trunc(n) + 1))
}

func logGamma(x float64) float64 {
	if x <= 0 {
		return math.NaN()
	}
	result, _ := math.Lgamma(x)
	return result
}

func commonDivisor(a, b float64) float64 {
	for b >= 1 {
		a, b = b, math.Mod(a, b)
	}
	return a
}

func defineCounting() {
	numerical("FACT", 1, nil, func(x []float64) float64 { return factorial(x[0]) })
	numerical("COMBIN", 2, nil, func(x []float64) float64 { return choices(x[0], x[1]) })
	numerical("PERMUT", 2, nil, func(x []float64) float64 { return choices(x[0], x[1]) * factorial(x[1]) })
	numerical("GAMMA", 1, nil, func(x []float64) float64 { return math.Gamma(x[0]) })
	numerical("GAMMALN GAMMALN.PRECISE", 1, nil, func(x []float64) float64 { return logGamma(x[0]) })
	folding := func(name string, start float64, step func(a, b float64) float64) {
		reducing(name, func(e *Evaluator, numbers []Value) Value {
			result := start
			for _, x := range e.constants(numbers) {
				if result = step(result, math.Trunc(x)); x < 0 || math.IsInf(result, 0) {
					return failure(errNumber, name+" is undefined for these numbers")
				}
			}
			return finite(result)
		})
	}
	folding("GCD", 0, commonDivisor)
	folding("LCM", 1, func(a, b float64) float64 { return a / max(commonDivisor(a, b), 1) * b })
}
