package formula

import (
	"fmt"
	"slices"
)

// broadcast applies f entry by entry to arguments of which some are arrays. f must
// not keep its slice.
func (e *Evaluator) broadcast(args []Value, f func([]Value) Value) Value {
	args = slices.Clone(args)
	var arrays []*array
	for i := range args {
		if args[i] = args[i].simplified(); args[i].kind == KindArray {
			arrays = append(arrays, args[i].array)
		}
	}
	if len(arrays) == 0 {
		return f(args)
	}
	if e.formula.typed {
		return e.broadcastTyped(args, f)
	}
	rows, columns, sparse := 1, 1, true
	for _, a := range arrays {
		rows, columns = max(rows, a.rows), max(columns, a.columns)
		sparse = sparse && a.sparse && a.sameShape(arrays[0])
	}
	entries := make([]Value, len(args))
	entry := func(pick func(Value) Value) Value {
		for k := range args {
			entries[k] = pick(args[k])
		}
		return e.firstEntry(f(entries))
	}
	at := func(i, j int) Value { return entry(func(v Value) Value { return v.At(i, j) }) }
	if !sparse {
		return e.tabulate(rows, columns, at)
	}
	block := Block{&array{rows: rows, columns: columns, sparse: true}}
	for position := range storedPositions(arrays) {
		block.put(position, at(position/columns, position%columns))
	}
	block.a.fill = entry(func(v Value) Value {
		if v.kind == KindArray {
			return v.array.fill
		}
		return v
	})
	return block.Value()
}

// firstEntry gives the one value that stands for an array or a range.
func (e *Evaluator) firstEntry(v Value) Value {
	if v.kind == kindReference {
		if !v.array.areas[0].isCell() {
			return e.refuse("%s gives an array of ranges", e.functionName())
		}
		return e.cell(v.array.areas[0].At(0, 0))
	}
	return v.At(0, 0)
}

// broadcastTyped is stricter than Excel: only a single number is repeated, so that
// a slip in the sizes is reported and never computed with.
func (e *Evaluator) broadcastTyped(args []Value, f func([]Value) Value) Value {
	arrays := make([]*array, 0, len(args))
	for _, v := range args {
		if v.kind == KindArray {
			arrays = append(arrays, v.array)
		}
	}
	shared := e.align(arrays, false)
	first := arrays[0]
	for _, a := range arrays {
		if !a.sameShape(first) && (!pairable(a, first) || a.turned || first.turned) {
			return e.mismatch(first, a)
		}
	}
	entries := make([]Value, len(args))
	result := e.tabulate(first.rows, first.columns, func(i, j int) Value {
		next := 0
		for k, v := range args {
			if entries[k] = v; v.kind == KindArray {
				entries[k] = arrays[next].at(i*first.columns + j)
				next++
			}
		}
		return e.single(f(entries))
	})
	if result.kind == KindArray {
		result.array.labels, result.array.turned = shared, first.turned
	}
	return result
}

// pairable tells whether a and b are vectors of one length, whichever way they lie.
func pairable(a, b *array) bool { return a.isVector() && b.isVector() && a.len() == b.len() }

// mismatch is the error for arrays that do not fit each other.
func (e *Evaluator) mismatch(a, b *array) Value {
	cause := fmt.Sprintf("the sizes do not match: %s and %s", describeSize(a), describeSize(b))
	if e.formula.typed {
		return e.refuse("%s", cause)
	}
	return failure(errValue, cause)
}

func describeSize(a *array) string {
	switch {
	case a.len() == 1:
		return "a single number"
	case a.columns == 1:
		return fmt.Sprintf("a vector of %d", a.rows)
	case a.rows == 1:
		return fmt.Sprintf("a row of %d", a.columns)
	}
	return fmt.Sprintf("a %d by %d matrix", a.rows, a.columns)
}
