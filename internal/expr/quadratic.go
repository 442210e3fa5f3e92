package expr

import (
	"cmp"
	"math"
	"slices"

	"kaplan/internal/linalg/dense"
	"kaplan/internal/linalg/sparse"
)

// largestForm is the most matrix entries that are summed to test one quadratic form.
const largestForm = 5e7

// isQuadraticTerm holds for the square of a linear form, the product of two, and a matrix form.
func (s *Space) isQuadraticTerm(id Node) bool {
	n := s.node(id)
	if n.op == OpMul || n.op == OpPow && n.k == 2 {
		return s.IsAffine(n.args[0]) && s.IsAffine(n.args[len(n.args)-1])
	}
	return n.op == OpQuad
}

func (s *Space) isQuadratic(sum *node) bool {
	return !slices.ContainsFunc(sum.args, func(a Node) bool { return !s.IsAffine(a) && !s.isQuadraticTerm(a) })
}

// IsQuadratic says whether n is a polynomial of at most the second degree.
func (s *Space) IsQuadratic(n Node) bool { return s.isQuadratic(s.terms(n)) }

type matrixKey struct {
	first *float64
	size  int
}

func keyOf(quad *node) matrixKey { return matrixKey{&quad.coefs[0], len(quad.args)} }

func (s *Space) quadCurvature(quad *node) curvature {
	key := keyOf(quad)
	c, known := s.matrices[key]
	if !known {
		c = s.denseCurvature(quad.coefs, key.size)
		s.matrices[key] = c
	}
	if c == unknown {
		// The arguments may keep to where the matrix is semidefinite.
		form := newForm(s)
		form.addQuad(1, quad)
		c = form.curvature()
	}
	if c == affine {
		return convex // it is not in the shape of a linear form
	}
	return c
}

// formCurvature tests a sum of quadratic terms as a whole.
func (s *Space) formCurvature(sum *node) curvature {
	if len(sum.args) == 0 {
		return affine
	}
	direction := math.Copysign(1, sum.coefs[0])
	signed := node{op: OpSum, args: sum.args, coefs: make([]float64, len(sum.coefs))}
	for i, c := range sum.coefs {
		signed.coefs[i] = direction * c
	}
	key := s.formKeys.intern(signed)
	c, known := s.forms[key]
	if !known {
		form := newForm(s)
		form.addSum(&signed)
		c = form.curvature()
		s.forms[key] = c
	}
	return c.scaled(direction)
}

// isNonNegativeQuadratic tests the form together with its linear and constant parts.
func (s *Space) isNonNegativeQuadratic(sum *node) bool {
	form := newForm(s)
	form.homogeneous = true
	form.addSum(sum)
	return form.curvature()&convex != 0
}

// form gathers Σ weight·left·right over linear forms into a symmetric matrix.
type form struct {
	space       *Space
	homogeneous bool         // constants are the coefficients of one more variable
	position    map[Node]int // of each variable in the matrix
	products    []formProduct
	entries     float64
}

type formProduct struct {
	weight      float64
	left, right Sparse // over matrix positions, in no order
}

func newForm(s *Space) *form { return &form{space: s, position: map[Node]int{}} }

func (f *form) vector(n Node) Sparse {
	sum := f.space.terms(n)
	variables, v := sum.args, Sparse{Value: sum.coefs}
	if f.homogeneous && sum.k != 0 {
		variables, v.Value = append(slices.Clip(variables), -1), append(slices.Clip(v.Value), sum.k)
	}
	v.Index = make([]int, len(variables))
	for i, a := range variables {
		v.Index[i] = f.positionOf(a)
	}
	return v
}

func (f *form) positionOf(variable Node) int {
	at, ok := f.position[variable]
	if !ok {
		at = len(f.position)
		f.position[variable] = at
	}
	return at
}

func (f *form) add(weight float64, left, right Sparse) {
	f.products = append(f.products, formProduct{weight, left, right})
	f.entries += float64(len(left.Index)) * float64(len(right.Index))
}

func (f *form) addSum(sum *node) {
	var one Sparse
	if f.homogeneous {
		one = Sparse{Index: []int{f.positionOf(-1)}, Value: []float64{1}}
		f.add(sum.k, one, one)
	}
	for i, a := range sum.args {
		switch n := f.space.node(a); n.op {
		case OpVar:
			f.add(sum.coefs[i], f.vector(a), one)
		case OpQuad:
			f.addQuad(sum.coefs[i], &n)
		default:
			f.add(sum.coefs[i], f.vector(n.args[0]), f.vector(n.args[len(n.args)-1]))
		}
	}
}

