package global

// What keeps the bounds safe.
const (
	// rounding is the relative error allowed to a few operations, or to one call of a library function.
	rounding = 2e-15
	// underflow covers a result too small for a relative error.
	underflow = 1e-300
	// rowRounding, beside its terms, covers a long sum and the arithmetic that made its coefficients.
	rowRounding = 1e-13
	// inverseRounding covers a power's inverse, whose exponent is itself rounded; tangentRounding, a formula's gradient.
	inverseRounding, tangentRounding = 1e-12, 1e-12
	// noisyCost, beside its terms, is the size of a reduced cost that is all rounding.
	noisyCost = 1e-13
	// wholeness is how far from a whole number a value may be, and still count as one.
	wholeness = 1e-6
	// Past farthestWave, the turns of a sine cannot be placed exactly.
	farthestWave = 1e6
	// cutoffShare of the gap is given up, so that boxes which only tie with the incumbent are dropped.
	cutoffShare = 0.8
)

// What keeps the simplex in good numbers. None of these can make a bound false.
const (
	steepest, farthest = 1e9, 1e15
	// A cut must pass the solution by leastCut of its size, and by cutShare of the term's miss.
	leastCut, cutShare = 1e-9, 0.1
	// lostShare of its estimate is as much as a bound may lose to an unrefined solve.
	lostShare = 1e-8
	// leastSize stands in for the size of a number near zero.
	leastSize = 1e-3
	// satisfied is the relative miss below which a term holds.
	satisfied = 1e-9
	// No span is split that is relatively narrower than narrowest, or further out than outermost.
	narrowest, outermost = 1e-11, 1e100
)

// How the effort is spent.
const (
	mostVariables                        = 4000
	workers, largestBatch, longestPlunge = 2, 8, 4
	mostBytes, nodeOverhead              = 120 << 20, 1000

	halvings, envelopeHalvings = 30, 14
	sweeps, worthWaking        = 10, 0.02
	// With more than fewTerms, a program for each bound costs more than it gains.
	fewTerms                                              = 250
	mostDrawn                                             = 500
	mostConvexSteps                                       = 60
	mostPivots                                            = 200
	cutRounds, rootCutRounds, tailingOff                  = 4, 12, 0.05
	rootRounds, treeRounds, programsEvery, worthRepeating = 12, 1, 4, 0.15

	// A split is this far from the solution towards the middle, and this share of the span from its ends.
	towardsMiddle, margin = 0.4, 0.15
	// A span that is vast times its solution is cut stride times further out.
	vast, stride           = 1e3, 8.0
	leastMerit, plainShare = 0.05, 0.2

	descentsPerDoubling = 2
	// A gap has stayed as it was if it has closed by less than stillShare.
	stillShare = 0.01
)

// Work is counted in about the time that one entry of a row takes to read.
const (
	// Second is about a second's work.
	Second                          = 100_000_000
	setUpWork, solveWork, pivotWork = 120, 50, 5
	nodeWork                        = 20_000
	programsWork                    = Second / 6
	// The bound is given longer to move if every decision is bounded.
	firstJudgement, boundedPatience = Second / 16, 3 * Second
)
