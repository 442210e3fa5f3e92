package tour

const (
	// sameCost is the relative difference that the order of a sum's terms can make between two legs.
	sameCost = 1e-13
	// subtourViolation is how far below 2 the legs that leave a set must add up, for a cut.
	subtourViolation = 1e-4
	// unused is the value of a leg below which the linear program does not take it.
	unused = 1e-7
	// leastGain, beside the longest leg, keeps rounding from making a move look good.
	leastGain = 1e-12

	fewestStops, mostStops = 5, 500
	// mostTabulation is a few seconds of the work of expr.Point.
	mostTabulation = 2_000_000_000
	// testDepth is how far below a test the terms lie by which it is judged to cancel.
	testDepth = 3

	// A move tries the nearest few cities, and each city gets so many kicks.
	nearest, kicksPerCity = 8, 100
	mostRounds            = 200
)
