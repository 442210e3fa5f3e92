package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// substitution is some equations, each of which defines a column that none of the others holds.
type substitution struct {
	definitions map[int]definition // by column
	gone        []bool
	sum         accumulator
}

type definition struct {
	lp.Row
	pivot int // the entry of the column that it defines
}

// substitute eliminates columns by equations, and says whether it did. An equation stays as the range that
// the column's bounds give it, so nothing rests on their being needless. The column stays, fixed and in no row.
func (p *presolver) substitute() bool {
	n := len(p.Integer)
	s := &substitution{definitions: map[int]definition{}, gone: make([]bool, n), sum: newAccumulator(n)}
	rows, busy := slices.Clone(p.rows), make([]bool, n)
	for i, row := range rows[:p.firm] {
		if row.Lower != row.Upper || slices.ContainsFunc(row.Index, func(j int) bool { return s.gone[j] || p.fixed(j) }) {
			continue
		}
		if k := p.pivotOf(row, busy); k >= 0 {
			s.definitions[row.Index[k]], s.gone[row.Index[k]], rows[i] = definition{row, k}, true, p.asRange(row, k)
			for _, j := range row.Index {
				busy[j] = true
			}
		}
	}
	if len(s.definitions) == 0 {
		return false
	}
	for i, row := range rows {
		if slices.ContainsFunc(row.Index, func(j int) bool { return s.gone[j] }) {
			next, margin := s.rewrite(row)
			rows[i] = lp.Row{Index: next.Index, Value: next.Value, Lower: next.Lower - margin, Upper: next.Upper + margin}
		}
	}
	objective, _ := s.rewrite(lp.Row{Index: p.sides[0].index, Value: p.sides[0].value})
	p.LP, p.offset = lp.Problem{Cost: make([]float64, n), Lower: p.lower, Upper: p.upper, Rows: rows}, p.offset-objective.Lower
	for k, j := range objective.Index {
		p.LP.Cost[j] = objective.Value[k]
	}
	p.images = slices.Clone(p.images)
	for given, im := range p.images {
		if im.column >= 0 && s.gone[im.column] {
			p.images[given] = s.definitions[im.column].follow(im)
		}
	}
	for j := range s.definitions {
		p.lower[j], p.upper[j] = 0, 0
	}
	p.implications = slices.DeleteFunc(p.implications, func(row lp.Row) bool { return s.gone[row.Index[0]] || s.gone[row.Index[1]] })
	return true
}

// follow moves an image to the equation's other column. Only a continuous column, which needs none, has a longer equation.
func (d definition) follow(im image) image {
	if len(d.Index) != 2 {
		return image{column: -1}
	}
	a, other := d.Value[d.pivot], 1-d.pivot
	return image{d.Index[other], -im.scale * d.Value[other] / a, im.shift + im.scale*d.Lower/a}
}

// rewrite gives a row without the eliminated columns, and by how much its limits are in doubt.
func (s *substitution) rewrite(row lp.Row) (next lp.Row, margin float64) {
	constant, size, entries, noisy := 0.0, 0.0, 0.0, false
	s.sum.reset()
	for k, j := range row.Index {
		entries += math.Abs(row.Value[k])
		if s.sum.add(j, row.Value[k]); s.gone[j] {
			by := s.definitions[j]
			factor := row.Value[k] / by.Value[by.pivot]
			constant, size = constant+factor*by.Lower, size+math.Abs(factor*by.Lower)
			for at, other := range by.Index {
				s.sum.add(other, -factor*by.Value[at])
			}
		}
	}
	next = lp.Row{Lower: shifted(row.Lower, constant, size), Upper: shifted(row.Upper, constant, size)}
	for _, j := range s.sum.index {
		if a := s.sum.at(j); a != 0 && !s.gone[j] {
			next.Index, next.Value = append(next.Index, j), append(next.Value, a)
			noisy = noisy || math.Abs(a) < nearlyCancelled*s.sum.size[j]
		}
	}
	if noisy || next.Index == nil { // what is left says nothing of the rounding in it
		margin = allowance(size + entries)
	}
	return next, margin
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
