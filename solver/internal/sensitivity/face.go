package sensitivity

import (
	"context"
	"math"
	"slices"

	"kaplan/lp"
)

// The optimal face is the set of all optimal plans: those that rest on every limit with a price.

// SlopeAndReach gives Slope, and how far the limit may move while that holds.
func (p *Probe) SlopeAndReach(row int, way float64, unique bool) (slope, reach float64) {
	r := &p.program.Rows[row]
	loosens := math.IsInf(r.Lower, 0) && way > 0 || math.IsInf(r.Upper, 0) && way < 0
	if p.place[row] < 0 {
		switch {
		case loosens || math.IsInf(limit(r), 0):
			return 0, math.Inf(1)
		case unique:
			return 0, math.Abs(limit(r) - r.Activity(p.x))
		}
		return 0, p.furthest(row, way, p.prices)
	}
	defer p.push(row, way)()
	switch rate := p.cheapest(); {
	case math.IsNaN(rate):
		return rate, 0
	case rate == 0 && loosens:
		return 0, math.Inf(1)
	case unique && rate != 0 && p.hasOneDirection():
		return way * rate, p.stepLength()
	default:
		return way * rate, p.furthest(row, way, p.cones.Solve(p.ctx))
	}
}

func limit(r *lp.Row) float64 {
	if math.IsInf(r.Lower, 0) {
		return r.Upper
	}
	return r.Lower
}

// hasOneDirection says that every limit which holds the cheapest direction has a price, so no other is as cheap.
func (p *Probe) hasOneDirection() bool {
	return !p.hasFreeMove(p.cones.Solve(p.ctx), p.cones.Basis())
}

func (c *Corner) hasFreeMove(prices lp.Solution, basis []lp.State) bool {
	if prices.Status != lp.Optimal {
		return true
	}
	columns, rows := c.priced(prices)
	for j := range c.x {
		if basis[j] != lp.Basic && !columns[j] && c.cone.Lower[j] != c.cone.Upper[j] {
			return true
		}
	}
	for k, r := range c.cone.Rows {
		if basis[len(c.x)+k] != lp.Basic && !rows[k] && r.Lower != r.Upper {
			return true
		}
	}
	return false
}

// priced says which variables and which of the cone's rows have a price that is more than rounding.
func (c *Corner) priced(prices lp.Solution) (columns, rows []bool) {
	sizes := make([]float64, len(c.x))
	for j, cost := range c.cone.Cost {
		sizes[j] = math.Abs(cost)
	}
	floor := noisyPrice * slices.Max(sizes)
	for k, r := range c.cone.Rows {
		for at, j := range r.Index {
			sizes[j] += math.Abs(prices.Duals[k] * r.Value[at])
		}
	}
	columns, rows = make([]bool, len(c.x)), make([]bool, len(c.cone.Rows))
	for j := range columns {
		columns[j] = math.Abs(prices.Reduced[j]) > cancelled*sizes[j]+floor
	}
	for k, r := range c.cone.Rows {
		for at := 0; at < len(r.Index) && !rows[k]; at++ {
			rows[k] = math.Abs(prices.Duals[k]*r.Value[at]) > cancelled*sizes[r.Index[at]]+floor
		}
	}
	return columns, rows
}

// stepLength is how far the plan may move along the last direction before it meets another limit.
func (p *Probe) stepLength() float64 {
	length, largest := math.Inf(1), 0.0
	for _, d := range p.direction {
		largest = max(largest, math.Abs(d))
	}
	meet := func(value, rate, noise, lower, upper float64) {
		if rate > noise && !Rests(value, upper) {
			length = min(length, (upper-value)/rate)
		} else if rate < -noise && !Rests(value, lower) {
			length = min(length, (lower-value)/rate)
		}
	}
	for j, d := range p.direction {
		meet(p.x[j], d, noisyPrice*largest, p.program.Lower[j], p.program.Upper[j])
	}
	for i := range p.program.Rows {
		if r := &p.program.Rows[i]; p.place[i] < 0 {
			meet(r.Activity(p.x), r.Activity(p.direction), cancelled*r.Magnitude(p.direction), r.Lower, r.Upper)
		}
	}
	return length
}

// furthest is how far a row can go past its limit among the plans that these prices prove optimal.
func (p *Probe) furthest(row int, way float64, prices lp.Solution) float64 {
	if p.failed = p.failed || prices.Status != lp.Optimal; p.failed {
		return math.NaN()
	}
	if p.faces == nil {
		p.faces = lp.New(p.program)
	}
	columns, rows := p.priced(prices)
	for j, v := range p.x {
		if columns[j] {
			p.faces.SetBounds(j, v, v)
		} else {
			p.faces.SetBounds(j, p.program.Lower[j], p.program.Upper[j])
		}
	}
	for i := range p.program.Rows {
		switch r := &p.program.Rows[i]; {
		case i == row:
			p.faces.SetRowBounds(i, math.Inf(-1), math.Inf(1))
		case p.place[i] >= 0 && rows[p.place[i]]:
			p.faces.SetRowBounds(i, limit(r), limit(r))
		default:
			p.faces.SetRowBounds(i, r.Lower, r.Upper)
		}
	}
	r, cost := &p.program.Rows[row], make([]float64, len(p.x))
	for at, j := range r.Index {
		cost[j] = -way * r.Value[at]
	}
	p.faces.SetCost(cost)
	switch end := p.faces.Solve(p.ctx); end.Status {
	case lp.Optimal:
		return max(0, way*(r.Activity(end.X)-limit(r)))
	case lp.Unbounded:
		return math.Inf(1)
	default:
		p.failed = true
		return math.NaN()
	}
}

// IsUnique says whether every direction that leaves the plan loses, and whether that was settled.
func (c *Corner) IsUnique(ctx context.Context) (unique, settled bool) {
	if !c.hasFreeMove(c.prices, c.basis) {
		return true, true
	}
	columns, rows := c.priced(c.prices)
	free := lp.Problem{Cost: Irregular(len(c.x), 0), Lower: make([]float64, len(c.x)), Upper: make([]float64, len(c.x)), Rows: slices.Clone(c.cone.Rows)}
	for j := range c.x {
		if !columns[j] {
			free.Lower[j], free.Upper[j] = max(c.cone.Lower[j], -1), min(c.cone.Upper[j], 1)
		}
	}
	for k := range free.Rows {
		if rows[k] {
			free.Rows[k].Lower, free.Rows[k].Upper = 0, 0
		}
	}
	for range 2 {
		end := lp.Solve(ctx, free)
		if end.Status != lp.Optimal || end.Objective < -freeMove {
			return false, end.Status == lp.Optimal
		}
		free.Cost = slices.Clone(free.Cost)
		for j := range free.Cost {
			free.Cost[j] *= -1
		}
	}
	return true, true
}

// Irregular gives weights among which no move of a real model cancels out. Each draw has its own.
func Irregular(count, draw int) []float64 {
	weights := make([]float64, count)
	for j := range weights {
		wave := math.Sin(float64((j+1)*(j+1+draw) + draw))
		weights[j] = wave + math.Copysign(0.25, wave)
	}
	return weights
}
