package solver

import (
	"context"
	"math"
	"slices"
	"time"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/sensitivity"
	"kaplan/solver/internal/verify"
)

// Advice is what a change to the model would do. An allowance with no limit is infinite.
type Advice struct {
	// Costs and Limits have an entry for each variable and each constraint of a linear model
	// without integers, and are otherwise nil.
	Costs  []CostRange
	Limits []LimitRange
	// Unique says whether no other plan is as good; nil if that is not known.
	Unique *bool
	// Repair, for an infeasible model, is the least relative change of limits that makes it feasible.
	Repair []NewLimit
}

// CostRange is how far a coefficient of the objective alone may move while the plan stays optimal.
type CostRange struct{ Coefficient, Increase, Decrease float64 }

// LimitRange goes with a constraint's ShadowPrice.
type LimitRange struct {
	PriceBelow         float64 // the slope of the optimum as the limit falls; NaN if that is infeasible
	Increase, Decrease float64 // how far the limit may move while its slope holds
}

// NewLimit is the limit that a constraint needs.
type NewLimit struct {
	Constraint int
	Needed     float64
}

// Advise gives a copy of m's result with its Advice, and with prices that are true slopes at any size.
// Cancelling ctx leaves out what is not ready.
func Advise(ctx context.Context, m *model.Model, r *Result) *Result {
	advised := *r
	advised.Variables, advised.Constraints, advised.Advice = slices.Clone(r.Variables), slices.Clone(r.Constraints), &Advice{}
	switch {
	case validate(m) != nil || len(r.Variables) != len(m.Variables) || len(r.Constraints) != len(m.Constraints):
	case r.Status == Infeasible:
		advised.Advice.Repair = repair(ctx, m)
	case r.Status == Optimal:
		if t := tangentAt(m, &advised); t != nil && t.linear && !r.IntegersFixed {
			t.findRanges(ctx)
		} else if t != nil && t.linear {
			t.findSlopes(ctx)
			_, advised.Advice.Unique = tie(ctx, m, r, [][]float64{t.x}, 1)
		}
	}
	return &advised
}

