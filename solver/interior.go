package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
)

// needInterior gives the search an x* if it has none and there is one. It ends the
// solve if it proves that there is no feasible point at all.
func needInterior(s *search, p *program.Program) ending {
	if s.interior != nil || s.sought {
		return stalled
	}
	s.sought = true
	x, depth, end := findInterior(s.ctx, p)
	if x != nil {
		if s.offer(x); depth > 0 {
			s.interior = x
		}
	}
	if end == empty && s.point == nil {
		return empty
	}
	return s.ending()
}

// earlyInterior gets x* before the first Newton step, so that each step has a point to show.
// Steps that have only linear constraints to meet soon find their own, so a large model
// of that kind gets no more than a guess.
func earlyInterior(s *search, p *program.Program) ending {
	if s.interior != nil {
		return stalled
	}
	at := p.NewEvaluator()
	for _, depth := range []float64{1, 0.1, 0.01} {
		if x, ok := p.OnEqualities(p.Inside(nil, depth)); ok && at.Evaluate(x) && at.IsStrictlyInside() {
			if s.offer(x); s.point != nil {
				s.interior = x
				return stalled
			}
		}
	}
	if !p.HasCurvedSet() && p.Variables()+len(p.Rows) > smallProgram {
		return stalled
	}
	return needInterior(s, p)
}

// smallProgram, in variables and rows, solves too quickly for a second search to be noticed.
const smallProgram = 500

// findInterior maximises the smallest scaled slack of the curves, and stops once that
// is safely positive. It gives the deepest point found, which satisfies the rows.
func findInterior(ctx context.Context, p *program.Program) (x []float64, depth float64, end ending) {
	at := p.NewEvaluator()
	scales := curveSizes(at, p, p.Inside(nil, 1))
	if at.Differentiate() {
		for i := range scales { // terms may happen to cancel at the start
			scales[i] = max(scales[i], at.Tape.Gradient(i+1).AbsDot(p.Sizes())/1e3)
		}
	}
	for range 3 {
		s := deepest(ctx, p, at, scales)
		if s.lower > leastDepth {
			return s.point, -s.upper, empty
		}
		x, depth, end = s.point, -s.upper, s.ending()
		if x == nil || depth > 1e3*leastDepth {
			break
		}
		// Sizes taken far from a small set hide its depth.
		closer, shrunk := curveSizes(at, p, x), false
		for i := range scales {
			shrunk = shrunk || closer[i] < scales[i]/100 && closer[i] > scales[i]*1e-14
		}
		if scales = closer; !shrunk {
			break
		}
	}
	if depth <= pointNoise {
		depth = 0
	}
	return x, depth, end
}

func curveSizes(at *program.Evaluator, p *program.Program, x []float64) []float64 {
	at.Evaluate(x)
	sizes := make([]float64, len(p.Curves))
	for i := range sizes {
		if sizes[i] = at.Tape.Size(i + 1); !(sizes[i] > 0) || sizes[i] > 1e100 {
			sizes[i] = 1
		}
	}
	return sizes
}

// deepest minimises the largest scaled excess. An infinite lower bound means that the rows alone conflict.
func deepest(ctx context.Context, p *program.Program, at *program.Evaluator, scales []float64) *search {
	s := newSearch(ctx)
	s.tolerance = func(float64) float64 { return leastDepth }
	safe := false // beside the curves' sizes at the point itself
	s.enough = func() bool {
		return safe || s.lower > leastDepth || s.upper < max(-safeDepth, s.lower/2) && s.upper < 0
	}
	s.rate = func(x []float64) ([]float64, float64, bool) {
		x = p.Inside(x[:p.Variables()], 0)
		ok, excess, deep := at.Evaluate(x), -1.0, true
		for i := range at.Rows {
			if k := i - len(p.Rows); k >= 0 && !p.Space.IsAffine(p.Curves[k].Node) {
				excess = max(excess, at.Activity[i]/scales[k])
				deep = deep && at.Activity[i] < -safeDepth*at.Tape.Size(k+1)
			} else if over := at.Excess(i); over > 0 {
				row := &at.Rows[i]
				ok = ok && over <= feasibility/10*row.Magnitude(x)+pointNoise*row.Magnitude(p.Sizes())
			}
		}
		if ok && deep && excess < s.upper { // it ends the search, so it is kept whoever offers it
			safe, s.point, s.upper = true, x, excess
		}
		return x, excess, ok
	}
	q := p.Deepest(scales)
	smooth := q.Smooth()
	end := inTurn([]func() ending{
		func() ending { return newtonSteps(s, q, smooth, newton.PredictorCorrector, nil) },
		func() ending { return rowsConflict(s, p) },
		func() ending { return newtonSteps(s, q, smooth, newton.Monotone, s.point) },
		func() ending {
			s.interior = nil
			return finishWithCuts(s, q, smooth.Split())
		},
	})
	if end == empty {
		s.lower = math.Inf(1)
	}
	return s
}

