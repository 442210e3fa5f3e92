package formula

import (
	"math"
	"slices"

	"kaplan/internal/expr"
)

func init() {
	first := len(functions)
	eager("QUAD", "aa", 2, quad)
	eager("NORM", "ac", 1, norm)
	reducing("LOGSUMEXP", func(e *Evaluator, numbers []Value) Value {
		if len(numbers) == 0 {
			return failure(errNumber, "LOGSUMEXP needs numbers")
		}
		return e.wrap(e.graph.LogSumExp(e.nodes(numbers)))
	})
	reducing("ENTROPY", func(e *Evaluator, numbers []Value) Value {
		return e.scale(-1, e.add(mapped(numbers, e.xLogX)...))
	})
	eager("COBBDOUGLAS", "aa", 2, cobbDouglas)
	eager("CES", "aac", 3, constantElasticity)
	define("VECTOR", function{parameters: "|a", least: 1, lazy: vector})
	for i := first; i < len(functions); i++ {
		functions[i].traits |= typedOnly
	}
}

func (e *Evaluator) xLogX(v Value) Value {
	return e.apply("ENTROPY", v, func(x float64) float64 {
		if x == 0 {
			return 0
		}
		return x * math.Log(x)
	}, (*expr.Graph).XLogX)
}

func quad(e *Evaluator, args []Value) Value {
	v, bad := e.factor(args[0])
	m, alsoBad := e.factor(args[1])
	if first, found := firstFailure(bad, alsoBad); found {
		return first
	}
	if m.rows == m.columns {
		m = m.labelledBothWays()
	}
	if !slices.Equal(m.rowLabels, m.columnLabels) {
		return e.refuse("the rows and the columns of the matrix in QUAD are not labelled with the same variables")
	}
	order := e.wanted(m.rowLabels, v, true)
	if m = m.arranged(order, order); !v.isVector() || m.rows != v.len() || m.columns != v.len() {
		return e.mismatch(v, m)
	}
	numbers, constant := m.allNumbers()
	if !constant {
		return e.needsConstant()
	}
	return e.wrap(e.graph.Quad(v.value().Nodes(e.graph), numbers))
}

func norm(e *Evaluator, args []Value) Value {
	o, p := e.options(args), math.Inf(1)
	if word := optional(args, 1, Number(2)); word.kind != KindText || orderText(word.text, "inf") != 0 {
		p = o.number(1, 2)
	}
	if !o.failed() && p <= 0 {
		return failure(errNumber, "the p of NORM must be positive")
	}
	return o.result(e.reduce(args[:1], numbersOnly, func(e *Evaluator, numbers []Value) Value {
		return e.wrap(e.graph.Norm(e.nodes(append(numbers, Number(0))[:max(len(numbers), 1)]), p))
	}))
}

// weighted pairs a vector with constant weights, leaving out those that are zero.
// A single weight serves every entry.
func (e *Evaluator) weighted(args []Value) (entries []Value, weights []float64, bad Value) {
	v, w := args[0], args[1].simplified()
	if rows, columns := v.Size(); w.kind != KindArray {
		same := w
		w = e.tabulate(rows, columns, func(int, int) Value { return same })
	}
	arrays, bad := e.matched([]Value{v, w}, true)
	if bad.failed() {
		return nil, nil, bad
	}
	for i := range storedPositions(arrays) {
		entry, weight := e.numeric(arrays[0].at(i)), e.numeric(arrays[1].at(i))
		switch first, found := firstFailure(entry, weight); {
		case found:
			return nil, nil, first
		case weight.varies():
			return nil, nil, e.needsConstant()
		case weight.number != 0:
			entries, weights = append(entries, entry), append(weights, weight.number)
		}
	}
	return entries, weights, Value{}
}

func cobbDouglas(e *Evaluator, args []Value) Value {
	entries, exponents, bad := e.weighted(args)
	if bad.failed() {
		return bad
	}
	for i := range entries {
		entries[i] = e.power(entries[i], exponents[i])
	}
	return productOf(e, append(entries, Number(1)))
}

func constantElasticity(e *Evaluator, args []Value) Value {
	o := e.options(args)
	rho := o.number(2, 0)
	entries, shares, bad := e.weighted(args)
	switch o.keep(bad); {
	case o.failed():
		return o.failure
	case rho == 0:
		return failure(errNumber, "the rho of CES must not be 0; that case is COBBDOUGLAS")
	}
	total := e.startSum()
	for i, v := range entries {
		total.add(shares[i], e.power(v, rho))
	}
	return e.power(total.finish(), 1/rho)
}

// vector joins numbers and vectors, noting the variable behind each entry.
func vector(e *Evaluator, args []int32) Value {
	var entries []Value
	var owners []int
	for _, n := range args {
		v := e.evaluate(n)
		a := v.asArray()
		if len(entries)+a.len() > MaxArray {
			return e.tooLarge()
		}
		for i := range a.len() {
			entries = append(entries, a.at(i))
		}
		if v.kind == KindArray && a.isVector() {
			owners = append(owners, a.keys()...)
		} else if v.varies() {
			if owner, found := e.ownerOf(n); found {
				owners = append(owners, owner)
			}
		}
	}
	result := e.tabulate(len(entries), 1, func(i, _ int) Value { return entries[i] })
	if len(owners) == len(entries) && result.kind == KindArray {
		result.array.owners = slices.Clip(owners)
	}
	return result
}
