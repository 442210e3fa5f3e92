package integer

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/branch"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/cutting"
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
	search     Search
	program    *program.Program // over the model's variables
	linear     *program.Program // that, split into terms
	offset     float64          // the constant of its objective
	set        *cutting.Set
	wholeTerms []term
	switched   map[int]switchedTerm // by function
	interior   []float64
	trial      []float64 // scratch
	seeds      []lp.Row  // the hyperplanes at the relaxation's optimum
	runaway    []float64 // a direction in which the relaxation is or may be unbounded, if any
	bounded    bool      // the relaxation has a proved bound
	least      float64   // that bound
}

// newTreeCurves solves the relaxation, and returns nil if that has no point.
func (s Search) newTreeCurves(b *bounds.Bounds, p, smooth, linear *program.Program, offset float64, switches map[int]onOff) *treeCurves {
	t := &treeCurves{search: s, program: p, linear: linear, offset: offset, set: cutting.NewSet(linear), trial: make([]float64, linear.Variables())}
	t.findTerms(smooth, switches)
	relaxed := t.relaxation(b.Context(), rootSteps, bounds.Rules{Escape: s.Escape})
	convex.Auto(relaxed, p)
	if relaxed.Outcome() == bounds.Infeasible {
		return nil
	}
	optimum := relaxed.Incumbent()
	switch {
	case relaxed.Ray() != nil:
		t.runaway, optimum = relaxed.Ray(), nil
	case isSettled(relaxed, p):
		t.bounded, t.least = true, relaxed.Lower()
		b.Prove(t.least, relaxed.Proof())
	default:
		t.runaway, optimum = optimum, nil
	}
	convex.SeekInterior(relaxed, p)
	if relaxed.Interior != nil {
		t.interior = linear.ExtendInside(relaxed.Interior)
	}
	for _, x := range [][]float64{optimum, relaxed.Interior} {
		if x != nil {
			t.seeds = append(t.seeds, t.tangentsAt(linear.Extend(x))...)
		}
	}
	return t
}

// floor is the row that keeps the objective above the relaxation's bound.
func (t *treeCurves) floor() lp.Row {
	objective := t.linear.Space.Affine(t.linear.Objective)
	return lp.Row{Index: objective.Index, Value: objective.Value, Lower: t.least - objective.Offset, Upper: math.Inf(1)}
}

// isSettled says that a relaxation's bound can be relied on: it has nearly met the best
// point, or no variable can run away.
func isSettled(relaxed *bounds.Bounds, p *program.Program) bool {
	const nearly = 1e4 // times the tolerance
	if !expr.IsFinite(relaxed.Lower()) {
		return false
	}
	if relaxed.Incumbent() == nil || relaxed.Upper()-relaxed.Lower() <= nearly*relaxed.Tolerance(relaxed.Upper()) {
		return true
	}
	lower, upper := p.DerivedBox()
	return expr.IsFinite(slices.Min(lower)) && expr.IsFinite(slices.Max(upper))
}

// relaxation prepares a continuous solve that is much tighter than the tree's gap.
func (t *treeCurves) relaxation(ctx context.Context, steps int, rules bounds.Rules) *bounds.Bounds {
	rules.Observe = func(step bounds.Step) bool { return step.Iteration+1 < steps }
	return t.search.Subproblem(ctx, t.program.Objective, t.search.Gap/100, rules)
}

func (t *treeCurves) tangentsAt(x []float64) (cuts []lp.Row) {
	for k := range t.set.Len() {
		if cut, ok := t.tangent(k, x); ok {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

func (t *treeCurves) tangent(function int, x []float64) (lp.Row, bool) {
	if s, found := t.switched[function]; found {
		return t.perspective(s, x)
	}
	return t.set.Tangent(function, x)
}

// Cuts implements branch.Curves.
func (t *treeCurves) Cuts(x []float64) (cuts []lp.Row) {
	served := map[int]bool{}
	for _, term := range t.wholeTerms {
		if cut, ok := t.chord(term, x); ok && cutting.CutsOff(&cut, x) {
			cuts, served[term.function] = append(cuts, cut), true
		}
	}
	cuts = append(cuts, t.perspectiveCuts(x, served)...)
	for k, cut := range t.set.Separate(t.interior, x) {
		if !served[k] {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// term is a function of the set that reads f(variable) - height.
type term struct{ function, variable, height int }

// findTerms looks among the curves that Split added after those of the smooth program.
func (t *treeCurves) findTerms(smooth *program.Program, switches map[int]onOff) {
	variables, box := t.search.Model.Variables, t.linear.Space
	t.switched = map[int]switchedTerm{}
	for k := range t.set.Len() {
		curve, index := t.set.Function(k)
		if curve < len(smooth.Curves) || len(index) != 2 || slices.Max(index) < smooth.Variables() {
			continue
		}
		j, height := slices.Min(index), slices.Max(index)
		if j < len(variables) && variables[j].Integer {
			t.wholeTerms = append(t.wholeTerms, term{k, j, height})
		} else if by, found := switches[j]; found && box.Lower[j] <= 0 && box.Upper[j] >= 0 {
			t.trial[j], t.trial[height] = 0, 0
			if atZero := t.set.Value(k, t.trial); expr.IsFinite(atZero) {
				t.switched[k] = switchedTerm{term{k, j, height}, by, atZero}
			}
		}
	}
}

// chord joins a term's values at the whole numbers on each side of x. No whole number lies
// below that line, and it cuts deeper than any tangent between them.
func (t *treeCurves) chord(term term, x []float64) (cut lp.Row, ok bool) {
	box, at := t.linear.Space, t.trial
	from := min(math.Floor(x[term.variable]), math.Floor(box.Upper[term.variable])-1)
	if from < box.Lower[term.variable] || math.Abs(from) > longestChord {
		return cut, false
	}
	at[term.variable], at[term.height] = from, 0
	value := t.set.Value(term.function, at)
	at[term.variable]++
	slope := t.set.Value(term.function, at) - value
	cut = lp.Row{Index: []int{term.variable, term.height}, Value: []float64{slope, -1}, Lower: math.Inf(-1), Upper: slope*from - value}
	return cut, math.Abs(slope) <= cutting.SteepestCut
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
	var b *bounds.Bounds
	// A point with whole numbers is worth finding even past the cutoff, for its hyperplanes.
	b = t.relaxation(ctx, nodeSteps, bounds.Rules{Enough: func() bool { return b.Lower()-t.offset >= cutoff && !fixed }})
	convex.Quick(b, q)
	if fixed && b.Outcome() != bounds.Infeasible && b.Incumbent() == nil && b.Lower()-t.offset < cutoff {
		// A set with no interior, or a point lost to rounding, needs the slower methods.
		b = t.relaxation(ctx, rootSteps, bounds.Rules{})
		convex.Auto(b, q)
	}
	if b.Outcome() == bounds.Infeasible {
		return branch.Relaxation{Bound: math.Inf(1)}
	}
	r := branch.Relaxation{Bound: min(b.Lower(), b.Upper()) - t.offset}
	if b.Incumbent() != nil {
		r.X = t.linear.Extend(b.Incumbent())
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
	for j, v := range t.search.Model.Variables {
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
