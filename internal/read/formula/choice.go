package formula

import (
	"slices"

	"kaplan/internal/expr"
)

// A choice such as IF(x>0, x, "") is no number, so it cannot be a node. It is kept as it stands,
// and whatever reads it is applied to each outcome in turn, until numbers come of that.

func newChoice(selector Value, outcomes ...Value) Value {
	return Value{kind: KindChoice, array: &array{selector: &selector, values: outcomes}}
}

// distribute applies f to a value or, if that is a choice, to each of its outcomes.
func (e *Evaluator) distribute(v Value, f func(Value) Value) Value {
	if v.kind != KindChoice {
		return f(v)
	}
	if e.outcomes++; e.outcomes > mostOutcomes {
		return e.refuse("its texts depend on the decisions in more than %d ways", mostOutcomes)
	}
	outcomes := mapped(v.array.values, func(outcome Value) Value { return e.firstEntry(e.distribute(outcome, f)) })
	return e.choose(*v.array.selector, outcomes[0], outcomes[1])
}

// mostOutcomes limits the choices that one formula takes apart, which multiply when they meet.
const mostOutcomes = 1 << 16

// distributeAll applies f to values of which the one at place is a choice.
func (e *Evaluator) distributeAll(values []Value, place int, f func([]Value) Value) Value {
	return e.distribute(values[place], func(outcome Value) Value {
		chosen := slices.Clone(values)
		chosen[place] = outcome
		return f(chosen)
	})
}

// numberOrZero reads an entry of a range as SUM does.
func (e *Evaluator) numberOrZero(v Value) Value {
	return e.distribute(v, func(v Value) Value {
		if v.isNumeric() || v.failed() {
			return v
		}
		return Number(0)
	})
}

// branchNode gives the node for one outcome of a choice between numbers and errors.
func (e *Evaluator) branchNode(v Value) expr.Node {
	if v.failed() {
		return e.graph.Undefined(uint8(v.code))
	}
	return e.node(v)
}

// catching says which errors a function such as IFERROR looks for.
type catching uint8

const (
	everyError catching = iota
	notAvailable
	otherErrors
)

func (c catching) catches(code errorCode) bool {
	return c == everyError || (code == errNotAvailable) == (c == notAvailable)
}

// isError gives TRUE, FALSE or the condition under which v is an error of this kind.
func (e *Evaluator) isError(v Value, kind catching) Value {
	return e.distribute(v, func(v Value) Value {
		if !v.varies() {
			return Logical(v.failed() && kind.catches(v.code))
		}
		if e.faults[kind] == nil {
			e.faults[kind] = e.graph.Faults(func(code uint8, coded bool) bool {
				if !coded {
					code = uint8(errNumber)
				}
				return kind.catches(errorCode(code))
			})
		}
		return e.compare(opGreater, e.wrap(e.faults[kind].Of(v.node)), Number(0.5))
	})
}
