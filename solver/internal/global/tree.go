package global

import (
	"container/heap"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
)

// Tree is a search that can be taken up again.
type Tree struct {
	*form
	bounds  *bounds.Bounds
	descend func(start []float64)
	workers [workers]*worker
	history pseudocosts

	open        queue
	stuck       float64
	created     int
	nodes, work int

	nextDescent int // in nodes
	shownAt     int // the work at the last step of the history
	checkpoint  progress
	hopeless    bool
}

type progress struct {
	work, open int
	gap, lower float64
}

// New gives nil if the model has a part that cannot be bounded. descend looks for a point near another.
func New(b *bounds.Bounds, r *reformulate.Reformulation, descend func(start []float64)) *Tree {
	f := factorise(r)
	if f == nil {
		return nil
	}
	t := &Tree{form: f, bounds: b, descend: descend, stuck: math.Inf(1), history: pseudocosts{each: make([][2]mean, len(f.box))}}
	for k := range t.workers {
		t.workers[k] = &worker{propagator: propagator{form: f}, root: f.box, history: &t.history}
		for _, w := range f.wholes {
			t.workers[k].tapes = append(t.workers[k].tapes, r.Program.Space.Compile(w.node))
		}
	}
	// The root narrows the form's own box, against which later ones are measured.
	t.open = queue{{box: f.box, bound: b.Lower()}}
	return t
}

// IsSmall says that the boxes may well settle the model sooner than a search for points would end.
func (t *Tree) IsSmall() bool { return len(t.terms) <= fewTerms }

// Search goes on until the bounds meet, the work in all reaches the allowance, or the bound has stopped moving.
func (t *Tree) Search(allowance float64) {
	b := t.bounds
	for len(t.open) > 0 && b.IsOpen() && float64(t.work) < allowance && !t.hopeless {
		upper := b.Upper()
		t.absorb(t.exploreBatch())
		b.Prove(t.lower(), bounds.BySearch)
		if len(t.open) == 0 && math.IsInf(t.stuck, 1) {
			b.ProveInfeasible(bounds.BySearch, nil)
		}
		if b.Drawn > 0 || b.Upper() < upper || len(t.open) == 0 || t.work-t.shownAt > min(t.work/8, Second/8) {
			t.shownAt = t.work
			b.Record("branch", 0, t.geometry())
		}
		t.judgeProgress()
	}
}

func (t *Tree) geometry() *bounds.Geometry {
	if t.bounds.Drawn == 0 {
		return nil
	}
	g := &bounds.Geometry{Vertex: t.bounds.Incumbent(), Boxes: [][2][]float64{}}
	for _, n := range t.open[:min(len(t.open), mostDrawn)] {
		var corners [2][]float64
		for _, u := range n.box[:t.decisions] {
			corners[0], corners[1] = append(corners[0], u.Lo), append(corners[1], u.Hi)
		}
		g.Boxes = append(g.Boxes, corners)
	}
	return g
}

// cutoff is the value that a point must beat to matter.
func (t *Tree) cutoff() float64 {
	upper := t.bounds.Upper()
	if math.IsInf(upper, 1) {
		return upper
	}
	return upper - cutoffShare*t.bounds.WidestTolerance()
}

func (t *Tree) lower() float64 {
	lower := min(t.stuck, t.cutoff())
	if len(t.open) > 0 {
		lower = min(lower, t.open[0].bound)
	}
	if math.IsInf(lower, 1) {
		return math.Inf(-1)
	}
	return lower
}

