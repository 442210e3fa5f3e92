// Package diagnose explains a model that has no optimum: which conditions conflict, and
// along which path the objective runs away.
package diagnose

import (
	"context"
	"math"
	"slices"
	"time"

	"kaplan/model"
	"kaplan/solver/internal/reformulate"
)

const (
	// conflictTime limits the shrinking of a conflict. What is left by then still conflicts.
	conflictTime = 3 * time.Second
	// longestShrunk is the most conditions from the simplex that are tested one by one.
	// Its certificates seldom hold a needless one.
	longestShrunk = 12
)

// Condition is a constraint, or a bound on one side of a variable. The index that does not apply is -1.
type Condition struct {
	Constraint, Variable int
	Upper                bool
}

// Conflict finds a small set of conditions of an infeasible model that cannot all hold.
// The certificate is that of the simplex, if it was the simplex that found the model infeasible.
// isInfeasible says whether a part of the model is proved infeasible too.
func Conflict(ctx context.Context, r *reformulate.Reformulation, certificate []float64, isInfeasible func(context.Context, *model.Model) bool) []Condition {
	ctx, cancel := context.WithTimeout(ctx, conflictTime)
	defer cancel()
	suspects := named(r, certificate)
	if len(suspects) > longestShrunk {
		return suspects
	}
	if suspects == nil {
		suspects = allConditions(r.Model)
	}
	return shrink(nil, suspects, false, func(set []Condition) bool {
		return ctx.Err() == nil && isInfeasible(ctx, keepOnly(r.Model, set))
	})
}

// named lists the conditions that a certificate for a linear model uses.
func named(r *reformulate.Reformulation, certificate []float64) []Condition {
	var named []Condition
	constraints, slopes := r.Conflict(certificate)
	for _, i := range constraints {
		named = append(named, Condition{Constraint: i, Variable: -1})
	}
	for j, slope := range slopes {
		if c := (Condition{-1, j, slope < 0}); slope != 0 && !math.IsInf(c.Bound(r.Model), 0) {
			named = append(named, c)
		}
	}
	return named
}

func allConditions(m *model.Model) []Condition {
	var all []Condition
	for i := range m.Constraints {
		all = append(all, Condition{Constraint: i, Variable: -1})
	}
	for j := range m.Variables {
		for _, upper := range []bool{false, true} {
			if c := (Condition{-1, j, upper}); !math.IsInf(c.Bound(m), 0) {
				all = append(all, c)
			}
		}
	}
	return all
}

// shrink gives the suspects that are needed for a conflict beside the kept conditions, by
// halving (QuickXplain: Junker 2004). A test that fails to prove a conflict only leaves more of them in.
func shrink(kept, suspects []Condition, test bool, conflicts func([]Condition) bool) []Condition {
	if test && conflicts(kept) {
		return nil
	}
	if len(suspects) <= 1 {
		return suspects
	}
	first, second := suspects[:len(suspects)/2], suspects[len(suspects)/2:]
	second = shrink(slices.Concat(kept, first), second, true, conflicts)
	return slices.Concat(shrink(slices.Concat(kept, second), first, len(second) > 0, conflicts), second)
}

// keepOnly gives the model with no objective and only these conditions.
func keepOnly(m *model.Model, conditions []Condition) *model.Model {
	part := &model.Model{Graph: m.Graph, Objective: m.Objective, Variables: slices.Clone(m.Variables)}
	for j := range part.Variables {
		part.Variables[j].Lower, part.Variables[j].Upper = math.Inf(-1), math.Inf(1)
	}
	for _, c := range conditions {
		switch {
		case c.Constraint >= 0:
			part.Constraints = append(part.Constraints, m.Constraints[c.Constraint])
		case c.Upper:
			part.Variables[c.Variable].Upper = c.Bound(m)
		default:
			part.Variables[c.Variable].Lower = c.Bound(m)
		}
	}
	return part
}

// Bound gives the value of a condition that is a bound.
func (c Condition) Bound(m *model.Model) float64 {
	if c.Upper {
		return m.Variables[c.Variable].Upper
	}
	return m.Variables[c.Variable].Lower
}
