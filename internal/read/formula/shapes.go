package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

func init() {
	optioned("SEQUENCE", "cccc", 1, func(o *options) Value {
		columns, start, step := o.whole(1, 1), o.number(2, 1), o.number(3, 1)
		return o.e.tabulate(o.whole(0, 1), columns, func(i, j int) Value { return finite(start + step*float64(i*columns+j)) })
	})
	selecting("FILTER", "aar", 2, filter)
	selecting("UNIQUE", "acc", 1, unique)
	optioned("SORT", "aaac", 1, sorted)
	optioned("SORTBY", "a|a", 2, sortedBy)
	optioned("WRAPROWS", "acr", 2, wrapped)
	optioned("WRAPCOLS", "acr", 2, func(o *options) Value { return o.e.transpose(wrapped(o)) })
	optioned("EXPAND", "accr", 2, expanded)
	selecting("TAKE", "acc", 2, func(o *options) Value { return o.trimmed(true) })
	selecting("DROP", "acc", 2, func(o *options) Value { return o.trimmed(false) })
	selecting("CHOOSEROWS", "a|a", 2, func(o *options) Value { return o.chosen(false) })
	selecting("CHOOSECOLS", "a|a", 2, func(o *options) Value { return o.chosen(true) })
	selecting("TOCOL", "acc", 1, flattened)
	selecting("TOROW", "acc", 1, func(o *options) Value { return o.e.transpose(flattened(o)) })
	eager("VSTACK", "|a", 1, func(e *Evaluator, args []Value) Value { return e.stack(mapped(args, e.contents)) })
	eager("HSTACK", "|a", 1, func(e *Evaluator, args []Value) Value {
		return e.transpose(e.stack(mapped(mapped(args, e.contents), e.transpose)))
	})
}

// byRows gives the first argument's values, turned if its columns are to be worked on.
func (o *options) byRows(turn bool) (*array, func(rows []int) Value) {
	e, v := o.e, o.e.contents(o.args[0])
	if rows, columns := v.Size(); rows > MaxArray/columns {
		v = e.tooLarge()
	}
	if turn {
		v = e.transpose(v)
	}
	return v.asArray(), func(rows []int) Value {
		_, columns := v.Size()
		picked := e.tabulate(len(rows), columns, func(i, j int) Value { return v.At(rows[i], j) })
		if turn {
			return e.transpose(picked)
		}
		return picked
	}
}

func flattened(o *options) Value {
	const blanks, errors = 1, 2
	a, _ := o.byRows(o.flag(2, false))
	ignored := o.whole(1, 0)
	o.require(ignored >= 0 && ignored <= blanks|errors, errValue)
	var kept []Value
	for i := range a.len() {
		v := a.at(i)
		if ignored&errors != 0 && o.keep(o.e.isError(v, everyError)).number != 0 || ignored&blanks != 0 && v.isEmpty() {
			continue
		}
		kept = append(kept, v)
	}
	return o.e.tabulate(len(kept), 1, func(i, _ int) Value { return kept[i] })
}

// chosen picks rows or columns by number; a negative one counts from the end.
func (o *options) chosen(turn bool) Value {
	a, pick := o.byRows(turn)
	var rows []int
	for i := 1; i < len(o.args); i++ {
		for _, n := range o.wholes(i, 0) {
			if !o.require(n != 0 && max(n, -n) <= a.rows, errValue) {
				return Value{}
			}
			if n < 0 {
				n += a.rows + 1
			}
			rows = append(rows, n-1)
		}
	}
	return pick(rows)
}

func filter(o *options) Value {
	tests := o.e.contents(o.args[1]).asArray()
	a, pick := o.byRows(tests.rows == 1 && tests.columns > 1)
	if tests.len() == 1 && a.isVector() {
		tests = column(slices.Repeat([]Value{tests.at(0)}, a.rows)).array
	}
	var kept []int
	for i := 0; o.require(tests.isVector() && tests.len() == a.rows, errValue) && i < a.rows; i++ {
		if o.keep(o.e.logical(tests.at(i))).number != 0 {
			kept = append(kept, i)
		}
	}
	if len(kept) == 0 && len(o.args) > 2 {
		return o.args[2]
	}
	return pick(kept)
}

func unique(o *options) Value {
	a, pick := o.byRows(o.flag(1, false))
	counts, keys := map[string]int{}, make([]string, a.rows)
	var kept []int
	for i := range keys {
		var key strings.Builder
		for j := range a.columns {
			v := a.at(i*a.columns + j)
			if v.varies() {
				o.keep(v)
			}
			fmt.Fprintf(&key, "%d%q", v.kind, strings.ToLower(v.String()))
		}
		keys[i] = key.String()
		if counts[keys[i]]++; counts[keys[i]] == 1 {
			kept = append(kept, i)
		}
	}
	onlyOnce := o.flag(2, false)
	return pick(slices.DeleteFunc(kept, func(i int) bool { return onlyOnce && counts[keys[i]] > 1 }))
}

