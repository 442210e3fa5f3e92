package formula

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"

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
	eager("ERF", "vv", 1, func(e *Evaluator, args []Value) Value {
		if len(args) == 1 {
			return e.erf(args[0])
		}
		return e.sub(e.erf(args[1]), e.erf(args[0]))
	})
	unary("ERFC ERFC.PRECISE", math.Erfc, func(e *Evaluator, v Value) Value { return e.scale(2, e.normal(e.scale(-math.Sqrt2, v), one, true)) })
	unary("ERF.PRECISE", math.Erf, (*Evaluator).erf)
	unary("GAUSS", nil, func(e *Evaluator, z Value) Value { return e.sub(e.normal(z, one, true), Number(0.5)) })
	eager("NORM.S.INV NORMSINV", "v", 1, func(e *Evaluator, x []Value) Value { return e.normalQuantile(x[0], Number(0), one) })
	eager("NORM.INV NORMINV", "vvv", 3, func(e *Evaluator, x []Value) Value { return e.normalQuantile(x[0], x[1], x[2]) })
	eager("LOGNORM.INV LOGINV", "vvv", 3, func(e *Evaluator, x []Value) Value { return e.exp(e.normalQuantile(x[0], x[1], x[2])) })
	defineCounts()
}

func (e *Evaluator) erf(v Value) Value {
	if !v.varies() {
		return e.apply("ERF", v, math.Erf, nil)
	}
	return e.sub(e.scale(2, e.normal(e.scale(math.Sqrt2, v), one, true)), one)
}

func (e *Evaluator) normalQuantile(p, centre, spread Value) Value {
	return e.add(centre, e.mul(e.quantile(standardNormal, p), e.spread(spread)))
}

func logChoices(n, k float64) float64 { return logGamma(n+1) - logGamma(k+1) - logGamma(n-k+1) }

// mostTerms is the most chances that are added up one by one.
const mostTerms = 100_000

// addChances is the chance of a count from first to last.
func addChances(first, last float64, logChance func(k float64) float64) float64 {
	total := 0.0
	for k := first; k <= last && k-first < 10*mostTerms; k++ {
		total += math.Exp(logChance(k))
	}
	return undefinedUnless(last-first < 10*mostTerms, total)
}

// binomialAtMost is the chance of at most k successes in n trials.
func binomialAtMost(k, n, p float64) float64 {
	switch {
	case k < 0:
		return 0
	case k >= n:
		return 1
	}
	return mathext.RegIncBeta(n-k, k+1, 1-p)
}

// defineCounts adds the distributions of counts whose every argument must be constant.
func defineCounts() {
	isChance := func(p float64) bool { return p >= 0 && p <= 1 }
	optioned("BINOM.DIST.RANGE", "cccc", 3, func(o *options) Value {
		n, p, first := math.Trunc(o.notNegative(0)), o.number(1, 0), math.Trunc(o.notNegative(2))
		last := math.Trunc(o.number(3, first))
		if !o.require(isChance(p) && first <= last && last <= n, errNumber) {
			return Value{}
		}
		return finite(addChances(first, last, func(k float64) float64 {
			return logChoices(n, k) + o.e.logPower(Number(p), k).number + o.e.logPower(Number(1-p), n-k).number
		}))
	})
	numerical("BINOM.INV CRITBINOM", 3, nil, func(x []float64) float64 {
		n := math.Trunc(x[0])
		if n < 0 || n > math.MaxInt32 || min(x[1], x[2]) <= 0 || max(x[1], x[2]) >= 1 {
			return math.NaN()
		}
		return float64(sort.Search(int(n), func(k int) bool { return binomialAtMost(float64(k), n, x[1]) >= x[2] }))
	})
	numerical("NEGBINOM.DIST NEGBINOMDIST", 3, []float64{0}, func(x []float64) float64 {
		failures, successes, p := math.Trunc(x[0]), math.Trunc(x[1]), x[2]
		switch {
		case failures < 0 || successes < 1 || p <= 0 || p >= 1:
			return math.NaN()
		case x[3] != 0:
			return mathext.RegIncBeta(successes, failures+1, p)
		}
		return math.Exp(logChoices(failures+successes-1, failures) + successes*math.Log(p) + failures*math.Log1p(-p))
	})
	numerical("HYPGEOM.DIST HYPGEOMDIST", 4, []float64{0}, func(x []float64) float64 {
		hits, drawn, marked, all := math.Trunc(x[0]), math.Trunc(x[1]), math.Trunc(x[2]), math.Trunc(x[3])
		first := max(0, drawn+marked-all)
		if x[4] == 0 {
			first = max(first, hits)
		}
		return undefinedUnless(min(hits, drawn, marked) >= 0 && max(drawn, marked) <= all, addChances(first, min(hits, drawn, marked), func(k float64) float64 {
			return logChoices(marked, k) + logChoices(all-marked, drawn-k) - logChoices(all, drawn)
		}))
	})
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
	for i, v := range args {
		if v.kind == KindNumber && (v.number < 0 || v.number == 0 && i > 0) {
			return failure(errNumber, e.functionName()+" is given a number that is out of range")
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
	if cumulative && x[0].number > mostTerms && x[1].kind == KindNumber && x[1].number > 0 {
		return finite(mathext.GammaIncRegComp(math.Trunc(x[0].number)+1, x[1].number))
	}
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
