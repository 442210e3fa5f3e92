package sparse

import (
	"math"

	"kaplan/internal/linalg/dense"
)

// shortestRun is the length from which the dense kernels beat a plain loop.
const shortestRun = 12

// Dot is Σ value[k]·x[index[k]].
func Dot(index []int, value, x []float64) float64 {
	total := 0.0
	for k, j := range index {
		total += value[k] * x[j]
	}
	return total
}

// AbsDot is the size of the terms of Dot.
func AbsDot(index []int, value, x []float64) float64 {
	total := 0.0
	for k, j := range index {
		total += math.Abs(value[k] * x[j])
	}
	return total
}

// Vector is zero outside Index, which ascends.
type Vector struct {
	Index []int
	Value []float64
}

// Dot is the product with a dense vector.
func (v *Vector) Dot(x []float64) float64 {
	if run := v.run(x); run != nil {
		return dense.Dot(v.Value, run)
	}
	return Dot(v.Index, v.Value, x)
}

// AbsDot is the size of the terms of Dot.
func (v *Vector) AbsDot(x []float64) float64 { return AbsDot(v.Index, v.Value, x) }

// AddTo adds c·v to a dense vector.
func (v *Vector) AddTo(x []float64, c float64) {
	if run := v.run(x); run != nil {
		dense.Axpy(c, v.Value, run)
		return
	}
	for k, j := range v.Index {
		x[j] += c * v.Value[k]
	}
}

// run gives the part of x that v covers, if that is long and has no holes.
func (v *Vector) run(x []float64) []float64 {
	if n := len(v.Index); n >= shortestRun && v.Index[n-1]-v.Index[0] == n-1 {
		return x[v.Index[0] : v.Index[0]+n]
	}
	return nil
}
