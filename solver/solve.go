// Package solver optimises a model and proves how good the answer is.
//
// One bound is always a point that was checked against the model as written. The other is
// given only with a proof, such as weak duality on the supporting hyperplanes of A. A. Kaplan's method.
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/verify"
)

// Solve optimises m. Cancelling ctx ends it with the status Limit and the best
// point so far. An error means that the model or the options are at fault, as with
// an x* that is not interior.
func Solve(ctx context.Context, m *model.Model, options Options) (*Result, error) {
	started := time.Now()
	if err := validate(m); err != nil {
		return nil, err
	}
	options, err := options.resolved(m)
	if err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, options.TimeLimit, errTimeLimit)
		defer cancel()
	}
	return unlessStoppedEarly(ctx, func(begin func() bool) (*Result, error) {
		s := newRun(ctx, m, options, started, begin)
		if options.Method == Kelley && ctx.Err() == nil {
			if err := refuseKelley(ctx, s.Reformulation, s.analysis); err != nil {
				return nil, err
			}
		}
		s.search()
		result := s.conclude()
		if result.Status == Optimal && s.mayBeDegenerate(result) {
			refinePrices(ctx, m, result)
			result.Elapsed = time.Since(started)
		}
		return result, nil
	}, func() *Result { return emptyResult(ctx, m, options, started) })
}

func validate(m *model.Model) error {
	if m == nil || m.Graph == nil || len(m.Variables) == 0 {
		return errors.New("the model has no variables")
	}
	return verify.Model(m)
}

// resolved fills in the model's settings and the defaults, and checks a given x*.
func (o Options) resolved(m *model.Model) (Options, error) {
	o.Method = cmp.Or(o.Method, Method(m.Settings.Method), Auto)
	o.Gap = cmp.Or(o.Gap, m.Settings.Gap, DefaultGap)
	o.TimeLimit = cmp.Or(o.TimeLimit, m.Settings.TimeLimit)
	switch {
	case o.Method != Auto && o.Method != Kaplan && o.Method != Kelley:
		return o, fmt.Errorf("%q is not a method: use auto, kaplan or kelley", o.Method)
	case !(o.Gap > 0) || math.IsInf(o.Gap, 0):
		return o, fmt.Errorf("the gap is %g, and must be above zero", o.Gap)
	case o.TimeLimit < 0 || o.MaxIterations < 0:
		return o, errors.New("a limit on time or iterations cannot be negative")
	case o.FindInterior || o.Method == Kelley:
		o.Interior = nil
	case o.Interior == nil && slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return expr.IsFinite(v.Interior) }):
		for _, v := range m.Variables {
			o.Interior = append(o.Interior, v.Interior)
		}
	}
	if o.Interior == nil {
		return o, nil
	}
	if len(o.Interior) != len(m.Variables) {
		return o, fmt.Errorf("x* has %d values, but the model has %d variables", len(o.Interior), len(m.Variables))
	}
	if _, problems := inspect(m, o.Interior); problems != nil {
		return o, problems
	}
	return o, nil
}
