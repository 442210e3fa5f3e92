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
	Bound float64
	// Estimate is the objective reached with the working costs. It proves nothing.
	Estimate   float64
	Iterations int
	// Work is about the nanoseconds taken, though the same on every run.
	Work int
}

// Reoptimise is a lighter Solve for a search that makes many: it does not refine,
// and it ends with Stopped after limit iterations or once Bound exceeds cutoff.
func (s *Solver) Reoptimise(ctx context.Context, cutoff float64, limit int) Outcome {
	out := Outcome{Status: s.begin(ctx, cutoff, limit), Bound: math.Inf(-1)}
	if out.Status == linear.Optimal {
		s.primalTol, s.dualTol = quickPrimalTolerance, quickDualTolerance
		out.Status, out.Bound = s.searchForBound()
		out.Bound *= s.costUnit
		out.Estimate, out.Iterations, out.Work = s.objective*s.costUnit, s.iterations, s.effort+s.factors.Work()
	}
	if out.Status == linear.Infeasible {
		out.Bound = math.Inf(1)
	}
	if out.Status != linear.Stopped || out.Estimate < out.Bound {
		out.Estimate = out.Bound
	}
	return out
}

func (s *Solver) searchForBound() (linear.Status, float64) {
	status := s.search()
	if status == linear.Optimal && !s.fresh { // the primal method moved, so check again
		status, _ = s.round()
	}
	if status == linear.Optimal && s.fresh {
		// Polishing is only for when the tolerances hide something that matters.
		if bound, slack := s.dualBound(); slack <= boundSlack*(1+math.Abs(bound)) {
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
	noise := noiseCost
	if s.precise {
		noise = max(noise, s.dualTol)
	}
	for j, d := range s.reduced {
		if d == 0 {
			continue
		}
		_, at := s.favouredBound(j)
		if math.Abs(at-s.x[j]) >= farBound && math.Abs(d) <= noise {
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

// Dual returns row i's multiplier after Reoptimise. If that found no point, they are its proof, in no particular unit.
func (s *Solver) Dual(i int) float64 { return s.duals[i] * s.costUnit / s.unit[s.n+i] }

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

// Attempt is Solve without refinement, in at most limit iterations. If only the costs have changed
// since an optimal solve, samePlan lets the primal method go on from its plan.
func (s *Solver) Attempt(ctx context.Context, limit int, samePlan bool) linear.Solution {
	status := s.begin(ctx, math.Inf(1), limit)
	if status != linear.Optimal {
		return linear.Solution{Status: linear.Failed}
	}
	if samePlan {
		s.computeValues()
		status = s.primal()
		s.loadBounds()
		s.computeDuals()
	} else {
		s.primalTol, s.dualTol = quickPrimalTolerance, quickDualTolerance
		status = s.search()
	}
	return s.solution(status)
}
