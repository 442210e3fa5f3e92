// Package lu factorises a simplex basis and keeps the factors current as its
// columns are replaced: Markowitz elimination, Forrest-Tomlin updates, and
// triangular solves whose cost follows the nonzeros of the result.
//
// A basis column is known by its pivot row, so solves work in place.
package lu

import (
	"math"
	"math/bits"
)

// The update is that of Forrest and Tomlin 1972; the solves exploit sparsity as in Hall and
// McKinnon 2005.

const (
	// dropBelow is the size under which a computed entry counts as rounding
	// noise. The caller scales its matrix and vectors to about one.
	dropBelow = 1e-14
	// singularBelow is the smallest usable pivot.
	singularBelow = 1e-11
	// leastSingleton replaces it for an entry that no arithmetic has touched,
	// which cannot be the remains of a cancellation.
	leastSingleton = 1e-25
	// pivotShare is how large a pivot must be beside the largest entry of its
	// column: the usual balance of sparsity against growth.
	pivotShare = 0.1
	// listedZero stands for an entry that cancelled but is still indexed.
	listedZero = 1e-100
	// sparseBelow is the density under which a solve tracks its nonzeros.
	sparseBelow = 0.25
)

// Entry is one nonzero of a sparse row or column.
type Entry struct {
	Index int32
	rank  int32 // inside a factor, the place of Index in the pivot order
	Value float64
}

// triangle is a triangular matrix stored by lines (rows or columns), each known
// by its pivot row.
type triangle struct {
	lines   [][]Entry
	order   []int32   // pivot rows in elimination order; -1 where one was replaced
	rank    []int32   // the inverse of order
	scale   []float64 // reciprocal pivots
	visited int       // entries, and a few for each line

	laidOut   bool // as terms
	terms     []term
	firstTerm []int32 // by line
}

// eta is the row operation that one update leaves behind.
type eta struct {
	row     int32
	entries []Entry
}

// Factors is the factorisation of a basis. The zero value is ready to use.
type Factors struct {
	m                  int
	l, lByRow          triangle
	u, uByRow          triangle
	etas               []eta
	spike, leavingRow  []Entry // partial results kept for Update
	pending            []uint64
	entries            pool[Entry]
	work               elimination
	built, accumulated int // nonzeros at the last Factorise, and added since
	inTrial            bool
	products           []product
	productEntries     []Entry
	effort             int // work, but for the triangles
}

// Updates counts the columns replaced since the last Factorise.
func (f *Factors) Updates() int { return len(f.etas) + len(f.products) }

// Work is about the nanoseconds that factorisations and solves have taken since the last call.
func (f *Factors) Work() int {
	work := f.effort
	for _, t := range [...]*triangle{&f.l, &f.lByRow, &f.u, &f.uByRow} {
		work, t.visited = work+t.visited, 0
	}
	f.effort = 0
	return work
}

// Bloated reports whether updates have added so much that factorising afresh
// would pay for itself.
func (f *Factors) Bloated() bool {
	return f.accumulated*len(f.etas) > 40*(f.built+2*f.m)
}

// Solve replaces v by B⁻¹v.
func (f *Factors) Solve(v *Vector) {
	f.solveLower(v)
	f.backward(&f.u, v)
	f.solveProducts(v)
	v.observe()
}

// SolveEntering is Solve for the column that the next Update brings in.
func (f *Factors) SolveEntering(v *Vector) {
	f.solveLower(v)
	f.spike = gather(f.spike[:0], v)
	f.backward(&f.u, v)
	f.solveProducts(v)
	v.observe()
}

// SolveTransposed replaces v by B⁻ᵀv.
func (f *Factors) SolveTransposed(v *Vector) {
	f.solveProductsTransposed(v)
	f.forward(&f.uByRow, v)
	f.solveLowerTransposed(v)
}

// InverseRow sets v to a row of B⁻¹, the one that the next Update replaces.
func (f *Factors) InverseRow(row int, v *Vector) {
	v.Reset(f.m)
	v.Add(int32(row), 1)
	f.solveProductsTransposed(v)
	f.forward(&f.uByRow, v)
	f.leavingRow = gather(f.leavingRow[:0], v)
	f.solveLowerTransposed(v)
}

func (v *Vector) observe() {
	v.density += 0.1 * (float64(len(v.Index))/float64(len(v.Values)+1) - v.density)
}

func gather(into []Entry, v *Vector) []Entry {
	for _, i := range v.Index {
		if x := v.Values[i]; math.Abs(x) > dropBelow {
			into = append(into, Entry{Index: i, Value: x})
		}
	}
	return into
}

