package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// function is one of Excel's functions, or one of the parameterised families.
type function struct {
	name string
	// parameters has a letter for each argument; those after a | repeat.
	//	v  one value; given an array, the function is applied to each entry
	//	c  the same, but it must not depend on a decision
	//	r  a value, an array or a reference, as it stands
	//	a  the same, but evaluated as in an array formula
	parameters string
	least      int // how many arguments are required
	eager      func(e *Evaluator, args []Value) Value
	// lazy gets its arguments' parts, and evaluates only those that it needs.
	lazy func(e *Evaluator, args []int32) Value
	traits
}

type traits uint16

const (
	// selective: it may leave some cells of its references unread.
	selective traits = 1 << iota
	// locating: it reads only the position of its first argument, not its cells.
	locating
	// roaming: it may refer to cells that the formula does not name.
	roaming
	// resizing: its third argument takes the size of its first.
	resizing
	// volatile: Excel gives it a new value at each calculation.
	volatile
	// picking: its result is one of its arguments' entries, of whatever kind.
	picking
	// seeing: an error among its arguments is not simply its result.
	seeing
	// strict: it came from the Analysis ToolPak, and takes no logical value for a number.
	strict
	// typedOnly: Excel has no such function, so in a workbook the name is a macro's.
	typedOnly
)

var (
	functions     []function
	functionIndex = map[string]int32{}
)

// define adds a function under each of some names.
func define(names string, f function) {
	given := f.traits
	for f.name = range strings.FieldsSeq(names) {
		f.traits = given | namedTraits[f.name]
		functionIndex[f.name] = int32(len(functions))
		functions = append(functions, f)
	}
}

var namedTraits = func() map[string]traits {
	named := map[string]traits{}
	for t, names := range map[traits]string{
		seeing: "ISBLANK ISTEXT ISNONTEXT ISLOGICAL ISERROR ISNA ISERR ISNUMBER ERROR.TYPE SUMIF AVERAGEIF SUMIFS AVERAGEIFS MAXIFS MINIFS COUNTIF COUNTIFS VALUETOTEXT", //nolint:misspell // Excel's names
		strict: `ERF ERFC ERF.PRECISE ERFC.PRECISE ISEVEN ISODD MROUND SQRTPI QUOTIENT SERIESSUM FACTDOUBLE EDATE EOMONTH YEARFRAC WEEKNUM
			WORKDAY NETWORKDAYS WORKDAY.INTL NETWORKDAYS.INTL EFFECT NOMINAL CUMIPMT CUMPRINC DOLLARDE DOLLARFR XNPV XIRR BESSELI BESSELJ
			BESSELK BESSELY DELTA GESTEP CONVERT ACCRINTM COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD DISC DURATION
			MDURATION INTRATE PRICE PRICEDISC PRICEMAT RECEIVED TBILLEQ TBILLPRICE TBILLYIELD YIELD YIELDDISC YIELDMAT VALUE BIN2DEC BIN2HEX
			BIN2OCT DEC2BIN DEC2HEX DEC2OCT HEX2BIN HEX2DEC HEX2OCT OCT2BIN OCT2DEC OCT2HEX`,
		volatile: "RAND RANDBETWEEN RANDARRAY TODAY NOW",
	} {
		for name := range strings.FieldsSeq(names) {
			named[name] |= t
		}
	}
	return named
}()

// eager adds a function that gets the values of all its arguments.
func eager(names, parameters string, least int, body func(*Evaluator, []Value) Value) {
	define(names, function{parameters: parameters, least: least, eager: body})
}

// numerical adds a function of constant numbers. Arguments past least have defaults.
func numerical(names string, least int, defaults []float64, body func(x []float64) float64) {
	eager(names, strings.Repeat("c", least+len(defaults)), least, ofNumbers(least, defaults, body))
}

func ofNumbers(least int, defaults []float64, body func(x []float64) float64) func(*Evaluator, []Value) Value {
	return func(e *Evaluator, args []Value) Value {
		x := append(make([]float64, least, least+len(defaults)), defaults...)
		for i, v := range args {
			if v.kind == kindOmitted && i >= least {
				continue
			}
			if v = e.numberOrFlag(v); v.failed() {
				return v
			}
			x[i] = v.number
		}
		result := finite(body(x))
		if result.failed() {
			result.text = e.functionName() + " is undefined for these numbers"
		}
		return result
	}
}