// rowsConflict asks the simplex whether the linear constraints alone can hold.
func rowsConflict(s *search, p *program.Program) ending {
	if s.point != nil {
		return stalled
	}
	linear := newSearch(s.ctx)
	linear.tolerance = s.tolerance
	linear.rate = func(x []float64) ([]float64, float64, bool) { return x, 0, true }
	if simplex(linear, p.WithObjective(p.Space.Const(0))) == empty {
		return empty
	}
	if linear.point != nil {
		s.offer(linear.point)
	}
	return s.ending()
}

// insideRows finds a point well inside the linear constraints, at which the curves are defined; or nil.
func insideRows(ctx context.Context, p *program.Program) []float64 {
	linear := &program.Program{Space: p.Space, Objective: p.Space.Const(0), Rows: p.Rows,
		Curves: slices.DeleteFunc(slices.Clone(p.Curves), func(c expr.Condition) bool { return !p.Space.IsAffine(c.Node) })}
	steps, err := newton.New(ctx, linear, nil, newton.PredictorCorrector)
	at := p.NewEvaluator()
	for step := 0; err == nil && step < newtonPatience && steps.Step(ctx); step++ {
		if at.Evaluate(steps.X) && at.Differentiate() {
			return at.X
		}
	}
	return nil
}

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
	f := formulate(ctx, m)
	x, end := f.anyInterior(ctx)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case end == empty:
		return nil, errors.New("no point satisfies all the constraints")
	case x == nil || !isInside(x):
		return nil, errors.New("no point was found strictly inside the curved constraints; the model can be solved without one")
	case near == nil:
		return x, nil
	}
	near = f.nearestOnRows(ctx, near)
	for _, share := range []float64{1, 0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.03, 0.01} {
		if moved := f.clip(between(x, near, share)); isInside(moved) {
			return moved, nil
		}
	}
	return x, nil
}

func (f *formulation) anyInterior(ctx context.Context) ([]float64, ending) {
	if !slices.ContainsFunc(f.curves, func(c curve) bool { return c.verdict == Unknown }) {
		x, _, end := findInterior(ctx, f.program)
		return x, end
	}
	// Without convexity there is only a local search, and it proves nothing.
	q := f.program.Deepest(curveSizes(f.program.NewEvaluator(), f.program, f.program.Inside(nil, 1)))
	for _, start := range f.starts(nil) {
		steps, err := newton.New(ctx, q.Smooth(), start, newton.Nonconvex)
		for step := 0; err == nil && step < mostNewtonSteps && steps.Step(ctx); step++ {
			if x := f.clip(steps.X); read(f.model, x).isFeasible() {
				return x, met
			}
		}
	}
	return nil, stalled
}

// nearestOnRows projects x onto the linear constraints, or returns it as it is if that fails.
func (f *formulation) nearestOnRows(ctx context.Context, x []float64) []float64 {
	space := f.program.Space
	p := &program.Program{Space: space, Objective: space.SquaredDistance(x, f.program.Sizes()), Rows: f.program.Rows}
	steps, err := newton.New(ctx, p, nil, newton.PredictorCorrector)
	if err != nil {
		return x
	}
	for step := 0; step < newtonPatience && steps.Step(ctx) && steps.Complementarity()+steps.Residual() > 1e-10; {
		step++
	}
	return steps.X
}
