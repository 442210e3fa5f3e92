package reformulate

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/solver/internal/program"
)

// These restate a program for one method. Each appends continuous variables, so a point maps
// back by dropping them and forward by Program.Extend, and the first multipliers stay as they are.

// Smooth gives a program without kinks, whose functions are defined throughout its box.
func Smooth(p *program.Program) *program.Program {
	e := p.Space.Smooth(p.Conditions())
	if e == nil {
		return p
	}
	// Tangents are taken all over the wider box, so convexity is proved there again.
	if q := p.Derive(e, false); q.IsConvex() || !p.IsConvex() {
		return q
	}
	return p
}

// Split gives a program with a linear objective and a variable for each convex term.
func Split(p *program.Program) *program.Program {
	return p.Derive(p.Space.Split(p.Conditions()), p.IsConvex())
}

// Epigraph gives a program with a linear objective: one more variable, if need be,
// that lies above the curved one.
func Epigraph(p *program.Program) *program.Program {
	if p.Space.IsAffine(p.Objective) {
		return p
	}
	e, height := withVariable(p, math.Inf(-1))
	e.Definitions = []expr.Node{p.Objective}
	e.Conditions = append(e.Conditions, expr.Condition{Node: e.Space.AddScaled(e.Conditions[0].Node, -1, height)})
	e.Conditions[0].Node = height
	return p.Derive(e, p.IsConvex())
}

// Deepest gives the program that finds an interior point: minimise one more variable t,
// down to -1, where each curved constraint is at most t times its scale.
func Deepest(p *program.Program, scales []float64) *program.Program {
	e, depth := withVariable(p.WithObjective(p.Space.Const(0)), -1)
	e.Conditions[0].Node = depth
	shortfalls := []expr.Node{p.Space.Const(-1)}
	for i, c := range p.Curves {
		if !p.Space.IsAffine(c.Node) {
			e.Conditions[i+1].Node = e.Space.AddScaled(e.Conditions[i+1].Node, -scales[i], depth)
			shortfalls = append(shortfalls, p.Space.Scale(1/scales[i], c.Node))
		}
	}
	e.Definitions = []expr.Node{p.Space.Graph().Max(shortfalls...)}
	return p.Derive(e, p.HasConvexSet())
}

func withVariable(p *program.Program, lower float64) (*expr.Extension, expr.Node) {
	e := &expr.Extension{Space: p.Space.Extended([]float64{lower}, []float64{math.Inf(1)}),
		Conditions: p.Conditions(), Loose: []float64{1}}
	for i, image := range e.Space.Import(p.Space.Graph(), p.Roots()) {
		e.Conditions[i].Node = image
	}
	return e, e.Space.Var(p.Variables())
}

// SeparateSquares gives the same convex program, with squares of the wanted variables taken out of its quadratic forms.
func SeparateSquares(p *program.Program, wanted func(variable int) bool) *program.Program {
	e := &expr.Extension{Space: p.Space, Conditions: p.Conditions()}
	for i, c := range e.Conditions {
		if i > 0 {
			c.Node = p.Space.UnrootedLimit(c.Node)
		}
		if separated := p.Space.SeparateSquares(c.Node, wanted); separated != c.Node && p.Space.IsConvex(separated) {
			e.Conditions[i].Node = separated
		}
	}
	return p.Derive(e, p.IsConvex())
}

// Unrooted gives the reformulation that minimises a variance, if r minimises a standard deviation, and otherwise nil.
func (r *Reformulation) Unrooted() *Reformulation {
	minimand, ok := r.Program.Space.Unrooted(r.Minimand)
	if !ok {
		return nil
	}
	unrooted := *r
	unrooted.Minimand, unrooted.Program = minimand, r.Program.WithObjective(minimand.Top)
	return &unrooted
}
