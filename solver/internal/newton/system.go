package newton

import (
	"context"

	"kaplan/internal/expr"
	"kaplan/internal/linalg/dense"
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// system is the Newton equations [H + diag, J'; J, -diag], over the variables and then
// the rows. The Hessian's terms and the rows' gradients change in place.
type system struct {
	n     int
	terms []expr.Term
	rows  []lp.Row

	diagonal []float64 // all positive; negated for the rows
	// shift is added to the diagonal for a stable factorisation. Refinement takes it out again.
	shift []float64
	// weight turns each equation's residual into comparable units.
	weight []float64

	factors       factorisation
	isRough       bool      // they leave out more than the shift
	part, product []float64 // scratch for a block
	krylov        krylov
}

// factorisation solves the shifted equations.
type factorisation interface {
	// factor says whether the matrix has the inertia of a minimum.
	factor(ctx context.Context, indefinite bool) (bool, error)
	solve(b []float64)
}

func newSystem(ctx context.Context, n int, terms []expr.Term, rows []lp.Row) (*system, error) {
	size := n + len(rows)
	vector := func() []float64 { return make([]float64, size) }
	s := &system{n: n, terms: terms, rows: rows, diagonal: vector(), shift: vector(), weight: vector(),
		part: make([]float64, n), product: make([]float64, n)}
	if s.isDense() {
		s.factors = newDenseSystem(s)
		return s, nil
	}
	var err error
	s.factors, err = newSparseSystem(ctx, s)
	return s, err
}

// isDense holds when the Hessian, or the rows, fill in the matrix anyway.
func (s *system) isDense() bool {
	filled, entries, equalities := 0.0, 0.0, 0
	for _, t := range s.terms {
		left := float64(len(t.Left.Index))
		switch {
		case t.Right != nil:
			filled += 2 * left * float64(len(t.Right.Index))
		case t.Block != nil || left <= longVector:
			filled += left * left
		default:
			entries += left
		}
	}
	for i := range s.rows {
		entries += float64(len(s.rows[i].Index))
		if s.rows[i].Lower == s.rows[i].Upper {
			equalities++
		}
	}
	size := float64(s.n + equalities)
	return max(filled, 2*entries) >= size*size/4 && size <= largestDense
}

// hessianDiagonal fills in the diagonal of H.
func (s *system) hessianDiagonal(out []float64) {
	clear(out)
	for i := range s.terms {
		switch t := &s.terms[i]; {
		case t.Right != nil || t.Weight == 0:
		case t.Block != nil:
			for k, j := range t.Left.Index {
				out[j] += t.Weight * t.Block[k*len(t.Left.Index)+k]
			}
		default:
			t.Left.AddSquaresTo(out, t.Weight)
		}
	}
}

// multiply sets out to the unshifted matrix times v.
func (s *system) multiply(out, v []float64) {
	for j := range s.n {
		out[j] = s.diagonal[j] * v[j]
	}
	for i := range s.terms {
		switch t := &s.terms[i]; {
		case t.Weight == 0:
		case t.Block != nil:
			part, product := s.part[:len(t.Left.Index)], s.product[:len(t.Left.Index)]
			for k, j := range t.Left.Index {
				part[k] = v[j]
			}
			dense.MulVec(product, t.Block, part)
			(&expr.Sparse{Index: t.Left.Index, Value: product}).AddTo(out, t.Weight)
		case t.Right != nil:
			t.Left.AddTo(out, t.Weight*t.Right.Dot(v))
			t.Right.AddTo(out, t.Weight*t.Left.Dot(v))
		default:
			t.Left.AddTo(out, t.Weight*t.Left.Dot(v))
		}
	}
	for i := range s.rows {
		k := s.n + i
		out[k] = program.Normal(&s.rows[i]).Dot(v) - s.diagonal[k]*v[k]
		program.Normal(&s.rows[i]).AddTo(out, v[k])
	}
}
