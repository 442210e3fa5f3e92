// Package program holds a problem in the form that the algorithms work on, and
// proves bounds for it by weak duality.
package program

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// Program is to minimise Objective over the box of Space, subject to Rows and Curves.
// A program derived from another has the same first variables, rows and curves.
type Program struct {
	Space     *expr.Space
	Objective expr.Node
	Rows      []lp.Row
	Curves    []expr.Condition

	convexSet, convexObjective verdict

	parent      *Program
	definitions *expr.Tape // of the variables after the parent's
	loose       []float64  // the way in which each may leave its definition: 1, -1 or 0

	sizes                      []float64
	derivedLower, derivedUpper []float64
	released                   *Evaluator
}

// Variables is how many variables there are.
func (p *Program) Variables() int { return len(p.Space.Lower) }

// Conditions lists the objective, as something to be made small, and then the curves.
func (p *Program) Conditions() []expr.Condition {
	return append([]expr.Condition{{Node: p.Objective}}, p.Curves...)
}

// Roots lists the objective and then the curves.
func (p *Program) Roots() []expr.Node {
	roots := []expr.Node{p.Objective}
	for _, c := range p.Curves {
		roots = append(roots, c.Node)
	}
	return roots
}

// IsLinear says that this is a linear program.
func (p *Program) IsLinear() bool { return p.Space.IsAffine(p.Objective) && !p.HasCurvedSet() }

// HasCurvedSet says that some constraint is not linear.
func (p *Program) HasCurvedSet() bool {
	return slices.ContainsFunc(p.Curves, func(c expr.Condition) bool { return !p.Space.IsAffine(c.Node) })
}

// verdict is whether something is proved, once that has been asked.
type verdict struct{ asked, proved bool }

func (v *verdict) get(prove func() bool) bool {
	if !v.asked {
		*v = verdict{true, prove()}
	}
	return v.proved
}

// IsConvex says that the objective and every curve are proved convex. Only then do
// multipliers give a bound.
func (p *Program) IsConvex() bool {
	return p.HasConvexSet() && p.convexObjective.get(func() bool { return p.Space.IsConvex(p.Objective) })
}

// HasConvexSet says that every curve is proved convex.
func (p *Program) HasConvexSet() bool {
	return p.convexSet.get(func() bool {
		return !slices.ContainsFunc(p.Curves, func(c expr.Condition) bool {
			return !p.Space.IsAffine(c.Node) && (c.Equal || !p.Space.IsConvex(c.Node))
		})
	})
}

// IsInfinite says that the objective or a curve is +Inf everywhere.
func (p *Program) IsInfinite() bool {
	return slices.ContainsFunc(p.Roots(), func(n expr.Node) bool { return math.IsInf(p.Space.Offset(n), 1) })
}

// WithObjective gives the same constraints with another objective.
func (p *Program) WithObjective(objective expr.Node) *Program {
	q := *p
	q.Objective, q.convexObjective, q.released = objective, verdict{}, nil
	return &q
}

// Derive gives the program of an extension. If convex is set, the extension keeps the
// convexity that p is proved to have; otherwise it must prove its own.
func (p *Program) Derive(e *expr.Extension, convex bool) *Program {
	return &Program{Space: e.Space, Objective: e.Conditions[0].Node, Rows: p.Rows, Curves: e.Conditions[1:],
		convexSet: verdict{convex, convex}, convexObjective: verdict{convex, convex},
		parent: p, loose: e.Loose, definitions: p.Space.Compile(e.Definitions...)}
}

// Extend completes a point of a program that p was derived from, giving each later
// variable the value of its definition.
func (p *Program) Extend(x []float64) []float64 {
	if len(x) >= p.Variables() {
		return slices.Clone(x[:p.Variables()])
	}
	x = p.parent.Extend(x)
	p.definitions.Evaluate(x)
	for k := range p.Variables() - len(x) {
		x = append(x, p.definitions.Value(k))
	}
	return x
}

// AsRow gives a linear condition as a row.
func AsRow(a *expr.Affine, equal bool) lp.Row {
	row := lp.Row{Index: a.Index, Value: a.Value, Lower: math.Inf(-1), Upper: 0 - a.Offset}
	if equal {
		row.Lower = row.Upper
	}
	return row
}

// ExtendInside is Extend for a point strictly inside the curves. Each later variable
// lies a little off its definition, so that the point is strictly inside its curve too.
func (p *Program) ExtendInside(x []float64) []float64 {
	exact, e := p.Extend(x), p.NewEvaluator()
	if len(x) == len(exact) {
		return exact
	}
	for margin := 1.0; margin > leastMargin; margin /= 4 {
		raised := p.raised(x, margin)
		inside := e.Evaluate(raised)
		for i, c := range p.Curves {
			inside = inside && (c.Equal || e.Activity[len(p.Rows)+i] < 0 ||
				p.Space.IsAffine(c.Node) && e.Activity[len(p.Rows)+i] == 0)
		}
		if inside {
			return raised
		}
	}
	return exact
}

func (p *Program) raised(x []float64, margin float64) []float64 {
	if len(x) >= p.Variables() {
		return slices.Clone(x)
	}
	x = p.parent.raised(x, margin)
	first := len(x)
	x = p.Extend(x)
	for j := first; j < len(x); j++ {
		if loose := p.loose[j-first]; loose > 0 {
			x[j] += margin * max(math.Abs(x[j]), p.Sizes()[j])
		} else if loose < 0 {
			x[j] -= margin * x[j] / 2
		}
	}
	return x
}

// CurvedFunctions counts the curves, and the objective, that are not linear.
func (p *Program) CurvedFunctions() int {
	count := 0
	for _, n := range p.Roots() {
		if !p.Space.IsAffine(n) {
			count++
		}
	}
	return count
}

// Normal gives a row's coefficients as a vector, whose products with long rows are faster
// than the row's own. A program's rows ascend, as a vector must.
func Normal(row *lp.Row) *expr.Sparse { return &expr.Sparse{Index: row.Index, Value: row.Value} }

// Between gives the point a share of the way from a to b.
func Between(a, b []float64, share float64) []float64 {
	x := make([]float64, len(a))
	for j := range x {
		x[j] = a[j] + share*(b[j]-a[j])
	}
	return x
}
