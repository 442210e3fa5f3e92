package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/model"
)

// maximising lists the senses that mean model.Maximise, in lower case.
var maximising = []string{"", "max", "maximise", "maximize", "maximum"}

// Model finds what a program's changes have left senseless in a model.
func Model(m *model.Model) error {
	const rebuild = "; to leave one out, set both its bounds to 0, or build a new model with importer.Define"
	isFormula := func(n expr.Node) bool { return 0 <= n && int(n) < m.Graph.Len() }
	switch {
	case m.Sense != model.Minimise && !slices.Contains(maximising, strings.ToLower(string(m.Sense))):
		return fmt.Errorf("the sense is %q, and must be model.Maximise (%q) or model.Minimise (%q)", m.Sense, model.Maximise, model.Minimise)
	case m.Graph.Variables() > len(m.Variables):
		return fmt.Errorf("the formulas use %d variables, but the model has only %d"+rebuild, m.Graph.Variables(), len(m.Variables))
	case !isFormula(m.Objective):
		return errors.New("the objective is not one of this model's formulas")
	}
	if j := misplaced(m); j >= 0 {
		return fmt.Errorf("the variable %s is no longer where the formulas expect it: variables keep their order"+rebuild, m.Variables[j].Name)
	}
	for _, v := range m.Variables {
		if math.IsNaN(v.Lower) || math.IsNaN(v.Upper) {
			return model.Problems{{Place: v.Place, Cause: "a bound of " + v.Name + " is not a number; use an infinity for none"}}
		}
	}
	for _, c := range m.Constraints {
		switch {
		case c.Relation != model.AtMost && c.Relation != model.AtLeast && c.Relation != model.Equal:
			return model.Problems{{Place: c.Place, Cause: fmt.Sprintf("the relation of %s is %q, and must be <=, >= or =", c.Name, c.Relation)}}
		case math.IsNaN(c.Limit):
			return model.Problems{{Place: c.Place, Cause: "the limit of " + c.Name + " is not a number"}}
		case !isFormula(c.Formula):
			return model.Problems{{Place: c.Place, Cause: "the formula of " + c.Name + " is not one of this model's"}}
		}
	}
	return nil
}

// misplaced gives the first variable that was read at another index, or -1.
func misplaced(m *model.Model) int {
	if m.Source.Stated == nil {
		return -1
	}
	stated := m.Source.Stated.Variables
	for j := range min(len(stated), len(m.Variables)) {
		place := m.Variables[j].Place
		if place != stated[j].Place && slices.ContainsFunc(stated, func(v model.Variable) bool { return v.Place == place }) {
			return j
		}
	}
	return -1
}

// WithWholeBounds gives the model with each bound of an integer that is whole to 15 digits made
// exactly so, as Excel would compare it: 110 meets a limit of 100*1.1.
func WithWholeBounds(m *model.Model) *model.Model {
	snapped := m
	snap := func(bound float64) float64 {
		if whole := math.Round(bound); math.Abs(bound-whole) <= expr.LastDigits*math.Abs(whole) {
			return whole
		}
		return bound
	}
	for j := range m.Variables {
		v := &m.Variables[j]
		if !v.Integer || snap(v.Lower) == v.Lower && snap(v.Upper) == v.Upper {
			continue
		}
		if snapped == m {
			snapped = new(*m)
			snapped.Variables = slices.Clone(m.Variables)
		}
		snapped.Variables[j].Lower, snapped.Variables[j].Upper = snap(v.Lower), snap(v.Upper)
	}
	return snapped
}
