package local

import (
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
)

// annealWork, in evaluated nodes, is the budget of a search over orders.
const annealWork = 4e7

// anneal searches the orders of all-different decisions by reversals, insertions and swaps, and takes a
// worse one less and less often (Kirkpatrick, Gelatt and Vecchi 1983).
func anneal(b *bounds.Bounds, r *reformulate.Reformulation, groups [][]int, start []float64) {
	const rounds, coolest = 4, 1e-3
	random, n := rand.New(rand.NewPCG(1967, 2)), len(r.Model.Variables)
	x := r.RestoreWhole(start)
	for _, group := range groups { // the nearest order to the start
		for rank, j := range slices.SortedStableFunc(slices.Values(group), func(j, k int) int { return int(start[j] - start[k]) }) {
			x[j] = float64(rank + 1)
		}
	}
	trials := min(annealWork/r.Model.Graph.Len(), 800*n*n) / rounds
	for range rounds {
		now, heat := standingOf(r, x, standing{objective: math.Inf(-1)}), 0.0
		best, bestX := now, x
		for trial := 0; trial < trials && b.Context().Err() == nil; trial++ {
			moved := reorder(r, random, groups, x)
			next := standingOf(r, moved, standing{objective: math.Inf(-1)})
			loss := next.objective - now.objective
			if trial < n && loss > 0 && !math.IsInf(loss, 0) {
				heat += loss / float64(n)
			}
			if !now.beats(next) || next.excess == now.excess && loss < heat*math.Pow(coolest, float64(trial)/float64(trials))*random.ExpFloat64() {
				x, now = moved, next
			}
			if now.beats(best) {
				best, bestX = now, x
			}
		}
		b.Offer(bestX)
		b.Record("local", 0, nil)
	}
}

func reorder(r *reformulate.Reformulation, random *rand.Rand, groups [][]int, x []float64) []float64 {
	group := groups[random.IntN(len(groups))]
	if len(group) < len(x) && random.IntN(3) == 0 {
		return r.RestoreWhole(move(r, random, x))
	}
	order := make([]float64, len(group))
	for k, j := range group {
		order[k] = x[j]
	}
	a, z := random.IntN(len(group)), random.IntN(len(group))
	switch part := order[min(a, z) : max(a, z)+1]; random.IntN(4) {
	case 0:
		order[a], order[z] = order[z], order[a]
	case 1:
		turn := 1 + random.IntN(len(part))
		copy(part, slices.Concat(part[turn:], part[:turn]))
	default:
		slices.Reverse(part)
	}
	x = slices.Clone(x)
	for k, j := range group {
		x[j] = order[k]
	}
	return x
}
