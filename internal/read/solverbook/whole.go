package solverbook

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/internal/read/formula"
	"kaplan/model"
)

// boundWholeNumbers tells the formulas, before they are compiled, which values each whole number can take.
func (b *builder) boundWholeNumbers() {
	variables := b.model.Variables
	if !slices.ContainsFunc(variables, func(v model.Variable) bool { return v.Integer }) {
		return
	}
	ranges, lowerGiven := make([]expr.Interval, len(variables)), make([]bool, len(variables))
	for j, v := range variables {
		ranges[j] = expr.Interval{Lo: v.Lower, Hi: v.Upper}
	}
	limit := func(j int, relation Relation, value float64) {
		if relation != AtMost {
			ranges[j].Lo, lowerGiven[j] = max(ranges[j].Lo, -expr.Floor(-value)), lowerGiven[j] || relation == AtLeast
		}
		if relation != AtLeast {
			ranges[j].Hi = min(ranges[j].Hi, expr.Floor(value))
		}
	}
	for _, c := range b.setup.Constraints {
		if _, compares := relations[c.Relation]; compares {
			b.eachBound(c, func(j int, value float64) { limit(j, c.Relation, value) })
		} else if c.Relation == AllDifferent {
			members := b.members(c)
			for _, j := range members {
				limit(j, AtLeast, 1)
				limit(j, AtMost, float64(len(members)))
			}
		}
	}
	for j, v := range variables {
		if b.setup.NonNegative && !lowerGiven[j] {
			limit(j, AtLeast, 0)
		}
		if !v.Integer {
			ranges[j] = expr.Interval{Lo: math.Inf(1)}
		}
	}
	b.SetWhole(ranges)
}

// eachBound visits the constant limits that a comparison puts on decision cells.
func (b *builder) eachBound(c Constraint, visit func(variable int, limit float64)) {
	left, leftOK := b.resolve(c.Left, leftSide)
	right, rightOK := b.resolve(c.Right, rightSide)
	partner := pairing(left, right)
	for i := 0; leftOK && rightOK && partner != nil && i < max(left.len(), right.len()); i++ {
		at, _ := left.cell(i % left.len())
		if j, isDecision := b.variables[at]; isDecision {
			v, err := b.entry(right, partner(i))
			if v = b.evaluator.Numeric(v); err == nil && v.Kind() == formula.KindNumber {
				visit(j, v.Number())
			}
		}
	}
}
