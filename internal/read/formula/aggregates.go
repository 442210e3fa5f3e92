package formula

import (
	"slices"

	"kaplan/internal/expr"
)

// reducer turns the numbers of a list into one.
type reducer func(e *Evaluator, numbers []Value) Value

// reducing adds a function of all the numbers in its arguments.
func reducing(names string, reduce reducer) {
	eager(names, "|r", 1, func(e *Evaluator, args []Value) Value { return e.reduce(args, numbersOnly, reduce) })
}

func init() {
	eager("SUM", "|r", 1, func(e *Evaluator, args []Value) Value { return e.reduce(args, exceptZeros, sum) })
	eager("SUMSQ", "|r", 1, func(e *Evaluator, args []Value) Value { return e.reduce(args, exceptZeros, sumOfSquares) })
	reducing("PRODUCT", productOf)
	eager("AVERAGE", "|r", 1, func(e *Evaluator, args []Value) Value {
		hasChoice := false
		e.each(args, func(v Value, _ int, direct bool) { hasChoice = hasChoice || v.kind == KindChoice && !direct })
		if hasChoice {
			return e.div(e.reduce(args, exceptZeros, sum), countNumbers(e, args))
		}
		return e.reduce(args, numbersOnly, mean)
	})
	reducing("MAX", largest)
	reducing("MIN", smallest)
	reducing("GEOMEAN", geometricMean)
	reducing("HARMEAN", harmonicMean)
	for name, reduce := range map[string]reducer{"AVERAGEA": mean, "MAXA": largest, "MINA": smallest,
		"VARA": variance(sample), "VARPA": variance(population), "STDEVA": standardDeviation(sample), "STDEVPA": standardDeviation(population)} {
		eager(name, "|r", 1, func(e *Evaluator, args []Value) Value { return e.reduce(args, textAsZero, reduce) })
	}
	eager("PERCENTOF", "aa", 2, func(e *Evaluator, args []Value) Value {
		return e.div(e.reduce(args[:1], exceptZeros, sum), e.reduce(args[1:], exceptZeros, sum))
	})
	eager("COUNT", "|r", 1, countNumbers)
	eager("COUNTA", "|r", 1, countFilled)
	eager("COUNTBLANK", "r", 1, func(e *Evaluator, args []Value) Value {
		return e.count(args, func(v Value, _ bool) Value { return Logical(v.isEmpty() || v.kind == KindText && v.text == "") })
	})
}

// gathering says which entries of a range count as numbers.
type gathering uint8

const (
	numbersOnly gathering = iota
	exceptZeros           // the zeros that fill a sparse array may be skipped
	textAsZero            // texts count as 0 and logical values as 0 or 1
)

// each visits every value in the arguments, with how often it occurs and whether
// it was given directly and not in a range or an array.
func (e *Evaluator) each(args []Value, visit func(v Value, times int, direct bool)) {
	inside := func(v Value) {
		if v.kind != KindArray {
			visit(v, 1, false)
			return
		}
		for _, entry := range v.array.stored() {
			visit(entry, 1, false)
		}
		if times := v.array.unstored(); times > 0 {
			visit(v.array.fill, times, false)
		}
	}
	for _, v := range args {
		switch v.kind {
		case kindReference:
			for _, a := range v.Areas() {
				inside(e.cells(a))
			}
		case KindArray:
			inside(v)
		default:
			visit(v, 1, true)
		}
	}
}

// gather lists the numbers in the arguments, or gives the first error among them.
// As in Excel, texts and logical values count only when they are given directly.
func (e *Evaluator) gather(args []Value, how gathering) (numbers []Value, bad Value) {
	if len(args) == 1 && len(args[0].Areas()) == 1 && !args[0].Areas()[0].isCell() {
		args = []Value{e.contents(args[0])}
	}
	if a := args[0].array; a != nil {
		numbers = make([]Value, 0, min(len(a.values)+len(a.numbers), MaxArray))
	}
	e.each(args, func(v Value, times int, direct bool) {
		switch {
		case v.isNumeric() || v.failed():
		case v.kind == KindChoice && !direct && how == exceptZeros:
			v = e.numberOrZero(v)
		case v.kind == KindChoice && !direct:
			bad = e.needsConstant() // how many numbers there are depends on decisions
		case how == textAsZero && v.kind == KindText && !direct:
			v = Number(0)
		case direct || e.formula.typed || how == textAsZero && !v.isEmpty():
			v = e.numeric(v)
		default:
			return
		}
		switch {
		case bad.failed() || times > 1 && how == exceptZeros && v == Number(0):
		case v.failed():
			bad = v
		case len(numbers)+times > MaxArray:
			bad = e.tooLarge()
		default:
			for range times {
				numbers = append(numbers, v)
			}
		}
	})
	return numbers, bad
}

