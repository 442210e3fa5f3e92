package formula

import (
	"errors"
	"slices"
	"strings"
)

// Reach says how well a formula's text shows which cells it reads.
type Reach uint8

// The reaches, from the plainest.
const (
	ReadsAll  Reach = iota // every cell that it names, and no other
	ReadsSome              // some of those, as IF and the lookups do
	ReadsAny               // it computes references, as OFFSET does
)

// Reach says how well the formula's text shows which cells it reads.
func (f *Formula) Reach() Reach {
	reach := ReadsAll
	for i := range f.parts {
		switch p := &f.parts[i]; {
		case f.joinsReferences(p):
			return ReadsAny
		case p.kind != partCall || p.index == none:
		case functions[p.index].traits&roaming != 0:
			return ReadsAny
		case functions[p.index].traits&(selective|locating|resizing) != 0:
			reach = ReadsSome
		}
	}
	return reach
}

func (f *Formula) joinsReferences(p *part) bool {
	return p.kind == partChain && levels[f.parts[f.parts[p.first].next].joiner] == levelReference
}

// Survey visits every area that a cell formula could read, even if it cannot be
// evaluated. It gives false if a reference that the formula computes is not known.
func (e *Evaluator) Survey(f *Formula, site Site, visit func(Area)) (complete bool) {
	complete = true
	bound := f.boundNames()
	locate := func(n int32) {
		v, err := e.within(f, site, func() Value {
			// Outside its LET, a local name has no value.
			for _, name := range bound {
				e.locals = append(e.locals, binding{name, failure(errName, "")})
			}
			return e.evaluateAsArray(n)
		})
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
		case p.kind == partName && slices.Contains(bound, strings.ToLower(localName(f.references[p.index].name))):
			// Elsewhere in the formula it may be a defined name.
			if v, found, _ := e.book.Name(site.Sheet, f.references[p.index].name, site.Cell); found {
				for _, a := range v.Areas() {
					visit(a)
				}
			}
		case p.kind == partReference || p.kind == partName || p.kind == partTable || f.joinsReferences(p):
			locate(n)
		case p.kind == partCall && p.index == none:
			// A name that holds a LAMBDA reads cells too. The workbook follows it.
			_, _, _ = e.book.Name(site.Sheet, f.source(p), site.Cell)
			complete = complete && plainName(f.source(p)) != "EVALUATE"
		case p.kind == partCall:
			traits := functions[p.index].traits
			if traits&roaming != 0 {
				locate(n)
			}
			if traits&resizing != 0 {
				e.surveyResized(f, site, child, visit)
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

// surveyResized visits the cells that SUMIF adds, which have the size of its first
// argument whatever the third says.
func (e *Evaluator) surveyResized(f *Formula, site Site, first int32, visit func(Area)) {
	third := f.parts[f.parts[first].next].next
	if third == none {
		return
	}
	v, _ := e.within(f, site, func() Value { return e.resized(e.evaluate(third), e.evaluate(first)) })
	for _, a := range v.Areas() {
		visit(a)
	}
}

// boundNames lists, in lower case, the names that a cell formula's LET and LAMBDA bind.
func (f *Formula) boundNames() []string {
	var names []string
	for i := range f.parts {
		p := &f.parts[i]
		if p.kind != partCall || p.index == none {
			continue
		}
		stride := 0
		switch functions[p.index].name {
		case "LET":
			stride = 2
		case "LAMBDA":
			stride = 1
		}
		for k, n := 0, p.first; stride > 0 && f.parts[n].next != none; k, n = k+1, f.parts[n].next {
			if k%stride == 0 && f.parts[n].kind == partName {
				names = append(names, strings.ToLower(localName(f.references[f.parts[n].index].name)))
			}
		}
	}
	return names
}

// Volatile names a function in the formula to which Excel gives a new value at each calculation.
func (f *Formula) Volatile() string {
	for i := range f.parts {
		if p := &f.parts[i]; p.kind == partCall && p.index != none && functions[p.index].traits&volatile != 0 {
			return functions[p.index].name
		}
	}
	return ""
}
