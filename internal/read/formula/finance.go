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
	return e.checkedRange(e.scale(-1, e.div(e.add(e.mul(present, a.growth), future), a.accrual)), e.above(rate, -1), e.logical(periods))
}

// interest is the part of a period's payment that is interest.
func (e *Evaluator) interest(x []Value) Value {
	rate, period, inAdvance := x[0], x[1], e.logical(x[5])
	if e.compare(opLess, period, one) == Logical(true) || e.compare(opAtLeast, period, e.add(x[2], one)) == Logical(true) {
		return failure(errNumber, "the period lies outside the loan")
	}
	payment := e.payment(rate, x[2], x[3], x[4], inAdvance)
	owed := e.mul(rate, e.futureValue(rate, e.sub(period, one), payment, x[3], inAdvance))
	return e.choose(inAdvance, e.choose(e.compare(opEqual, period, one), Number(0), e.div(owed, e.add(one, rate))), owed)
}

// financial adds a function of numbers whose optional arguments are 0 by default.
func financial(name, parameters string, least int, body func(e *Evaluator, x []Value) Value) {
	define(name, function{parameters: parameters, least: least, traits: seeing, eager: func(e *Evaluator, args []Value) Value {
		x := make([]Value, len(parameters))
		copy(x, args)
		x = mapped(x, e.numeric)
		if bad, found := firstFailure(x...); found {
			return bad
		}
		return body(e, x)
	}})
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
		return e.checkedRange(e.sub(e.pow(e.add(one, e.div(x[0], e.floor(x[1]))), e.floor(x[1])), one), e.above(x[0], 0), e.atLeast(x[1], 1))
	})
	financial("NOMINAL", "vc", 2, func(e *Evaluator, x []Value) Value {
		return e.checkedRange(e.mul(e.floor(x[1]), e.sub(e.pow(e.add(one, x[0]), e.div(one, e.floor(x[1]))), one)), e.above(x[0], 0), e.atLeast(x[1], 1))
	})
	financial("RRI", "vvv", 3, func(e *Evaluator, x []Value) Value {
		return e.checkedRange(e.sub(e.pow(e.div(x[2], x[1]), e.div(one, x[0])), one), e.above(x[0], 0), e.logical(x[1]))
	})
	financial("PDURATION", "vvv", 3, func(e *Evaluator, x []Value) Value {
		return e.checkedRange(e.div(e.sub(e.ln(x[2]), e.ln(x[1])), e.ln(e.add(one, x[0]))), e.above(x[0], 0))
	})
	financial("ISPMT", "vvvv", 4, func(e *Evaluator, x []Value) Value { return e.mul(e.mul(x[3], x[0]), e.sub(e.div(x[1], x[2]), one)) })
	eager("FVSCHEDULE", "va", 2, func(e *Evaluator, args []Value) Value {
		return e.reduce(args[1:], numbersOnly, func(e *Evaluator, rates []Value) Value {
			return productOf(e, append(mapped(rates, func(rate Value) Value { return e.add(one, rate) }), e.numeric(args[0])))
		})
	})
	for name, turn := range map[string]bool{"DOLLARDE": false, "DOLLARFR": true} {
		optioned(name, "cc", 2, func(o *options) Value {
			units, part := math.Modf(o.number(0, 0))
			fraction := math.Trunc(o.notNegative(1))
			o.require(fraction > 0, errDivision)
			shown := math.Pow(10, math.Ceil(log10(fraction)))
			if turn {
				fraction, shown = shown, fraction
			}
			return finite(units + part*shown/fraction)
		})
	}
	defineLoans()
}

func defineLoans() {
	for name, principal := range map[string]bool{"CUMIPMT": false, "CUMPRINC": true} {
		financial(name, "vvvccc", 6, func(e *Evaluator, x []Value) Value {
			rate, periods, loan, first, last, inAdvance := x[0], x[1], x[2], math.Ceil(x[3].number), math.Floor(x[4].number), x[5]
			payment := e.payment(rate, periods, loan, Number(0), inAdvance)
			// owed is the debt just after so many payments.
			owed := func(made float64) Value {
				debt := e.scale(-1, e.futureValue(rate, Number(made), payment, loan, inAdvance))
				if inAdvance == one && made > 0 {
					return e.div(debt, e.add(one, rate))
				}
				return debt
			}
			result := e.sub(owed(last), owed(first-1))
			if !principal {
				result = e.sub(e.scale(last-first+1, payment), result)
			}
			return e.checkedRange(result, e.above(rate, 0), e.above(loan, 0), e.atLeast(periods, last),
				Logical(first >= 1 && first <= last && (inAdvance == one || inAdvance == Number(0))))
		})
	}
}
