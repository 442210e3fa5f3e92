package reformulate

import (
	"context"
	"math"
	"sync"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/verify"
)

// Restore gives the model's part of a program's point, within the bounds.
func (r *Reformulation) Restore(x []float64) []float64 {
	point, box := make([]float64, len(r.Model.Variables)), r.Program.Space
	for j := range point {
		point[j] = min(max(x[j], box.Lower[j]), box.Upper[j]) + 0
	}
	return point
}

// RestoreWhole is Restore with the integers rounded.
func (r *Reformulation) RestoreWhole(x []float64) []float64 {
	x = r.Restore(x)
	for j := range x {
		if v := &r.Model.Variables[j]; v.Integer {
			x[j] = min(max(math.Round(x[j]), math.Ceil(v.Lower)), math.Floor(v.Upper)) + 0
		}
	}
	return x
}

// Rules are those for bounding the model's own objective to a relative gap. A point
// passes if it satisfies the model as written, and its value is more than rounding noise.
func (r *Reformulation) Rules(gap float64) bounds.Rules {
	scale := sync.OnceValue(r.objectiveScale)
	// A convex formula with no quotient has its rounding charged in the dual bound.
	noisy := !r.IsConvex() || r.Model.Graph.Divides()
	return bounds.Rules{Gap: &bounds.Gap{Relative: gap, Scale: scale}, Check: func(x []float64) (bounds.Point, bool) {
		x = r.RestoreWhole(x)
		at := verify.At(r.Model, x)
		point := bounds.Point{X: x, Value: r.Sign * at.Objective()}
		if !at.IsFeasible() {
			return point, false
		}
		if noisy {
			point.Noise = at.Noise()
		}
		return point, point.Noise <= noiseOfValue*math.Abs(point.Value) || point.Noise <= noiseOfScale*scale()
	}}
}

// Subproblem starts the bounds of another objective over the model's constraints, whole
// numbers aside. It completes the rules with a check, and with a tolerance for the gap.
func (r *Reformulation) Subproblem(ctx context.Context, objective expr.Node, gap float64, rules bounds.Rules) *bounds.Bounds {
	var b *bounds.Bounds
	tape, size := r.Program.Space.Compile(objective), 0.0
	rules.Check = func(x []float64) (bounds.Point, bool) {
		x = r.Restore(x)
		if !verify.At(r.Model, x).SatisfiesConstraints() || !tape.Evaluate(x) {
			return bounds.Point{}, false
		}
		if tape.Value(0) < b.Upper() { // a stray point far out says nothing of the scale
			size = max(size, tape.Size(0))
		}
		return bounds.Point{X: x, Value: tape.Value(0)}, true
	}
	rules.Tolerance = func(upper float64) float64 { return gap*math.Abs(upper) + subproblemFloor*size }
	b = bounds.New(ctx, rules)
	return b
}

// objectiveScale is about how much the objective varies over the variables' sizes.
func (r *Reformulation) objectiveScale() float64 {
	tape, scale := r.Program.Space.Compile(r.Objective), 0.0
	for _, shift := range []float64{0, 1} {
		x := r.Program.Inside(nil, 1)
		for j, size := range r.Program.Sizes() {
			x[j] += shift * size * (1 + float64(j%3)) / 3
		}
		if tape.Evaluate(r.Program.Inside(x, 0.1)) {
			scale = max(scale, tape.Size(0))
		}
	}
	if scale == 0 {
		return 1
	}
	return scale
}

// ProveFloor proves a bound as plain as that of a constant or a sum of squares.
func (r *Reformulation) ProveFloor(b *bounds.Bounds) {
	if span := r.Program.Space.Range(r.Objective); span.Lo == 0 || span.Lo == span.Hi {
		b.Prove(span.Lo, bounds.ByRange)
	}
}

// ProveRange proves the bound that intervals give, over the box that the constraints imply.
// A convex method would have to pass it before its multipliers count, so it comes after those.
func (r *Reformulation) ProveRange(b *bounds.Bounds) {
	lower, upper := r.Program.DerivedBox()
	least := r.Program.Space.RangeOver(r.Objective, lower, upper).Lo
	b.Prove(least-rangePadding*math.Abs(least), bounds.ByRange)
}
