package simplex

import (
	"math"

	"kaplan/internal/linear"
	"kaplan/internal/lp/lu"
)

// The dual simplex of Lemke 1954. Cost shifting, perturbation and the first phase follow
// Koberstein 2005.

// dual runs the dual simplex until the basis is primal feasible. It shifts costs
// wherever the basis is not dual feasible. The reduced costs must be current.
func (s *Solver) dual() linear.Status {
	s.restart()
	for {
		if status, over := s.interrupted(); over {
			return status
		}
		if s.objective > s.cutoff {
			if s.exceedsCutoff() {
				return linear.Stopped
			}
			s.cutoff = math.Inf(1)
		}
		if s.worn() {
			s.rebuild()
		}
		s.forecast()
		if s.stalled > stallLength {
			s.perturbCosts()
		}
		r := s.chooseLeaving()
		switch {
		case r >= 0:
			if s.dualIteration(r) {
				return linear.Infeasible
			}
		case s.fresh:
			return linear.Optimal
		case s.precise:
			s.rebuild()
		default:
			s.computeValues()
		}
	}
}

// forecast tells the account what the infeasible rows will cost, at the recent price of a pivot.
func (s *Solver) forecast() {
	if pivots := s.iterations - s.pivotsTold; s.Account != nil && pivots >= forecastEvery {
		s.Account.Expect(pivotsPerRow * len(s.infeasible.list) * s.spentSince / pivots)
		s.pivotsTold, s.spentSince = s.iterations, 0
	}
}

// rebuild recomputes everything from fresh factors.
func (s *Solver) rebuild() {
	s.refresh()
	s.computeDuals()
	s.restart()
}

func (s *Solver) restart() {
	s.forceDualFeasible()
	s.computeValues()
	s.objective = 0
	for j, x := range s.x {
		s.objective += s.reduced[j] * x
	}
}

// dualIteration tries to pivot in row r, and reports whether the row instead
// proves the problem infeasible.
func (s *Solver) dualIteration(r int) (infeasible bool) {
	violation := s.violation(int32(r))
	s.computePivotRow()
	entering, flips, ok := s.ratioTest(violation, smallPivot)
	if !ok || entering.size < doubtfulPivot {
		if !ok && s.provesInfeasible(r, violation) {
			return true
		}
		if !s.fresh || s.factors.Updates() > 0 {
			s.rebuild()
			return false
		}
		if ok && s.provesInfeasible(r, violation) {
			return true
		}
		entering, flips, ok = s.ratioTest(violation, 0)
		if !ok || entering.size < doubtfulPivot && math.Abs(violation) < provenViolation {
			s.excuse(r)
			return false
		}
	}
	s.computeColumn(entering.variable)
	if !s.pivotAgrees(r, entering.alpha) {
		if s.factors.Updates() == 0 { // too small for an update, though not for new factors
			s.dropFactors()
			s.rest(int(s.basic[r]), State(-math.Copysign(1, violation)))
			s.rest(int(entering.variable), Basic)
		}
		s.rebuild()
		return false
	}
	s.dualPivot(r, entering, flips, violation)
	return false
}

// pivotAgrees compares the pivot found along the row with that in the column.
func (s *Solver) pivotAgrees(r int, alpha float64) bool {
	mismatch := math.Abs(s.column.Values[r]/alpha - 1)
	if s.factors.Updates() > 0 {
		return mismatch <= pivotMismatch
	}
	if mismatch <= 0.1 {
		return true
	}
	s.troubles++
	return false
}

func (s *Solver) dualPivot(r int, entering breakpoint, flips []breakpoint, violation float64) {
	q := entering.variable
	side, bound := AtLower, s.basicLower[r]
	if violation > 0 {
		side, bound = AtUpper, s.basicUpper[r]
	}
	if entering.room < 0 { // within the tolerance, but the step must not go backwards
		s.shiftCost(int(q), 0)
	}
	step := s.reduced[q] / entering.alpha
	if s.stalled++; entering.room > s.dualTol {
		s.stalled = 0
	}
	s.objective += step * violation
	s.updateReduced(step)
	s.reduced[q], s.reduced[s.basic[r]] = 0, -step
	s.updateWeights(r)
	s.flip(flips)
	s.exchange(r, q, (s.value[r]-bound)/s.column.Values[r], side)
}

