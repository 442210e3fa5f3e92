// Package tour solves a model whose all-different decisions are the stops of a tour, as a choice of
// legs. Any other constraint is only checked, so the bound holds with it, but need not be reached.
package tour

import (
	"math"
	"slices"

	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/branch"
)

// Solve offers a short tour, and then proves the shortest. work limits the tree as in branch.Options.
func (t *Tour) Solve(b *bounds.Bounds, work int) {
	w, order := newNetwork(t.cost), shortTour(b.Context(), t.cost)
	t.offer(b, w, order)
	b.Record("local", 0, nil)
	upper := length(t.cost, order)
	if !t.dropLongLegs(b, w, order) || !b.IsOpen() {
		return
	}
	shown := 0
	prove := func(lower float64) { b.Prove(min(lower, upper)+t.constant, bounds.BySearch) }
	result := branch.Solve(b.Context(), branch.Problem{LP: w.problem(), Integer: slices.Repeat([]bool{true}, len(w.legs)), Curves: w, Start: w.pointOf(order),
		Accept: func(x []float64) (float64, bool) {
			order := w.orderOf(x)
			if order == nil {
				return 0, false
			}
			return length(t.cost, order), true
		}, Keep: func(x []float64) { t.offer(b, w, w.orderOf(x)) }}, branch.Options{Work: work,
		Closed: func(lower, upper float64) bool { return upper-lower <= b.Tolerance(upper+t.constant)/2 },
		Progress: func(lower, _ float64, nodes, _ int) bool {
			if prove(lower); nodes > shown+shown/4 {
				shown = nodes
				b.Record("branch", 0, nil)
			}
			return b.IsOpen()
		}})
	if result.Status == lp.Infeasible && math.IsInf(upper, 1) {
		b.ProveInfeasible(bounds.BySearch, nil)
	} else if !math.IsInf(result.Lower, 1) {
		prove(result.Lower)
	}
	b.Record("branch", result.Cuts, nil)
}

// dropLongLegs solves the linear program with all its cuts, and leaves in the network only the legs
// that a tour shorter than the given one could take. It says whether there is any more to search.
func (t *Tour) dropLongLegs(b *bounds.Bounds, w *network, order []int) bool {
	solver, upper, x := lp.New(w.problem()), length(t.cost, order), make([]float64, len(w.legs))
	for round := 1; b.IsOpen(); round++ {
		out := solver.Reoptimise(b.Context(), math.Inf(1), math.MaxInt)
		if out.Status != lp.Optimal {
			return true
		}
		x = solver.Point(x)
		cuts := w.Cuts(x)
		b.Prove(min(out.Bound, upper)+t.constant, bounds.BySearch)
		if b.Record("branch", len(cuts), nil); len(cuts) > 0 && round < mostRounds {
			solver.AddRows(cuts...)
			continue
		}
		var kept [][2]int
		for j, taken := range w.pointOf(order) {
			if taken == 1 || x[j] > 0 || !(out.Bound+solver.Reduced(j) > upper+b.Tolerance(upper)) {
				kept = append(kept, w.legs[j])
			}
		}
		w.legs = kept
		return true
	}
	return false
}

// offer tries an order from each start, and backwards where that is as long, until the other constraints allow one.
func (t *Tour) offer(b *bounds.Bounds, w *network, order []int) {
	order, x := slices.Clone(order), make([]float64, len(t.stops))
	for range 2 {
		for start, first := range order {
			if len(order) > len(x) && first != len(x) { // a path runs from its ends' city
				continue
			}
			for k, stop := range t.stops {
				x[stop] = float64(order[(start+len(order)-len(x)+k)%len(order)] + 1)
			}
			if point, ok := b.Check(x); ok && slices.Equal(point.X, x) {
				b.Offer(x)
				b.OfferPrices(nil)
				return
			}
		}
		if slices.Reverse(order); !w.symmetric {
			return
		}
	}
}
