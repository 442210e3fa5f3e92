package formula

import (
	"math"
	"slices"
)

func lazy(names, parameters string, least int, body func(*Evaluator, []int32) Value) {
	define(names, function{parameters: parameters, least: least, lazy: body, traits: selective})
}

func init() {
	lazy("IF", "vrr", 2, func(e *Evaluator, args []int32) Value {
		return e.branch(e.operand(args[0]), args[1], func() Value {
			if len(args) < 3 {
				return Logical(false)
			}
			return e.evaluate(args[2])
		})
	})
	lazy("IFS", "|vr", 2, func(e *Evaluator, args []int32) Value { return e.cases(args, e.operand) })
	lazy("SWITCH", "v|r", 3, func(e *Evaluator, args []int32) Value {
		key := e.operand(args[0])
		return e.cases(args[1:], func(n int32) Value { return e.binary(opEqual, key, e.operand(n)) })
	})
	lazy("IFERROR", "vv", 2, func(e *Evaluator, args []int32) Value { return e.recover(args, everyError) })
	lazy("IFNA", "vv", 2, func(e *Evaluator, args []int32) Value { return e.recover(args, notAvailable) })
	lazy("CHOOSE", "c|r", 2, chooseByIndex)
	lazy("LET", "r|rr", 3, let)
	eager("TRUE", "", 0, func(*Evaluator, []Value) Value { return Logical(true) })
	eager("FALSE", "", 0, func(*Evaluator, []Value) Value { return Logical(false) })
	eager("NA", "", 0, func(*Evaluator, []Value) Value { return failure(errNotAvailable, "") })
	eager("NOT", "v", 1, func(e *Evaluator, args []Value) Value { return e.not(args[0]) })
	connective("AND", smallest)
	connective("OR", largest)
	connective("XOR", func(e *Evaluator, truths []Value) Value {
		total := e.add(truths...)
		return e.sub(total, e.toMultiple((*Evaluator).floor, total, Number(2)))
	})
	defineInformation()
}

// branch evaluates the part yes or calls no, as test says; both if it must.
func (e *Evaluator) branch(test Value, yes int32, no func() Value) Value {
	keepsReferences := e.gathered == e.current
	present := func(v Value) Value {
		if v.kind == kindOmitted {
			return Number(0)
		}
		return v
	}
	if test = test.simplified(); test.kind != KindArray {
		switch test = e.implied(e.logical(test)); {
		case test.failed():
			return test
		case test == Logical(true):
			return present(e.evaluate(yes))
		case test == Logical(false):
			return present(no())
		}
	}
	opposite := test
	opposite.test = opposites[test.test]
	if keepsReferences && test.kind == KindCondition {
		picked := []Value{e.assuming(test, func() Value { return present(e.evaluate(yes)) }), e.assuming(opposite, func() Value { return present(no()) })}
		if slices.ContainsFunc(picked, e.refersToOtherThanNumbers) {
			return Value{kind: KindChoice, array: &array{selector: &test, values: picked}, text: ofReferences}
		}
		return e.broadcast([]Value{e.dereference(picked[0]), e.dereference(picked[1])}, func(v []Value) Value { return e.choose(test, v[0], v[1]) })
	}
	outcomes := []Value{test, e.assuming(test, func() Value { return e.operand(yes) }), e.assuming(opposite, func() Value { return e.dereference(no()) })}
	return e.broadcast(outcomes, func(v []Value) Value { return present(e.choose(v[0], v[1], v[2])) })
}

// ofReferences marks a choice between references, as in MIN(IF(x>0, B1, C1)). An aggregate passes
// over their blanks and texts, so it must be applied to each in turn.
const ofReferences = "references"

func (e *Evaluator) refersToOtherThanNumbers(v Value) (found bool) {
	if v.kind == kindReference {
		e.each([]Value{v}, func(entry Value, _ int, _ bool) { found = found || !entry.isNumeric() })
	}
	return found
}

// assuming evaluates a branch in which a condition is known to hold, so that the last test of
// an IFS that covers every number needs no default.
func (e *Evaluator) assuming(condition Value, branch func() Value) Value {
	if condition.kind != KindCondition {
		return branch()
	}
	outer := e.assumed
	e.assumed = append(slices.Clip(outer), condition)
	defer func() { e.assumed = outer }()
	return branch()
}

// cases gives the outcome paired with the first test that holds, or a last
// argument that has no partner.
func (e *Evaluator) cases(args []int32, test func(int32) Value) Value {
	const mostArguments = 254 // Excel's own limit, which here bounds the recursion
	switch {
	case len(args) == 0:
		return failure(errNotAvailable, "no case of "+e.functionName()+" applies")
	case len(args) == 1:
		return e.evaluate(args[0])
	case len(args) > mostArguments:
		return e.refuse("%s takes at most %d arguments", e.functionName(), mostArguments)
	}
	return e.branch(test(args[0]), args[1], func() Value { return e.cases(args[2:], test) })
}

// recover is IFERROR or IFNA.
func (e *Evaluator) recover(args []int32, kind catching) Value {
	v := e.operand(args[0]).simplified()
	if v.kind != KindArray {
		switch e.isError(v, kind) {
		case Logical(false):
			return v
		case Logical(true):
			return e.operand(args[1])
		}
	}
	return e.broadcast([]Value{v, e.operand(args[1])}, func(pair []Value) Value {
		return e.choose(e.isError(pair[0], kind), pair[1], pair[0])
	})
}

