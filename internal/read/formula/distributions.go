package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"kaplan/internal/expr"
)

// distribution adds a function whose last argument chooses between the distribution
// function and the density. Without that argument it is the distribution function.
func distribution(names, parameters string, body func(e *Evaluator, x []Value, cumulative bool) Value) {
	count := len(parameters)
	eager(names, parameters+"c", count, func(e *Evaluator, args []Value) Value {
		o := e.options(args)
		return o.result(body(e, mapped(args[:count], e.numeric), o.flag(count, true)))
	})
}

func init() {
	distribution("NORM.S.DIST NORMSDIST", "v", func(e *Evaluator, x []Value, cumulative bool) Value {
		return e.normal(x[0], one, cumulative)
	})
	distribution("NORM.DIST NORMDIST", "vvv", func(e *Evaluator, x []Value, cumulative bool) Value {
		return e.normal(e.standardise(x[0], x[1], x[2]), x[2], cumulative)
	})
	distribution("LOGNORM.DIST LOGNORMDIST", "vvv", func(e *Evaluator, x []Value, cumulative bool) Value {
		return e.normal(e.standardise(e.ln(x[0]), x[1], x[2]), e.mul(x[0], x[2]), cumulative)
	})
	distribution("EXPON.DIST EXPONDIST", "vv", func(e *Evaluator, x []Value, cumulative bool) Value {
		return e.survivalForm(e.mul(x[0], x[1]), x[1], cumulative, x)
	})
	distribution("WEIBULL.DIST WEIBULL", "vvv", func(e *Evaluator, x []Value, cumulative bool) Value {
		if cumulative {
			return e.survivalForm(e.pow(e.div(x[0], x[2]), x[1]), one, true, x)
		}
		hazard := e.mul(e.div(x[1], x[2]), e.pow(e.div(x[0], x[2]), e.sub(x[1], one)))
		return e.survivalForm(e.pow(e.div(x[0], x[2]), x[1]), hazard, false, x)
	})
	distribution("POISSON.DIST POISSON", "cv", poisson)
	distribution("BINOM.DIST BINOMDIST", "ccv", binomial)
	unary("PHI", nil, func(e *Evaluator, z Value) Value { return e.normal(z, one, false) })
	unary("ERF", math.Erf, func(e *Evaluator, v Value) Value {
		return e.sub(e.scale(2, e.normal(e.scale(math.Sqrt2, v), one, true)), one)
	})
	unary("ERFC", math.Erfc, func(e *Evaluator, v Value) Value { return e.scale(2, e.normal(e.scale(-math.Sqrt2, v), one, true)) })
	defineConstantDistributions()
	defineQuantiles()
}

// normal is the distribution function at z, or the density divided by spread.
func (e *Evaluator) normal(z, spread Value, cumulative bool) Value {
	if cumulative {
		return e.apply("NORM.S.DIST", z, distuv.UnitNormal.CDF, (*expr.Graph).NormalCDF)
	}
	return e.div(e.exp(e.scale(-0.5, e.square(z))), e.scale(math.Sqrt(2*math.Pi), spread))
}

// survivalForm serves a distribution in which the chance of lasting is exp(-wear).
func (e *Evaluator) survivalForm(wear, hazard Value, cumulative bool, args []Value) Value {
	for _, v := range args {
		if v.kind == KindNumber && v.number < 0 {
			return failure(errNumber, e.functionName()+" is given a negative number")
		}
	}
	lasting := e.exp(e.scale(-1, wear))
	if cumulative {
		return e.sub(one, lasting)
	}
	return e.mul(hazard, lasting)
}

// discrete gives the chance of a count, or of at most that count. logChance is the
// logarithm of the chance of k, which keeps large counts from overflowing.
func (e *Evaluator) discrete(count Value, cumulative bool, logChance func(k float64) Value) Value {
	const mostTerms = 100_000
	last := math.Trunc(count.number)
	switch {
	case count.failed():
		return count
	case count.number < 0:
		return failure(errNumber, e.functionName()+" is given a negative count")
	case !cumulative:
		return e.exp(logChance(last))
	case last > mostTerms:
		return e.refuse("%s can add up at most %d terms", e.functionName(), mostTerms)
	}
	total := e.startSum()
	for k := range int(last) + 1 {
		total.add(1, e.exp(logChance(float64(k))))
	}
	return total.finish()
}

// logPower is the logarithm of v^k, with a stand-in for that of 0 whose exponential is 0.
func (e *Evaluator) logPower(v Value, k float64) Value {
	const logOfZero = -1e4
	switch {
	case k == 0 && !v.failed():
		return Number(0)
	case v == Number(0):
		return Number(logOfZero * k)
	}
	return e.scale(k, e.ln(v))
}

func poisson(e *Evaluator, x []Value, cumulative bool) Value {
	return e.discrete(x[0], cumulative, func(k float64) Value { return e.sub(e.logPower(x[1], k), e.add(x[1], Number(logGamma(k+1)))) })
}

