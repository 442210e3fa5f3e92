package global

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// relaxation is the linear program of one box. Its rows are the form's, the envelopes, and then cuts.
type relaxation struct {
	*worker
	box      box
	solver   *lp.Solver
	rows     []lp.Row
	firstCut int
	z        []float64 // its solution; nil if it has none
	duals    []float64
}

func (w *worker) relax(n *node) *relaxation {
	r := &relaxation{worker: w, box: n.box, rows: append(make([]lp.Row, 0, len(w.rows)+4*len(w.terms)+2*len(n.cuts)), w.rows...)}
	for k := range w.terms {
		r.rows = w.terms[k].envelope(r.rows, n.box)
	}
	r.firstCut, r.rows = len(r.rows), append(r.rows, n.cuts...)
	p := lp.Problem{Cost: w.costOf(w.objective, 1), Lower: make([]float64, len(n.box)), Upper: make([]float64, len(n.box)), Rows: slices.Clip(r.rows)}
	for j, u := range n.box {
		p.Lower[j], p.Upper[j] = tame(u)
	}
	if r.solver = lp.New(p); n.basis != nil {
		r.solver.SetBasis(n.basis)
	}
	w.work += setUpWork * len(r.rows)
	return r
}

// tame widens a span whose ends are too far out for the simplex.
func tame(u span) (lower, upper float64) {
	lower, upper = min(u.Lo, farthest), max(u.Hi, -farthest)
	if lower < -farthest {
		lower = math.Inf(-1)
	}
	if upper > farthest {
		upper = math.Inf(1)
	}
	return lower, upper
}

func (f *form) costOf(j int, way float64) []float64 {
	cost := make([]float64, len(f.box))
	cost[j] = way
	return cost
}

// minimise gives a bound on way times a variable: +Inf if the box is empty.
func (r *relaxation) minimise(ctx context.Context, j int, way float64, samePlan bool) (bound float64, reduced []span) {
	end := r.solver.Attempt(ctx, mostPivots+2*len(r.rows), samePlan)
	r.work += (solveWork + pivotWork*end.Iterations) * len(r.rows)
	bound, reduced = r.prove(end, j, way)
	// Refinement is worth its cost only where rounding has lost part of the bound.
	if end.Status == lp.Infeasible && bound < 0 || end.Status == lp.Optimal && !samePlan && end.Objective-bound > lostShare*max(math.Abs(end.Objective), leastSize) {
		end = r.solver.Solve(ctx)
		r.work += (3*solveWork + pivotWork*end.Iterations) * len(r.rows)
		bound, reduced = r.prove(end, j, way)
	}
	return bound, reduced
}

func (r *relaxation) prove(end lp.Solution, j int, way float64) (bound float64, reduced []span) {
	switch r.z, r.duals = nil, nil; end.Status {
	case lp.Infeasible:
		if margin, _ := r.safeBound(end.Duals, j, 0); margin > 0 {
			return math.Inf(1), nil
		}
	case lp.Optimal:
		r.z, r.duals = end.X, end.Duals
		for k := range r.z {
			r.z[k] = clamp(r.z[k], r.box[k])
		}
		return r.safeBound(end.Duals, j, way)
	default:
	}
	return math.Inf(-1), nil
}

// safeBound is what any multipliers prove, whatever the simplex's own errors (Neumaier and Shcherbina 2004).
// It also encloses the reduced costs.
func (r *relaxation) safeBound(duals []float64, j int, way float64) (bound float64, reduced []span) {
	costs, sizes, total := r.costOf(j, way), r.costOf(j, math.Abs(way)), 0.0
	for i, y := range duals {
		row := &r.rows[i]
		limit := row.Lower
		if y < 0 {
			limit = row.Upper
		}
		if y == 0 || math.IsInf(limit, 0) {
			continue
		}
		bound, total = bound+y*limit, total+math.Abs(y*limit)
		for k, column := range row.Index {
			costs[column] -= y * row.Value[k]
			sizes[column] += math.Abs(y * row.Value[k])
		}
	}
	reduced = make([]span, len(costs))
	for k, d := range costs {
		doubt := rounding * sizes[k]
		u := r.box[k]
		if reduced[k] = (span{Lo: d - doubt, Hi: d + doubt}); math.Abs(d) <= noisyCost*sizes[k] && size(u) > farthest {
			// As in the convex methods, a slope that is all rounding is not followed to infinity.
			reduced[k], u = exactly(0), exactly(0)
		}
		least := productOf(reduced[k], u).Lo
		bound, total = bound+least, total+math.Abs(least)
	}
	if bound -= rounding * total; math.IsNaN(bound) {
		return math.Inf(-1), nil
	}
	return bound, reduced
}

