package solver

import (
	"math"
	"slices"

	"kaplan/model"
)

// diveWork, in nodes of the model's graph times nodes of the tree, limits a local search over whole numbers.
const diveWork = 100000

// diveLocally looks for good whole-number points of a model that is not proved convex.
// It branches on local solutions, so it proves nothing.
func (r *run) diveLocally() ending {
	s := r.search
	if r.notConvex = r.analysis.firstWith(r.model, NotConvex) + " is not convex"; r.analysis.firstWith(r.model, NotConvex) == "" {
		r.notConvex = r.analysis.firstWith(r.model, Unknown) + " could not be proved convex"
	}
	starts := r.starts(r.options.Interior)
	r.probe(s, starts, true)
	budget := min(max(diveWork/r.model.Graph.Len(), 50), 400)
	for _, start := range starts[:min(len(starts), 3)] {
		nodes := budget / 3
		r.dive(r.model, start, &nodes)
	}
	if s.point == nil && r.hasNoWholePoint(s.ctx, r.convexPart()) {
		return empty
	}
	if s.point != nil && !s.isDone() {
		r.probe(s, nil, true)
	}
	s.next("local", 0, nil)
	return s.ending()
}

func (r *run) dive(m *model.Model, start []float64, nodes *int) {
	s := r.search
	if *nodes--; *nodes < 0 || s.ending() != stalled {
		return
	}
	relaxed := r.solveWithin(s.ctx, m, start)
	x := relaxed.search.point
	if x == nil || relaxed.search.upper >= s.upper {
		return
	}
	before := s.upper
	if fixed := r.solveWithin(s.ctx, withIntegersFixed(m, r.settle(x, true)), x); fixed.search.point != nil {
		s.offer(fixed.search.point)
	}
	if s.upper < before {
		s.next("local", 0, nil)
	}
	split, farthest := -1, 1e-6
	for j, v := range m.Variables {
		if distance := math.Abs(x[j] - math.Round(x[j])); v.Integer && distance > farthest {
			split, farthest = j, distance
		}
	}
	if split < 0 {
		return
	}
	down, up := *m, *m
	down.Variables, up.Variables = slices.Clone(m.Variables), slices.Clone(m.Variables)
	down.Variables[split].Upper, up.Variables[split].Lower = math.Floor(x[split]), math.Ceil(x[split])
	if math.Round(x[split]) > x[split] {
		down, up = up, down
	}
	r.dive(&down, x, nodes)
	r.dive(&up, x, nodes)
}
