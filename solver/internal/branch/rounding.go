package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Complemented mixed-integer rounding: Marchand and Wolsey 2001.

const shortCut = 50

// accumulator is a sparse sum that also tracks the size of each entry's terms.
type accumulator struct {
	value, size []float64
	index       []int
}

func newAccumulator(n int) accumulator {
	return accumulator{value: make([]float64, n), size: make([]float64, n)}
}

func (a *accumulator) add(j int, value float64) {
	if value == 0 {
		return
	}
	if a.size[j] == 0 {
		a.index = append(a.index, j)
	}
	a.value[j] += value
	a.size[j] += math.Abs(value)
}

// at returns entry j, or zero if its terms cancelled.
func (a *accumulator) at(j int) float64 {
	if math.Abs(a.value[j]) <= 100*roundoff*a.size[j] {
		return 0
	}
	return a.value[j]
}

func (a *accumulator) reset() {
	for _, j := range a.index {
		a.value[j], a.size[j] = 0, 0
	}
	a.index = a.index[:0]
}

// anchor is a bound of a variable: constant + slope·x[binary], where a zero
// slope makes it a plain bound.
type anchor struct {
	constant, slope float64
	binary          int
}

// term is coefficient·t, where t = sign·(variable - anchor) is never negative.
type term struct {
	variable    int
	anchor      anchor
	sign        float64
	coefficient float64
	value, span float64 // of t
	whole       bool
}

// rounder derives mixed-integer rounding cuts from sums of the LP's rows.
// Variable n+i is the value of row i, so that every sum equals zero.
type rounder struct {
	box         // the global one, so that the cuts hold everywhere
	integer     []bool
	rows        []lp.Row
	columns     [][]incidence
	spent       int
	lpRows      []lp.Row
	n           int
	longest     int       // cut: a dense one slows every node by more than it saves
	x, low, top []float64 // by variable
	whole       []bool
	below       []anchor // by column: the bounds nearest to x
	above       []anchor

	sum, scratch accumulator
	terms        []term
	limit        float64 // Σ terms <= limit
}

func newRounder(d *domain, rows []lp.Row, x []float64) *rounder {
	n := len(x)
	r := &rounder{
		box: d.global, integer: d.integer, rows: d.rows, columns: d.columns, lpRows: rows, n: n, longest: shortCut + n/20 + d.nonzeros/max(len(d.rows), 1), spent: 100*(n+len(rows)) + 4*d.nonzeros,
		x: slices.Clone(x), low: slices.Clone(d.global.lower), top: slices.Clone(d.global.upper), whole: slices.Clone(d.integer),
		sum: newAccumulator(n + len(rows)), scratch: newAccumulator(n + len(rows)),
	}
	for _, row := range rows {
		whole := row.Lower == math.Floor(row.Lower) && row.Upper == math.Floor(row.Upper)
		for k, j := range row.Index {
			whole = whole && d.integer[j] && row.Value[k] == math.Floor(row.Value[k])
		}
		r.x, r.whole = append(r.x, row.Activity(x)), append(r.whole, whole)
		r.low, r.top = append(r.low, row.Lower), append(r.top, row.Upper)
	}
	for v := range r.x {
		r.below, r.above = append(r.below, anchor{constant: r.low[v]}), append(r.above, anchor{constant: r.top[v]})
	}
	for _, row := range d.rows {
		if len(row.Index) == 2 {
			r.noteSwitch(row, 0)
			r.noteSwitch(row, 1)
		}
	}
	return r
}

func (r *rounder) binary(j int) bool { return r.integer[j] && r.lower[j] == 0 && r.upper[j] == 1 }

func (r *rounder) at(a anchor) float64 { return a.constant + a.slope*r.x[a.binary] }

