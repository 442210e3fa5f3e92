package solver

const (
	// feasibility is how far a constraint may pass its limit, beside the size of its
	// terms, and still hold. A point that uses this allowance must also show that it
	// gains next to nothing by it: see doubtShare.
	feasibility = 1e-9
	// An excess above plainExcess, which a reader of the report would notice, must also be
	// below constantShare of the constraint's own number.
	plainExcess   = 1e-6
	constantShare = 1e-4
	// pointNoise is the rounding in any entry of a computed point, beside its largest.
	pointNoise = 1e-14
	// noiseReach times that rounding must be enough to move a formula to its limit of zero.
	noiseReach = 1e3
	// doubtShare is the part of the gap that a point may owe to passing a limit.
	doubtShare = 0.05

	// An optimum at zero has no relative gap. There the gap is taken of zeroFloor times
	// the objective's typical size (at most 1), or, once no method can do better, of
	// lastFloor times it.
	zeroFloor = 1e-4
	lastFloor = 0.5
	// roundingWidths times the rounding of its terms is as near to zero as an objective can be told.
	roundingWidths = 16

	// safeDepth, beside a constraint's size, is deep enough inside for x*.
	safeDepth = 0.1
	// leastDepth is the depth below which a set counts as having no interior.
	leastDepth = 1e-9

	// boundaryWidth is the length, beside the segment's, to which the boundary is bracketed.
	boundaryWidth = 1e-13
	// steepestCut keeps a cut's coefficients, over the variables' sizes, within what an LP can resolve.
	steepestCut = 1e12

	// The working box starts this many sizes wide, grows by boxGrowth, and is given up at widestBox.
	firstBox  = 100
	boxGrowth = 100
	widestBox = 1e16

	// raySlack, beside its terms, is the rounding allowed in a row's slope along a ray.
	raySlack = 1e-12

	// nearBound, beside the size concerned, is how far from a limit a point that is only
	// within the gap of the optimum may lie, while the limit still has a price.
	nearBound = 1e-3
	// savedPrecision is the precision to which Excel's Solver meets constraints by default.
	savedPrecision = 1e-6
	// bindingSlack, beside a constraint's size, is the most slack of one that binds.
	bindingSlack = 1e-7
)
