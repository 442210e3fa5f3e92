package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// shortenRows takes an equation from a row that holds all of it, or from an equation that is then left with two
// columns. Only whole numbers take part, so nothing is rounded.
func (p *presolver) shortenRows() bool {
	rows, changed, sum := slices.Clone(p.rows), make([]bool, p.firm), newAccumulator(len(p.upper))
	held, limit := make([]float64, len(p.upper)), p.work+100*p.nonzeros
	for i, equation := range p.rows[:p.firm] {
		if equation.Lower != equation.Upper || changed[i] || len(equation.Index) < 3 || !isSmallAndWhole(equation) || p.work > limit {
			continue
		}
		for k, j := range equation.Index {
			held[j] = equation.Value[k]
		}
		for _, e := range p.likelyHolders(equation) {
			if e.row == i || e.row >= p.firm || changed[e.row] || len(rows[e.row].Index) < len(equation.Index)-1 {
				continue
			}
			row, shared := rows[e.row], 0
			for k, j := range row.Index {
				shared += indicator(held[j] == row.Value[k])
			}
			p.work += len(row.Index)
			if left := len(row.Index) + len(equation.Index) - 2*shared; (shared == len(equation.Index) || left <= 2 && row.Lower == row.Upper) && isSmallAndWhole(row) {
				rows[e.row], changed[e.row] = difference(row, equation, &sum), true
			}
		}
		for _, j := range equation.Index {
			held[j] = 0
		}
	}
	if !slices.Contains(changed, true) {
		return false
	}
	p.LP.Rows, p.LP.Lower, p.LP.Upper = rows, p.lower, p.upper
	return true
}

// likelyHolders lists the entries of a row's two shortest columns.
func (p *presolver) likelyHolders(row lp.Row) []incidence {
	first, second := p.columns[row.Index[0]], p.columns[row.Index[1]]
	for _, j := range row.Index[2:] {
		if len(second) < len(first) {
			first, second = second, first
		}
		if len(p.columns[j]) < len(second) {
			second = p.columns[j]
		}
	}
	return slices.Concat(first, second)
}

func isSmallAndWhole(row lp.Row) bool {
	isNot := func(v float64) bool { return !math.IsInf(v, 0) && (v != math.Trunc(v) || math.Abs(v) > cutRange) }
	return !isNot(row.Lower) && !isNot(row.Upper) && !slices.ContainsFunc(row.Value, isNot)
}

func difference(row, equation lp.Row, sum *accumulator) lp.Row {
	sum.reset()
	for k, j := range row.Index {
		sum.add(j, row.Value[k])
	}
	for k, j := range equation.Index {
		sum.add(j, -equation.Value[k])
	}
	left := lp.Row{Lower: row.Lower - equation.Lower, Upper: row.Upper - equation.Lower}
	for _, j := range sum.index {
		if sum.value[j] != 0 {
			left.Index, left.Value = append(left.Index, j), append(left.Value, sum.value[j])
		}
	}
	return left
}
