// Package enumerate searches a model of a few whole numbers by trying them all, one decision after
// another. Partial plans that the remaining formulas cannot tell apart are merged, and only the best
// goes on, so a sequence of n jobs costs 2^n states and not n! (Held and Karp 1962; Bergman, Cire, van
// Hoeve and Hooker 2016).
package enumerate

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// state is a partial plan: its parent in the stage before, and the stage's own choice.
type state struct {
	parent, choice int32
	merit          float64 // the part of the objective that is settled
}

// Search can be taken up again.
type Search struct {
	*plan
	r      *reformulate.Reformulation
	bounds *bounds.Bounds
	point  *expr.Point

	layers [][]state // one for each stage that is finished, after the root's
	loaded []int32   // the state of each layer that point holds
	next   []state
	known  map[fingerprint]int32 // among next
	cursor int                   // the first state of the last layer that is not expanded
	floor  float64               // the least objective of a whole plan so far
	stored int                   // states, in all the layers
	ended  bool
}

// New gives nil unless every decision is a whole number with few values.
func New(b *bounds.Bounds, r *reformulate.Reformulation) *Search {
	p := newPlan(r)
	if p == nil {
		return nil
	}
	return &Search{plan: p, r: r, bounds: b, point: r.Model.Graph.At(p.first, nil), layers: [][]state{{{}}},
		loaded: make([]int32, len(p.stages)+1), known: map[fingerprint]int32{}, floor: math.Inf(1)}
}

// Run goes on for as long as it may finish within the allowance of work, and then proves the optimum.
func (s *Search) Run(allowance float64) {
	if s == nil || s.ended {
		return
	}
	for len(s.layers) <= len(s.stages) {
		depth := len(s.layers) - 1
		for layer := s.layers[depth]; s.cursor < len(layer); s.cursor++ {
			if s.workLeft(depth)+float64(s.point.Work) > allowance || s.cursor%64 == 0 && !s.bounds.IsOpen() {
				return
			}
			s.expand(depth, int32(s.cursor))
			if s.ended = s.point.Uncomputed || len(s.next) > mostStates || len(s.next)+s.stored > mostStored; s.ended {
				s.layers, s.next, s.known = nil, nil, nil
				return
			}
		}
		s.layers, s.stored, s.next, s.cursor = append(s.layers, s.next), s.stored+len(s.next), nil, 0
		s.loaded[depth+1] = -1
		clear(s.known)
	}
	if math.IsInf(s.floor, 1) {
		s.bounds.ProveInfeasible(bounds.BySearch, nil)
	} else {
		s.bounds.Prove(min(s.floor, s.bounds.Upper()), bounds.BySearch)
	}
	s.bounds.Record("branch", 0, nil)
	s.ended = true
}

// workLeft is the least that this stage and the next will still take.
func (s *Search) workLeft(depth int) float64 {
	work := float64(len(s.layers[depth])-s.cursor) * s.stages[depth].work
	if depth+1 < len(s.stages) {
		work += float64(len(s.next)) * s.stages[depth+1].work
	}
	return work
}

// load puts a state's plan into the point, from the first stage in which it differs from the last.
func (s *Search) load(depth int, index int32) {
	if depth == 0 || s.loaded[depth] == index {
		return
	}
	st := s.layers[depth][index]
	s.load(depth-1, st.parent)
	s.choose(&s.stages[depth-1], st.choice)
	s.loaded[depth] = index
}

func (s *Search) choose(at *stage, choice int32) {
	s.point.X[at.variable] = s.first[at.variable] + float64(choice)
	s.point.Compute(at.nodes)
}

func (s *Search) expand(depth int, index int32) {
	s.load(depth, index)
	at, x, values := &s.stages[depth], s.point.X, s.point.Values
	for choice := range at.choices {
		value := s.first[at.variable] + float64(choice)
		if slices.ContainsFunc(at.rivals, func(j int) bool { return x[j] == value }) {
			continue
		}
		s.choose(at, choice)
		child := state{index, choice, s.layers[depth][index].merit + at.objective.at(values)}
		if !expr.IsFinite(child.merit) || !at.mayHold(values) {
			continue
		}
		if depth == len(s.stages)-1 {
			s.finish(child.merit + s.constant)
			continue
		}
		s.point.Work += at.fingerprintWork
		key := at.fingerprint(x, values)
		if k, met := s.known[key]; !met {
			s.known[key], s.next = int32(len(s.next)), append(s.next, child)
		} else if child.merit < s.next[k].merit {
			s.next[k] = child
		}
	}
}

// finish counts a whole plan in the bound even if the sheet then disputes it.
func (s *Search) finish(objective float64) {
	if objective >= s.floor {
		return
	}
	s.point.Work += s.r.Model.Graph.Len()
	if at := verify.At(s.r.Model, s.point.X); at.IsFeasible() {
		s.floor = min(s.floor, s.r.Sign*at.Objective())
		if upper := s.bounds.Upper(); s.floor < upper {
			s.bounds.Offer(s.point.X)
			s.bounds.OfferPrices(nil)
		}
	}
}
