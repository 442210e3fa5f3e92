package branch

const (
	// wholeTolerance is how near a whole number a value must be for its point to
	// be tried. It decides no result: the point is rounded and solved again.
	wholeTolerance = 1e-6
	// rowTolerance is the share of its terms by which a row may be violated.
	rowTolerance = 1e-9
	// roundoff is the share of its terms by which a computed sum may be off.
	roundoff = 1e-14
	// defaultGap is the relative gap when the caller gives no test.
	defaultGap = 1e-9
	// stepTolerance is the share of an objective step by which a bound may
	// overshoot before it is rounded up to the next one.
	stepTolerance = 1e-3
	// hugeBound is the size from which a derived bound does more numerical harm
	// than good.
	hugeBound = 1e9
	// largestWhole is where float64 stops telling whole numbers apart reliably.
	largestWhole = 1e15

	// conflictMargin, beside its terms, is by how much an inequality must stay violated as its causes are dropped.
	conflictMargin = 1e-8
	// nearlyCancelled is the share of its terms below which a coefficient may be all rounding.
	nearlyCancelled = 1e-6
	// pivotRange is the widest ratio of coefficients through which a column is eliminated.
	pivotRange = 1e3

	// leastEfficacy is how far a cut must lie from the point that it cuts off.
	leastEfficacy = 1e-4
	// cutRange is the widest ratio of coefficients in a rounding cut.
	cutRange = 1e6
	// cutSafety relaxes a rounding cut, as a share of its terms, to cover the
	// error of deriving it.
	cutSafety = 1e-11
	// leastFraction keeps a rounded right side away from whole numbers, where
	// errors would be magnified.
	leastFraction = 0.01
	// leastShortfall is the share of a demand that a flow cut must find uncovered.
	leastShortfall = 1e-3
	// leastSquares keeps the length of a cut with no terms from being zero.
	leastSquares = 1e-9
	// farthestCut is how far along a ray a curve is looked for.
	farthestCut = 1e3 * hugeBound

	// largestViolation of a row, and largestRoundoff in its limit, hold however large its terms are.
	largestViolation, largestRoundoff = 1e-4, 1e-6
	// largestDenominator is that of the finest fraction that a coefficient is taken to be.
	largestDenominator = 1e6
	// leastNarrowing is the share of its range that a propagated bound must take off.
	leastNarrowing = 0.02
	// narrowestRange is the least that propagation leaves to a continuous column, or takes from it.
	narrowestRange = 1e-6
	// leastImplication is the share of a bound by which probing must tighten it to give a cut.
	leastImplication = 1e-3
	// leastGain, beside a typical pseudocost, keeps a gain of zero from hiding the other side's.
	leastGain = 1e-6
	// postponed is a rounding penalty above any count of locks.
	postponed = 1e6
)

// allowance is the violation allowed in a row whose terms have the given size. It
// narrows for large sums, so that a budget of millions still holds to the cent.
func allowance(size float64) float64 {
	return min(rowTolerance*size, max(roundoff*size, largestViolation))
}

// memoryBudget is the number of bytes of open nodes at which a worker turns
// depth first.
const memoryBudget = 30 << 20

// Work is counted in about the nanoseconds that it takes, though the same on every run.
const millisecond = 1_000_000

const (
	longestConflict, mostConflicts = 50, 2000
	// activityGrowth makes each conflict count for a little more than the last.
	activityGrowth = 1.01
)