// sortOrder puts blanks last, whichever the direction.
func (o *options) sortOrder(x, y Value, direction int) int {
	if x.varies() || y.varies() {
		o.e.needsConstant()
	}
	if x.isEmpty() || y.isEmpty() {
		return int(Logical(x.isEmpty()).number - Logical(y.isEmpty()).number)
	}
	return direction * order(x, y)
}

func sorted(o *options) Value {
	a, pick := o.byRows(o.flag(3, false))
	keys, directions := o.wholes(1, 1), o.wholes(2, 1)
	for k, by := range keys {
		direction := directions[min(k, len(directions)-1)]
		o.require(by >= 1 && by <= a.columns && direction*direction == 1, errValue)
	}
	if o.failed() {
		return Value{}
	}
	return pick(ascendingPlaces(a.rows, func(i, j int) (result int) {
		for k := 0; k < len(keys) && result == 0; k++ {
			result = o.sortOrder(a.at(i*a.columns+keys[k]-1), a.at(j*a.columns+keys[k]-1), directions[min(k, len(directions)-1)])
		}
		return result
	}))
}

func sortedBy(o *options) Value {
	first := o.e.contents(o.args[1]).asArray()
	a, pick := o.byRows(first.rows == 1 && first.columns > 1)
	var keys []*array
	var directions []int
	for i := 1; i < len(o.args); i += 2 {
		keys, directions = append(keys, o.e.contents(o.args[i]).asArray()), append(directions, o.wholes(i+1, 1)[0])
		if key, direction := keys[i/2], directions[i/2]; !o.require(key.sameShape(first) && key.isVector() && key.len() == a.rows && direction*direction == 1, errValue) {
			return Value{}
		}
	}
	return pick(ascendingPlaces(a.rows, func(i, j int) (result int) {
		for k := 0; k < len(keys) && result == 0; k++ {
			result = o.sortOrder(keys[k].at(i), keys[k].at(j), directions[k])
		}
		return result
	}))
}

// wholes reads argument i as one whole number or an array of them.
func (o *options) wholes(i, fallback int) []int {
	a := o.e.contents(optional(o.args, i, whole(fallback))).asArray()
	numbers := make([]int, min(a.len(), MaxArray))
	for k := range numbers {
		numbers[k] = int(max(min(o.keep(o.e.numeric(a.at(k))).number, math.MaxInt32), -math.MaxInt32))
	}
	return numbers
}

// padding is what argument i says to put where an array has no entry.
func (o *options) padding(i int) Value {
	return o.e.firstEntry(o.e.contents(optional(o.args, i, failure(errNotAvailable, "the array has no entry here"))))
}

func wrapped(o *options) Value {
	a, length := o.e.contents(o.args[0]).asArray(), o.whole(1, 0)
	if !o.require(a.isVector(), errValue) || !o.require(length >= 1, errNumber) {
		return Value{}
	}
	return o.e.tabulate((a.len()+length-1)/length, length, func(i, j int) Value {
		if i*length+j < a.len() {
			return a.at(i*length + j)
		}
		return o.padding(2)
	})
}

func expanded(o *options) Value {
	a := o.e.contents(o.args[0]).asArray()
	rows, columns := o.whole(1, a.rows), o.whole(2, a.columns)
	if !o.require(rows >= a.rows && columns >= a.columns, errValue) {
		return Value{}
	}
	return o.e.tabulate(rows, columns, func(i, j int) Value {
		if i < a.rows && j < a.columns {
			return a.at(i*a.columns + j)
		}
		return o.padding(3)
	})
}

// trimmed takes or drops rows and columns at the start or, if negative, at the end.
func (o *options) trimmed(take bool) Value {
	span := func(i, length int) (start, count int) {
		n := max(-length, min(length, o.whole(i, 0)))
		switch {
		case optional(o.args, i, Value{}).isEmpty():
			return 0, length
		case take && n < 0:
			return length + n, -n
		case take:
			return 0, n
		}
		return max(n, 0), length - max(n, -n)
	}
	height, width := o.args[0].Size()
	top, rows := span(1, height)
	left, columns := span(2, width)
	return o.e.section(o.args[0], top, left, rows, columns)
}

func (e *Evaluator) stack(blocks []Value) Value {
	type source struct {
		block *array
		row   int
	}
	var rows []source
	width := 0
	for _, v := range blocks {
		a := v.asArray()
		if width = max(width, a.columns); len(rows)+a.rows > MaxArray {
			return e.tooLarge()
		}
		for i := range a.rows {
			rows = append(rows, source{a, i})
		}
	}
	return e.tabulate(len(rows), width, func(i, j int) Value {
		if s := rows[i]; j < s.block.columns {
			return s.block.at(s.row*s.block.columns + j)
		}
		return failure(errNotAvailable, "the stacked arrays differ in size")
	})
}
