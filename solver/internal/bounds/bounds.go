// Package bounds owns what a solve claims: the incumbent, the dual bound, the proof of
// each, and their history. Methods offer points and prove bounds; Conclude alone turns
// those into a status. Everything here minimises.
package bounds

import (
	"cmp"
	"context"
	"math"

	"kaplan/solver/internal/program"
)

// Proof is the kind of argument behind a dual bound, or behind infeasibility.
type Proof string

// The kinds of proof.
const (
	NoProof     Proof = ""
	ByRange     Proof = "range"     // interval arithmetic on the formulas
	ByConvexity Proof = "convexity" // weak duality on supporting hyperplanes
	BySearch    Proof = "search"    // a tree that covers every point
)

// Point is a point that has passed its check.
type Point struct {
	X     []float64
	Value float64
	Noise float64 // how much of Value may be rounding
}

// Rules say what is being bounded. Only Check and Tolerance are required.
type Rules struct {
	// Check tests a point against the problem as written, and gives it as it is to be kept.
	Check func(x []float64) (Point, bool)
	// Confirm is a slower test, for a point that is about to become the incumbent.
	Confirm func(Point) bool
	// Tolerance is how near the bounds must come, given the upper one.
	Tolerance func(upper float64) float64
	// Gap stands in for Tolerance where the user's gap is meant.
	Gap *Gap
	// Enough may end the search before the bounds meet.
	Enough func() bool
	// Observe is told of each iteration, and says whether another is allowed.
	Observe func(Step) bool
	// Escape turns a direction from a feasible point into a proved ray, or gives nil.
	Escape func(from, direction []float64) []float64
}

// Outer gives the objective, and its slope, for a value of a program that is minimised in its place.
type Outer func(inner float64) (value, slope float64)

// Bounds holds the two bounds of one minimisation. The main solve is one; so are the
// search for x*, each level of a ratio, and each relaxation in a tree.
type Bounds struct {
	*claim
	outer Outer
}

type claim struct {
	Guide
	ctx   context.Context
	rules Rules

	incumbent Point // X is nil if there is none
	lower     float64
	proof     Proof

	infeasible  Proof
	certificate []float64 // the multipliers by which the simplex proved that
	ray         []float64 // along which the objective falls without end

	dual      *program.Dual // that prices come from
	dualOuter Outer

	history   []Step
	cuts      int
	stopped   bool // by Observe
	disputed  bool
	zeroWidth float64 // see acceptZero
}

// Guide is what the methods of one search tell each other. No claim rests on it.
type Guide struct {
	Interior []float64 // x*, once there is one
	Sought   bool      // x* has been searched for
	Drawn    int       // how many variables a Geometry shows; 0 for none
	Watched  bool      // the history is shown, so it should have a point from the first
}

// New starts with no point and no bound.
func New(ctx context.Context, rules Rules) *Bounds {
	return &Bounds{claim: &claim{ctx: ctx, rules: rules, lower: math.Inf(-1), incumbent: Point{Value: math.Inf(1)}}}
}

// Local starts a search of its own on the same problem, which keeps its best point even
// if b has a better one.
func (b *Bounds) Local() *Bounds {
	return New(b.ctx, Rules{Check: b.rules.Check, Tolerance: b.Tolerance})
}

// Through gives the same bounds to a method that minimises a stand-in for the objective.
func (b *Bounds) Through(outer Outer) *Bounds { return &Bounds{b.claim, outer} }

// Outer gives the objective, and its slope, for a value of the method's program.
func (b *Bounds) Outer(inner float64) (value, slope float64) {
	if b.outer == nil {
		return inner, 1
	}
	return b.outer(inner)
}

// Worth is what a small change in the method's program, at this value, is worth in the objective.
func (b *Bounds) Worth(change, inner float64) float64 {
	if !(change > 0) {
		return 0
	}
	_, slope := b.Outer(inner)
	return change * slope
}

// Context ends when the user or the time limit stops the search.
func (b *Bounds) Context() context.Context { return b.ctx }

// Incumbent is the best point so far, or nil. It must not be modified.
func (b *Bounds) Incumbent() []float64 { return b.incumbent.X }

// Upper is the incumbent's objective, or +Inf.
func (b *Bounds) Upper() float64 { return b.incumbent.Value }

// Lower is the dual bound, or -Inf.
func (b *Bounds) Lower() float64 { return b.lower }

// Proof is that of infeasibility, or else that of the dual bound.
func (b *Bounds) Proof() Proof { return cmp.Or(b.infeasible, b.proof) }

// Dual gives the multipliers that prices come from, or nil, and whether they are those of
// a stand-in for the objective.
func (b *Bounds) Dual() (dual *program.Dual, ofStandIn bool) { return b.dual, b.dualOuter != nil }

// Outcome is where a search stands.
type Outcome int

// The outcomes. Only Open calls for another method.
const (
	Open Outcome = iota
	Converged
	Stopped // by a limit, or by the user
	Infeasible
	Unbounded
)

// Outcome follows from what has been offered and proved.
func (b *Bounds) Outcome() Outcome {
	switch {
	case b.infeasible != NoProof:
		return Infeasible
	case b.ray != nil:
		return Unbounded
	case b.IsClosed() || b.rules.Enough != nil && b.rules.Enough():
		return Converged
	case b.IsStopped():
		return Stopped
	}
	return Open
}

// IsOpen says that there is something left to find or to prove, and time for it.
func (b *Bounds) IsOpen() bool { return b.Outcome() == Open }

// IsClosed says that the two bounds have met.
func (b *Bounds) IsClosed() bool { return b.Incumbent() != nil && b.closes(b.Upper()) }

func (b *Bounds) closes(upper float64) bool { return upper-b.lower <= b.Tolerance(upper) }

// IsStopped says that a limit was reached, or that the user gave up.
func (b *Bounds) IsStopped() bool { return b.stopped || b.ctx.Err() != nil }

// InTurn runs the methods one after another, for as long as the search is open.
func (b *Bounds) InTurn(first func(), rest ...func()) {
	first()
	for _, method := range rest {
		if b.IsOpen() {
			method()
		}
	}
}
