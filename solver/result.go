package solver

import "time"

// Status is the outcome of a solve.
type Status string

// The outcomes.
const (
	Optimal    Status = "optimal"    // the bounds are proved, and met within the gap
	Infeasible Status = "infeasible" // proved to have no feasible point
	Unbounded  Status = "unbounded"  // the objective improves without end
	Limit      Status = "limit"      // stopped early; the point and the bounds still hold
	Local      Status = "local"      // not proved convex, and the gap is open: the best point found, if any
)

// Proof says how a bound, or infeasibility, was proved. It is empty if none was.
type Proof string

// The kinds of proof.
const (
	ByConvexity Proof = "convexity" // weak duality on the supporting hyperplanes of a convex model
	ByRange     Proof = "range"     // the objective can be no better anywhere, or a target was reached
	BySearch    Proof = "search"    // a tree that covers the whole model
)

// Result is the answer, in the model's own units and signs. A number that is not
// known is NaN, and a bound that is not known is infinite.
type Result struct {
	Status  Status
	Message string // why it stopped, in the analyst's words; may be empty when optimal

	// The settings that were used.
	Method    Method
	GapTarget float64
	TimeLimit time.Duration

	Objective              float64 // the value at the returned point
	LowerBound, UpperBound float64 // the true optimum lies between them
	Gap                    float64 // their distance, relative to the objective
	Certified              bool    // Proof is not empty

	Variables   []VariableResult   // one for each of the model's, in order
	Constraints []ConstraintResult // likewise
	// IntegersFixed says that the prices are those with the integers held at their values.
	IntegersFixed bool

	// Conflict, for an infeasible model, is a small set of conditions that cannot all hold.
	Conflict []Condition
	// Runaway, for an unbounded model, lists the variables that grow without end. It also lists
	// those that only seem to, where no point is given for that reason.
	Runaway []Direction
	// Saved rates the decision values saved in a Solver workbook; nil if there are none.
	Saved *SavedAnswer

	Iterations, Cuts int
	History          []Step
	Warnings         []string // the model's, then the solve's
	Elapsed          time.Duration

	Proof Proof
	// SeemsUnbounded says that no point is given because the objective kept improving, though that is not proved.
	SeemsUnbounded bool
	// AtPole says that Runaway leads to where a formula divides by zero, and not out without end.
	AtPole bool
	// Advice is nil unless the result came from Advise.
	Advice *Advice
}

// VariableResult is one variable's part of the answer.
type VariableResult struct {
	Value       float64
	Interior    float64 // its part of the x* used
	ReducedCost float64 // the change in the optimum for one more unit of the bound it rests on
}

// ConstraintResult is one constraint's part of the answer.
type ConstraintResult struct {
	Value       float64
	Slack       float64 // the distance to the limit; negative when violated
	Binding     bool
	ShadowPrice float64 // the slope of the optimum as the limit rises; NaN if that is infeasible
	Convexity   Convexity
}

// Condition is a constraint, or one of a variable's bounds.
type Condition struct {
	Constraint int    // index in the model; -1 for a bound
	Variable   int    // index in the model; -1 for a constraint
	Text       string // such as "budget <= 10" or "steel >= 0"
}

// Direction is the way in which a variable runs away.
type Direction struct {
	Variable int
	Rising   bool
}

// SavedAnswer is the worth of the decision values that were saved in the file.
type SavedAnswer struct {
	Objective float64
	Feasible  bool
}

// Step holds the best bounds after one iteration.
type Step struct {
	Iteration              int
	LowerBound, UpperBound float64
	Gap                    float64
	Cuts                   int    // so far
	Kind                   string // "kaplan", "kelley", "newton", "simplex", "level", "branch" or "local"
	Elapsed                time.Duration
	Geometry               *Geometry
}

// Geometry is what one iteration did, over the model's variables.
type Geometry struct {
	Vertex   []float64 // the solution of the linear program
	Boundary []float64 // where the segment from x* to the vertex leaves the set; nil for Kelley
	// Lower and Upper are the polytope's box, with any bounds that were derived or assumed.
	Lower, Upper []float64
	Cuts         []Cut // those that bound the variables; a cut on a curved objective is left out
	// Boxes is not nil in the search of a model that is not convex. It has the lower and upper corners of
	// the boxes that may still hold a better point, and Vertex is then the best so far.
	Boxes [][2][]float64
}

// Cut is the half-space Normal·x <= Limit.
type Cut struct {
	Normal []float64
	Limit  float64
}

// Verdict is what is known of convexity.
type Verdict string

// The verdicts.
const (
	Linear       Verdict = "linear"
	Convex       Verdict = "convex"        // proved
	Concave      Verdict = "concave"       // proved, of an objective that is maximised
	QuasiConcave Verdict = "quasi-concave" // the formula is not convex, but its level sets are proved so
	NotConvex    Verdict = "not convex"    // disproved by a witness
	Unknown      Verdict = "unknown"
)

// Convexity is a verdict with its reason in plain words.
type Convexity struct {
	Verdict Verdict
	Reason  string
}

// Analysis is what Check finds without solving.
type Analysis struct {
	Objective   Convexity
	Constraints []Convexity // one for each of the model's, in order
	Certified   bool        // every verdict is a proof of convexity
	Nonzeros    int         // variables used, summed over the constraints
	// Restated says, a sentence each, what is done with the formulas that keep the model from being convex.
	Restated []string
}

// Inspection rates one point against the model as it was written.
type Inspection struct {
	Objective   float64
	Constraints []Standing // one for each of the model's, in order
	// Faults say why the point cannot be x*, one sentence for each bound or constraint.
	Faults []string
}

// Standing is one constraint at a point.
type Standing struct {
	Value, Slack float64
	Holds        bool // within rounding
	Inside       bool // as x* must be: strictly so for a curved constraint
}
