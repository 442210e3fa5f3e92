// Package barrier finds a point near the optimal face of a linear program, by the predictor-corrector of
// Mehrotra 1992 with the centrality correctors of Gondzio 1996. The simplex takes over from there.
package barrier

import (
	"context"
	"math"

	"kaplan/internal/lp/lu"
)

// Problem is to minimise Cost·x with Σ Columns[j]·x[j] = 0 and x within its bounds.
type Problem struct {
	Rows               int
	Columns            [][]lu.Entry
	Cost, Lower, Upper []float64
}

// Point has the values and the reduced costs.
type Point struct{ X, Reduced []float64 }

// bound is one finite bound of a column, with its slack and multiplier.
type bound struct {
	column            int
	side, at          float64 // side is 1 for a lower bound and -1 for an upper
	slack, multiplier float64
	residual, target  float64
}

// direction is a step, with how far it can go.
type direction struct {
	x, y, slack, multiplier []float64
	primal, dual            float64
}

type solver struct {
	*equations
	bounds      []bound
	x, y        []float64
	rowResidual []float64
	residual    []float64 // of the reduced costs, after the multipliers
	step, trial direction
}

// Account hears of the work as it goes, in about nanoseconds.
type Account interface {
	// Spend is asked before each piece. False ends the solve.
	Spend(work int) bool
	// Expect says that about so much is still to come.
	Expect(work int)
}

// Plan is a solve whose work is known.
type Plan struct {
	equations *equations
	account   Account
}

// Prepare gives nil if the account runs out, or the factors would be too large.
func Prepare(ctx context.Context, p *Problem, account Account) *Plan {
	entries := 0
	for _, column := range p.Columns {
		if entries += len(column); len(column) <= longColumn {
			entries += len(column) * (len(column) - 1) / 2
		}
	}
	if entries > mostEntries || !account.Spend(60*entries+1000*p.Rows) {
		return nil
	}
	e, err := newEquations(ctx, p)
	if err != nil || e.draft.Nonzeros > mostEntries {
		return nil
	}
	return &Plan{e, account}
}

// Work is about what Solve will take.
func (p *Plan) Work() int { return typicalSteps * p.equations.stepWork() }

// Solve gives nil if it finds no point near the optimal face.
func (p *Plan) Solve(ctx context.Context) *Point {
	e, spend := p.equations, p.account.Spend
	var err error
	if e.ldl, err = e.draft.Finish(ctx); err != nil {
		return nil
	}
	work, correctors := e.stepWork(), e.correctors()
	s := newSolver(e)
	if !spend(work) || s.start(ctx) != nil {
		return nil
	}
	best := math.Inf(1)
	var x, y []float64 // the best that would serve
	for step, idle := 0, 0; step < mostSteps && idle < patience; step++ {
		apart, violation := s.measure()
		if idle++; max(apart, violation) < 0.9*best {
			best, idle = max(apart, violation), 0
			if apart < usableGap && violation < usableResidual {
				x, y = append(x[:0], s.x...), append(y[:0], s.y...)
			}
		}
		if apart < gap && violation < residual || math.IsNaN(apart) {
			break
		}
		if !spend(work) {
			return nil
		}
		if s.takeStep(ctx, correctors) != nil {
			break
		}
	}
	if x == nil {
		return nil
	}
	return s.point(x, y)
}

func newSolver(e *equations) *solver {
	n := len(e.Columns)
	s := &solver{equations: e, bounds: make([]bound, 0, n), x: make([]float64, n), residual: make([]float64, n), y: make([]float64, e.Rows), rowResidual: make([]float64, e.Rows)}
	for j, lower := range e.Lower {
		if !math.IsInf(lower, 0) {
			s.bounds = append(s.bounds, bound{column: j, side: 1, at: lower})
		}
		if !math.IsInf(e.Upper[j], 0) {
			s.bounds = append(s.bounds, bound{column: j, side: -1, at: e.Upper[j]})
		}
	}
	for _, d := range []*direction{&s.step, &s.trial} {
		*d = direction{x: make([]float64, n), y: make([]float64, e.Rows), slack: make([]float64, len(s.bounds)), multiplier: make([]float64, len(s.bounds))}
	}
	return s
}

// start takes the least-squares point and multipliers, and moves every slack and multiplier well away from zero.
func (s *solver) start(ctx context.Context) error {
	copy(s.step.y, s.limit)
	for j := range s.x {
		s.x[j], s.theta[j] = min(max(0, s.Lower[j]), s.Upper[j]), 1
		addTo(s.step.y, -s.x[j], s.Columns[j])
	}
	if err := s.factor(ctx); err != nil {
		return err
	}
	s.solve(s.step.x, s.step.y)
	copy(s.residual, s.Cost)
	s.solve(s.residual, s.y)
	for j, d := range s.step.x {
		s.x[j] += d
	}
	var lowestSlack, lowestMultiplier, products, slacks, multipliers float64
	for k := range s.bounds {
		b := &s.bounds[k]
		b.slack, b.multiplier = b.side*(s.x[b.column]-b.at), -b.side*s.residual[b.column]
		if !math.IsInf(s.Upper[b.column]-s.Lower[b.column], 0) {
			b.multiplier /= 2
		}
		lowestSlack, lowestMultiplier = min(lowestSlack, b.slack), min(lowestMultiplier, b.multiplier)
	}
	for k := range s.bounds {
		b := &s.bounds[k]
		b.slack, b.multiplier = b.slack+0.1-1.5*lowestSlack, b.multiplier+0.1-1.5*lowestMultiplier
		products, slacks, multipliers = products+b.slack*b.multiplier, slacks+b.slack, multipliers+b.multiplier
	}
	for k := range s.bounds {
		s.bounds[k].slack += products / multipliers / 2
		s.bounds[k].multiplier += products / slacks / 2
	}
	return nil
}

