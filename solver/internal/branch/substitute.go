package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// substitute eliminates columns by equations, and says whether it did. An equation stays as the range that
// the column's bounds give it, so nothing rests on their being needless. The column stays, fixed and in no row.
func (p *presolver) substitute() bool {
	defining, busy := map[int]int{}, make([]bool, len(p.Integer)) // the equation of each column that goes
	pivots := slices.Repeat([]int{-1}, len(p.rows))
	gone := make([]bool, len(p.Integer))
	for i, row := range p.rows[:p.firm] {
		if row.Lower != row.Upper || slices.ContainsFunc(row.Index, func(j int) bool { return gone[j] || p.fixed(j) }) {
			continue
		}
		if k := p.pivotOf(row, busy); k >= 0 {
			pivots[i], defining[row.Index[k]], gone[row.Index[k]] = k, i, true
			for _, j := range row.Index {
				busy[j] = true
			}
		}
	}
	if len(defining) == 0 {
		return false
	}
	sum, ones := newAccumulator(len(p.Integer)), slices.Repeat([]float64{1}, len(p.Integer))
	// rewrite gives the row without the eliminated columns, and by how much its limits are in doubt.
	rewrite := func(row lp.Row) (next lp.Row, margin float64) {
		constant, size, noisy := 0.0, 0.0, false
		sum.reset()
		for k, j := range row.Index {
			if sum.add(j, row.Value[k]); gone[j] {
				by := p.rows[defining[j]]
				factor := row.Value[k] / by.Value[pivots[defining[j]]]
				constant, size = constant+factor*by.Lower, size+math.Abs(factor*by.Lower)
				for at, other := range by.Index {
					sum.add(other, -factor*by.Value[at])
				}
			}
		}
		next = lp.Row{Lower: shifted(row.Lower, constant, size), Upper: shifted(row.Upper, constant, size)}
		for _, j := range sum.index {
			if a := sum.at(j); a != 0 && !gone[j] {
				next.Index, next.Value = append(next.Index, j), append(next.Value, a)
				noisy = noisy || math.Abs(a) < nearlyCancelled*sum.size[j]
			}
		}
		if noisy || next.Index == nil { // what is left says nothing of the rounding in it
			margin = allowance(size + row.Magnitude(ones))
		}
		return next, margin
	}
	rows := slices.Clone(p.rows)
	for i, row := range rows {
		if k := pivots[i]; k >= 0 {
			rows[i] = p.asRange(row, k)
		} else if slices.ContainsFunc(row.Index, func(j int) bool { return gone[j] }) {
			next, margin := rewrite(row)
			rows[i] = lp.Row{Index: next.Index, Value: next.Value, Lower: next.Lower - margin, Upper: next.Upper + margin}
		}
	}
	objective, _ := rewrite(lp.Row{Index: p.sides[0].index, Value: p.sides[0].value})
	p.LP = lp.Problem{Cost: make([]float64, len(gone)), Lower: p.lower, Upper: p.upper, Rows: rows}
	for k, j := range objective.Index {
		p.LP.Cost[j] = objective.Value[k]
	}
	p.offset -= objective.Lower
	p.images = slices.Clone(p.images)
	for given, im := range p.images {
		if im.column < 0 || !gone[im.column] {
			continue
		}
		p.images[given] = image{column: -1}
		if row, k := p.rows[defining[im.column]], pivots[defining[im.column]]; len(row.Index) == 2 {
			p.images[given] = image{row.Index[1-k], -im.scale * row.Value[1-k] / row.Value[k], im.shift + im.scale*row.Lower/row.Value[k]}
		}
	}
	for j := range defining {
		p.lower[j], p.upper[j] = 0, 0
	}
	p.implications = slices.DeleteFunc(p.implications, func(row lp.Row) bool { return gone[row.Index[0]] || gone[row.Index[1]] })
	return true
}

// asRange is what is left of an equation without its k-th column.
func (p *presolver) asRange(row lp.Row, k int) lp.Row {
	j, a := row.Index[k], row.Value[k]
	least, most := min(a*p.lower[j], a*p.upper[j]), max(a*p.lower[j], a*p.upper[j])
	return lp.Row{Index: slices.Delete(slices.Clone(row.Index), k, k+1), Value: slices.Delete(slices.Clone(row.Value), k, k+1),
		Lower: shifted(row.Lower, most, math.Abs(row.Lower)), Upper: shifted(row.Upper, least, math.Abs(row.Upper))}
}

// pivotOf chooses the entry of an equation whose column can go without fill or a loss of wholeness, or gives -1.
func (p *presolver) pivotOf(row lp.Row, busy []bool) int {
	largest, least := 0.0, math.Inf(1)
	for _, a := range row.Value {
		largest, least = max(largest, math.Abs(a)), min(least, math.Abs(a))
	}
	best := -1
	for k, j := range row.Index {
		a, fits := row.Value[k], false
		switch {
		case busy[j] || least == 0 || math.Abs(a)*pivotRange < largest:
		case len(row.Index) == 2 && p.Integer[j]:
			other, scale, shift := row.Index[1-k], row.Value[1-k]/a, row.Lower/a
			fits = p.Integer[other] && (p.implied[j] || !p.implied[other]) && scale == math.Trunc(scale) && shift == math.Trunc(shift)
		case len(row.Index) == 2:
			fits = least*pivotRange >= largest
		case !p.Integer[j]:
			fits = len(p.columns[j]) == 1 && p.LP.Cost[j] == 0
		}
		if fits && (best < 0 || len(p.columns[j]) < len(p.columns[row.Index[best]])) {
			best = k
		}
	}
	return best
}
