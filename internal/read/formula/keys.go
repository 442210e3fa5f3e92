package formula

import (
	"math"
	"slices"

	"kaplan/internal/expr"
)

// A lookup is constant between the values of its key at which it turns. With a key that depends on
// decisions, it is computed on each such stretch, and the results are joined by tests of the key.

// mostTurns limits the outcomes that are written out as tests.
const mostTurns = 256

// byKeys gives the value of a lookup whose constant arguments are not all so, if it can.
func (e *Evaluator) byKeys(f *function, args []Value) (Value, bool) {
	// At position 0, INDEX gives a whole line. That comes to one value only outside an array formula or an aggregate.
	if f.name == "INDEX" && (e.site.Array || e.wantsRange || args[0].kind != kindReference) {
		return Value{}, false
	}
	if v, ok := e.fromTable(f, args); ok {
		return v, true
	}
	place := -1
	for i, v := range args {
		if place < 0 && f.parameter(i) == 'c' && v.varies() {
			place = i
		}
	}
	if place >= 0 && args[place].kind != KindVarying {
		return e.outcomeByOutcome(args[place], func(key Value) Value { return e.with(f, args, place, key) })
	}
	if turns := e.turnsOf(f, args, place); turns != nil {
		return e.byStretches(args[place], turns, func(key Value) Value { return e.with(f, args, place, key) })
	}
	holdsText := false
	e.each(args, func(v Value, _ int, _ bool) { holdsText = holdsText || v.kind == KindText || v.kind == KindChoice })
	if f.traits&(roaming|locating) != 0 || f.name == "INDEX" || holdsText && f.name != "MATCH" && f.name != "XMATCH" {
		return Value{}, false
	}
	return e.opaque(f, args)
}

func (e *Evaluator) with(f *function, args []Value, place int, key Value) Value {
	args = slices.Clone(args)
	args[place] = key
	v := e.invoke(f, args)
	if f.name == "INDEX" {
		return e.dereference(v)
	}
	return e.contents(v).simplified()
}

// outcomeByOutcome serves a key that is TRUE or FALSE.
func (e *Evaluator) outcomeByOutcome(key Value, at func(Value) Value) (Value, bool) {
	yes, no := at(Logical(true)), at(Logical(false))
	if yes.kind == KindArray || no.kind == KindArray {
		return Value{}, false
	}
	return e.choose(key, yes, no), true
}

// turnsOf lists, in order, the values of an argument at which a lookup may change; nil if they are not known.
func (e *Evaluator) turnsOf(f *function, args []Value, place int) []float64 {
	var turns []float64
	switch rows, columns := args[min(1, len(args)-1)].Size(); {
	case f.name == "INDEX" && (place == 1 || place == 2):
		rows, columns = args[0].Size()
		if place == 2 || rows == 1 && len(args) == 2 {
			rows = columns
		}
		if rows > mostTurns {
			return nil
		}
		return append([]float64{-1}, positions(rows)...) // a fraction is dropped towards zero
	case f.name == "VLOOKUP" && place == 2:
		return positions(columns)
	case f.name == "HLOOKUP" && place == 2:
		return positions(rows)
	case place != 0 || !slices.Contains([]string{"VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "XMATCH"}, f.name):
		return nil
	default:
		known := true
		e.each([]Value{e.line(args[1], f.name == "VLOOKUP" || f.name != "HLOOKUP" && rows >= columns, 0)}, func(v Value, _ int, _ bool) {
			if known = known && !v.varies(); v.kind == KindNumber {
				turns = append(turns, v.number)
			}
		})
		if slices.Sort(turns); !known || len(turns) > mostTurns {
			return nil
		}
		return slices.Compact(turns)
	}
}

// positions are the turns of a position among so many entries: from 0 to the first that is too far.
func positions(count int) []float64 {
	if count > mostTurns {
		return nil
	}
	turns := make([]float64, count+2)
	for k := range turns {
		turns[k] = float64(k)
	}
	return turns
}

func (e *Evaluator) byStretches(key Value, turns []float64, at func(key Value) Value) (Value, bool) {
	result := at(Number(turns[0] - max(2, 2*math.Abs(turns[0]))))
	last, single := result, result.kind != KindArray
	same := func(a, b Value) bool { return a == b || a.failed() && b.failed() && a.code == b.code }
	for k, turn := range turns {
		beyond := turn + max(1, math.Abs(turn))
		if k+1 < len(turns) {
			beyond = turn/2 + turns[k+1]/2
		}
		on, past := at(Number(turn)), at(Number(beyond))
		if single = single && on.kind != KindArray && past.kind != KindArray; !single {
			return Value{}, false
		}
		switch {
		case same(on, past) && !same(on, last):
			result = e.step(opAtLeast, key, turn, on, result)
		case !same(past, last):
			result = e.step(opGreater, key, turn, past, result)
		}
		if !same(on, past) && !same(on, last) {
			result = e.step(opEqual, key, turn, on, result)
		}
		last = past
	}
	return e.despite(result, key), true
}

func (e *Evaluator) step(op operator, key Value, turn float64, then, otherwise Value) Value {
	if then.isEmpty() || otherwise.isEmpty() { // a blank is not 0 to every function
		return newChoice(e.compare(op, key, Number(turn)), then, otherwise)
	}
	return e.choose(e.compare(op, key, Number(turn)), then, otherwise)
}

// fromTable is INDEX into a table of plain numbers by two keys that both vary, as in a table of distances.
func (e *Evaluator) fromTable(f *function, args []Value) (Value, bool) {
	if f.name != "INDEX" || len(args) != 3 || args[1].kind != KindVarying || args[2].kind != KindVarying {
		return Value{}, false
	}
	rows, columns := args[0].Size()
	if rows, columns = rows+1, columns+1; rows > MaxArray/columns {
		return Value{}, false
	}
	table, entries := e.contents(args[0]), make([]float64, rows*columns)
	for i := range entries {
		var v Value
		if row, column := i/columns, i%columns; row > 0 && column > 0 {
			v = table.At(row-1, column-1)
		} else {
			v = e.with(f, []Value{args[0], whole(row), args[2]}, 2, whole(column))
		}
		switch {
		case v.kind == KindNumber || v.isEmpty():
			entries[i] = v.number
		case v.failed():
			entries[i] = expr.UndefinedValue(uint8(v.code))
		default:
			return Value{}, false
		}
	}
	return e.wrap(e.graph.Call(&expr.Function{Name: f.name, Value: func(x []float64) float64 {
		if !(x[0] > -1 && x[0] < float64(rows) && x[1] > -1 && x[1] < float64(columns)) {
			return expr.UndefinedValue(uint8(errReference))
		}
		return entries[int(x[0])*columns+int(x[1])]
	}}, []expr.Node{e.node(args[1]), e.node(args[2])})), true
}
