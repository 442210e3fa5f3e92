package lp

import (
	"context"
	"slices"

	"kaplan/internal/lp/simplex"
)

// Outcome is the result of Reoptimise. Its fields are
//
//	Status     Status
//	Bound      float64 // by weak duality, whatever the status: +Inf when Infeasible, -Inf if unknown
//	Estimate   float64 // the objective reached, which proves nothing
//	Iterations int
//	Work       int     // about the nanoseconds taken, though the same on every run
type Outcome = simplex.Outcome

// State says where a column or a row stands in a basis. A basis is to be saved and
// given back; only Basic has a meaning outside this package.
type State = simplex.State

// Basic is the State of a column or a row that is in the basis.
const Basic = simplex.Basic

// Reoptimise is a lighter Solve for a tree search, which makes many. It ends with
// Stopped after limit iterations, or once its bound exceeds cutoff.
func (s *Solver) Reoptimise(ctx context.Context, cutoff float64, limit int) Outcome {
	return s.engine.Reoptimise(ctx, cutoff, limit)
}

// Try calls look, which may change bounds and Reoptimise, and then brings the basis back, as a
// rule without factorising it again. It follows a solve.
func (s *Solver) Try(look func()) {
	s.engine.BeginTrial()
	look()
	s.engine.EndTrial()
}

// Point gives the columns' values after Reoptimise, reusing x.
func (s *Solver) Point(x []float64) []float64 { return s.engine.Point(x) }

// Reduced gives a column's reduced cost after Reoptimise.
func (s *Solver) Reduced(col int) float64 { return s.engine.Reduced(col) }

// Dual gives a row's multiplier after Reoptimise. If that found no point, the multipliers prove so.
func (s *Solver) Dual(row int) float64 { return s.engine.Dual(row) }

// Multipliers gives, after an optimal solve, the weights that combine the rows into the
// tableau row of a basic column. It reuses the slices of into.
func (s *Solver) Multipliers(col int, into Row) Row { return s.engine.Multipliers(col, into) }

// Basis gives the State of each column and then of each row. It is valid until the next change.
func (s *Solver) Basis() []State { return s.engine.Basis() }

// SetBasis installs a saved basis, and repairs it if need be. Rows that it does not reach
// become basic. Nil starts afresh.
func (s *Solver) SetBasis(states []State) {
	if states == nil {
		states = slices.Repeat([]State{simplex.AtZero}, len(s.engine.Problem().Cost))
	}
	s.engine.SetBasis(states)
}

// Problem gives the problem as it now stands. It must not be modified.
func (s *Solver) Problem() Problem { return s.engine.Problem() }
