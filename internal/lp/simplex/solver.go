// Package simplex is a sparse revised simplex method with bounded variables.
// The dual method does the work, and the primal one cleans up after it.
//
// Row i gets a logical variable n+i with a unit column, so that the rows read
// Ax + s = 0 and every limit is a bound on a variable.
package simplex

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/linear"
	"kaplan/internal/lp/barrier"
	"kaplan/internal/lp/lu"
)

// State says where a variable stands in a basis.
type State int8

// The states. AtLower and AtUpper are also the sign of a feasible move.
const (
	AtUpper State = -1
	Fixed   State = 0 // nonbasic with equal bounds
	AtLower State = 1
	AtZero  State = 2 // nonbasic with no bound nearby
	Basic   State = 3
)

// Solver holds a problem, scaled, and a basis.
type Solver struct {
	problem linear.Problem // as given
	n, m    int
	// Account, if not nil, hears of the work of a Solve, and may stop it.
	Account barrier.Account

	// The scaled matrix by columns (logicals included) and by rows.
	columns, rows [][]lu.Entry
	nonzeros      int
	unit          []float64 // by variable: given value = unit × scaled value
	costUnit      float64
	scaledRows    int  // rows at the last scaling, or -1 when scaling is due
	scaleBinding  bool // choose the columns' units from the binding rows alone
	uncheckedRows int  // rows added since the entries were last found finite
	addedRows     int  // rows added since the last scaling

	// By variable. Costs and bounds are working copies that a solve may alter.
	cost, lower, upper []float64
	x                  []float64 // of nonbasic variables; zero for basic ones
	reduced            []float64
	state              []State
	savedWeight        []float64

	// By row of the basis.
	basic                  []int32
	value                  []float64
	basicLower, basicUpper []float64
	weight                 []float64 // dual steepest-edge weights
	rowSize                []float64 // Σ|terms| of each row, which sets its rounding error
	duals                  []float64
	infeasible             infeasibleRows

	factors      lu.Factors
	factored     bool
	dualsCurrent bool // the reduced costs were computed for this basis and the true costs
	trial        trial
	fresh        bool // no pivot since the values were computed from the factors

	inverseRow, column, edge, flips, work lu.Vector
	pivotRow                              []lu.Entry // nonbasic entries of a tableau row
	unfixed                               unfixed
	priced                                lu.Vector
	breakpoints                           []breakpoint
	basisColumns                          [][]lu.Entry
	basisList                             []int32
	sums                                  []compensated
	terms, proof                          []float64

	run
}

// run is the state of one solve.
type run struct {
	ctx                context.Context
	random             rand.PCG
	primalTol, dualTol float64
	precise            bool // refine every computation of values and duals
	costsAltered       bool
	passes             int     // of the main loops, with or without a pivot
	objective, cutoff  float64 // scaled
	iterations, limit  int
	stalled, troubles  int
	effort             int // about the nanoseconds taken, though the same on every run
	// The last forecast came after pivotsTold iterations.
	pivotsTold, spentSince int
	ray, rayOrigin         []float64
}

// New prepares to solve p, whose row slices it keeps.
func New(p linear.Problem) *Solver {
	s := &Solver{n: len(p.Cost), scaledRows: -1}
	s.problem = linear.Problem{Cost: slices.Clone(p.Cost), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper)}
	s.state = slices.Repeat([]State{AtZero}, s.n)
	s.savedWeight = slices.Repeat([]float64{1}, s.n)
	s.AddRows(p.Rows...)
	return s
}

// Problem returns the problem as it now stands. It must not be modified.
func (s *Solver) Problem() linear.Problem { return s.problem }

// AddRows appends rows, with their logical variables basic.
func (s *Solver) AddRows(rows ...linear.Row) {
	if len(rows) == 0 {
		return
	}
	s.dropFactors()
	s.unfixed.dropCopy()
	s.problem.Rows = append(s.problem.Rows, rows...)
	s.m += len(rows)
	s.uncheckedRows += len(rows)
	// Column scales chosen for a few rows may not suit many more.
	if s.addedRows += len(rows); s.addedRows > s.scaledRows {
		s.scaledRows = -1
	}
	for _, row := range rows {
		s.state, s.savedWeight = append(s.state, Basic), append(s.savedWeight, 1)
		if s.scaledRows >= 0 {
			s.appendScaledRow(row)
		}
	}
}

