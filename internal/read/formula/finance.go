package formula

import "math"

const daysInYear = 365

// annuity holds the terms of a loan or a savings plan, in which
// present × growth + payment × accrual + future = 0.
type annuity struct{ growth, accrual Value }

func (e *Evaluator) annuity(rate, periods, inAdvance Value) annuity {
	if rate = e.numeric(rate); rate == Number(0) {
		return annuity{one, periods}
	}
	growth := e.pow(e.add(one, rate), periods)
	timing := e.add(one, e.mul(rate, e.logical(inAdvance)))
	return annuity{growth, e.mul(timing, e.div(e.sub(growth, one), rate))}
}

func (e *Evaluator) futureValue(rate, periods, payment, present, inAdvance Value) Value {
	a := e.annuity(rate, periods, inAdvance)
	return e.scale(-1, e.add(e.mul(present, a.growth), e.mul(payment, a.accrual)))
}

func (e *Evaluator) payment(rate, periods, present, future, inAdvance Value) Value {
	a := e.annuity(rate, periods, inAdvance)
	return e.scale(-1, e.div(e.add(e.mul(present, a.growth), future), a.accrual))
}

// interest is the part of a period's payment that is interest.
func (e *Evaluator) interest(x []Value) Value {
	rate, period, inAdvance := x[0], x[1], e.logical(x[5])
	if e.compare(opLess, period, one) == Logical(true) || e.compare(opGreater, period, x[2]) == Logical(true) {
		return failure(errNumber, "the period lies outside the loan")
	}
	payment := e.payment(rate, x[2], x[3], x[4], inAdvance)
	owed := e.mul(rate, e.futureValue(rate, e.sub(period, one), payment, x[3], inAdvance))
	return e.choose(inAdvance, e.choose(e.compare(opEqual, period, one), Number(0), e.div(owed, e.add(one, rate))), owed)
}

// financial adds a function of numbers whose optional arguments are 0 by default.
func financial(name, parameters string, least int, body func(e *Evaluator, x []Value) Value) {
	eager(name, parameters, least, func(e *Evaluator, args []Value) Value {
		x := make([]Value, len(parameters))
		copy(x, args)
		return body(e, mapped(x, e.numeric))
	})
}

func init() {
	financial("FV", "vvvvc", 3, func(e *Evaluator, x []Value) Value { return e.futureValue(x[0], x[1], x[2], x[3], x[4]) })
	financial("PMT", "vvvvc", 3, func(e *Evaluator, x []Value) Value { return e.payment(x[0], x[1], x[2], x[3], x[4]) })
	financial("PV", "vvvvc", 3, func(e *Evaluator, x []Value) Value {
		a := e.annuity(x[0], x[1], x[4])
		return e.scale(-1, e.div(e.add(x[3], e.mul(x[2], a.accrual)), a.growth))
	})
	financial("IPMT", "vcvvvc", 4, (*Evaluator).interest)
	financial("PPMT", "vcvvvc", 4, func(e *Evaluator, x []Value) Value {
		return e.sub(e.payment(x[0], x[2], x[3], x[4], x[5]), e.interest(x))
	})
	financial("NPER", "vvvvc", 3, func(e *Evaluator, x []Value) Value {
		if x[0] == Number(0) {
			return e.scale(-1, e.div(e.add(x[2], x[3]), x[1]))
		}
		perpetuity := e.div(e.mul(x[1], e.add(one, e.mul(x[0], e.logical(x[4])))), x[0])
		return e.div(e.ln(e.div(e.sub(perpetuity, x[3]), e.add(perpetuity, x[2]))), e.ln(e.add(one, x[0])))
	})
	financial("EFFECT", "vc", 2, func(e *Evaluator, x []Value) Value {
		return e.sub(e.pow(e.add(one, e.div(x[0], e.floor(x[1]))), e.floor(x[1])), one)
	})
	financial("NOMINAL", "vc", 2, func(e *Evaluator, x []Value) Value {
		return e.mul(e.floor(x[1]), e.sub(e.pow(e.add(one, x[0]), e.div(one, e.floor(x[1]))), one))
	})
	financial("RRI", "vvv", 3, func(e *Evaluator, x []Value) Value { return e.sub(e.pow(e.div(x[2], x[1]), e.div(one, x[0])), one) })
	financial("SLN", "vvv", 3, func(e *Evaluator, x []Value) Value { return e.div(e.sub(x[0], x[1]), x[2]) })
	financial("SYD", "vvcc", 4, func(e *Evaluator, x []Value) Value {
		left := e.add(e.sub(x[2], x[3]), one)
		return e.div(e.mul(e.sub(x[0], x[1]), e.scale(2, left)), e.mul(x[2], e.add(x[2], one)))
	})
	numerical("DDB", 4, []float64{2}, func(x []float64) float64 {
		rate := min(x[4]/x[2], 1)
		worth := x[0] * math.Pow(1-rate, x[3]-1)
		return max(0, min(worth*rate, worth-x[1]))
	})
	defineCashFlows()
}

