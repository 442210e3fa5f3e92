package formula

import (
	"cmp"
	"math"
	"slices"

	"kaplan/internal/expr"
)

// What is taken from the count when squared deviations are averaged.
const (
	population = 0
	sample     = 1
)

func init() {
	reducing("DEVSQ", squaredDeviations)
	reducing("VAR VAR.S", variance(sample))
	reducing("VARP VAR.P", variance(population))
	reducing("STDEV STDEV.S", standardDeviation(sample))
	reducing("STDEVP STDEV.P", standardDeviation(population))
	reducing("AVEDEV", func(e *Evaluator, numbers []Value) Value { return mean(e, mapped(e.deviations(numbers), e.abs)) })
	reducing("SKEW", func(e *Evaluator, numbers []Value) Value {
		n := float64(len(numbers))
		return e.div(e.scale(n, e.moment(numbers, sample, 3)), Number((n-1)*(n-2)))
	})
	reducing("SKEW.P", func(e *Evaluator, numbers []Value) Value {
		return e.div(e.moment(numbers, population, 3), size(numbers))
	})
	reducing("KURT", func(e *Evaluator, numbers []Value) Value {
		n := float64(len(numbers))
		excess := e.sub(e.scale(n*(n+1), e.moment(numbers, sample, 4)), Number(3*(n-1)*(n-1)*(n-1)))
		return e.div(excess, Number((n-1)*(n-2)*(n-3)))
	})
	eager("CONFIDENCE CONFIDENCE.NORM", "vvv", 3, func(e *Evaluator, args []Value) Value {
		margin := e.div(e.scale(-1, e.normalQuantile(e.scale(0.5, args[0]), Number(0), args[1])), e.sqrt(e.floor(args[2])))
		return e.checkedRange(margin, e.atLeast(e.numeric(args[2]), 1), e.compare(opLess, e.numeric(args[0]), one))
	})
	eager("STANDARDIZE", "vvv", 3, func(e *Evaluator, args []Value) Value { return e.standardise(args[0], args[1], args[2]) })
	definePaired()
	defineOrdered()
}

func (e *Evaluator) deviations(numbers []Value) []Value {
	centre := mean(e, numbers)
	return mapped(numbers, func(v Value) Value { return e.sub(v, centre) })
}

func squaredDeviations(e *Evaluator, numbers []Value) Value {
	return sumOfSquares(e, e.deviations(numbers))
}

func degrees(numbers []Value, lost int) Value { return Number(float64(max(len(numbers)-lost, 0))) }

func variance(lost int) reducer {
	return func(e *Evaluator, numbers []Value) Value {
		return e.div(squaredDeviations(e, numbers), degrees(numbers, lost))
	}
}

func standardDeviation(lost int) reducer {
	return func(e *Evaluator, numbers []Value) Value { return e.sqrt(variance(lost)(e, numbers)) }
}

// moment is the sum of the standardised numbers, each raised to a power.
func (e *Evaluator) moment(numbers []Value, lost int, p float64) Value {
	powers := mapped(e.deviations(numbers), func(v Value) Value { return e.power(v, p) })
	return e.div(e.add(powers...), e.power(variance(lost)(e, numbers), p/2))
}

func (e *Evaluator) standardise(x, centre, spread Value) Value {
	return e.div(e.sub(x, centre), e.spread(spread))
}

// spread checks a standard deviation that is given as an argument.
func (e *Evaluator) spread(v Value) Value {
	if v = e.numeric(v); v.kind == KindNumber && v.number <= 0 {
		return failure(errNumber, e.functionName()+" needs a positive standard deviation")
	}
	return v
}

// pairs lists the entries of two arrays at the positions where both hold numbers.
func (e *Evaluator) pairs(first, second Value) (a, b []Value, bad Value) {
	arrays := []*array{e.contents(first).asArray(), e.contents(second).asArray()}
	if e.formula.typed {
		if arrays, bad = e.matched([]Value{first, second}, false); bad.failed() {
			return nil, nil, bad
		}
	}
	switch {
	case arrays[0].len() != arrays[1].len():
		return nil, nil, failure(errNotAvailable, "the two ranges differ in size")
	case arrays[0].fill.kind != KindBlank && arrays[1].fill.kind != KindBlank:
		return nil, nil, e.tooLarge()
	}
	for i := range storedPositions(arrays) {
		x, y := arrays[0].at(i), arrays[1].at(i)
		if bad, found := firstFailure(x, y); found {
			return nil, nil, bad
		}
		if x.kind == KindChoice || y.kind == KindChoice {
			return nil, nil, e.needsConstant()
		}
		if x.isNumeric() && y.isNumeric() {
			a, b = append(a, x), append(b, y)
		}
	}
	return a, b, Value{}
}