// AdviseBriefly is Advise for a result that nobody asked about: it gives r itself if that has its advice,
// or if the model has more than 5,000 variables and constraints in all, and it takes at most 3 seconds.
func AdviseBriefly(ctx context.Context, m *model.Model, r *Result) *Result {
	const size, patience = 5000, 3 * time.Second
	if r.Advice != nil || len(m.Variables)+len(m.Constraints) > size {
		return r
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return Advise(ctx, m, r)
}

// Unasked, prices are true slopes up to this size.
const slopedConstraints, slopedVariables = 200, 1000

const anyMultiplier = "The model is degenerate and too large for its prices to be refined unasked, so one more unit of a limit may be worth " +
	"less than its shadow price says. The sensitivity analysis gives the true figures."

// mayBeDegenerate spares a curved model the work where its binding limits are too few to be dependent, bar coincidence.
func (s *run) mayBeDegenerate(r *Result) bool {
	if s.Program.IsLinear() {
		return true
	}
	binding, free := 0, 0
	for _, c := range r.Constraints {
		if c.Binding {
			binding++
		}
	}
	for _, v := range r.Variables {
		if v.ReducedCost == 0 {
			free++
		}
	}
	curved := slices.ContainsFunc(s.Curves, func(c reformulate.Curve) bool { return r.Constraints[c.Constraint].Binding })
	return len(r.Constraints) <= slopedConstraints && len(r.Variables) <= slopedVariables && (binding > free || binding > 1 && !curved)
}

// refinePrices turns an optimal result's multipliers into slopes, where those can differ.
func refinePrices(ctx context.Context, m *model.Model, r *Result) {
	small := len(m.Constraints) <= slopedConstraints && len(m.Variables) <= slopedVariables
	switch t := tangentAt(m, r); {
	case t == nil || t.linear && !t.IsDegenerate():
	case small:
		t.findSlopes(ctx)
	case t.linear && !r.IntegersFixed:
		r.Warnings = append(r.Warnings, anyMultiplier)
	}
}

// tangent is a model as the linear program that touches it at its solution, with any integers held.
type tangent struct {
	*sensitivity.Corner
	result *Result
	x      []float64
	sign   float64 // the program minimises this times the objective
	cost   []float64
	linear bool // the program is the model
	curved bool // a curved constraint binds, so a move that the program refuses may yet be feasible
}

// tangentAt gives nil where the model has a kink, or is curved and large.
func tangentAt(m *model.Model, r *Result) *tangent {
	t, roots := &tangent{result: r, x: planOf(r), sign: minimising(m)}, []expr.Node{m.Objective}
	for _, c := range m.Constraints {
		roots = append(roots, c.Formula)
	}
	forms := m.Graph.Affines(roots)
	t.linear = !slices.Contains(forms, nil)
	if !t.linear && (len(m.Constraints) > slopedConstraints || len(m.Variables) > slopedVariables || !m.Graph.IsSmooth(roots) || r.Proof != ByConvexity) {
		return nil
	}
	p := lp.Problem{Cost: make([]float64, len(t.x)), Rows: make([]lp.Row, len(m.Constraints))}
	p.Lower, p.Upper = reformulate.BoundsOf(reformulate.WithIntegersFixed(m, t.x))
	for i := range m.Constraints {
		form := forms[i+1]
		if form == nil {
			form, t.curved = gradientOf(m.Graph, t.x, roots[i+1]), t.curved || r.Constraints[i].Binding
		}
		p.Rows[i] = reformulate.RowOf(&m.Constraints[i], form)
	}
	binds := func(i int) bool { return r.Constraints[i].Binding }
	if t.linear {
		t.cost = make([]float64, len(t.x))
		forms[0].AddTo(t.cost, 1)
		forms[0].AddTo(p.Cost, t.sign)
		binds = func(i int) bool {
			row := &p.Rows[i]
			return row.Lower == row.Upper || min(row.Activity(t.x)-row.Lower, row.Upper-row.Activity(t.x)) <= sensitivity.Resting*max(1, row.Magnitude(t.x))
		}
	} else if !t.takeCostFromPrices(&p) {
		return nil
	}
	t.Corner = sensitivity.At(p, t.x, binds)
	return t
}

// takeCostFromPrices gives the program the gradient for which the result is exactly optimal. A curved
// model's own is a little off, as its point is.
func (t *tangent) takeCostFromPrices(p *lp.Problem) bool {
	for j, v := range t.result.Variables {
		if p.Cost[j] = t.sign * v.ReducedCost; p.Cost[j] > 0 {
			p.Lower[j] = v.Value
		} else if p.Cost[j] < 0 {
			p.Upper[j] = v.Value
		}
	}
	for i, row := range p.Rows {
		for at, j := range row.Index {
			p.Cost[j] += t.sign * t.result.Constraints[i].ShadowPrice * row.Value[at]
		}
	}
	return !slices.ContainsFunc(p.Cost, func(c float64) bool { return !expr.IsFinite(c) })
}

func gradientOf(g *expr.Graph, x []float64, n expr.Node) *expr.Affine {
	form := &expr.Affine{}
	for j, slope := range g.Gradient(x, []expr.Node{n}, []float64{1}) {
		if slope != 0 {
			form.Index, form.Value = append(form.Index, j), append(form.Value, slope)
		}
	}
	return form
}

func planOf(r *Result) []float64 {
	x := make([]float64, len(r.Variables))
	for j, v := range r.Variables {
		x[j] = v.Value
	}
	return x
}

func minimising(m *model.Model) float64 {
	if m.Sense == model.Minimise {
		return 1
	}
	return -1
}

func (t *tangent) findSlopes(ctx context.Context) {
	rows := len(t.result.Constraints)
	slopes := make([]float64, rows+len(t.x))
	if t.IsOptimal(ctx) && t.Each(ctx, len(slopes), func(p *sensitivity.Probe, k int) {
		if k < rows {
			slopes[k] = p.Slope(k, 1)
		} else {
			slopes[k] = p.BoundSlope(k - rows)
		}
	}) {
		t.setPrices(slopes)
	}
}

// setPrices takes the slopes of the constraints and then of the variables.
func (t *tangent) setPrices(slopes []float64) {
	r := t.result
	set := func(price *float64, slope float64) {
		// Where only a held integer or a tangent forbids the move, the multiplier is all that is known.
		if slope = t.sign*slope + 0; math.IsNaN(slope) && (r.IntegersFixed || t.curved) || math.Abs(slope-*price) <= verify.PointNoise*math.Abs(slope) {
			return
		}
		*price = slope
	}
	for i := range r.Constraints {
		set(&r.Constraints[i].ShadowPrice, slopes[i])
	}
	for j := range r.Variables {
		set(&r.Variables[j].ReducedCost, slopes[len(r.Constraints)+j])
	}
	r.Warnings = slices.DeleteFunc(slices.Clone(r.Warnings), func(warning string) bool { return warning == anyMultiplier })
}

func (t *tangent) findRanges(ctx context.Context) {
	r := t.result
	if !t.IsOptimal(ctx) {
		return
	}
	unique, settled := t.IsUnique(ctx)
	if settled {
		r.Advice.Unique = &unique
	}
	limits, costs := make([]LimitRange, len(r.Constraints)), make([]CostRange, len(t.x))
	slopes := make([]float64, len(limits)+len(costs))
	if t.Each(ctx, len(limits), func(p *sensitivity.Probe, i int) {
		slopes[i], limits[i].Increase = p.SlopeAndReach(i, 1, unique)
		limits[i].PriceBelow, limits[i].Decrease = p.SlopeAndReach(i, -1, unique)
		limits[i].PriceBelow = t.sign*limits[i].PriceBelow + 0
	}) && t.Each(ctx, len(costs), func(p *sensitivity.Probe, j int) {
		slopes[len(limits)+j] = p.BoundSlope(j)
		costs[j] = CostRange{t.cost[j], p.CostReach(j, t.sign), p.CostReach(j, -t.sign)}
	}) {
		t.setPrices(slopes)
		r.Advice.Limits, r.Advice.Costs = limits, costs
	}
}