func defineCashFlows() {
	eager("NPV", "v|r", 2, func(e *Evaluator, args []Value) Value {
		return e.reduce(args[1:], numbersOnly, func(e *Evaluator, flows []Value) Value {
			return e.presentValue(args[0], flows, func(i int) float64 { return float64(i + 1) })
		})
	})
	eager("XNPV", "vaa", 3, func(e *Evaluator, args []Value) Value {
		return e.reducePairs(args[1:], func(e *Evaluator, flows, dates []Value) Value {
			return e.presentValue(args[0], flows, yearsFromFirst(e.constants(dates)))
		})
	})
	eager("IRR", "ac", 1, func(e *Evaluator, args []Value) Value {
		return e.reduce(args[:1], numbersOnly, func(e *Evaluator, flows []Value) Value {
			e.constants(flows)
			return e.rateOfReturn(args, 1, func(rate Value) Value {
				return e.presentValue(rate, flows, func(i int) float64 { return float64(i) })
			})
		})
	})
	eager("XIRR", "aac", 2, func(e *Evaluator, args []Value) Value {
		return e.reducePairs(args, func(e *Evaluator, flows, dates []Value) Value {
			e.constants(flows)
			years := yearsFromFirst(e.constants(dates))
			return e.rateOfReturn(args, 2, func(rate Value) Value { return e.presentValue(rate, flows, years) })
		})
	})
	eager("MIRR", "acc", 3, func(e *Evaluator, args []Value) Value {
		return e.reduce(args[:1], numbersOnly, func(e *Evaluator, flows []Value) Value {
			last := float64(len(flows) - 1)
			part := func(sign float64) []Value {
				return mapped(flows, func(v Value) Value { return e.extreme(1, e.scale(sign, v), Number(0)) })
			}
			spent := e.presentValue(args[1], part(-1), func(i int) float64 { return float64(i) })
			earned := e.presentValue(args[2], part(1), func(i int) float64 { return float64(i) - last })
			return e.sub(e.pow(e.div(earned, spent), e.div(one, Number(last))), one)
		})
	})
	eager("RATE", "cccccc", 3, func(e *Evaluator, args []Value) Value {
		return e.rateOfReturn(args, 5, func(rate Value) Value {
			left := e.sub(e.futureValue(rate, args[0], args[1], args[2], optional(args, 4, Value{})), optional(args, 3, Value{}))
			return e.div(left, e.pow(e.add(one, rate), args[0]))
		})
	})
}

func yearsFromFirst(dates []float64) func(int) float64 {
	return func(i int) float64 { return (math.Trunc(dates[i]) - math.Trunc(dates[0])) / daysInYear }
}

func (e *Evaluator) presentValue(rate Value, flows []Value, time func(i int) float64) Value {
	growth, total := e.add(one, rate), e.startSum()
	for i, flow := range flows {
		total.add(1, e.mul(flow, e.power(growth, -time(i))))
	}
	return total.finish()
}

// rateOfReturn finds the rate at which worth is 0, by secant steps from the guess
// in argument i. It refuses where they fail, since Excel's own steps may not.
func (e *Evaluator) rateOfReturn(args []Value, i int, worth func(rate Value) Value) Value {
	const mostSteps, firstStep, settled = 200, 1e-4, 1e-13
	o := e.options(args)
	rate := o.number(i, 0.1)
	last, lastWorth := rate+firstStep, worth(Number(rate+firstStep))
	for step := 0; step < mostSteps && !o.failed() && e.fault == nil; step++ {
		now := worth(Number(rate))
		if bad, found := firstFailure(now, lastWorth); found && step == 0 {
			return bad
		}
		if now.failed() || now.number == lastWorth.number {
			break
		}
		next := rate - now.number*(rate-last)/(now.number-lastWorth.number)
		if math.Abs(next-rate) <= settled*(1+math.Abs(rate)) && next > -1+firstStep {
			return finite(next)
		}
		last, lastWorth, rate = rate, now, max(next, (rate-1)/2)
	}
	if o.failed() {
		return o.failure
	}
	return e.refuse("%s finds no rate", e.functionName())
}
