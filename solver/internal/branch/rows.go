package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Coefficient tightening: Savelsbergh 1994.

// simplify returns an equivalent, tighter copy of a row, unless the bounds make
// it needless.
func (d *domain) simplify(given lp.Row) (row lp.Row, needed bool) {
	constant, size := 0.0, 0.0
	row.Index, row.Value = make([]int, 0, len(given.Index)), make([]float64, 0, len(given.Index))
	for k, j := range given.Index {
		if a := given.Value[k]; d.fixed(j) {
			constant += a * d.lower[j]
			size += math.Abs(a * d.lower[j])
		} else if a != 0 {
			row.Index, row.Value = append(row.Index, j), append(row.Value, a)
		}
	}
	if len(row.Index) == 0 {
		d.empty = d.empty || violates(given, d.lower)
		return row, false
	}
	row.Lower, row.Upper = shifted(given.Lower, constant, size), shifted(given.Upper, constant, size)
	d.roundSides(&row, size)
	if len(row.Index) == 1 {
		j, a := row.Index[0], row.Value[0]
		b := bounds{j, min(row.Lower/a, row.Upper/a) + 0, max(row.Lower/a, row.Upper/a) + 0}
		if !d.empty && b.lower <= d.upper[j] && b.upper >= d.lower[j] && (!d.integer[j] || math.Abs(a) == 1) {
			d.restrict(b)
			return row, false
		}
	}
	if d.extent(inequalitiesOf(row)[0]).least() >= row.Lower {
		row.Lower = math.Inf(-1)
	}
	if -d.extent(inequalitiesOf(row)[1]).least() <= row.Upper {
		row.Upper = math.Inf(1)
	}
	switch below, above := !math.IsInf(row.Lower, 0), !math.IsInf(row.Upper, 0); {
	case below && above:
	case above:
		row.Upper = d.tightenCoefficients(row, 1, row.Upper)
	case below:
		row.Lower = -d.tightenCoefficients(row, -1, -row.Lower)
	default:
		return row, false
	}
	return row, true
}

// shifted is limit - constant, or zero if that is only the rounding of terms of
// the given size.
func shifted(limit, constant, size float64) float64 {
	if math.Abs(limit-constant) <= min(roundoff*size, largestRoundoff) {
		return 0
	}
	return limit - constant
}

// roundSides divides a row of integer columns by its coefficients' common
// divisor, and rounds its sides inwards. Terms of the given size went into them.
func (d *domain) roundSides(row *lp.Row, size float64) {
	if slices.ContainsFunc(row.Index, func(j int) bool { return !d.integer[j] }) {
		return
	}
	step := commonStep(row.Value)
	if step == 0 {
		return
	}
	for k, a := range row.Value {
		row.Value[k] = math.Round(a / step)
	}
	margin := func(side float64) float64 { return min(allowance(size+math.Abs(side))/step+cutSafety, 0.5) }
	row.Lower = math.Ceil(row.Lower/step-margin(row.Lower)) + 0
	row.Upper = math.Floor(row.Upper/step + margin(row.Upper))
	d.empty = d.empty || row.Lower > row.Upper
}

// commonStep returns the largest number of which all values are modest whole
// multiples, or zero.
func commonStep(values []float64) float64 {
	const largestMultiple = 1e7
	smallest, largest := math.Inf(1), 0.0
	for _, v := range values {
		smallest, largest = min(smallest, math.Abs(v)), max(largest, math.Abs(v))
	}
	parts := 1.0 // of the smallest value in one step
	for _, v := range values {
		parts *= denominator(math.Abs(v) / smallest * parts)
		if parts == 0 || largest/smallest*parts > largestMultiple {
			return 0
		}
	}
	if len(values) == 0 {
		return 0
	}
	return smallest / parts
}

// denominator returns the least q that makes q·x whole but for rounding, by
// continued fractions, or zero if it is large.
func denominator(x float64) float64 {
	previous, q, rest := 0.0, 1.0, x
	for q <= largestDenominator {
		if math.Abs(q*x-math.Round(q*x)) <= 0.1*roundoff*q*x {
			return q
		}
		rest = 1 / (rest - math.Floor(rest))
		previous, q = q, math.Floor(rest)*q+previous
	}
	return 0
}

// tightenCoefficients shrinks, in sign·row <= limit, the coefficient of each
// integer column whose first step from its bound already makes the row needless.
// This is what cuts a big M down to size. It returns the new limit.
func (d *domain) tightenCoefficients(row lp.Row, sign, limit float64) float64 {
	e := d.extent(inequality{row.Index, row.Value, -sign, 0})
	excess := -e.least() - limit + roundoff*(e.size+math.Abs(limit))
	if math.IsInf(excess, 0) || excess < 100*roundoff*e.size {
		return limit
	}
	for k, j := range row.Index {
		a := sign * row.Value[k]
		if !d.integer[j] || math.Abs(a) <= 1.001*excess {
			continue
		}
		shrunk, at := math.Copysign(excess, a), d.upper[j]
		if a < 0 {
			at = d.lower[j]
		}
		row.Value[k] = sign * shrunk
		limit = (limit - a*at) + shrunk*at // in this order, a big M cancels exactly
	}
	return limit
}

// mergeParallel joins the rows that differ only in their sign and limits.
func mergeParallel(rows []lp.Row) []lp.Row {
	first, kept := make(map[uint64]int, len(rows)), rows[:0]
	for _, row := range rows {
		sign, hash := math.Copysign(1, row.Value[0]), uint64(0)
		for k, j := range row.Index {
			hash = (hash ^ hash>>29 ^ uint64(j) ^ math.Float64bits(sign*row.Value[k])) * 0x9e3779b97f4a7c15
		}
		if i, found := first[hash]; found {
			other := &kept[i]
			turn := sign * math.Copysign(1, other.Value[0])
			lower, upper := max(other.Lower, min(turn*row.Lower, turn*row.Upper)), min(other.Upper, max(turn*row.Lower, turn*row.Upper))
			// A range would keep a big M from being tightened, which is done to one side at a time.
			plain := lower == upper || math.IsInf(upper-lower, 1) || !slices.ContainsFunc(row.Value, func(a float64) bool { return math.Abs(a) != 1 })
			if lower <= upper && plain && slices.Equal(row.Index, other.Index) && slices.EqualFunc(row.Value, other.Value, func(a, b float64) bool { return turn*a == b }) {
				other.Lower, other.Upper = lower+0, upper+0
				continue
			}
		}
		first[hash], kept = len(kept), append(kept, row)
	}
	return kept
}
