package global

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/reformulate"
)

// ProveConvexPart bounds a convex objective over the constraints, or the halves of equations, that are
// proved convex. That settles a model whose equation is pushed against from one side, with or without bounds.
func ProveConvexPart(b *bounds.Bounds, r *reformulate.Reformulation) {
	p := r.ConvexPart()
	if !r.HasConvexObjective || !r.Minimand.IsPlain() || len(p.Curves) == 0 || r.HasIntegers() || b.Incumbent() == nil {
		return
	}
	p = p.WithObjective(r.Objective)
	roots := []expr.Node{p.Objective}
	for _, c := range p.Curves {
		roots = append(roots, c.Node)
	}
	tape, tolerance := p.Space.Compile(roots...), b.Tolerance(b.Upper())
	// The relaxation's points only tell it when to stop: none is kept.
	part := bounds.New(b.Context(), bounds.Rules{
		Tolerance: func(float64) float64 { return tolerance / 4 },
		Observe:   func(step bounds.Step) bool { return step.Iteration < mostConvexSteps },
		Check: func(x []float64) (bounds.Point, bool) {
			x = r.Restore(x)
			holds := tape.Evaluate(x)
			for k := 1; k < len(roots) && holds; k++ {
				holds = tape.Value(k) <= satisfied*tape.Size(k)
			}
			for i := 0; i < len(p.Rows) && holds; i++ {
				row := &p.Rows[i]
				holds = math.Max(row.Lower-row.Activity(x), row.Activity(x)-row.Upper) <= satisfied*max(row.Magnitude(x), leastSize)
			}
			return bounds.Point{X: x, Value: tape.Value(0)}, holds
		}})
	part.Offer(b.Incumbent())
	if convex.Auto(part, p); part.Outcome() != bounds.Infeasible && part.Lower() <= part.Upper()+tolerance {
		b.Prove(part.Lower(), part.Proof())
	}
}
