package solver

import (
	"context"
	"slices"
	"time"

	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/diagnose"
	"kaplan/solver/internal/global"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// run is one solve of a model: reformulate, choose, search, conclude.
type run struct {
	*reformulate.Reformulation
	// lifted is the form with added variables that was searched; nil if none was.
	lifted   *reformulate.Reformulation
	boxes    *global.Tree // nil unless one was made
	written  *model.Model // Model may have had its tests decided
	options  Options
	started  time.Time
	analysis *Analysis
	bounds   *bounds.Bounds
	scale    func() float64 // the objective's typical size

	isTour    bool
	isConvex  bool // it was solved as convex, and every program that it needed was so
	undecided bool // the solve was stopped before convexity could be proved
	atPole    bool // the ray leads to one
	warnings  []string
	// Where the sheet differs from the model at the answer, and at the first point that was passed over for that.
	dispute, refusal string
}

// newRun reformulates m. begin says whether the caller still waits, which it then does to the end.
func newRun(ctx context.Context, m *model.Model, options Options, started time.Time, begin func() bool) *run {
	s := &run{Reformulation: reformulated(ctx, m), written: m, options: options, started: started}
	s.analysis = analyse(ctx, s.Reformulation)
	s.undecided = ctx.Err() != nil
	rules := s.Rules(options.Gap)
	s.scale = rules.Gap.Scale
	if m.Source.Sheet != nil && !s.analysis.Certified {
		rules.Confirm = func(point bounds.Point) bool { return s.agreesWithSheet(point.X) }
	}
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

func reformulated(ctx context.Context, m *model.Model) *reformulate.Reformulation {
	return reformulate.New(ctx, verify.WithWholeBounds(m)).DecideTests(ctx, convex.IsInfeasible)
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
	g := &Geometry{Vertex: own(from.Vertex), Boundary: own(from.Boundary), Lower: own(from.Lower), Upper: own(from.Upper), Boxes: from.Boxes}
	for i := range from.Cuts {
		if cut := &from.Cuts[i]; len(cut.Index) > 0 && slices.Max(cut.Index) < n {
			normal := make([]float64, n)
			program.Normal(cut).AddTo(normal, 1)
			g.Cuts = append(g.Cuts, Cut{Normal: normal, Limit: cut.Upper})
		}
	}
	return g
}
