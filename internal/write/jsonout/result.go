// Package jsonout gives results their JSON form, which scripts rely on: keys may be
// added, but none is ever removed or changed.
package jsonout

import (
	"encoding/json"
	"errors"
	"io"

	"kaplan/internal/sweep"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
)

// Write prints one of this package's objects on a line.
func Write[T Result | Sweep | Check](w io.Writer, object *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false) // "<=" stays readable
	return encoder.Encode(object)
}

// Result is the outcome of one solve. Every key is there whatever the status.
type Result struct {
	Status        string        `json:"status"`
	Message       string        `json:"message"`
	Summary       string        `json:"summary"`
	Sense         *string       `json:"sense"`
	Method        *string       `json:"method"`
	Objective     *float64      `json:"objective"`
	LowerBound    *float64      `json:"lower_bound"`
	UpperBound    *float64      `json:"upper_bound"`
	Gap           *float64      `json:"gap"`
	Certified     bool          `json:"certified"`
	Proof         *solver.Proof `json:"proof"`
	Variables     []variable    `json:"variables"`
	Constraints   []constraint  `json:"constraints"`
	IntegersFixed bool          `json:"integers_fixed"`
	Conflict      []condition   `json:"conflict"`
	Runaway       []direction   `json:"runaway"`
	Saved         *savedAnswer  `json:"saved"`
	Iterations    int           `json:"iterations"`
	Cuts          int           `json:"cuts"`
	History       []step        `json:"history"`
	Warnings      []string      `json:"warnings"`
	Problems      []problem     `json:"problems"`
	Seconds       Seconds       `json:"seconds"`
	*advice
}

// advice holds the keys that --sensitivity adds.
type advice struct {
	Unique *bool      `json:"unique"`
	Repair []newLimit `json:"repair"`
}

type newLimit struct {
	Name   string   `json:"name"`
	Cell   string   `json:"cell,omitempty"`
	Limit  *float64 `json:"limit"`
	Needed *float64 `json:"needed"`
}

type allowance struct {
	Increase *float64 `json:"allowable_increase"`
	Decrease *float64 `json:"allowable_decrease"`
}

type costRange struct {
	Coefficient *float64 `json:"objective_coefficient"`
	allowance
}

type limitRange struct {
	Limit      *float64 `json:"limit"`
	PriceBelow *float64 `json:"shadow_price_below"`
	allowance
}

// Seconds says where the time went.
type Seconds struct {
	Read  float64 `json:"read"`
	Solve float64 `json:"solve"`
	Write float64 `json:"write"`
}

type variable struct {
	Name        string   `json:"name"`
	Cell        string   `json:"cell,omitempty"`
	Value       *float64 `json:"value"`
	Interior    *float64 `json:"interior"`
	ReducedCost *float64 `json:"reduced_cost"`
	*costRange
}

type constraint struct {
	Name        string         `json:"name"`
	Cell        string         `json:"cell,omitempty"`
	Value       *float64       `json:"value"`
	Slack       *float64       `json:"slack"`
	ShadowPrice *float64       `json:"shadow_price"`
	Binding     bool           `json:"binding"`
	Convexity   solver.Verdict `json:"convexity"`
	*limitRange
}

type condition struct {
	Name string `json:"name"`
	Kind string `json:"kind"` // "constraint" or "bound"
	Text string `json:"text"`
}

type direction struct {
	Name      string `json:"name"`
	Direction string `json:"direction"` // "up" or "down"
}

type savedAnswer struct {
	Objective *float64 `json:"objective"`
	Feasible  bool     `json:"feasible"`
}

type step struct {
	Iteration  int      `json:"iteration"`
	LowerBound *float64 `json:"lower_bound"`
	UpperBound *float64 `json:"upper_bound"`
	Gap        *float64 `json:"gap"`
	Cuts       int      `json:"cuts"`
	Step       string   `json:"step"`
}

type problem struct {
	File  string `json:"file"`
	Cell  string `json:"cell"`
	Cause string `json:"cause"`
}

// number gives nil, which is null, for what JSON cannot hold.
func number(v float64) *float64 {
	if !phrase.Known(v) {
		return nil
	}
	if v == 0 {
		return new(0.0) // never -0
	}
	return new(v)
}

