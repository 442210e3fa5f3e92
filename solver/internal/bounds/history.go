package bounds

import (
	"time"

	"kaplan/lp"
)

// Step holds the best bounds after one iteration.
type Step struct {
	Iteration         int
	Kind              string
	Lower, Upper, Gap float64
	Cuts              int // so far
	NewCuts           int
	At                time.Time
	Geometry          *Geometry
}

// Geometry is what one iteration of a cutting-plane method did.
type Geometry struct {
	Vertex, Boundary []float64
	Lower, Upper     []float64 // the polytope's box; nil if it has none
	Cuts             []lp.Row
	Boxes            [][2][]float64 // of a tree: the lower and upper corners of those still open
}

// Record ends an iteration that added so many cuts. The geometry may be nil.
func (b *Bounds) Record(kind string, cuts int, geometry *Geometry) {
	b.cuts += cuts
	step := Step{Iteration: len(b.history), Kind: kind, Lower: min(b.lower, b.Upper()), Upper: b.Upper(),
		Cuts: b.cuts, NewCuts: cuts, At: time.Now(), Geometry: geometry}
	step.Gap = b.relativeGap(step.Lower, step.Upper)
	b.history = append(b.history, step)
	if b.rules.Observe != nil && !b.rules.Observe(step) {
		b.stopped = true
	}
}
