package reformulate

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
)

// Every constant that switches a row off here is the end of a proved range.

func isSwitchable(r expr.Interval) bool { return max(-r.Lo, r.Hi) <= largestBigM }

// isWhole says that a formula takes only whole values, so that a strict comparison with it is exact.
func (l *lifting) isWhole(n expr.Node) bool {
	if whole, known := l.whole[n]; known {
		return whole
	}
	o, whole := l.graph.Operation(n), false
	if j, is := l.graph.Variable(n); is {
		whole = l.lifted.Variables[j].Integer
	} else if o.Op == expr.OpMul || o.Op == expr.OpAbs || o.Op == expr.OpMax {
		whole = l.areWhole(o.Args)
	} else if offset, coefs, terms := l.graph.Expand(n); !slices.Contains(terms, n) {
		terms = slices.Clone(terms)
		whole = !slices.ContainsFunc(append([]float64{offset}, coefs...), func(c float64) bool { return c != math.Trunc(c) }) && l.areWhole(terms)
	}
	l.whole[n] = whole
	return whole
}

func (l *lifting) areWhole(nodes []expr.Node) bool {
	return !slices.ContainsFunc(nodes, func(n expr.Node) bool { return !l.isWhole(n) })
}

// imply adds the row u <= limit, to hold where on is 1.
func (l *lifting) imply(on, u expr.Node, limit float64) {
	if excess := l.rangeOf(u).Hi - limit; excess > 0 {
		l.addRow(l.graph.Sum(0, []float64{1, excess}, []expr.Node{u, on}), model.AtMost, limit+excess)
	}
}

func (l *lifting) not(on expr.Node) expr.Node { return l.graph.Sum(1, []float64{-1}, []expr.Node{on}) }

// outcome gives a binary that is 1 where a written test holds, unless the test has no bounds.
func (l *lifting) outcome(test expr.Node, images []expr.Node, restated []bool) (holds expr.Node, ok bool) {
	if holds, done := l.outcomes[test]; done {
		return holds, true
	}
	g, written := l.graph, l.written.Graph
	tested, isEquation := g.Equation(test)
	if isEquation = isEquation && restated[tested]; !isEquation {
		tested = test
	}
	u := images[tested]
	if !isSwitchable(l.rangeOf(u)) {
		return 0, false
	}
	passes := func(values []float64) bool { return values[test] >= 0 || written.Cancels(test, values) }
	holds = l.addVariable(0, 1, true, func(values, _ []float64) float64 { return indicator(passes(values)) })
	below, step := l.not(holds), indicator(l.isWhole(u))
	l.imply(holds, g.Scale(-1, u), 0)
	if isEquation {
		above := l.addVariable(0, 1, true, func(values, _ []float64) float64 { return indicator(!passes(values) && values[tested] > 0) })
		below = g.Sub(below, above)
		l.addRow(below, model.AtLeast, 0)
		l.imply(l.not(above), u, 0)
		l.imply(above, g.Scale(-1, u), -step)
	}
	l.imply(below, u, -step)
	l.outcomes[test] = holds
	return holds, true
}

func (l *lifting) isError(n expr.Node) bool {
	v, fixed := l.graph.Constant(n)
	return fixed && !expr.IsFinite(v)
}

// choose restates an IF. An outcome that is an error takes the other's value: see forbidErrors.
func (l *lifting) choose(n expr.Node, args, images []expr.Node, restated []bool) expr.Node {
	g, written := l.graph, l.graph.Operation(n).Args
	yes, no := args[1], args[2]
	if l.isError(yes) {
		yes = no
	} else if l.isError(no) {
		no = yes
	}
	if l.isError(yes) {
		return yes
	}
	if holds, ok := l.outcome(written[0], images, restated); ok {
		if chosen, ok := l.between(holds, yes, no); ok {
			return chosen
		}
	}
	return g.WithArguments(n, args)
}

// between is yes where holds is 1, and otherwise no.
func (l *lifting) between(holds, yes, no expr.Node) (expr.Node, bool) {
	g, a, b := l.graph, l.rangeOf(yes), l.rangeOf(no)
	least, most := min(a.Lo, b.Lo), max(a.Hi, b.Hi)
	offset, coefs, terms := g.Expand(g.Sub(yes, no))
	if len(terms) == 0 {
		return l.within(g.Sum(0, []float64{1, offset}, []expr.Node{no, holds}), least, most), true
	}
	gain := g.Sum(offset, coefs, terms)
	if l.within(gain, a.Lo-b.Hi, a.Hi-b.Lo); !isSwitchable(l.rangeOf(gain)) {
		return 0, false
	}
	return l.within(g.Add(no, l.switched(holds, gain)), least, most), true
}

// switched is u where on is 1, and otherwise 0 (Glover 1975).
func (l *lifting) switched(on, u expr.Node) expr.Node {
	g, r := l.graph, l.rangeOf(u)
	both := g.Extract(g.Mul(on, u))
	w := l.addVariable(min(r.Lo, 0), max(r.Hi, 0), false, func(_, x []float64) float64 { return both.Values(x)[both.Len()-1] })
	l.whole[w] = l.isWhole(u)
	for _, side := range []struct {
		end      float64
		relation model.Relation
	}{{r.Lo, model.AtLeast}, {r.Hi, model.AtMost}} {
		l.addRow(g.Sum(0, []float64{1, -side.end}, []expr.Node{w, on}), side.relation, 0)
		l.addRow(g.Sum(0, []float64{1, -1, side.end}, []expr.Node{u, w, on}), side.relation, side.end)
	}
	return w
}

