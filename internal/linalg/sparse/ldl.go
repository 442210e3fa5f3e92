// Package sparse factorises sparse symmetric quasi-definite matrices as L·D·Lᵀ.
//
// Analyse orders the rows to limit fill and groups the columns of L into supernodes, each stored as
// a dense panel. Factor and Solve then work on any values with that pattern.
package sparse

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"kaplan/internal/linalg/dense"
)

// A left-looking supernodal factorisation (Ng and Peyton 1993). A quasi-definite matrix needs
// no pivoting (Vanderbei 1995).

// checkEvery is how many operations, roughly, pass between looks at the context.
const checkEvery = 1 << 20

// LDL is the factorisation of matrices with one pattern, for one caller at a time.
type LDL struct {
	Size
	order []int32 // the original row of each step of the elimination
	nodes []supernode
	rows  []int32 // the supernodes' rows, as steps
	place []int32 // where each entry of the matrix lies in values

	updates []update // by target
	pushes  []int32  // the places that the short columns update, in order

	size int // of values

	values, weights []float64
	pivots          dense.Pivots // by step
	solution, local []float64

	tasks     []int32 // the first supernode of each, and then their number
	crews     []crew
	round     int32          // of factorisation
	finished  []atomic.Int32 // by supernode: the last round that did so
	claimed   atomic.Int32   // tasks
	abandoned atomic.Bool
}

// supernode is a run of columns of L that are stored with the same rows.
type supernode struct {
	first, width     int32 // its columns
	rowStart, height int32 // its part of LDL.rows
	valueStart       int32
	updateEnd        int32 // where its part of LDL.updates ends
	// A short supernode is one column, as are all beneath it. It pushes its updates to places listed in
	// advance. The updates of the others are pulled in by their targets.
	short bool
}

// update names the rows of an earlier supernode that are columns of a later one.
type update struct {
	source, from, count int32
}

// shortHeight is the height up to which a lone column is cheaper to handle entry by entry.
const shortHeight = 12

func (f *LDL) rowsOf(s *supernode) []int32 {
	return f.rows[s.rowStart:][:s.height]
}

func (f *LDL) panel(s *supernode) dense.Panel {
	return dense.Panel{
		Values:  f.values[s.valueStart:][:s.width*s.height],
		Rows:    f.rowsOf(s),
		Weights: f.weights[s.first:][:s.width],
	}
}

// Factor factorises the matrix whose values are parallel to the rowIndex given to Analyse. The
// pivots are in the original order. The error is that of ctx or a *dense.PivotError.
func (f *LDL) Factor(ctx context.Context, values []float64, pivots dense.Pivots) (dense.Inertia, error) {
	if err := f.load(ctx, values); err != nil {
		return dense.Inertia{}, err
	}
	f.permutePivots(pivots)
	for k := range f.crews {
		f.crews[k].Elimination, f.crews[k].err = dense.Elimination{Pivots: f.pivots}, nil
	}
	first, pushes := &f.crews[0], f.pushes
	for i := 0; i < len(f.nodes) && first.err == nil; i++ {
		if s := &f.nodes[i]; s.short {
			pushes, first.err = f.eliminateShort(s, &first.Elimination, pushes)
		}
	}
	if first.err == nil {
		f.factorPanels(ctx)
	}
	var inertia dense.Inertia
	var err error
	for k := range f.crews {
		c := &f.crews[k]
		inertia, err = dense.Inertia{Negative: inertia.Negative + c.Inertia.Negative, Replaced: inertia.Replaced + c.Inertia.Replaced}, cmp.Or(err, c.err)
	}
	return inertia, err
}

// load copies the matrix into the panels. They are allocated here so that a caller can weigh
// the Size first.
func (f *LDL) load(ctx context.Context, values []float64) error {
	if f.values == nil {
		if err := f.allocate(ctx); err != nil {
			return err
		}
	}
	panels := f.values
	// New memory is cleared too: a page that is read before it is written faults twice.
	for part := range slices.Chunk(panels, checkEvery) {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(part)
	}
	for k, place := range f.place {
		panels[place] = values[k]
	}
	return nil
}

func (f *LDL) permutePivots(pivots dense.Pivots) {
	sign, floor := f.pivots.Sign, f.pivots.Floor
	for step, row := range f.order {
		sign[step], floor[step] = pivots.Sign[row], pivots.Floor[row]
	}
	f.pivots = pivots
	f.pivots.Sign, f.pivots.Floor = sign, floor
}

func (f *LDL) allocate(ctx context.Context) error {
	// The runtime can take a long time to clear a large block, and cannot be interrupted.
	made := make(chan []float64, 1)
	makePanels := func() { made <- make([]float64, f.size) }
	if f.size < checkEvery {
		makePanels()
	} else {
		go makePanels()
	}
	select {
	case f.values = <-made:
	case <-ctx.Done():
		return ctx.Err()
	}
	n, tallest := len(f.order), int32(0)
	for i := range f.nodes {
		tallest = max(tallest, f.nodes[i].height)
	}
	f.weights = make([]float64, n)
	f.pivots = dense.Pivots{Sign: make([]int8, n), Floor: make([]float64, n)}
	f.crews, f.finished = make([]crew, 1, 2), make([]atomic.Int32, len(f.nodes))
	if f.Flops >= sharedFlops {
		f.crews = f.crews[:2]
	}
	for k := range f.crews {
		c := &f.crews[k]
		c.position, c.relative, c.product = make([]int32, n), make([]int32, tallest), make([]float64, min(tallest, productRows)*tallest)
	}
	f.solution, f.local = make([]float64, n), make([]float64, tallest)
	return nil
}

// eliminateShort takes a short column's pivot, updates later columns, and returns the pushes left.
func (f *LDL) eliminateShort(s *supernode, e *dense.Elimination, pushes []int32) ([]int32, error) {
	values := f.values
	column := values[s.valueStart:][:s.height]
	if err := e.Pivot(column, f.rowsOf(s)); err != nil {
		return nil, err
	}
	weight := -1 / column[0]
	f.weights[s.first] = weight
	for column = column[1:]; len(column) > 0; column = column[1:] {
		multiplier := weight * column[0]
		for i, place := range pushes[:len(column)] {
			values[place] += multiplier * column[i]
		}
		pushes = pushes[len(column):]
	}
	return pushes, nil
}
