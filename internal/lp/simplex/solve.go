package simplex

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/linear"
)

// Solve continues from the current basis to a refined solution or certificate.
func (s *Solver) Solve(ctx context.Context) linear.Solution {
	first := s.solveScaled(ctx)
	if first.Status != linear.Failed && (first.Status != linear.Optimal || s.satisfiesRows(first.X)) || !s.WellFormed() {
		return first
	}
	// Units that suit all the rows may not suit the few that matter in the end, as
	// when early cuts came from far away.
	s.scaledRows, s.scaleBinding = -1, true
	second := s.solveScaled(ctx)
	s.scaleBinding = false
	if second.Iterations += first.Iterations; first.Status == linear.Optimal && second.Status != linear.Optimal {
		return first
	}
	return second
}

// satisfiesRows checks x against the unscaled rows.
func (s *Solver) satisfiesRows(x []float64) bool {
	for i, row := range s.problem.Rows {
		value, size := 0.0, 0.0
		for k, j := range row.Index {
			value, size = value+row.Value[k]*x[j], size+math.Abs(row.Value[k]*x[j])
		}
		if max(row.Lower-value, value-row.Upper) > provenViolation*size+negligible*s.unit[s.n+i] {
			return false
		}
	}
	return true
}

func (s *Solver) solveScaled(ctx context.Context) linear.Solution {
	status := s.begin(ctx, math.Inf(1), math.MaxInt)
	if status != linear.Optimal {
		out := linear.Solution{Status: status, X: make([]float64, s.n), Duals: make([]float64, s.m), Reduced: make([]float64, s.n)}
		if status == linear.Stopped {
			for j, c := range s.problem.Cost {
				out.X[j], out.Reduced[j] = min(max(0, s.problem.Lower[j]), s.problem.Upper[j]), c
				out.Objective += c * out.X[j]
			}
		}
		return out
	}
	if status = s.search(); status == linear.Optimal || status == linear.Unbounded {
		status = s.polish()
	}
	return s.solution(status)
}

// begin sets up a solve. It returns Optimal unless the solve is over already.
func (s *Solver) begin(ctx context.Context, cutoff float64, limit int) linear.Status {
	s.run = run{ctx: ctx, limit: limit, primalTol: searchTolerance, dualTol: searchTolerance}
	s.random.Seed(1, 2)
	if status := s.checkData(); status != linear.Optimal {
		return status
	}
	if s.scaledRows < 0 {
		if s.scale(); s.scaledRows < 0 {
			return linear.Stopped
		}
	}
	if s.costUnit == 0 {
		s.scaleCosts()
	}
	s.cutoff = cutoff / s.costUnit
	for _, v := range []*[]float64{&s.cost, &s.lower, &s.upper, &s.x, &s.reduced} {
		*v = sized(*v, s.n+s.m)
	}
	for _, v := range []*[]float64{&s.value, &s.basicLower, &s.basicUpper, &s.rowSize, &s.duals} {
		*v = sized(*v, s.m)
	}
	s.pivotRow = sized(s.pivotRow, s.n+s.m+1)
	s.priced.Reset(s.n)
	s.infeasible.reset(s.m)
	s.loadBounds()
	s.loadCosts()
	if !s.factored {
		s.factorise()
	}
	s.restoreDuals()
	return linear.Optimal
}

// WellFormed reports whether the data are numbers and no bounds cross.
func (s *Solver) WellFormed() bool { return s.checkData() == linear.Optimal }

// checkData returns Failed for data that are not numbers, Infeasible for bounds
// that cross, and otherwise Optimal.
func (s *Solver) checkData() linear.Status {
	if !allFinite(s.problem.Cost) {
		return linear.Failed
	}
	for _, row := range s.problem.Rows[max(s.m-s.uncheckedRows, 0):] {
		if !allFinite(row.Value) {
			s.uncheckedRows = s.m
			return linear.Failed
		}
	}
	s.uncheckedRows = 0
	status := linear.Optimal
	for j := range s.state {
		lower, upper := s.givenBounds(j)
		if math.IsNaN(lower) || math.IsNaN(upper) {
			return linear.Failed
		}
		if lower > upper || lower > math.MaxFloat64 || upper < -math.MaxFloat64 {
			status = linear.Infeasible
		}
	}
	return status
}

