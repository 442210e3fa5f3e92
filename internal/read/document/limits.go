package document

import (
	"errors"
	"slices"

	"kaplan/internal/read/sheet"
	"kaplan/internal/read/solverbook"
	"kaplan/model"
)

// WithLimits moves the limits of some constraints of m, which was built from this document.
func (d *Document) WithLimits(m *model.Model, limits map[int]float64) (*Document, error) {
	if d.kind == TableModel {
		return d.withTableLimits(m, limits)
	}
	before, _ := d.Setup() // the model was built from it
	setup, overrides, err := solverbook.WithLimits(m, limits)
	if err == nil && !slices.Equal(setup.Constraints, before.Constraints) {
		d, err = d.WithSetup(setup)
	}
	for i := 0; i < len(overrides) && err == nil; i++ {
		d, err = d.SetParameter(overrides[i].Name, sheet.FormatNumber(overrides[i].Values[0]))
	}
	return d, err
}

func (d *Document) withTableLimits(m *model.Model, limits map[int]float64) (*Document, error) {
	changed := *m
	changed.Constraints = slices.Clone(m.Constraints)
	for i, limit := range limits {
		changed.Constraints[i].Limit = limit
	}
	next, err := d.withEdits(m, &changed)
	if err != nil {
		return nil, err
	}
	if again, err := next.Build(Options{}); err != nil || firstDifference(again, &changed) != "" {
		return nil, errors.New("one of these limits shares its cell with others or is a formula of the variables, so it must be changed by hand")
	}
	return next, nil
}
