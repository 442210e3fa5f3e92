// Package dense holds the dense linear algebra under the Newton steps: products and an LDLᵀ
// factorisation of symmetric matrices. Matrices are row-major slices.
//
// The inner loops use AVX2 or AVX-512 where the processor has them. Results differ in the last
// bits between those instruction sets, but never between runs on one machine.
package dense

// Dot returns x·y over the length of x.
func Dot(x, y []float64) float64 {
	return dot(x, y[:len(x)])
}

// Axpy adds a·x to y over the length of x.
func Axpy(a float64, x, y []float64) {
	axpy(a, x, y[:len(x)])
}

// MulVec sets y = A·x, where A is len(y) by len(x).
func MulVec(y, a, x []float64) {
	dotRows(y, a[:len(y)*len(x)], len(x), x)
}
