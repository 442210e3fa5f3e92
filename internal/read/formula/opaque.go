package formula

import (
	"math"

	"kaplan/internal/expr"
)

// Any function that computes numbers from constants also serves decisions: it becomes a node
// that puts the values of the decisions into its arguments and computes it again.

// opaque gives the value of f, which has refused these arguments because they depend on
// decisions. It fails if the result is text, or if they decide its size.
func (e *Evaluator) opaque(f *function, args []Value) (Value, bool) {
	args = mapped(args, e.contents)
	var leaves []expr.Node
	for _, v := range args {
		e.collectLeaves(v, &leaves)
	}
	if len(leaves) == 0 || e.fault != nil {
		return Value{}, false
	}
	typed, settings := e.formula.typed, e.settings
	compute := func(x []float64) Value {
		own := &Evaluator{graph: new(expr.Graph), settings: settings}
		own.formula, own.current = &Formula{typed: typed}, &part{kind: partCall, index: functionIndex[f.name]}
		result := f.eager(own, mapped(args, func(v Value) Value { return substituted(v, &x) }))
		if own.fault != nil {
			return uncomputed
		}
		return result
	}
	sample, fixed := sampleOf(compute, len(leaves))
	rows, columns := sample.Size()
	if !fixed {
		return Value{}, false
	}
	numeric := true
	result := e.tabulate(rows, columns, func(i, j int) Value {
		v := e.wrap(e.graph.Call(&expr.Function{Name: f.name, Cost: 200 + 30*len(leaves), Value: func(x []float64) float64 {
			computed := compute(x)
			entry := computed.At(i, j)
			if height, width := computed.Size(); computed == uncomputed || !entry.failed() && (height != rows || width != columns || !isLike(entry, sample.At(i, j))) {
				return expr.Uncomputed()
			} else if entry.failed() {
				return expr.UndefinedValue(uint8(entry.code))
			}
			return entry.number
		}}, leaves))
		if sample.At(i, j).kind == KindLogical {
			return e.compare(opGreater, v, Number(0.5))
		}
		numeric = numeric && sample.At(i, j).kind != KindText
		return v
	})
	return result.simplified(), numeric
}

var uncomputed = failure(errValue, "it cannot be computed")

// isLike says that a result is of the kind that the sample led the formula to expect.
func isLike(v, sample Value) bool {
	return v.kind != KindText && (v.kind == KindLogical) == (sample.kind == KindLogical)
}

// sampleOf computes a function at made-up values, to learn the size and the kind of its result.
// fixed says that the size is the same at all of them.
func sampleOf(compute func(x []float64) Value, leaves int) (sample Value, fixed bool) {
	sample = failure(errValue, "")
	const date = 50_000
	for _, scale := range []float64{1, 0.1, 7, date} {
		if scale == date && !sample.failed() {
			break
		}
		x := make([]float64, leaves)
		for i := range x {
			x[i] = scale * (1 + math.Mod(float64(i*i+1)*math.Phi, 1))
		}
		next := compute(x)
		rows, columns := sample.Size()
		switch height, width := next.Size(); {
		case sample.failed():
			sample = next
		case !next.failed() && (height != rows || width != columns):
			return sample, false
		}
	}
	return sample, true
}

// collectLeaves lists the nodes in a value, in the order in which substituted replaces them.
func (e *Evaluator) collectLeaves(v Value, leaves *[]expr.Node) {
	switch v.kind {
	case KindVarying, KindCondition:
		*leaves = append(*leaves, e.node(e.numeric(v)))
	case KindChoice:
		e.collectLeaves(*v.array.selector, leaves)
		for _, outcome := range v.array.values {
			e.collectLeaves(outcome, leaves)
		}
	case KindArray:
		for _, entry := range v.array.stored() {
			e.collectLeaves(entry, leaves)
		}
		e.collectLeaves(v.array.fill, leaves)
	default:
	}
}

// substituted gives v as a constant, and takes the numbers that it uses off the front of x.
func substituted(v Value, x *[]float64) Value {
	each := func(v Value) Value { return substituted(v, x) }
	switch v.kind {
	case KindVarying, KindCondition:
		number := (*x)[0]
		*x = (*x)[1:]
		if v.kind == KindCondition && expr.IsFinite(number) {
			return Logical(number != 0)
		}
		return FromNumber(number)
	case KindChoice:
		selector, outcomes := each(*v.array.selector), mapped(v.array.values, each)
		if selector.failed() {
			return selector
		}
		return outcomes[1-int(selector.number)]
	case KindArray:
		if v.array.numbers != nil {
			return v
		}
		a := array{rows: v.array.rows, columns: v.array.columns, sparse: v.array.sparse, positions: v.array.positions, labels: v.array.labels}
		a.values = mapped(v.array.values, each)
		a.fill = each(v.array.fill)
		return a.value()
	}
	return v
}

// FromNumber gives the value of a node as a cell would hold it.
func FromNumber(x float64) Value {
	if code, coded := expr.CodeOf(x); coded && int(code) < len(errorNames) {
		return failure(errorCode(code), "")
	}
	return finite(x)
}

// shaped is a function of one number whose profile is known, so that it can be bounded.
func (e *Evaluator) shaped(v Value, value func(float64) float64, profile *expr.Profile) Value {
	if v = e.numeric(v); v.kind != KindVarying {
		return e.apply(e.functionName(), v, value, nil)
	}
	fn := &expr.Function{Name: e.functionName(), Value: func(x []float64) float64 { return value(x[0]) }, Profile: profile}
	return e.wrap(e.graph.Call(fn, []expr.Node{e.node(v)}))
}
