package bounds

import "math"

// Gap is the user's measure of how near the bounds must come.
type Gap struct {
	Relative float64
	// Scale gives the objective's typical size. It is asked only of an objective near zero.
	Scale func() float64
}

// Tolerance is how near the bounds must come, given the upper one. It is absolute only
// if the optimum may be zero: a small one still gets its digits.
func (b *Bounds) Tolerance(upper float64) float64 {
	if b.rules.Gap == nil {
		return b.rules.Tolerance(upper)
	}
	gap, size := b.rules.Gap.Relative, math.Abs(upper)
	if size > max(gap, b.zeroWidth) {
		return gap * size
	}
	absolute := max(gap*zeroFloor*b.scale(), b.zeroWidth, min(b.rounding(), gap*lastFloor))
	if size <= absolute {
		return absolute
	}
	return gap * size
}

func (b *Bounds) scale() float64 { return min(b.rules.Gap.Scale(), 1) }

// rounding is as near to zero as the objective can be told.
func (b *Bounds) rounding() float64 {
	if b.dual == nil || b.dualOuter != nil {
		return 0
	}
	return roundingWidths * b.dual.Rounding
}

// Floor is the size below which the objective of the method's program counts as zero.
func (b *Bounds) Floor(inner float64) float64 {
	if _, slope := b.Outer(inner); slope > 0 {
		return min(b.Tolerance(0)/DefaultGap, 1) / slope
	}
	return 0
}

// acceptZero widens the tolerance for an optimum at zero that no method could bracket more closely.
func (b *Bounds) acceptZero() {
	width := b.widthOfZero()
	if apart := b.Upper() - b.lower; apart <= width && b.lower <= apart/10 && b.Upper() >= -apart/10 {
		b.zeroWidth = width
	}
}

// relativeGap is the distance of two bounds, scaled so that they have met at the user's gap.
func (b *Bounds) relativeGap(lower, upper float64) float64 {
	if b.rules.Gap == nil || math.IsInf(lower, 0) || math.IsInf(upper, 0) {
		return math.Inf(1)
	}
	return (upper - lower) / b.Tolerance(upper) * b.rules.Gap.Relative
}

func (b *Bounds) widthOfZero() float64 {
	return max(b.rules.Gap.Relative*lastFloor*b.scale(), b.rounding())
}

// WidestTolerance is the distance from the incumbent at which a dual bound will be accepted in the end.
func (b *Bounds) WidestTolerance() float64 {
	if upper := b.Upper(); math.Abs(upper) <= b.widthOfZero()/20 {
		return max(b.Tolerance(upper), b.widthOfZero())
	}
	return b.Tolerance(b.Upper())
}
