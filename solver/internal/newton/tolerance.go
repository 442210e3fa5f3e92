package newton

const (
	// regularisation shifts the equations, in units of the model's own sizes, so that
	// they factorise in any order without pivoting.
	regularisation = 1e-12
	// exactRegularisation stands in for it in the rows of a quadratic program, where a long chain of
	// differences has eigenvalues too small for refinement to take a larger one out.
	exactRegularisation = 1e-16
	// relativeShift keeps a singular Hessian's pivots above the rounding of its entries.
	relativeShift = 1e-14
	// rowShift does the same for rows that depend on each other.
	rowShift = 1e-15
	// stepAccuracy is the residual, beside the right side, at which refinement stops.
	stepAccuracy = 1e-10
	refinements  = 15

	// curvesShare is the least weight of all the curves' barriers, beside that of the others.
	curvesShare = 0.2

	// longVector is the most entries for which a vector's square is written out.
	longVector = 32
	// A dense system of leastStiffSystem variables leaves out the stiff ones if at most mostLooseShare remain.
	leastStiffSystem, mostLooseShare = 150, 0.6
	// stiffTrace bounds the stiff variables' curvatures, each as a share of its diagonal entry, in sum.
	stiffTrace = 1
	// Refinement then costs a pass over the Hessian for each digit, so it is asked for fewer, though always for some.
	roughAllowance, roughestAccuracy = 1e7, 1e-1
	// largestDense and mostEntries keep the matrix within about 2 GB.
	largestDense = 12000
	mostEntries  = 6e7

	// residualShare keeps the barrier of a curved program from falling far ahead of its residuals.
	residualShare = 0.1
	// meritAllowance, beside the duality gap, is how far a predictor-corrector step may go uphill.
	meritAllowance = 0.03
	// linearDampingSlope lets a variable that costs nothing drift to its size over this, and no farther.
	linearDampingSlope = 1e-4
	// shortStep is a predicted step so short that the start must have been too small.
	shortStep    = 1e-3
	mostRestarts = 3
	// In a quadratic program so does a modestStep, if the residuals are worth heavyResidual times the barrier.
	modestStep, heavyResidual = 0.2, 100

	// shortestStep is where a line search gives up.
	shortestStep = 1e-10
	// noise is the part of a merit value that rounding may change.
	noise = 1e-14
	// finalBarrier, beside the objective, is where a monotone run stops.
	finalBarrier = 1e-14
)

// The start.
const (
	// A start lies this many of its sizes inside each bound.
	coldDepth, warmDepth = 0.3, 1e-2
	// offsetDepth is no round number, at which a formula might be undefined.
	offsetDepth = 0.37
	// largestStart is the largest value at a start that is taken without trying the others.
	largestStart = 1e20
	// leastSlack, beside its variable's size, keeps a slack from rounding to zero.
	leastSlack = 1e-12
	// largestGrowth of the objective shows that a restart went up an exponential.
	largestGrowth = 1e12
)

// startDepths are tried in turn, until the formulas are defined and moderate.
var startDepths = []float64{1, 0.1, 1e-3, 1e-6, 10, offsetDepth}

// The step. Where a name is that of Wächter and Biegler 2006, so is its use.
const (
	// boundaryFraction is the share of the way to a bound that a monotone step may go.
	boundaryFraction = 0.995
	// armijo is the share of its predicted fall that the merit function must show.
	armijo = 1e-4
	// multiplierSpread is how far a multiplier may stray from mu over its slack.
	multiplierSpread = 1e8
	// mostPenaltyGrowth in one step keeps the objective visible in the merit function.
	mostPenaltyGrowth = 1e6
	// leastCentring is the most that one predicted step may lower the barrier by.
	leastCentring = 1e-6
	// smallResidual, beside its row's size, shows that short steps are not the start's fault.
	smallResidual = 1e-2
	// leastObjective, beside its typical change, stands in for an objective at zero.
	leastObjective = 1e-3
	// nearBound, beside its variable's size, is where a slack has more digits than the variable.
	nearBound = 1e-3

	// Damping starts at leastDamping, jumps to failureDamping when a line search fails,
	// and is dropped once it has decayed to negligibleDamping.
	leastDamping, failureDamping, negligibleDamping = 1e-6, 1e-2, 1e-8

	// These keep products and quotients clear of underflow and overflow.
	tiny, leastBarrier, safeProduct = 1e-200, 1e-100, 1e100
)

// Polishing.
const (
	// activeSlack, beside its variable's size, is the most slack of a bound that is guessed active.
	activeSlack = 1e-2
	// polishedMove, beside a variable's size, is a step after which another would be all rounding.
	polishedMove = 1e-11
	// rigid is the stiffness that holds a variable, or frees a row, without changing the pattern.
	rigid = 1e30
)

// A run of steps.
const (
	// MostSteps limits a run on a convex program, and mostLocalSteps one descent on any other.
	MostSteps, mostLocalSteps = 400, 300
	// Patience is how many steps may pass without halving a measure of the distance left.
	Patience = 30
	// negligibleProgress, beside the tolerance, is a residual whose halving no longer counts.
	negligibleProgress = 1e-6
	// runaway, in sizes of a variable, is far enough out to look for a ray; the next try
	// is rayStride times as far.
	runaway, rayStride = 1e7, 1e3
	// shortestChord is the least share of the way from x* at which a point is worth checking.
	shortestChord = 1e-6
	// projectionGap is the squared distance, in sizes, to which a projection is solved.
	projectionGap = 1e-10
)