type pairReducer func(e *Evaluator, a, b []Value) Value

func (e *Evaluator) reducePairs(args []Value, reduce pairReducer) Value {
	a, b, bad := e.pairs(args[0], args[1])
	if bad.failed() {
		return bad
	}
	return reduce(e, a, b)
}

func definePaired() {
	for names, reduce := range map[string]pairReducer{
		"SUMXMY2":  func(e *Evaluator, a, b []Value) Value { return sumOfSquares(e, zipped(a, b, e.sub)) },
		"SUMX2MY2": func(e *Evaluator, a, b []Value) Value { return e.sub(sumOfSquares(e, a), sumOfSquares(e, b)) },
		"SUMX2PY2": func(e *Evaluator, a, b []Value) Value { return sumOfSquares(e, slices.Concat(a, b)) },
		"COVAR COVARIANCE.P": func(e *Evaluator, a, b []Value) Value {
			return e.div(crossDeviations(e, a, b), degrees(a, population))
		},
		"COVARIANCE.S":   func(e *Evaluator, a, b []Value) Value { return e.div(crossDeviations(e, a, b), degrees(a, sample)) },
		"CORREL PEARSON": correlation,
		"RSQ":            func(e *Evaluator, a, b []Value) Value { return e.square(correlation(e, a, b)) },
		"SLOPE":          slope,
		"INTERCEPT":      func(e *Evaluator, y, x []Value) Value { return e.forecast(Number(0), y, x) },
		"STEYX": func(e *Evaluator, y, x []Value) Value {
			residual := e.sub(squaredDeviations(e, y), e.mul(slope(e, y, x), crossDeviations(e, y, x)))
			return e.sqrt(e.div(residual, degrees(x, 2)))
		},
	} {
		eager(names, "aa", 2, func(e *Evaluator, args []Value) Value { return e.reducePairs(args, reduce) })
	}
	eager("FORECAST FORECAST.LINEAR", "vaa", 3, func(e *Evaluator, args []Value) Value {
		return e.reducePairs(args[1:], func(e *Evaluator, y, x []Value) Value { return e.forecast(args[0], y, x) })
	})
}

func zipped(a, b []Value, f func(a, b Value) Value) []Value {
	results := make([]Value, len(a))
	for i := range a {
		results[i] = f(a[i], b[i])
	}
	return results
}

func crossDeviations(e *Evaluator, a, b []Value) Value {
	return e.add(zipped(e.deviations(a), e.deviations(b), e.mul)...)
}

func correlation(e *Evaluator, a, b []Value) Value {
	return e.div(crossDeviations(e, a, b), e.mul(e.sqrt(squaredDeviations(e, a)), e.sqrt(squaredDeviations(e, b))))
}

func slope(e *Evaluator, y, x []Value) Value {
	return e.div(crossDeviations(e, y, x), squaredDeviations(e, x))
}

func (e *Evaluator) forecast(at Value, y, x []Value) Value {
	return e.add(mean(e, y), e.mul(slope(e, y, x), e.sub(at, mean(e, x))))
}

