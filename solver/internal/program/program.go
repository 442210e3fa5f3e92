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

	parent      *Program
	definitions *expr.Tape // of the variables after the parent's
	loose       []float64  // the way in which each may leave its definition: 1, -1 or 0

	sizes                      []float64
	derivedLower, derivedUpper []float64
}

// Variables is how many variables there are.
func (p *Program) Variables() int { return len(p.Space.Lower) }

// conditions lists the objective, as something to be made small, and then the curves.
func (p *Program) conditions() []expr.Condition {
	return append([]expr.Condition{{Node: p.Objective}}, p.Curves...)
}

func (p *Program) roots() []expr.Node {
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

// IsConvex says that the objective and every curve are proved convex.
func (p *Program) IsConvex() bool {
	return !slices.ContainsFunc(p.conditions(), func(c expr.Condition) bool {
		return !p.Space.IsAffine(c.Node) && (c.Equal || !p.Space.IsConvex(c.Node))
	})
}

// IsInfinite says that the objective or a curve is +Inf everywhere.
func (p *Program) IsInfinite() bool {
	return slices.ContainsFunc(p.roots(), func(n expr.Node) bool { return math.IsInf(p.Space.Offset(n), 1) })
}

// WithObjective gives the same constraints with another objective.
func (p *Program) WithObjective(objective expr.Node) *Program {
	q := *p
	q.Objective = objective
	return &q
}

// Smooth gives a program without kinks, whose functions are defined throughout its box.
func (p *Program) Smooth() *Program {
	e := p.Space.Smooth(p.conditions())
	if e == nil {
		return p
	}
	// Tangents are taken all over the wider box, so convexity is proved there again.
	if q := p.extended(e); q.IsConvex() || !p.IsConvex() {
		return q
	}
	return p
}

// Split gives a program with a linear objective and a variable for each convex term.
func (p *Program) Split() *Program { return p.extended(p.Space.Split(p.conditions())) }

func (p *Program) extended(e *expr.Extension) *Program {
	return &Program{Space: e.Space, Objective: e.Conditions[0].Node, Rows: p.Rows, Curves: e.Conditions[1:],
		parent: p, loose: e.Loose, definitions: p.Space.Compile(e.Definitions...)}
}

// Epigraph gives a program with a linear objective: one more variable, if need be,
// that lies above the curved one.
func (p *Program) Epigraph() *Program {
	if p.Space.IsAffine(p.Objective) {
		return p
	}
	e, height := p.withVariable(math.Inf(-1))
	e.Definitions = []expr.Node{p.Objective}
	e.Conditions = append(e.Conditions, expr.Condition{Node: e.Space.AddScaled(e.Conditions[0].Node, -1, height)})
	e.Conditions[0].Node = height
	return p.extended(e)
}

// Deepest gives the program that finds an interior point: minimise one more variable t,
// down to -1, where each curved constraint is at most t times its scale.
func (p *Program) Deepest(scales []float64) *Program {
	e, depth := p.WithObjective(p.Space.Const(0)).withVariable(-1)
	e.Conditions[0].Node = depth
	shortfalls := []expr.Node{p.Space.Const(-1)}
	for i, c := range p.Curves {
		if !p.Space.IsAffine(c.Node) {
			e.Conditions[i+1].Node = e.Space.AddScaled(e.Conditions[i+1].Node, -scales[i], depth)
			shortfalls = append(shortfalls, p.Space.Scale(1/scales[i], c.Node))
		}
	}
	e.Definitions = []expr.Node{p.Space.Graph().Max(shortfalls...)}
	return p.extended(e)
}

func (p *Program) withVariable(lower float64) (*expr.Extension, expr.Node) {
	e := &expr.Extension{Space: p.Space.Extended([]float64{lower}, []float64{math.Inf(1)}),
		Conditions: p.conditions(), Loose: []float64{1}}
	for i, image := range e.Space.Import(p.Space.Graph(), p.roots()) {
		e.Conditions[i].Node = image
	}
	return e, e.Space.Var(p.Variables())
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
	for _, n := range p.roots() {
		if !p.Space.IsAffine(n) {
			count++
		}
	}
	return count
}

// Normal gives a row's coefficients as a vector, whose products with long rows are faster
// than the row's own. A program's rows ascend, as a vector must.
func Normal(row *lp.Row) *expr.Sparse { return &expr.Sparse{Index: row.Index, Value: row.Value} }
