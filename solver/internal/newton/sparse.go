package newton

import (
	"context"
	"errors"
	"math"

	"kaplan/internal/expr"
	"kaplan/internal/linalg/dense"
	"kaplan/internal/linalg/sparse"
)

var errTooDense = errors.New("the Newton equations are too large to factorise")

// sparseSystem factorises the equations as they stand. The square of a long vector
// would fill the Hessian, so it becomes one more row instead.
type sparseSystem struct {
	*system
	size     int
	colStart []int32
	slots    []int32 // where each entry off the diagonal goes in values, in the order of assembly
	values   []float64
	ldl      *sparse.LDL
	pivots   dense.Pivots
	extended []float64
}

func isLong(t *expr.Term) bool {
	return t.Right == nil && t.Block == nil && len(t.Left.Index) > longVector
}

func newSparseSystem(ctx context.Context, base *system) (*sparseSystem, error) {
	s := &sparseSystem{system: base, size: len(base.diagonal)}
	entries := 0
	for i := range s.terms {
		switch t := &s.terms[i]; {
		case isLong(t):
			s.size, entries = s.size+1, entries+len(t.Left.Index)
		case t.Right != nil:
			entries += len(t.Left.Index) * len(t.Right.Index)
		default:
			entries += len(t.Left.Index) * (len(t.Left.Index) + 1) / 2
		}
	}
	for i := range s.rows {
		entries += len(s.rows[i].Index)
	}
	if entries > mostEntries {
		return nil, errTooDense
	}
	rows, cols := make([]int32, 0, entries+s.size), make([]int32, 0, entries+s.size)
	s.assemble(func(row, col int, _ float64) { rows, cols = append(rows, int32(row)), append(cols, int32(col)) })
	for k := range int32(s.size) {
		rows, cols = append(rows, k), append(cols, k)
	}
	var rowIndex []int32
	s.colStart, rowIndex, s.slots = sparse.LayOut(s.size, rows, cols)
	s.values, s.extended = make([]float64, len(rowIndex)), make([]float64, s.size)
	s.pivots = dense.Pivots{Sign: make([]int8, s.size), Floor: make([]float64, s.size)}
	var err error
	s.ldl, err = sparse.Analyse(ctx, s.size, s.colStart, rowIndex)
	return s, err
}

// assemble visits the contributions to the lower triangle, always in the same order.
func (s *sparseSystem) assemble(add func(row, col int, value float64)) {
	extra := len(s.diagonal)
	for i := range s.terms {
		t := &s.terms[i]
		index, value := t.Left.Index, t.Left.Value
		for a, row := range index {
			switch {
			case isLong(t):
				add(extra, row, weighted(math.Sqrt(math.Abs(t.Weight)), value[a]))
			case t.Right != nil:
				for b, col := range t.Right.Index {
					v := weighted(t.Weight, value[a]*t.Right.Value[b])
					if row == col {
						v *= 2
					}
					add(max(row, col), min(row, col), v)
				}
			case t.Block != nil:
				for b, col := range index[:a+1] {
					add(row, col, t.Weight*t.Block[a*len(index)+b])
				}
			default:
				for b, col := range index[:a+1] {
					add(row, col, weighted(t.Weight, value[a]*value[b]))
				}
			}
		}
		if isLong(t) {
			extra++
		}
	}
	for i := range s.rows {
		for k, j := range s.rows[i].Index {
			add(s.n+i, j, s.rows[i].Value[k])
		}
	}
}

// weighted is 0 for a term that is not in use, whose vector may then be undefined.
func weighted(weight, v float64) float64 {
	if weight == 0 {
		return 0
	}
	return weight * v
}

func (s *sparseSystem) factor(ctx context.Context, indefinite bool) (bool, error) {
	clear(s.values)
	values, slots, next := s.values, s.slots, 0
	s.assemble(func(_, _ int, v float64) {
		values[slots[next]] += v
		next++
	})
	for k, d := range s.diagonal {
		own := &values[s.colStart[k]]
		if k < s.n {
			*own += d + s.shift[k] + relativeShift*math.Abs(*own)
			s.pivots.Sign[k] = 1
		} else {
			*own, s.pivots.Sign[k] = -d-s.shift[k], -1
		}
		s.pivots.Floor[k] = s.shift[k] / 2
	}
	negative, extra := len(s.rows), len(s.diagonal)
	for i := range s.terms {
		if !isLong(&s.terms[i]) {
			continue
		}
		sign := int8(-1)
		if s.terms[i].Weight < 0 {
			sign, indefinite = 1, true // its pivot's sign depends on the order of elimination
		} else {
			negative++
		}
		values[s.colStart[extra]], s.pivots.Sign[extra], s.pivots.Floor[extra] = float64(sign), sign, relativeShift
		extra++
	}
	s.pivots.Indefinite = indefinite
	inertia, err := s.ldl.Factor(ctx, values, s.pivots)
	return inertia.Negative <= negative, err
}

func (s *sparseSystem) solve(b []float64) {
	if s.size == len(b) {
		s.ldl.Solve(b)
		return
	}
	clear(s.extended[copy(s.extended, b):])
	s.ldl.Solve(s.extended)
	copy(b, s.extended)
}
