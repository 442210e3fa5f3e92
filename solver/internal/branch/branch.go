// Package branch minimises a linear objective over whole numbers, by branch and
// bound on the warm-started dual simplex. Convex curved constraints join the
// tree lazily, as supporting hyperplanes.
package branch

import (
	"context"
	"slices"

	"kaplan/lp"
)

// Curves stands for the convex constraints that are not rows of the LP. Every
// point has one value for each column of the LP, and may be reused after the call.
type Curves interface {
	// Cuts returns globally valid rows that cut x off, or none if x is whole
	// and satisfies the curved constraints.
	Cuts(x []float64) []lp.Row
	// Relax solves the continuous problem with the integer columns between lower
	// and upper, whose other entries mean nothing. It may stop once its bound
	// reaches cutoff.
	Relax(ctx context.Context, lower, upper []float64, cutoff float64) Relaxation
}

// Relaxation is the outcome of a continuous solve.
type Relaxation struct {
	X     []float64 // the best point found, or nil
	Bound float64   // proved: +Inf if there is no point, -Inf if nothing is known
	Cuts  []lp.Row  // globally valid hyperplanes that support the curves at X
}

// Problem is a linear program in which some columns must be whole numbers.
// Every objective and bound in this package is in terms of LP.Cost·x.
type Problem struct {
	LP      lp.Problem
	Integer []bool
	// Curves is nil for a linear problem.
	Curves Curves
	// Accept checks a point, whose integers are exact, against the model as
	// written, and gives its objective. Nil accepts whatever satisfies the rows.
	// Workers call it in no fixed order, so its answer may depend on nothing but the point.
	Accept func(x []float64) (objective float64, ok bool)
	// Keep, if not nil, is given each new incumbent, in the same order on every run.
	Keep func(x []float64)
	// Start is a point to try first, or nil. It need not be feasible.
	Start []float64
}

// Options says when to stop. No two of its functions, or the Problem's, are called at once.
type Options struct {
	// Closed reports whether two finite bounds are close enough. It must stay
	// true as lower rises. Nil asks for a relative gap of 1e-9.
	Closed func(lower, upper float64) bool
	// Progress, if not nil, is called after each round of root cuts, each node or
	// round of nodes, and each new incumbent. Returning false stops the search.
	Progress func(lower, upper float64, nodes, cuts int) (keepGoing bool)
	// Work, if not zero, stops the search after about so many nanoseconds of work on one core.
	Work int
}

// Result is the outcome of a search. Whatever the status, the optimum lies
// between Lower and Upper.
type Result struct {
	// Status is Optimal when the bounds closed; Unbounded when X is feasible and
	// the relaxation has the improving direction Ray; Stopped by the context or
	// by Progress; and Failed when parts of the tree could not be settled.
	Status       lp.Status
	X            []float64 // the best point, or nil
	Ray          []float64
	Lower, Upper float64
	Nodes, Cuts  int
}

// Solve searches for the best point, on two cores if the problem is linear. It gives the same result on every run.
func Solve(ctx context.Context, p Problem, options Options) Result {
	s := newSearch(ctx, p, options)
	if p.Start != nil {
		s.offerGiven(slices.Clone(p.Start))
	}
	if s.run(); s.refuted || s.droppedDominated && s.result().Status == lp.Failed { // a point that was dropped may stand in for a refused one
		first := s
		s = newSearch(ctx, p, options)
		s.incumbent, s.nodes, s.cutsMade, s.cautious = first.incumbent, first.nodes, first.cutsMade, true
		s.run()
	}
	if s.unbounded {
		return s.settleUnbounded()
	}
	return s.result()
}
