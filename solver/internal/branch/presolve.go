package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Coefficient tightening and probing: Savelsbergh 1994.

const (
	presolvePasses = 8
	// probingWork limits the entries that probing visits.
	probingWork = 5_000_000
)

// presolve tightens bounds and rows without renumbering the columns, so points
// and cuts need no translation. It reports whether any point may be left.
func (s *search) presolve() bool {
	if !s.reduce() || !s.probe() {
		return false
	}
	return s.reduce()
}

func (s *search) reduce() bool {
	d := s.domain
	for range presolvePasses {
		if !d.propagate() {
			return false
		}
		d.commit()
		var rows []lp.Row
		for _, row := range d.rows {
			if row, needed := d.simplify(row); needed {
				rows = append(rows, row)
			}
		}
		dropped := len(rows) < len(d.rows)
		d.setRows(rows)
		if s.Curves == nil && !s.keepDominated { // curved constraints hold columns in ways that the rows do not show
			s.fixDominated()
		}
		if !d.propagate() {
			return false
		}
		if !dropped && len(d.trail) == 0 || s.ctx.Err() != nil {
			break
		}
	}
	d.commit()
	return true
}

// simplify returns an equivalent, tighter copy of a row, unless the bounds make
// it needless.
func (d *domain) simplify(given lp.Row) (row lp.Row, needed bool) {
	constant, size := 0.0, 0.0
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
	if d.extent(row, 1).least() >= row.Lower {
		row.Lower = math.Inf(-1)
	}
	if -d.extent(row, -1).least() <= row.Upper {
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
	margin := func(side float64) float64 { return min(allowance(size+math.Abs(side))/step, 0.5) }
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
	e := d.extent(row, -sign)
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

// fixDominated fixes columns that neither the objective nor any row wants moved
// from a bound.
func (s *search) fixDominated() {
	d, before := s.domain, len(s.domain.trail)
	for j, c := range s.LP.Cost {
		down, up := d.locks(j)
		if down == 0 && c >= 0 && math.Abs(d.lower[j]) < hugeBound {
			d.restrict(atMost(j, d.lower[j]))
		} else if up == 0 && c <= 0 && math.Abs(d.upper[j]) < hugeBound {
			d.restrict(atLeast(j, d.upper[j]))
		}
	}
	s.droppedDominated = s.droppedDominated || len(d.trail) > before
}

// probe tries both values of each binary column. A value that fails is ruled
// out, and what the others imply goes to the pool as cuts.
func (s *search) probe() bool {
	d := s.domain
	limit := d.work + probingWork
	for _, j := range s.integers {
		for value := 0.0; value <= 1 && d.binary(j) && d.work < limit; value++ {
			feasible := d.impose(bounds{j, value, value})
			implied := d.changes(func(k int) bool { return k != j })
			d.undo(0)
			if feasible {
				s.poolImplications(j, value, implied)
			} else if !d.impose(bounds{j, 1 - value, 1 - value}) {
				return false
			}
			d.commit()
		}
	}
	return true
}

// poolImplications records as rows that x[j] = value implies the given ranges.
func (s *search) poolImplications(j int, value float64, implied []bounds) {
	d := s.domain
	add := func(k int, sign, usual, tighter float64) {
		gain := usual - tighter
		if gain <= leastImplication*math.Abs(usual) || gain > cutRange || len(s.implications) >= poolSize {
			return
		}
		row := lp.Row{Index: []int{k, j}, Value: []float64{sign, gain}, Lower: math.Inf(-1), Upper: usual}
		if value == 0 {
			row.Value[1], row.Upper = -gain, tighter
		}
		s.implications = append(s.implications, row)
	}
	for _, b := range implied {
		add(b.column, 1, d.upper[b.column], b.upper)
		add(b.column, -1, -d.lower[b.column], -b.lower)
	}
}
