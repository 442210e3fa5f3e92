package newton

const (
	// regularisation shifts the equations, in units of the model's own sizes, so that
	// they factorise in any order without pivoting.
	regularisation = 1e-12
	// relativeShift keeps a singular Hessian's pivots above the rounding of its entries.
	relativeShift = 1e-14
	// rowShift does the same for rows that depend on each other.
	rowShift = 1e-15
	// stepAccuracy is the residual, beside the right side, at which refinement stops.
	stepAccuracy = 1e-10
	refinements  = 15

	// longVector is the most entries for which a vector's square is written out.
	longVector = 32
	// largestDense and mostEntries keep the matrix within about 2 GB.
	largestDense = 12000
	mostEntries  = 6e7

	// residualShare keeps the barrier of a curved program from falling far ahead of its residuals.
	residualShare = 0.1
	// meritAllowance, beside the duality gap, is how far a bold step may go uphill.
	meritAllowance = 0.03
	// tetherSlope lets a variable that costs nothing drift to its size over this, and no farther.
	tetherSlope = 1e-4
	// crawl is a predicted step so short that the start must have been too small.
	crawl        = 1e-3
	mostRestarts = 3

	// shortestStep is where a line search gives up.
	shortestStep = 1e-10
	// noise is the part of a merit value that rounding may change.
	noise = 1e-14
	// finalBarrier, beside the objective, is where a careful run stops.
	finalBarrier = 1e-14
)