// forbidErrors rules out each run of outcomes, under an IF that is certain to be computed, that ends in an error.
func (l *lifting) forbidErrors(n expr.Node, taken []expr.Node) {
	o := l.graph.Operation(n)
	if l.isError(n) {
		l.addRow(l.graph.Sum(0, nil, taken), model.AtMost, float64(len(taken)-1))
		return
	}
	if o.Op != expr.OpIf || len(l.lifted.Constraints) > mostAdded*4 {
		return
	}
	if holds, restated := l.outcomes[o.Args[0]]; restated {
		// Only the longer outcome's own tests are followed, so that shared ones cannot multiply the runs.
		deeper := max(o.Args[1], o.Args[2])
		for k, on := range []expr.Node{holds, l.not(holds)} {
			if next := o.Args[1+k]; next == deeper || l.isError(next) {
				l.forbidErrors(next, append(slices.Clip(taken), on))
			}
		}
	}
}

// floor is a whole number within 1 below u.
func (l *lifting) floor(n, u expr.Node) expr.Node {
	r := l.rangeOf(u)
	whole := l.addVariable(math.Floor(r.Lo-strictness), math.Floor(r.Hi+strictness*max(1, math.Abs(r.Hi))), true, func(values, _ []float64) float64 { return values[n] })
	l.addRow(l.graph.Sub(u, whole), model.AtLeast, 0)
	l.addRow(l.graph.Sub(u, whole), model.AtMost, 1-l.finestStep(u))
	return whole
}

// finestStep gives 1/k if u is always a multiple of that, as a number of items over a batch of k is; otherwise 0.
func (l *lifting) finestStep(u expr.Node) float64 {
	const mostBatch = 10_000
	offset, coefs, terms := l.graph.Expand(u)
	numbers := append(slices.Clone(coefs), offset)
	if !l.areWhole(slices.Clone(terms)) {
		return 0
	}
	for k := 1.0; k <= mostBatch; k++ {
		if !slices.ContainsFunc(numbers, func(c float64) bool { return math.Abs(c*k-math.Round(c*k)) > expr.LastDigits*math.Abs(c*k) }) {
			return 1 / k
		}
	}
	return 0
}

// product multiplies out a factor that is linear in binaries.
func (l *lifting) product(args []expr.Node) expr.Node {
	g := l.graph
	best, fewest := -1, mostValues+1
	for k, factor := range args {
		_, _, terms := g.Expand(factor)
		isBinary := func(term expr.Node) bool {
			j, is := g.Variable(term)
			return is && l.lifted.Variables[j].Integer && l.lower[j] >= 0 && l.upper[j] <= 1
		}
		if len(terms) < fewest && isSwitchable(l.rangeOf(args[1-k])) && !slices.ContainsFunc(terms, func(term expr.Node) bool { return !isBinary(term) }) {
			best, fewest = k, len(terms)
		}
	}
	plain := g.Mul(args[0], args[1])
	if best < 0 {
		return plain
	}
	offset, coefs, terms := g.Expand(args[best])
	coefs, parts := append([]float64{offset}, coefs...), []expr.Node{args[1-best]}
	for _, on := range slices.Clone(terms) {
		parts = append(parts, l.switched(on, args[1-best]))
	}
	r := l.rangeOf(plain)
	return l.within(g.Sum(0, coefs, parts), r.Lo, r.Hi)
}

// ranked replaces the k-th smallest of some formulas. Binaries excuse the k-1 that may lie below it,
// or the rest that may lie above, as the model would have it large or small.
func (l *lifting) ranked(n expr.Node, args []expr.Node, pressure expr.Pressure) expr.Node {
	g, written, kept := l.graph, l.graph.Operation(n), l.graph.WithArguments(n, args)
	if slices.ContainsFunc(args, func(a expr.Node) bool { return !isSwitchable(l.rangeOf(a)) }) {
		return kept
	}
	r := l.rangeOf(kept)
	value := l.addVariable(r.Lo, r.Hi, false, func(values, _ []float64) float64 { return values[n] })
	l.whole[value] = l.areWhole(args)
	excuse := func(sign float64, most int) {
		excused := make([]expr.Node, len(args))
		for k, a := range args {
			excused[k] = l.addVariable(0, 1, true, func(values, _ []float64) float64 { return indicator(sign*(values[n]-values[written.Args[k]]) > 0) })
			l.imply(l.not(excused[k]), g.Scale(sign, g.Sub(value, a)), 0)
		}
		l.addRow(g.Sum(0, nil, excused), model.AtMost, float64(most))
	}
	if pressure&expr.Up != 0 {
		excuse(1, written.Function.Rank-1)
	}
	if pressure&expr.Down != 0 {
		excuse(-1, len(args)-written.Function.Rank)
	}
	return value
}
