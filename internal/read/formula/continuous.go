package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"kaplan/internal/expr"
)

// law is a continuous distribution. Knowing where its density turns is enough to bound its
// distribution function and its quantiles, when their argument depends on decisions.
type law struct {
	support               expr.Interval
	below, above, density func(x float64) float64
	// The density rises up to turn and then falls, or does the opposite if hollow.
	turn   float64
	hollow bool
	// inverse is the quantile, if there is a better way than bisection.
	inverse func(p float64) float64
}

var (
	allNumbers      = expr.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
	positiveNumbers = expr.Interval{Lo: 0, Hi: math.Inf(1)}
	standardNormal  = &law{support: allNumbers, below: distuv.UnitNormal.CDF, above: distuv.UnitNormal.Survival, density: distuv.UnitNormal.Prob, inverse: mathext.NormalQuantile}
)

// usable tells whether shapes are positive, and of a size at which the library's iterations converge.
func usable(shapes ...float64) bool {
	const smallestShape, largestShape = 1e-8, 1e10
	return !slices.ContainsFunc(shapes, func(shape float64) bool { return shape < smallestShape || shape > largestShape })
}

// The laws are nil where their parameters are out of range.

func gammaLaw(shape, scale float64) *law {
	if !usable(shape) || scale <= 0 {
		return nil
	}
	return &law{support: positiveNumbers, turn: max(shape-1, 0) * scale,
		below:   func(x float64) float64 { return mathext.GammaIncReg(shape, min(x/scale, math.MaxFloat64)) },
		above:   func(x float64) float64 { return mathext.GammaIncRegComp(shape, min(x/scale, math.MaxFloat64)) },
		density: func(x float64) float64 { return distuv.Gamma{Alpha: shape, Beta: 1}.Prob(x/scale) / scale }}
}

func chiSquaredLaw(freedom float64) *law { return gammaLaw(math.Trunc(freedom)/2, 2) }

func studentLaw(freedom float64) *law {
	t := distuv.StudentsT{Sigma: 1, Nu: math.Trunc(freedom)}
	if !usable(t.Nu) {
		return nil
	}
	return &law{support: allNumbers, below: t.CDF, above: func(x float64) float64 { return t.CDF(-x) }, density: t.Prob}
}

func betaLaw(a, b, from, to float64) *law {
	if !usable(a, b) || from >= to {
		return nil
	}
	share := func(x float64) float64 { return min(max((x-from)/(to-from), 0), 1) }
	turn := Logical(a > b).number
	if (a-1)*(b-1) > 0 {
		turn = (a - 1) / (a + b - 2)
	}
	return &law{support: expr.Interval{Lo: from, Hi: to}, turn: from + turn*(to-from), hollow: a < 1 && b < 1,
		below:   func(x float64) float64 { return mathext.RegIncBeta(a, b, share(x)) },
		above:   func(x float64) float64 { return mathext.RegIncBeta(b, a, 1-share(x)) },
		density: func(x float64) float64 { return distuv.Beta{Alpha: a, Beta: b}.Prob(share(x)) / (to - from) }}
}

func fisherLaw(m, n float64) *law {
	m, n = math.Trunc(m), math.Trunc(n)
	if !usable(m, n) {
		return nil
	}
	return &law{support: positiveNumbers, turn: max(m-2, 0) / m * n / (n + 2),
		below: func(x float64) float64 { return mathext.RegIncBeta(m/2, n/2, 1/(1+n/(m*x))) },
		above: func(x float64) float64 { return mathext.RegIncBeta(n/2, m/2, n/(n+m*x)) },
		density: func(x float64) float64 {
			return distuv.Beta{Alpha: m / 2, Beta: n / 2}.Prob(1/(1+n/(m*x))) * m * n / ((n + m*x) * (n + m*x))
		}}
}

// within is f on the support, and NaN outside it.
func (l *law) within(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		if !(l.support.Lo <= x && x <= l.support.Hi && expr.IsFinite(x)) {
			return math.NaN()
		}
		return f(x + 0)
	}
}

func (e *Evaluator) chanceBelow(l *law, x Value) Value {
	return e.shaped(x, l.within(l.below), &expr.Profile{Domain: l.support, Ends: [2]float64{0, 1}, Slope: l.within(l.density),
		Pieces: []expr.Piece{{End: l.turn, Rising: true, Convex: !l.hollow}, {End: l.support.Hi, Rising: true, Convex: l.hollow}}})
}

func (e *Evaluator) chanceAbove(l *law, x Value) Value {
	if x.varies() {
		return e.sub(one, e.chanceBelow(l, x))
	}
	return e.apply(e.functionName(), x, l.within(l.above), nil)
}

// at gives the point below which there is the chance p, and above which there is q = 1 - p.
func (l *law) at(p, q float64) float64 {
	switch {
	case p == 0 && expr.IsFinite(l.support.Lo):
		return l.support.Lo
	case !(p > 0 && q > 0):
		return math.NaN()
	case l.inverse != nil:
		return l.inverse(p)
	}
	miss := func(x float64) float64 {
		if p <= q {
			return l.below(x) - p
		}
		return q - l.above(x)
	}
	low, high := max(l.support.Lo, l.turn-1), min(l.support.Hi, l.turn+1)
	for width := 2.0; (miss(low) > 0 || miss(high) < 0) && width < math.MaxFloat32; width *= 4 {
		low, high = max(l.support.Lo, l.turn-width), min(l.support.Hi, l.turn+width)
	}
	if miss(l.turn) == 0 {
		return l.turn
	}
	return bisect(miss, low, high)
}