func allFinite(values []float64) bool {
	for _, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// search reaches the optimum to within the working tolerances.
func (s *Solver) search() linear.Status {
	if !slices.Contains(s.state[:s.n], Basic) {
		s.perturbCosts() // a cold start is nearly always degenerate
	}
	if s.needsPhaseOne() {
		if status := s.phaseOne(); status == linear.Stopped || status == linear.Failed {
			return status
		}
	}
	status, _ := s.round()
	return status
}

// round runs the dual method and then, with the true costs, the primal one.
// settled means that the primal one had nothing to do.
func (s *Solver) round() (status linear.Status, settled bool) {
	if status := s.dual(); status != linear.Optimal {
		return status, true
	}
	s.restoreDuals()
	for j := range s.state {
		if s.dualViolation(j) > s.dualTol {
			before := s.iterations
			status = s.primal()
			s.loadBounds()
			return status, status != linear.Optimal || s.iterations == before
		}
	}
	return linear.Optimal, true
}

// restoreDuals computes the duals and reduced costs for the true costs.
func (s *Solver) restoreDuals() {
	if s.costsAltered {
		s.loadCosts()
	}
	if !s.dualsCurrent || s.precise {
		s.computeDuals()
	}
}

// polish repeats rounds with refined arithmetic and tight tolerances until both
// methods agree that the basis is optimal.
func (s *Solver) polish() linear.Status {
	s.precise, s.primalTol, s.dualTol = true, finalPrimalTolerance, finalDualTolerance
	for round := range maxRounds {
		s.refresh()
		s.restoreDuals()
		if status, settled := s.round(); settled {
			return status
		}
		if round > 0 {
			s.primalTol, s.dualTol = min(10*s.primalTol, searchTolerance), 10*s.dualTol
		}
	}
	return linear.Failed
}

func (s *Solver) cancelled() bool { return s.ctx.Err() != nil }

// interrupted reports whether the solve must end here, and with what status.
func (s *Solver) interrupted() (linear.Status, bool) {
	if s.iterations >= s.limit || s.cancelled() {
		return linear.Stopped, true
	}
	if s.Account != nil {
		work := s.effort + s.factors.Work()
		if s.effort, s.spentSince = 0, s.spentSince+work; !s.Account.Spend(work) {
			return linear.Stopped, true
		}
	}
	s.passes++
	cycling := s.passes > 10000+100*(s.n+s.m)
	return linear.Failed, cycling || s.troubles > maxTroubles
}

// point returns the unscaled columns' values, within their bounds, reusing x.
func (s *Solver) point(x []float64) []float64 {
	x = append(x[:0], s.x[:s.n]...)
	for r, j := range s.basic {
		if int(j) < s.n {
			if x[j] = s.value[r]; math.Abs(x[j]) < negligible {
				x[j] = 0
			}
		}
	}
	for j := range x {
		x[j] = min(max(x[j]*s.unit[j], s.problem.Lower[j]), s.problem.Upper[j])
	}
	return x
}

// solution unscales the outcome.
func (s *Solver) solution(status linear.Status) linear.Solution {
	out := linear.Solution{Status: status, Iterations: s.iterations, X: s.point(nil), Duals: make([]float64, s.m)}
	out.Reduced = slices.Clone(s.problem.Cost)
	costUnit := s.costUnit
	switch status {
	case linear.Infeasible:
		clear(out.Reduced)
		costUnit = 1
	case linear.Unbounded:
		out.X, out.Ray = s.rayOrigin, s.ray[:s.n]
		for j := range out.Ray {
			out.Ray[j] *= s.unit[j]
		}
	case linear.Stopped, linear.Failed:
		s.restoreDuals()
	case linear.Optimal:
	}
	for i, row := range s.problem.Rows {
		y := s.duals[i] * costUnit / s.unit[s.n+i]
		if y == 0 || y > 0 && math.IsInf(row.Lower, 0) || y < 0 && math.IsInf(row.Upper, 0) {
			continue
		}
		out.Duals[i] = y
		for k, j := range row.Index {
			out.Reduced[j] -= y * row.Value[k]
		}
	}
	for j, c := range s.problem.Cost {
		out.Objective += c * out.X[j]
	}
	if !allFinite(out.X) || !allFinite(out.Duals) {
		out.Status = linear.Failed
	}
	return out
}
