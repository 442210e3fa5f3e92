package formula

import "errors"

// ReadsAll tells whether evaluating the formula reads every cell that it names and
// no other, so that Survey finds exactly what it depends on.
func (f *Formula) ReadsAll() bool {
	for i := range f.parts {
		switch p := &f.parts[i]; {
		case p.kind == partCall && p.index != none && functions[p.index].traits != 0:
			return false
		case p.kind == partChain && levels[f.parts[f.parts[p.first].next].joiner] == levelReference:
			return false
		}
	}
	return true
}

// Calls tells whether the formula calls a function, by its name in capitals.
func (f *Formula) Calls(name string) bool {
	for i := range f.parts {
		if p := &f.parts[i]; p.kind == partCall && plainName(f.source(p)) == name {
			return true
		}
	}
	return false
}

// Survey finds every area that a cell formula could read, even if it cannot be
// evaluated. The error says why the list may be incomplete.
func (e *Evaluator) Survey(f *Formula, site Site, visit func(Area)) error {
	var incomplete error
	locate := func(n int32) {
		v, err := e.within(f, site, func() Value { return e.evaluateAsArray(n) })
		if err != nil && !errors.Is(err, ErrExternal) && incomplete == nil {
			incomplete = err
		}
		// Given arrays, or names that only LET knows, OFFSET leaves no trace of its cells.
		if f.parts[n].kind == partCall && v.kind != kindReference && f.Calls("LET") && incomplete == nil {
			incomplete = &Error{Cause: "the cells that it refers to cannot be worked out"}
		}
		for _, a := range v.Areas() {
			visit(a)
		}
	}
	var survey func(n int32)
	survey = func(n int32) {
		p := &f.parts[n]
		child := p.first
		switch {
		case p.kind == partReference || p.kind == partName || p.kind == partTable:
			locate(n)
		case p.kind == partChain && levels[f.parts[f.parts[child].next].joiner] == levelReference:
			locate(n)
		case p.kind == partCall && p.index != none:
			traits := functions[p.index].traits
			if traits&roaming != 0 {
				locate(n)
			}
			if traits&locating != 0 && child != none && f.parts[child].first == none {
				child = f.parts[child].next
			}
		}
		for ; child != none; child = f.parts[child].next {
			survey(child)
		}
	}
	survey(f.root)
	return incomplete
}
