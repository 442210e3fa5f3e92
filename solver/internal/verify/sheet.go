package verify

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/model"
)

// OnSheet evaluates a model at x by recalculating the workbook that it was read from. It also
// says where that first disagrees with the model's formulas, or nothing if it does not.
func OnSheet(m *model.Model, x []float64) (at *Reading, difference string) {
	at = At(m, x)
	stated := m.Source.Stated
	if m.Source.Sheet == nil || stated == nil {
		return at, ""
	}
	cells, noise := m.Source.Sheet.Recalculate(x[:len(stated.Variables)]), m.Graph.Noise(at.values)
	at.sizes = m.Graph.Sizes(at.values)
	agree := true
	take := func(n expr.Node, value float64) {
		if _, fixed := m.Graph.Constant(n); fixed && at.values[n] == value {
			return
		}
		agree = agree && math.Abs(value-at.values[n]) <= sheetAgreement*at.sizes[n]+noiseReach*noise[n]+at.floor
		at.onSheet[n] = value
	}
	at.onSheet = map[expr.Node]float64{}
	take(stated.Objective, cells.Objective)
	for i, c := range stated.Constraints {
		take(c.Formula, cells.Constraints[i])
	}
	if agree {
		return at, ""
	}
	return at, cells.FirstDifference()
}
