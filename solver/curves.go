package solver

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/branch"
	"kaplan/solver/internal/program"
)

// Limits on the steps of a continuous solve inside the tree.
const (
	rootSteps = 300
	nodeSteps = 60
)

// longestChord is the largest whole number at which a difference of two values is still an accurate slope.
const longestChord = 1e5

// treeCurves gives the tree Kaplan's cuts, from the relaxation's interior point, and
// solves the continuous problem at its nodes.
type treeCurves struct {
	run        *run
	program    *program.Program // over the model's variables
	polytope   *polytope        // of the program split into terms
	set        *convexSet
	wholeTerms []wholeTerm
	interior   []float64
	seeds      []lp.Row  // the hyperplanes at the relaxation's optimum
	runaway    []float64 // a direction in which the relaxation is or may be unbounded, if any
	bounded    bool      // the relaxation has a proved bound
	least      float64   // that bound
}

// newTreeCurves solves the relaxation, and returns nil if that has no point.
func (r *run) newTreeCurves(s *search, p, smooth *program.Program, o *polytope) *treeCurves {
	t := &treeCurves{run: r, program: p, polytope: o, set: newConvexSet(o.program)}
	t.findWholeTerms(smooth)
	relaxed := t.newSearch(s.ctx, rootSteps)
	relaxed.escapes = func(direction []float64) bool {
		if relaxed.point != nil && s.escapes != nil {
			t.runaway = r.escape(s.ctx, relaxed.point, direction)
		}
		return t.runaway != nil
	}
	if auto(relaxed, p) == empty {
		return nil
	}
	if t.bounded = t.runaway == nil && isSettled(relaxed, p); t.bounded {
		bound, _ := s.outerOf(relaxed.lower)
		s.raise(bound)
		t.least = relaxed.lower
	} else if t.runaway == nil {
		t.runaway = relaxed.point
	}
	optimum := relaxed.point
	if t.runaway != nil {
		optimum = nil
	}
	if needInterior(relaxed, p); relaxed.interior != nil {
		t.interior = o.program.ExtendInside(relaxed.interior)
	}
	for _, x := range [][]float64{optimum, relaxed.interior} {
		if x != nil {
			t.seeds = append(t.seeds, t.tangentsAt(o.program.Extend(x))...)
		}
	}
	return t
}

// floor is the row that keeps the objective above the relaxation's bound.
func (t *treeCurves) floor() lp.Row {
	objective := t.polytope.program.Space.Affine(t.polytope.program.Objective)
	return lp.Row{Index: objective.Index, Value: objective.Value, Lower: t.least - objective.Offset, Upper: math.Inf(1)}
}

// isSettled says that a relaxation's bound can be relied on: it has nearly met the best
// point, or no variable can run away.
func isSettled(relaxed *search, p *program.Program) bool {
	const nearly = 1e4 // times the tolerance
	if !expr.IsFinite(relaxed.lower) {
		return false
	}
	if relaxed.point == nil || relaxed.upper-relaxed.lower <= nearly*relaxed.tolerance(relaxed.upper) {
		return true
	}
	lower, upper := p.DerivedBox()
	return expr.IsFinite(slices.Min(lower)) && expr.IsFinite(slices.Max(upper))
}

// newSearch prepares a continuous solve that is much tighter than the tree's gap.
func (t *treeCurves) newSearch(ctx context.Context, steps int) *search {
	s := t.run.subSearch(newSearch(ctx), t.program.Objective, t.run.options.Gap/100)
	s.record = func(string, int, *Geometry) bool {
		steps--
		return steps > 0
	}
	return s
}

func (t *treeCurves) tangentsAt(x []float64) (cuts []lp.Row) {
	for _, cut := range t.set.tangents(x) {
		cuts = append(cuts, cut)
	}
	return cuts
}

