package dense

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
)

// A model may have hundreds of small matrices, whose tests share their memory.
const smallMatrix = 64

var smallFactors = sync.Pool{New: func() any { return NewLDL(smallMatrix) }}

// Semidefinite reports whether the symmetric n by n matrix a is positive semidefinite up to
// rounding, once scaled to a unit diagonal. If it is not, direction has dᵀ·A·d < 0. There is no
// verdict (false and nil) if ctx is cancelled or an entry is not finite.
// Only the lower triangle is read.
func Semidefinite(ctx context.Context, a []float64, n int) (ok bool, direction []float64) {
	scaling := NewUnitScaling(n, func(i int) float64 { return a[i*n+i] })
	var f *LDL
	if n > smallMatrix {
		f = NewLDL(n)
	} else {
		f = smallFactors.Get().(*LDL)
		defer smallFactors.Put(f)
		f.Resize(n)
	}
	for i := range n {
		if ctx.Err() != nil {
			return false, nil
		}
		if !scaling.Line(f.Matrix()[i*n:], a[i*n:][:i+1], i, f.panel.Rows) {
			return false, scaling.Direction
		}
	}
	_, err := f.Factor(ctx, scaling.Pivots())
	var failed *PivotError
	if !errors.As(err, &failed) {
		return err == nil, nil
	}
	// With d = L⁻ᵀ·eₖ, dᵀ·A·d is pivot k, less the shift.
	direction = make([]float64, n)
	direction[failed.Step] = 1
	f.panel.Weights = f.panel.Weights[:failed.Step]
	f.panel.Backward(direction)
	return false, scaling.Unscale(direction)
}

// UnitScaling prepares a test of semidefiniteness. It scales a matrix to a unit diagonal and shifts
// it by the tolerance, so that it passes if all its pivots are positive.
type UnitScaling struct {
	// Direction has negative curvature once Line has failed, unless an entry was not finite.
	Direction []float64

	diagonal, scale []float64
}

// NewUnitScaling returns the scaling of an n by n matrix with the given diagonal.
func NewUnitScaling(n int, diagonal func(i int) float64) *UnitScaling {
	s := &UnitScaling{diagonal: make([]float64, n), scale: make([]float64, n)}
	for i := range n {
		s.diagonal[i] = diagonal(i)
		// An empty row has no scale. An infinite one makes Line look at all its entries.
		s.scale[i] = 1 / math.Sqrt(s.diagonal[i])
	}
	return s
}

// Line scales the entries of row i that lie in the given columns. It fails if one of them is enough
// to rule out semidefiniteness.
func (s *UnitScaling) Line(scaled, entries []float64, i int, columns []int32) bool {
	const clearlyIndefinite = 2 // no entry of a semidefinite matrix with a unit diagonal exceeds 1
	scale := s.scale[i]
	for k, entry := range entries {
		j := int(columns[k])
		v := entry * scale * s.scale[j]
		switch {
		case j == i && entry >= 0 && entry <= math.MaxFloat64:
			v = 1 + semidefiniteTolerance(len(s.scale))
		case math.Abs(v) <= clearlyIndefinite:
		case entry == 0:
			v = 0
		default:
			s.Direction = s.pairDirection(i, j, entry)
			return false
		}
		scaled[k] = v
	}
	return true
}

// pairDirection finds negative curvature in the plane of coordinates i and j.
func (s *UnitScaling) pairDirection(i, j int, entry float64) []float64 {
	if s.diagonal[i] > s.diagonal[j] {
		i, j = j, i
	}
	if sum := entry + s.diagonal[i] + s.diagonal[j]; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil
	}
	d := make([]float64, len(s.scale))
	d[i] = 1
	switch {
	case s.diagonal[i] < 0:
	case s.diagonal[j] > math.Abs(entry):
		d[j] = -entry / s.diagonal[j]
	case s.diagonal[j] > 0:
		d[i], d[j] = s.diagonal[j]/math.Abs(entry), -math.Copysign(1, entry)
	default:
		d[j] = -math.Copysign(1, entry)
	}
	return d
}

// Pivots returns the rule that stops a factorisation at the first pivot that is not positive.
func (s *UnitScaling) Pivots() Pivots {
	n := len(s.scale)
	return Pivots{Sign: slices.Repeat([]int8{1}, n), Floor: make([]float64, n), Strict: true}
}

// Unscale turns a direction of the scaled matrix into one of the original, in place.
func (s *UnitScaling) Unscale(direction []float64) []float64 {
	for i, scale := range s.scale {
		if s.diagonal[i] > 0 {
			direction[i] *= scale
		}
	}
	return direction
}
