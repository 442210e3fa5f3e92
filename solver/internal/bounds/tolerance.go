package bounds

const (
	// DefaultGap is the relative gap when the user states none.
	DefaultGap = 1e-6

	// DoubtShare is the part of the gap that a point may owe to passing a limit.
	DoubtShare = 0.05
	// refinedShare is the part of the gap that is given up for a point that has prices.
	refinedShare = 1e-3

	// An optimum at zero has no relative gap. There the gap is taken of zeroFloor times
	// the objective's typical size (at most 1), or, once no method can do better, of
	// lastFloor times it.
	zeroFloor = 1e-4
	lastFloor = 0.5
	// roundingWidths times the rounding of its terms is as near to zero as an objective can be told.
	roundingWidths = 16

	// A forgiven slope is followed from firstDrift to farthestDrift sizes of its variable,
	// in strides that multiply the distance by at most longestDriftStride.
	firstDrift, farthestDrift, longestDriftStride = 100.0, 1e200, 1e8
)
