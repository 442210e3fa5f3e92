package lp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kaplan/internal/lp/barrier"
	"kaplan/internal/lp/presolve"
	"kaplan/internal/lp/simplex"
)

// Decomposition (Dantzig and Wolfe 1960) prices the linking rows, and solves each block alone at those prices. The
// master problem here is the whole one, kept to the columns used so far. Where a block's plan uses few of its
// columns, as a route does of a network's roads, presolve leaves little of that. The only product is a point to
// cross over from.

const (
	// It pays only up to these shares of the number of rows: for the columns that the rough plan uses, the linking
	// rows, and the rows of a presolved master.
	usedShare, linkingShare, masterShare = 0.85, 0.125, 0.4
	// The rounds end at a relative gap of closeGap. One takes about roundWork for each entry.
	closeGap, mostRounds, roundWork = 1e-5, 12, 400
	// A price may at first move so far as to add firstReach times their size to the costs in its row.
	firstReach, reachGrowth = 30, 10
)

type decomposition struct {
	Problem
	partition
	working []bool // by column
	// By linking row. The master keeps each price within reach of the last (Marsten, Hogan and Blankenship 1975).
	prices, reach []float64
	master        master
}

// master is the last restricted problem, with its optimal basis. The linking rows come first.
type master struct {
	Problem
	columns   []int // of the whole; the elastic ones follow them
	basis     []State
	objective float64 // infinite if a price went as far as it could
}

// decompose takes a rough plan and prices close to the optimum. It gives nil for a problem that it does not suit.
func decompose(ctx context.Context, p Problem, rough Solution, account barrier.Account) *Solution {
	d, used := &decomposition{Problem: p, working: make([]bool, len(p.Cost)), master: master{objective: math.Inf(1)}}, 0
	for j, x := range rough.X {
		if d.working[j] = x != 0 || p.Lower[j] != 0; d.working[j] {
			used++
		}
	}
	if float64(used) > usedShare*float64(len(p.Rows)) {
		return nil
	}
	if d.partition = newPartition(p); float64(len(d.linking)) > linkingShare*float64(len(p.Rows)) {
		return nil
	}
	d.prices, d.reach = gathered(rough.Duals, d.linking), d.firstReach()
	for round, work := 0, roundWork*countEntries(p); account.Spend(work); round++ {
		bound, ok := d.priceBlocks(ctx)
		if ok && (d.master.objective-bound <= closeGap*math.Abs(bound) || round == mostRounds) {
			return d.point(ctx)
		}
		if !ok || !d.solveMaster(ctx) {
			break
		}
	}
	return nil
}

func (d *decomposition) firstReach() []float64 {
	reach, typical := make([]float64, len(d.linking)), 0.0
	for _, c := range d.Cost {
		typical += math.Abs(c) / float64(len(d.Cost))
	}
	for k, i := range d.linking {
		row, costs, entries := d.Rows[i], 0.0, 0.0
		for e, j := range row.Index {
			costs, entries = costs+cmp.Or(math.Abs(d.Cost[j]), typical, 1), entries+math.Abs(row.Value[e])
		}
		reach[k] = firstReach * cmp.Or(costs, 1) / cmp.Or(entries, 1)
	}
	return reach
}

// priceBlocks solves the blocks at the present prices, and gives the Lagrangian bound.
func (d *decomposition) priceBlocks(ctx context.Context) (bound float64, ok bool) {
	cost := slices.Clone(d.Cost)
	for k, i := range d.linking {
		row, price := d.Rows[i], d.prices[k]
		worth := min(price*row.Lower, price*row.Upper)
		if !(worth > math.Inf(-1)) { // no price, or rounding gave it the wrong sign
			d.prices[k] = 0
			continue
		}
		bound += worth
		for e, j := range row.Index {
			cost[j] -= price * row.Value[e]
		}
	}
	if !solveBlocks(ctx, d.Problem, d.blocks, cost) {
		return 0, false
	}
	for _, j := range d.loose { // always in the master, whose prices leave none of them endlessly profitable
		if least := min(cost[j]*d.Lower[j], cost[j]*d.Upper[j]); least > math.Inf(-1) {
			bound += least
		}
		d.working[j] = true
	}
	for _, b := range d.blocks {
		bound += b.solution.Objective
		for k, x := range b.solution.X {
			d.working[b.columns[k]] = d.working[b.columns[k]] || x != 0
		}
	}
	return bound, true
}

// restrict makes the master problem. Elastic columns buy and sell each linking row's limit at the ends of its price's reach.
func (d *decomposition) restrict() {
	m := &d.master
	m.Problem, m.columns = restricted(d.Problem, d.working)
	rows := m.Rows
	m.Rows = gathered(rows, d.linking)
	for k, row := range m.Rows {
		for _, side := range [...]struct{ sign, limit float64 }{{1, row.Lower}, {-1, row.Upper}} {
			if cost := side.sign*d.prices[k] + d.reach[k]; cost < 0 || !math.IsInf(side.limit, 0) {
				row.Index, row.Value = append(slices.Clip(row.Index), len(m.Cost)), append(slices.Clip(row.Value), side.sign)
				m.Cost, m.Lower, m.Upper = append(m.Cost, cost), append(m.Lower, 0), append(m.Upper, math.Inf(1))
			}
		}
		m.Rows[k] = row
	}
	for _, b := range d.blocks {
		for _, i := range b.rows {
			if len(rows[i].Index) > 0 {
				m.Rows = append(m.Rows, rows[i])
			}
		}
	}
}

// solveMaster finds new prices, and says whether it did.
func (d *decomposition) solveMaster(ctx context.Context) bool {
	d.restrict()
	m := &d.master
	reduction, small, ok := presolve.Reduce(ctx, m.Problem)
	if !ok || float64(len(small.Rows)) > masterShare*float64(len(d.Rows)) {
		return false
	}
	engine, solution := race(ctx, small)
	if solution.Status != Optimal {
		return false
	}
	var duals []float64
	m.basis, duals = reduction.Restore(engine.Basis(), solution)
	m.objective = solution.Objective + reduction.Offset
	for k, price := range duals[:len(d.linking)] {
		if math.Abs(price-d.prices[k]) > 0.999*d.reach[k] {
			d.reach[k], m.objective = reachGrowth*d.reach[k], math.Inf(1)
		}
		d.prices[k] = price
	}
	return true
}

// point has the master's plan, and the prices that the blocks give.
func (d *decomposition) point(ctx context.Context) *Solution {
	n, engine := len(d.Cost), simplex.New(d.master.Problem)
	engine.SetBasis(d.master.basis)
	plan := engine.Attempt(ctx, math.MaxInt, false)
	if plan.Status != Optimal {
		return nil
	}
	point := &Solution{X: make([]float64, n), Reduced: make([]float64, n), Duals: make([]float64, len(d.Rows))}
	for k, j := range d.master.columns {
		point.X[j], point.Reduced[j] = plan.X[k], reducedCost(engine, plan, k)
	}
	for k, i := range d.linking {
		point.Duals[i] = d.prices[k]
	}
	for _, b := range d.blocks {
		for k, j := range b.columns {
			point.Reduced[j] = reducedCost(b.engine, b.solution, k)
		}
		for k, i := range b.rows {
			point.Duals[i] = b.solution.Duals[k]
		}
	}
	return point
}

// reducedCost is exactly zero for a basic column, by which the crossover knows it.
func reducedCost(engine *simplex.Solver, solution Solution, column int) float64 {
	if engine.Basis()[column] == Basic {
		return 0
	}
	return solution.Reduced[column]
}
