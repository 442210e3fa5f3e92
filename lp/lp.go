// Package lp solves linear programs with a sparse revised dual simplex.
//
// It always minimises. A missing bound is math.Inf(-1) or math.Inf(1).
// Nothing passed in is ever modified.
package lp

import (
	"context"

	"kaplan/internal/linear"
	"kaplan/internal/lp/presolve"
	"kaplan/internal/lp/simplex"
)

// Row is the constraint Lower <= Σ Value[k]·x[Index[k]] <= Upper.
// No index may be repeated. Its fields are
//
//	Index        []int
//	Value        []float64
//	Lower, Upper float64
//
// Its method Activity(x) gives the sum, and Magnitude(x) the sum of the terms' sizes.
type Row = linear.Row

// Problem is to minimise Cost·x subject to Rows and Lower <= x <= Upper.
// Its fields are
//
//	Cost, Lower, Upper []float64 // one entry a column
//	Rows               []Row
type Problem = linear.Problem

// Solution is the outcome of a solve. Its slices belong to the caller. Its
// fields are
//
//	Status     Status
//	Objective  float64   // Cost·X
//	X          []float64 // one entry a column
//	Duals      []float64 // one entry a row
//	Reduced    []float64 // Cost - AᵀDuals, with Cost taken as zero when Infeasible
//	Ray        []float64 // nil unless Unbounded
//	Iterations int
//
// A dual is positive on a row that rests on its Lower bound, negative on one
// that rests on Upper, and exactly zero on a basic row.
type Solution = linear.Solution

// Status says how a solve ended.
type Status = linear.Status

const (
	// Optimal means that X and Duals meet the optimality conditions.
	Optimal = linear.Optimal
	// Infeasible means that Duals is a Farkas certificate: with zero costs,
	// weak duality gives a positive bound. Where a Lower bound exceeds its own
	// Upper bound no certificate is needed, and Duals is zero.
	Infeasible = linear.Infeasible
	// Unbounded means that X is feasible and Ray is an improving direction.
	Unbounded = linear.Unbounded
	// Stopped means that the context ended; X and Duals are those reached.
	Stopped = linear.Stopped
	// Failed means numerical trouble, or data that are not numbers.
	Failed = linear.Failed
)

// Solve shrinks p where that pays and solves it once, on two cores if it is large. The solution and any certificate refer
// to p as given.
func Solve(ctx context.Context, p Problem) Solution {
	whole := simplex.New(p)
	if !whole.WellFormed() {
		return whole.Solve(ctx)
	}
	var reduction *presolve.Reduction
	var small Problem
	if !isWide(p) { // sifting passes over more columns than presolve would remove
		reduction, small, _ = presolve.Reduce(ctx, p)
	}
	if reduction == nil {
		_, solution := race(ctx, p)
		return solution
	}
	part, solution := race(ctx, small)
	basis, _ := reduction.Restore(part.Basis(), solution)
	whole.SetBasis(basis)
	iterations := solution.Iterations
	if solution = whole.Solve(ctx); solution.Status == Failed && iterations > 0 { // another path may avoid the trouble
		solution = simplex.New(p).Solve(ctx)
	}
	solution.Iterations += iterations
	return solution
}

// Solver holds a problem and its last basis, so that a solve after a change
// starts warm. It is not safe for concurrent use.
type Solver struct{ engine *simplex.Solver }

// New prepares to solve p. The Solver may keep the rows' slices, so the caller
// must not change them afterwards.
func New(p Problem) *Solver { return &Solver{simplex.New(p)} }

// Solve continues from the last basis.
func (s *Solver) Solve(ctx context.Context) Solution { return s.engine.Solve(ctx) }

// AddRows appends rows to the problem.
func (s *Solver) AddRows(rows ...Row) { s.engine.AddRows(rows...) }

// RemoveRows deletes the rows with the given ascending indices. The others keep
// their order.
func (s *Solver) RemoveRows(indices []int) { s.engine.RemoveRows(indices) }

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(col int, lower, upper float64) { s.engine.SetBounds(col, lower, upper) }

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(row int, lower, upper float64) {
	s.engine.SetRowBounds(row, lower, upper)
}

// SetCost replaces the costs.
func (s *Solver) SetCost(cost []float64) { s.engine.SetCost(cost) }

// Attempt is Solve without refinement, in at most limit iterations, for a caller that checks the
// multipliers itself. If only the costs have changed since an optimal solve, samePlan goes on from its plan.
func (s *Solver) Attempt(ctx context.Context, limit int, samePlan bool) Solution {
	return s.engine.Attempt(ctx, limit, samePlan)
}
