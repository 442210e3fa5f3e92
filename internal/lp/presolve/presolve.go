// Package presolve shrinks a linear program, and turns the optimal basis of the
// small program into one of the original.
//
// Its only product is a starting basis. The simplex finishes on the original
// data, so an error here can cost time but never change an answer.
package presolve

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/linear"
	"kaplan/internal/lp/simplex"
)

const (
	// slack is the share of its terms by which a comparison may be off.
	slack = 1e-11
	// pivotShare is the least size of a substitution's pivot within its row.
	pivotShare = 0.01
	// longestColumn limits the rows that one substitution changes.
	longestColumn = 8
	// workPerEntry keeps the time linear in the size of the problem.
	workPerEntry = 200
	maxPasses    = 20
)

// entry is a nonzero of a row or a column.
type entry struct {
	index int
	value float64
}

// line is a row or a column. Entries that cross a removed line stay in the list
// until it is next read.
type line struct {
	entries      []entry
	count        int // of live entries
	lower, upper float64
	removed      bool
}

// Reduction is a problem being reduced, with the steps that undo the reductions.
type Reduction struct {
	Offset float64 // what the small problem's objective lacks

	rows, columns []line
	cost          []float64
	extents       []extent // by row
	undo          []func(*dualBasis)
	work          int // entries that may still be visited
}

// Reduce returns a smaller problem, unless there is too little to gain. The
// problem's data must be valid.
func Reduce(ctx context.Context, p linear.Problem) (r *Reduction, small linear.Problem, ok bool) {
	r = load(ctx, p)
	for pass, before := 0, -1; pass < maxPasses && len(r.undo) > before; pass++ {
		before = len(r.undo)
		for i := 0; i < len(r.rows) && r.work > 0 && ctx.Err() == nil; i++ {
			r.reduceRow(i)
		}
		for j := 0; j < len(r.columns) && r.work > 0 && ctx.Err() == nil; j++ {
			r.reduceColumn(j)
		}
	}
	if 50*len(r.undo) <= len(r.rows)+len(r.columns) || ctx.Err() != nil {
		return nil, small, false
	}
	return r, r.remainder(), true
}

// load copies the problem, or part of it if ctx ends.
func load(ctx context.Context, p linear.Problem) *Reduction {
	r := &Reduction{
		rows: make([]line, len(p.Rows)), columns: make([]line, len(p.Cost)),
		cost: slices.Clone(p.Cost), extents: make([]extent, len(p.Rows)),
	}
	total := 0
	for _, row := range p.Rows {
		total += len(row.Index)
		for _, j := range row.Index {
			r.columns[j].count++
		}
	}
	r.work = workPerEntry * (total + 1)
	block := make([]entry, 2*total)
	carve := func(size int, lower, upper float64) line {
		l := line{entries: block[:0:size], lower: lower, upper: upper}
		block = block[size:]
		return l
	}
	for j := range r.columns {
		r.columns[j] = carve(r.columns[j].count, p.Lower[j], p.Upper[j])
	}
	for i, row := range p.Rows {
		if ctx.Err() != nil {
			break
		}
		r.rows[i] = carve(len(row.Index), row.Lower, row.Upper)
		for k, j := range row.Index {
			if row.Value[k] != 0 {
				r.rows[i].add(j, row.Value[k])
				r.columns[j].add(i, row.Value[k])
			}
		}
	}
	return r
}

func (l *line) add(index int, value float64) {
	l.entries = append(l.entries, entry{index, value})
	l.count++
}

// live returns the entries that cross lines not yet removed.
func (l *line) live(crossing []line) []entry {
	if len(l.entries) > l.count {
		l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return crossing[e.index].removed })
	}
	return l.entries
}

func (r *Reduction) row(i int) []entry {
	r.work -= len(r.rows[i].entries)
	return r.rows[i].live(r.columns)
}

func (r *Reduction) column(j int) []entry {
	r.work -= len(r.columns[j].entries)
	return r.columns[j].live(r.rows)
}

// removeRow returns the row's entries, which no later step changes.
func (r *Reduction) removeRow(i int) []entry {
	entries := r.row(i)
	for _, e := range entries {
		r.columns[e.index].count--
	}
	r.rows[i].removed = true
	return entries
}

// removeColumn returns the column's entries, which no later step changes.
func (r *Reduction) removeColumn(j int) []entry {
	entries := r.column(j)
	for _, e := range entries {
		r.rows[e.index].count--
		r.extents[e.index].known = false
	}
	r.columns[j].removed = true
	return entries
}

