package integer

import (
	"math"

	"kaplan/solver/internal/bounds"
)

// historyPause is about the most nodes of a tree that pass without an entry in the history.
const historyPause = 500

// treeHistory turns the tree's progress into iterations: one for each better point, each
// marked rise of the bound, and each historyPause nodes.
type treeHistory struct {
	bounds *bounds.Bounds
	offset float64 // of the objective, which the tree does not see
	// proves is false if the relaxation has no bound. The simplex would then take a slope
	// that only tends to zero for none.
	proves bool
	// refused says that no more iterations are allowed.
	refused bool
	// At the last iteration:
	lower, upper float64
	nodes, cuts  int
}

func (h *treeHistory) outer(bound float64) float64 {
	value, _ := h.bounds.Outer(bound + h.offset)
	return value
}

func (h *treeHistory) isClosed(lower, upper float64) bool {
	return h.outer(upper)-h.outer(lower) <= (1-2*bounds.DoubtShare)*h.bounds.Tolerance(h.outer(upper))
}

func (h *treeHistory) prove(lower float64) {
	if h.proves && !math.IsInf(lower, 0) {
		h.bounds.Prove(lower+h.offset, bounds.BySearch)
	}
}

func (h *treeHistory) progress(lower, _ float64, nodes, cuts int) bool {
	b := h.bounds
	h.prove(lower)
	gained := b.Lower()-h.lower > (b.Upper()-b.Lower())/100 || b.Lower() > h.lower && nodes < 20
	if gained || b.Upper() < h.upper || nodes >= h.nodes+historyPause+nodes/1000 {
		h.record(nodes, cuts)
	}
	return !b.IsStopped()
}

func (h *treeHistory) record(nodes, cuts int) {
	b := h.bounds
	b.Record("branch", max(cuts-h.cuts, 0), nil)
	h.lower, h.upper, h.nodes, h.cuts = b.Lower(), b.Upper(), nodes, cuts
	h.refused = b.IsStopped() && b.Context().Err() == nil
}
