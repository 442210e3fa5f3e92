package solver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"kaplan/model"
	"kaplan/solver/internal/program"
)

const (
	// conflictTime limits the shrinking of a conflict. What is left by then still conflicts.
	conflictTime = 3 * time.Second
	// longestShrunk is the most conditions from the simplex that are tested one by one.
	// Its certificates seldom hold a needless one.
	longestShrunk = 12
)

// condition is a constraint, or a bound on one side of a variable.
type condition struct {
	constraint, variable int
	upper                bool
}

// conflict finds a small set of conditions of an infeasible model that cannot all hold.
// The certificate is that of the simplex, if it was the simplex that found the model infeasible.
func (f *formulation) conflict(ctx context.Context, certificate []float64) []Condition {
	ctx, cancel := context.WithTimeout(ctx, conflictTime)
	defer cancel()
	suspects := f.named(certificate)
	if len(suspects) <= longestShrunk {
		if suspects == nil {
			suspects = allConditions(f.model)
		}
		suspects = shrink(nil, suspects, false, func(set []condition) bool {
			return ctx.Err() == nil && isInfeasible(ctx, keepOnly(f.model, set))
		})
	}
	conflict := make([]Condition, len(suspects))
	for i, c := range suspects {
		conflict[i] = c.described(f.model)
	}
	return conflict
}

// named lists the conditions that a certificate for a linear model uses.
func (f *formulation) named(certificate []float64) []condition {
	if certificate == nil || f.presolved != nil {
		return nil
	}
	var named []condition
	sum, size := make([]float64, len(f.model.Variables)), make([]float64, len(f.model.Variables))
	for i, y := range certificate {
		if y != 0 {
			named = append(named, condition{constraint: f.rowOf[i], variable: -1})
			for k, j := range f.rows[i].Index {
				term := y * f.rows[i].Value[k]
				sum[j], size[j] = sum[j]+term, size[j]+math.Abs(term)
			}
		}
	}
	for j, r := range sum {
		if c := (condition{-1, j, r < 0}); math.Abs(r) > feasibility*size[j] && !math.IsInf(c.bound(f.model), 0) {
			named = append(named, c)
		}
	}
	return named
}

func allConditions(m *model.Model) []condition {
	var all []condition
	for i := range m.Constraints {
		all = append(all, condition{constraint: i, variable: -1})
	}
	for j := range m.Variables {
		for _, upper := range []bool{false, true} {
			if c := (condition{-1, j, upper}); !math.IsInf(c.bound(m), 0) {
				all = append(all, c)
			}
		}
	}
	return all
}

// shrink gives the suspects that are needed for a conflict beside the kept conditions, by
// halving. A test that fails to prove a conflict only leaves more of them in.
func shrink(kept, suspects []condition, test bool, conflicts func([]condition) bool) []condition {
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
func keepOnly(m *model.Model, conditions []condition) *model.Model {
	part := &model.Model{Graph: m.Graph, Objective: m.Objective, Variables: slices.Clone(m.Variables)}
	for j := range part.Variables {
		part.Variables[j].Lower, part.Variables[j].Upper = math.Inf(-1), math.Inf(1)
	}
	for _, c := range conditions {
		switch {
		case c.constraint >= 0:
			part.Constraints = append(part.Constraints, m.Constraints[c.constraint])
		case c.upper:
			part.Variables[c.variable].Upper = c.bound(m)
		default:
			part.Variables[c.variable].Lower = c.bound(m)
		}
	}
	return part
}

// isInfeasible says that the model is proved to have no feasible point.
func isInfeasible(ctx context.Context, m *model.Model) bool {
	f := formulate(ctx, m)
	p := f.convexPart()
	if hasIntegers(m) {
		return f.hasNoWholePoint(ctx, p)
	}
	return hasNoPoint(ctx, p)
}

func hasNoPoint(ctx context.Context, p *program.Program) bool {
	s := newSearch(ctx)
	s.tolerance = func(float64) float64 { return 0 }
	s.rate = func([]float64) ([]float64, float64, bool) { return nil, 0, false }
	if rowsConflict(s, p) == empty {
		return true
	}
	if !p.HasCurvedSet() {
		return false
	}
	_, _, end := findInterior(ctx, p)
	return end == empty
}

func (c condition) bound(m *model.Model) float64 {
	if c.upper {
		return m.Variables[c.variable].Upper
	}
	return m.Variables[c.variable].Lower
}

func (c condition) described(m *model.Model) Condition {
	text := func(name string, relation model.Relation, limit float64) Condition {
		return Condition{Constraint: c.constraint, Variable: c.variable, Text: fmt.Sprintf("%s %s %.10g", name, relation, limit)}
	}
	switch {
	case c.constraint >= 0:
		row := &m.Constraints[c.constraint]
		return text(row.Name, row.Relation, row.Limit)
	case c.upper:
		return text(m.Variables[c.variable].Name, model.AtMost, c.bound(m))
	}
	return text(m.Variables[c.variable].Name, model.AtLeast, c.bound(m))
}
