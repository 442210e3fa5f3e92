package branch

import (
	"cmp"
	"math"
	"slices"

	"kaplan/lp"
)

const (
	// poolSize and poolEntries limit the cuts kept outside the LP.
	poolSize    = 20000
	poolEntries = 1_000_000
)

// cut is a globally valid row that enters and leaves the workers' LPs as needed.
type cut struct {
	lp.Row
	seats [2]standing
}

// standing is a cut's in one LP.
type standing struct {
	place int // among the LP's cuts, from 1; 0 if it is not there
	idle  int // solves since it was last binding
}

// relaxation is the LP: the presolved rows, then the cuts.
type relaxation struct {
	*lp.Solver
	seat          int
	columns, rows int
	cuts          []*cut
	pool          []*cut // cuts worth checking again, oldest first
	pooledEntries int
	states        []lp.State // scratch
	forked        *relaxation
}

// basis is a starting basis that outlives changes to the LP's cuts.
type basis struct {
	states  []lp.State // of the columns and presolved rows
	binding []bindingCut
}

type bindingCut struct {
	*cut
	state lp.State
}

func newRelaxation(p lp.Problem) *relaxation {
	return &relaxation{Solver: lp.New(p), columns: len(p.Cost), rows: len(p.Rows)}
}

// fork gives the same LP for another seat.
func (r *relaxation) fork(seat int) *relaxation {
	p := r.Problem()
	p.Rows = p.Rows[:r.rows]
	other := newRelaxation(p)
	other.seat, other.pool, other.pooledEntries = seat, slices.Clone(r.pool), r.pooledEntries
	other.restore(r.save())
	r.forked = other
	return other
}

// release forgets the fork's cuts, so that its seat can be taken again.
func (r *relaxation) release(seat int) {
	for _, c := range r.forked.cuts {
		c.seats[seat] = standing{}
	}
	r.forked = nil
}

func (r *relaxation) activate(c *cut) {
	if c.seats[r.seat].place == 0 {
		r.cuts = append(r.cuts, c)
		c.seats[r.seat] = standing{place: len(r.cuts)}
		r.AddRows(c.Row)
	}
}

// add puts new cuts in the LP and the pool.
func (r *relaxation) add(rows []lp.Row) {
	for _, row := range rows {
		r.activate(r.keep(row))
	}
}

func (r *relaxation) keep(row lp.Row) *cut {
	c := &cut{Row: row}
	r.pool, r.pooledEntries = append(r.pool, c), r.pooledEntries+len(row.Index)
	for len(r.pool) > poolSize || r.pooledEntries > poolEntries {
		r.pooledEntries -= len(r.pool[0].Index)
		r.pool = r.pool[1:]
	}
	return c
}

// recall brings back the pooled cuts that x violates most, by at least some distance, and reports whether
// there were any.
func (r *relaxation) recall(x []float64, least float64) bool {
	var found []scored[*cut]
	for _, c := range r.pool {
		if c.seats[r.seat].place == 0 && violates(c.Row, x) {
			if depth := efficacy(c.Row, x); depth >= least {
				found = append(found, scored[*cut]{c, depth})
			}
		}
	}
	sortBestFirst(found)
	for _, c := range found[:min(len(found), 20+r.columns/10)] {
		r.activate(c.item)
	}
	return len(found) > 0
}

// age counts one more solve for the cuts that are not binding.
func (r *relaxation) age() {
	for k, state := range r.Basis()[r.columns+r.rows:] {
		own := &r.cuts[k].seats[r.seat]
		if own.idle++; state != lp.Basic {
			own.idle = 0
		}
	}
}

// retire removes the basic cuts that have been idle for the given number of
// solves, if there are at least batch of them.
func (r *relaxation) retire(idle, batch int) {
	var gone []int
	for k, state := range r.Basis()[r.columns+r.rows:] {
		if state == lp.Basic && r.cuts[k].seats[r.seat].idle >= idle {
			gone = append(gone, r.rows+k)
		}
	}
	if len(gone) < batch {
		return
	}
	r.RemoveRows(gone)
	for _, i := range gone {
		r.cuts[i-r.rows].seats[r.seat].place = 0
	}
	r.cuts = slices.DeleteFunc(r.cuts, func(c *cut) bool { return c.seats[r.seat].place == 0 })
	for k, c := range r.cuts {
		c.seats[r.seat].place = k + 1
	}
}

func (r *relaxation) save() *basis {
	states := r.Basis()
	b := &basis{states: slices.Clone(states[:r.columns+r.rows])}
	for k, state := range states[len(b.states):] {
		if state != lp.Basic {
			b.binding = append(b.binding, bindingCut{r.cuts[k], state})
		}
	}
	return b
}

func (r *relaxation) restore(b *basis) {
	for _, c := range b.binding {
		r.activate(c.cut)
	}
	r.states = append(r.states[:0], b.states...)
	for range r.cuts {
		r.states = append(r.states, lp.Basic)
	}
	for _, c := range b.binding {
		r.states[len(b.states)+c.seats[r.seat].place-1] = c.state
	}
	r.SetBasis(r.states)
}

func (b *basis) cuts() []lp.Row {
	rows := make([]lp.Row, len(b.binding))
	for k, c := range b.binding {
		rows[k] = c.Row
	}
	return rows
}

// scored is an item with its merit.
type scored[T any] struct {
	item  T
	score float64
}

func sortBestFirst[T any](items []scored[T]) {
	slices.SortStableFunc(items, func(a, b scored[T]) int { return cmp.Compare(b.score, a.score) })
}

// excess is how far x lies outside a row's limits; negative inside them.
func excess(row lp.Row, x []float64) float64 {
	activity := row.Activity(x)
	return max(activity-row.Upper, row.Lower-activity)
}

// violates reports whether x fails a row by more than rounding could explain.
func violates(row lp.Row, x []float64) bool {
	over := excess(row, x)
	return over > 0 && over > allowance(row.Magnitude(x))
}

// efficacy is the distance by which a row cuts x off.
func efficacy(row lp.Row, x []float64) float64 { return excess(row, x) / norm(row) }

func norm(row lp.Row) float64 {
	sum := math.SmallestNonzeroFloat64
	for _, a := range row.Value {
		sum += a * a
	}
	return math.Sqrt(sum)
}
