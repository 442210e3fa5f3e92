// Package linear holds the description of a linear program and of its
// solution, shared by the simplex, the presolve and the branching.
package linear

import "kaplan/internal/linalg/sparse"

// Row is the constraint Lower <= Σ Value[k]·x[Index[k]] <= Upper.
// No index is repeated. A missing bound is an infinity.
type Row struct {
	Index        []int
	Value        []float64
	Lower, Upper float64
}

// Activity is the row's value at x.
func (r Row) Activity(x []float64) float64 { return sparse.Dot(r.Index, r.Value, x) }

// Magnitude is the size of the terms of Activity, to which its rounding is in proportion.
func (r Row) Magnitude(x []float64) float64 { return sparse.AbsDot(r.Index, r.Value, x) }

// Problem is to minimise Cost·x subject to Rows and Lower <= x <= Upper.
// Cost, Lower and Upper have one entry a column.
type Problem struct {
	Cost, Lower, Upper []float64
	Rows               []Row
}

// Status says how a solve ended.
type Status int

// The ways in which a solve ends.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Stopped // the context ended first
	Failed  // numerical trouble, or data that are not numbers
)

func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "stopped", "failed"}[s]
}

// Solution is the outcome of a solve. Its slices belong to the caller.
type Solution struct {
	Status    Status
	Objective float64 // Cost·X
	X         []float64
	// Duals has one entry a row: positive when the row rests on Lower,
	// negative on Upper, and exactly zero when the row is basic.
	Duals []float64
	// Reduced is Cost - AᵀDuals, with Cost taken as zero when Infeasible.
	Reduced []float64
	// Ray is an improving direction when Unbounded, and otherwise nil.
	Ray        []float64
	Iterations int
}
