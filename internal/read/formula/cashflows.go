package formula

import (
	"math"
	"slices"
)

func init() {
	eager("NPV", "v|r", 2, func(e *Evaluator, args []Value) Value {
		if rate := e.numeric(args[0]); rate.failed() {
			return rate
		}
		return e.reduce(args[1:], numbersOnly, func(e *Evaluator, flows []Value) Value {
			return e.presentValue(args[0], flows, func(i int) float64 { return float64(i + 1) })
		})
	})
	optioned("XNPV", "vaa", 3, func(o *options) Value {
		flows, years := o.datedFlows(1)
		return o.e.checkedRange(o.e.presentValue(o.args[0], flows, func(i int) float64 { return years[i] }), o.e.above(o.e.numeric(o.args[0]), 0))
	})
	optioned("IRR", "ac", 1, func(o *options) Value {
		guess := o.number(1, usualGuess)
		o.require(guess > -1, errValue)
		return o.e.reduce(o.args[:1], numbersOnly, func(e *Evaluator, flows []Value) Value {
			return internalRate(e.constants(flows), func(i int) float64 { return float64(i) }, guess)
		})
	})
	optioned("XIRR", "aac", 2, func(o *options) Value {
		flows, years := o.datedFlows(0)
		o.require(o.number(2, usualGuess) > -1, errNumber)
		return internalRate(o.e.constants(flows), func(i int) float64 { return years[i] }, o.number(2, usualGuess))
	})
	eager("MIRR", "avv", 3, func(e *Evaluator, args []Value) Value {
		return e.reduce(args[:1], numbersOnly, func(e *Evaluator, flows []Value) Value {
			last := float64(len(flows) - 1)
			worth := func(sign float64, rate Value, at float64) Value {
				part := mapped(flows, func(v Value) Value { return e.extreme(1, e.scale(sign, v), Number(0)) })
				return e.presentValue(rate, part, func(i int) float64 { return float64(i) - at })
			}
			return e.sub(e.pow(e.div(worth(1, args[2], last), worth(-1, args[1], 0)), e.div(one, Number(last))), one)
		})
	})
	numerical("RATE", 3, []float64{0, 0, usualGuess}, func(x []float64) float64 {
		periods, payment, present, future, inAdvance := x[0], x[1], x[2], x[3], Logical(x[4] != 0).number
		return undefinedUnless(periods > 0, findRate(x[5], func(rate float64) float64 {
			discount, annuity := math.Expm1(-periods*math.Log1p(rate)), periods
			if rate != 0 {
				annuity = -discount / rate
			}
			return present + payment*(1+rate*inAdvance)*annuity + future*(1+discount)
		}))
	})
}

// datedFlows reads the amounts in argument i, and the dates after it as years from the first.
func (o *options) datedFlows(i int) (flows []Value, years []float64) {
	e := o.e
	amounts, dates := e.contents(o.args[i]).asArray(), e.contents(o.args[i+1]).asArray()
	for k := 0; o.require(amounts.len() == dates.len() && amounts.len() <= MaxArray, errNumber) && k < amounts.len(); k++ {
		amount, day := e.numeric(amounts.at(k)), math.Floor(o.keep(e.numeric(dates.at(k))).number)
		if amount.failed() {
			o.keep(amount)
		}
		if k > 0 && amounts.at(k).isEmpty() && dates.at(k).isEmpty() {
			continue
		}
		o.require(amounts.at(k).kind != KindLogical && dates.at(k).kind != KindLogical, errValue)
		flows, years = append(flows, amount), append(years, day)
		o.require(day >= 0 && day >= years[0], errNumber)
	}
	for k, day := range slices.Backward(years) {
		years[k] = (day - years[0]) / daysInYear
	}
	return flows, years
}

func (e *Evaluator) presentValue(rate Value, flows []Value, time func(i int) float64) Value {
	growth, total := e.add(one, rate), e.startSum()
	for i, flow := range flows {
		if flow != Number(0) {
			total.add(1, e.mul(flow, e.power(growth, -time(i))))
		}
	}
	return total.finish()
}

const usualGuess = 0.1

func internalRate(flows []float64, time func(i int) float64, guess float64) Value {
	if len(flows) == 0 || slices.Min(flows) >= 0 || slices.Max(flows) <= 0 {
		return failure(errNumber, "a rate of return needs both a payment and a receipt")
	}
	return finite(findRate(guess, func(rate float64) float64 {
		worth := 0.0
		for i, flow := range flows {
			worth += flow * math.Pow(1+rate, -time(i))
		}
		return worth
	}))
}

// findRate gives a rate above -1 at which worth is zero, or NaN. Like Excel it takes Newton steps
// from the guess, which decides among several such rates; but only a change of sign counts as
// finding one, and if the steps lose their way it looks outwards from the guess.
func findRate(guess float64, worth func(rate float64) float64) float64 {
	const mostSteps, slopeStep, settled, widest = 60, 1e-7, 1e-10, 40
	// In the logarithm of 1 + rate there is no edge to fall over.
	f := func(u float64) float64 { return worth(math.Expm1(u)) }
	rate := guess
	for range mostSteps {
		step := slopeStep * (1 + rate)
		next := max(rate-worth(rate)*2*step/(worth(rate+step)-worth(rate-step)), (rate-1)/2)
		if u := math.Log1p(next); math.Abs(next-rate) <= settled*(1+rate) && f(u-slopeStep)*f(u+slopeStep) <= 0 {
			return next
		}
		rate = next
	}
	centre := math.Log1p(guess)
	for inner, outer := 0.0, 0.01; inner < widest; inner, outer = outer, 1.2*outer {
		for _, side := range []float64{-1, 1} {
			if a, b := centre+side*inner, centre+side*outer; f(a)*f(b) <= 0 && math.Expm1(b) > -1 {
				return math.Expm1(bisect(f, a, b))
			}
		}
	}
	return math.NaN()
}

// bisect closes in on a change of sign between a and b, as far as there are digits.
func bisect(f func(float64) float64, a, b float64) float64 {
	atA := f(a)
	for middle := a/2 + b/2; middle != a && middle != b && atA != 0; middle = a/2 + b/2 {
		if at := f(middle); (at < 0) == (atA < 0) || at == 0 {
			a, atA = middle, at
		} else {
			b = middle
		}
	}
	return a
}
