package newton

import (
	"context"
	"math"

	"kaplan/internal/expr"
	"kaplan/internal/linalg/dense"
)

// denseSystem folds the inequalities into the Hessian, and factorises that with the equalities.
type denseSystem struct {
	*system
	size       int
	equalities []int
	ldl        *dense.LDL
	pivots     dense.Pivots
	reduced    []float64

	// gradients are the rows' as they were factorised. A row is eliminated with a huge
	// weight, which would magnify any later change in it.
	gradients []expr.Sparse

	// Long vectors wait here to be added in one matrix product.
	batch, batchWeights []float64

	stiff stiffSplit
}

const batchRows = 128

func newDenseSystem(s *system) *denseSystem {
	d := &denseSystem{system: s, gradients: make([]expr.Sparse, len(s.rows))}
	for i := range s.rows {
		if s.rows[i].Lower == s.rows[i].Upper {
			d.equalities = append(d.equalities, i)
		}
	}
	d.size = s.n + len(d.equalities)
	d.ldl, d.reduced = dense.NewLDL(d.size), make([]float64, d.size)
	d.pivots = dense.Pivots{Sign: make([]int8, d.size), Floor: make([]float64, d.size)}
	return d
}

func (d *denseSystem) rowVector(i int) *expr.Sparse { return &d.gradients[i] }

func (d *denseSystem) rowWeight(i int) float64 { return 1 / (d.diagonal[d.n+i] + d.shift[d.n+i]) }

func (d *denseSystem) factor(ctx context.Context, indefinite bool) (bool, error) {
	for i, row := range d.rows {
		d.gradients[i] = expr.Sparse{Index: row.Index, Value: append(d.gradients[i].Value[:0], row.Value...)}
	}
	if d.isRough = !indefinite && d.splitStiff(); d.isRough {
		return true, d.factorLoose(ctx)
	}
	matrix := d.emptyMatrix(d.n + len(d.equalities))
	for i := range d.terms {
		switch t := &d.terms[i]; {
		case t.Weight == 0:
		case t.Block != nil:
			d.addBlock(t)
		case t.Right != nil:
			d.addCross(t)
		default:
			d.addSquare(t.Weight, t.Left)
		}
		if i%batchRows == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
	}
	for i := range d.rows {
		if d.rows[i].Lower != d.rows[i].Upper {
			d.addSquare(d.rowWeight(i), d.rowVector(i))
		}
		if i%batchRows == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
	}
	d.flush()
	for j := range d.n {
		own := &matrix[j*d.size+j]
		*own += d.diagonal[j] + d.shift[j] + relativeShift*math.Abs(*own)
		d.pivots.Sign[j], d.pivots.Floor[j] = 1, d.shift[j]/2
	}
	for e, i := range d.equalities {
		k := d.n + e
		d.rowVector(i).AddTo(matrix[k*d.size:], 1)
		matrix[k*d.size+k] = -1 / d.rowWeight(i)
		d.pivots.Sign[k], d.pivots.Floor[k] = -1, d.shift[d.n+i]/2
	}
	d.pivots.Indefinite = indefinite
	inertia, err := d.ldl.Factor(ctx, d.pivots)
	return inertia.Negative <= len(d.equalities), err
}

func (d *denseSystem) emptyMatrix(size int) []float64 {
	d.size, d.reduced = size, d.reduced[:size]
	d.ldl.Resize(size)
	matrix := d.ldl.Matrix()
	for i := range size {
		clear(matrix[i*size : i*size+i+1])
	}
	return matrix
}

func (d *denseSystem) addBlock(t *expr.Term) {
	matrix, index := d.ldl.Matrix(), t.Left.Index
	if len(index) == d.size { // one long sum beats many short ones
		dense.Axpy(t.Weight, t.Block, matrix)
		return
	}
	for k, i := range index {
		row := expr.Sparse{Index: index[:k+1], Value: t.Block[k*len(index):][:k+1]}
		row.AddTo(matrix[i*d.size:], t.Weight)
	}
}

func (d *denseSystem) addCross(t *expr.Term) {
	matrix := d.ldl.Matrix()
	for _, pair := range [2][2]*expr.Sparse{{t.Left, t.Right}, {t.Right, t.Left}} {
		across, end := pair[1], 0
		for k, i := range pair[0].Index {
			for end < len(across.Index) && across.Index[end] <= i {
				end++
			}
			row := expr.Sparse{Index: across.Index[:end], Value: across.Value[:end]}
			row.AddTo(matrix[i*d.size:], t.Weight*pair[0].Value[k])
		}
	}
}

func (d *denseSystem) addSquare(weight float64, v *expr.Sparse) {
	if 5*len(v.Index) < d.size {
		matrix := d.ldl.Matrix()
		for k, i := range v.Index {
			row, c := matrix[i*d.size:], weight*v.Value[k]
			for e, j := range v.Index[:k+1] {
				row[j] += c * v.Value[e]
			}
		}
		return
	}
	d.batch = append(d.batch, make([]float64, d.size)...)
	v.AddTo(d.batch[len(d.batch)-d.size:], 1)
	if d.batchWeights = append(d.batchWeights, weight); len(d.batchWeights) == batchRows {
		d.flush()
	}
}

func (d *denseSystem) flush() {
	if len(d.batchWeights) > 0 {
		dense.AddGram(d.ldl.Matrix(), d.size, d.batch, d.batchWeights)
	}
	d.batch, d.batchWeights = d.batch[:0], d.batchWeights[:0]
}

func (d *denseSystem) solve(b []float64) {
	if d.isRough {
		d.solveLoose(b)
		return
	}
	copy(d.reduced, b[:d.n])
	for i := range d.rows {
		if d.rows[i].Lower != d.rows[i].Upper {
			d.rowVector(i).AddTo(d.reduced, d.rowWeight(i)*b[d.n+i])
		}
	}
	for e, i := range d.equalities {
		d.reduced[d.n+e] = b[d.n+i]
	}
	d.ldl.Solve(d.reduced)
	copy(b[:d.n], d.reduced)
	for i := range d.rows {
		b[d.n+i] = d.rowWeight(i) * (d.rowVector(i).Dot(d.reduced) - b[d.n+i])
	}
	for e, i := range d.equalities {
		b[d.n+i] = d.reduced[d.n+e]
	}
}
