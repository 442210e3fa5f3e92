package formula

func selecting(names, parameters string, least int, body func(o *options) Value) {
	positional(names, parameters, least, 0, body)
}

func positional(names, parameters string, least int, t traits, body func(o *options) Value) {
	define(names, function{parameters: parameters, least: least, traits: t | selective | picking, eager: withOptions(func(o *options) Value {
		if bad, found := firstFailure(o.args...); found {
			return bad
		}
		return body(o)
	})})
}

func init() {
	selecting("MATCH", "cac", 2, func(o *options) Value {
		how := search{wildcards: true}
		if kind := o.number(2, 1); kind != 0 && (len(o.args) < 3 || o.args[2].kind != kindOmitted) {
			how = search{sorted: true, descending: kind < 0, near: -1}
			if kind < 0 {
				how.near = 1
			}
		}
		return whole(o.search(o.args[1], how) + 1)
	})
	selecting("XMATCH", "cacc", 2, func(o *options) Value { return whole(o.search(o.args[1], o.searchModes(2)) + 1) })
	selecting("VLOOKUP", "cacc", 3, func(o *options) Value { return o.tableLookup(true) })
	selecting("HLOOKUP", "cacc", 3, func(o *options) Value { return o.tableLookup(false) })
	selecting("LOOKUP", "caa", 2, lookup)
	define("XLOOKUP", function{parameters: "caarcc", least: 3, traits: selective | picking, eager: withOptions(crossLookup)})
	selecting("INDEX", "accc", 2, index)
}

// search says how a key is looked for.
type search struct {
	near       int  // with no equal entry, take the next smaller (-1) or larger (1)
	sorted     bool // by bisection, trusting the order
	descending bool // the order trusted; otherwise, search from the end
	wildcards  bool
	anyKind    bool // a near entry may be of another kind than the key, as in XLOOKUP
}

func (o *options) searchModes(i int) search {
	match, direction := o.whole(i, 0), o.whole(i+1, 1)
	o.require(match >= -1 && match <= 2 && direction != 0 && direction >= -2 && direction <= 2 && (match != 2 || direction%2 != 0), errValue)
	return search{near: match % 2, wildcards: match == 2, sorted: direction%2 == 0, descending: direction < 0, anyKind: true}
}

// catalogue lists the entries of one kind in a vector, with their places.
type catalogue struct {
	entries []Value
	places  []int
	varies  bool // a decision could make another entry of this kind
}

// catalogue takes KindArray for every kind.
func (e *Evaluator) catalogue(a *array, kind Kind) *catalogue {
	if c := a.catalogues[kind]; c != nil {
		return c
	}
	c := new(catalogue)
	for i, v := range a.stored() {
		if c.varies = c.varies || v.varies() && (kind != KindText || v.kind == KindChoice); (v.kind == kind || kind == KindArray && !v.failed()) && !v.isEmpty() && a.isVector() {
			c.entries, c.places = append(c.entries, v), append(c.places, i)
		}
	}
	// A column of lookups searches one range. Typed arrays belong to the caller.
	if !e.formula.typed {
		a.catalogues = map[Kind]*catalogue{kind: c}
	}
	return c
}

// search finds the first argument in a vector and gives its place, from 0. If it is
// not there, the options record #N/A.
func (o *options) search(vector Value, how search) int {
	entries := o.e.contents(vector).asArray()
	if o.args[0].isNumeric() && o.e.catalogue(entries, KindNumber).varies {
		if place, ok := o.e.placeAmong(entries, o.args[0], how); ok {
			if place = o.e.settled(place); place.varies() {
				o.keep(o.e.needsValueOf(place))
			}
			o.require(place.number >= 0, errNotAvailable)
			return max(int(place.number), 0)
		}
	}
	key := o.keep(o.args[0])
	if key.isEmpty() && how.anyKind && !how.sorted {
		if place := firstEmpty(o.e.contents(vector), how.descending); place != none {
			return place
		}
	}
	if key.isEmpty() && how.sorted {
		key = Number(0)
	}
	kind := key.kind
	if how.anyKind && (how.near != 0 || how.sorted) {
		kind = KindArray
	}
	c := o.e.catalogue(entries, kind)
	if c.varies {
		o.e.needsConstant()
	}
	if found := how.find(c.entries, key); found != none {
		return c.places[found]
	}
	o.keep(failure(errNotAvailable, o.e.functionName()+" does not find "+key.String()))
	return 0
}

// firstEmpty finds an empty cell, which is what an empty key matches in XLOOKUP.
func firstEmpty(vector Value, fromEnd bool) int {
	rows, columns := vector.Size()
	for step := range rows * columns {
		if fromEnd {
			step = rows*columns - 1 - step
		}
		if vector.At(step/columns, step%columns).isEmpty() {
			return step
		}
	}
	return none
}

