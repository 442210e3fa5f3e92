package program

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// propagationRounds limits the passes, since bounds can creep towards a limit for ever.
const propagationRounds = 8

// DerivedBox gives bounds that every feasible point keeps, found by propagation.
func (p *Program) DerivedBox() (lower, upper []float64) {
	if p.derivedLower == nil {
		p.derivedLower, p.derivedUpper = slices.Clone(p.Space.Lower), slices.Clone(p.Space.Upper)
		for range propagationRounds {
			moved := Propagate(p.Rows, p.derivedLower, p.derivedUpper)
			if len(p.Curves) > 0 && p.Space.Tighten(p.Curves, p.derivedLower, p.derivedUpper) {
				moved = true
			}
			if !moved {
				break
			}
		}
	}
	return p.derivedLower, p.derivedUpper
}

// Propagate narrows a box to what the rows allow, in one pass. It says whether a
// variable gained a bound or a sign.
func Propagate(rows []lp.Row, lower, upper []float64) (moved bool) {
	for i := range rows {
		row := &rows[i]
		expr.NarrowSum(expr.Interval{Lo: row.Lower, Hi: row.Upper}, row.Value,
			func(k int) expr.Interval { return expr.Interval{Lo: lower[row.Index[k]], Hi: upper[row.Index[k]]} },
			func(k int, to expr.Interval) {
				j := row.Index[k]
				if to.Lo > lower[j] && to.Lo < upper[j] {
					moved = moved || math.IsInf(lower[j], 0) || lower[j] < 0 && to.Lo >= 0
					lower[j] = to.Lo
				}
				if to.Hi < upper[j] && to.Hi > lower[j] {
					moved = moved || math.IsInf(upper[j], 0) || upper[j] > 0 && to.Hi <= 0
					upper[j] = to.Hi
				}
			})
	}
	return moved
}

// ImpliedBox gives the box that the rows imply, loosened so that no new bound
// binds, though never across zero: signs are what proofs of convexity need.
func ImpliedBox(rows []lp.Row, ownLower, ownUpper []float64) (lower, upper []float64) {
	lower, upper = slices.Clone(ownLower), slices.Clone(ownUpper)
	for round := 0; round < propagationRounds && Propagate(rows, lower, upper); {
		round++
	}
	for j := range lower {
		lower[j] = max(ownLower[j], lower[j]-impliedMargin*math.Abs(lower[j]))
		upper[j] = min(ownUpper[j], upper[j]+impliedMargin*math.Abs(upper[j]))
	}
	return lower, upper
}