// extent is the range of a row's value over its columns' bounds.
type extent struct {
	least, most                float64 // sums of the finite terms
	endlessBelow, endlessAbove int     // numbers of infinite terms
	size, largest              float64 // of the finite terms, and of the entries
	known                      bool
}

// scaled returns the range of factor·x for x between lower and upper.
func scaled(factor, lower, upper float64) (low, high float64) {
	if factor < 0 {
		return factor * upper, factor * lower
	}
	return factor * lower, factor * upper
}

// include adds (sign 1) or takes out (sign -1) a term's range.
func (x *extent) include(low, high float64, sign int) {
	if math.IsInf(low, 0) {
		x.endlessBelow += sign
	} else {
		x.least, x.size = x.least+float64(sign)*low, x.size+math.Abs(low)
	}
	if math.IsInf(high, 0) {
		x.endlessAbove += sign
	} else {
		x.most, x.size = x.most+float64(sign)*high, x.size+math.Abs(high)
	}
}

func (x extent) bounds() (least, most float64) {
	if least, most = x.least, x.most; x.endlessBelow > 0 {
		least = math.Inf(-1)
	}
	if x.endlessAbove > 0 {
		most = math.Inf(1)
	}
	return least, most
}

func (r *Reduction) extent(i int) extent {
	if !r.extents[i].known {
		x := extent{known: true}
		for _, e := range r.row(i) {
			low, high := scaled(e.value, r.columns[e.index].lower, r.columns[e.index].upper)
			x.include(low, high, 1)
			x.largest = max(x.largest, math.Abs(e.value))
		}
		r.extents[i] = x
	}
	return r.extents[i]
}

// remainder is the problem that is left.
func (r *Reduction) remainder() linear.Problem {
	var p linear.Problem
	place, total := make([]int, len(r.columns)), 0
	for j, c := range r.columns {
		if !c.removed {
			place[j], total = len(p.Cost), total+c.count
			p.Cost, p.Lower, p.Upper = append(p.Cost, r.cost[j]), append(p.Lower, c.lower), append(p.Upper, c.upper)
		}
	}
	index, value := make([]int, 0, total), make([]float64, 0, total)
	for i, row := range r.rows {
		if row.removed {
			continue
		}
		start := len(index)
		for _, e := range r.row(i) {
			index, value = append(index, place[e.index]), append(value, e.value)
		}
		p.Rows = append(p.Rows, linear.Row{Index: index[start:], Value: value[start:], Lower: row.lower, Upper: row.upper})
	}
	return p
}

// dualBasis is a basis with its duals, which decide how each step is undone.
type dualBasis struct {
	columns, rows  []simplex.State // a row's state is that of minus its value
	reduced, duals []float64
}

// Restore extends the small problem's basis and duals to those of the
// original, which are optimal if they were.
func (r *Reduction) Restore(small []simplex.State, solution linear.Solution) (basis []simplex.State, duals []float64) {
	n := len(r.columns)
	states := slices.Repeat([]simplex.State{simplex.Basic}, n+len(r.rows))
	b := &dualBasis{states[:n], states[n:], make([]float64, n), make([]float64, len(r.rows))}
	prices, k := slices.Concat(solution.Reduced, solution.Duals), 0
	for j, c := range r.columns {
		if !c.removed {
			b.columns[j], b.reduced[j] = small[k], prices[k]
			k++
		}
	}
	for i, row := range r.rows {
		if !row.removed {
			b.rows[i], b.duals[i] = small[k], prices[k]
			k++
		}
	}
	for _, step := range slices.Backward(r.undo) {
		step(b)
	}
	return states, b.duals
}

// side resolves a state to the bound that a reduced cost presses on.
func side(state simplex.State, reduced float64) simplex.State {
	switch {
	case state != simplex.Fixed:
		return state
	case reduced < 0:
		return simplex.AtUpper
	default:
		return simplex.AtLower
	}
}

// mirrored is the state of factor·x when x has the given one.
func mirrored(state simplex.State, factor float64) simplex.State {
	if factor < 0 && (state == simplex.AtLower || state == simplex.AtUpper) {
		return -state
	}
	return state
}

func (b *dualBasis) price(cost float64, column []entry) float64 {
	for _, e := range column {
		cost -= e.value * b.duals[e.index]
	}
	return cost
}
