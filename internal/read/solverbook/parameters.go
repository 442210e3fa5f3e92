package solverbook

import (
	"strings"

	"kaplan/internal/read/calc"
	"kaplan/model"
)

// Override gives new values to an input cell, a range or a defined name.
type Override = calc.Override

// checkSettings warns of overrides that do less, or more, than the user may think.
func (b *builder) checkSettings(settings []calc.Setting) {
	for _, s := range settings {
		for _, at := range s.Cells() {
			if b.Stored(at).Formula != nil {
				b.warn("%s holds a formula, which the value given for %s replaces.", b.Place(at).Cell(), s.Name)
			}
		}
		if !b.IsUsed(s) {
			b.warn("The model does not depend on %s, so setting it changes nothing.", s.Name)
		}
	}
}

// parameters lists the inputs that the model was computed from: named ones first,
// and then cells in the workbook's order.
func (b *builder) parameters() []model.Parameter {
	parameters, cells := b.Inputs(b.home.Sheet, func(name string) bool { return !strings.HasPrefix(fold(name), namePrefix) })
	for _, at := range cells {
		v, _ := b.Cell(at)
		p := model.Parameter{Name: b.Place(at).Cell(), Values: []float64{v.Number()}, Place: b.Place(at)}
		if label := b.nearestLabel(at); label != "" {
			p.Name = label + " (" + p.Name + ")"
		}
		parameters = append(parameters, p)
	}
	return parameters
}
