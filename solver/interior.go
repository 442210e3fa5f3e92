package solver

import (
	"context"
	"errors"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/local"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// FindInterior returns a point fit to be x*. Given a point near, it moves that
// point inside instead of choosing freely.
func FindInterior(ctx context.Context, m *model.Model, near []float64) ([]float64, error) {
	if err := validate(m); err != nil {
		return nil, err
	}
	isInside := func(x []float64) bool {
		_, problems := inspect(m, x)
		return len(problems) == 0
	}
	if len(near) != len(m.Variables) || slices.ContainsFunc(near, func(v float64) bool { return !expr.IsFinite(v) }) {
		near = nil
	} else if isInside(near) {
		return slices.Clone(near), nil
	}
	r := reformulate.New(ctx, m)
	found := anyInterior(ctx, r)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case found.Infeasible:
		return nil, errors.New("no point satisfies all the constraints")
	case found.X == nil || !isInside(found.X):
		return nil, errors.New("no point was found strictly inside the curved constraints; the model can be solved without one")
	case near == nil:
		return found.X, nil
	}
	near = newton.Project(ctx, r.Program, near)
	for _, share := range []float64{1, 0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.03, 0.01} {
		if moved := r.Restore(program.Between(found.X, near, share)); isInside(moved) {
			return moved, nil
		}
	}
	return found.X, nil
}

func anyInterior(ctx context.Context, r *reformulate.Reformulation) convex.Interior {
	p := r.Program
	if r.HasConvexSet() {
		return convex.FindInterior(ctx, p)
	}
	// Without convexity there is only a local search, and it proves nothing.
	deepest := reformulate.Smooth(reformulate.Deepest(p, convex.CurveSizes(p.NewEvaluator(), p, p.Inside(nil, 1))))
	for _, start := range local.Starts(r, nil) {
		steps, err := newton.New(ctx, deepest, start, newton.Nonconvex)
		for step := 0; err == nil && step < newton.MostSteps && steps.Step(ctx); step++ {
			if x := r.Restore(steps.X); verify.At(r.Model, x).IsFeasible() {
				return convex.Interior{X: x}
			}
		}
	}
	return convex.Interior{}
}
