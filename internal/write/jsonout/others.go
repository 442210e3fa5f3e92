package jsonout

import (
	"encoding/json"

	"kaplan/internal/source"
	"kaplan/internal/sweep"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
)

// statusOK is the status of a check or a sweep that met no fault.
const statusOK = "ok"

// Sweep is the outcome of a sweep. Its status is "ok", "limit" or "error".
type Sweep struct {
	Status     string   `json:"status"`
	Message    string   `json:"message"`
	Parameter  string   `json:"parameter"`
	Parameters []string `json:"parameters,omitempty"`
	Follow     string   `json:"follow,omitempty"`
	Points     []point  `json:"points"`
}

type point struct {
	Value    float64   `json:"value"`
	Values   []float64 `json:"values,omitempty"`
	Followed *float64  `json:"followed,omitempty"`
	*Result
}

// Swept describes a sweep. fault is what went wrong afterwards, or nil.
func Swept(r *sweep.Result, fault error) *Sweep {
	out := &Sweep{Status: statusOK, Parameter: r.Axes[0].Parameter, Follow: r.Follow, Points: each(r.Points, func(_ int, p sweep.Point) point {
		described := point{Value: p.Values[0]}
		if p.Err == nil {
			described.Result = Solved(p.Model, p.Result)
		} else {
			described.Result = Failed(p.Err)
			described.Status = p.Status()
		}
		if r.IsTwoWay() {
			described.Values = p.Values
		}
		if r.Follow != "" {
			described.Followed = number(p.Shown)
		}
		return described
	})}
	if r.IsTwoWay() {
		out.Parameters = []string{r.Axes[0].Parameter, r.Axes[1].Parameter}
	}
	switch {
	case fault != nil:
		out.Status, out.Message = string(sweep.Faulty), fault.Error()
	case r.Interrupted:
		out.Status, out.Message = string(solver.Limit), "the sweep was stopped"
	}
	return out
}

// Check is what is known of a model without solving it. Its status is "ok" or "error".
type Check struct {
	Status      string           `json:"status"`
	Message     string           `json:"message"`
	Title       string           `json:"title"`
	Sense       model.Sense      `json:"sense"`
	Certified   bool             `json:"certified"`
	Size        size             `json:"size"`
	Objective   verdict          `json:"objective"`
	Constraints []verdict        `json:"constraints"`
	Parameters  []namedParameter `json:"parameters"`
	Restated    []string         `json:"restated"`
	Warnings    []string         `json:"warnings"`
	Problems    []problem        `json:"problems"`

	Recalculation *recalculation `json:"recalculation,omitempty"`
}

type recalculation struct {
	Formulas    int           `json:"formulas"`
	Agree       int           `json:"agree"`
	Differ      []difference  `json:"differ"`
	Unsupported []unsupported `json:"unsupported"`
}

type difference struct {
	Cell     string `json:"cell"`
	Formula  string `json:"formula"`
	Saved    entry  `json:"saved"`
	Computed entry  `json:"computed"`
}

type unsupported struct {
	Cell  string `json:"cell"`
	Cause string `json:"cause"`
}

// entry is a number in JSON if it is one in the cell, and otherwise text.
type entry source.Entry

// MarshalJSON implements json.Marshaler.
func (e entry) MarshalJSON() ([]byte, error) {
	if e.IsNumber {
		return json.Marshal(e.Number)
	}
	return json.Marshal(e.Text)
}

func recalculated(a *source.Audit) *recalculation {
	if a == nil {
		return nil
	}
	return &recalculation{a.Formulas, a.Agree,
		each(a.Differ, func(_ int, d source.Difference) difference {
			return difference{d.Cell, d.Formula, entry(d.Saved), entry(d.Computed)}
		}),
		each(a.Unsupported, func(_ int, u source.Unsupported) unsupported { return unsupported(u) })}
}

type size struct {
	Variables   int `json:"variables"`
	Integers    int `json:"integers"`
	Constraints int `json:"constraints"`
	Nonzeros    int `json:"nonzeros"`
}

type verdict struct {
	Name      string         `json:"name"`
	Cell      string         `json:"cell"`
	Convexity solver.Verdict `json:"convexity"`
	Reason    string         `json:"reason"`
}

type namedParameter struct {
	Name   string     `json:"name"`
	Values []*float64 `json:"values"`
}

// Checked describes a model that could be read, a recalculation, or both. fault is what would
// stop a solve, or nil. It is no fault of a recalculation.
func Checked(m *model.Model, a *solver.Analysis, audit *source.Audit, fault error) *Check {
	if m == nil || a == nil {
		m, a = &model.Model{}, &solver.Analysis{}
	}
	out := &Check{
		Recalculation: recalculated(audit),
		Status:        statusOK, Title: m.Title, Sense: m.Sense, Certified: a.Certified,
		Size:      size{len(m.Variables), phrase.Integers(m), len(m.Constraints), a.Nonzeros},
		Objective: verdict{"Objective", m.ObjectivePlace.Cell(), a.Objective.Verdict, a.Objective.Reason},
		Constraints: each(a.Constraints, func(i int, c solver.Convexity) verdict {
			return verdict{m.Constraints[i].Name, m.Constraints[i].Place.Cell(), c.Verdict, c.Reason}
		}),
		Parameters: each(m.Parameters, func(_ int, p model.Parameter) namedParameter {
			return namedParameter{p.Name, each(p.Values, func(_ int, v float64) *float64 { return number(v) })}
		}),
		Restated: append([]string{}, a.Restated...), Warnings: append([]string{}, m.Warnings...), Problems: problemsOf(fault),
	}
	if fault != nil && audit == nil {
		out.Status, out.Message = string(sweep.Faulty), fault.Error()
	}
	return out
}
