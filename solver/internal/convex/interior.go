package convex

import (
	"context"

	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/cutting"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// SeekInterior gives the search an x* if it has none and there is one. It may prove instead
// that there is no feasible point at all.
func SeekInterior(b *bounds.Bounds, p *program.Program) {
	if b.Interior != nil || b.Sought {
		return
	}
	b.Sought = true
	found := FindInterior(b.Context(), p)
	if found.X != nil {
		b.Offer(found.X)
	}
	if found.IsInside() {
		b.Interior = found.X
	}
	if found.Infeasible {
		b.ProveInfeasible(bounds.ByConvexity, nil)
	}
}

// earlyInterior gets x* before the first Newton step, so that each step has a point to show.
// Steps that have only linear constraints to meet soon find their own, so a large model
// of that kind gets no more than a guess. It says whether it had to search.
func earlyInterior(b *bounds.Bounds, p *program.Program) (searched bool) {
	if b.Interior != nil || b.Sought {
		return false
	}
	at := p.NewEvaluator()
	defer p.Release(at)
	for _, depth := range []float64{1, 0.1, 0.01} {
		x, ok := p.OnEqualities(p.Inside(nil, depth))
		if !ok || !at.Evaluate(x) || !at.IsStrictlyInside() {
			continue
		}
		b.Offer(x)
		if b.Incumbent() != nil {
			b.Interior = x
			return false
		}
	}
	if !p.HasCurvedSet() && p.Variables()+len(p.Rows) > smallProgram {
		return false
	}
	SeekInterior(b, p)
	return true
}

// smallProgram, in variables and rows, solves too quickly for a second search to be noticed.
const smallProgram = 500

// Interior is the outcome of a search for x*.
type Interior struct {
	X          []float64 // the deepest point found, which satisfies the rows; or nil
	depth      float64
	Infeasible bool // proved
}

// IsInside says that X is strictly inside the curves.
func (i Interior) IsInside() bool { return i.X != nil && i.depth > verify.PointNoise }

// FindInterior maximises the smallest scaled slack of the curves, and stops once that is safely positive.
func FindInterior(ctx context.Context, p *program.Program) Interior {
	at := p.NewEvaluator()
	scales := CurveSizes(at, p, p.Inside(nil, 1))
	if at.Differentiate() {
		for i := range scales { // terms may happen to cancel at the start
			scales[i] = max(scales[i], cancelledSize*at.Tape.Gradient(i+1).AbsDot(p.Sizes()))
		}
	}
	var found Interior
	for range 3 {
		found = deepest(ctx, p, at, scales)
		if found.Infeasible || found.X == nil || found.depth > clearDepth {
			break
		}
		// Sizes taken far from a small set hide its depth.
		closer, shrunk := CurveSizes(at, p, found.X), false
		for i := range scales {
			shrunk = shrunk || closer[i] < scales[i]/100 && closer[i] > scales[i]*verify.PointNoise
		}
		if !shrunk {
			break
		}
		scales = closer
	}
	return found
}

// CurveSizes gives the size of each curve's terms at x, or 1 where that is of no use.
func CurveSizes(at *program.Evaluator, p *program.Program, x []float64) []float64 {
	at.Evaluate(x)
	sizes := make([]float64, len(p.Curves))
	for i := range sizes {
		if sizes[i] = at.Tape.Size(i + 1); !(sizes[i] > 0) || sizes[i] > largestSize {
			sizes[i] = 1
		}
	}
	return sizes
}

// deepest minimises the largest scaled excess.
func deepest(ctx context.Context, p *program.Program, at *program.Evaluator, scales []float64) Interior {
	var b *bounds.Bounds
	var safe *bounds.Point // deep beside the curves' sizes at the point itself, which ends the search
	b = bounds.New(ctx, bounds.Rules{
		Tolerance: func(float64) float64 { return leastDepth },
		Enough: func() bool {
			return safe != nil || b.Lower() > leastDepth || b.Upper() < max(-safeDepth, b.Lower()/2) && b.Upper() < 0
		},
		Check: func(x []float64) (bounds.Point, bool) {
			point, ok, deep := measureDepth(p, at, scales, x)
			if ok && deep && point.Value < b.Upper() {
				safe = &point
			}
			return point, ok
		},
	})
	q := reformulate.Deepest(p, scales)
	smooth := reformulate.Smooth(q)
	b.InTurn(
		func() { newton.Minimise(b, q, smooth, newton.PredictorCorrector, nil) },
		func() { solveRows(b, p) },
		func() { newton.Minimise(b, q, smooth, newton.Monotone, b.Incumbent()) },
		func() {
			b.Interior = nil
			cutting.Finish(b, q, reformulate.Split(smooth))
		},
	)
	if safe != nil && safe.Value < b.Upper() {
		return Interior{X: safe.X, depth: -safe.Value}
	}
	return Interior{X: b.Incumbent(), depth: -b.Upper(), Infeasible: b.Outcome() == bounds.Infeasible || b.Lower() > leastDepth}
}

// measureDepth gives a point with its largest scaled excess, and says whether it satisfies the rows.
func measureDepth(p *program.Program, at *program.Evaluator, scales, x []float64) (point bounds.Point, ok, deep bool) {
	x = p.Inside(x[:p.Variables()], 0)
	point, ok, deep = bounds.Point{X: x, Value: -1}, at.Evaluate(x), true
	for i := range at.Rows {
		if k := i - len(p.Rows); k >= 0 && !p.Space.IsAffine(p.Curves[k].Node) {
			point.Value = max(point.Value, at.Activity[i]/scales[k])
			deep = deep && at.Activity[i] < -safeDepth*at.Tape.Size(k+1)
		} else if over := at.Excess(i); over > 0 {
			row := &at.Rows[i]
			ok = ok && over <= verify.Feasibility/10*row.Magnitude(x)+verify.PointNoise*row.Magnitude(p.Sizes())
		}
	}
	return point, ok, deep
}

// solveRows offers a point of the linear constraints, or proves that they alone conflict.
func solveRows(b *bounds.Bounds, p *program.Program) {
	if b.Incumbent() != nil {
		return
	}
	switch linear := onRows(b.Context(), p); {
	case linear.Outcome() == bounds.Infeasible:
		b.ProveInfeasible(bounds.ByConvexity, nil)
	case linear.Incumbent() != nil:
		b.Offer(linear.Incumbent())
	}
}

func onRows(ctx context.Context, p *program.Program) *bounds.Bounds {
	b := bounds.New(ctx, bounds.Rules{
		Tolerance: func(float64) float64 { return 0 },
		Check:     func(x []float64) (bounds.Point, bool) { return bounds.Point{X: x}, true },
	})
	cutting.Simplex(b, p.WithObjective(p.Space.Const(0)))
	return b
}

// IsInfeasible says that a program with a convex set is proved to have no point.
func IsInfeasible(ctx context.Context, p *program.Program) bool {
	return onRows(ctx, p).Outcome() == bounds.Infeasible || p.HasCurvedSet() && FindInterior(ctx, p).Infeasible
}
