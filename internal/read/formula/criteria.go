package formula

import (
	"regexp"
	"slices"
	"strings"
)

func init() {
	for name, reduce := range map[string]reducer{"SUMIF": sum, "AVERAGEIF": mean} {
		define(name, function{parameters: "rvr", least: 2, traits: selective | resizing, eager: func(e *Evaluator, args []Value) Value {
			return e.reduceWhere(e.resized(optional(args, 2, args[0]), args[0]), args[:2], reduce, name == "SUMIF")
		}})
	}
	for name, reduce := range map[string]reducer{"SUMIFS": sum, "AVERAGEIFS": mean, "MAXIFS": largest, "MINIFS": smallest} { //nolint:misspell // Excel's name
		define(name, function{parameters: "r|rv", least: 3, traits: selective, eager: func(e *Evaluator, args []Value) Value {
			return e.reduceWhere(args[0], args[1:], reduce, name == "SUMIFS")
		}})
	}
	eager("COUNTIF", "rv", 2, countWhere)
	eager("COUNTIFS", "|rv", 2, countWhere)
}

// resized gives a range the size of another, as SUMIF does with the cells it adds.
func (e *Evaluator) resized(v, like Value) Value {
	if len(v.Areas()) != 1 {
		return v
	}
	a := v.Areas()[0]
	rows, columns := like.Size()
	a.Bottom, a.Right = min(a.Top+rows-1, lastRow), min(a.Left+columns-1, lastColumn)
	return referenceTo(a)
}

// criterion is a condition such as ">=5", "b*" or 3 on the entries of a range.
type criterion struct {
	cells   *array
	op      operator
	key     Value
	pattern *regexp.Regexp // for a text with wildcards
	bare    bool           // no operator was written
}

var criterionSigns = [...]struct {
	sign string
	op   operator
}{{"<=", opAtMost}, {">=", opAtLeast}, {"<>", opUnequal}, {"<", opLess}, {">", opGreater}, {"=", opEqual}}

func (e *Evaluator) newCriterion(cells *array, written Value) criterion {
	c := criterion{cells: cells, op: opEqual, key: written, bare: true}
	if written.isEmpty() {
		c.key = Number(0)
	}
	if written.kind != KindText {
		return c
	}
	text := written.text
	for _, s := range criterionSigns {
		if rest, found := strings.CutPrefix(text, s.sign); found {
			text, c.op, c.bare = rest, s.op, false
			break
		}
	}
	switch x, isNumber := e.numberIn(text); {
	case isNumber:
		c.key = Number(x)
	case strings.EqualFold(text, "TRUE") || strings.EqualFold(text, "FALSE"):
		c.key = Logical(len(text) == len("TRUE"))
	case errorLength(text) > 0:
		c.key = ErrorValue(text)
	default:
		c.key, c.pattern = Text(text), wholePattern(text)
	}
	return c
}

// wholePattern matches a whole text with wildcards; it is nil if there are none.
func wholePattern(text string) *regexp.Regexp {
	if !strings.ContainsAny(text, "*?~") {
		return nil
	}
	pattern, _ := regexp.Compile("^(?:" + wildcardPattern(text) + ")$")
	return pattern
}

// test gives TRUE, FALSE or a condition on decisions.
func (c *criterion) test(e *Evaluator, v Value) Value {
	if v.kind == KindChoice {
		return e.distribute(v, func(v Value) Value { return c.test(e, v) })
	}
	if v.varies() || c.key.varies() {
		if v.isNumeric() && c.key.isNumeric() || v.kind == KindCondition && c.key.kind == KindLogical {
			return e.compare(c.op, v, c.key)
		}
		return Logical(c.op == opUnequal)
	}
	if c.op != opEqual && c.op != opUnequal {
		return Logical(v.kind == c.key.kind && c.key != Text("") && holds(c.op, order(v, c.key)))
	}
	same := false
	switch {
	case c.key.kind == KindText && c.key.text == "":
		same = v.isEmpty() || c.bare && v == c.key
	case v.kind == KindText && c.key.kind == KindNumber:
		x, isNumber := e.numberIn(v.text)
		same = isNumber && c.op == opEqual && x == c.key.number
	case v.kind != c.key.kind:
	case c.pattern != nil:
		same = c.pattern.MatchString(v.text)
	default:
		same = v.code == c.key.code && equal(v, c.key)
	}
	return Logical(same == (c.op == opEqual))
}