func (f *form) addQuad(weight float64, quad *node) {
	args := make([]Sparse, len(quad.args))
	for i, a := range quad.args {
		args[i] = f.vector(a)
	}
	all := ascending(len(f.position))
	for i, left := range args {
		f.add(weight, left, Sparse{Index: all, Value: combination(args, quad.coefs[i*len(args):], len(all))})
	}
}

// combination is Σ weights[i]·vectors[i] as a dense vector.
func combination(vectors []Sparse, weights []float64, length int) []float64 {
	sum := make([]float64, length)
	for i, v := range vectors {
		for k, j := range v.Index {
			sum[j] += weights[i] * v.Value[k]
		}
	}
	return sum
}

func ascending(n int) []int {
	index := make([]int, n)
	for i := range index {
		index[i] = i
	}
	return index
}

// each visits the contributions to the lower triangle.
func (f *form) each(visit func(row, col int, value float64)) {
	for _, p := range f.products {
		for a, i := range p.left.Index {
			for b, j := range p.right.Index {
				v := p.weight * p.left.Value[a] * p.right.Value[b]
				if i != j {
					v /= 2
				}
				visit(max(i, j), min(i, j), v)
			}
		}
	}
}

func (f *form) matrix() []float64 {
	n := len(f.position)
	matrix, sizes := make([]float64, n*n), make([]float64, n*n)
	f.each(func(row, col int, v float64) {
		matrix[row*n+col] += v
		sizes[row*n+col] += math.Abs(v)
	})
	for row := range n {
		for col := range row + 1 {
			v := flushed(matrix[row*n+col], sizes[row*n+col])
			matrix[row*n+col], matrix[col*n+row] = v, v
		}
	}
	return matrix
}

func (f *form) curvature() curvature {
	n := len(f.position)
	square := float64(n) * float64(n)
	switch {
	case square <= largestForm && (n <= 64 || f.entries >= square/8) && f.entries <= 100*largestForm:
		return f.space.denseCurvature(f.matrix(), n)
	case f.entries <= largestForm/5:
		return f.sparseCurvature(n)
	}
	return unknown
}

func (s *Space) denseCurvature(matrix []float64, n int) curvature {
	diagonal := point(0)
	for i := range n {
		diagonal = Interval{min(diagonal.Lo, matrix[i*n+i]), max(diagonal.Hi, matrix[i*n+i])}
	}
	return definiteness(matrix, diagonal, func(values []float64) bool {
		ok, _ := dense.Semidefinite(s.ctx, values, n)
		return ok
	})
}

// definiteness tests the one sign that the diagonal leaves possible.
func definiteness(values []float64, diagonal Interval, semidefinite func([]float64) bool) curvature {
	switch {
	case diagonal == point(0):
		if !slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			return affine
		}
	case diagonal.Lo == 0:
		if semidefinite(values) {
			return convex
		}
	case diagonal.Hi == 0:
		negated := make([]float64, len(values))
		for i, v := range values {
			negated[i] = -v
		}
		if semidefinite(negated) {
			return concave
		}
	}
	return unknown
}

func (f *form) sparseCurvature(n int) curvature {
	type entry struct {
		row, col int32
		value    float64
	}
	entries := make([]entry, n, n+int(f.entries))
	for i := range entries {
		entries[i] = entry{int32(i), int32(i), 0}
	}
	f.each(func(row, col int, v float64) { entries = append(entries, entry{int32(row), int32(col), v}) })
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.col, b.col), cmp.Compare(a.row, b.row)) })

	colStart, diagonal := make([]int32, n+1), point(0)
	var rows []int32
	var values []float64
	for len(entries) > 0 {
		first, total, size := entries[0], 0.0, 0.0
		for ; len(entries) > 0 && entries[0].row == first.row && entries[0].col == first.col; entries = entries[1:] {
			total, size = total+entries[0].value, size+math.Abs(entries[0].value)
		}
		total = flushed(total, size)
		rows, values = append(rows, first.row), append(values, total)
		colStart[first.col+1] = int32(len(rows))
		if first.row == first.col {
			diagonal = Interval{min(diagonal.Lo, total), max(diagonal.Hi, total)}
		}
	}
	return definiteness(values, diagonal, func(values []float64) bool {
		ok, _ := sparse.Semidefinite(f.space.ctx, n, colStart, rows, values)
		return ok
	})
}