// numberOrFlag reads an argument that may be a switch, for which the text TRUE will do.
func (e *Evaluator) numberOrFlag(v Value) Value {
	if flag := e.logical(v); v.kind == KindText && !flag.failed() {
		return Number(flag.number)
	}
	return e.numeric(v)
}

// undefinedUnless is x where its arguments are in range, and otherwise NaN, which becomes #NUM!.
func undefinedUnless(ok bool, x float64) float64 {
	if !ok {
		return math.NaN()
	}
	return x
}

// checkedRange is #NUM! if any of some conditions on constants fails, and otherwise v.
func (e *Evaluator) checkedRange(v Value, conditions ...Value) Value {
	if slices.Contains(conditions, Logical(false)) {
		return failure(errNumber, "an argument of "+e.functionName()+" is out of range")
	}
	return v
}

func (e *Evaluator) above(v Value, least float64) Value {
	return e.compare(opGreater, v, Number(least))
}
func (e *Evaluator) atLeast(v Value, least float64) Value {
	return e.compare(opAtLeast, v, Number(least))
}

// plainName drops the prefixes under which newer functions are saved.
func plainName(name string) string {
	name = strings.ToUpper(name)
	return strings.TrimPrefix(strings.TrimPrefix(name, "_XLFN."), "_XLWS.")
}

func findFunction(name string) int32 {
	if index, found := functionIndex[plainName(name)]; found {
		return index
	}
	return none
}

func (f *function) takes(count int) bool {
	fixed, repeated, repeats := strings.Cut(f.parameters, "|")
	if !repeats {
		return f.least <= count && count <= len(fixed)
	}
	return count >= f.least && (count <= len(fixed) || (count-len(fixed))%len(repeated) == 0)
}

