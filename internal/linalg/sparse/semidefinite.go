package sparse

import (
	"context"
	"errors"
	"slices"

	"kaplan/internal/linalg/dense"
)

// Semidefinite is dense.Semidefinite for a lower triangle laid out as Analyse describes. It also
// gives no verdict (false and nil) if Analyse fails.
func Semidefinite(ctx context.Context, n int, colStart, rowIndex []int32, values []float64) (ok bool, direction []float64) {
	f, err := Analyse(ctx, n, colStart, rowIndex)
	if err != nil {
		return false, nil
	}
	scaling := dense.NewUnitScaling(n, func(j int) float64 { return values[colStart[j]] })
	scaled := make([]float64, len(values))
	for j := range n {
		from, end := colStart[j], colStart[j+1]
		if !scaling.Line(scaled[from:end], values[from:end], j, rowIndex[from:end]) {
			return false, scaling.Direction
		}
	}
	_, err = f.Factor(ctx, scaled, scaling.Pivots())
	var failed *dense.PivotError
	if !errors.As(err, &failed) {
		return err == nil, nil
	}
	return false, scaling.Unscale(f.pivotDirection(int32(failed.Step)))
}

// pivotDirection returns L⁻ᵀ·eₖ, along which the curvature is the pivot at which Factor stopped.
// It cuts the factor off at that step.
func (f *LDL) pivotDirection(step int32) []float64 {
	last := slices.IndexFunc(f.nodes, func(s supernode) bool { return s.first+s.width > step })
	f.nodes[last].width = step - f.nodes[last].first
	f.solution[step] = 1
	f.backward(f.solution, f.nodes[:last+1])
	direction := make([]float64, len(f.order))
	f.unpermute(direction, f.solution)
	return direction
}