// Cuts implements branch.Curves.
func (t *treeCurves) Cuts(x []float64) (cuts []lp.Row) {
	chorded := map[int]bool{}
	for _, term := range t.wholeTerms {
		if cut, ok := t.chord(term, x); ok && cutsOff(&cut, x) {
			cuts, chorded[term.function] = append(cuts, cut), true
		}
	}
	for k, cut := range t.set.separate(t.interior, x) {
		if !chorded[k] {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// wholeTerm is a function of the set that reads f(whole) - height, for an integer variable whole.
type wholeTerm struct{ function, whole, height int }

// findWholeTerms looks among the curves that Split added after those of the smooth program.
func (t *treeCurves) findWholeTerms(smooth *program.Program) {
	variables := t.run.model.Variables
	for k, tape := range t.set.tapes {
		index := tape.Gradient(0).Index
		if t.set.curves[k] < len(smooth.Curves) || len(index) != 2 {
			continue
		}
		if j, height := slices.Min(index), slices.Max(index); j < len(variables) && variables[j].Integer && height >= smooth.Variables() {
			t.wholeTerms = append(t.wholeTerms, wholeTerm{k, j, height})
		}
	}
}

// chord joins a term's values at the whole numbers on each side of x. No whole number lies
// below that line, and it cuts deeper than any tangent between them.
func (t *treeCurves) chord(term wholeTerm, x []float64) (cut lp.Row, ok bool) {
	box, at := t.polytope.program.Space, t.set.trial
	from := min(math.Floor(x[term.whole]), math.Floor(box.Upper[term.whole])-1)
	if from < box.Lower[term.whole] || math.Abs(from) > longestChord {
		return cut, false
	}
	at[term.whole], at[term.height] = from, 0
	value := t.set.value(term.function, at)
	at[term.whole]++
	slope := t.set.value(term.function, at) - value
	cut = lp.Row{Index: []int{term.whole, term.height}, Value: []float64{slope, -1}, Lower: math.Inf(-1), Upper: slope*from - value}
	return cut, math.Abs(slope) <= steepestCut
}

// Relax implements branch.Curves.
func (t *treeCurves) Relax(ctx context.Context, lower, upper []float64, cutoff float64) branch.Relaxation {
	q, fixed := t.within(lower, upper)
	if q == nil {
		return branch.Relaxation{Bound: math.Inf(-1)}
	}
	if q.IsInfinite() { // as with the logarithm of a count that is fixed at zero
		return branch.Relaxation{Bound: math.Inf(1)}
	}
	s, offset := t.newSearch(ctx, nodeSteps), t.polytope.offset
	// A point with whole numbers is worth finding even past the cutoff, for its hyperplanes.
	s.enough = func() bool { return s.lower-offset >= cutoff && !fixed }
	end := newtonOrSimplex(s, q, q.Smooth())
	if fixed && end != empty && s.point == nil && s.lower-offset < cutoff {
		// A set with no interior, or a point lost to rounding, needs the slower methods.
		s = t.newSearch(ctx, rootSteps)
		end = auto(s, q)
	}
	if end == empty && s.point == nil {
		return branch.Relaxation{Bound: math.Inf(1)}
	}
	r := branch.Relaxation{Bound: min(s.lower, s.upper) - offset}
	if !q.IsConvex() || math.IsNaN(r.Bound) {
		r.Bound = math.Inf(-1)
	}
	if s.point != nil {
		r.X = t.polytope.program.Extend(s.point)
		r.Cuts = t.tangentsAt(r.X)
	}
	return r
}

// within gives the program with its integer variables between bounds, or nil if the rows
// rule that out, and says whether they are all fixed.
func (t *treeCurves) within(wholeLower, wholeUpper []float64) (q *program.Program, fixed bool) {
	p := t.program
	lower, upper := slices.Clone(p.Space.Lower), slices.Clone(p.Space.Upper)
	fixed = true
	for j, v := range t.run.model.Variables {
		if v.Integer {
			lower[j], upper[j] = wholeLower[j], wholeUpper[j]
			fixed = fixed && lower[j] == upper[j]
		}
	}
	reduced := program.Presolve(p.Rows, lower, upper)
	for j := range lower {
		if reduced.Lower[j] > reduced.Upper[j] {
			return nil, fixed
		}
	}
	roots := []expr.Node{p.Objective}
	for _, c := range p.Curves {
		roots = append(roots, c.Node)
	}
	space := p.Space.Over(reduced.Lower, reduced.Upper)
	images := space.Import(p.Space.Graph(), roots)
	q = &program.Program{Space: space, Objective: images[0], Rows: reduced.Rows}
	for i, c := range p.Curves {
		// A constraint with nothing left to decide is checked, with its tolerance, on the point.
		if v, constant := space.Graph().Constant(images[i+1]); !constant || math.IsInf(v, 1) {
			q.Curves = append(q.Curves, expr.Condition{Node: images[i+1], Equal: c.Equal})
		}
	}
	return q, fixed
}
