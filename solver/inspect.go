package solver

import (
	"fmt"
	"math"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/verify"
)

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
	r := verify.At(m, x)
	inspection := &Inspection{Objective: r.Objective(), Constraints: make([]Standing, len(m.Constraints))}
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
		s := Standing{Value: r.Value(c), Slack: r.Slack(c), Holds: r.Holds(c)}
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
