package formula

import (
	"errors"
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
	if e.givesReference(f) || f.name == "INDEX" && args[0].kind != kindReference && !e.formula.typed {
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
	if isSearch(f) {
		v := e.byCases(func() Value { return e.contents(f.eager(e, args)).simplified() })
		if fault, ok := errors.AsType[*Error](e.fault); !ok || !fault.needsConstant {
			return v, true
		}
		e.fault = nil
	}
	holdsText := false
	e.each(args, func(v Value, _ int, _ bool) { holdsText = holdsText || v.kind == KindText || v.kind == KindChoice })
	if f.traits&(roaming|locating) != 0 || f.name == "INDEX" || holdsText && f.name != "MATCH" && f.name != "XMATCH" {
		return Value{}, false
	}
	return e.opaque(f, args)
}

func isSearch(f *function) bool {
	return slices.Contains([]string{"VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "XMATCH"}, f.name)
}

// givesReference says that the result may be wanted as cells, which a test cannot join. At position 0,
// INDEX gives a whole line; that comes to one value only outside an array formula or an aggregate.
func (e *Evaluator) givesReference(f *function) bool {
	return f.traits&roaming != 0 || f.name == "INDEX" && !e.formula.typed && (e.site.Array || e.wantsRange)
}

func (e *Evaluator) with(f *function, args []Value, place int, key Value) Value {
	args = slices.Clone(args)
	args[place] = key
	v := e.invoke(f, args)
	if f.name == "INDEX" && e.formula.typed && v.simplified().kind == KindArray {
		return failure(errReference, "INDEX by a decision picks one entry, from position 1")
	}
	if f.name == "INDEX" {
		return e.dereference(v).simplified()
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
	case place != 0 || !isSearch(f):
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
	return e.either(e.compare(op, key, Number(turn)), then, otherwise)
}

// numberTable is a block of constants that are numbers, but for a few texts such as a dash on the diagonal.
type numberTable struct {
	numbers []float64
	marks   []float64 // 0, or the entry's place among texts, from 1
	texts   []Value
}

func (t *numberTable) add(v Value) bool {
	const mostTexts = 4
	mark := 0
	switch {
	case v.kind == KindNumber || v.isEmpty():
	case v.failed():
		v.number = expr.UndefinedValue(uint8(v.code))
	case v.kind != KindText || len(t.texts) == mostTexts && !slices.Contains(t.texts, v):
		return false
	default:
		if mark = slices.Index(t.texts, v) + 1; mark == 0 {
			t.texts, mark = append(t.texts, v), len(t.texts)+1
		}
	}
	t.numbers, t.marks = append(t.numbers, v.number), append(t.marks, float64(mark))
	return true
}

// numberTableOf gives nil for any other block. Each leg of a tour reads the same cells.
func (e *Evaluator) numberTableOf(block Value) *numberTable {
	areas := block.Areas()
	if len(areas) == 1 && e.tables[areas[0]] != nil {
		e.contents(block) // the workbook notes what is read
		return e.tables[areas[0]]
	}
	t, entries := new(numberTable), e.contents(block).asArray()
	for i := range entries.len() {
		if !t.add(entries.at(i)) {
			return nil
		}
	}
	if len(areas) == 1 && e.fault == nil {
		e.tables = map[Area]*numberTable{areas[0]: t}
	}
	return t
}

// fromTable is INDEX by two keys that both vary, as in a table of distances.
func (e *Evaluator) fromTable(f *function, args []Value) (Value, bool) {
	rows, columns := args[0].Size()
	if f.name != "INDEX" || len(args) != 3 || args[1].kind != KindVarying || args[2].kind != KindVarying || rows > MaxArray/columns || len(args[0].Areas()) > 1 {
		return Value{}, false
	}
	inner := e.numberTableOf(args[0])
	if inner == nil {
		return Value{}, false
	}
	edge := &numberTable{texts: slices.Clone(inner.texts)} // row 0, and then column 0
	for k := range rows + columns + 1 {
		row, column := 0, k
		if k > columns {
			row, column = k-columns, 0
		}
		if !edge.add(e.with(f, []Value{args[0], whole(row), args[2]}, 2, whole(column))) {
			return Value{}, false
		}
	}
	pick := func(inner, edge []float64) Value {
		return e.wrap(e.graph.Call(&expr.Function{Name: f.name, Value: func(x []float64) float64 {
			switch row, column := x[0], x[1]; {
			case !(row > -1 && row < float64(rows+1) && column > -1 && column < float64(columns+1)):
				return expr.UndefinedValue(uint8(errReference))
			case row < 1:
				return edge[int(column)]
			case column < 1:
				return edge[columns+int(row)]
			}
			return inner[int(x[0]-1)*columns+int(x[1]-1)]
		}}, []expr.Node{e.node(args[1]), e.node(args[2])}))
	}
	result := pick(inner.numbers, edge.numbers)
	for k, text := range edge.texts {
		result = e.choose(e.compare(opGreater, pick(inner.marks, edge.marks), Number(float64(k)+0.5)), text, result)
	}
	return result, true
}
