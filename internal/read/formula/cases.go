package formula

import (
	"errors"
	"slices"

	"kaplan/internal/expr"
)

// OFFSET, INDIRECT or a text cannot take a value that depends on decisions. If that is a test, or a
// whole number with few values, the formula is evaluated once for each, and the results are joined by tests.

// mostCases limits the evaluations of one formula, which multiply with each further key.
const mostCases = 5000

// pin gives a key one of its values.
type pin struct{ key, value Value }

// settled gives a value as it is in the case at work.
func (e *Evaluator) settled(v Value) Value {
	for len(e.pinned) > 0 && v.varies() {
		key := keyOf(v)
		k := slices.IndexFunc(e.pinned, func(p pin) bool { return p.key == key })
		switch {
		case k < 0:
			return v
		case v.kind != KindChoice:
			return e.pinned[k].value
		}
		v = v.array.values[1-int(e.pinned[k].value.number)]
	}
	return v
}

func keyOf(v Value) Value {
	if v.kind == KindChoice {
		return *v.array.selector
	}
	return v
}

// needsValueOf is needsConstant for a value that could be taken case by case.
func (e *Evaluator) needsValueOf(v Value) Value {
	first := e.fault == nil
	result := e.needsConstant()
	if fault, ok := errors.AsType[*Error](e.fault); ok && first {
		fault.key = keyOf(v)
	}
	return result
}

// byCases computes a value, and does so again for each case of any key that stops it.
func (e *Evaluator) byCases(compute func() Value) Value {
	v := compute()
	fault, ok := errors.AsType[*Error](e.fault)
	if !ok || !fault.key.varies() || !e.settled(fault.key).varies() {
		return v
	}
	key, outer := fault.key, e.pinned
	at := func(value Value) Value {
		if e.evaluations++; e.evaluations > mostCases {
			return e.stop(fault)
		}
		e.pinned = slices.Concat(outer, []pin{{key, value}})
		defer func() { e.pinned = outer }()
		return e.byCases(compute).simplified()
	}
	e.fault = nil
	if key.kind == KindCondition {
		return e.joined(key, at(Logical(true)), at(Logical(false)), fault)
	}
	values, ok := e.wholeRange(key)
	if !ok || values.Hi-values.Lo >= mostTurns {
		return e.stop(fault)
	}
	result := at(Number(values.Lo))
	for value, last := values.Lo+1, result; value <= values.Hi && e.fault == nil; value++ {
		if next := at(Number(value)); next != last {
			result, last = e.joined(e.compare(opAtLeast, key, Number(value)), next, result, fault), next
		}
	}
	return e.joined(e.compare(opAtLeast, key, Number(values.Lo)), result, result, fault)
}

func (e *Evaluator) wholeRange(v Value) (expr.Interval, bool) {
	return e.graph.WholeRange(e.node(v), func(variable int) (expr.Interval, bool) {
		if e.book == nil {
			return expr.Interval{}, false
		}
		return e.book.WholeRange(variable)
	})
}

// joined is IF on the results of two cases. Arrays whose size depends on the case end in the fault.
func (e *Evaluator) joined(test, yes, no Value, fault error) Value {
	rows, columns := yes.Size()
	if height, width := no.Size(); height != rows || width != columns {
		return e.stop(fault)
	}
	return e.broadcast([]Value{yes, no}, func(v []Value) Value { return e.either(test, v[0], v[1]) })
}

// either is choose, but keeps a blank, which is not 0 to every function.
func (e *Evaluator) either(test, yes, no Value) Value {
	if test.kind == KindCondition && (yes.isEmpty() || no.isEmpty()) {
		return newChoice(test, yes, no)
	}
	return e.choose(test, yes, no)
}

// placeAmong finds a number among others that may depend on decisions, as find does, and gives its place
// in the vector, or none. It fails where an entry may be of another kind, or an error, which Excel passes over.
func (e *Evaluator) placeAmong(vector *array, key Value, how search) (Value, bool) {
	var entries []Value
	var places []int
	for i, v := range vector.stored() {
		if v.kind == KindChoice || v.kind == KindVarying && e.graph.MayFail(v.node) || how.anyKind && !v.isNumeric() && !v.isEmpty() {
			return Value{}, false
		}
		if v.isNumeric() {
			entries, places = append(entries, v), append(places, i)
		}
	}
	if !key.isNumeric() || !vector.isVector() || len(entries) > mostTurns || how.anyKind && (how.near != 0 || how.sorted) {
		return Value{}, false
	}
	placeOf := func(k int) Value {
		if k < 0 {
			return whole(none)
		}
		return whole(places[k])
	}
	isKey := func(k int) Value { return e.compare(opEqual, entries[k], key) }
	if !how.sorted {
		result := placeOf(none)
		for k := range entries {
			if !how.descending {
				k = len(entries) - 1 - k
			}
			result = e.choose(isKey(k), placeOf(k), result)
		}
		return result, true
	}
	comesBefore := map[bool]operator{false: opLess, true: opGreater}[how.descending]
	var bisect func(low, high int) Value
	bisect = func(low, high int) Value {
		if low > high {
			return placeOf(high)
		}
		middle, lastEqual := (low+high)/2, placeOf(high)
		for k := high; k > middle; k-- {
			lastEqual = e.choose(isKey(k), lastEqual, placeOf(k-1))
		}
		return e.choose(e.compare(comesBefore, entries[middle], key), bisect(middle+1, high), e.choose(isKey(middle), lastEqual, bisect(low, middle-1)))
	}
	return bisect(0, len(entries)-1), true
}
