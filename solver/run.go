package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"kaplan/model"
	"kaplan/solver/internal/program"
)

// run is one solve of a model: the choice of methods, and the history of its bounds.
type run struct {
	*formulation
	options  Options
	started  time.Time
	analysis *Analysis
	search   *search
	scale    func() float64 // the objective's typical size, at most 1
	begin    func() bool    // says whether the caller still waits, which it then does to the end

	zeroWidth float64 // see acceptZero

	history  []Step
	cuts     int
	warnings []string
	runaway  []float64
	// notConvex says why the answer is only local, if it is.
	notConvex string
	// shadow and reduced are set where prices do not come from the search's own proof.
	shadow, reduced []float64
}

func newRun(ctx context.Context, m *model.Model, options Options, started time.Time) *run {
	r := &run{formulation: formulate(ctx, m), options: options, started: started, search: newSearch(ctx)}
	r.scale = sync.OnceValue(func() float64 { return min(r.objectiveScale(), 1) })
	r.begin = func() bool { return true }
	s := r.search
	s.rate = func(x []float64) ([]float64, float64, bool) {
		x = r.clip(x)
		value, ok := r.rate(x)
		return x, value, ok
	}
	s.tolerance = r.tolerance
	s.record = r.record
	s.escapes = func(direction []float64) bool {
		if s.point != nil {
			r.runaway = r.escape(ctx, s.point, direction)
		}
		return r.runaway != nil
	}
	if options.Geometry && options.Method != Auto {
		s.drawn = len(m.Variables)
	}
	return r
}

// tolerance is absolute only if the optimum may be zero: a small one still gets its digits.
func (r *run) tolerance(upper float64) float64 {
	gap, size := r.options.Gap, math.Abs(upper)
	if size > max(gap, r.zeroWidth) {
		return gap * size
	}
	absolute := max(gap*zeroFloor*r.scale(), r.zeroWidth)
	if proof := r.search.proof; proof != nil && r.minimand.IsPlain() {
		absolute = max(absolute, min(roundingWidths*proof.Rounding, gap*lastFloor))
	}
	if size <= absolute {
		return absolute
	}
	return gap * size
}

// acceptZero widens the tolerance for an optimum at zero that no method could bracket more closely.
func (r *run) acceptZero() {
	s := r.search
	width := r.options.Gap * lastFloor * r.scale()
	if s.proof != nil && r.minimand.IsPlain() {
		width = max(width, roundingWidths*s.proof.Rounding)
	}
	if margin := (s.upper - s.lower) / 10; s.upper-s.lower <= width && s.lower <= margin && s.upper >= -margin {
		r.zeroWidth = width
	}
}

func (r *run) record(kind string, cuts int, geometry *Geometry) bool {
	r.cuts += cuts
	step := Step{Iteration: len(r.history), Cuts: r.cuts, Kind: kind, Elapsed: time.Since(r.started), Geometry: geometry}
	step.LowerBound, step.UpperBound, step.Gap = r.bounds()
	if r.history = append(r.history, step); r.begin() && r.options.Progress != nil {
		r.options.Progress(step)
	}
	return len(r.history) != r.options.MaxIterations
}

// bounds gives the search's bounds in the model's sense.
func (r *run) bounds() (lower, upper, gap float64) {
	s := r.search
	lower, upper = min(s.lower, s.upper), s.upper
	if gap = r.gapBetween(lower, upper); r.sign < 0 {
		return 0 - upper, 0 - lower, gap
	}
	return lower, upper, gap
}

func (r *run) gapBetween(lower, upper float64) float64 {
	if math.IsInf(lower, 0) || math.IsInf(upper, 0) {
		return math.Inf(1)
	}
	return (upper - lower) / r.search.tolerance(upper) * r.options.Gap
}

func (r *run) solve() ending {
	end := r.solveAsRead()
	if r.notConvex = cmp.Or(r.incomplete, r.notConvex); r.incomplete != "" && end == empty {
		return stalled
	}
	return end
}

func (r *run) solveAsRead() ending {
	s := r.search
	if r.hasCrossedBounds() {
		return empty
	}
	if hasIntegers(r.model) {
		return r.solveIntegers()
	}
	return r.solveContinuous(func() [][]float64 { return r.starts(s.interior) })
}

