// Package sensitivity finds how the optimum of a linear program answers a change in its data.
//
// A simplex basis gives one of many multipliers where a program is degenerate, and ranges that end
// too soon. So each figure here is the optimum of a small program of its own, over the directions that
// leave the plan (Jansen, de Jong, Roos and Terlaky, "Sensitivity analysis in linear programming:
// just be careful!", 1997). Those differ only in their bounds, and each starts from the last one's basis.
package sensitivity

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"kaplan/lp"
)

// Corner is an optimal plan of a program, with the limits that it rests on.
type Corner struct {
	program lp.Problem
	x       []float64
	// cone has the directions in which a short step stays feasible, and the rows that bind.
	cone  lp.Problem
	place []int // each row's in the cone; -1 if it has slack
	// basis is optimal for the cone; nil until it has been solved.
	basis  []lp.State
	prices lp.Solution
}

// At prepares to study an optimal plan. binds says of a row that it rests on its limit.
func At(p lp.Problem, x []float64, binds func(row int) bool) *Corner {
	c := &Corner{program: p, x: x, cone: lp.Problem{Cost: p.Cost, Lower: make([]float64, len(x)), Upper: make([]float64, len(x))}}
	for j, v := range x {
		c.cone.Lower[j], c.cone.Upper[j] = stop(Rests(v, p.Lower[j]), -1), stop(Rests(v, p.Upper[j]), 1)
	}
	for i, row := range p.Rows {
		if c.place = append(c.place, -1); binds(i) {
			row.Lower, row.Upper = stop(!math.IsInf(row.Lower, 0), -1), stop(!math.IsInf(row.Upper, 0), 1)
			c.place[i], c.cone.Rows = len(c.cone.Rows), append(c.cone.Rows, row)
		}
	}
	return c
}

// Rests says that a value is at a bound.
func Rests(value, bound float64) bool {
	return math.Abs(value-bound) <= Resting*max(1, math.Abs(value))
}

func stop(rests bool, side int) float64 {
	if rests {
		return 0
	}
	return math.Inf(side)
}

// IsDegenerate says that a vertex may have several sets of multipliers.
func (c *Corner) IsDegenerate() bool {
	resting := len(c.cone.Rows)
	for j := range c.x {
		if c.cone.Lower[j] == 0 || c.cone.Upper[j] == 0 {
			resting++
		} else if math.IsInf(c.program.Lower[j], 0) && math.IsInf(c.program.Upper[j], 0) && c.x[j] == 0 {
			return true // it may be no vertex
		}
	}
	return resting != len(c.x)
}

// IsOptimal confirms that no direction gains. The other methods need that.
func (c *Corner) IsOptimal(ctx context.Context) bool {
	solver := lp.New(c.cone)
	c.prices = solver.Solve(ctx)
	c.basis = slices.Clone(solver.Basis())
	return c.prices.Status == lp.Optimal
}

// Probe asks about a Corner. Each goroutine has its own.
type Probe struct {
	*Corner
	ctx       context.Context
	cones     *lp.Solver
	faces     *lp.Solver // the program itself; nil until it is needed
	direction []float64
	failed    bool
}

// Each asks count questions on all the processors, and says whether every one was answered.
func (c *Corner) Each(ctx context.Context, count int, ask func(p *Probe, k int)) bool {
	var workers sync.WaitGroup
	var failed atomic.Bool
	const perWorker = 100 // fewer do not repay a factorisation
	share := max(perWorker, (count+runtime.GOMAXPROCS(0)-1)/runtime.GOMAXPROCS(0))
	for first := 0; first < count; first += share {
		workers.Go(func() {
			p := &Probe{Corner: c, ctx: ctx, cones: lp.New(c.cone)}
			p.cones.SetBasis(c.basis)
			for k := first; k < min(first+share, count) && !p.failed; k++ {
				ask(p, k)
			}
			if p.failed || ctx.Err() != nil {
				failed.Store(true)
			}
		})
	}
	workers.Wait()
	return !failed.Load()
}

// cheapest gives the least cost of a direction in the cone as it stands: NaN if there is none.
func (p *Probe) cheapest() float64 {
	status := p.cones.Reoptimise(p.ctx, math.Inf(1), math.MaxInt).Status
	if status != lp.Optimal && status != lp.Infeasible {
		p.cones.SetBasis(p.basis)
		status = p.cones.Solve(p.ctx).Status
	}
	if status != lp.Optimal {
		p.failed = p.failed || status != lp.Infeasible
		return math.NaN()
	}
	p.direction = p.cones.Point(p.direction)
	cost, size := 0.0, 0.0
	for j, d := range p.direction {
		cost, size = cost+p.cone.Cost[j]*d, size+math.Abs(p.cone.Cost[j]*d)
	}
	if math.Abs(cost) <= cancelled*size {
		return 0
	}
	return cost
}

// Slope is the rate at which the least cost changes as a row's limit rises (way 1) or falls (-1),
// for each unit of the limit. It is NaN if that move is infeasible.
func (p *Probe) Slope(row int, way float64) float64 {
	if p.place[row] < 0 {
		return 0
	}
	defer p.push(row, way)()
	return way * p.cheapest()
}

func (p *Probe) push(row int, way float64) (undo func()) {
	k := p.place[row]
	r := p.cone.Rows[k]
	p.cones.SetRowBounds(k, r.Lower+way, r.Upper+way)
	return func() { p.cones.SetRowBounds(k, r.Lower, r.Upper) }
}

// BoundSlope is Slope for the bound that a variable rests on, as it rises.
func (p *Probe) BoundSlope(j int) float64 {
	lower, upper := p.cone.Lower[j], p.cone.Upper[j]
	if lower != 0 && upper != 0 {
		return 0
	}
	return p.cheapestWith(j, lower+1, upper+1)
}

func (p *Probe) cheapestWith(j int, lower, upper float64) float64 {
	p.cones.SetBounds(j, lower, upper)
	defer p.cones.SetBounds(j, p.cone.Lower[j], p.cone.Upper[j])
	return p.cheapest()
}

// CostReach is how far a variable's cost may rise (way 1) or fall (-1) while the plan stays optimal:
// the least loss from a unit of it in the direction that the change favours.
func (p *Probe) CostReach(j int, way float64) float64 {
	if -way < p.cone.Lower[j] || -way > p.cone.Upper[j] {
		return math.Inf(1)
	}
	if loss := p.cheapestWith(j, -way, -way); !math.IsNaN(loss) {
		return max(loss, 0)
	}
	return math.Inf(1)
}
