package reformulate

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/program"
)

// lifting restates a model with more variables, binaries among them, and rows that tie
// them to the formulas that they replace. The user's variables and constraints come first,
// so a point and its prices map back by dropping the rest.
type lifting struct {
	written, lifted *model.Model
	graph           *expr.Graph // the lifted model's; it extends the written one's
	// definitions give each added variable from the values of the written graph's nodes.
	definitions []func(values []float64) float64

	space *expr.Space // over the box that the rows imply
}

// Lift restates the formulas that keep the model from being convex as exact rows in added
// variables. It gives nil if there is none that it knows how to.
func (r *Reformulation) Lift(ctx context.Context) *Reformulation {
	lifted := *r.Model
	lifted.Graph, lifted.Variables, lifted.Constraints = r.Model.Graph.Clone(), slices.Clone(r.Model.Variables), slices.Clone(r.Model.Constraints)
	lower, upper := program.ImpliedBox(r.Program.Rows, r.Program.Space.Lower, r.Program.Space.Upper)
	l := &lifting{written: r.Model, lifted: &lifted, graph: lifted.Graph, space: expr.NewSpace(ctx, lower, upper)}
	if l.replaceKinks(r.Sign); len(l.definitions) == 0 {
		return nil
	}
	outcome := New(ctx, &lifted)
	outcome.lifting = l
	return outcome
}

// Complete extends a point of the user's model by the variables that Lift added.
func (r *Reformulation) Complete(x []float64) []float64 {
	l := r.lifting
	if l == nil {
		return x
	}
	x = slices.Clone(x[:len(l.written.Variables)])
	values := l.written.Graph.Values(x)
	for _, definition := range l.definitions {
		x = append(x, definition(values))
	}
	return x
}

func (l *lifting) replaceKinks(sign float64) {
	g, m := l.graph, l.lifted
	conditions := []expr.Condition{{Node: g.Scale(sign, m.Objective)}}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		conditions = append(conditions, expr.Condition{Node: g.Scale(side(c), c.Formula), Equal: c.Relation == model.Equal})
	}
	pressures := g.Pressures(conditions, g.Ranges(l.space.Lower, l.space.Upper))
	rewrite(m, func(n expr.Node, args []expr.Node) expr.Node {
		kept := g.WithArguments(n, args)
		if op := g.Operation(n).Op; pressures[n]&expr.Up != 0 && (op == expr.OpMax || op == expr.OpAbs) {
			return l.largest(n, args, pressures[n], kept)
		}
		return kept
	})
}

// largest replaces a maximum, or an absolute value, that the model would have large. A binary
// for each argument chooses the one that it may not pass (Glover 1975). It gives kept if the
// arguments have no ranges that a binary could switch off.
func (l *lifting) largest(n expr.Node, args []expr.Node, pressure expr.Pressure, kept expr.Node) expr.Node {
	g, written := l.graph, l.graph.Operation(n)
	signs, sources := slices.Repeat([]float64{1}, len(args)), written.Args
	if written.Op == expr.OpAbs {
		signs, sources, args = []float64{1, -1}, []expr.Node{sources[0], sources[0]}, []expr.Node{args[0], g.Scale(-1, args[0])}
	}
	images := l.space.Import(l.written.Graph, append([]expr.Node{n}, sources...))
	whole, shortfalls := l.space.Range(images[0]), make([]float64, len(args))
	for k := range args {
		shortfalls[k] = whole.Hi - l.space.Range(l.space.Scale(signs[k], images[k+1])).Lo
	}
	if !(slices.Max(shortfalls) <= largestBigM) {
		return kept
	}
	value := l.addVariable(whole.Lo, whole.Hi, false, func(values []float64) float64 { return values[n] })
	choices := make([]expr.Node, len(args))
	for k, a := range args {
		choices[k] = l.addVariable(0, 1, true, func(values []float64) float64 {
			for earlier := range k + 1 {
				if signs[earlier]*values[sources[earlier]] == values[n] {
					return indicator(earlier == k)
				}
			}
			return 0
		})
		l.addRow(g.Sum(0, []float64{1, -1, shortfalls[k]}, []expr.Node{value, a, choices[k]}), model.AtMost, shortfalls[k])
		if pressure&expr.Down != 0 {
			l.addRow(g.Sub(value, a), model.AtLeast, 0)
		}
	}
	l.addRow(g.Sum(0, nil, choices), model.Equal, 1)
	return value
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (l *lifting) addVariable(lower, upper float64, integer bool, definition func(values []float64) float64) expr.Node {
	m := l.lifted
	m.Variables = append(m.Variables, model.Variable{Lower: lower, Upper: upper, Integer: integer, Interior: math.NaN(), Saved: math.NaN()})
	l.definitions = append(l.definitions, definition)
	return l.graph.Var(len(m.Variables) - 1)
}

func (l *lifting) addRow(formula expr.Node, relation model.Relation, limit float64) {
	l.lifted.Constraints = append(l.lifted.Constraints, model.Constraint{Formula: formula, Relation: relation, Limit: limit})
}

// Relaxed gives the model without its whole-number conditions.
func Relaxed(m *model.Model) *model.Model {
	relaxed := *m
	relaxed.Variables = slices.Clone(m.Variables)
	for j := range relaxed.Variables {
		relaxed.Variables[j].Integer = false
	}
	return &relaxed
}

// WithIntegersFixed gives the continuous model in which the integers have their values in x.
func WithIntegersFixed(m *model.Model, x []float64) *model.Model {
	fixed := Relaxed(m)
	for j, v := range m.Variables {
		if v.Integer {
			whole := math.Round(x[j]) + 0
			fixed.Variables[j].Lower, fixed.Variables[j].Upper = whole, whole
		}
	}
	return fixed
}
