package formula

import (
	"fmt"
	"slices"
)

// labels tie the rows and columns of a typed array to variables, by index, so that
// a matrix is matched with a vector by name and not by position.
type labels struct {
	// rowLabels and columnLabels come from a matrix's headings, and must be matched.
	rowLabels, columnLabels []int
	// owners is the one variable behind each entry of a vector such as x - centre.
	owners []int
	// written is the order in the file of a matrix that is labelled along one side only.
	written []int
}

// Labelled gives a matrix whose rows and columns belong to the variables with these
// indices. A side whose labels are not variables has nil.
func (v Value) Labelled(rows, columns []int) Value {
	a := *v.asArray()
	a.rowLabels, a.columnLabels = rows, columns
	// In the model's order, it also fits vectors of parameters, which have no labels.
	sorted := a.arranged(slices.Sorted(slices.Values(rows)), slices.Sorted(slices.Values(columns)))
	if rows == nil || columns == nil {
		sorted.written = firstOf(rows, columns)
	}
	return sorted.value()
}

// labelledBothWays takes the bare side of a square matrix to follow the other.
func (a *array) labelledBothWays() *array {
	both := *a
	both.rowLabels, both.columnLabels = firstOf(a.rowLabels, a.written), firstOf(a.columnLabels, a.written)
	return both.arranged(slices.Sorted(slices.Values(both.rowLabels)), slices.Sorted(slices.Values(both.columnLabels)))
}

// arranged picks and orders the rows and columns that have the wanted labels. A nil
// list leaves that side alone; a label that the array lacks gets zeros.
func (a *array) arranged(rows, columns []int) *array {
	rowFrom, columnFrom := sources(a.rowLabels, rows), sources(a.columnLabels, columns)
	if rowFrom == nil && columnFrom == nil {
		return a
	}
	height, width, kept := a.rows, a.columns, labels{rowLabels: a.rowLabels, columnLabels: a.columnLabels}
	if rowFrom != nil {
		height, kept.rowLabels = len(rows), rows
	}
	if columnFrom != nil {
		width, kept.columnLabels = len(columns), columns
	}
	block := NewBlock(height, width, height*width)
	for position := range height * width {
		i, j, entry := position/width, position%width, Number(0)
		if rowFrom != nil {
			i = rowFrom[i]
		}
		if columnFrom != nil {
			j = columnFrom[j]
		}
		if i != none && j != none {
			entry = a.at(i*a.columns + j)
		}
		block.put(position, entry)
	}
	block.a.labels, block.a.turned = kept, a.turned
	return block.Value().array
}

// sources gives the place in have of each label in want; nil if nothing is to move.
func sources(have, want []int) []int {
	if have == nil || want == nil || slices.Equal(have, want) {
		return nil
	}
	places := make(map[int]int, len(have))
	for i, label := range have {
		places[label] = i + 1
	}
	from := make([]int, len(want))
	for i, label := range want {
		from[i] = places[label] - 1
	}
	return from
}

// headings gives the labels along a vector.
func (a *array) headings() []int {
	if a.columns == 1 && (a.rows > 1 || a.rowLabels != nil) {
		return a.rowLabels
	}
	return a.columnLabels
}

// keys gives the variables that a vector's entries belong to, if they are known.
func (a *array) keys() []int {
	if headings := a.headings(); headings != nil {
		return headings
	}
	return a.owners
}

func (a *array) varies() bool {
	return a.product != nil || slices.ContainsFunc(a.values, Value.varies)
}

// wanted gives the order in which labels must stand to meet the vector v; nil
// leaves them as they are. In a product, a variable with no label counts as zero.
func (e *Evaluator) wanted(have []int, v *array, product bool) []int {
	want := v.keys()
	switch {
	case have == nil:
		return nil
	case want == nil && v.varies():
		e.refuse("a matrix labelled with variable names is matched by name, so each entry of the vector must involve exactly one variable")
	case !slices.Contains(sources(have, want), none):
	case product:
		e.notes = append(e.notes, fmt.Sprintf("the matrix in %s has no label for some of the vector's variables; they count as 0", e.formula.source(e.current)))
	default:
		e.refuse("a matrix labelled with variable names has no label for some of the variables here")
	}
	return want
}

// align rearranges labelled arrays, in place in the list, to pair their entries by
// name. It gives the labels of a result made entry by entry.
func (e *Evaluator) align(arrays []*array, product bool) labels {
	guide := guideOf(arrays)
	shared := labels{owners: guide.owners}
	for i, a := range arrays {
		switch {
		case a.isVector() != guide.isVector():
			continue
		case !a.isVector():
			a = a.arranged(e.wanted(a.rowLabels, sideOf(guide.rowLabels), product), e.wanted(a.columnLabels, sideOf(guide.columnLabels), product))
			shared.rowLabels, shared.columnLabels = firstOf(shared.rowLabels, a.rowLabels), firstOf(shared.columnLabels, a.columnLabels)
		case a.headings() != nil:
			a = a.ordered(e.wanted(a.headings(), guide, product))
			shared = vectorLabels(arrays[0], a.headings())
		case a.varies() && !slices.Equal(a.owners, guide.owners):
			shared.owners = nil
		}
		arrays[i] = a
	}
	return shared
}

// guideOf chooses the array whose order the labelled ones follow.
func guideOf(arrays []*array) *array {
	guide := arrays[0]
	for _, a := range arrays {
		labelled := a.rowLabels != nil || a.columnLabels != nil
		if !labelled && (a.owners != nil || a.varies()) {
			return a
		}
		if labelled && guide.rowLabels == nil && guide.columnLabels == nil {
			guide = a
		}
	}
	return guide
}

// ordered arranges a labelled vector.
func (a *array) ordered(keys []int) *array {
	if a.columns == 1 && a.rowLabels != nil {
		return a.arranged(keys, nil)
	}
	return a.arranged(nil, keys)
}

func vectorLabels(shape *array, headings []int) labels {
	if shape.columns == 1 {
		return labels{rowLabels: headings}
	}
	return labels{columnLabels: headings}
}

// sideOf stands for one side of a matrix, as a vector with the same labels.
func sideOf(headings []int) *array {
	return &array{rows: len(headings), columns: 1, labels: labels{rowLabels: headings}}
}

func firstOf(a, b []int) []int {
	if a != nil {
		return a
	}
	return b
}

// ownerOf finds the one variable that part n involves, such as b in 2*b - 1.
func (e *Evaluator) ownerOf(n int32) (owner int, found bool) {
	owner, found = none, true
	e.formula.walk(n, func(p *part) bool {
		if p.kind != partName {
			return true
		}
		v, _ := e.resolve(e.formula.name(p))
		if index, is := e.variableIndex(v); is && (owner == none || owner == index) {
			owner = index
		} else if v.kind == KindBlank || v.asArray().varies() {
			found = false
		}
		return found
	})
	return owner, found && owner != none
}

func (e *Evaluator) variableIndex(v Value) (int, bool) {
	if v.kind != KindVarying {
		return 0, false
	}
	return e.graph.Variable(v.node)
}

// walk visits part n and, wherever visit says so, the parts under it.
func (f *Formula) walk(n int32, visit func(*part) bool) {
	if p := &f.parts[n]; visit(p) {
		for child := p.first; child != none; child = f.parts[child].next {
			f.walk(child, visit)
		}
	}
}
