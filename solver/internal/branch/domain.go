package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Bound propagation on row activities: Savelsbergh 1994.

// bounds is the range of one column.
type bounds struct {
	column       int
	lower, upper float64
}

// incidence is an entry of a column.
type incidence struct {
	row   int
	value float64
}

// domain holds the columns' current bounds, tightens them by what the rows
// imply, and undoes changes.
type domain struct {
	lower, upper []float64
	integer      []bool
	rows         []lp.Row
	columns      [][]incidence
	trail        []bounds // the earlier ranges of the columns changed
	queue        []int
	queued       []bool
	listed       []bool // scratch, by column
	empty        bool   // some bounds have crossed
	nonzeros     int
	work         int // entries visited
}

// withoutNoise zeroes the limits that are mere rounding beside one unit of every
// integer column in their row, such as the remains of 0.1 + 0.2 - 0.3.
func withoutNoise(rows []lp.Row, integer []bool) []lp.Row {
	rows = slices.Clone(rows)
	for i := range rows {
		row, least := &rows[i], math.Inf(1)
		for k, j := range row.Index {
			if integer[j] && row.Value[k] != 0 {
				least = min(least, math.Abs(row.Value[k]))
			}
		}
		if !math.IsInf(least, 1) {
			row.Lower, row.Upper = shifted(row.Lower, 0, 100*least), shifted(row.Upper, 0, 100*least)
		}
	}
	return rows
}

func newDomain(p lp.Problem, integer []bool) *domain {
	d := &domain{lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper), integer: integer, listed: make([]bool, len(integer))}
	for j := range d.lower {
		if integer[j] {
			d.lower[j], d.upper[j] = wholeAbove(d.lower[j]), wholeBelow(d.upper[j])
		}
		d.empty = d.empty || d.lower[j] > d.upper[j]
	}
	d.setRows(p.Rows)
	return d
}

// wholeBelow rounds down a bound that the caller gave, which may carry rounding.
func wholeBelow(x float64) float64 {
	if math.IsInf(x, 0) {
		return x
	}
	return math.Floor(x + rowTolerance + min(roundoff*math.Abs(x), 0.1))
}

func wholeAbove(x float64) float64 { return 0 - wholeBelow(-x) }

// setRows replaces the rows, and queues them all.
func (d *domain) setRows(rows []lp.Row) {
	d.rows, d.columns, d.nonzeros = rows, make([][]incidence, len(d.lower)), 0
	d.queue, d.queued = d.queue[:0], make([]bool, len(rows))
	for i, row := range rows {
		for k, j := range row.Index {
			if row.Value[k] != 0 {
				d.columns[j] = append(d.columns[j], incidence{i, row.Value[k]})
			}
		}
		d.nonzeros += len(row.Index)
		d.enqueue(i)
	}
}

func (d *domain) enqueue(i int) {
	if !d.queued[i] {
		d.queued[i] = true
		d.queue = append(d.queue, i)
	}
}

func (d *domain) fixed(j int) bool { return d.lower[j] == d.upper[j] }

func (d *domain) binary(j int) bool { return d.integer[j] && d.lower[j] == 0 && d.upper[j] == 1 }

// restrict intersects a column's range with b.
func (d *domain) restrict(b bounds) {
	j := b.column
	raised, lowered := b.lower > d.lower[j], b.upper < d.upper[j]
	if !raised && !lowered {
		return
	}
	d.trail = append(d.trail, bounds{j, d.lower[j], d.upper[j]})
	d.lower[j], d.upper[j] = max(d.lower[j], b.lower), min(d.upper[j], b.upper)
	d.empty = d.empty || d.lower[j] > d.upper[j]
	for _, e := range d.columns[j] {
		row := &d.rows[e.row]
		leastRose, mostFell := raised, lowered
		if e.value < 0 {
			leastRose, mostFell = lowered, raised
		}
		if leastRose && row.Upper < math.MaxFloat64 || mostFell && row.Lower > -math.MaxFloat64 {
			d.enqueue(e.row)
		}
	}
}

func atMost(j int, upper float64) bounds  { return bounds{j, math.Inf(-1), upper} }
func atLeast(j int, lower float64) bounds { return bounds{j, lower, math.Inf(1)} }

// impose restricts a column and propagates, and reports whether any point is left.
func (d *domain) impose(b bounds) bool {
	d.restrict(b)
	return d.propagate()
}

// undo takes back the changes made since the trail had length mark.
func (d *domain) undo(mark int) {
	for _, b := range slices.Backward(d.trail[mark:]) {
		d.lower[b.column], d.upper[b.column] = b.lower, b.upper
	}
	d.trail, d.empty = d.trail[:mark], false
}

