package barrier

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/linalg/dense"
	"kaplan/internal/linalg/sparse"
	"kaplan/internal/lp/lu"
)

// equations are [-D Aᵀ; A 0]. Short columns are eliminated by hand, which leaves the normal equations, bordered
// by the long and the free columns that would fill or spoil them.
type equations struct {
	*Problem
	border   []int32 // by column: its line among the equations, or 0 if it is eliminated
	colStart []int32
	slots    []int32 // where each product goes in values, in the order of assembly
	values   []float64
	draft    *sparse.Draft
	ldl      *sparse.LDL
	pivots   dense.Pivots
	theta    []float64 // 1/D; zero for a fixed column
	side     []float64
}

func newEquations(ctx context.Context, p *Problem) (*equations, error) {
	e := &equations{Problem: p, border: make([]int32, len(p.Columns)), theta: make([]float64, len(p.Columns))}
	size, products := p.Rows, 0
	for j, column := range p.Columns {
		switch {
		case p.Lower[j] == p.Upper[j]:
		case len(column) > longColumn || math.IsInf(p.Lower[j], -1) && math.IsInf(p.Upper[j], 1):
			e.border[j], size, products = int32(size), size+1, products+len(column)
		default:
			products += len(column) * (len(column) + 1) / 2
		}
	}
	rows, cols := make([]int32, 0, products+size), make([]int32, 0, products+size)
	for k := range int32(size) {
		rows, cols = append(rows, k), append(cols, k)
	}
	for j, column := range p.Columns {
		for k := 0; k < len(column) && p.Lower[j] != p.Upper[j]; k++ {
			if e.border[j] > 0 {
				rows, cols = append(rows, e.border[j]), append(cols, column[k].Index)
				continue
			}
			for _, other := range column[:k+1] {
				rows, cols = append(rows, max(column[k].Index, other.Index)), append(cols, min(column[k].Index, other.Index))
			}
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
	values, slots := e.values, e.slots
	clear(values)
	for j, column := range e.Columns {
		switch theta := e.theta[j]; {
		case e.Lower[j] == e.Upper[j]:
		case e.border[j] > 0:
			for k, entry := range column {
				values[slots[k]] = entry.Value
			}
			values[e.colStart[e.border[j]]], e.pivots.Floor[e.border[j]], slots = -1/theta, 0.5/theta, slots[len(column):]
		default:
			for k, entry := range column {
				for at, other := range column[:k+1] {
					values[slots[at]] += theta * entry.Value * other.Value
				}
				slots = slots[k+1:]
			}
		}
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
	side := e.side
	copy(side, y)
	for j, column := range e.Columns {
		if e.border[j] > 0 {
			side[e.border[j]] = x[j]
		} else if weight := e.theta[j] * x[j]; weight != 0 {
			addTo(side, weight, column)
		}
	}
	e.ldl.Solve(side)
	copy(y, side)
	for j, column := range e.Columns {
		if e.border[j] > 0 {
			x[j] = side[e.border[j]]
		} else {
			x[j] = e.theta[j] * (dot(column, y) - x[j])
		}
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
