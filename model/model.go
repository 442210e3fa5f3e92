// Package model holds a problem as the analyst stated it, each part knowing the
// cell it came from.
package model

import (
	"time"

	"kaplan/internal/expr"
)

// Sense says which way the objective is to go.
type Sense string

// The two senses.
const (
	Maximise Sense = "max"
	Minimise Sense = "min"
)

// Relation compares a constraint's value with its limit.
type Relation string

// The three relations.
const (
	AtMost  Relation = "<="
	AtLeast Relation = ">="
	Equal   Relation = "="
)

// Model is an optimisation problem. Solving does not change it, so several solves
// may share one. Only the importer fills in the formulas, which are opaque.
type Model struct {
	Title       string
	Sense       Sense
	Variables   []Variable
	Constraints []Constraint
	Parameters  []Parameter
	Settings    Settings
	Warnings    []string
	Source      Source

	// Graph holds every formula; its variable i is Variables[i].
	Graph *expr.Graph
	// Objective is the whole objective, c·x included; the constant 0 if there is none.
	Objective      expr.Node
	ObjectivePlace Place
	// ErrorTests is always empty, and is not read: both outcomes of IFERROR are in the formulas.
	ErrorTests []ErrorTest
}

// ErrorTest is a formula of decisions that a cell tests for an error. It is no longer used.
type ErrorTest struct {
	Formula expr.Node
	Place   Place
}

// Variable is one decision.
type Variable struct {
	Name         string
	Lower, Upper float64 // infinite where there is no bound
	Integer      bool    // a binary is an integer between 0 and 1
	Interior     float64 // its part of the x* given in the file; NaN if none
	Saved        float64 // the value saved in a Solver workbook's decision cell; NaN if none
	Place        Place
}

// Constraint is one row: Formula Relation Limit.
type Constraint struct {
	Name     string
	Formula  expr.Node
	Relation Relation
	// Limit is the right side. One that depends on decisions is subtracted from
	// Formula instead, and Limit is 0.
	Limit float64
	Text  string // the formula as written; empty for a row of numbers
	Place Place
}

// Parameter is an input that can be set from outside the file.
type Parameter struct {
	Name   string
	Values []float64 // one for a number, more for a vector
	Place  Place
}

// Settings are the solve settings stored in the file. A zero field is not stated.
type Settings struct {
	Method    string
	Gap       float64
	TimeLimit time.Duration
}
