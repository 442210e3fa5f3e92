package dense

import "context"

// LDL factorises symmetric matrices of one size as L·D·Lᵀ, in place and without pivoting.
type LDL struct {
	panel Panel
	work  Workspace
}

// NewLDL makes room for an n by n matrix.
func NewLDL(n int) *LDL {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32(i)
	}
	return &LDL{panel: Panel{Values: make([]float64, n*n), Rows: rows, Weights: make([]float64, n)}}
}

// Resize is for matrices of another size, which is at most the first.
func (f *LDL) Resize(n int) {
	f.panel.Values, f.panel.Rows, f.panel.Weights = f.panel.Values[:n*n], f.panel.Rows[:n], f.panel.Weights[:n]
}

// Matrix returns the n by n buffer whose lower triangle the caller fills before each Factor.
// Factor overwrites both triangles.
func (f *LDL) Matrix() []float64 {
	return f.panel.Values
}

// Factor factorises the matrix. The error is that of ctx or a *PivotError.
func (f *LDL) Factor(ctx context.Context, pivots Pivots) (Inertia, error) {
	if err := ctx.Err(); err != nil {
		return Inertia{}, err
	}
	mirror(f.panel.Values, len(f.panel.Rows)) // the panel's columns are the rows of the upper triangle
	e := Elimination{Pivots: pivots}
	err := f.panel.Factor(ctx, &e, &f.work)
	return e.Inertia, err
}

// Solve replaces b by the solution of L·D·Lᵀ·x = b.
func (f *LDL) Solve(b []float64) {
	f.panel.Forward(b)
	f.panel.Backward(b)
}

// mirror copies the lower triangle to the upper, four rows at a time so that writes are adjacent.
func mirror(a []float64, n int) {
	i := 0
	for ; i+4 <= n; i += 4 {
		r0, r1, r2, r3 := a[i*n:][:i+3], a[(i+1)*n:][:i+3], a[(i+2)*n:][:i+3], a[(i+3)*n:][:i+3]
		for j := range r0 {
			out := (*[4]float64)(a[j*n+i:])
			out[0], out[1], out[2], out[3] = r0[j], r1[j], r2[j], r3[j]
		}
	}
	for ; i < n; i++ {
		for j, v := range a[i*n:][:i] {
			a[j*n+i] = v
		}
	}
}
