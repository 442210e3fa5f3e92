package presolve

import (
	"math"
	"slices"

	"kaplan/internal/lp/simplex"
)

// The reductions are those of Andersen and Andersen 1995.

func (r *Reduction) reduceRow(i int) {
	row := &r.rows[i]
	if row.removed {
		return
	}
	x := r.extent(i)
	least, most := x.bounds()
	margin := slack * x.size
	switch {
	case least >= row.lower-margin && most <= row.upper+margin:
		r.removeRow(i)
		r.undo = append(r.undo, func(*dualBasis) {}) // its logical stays basic
	case least > row.upper+margin || most < row.lower-margin: // for the simplex to prove
	case row.count == 1:
		r.boundBySingleton(i)
	case least >= row.upper-margin:
		r.force(i, 1)
	case most <= row.lower+margin:
		r.force(i, -1)
	case row.count == 2 && row.lower == row.upper:
		r.substituteDoubleton(i)
	}
}

// narrow intersects column j's bounds with a range, and returns a test of
// whether a state rests on a bound that came from the range.
func (r *Reduction) narrow(j int, lower, upper float64) (inherited func(simplex.State) bool) {
	c := &r.columns[j]
	raised, lowered := lower > c.lower, upper < c.upper
	c.lower, c.upper = min(max(c.lower, lower), c.upper), max(min(c.upper, upper), c.lower)
	for _, e := range r.column(j) {
		r.extents[e.index].known = false
	}
	return func(state simplex.State) bool {
		return state == simplex.AtLower && raised || state == simplex.AtUpper && lowered
	}
}

// boundBySingleton turns a row with one entry into bounds.
func (r *Reduction) boundBySingleton(i int) {
	e := r.removeRow(i)[0]
	j := e.index
	lower, upper := scaled(1/e.value, r.rows[i].lower, r.rows[i].upper)
	inherited := r.narrow(j, lower, upper)
	r.undo = append(r.undo, func(b *dualBasis) {
		if b.columns[j] = side(b.columns[j], b.reduced[j]); inherited(b.columns[j]) {
			b.rows[i], b.duals[i] = mirrored(b.columns[j], -e.value), b.reduced[j]/e.value
			b.columns[j], b.reduced[j] = simplex.Basic, 0
		}
	})
}

// force fixes every column of a row that holds only with sign·row at its least.
func (r *Reduction) force(i int, sign float64) {
	entries := r.removeRow(i)
	r.undo = append(r.undo, func(b *dualBasis) {
		entering := -1
		for _, e := range entries {
			if y := b.reduced[e.index] / e.value; sign*y < sign*b.duals[i] {
				entering, b.duals[i] = e.index, y
			}
		}
		for _, e := range entries {
			b.reduced[e.index] -= e.value * b.duals[i]
		}
		if entering >= 0 {
			b.columns[entering], b.rows[i] = simplex.Basic, mirrored(simplex.AtLower, sign)
		}
	})
	for _, e := range entries {
		r.fix(e.index, mirrored(simplex.AtLower, sign*e.value))
	}
}

// fix removes a column, which rests on the given bound.
func (r *Reduction) fix(j int, state simplex.State) {
	value := r.columns[j].lower
	if state == simplex.AtUpper {
		value = r.columns[j].upper
	}
	entries := r.removeColumn(j)
	r.Offset += r.cost[j] * value
	for _, e := range entries {
		r.rows[e.index].shift(e.value * value)
	}
	r.undo = append(r.undo, func(b *dualBasis) { b.columns[j], b.reduced[j] = state, b.price(r.cost[j], entries) })
}

// shift takes a constant from a row's limits.
func (l *line) shift(constant float64) {
	l.lower, l.upper = difference(l.lower, constant), difference(l.upper, constant)
}

// difference is a-b, or zero where that is only rounding.
func difference(a, b float64) float64 {
	if math.Abs(a-b) <= slack*math.Abs(b) {
		return 0
	}
	return a - b
}

func (r *Reduction) reduceColumn(j int) {
	c := &r.columns[j]
	if c.removed {
		return
	}
	canFall, canRise := r.unlocked(j)
	switch {
	case c.lower == c.upper:
		r.fix(j, simplex.Fixed)
	case canFall && r.cost[j] >= 0 && !math.IsInf(c.lower, 0):
		r.fix(j, simplex.AtLower)
	case canRise && r.cost[j] <= 0 && !math.IsInf(c.upper, 0):
		r.fix(j, simplex.AtUpper)
	case c.count <= longestColumn:
		i := r.pivotRow(j)
		if i >= 0 && r.impliedFree(j) {
			r.substitute(i, j)
		} else if i >= 0 && c.count == 1 {
			r.absorbSlack(i, j)
		}
	}
}

// unlocked reports whether no row minds column j falling, and rising.
func (r *Reduction) unlocked(j int) (canFall, canRise bool) {
	canFall, canRise = true, true
	for _, e := range r.column(j) {
		low, high := scaled(e.value, r.rows[e.index].lower, r.rows[e.index].upper)
		canFall, canRise = canFall && math.IsInf(low, 0), canRise && math.IsInf(high, 0)
		if !canFall && !canRise {
			break
		}
	}
	return canFall, canRise
}

