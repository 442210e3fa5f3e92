package expr

const (
	// cancellation: a sum this small beside its terms is what rounding leaves of zero.
	cancellation = 1e-15
	// exponentSlack lets 1/3·3 count as 1, and shares such as 0.1+0.2+0.7 sum to 1.
	exponentSlack = 1e-12
	// parallelSlack lets two linear forms computed in different orders count as multiples.
	parallelSlack = 1e-14
	// boundPadding widens a derived bound by more than the rounding of its derivation.
	boundPadding = 1e-9
	// linearNoise, beside a value, is an error small enough for a slope to carry it.
	linearNoise = 1e-8
	// leastModerate is the least number that can be squared without underflow.
	leastModerate = 1e-150
	// mostLogarithms is the highest power of a logarithm that is told from a power of its argument.
	mostLogarithms = 1e3
)