func chooseByIndex(e *Evaluator, args []int32) Value {
	pick := func(index Value) (int, Value) {
		o := e.options([]Value{index})
		i := o.whole(0, 0)
		o.require(i >= 1 && i < len(args), errValue)
		return i, o.failure
	}
	index := e.operand(args[0]).simplified()
	if index.kind == KindVarying {
		outcomes := make([]Value, len(args))
		for i := 1; i < len(args); i++ {
			outcomes[i] = e.operand(args[i]).simplified()
		}
		if v, ok := e.byStretches(index, positions(min(len(args)-1, mostTurns)), func(key Value) Value {
			if i, bad := pick(key); !bad.failed() {
				return outcomes[i]
			}
			return failure(errValue, "CHOOSE has no such outcome")
		}); ok && len(args) <= mostTurns {
			return v
		}
	}
	if index.kind != KindArray {
		i, bad := pick(index)
		if bad.failed() {
			return bad
		}
		return e.evaluate(args[i])
	}
	values := []Value{index}
	for _, n := range args[1:] {
		values = append(values, e.contents(e.evaluateAsArray(n)))
	}
	return e.broadcast(values, func(entries []Value) Value {
		i, bad := pick(entries[0])
		if bad.failed() {
			return bad
		}
		return entries[i]
	})
}

func let(e *Evaluator, args []int32) Value {
	outer := slices.Clip(e.locals)
	defer func() { e.locals = outer }()
	for ; len(args) > 1; args = args[2:] {
		p := &e.formula.parts[args[0]]
		if p.kind != partName {
			return e.refuse("LET needs a name before each value")
		}
		bound := binding{localName(e.nameOf(p)), e.evaluateAsArray(args[1])}
		e.locals = append(e.locals, bound)
	}
	return e.evaluate(args[0])
}

// connective adds a function of logical values, which combine gets as 0 and 1.
func connective(name string, combine reducer) {
	eager(name, "|r", 1, func(e *Evaluator, args []Value) Value {
		var truths []Value
		e.each(args, func(v Value, times int, direct bool) {
			// Repeats matter only by their parity.
			if v.kind == KindChoice && !direct {
				e.needsConstant()
			}
			for i := 0; i <= (times-1)%2 && (direct || !v.isEmpty()) && (v.kind != KindText || direct && !e.logical(v).failed()); i++ {
				truths = append(truths, e.numeric(e.logical(v)))
			}
		})
		if len(truths) == 0 {
			return failure(errValue, name+" is given no logical value")
		}
		return e.compare(opGreater, combine(e, truths), Number(0.5))
	})
}

func defineInformation() {
	for name, test := range map[string]func(Value) bool{
		"ISBLANK":   Value.isEmpty,
		"ISTEXT":    func(v Value) bool { return v.kind == KindText },
		"ISNONTEXT": func(v Value) bool { return v.kind != KindText },
		"ISLOGICAL": func(v Value) bool { return v.kind == KindLogical || v.kind == KindCondition },
	} {
		eager(name, "v", 1, func(_ *Evaluator, args []Value) Value { return Logical(test(args[0])) })
	}
	for name, kind := range map[string]catching{"ISERROR": everyError, "ISNA": notAvailable, "ISERR": otherErrors} {
		eager(name, "v", 1, func(e *Evaluator, args []Value) Value { return e.isError(args[0], kind) })
	}
	eager("ISNUMBER", "v", 1, func(e *Evaluator, args []Value) Value { return e.isNumber(args[0]) })
	for name, remainder := range map[string]float64{"ISEVEN": 0, "ISODD": 1} {
		eager(name, "c", 1, func(e *Evaluator, args []Value) Value {
			o := e.options(args)
			return o.result(Logical(math.Mod(math.Abs(math.Trunc(o.number(0, 0))), 2) == remainder))
		})
	}
	eager("ISREF", "r", 1, func(_ *Evaluator, args []Value) Value { return Logical(args[0].kind == kindReference) })
	eager("ERROR.TYPE", "c", 1, func(_ *Evaluator, args []Value) Value {
		if !args[0].failed() {
			return failure(errNotAvailable, "")
		}
		return whole(map[errorCode]int{errCalculation: 4}[args[0].code] + int(args[0].code) + 1)
	})
	eager("TYPE", "r", 1, func(e *Evaluator, args []Value) Value {
		return e.distribute(e.contents(args[0]).simplified(), func(v Value) Value {
			code := map[Kind]int{KindText: 2, KindLogical: 4, KindCondition: 4, KindArray: 64, kindLambda: 128}[v.kind]
			return e.choose(e.isError(v, everyError), whole(16), whole(max(code, 1)))
		})
	})
	eager("N", "r", 1, func(e *Evaluator, args []Value) Value {
		return e.ofFirstCell(args[0], func(v Value) Value {
			if v.kind == KindText {
				return Number(0)
			}
			return e.numeric(v)
		})
	})
}

// ofFirstCell applies f to the first cell of a range, as N and T do, or to each entry of an array.
func (e *Evaluator) ofFirstCell(v Value, f func(Value) Value) Value {
	if v.kind == kindReference {
		v = e.entry(v, 0, 0)
	}
	return e.broadcast([]Value{v}, func(entries []Value) Value { return e.distribute(entries[0], f) })
}

// isNumber gives TRUE, FALSE or the condition under which v is a number.
func (e *Evaluator) isNumber(v Value) Value {
	return e.distribute(v, func(v Value) Value {
		if v.kind == KindVarying {
			return e.not(e.isError(v, everyError))
		}
		return Logical(v.kind == KindNumber)
	})
}