func (e *Evaluator) quantile(l *law, p Value) Value {
	value := func(p float64) float64 { return l.at(p, 1-p) }
	return e.shaped(p, value, &expr.Profile{Domain: expr.Interval{Lo: 0, Hi: 1}, Ends: [2]float64{l.support.Lo, l.support.Hi},
		Slope:  func(p float64) float64 { return 1 / l.within(l.density)(value(p)) },
		Pieces: []expr.Piece{{End: l.below(l.turn), Rising: true, Convex: l.hollow}, {End: 1, Rising: true, Convex: !l.hollow}}})
}

func (e *Evaluator) quantileAbove(l *law, q Value) Value {
	if q.varies() {
		return e.quantile(l, e.sub(one, q))
	}
	return e.apply(e.functionName(), q, func(q float64) float64 { return l.at(1-q, q) }, nil)
}

// ofLaw adds a function whose first argument may depend on decisions, and whose others give a law.
func ofLaw(names string, least, most int, from func(o *options) *law, body func(e *Evaluator, l *law, x Value, o *options) Value) {
	optioned(names, "vccccc"[:most], least, func(o *options) Value {
		x := o.e.numeric(o.args[0])
		if x.failed() {
			return x
		}
		if l := from(o); o.require(l != nil, errNumber) {
			return body(o.e, l, x, o)
		}
		return Value{}
	})
}

func init() {
	type lawFunction = func(*Evaluator, *law, Value, *options) Value
	plain := func(f func(*Evaluator, *law, Value) Value) lawFunction {
		return func(e *Evaluator, l *law, x Value, _ *options) Value { return f(e, l, x) }
	}
	// either is the distribution function or the density, as argument i says.
	either := func(i int) lawFunction {
		return func(e *Evaluator, l *law, x Value, o *options) Value {
			if o.flag(i, true) {
				return e.chanceBelow(l, x)
			}
			return e.apply(e.functionName(), o.keep(x), l.within(l.density), nil)
		}
	}
	below, above, at, atAbove := plain((*Evaluator).chanceBelow), plain((*Evaluator).chanceAbove), plain((*Evaluator).quantile), plain((*Evaluator).quantileAbove)
	gamma := func(o *options) *law { return gammaLaw(o.number(1, 0), o.number(2, 0)) }
	chiSquared := func(o *options) *law { return chiSquaredLaw(o.number(1, 0)) }
	student := func(o *options) *law { return studentLaw(o.number(1, 0)) }
	fisher := func(o *options) *law { return fisherLaw(o.number(1, 0), o.number(2, 0)) }
	beta := func(i int) func(o *options) *law {
		return func(o *options) *law {
			return betaLaw(o.number(1, 0), o.number(2, 0), o.number(i, 0), o.number(i+1, 1))
		}
	}
	ofLaw("GAMMA.DIST GAMMADIST", 4, 4, gamma, either(3))
	ofLaw("GAMMA.INV GAMMAINV", 3, 3, gamma, at)
	ofLaw("CHISQ.DIST", 3, 3, chiSquared, either(2))
	ofLaw("CHISQ.DIST.RT CHIDIST", 2, 2, chiSquared, above)
	ofLaw("CHISQ.INV", 2, 2, chiSquared, at)
	ofLaw("CHISQ.INV.RT CHIINV", 2, 2, chiSquared, atAbove)
	ofLaw("F.DIST", 4, 4, fisher, either(3))
	ofLaw("F.DIST.RT FDIST", 3, 3, fisher, above)
	ofLaw("F.INV", 3, 3, fisher, at)
	ofLaw("F.INV.RT FINV", 3, 3, fisher, atAbove)
	ofLaw("BETA.DIST", 4, 6, beta(4), either(3))
	ofLaw("BETADIST", 3, 5, beta(3), below)
	ofLaw("BETA.INV BETAINV", 3, 5, beta(3), func(e *Evaluator, l *law, p Value, _ *options) Value {
		return e.checkedRange(e.quantile(l, p), e.above(p, 0))
	})
	ofLaw("T.DIST", 3, 3, student, either(2))
	ofLaw("T.DIST.RT", 2, 2, student, above)
	ofLaw("T.DIST.2T TDIST", 2, 3, student, func(e *Evaluator, l *law, x Value, o *options) Value {
		tails := o.whole(2, 2)
		return e.checkedRange(e.scale(float64(tails), e.chanceAbove(l, x)), e.atLeast(x, 0), Logical(tails == 1 || tails == 2))
	})
	ofLaw("T.INV", 2, 2, student, at)
	ofLaw("T.INV.2T TINV", 2, 2, student, func(e *Evaluator, l *law, p Value, _ *options) Value { return e.quantileAbove(l, e.scale(0.5, p)) })
	optioned("CONFIDENCE.T", "cvc", 3, func(o *options) Value {
		e, alpha, size := o.e, o.number(0, 0), math.Trunc(o.number(2, 0))
		if !o.require(alpha > 0 && alpha < 1 && size >= 1, errNumber) || !o.require(size > 1 && usable(size), errDivision) {
			return Value{}
		}
		return e.scale(studentLaw(size-1).at(1-alpha/2, alpha/2)/math.Sqrt(size), e.spread(o.args[1]))
	})
}
