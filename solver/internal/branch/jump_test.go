package branch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The loads are cut from full trucks, which then get one unit of room each.
func TestJumpPacksTrucksThatAreAllButFull(t *testing.T) {
	const trucks, room = 12, 150
	for seed := range uint64(5) {
		b := &builder{random: rand.New(rand.NewPCG(seed, 2023))}
		var weights []float64
		for range trucks {
			first, second := b.between(20, 65), b.between(20, 65)
			weights = append(weights, first, second, room-1-first-second)
		}
		places := make([][]int, len(weights))
		for range trucks {
			var loads []int
			for k := range weights {
				loads = append(loads, b.column(0, 1, true))
				places[k] = append(places[k], loads[k])
			}
			b.row(math.Inf(-1), room, loads, weights...)
		}
		for _, some := range places {
			b.row(1, 1, some, slices.Repeat([]float64{1}, trucks)...)
		}
		s := newSearch(t.Context(), b.Problem, Options{Work: 200 * millisecond})
		s.domain, s.x = newDomain(s.stage), make([]float64, len(b.Integer))
		if s.jump(); s.best == nil || !satisfiesRows(b.Problem, s.best) {
			t.Errorf("seed %d: %v", seed, s.best)
		}
	}
}
