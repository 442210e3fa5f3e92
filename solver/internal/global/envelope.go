package global

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// line is intercept + slope·u.
type line struct{ slope, intercept float64 }

// shape is 1 or -1 if the curve bends one way over all the pieces, and 0 if not.
func (c *curve) shape(pieces []span) float64 {
	shape := c.bend(middle(pieces[0]))
	for _, piece := range pieces[1:] {
		if c.pole || c.bend(middle(piece)) != shape {
			return 0
		}
	}
	return shape
}

// support gives the line below side·f over the pieces that is highest at a point: a tangent, a
// secant, or a line of the convex envelope. Its intercept is not finite if there is none.
func (c *curve) support(side float64, pieces []span, at float64) line {
	u, shape := span{Lo: pieces[0].Lo, Hi: pieces[len(pieces)-1].Hi}, side*c.shape(pieces)
	if shape > 0 {
		slope := side * c.slope(at)
		return safely(slope, at, side*c.value(at))
	}
	low, high := side*c.value(u.Lo), side*c.value(u.Hi)
	if !expr.IsFinite(width(u)) || c.pole && len(pieces) > 1 {
		return line{intercept: math.Inf(-1)}
	}
	chord := (high - low) / width(u)
	if shape < 0 {
		return line{chord, min(safely(chord, u.Lo, low).intercept, safely(chord, u.Hi, high).intercept)}
	}
	// A steeper line touches further to the right, so halving finds the one that touches on both sides of the point.
	slopes := exactly(chord)
	for _, piece := range pieces {
		slopes = hull(slopes, between(side*c.slope(piece.Lo), side*c.slope(piece.Hi)))
	}
	slopes = meet(slopes, span{Lo: -steepest, Hi: steepest})
	best, slope := line{intercept: math.Inf(-1)}, chord
	for range envelopeHalvings {
		l, touch := c.lowest(side, pieces, slope)
		if l.intercept+l.slope*at > best.intercept+best.slope*at {
			best = l
		}
		if touch < at {
			slopes.Lo = slope
		} else {
			slopes.Hi = slope
		}
		slope = middle(slopes)
	}
	return best
}

func safely(slope, u, value float64) line {
	return line{slope, value - slope*u - rounding*(math.Abs(value)+math.Abs(slope*u)) - underflow}
}

// lowest gives the highest line of a slope that stays below side·f, and where it touches.
func (c *curve) lowest(side float64, pieces []span, slope float64) (l line, touch float64) {
	l = line{slope, math.Inf(1)}
	try := func(u, value float64) {
		if next := safely(slope, u, value); !(next.intercept >= l.intercept) {
			l, touch = next, u
		}
	}
	for _, piece := range pieces {
		try(piece.Lo, side*c.value(piece.Lo))
		try(piece.Hi, side*c.value(piece.Hi))
		if side*c.bend(middle(piece)) < 0 || side*c.slope(piece.Lo) >= slope || side*c.slope(piece.Hi) <= slope {
			continue
		}
		for range envelopeHalvings {
			if at := middle(piece); side*c.slope(at) < slope {
				piece.Lo = at
			} else {
				piece.Hi = at
			}
		}
		// Between the last two points, the curve stays above its tangent.
		at := middle(piece)
		try(at, side*c.value(at)-math.Abs(side*c.slope(at)-slope)*width(piece))
	}
	return l, touch
}

// idle holds a row's place, so that a basis fits every box.
var idle = lp.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}

// atLeast is the row Σ value·variable >= lower, or idle if its numbers are too wild for the simplex.
func atLeast(lower float64, index []int, value ...float64) lp.Row {
	for _, v := range value {
		if !(math.Abs(v) <= steepest) {
			return idle
		}
	}
	if !(math.Abs(lower) <= farthest) {
		return idle
	}
	return lp.Row{Index: index, Value: value, Lower: lower, Upper: math.Inf(1)}
}

func (t *term) supportRow(side float64, pieces []span, at float64, index []int) lp.Row {
	l := t.curve.support(side, pieces, at)
	return atLeast(l.intercept-2*t.curve.noise, index, side, -l.slope)
}

// envelope appends rows that hold a term over a box. A term has the same number in every box.
func (t *term) envelope(rows []lp.Row, b box) []lp.Row {
	index := append([]int{t.result}, t.args...)
	switch t.kind {
	case product: // McCormick 1976
		x, y := b[t.args[0]], b[t.args[1]]
		for _, corner := range [4][3]float64{{1, x.Lo, y.Lo}, {1, x.Hi, y.Hi}, {-1, x.Lo, y.Hi}, {-1, x.Hi, y.Lo}} {
			side, p, q := corner[0], corner[1], corner[2]
			rows = append(rows, atLeast(-side*p*q-rounding*math.Abs(p*q), index, side, -side*q, -side*p))
		}
	case function:
		rows = t.curveRows(rows, b[t.args[0]], index)
	case choice:
		for k, j := range t.args[1:] {
			apart := exactly(0)
			if test := b[t.args[0]]; k == 0 && test.Lo < 0 || k == 1 && test.Hi >= 0 {
				apart = hull(apart, sumOf(b[t.args[2-k]], negated(b[j])))
			}
			rows = append(rows, lp.Row{Index: []int{t.result, j}, Value: []float64{1, -1}, Lower: apart.Lo, Upper: apart.Hi})
		}
	default:
	}
	return rows
}

func (t *term) curveRows(rows []lp.Row, u span, index []int) []lp.Row {
	var room [mostPieces]span
	pieces, ok := t.curve.pieces(u, &room)
	if !ok || pieces == nil || width(u) == 0 {
		return append(rows, idle, idle, idle, idle)
	}
	centre := middle(u)
	near := func(end, way float64) float64 {
		if !expr.IsFinite(end) {
			return centre + way*max(1, math.Abs(centre))
		}
		if !(math.Abs(t.curve.slope(end)) < steepest) {
			return end + (centre-end)/100
		}
		return end
	}
	if shape := t.curve.shape(pieces); shape != 0 {
		return append(rows, t.supportRow(shape, pieces, near(u.Lo, -1), index), t.supportRow(shape, pieces, near(u.Hi, 1), index),
			t.supportRow(-shape, pieces, centre, index), t.supportRow(shape, pieces, centre, index))
	}
	for _, side := range [2]float64{1, -1} {
		rows = append(rows, t.supportRow(side, pieces, u.Lo+width(u)/8, index), t.supportRow(side, pieces, u.Hi-width(u)/8, index))
	}
	return rows
}

// miss is how far a point is from satisfying a term, signed as the result's excess.
func (t *term) miss(z []float64) float64 {
	var value float64
	switch t.kind {
	case product:
		value = z[t.args[0]] * z[t.args[1]]
	case function:
		value = t.curve.value(z[t.args[0]])
	case choice:
		if value = z[t.args[2]]; z[t.args[0]] >= 0 {
			value = z[t.args[1]]
		}
	default:
		return 0
	}
	if miss := z[t.result] - value; expr.IsFinite(miss) {
		return miss
	}
	return -sign(value) * farthest
}
