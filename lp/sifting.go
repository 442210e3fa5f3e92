package lp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kaplan/internal/lp/simplex"
)

// Sifting (Bixby, Gregory, Lustig, Marsten and Shanno 1992) solves a wide problem over a few of its columns
// at a time. Its only product is a starting basis.

const (
	// A problem is wide with widthRatio columns for each row, and fewestSifted in all.
	widthRatio, fewestSifted = 12, 3000
	// Each row brings in its columnsPerRow best at first, or more if it is longer than most, and a round adds columnsPerRow for each row.
	columnsPerRow, mostSiftings = 3, 30
	// siftingWork, for each entry, is about half of what barrier steps would take.
	siftingWork = 1200
	// leastProfit, beside its terms, is the reduced cost that brings a column in.
	leastProfit = 1e-9
)

type candidate struct {
	column int
	cost   float64
}

func cheapest(candidates []candidate, count int) []candidate {
	if len(candidates) > count {
		slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.cost, b.cost), a.column-b.column) })
	}
	return candidates[:min(len(candidates), count)]
}

func isWide(p Problem) bool { return len(p.Cost) >= max(fewestSifted, widthRatio*len(p.Rows)) }

// sift gives nil for a problem that is not wide. settled says that no other column would help.
func sift(ctx context.Context, p Problem, entries int) (basis []simplex.State, settled bool) {
	n, account := len(p.Cost), &simplex.Allowance{Left: siftingWork * entries}
	if !isWide(p) || entries == 0 {
		return nil, false
	}
	working := firstColumns(p, entries)
	basis = slices.Concat(slices.Repeat([]simplex.State{simplex.AtLower}, n), slices.Repeat([]simplex.State{simplex.Basic}, len(p.Rows)))
	for round := 0; round < mostSiftings && account.Spend(10*entries); round++ {
		part, columns := restricted(p, working)
		engine, states := simplex.New(part), make([]simplex.State, 0, len(columns)+len(p.Rows))
		for _, j := range columns {
			states = append(states, basis[j])
		}
		engine.Account = account
		engine.SetBasis(append(states, basis[n:]...))
		solution := engine.Solve(ctx)
		for k, j := range columns {
			basis[j] = engine.Basis()[k]
		}
		copy(basis[n:], engine.Basis()[len(columns):])
		if solution.Status != Optimal && solution.Status != Infeasible {
			break
		}
		if !addColumns(p, working, solution) {
			return basis, true
		}
	}
	return basis, false
}

// firstColumns takes each row's cheapest, and every column that cannot be left at zero.
func firstColumns(p Problem, entries int) []bool {
	working := make([]bool, len(p.Cost))
	for j, lower := range p.Lower {
		working[j] = lower != 0
	}
	for _, row := range p.Rows {
		// The best so far are kept in order, which most of a long row's entries need only one look to pass.
		best := make([]candidate, 0, columnsPerRow*(1+len(row.Index)*len(p.Rows)/entries)+1)
		for _, j := range row.Index {
			if len(best) == cap(best)-1 && p.Cost[j] >= best[len(best)-1].cost {
				continue
			}
			at, _ := slices.BinarySearchFunc(best, p.Cost[j], func(c candidate, cost float64) int { return cmp.Compare(c.cost, cost) })
			best = slices.Insert(best, at, candidate{j, p.Cost[j]})
			best = best[:min(len(best), cap(best)-1)]
		}
		for _, c := range best {
			working[c.column] = true
		}
	}
	return working
}

func restricted(p Problem, working []bool) (part Problem, columns []int) {
	place := make([]int, len(working))
	for j, in := range working {
		if in {
			place[j], columns = len(columns), append(columns, j)
			part.Cost, part.Lower, part.Upper = append(part.Cost, p.Cost[j]), append(part.Lower, p.Lower[j]), append(part.Upper, p.Upper[j])
		}
	}
	index, value := make([]int, 0, 2*len(columns)), make([]float64, 0, 2*len(columns))
	for _, row := range p.Rows {
		start := len(index)
		for k, j := range row.Index {
			if working[j] {
				index, value = append(index, place[j]), append(value, row.Value[k])
			}
		}
		part.Rows = append(part.Rows, Row{Index: index[start:], Value: value[start:], Lower: row.Lower, Upper: row.Upper})
	}
	return part, columns
}

// addColumns brings in those that would lower the cost, or mend an infeasibility, and says whether there were any.
func addColumns(p Problem, working []bool, solution Solution) bool {
	worth := make([]float64, len(working))
	for i, y := range solution.Duals {
		for k := 0; y != 0 && k < len(p.Rows[i].Index); k++ {
			worth[p.Rows[i].Index[k]] += y * p.Rows[i].Value[k]
		}
	}
	var candidates []candidate
	for j, cost := range p.Cost {
		switch {
		case working[j]:
		case solution.Status == Infeasible && worth[j] > leastProfit:
			candidates = append(candidates, candidate{j, cost / worth[j]})
		case solution.Status == Optimal && worth[j]-cost > leastProfit*math.Abs(cost):
			candidates = append(candidates, candidate{j, cost - worth[j]})
		}
	}
	for _, c := range cheapest(candidates, columnsPerRow*len(p.Rows)) {
		working[c.column] = true
	}
	return len(candidates) > 0
}
