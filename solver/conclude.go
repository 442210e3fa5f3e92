package solver

import (
	"math"
	"slices"
	"time"

	"kaplan/model"
)

// result states what the run has shown, and no more.
func (r *run) result(end ending) *Result {
	s, m := r.search, r.model
	if end == stalled && s.point != nil {
		r.acceptZero()
	}
	r.settleBounds(end)
	result := &Result{Method: r.options.Method, GapTarget: r.options.Gap, TimeLimit: r.options.TimeLimit,
		Objective: math.NaN(), Certified: r.analysis.Certified && r.notConvex == "",
		Iterations: len(r.history), Cuts: r.cuts, History: r.history, Saved: r.savedAnswer()}
	result.Status, result.Message = r.status(end)
	switch result.Status {
	case Infeasible:
		s.lower = math.Inf(-1)
		result.Conflict = r.conflict(s.ctx, s.certificate)
	case Unbounded:
		s.point, s.upper = nil, math.Inf(1)
		result.Runaway = directions(r.runaway)
	case Optimal:
		r.completeInterior()
	default:
	}
	result.LowerBound, result.UpperBound, result.Gap = r.bounds()
	r.describePoint(result)
	result.Warnings = slices.Concat(m.Warnings, r.warnings)
	result.Elapsed = time.Since(r.started)
	return result
}

// settleBounds makes the history agree with the final point, which may have replaced
// one that was better by rounding. It only ever widens a bound.
func (r *run) settleBounds(end ending) {
	s := r.search
	if s.point != nil && s.lower > s.upper+s.tolerance(s.upper) && end != limitless {
		// A checked point is better than a bound, so rounding has spoilt one of them.
		s.lower = math.Inf(-1)
		r.warnings = append(r.warnings, "Rounding errors made the two bounds cross, so only the point is reported.")
	}
	if end == limitless {
		s.lower = math.Inf(-1)
	}
	lower, upper, _ := r.bounds()
	for i := range r.history {
		step := &r.history[i]
		step.LowerBound, step.UpperBound = min(step.LowerBound, lower), max(step.UpperBound, upper)
		if math.IsInf(step.UpperBound-step.LowerBound, 0) {
			step.Gap = math.Inf(1)
		}
	}
}

func (r *run) status(end ending) (Status, string) {
	s := r.search
	switch {
	case end == empty:
		return Infeasible, ""
	case end == limitless:
		return Unbounded, ""
	case s.isClosed():
		return Optimal, ""
	case r.notConvex != "" && s.point == nil:
		return Local, r.notConvex + "; no feasible point was found, though there may be one"
	case r.notConvex != "" && s.isStopped():
		return Local, r.notConvex + "; " + stopReason(s.ctx, r.options)
	case r.notConvex != "":
		return Local, r.notConvex
	case s.isStopped():
		return Limit, stopReason(s.ctx, r.options)
	case s.point == nil:
		return Limit, "no feasible point was found, but none was ruled out; the constraints may only just fail to meet"
	case math.IsInf(s.lower, -1):
		return Limit, "no bound on the objective could be proved; it may improve without end, so try bounding the variables"
	}
	return Limit, "rounding errors keep the bounds from coming closer; a larger gap would accept this answer"
}

// completeInterior finds an x* to report where the solve got by without one.
func (r *run) completeInterior() {
	s := r.search
	switch {
	case s.interior != nil || r.options.Method == Kelley || !r.isCertified() || hasIntegers(r.model):
	case !r.program.HasCurvedSet():
		s.interior = s.point
	case !slices.Contains(r.warnings, noInterior):
		if !s.sought {
			if x, depth, _ := findInterior(s.ctx, r.program); depth > 0 {
				s.interior = x
			}
		}
		if s.interior == nil && s.ctx.Err() == nil {
			r.warnings = append(r.warnings, "No point lies strictly inside the curved constraints, so there is no x*, "+
				"and shadow prices may be unreliable.")
		}
	}
}

func directions(ray []float64) []Direction {
	var moving []Direction
	for j, d := range ray {
		if d != 0 {
			moving = append(moving, Direction{Variable: j, Rising: d > 0})
		}
	}
	return moving
}

// savedAnswer allows for Solver's own precision, which is far looser than ours.
func (r *run) savedAnswer() *SavedAnswer {
	x := savedPoint(r.model)
	if x == nil {
		return nil
	}
	at := read(r.model, x)
	within := func(slack, size float64) bool { return slack >= -savedPrecision*max(size, 1) }
	feasible := !math.IsNaN(at.objective())
	for j, v := range r.model.Variables {
		feasible = feasible && within(min(x[j]-v.Lower, v.Upper-x[j]), math.Abs(x[j])) &&
			(!v.Integer || within(-math.Abs(x[j]-math.Round(x[j])), 1))
	}
	for i := range r.model.Constraints {
		c := &r.model.Constraints[i]
		feasible = feasible && within(at.slack(c), at.size(c))
	}
	return &SavedAnswer{Objective: at.objective(), Feasible: feasible}
}

// describePoint fills in the variables and constraints.
func (r *run) describePoint(result *Result) {
	s, m, nan := r.search, r.model, math.NaN()
	result.Variables = slices.Repeat([]VariableResult{{nan, nan, nan}}, len(m.Variables))
	result.Constraints = make([]ConstraintResult, len(m.Constraints))
	for i, convexity := range r.analysis.Constraints {
		result.Constraints[i] = ConstraintResult{Value: nan, Slack: nan, ShadowPrice: nan, Convexity: convexity}
	}
	if s.point == nil {
		return
	}
	at := read(m, s.point)
	result.Objective, result.IntegersFixed = at.objective(), hasIntegers(m)
	shadow, reduced := r.shadow, r.reduced
	if shadow == nil && result.Status != Limit {
		shadow, reduced = r.searchPrices()
	}
	for j, x := range s.point {
		v := &result.Variables[j]
		if v.Value = x; s.interior != nil {
			v.Interior = s.interior[j]
		}
		if reduced != nil {
			v.ReducedCost = reduced[j]
		}
	}
	var spans []float64
	for i := range m.Constraints {
		c, own := &m.Constraints[i], &result.Constraints[i]
		own.Value, own.Slack = at.values[c.Formula], at.slack(c)
		own.Binding = c.Relation == model.Equal || own.Slack <= bindingSlack*at.size(c)+at.floor
		if shadow == nil {
			continue
		}
		if own.ShadowPrice = shadow[i]; own.Binding || shadow[i] == 0 {
			continue
		}
		// A point that is only within the gap stands a little off the limits that hold the
		// optimum, and leaves a trace of a price on those that do not.
		if spans == nil {
			spans = r.spans(s.point)
		}
		if span := max(spans[i], at.size(c)); math.Abs(shadow[i])*span <= s.tolerance(s.upper) {
			own.ShadowPrice = 0
		} else {
			own.Binding = own.Slack <= nearBound*span
		}
	}
}

// searchPrices gives the prices of the search's own multipliers, or nil if it has none.
func (r *run) searchPrices() (shadow, reduced []float64) {
	s := r.search
	if s.proof == nil {
		return nil, nil
	}
	slope := 1.0
	if s.outer != nil && !r.minimand.IsPlain() {
		parts := r.program.Space.Compile(r.minimand.Top, r.minimand.Bottom)
		parts.Evaluate(s.point)
		inner := parts.Value(0)
		if r.minimand.IsRatio {
			inner /= parts.Value(1)
		}
		_, slope = s.outer(inner)
	}
	return r.prices(s.proof, s.point, slope)
}
