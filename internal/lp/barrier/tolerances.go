package barrier

// These apply to a problem whose entries and costs are near one. None can change an answer, which the simplex gives.
const (
	// gap and residual are relative, and say when the point is near enough to the optimal face to show it.
	gap, residual = 1e-8, 1e-7
	// A run that stalls still serves if it has come this near.
	usableGap, usableResidual = 1e-4, 1e-4
	// primalShift and dualShift regularise the equations, and relativeShift covers the rounding of rows that depend on each other.
	primalShift, dualShift, relativeShift = 1e-11, 1e-11, 1e-15
	// stepShare is the share of the way to a bound that a step goes.
	stepShare = 0.9995

	typicalSteps, mostSteps, patience = 25, 150, 10
	longColumn                        = 24
	// A corrector aims a step so much longer, pulls products to within a factor of their target, and is kept if it gains a tenth of that.
	mostCorrectors, longerStep, productSpread = 3, 0.2, 10

	// mostEntries keeps the factors within about 500 MB.
	mostEntries        = 50_000_000
	flopsPerNanosecond = 20
)
