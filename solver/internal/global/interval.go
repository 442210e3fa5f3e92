package global

import (
	"math"

	"kaplan/internal/expr"
)

// span is empty when its ends have crossed.
type span = expr.Interval

// box has a span for each variable.
type box []span

var (
	everything  = span{Lo: math.Inf(-1), Hi: math.Inf(1)}
	nothing     = span{Lo: math.Inf(1), Hi: math.Inf(-1)}
	nonNegative = span{Lo: 0, Hi: math.Inf(1)}
)

func exactly(v float64) span          { return span{Lo: v, Hi: v} }
func between(a, b float64) span       { return span{Lo: min(a, b), Hi: max(a, b)} }
func meet(a, b span) span             { return span{Lo: max(a.Lo, b.Lo), Hi: min(a.Hi, b.Hi)} }
func hull(a, b span) span             { return span{Lo: min(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)} }
func width(a span) float64            { return a.Hi - a.Lo }
func size(a span) float64             { return max(-a.Lo, a.Hi) }
func isEmpty(a span) bool             { return a.Lo > a.Hi }
func holds(a span, v float64) bool    { return a.Lo <= v && v <= a.Hi }
func clamp(v float64, a span) float64 { return min(max(v, a.Lo), a.Hi) }

// outward rounds away from the middle. An end that overflowed comes back to the largest number.
func outward(a span) span {
	if isEmpty(a) {
		return nothing
	}
	a.Lo, a.Hi = min(a.Lo, math.MaxFloat64), max(a.Hi, -math.MaxFloat64)
	return span{Lo: a.Lo - rounding*math.Abs(a.Lo), Hi: a.Hi + rounding*math.Abs(a.Hi)}
}

// times takes 0·∞ as 0: an infinite end is approached, never reached.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func productOf(a, b span) span {
	return outward(hull(between(times(a.Lo, b.Lo), times(a.Lo, b.Hi)), between(times(a.Hi, b.Lo), times(a.Hi, b.Hi))))
}

func sumOf(a, b span) span {
	return span{Lo: a.Lo + b.Lo - rounding*(math.Abs(a.Lo)+math.Abs(b.Lo)), Hi: a.Hi + b.Hi + rounding*(math.Abs(a.Hi)+math.Abs(b.Hi))}
}

func negated(a span) span { return span{Lo: -a.Hi, Hi: -a.Lo} }

// factorOf gives the part of a span whose product with some other factor lies in the whole.
func factorOf(whole, other, within span) span {
	if holds(whole, 0) && holds(other, 0) {
		return within
	}
	found := nothing
	for _, side := range [2]float64{1, -1} {
		part := other
		if side < 0 {
			part = negated(other)
		}
		if part.Hi > 0 {
			inverse := between(side/part.Hi, side/math.Abs(max(part.Lo, 0)))
			if fits := meet(within, productOf(whole, outward(inverse))); !isEmpty(fits) {
				found = hull(found, fits)
			}
		}
	}
	return found
}

// polynomialRange is Horner's rule, which shows which power wins far out.
func polynomialRange(monomials []monomial, u span) span {
	total := exactly(monomials[0].coefficient)
	for k, m := range monomials {
		next := monomial{}
		if k+1 < len(monomials) {
			next = monomials[k+1]
		}
		step := powerRange(u, m.power-next.power)
		if isEmpty(step) {
			return everything
		}
		total = sumOf(productOf(total, step), exactly(next.coefficient))
	}
	return total
}

func powerRange(u span, p float64) span {
	switch p {
	case 0:
		return exactly(1)
	case 1:
		return u
	}
	return powerCurve(p).image(u)
}
