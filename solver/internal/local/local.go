// Package local looks for good points of a model that is not proved convex. It only ever
// offers points: nothing here proves a bound.
package local

import (
	"context"
	"math/rand/v2"
	"slices"

	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// Search descends from the given point, if any, from the file's, and from seeded ones.
func Search(b *bounds.Bounds, r *reformulate.Reformulation, given []float64, gap float64) {
	b.OfferPrices(nil)
	starts, rough := Starts(r, given), r.Jumps() || r.IsOpaque()
	continuous := slices.ContainsFunc(r.Model.Variables, func(v model.Variable) bool { return !v.Integer })
	switch {
	case !r.HasIntegers():
		descendFromEach(b, r, starts)
	case rough && (!continuous || r.Model.Graph.Permutations() != nil):
		if anneal(b, r, starts[0]); continuous && b.Incumbent() != nil {
			Descent(b, r, gap)(b.Incumbent())
		}
		return
	default:
		searchIntegers(b, r, starts, gap)
	}
	if before := b.Upper(); rough && b.IsOpen() {
		if evolve(b, r); b.Upper() < before {
			probe(b, r, nil)
			b.OfferPrices(nil)
			Descent(b, r, gap)(b.Incumbent())
			b.Record("local", 0, nil)
		}
	}
}

func descendFromEach(b *bounds.Bounds, r *reformulate.Reformulation, starts [][]float64) {
	base := r.Program.WithObjective(r.Objective)
	smooth, stationary := reformulate.Smooth(base), 0
	for _, start := range starts {
		b.Offer(start)
		if newton.Descend(b, base, smooth, start) {
			stationary++
		}
		if b.Ray() != nil {
			return
		}
		b.Record("local", 0, nil)
		if !b.IsOpen() {
			return
		}
	}
	if b.Incumbent() != nil && stationary >= len(starts)/2 && !r.Jumps() && !r.IsOpaque() {
		return
	}
	before := b.Upper()
	probe(b, r, starts)
	if b.Upper() < before {
		b.OfferPrices(nil)
		newton.Descend(b, base, smooth, b.Incumbent())
		b.Record("local", 0, nil)
	}
}

// SolveFrom solves a continuous model more tightly than the gap: in full if it is convex, and
// otherwise from one start.
func SolveFrom(ctx context.Context, m *model.Model, start []float64, gap float64) (*reformulate.Reformulation, *bounds.Bounds) {
	return solveFrom(ctx, m, start, gap, true)
}

func solveFrom(ctx context.Context, m *model.Model, start []float64, gap float64, thorough bool) (*reformulate.Reformulation, *bounds.Bounds) {
	r := reformulate.New(ctx, m)
	rules := r.Rules(gap / 100)
	rules.Observe = func(step bounds.Step) bool { return step.Iteration+1 < mostIterations }
	b := bounds.New(ctx, rules)
	if r.HasCrossedBounds() {
		return r, b
	}
	r.ProveFloor(b)
	if !r.IsConvex() || !convex.Solve(b, r, convex.Auto) {
		if b.OfferPrices(nil); thorough {
			descendFromEach(b, r, [][]float64{start})
		} else {
			Descent(b, r, gap)(start)
		}
	}
	return r, b
}

const (
	// mostIterations limits SolveFrom.
	mostIterations = 200
	// With fewVariables, one term's well is worth a start of its own.
	fewVariables = 20
)

// Starts gives the points in the file, a central one, and seeded ones: fewer for a large model.
func Starts(r *reformulate.Reformulation, given []float64) [][]float64 {
	var starts [][]float64
	for _, x := range [][]float64{given, verify.SavedPoint(r.Model)} {
		if x != nil {
			starts = append(starts, x)
		}
	}
	starts = append(starts, r.Program.Inside(nil, 1))
	n := len(r.Model.Variables)
	if !r.HasConvexObjective && n <= fewVariables {
		landmarks := r.Program.Landmarks(r.Objective)
		starts = append(starts, landmarks[:min(len(landmarks), 4)]...)
	}
	random := rand.New(rand.NewPCG(1967, uint64(n)))
	for trial := range min(max(40000/(r.Model.Graph.Len()+n*n/10), 3), 24) {
		x := make([]float64, n)
		for j := range x {
			x[j] = r.Program.Sample(random, j, starts[0][j], trial)
		}
		starts = append(starts, x)
	}
	return starts
}

// Descent gives a function that descends from one start, with any integers held at their nearest values.
func Descent(b *bounds.Bounds, r *reformulate.Reformulation, gap float64) func(start []float64) {
	if !r.HasIntegers() {
		base := r.Program.WithObjective(r.Objective)
		smooth := reformulate.Smooth(base)
		return func(start []float64) {
			b.Offer(start)
			newton.Descend(b, base, smooth, start)
		}
	}
	return func(start []float64) {
		start = r.RestoreWhole(start)
		b.Offer(start)
		if _, found := solveFrom(b.Context(), reformulate.WithIntegersFixed(r.Model, start), start, gap, false); found.Incumbent() != nil {
			b.Offer(found.Incumbent())
		}
	}
}
