package lp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"kaplan/internal/lp/barrier"
	"kaplan/internal/lp/simplex"
)

// sharedRoads sends each good over a square grid, from a random town to three others, which may go short. The roads' rows come first.
// Odd roads are written as lower limits, and every fifth can be widened at a price.
func sharedRoads(seed uint64, side, goods int, capacity float64) Problem {
	random := rand.New(rand.NewPCG(seed, 1960))
	var p Problem
	var roads [][2]int
	for town := range side * side {
		if town%side > 0 {
			roads = append(roads, [2]int{town - 1, town}, [2]int{town, town - 1})
		}
		if town >= side {
			roads = append(roads, [2]int{town - side, town}, [2]int{town, town - side})
		}
	}
	addColumn := func(cost float64, rows []int, values ...float64) {
		for k, i := range rows {
			p.Rows[i].Index, p.Rows[i].Value = append(p.Rows[i].Index, len(p.Cost)), append(p.Rows[i].Value, values[k])
		}
		p.Cost, p.Lower, p.Upper = append(p.Cost, cost), append(p.Lower, 0), append(p.Upper, math.Inf(1))
	}
	sign := func(road int) float64 { return float64(1 - 2*(road%2)) }
	for r := range roads {
		p.Rows = append(p.Rows, []Row{{Lower: math.Inf(-1), Upper: capacity}, {Lower: -capacity, Upper: math.Inf(1)}}[r%2])
		if r%5 == 4 {
			addColumn(3, []int{r}, -sign(r))
		}
	}
	for range goods {
		first := len(p.Rows)
		p.Rows = append(p.Rows, make([]Row, side*side)...)
		for k, town := range random.Perm(side * side)[:4] {
			if p.Rows[first+town] = (Row{Lower: -7}); k > 0 {
				p.Rows[first+town] = Row{Lower: float64(k), Upper: float64(k)}
				addColumn(100, []int{first + town}, 1)
			}
		}
		for r, road := range roads {
			addColumn(1+random.Float64(), []int{r, first + road[0], first + road[1]}, sign(r), -1, 1)
		}
	}
	return p
}

func TestPartitionFindsTheGoodsAndTheRoads(t *testing.T) {
	parts := newPartition(sharedRoads(1, 4, 20, 12))
	if len(parts.blocks) != 20 || len(parts.linking) != 48 || len(parts.loose) != 9 || parts.linking[47] != 47 {
		t.Errorf("%d blocks, linking rows %v, loose columns %v", len(parts.blocks), parts.linking, parts.loose)
	}
}

// From no plan and no prices, which is as rough as a start can be.
func TestDecompositionEndsAtOptimalPlanAndPrices(t *testing.T) {
	for seed := range uint64(5) {
		p := sharedRoads(seed, 4, 40, 16)
		want := New(p).Solve(t.Context())
		near := decompose(t.Context(), p, Solution{Duals: make([]float64, len(p.Rows))}, &simplex.Allowance{Left: math.MaxInt})
		if near == nil {
			t.Fatalf("seed %d: no point", seed)
		}
		objective, bound := 0.0, 0.0
		for j, c := range p.Cost {
			objective += c * near.X[j]
		}
		for i, row := range p.Rows {
			if value := row.Activity(near.X); value < row.Lower-1e-7 || value > row.Upper+1e-7 {
				t.Errorf("seed %d: row %d is %v", seed, i, value)
			}
			if y := near.Duals[i]; y != 0 {
				bound += min(y*row.Lower, y*row.Upper)
			}
		}
		if allowed := closeGap * want.Objective; math.Abs(objective-want.Objective) > allowed || math.Abs(bound-want.Objective) > allowed || slices.Min(near.Reduced) < -1e-7 {
			t.Errorf("seed %d: %v to %v, want %v", seed, bound, objective, want.Objective)
		}
	}
}

func TestDecompositionLeavesAloneWhatItDoesNotSuit(t *testing.T) {
	unbounded, fewGoods := sharedRoads(1, 4, 40, 16), sharedRoads(1, 4, 4, 21)
	unbounded.Cost[len(unbounded.Cost)-1] = -10
	for name, p := range map[string]Problem{"an unbounded block": unbounded, "too few blocks": fewGoods} {
		if decompose(t.Context(), p, Solution{Duals: make([]float64, len(p.Rows))}, &simplex.Allowance{Left: math.MaxInt}) != nil {
			t.Errorf("%s gave a point", name)
		}
	}
}

func TestCrossoverFromADecompositionIsShort(t *testing.T) {
	p, taken := sharedRoads(1, 11, 32, 5), false
	engine := simplex.New(p)
	engine.Account = &simplex.Allowance{Left: math.MaxInt}
	got := engine.SolveFromInside(t.Context(), func(ctx context.Context, p Problem, rough Solution, account barrier.Account) *Solution {
		near := decompose(ctx, p, rough, account)
		taken = near != nil
		return near
	})
	if !taken || got.Status != Optimal || 20*got.Iterations > len(p.Rows) {
		t.Errorf("decomposed: %v; %s after %d pivots", taken, got.Status, got.Iterations)
	}
}
