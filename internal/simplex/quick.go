package simplex

import (
	"context"
	"math"

	"kaplan/internal/linear"
)

// Outcome is the result of Reoptimise.
type Outcome struct {
	Status linear.Status
	// Bound is a lower bound on the optimum by weak duality, whatever the
	// status: +Inf when Infeasible, and -Inf when nothing is known.
	Bound      float64
	Iterations int
}

// Reoptimise is a lighter Solve for a search that makes many: it does not refine,
// and it ends with Stopped after limit iterations or once Bound exceeds cutoff.
func (s *Solver) Reoptimise(ctx context.Context, cutoff float64, limit int) Outcome {
	status := s.begin(ctx, cutoff, limit)
	bound := math.Inf(-1)
	if status == linear.Optimal {
		s.primalTol, s.dualTol = quickPrimalTolerance, quickDualTolerance
		status, bound = s.searchForBound()
	}
	if status == linear.Infeasible {
		bound = math.Inf(1)
	}
	return Outcome{status, bound * max(s.costUnit, math.SmallestNonzeroFloat64), s.iterations}
}

func (s *Solver) searchForBound() (linear.Status, float64) {
	status := s.search()
	if status == linear.Optimal && s.fresh {
		// Polishing is for when the tolerances hide something that matters.
		if bound, slack := s.dualBound(); slack <= boundSlack*(1+math.Abs(bound)) {
			return status, bound
		}
	}
	if status == linear.Optimal && !s.fresh {
		status, _ = s.round()
		if bound, slack := s.dualBound(); status == linear.Optimal && s.fresh && slack <= boundSlack*(1+math.Abs(bound)) {
			return status, bound
		}
	}
	if status == linear.Optimal || status == linear.Unbounded {
		status = s.polish()
	}
	if status == linear.Infeasible || status == linear.Unbounded {
		return status, math.Inf(-1)
	}
	s.restoreDuals()
	bound, _ := s.dualBound()
	return status, bound
}

// dualBound is the scaled bound that the reduced costs give by weak duality, and
// how much of it is lost to those with the wrong sign.
func (s *Solver) dualBound() (bound, slack float64) {
	for j, d := range s.reduced {
		if d == 0 {
			continue
		}
		_, at := s.favouredBound(j)
		if math.Abs(at-s.x[j]) >= farBound && math.Abs(d) <= max(noiseCost, s.precision()) {
			at = s.x[j]
		}
		bound += d * at
		slack += math.Abs(d * (at - s.x[j]))
	}
	if math.IsNaN(bound) || math.IsInf(bound, 0) {
		return math.Inf(-1), math.NaN()
	}
	return bound, slack
}

// precision is the dual tolerance once it applies to refined values.
func (s *Solver) precision() float64 {
	if s.precise {
		return s.dualTol
	}
	return 0
}

// exceedsCutoff checks with the true costs what the working ones suggest.
func (s *Solver) exceedsCutoff() bool {
	s.restoreDuals()
	if bound, _ := s.dualBound(); bound > s.cutoff {
		return true
	}
	s.restart()
	return false
}

// Point returns the columns' values after Reoptimise, reusing x.
func (s *Solver) Point(x []float64) []float64 { return s.point(x) }

// Reduced returns column j's reduced cost after Reoptimise.
func (s *Solver) Reduced(j int) float64 { return s.reduced[j] * s.costUnit / s.unit[j] }

// Multipliers returns, after an optimal solve, the weights that combine the rows
// into the tableau row of basic column j. It reuses the slices of into.
func (s *Solver) Multipliers(j int, into linear.Row) linear.Row {
	into.Index, into.Value = into.Index[:0], into.Value[:0]
	for r, basic := range s.basic {
		if int(basic) != j {
			continue
		}
		s.factors.InverseRow(r, &s.inverseRow)
		for _, i := range s.inverseRow.Index {
			if y := s.inverseRow.Values[i]; math.Abs(y) > cancellation {
				into.Index = append(into.Index, int(i))
				into.Value = append(into.Value, y*s.unit[j]/s.unit[s.n+int(i)])
			}
		}
	}
	return into
}
