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
	// definitions give each added variable from the values of the written graph's nodes, and of the variables before it.
	definitions []func(values, x []float64) float64

	restated     []expr.Node // the written nodes that gave way to added variables
	uncomputed   bool        // a table has an entry that is not known, so the rows are not exact
	logic        bool        // tests, roundings and the functions of whole numbers are restated too
	space        *expr.Space // over the box that the rows imply
	lower, upper []float64   // that box, and the added variables' bounds
	ranges       []expr.Interval

	indicators map[int][]expr.Node     // of a whole number: a binary for each of its values
	pairs      map[[2]int][]expr.Node  // the products of two such lists
	whole      map[expr.Node]bool      // whether a formula, or an added variable that is not marked so, takes only whole values
	outcomes   map[expr.Node]expr.Node // of a test: 1 where it holds
}

// Lift restates the formulas that keep the model from being convex as exact rows in added
// variables. It gives nil if there is none that it knows how to. A strict comparison is closed, so the
// new model may have more points than the old, and never has fewer.
func (r *Reformulation) Lift(ctx context.Context) *Reformulation {
	return r.lift(ctx, func(l *lifting) { l.replace(r.Sign) })
}

func (r *Reformulation) lift(ctx context.Context, restate func(*lifting)) *Reformulation {
	lifted := *r.Model
	lifted.Graph, lifted.Variables, lifted.Constraints = r.Model.Graph.Clone(), slices.Clone(r.Model.Variables), slices.Clone(r.Model.Constraints)
	lower, upper := program.ImpliedBox(r.Program.Rows, r.Program.Space.Lower, r.Program.Space.Upper)
	l := &lifting{logic: r.Jumps() || r.IsOpaque(), written: r.Model, lifted: &lifted, graph: lifted.Graph, space: expr.NewSpace(ctx, lower, upper),
		lower: slices.Clone(lower), upper: slices.Clone(upper), indicators: map[int][]expr.Node{}, pairs: map[[2]int][]expr.Node{}, whole: map[expr.Node]bool{}, outcomes: map[expr.Node]expr.Node{}}
	if restate(l); len(l.definitions) == 0 || len(l.definitions) > mostAdded || l.uncomputed {
		return nil
	}
	outcome := New(ctx, &lifted)
	outcome.lifting = l
	return outcome
}

// Restated lists the nodes of the user's model that Lift replaced.
func (r *Reformulation) Restated() []expr.Node { return r.lifting.restated }

// Complete extends a point of the user's model by the variables that Lift added.
func (r *Reformulation) Complete(x []float64) []float64 {
	l := r.lifting
	if l == nil {
		return x
	}
	x = slices.Clone(x[:len(l.written.Variables)])
	values := l.written.Graph.Values(x)
	for _, definition := range l.definitions {
		v := definition(values, x)
		if !expr.IsFinite(v) { // it is in an outcome that was not taken
			v = 0
		}
		x = append(x, v)
	}
	return x
}

