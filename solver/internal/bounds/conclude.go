package bounds

import "math"

// Status is what may be claimed of a search.
type Status string

// The statuses.
const (
	StatusOptimal    Status = "optimal"
	StatusInfeasible Status = "infeasible"
	StatusUnbounded  Status = "unbounded"
	StatusLimit      Status = "limit"
	StatusLocal      Status = "local"
)

// Conclusion is what a search has shown, and no more.
type Conclusion struct {
	Status            Status
	Proof             Proof     // of Lower, or of infeasibility
	Point             []float64 // nil if there is none to show
	Lower, Upper, Gap float64
	History           []Step
	Cuts              int

	Stopped bool      // by a limit, or by the user
	Crossed bool      // a checked point beat the dual bound, which was dropped
	Runaway []float64 // an incumbent so far out that it is no answer, and was dropped
}

// Dispute says that the model differs at the incumbent from the sheet that it was read from,
// so that what was proved of the model is not proved of the sheet. The incumbent takes the
// sheet's value, or is dropped if that is NaN.
func (b *Bounds) Dispute(value float64) {
	b.lower, b.proof, b.ray, b.disputed = math.Inf(-1), NoProof, nil, true
	if b.incumbent.Value = value; math.IsNaN(value) {
		b.incumbent = Point{Value: math.Inf(1)}
	}
}

// Conclude ends the search. A gap that stays open is a matter of limits if the problem was
// proved convex, and makes the answer local if not. runsAway says whether a point is only
// where a method gave up following the objective.
func (b *Bounds) Conclude(convex bool, runsAway func(x []float64, value float64) bool) Conclusion {
	c := Conclusion{Stopped: b.IsStopped()}
	if b.IsOpen() && b.Incumbent() != nil {
		b.acceptZero()
	}
	if b.ray == nil && b.lower > b.Upper()+b.Tolerance(b.Upper()) {
		c.Crossed, b.lower = true, math.Inf(-1)
	}
	switch {
	case b.infeasible != NoProof:
		c.Status, c.Proof, b.lower = StatusInfeasible, b.infeasible, math.Inf(-1)
	case b.ray != nil:
		c.Status, b.lower = StatusUnbounded, math.Inf(-1)
	case b.IsClosed():
		c.Status = StatusOptimal
	case convex && !b.disputed:
		c.Status = StatusLimit
	default:
		c.Status = StatusLocal
	}
	switch {
	case !math.IsInf(b.lower, -1):
		c.Proof = b.proof
	case b.ray == nil && b.Incumbent() != nil && runsAway(b.Incumbent(), b.Upper()):
		c.Runaway = b.Incumbent()
	}
	if b.ray != nil || c.Runaway != nil {
		b.incumbent = Point{Value: math.Inf(1)}
	}
	c.Point, c.Lower, c.Upper = b.Incumbent(), min(b.lower, b.Upper()), b.Upper()
	c.Gap, c.History, c.Cuts = b.relativeGap(c.Lower, c.Upper), b.history, b.cuts
	c.widenHistory()
	return c
}

// widenHistory takes back what earlier iterations claimed beyond the conclusion: a point
// that was better only by rounding, a runaway, or a bound that was dropped.
func (c *Conclusion) widenHistory() {
	for i := range c.History {
		step := &c.History[i]
		step.Lower, step.Upper = min(step.Lower, c.Lower), max(step.Upper, c.Upper)
		if math.IsInf(step.Upper-step.Lower, 0) {
			step.Gap = math.Inf(1)
		}
	}
}
