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
	// LastDigits is the relative difference that rounding alone can leave between two ways of
	// computing one number. Excel, too, compares only 15 digits.
	LastDigits = 4e-15
	// firstStep and secondStep, beside the argument, balance rounding against truncation in a
	// central difference for a first and for a second derivative.
	firstStep, secondStep = 6e-6, 1e-4
	// linearNoise, beside a value, is an error small enough for a slope to carry it.
	linearNoise = 1e-8
	// leastModerate is the least number that can be squared without underflow.
	leastModerate = 1e-150
	// mostLogarithms is the highest power of a logarithm that is told from a power of its argument.
	mostLogarithms = 1e3
)
