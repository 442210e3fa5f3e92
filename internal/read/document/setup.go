package document

import "kaplan/internal/read/solverbook"

// The parts of a Solver set-up, as the window edits them.
type (
	// Setup is what Solver's dialog holds.
	Setup = solverbook.Setup
	// Condition is one line of its constraints.
	Condition = solverbook.Constraint
	// Relation is that of a Condition.
	Relation = solverbook.Relation
	// Goal is what is asked of the objective.
	Goal = solverbook.Goal
)

// The goals and the relations.
const (
	Maximise     = solverbook.Maximise
	Minimise     = solverbook.Minimise
	Reach        = solverbook.Reach
	AtMost       = solverbook.AtMost
	Equal        = solverbook.Equal
	AtLeast      = solverbook.AtLeast
	Integer      = solverbook.Integer
	Binary       = solverbook.Binary
	AllDifferent = solverbook.AllDifferent
)