func (e *Evaluator) reduce(args []Value, how gathering, reduce reducer) Value {
	numbers, bad := e.gather(args, how)
	if bad.failed() {
		return bad
	}
	return reduce(e, numbers)
}

// constants gives the numbers' values, refusing any that depends on a decision.
func (e *Evaluator) constants(numbers []Value) []float64 {
	x := make([]float64, len(numbers))
	for i, v := range numbers {
		if x[i] = v.number; v.varies() {
			e.needsConstant()
		}
	}
	return x
}

func (e *Evaluator) nodes(numbers []Value) []expr.Node { return column(numbers).Nodes(e.graph) }

func mapped(numbers []Value, f func(Value) Value) []Value {
	results := make([]Value, len(numbers))
	for i, v := range numbers {
		results[i] = f(v)
	}
	return results
}

func size(numbers []Value) Value { return Number(float64(len(numbers))) }

func sum(e *Evaluator, numbers []Value) Value          { return e.add(numbers...) }
func sumOfSquares(e *Evaluator, numbers []Value) Value { return e.add(mapped(numbers, e.square)...) }
func mean(e *Evaluator, numbers []Value) Value         { return e.div(e.add(numbers...), size(numbers)) }
func largest(e *Evaluator, numbers []Value) Value      { return e.extreme(1, numbers...) }
func smallest(e *Evaluator, numbers []Value) Value     { return e.extreme(-1, numbers...) }

func productOf(e *Evaluator, numbers []Value) Value {
	if len(numbers) == 0 {
		return Number(0)
	}
	factor, nodes := 1.0, []expr.Node(nil)
	for _, v := range numbers {
		if factor *= v.number; v.failed() {
			return v
		}
		if v.varies() {
			nodes = append(nodes, v.node)
		}
	}
	if len(nodes) == 0 {
		return finite(factor)
	}
	return e.mul(finite(factor), e.wrap(e.graph.Monomial(nodes, nil)))
}

// requirePositive gives an error if there is no number, or a constant one is not positive.
func (e *Evaluator) requirePositive(numbers []Value) Value {
	if len(numbers) == 0 || slices.ContainsFunc(numbers, func(v Value) bool { return !v.varies() && v.number <= 0 }) {
		return failure(errNumber, e.functionName()+" needs positive numbers")
	}
	return Value{}
}

func geometricMean(e *Evaluator, numbers []Value) Value {
	if bad := e.requirePositive(numbers); bad.failed() {
		return bad
	}
	share := 1 / float64(len(numbers))
	return productOf(e, mapped(numbers, func(v Value) Value { return e.power(v, share) }))
}

func harmonicMean(e *Evaluator, numbers []Value) Value {
	if bad := e.requirePositive(numbers); bad.failed() {
		return bad
	}
	reciprocal := func(v Value) Value {
		if v.varies() { // by way of its root, so that it is undefined below zero, as in Excel
			return e.power(e.power(v, 0.5), -2)
		}
		return e.power(v, -1)
	}
	return e.div(size(numbers), e.add(mapped(numbers, reciprocal)...))
}

func (e *Evaluator) count(args []Value, counts func(v Value, direct bool) Value) Value {
	var counted []Value
	total := 0.0
	e.each(args, func(v Value, times int, direct bool) {
		if test := e.distribute(v, func(v Value) Value { return counts(v, direct) }); test.varies() {
			counted = append(counted, e.scale(float64(times), test))
		} else {
			total += float64(times) * test.number
		}
	})
	return e.add(append(counted, Number(total))...)
}

func countNumbers(e *Evaluator, args []Value) Value {
	return e.count(args, func(v Value, direct bool) Value {
		if direct {
			v = e.numeric(v)
		}
		return e.isNumber(v)
	})
}

func countFilled(e *Evaluator, args []Value) Value {
	return e.count(args, func(v Value, _ bool) Value { return Logical(v.kind != KindBlank) })
}
