package formula

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"

	"kaplan/internal/expr"
)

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
	numerical("COMBINA", 2, nil, func(x []float64) float64 {
		n, k := math.Trunc(x[0]), math.Trunc(x[1])
		return undefinedUnless(x[0] >= 0 && x[1] >= 0, choices(max(n+k-1, 0), k))
	})
	numerical("PERMUTATIONA", 2, nil, func(x []float64) float64 {
		return undefinedUnless(x[0] >= 0 && x[1] >= 0, math.Pow(math.Trunc(x[0]), math.Trunc(x[1])))
	})
	numerical("FACTDOUBLE", 1, nil, func(x []float64) float64 {
		product := 1.0
		for n := math.Trunc(x[0]); n > 1 && !math.IsInf(product, 0); n -= 2 {
			product *= n
		}
		return undefinedUnless(x[0] >= -1, product)
	})
	unary("GAMMALN GAMMALN.PRECISE", nil, func(e *Evaluator, v Value) Value {
		const lowest = 1.4616321449683623
		inf := math.Inf(1)
		return e.shaped(v, logGamma, &expr.Profile{Domain: positiveNumbers, Ends: [2]float64{inf, inf}, Slope: mathext.Digamma,
			Pieces: []expr.Piece{{End: lowest, Convex: true}, {End: inf, Rising: true, Convex: true}}})
	})
	numerical("GAMMA", 1, nil, func(x []float64) float64 { return math.Gamma(x[0]) })
	// These take the texts in a range for numbers, and no logical value.
	folding := func(name string, fold func(numbers []float64) float64) {
		optioned(name, "|r", 1, func(o *options) Value {
			var numbers []float64
			o.e.each(o.args, func(v Value, _ int, _ bool) {
				if !v.isEmpty() {
					x := o.keep(o.e.numeric(v)).number
					o.require(v.kind != KindLogical, errValue)
					o.require(x >= 0 && x < 1<<53, errNumber)
					numbers = append(numbers, math.Trunc(x))
				}
			})
			if !o.require(len(numbers) > 0, errValue) {
				return Value{}
			}
			result := fold(numbers)
			return finite(undefinedUnless(result < 1<<53 || name == "MULTINOMIAL", result))
		})
	}
	folding("GCD", func(numbers []float64) (result float64) {
		for _, x := range numbers {
			result = commonDivisor(result, x)
		}
		return result
	})
	folding("LCM", func(numbers []float64) float64 {
		result := 1.0
		for _, x := range numbers {
			result = min(result/max(commonDivisor(result, x), 1)*x, 1<<53)
		}
		return result
	})
	folding("MULTINOMIAL", func(numbers []float64) float64 {
		result, total := 1.0, 0.0
		for _, x := range numbers {
			total += x
			result *= choices(total, x)
		}
		return result
	})
}
