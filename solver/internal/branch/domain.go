package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// bounds is the range of one column.
type bounds struct {
	column       int
	lower, upper float64
}

func atMost(j int, upper float64) bounds  { return bounds{j, math.Inf(-1), upper} }
func atLeast(j int, lower float64) bounds { return bounds{j, lower, math.Inf(1)} }

// incidence is an entry of a column.
type incidence struct {
	row   int
	value float64
}

// end is one of a column's two bounds: twice the column, and one more for the upper.
type end int32

func endOf(j int, upper bool) end {
	if upper {
		return end(2*j + 1)
	}
	return end(2 * j)
}

func (e end) column() int   { return int(e >> 1) }
func (e end) isUpper() bool { return e&1 == 1 }

// reason is why a bound changed: a side from 0 up, one of these, or a conflict from firstConflict down.
type reason int32

const (
	decided reason = -1 - iota // by a branch
	deduced                    // in a way that cannot be traced
	firstConflict
)

// change is an entry of the trail.
type change struct {
	end
	reason
	previous   int32 // the last change of the same end, or -1
	value, was float64
}

// domain holds the columns' current bounds, tightens them by what the rows
// imply, and undoes changes.
type domain struct {
	box          // as it is now
	global   box // as it is with an empty trail
	integer  []bool
	rows     []lp.Row
	firm     int // the rows after these are cuts
	columns  [][]incidence
	nonzeros int

	sides         []side    // the objective's, and then the rows'
	watches       [][]watch // by end
	queue         []int32
	objectiveWait int

	trail  []change
	latest []int32 // by end
	empty  bool    // no point is left
	work   int     // entries visited

	conflicts
}

type box struct{ lower, upper []float64 }

func (b box) clone() box { return box{slices.Clone(b.lower), slices.Clone(b.upper)} }

func (b box) fixed(j int) bool { return b.lower[j] == b.upper[j] }

func (b box) at(e end) *float64 {
	if e.isUpper() {
		return &b.upper[e.column()]
	}
	return &b.lower[e.column()]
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

// newDomain queues every row.
func newDomain(st *stage) *domain {
	p, n := st.LP, len(st.Integer)
	d := &domain{box: box{p.Lower, p.Upper}.clone(), integer: st.Integer, rows: p.Rows, firm: len(p.Rows) - st.cuts,
		columns: make([][]incidence, n), watches: make([][]watch, 2*n), latest: slices.Repeat([]int32{-1}, 2*n)}
	for j := range d.lower {
		if d.integer[j] {
			d.lower[j], d.upper[j] = wholeAbove(d.lower[j]), wholeBelow(d.upper[j])
		}
		d.empty = d.empty || d.lower[j] > d.upper[j]
	}
	d.global = d.box.clone()
	counts, objective := make([]int, n), lp.Row{}
	for _, row := range p.Rows {
		for _, j := range row.Index {
			counts[j]++
		}
		d.nonzeros += len(row.Index)
	}
	block := make([]incidence, d.nonzeros)
	for j, c := range p.Cost {
		if d.columns[j], block = block[:0:counts[j]], block[counts[j]:]; c != 0 {
			objective.Index, objective.Value = append(objective.Index, j), append(objective.Value, c)
		}
	}
	d.sides = append(make([]side, 0, 1+2*len(p.Rows)), side{inequality: inequality{objective.Index, objective.Value, 1, math.Inf(1)}})
	for i, row := range p.Rows {
		for k, j := range row.Index {
			if row.Value[k] != 0 {
				d.columns[j] = append(d.columns[j], incidence{i, row.Value[k]})
			}
		}
		for _, q := range inequalitiesOf(row) {
			if !math.IsInf(q.limit, 1) {
				d.sides = append(d.sides, side{inequality: q})
			}
		}
	}
	d.watchSides()
	d.work = 20 * (n + d.nonzeros)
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

func (d *domain) binary(j int) bool { return d.integer[j] && d.lower[j] == 0 && d.upper[j] == 1 }

// restrict intersects a column's range with b.
func (d *domain) restrict(b bounds) { d.narrow(b, deduced) }

// impose restricts a column as a branch does and propagates, and reports whether any point is left.
func (d *domain) impose(b bounds) bool {
	d.narrow(b, decided)
	return d.propagate()
}

func (d *domain) narrow(b bounds, why reason) {
	if b.lower > d.lower[b.column] {
		d.set(endOf(b.column, false), b.lower, why)
	}
	if b.upper < d.upper[b.column] {
		d.set(endOf(b.column, true), b.upper, why)
	}
}

func (d *domain) set(e end, value float64, why reason) {
	bound, j := d.at(e), e.column()
	d.trail = append(d.trail, change{e, why, d.latest[e], value, *bound})
	step := math.Abs(value - *bound)
	d.latest[e], *bound = int32(len(d.trail)-1), value
	for _, w := range d.watches[e] {
		s := &d.sides[w.side]
		if s.slack -= w.weight * step; s.slack < s.reach && !s.queued {
			s.queued, d.queue = true, append(d.queue, w.side)
		}
	}
	if d.work += 4 + 2*len(d.watches[e]); d.lower[j] > d.upper[j] && !d.empty {
		d.empty = true
		if d.mayLearn() {
			d.mark(d.latest[e])
			d.mark(d.latest[e^1])
			d.learn()
		}
	}
}

// undo takes back the changes made since the trail had length mark.
func (d *domain) undo(mark int) {
	for _, c := range slices.Backward(d.trail[mark:]) {
		*d.at(c.end), d.latest[c.end] = c.was, c.previous
		step := math.Abs(c.value - c.was)
		if math.IsInf(step, 1) {
			step = math.Inf(-1)
		}
		for _, w := range d.watches[c.end] {
			d.sides[w.side].slack += w.weight * step
		}
	}
	d.trail, d.empty, d.heard = d.trail[:mark], false, min(d.heard, mark)
}

// since lists the bounds that changed after the trail had length mark, for the wanted reasons.
func (d *domain) since(mark int, wanted func(change) bool) []bounds {
	var list []bounds
	for k, c := range d.trail[mark:] {
		switch {
		case !wanted(c) || d.latest[c.end] != int32(mark+k) && c.reason >= 0:
		case c.isUpper():
			list = append(list, atMost(c.column(), c.value))
		default:
			list = append(list, atLeast(c.column(), c.value))
		}
	}
	return list
}

// commit makes the changes so far permanent.
func (d *domain) commit() {
	for _, c := range d.trail {
		*d.global.at(c.end), d.latest[c.end] = c.value, -1
	}
	d.trail, d.heard = d.trail[:0], 0
}

// locks counts the rows that moving column j down, and up, could violate.
func (d *domain) locks(j int) (down, up int) {
	for _, e := range d.columns[j] {
		below, above := !math.IsInf(d.rows[e.row].Lower, 0), !math.IsInf(d.rows[e.row].Upper, 0)
		if e.value < 0 {
			below, above = above, below
		}
		if below && e.row < d.firm {
			down++
		}
		if above && e.row < d.firm {
			up++
		}
	}
	return down, up
}