func (f *formulation) hasCrossedBounds() bool {
	for j, lower := range f.program.Space.Lower {
		if lower > f.program.Space.Upper[j] {
			return true
		}
	}
	return false
}

// solveContinuous leaves whole numbers aside. The starts are for a model not proved convex.
func (r *run) solveContinuous(starts func() [][]float64) ending {
	s := r.search
	if r.options.Interior != nil {
		s.interior = r.clip(r.options.Interior)
		s.offer(s.interior)
	}
	if r.raiseByRange(); !r.isCertified() {
		return r.solveUnproved(starts())
	}
	s.outer = r.minimand.Outer
	if !r.minimand.IsRatio {
		return r.method()(s, r.program)
	}
	end, convex := r.levels(s, r.method())
	if convex {
		return end
	}
	r.notConvex = negativeRatio
	s.outer, s.proof = nil, nil
	return r.newLocalSearch(s).run(starts())
}

const negativeRatio = "the objective is a ratio whose best values have the sign for which it is not convex"

// raiseByRange uses a bound as plain as that of a constant or a sum of squares. It needs no convexity.
func (r *run) raiseByRange() {
	if span := r.program.Space.Range(r.objective); r.incomplete == "" && (span.Lo == 0 || span.Lo == span.Hi) {
		r.search.raise(span.Lo)
	}
}

func (r *run) method() method {
	switch r.options.Method {
	case Kaplan:
		return r.kaplanOrFallback
	case Kelley:
		return kelley
	}
	return auto
}

const noInterior = "No point lies strictly inside the curved constraints, so there is no x*, and Kelley's cuts were used."

func (r *run) kaplanOrFallback(s *search, p *program.Program) ending {
	if p.IsLinear() && s.interior == nil {
		return newtonOrSimplex(s, p, p)
	}
	if end := needInterior(s, p); end == empty || end == stopped {
		return end
	}
	if s.interior != nil {
		return kaplan(s, p)
	}
	if !slices.Contains(r.warnings, noInterior) {
		r.warnings = append(r.warnings, noInterior)
	}
	return kelley(s, p)
}

// solveUnproved searches locally. If nothing speaks against convexity, it then bounds
// the optimum as if convexity held.
func (r *run) solveUnproved(starts [][]float64) ending {
	s, local := r.search, r.newLocalSearch(r.search)
	r.notConvex = cmp.Or(r.incomplete, r.analysis.obstacle(r.model))
	end := local.run(starts)
	if s.point == nil && end == stalled && hasNoPoint(s.ctx, r.convexPart()) {
		return empty
	}
	if end != stalled || r.notConvex != "" {
		return end
	}
	doubted := r.analysis.firstWith(r.model, Unknown)
	bound, consistent := local.assumedBound()
	if consistent && r.options.Method != Auto {
		bound, consistent = r.assumeAndCut(local.base)
	}
	if !consistent || s.upper-bound > s.tolerance(s.upper) {
		r.notConvex = doubted + " could not be proved convex, and the search did not bear out that it is"
		return s.ending()
	}
	r.warnings = append(r.warnings, "Convexity of "+doubted+" is assumed, not proved. No point was found against it.")
	if s.raise(bound); r.options.Method == Auto {
		s.next("newton", len(local.cuts), nil)
	}
	return met
}

// assumeAndCut runs the chosen cutting-plane method afresh on a model that is only assumed
// convex. Its bounds enter the history only if the best point known does not contradict them.
func (r *run) assumeAndCut(p *program.Program) (bound float64, consistent bool) {
	s := r.search
	point, upper, proof, steps, cuts := s.point, s.upper, s.proof, len(r.history), r.cuts
	s.point, s.upper = nil, math.Inf(1)
	end := r.method()(s, p)
	bound = s.lower
	if consistent = end == met && bound <= upper+s.tolerance(upper); !consistent {
		s.lower, r.history, r.cuts = math.Inf(-1), r.history[:steps], cuts
	}
	if upper < s.upper {
		s.point, s.upper, s.proof = point, upper, proof
	}
	return bound, consistent
}
