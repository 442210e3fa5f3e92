package dense

import (
	"context"
	"math"
	"slices"
)

// LargestDiagonal gives a large diagonal D >= 0, zero where it is not wanted, that leaves the symmetric n by n
// matrix A - D positive definite. It gives nil if A is not clearly so itself.
//
// It maximises Σ log d + μ·log det(A - D) one entry at a time as μ falls, after Dong 2016.
func LargestDiagonal(ctx context.Context, a []float64, n int, wanted []bool) []float64 {
	const firstWeight, lastWeight, mostSweeps, mostWork = 4.0, 0.01, 40, 4e9
	inverse := definiteInverse(ctx, a, n)
	if inverse == nil {
		return nil
	}
	d, column := make([]float64, n), make([]float64, n)
	sweeps := min(mostSweeps, 2+int(mostWork/float64(n*n)/float64(n)))
	for sweep := range sweeps {
		mu := firstWeight * math.Pow(lastWeight/firstWeight, float64(sweep)/mostSweeps)
		for j := range n {
			if ctx.Err() != nil {
				return nil
			}
			if !wanted[j] {
				continue
			}
			copy(column, inverse[j*n:])
			step := (1/column[j] - mu*d[j]) / (1 + mu)
			d[j] += step
			for i, v := range column { // Sherman and Morrison
				Axpy(v*step/(1-step*column[j]), column, inverse[i*n:][:n])
			}
		}
	}
	return d
}

// definiteInverse gives nil unless every pivot keeps a clear share of its diagonal entry.
func definiteInverse(ctx context.Context, a []float64, n int) []float64 {
	const clearShare = 1e-6
	f, pivots := NewLDL(n), Pivots{Sign: slices.Repeat([]int8{1}, n), Floor: make([]float64, n), Strict: true}
	copy(f.Matrix(), a)
	for i := range n {
		pivots.Floor[i] = clearShare * math.Abs(a[i*n+i])
	}
	if _, err := f.Factor(ctx, pivots); err != nil {
		return nil
	}
	inverse := make([]float64, n*n)
	for i := range n {
		inverse[i*n+i] = 1
		f.Solve(inverse[i*n:][:n])
	}
	return inverse
}
