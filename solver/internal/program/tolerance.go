package program

const (
	// rounding is charged against a bound for each unit of the terms that were summed to get it.
	rounding = 4e-16

	// clearConflict, beside the terms involved, is the least by which constraints must fail
	// to meet. Less than that may come from how their numbers were typed.
	clearConflict = 1e-12

	// A reduced cost cannot be made exactly zero in floating point, yet any other value
	// gives no bound along a variable that has none. It counts as rounding if, over
	// the variable's whole size, it is worth less than residualOfObjective of the objective;
	// or less than largestResidual, and is below residualOfTerms of the terms that cancelled
	// to leave it. It is then charged over reach times that size.
	residualOfTerms     = 1e-9
	largestResidual     = 1e-6
	residualOfObjective = 1e-11
	reach               = 10

	// witnessMargin, beside the values compared, is well above the rounding of a formula.
	// Far out, more is lost to cancellation inside it.
	witnessMargin    = 1e-9
	farWitnessMargin = 1e-3
	// A witness is sought on segments from narrowestWell to farthestWitness sizes long, and
	// down to shortestSample of the way between two random points.
	narrowestWell, farthestWitness, shortestSample = 1e-8, 1e13, 1e-3
	// levelWall, beside the Hessian, is a curvature across the gradient that no other outweighs.
	levelWall = 1e5

	// leastMargin, beside its size, is the least by which an added variable is moved inside its curve.
	leastMargin = 1e-12
	// impliedMargin loosens a bound that the rows imply, so that it takes no row's price.
	impliedMargin = 1e-3
	// equationSlack, beside its terms, is the rounding in an equation that was solved directly.
	equationSlack = 1e-14
	// presolveSlack is the relative overlap of two limits that counts as their meeting.
	presolveSlack = 1e-12
	// hugeBound is a bound so far out that it says nothing of a variable's size.
	hugeBound = 1e15
)
