package formula

import (
	"fmt"
	"math"
	"strings"

	"kaplan/internal/expr"
)

// Evaluator compiles formulas into one graph. What does not depend on a decision
// is computed on the spot and adds no node. It is not safe for concurrent use, but
// a resolver or a Workbook may call back into it.
type Evaluator struct {
	graph   *expr.Graph
	resolve func(name string) (Value, bool)
	book    Workbook
	frame
	notes    []string
	squares  map[expr.Node]expr.Node // the base of each square in a workbook
	faults   [otherErrors + 1]*expr.Faults
	tables   map[Area]*numberTable
	ranked   map[int]*expr.Function // the order statistics
	settings Settings
	calls    int // of lambdas, inside one another

	// Stacks shared by all calls, so that a plain row allocates only its node.
	arguments []Value
	coefs     []float64
	terms     []expr.Node
	spare     []*Formula
}

// frame is the state of the formula being evaluated.
type frame struct {
	formula     *Formula
	site        Site
	current     *part     // the call or operator at work, for messages
	locals      []binding // the names that LET has bound
	assumed     []Value   // the conditions that hold in the branch at work
	gathered    *part     // the argument of an aggregate that is being evaluated
	wantsRange  bool      // what is being evaluated may be a range, and is not cut down to one value
	pinned      []pin     // the case at work
	evaluations int       // of cases
	outcomes    int       // how many choices have been taken apart
	// fault ends the evaluation. Unlike an error value, IFERROR cannot catch it.
	fault error
}

type binding struct {
	name  string
	value Value
}

// NewEvaluator makes an evaluator of typed formulas. resolve gets each name as it
// is written, without square brackets.
func NewEvaluator(g *expr.Graph, resolve func(name string) (Value, bool)) *Evaluator {
	return &Evaluator{graph: g, resolve: resolve, ranked: map[int]*expr.Function{}}
}

// Compile parses and evaluates a typed formula. The result is a number, a vector
// or a matrix, and every constant in it is finite. The error is an *Error.
func (e *Evaluator) Compile(text string, syntax Syntax) (Value, error) {
	if len(e.spare) == 0 {
		e.spare = append(e.spare, &Formula{typed: true})
	}
	f := e.spare[len(e.spare)-1]
	e.spare = e.spare[:len(e.spare)-1]
	defer func() { e.spare = append(e.spare, f) }()
	if _, err := f.parse(text, syntax); err != nil {
		return Value{}, err
	}
	return e.within(f, Site{Array: true}, func() Value { return e.typedResult(e.evaluate(f.root)) })
}

// Notes gives the warnings that have arisen since the last call.
func (e *Evaluator) Notes() []string {
	notes := e.notes
	e.notes = nil
	return notes
}

// within runs work with f as the current formula.
func (e *Evaluator) within(f *Formula, site Site, work func() Value) (Value, error) {
	outer := e.frame
	e.frame = frame{formula: f, site: site}
	result := work()
	fault := e.fault
	if e.frame = outer; fault != nil {
		return Value{}, fault
	}
	return result, nil
}

// typedResult makes sure that a typed formula gave numbers.
func (e *Evaluator) typedResult(v Value) Value {
	v = v.simplified()
	switch v.kind {
	case KindNumber, KindVarying:
	case KindArray:
		if a := v.array; a.numbers == nil {
			return e.tabulate(a.rows, a.columns, func(i, j int) Value { return e.typedResult(v.At(i, j)) })
		}
	case KindError:
		cause := v.text
		if cause == "" {
			cause = "the result is " + v.String()
		}
		e.stop(e.formula.errorAt(max(int(v.node)-1, 0), cause))
	case KindChoice:
		return e.numeric(v)
	case KindLogical, KindCondition:
		return e.refuse("this is a comparison, not a number; a constraint's relation and limit go in their own columns")
	default:
		return e.refuse("the result is text, not a number")
	}
	return v
}

// stop ends the evaluation with err, unless it has ended already.
func (e *Evaluator) stop(err error) Value {
	if e.fault == nil {
		e.fault = err
	}
	return failure(errValue, "")
}

// refuse ends the evaluation because of the part at work.
func (e *Evaluator) refuse(format string, args ...any) Value {
	cause := fmt.Sprintf(format, args...)
	if e.current == nil || !e.formula.typed {
		return e.stop(&Error{Cause: cause})
	}
	return e.stop(e.formula.errorAt(int(e.current.start), cause))
}

// evaluate gives the value of part n, which may be a reference.
func (e *Evaluator) evaluate(n int32) Value {
	p := &e.formula.parts[n]
	if e.fault != nil {
		return failure(errValue, "")
	}
	switch p.kind {
	case partNumber:
		return Number(p.number)
	case partName:
		return e.name(p)
	case partReference:
		return e.reference(&e.formula.references[p.index])
	case partTable:
		return e.table(&e.formula.references[p.index])
	case partText:
		return Text(unquote(e.formula.source(p)))
	case partError:
		return ErrorValue(e.formula.source(p))
	case partOmitted:
		if e.formula.typed {
			return e.refuse("an argument is missing")
		}
		return Value{kind: kindOmitted}
	}
	outer := e.current
	e.current = p
	result := e.compound(p)
	if e.current = outer; result.kind == KindError && result.node == 0 {
		result.node = expr.Node(p.start + 1)
	}
	return result
}