func binomial(e *Evaluator, x []Value, cumulative bool) Value {
	n := math.Trunc(x[1].number)
	if x[1].failed() {
		return x[1]
	}
	return e.discrete(x[0], cumulative, func(k float64) Value {
		ways := finite(logGamma(n+1) - logGamma(k+1) - logGamma(n-k+1))
		return e.add(ways, e.logPower(x[2], k), e.logPower(e.sub(one, x[2]), n-k))
	})
}

// usable tells whether shapes are positive, and of a size at which the library's
// iterations converge.
func usable(shapes ...float64) bool {
	const smallestShape, largestShape = 1e-3, 1e7
	return !slices.ContainsFunc(shapes, func(shape float64) bool { return shape < smallestShape || shape > largestShape })
}

// quantile is NaN unless p is a probability and the shapes are usable.
func quantile(inverse func(p float64) float64, p float64, shapes ...float64) float64 {
	if p <= 0 || p >= 1 || !usable(shapes...) {
		return math.NaN()
	}
	return inverse(p)
}

type continuous interface {
	CDF(x float64) float64
	Prob(x float64) float64
}

// chance is the distribution function at x or, if cumulative is 0, the density.
func chance(d continuous, x, cumulative float64, shapes ...float64) float64 {
	switch {
	case !usable(shapes...) || x-x != 0:
		return math.NaN()
	case cumulative != 0:
		return d.CDF(x)
	}
	return d.Prob(x)
}

func defineConstantDistributions() {
	student := func(x, freedom, cumulative float64) float64 {
		return chance(distuv.StudentsT{Sigma: 1, Nu: math.Trunc(freedom)}, x, cumulative, math.Trunc(freedom))
	}
	gamma := func(x, shape, scale, cumulative float64) float64 {
		if x < 0 || scale <= 0 {
			return math.NaN()
		}
		if cumulative != 0 {
			return chance(distuv.Gamma{Alpha: shape, Beta: 1}, x/scale, 1, shape)
		}
		return chance(distuv.Gamma{Alpha: shape, Beta: 1}, x/scale, 0, shape) / scale
	}
	numerical("T.DIST", 3, nil, func(x []float64) float64 { return student(x[0], x[1], x[2]) })
	numerical("T.DIST.RT", 2, nil, func(x []float64) float64 { return student(-x[0], x[1], 1) })
	numerical("T.DIST.2T", 2, nil, func(x []float64) float64 { return 2 * student(-x[0], x[1], 1) })
	numerical("TDIST", 3, nil, func(x []float64) float64 { return x[2] * student(-x[0], x[1], 1) })
	numerical("GAMMA.DIST GAMMADIST", 4, nil, func(x []float64) float64 { return gamma(x[0], x[1], x[2], x[3]) })
	numerical("CHISQ.DIST", 3, nil, func(x []float64) float64 { return gamma(x[0], math.Trunc(x[1])/2, 2, x[2]) })
	numerical("CHISQ.DIST.RT CHIDIST", 2, nil, func(x []float64) float64 {
		if math.IsNaN(gamma(x[0], math.Trunc(x[1])/2, 2, 1)) {
			return math.NaN()
		}
		return distuv.ChiSquared{K: math.Trunc(x[1])}.Survival(x[0])
	})
}

func (e *Evaluator) normalQuantile(p, centre, spread Value) Value {
	z := e.apply(e.functionName(), p, func(p float64) float64 { return quantile(distuv.UnitNormal.Quantile, p) }, nil)
	return e.add(centre, e.mul(z, e.spread(spread)))
}

func defineQuantiles() {
	student := func(p, freedom float64) float64 {
		return quantile(distuv.StudentsT{Sigma: 1, Nu: math.Trunc(freedom)}.Quantile, p, math.Trunc(freedom))
	}
	chiSquared := func(p, freedom float64) float64 {
		return quantile(distuv.ChiSquared{K: math.Trunc(freedom)}.Quantile, p, math.Trunc(freedom))
	}
	eager("NORM.S.INV NORMSINV", "c", 1, func(e *Evaluator, x []Value) Value { return e.normalQuantile(x[0], Number(0), one) })
	eager("NORM.INV NORMINV", "cvv", 3, func(e *Evaluator, x []Value) Value { return e.normalQuantile(x[0], x[1], x[2]) })
	eager("LOGNORM.INV LOGINV", "cvv", 3, func(e *Evaluator, x []Value) Value { return e.exp(e.normalQuantile(x[0], x[1], x[2])) })
	numerical("T.INV", 2, nil, func(x []float64) float64 { return student(x[0], x[1]) })
	numerical("T.INV.2T TINV", 2, nil, func(x []float64) float64 { return -student(x[0]/2, x[1]) })
	numerical("CHISQ.INV", 2, nil, func(x []float64) float64 { return chiSquared(x[0], x[1]) })
	numerical("CHISQ.INV.RT CHIINV", 2, nil, func(x []float64) float64 { return chiSquared(1-x[0], x[1]) })
}
