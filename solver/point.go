package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"kaplan/solver/internal/local"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// pricingGrace is the time given to pricing the incumbent of a tree that was stopped.
const pricingGrace = 100 * time.Millisecond

// prices gives those of the incumbent, or nil. With whole numbers they come from one more
// solve with those fixed, which may also refine the incumbent.
func (s *run) prices() (shadow, reduced []float64) {
	b, solved := s.bounds, cmp.Or(s.lifted, s.Reformulation)
	if !solved.HasIntegers() {
		return s.Prices(b)
	}
	b.OfferPrices(nil)
	if b.Incumbent() == nil || b.Ray() != nil {
		return nil, nil
	}
	ctx := b.Context()
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), pricingGrace)
		defer cancel()
	}
	x := solved.Complete(b.Incumbent())
	fixed, refined := local.SolveFrom(ctx, reformulate.WithIntegersFixed(solved.Model, x), x, s.options.Gap)
	if !b.OfferRefined(refined) {
		return nil, nil
	}
	return fixed.Prices(refined)
}

// describePoint fills in the variables and constraints at x, which may be nil, as may the prices.
func (s *run) describePoint(result *Result, x []float64, at *verify.Reading, shadow, reduced []float64) {
	b, m, nan := s.bounds, s.written, math.NaN()
	result.Variables = slices.Repeat([]VariableResult{{nan, nan, nan}}, len(m.Variables))
	result.Constraints = make([]ConstraintResult, len(m.Constraints))
	for i, convexity := range s.analysis.Constraints {
		result.Constraints[i] = ConstraintResult{Value: nan, Slack: nan, ShadowPrice: nan, Convexity: convexity}
	}
	if x == nil {
		return
	}
	result.Objective, result.IntegersFixed = at.Objective(), s.HasIntegers()
	rough := !s.analysis.Certified && (s.Jumps() || s.IsOpaque()) // a slope then says nothing of the next whole number
	for j, value := range x {
		v := &result.Variables[j]
		v.Value = value
		if b.Interior != nil {
			v.Interior = b.Interior[j]
		}
		if reduced != nil && !(rough && m.Variables[j].Integer) {
			v.ReducedCost = reduced[j]
		}
	}
	var spans []float64
	for i := range m.Constraints {
		c, own := &m.Constraints[i], &result.Constraints[i]
		own.Value, own.Slack, own.Binding = at.Value(c), at.Slack(c), at.Binds(c)
		if shadow == nil {
			continue
		}
		own.ShadowPrice = shadow[i]
		if own.Binding || shadow[i] == 0 {
			continue
		}
		// A point that is only within the gap stands a little off the limits that hold the
		// optimum, and leaves a trace of a price on those that do not.
		if spans == nil {
			spans = s.Spans(x)
		}
		if span := max(spans[i], at.Size(c)); math.Abs(shadow[i])*span <= b.Tolerance(b.Upper()) {
			own.ShadowPrice = 0
		} else {
			own.Binding = own.Slack <= reformulate.NearBound*span
		}
	}
}
