// Package solver optimises a model and proves how good the answer is.
package solver

import (
	"context"
	"errors"

	"kaplan/model"
)

var errNotBuilt = errors.New("the solver is not built yet")

// Solve optimises m. Cancelling ctx ends it with the status Limit and the best
// point so far. An error means that the model or the options are at fault, as with
// an x* that is not interior.
func Solve(_ context.Context, _ *model.Model, _ Options) (*Result, error) { return nil, errNotBuilt }

// Check gives the convexity of the objective and of each constraint.
func Check(_ context.Context, _ *model.Model) (*Analysis, error) { return nil, errNotBuilt }

// Inspect rates the point x, which has one value for each variable.
func Inspect(_ *model.Model, _ []float64) (*Inspection, error) { return nil, errNotBuilt }

// FindInterior returns a point fit to be x*. Given a point near, it moves that
// point inside instead of choosing freely.
func FindInterior(_ context.Context, _ *model.Model, _ []float64) ([]float64, error) {
	return nil, errNotBuilt
}
