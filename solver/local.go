package solver

import (
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
)

const (
	// mostLocalSteps limits one descent.
	mostLocalSteps = 300
	// With fewVariables, one term's well is worth a start of its own.
	fewVariables = 20
)

// localSearch looks for good points of a model that is not proved convex. It also
// gathers what would be proved if the model were convex, and the points to check that against.
type localSearch struct {
	*formulation
	search       *search
	base, smooth *program.Program

	assumed  []*program.Proof // one for each descent that ended at a local optimum
	cuts     []lp.Row         // the tangents that those rest on
	feasible [][]float64
}

func (f *formulation) newLocalSearch(s *search) *localSearch {
	base := f.program.WithObjective(f.objective)
	return &localSearch{formulation: f, search: s, base: base, smooth: base.Smooth()}
}

// starts gives the points in the file, a central one, and seeded ones: fewer for a large model.
func (f *formulation) starts(given []float64) [][]float64 {
	var starts [][]float64
	for _, x := range [][]float64{given, savedPoint(f.model)} {
		if x != nil {
			starts = append(starts, x)
		}
	}
	starts = append(starts, f.program.Inside(nil, 1))
	n := len(f.model.Variables)
	if !f.proved && n <= fewVariables {
		landmarks := f.program.Landmarks(f.objective)
		starts = append(starts, landmarks[:min(len(landmarks), 4)]...)
	}
	random := rand.New(rand.NewPCG(1967, uint64(n)))
	for trial := range min(max(40000/(f.model.Graph.Len()+n*n/10), 3), 24) {
		x := make([]float64, n)
		for j := range x {
			x[j] = f.program.Sample(random, j, starts[0][j], trial)
		}
		starts = append(starts, x)
	}
	return starts
}

// savedPoint gives the decision values saved in a Solver workbook, blanks as zeros; nil if there are none.
func savedPoint(m *model.Model) []float64 {
	x, saved := make([]float64, len(m.Variables)), false
	for j, v := range m.Variables {
		if expr.IsFinite(v.Saved) {
			x[j], saved = v.Saved, true
		}
	}
	if !saved {
		return nil
	}
	return x
}

// run descends from each start in turn.
func (l *localSearch) run(starts [][]float64) ending {
	s := l.search
	for _, start := range starts {
		s.offer(start)
		if end := l.descend(start); end != stalled {
			return end
		}
		if !s.next("local", 0, nil) {
			return s.ending()
		}
	}
	if s.point == nil || len(l.assumed) < len(starts)/2 || l.hasJumps() {
		before := s.upper
		if l.probe(s, starts, false); s.upper < before {
			l.descend(s.point)
			s.next("local", 0, nil)
		}
	}
	return s.ending()
}

func (f *formulation) hasJumps() bool {
	space := f.program.Space
	return space.Jumps(f.objective) || slices.ContainsFunc(f.curves, func(c curve) bool { return space.Jumps(c.written) })
}

func (l *localSearch) descend(start []float64) ending {
	// A search of its own keeps this descent's end, even if an earlier one did better.
	s := newSearch(l.search.ctx)
	s.rate, s.tolerance = l.search.rate, l.search.tolerance
	steps, err := newton.New(s.ctx, l.smooth, start, newton.Nonconvex)
	if err != nil {
		return stalled
	}
	r := newNewtonRun(s, l.base, l.smooth, steps)
	for step, more := 0, true; more && step < mostLocalSteps && r.distance() < runaway*runaway; step++ {
		more = steps.Step(s.ctx)
		s.interior, r.atInterior = nil, nil // nothing lies on a chord here
		r.harvestPoint(0)
	}
	if s.point == nil {
		return stalled
	}
	conclude := func() {
		proof := l.smooth.Prove(&steps.Tangents, steps.Y, s.floor(steps.Objective))
		if r.harvestPoint(doubtShare); math.Abs(s.upper-proof.Bound) <= s.tolerance(s.upper) {
			s.proof = proof
			l.keepCuts(steps, proof)
		}
	}
	conclude()
	steps.Polish(s.ctx, conclude)
	if l.feasible = append(l.feasible, s.point); s.proof != nil {
		l.assumed = append(l.assumed, s.proof)
	}
	if s.upper < l.search.upper || s.proof != nil && l.search.proof == nil && s.upper < l.search.upper+doubtShare*s.tolerance(s.upper) {
		l.search.point, l.search.upper, l.search.proof = s.point, s.upper, s.proof
	}
	if r.distance() > runaway && l.search.escapes != nil && l.search.escapes(steps.X) {
		return limitless
	}
	return stalled
}

// keepCuts keeps the tangents of the constraints that bind.
func (l *localSearch) keepCuts(steps *newton.Solver, proof *program.Proof) {
	for i := len(l.smooth.Rows); i < len(proof.Y); i++ {
		if proof.Y[i] != 0 && math.Abs(steps.Activity[i]) <= bindingSlack*steps.RowSize(i) {
			l.cuts = append(l.cuts, steps.Cut(i))
		}
	}
}

// assumedBound gives the bound that holds if the model is convex, unless a point that
// was seen contradicts that: one better than a bound, or beyond a cut.
func (l *localSearch) assumedBound() (float64, bool) {
	s, bound := l.search, math.Inf(-1)
	for _, proof := range l.assumed {
		bound = max(bound, proof.Bound)
	}
	for _, x := range l.feasible {
		x = l.smooth.Extend(x)
		for i := range l.cuts {
			if cut := &l.cuts[i]; program.Normal(cut).Dot(x)-cut.Upper > 100*bindingSlack*cut.Magnitude(x) {
				return 0, false
			}
		}
	}
	return bound, s.point != nil && bound <= s.upper+s.tolerance(s.upper)
}
