package formula

import (
	"math"
)

// unary adds a function of one number. If exact is not nil it computes constants,
// for which it is more accurate than the composition that serves decisions.
func unary(name string, exact func(float64) float64, body func(*Evaluator, Value) Value) {
	eager(name, "v", 1, func(e *Evaluator, args []Value) Value {
		if exact != nil && !args[0].varies() {
			return e.apply(e.functionName(), args[0], exact, nil)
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
	unary("TANH FISHERINV", math.Tanh, func(e *Evaluator, v Value) Value {
		return e.sub(one, e.div(Number(2), e.add(one, e.exp(e.scale(2, v)))))
	})
	unary("ASINH", math.Asinh, func(e *Evaluator, v Value) Value { return e.ln(e.add(v, e.sqrt(e.add(e.square(v), one)))) })
	unary("ACOSH", math.Acosh, func(e *Evaluator, v Value) Value { return e.ln(e.add(v, e.sqrt(e.sub(e.square(v), one)))) })
	unary("ATANH FISHER", math.Atanh, func(e *Evaluator, v Value) Value {
		return e.scale(0.5, e.sub(e.ln(e.add(one, v)), e.ln(e.sub(one, v))))
	})
	for name, of := range map[string]string{"COT": "TAN", "SEC": "COS", "CSC": "SIN", "COTH": "TANH", "SECH": "COSH", "CSCH": "SINH"} {
		unary(name, nil, func(e *Evaluator, v Value) Value { return e.div(one, functions[findFunction(of)].eager(e, []Value{v})) })
	}
	unary("ACOT", func(x float64) float64 { return math.Atan2(1, x) }, func(e *Evaluator, v Value) Value { return e.sub(Number(math.Pi/2), e.atan(v)) })
	unary("ACOTH", func(x float64) float64 { return math.Atanh(1 / x) }, func(e *Evaluator, v Value) Value {
		return e.scale(0.5, e.ln(e.div(e.add(v, one), e.sub(v, one))))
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
