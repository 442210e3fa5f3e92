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

// Survey visits every area that a cell formula could read, even if it cannot be
// evaluated. It gives false if a reference that the formula computes is not known.
func (e *Evaluator) Survey(f *Formula, site Site, visit func(Area)) (complete bool) {
	complete = true
	locate := func(n int32) {
		v, err := e.within(f, site, func() Value { return e.evaluateAsArray(n) })
		// Outside its LET, a local name looks undefined.
		unknown := err != nil && !errors.Is(err, errExternal) || v.failed() && v.code == errName
		if unknown && f.parts[n].first != none {
			complete = false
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
	return complete
}
