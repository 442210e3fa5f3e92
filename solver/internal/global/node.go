package global

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// node is a box that may hold a better point.
type node struct {
	box   box
	bound float64
	depth int
	// Its parent's, which it shares with its sibling.
	cuts  []lp.Row
	basis []lp.State
	// made is the split that made it; nil for the root.
	made  *split
	order int // among equal bounds
}

// worker explores nodes. What it finds depends only on them and on the shared state, which stands still meanwhile.
type worker struct {
	propagator
	tapes   []*expr.Tape // of the wholes
	root    box
	cutoff  float64
	history *pseudocosts
}

// findings is what came of exploring a node and some of its descendants.
type findings struct {
	open  []*node
	stuck float64     // the least bound of a box that cannot be split
	exact [][]float64 // solutions that satisfy every term
	start []float64   // for a local search
	gains []gain
	nodes int
	work  int
}

// plunge explores a node, then its more promising child, and so on.
func (w *worker) plunge(ctx context.Context, n *node, count int) findings {
	f := findings{stuck: math.Inf(1), work: -w.work}
	for ; n != nil && f.nodes < count && ctx.Err() == nil; f.nodes++ {
		children := w.explore(ctx, n, &f)
		if n = nil; children != nil {
			n, f.open = children[0], append(f.open, children[1])
		}
	}
	if f.work += w.work; n != nil {
		f.open = append(f.open, n)
	}
	return f
}

// explore bounds a node, and gives its children unless it is settled.
func (w *worker) explore(ctx context.Context, n *node, f *findings) []*node {
	before := n.bound
	r, left := w.bound(ctx, n)
	if n.made != nil && expr.IsFinite(before) {
		f.gains = append(f.gains, gain{n.made, min(n.bound, w.cutoff, before+farthest) - before, !left})
	}
	if !left {
		return nil
	}
	s, exact := w.choose(n, r)
	if r.z != nil && max(slices.Max(r.z[:w.decisions]), -slices.Min(r.z[:w.decisions])) < farthest {
		if f.start = r.z[:w.decisions]; exact {
			f.exact = append(f.exact, f.start)
		}
	}
	if s == nil {
		f.stuck = min(f.stuck, n.bound)
		return nil
	}
	children := make([]*node, 2)
	for k, part := range s.parts {
		child := *n
		child.box, child.depth, child.made = slices.Clone(n.box), n.depth+1, &split{variable: s.variable, side: k, weight: s.weights[k]}
		child.box[s.variable] = meet(n.box[s.variable], part)
		children[k] = &child
	}
	if r.z != nil && r.z[s.variable] > s.parts[0].Hi/2+s.parts[1].Lo/2 {
		slices.Reverse(children)
	}
	return children
}

// bound narrows a node's box and raises its bound, and says whether it may still hold a better point.
func (w *worker) bound(ctx context.Context, n *node) (r *relaxation, left bool) {
	objective := &n.box[w.objective]
	objective.Hi = min(objective.Hi, w.cutoff)
	var changed []int
	if n.made != nil {
		changed = []int{n.made.variable, w.objective}
	}
	for round := 0; ; round++ {
		if !w.propagate(n.box, changed) {
			n.bound = math.Inf(1)
			return nil, false
		}
		if n.bound = max(n.bound, objective.Lo); n.bound >= w.cutoff {
			return nil, false
		}
		if r = w.relax(n); !r.tighten(ctx, n) {
			return nil, false
		}
		if !w.deservesPrograms(n, round) || ctx.Err() != nil {
			return r, w.propagate(n.box, w.curved)
		}
		z, duals := r.z, r.duals
		gain, left := r.narrowByPrograms(ctx, programsWork)
		if r.z, r.duals = z, duals; !left {
			n.bound = math.Inf(1)
			return nil, false
		}
		if changed = nil; gain < worthRepeating {
			return r, w.propagate(n.box, nil)
		}
	}
}

func (w *worker) deservesPrograms(n *node, round int) bool {
	if n.depth == 0 {
		return round < rootRounds && w.work < 4*programsWork && len(w.terms) <= fewTerms
	}
	return round < treeRounds && len(w.terms) <= fewTerms && n.depth%programsEvery == 0
}

// tighten solves and cuts in turn.
func (r *relaxation) tighten(ctx context.Context, n *node) (left bool) {
	rounds := cutRounds
	if n.depth == 0 {
		rounds = rootCutRounds
	}
	for last := math.Inf(-1); ; rounds-- {
		bound, reduced := r.minimise(ctx, r.objective, 1, false)
		if n.bound = max(n.bound, bound); n.bound >= r.cutoff {
			return false
		}
		if r.z == nil {
			return true
		}
		r.keep(n)
		if expr.IsFinite(bound) && expr.IsFinite(r.cutoff) {
			r.narrowByCosts(sumOf(exactly(r.cutoff), exactly(-bound)).Hi, reduced)
		}
		if rounds == 0 || bound-last < tailingOff*min(r.cutoff-bound, math.Abs(bound)+1) && n.depth > 0 || !r.separate() {
			return true
		}
		last = bound
	}
}