func (f *Factors) solveLower(v *Vector) {
	f.forward(&f.l, v)
	x := v.Values
	f.effort += f.accumulated/2 + 5*len(f.etas)
	for _, op := range f.etas {
		sum := 0.0
		for _, e := range op.entries {
			sum += e.Value * x[e.Index]
		}
		if sum != 0 {
			v.Add(op.row, sum)
		}
	}
}

func (f *Factors) solveLowerTransposed(v *Vector) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		op := &f.etas[k]
		if x := v.Values[op.row]; math.Abs(x) > dropBelow {
			for _, e := range op.entries {
				v.Add(e.Index, x*e.Value)
			}
		}
	}
	f.backward(&f.lByRow, v)
	v.observe()
}

// forward solves with t in pivot order. For a sparse result, a bit for each
// rank marks the lines still to visit: cheaper than a depth-first search.
func (f *Factors) forward(t *triangle, v *Vector) {
	if v.density > sparseBelow {
		if t == &f.uByRow {
			t.sweepLines(v)
		} else {
			t.sweepForward(v)
		}
		return
	}
	pending := f.markPending(t, v)
	for w := range pending {
		for pending[w] != 0 {
			bit := bits.TrailingZeros64(pending[w])
			pending[w] &^= 1 << bit
			t.eliminate(t.order[w<<6+bit], v, pending)
		}
	}
}

// backward is forward in the reverse order.
func (f *Factors) backward(t *triangle, v *Vector) {
	if v.density > sparseBelow {
		t.sweepBackward(v)
		return
	}
	pending := f.markPending(t, v)
	for w := len(pending) - 1; w >= 0; w-- {
		for pending[w] != 0 {
			bit := bits.Len64(pending[w]) - 1
			pending[w] &^= 1 << (bit & 63)
			t.eliminate(t.order[w<<6+bit], v, pending)
		}
	}
}

func (f *Factors) markPending(t *triangle, v *Vector) []uint64 {
	f.pending = resized(f.pending, len(t.order)/64+1)
	pending := f.pending
	for _, i := range v.Index {
		k := t.rank[i]
		pending[k>>6] |= 1 << (k & 63)
	}
	v.Index = v.Index[:0]
	return pending
}

func (t *triangle) eliminate(row int32, v *Vector, pending []uint64) {
	x := v.Values
	pivot := x[row]
	if math.Abs(pivot) <= dropBelow {
		x[row] = 0
		return
	}
	pivot *= t.scale[row]
	x[row] = pivot
	v.Index, t.visited = append(v.Index, row), t.visited+12+2*len(t.lines[row])
	for _, e := range t.lines[row] {
		x[e.Index] -= pivot * e.Value
		pending[e.rank>>6] |= 1 << (e.rank & 63)
	}
}

// Update replaces the basis column at row by the one last given to
// SolveEntering, whose solution is entering. InverseRow must have
// been called for the same row.
func (f *Factors) Update(row int, entering *Vector) {
	r, u, byRow, pivot := int32(row), &f.u, &f.uByRow, entering.Values[row]
	if f.inTrial {
		f.addProduct(r, entering)
		return
	}
	f.dropTerms(r)
	for _, e := range u.lines[r] {
		byRow.lines[e.Index] = without(byRow.lines[e.Index], r)
	}
	for _, e := range byRow.lines[r] {
		u.lines[e.Index] = without(u.lines[e.Index], r)
	}
	byRow.lines[r] = byRow.lines[r][:0]

	last := int32(len(u.order))
	u.order[u.rank[r]], u.rank[r] = -1, last
	u.order = append(u.order, r)
	byRow.order = u.order

	column := f.entries.take(len(f.spike))
	for _, e := range f.spike {
		if e.Index != r {
			column = append(column, Entry{e.Index, u.rank[e.Index], e.Value})
			byRow.lines[e.Index] = f.entries.push(byRow.lines[e.Index], Entry{r, last, e.Value})
		}
	}
	u.lines[r] = column

	operation, oldPivot := f.entries.take(len(f.leavingRow)), 1/u.scale[r]
	for _, e := range f.leavingRow {
		if e.Index != r {
			operation = append(operation, Entry{Index: e.Index, Value: e.Value * oldPivot})
		}
	}
	f.etas = append(f.etas, eta{r, operation})
	if u.scale[r] /= pivot; u.laidOut {
		u.addTerms(r)
	}
	f.accumulated, f.effort = f.accumulated+len(column)+len(operation), f.effort+20*len(column)+5*len(operation)
}

// without removes the entry with the given index, which must be present.
func without(line []Entry, index int32) []Entry {
	last := len(line) - 1
	k := last
	for line[k].Index != index {
		k--
	}
	line[k] = line[last]
	return line[:last]
}