// each converts a slice. The result is never nil, so it is [] in JSON and not null.
func each[From, To any](from []From, convert func(i int, item From) To) []To {
	to := make([]To, len(from))
	for i, item := range from {
		to[i] = convert(i, item)
	}
	return to
}

// Solved describes the result of solving m.
func Solved(m *model.Model, r *solver.Result) *Result {
	cell := func(p model.Place) string {
		if !m.Source.Solver {
			return ""
		}
		return p.Cell()
	}
	out := &Result{
		Status: string(r.Status), Message: r.Message, Summary: phrase.Outcome(m, r),
		Sense: new(string(m.Sense)), Method: new(string(r.Method)),
		Objective: number(r.Objective), LowerBound: number(r.LowerBound), UpperBound: number(r.UpperBound),
		Gap: number(r.Gap), Certified: r.Certified, IntegersFixed: r.IntegersFixed, Iterations: r.Iterations, Cuts: r.Cuts,
		Variables: each(r.Variables, func(i int, v solver.VariableResult) variable {
			return variable{m.Variables[i].Name, cell(m.Variables[i].Place), number(v.Value), number(v.Interior), number(v.ReducedCost), nil}
		}),
		Constraints: each(r.Constraints, func(i int, c solver.ConstraintResult) constraint {
			return constraint{m.Constraints[i].Name, cell(m.Constraints[i].Place),
				number(c.Value), number(c.Slack), number(c.ShadowPrice), c.Binding, c.Convexity.Verdict, nil}
		}),
		Conflict: each(r.Conflict, func(_ int, c solver.Condition) condition { return conditionOf(m, c) }),
		Runaway:  each(r.Runaway, func(_ int, d solver.Direction) direction { return directionOf(m, d) }),
		History: each(r.History, func(_ int, s solver.Step) step {
			return step{s.Iteration, number(s.LowerBound), number(s.UpperBound), number(s.Gap), s.Cuts, s.Kind}
		}),
		Warnings: append([]string{}, r.Warnings...), Problems: []problem{},
		Seconds: Seconds{Solve: r.Elapsed.Seconds()},
	}
	if a := r.Advice; a != nil {
		out.advice = &advice{a.Unique, each(a.Repair, func(_ int, change solver.NewLimit) newLimit {
			c := &m.Constraints[change.Constraint]
			return newLimit{c.Name, cell(c.Place), number(c.Limit), number(change.Needed)}
		})}
		for j, c := range a.Costs {
			out.Variables[j].costRange = &costRange{number(c.Coefficient), allowance{number(c.Increase), number(c.Decrease)}}
		}
		for i, l := range a.Limits {
			out.Constraints[i].limitRange = &limitRange{number(m.Constraints[i].Limit), number(l.PriceBelow), allowance{number(l.Increase), number(l.Decrease)}}
		}
	}
	if r.Proof != "" {
		out.Proof = &r.Proof
	}
	if r.Saved != nil {
		out.Saved = &savedAnswer{number(r.Saved.Objective), r.Saved.Feasible}
	}
	return out
}

func conditionOf(m *model.Model, c solver.Condition) condition {
	if c.Constraint >= 0 {
		return condition{m.Constraints[c.Constraint].Name, "constraint", c.Text}
	}
	return condition{m.Variables[c.Variable].Name, "bound", c.Text}
}

func directionOf(m *model.Model, d solver.Direction) direction {
	if d.Rising {
		return direction{m.Variables[d.Variable].Name, "up"}
	}
	return direction{m.Variables[d.Variable].Name, "down"}
}

// Failed describes a run that gave no result.
func Failed(err error) *Result {
	out := &Result{
		Variables: []variable{}, Constraints: []constraint{}, Conflict: []condition{}, Runaway: []direction{},
		History: []step{}, Warnings: []string{},
	}
	out.Fail(err)
	return out
}

// Fail gives the object the status "error". What it holds of a result stays.
func (r *Result) Fail(err error) {
	r.Status, r.Message, r.Problems = string(sweep.Faulty), err.Error(), problemsOf(err)
}

func problemsOf(err error) []problem {
	problems, listed := errors.AsType[model.Problems](err)
	if one, single := errors.AsType[model.Problem](err); single && !listed {
		problems = model.Problems{one}
	} else if !listed && err != nil {
		problems = model.Problems{{Cause: err.Error()}}
	}
	return each(problems, func(_ int, p model.Problem) problem { return problem{p.Place.File, p.Place.Cell(), p.Cause} })
}
