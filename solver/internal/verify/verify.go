// Package verify checks a point against the model as the user wrote it.
package verify

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/model"
)

// Reading is the model, as the user wrote it, evaluated at one point.
type Reading struct {
	model   *model.Model
	x       []float64
	values  []float64
	onSheet map[expr.Node]float64 // the workbook's own values of some formulas
	floor   float64               // the allowance of a constraint whose terms are all near zero

	sizes, sensitivities, atOrigin []float64 // of each formula; found when needed
}

// At evaluates the model at x.
func At(m *model.Model, x []float64) *Reading {
	r := &Reading{model: m, x: x, values: m.Graph.Values(x)}
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	r.floor = min(Feasibility*min(largest, 1)/10+PointNoise*largest, plainExcess)
	return r
}

// Value is that of a constraint's formula.
func (r *Reading) Value(c *model.Constraint) float64 { return r.value(c.Formula) }

func (r *Reading) value(n expr.Node) float64 {
	if v, found := r.onSheet[n]; found {
		return v
	}
	return r.values[n]
}

// Objective is in the model's own sense.
func (r *Reading) Objective() float64 { return r.value(r.model.Objective) }

// Slack is NaN where the formula is undefined.
func (r *Reading) Slack(c *model.Constraint) float64 {
	value := r.Value(c)
	switch {
	case !expr.IsFinite(value):
		return math.NaN()
	case c.Relation == model.AtMost:
		return c.Limit - value
	case c.Relation == model.AtLeast:
		return value - c.Limit
	}
	return 0 - math.Abs(value-c.Limit)
}

// Size is that of the terms of a constraint.
func (r *Reading) Size(c *model.Constraint) float64 {
	if r.sizes == nil {
		r.sizes = r.model.Graph.Sizes(r.values)
	}
	return max(r.sizes[c.Formula], math.Abs(c.Limit))
}

// Holds allows for rounding.
func (r *Reading) Holds(c *model.Constraint) bool {
	switch excess := -r.Slack(c); {
	case excess <= 0:
		return true
	case excess <= Feasibility*r.Size(c):
		return excess <= plainExcess || !r.missesItsConstant(c, excess)
	default:
		return c.Limit == 0 && excess <= r.floor && r.isNoise(c, excess)
	}
}

// missesItsConstant catches a point so far out that the constraint's own number is lost in
// the rounding of its terms, as 1 is in 1e20 - 1e20 = 1.
func (r *Reading) missesItsConstant(c *model.Constraint, excess float64) bool {
	if r.atOrigin == nil {
		r.atOrigin = r.model.Graph.Values(make([]float64, len(r.x)))
	}
	constant := math.Abs(c.Limit - r.atOrigin[c.Formula])
	return constant > plainExcess && excess > constantShare*constant
}

// isNoise says that rounding in the point can explain an excess. It cannot where the
// formula only tends to its limit, as EXP(x) does to zero.
func (r *Reading) isNoise(c *model.Constraint, excess float64) bool {
	if r.sensitivities == nil {
		r.sensitivities = r.model.Graph.Sensitivities(r.values)
	}
	return !(excess > noiseReach*r.floor*r.sensitivities[c.Formula])
}

// IsFeasible leaves whole numbers aside.
func (r *Reading) IsFeasible() bool { return expr.IsFinite(r.Objective()) && r.SatisfiesConstraints() }

// SatisfiesConstraints is IsFeasible whatever the objective.
func (r *Reading) SatisfiesConstraints() bool {
	for j := range r.model.Variables {
		if v := &r.model.Variables[j]; !(v.Lower <= r.x[j] && r.x[j] <= v.Upper) {
			return false
		}
	}
	for i := range r.model.Constraints {
		if !r.Holds(&r.model.Constraints[i]) {
			return false
		}
	}
	return true
}

// Binds says that a constraint has no slack to speak of.
func (r *Reading) Binds(c *model.Constraint) bool {
	return c.Relation == model.Equal || r.Slack(c) <= bindingSlack*r.Size(c)+r.floor
}

// Noise is how much of the objective may be due to rounding. It is infinite if a constraint
// may hold only by rounding, as a ratio can where it is nearly 0/0.
func (r *Reading) Noise() float64 {
	noise := r.model.Graph.Noise(r.values)
	for i := range r.model.Constraints {
		c := &r.model.Constraints[i]
		if doubt := noise[c.Formula]; doubt > plainExcess && doubt > r.Slack(c) && doubt > plainExcess*r.Size(c) {
			return math.Inf(1)
		}
	}
	return noise[r.model.Objective]
}

// SavedPoint gives the decision values saved in a Solver workbook, blanks as zeros; nil if there are none.
func SavedPoint(m *model.Model) []float64 {
	x, saved := make([]float64, len(m.Variables)), false
	for j, v := range m.Variables {
		if expr.IsFinite(v.Saved) {
			x[j], saved = v.Saved, true
		}
	}
	if !saved {
		return nil
	}
	return x
}

// IsNearlyFeasible allows for the precision of Excel's Solver, which is far looser than ours.
func (r *Reading) IsNearlyFeasible() bool {
	within := func(slack, size float64) bool { return slack >= -savedPrecision*max(size, 1) }
	feasible := !math.IsNaN(r.Objective())
	for j, v := range r.model.Variables {
		x := r.x[j]
		feasible = feasible && within(min(x-v.Lower, v.Upper-x), math.Abs(x)) && (!v.Integer || within(-math.Abs(x-math.Round(x)), 1))
	}
	for i := range r.model.Constraints {
		c := &r.model.Constraints[i]
		feasible = feasible && within(r.Slack(c), r.Size(c))
	}
	return feasible
}
