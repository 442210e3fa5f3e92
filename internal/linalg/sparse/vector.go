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
func (v *Vector) AbsDot(x []float64) float64 {
	run := v.run(x)
	if run == nil {
		return AbsDot(v.Index, v.Value, x)
	}
	var even, odd float64
	value := v.Value[:len(run)]
	for k := 1; k < len(value); k += 2 {
		even, odd = even+math.Abs(value[k-1]*run[k-1]), odd+math.Abs(value[k]*run[k])
	}
	if last := len(value) - 1; last%2 == 0 {
		even += math.Abs(value[last] * run[last])
	}
	return even + odd
}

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

// AddSquaresTo adds c times the square of each entry to a dense vector.
func (v *Vector) AddSquaresTo(x []float64, c float64) {
	if run := v.run(x); run != nil {
		for k, value := range v.Value[:len(run)] {
			run[k] += c * value * value
		}
		return
	}
	for k, j := range v.Index {
		x[j] += c * v.Value[k] * v.Value[k]
	}
}

// run gives the part of x that v covers, if that is long and has no holes.
func (v *Vector) run(x []float64) []float64 {
	if n := len(v.Index); n >= shortestRun && v.Index[n-1]-v.Index[0] == n-1 {
		return x[v.Index[0] : v.Index[0]+n]
	}
	return nil
}