func (l *lifting) replace(sign float64) {
	g, m, logic := l.graph, l.lifted, l.logic
	conditions, roots := []expr.Condition{{Node: g.Scale(sign, m.Objective)}}, []expr.Node{m.Objective}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		conditions, roots = append(conditions, expr.Condition{Node: g.Scale(side(c), c.Formula), Equal: c.Relation == model.Equal}), append(roots, c.Formula)
	}
	pressures, s := g.Pressures(conditions, g.Ranges(l.space.Lower, l.space.Upper)), l.survey(roots, logic)
	images := make([]expr.Node, len(s.needed))
	for id := range images {
		n := expr.Node(id)
		if !s.needed[n] || len(l.definitions) > mostAdded {
			continue
		}
		o := g.Operation(n)
		if o.Function == expr.Repeats && l.permute(o.Args) {
			images[n] = g.Const(0)
			continue
		}
		if s.tabled[n] {
			images[n], l.restated = l.tabulate(n, s.bases[n], s.certain[n]), append(l.restated, n)
			continue
		}
		args := slices.Clone(o.Args)
		for k, a := range args {
			args[k] = images[a]
		}
		pressure := pressures[n]
		if !s.plain[n] {
			pressure = expr.Up | expr.Down
		}
		switch {
		case s.partial[n] && !s.certain[n]: // a row would hold it to its domain where the sheet does not
			images[n] = g.WithArguments(n, args)
		case pressure&expr.Up != 0 && (o.Op == expr.OpMax || o.Op == expr.OpAbs) && !s.onlyTested[n]:
			images[n] = l.largest(n, args, pressure)
		case logic && o.Op == expr.OpIf && !s.partial[o.Args[1]] && !s.partial[o.Args[2]]:
			images[n] = l.choose(n, args, images, s.needed)
		case logic && o.Op == expr.OpCall && o.Function.Rank > 0:
			images[n] = l.ranked(n, args, pressure)
		case logic && o.Op == expr.OpFloor:
			images[n] = l.floor(n, args[0])
		case logic && o.Op == expr.OpMul:
			images[n] = l.product(args)
		default:
			images[n] = g.WithArguments(n, args)
		}
		if o.Op != expr.OpSum && g.Operation(images[n]).Op != o.Op {
			l.restated = append(l.restated, n)
		}
		if o.Op == expr.OpIf && s.certain[n] {
			l.forbidErrors(n, nil)
		}
	}
	m.Objective = images[m.Objective]
	for i, written := range roots[1:] {
		m.Constraints[i].Formula = images[written]
	}
}

func (l *lifting) rangeOf(n expr.Node) expr.Interval {
	l.ranges = l.graph.MoreRanges(l.ranges, l.lower, l.upper)
	return l.ranges[n]
}

// within notes a range that intervals would not find.
func (l *lifting) within(n expr.Node, lower, upper float64) expr.Node {
	known := l.rangeOf(n)
	l.ranges[n] = expr.Interval{Lo: max(known.Lo, lower), Hi: min(known.Hi, upper)}
	return n
}

// largest replaces a maximum, or an absolute value, that the model would have large. A binary
// for each argument chooses the one that it may not pass (Glover 1975). It stays as it is if the
// arguments have no ranges that a binary could switch off.
func (l *lifting) largest(n expr.Node, args []expr.Node, pressure expr.Pressure) expr.Node {
	g, written, kept := l.graph, l.graph.Operation(n), l.graph.WithArguments(n, args)
	signs, sources := slices.Repeat([]float64{1}, len(args)), written.Args
	if written.Op == expr.OpAbs {
		signs, sources, args = []float64{1, -1}, []expr.Node{sources[0], sources[0]}, []expr.Node{args[0], g.Scale(-1, args[0])}
	}
	images := l.space.Import(l.written.Graph, append([]expr.Node{n}, sources...))
	whole, shortfalls := l.space.Range(images[0]), make([]float64, len(args))
	standsIn := l.logic && kept != n // the written ranges do not cover what stands in for an error
	if standsIn {
		whole = l.rangeOf(kept)
	}
	for k, a := range args {
		least := l.rangeOf(a).Lo
		if !standsIn {
			least = max(least, l.space.Range(l.space.Scale(signs[k], images[k+1])).Lo)
		}
		shortfalls[k] = whole.Hi - least
	}
	if !(slices.Max(shortfalls) <= largestBigM) {
		return kept
	}
	value := l.addVariable(whole.Lo, whole.Hi, false, func(values, _ []float64) float64 { return values[n] })
	l.whole[value] = l.areWhole(args)
	choices := make([]expr.Node, len(args))
	for k, a := range args {
		choices[k] = l.addVariable(0, 1, true, func(values, _ []float64) float64 {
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

func (l *lifting) addVariable(lower, upper float64, integer bool, definition func(values, x []float64) float64) expr.Node {
	m := l.lifted
	l.lower, l.upper = append(l.lower, lower), append(l.upper, upper)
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
