package solver

import (
	"context"
	"slices"
	"time"

	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/diagnose"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
)

// run is one solve of a model: reformulate, choose, search, conclude.
type run struct {
	*reformulate.Reformulation
	// lifted is the form with added variables that was searched; nil if none was.
	lifted   *reformulate.Reformulation
	options  Options
	started  time.Time
	analysis *Analysis
	bounds   *bounds.Bounds
	scale    func() float64 // the objective's typical size

	partial   string // why the model lacks part of the sheet, if it does
	isConvex  bool   // it was solved as convex, and every program that it needed was so
	undecided bool   // the solve was stopped before convexity could be proved
	atPole    bool   // the ray leads to one
	warnings  []string
}

// newRun reformulates m. begin says whether the caller still waits, which it then does to the end.
func newRun(ctx context.Context, m *model.Model, options Options, started time.Time, begin func() bool) *run {
	s := &run{Reformulation: reformulate.New(ctx, m), options: options, started: started}
	s.partial = diagnose.OpenErrorTest(ctx, s.Reformulation)
	s.analysis = analyse(ctx, s.Reformulation, s.partial)
	s.undecided = ctx.Err() != nil
	rules := s.Rules(options.Gap)
	rules.Partial, s.scale = s.partial != "", rules.Gap.Scale
	rules.Escape = func(from, direction []float64) []float64 {
		if ray := diagnose.Escape(ctx, s.Reformulation, from, direction); ray != nil {
			return ray
		}
		ray := diagnose.Pole(ctx, s.Reformulation, from)
		s.atPole = ray != nil
		return ray
	}
	rules.Observe = func(step bounds.Step) bool {
		if begin() && options.Progress != nil {
			options.Progress(s.step(step))
		}
		return step.Iteration+1 != options.MaxIterations
	}
	s.bounds = bounds.New(ctx, rules)
	s.bounds.Watched = true
	if options.Geometry && options.Method != Auto {
		s.bounds.Drawn = len(m.Variables)
	}
	if options.Interior != nil && !s.HasIntegers() {
		s.bounds.Interior = s.Restore(options.Interior)
		s.bounds.Offer(s.bounds.Interior)
	}
	return s
}

func (s *run) warn(warning string) {
	if !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// inSense turns bounds on the minimisation into bounds on the model's objective.
func (s *run) inSense(lower, upper float64) (float64, float64) {
	if s.Sign < 0 {
		return 0 - upper, 0 - lower
	}
	return lower, upper
}

func (s *run) step(from bounds.Step) Step {
	step := Step{Iteration: from.Iteration, Gap: from.Gap, Cuts: from.Cuts, Kind: from.Kind, Elapsed: from.At.Sub(s.started)}
	step.LowerBound, step.UpperBound = s.inSense(from.Lower, from.Upper)
	if from.Geometry != nil {
		step.Geometry = geometry(from.Geometry, len(s.Model.Variables))
	}
	return step
}

// geometry keeps the part of an iteration's picture that is over the model's n variables.
func geometry(from *bounds.Geometry, n int) *Geometry {
	own := func(x []float64) []float64 { return slices.Clone(x[:min(len(x), n)]) }
	g := &Geometry{Vertex: own(from.Vertex), Boundary: own(from.Boundary), Lower: own(from.Lower), Upper: own(from.Upper)}
	for i := range from.Cuts {
		if cut := &from.Cuts[i]; len(cut.Index) > 0 && slices.Max(cut.Index) < n {
			normal := make([]float64, n)
			program.Normal(cut).AddTo(normal, 1)
			g.Cuts = append(g.Cuts, Cut{Normal: normal, Limit: cut.Upper})
		}
	}
	return g
}
