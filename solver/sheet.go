package solver

import (
	"math"

	"kaplan/solver/internal/verify"
)

// recalculate evaluates the incumbent on the workbook that the model was read from, if there is
// one. Where the two disagree, the workbook is right and nothing stays proved.
func (s *run) recalculate() *verify.Reading {
	b := s.bounds
	if b.Incumbent() == nil {
		return nil
	}
	at, difference := verify.OnSheet(verify.WithWholeBounds(s.written), b.Incumbent())
	if difference != "" {
		s.dispute = "recalculating the sheet does not bear the answer out: " + difference
		value := math.NaN()
		if at.IsFeasible() {
			value = s.Sign * at.Objective()
		}
		b.Dispute(value)
	}
	return at
}

// agreesWithSheet keeps the search from a point that rounding puts on the other side of a jump, or where a cell overflows.
func (s *run) agreesWithSheet(x []float64) bool {
	_, difference := verify.OnSheet(s.written, x)
	if difference != "" && s.refusal == "" {
		s.refusal = difference
	}
	return difference == ""
}

// addCaveats takes the first of the points or directions that there is.
func (s *run) addCaveats(candidates ...[]float64) {
	for _, x := range candidates {
		if sheet := s.written.Source.Sheet; sheet != nil && x != nil {
			s.warnings = append(s.warnings, sheet.Caveats(x)...)
			break
		}
	}
	if s.refusal != "" && !s.bounds.IsClosed() {
		s.warn("Some points were passed over because the sheet and the model differ at them: " + s.refusal + ".")
	}
}