// separate adds tangents and envelope lines that cut the solution off, and says whether there were any.
func (r *relaxation) separate() bool {
	before := len(r.rows)
	add := func(cut lp.Row, miss float64) {
		if short := cut.Lower - cut.Activity(r.z); short > cutShare*miss && short > leastCut*max(cut.Magnitude(r.z), leastSize) {
			r.rows = append(r.rows, cut)
		}
	}
	for k := range r.terms {
		t := &r.terms[k]
		var room [mostPieces]span
		if miss := t.miss(r.z); t.kind == function && math.Abs(miss) > leastCut*math.Abs(r.z[t.result]) {
			u, at := r.box[t.args[0]], r.z[t.args[0]]
			if pieces, ok := t.curve.pieces(u, &room); ok && pieces != nil && t.curve.shape(pieces)*miss <= 0 {
				if !(math.Abs(t.curve.slope(at)) < steepest) {
					at += (middle(u) - at) / 1e4
					miss = math.Copysign(0, miss)
				}
				add(t.supportRow(-sign(miss), pieces, at, []int{t.result, t.args[0]}), math.Abs(miss))
			}
		}
	}
	for k := range r.wholes {
		add(r.tangent(k), 0)
	}
	r.solver.AddRows(r.rows[before:]...)
	return len(r.rows) > before
}

// tangent is the supporting hyperplane of a convex part, at the solution.
func (r *relaxation) tangent(k int) lp.Row {
	w, tape, x := &r.wholes[k], r.tapes[k], r.z[:r.decisions]
	if !tape.Evaluate(x) || !tape.Differentiate() {
		return idle
	}
	var cut linear
	cut.add(w.sign, w.value)
	gradient, limit, total := tape.Gradient(0), w.sign*tape.Value(0), tape.Size(0)
	for at, j := range gradient.Index {
		slope := w.sign * gradient.Value[at]
		cut.coefs[j] -= slope
		limit, total = limit-slope*x[j], total+math.Abs(slope*x[j])
	}
	r.work += setUpWork * len(cut.coefs)
	row := cut.between(limit-tangentRounding*total, math.Inf(1))
	return atLeast(row.Lower, row.Index, row.Value...)
}

// keep passes the cuts that bind, and the basis, on to a node.
func (r *relaxation) keep(n *node) {
	basis, fixed := r.solver.Basis(), len(r.box)+r.firstCut
	n.basis, n.cuts = slices.Clone(basis[:fixed]), nil
	for k, state := range basis[fixed:] {
		if state != lp.Basic {
			n.basis, n.cuts = append(n.basis, state), append(n.cuts, r.rows[r.firstCut+k])
		}
	}
}

// narrowByCosts drops the parts of the box in which the reduced costs show that the cutoff is passed.
func (r *relaxation) narrowByCosts(room float64, reduced []span) {
	for j, d := range reduced {
		if u := &r.box[j]; d.Lo > 0 && expr.IsFinite(u.Lo) {
			u.Hi = min(u.Hi, sumOf(exactly(u.Lo), outward(exactly(room/d.Lo))).Hi)
		} else if d.Hi < 0 && expr.IsFinite(u.Hi) {
			u.Lo = max(u.Lo, sumOf(exactly(u.Hi), outward(exactly(room/d.Hi))).Lo)
		}
	}
}

// narrowByPrograms minimises and maximises each curved variable that no solution so far has at that end.
func (r *relaxation) narrowByPrograms(ctx context.Context, budget int) (gain float64, left bool) {
	reached := make([][2]bool, len(r.box))
	note := func() {
		for _, j := range r.curved {
			if u := r.box[j]; r.z != nil {
				near := worthWaking * min(width(u), 1+math.Abs(r.z[j]))
				reached[j][0], reached[j][1] = reached[j][0] || r.z[j]-u.Lo <= near, reached[j][1] || u.Hi-r.z[j] <= near
			}
		}
	}
	note()
	budget += r.work
	for side, way := range [2]float64{1, -1} {
		for _, j := range r.curved {
			if reached[j][side] || r.integer[j] && width(r.box[j]) <= 1 || r.work > budget || ctx.Err() != nil {
				continue
			}
			r.solver.SetCost(r.costOf(j, way))
			bound, _ := r.minimise(ctx, j, way, r.z != nil)
			old, u := r.box[j], &r.box[j]
			if side == 0 {
				u.Lo = max(u.Lo, bound)
			} else {
				u.Hi = min(u.Hi, -bound)
			}
			if isEmpty(*u) {
				return 1, false
			}
			if *u != old {
				gain = max(gain, shrinkage(old, *u))
			}
			note()
		}
	}
	return gain, true
}

// shrinkage is the share of a span that was cut off.
func shrinkage(old, now span) float64 {
	if math.IsInf(old.Lo, 0) != math.IsInf(now.Lo, 0) || math.IsInf(old.Hi, 0) != math.IsInf(now.Hi, 0) {
		return 1
	}
	if share := 1 - width(now)/width(old); share > 0 {
		return share
	}
	return 0
}