// RemoveRows deletes the rows with the given ascending indices.
func (s *Solver) RemoveRows(indices []int) {
	if len(indices) == 0 {
		return
	}
	s.dropFactors()
	if s.scaledRows >= 0 {
		s.unit = deleteAt(s.unit, s.n, indices)
		s.rows = deleteAt(s.rows, 0, indices)
	}
	s.problem.Rows = deleteAt(s.problem.Rows, 0, indices)
	s.state = deleteAt(s.state, s.n, indices)
	s.savedWeight = deleteAt(s.savedWeight, s.n, indices)
	s.m = len(s.problem.Rows)
	if s.scaledRows >= 0 {
		s.buildColumns()
	}
}

// deleteAt removes the items at offset plus each of the ascending indices.
func deleteAt[T any](items []T, offset int, indices []int) []T {
	kept := items[:offset]
	for i, item := range items[offset:] {
		if len(indices) > 0 && indices[0] == i {
			indices = indices[1:]
		} else {
			kept = append(kept, item)
		}
	}
	clear(items[len(kept):])
	return kept
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(col int, lower, upper float64) {
	s.problem.Lower[col], s.problem.Upper[col] = lower, upper
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(row int, lower, upper float64) {
	s.problem.Rows[row].Lower, s.problem.Rows[row].Upper = lower, upper
}

// SetCost replaces the costs.
func (s *Solver) SetCost(cost []float64) {
	copy(s.problem.Cost, cost)
	s.costUnit, s.dualsCurrent = 0, false
}

// Basis returns the state of each column and then of each row's logical
// variable, which is minus the row's value. It is valid until the next change.
func (s *Solver) Basis() []State { return s.state }

// SetBasis installs a basis. Rows that it does not reach become basic, and a
// basis of the wrong size or rank is repaired.
func (s *Solver) SetBasis(states []State) {
	for j := range s.state {
		state := Basic
		if j < len(states) {
			state = states[j]
		}
		if (state == Basic) != (s.state[j] == Basic) {
			s.dropFactors()
		}
		s.state[j] = state
	}
}

// dropFactors notes that the basis is about to change other than by a pivot.
func (s *Solver) dropFactors() {
	s.dualsCurrent = false
	s.factors.EndTrial()
	if s.factored {
		for r, j := range s.basic {
			s.savedWeight[j] = s.weight[r]
		}
		s.factored = false
	}
}

// givenBounds returns the unscaled bounds of any variable.
func (s *Solver) givenBounds(j int) (lower, upper float64) {
	if j < s.n {
		return s.problem.Lower[j], s.problem.Upper[j]
	}
	row := &s.problem.Rows[j-s.n]
	return -row.Upper, -row.Lower
}

// loadBounds resets the working bounds and rests the nonbasic variables on them.
func (s *Solver) loadBounds() {
	for j, unit := range s.unit {
		lower, upper := s.givenBounds(j)
		s.lower[j], s.upper[j] = lower/unit, upper/unit
		s.rest(j, s.state[j])
	}
	s.listUnfixed()
}

func (s *Solver) loadCosts() {
	for j, c := range s.problem.Cost {
		s.cost[j] = c * s.unit[j] / s.costUnit
	}
	clear(s.cost[s.n:])
	s.costsAltered = false
}

// rest gives variable j the wanted state, or the nearest that its bounds allow.
func (s *Solver) rest(j int, wanted State) {
	lower, upper := s.lower[j], s.upper[j]
	switch {
	case wanted == Basic:
		s.state[j], s.x[j] = Basic, 0
	case lower == upper:
		s.state[j], s.x[j] = Fixed, lower
	case wanted == AtLower && !math.IsInf(lower, 0):
		s.state[j], s.x[j] = AtLower, lower
	case wanted == AtUpper && !math.IsInf(upper, 0):
		s.state[j], s.x[j] = AtUpper, upper
	case lower < -farBound && upper > farBound:
		s.state[j], s.x[j] = AtZero, 0
	case math.Abs(lower) <= math.Abs(upper):
		s.state[j], s.x[j] = AtLower, lower
	default:
		s.state[j], s.x[j] = AtUpper, upper
	}
}

// sized returns a slice of length n, reusing s and not caring what it holds.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
