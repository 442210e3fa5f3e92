package branch

import (
	"context"
	"math"
	"slices"

	"kaplan/lp"
)

// The reductions are among those of Achterberg, Bixby, Gu, Rothberg and Weninger 2020.

const (
	presolvePasses = 10
	// probingWork limits that of probing, and probingPatience what it may spend since its last success, for each nonzero.
	probingWork, probingPatience = 30_000_000, 200
)

// presolver makes one stage from another.
type presolver struct {
	stage
	*domain
	ctx     context.Context
	ceiling float64 // of the objective, with its offset
	// fixedColumns keeps them all, as curved constraints hold them in ways that the rows do not show.
	fixedColumns bool
	// dual allows the reductions that drop points, though never every optimum. dropped says that one did.
	dual, dropped bool
	probes        bool

	implications []lp.Row
	spent        int
}

// run reports whether any point may be left.
func (p *presolver) run() bool {
	if !p.reduce() || p.probes && (!p.probe() || !p.reduce()) {
		return false
	}
	if p.spent += p.domain.work; !p.fixedColumns {
		place := slices.Repeat([]int{-1}, len(p.images))
		before := p.origin
		p.compact()
		for j, given := range p.origin {
			place[given] = j
		}
		moved := make([]int, len(before))
		for j, given := range before {
			moved[j] = place[given]
		}
		p.implications = renumbered(p.implications, moved)
	}
	return true
}

func (p *presolver) reload() bool {
	if p.domain != nil {
		p.spent += p.domain.work
	}
	p.LP.Rows = withoutNoise(p.LP.Rows, p.Integer)
	p.domain = newDomain(&p.stage)
	p.limitObjective(p.ceiling - p.offset)
	return p.propagate()
}

// reduce ends on a pass over the rows, which leaves no fixed column in them.
func (p *presolver) reduce() bool {
	for pass := 1; ; pass++ {
		if !p.reload() {
			return false
		}
		last := pass == presolvePasses || p.ctx.Err() != nil
		if p.dual && !last {
			p.fixDominated()
			if !p.propagate() {
				return false
			}
		}
		changed, rows := len(p.trail), len(p.LP.Rows)
		if !last && !p.fixedColumns && (p.substitute() || p.probes && p.shortenRows()) {
			continue
		}
		if !p.simplifyRows() {
			return false
		}
		if last || 50*(changed+rows-len(p.LP.Rows)) <= rows && pass > 1 || changed == 0 && rows == len(p.LP.Rows) {
			break
		}
	}
	if !p.fixedColumns {
		p.findImplied()
	}
	return true
}

// simplifyRows goes round again if a row that became a bound has fixed a column.
func (p *presolver) simplifyRows() bool {
	rows, firm := p.rows, p.firm
	for again := true; again && !p.empty; {
		var kept []lp.Row
		mark, keptFirm := len(p.trail), 0
		for i, row := range rows {
			if row, needed := p.simplify(row); needed {
				kept = append(kept, row)
			}
			if i == firm-1 {
				kept = mergeParallel(kept)
				keptFirm = len(kept)
			}
		}
		rows, firm, p.work = kept, keptFirm, p.work+20*p.nonzeros
		again = slices.ContainsFunc(p.trail[mark:], func(c change) bool { return p.fixed(c.column()) })
	}
	p.LP.Rows, p.cuts, p.LP.Lower, p.LP.Upper = rows, len(rows)-firm, p.lower, p.upper
	return !p.empty
}

// findImplied marks the continuous columns that an equation makes whole, or that have only whole limits
// once the integers are fixed. That gives stronger cuts, and often an objective that moves in steps.
func (p *presolver) findImplied() {
	rows := p.LP.Rows[:len(p.LP.Rows)-p.cuts]
	forced, spoilt := make([]bool, len(p.Integer)), make([]bool, len(p.Integer))
	for _, row := range rows {
		others := 0
		for _, j := range row.Index {
			if !p.Integer[j] {
				others++
			}
		}
		for k, j := range row.Index {
			if p.Integer[j] {
				continue
			}
			isWhole := func(v float64) bool { return v/row.Value[k] == math.Trunc(v/row.Value[k]) }
			whole := others == 1 && isWhole(row.Lower) && isWhole(row.Upper) && !slices.ContainsFunc(row.Value, func(v float64) bool { return !isWhole(v) })
			forced[j], spoilt[j] = forced[j] || whole && row.Lower == row.Upper, spoilt[j] || !whole
		}
	}
	p.Integer, p.implied = slices.Clone(p.Integer), slices.Clone(p.implied)
	for j, integer := range p.Integer {
		lower, upper := p.LP.Lower[j], p.LP.Upper[j]
		if wholeBounds := lower == math.Trunc(lower) && upper == math.Trunc(upper); !integer && lower < upper && (forced[j] || p.dual && !spoilt[j] && wholeBounds) {
			p.Integer[j], p.implied[j], p.dropped = true, true, p.dropped || !forced[j]
		}
	}
}

