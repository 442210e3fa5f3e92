package formula

import "slices"

// lambda is a function that a formula has made, with the names in force where it did.
type lambda struct {
	builtIn    int32 // or else one of Excel's own, as in BYROW(a, SUM); none if not
	formula    *Formula
	site       Site
	locals     []binding
	parameters []string
	body       int32
}

func lambdaValue(l *lambda) Value { return Value{kind: kindLambda, array: &array{lambda: l}} }

// IsLambda says whether the value is a function.
func (v Value) IsLambda() bool { return v.kind == kindLambda }

func init() {
	lazy("LAMBDA", "|r", 1, func(e *Evaluator, args []int32) Value {
		l := &lambda{builtIn: none, formula: e.formula, site: e.site, locals: slices.Clip(e.locals), body: args[len(args)-1]}
		for _, n := range args[:len(args)-1] {
			if e.formula.parts[n].kind != partName {
				return e.refuse("LAMBDA needs a name for each parameter")
			}
			l.parameters = append(l.parameters, localName(e.nameOf(&e.formula.parts[n])))
		}
		return lambdaValue(l)
	})
	eager("ISOMITTED", "r", 1, func(_ *Evaluator, args []Value) Value { return Logical(args[0].kind == kindOmitted) })
	eager("MAP", "a|a", 2, func(e *Evaluator, args []Value) Value {
		last := len(args) - 1
		rows, columns := args[0].Size()
		return e.tabulate(rows, columns, func(i, j int) Value {
			return e.entryFrom(args[last], mapped(args[:last], func(v Value) Value { return e.contents(v).At(i, j) })...)
		})
	})
	eager("BYROW", "aa", 2, func(e *Evaluator, args []Value) Value {
		rows, _ := args[0].Size()
		return e.tabulate(rows, 1, func(i, _ int) Value { return e.entryFrom(args[1], e.line(args[0], false, i)) })
	})
	eager("BYCOL", "aa", 2, func(e *Evaluator, args []Value) Value {
		_, columns := args[0].Size()
		return e.tabulate(1, columns, func(_, j int) Value { return e.entryFrom(args[1], e.line(args[0], true, j)) })
	})
	optioned("MAKEARRAY", "cca", 3, func(o *options) Value {
		rows, columns := o.whole(0, 1), o.whole(1, 1)
		if !o.require(rows > 0 && columns > 0, errValue) {
			return Value{}
		}
		return o.e.tabulate(rows, columns, func(i, j int) Value { return o.e.entryFrom(o.args[2], whole(i+1), whole(j+1)) })
	})
	eager("REDUCE", "aaa", 2, func(e *Evaluator, args []Value) Value {
		total, _ := e.accumulate(args)
		return total
	})
	eager("SCAN", "aaa", 2, func(e *Evaluator, args []Value) Value {
		_, totals := e.accumulate(args)
		return totals
	})
}

// accumulate folds an array with a lambda, and gives the last total and all of them.
func (e *Evaluator) accumulate(args []Value) (total, totals Value) {
	if len(args) == 2 {
		args = []Value{{kind: kindOmitted}, args[0], args[1]}
	}
	total, entries := e.contents(args[0]), e.contents(args[1])
	rows, columns := entries.Size()
	totals = e.tabulate(rows, columns, func(i, j int) Value {
		if total.kind == kindOmitted {
			total = entries.At(i, j)
		} else {
			total = e.contents(e.applyLambda(args[2], []Value{total, entries.At(i, j)}))
		}
		return oneEntry(total)
	})
	return total, totals
}

// entryFrom applies a lambda that must give one value.
func (e *Evaluator) entryFrom(f Value, args ...Value) Value {
	return oneEntry(e.contents(e.applyLambda(f, args)))
}

func oneEntry(v Value) Value {
	if v = v.simplified(); v.kind == KindArray || v.kind == kindLambda {
		return failure(errCalculation, "an array cannot hold another")
	}
	return v
}

// callValue applies a lambda to the arguments from part first on.
func (e *Evaluator) callValue(f Value, first int32) Value {
	var args []Value
	for n := first; n != none; n = e.formula.parts[n].next {
		args = append(args, e.evaluateAsArray(n))
	}
	return e.applyLambda(f, args)
}

func (e *Evaluator) applyLambda(f Value, args []Value) Value {
	const deepestCalls = 1024 // Excel's own limit is about this
	switch {
	case f.failed():
		return f
	case f.kind != kindLambda:
		return failure(errValue, "a LAMBDA is needed here")
	case f.array.lambda.builtIn != none:
		return e.invokeOn(&functions[f.array.lambda.builtIn], args)
	case len(args) > len(f.array.lambda.parameters):
		return failure(errValue, "a LAMBDA is given too many arguments")
	case e.calls >= deepestCalls:
		return e.refuse("a LAMBDA calls itself more than %d times over", deepestCalls)
	case e.fault != nil:
		return failure(errValue, "")
	}
	l := f.array.lambda
	site := l.site
	site.Array = true
	e.calls++
	defer func() { e.calls-- }()
	return e.checked(e.within(l.formula, site, func() Value {
		e.locals = slices.Clip(l.locals)
		for i, name := range l.parameters {
			e.locals = append(e.locals, binding{name, optional(args, i, Value{kind: kindOmitted})})
		}
		return e.evaluate(l.body)
	}))
}

// invokeOn calls one of Excel's functions with values that have been computed already.
func (e *Evaluator) invokeOn(f *function, args []Value) Value {
	if f.eager == nil || !f.takes(len(args)) {
		return e.refuse("%s cannot stand for a LAMBDA here", f.name)
	}
	var spread []int
	for i := range args {
		if letter := f.parameter(i); letter == 'v' || letter == 'c' {
			if args[i] = e.contents(args[i]); args[i].kind == KindArray {
				spread = append(spread, i)
			}
		}
	}
	return e.invokeOver(f, args, spread)
}
