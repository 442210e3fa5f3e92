// Package convex combines Newton steps, the simplex and cutting planes into the methods
// for a continuous program that is proved convex.
package convex

import (
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/cutting"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
)

// Method minimises a convex program.
type Method func(b *bounds.Bounds, p *program.Program)

// Auto runs each method in turn, from the bounds and the incumbent that the earlier ones left.
func Auto(b *bounds.Bounds, p *program.Program) {
	smooth := reformulate.Smooth(p)
	b.InTurn(
		func() { newtonOrSimplex(b, p, smooth) },
		func() { SeekInterior(b, p) },
		func() { newton.Minimise(b, p, smooth, newton.Monotone, b.Interior) },
		func() { cutting.Finish(b, p, reformulate.Split(smooth)) },
	)
}

// Quick is the first of Auto's methods, which settles nearly every program.
func Quick(b *bounds.Bounds, p *program.Program) { newtonOrSimplex(b, p, reformulate.Smooth(p)) }

func newtonOrSimplex(b *bounds.Bounds, p, smooth *program.Program) {
	if smooth.IsLinear() {
		cutting.Simplex(b, smooth)
		if !b.IsOpen() {
			return
		}
	}
	if b.Watched && earlyInterior(b, p) && !b.IsOpen() {
		return
	}
	newton.Minimise(b, p, smooth, newton.PredictorCorrector, nil)
}

// Kelley is Kelley's method. Where rounding keeps its vertices just outside the set, it
// finds an x* after all, and takes the boundary point on the way to the last of them.
func Kelley(b *bounds.Bounds, p *program.Program) {
	vertex := cutting.Kelley(b, p, reformulate.Epigraph(p))
	if vertex == nil || !b.IsOpen() {
		return
	}
	SeekInterior(b, p)
	if b.IsOpen() && b.Interior != nil {
		b.Offer(cutting.NewSet(p).BoundaryPoint(b.Interior, vertex))
		b.Record("kaplan", 0, nil)
	}
}

// Solve applies a method to a model that is proved convex, level by level if its objective
// is a ratio. It says whether the programs that were needed were all convex.
func Solve(b *bounds.Bounds, r *reformulate.Reformulation, method Method) (convex bool) {
	b = b.Through(r.Outer())
	if r.Minimand.IsRatio {
		return levels(b, r, method)
	}
	method(b, r.Program)
	return true
}