// probe tries both values of each binary column. A value that fails is ruled out, a column
// that follows it is tied to it, and what else it implies is kept for cuts.
func (p *presolver) probe() bool {
	if !p.reload() {
		return false
	}
	p.commit()
	d, whenOff := p.domain, make([]int, len(p.watches))
	var ties []lp.Row
	limit, patience := d.work+probingWork, probingPatience*d.nonzeros
	for j, success := 0, d.work; j < len(d.integer) && d.work < min(limit, success+patience+probingWork/20); j++ {
		var outcomes [2][]bounds
		for value := 0; value <= 1 && d.binary(j); value++ {
			feasible := d.impose(bounds{j, float64(value), float64(value)})
			outcomes[value] = d.since(0, func(c change) bool { return c.column() != j })
			if d.undo(0); !feasible {
				if success = d.work; !d.impose(bounds{j, float64(1 - value), float64(1 - value)}) {
					return false
				}
				d.commit()
			}
		}
		if !d.binary(j) {
			continue
		}
		p.keepImplications(j, outcomes)
		before := len(ties)
		if ties = p.compareOutcomes(j, outcomes, whenOff, ties); len(ties) > before || len(d.trail) > 0 {
			success = d.work
		}
		if !d.propagate() {
			return false
		}
		d.commit()
	}
	p.LP.Lower, p.LP.Upper = d.lower, d.upper
	if !p.fixedColumns {
		p.LP.Rows = slices.Concat(ties, p.LP.Rows)
	}
	return true
}

// compareOutcomes keeps the bounds that both values of binary j imply, and ties to it each binary that both fix.
// whenOff is scratch, by end.
func (p *presolver) compareOutcomes(j int, outcomes [2][]bounds, whenOff []int, ties []lp.Row) []lp.Row {
	endIn := func(b bounds) end { return endOf(b.column, math.IsInf(b.lower, -1)) }
	for k, b := range outcomes[0] {
		whenOff[endIn(b)] = k + 1
	}
	for _, on := range outcomes[1] {
		e, k := endIn(on), on.column
		if whenOff[e] != 0 {
			off := outcomes[0][whenOff[e]-1]
			p.restrict(bounds{k, min(on.lower, off.lower), max(on.upper, off.upper)})
		} else if whenOff[e^1] != 0 && p.binary(k) && k > j {
			tie := lp.Row{Index: []int{k, j}, Value: []float64{1, -1}}
			if e.isUpper() {
				tie.Value[1], tie.Lower, tie.Upper = 1, 1, 1
			}
			ties = append(ties, tie)
		}
	}
	for _, b := range outcomes[0] {
		whenOff[endIn(b)] = 0
	}
	return ties
}

// keepImplications records as rows what each value of binary j implies.
func (p *presolver) keepImplications(j int, outcomes [2][]bounds) {
	for value, implied := range outcomes {
		add := func(k int, sign, usual, tighter float64) {
			gain := usual - tighter
			if !(gain > leastImplication*math.Abs(usual)) || gain > cutRange || len(p.implications) >= poolSize {
				return
			}
			row := lp.Row{Index: []int{k, j}, Value: []float64{sign, gain}, Lower: math.Inf(-1), Upper: usual}
			if value == 0 {
				row.Value[1], row.Upper = -gain, tighter
			}
			p.implications = append(p.implications, row)
		}
		for _, b := range implied {
			add(b.column, 1, p.upper[b.column], b.upper)
			add(b.column, -1, -p.lower[b.column], -b.lower)
		}
	}
}