// pivotRow returns the shortest equation through which column j can be
// eliminated stably and with next to no fill, or -1.
func (r *Reduction) pivotRow(j int) int {
	best, height := -1, r.columns[j].count
	for _, e := range r.column(j) {
		row := &r.rows[e.index]
		if row.lower == row.upper && (height-1)*(row.count-1) <= height+row.count+2 &&
			(best < 0 || row.count < r.rows[best].count) && math.Abs(e.value) >= pivotShare*r.extent(e.index).largest {
			best = e.index
		}
	}
	return best
}

// impliedFree reports whether the rows keep column j within its bounds anyway.
func (r *Reduction) impliedFree(j int) bool {
	c := &r.columns[j]
	lower, upper := math.Inf(-1), math.Inf(1)
	for _, e := range r.column(j) {
		row := &r.rows[e.index]
		low, high := scaled(e.value, row.lower, row.upper)
		if (lower >= c.lower || math.IsInf(low, 0)) && (upper <= c.upper || math.IsInf(high, 0)) {
			continue // it has no limit on a side that still needs one, and its extent may be dear
		}
		x := r.extent(e.index)
		low, high = scaled(e.value, c.lower, c.upper)
		x.include(low, high, -1)
		least, most := x.bounds()
		low, high = scaled(1/e.value, row.lower-most, row.upper-least)
		lower, upper = max(lower, low), min(upper, high)
	}
	return lower >= c.lower && upper <= c.upper
}

func valueAt(entries []entry, index int) float64 {
	return entries[slices.IndexFunc(entries, func(e entry) bool { return e.index == index })].value
}

// substitute eliminates column j, whose bounds do not matter, by equation i.
func (r *Reduction) substitute(i, j int) {
	pivot := valueAt(r.column(j), i)
	column := r.removeColumn(j)
	row := r.removeRow(i)
	for _, target := range column {
		if target.index == i {
			continue
		}
		factor := target.value / pivot
		r.rows[target.index].shift(factor * r.rows[i].lower)
		for _, e := range row {
			r.subtract(target.index, e.index, factor*e.value)
		}
	}
	r.chargeRow(row, r.rows[i].lower, r.cost[j]/pivot)
	r.undo = append(r.undo, func(b *dualBasis) {
		b.columns[j], b.rows[i], b.duals[i] = simplex.Basic, simplex.Fixed, b.price(r.cost[j], column)/pivot
	})
}

// chargeRow takes a multiple of an equation from the objective.
func (r *Reduction) chargeRow(row []entry, limit, multiple float64) {
	r.Offset += multiple * limit
	for _, e := range row {
		r.cost[e.index] = difference(r.cost[e.index], multiple*e.value)
	}
}

// subtract takes amount from the entry in row i and column j.
func (r *Reduction) subtract(i, j int, amount float64) {
	r.work -= len(r.rows[i].entries) + len(r.columns[j].entries)
	r.rows[i].subtract(j, amount)
	r.columns[j].subtract(i, amount)
}

func (l *line) subtract(index int, amount float64) {
	k := slices.IndexFunc(l.entries, func(e entry) bool { return e.index == index })
	if k < 0 {
		l.add(index, -amount)
	} else if l.entries[k].value = difference(l.entries[k].value, amount); l.entries[k].value == 0 {
		l.entries, l.count = slices.Delete(l.entries, k, k+1), l.count-1
	}
}

// substituteDoubleton eliminates one column of an equation in two, handing its
// bounds to the other.
func (r *Reduction) substituteDoubleton(i int) {
	gone, kept := r.row(i)[0], r.row(i)[1]
	if r.columns[gone.index].count > r.columns[kept.index].count {
		gone, kept = kept, gone
	}
	if math.Abs(gone.value) < pivotShare*math.Abs(kept.value) {
		gone, kept = kept, gone
	}
	j, k, limit := gone.index, kept.index, r.rows[i].lower
	low, high := scaled(gone.value, r.columns[j].lower, r.columns[j].upper)
	low, high = scaled(1/kept.value, limit-high, limit-low)
	inherited := r.narrow(k, low, high)
	r.undo = append(r.undo, func(b *dualBasis) {
		if b.columns[k] = side(b.columns[k], b.reduced[k]); inherited(b.columns[k]) {
			step := b.reduced[k] / kept.value
			b.duals[i] += step
			b.columns[j], b.reduced[j] = mirrored(b.columns[k], -kept.value*gone.value), -step*gone.value
			b.columns[k], b.reduced[k] = simplex.Basic, 0
		}
	})
	r.substitute(i, j)
}

// absorbSlack removes a column that appears only in equation i, which becomes a range.
func (r *Reduction) absorbSlack(i, j int) {
	a, row := r.removeColumn(j)[0].value, &r.rows[i]
	low, high := scaled(a, r.columns[j].lower, r.columns[j].upper)
	r.chargeRow(r.row(i), row.lower, r.cost[j]/a)
	row.lower, row.upper = row.lower-high, row.upper-low
	r.undo = append(r.undo, func(b *dualBasis) {
		b.columns[j], b.reduced[j] = mirrored(b.rows[i], a), -a*b.duals[i]
		b.rows[i] = simplex.Fixed
		b.duals[i] += r.cost[j] / a
	})
}