// provesInfeasible recomputes row r of the tableau precisely, into pivotRow, and
// reports whether no values within the bounds satisfy it. If so, duals holds the
// certificate.
func (s *Solver) provesInfeasible(r int, violation float64) bool {
	sign, leaving := math.Copysign(1, violation), s.basic[r]
	s.dualsCurrent, s.effort = false, s.effort+10*(s.n+s.m)+6*s.nonzeros
	s.solveDuals(s.duals, func(j int32) float64 {
		if j == leaving {
			return sign
		}
		return 0
	}, true)
	largest := 0.0
	for _, y := range s.duals {
		largest = max(largest, math.Abs(y))
	}
	s.proof = sized(s.proof, s.n+s.m)
	d := s.proof
	clear(d)
	s.subtractPrecisely(d, s.duals, negligible*largest)
	s.pivotRow = s.pivotRow[:0]
	least, size := 0.0, 0.0
	for j, dj := range d {
		if dj == 0 || s.state[j] == Basic && j != int(leaving) {
			continue
		}
		if movable[s.state[j]&7] == 1 {
			s.pivotRow = append(s.pivotRow, lu.Entry{Index: int32(j), Value: -sign * dj})
		}
		term := min(dj*s.lower[j], dj*s.upper[j])
		least += term
		size += math.Abs(term)
	}
	return least > provenViolation && least > cancellation*size
}

// dualViolation is how far variable j's reduced cost has the wrong sign.
func (s *Solver) dualViolation(j int) float64 {
	switch state := s.state[j]; state {
	case AtLower, AtUpper:
		return -float64(state) * s.reduced[j]
	case AtZero:
		return math.Abs(s.reduced[j])
	default:
		return 0
	}
}

// favouredBound returns the bound that variable j's reduced cost points to.
func (s *Solver) favouredBound(j int) (State, float64) {
	if s.reduced[j] > 0 {
		return AtLower, s.lower[j]
	}
	return AtUpper, s.upper[j]
}

// forceDualFeasible mends each wrong-signed reduced cost, by moving the variable
// to its other bound or else by shifting its cost.
func (s *Solver) forceDualFeasible() {
	for j := range s.state {
		violation := s.dualViolation(j)
		if violation <= s.dualTol {
			continue
		}
		side, bound := s.favouredBound(j)
		switch {
		case math.Abs(bound-s.x[j]) < farBound && !s.precise:
			s.rest(j, side)
		case s.state[j] == AtZero:
			s.shiftCost(j, 0)
		default:
			s.shiftCost(j, float64(s.state[j])*s.dualTol*(1+s.uniform()))
		}
	}
}

// shiftCost alters nonbasic variable j's cost so that it has this reduced cost.
func (s *Solver) shiftCost(j int, reduced float64) {
	s.cost[j] += reduced - s.reduced[j]
	s.reduced[j] = reduced
	s.costsAltered, s.dualsCurrent = true, false
}

// perturbCosts pushes the nonbasic reduced costs apart, away from zero.
func (s *Solver) perturbCosts() {
	size := perturbation
	if s.precise {
		size = 100 * s.dualTol
	}
	for j, state := range s.state {
		if state == AtLower || state == AtUpper {
			s.shiftCost(j, s.reduced[j]+float64(state)*size*(1+math.Abs(s.cost[j]))*(1+s.uniform()))
		}
	}
	s.stalled = 0
}

func (s *Solver) uniform() float64 { return float64(s.random.Uint64()>>11) / (1 << 53) }

// needsPhaseOne reports whether some reduced cost points to no nearby bound.
func (s *Solver) needsPhaseOne() bool {
	for j := range s.state {
		if s.dualViolation(j) > 10*s.dualTol {
			if _, bound := s.favouredBound(j); math.Abs(bound-s.x[j]) >= farBound {
				return true
			}
		}
	}
	return false
}

// phaseOne looks for a dual feasible basis. It solves the problem with every
// bound at zero and every missing bound at about one, whose optimum minimises
// the sum of dual infeasibilities.
func (s *Solver) phaseOne() linear.Status {
	for j := range s.state {
		lower, upper := 0.0, 0.0
		if s.lower[j] < -farBound && s.lower[j] < s.upper[j]-farBound {
			lower = -1
		}
		if s.upper[j] > farBound && s.upper[j] > s.lower[j]+farBound {
			upper = 1
		}
		if lower != 0 && upper != 0 { // free variables should end up basic
			lower, upper = -1000, 1000
		}
		s.lower[j], s.upper[j] = lower, upper
		s.rest(j, s.state[j])
	}
	s.listUnfixed()
	cutoff := s.cutoff
	s.cutoff = math.Inf(1)
	status := s.dual()
	s.cutoff = cutoff
	for j, state := range s.state {
		if state != Basic {
			s.state[j] = AtZero
		}
	}
	s.loadBounds()
	for j := range s.state { // far bounds that are really needed
		if side, _ := s.favouredBound(j); s.dualViolation(j) > 10*s.dualTol {
			s.rest(j, side)
		}
	}
	return status
}
