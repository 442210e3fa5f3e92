package branch

import (
	"cmp"
	"math"
	"slices"
)

// Dominated columns, parallel ones among them: Gamrath, Koch, Martin, Miltenberger and Weninger 2015.

// mostRivals is how many cheaper columns one is compared with.
const mostRivals = 8

// fixDominated fixes columns that neither the objective nor any row wants moved from a bound, and those whose
// work a cheaper one can take over.
func (p *presolver) fixDominated() {
	before := len(p.trail)
	for j, c := range p.LP.Cost {
		down, up := p.locks(j)
		if down == 0 && c >= 0 && math.Abs(p.lower[j]) < hugeBound {
			p.restrict(atMost(j, p.lower[j]))
		} else if up == 0 && c <= 0 && math.Abs(p.upper[j]) < hugeBound {
			p.restrict(atLeast(j, p.upper[j]))
		}
	}
	p.fixOutdone()
	p.dropped = p.dropped || len(p.trail) > before
}

// fixOutdone compares the columns that agree in every row with two limits.
func (p *presolver) fixOutdone() {
	groups := map[uint64][]int{}
	var order []uint64
	for j, column := range p.columns {
		hash := uint64(0)
		for _, e := range column {
			if row := &p.rows[e.row]; e.row < p.firm && !math.IsInf(row.Upper-row.Lower, 1) {
				hash = mixValue(mix(hash, uint64(e.row)), e.value)
			}
		}
		if p.fixed(j) || math.Abs(p.lower[j]) > hugeBound {
			continue
		}
		if groups[hash] = append(groups[hash], j); len(groups[hash]) == 2 {
			order = append(order, hash)
		}
	}
	if p.work += 3*p.nonzeros + 50*len(p.columns); order == nil {
		return
	}
	free := p.freeAbove()
	for _, hash := range order {
		slices.SortStableFunc(groups[hash], func(j, k int) int { return cmp.Compare(p.LP.Cost[j], p.LP.Cost[k]) })
		var rivals []int
		for _, k := range groups[hash] {
			if slices.ContainsFunc(rivals, func(j int) bool { return p.outdoes(j, k) }) {
				p.restrict(atMost(k, p.lower[k]))
			} else if free[k] {
				rivals = append(rivals[max(len(rivals)+1-mostRivals, 0):], k)
			}
		}
	}
}

// freeAbove marks the columns that need no upper bound, as a row keeps them below it.
func (p *presolver) freeAbove() []bool {
	free := make([]bool, len(p.upper))
	for j, upper := range p.upper {
		free[j] = math.IsInf(upper, 1)
	}
	for _, row := range p.rows[:p.firm] {
		for _, q := range inequalitiesOf(row) {
			if math.IsInf(q.limit, 1) {
				continue
			}
			slack := q.limit - p.extent(q).least()
			for k, j := range q.index {
				a := q.sign * q.value[k]
				free[j] = free[j] || a > 0 && slack <= a*(p.upper[j]-p.lower[j])
			}
		}
	}
	p.work += 6 * p.nonzeros
	return free
}

// outdoes says that no row minds an amount being moved from column k to j.
func (p *presolver) outdoes(j, k int) bool {
	gains, loses := p.columns[j], p.columns[k]
	for (p.Integer[k] || !p.Integer[j]) && len(gains)+len(loses) > 0 {
		i, change := math.MaxInt, 0.0
		if len(loses) > 0 {
			i = loses[0].row
		}
		if len(gains) > 0 && gains[0].row <= i {
			i, change, gains = gains[0].row, gains[0].value, gains[1:]
		}
		if len(loses) > 0 && loses[0].row == i {
			change, loses = change-loses[0].value, loses[1:]
		}
		if row := &p.rows[i]; i < p.firm && (change > 0 && !math.IsInf(row.Upper, 1) || change < 0 && !math.IsInf(row.Lower, -1)) {
			return false
		}
	}
	return p.Integer[k] || !p.Integer[j]
}