// changes lists the current ranges of the wanted columns on the trail.
func (d *domain) changes(wanted func(j int) bool) []bounds {
	var list []bounds
	for _, b := range d.trail {
		if j := b.column; !d.listed[j] && wanted(j) {
			d.listed[j], list = true, append(list, bounds{j, d.lower[j], d.upper[j]})
		}
	}
	for _, b := range list {
		d.listed[b.column] = false
	}
	return list
}

// commit makes the changes so far permanent.
func (d *domain) commit() { d.trail = d.trail[:0] }

// propagate works through the queued rows, and reports whether any point is left.
func (d *domain) propagate() bool {
	limit := d.work + 10*d.nonzeros + 1000
	for k := 0; k < len(d.queue); k++ { //nolint:intrange // the queue grows
		i := d.queue[k]
		d.queued[i] = false
		if row := d.rows[i]; !d.empty && d.work < limit {
			d.work += len(row.Index) + 1
			d.propagateSide(row, 1, row.Upper)
			d.propagateSide(row, -1, -row.Lower)
		}
	}
	d.queue = d.queue[:0]
	return !d.empty
}

// extent is the least value of a sum over the bounds.
type extent struct {
	finite  float64 // the sum of the finite terms
	size    float64 // the sum of their magnitudes
	endless int     // the number of infinite terms
	widest  float64 // the most that one term can rise
}

func (e extent) least() float64 {
	if e.endless > 0 {
		return math.Inf(-1)
	}
	return e.finite
}

// extent measures sign times the row.
func (d *domain) extent(row lp.Row, sign float64) extent {
	var e extent
	for k, j := range row.Index {
		a := sign * row.Value[k]
		low, high := a*d.lower[j], a*d.upper[j]
		if a < 0 {
			low, high = high, low
		}
		if high-low > e.widest {
			e.widest = high - low
		}
		if low < -math.MaxFloat64 {
			e.endless++
		} else if a != 0 {
			e.finite += low
			e.size += math.Abs(low)
		}
	}
	return e
}

// propagateSide draws the consequences of sign·row <= limit.
func (d *domain) propagateSide(row lp.Row, sign, limit float64) {
	if math.IsInf(limit, 1) || d.empty {
		return
	}
	e := d.extent(row, sign)
	size, slack := e.size+math.Abs(limit), limit-e.finite
	if e.endless == 0 && slack < -allowance(size) {
		d.empty = true
		return
	}
	if e.endless > 1 || e.endless == 0 && slack >= e.widest {
		return
	}
	if e.endless == 0 {
		slack = max(slack, 0)
	}
	for k, j := range row.Index {
		a, from := sign*row.Value[k], d.lower[j]
		if a < 0 {
			from = d.upper[j]
		}
		switch {
		case a == 0:
		case math.IsInf(from, 0):
			d.derive(j, a, slack/a, size)
		case e.endless == 0 && math.Abs(a)*(d.upper[j]-d.lower[j]) > slack:
			d.derive(j, a, from+slack/a, size)
		}
	}
}

// derive applies a·x[j] <= a·bound, which came from terms of the given size, if
// it is enough of an improvement.
func (d *domain) derive(j int, a, bound, size float64) {
	sign, near, far := 1.0, d.lower[j], d.upper[j]
	if a < 0 {
		sign, near, far, bound = -1, -far, -near, -bound
	}
	if d.integer[j] {
		bound = math.Floor(bound + allowance(size)/math.Abs(a))
	} else {
		bound = max(bound+roundoff*size/math.Abs(a), near)
	}
	// Small gains would let two rows inch each other's bounds along.
	gain, scale := far-bound, min(far-near, math.Abs(far)+math.Abs(bound))
	if gain < leastNarrowing*scale || !d.integer[j] && gain < narrowestRange*math.Abs(far) {
		return
	}
	switch {
	case math.Abs(bound) > hugeBound || !d.integer[j] && bound != near && bound-near < narrowestRange:
	case sign > 0:
		d.restrict(atMost(j, bound))
	default:
		d.restrict(atLeast(j, 0-bound))
	}
}

// locks counts the rows that moving column j down, and up, could violate.
func (d *domain) locks(j int) (down, up int) {
	for _, e := range d.columns[j] {
		below, above := !math.IsInf(d.rows[e.row].Lower, 0), !math.IsInf(d.rows[e.row].Upper, 0)
		if e.value < 0 {
			below, above = above, below
		}
		if below {
			down++
		}
		if above {
			up++
		}
	}
	return down, up
}