// noteSwitch reads a row of two entries as bounds on its k-th column that depend
// on the other, as in flow <= capacity·open.
func (r *rounder) noteSwitch(row lp.Row, k int) {
	j, other, a := row.Index[k], row.Index[1-k], row.Value[k]
	if r.integer[j] || !r.integer[other] {
		return
	}
	slope := -row.Value[1-k] / a
	below, above := anchor{row.Lower / a, slope, other}, anchor{row.Upper / a, slope, other}
	if a < 0 {
		below, above = above, below
	}
	if !math.IsInf(below.constant, 0) && r.at(below) >= r.at(r.below[j]) {
		r.below[j] = below
	}
	if !math.IsInf(above.constant, 0) && r.at(above) <= r.at(r.above[j]) {
		r.above[j] = above
	}
}

// addRow adds weight times (row i - its value) to the sum.
func (r *rounder) addRow(i int, weight float64) {
	row := r.lpRows[i]
	for k, j := range row.Index {
		r.sum.add(j, weight*row.Value[k])
	}
	r.sum.add(r.n+i, -weight)
	r.spent += 10 + 4*len(row.Index)
}

// measure writes sign·sum <= 0 in terms measured from their nearest bounds. It
// fails if a variable has none.
func (r *rounder) measure(sign float64, plainBounds bool) bool {
	r.terms, r.limit, r.spent = r.terms[:0], 0, r.spent+30*len(r.sum.index)
	r.scratch.reset()
	for _, v := range r.sum.index {
		a := sign * r.sum.at(v)
		below, above := r.below[v], r.above[v]
		if plainBounds {
			below, above = anchor{constant: r.low[v]}, anchor{constant: r.top[v]}
		}
		if r.whole[v] {
			r.scratch.add(v, a)
		} else if !r.addTerm(v, a, below, above) {
			return false
		}
	}
	for _, v := range r.scratch.index {
		if !r.addTerm(v, r.scratch.at(v), r.below[v], r.above[v]) {
			return false
		}
	}
	return true
}

func (r *rounder) addTerm(v int, a float64, below, above anchor) bool {
	if a == 0 {
		return true
	}
	t := term{variable: v, anchor: below, sign: 1, value: r.x[v] - r.at(below), span: r.top[v] - r.low[v], whole: r.whole[v]}
	// In a tie, prefer the bound that lets a continuous term drop out.
	if room := r.at(above) - r.x[v]; room < t.value-rowTolerance || room < t.value+rowTolerance && a < 0 {
		t.anchor, t.sign, t.value = above, -1, room
	}
	if math.Abs(t.anchor.constant) > hugeBound {
		return false
	}
	t.coefficient = a * t.sign
	r.limit -= a * t.anchor.constant
	r.scratch.add(t.anchor.binary, a*t.anchor.slope)
	if t.span > 0 || t.anchor.slope != 0 {
		r.terms = append(r.terms, t)
	}
	return true
}

// roundedCoefficient is a term's coefficient after division and rounding, where
// the divided limit has the given fractional part.
func (t term) roundedCoefficient(divisor, fraction float64) float64 {
	a := t.coefficient / divisor
	if !t.whole {
		return min(a, 0) / (1 - fraction)
	}
	floor := math.Floor(a)
	return floor + max(a-floor-fraction, 0)/(1-fraction)
}

// depth is the efficacy, among the terms, of rounding with a divisor.
func (r *rounder) depth(divisor float64) float64 {
	limit := math.Floor(r.limit / divisor)
	fraction := r.limit/divisor - limit
	if fraction < leastFraction || fraction > 1-leastFraction || math.Abs(limit) > cutRange {
		return 0
	}
	over, squares := -limit, leastSquares
	r.spent += 5 * len(r.terms)
	for _, t := range r.terms {
		a := t.roundedCoefficient(divisor, fraction)
		over += a * t.value
		if t.value > wholeTolerance || t.whole {
			squares += a * a
		}
	}
	return over / math.Sqrt(squares)
}

