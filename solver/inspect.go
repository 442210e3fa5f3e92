package solver

import (
	"fmt"
	"math"

	"kaplan/internal/expr"
	"kaplan/model"
)

// reading is the model, as the user wrote it, evaluated at one point.
type reading struct {
	model  *model.Model
	x      []float64
	values []float64
	floor  float64 // the allowance of a constraint whose terms are all near zero

	sizes, sensitivities, atOrigin []float64 // of each formula; found when needed
}

func read(m *model.Model, x []float64) *reading {
	r := &reading{model: m, x: x, values: m.Graph.Values(x)}
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	r.floor = min(feasibility*min(largest, 1)/10+pointNoise*largest, plainExcess)
	return r
}

func (r *reading) objective() float64 { return r.values[r.model.Objective] }

// slack is NaN where the formula is undefined.
func (r *reading) slack(c *model.Constraint) float64 {
	value := r.values[c.Formula]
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

func (r *reading) size(c *model.Constraint) float64 {
	if r.sizes == nil {
		r.sizes = r.model.Graph.Sizes(r.values)
	}
	return max(r.sizes[c.Formula], math.Abs(c.Limit))
}

func (r *reading) holds(c *model.Constraint) bool {
	switch excess := -r.slack(c); {
	case excess <= 0:
		return true
	case excess <= feasibility*r.size(c):
		return excess <= plainExcess || !r.missesItsConstant(c, excess)
	default:
		return c.Limit == 0 && excess <= r.floor && r.isNoise(c, excess)
	}
}

// missesItsConstant catches a point so far out that the constraint's own number is lost in
// the rounding of its terms, as 1 is in 1e20 - 1e20 = 1.
func (r *reading) missesItsConstant(c *model.Constraint, excess float64) bool {
	if r.atOrigin == nil {
		r.atOrigin = r.model.Graph.Values(make([]float64, len(r.x)))
	}
	constant := math.Abs(c.Limit - r.atOrigin[c.Formula])
	return constant > plainExcess && excess > constantShare*constant
}

// isNoise says that rounding in the point can explain an excess. It cannot where the
// formula only tends to its limit, as EXP(x) does to zero.
func (r *reading) isNoise(c *model.Constraint, excess float64) bool {
	if r.sensitivities == nil {
		r.sensitivities = r.model.Graph.Sensitivities(r.values)
	}
	return !(excess > noiseReach*r.floor*r.sensitivities[c.Formula])
}

// isFeasible leaves whole numbers aside.
func (r *reading) isFeasible() bool { return expr.IsFinite(r.objective()) && r.satisfiesConstraints() }

func (r *reading) satisfiesConstraints() bool {
	for j := range r.model.Variables {
		if v := &r.model.Variables[j]; !(v.Lower <= r.x[j] && r.x[j] <= v.Upper) {
			return false
		}
	}
	for i := range r.model.Constraints {
		if !r.holds(&r.model.Constraints[i]) {
			return false
		}
	}
	return true
}

// Inspect rates the point x, which has one value for each variable.
func Inspect(m *model.Model, x []float64) (*Inspection, error) {
	if err := validate(m); err != nil {
		return nil, err
	}
	if len(x) != len(m.Variables) {
		return nil, fmt.Errorf("the point has %d values, but the model has %d variables", len(x), len(m.Variables))
	}
	inspection, _ := inspect(m, x)
	return inspection, nil
}

func inspect(m *model.Model, x []float64) (*Inspection, model.Problems) {
	r := read(m, x)
	inspection := &Inspection{Objective: r.objective(), Constraints: make([]Standing, len(m.Constraints))}
	var problems model.Problems
	fault := func(place model.Place, cause string) {
		inspection.Faults, problems = append(inspection.Faults, cause), append(problems, model.Problem{Place: place, Cause: cause})
	}
	for j, v := range m.Variables {
		switch {
		case !expr.IsFinite(x[j]):
			fault(v.Place, "x* has no value for "+v.Name)
		case x[j] < v.Lower:
			fault(v.Place, fmt.Sprintf("x* puts %s below its lower bound of %.7g, by %.4g", v.Name, v.Lower, v.Lower-x[j]))
		case x[j] > v.Upper:
			fault(v.Place, fmt.Sprintf("x* puts %s above its upper bound of %.7g, by %.4g", v.Name, v.Upper, x[j]-v.Upper))
		}
	}
	curved := m.Graph.Curved()
	for i := range m.Constraints {
		c := &m.Constraints[i]
		s := Standing{Value: r.values[c.Formula], Slack: r.slack(c), Holds: r.holds(c)}
		s.Inside = s.Holds && (s.Slack > 0 || !curved[c.Formula] || c.Relation == model.Equal)
		switch inspection.Constraints[i] = s; {
		case math.IsNaN(s.Slack):
			fault(c.Place, fmt.Sprintf("the formula of %s is undefined at x*", c.Name))
		case !s.Holds:
			fault(c.Place, fmt.Sprintf("x* fails %s by %.4g: its value is %.7g, and must be %s %.7g",
				c.Name, -s.Slack, s.Value, c.Relation, c.Limit))
		case !s.Inside:
			fault(c.Place, fmt.Sprintf("x* lies on the edge of %s, and must be strictly inside a curved constraint", c.Name))
		}
	}
	if !expr.IsFinite(inspection.Objective) {
		fault(m.ObjectivePlace, "the objective is undefined at x*")
	}
	return inspection, problems
}
