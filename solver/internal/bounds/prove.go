package bounds

import (
	"math"
	"slices"

	"kaplan/solver/internal/program"
)

// Prove raises the dual bound, given as a value of the method's program.
func (b *Bounds) Prove(inner float64, proof Proof) {
	if bound, _ := b.Outer(inner); bound > b.lower && inner > math.Inf(-1) && proof != NoProof {
		b.lower, b.proof = bound, proof
	}
}

// ProveDual raises the dual bound by multipliers. They are kept for prices if theirs is the
// best bound, or short of it by no more than a share of the tolerance.
func (b *Bounds) ProveDual(dual *program.Dual, share float64) {
	if math.IsInf(dual.Bound(), -1) {
		return
	}
	bound, _ := b.Outer(dual.Bound())
	if bound > b.lower && b.refutes(dual, bound) {
		return
	}
	if b.dual == nil || bound >= b.lower-share*b.Tolerance(bound) {
		b.OfferPrices(dual)
	}
	b.Prove(dual.Bound(), ByConvexity)
}

// refutes looks for a point that beats a bound which rests on forgiven slopes. It follows
// their drift for as long as that is feasible and downhill.
func (b *Bounds) refutes(dual *program.Dual, bound float64) bool {
	from, upper := b.Incumbent(), b.Upper()
	if dual.Drift == nil || from == nil {
		return false
	}
	drift := dual.Drift[:min(len(from), len(dual.Drift))]
	worth := 0.0 // of those slopes, as far out as the incumbent is
	for j, d := range drift {
		if d != 0 {
			worth += math.Abs(dual.Reduced[j] * from[j])
		}
	}
	if _, slope := b.Outer(dual.Bound()); max(worth*slope, bound-upper) > b.Tolerance(upper) {
		return true
	}
	last := upper
	for distance := firstDrift; distance < farthestDrift; distance *= min(distance, longestDriftStride) {
		far := slices.Clone(from)
		for j, d := range drift {
			far[j] += distance * d
		}
		point, ok := b.rules.Check(far)
		switch {
		case !ok || !(point.Value <= last) || slices.Equal(point.X, from):
			return false
		case point.worst() < min(bound, upper)-DoubtShare*b.Tolerance(bound):
			b.keep(point)
			return true
		}
		last = point.Value
	}
	return false
}

// ProveInfeasible records that there is no point, unless one has been found. The
// certificate is the simplex's multipliers, or nil.
func (b *Bounds) ProveInfeasible(proof Proof, certificate []float64) {
	if proof != NoProof && b.Incumbent() == nil {
		b.infeasible, b.certificate = proof, certificate
	}
}

// Certificate gives the multipliers by which the simplex proved infeasibility, or nil.
func (b *Bounds) Certificate() []float64 { return b.certificate }

// ProveUnbounded tests a direction in which a method was running away from the incumbent.
// It gives the ray that proves the problem unbounded, or nil.
func (b *Bounds) ProveUnbounded(direction []float64) []float64 {
	if b.ray == nil && b.rules.Escape != nil && b.Incumbent() != nil {
		b.ray = b.rules.Escape(b.Incumbent(), direction)
	}
	return b.ray
}

// Ray is the direction that proves the problem unbounded, or nil.
func (b *Bounds) Ray() []float64 { return b.ray }