// exploreBatch takes the same nodes, and gives their findings in the same order, however the processors share them.
func (t *Tree) exploreBatch() []findings {
	batch := make([]*node, min(len(t.open), 2+len(t.open)/16, largestBatch))
	length := min(1+t.nodes/8, longestPlunge)
	for k := range batch {
		if len(t.open)*(len(t.box)*20+len(t.rows)+4*len(t.terms)+nodeOverhead) > mostBytes {
			batch[k] = heap.Remove(&t.open, t.deepest()).(*node) // a subtree that is finished frees its memory
		} else {
			batch[k] = heap.Pop(&t.open).(*node)
		}
	}
	found := make([]findings, len(batch))
	var taken atomic.Int32
	var others sync.WaitGroup
	var fault atomic.Value
	for k, w := range t.workers[:min(len(batch), workers)] {
		w.cutoff = t.cutoff()
		explore := func() {
			for k := int(taken.Add(1)) - 1; k < len(batch); k = int(taken.Add(1)) - 1 {
				found[k] = w.plunge(t.bounds.Context(), batch[k], length)
			}
		}
		if k == min(len(batch), workers)-1 {
			explore()
			break
		}
		others.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					fault.Store(fmt.Sprint(cause))
				}
			}()
			explore()
		})
	}
	if others.Wait(); fault.Load() != nil {
		panic(fault.Load()) // where the caller can recover it
	}
	return found
}

func (t *Tree) deepest() int {
	best := 0
	for k, n := range t.open {
		if n.order > t.open[best].order {
			best = k
		}
	}
	return best
}

func (t *Tree) absorb(found []findings) {
	b := t.bounds
	var start []float64
	for _, f := range found {
		t.nodes, t.work, t.stuck = t.nodes+f.nodes, t.work+f.work+nodeWork*f.nodes, min(t.stuck, f.stuck)
		for _, g := range f.gains {
			t.history.record(g)
		}
		for _, n := range f.open {
			t.created++
			n.order = t.created
			heap.Push(&t.open, n)
		}
		if start == nil {
			start = f.start
		}
		for _, x := range f.exact {
			upper := b.Upper()
			if b.Offer(x); b.Upper() < upper {
				b.OfferPrices(nil)
			}
			start, t.nextDescent = x, min(t.nextDescent, t.nodes+t.nodes/32)
		}
	}
	if start != nil && t.nodes >= t.nextDescent {
		upper := b.Upper()
		t.descend(start)
		if t.nextDescent = t.nodes + 1 + t.nodes/descentsPerDoubling; b.Upper() < upper {
			t.nextDescent = t.nodes + 1 + t.nodes/32
		}
	}
	if cutoff := t.cutoff(); len(t.open) > 0 && t.open[0].bound >= cutoff {
		t.open = nil
	}
}

// judgeProgress gives up once the work has doubled, the tree has grown, and the gap has stayed as it was.
func (t *Tree) judgeProgress() {
	if t.work < max(2*t.checkpoint.work, firstJudgement) {
		return
	}
	was, now := t.checkpoint, progress{t.work, len(t.open), t.bounds.Upper() - t.lower(), t.lower()}
	still := now.lower == was.lower || now.lower-was.lower <= stillShare*now.gap && expr.IsFinite(now.gap)
	capped := now.lower == t.stuck // by a box that cannot be split
	unpromising := t.bounds.Incumbent() != nil && (t.Unbounded() >= 0 || capped || !t.IsSmall())
	t.hopeless = was.work > 0 && still && (now.open >= was.open || capped) && (unpromising || t.work > boundedPatience)
	t.checkpoint = now
}

// Unbounded gives a decision that has no bound in the box that holds the dual bound down, or -1.
func (t *Tree) Unbounded() int {
	if len(t.open) == 0 {
		return -1
	}
	endless := func(u span) bool { return size(u) > farthest }
	for _, j := range t.curved {
		if j < t.decisions && endless(t.open[0].box[j]) {
			return j
		}
	}
	return slices.IndexFunc(t.open[0].box[:t.decisions], endless)
}

// queue has the node with the least bound first, and the oldest among equals.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].bound < q[j].bound || q[i].bound == q[j].bound && q[i].order < q[j].order
}
func (q *queue) Push(n any) { *q = append(*q, n.(*node)) }
func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