// criteria reads pairs of a range and a condition. All have the size of shape.
func (e *Evaluator) criteria(shape Value, args []Value) (all []criterion, arrays []*array, bad Value) {
	rows, columns := shape.Size()
	for ; len(args) > 0; args = args[2:] {
		if args[0].failed() {
			return nil, nil, args[0]
		}
		cells := e.contents(args[0]).asArray()
		if cells.rows != rows || cells.columns != columns {
			return nil, nil, e.mismatch(&array{rows: rows, columns: columns}, cells)
		}
		if args[0].kind != kindReference && e.book != nil {
			return nil, nil, e.refuse("%s needs ranges", e.functionName())
		}
		c := e.newCriterion(cells, args[1])
		// If the text is a number in some regions, it matters as soon as there are numbers to meet it.
		if c.key.kind == KindText && e.isRegional(c.key.text) && (cells.numbers != nil || slices.ContainsFunc(cells.values, Value.isNumeric)) {
			return nil, nil, e.textAsNumber(c.key.text)
		}
		all, arrays = append(all, c), append(arrays, cells)
	}
	return all, arrays, Value{}
}

// weight is 1 where an entry meets all the criteria and 0 where it does not, or a
// condition that says which.
func (e *Evaluator) weight(all []criterion, pick func(*array) Value) Value {
	weight := one
	for i := range all {
		switch test := all[i].test(e, pick(all[i].cells)); {
		case test.kind != KindLogical && weight == one:
			weight = test
		case test.kind != KindLogical:
			weight = e.mul(weight, test)
		case test.number == 0:
			return Number(0)
		}
	}
	return weight
}

func fillOf(a *array) Value { return a.fill }

func countWhere(e *Evaluator, args []Value) Value {
	all, arrays, bad := e.criteria(args[0], args)
	if bad.failed() {
		return bad
	}
	total, unstored := e.startSum(), arrays[0].len()
	for i := range storedPositions(arrays) {
		total.add(1, e.weight(all, func(a *array) Value { return a.at(i) }))
		unstored--
	}
	total.add(float64(unstored), e.weight(all, fillOf))
	return total.finish()
}

// reduceWhere reduces the numbers of source that meet the criteria. It reads no other
// cell of source. Only a sum can have criteria that depend on decisions.
func (e *Evaluator) reduceWhere(source Value, args []Value, reduce reducer, isSum bool) Value {
	all, arrays, bad := e.criteria(source, args)
	if first, found := firstFailure(source, bad); found {
		return first
	}
	if arrays[0].sparse && e.weight(all, fillOf) != Number(0) {
		arrays = append(arrays, e.contents(source).asArray())
	}
	var numbers []Value
	for i := range storedPositions(arrays) {
		weight := e.weight(all, func(a *array) Value { return a.at(i) })
		if weight == Number(0) {
			continue
		}
		switch v := e.entry(source, i/arrays[0].columns, i%arrays[0].columns); {
		case weight.varies() && (!isSum || v.failed()):
			return e.needsConstant()
		case v.failed():
			return v
		case v.kind == KindChoice && !isSum:
			return e.needsConstant()
		case v.kind == KindChoice:
			numbers = append(numbers, e.mul(weight, e.numberOrZero(v)))
		case v.isNumeric():
			numbers = append(numbers, e.mul(weight, v))
		}
	}
	return reduce(e, numbers)
}

// entry gives one value of an array or a range, and reads no other cell.
func (e *Evaluator) entry(v Value, row, column int) Value {
	if v.kind == kindReference {
		return e.cell(v.Areas()[0].At(row, column))
	}
	return v.At(row, column)
}