// bestDivisor tries the coefficients of the whole terms that are off their
// bounds, then fractions of the best, then measuring terms from their other ends.
func (r *rounder) bestDivisor() (divisor, depth float64) {
	tried := make([]float64, 0, 12)
	try := func(d float64) {
		if d > rowTolerance && !slices.Contains(tried, d) {
			tried = append(tried, d)
			if got := r.depth(d); got > depth {
				divisor, depth = d, got
			}
		}
	}
	try(1)
	for _, t := range r.terms {
		if t.whole && t.value > wholeTolerance && len(tried) < 8 {
			try(math.Abs(t.coefficient))
		}
	}
	if depth == 0 {
		return 0, 0
	}
	for _, d := range [...]float64{divisor / 2, divisor / 4, divisor / 8} {
		try(d)
	}
	for k, turned := 0, 0; k < len(r.terms) && turned < 20; k++ {
		if t := &r.terms[k]; t.whole && t.value > wholeTolerance && t.span < cutRange {
			turned++
			r.turn(t)
			if got := r.depth(divisor); got > depth {
				depth = got
			} else {
				r.turn(t)
			}
		}
	}
	return divisor, depth
}

// turn measures a whole term from its other bound.
func (r *rounder) turn(t *term) {
	r.limit -= t.coefficient * t.span
	t.anchor.constant += t.sign * t.span
	t.sign, t.coefficient, t.value = -t.sign, -t.coefficient, t.span-t.value
}

// isTooLong says that the sum is unlikely to give a cut that is short enough.
func (r *rounder) isTooLong() bool { return len(r.sum.index) > 5*r.longest }

// round derives a cut from sign·sum <= 0, if it can find a violated one.
func (r *rounder) round(sign float64, plainBounds bool) (lp.Row, bool) {
	if r.isTooLong() || !r.measure(sign, plainBounds) {
		return lp.Row{}, false
	}
	divisor, depth := r.bestDivisor()
	if depth < leastEfficacy {
		return lp.Row{}, false
	}
	return r.roundBy(divisor)
}

// roundBy divides the terms and rounds them.
func (r *rounder) roundBy(divisor float64) (lp.Row, bool) {
	limit := math.Floor(r.limit / divisor)
	fraction := r.limit/divisor - limit
	if fraction < leastFraction || fraction > 1-leastFraction || math.Abs(limit) > cutRange {
		return lp.Row{}, false
	}
	for k, t := range r.terms {
		r.terms[k].coefficient = t.roundedCoefficient(divisor, fraction)
	}
	r.limit = limit
	return r.express()
}

// express rewrites Σ terms <= limit over the columns.
func (r *rounder) express() (lp.Row, bool) {
	r.scratch.reset()
	limit, size := r.limit, math.Abs(r.limit)
	for _, t := range r.terms {
		a := t.coefficient * t.sign
		limit += a * t.anchor.constant
		size += math.Abs(a * t.anchor.constant)
		r.scratch.add(t.anchor.binary, -a*t.anchor.slope)
		if t.variable < r.n {
			r.scratch.add(t.variable, a)
			continue
		}
		row := r.lpRows[t.variable-r.n]
		r.spent += 5 * len(row.Index)
		for k, j := range row.Index {
			r.scratch.add(j, a*row.Value[k])
		}
	}
	return r.tidy(limit + cutSafety*size)
}

// tidy makes a row of scratch <= limit, replacing its tiny terms by their bounds.
func (r *rounder) tidy(limit float64) (lp.Row, bool) {
	largest := 0.0
	for _, j := range r.scratch.index {
		largest = max(largest, math.Abs(r.scratch.at(j)))
	}
	cut := lp.Row{Lower: math.Inf(-1)}
	for _, j := range r.scratch.index {
		switch a := r.scratch.at(j); {
		case a == 0:
		case math.Abs(a)*cutRange < largest || r.fixed(j):
			limit -= min(a*r.lower[j], a*r.upper[j])
		case len(cut.Index) == r.longest:
			return cut, false
		default:
			cut.Index, cut.Value = append(cut.Index, j), append(cut.Value, a)
		}
	}
	cut.Upper = limit + cutSafety*largest // the coefficients are rounded too
	return cut, len(cut.Index) > 0 && excess(cut, r.x) > 0
}
