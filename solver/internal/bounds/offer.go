package bounds

import "kaplan/solver/internal/program"

// Check tests a point without offering it.
func (b *Bounds) Check(x []float64) (Point, bool) {
	point, ok := b.rules.Check(x)
	return point, ok && (point.worst() >= b.incumbent.worst() || b.confirms(point))
}

// Verify is Check without its short cut, so its answer does not depend on the incumbent.
func (b *Bounds) Verify(x []float64) (Point, bool) {
	point, ok := b.rules.Check(x)
	return point, ok && b.confirms(point)
}

func (b *Bounds) confirms(point Point) bool { return b.rules.Confirm == nil || b.rules.Confirm(point) }

// Offer makes x the incumbent if it passes its check and is the best so far.
func (b *Bounds) Offer(x []float64) { b.OfferWithin(x, 0, 0) }

// OfferWithin is Offer for a point that may owe doubt of its objective to passing limits
// within their tolerance. It is kept even if worse than the incumbent by a share of the
// tolerance, as one that is more exact may be, unless that would part bounds that have met.
func (b *Bounds) OfferWithin(x []float64, doubt, share float64) (kept bool) {
	point, ok := b.rules.Check(x)
	if !ok {
		return false
	}
	tolerance := b.Tolerance(point.Value)
	switch {
	case !(point.worst() < b.incumbent.worst()+share*tolerance):
		return false
	case !(doubt <= DoubtShare*tolerance):
		return false
	case b.IsClosed() && !b.closes(point.Value), !b.confirms(point):
		return false
	}
	b.keep(point)
	return true
}

// worst is what a point is ranked by, so that none wins by rounding noise.
func (p Point) worst() float64 { return p.Value + p.Noise }

// keep also withdraws a claim of infeasibility, which no proof can uphold against a checked point.
func (b *Bounds) keep(point Point) { b.incumbent, b.infeasible, b.certificate = point, NoProof, nil }

// OfferRefined offers the outcome of a search, with a tighter tolerance, of a part of the
// problem that holds the incumbent. If that search's bound is above the incumbent's value,
// the incumbent owed its lead to passing a limit by rounding, and gives way.
func (b *Bounds) OfferRefined(part *Bounds) (kept bool) {
	if part.Incumbent() == nil {
		return false
	}
	if point, ok := b.rules.Check(part.Incumbent()); ok && part.lower > b.Upper()+DoubtShare*b.Tolerance(b.Upper()) {
		b.keep(point)
		return true
	}
	return b.OfferWithin(part.Incumbent(), 0, refinedShare)
}

// OfferPrices keeps multipliers that go with the incumbent but prove no bound. Nil withdraws them.
func (b *Bounds) OfferPrices(dual *program.Dual) { b.dual, b.dualOuter = dual, b.outer }
