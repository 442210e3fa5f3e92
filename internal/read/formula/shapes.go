package formula

import (
	"fmt"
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
	selecting("SORT", "accc", 1, sorted)
	selecting("TAKE", "acc", 2, func(o *options) Value { return o.trimmed(true) })
	selecting("DROP", "acc", 2, func(o *options) Value { return o.trimmed(false) })
	selecting("CHOOSEROWS", "a|c", 2, func(o *options) Value { return o.chosen(false) })
	selecting("CHOOSECOLS", "a|c", 2, func(o *options) Value { return o.chosen(true) })
	selecting("TOCOL", "a", 1, flattened)
	selecting("TOROW", "a", 1, func(o *options) Value { return o.e.transpose(flattened(o)) })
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
	a := o.e.contents(o.args[0]).asArray()
	return o.e.tabulate(a.len(), 1, func(i, _ int) Value { return a.at(i) })
}

// chosen picks rows or columns by number; a negative one counts from the end.
func (o *options) chosen(turn bool) Value {
	a, pick := o.byRows(turn)
	rows := make([]int, len(o.args)-1)
	for i := range rows {
		n := o.whole(i+1, 0)
		if !o.require(n != 0 && max(n, -n) <= a.rows, errValue) {
			return Value{}
		}
		if rows[i] = n - 1; n < 0 {
			rows[i] = a.rows + n
		}
	}
	return pick(rows)
}

func filter(o *options) Value {
	tests := o.e.contents(o.args[1]).asArray()
	a, pick := o.byRows(tests.rows == 1 && tests.columns > 1)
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
			v := o.keep(a.at(i*a.columns + j))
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

func sorted(o *options) Value {
	a, pick := o.byRows(o.flag(3, false))
	by, direction := o.whole(1, 1), o.whole(2, 1)
	if !o.require(by >= 1 && by <= a.columns && direction*direction == 1, errValue) {
		return Value{}
	}
	rows := make([]int, a.rows)
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(i, j int) int {
		x, y := o.keep(a.at(i*a.columns+by-1)), o.keep(a.at(j*a.columns+by-1))
		if x.isEmpty() || y.isEmpty() {
			return int(Logical(x.isEmpty()).number - Logical(y.isEmpty()).number)
		}
		return direction * order(x, y)
	})
	return pick(rows)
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