// defineOrdered adds the functions that read a place in the sorted numbers.
func defineOrdered() {
	inclusive := func(n, p float64) float64 { return p * (n - 1) }
	exclusive := func(n, p float64) float64 { return p*(n+1) - 1 }
	for names, place := range map[string]func(n, k float64) float64{
		"SMALL":                     func(_, k float64) float64 { return math.Floor(k) - 1 },
		"LARGE":                     func(n, k float64) float64 { return n - math.Ceil(k)*Logical(k >= 1).number },
		"PERCENTILE PERCENTILE.INC": inclusive,
		"PERCENTILE.EXC":            exclusive,
		"QUARTILE QUARTILE.INC":     func(n, k float64) float64 { return inclusive(n, math.Floor(k)/4) },
		"QUARTILE.EXC":              func(n, k float64) float64 { return exclusive(n, math.Trunc(k)/4) },
	} {
		eager(names, "rc", 2, func(e *Evaluator, args []Value) Value {
			o := e.options(args)
			k := o.number(1, 0)
			return o.result(e.reduce(args[:1], numbersOnly, func(e *Evaluator, numbers []Value) Value {
				return e.atPlace(numbers, place(float64(len(numbers)), k))
			}))
		})
	}
	reducing("MEDIAN", func(e *Evaluator, numbers []Value) Value { return e.atPlace(numbers, float64(len(numbers)-1)/2) })
	reducing("MODE MODE.SNGL", mode)
	optioned("TRIMMEAN", "rc", 2, func(o *options) Value {
		share := o.number(1, 0)
		if !o.require(share >= 0 && share < 1, errNumber) {
			return Value{}
		}
		return o.e.reduce(o.args[:1], numbersOnly, func(e *Evaluator, numbers []Value) Value {
			var kept []Value
			sorted, cut := e.sorted(numbers), int(e.floor(Number(share*float64(len(numbers))/2)).number)
			for place := cut; place < len(numbers)-cut; place++ {
				kept = append(kept, sorted(place))
			}
			return mean(e, kept)
		})
	})
	eager("RANK RANK.EQ", "vrc", 2, func(e *Evaluator, args []Value) Value { return e.rank(args, 0) })
	eager("RANK.AVG", "vrc", 2, func(e *Evaluator, args []Value) Value { return e.rank(args, 0.5) })
}

// atPlace interpolates in the sorted numbers, whose places count from 0.
func (e *Evaluator) atPlace(numbers []Value, place float64) Value {
	switch last := float64(len(numbers) - 1); {
	case place < 0 || place > last:
		return failure(errNumber, e.functionName()+" is asked for a place outside its numbers")
	case place == 0:
		return smallest(e, numbers)
	case place == last:
		return largest(e, numbers)
	}
	sorted := e.sorted(numbers)
	below, fraction := math.Modf(place)
	if fraction == 0 {
		return sorted(int(below))
	}
	return e.add(e.scale(1-fraction, sorted(int(below))), e.scale(fraction, sorted(int(below)+1)))
}

// sorted gives the number at each place, from the smallest. A few decisions are sorted by exchanges
// written with MIN and MAX, which need no bounds.
func (e *Evaluator) sorted(numbers []Value) func(place int) Value {
	const mostExchanged = 4
	switch {
	case !slices.ContainsFunc(numbers, Value.varies):
		slices.SortFunc(numbers, func(a, b Value) int { return cmp.Compare(a.number, b.number) })
	case len(numbers) > mostExchanged:
		nodes := e.nodes(numbers)
		return func(place int) Value {
			if e.ranked[place] == nil {
				e.ranked[place] = expr.OrderStatistic(e.functionName(), place+1)
			}
			return e.wrap(e.graph.Call(e.ranked[place], nodes))
		}
	default:
		for round := range numbers {
			for i := round % 2; i+1 < len(numbers); i += 2 {
				numbers[i], numbers[i+1] = smallest(e, numbers[i:i+2]), largest(e, numbers[i:i+2])
			}
		}
	}
	return func(place int) Value { return numbers[place] }
}

func mode(e *Evaluator, numbers []Value) Value {
	counts := map[float64]int{}
	for _, x := range e.constants(numbers) {
		counts[x]++
	}
	best, most := failure(errNotAvailable, "no number is repeated"), 1
	for _, v := range numbers {
		if counts[v.number] > most {
			best, most = v, counts[v.number]
		}
	}
	return best
}

// rank counts each tie as this share of a place.
func (e *Evaluator) rank(args []Value, tieShare float64) Value {
	o := e.options(args)
	x, ahead := e.numeric(args[0]), map[bool]operator{false: opGreater, true: opLess}[o.flag(2, false)]
	if x.failed() {
		return x
	}
	return o.result(e.reduce(args[1:2], numbersOnly, func(e *Evaluator, numbers []Value) Value {
		count := func(op operator) Value {
			total := e.startSum()
			for _, other := range numbers {
				if x.varies() || other.varies() {
					total.add(1, e.numeric(e.compare(op, other, x)))
				} else if holds(op, cmp.Compare(other.number, x.number)) { // to the last digit, unlike =
					total.add(1, one)
				}
			}
			return total.finish()
		}
		place := e.add(one, count(ahead))
		if tieShare != 0 {
			place = e.add(place, e.scale(tieShare, e.sub(count(opEqual), one)))
		}
		if slices.Contains(numbers, x) {
			return place
		}
		return e.choose(e.above(count(opEqual), 0.5), place, failure(errNotAvailable, "the number is not in the list"))
	}))
}