// measure finds the residuals, and gives the relative gap and the largest relative residual.
func (s *solver) measure() (apart, violation float64) {
	var objective, products, largestX, largestCost, primal, dual float64
	copy(s.rowResidual, s.limit)
	for j, column := range s.Columns {
		addTo(s.rowResidual, -s.x[j], column)
		s.residual[j], objective = s.Cost[j]-dot(column, s.y), objective+s.Cost[j]*s.x[j]
		if size := math.Abs(s.x[j]); size > largestX {
			largestX = size
		}
		if size := math.Abs(s.Cost[j]); size > largestCost {
			largestCost = size
		}
	}
	for k := range s.bounds {
		b := &s.bounds[k]
		b.residual, products = b.side*(s.x[b.column]-b.at)-b.slack, products+b.slack*b.multiplier
		if s.residual[b.column] -= b.side * b.multiplier; math.Abs(b.residual) > primal {
			primal = math.Abs(b.residual)
		}
	}
	primal, dual = max(primal, largest(s.rowResidual)), largest(s.residual)
	return products / (1 + math.Abs(objective)), max(primal/(1+largestX), dual/(1+largestCost))
}

func largest(values []float64) (size float64) {
	for _, v := range values {
		if math.Abs(v) > size {
			size = math.Abs(v)
		}
	}
	return size
}

func (s *solver) takeStep(ctx context.Context, correctors int) error {
	clear(s.theta)
	for k := range s.bounds {
		b := &s.bounds[k]
		s.theta[b.column], b.target = s.theta[b.column]+b.multiplier/b.slack, 0
	}
	for j, stiffness := range s.theta {
		s.theta[j] = 1 / (stiffness + primalShift)
	}
	if err := s.factor(ctx); err != nil {
		return err
	}
	s.find(&s.step)
	now := s.meanProduct(0, 0)
	mu := now * math.Pow(s.meanProduct(s.step.primal, s.step.dual)/now, 3)
	for k := range s.bounds {
		s.bounds[k].target = mu - s.step.slack[k]*s.step.multiplier[k]
	}
	s.find(&s.step)
	for ; correctors > 0 && min(s.step.primal, s.step.dual) < 1-longerStep/2 && s.correct(mu); correctors-- {
	}
	primal, dual := stepShare*s.step.primal, stepShare*s.step.dual
	for j, d := range s.step.x {
		s.x[j] += primal * d
	}
	for i, d := range s.step.y {
		s.y[i] += dual * d
	}
	for k := range s.bounds {
		s.bounds[k].slack += primal * s.step.slack[k]
		s.bounds[k].multiplier += dual * s.step.multiplier[k]
	}
	return nil
}

func (s *solver) meanProduct(primal, dual float64) (sum float64) {
	for k := range s.bounds {
		sum += (s.bounds[k].slack + primal*s.step.slack[k]) * (s.bounds[k].multiplier + dual*s.step.multiplier[k])
	}
	return sum / float64(len(s.bounds))
}

// correct tries to lengthen the step by pulling in the products that would stop it, and says whether that helped.
func (s *solver) correct(mu float64) bool {
	primal, dual := min(s.step.primal+longerStep, 1), min(s.step.dual+longerStep, 1)
	for k := range s.bounds {
		b := &s.bounds[k]
		switch product := (b.slack + primal*s.step.slack[k]) * (b.multiplier + dual*s.step.multiplier[k]); {
		case product < mu/productSpread:
			b.target += mu/productSpread - product
		case product > mu*productSpread:
			b.target -= min(product-mu*productSpread, mu*productSpread)
		}
	}
	if s.find(&s.trial); s.trial.primal+s.trial.dual < s.step.primal+s.step.dual+longerStep/10 {
		return false
	}
	s.step, s.trial = s.trial, s.step
	return true
}

// find solves for the step that clears the residuals and brings each product to its target.
func (s *solver) find(d *direction) {
	copy(d.x, s.residual)
	copy(d.y, s.rowResidual)
	for k := range s.bounds {
		b := &s.bounds[k]
		d.x[b.column] -= b.side * ((b.target-b.multiplier*b.residual)/b.slack - b.multiplier)
	}
	s.solve(d.x, d.y)
	primal, dual := 1.0, 1.0
	for k := range s.bounds {
		b := &s.bounds[k]
		slack := b.side*d.x[b.column] + b.residual
		multiplier := (b.target-b.multiplier*slack)/b.slack - b.multiplier
		if d.slack[k], d.multiplier[k] = slack, multiplier; primal*slack < -b.slack {
			primal = -b.slack / slack
		}
		if dual*multiplier < -b.multiplier {
			dual = -b.multiplier / multiplier
		}
	}
	d.primal, d.dual = primal, dual
}
