package barrier

import (
	"context"
	"slices"

	"kaplan/internal/linalg/dense"
	"kaplan/internal/linalg/sparse"
	"kaplan/internal/lp/lu"
)

// equations are [-D Aᵀ; A 0]. Short columns are eliminated by hand, which leaves the normal equations, bordered
// by the long and the free columns that would fill or spoil them.
type equations struct {
	arranged
	colStart []int32
	slots    []int32   // where each product goes in values, in the order of assembly
	products []float64 // of the pairs of entries in each short column
	values   []float64
	draft    *sparse.Draft
	ldl      *sparse.LDL
	pivots   dense.Pivots
	theta    []float64 // 1/D
	side     []float64
}

func newEquations(ctx context.Context, p *Problem) (*equations, error) {
	e := &equations{arranged: arrange(p)}
	short, border := e.Columns[:e.short], e.Columns[e.short:]
	size, products := p.Rows+len(border), 0
	for _, column := range short {
		products += len(column) * (len(column) + 1) / 2
	}
	e.theta, e.products = make([]float64, len(e.Columns)), make([]float64, 0, products)
	for _, column := range border {
		products += len(column)
	}
	rows, cols := make([]int32, 0, products+size), make([]int32, 0, products+size)
	for k := range int32(size) {
		rows, cols = append(rows, k), append(cols, k)
	}
	for _, column := range short {
		for k, entry := range column {
			for _, other := range column[:k+1] {
				rows, cols = append(rows, max(entry.Index, other.Index)), append(cols, min(entry.Index, other.Index))
				e.products = append(e.products, entry.Value*other.Value)
			}
		}
	}
	for k, column := range border {
		for _, entry := range column {
			rows, cols = append(rows, int32(p.Rows+k)), append(cols, entry.Index)
		}
	}
	var rowIndex []int32
	e.colStart, rowIndex, e.slots = sparse.LayOut(size, rows, cols)
	e.slots, e.values, e.side = e.slots[size:], make([]float64, len(rowIndex)), make([]float64, size)
	e.pivots = dense.Pivots{Sign: slices.Concat(slices.Repeat([]int8{1}, p.Rows), slices.Repeat([]int8{-1}, size-p.Rows)), Floor: make([]float64, size)}
	var err error
	e.draft, err = sparse.NewDraft(ctx, size, e.colStart, rowIndex)
	return e, err
}

func (e *equations) factorWork() int {
	return int(e.draft.Flops/flopsPerNanosecond) + 6*e.draft.Nonzeros + 4*len(e.slots) + 60*len(e.side)
}

func (e *equations) solveWork() int {
	return e.draft.Nonzeros + 3*len(e.slots) + 25*len(e.theta) + 20*len(e.side)
}

func (e *equations) correctors() int { return min(e.factorWork()/(2*e.solveWork()), mostCorrectors) }

func (e *equations) stepWork() int { return e.factorWork() + (3+e.correctors())*e.solveWork() }

func (e *equations) factor(ctx context.Context) error {
	values, slots, products := e.values, e.slots, e.products
	clear(values)
	for j, column := range e.Columns[:e.short] {
		theta, count := e.theta[j], len(column)*(len(column)+1)/2
		for k, product := range products[:count] {
			values[slots[k]] += theta * product
		}
		slots, products = slots[count:], products[count:]
	}
	for k, column := range e.Columns[e.short:] {
		for at, entry := range column {
			values[slots[at]] = entry.Value
		}
		line, theta := e.Rows+k, e.theta[e.short+k]
		values[e.colStart[line]], e.pivots.Floor[line], slots = -1/theta, 0.5/theta, slots[len(column):]
	}
	for i := range e.Rows {
		own := &values[e.colStart[i]]
		e.pivots.Floor[i] = dualShift + relativeShift**own
		*own += 2 * e.pivots.Floor[i]
	}
	_, err := e.ldl.Factor(ctx, values, e.pivots)
	return err
}

// solve replaces the right sides x and y by the solution.
func (e *equations) solve(x, y []float64) {
	side, short := e.side, e.Columns[:e.short]
	theta := e.theta[:len(short)]
	copy(side, y)
	copy(side[e.Rows:], x[len(short):])
	for j, column := range short {
		addTo(side, theta[j]*x[j], column)
	}
	e.ldl.Solve(side)
	copy(y, side)
	copy(x[len(short):], side[e.Rows:])
	for j, column := range short {
		x[j] = theta[j] * (dot(column, y) - x[j])
	}
}

func dot(column []lu.Entry, y []float64) (sum float64) {
	for _, e := range column {
		sum += e.Value * y[e.Index]
	}
	return sum
}

func addTo(y []float64, weight float64, column []lu.Entry) {
	for _, e := range column {
		y[e.Index] += weight * e.Value
	}
}
