package formula

import "slices"

// The database functions reduce one column of a table, over the rows that meet a table of criteria.

func init() {
	for _, name := range []string{"SUM", "AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "VAR", "VARP"} {
		optioned("D"+name, "aca", 3, func(o *options) Value {
			return o.e.invokeOn(&functions[findFunction(name)], []Value{column(append(o.records(), Value{}))})
		})
	}
	selecting("DGET", "aca", 3, func(o *options) Value {
		found := slices.DeleteFunc(o.records(), Value.isEmpty)
		if !o.require(len(found) > 0, errValue) || !o.require(len(found) == 1, errNumber) {
			return Value{}
		}
		return found[0]
	})
}

// records gives the wanted field of each row that meets the criteria, or 1 if no field is named.
func (o *options) records() []Value {
	e := o.e
	table, criteria := e.contents(o.args[0]).asArray(), e.contents(o.args[2]).asArray()
	fieldOf := func(heading Value) int {
		for j := range table.columns {
			if !heading.isEmpty() && equal(o.keep(table.at(j)), o.keep(heading)) {
				return j
			}
		}
		return none
	}
	field := fieldOf(o.args[1])
	if o.args[1].kind == KindNumber || o.args[1].kind == KindLogical {
		field = o.whole(1, 0) - 1
	}
	countsRows := o.args[1].kind == kindOmitted
	if !o.require(min(table.rows, criteria.rows) > 1 && table.len() <= MaxArray && (countsRows || field >= 0 && field < table.columns), errValue) {
		return nil
	}
	type test struct {
		field int
		criterion
	}
	alternatives := make([][]test, criteria.rows-1)
	for position, written := range criteria.stored() {
		if position < criteria.columns || written.isEmpty() {
			continue
		}
		t := test{fieldOf(criteria.at(position % criteria.columns)), e.newCriterion(table, o.keep(written))}
		if t.field == none {
			e.refuse("%s is given a criterion that is a formula, or that names no column", e.functionName())
			return nil
		}
		if t.bare && t.key.kind == KindText { // a plain word stands for all that begin with it
			t.pattern = wholePattern(t.key.text + "*")
		}
		alternatives[position/criteria.columns-1] = append(alternatives[position/criteria.columns-1], t)
	}
	var found []Value
	for row := table.columns; row < table.len(); row += table.columns {
		fails := func(t test) bool { return o.keep(t.test(e, table.at(row+t.field))).number == 0 }
		switch {
		case !slices.ContainsFunc(alternatives, func(tests []test) bool { return !slices.ContainsFunc(tests, fails) }):
		case countsRows:
			found = append(found, one)
		default:
			found = append(found, table.at(row+field))
		}
	}
	return found
}
