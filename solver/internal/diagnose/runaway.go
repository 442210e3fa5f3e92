package diagnose

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// TryRays looks for a proof of unboundedness where a search has ended with no bound. A descent
// stops at the first hollow, or where its numbers overflow, and need not have come upon the ray.
func TryRays(b *bounds.Bounds, r *reformulate.Reformulation) {
	x := b.Incumbent()
	if x == nil || !math.IsInf(b.Lower(), -1) || !b.IsOpen() {
		return
	}
	lower, upper := r.Program.DerivedBox()
	directions := [][]float64{x}
	for side, ends := range map[float64][]float64{-1: lower, 1: upper} {
		together := make([]float64, len(x))
		for j, end := range ends {
			if !math.IsInf(end, 0) {
				continue
			}
			if together[j] = side; len(x) <= mostAxes {
				axis := make([]float64, len(x))
				axis[j] = side
				directions = append(directions, axis)
			}
		}
		directions = append(directions, together)
	}
	slices.SortFunc(directions[1:], func(a, b []float64) int { return slices.Compare(b, a) })
	for _, direction := range directions {
		if b.IsOpen() {
			b.ProveUnbounded(direction)
		}
	}
}

// Pole looks for a proof that the objective falls without end as a denominator goes to zero,
// on the straight way there from a feasible point. It returns that direction, or nil.
func Pole(ctx context.Context, r *reformulate.Reformulation, from []float64) []float64 {
	space, edges := r.Program.Space, r.Program.Space.Graph().Edges([]expr.Node{r.Objective})
	for _, edge := range edges[:min(len(edges), mostAxes)] {
		form := space.Affine(edge.Argument)
		if form == nil || !edge.AtZero {
			continue
		}
		for k, j := range form.Index {
			pole := slices.Clone(from)
			pole[j] = 0
			pole[j] = 0 - (form.Dot(pole)+form.Offset)/form.Value[k]
			if r.Model.Variables[j].Integer || !withinLinear(r, pole) {
				continue
			}
			for _, side := range []float64{-1, 1} {
				path := expr.Path{Start: pole, Direction: make([]float64, len(from)), Power: slices.Repeat([]float64{-1}, len(from))}
				path.Direction[j] = side * r.Program.Sizes()[j]
				near := slices.Clone(pole)
				near[j] += path.Direction[j] / farAlong
				if withinLinear(r, near) && isEscape(ctx, r, near, path) {
					path.Direction[j] = -path.Direction[j]
					return path.Direction
				}
			}
		}
	}
	return nil
}

// withinLinear says that x satisfies the bounds and the linear constraints.
func withinLinear(r *reformulate.Reformulation, x []float64) bool {
	p := r.Program
	rows := slices.Clone(p.Rows)
	for _, c := range p.Curves {
		if a := p.Space.Affine(c.Node); a != nil {
			rows = append(rows, program.AsRow(a, c.Equal))
		}
	}
	return slices.Equal(r.Restore(x), x) && !slices.ContainsFunc(rows, func(row lp.Row) bool {
		activity := row.Activity(x)
		return max(row.Lower-activity, activity-row.Upper) > raySlack*row.Magnitude(x)
	})
}

// RunsAway says that a point with no bound beside it is only where a search gave up: its value
// has passed all reason, it lies on the flank of a pole, or it lies extremely far out and was
// still gaining on the way there.
func RunsAway(r *reformulate.Reformulation, x []float64, value, scale float64) bool {
	if value < -absurd*max(scale, 1) {
		return true
	}
	if value < -farAlong*scale && isNeedle(r, x, value) {
		return true
	}
	nearer := slices.Clone(x)
	for _, j := range FarVariables(r, x) {
		if math.Abs(x[j]) > farOut*r.Program.Sizes()[j] {
			nearer[j] /= farAlong
		}
	}
	return r.Sign*verify.At(r.Model, nearer).Objective()-value > stillGaining*math.Abs(value)
}

// isNeedle says that a tiny move of some variable takes away most of a negative value.
func isNeedle(r *reformulate.Reformulation, x []float64, value float64) bool {
	for j, size := range r.Program.Sizes()[:min(len(x), mostAxes)] {
		keepsValue := func(side float64) bool {
			moved := slices.Clone(x)
			moved[j] += side * size / farAlong
			return r.Sign*verify.At(r.Model, moved).Objective() < value/2
		}
		if !keepsValue(-1) && !keepsValue(1) {
			return true
		}
	}
	return false
}

// FarVariables lists those that lie extremely far out on a side where they have no bound, or
// else the farthest on such a side.
func FarVariables(r *reformulate.Reformulation, x []float64) []int {
	var far []int
	box := r.Program.Space
	distances, farthest := make([]float64, len(x)), 0.0
	for j, v := range x {
		if v > 0 && math.IsInf(box.Upper[j], 1) || v < 0 && math.IsInf(box.Lower[j], -1) {
			distances[j] = math.Abs(v) / r.Program.Sizes()[j]
			farthest = max(farthest, distances[j])
		}
	}
	for j, distance := range distances {
		if distance > 0 && distance >= min(farOut, farthest) {
			far = append(far, j)
		}
	}
	return far
}
