package newton

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"kaplan/internal/expr"
)

// A variable near a bound is held by its barrier far more than by the Hessian. Such stiff variables are
// factorised by their diagonal alone, which leaves a small matrix of the loose ones and the rows. Refinement
// puts back what was left out.

// stiffSplit divides the variables.
type stiffSplit struct {
	loose []int // ascending
	place []int // among the loose ones, or -1
	// compliance is the reciprocal of a stiff variable's diagonal entry, and zero for a loose one.
	compliance         []float64
	scratch, ascending []float64
	restricted         expr.Sparse
}

// splitStiff says whether enough variables are stiff. The trace of what is left out bounds its eigenvalues.
func (d *denseSystem) splitStiff() bool {
	if d.n < leastStiffSystem || 8*len(d.rows) > d.n || slices.ContainsFunc(d.terms, func(t expr.Term) bool { return t.Right != nil }) {
		return false
	}
	s := &d.stiff
	if s.place == nil {
		s.place, s.ascending, s.compliance, s.scratch = make([]int, d.n), make([]float64, d.n), make([]float64, d.n), make([]float64, d.n)
	}
	share, ascending := s.scratch, s.ascending
	d.hessianDiagonal(share)
	for j := range share {
		s.place[j], s.compliance[j] = -1, 1/(share[j]+d.diagonal[j]+d.shift[j])
		share[j] = math.Abs(share[j] * s.compliance[j])
	}
	copy(ascending, share)
	slices.Sort(ascending)
	leastLoose := math.Inf(1)
	for k, trace := 0, 0.0; k < d.n && trace <= stiffTrace; k++ {
		if trace += ascending[k]; !(trace <= stiffTrace) {
			leastLoose = ascending[k]
		}
	}
	s.loose = s.loose[:0]
	for j := range share {
		if !(share[j] < leastLoose) {
			s.place[j], s.compliance[j], s.loose = len(s.loose), 0, append(s.loose, j)
		}
	}
	return float64(len(s.loose)+len(d.rows)) <= mostLooseShare*float64(d.n)
}

// loosePart gives a vector's entries for the loose variables, by their places. It is valid until the next call.
func (s *stiffSplit) loosePart(v *expr.Sparse) *expr.Sparse {
	r := &s.restricted
	r.Index, r.Value = r.Index[:0], r.Value[:0]
	for k, j := range v.Index {
		if s.place[j] >= 0 {
			r.Index, r.Value = append(r.Index, s.place[j]), append(r.Value, v.Value[k])
		}
	}
	return r
}

func (d *denseSystem) factorLoose(ctx context.Context) error {
	s, loose := &d.stiff, len(d.stiff.loose)
	matrix := d.emptyMatrix(loose + len(d.rows))
	for i := range d.terms {
		switch t := &d.terms[i]; {
		case t.Weight == 0:
		case t.Block != nil:
			d.addLooseBlock(t)
		default:
			d.addSquare(t.Weight, s.loosePart(t.Left))
		}
	}
	d.flush()
	for k, j := range s.loose {
		own := &matrix[k*d.size+k]
		*own += d.diagonal[j] + d.shift[j] + relativeShift*math.Abs(*own)
		d.pivots.Sign[k], d.pivots.Floor[k] = 1, d.shift[j]/2
	}
	for i := range d.rows {
		k := loose + i
		line := matrix[k*d.size:]
		s.loosePart(d.rowVector(i)).AddTo(line, 1)
		clear(s.scratch)
		d.rowVector(i).AddTo(s.scratch, 1)
		floats.Mul(s.scratch, s.compliance)
		for other := range i + 1 {
			line[loose+other] = -d.rowVector(other).Dot(s.scratch)
		}
		line[k] -= 1 / d.rowWeight(i)
		d.pivots.Sign[k], d.pivots.Floor[k] = -1, d.shift[d.n+i]/2
	}
	d.pivots.Indefinite = false
	_, err := d.ldl.Factor(ctx, d.pivots)
	return err
}

func (d *denseSystem) addLooseBlock(t *expr.Term) {
	matrix, index, place := d.ldl.Matrix(), t.Left.Index, d.stiff.place
	var kept []int
	for k, j := range index {
		if place[j] < 0 {
			continue
		}
		kept = append(kept, k)
		line, block := matrix[place[j]*d.size:], t.Block[k*len(index):]
		for _, other := range kept {
			line[place[index[other]]] += t.Weight * block[other]
		}
	}
}

func (d *denseSystem) solveLoose(b []float64) {
	s, loose := &d.stiff, len(d.stiff.loose)
	floats.MulTo(s.scratch, b[:d.n], s.compliance)
	for k, j := range s.loose {
		d.reduced[k] = b[j]
	}
	for i := range d.rows {
		d.reduced[loose+i] = b[d.n+i] - d.rowVector(i).Dot(s.scratch)
	}
	d.ldl.Solve(d.reduced)
	for i, y := range d.reduced[loose:] {
		d.rowVector(i).AddTo(b, -y)
		b[d.n+i] = y
	}
	floats.Mul(b[:d.n], s.compliance)
	for k, j := range s.loose {
		b[j] = d.reduced[k]
	}
}
