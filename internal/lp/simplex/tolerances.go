package simplex

// All tolerances apply to the scaled problem, whose entries and costs are near one.
const (
	// searchTolerance is the primal and dual infeasibility allowed while far
	// from the optimum, where freedom to choose large pivots matters most.
	searchTolerance = 1e-7
	// quickPrimalTolerance and quickDualTolerance are what Reoptimise leaves.
	quickPrimalTolerance = 1e-8
	quickDualTolerance   = 1e-9
	// boundSlack is the share of its bound that Reoptimise may lose to them.
	boundSlack = 1e-9
	// noiseCost is the unrefined reduced cost that cannot be told from zero.
	noiseCost = 1e-12
	// finalPrimalTolerance and finalDualTolerance are what Solve aims for. Each
	// attempt that does not settle multiplies them by ten.
	finalPrimalTolerance = 1e-11
	finalDualTolerance   = 1e-13
	// cancellation is the share of its terms below which a sum counts as zero.
	cancellation = 1e-11
	// roundoff is the share of its terms by which a row can be off from
	// rounding alone, so that no pivot could mend it.
	roundoff = 1e-14
	// provenViolation is the least violation that is called infeasibility.
	provenViolation = 1e-9

	// smallPivot is the least pivot in ordinary iterations. Smaller ones are
	// used only after refinement has shown that they are not noise.
	smallPivot = 1e-9
	// pushPivot is the least pivot of a crossover, which leaves what it passes over to the simplex.
	pushPivot = 1e-5
	// doubtfulPivot is the size under which a pivot needs fresh factors.
	doubtfulPivot = 1e-6
	// pivotMismatch is how far the pivot's two computations, by row and by
	// column, may differ before the factors count as worn.
	pivotMismatch = 1e-7
	// negligible is the size of a computed entry that is taken for zero.
	negligible = 1e-14

	// perturbation is the relative size of the random changes that break ties.
	perturbation = 5e-7
	// farBound is the size from which a bound is more likely a stand-in for
	// infinity than a value to rest on.
	farBound = 1e7
	// leastWeight keeps steepest-edge weights positive despite rounding.
	leastWeight = 1e-4
	// largestWeight keeps one small pivot from barring a column for good in Devex pricing.
	largestWeight = 1e12
)

const (
	// maxUpdates limits the error that builds up between factorisations.
	maxUpdates = 200
	// stallLength is the run of degenerate pivots that calls for perturbation.
	stallLength = 30
	// pivotsPerRow is about how many are still to come for each infeasible row, as measured on Netlib.
	pivotsPerRow = 3
	// forecastEvery is how many pivots pass between forecasts.
	forecastEvery = 100
	// maxRounds limits the alternation of the dual and primal methods.
	maxRounds = 8
	// maxTroubles limits the singular bases and rejected pivots of one solve.
	maxTroubles = 200
	// pricingWindow limits the candidates compared in one choice of pivot.
	pricingWindow = 2000
)
