package dense

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// compare times an operation under each instruction set, and gonum's equivalent if there is one.
func compare(b *testing.B, size string, flops int, ours, gonum func()) {
	b.Helper()
	run := func(name string, operation func()) {
		b.Run(size+"/"+name, func(b *testing.B) {
			for b.Loop() {
				operation()
			}
			b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		})
	}
	eachKernel(func(name string) { run(name, ours) })
	if gonum != nil {
		run("gonum", gonum)
	}
}

func general(rows, columns int, data []float64) blas64.General {
	return blas64.General{Rows: rows, Cols: columns, Stride: columns, Data: data}
}

func upper(n int, data []float64) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: data}
}

func vector(data []float64) blas64.Vector {
	return blas64.Vector{N: len(data), Inc: 1, Data: data}
}

func BenchmarkVectors(b *testing.B) {
	for _, n := range []int{10, 100} {
		x, y := randomVector(seeded(), n), make([]float64, n)
		compare(b, fmt.Sprint("Dot-", n), 2*n, func() { Dot(x, x) }, func() { floats.Dot(x, x) })
		compare(b, fmt.Sprint("Axpy-", n), 2*n, func() { Axpy(2, x, y) }, func() { floats.AddScaled(y, 2, x) })
	}
}

func BenchmarkMatrixVector(b *testing.B) {
	for _, n := range []int{30, 200, 1000} {
		a, x, y := symmetric(seeded(), n), randomVector(seeded(), n), make([]float64, n)
		compare(b, fmt.Sprint("MulVec-", n), 2*n*n, func() { MulVec(y, a, x) },
			func() { blas64.Gemv(blas.NoTrans, 1, general(n, n, a), vector(x), 0, vector(y)) })
	}
}

func BenchmarkAddGram(b *testing.B) {
	for _, size := range [][2]int{{30, 200}, {100, 800}, {1000, 1}, {1000, 500}} {
		n, count := size[0], size[1]
		c, rows, weights := make([]float64, n*n), randomVector(seeded(), n*count), randomVector(seeded(), count)
		compare(b, fmt.Sprint(n, "x", count), n*n*count, func() { AddGram(c, n, rows, weights) },
			func() { blas64.Syrk(blas.Trans, 1, general(count, n, rows), 1, upper(n, c)) })
	}
}

func BenchmarkFactor(b *testing.B) {
	for _, n := range []int{30, 100, 300, 1000, 2000} {
		a, pivots := quasiDefinite(seeded(), n, 0)
		f := NewLDL(n)
		compare(b, fmt.Sprint(n), n*n*n/3, func() {
			copy(f.Matrix(), a)
			if _, err := f.Factor(b.Context(), pivots); err != nil {
				b.Error(err)
			}
		}, func() {
			copy(f.Matrix(), a)
			if _, ok := lapack64.Potrf(upper(n, f.Matrix())); !ok {
				b.Error("gonum's Cholesky failed")
			}
		})
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, n := range []int{30, 100, 1000} {
		a, pivots := quasiDefinite(seeded(), n, 0)
		f, _ := factorised(b, a, pivots)
		x := make([]float64, n)
		compare(b, fmt.Sprint(n), 2*n*n, func() {
			copy(x, a)
			f.Solve(x)
		}, nil)
	}
}
