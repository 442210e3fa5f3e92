package convex

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// levels minimises top/bottom by the method of Dinkelbach 1967. The ratio is at least t everywhere
// exactly if top - t·bottom is never negative, and that is a convex problem. Each level
// is set just past the incumbent, so it either finds a better point or closes the gap.
// It says whether the levels that were needed were all convex.
func levels(b *bounds.Bounds, r *reformulate.Reformulation, minimise Method) (convex bool) {
	space, top, bottom := r.Program.Space, r.Minimand.Top, r.Minimand.Bottom
	SeekInterior(b, r.Program.WithObjective(r.Objective))
	if !b.IsOpen() {
		return true
	}
	least := leastOf(b, r, bottom)
	parts := space.Compile(top, bottom)
	hasRatio := func() bool { return b.Incumbent() != nil && parts.Evaluate(r.Complete(b.Incumbent())) }
	for range mostLevels {
		level := 0.0
		if hasRatio() {
			ratio := parts.Value(0) / parts.Value(1)
			_, slope := b.Outer(ratio)
			level = ratio - b.Tolerance(b.Upper())/slope/2
		}
		objective := space.AddScaled(top, -level, bottom)
		wrongSign := !expr.IsFinite(level) || !space.IsConvex(objective)
		if wrongSign {
			level, objective = 0, top
		}
		before := b.Upper()
		inner := levelBounds(b, r, objective, level, least)
		minimise(inner, r.Program.WithObjective(objective))
		if dual, _ := inner.Dual(); dual != nil && hasRatio() {
			b.OfferPrices(dual.Scaled(1 / parts.Value(1)))
		}
		if inner.Outcome() == bounds.Infeasible {
			b.ProveInfeasible(inner.Proof(), nil)
		}
		if !b.IsOpen() {
			return true
		}
		if !(b.Upper() < before) {
			if !wrongSign && least == 0 && hasRatio() {
				boundOverCone(b, r, parts.Value(0), parts.Value(1))
			}
			return !wrongSign
		}
	}
	return true
}

func guided(inner, b *bounds.Bounds) *bounds.Bounds {
	inner.Guide, inner.Watched = b.Guide, false
	return inner
}

// leastOf proves a lower bound on a function that is never negative.
func leastOf(b *bounds.Bounds, r *reformulate.Reformulation, bottom expr.Node) float64 {
	least := r.Program.Space.Range(bottom).Lo
	if !r.Program.Space.IsConvex(bottom) {
		return least
	}
	inner := guided(r.Subproblem(b.Context(), bottom, denominatorGap, bounds.Rules{}), b)
	inner.Prove(least, bounds.ByRange)
	Quick(inner, r.Program.WithObjective(bottom))
	return max(inner.Lower(), 0)
}

// levelBounds are those of top - level·bottom. Each iteration passes them on as bounds on the ratio.
func levelBounds(b *bounds.Bounds, r *reformulate.Reformulation, objective expr.Node, level, least float64) *bounds.Bounds {
	var inner *bounds.Bounds
	parts := r.Program.Space.Compile(r.Minimand.Top, r.Minimand.Bottom)
	inner = r.Subproblem(b.Context(), objective, levelGap, bounds.Rules{
		Escape: func(_, direction []float64) []float64 { return b.ProveUnbounded(direction) },
		Observe: func(step bounds.Step) bool {
			if x := inner.Incumbent(); x != nil && isProgress(b, r, parts, x) {
				b.Offer(x)
			}
			ratio := level
			if inner.Lower() < 0 {
				ratio += inner.Lower() / least
			}
			if expr.IsFinite(ratio) {
				b.Prove(ratio, inner.Proof())
			}
			b.Record(step.Kind, step.NewCuts, step.Geometry)
			return !b.IsStopped()
		},
	})
	return guided(inner, b)
}

// isProgress turns down a point that slides towards 0/0 and gains no more than passing its
// limits could give it. The parts are the ratio's top and bottom.
func isProgress(b *bounds.Bounds, r *reformulate.Reformulation, parts *expr.Tape, x []float64) bool {
	if b.Incumbent() == nil || !parts.Evaluate(r.Complete(b.Incumbent())) {
		return true
	}
	before := parts.Value(1)
	if !parts.Evaluate(x) || parts.Value(1) >= before/2 {
		return true
	}
	value, _ := b.Outer((parts.Value(0) + verify.Feasibility*(parts.Size(0)-2*math.Abs(parts.Value(0)))) / parts.Value(1))
	return value < b.Upper()-b.Tolerance(b.Upper())/4
}

// boundOverCone bounds a ratio that is 0/0 at a feasible point, such as all cash, where every
// level is tight. If top and bottom both scale with x, only the signs that the constraints
// impose matter, and the best ratio has the least bottom among the points whose top is the
// incumbent's (Schaible 1974).
func boundOverCone(b *bounds.Bounds, r *reformulate.Reformulation, incumbentTop, incumbentBottom float64) {
	cone, top, bottom, ok := r.Program.Cone(r.Minimand.Top, r.Minimand.Bottom)
	if !ok || incumbentTop >= 0 || !cone.Space.IsConvex(bottom) {
		return
	}
	cone.Objective, cone.Curves = bottom, []expr.Condition{{Node: cone.Space.Linear(1, top, -incumbentTop)}}
	known := r.Complete(b.Incumbent())
	inner := bounds.New(b.Context(), bounds.Rules{
		Tolerance: func(upper float64) float64 { return coneGap * math.Abs(upper) },
		// Other points of the cone are of no use to the model.
		Check: func(x []float64) (bounds.Point, bool) {
			return bounds.Point{X: known, Value: incumbentBottom}, slices.Equal(x, known)
		},
	})
	inner.Offer(known)
	Quick(inner, cone)
	if inner.Lower() > 0 {
		b.Prove(incumbentTop/inner.Lower(), bounds.ByConvexity)
		b.Record("level", 0, nil)
	}
}
