package formula

func init() {
	optioned("SUBTOTAL", "c|r", 2, func(o *options) Value {
		which := o.whole(0, 0)
		if !o.require(which%100 >= 1 && which%100 <= lastSubtotal && which < 200, errValue) {
			return Value{}
		}
		return o.aggregate(which%100, o.args[1:], omissions{hidden: which > 100, filtered: true, subtotals: true})
	})
	optioned("AGGREGATE", "cc|a", 3, func(o *options) Value {
		which, option := o.whole(0, 0), o.whole(1, 0)
		if !o.require(which >= 1 && which <= len(aggregates) && option >= 0 && option <= 7, errValue) {
			return Value{}
		}
		omit := omissions{hidden: option&1 != 0, filtered: option&1 != 0, errors: option&2 != 0, subtotals: option < 4}
		if which < firstWithRank {
			return o.aggregate(which, o.args[2:], omit)
		}
		if !o.require(len(o.args) == 4, errValue) {
			return Value{}
		}
		return o.aggregate(which, o.args[2:3], omit, o.args[3])
	})
}

// aggregates are the functions that SUBTOTAL and AGGREGATE number from 1.
var aggregates = [...]string{"AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP",
	"MEDIAN", "MODE", "LARGE", "SMALL", "PERCENTILE", "QUARTILE", "PERCENTILE.EXC", "QUARTILE.EXC"}

const lastSubtotal, firstWithRank = 11, 14

// omissions say which entries an aggregate leaves out.
type omissions struct{ hidden, filtered, errors, subtotals bool }

func (o *options) aggregate(which int, sources []Value, omit omissions, rank ...Value) Value {
	e, kept := o.e, []Value{{}}
	keep := func(v Value) {
		if omit.errors {
			v = e.choose(e.isError(v, everyError), Text(""), v)
		}
		if !omit.errors || v != Text("") {
			kept = append(kept, v)
		}
	}
	for _, source := range sources {
		if source.kind != kindReference {
			for _, entry := range source.asArray().stored() {
				keep(entry)
			}
		}
		for _, a := range source.Areas() {
			cells := e.cells(a).asArray()
			for i, entry := range cells.stored() {
				at := a.At(i/cells.columns, i%cells.columns)
				hidden, filtered := e.book.IsHidden(at)
				if !(omit.hidden && hidden || omit.filtered && filtered || omit.subtotals && e.book.IsSubtotal(at)) {
					keep(entry)
				}
			}
		}
	}
	return e.invokeOn(&functions[findFunction(aggregates[which-1])], append([]Value{column(kept)}, rank...))
}