func (e *Evaluator) compound(p *part) Value {
	switch p.kind {
	case partCall:
		return e.call(p)
	case partApply:
		return e.callValue(e.evaluate(p.first), e.formula.parts[p.first].next)
	case partNegation:
		return e.binary(opMultiply, Number(-1), e.operand(p.first))
	case partPercent:
		return e.binary(opDivide, e.operand(p.first), Number(100))
	case partArray:
		var entries []Value
		for n := p.first; n != none; n = e.formula.parts[n].next {
			entries = append(entries, e.single(e.operand(n)))
		}
		columns := int(p.index)
		return e.tabulate(len(entries)/columns, columns, func(i, j int) Value { return entries[i*columns+j] })
	}
	return e.chain(p)
}

// single refuses an array where one value is needed.
func (e *Evaluator) single(v Value) Value {
	if v = v.simplified(); v.kind == KindArray {
		return e.refuse("one value is needed here, not %s", describeSize(v.array))
	}
	return v
}

// operand gives the value of part n, with the contents of any reference.
func (e *Evaluator) operand(n int32) Value {
	switch p := &e.formula.parts[n]; p.kind {
	case partNumber:
		return Number(p.number)
	case partReference:
		// The commonest operand, one cell of the same sheet, needs no reference made.
		if r := &e.formula.references[p.index]; r.Sheet == "" && r.book == "" && r.from == r.to && r.from.row != 0 && r.from.column != 0 {
			return e.cell(r.area(e.site.Sheet, e.site.Down, e.site.Across).At(0, 0))
		}
	}
	outer := e.wantsRange
	e.wantsRange = false
	v := e.evaluate(n)
	if e.wantsRange = outer; v.kind != kindReference {
		return v
	}
	return e.dereference(v)
}

func (e *Evaluator) chain(p *part) Value {
	parts := e.formula.parts
	second := parts[p.first].next
	switch levels[parts[second].joiner] {
	case levelAdd:
		return e.additions(p.first, !e.formula.typed && p == &parts[e.formula.root])
	case levelReference:
		defer func(outer bool) { e.wantsRange = outer }(e.wantsRange)
		e.wantsRange = true
		return e.joinReferences(p.first)
	}
	result := e.operand(p.first)
	for n := second; n != none; n = parts[n].next {
		result = e.binary(parts[n].joiner, result, e.operand(n))
	}
	return result
}

// additions makes one Sum of a chain of + and -, and adds any arrays to it after.
// Where it is a cell's whole formula, Excel takes what cancels but for rounding as 0.
func (e *Evaluator) additions(first int32, snapToZero bool) Value {
	total, arrays, last := e.startSum(), Value{}, 0.0
	for n := first; n != none; n = e.formula.parts[n].next {
		op, sign := opAdd, 1.0
		if n != first && e.formula.parts[n].joiner == opSubtract {
			op, sign = opSubtract, -1
		}
		if coef, name := e.formula.multipleOfName(n); name != nil && e.fault == nil {
			if v := e.name(name); v.kind == KindVarying {
				total.add(sign*coef, v)
				continue
			}
		}
		switch v := e.operand(n); {
		case v.kind != KindArray:
			last = v.number
			total.add(sign, v)
		case arrays.kind == KindBlank && op == opAdd:
			arrays = v
		default:
			arrays = e.binary(op, arrays, v)
		}
	}
	result := total.finish()
	switch {
	case arrays.kind != KindBlank:
		return e.binary(opAdd, arrays, result)
	case snapToZero && result.kind == KindNumber && math.Abs(result.number) <= cancelled*math.Abs(last):
		return Number(0)
	}
	return result
}

// multipleOfName recognises a term such as 1.5*x, of which long sums are made.
func (f *Formula) multipleOfName(n int32) (coef float64, name *part) {
	if p := &f.parts[n]; f.typed && p.kind == partChain && f.parts[p.first].kind == partNumber {
		first := &f.parts[p.first]
		if second := &f.parts[first.next]; second.kind == partName && second.joiner == opMultiply && second.next == none {
			return first.number, second
		}
	}
	return 0, nil
}

func (e *Evaluator) name(p *part) Value {
	name := e.nameOf(p)
	if v, found := e.local(name); found {
		return v
	}
	if f, found := strings.CutPrefix(strings.ToUpper(name), "_XLETA."); found && findFunction(f) != none {
		return lambdaValue(&lambda{builtIn: findFunction(f)})
	}
	if e.formula.typed {
		if v, found := e.resolve(name); found {
			return v
		}
	}
	switch {
	case strings.EqualFold(name, "TRUE") || strings.EqualFold(name, "FALSE"):
		return Logical(len(name) == len("TRUE"))
	case !e.formula.typed:
		return e.definedName(&e.formula.references[p.index])
	}
	unknown := e.formula.errorAt(int(p.start), fmt.Sprintf("%q is not a variable or a parameter", name))
	unknown.Unknown = name
	return e.stop(unknown)
}

// local finds a name that LET or LAMBDA has bound.
func (e *Evaluator) local(name string) (Value, bool) {
	for i := len(e.locals) - 1; i >= 0; i-- {
		if strings.EqualFold(e.locals[i].name, localName(name)) {
			return e.locals[i].value, true
		}
	}
	return Value{}, false
}

// localName drops the prefix under which a parameter, or an optional one, is saved.
func localName(name string) string {
	if prefix := strings.ToLower(name[:min(len(name), len("_xlpm."))]); prefix == "_xlpm." || prefix == "_xlop." {
		return name[len(prefix):]
	}
	return name
}

func (e *Evaluator) nameOf(p *part) string {
	if e.formula.typed {
		return e.formula.name(p)
	}
	return e.formula.references[p.index].name
}