// find looks among entries of the key's kind.
func (s search) find(entries []Value, key Value) int {
	if s.sorted {
		return s.bisect(entries, key)
	}
	best, pattern := none, wholePattern(key.text)
	for step := range entries {
		i := step
		if s.descending {
			i = len(entries) - 1 - step
		}
		switch {
		case s.wildcards && pattern != nil:
			if pattern.MatchString(entries[i].text) {
				return i
			}
		case equal(entries[i], key):
			return i
		case s.near != 0 && order(entries[i], key) == s.near && (best == none || order(entries[best], entries[i]) == s.near):
			best = i
		}
	}
	return best
}

// bisect halves as Excel does, so that it agrees even on entries out of order.
func (s search) bisect(entries []Value, key Value) int {
	before := -1 // how an entry compares with a key that comes after it
	if s.descending {
		before = 1
	}
	low, high := 0, len(entries)-1
	for low <= high {
		middle := (low + high) / 2
		switch order(entries[middle], key) {
		case 0:
			step := 1
			if s.anyKind && !s.descending {
				step = -1 // XLOOKUP takes the first of equals, the older functions the last
			}
			for next := middle + step; low <= next && next <= high && order(entries[next], key) == 0; next += step {
				middle = next
			}
			return middle
		case before:
			low = middle + 1
		default:
			high = middle - 1
		}
	}
	switch {
	case s.near == before:
		return high
	case s.near == -before && low < len(entries):
		return low
	}
	return none
}

// section gives some rows and columns of an array, or a reference to those of a range.
func (e *Evaluator) section(v Value, top, left, rows, columns int) Value {
	height, width := v.Size()
	switch {
	case top < 0 || left < 0 || top+rows > height || left+columns > width:
		return failure(errReference, e.functionName()+" reaches outside its range")
	case v.kind == kindReference && rows > 0 && columns > 0:
		corner := v.Areas()[0].At(top, left)
		return referenceTo(Area{corner.Sheet, corner.Row, corner.Column, corner.Row + rows - 1, corner.Column + columns - 1})
	case v.kind == KindArray && e.formula.typed && (v.array.rowLabels != nil || v.array.columnLabels != nil):
		return e.refuse("%s picks by position, but a matrix labelled with variable names is matched by name", e.functionName())
	}
	return e.tabulate(rows, columns, func(i, j int) Value { return v.At(top+i, left+j) }).simplified()
}

// line gives one column of a range or an array, or one row.
func (e *Evaluator) line(v Value, isColumn bool, place int) Value {
	rows, columns := v.Size()
	if isColumn {
		return e.section(v, 0, place, rows, 1)
	}
	return e.section(v, place, 0, 1, columns)
}

// along gives the entry at a place in a vector.
func (e *Evaluator) along(vector Value, place int) Value {
	_, columns := vector.Size()
	return e.contents(e.section(vector, place/columns, place%columns, 1, 1))
}

func (o *options) tableLookup(vertical bool) Value {
	table, wanted, how := o.args[1], o.whole(2, 0), search{wildcards: true}
	if o.flag(3, true) {
		how = search{sorted: true, near: -1}
	}
	o.require(wanted >= 1, errValue)
	place := o.search(o.e.line(table, vertical, 0), how)
	if results := o.keep(o.e.line(table, vertical, wanted-1)); !o.failed() {
		return o.e.along(results, place)
	}
	return Value{}
}

func lookup(o *options) Value {
	rows, columns := o.args[1].Size()
	vertical := rows >= columns
	place := o.search(o.e.line(o.args[1], vertical, 0), search{sorted: true, near: -1})
	if o.failed() {
		return Value{}
	}
	return o.e.along(optional(o.args, 2, o.e.line(o.args[1], vertical, min(rows, columns)-1)), place)
}

func crossLookup(o *options) Value {
	rows, columns := o.args[1].Size()
	height, width := o.args[2].Size()
	how, vertical := o.searchModes(4), columns == 1 && rows == height
	if bad, found := firstFailure(o.args[:3]...); found || !o.require(vertical || rows == 1 && columns == width, errValue) {
		return bad
	}
	place := o.search(o.args[1], how)
	if fallback := optional(o.args, 3, o.failure); o.failed() {
		o.failure = Value{}
		return fallback
	}
	return o.e.line(o.args[2], !vertical, place)
}

func index(o *options) Value {
	source, row, column := o.args[0], o.whole(1, 0), o.whole(2, 0)
	if areas, which := source.Areas(), o.whole(3, 1); areas != nil && o.require(which >= 1 && which <= len(areas), errReference) {
		source = referenceTo(areas[which-1])
	}
	rows, columns := source.Size()
	if rows == 1 && (len(o.args) == 2 || o.args[2].kind == kindOmitted && row > 1) {
		row, column = 0, row
	}
	if !o.require(row >= 0 && column >= 0, errValue) {
		return Value{}
	}
	if row > 0 {
		rows = 1
	}
	if column > 0 {
		columns = 1
	}
	return o.e.section(source, max(row-1, 0), max(column-1, 0), rows, columns)
}
