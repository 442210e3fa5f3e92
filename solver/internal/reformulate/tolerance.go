package reformulate

const (
	// A point is noise if rounding may account for more than noiseOfValue of its objective,
	// and for more than noiseOfScale of the objective's typical size.
	noiseOfValue, noiseOfScale = 1e-6, 1e-10
	// rangePadding widens the range of the objective by more than the rounding of its ends.
	rangePadding = 1e-12
	// subproblemFloor, beside the objective's terms, is the gap of a subproblem whose optimum is zero.
	subproblemFloor = 1e-12

	// NearBound is how far from a limit, beside the size concerned, a point that is only
	// within the gap of the optimum may lie, while the limit still has a price.
	NearBound = 1e-3

	// A whole number with up to mostValues values gets a binary for each, and two get one for each of up to mostPairs pairs.
	mostValues, mostPairs = 64, 400
	// Up to mostTotals sums of at least shortestTotal whole numbers get a whole number of their own.
	mostTotals, shortestTotal = 20, 8
	// mostAdded is the most variables that are worth adding.
	mostAdded = 6000
	// strictness is how near to a whole number a range may end, and reach it.
	strictness = 1e-9
	// largestBigM is the widest range of a formula that a binary may switch off. Past it, the
	// simplex's tolerances would let the formula through.
	largestBigM = 1e9
)