func (f *function) arity() string {
	switch _, repeated, repeats := strings.Cut(f.parameters, "|"); {
	case len(repeated) > 1:
		return fmt.Sprintf("%d arguments and then further pairs", f.least)
	case repeats:
		return fmt.Sprintf("%d or more arguments", f.least)
	case f.least < len(f.parameters):
		return fmt.Sprintf("%d to %d arguments", f.least, len(f.parameters))
	case f.least == 1:
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", f.least)
}

// parameter gives the letter for argument i.
func (f *function) parameter(i int) byte {
	fixed, repeated, _ := strings.Cut(f.parameters, "|")
	if i < len(fixed) {
		return fixed[i]
	}
	return repeated[(i-len(fixed))%len(repeated)]
}

func (e *Evaluator) functionName() string {
	if e.current == nil || e.current.kind != partCall {
		return "an operator"
	}
	return functions[e.current.index].name
}

// needsConstant refuses a decision where the function at work needs a constant.
func (e *Evaluator) needsConstant() Value {
	if e.fault != nil {
		return failure(errValue, "")
	}
	v := e.refuse("%s is given a value that depends on a decision, where it needs a constant", e.functionName())
	if fault, ok := errors.AsType[*Error](e.fault); ok {
		fault.needsConstant = true
	}
	return v
}

func (e *Evaluator) call(p *part) Value {
	if p.index == none {
		return e.callNamed(p)
	}
	f := &functions[p.index]
	if f.lazy != nil {
		var parts []int32
		for n := p.first; n != none; n = e.formula.parts[n].next {
			parts = append(parts, n)
		}
		return f.lazy(e, parts)
	}
	base := len(e.arguments)
	gathered, wantsRange := e.gathered, e.wantsRange
	var spread []int // the arguments that are arrays where one value is taken
	for i, n := 0, p.first; n != none; i, n = i+1, e.formula.parts[n].next {
		var v Value
		e.wantsRange = true
		switch f.parameter(i) {
		case 'r':
			if f.parameters == "|r" {
				e.gathered = &e.formula.parts[n]
			}
			v = e.evaluate(n)
		case 'a':
			v = e.evaluateAsArray(n)
		default:
			if v = e.operand(n); v.kind == KindArray {
				spread = append(spread, i)
			}
		}
		e.arguments = append(e.arguments, v)
	}
	e.gathered, e.wantsRange = gathered, wantsRange
	result := e.invokeOver(f, slices.Clip(e.arguments[base:]), spread)
	e.arguments = e.arguments[:base]
	return result
}

// callNamed calls a lambda that LET or a defined name holds.
func (e *Evaluator) callNamed(p *part) Value {
	name := e.formula.source(p)
	f, found := e.local(name)
	if !found && e.book != nil {
		var err error
		f, found, err = e.book.Name(e.site.Sheet, name, e.site.Cell)
		f = e.checked(f, err)
	}
	if !found {
		return e.refuse("the function %s is not supported", plainName(name))
	}
	return e.callValue(f, p.first)
}

func (e *Evaluator) evaluateAsArray(n int32) Value {
	was := e.site.Array
	e.site.Array = true
	v := e.evaluate(n)
	e.site.Array = was
	return v
}

// invokeOver calls f once for each entry of the spread arguments.
func (e *Evaluator) invokeOver(f *function, args []Value, spread []int) Value {
	if len(spread) == 0 {
		return e.invoke(f, args)
	}
	arrays := make([]Value, len(spread))
	for k, i := range spread {
		arrays[k] = args[i]
	}
	return e.broadcast(arrays, func(entries []Value) Value {
		for k, i := range spread {
			args[i] = entries[k]
		}
		return e.invoke(f, args)
	})
}

func (e *Evaluator) invoke(f *function, args []Value) Value {
	if e.fault != nil {
		return failure(errValue, "")
	}
	for i := range args {
		letter := f.parameter(i)
		if letter == 'c' {
			args[i] = e.settled(args[i])
		}
		if args[i].kind == KindChoice && (letter == 'c' || letter == 'v' || args[i].text == ofReferences) {
			if letter == 'c' && e.givesReference(f) {
				return e.needsValueOf(args[i])
			}
			return e.distributeAll(args, i, func(args []Value) Value { return e.invoke(f, args) })
		}
	}
	var result Value
	for i, v := range args {
		switch letter := f.parameter(i); {
		case letter != 'c' && letter != 'v' || e.fault != nil:
		case v.failed() && f.traits&seeing == 0:
			return v
		case v.kind == KindLogical && f.traits&strict != 0:
			return failure(errValue, f.name+" takes no logical value")
		case v.varies() && letter == 'c':
			result = e.needsValueOf(v)
		}
	}
	if e.fault == nil {
		result = f.eager(e, args)
	}
	if fault, ok := errors.AsType[*Error](e.fault); ok && fault.needsConstant {
		if e.fault = nil; f.traits&picking == 0 {
			result, ok = e.opaque(f, args)
		} else {
			result, ok = e.byKeys(f, args)
		}
		if !ok {
			return e.stop(&Error{Position: fault.Position, Cause: fault.Cause, key: fault.key})
		}
	}
	return result
}

// optional gives argument i, or the fallback if it is left out.
func optional(args []Value, i int, fallback Value) Value {
	if i >= len(args) || args[i].kind == kindOmitted {
		return fallback
	}
	return args[i]
}

// options reads a function's constant arguments, and keeps the first error in them.
type options struct {
	e       *Evaluator
	args    []Value
	failure Value
}

func (e *Evaluator) options(args []Value) *options { return &options{e: e, args: args} }

// withOptions makes a function's body of one that reads its arguments as options.
func withOptions(body func(o *options) Value) func(*Evaluator, []Value) Value {
	return func(e *Evaluator, args []Value) Value {
		o := e.options(args)
		return o.result(body(o))
	}
}

func (o *options) failed() bool { return o.failure.failed() }

func (o *options) keep(v Value) Value {
	if v = o.e.settled(v); v.varies() {
		v = o.e.needsValueOf(v)
	}
	if v.failed() && !o.failed() {
		o.failure = v
	}
	return v
}

func (o *options) number(i int, fallback float64) float64 {
	return o.keep(o.e.numeric(optional(o.args, i, Number(fallback)))).number
}

// whole drops the fraction, as Excel does with counts and positions.
func (o *options) whole(i, fallback int) int {
	return int(max(-math.MaxInt32, min(math.MaxInt32, o.number(i, float64(fallback)))))
}

// flag reads a logical argument. One that is left empty is FALSE, not the fallback.
func (o *options) flag(i int, fallback bool) bool {
	if i >= len(o.args) {
		return fallback
	}
	return o.keep(o.e.logical(o.args[i])).number != 0
}

func (o *options) text(i int) string { return o.keep(optional(o.args, i, Text(""))).String() }

// require records #VALUE! or another error unless ok, and tells whether all is well.
func (o *options) require(ok bool, code errorCode) bool {
	if !ok {
		o.keep(failure(code, "an argument of "+o.e.functionName()+" is out of range"))
	}
	return !o.failed()
}

// result gives v, unless an argument was at fault.
func (o *options) result(v Value) Value {
	if o.failed() {
		return o.failure
	}
	return v
}
