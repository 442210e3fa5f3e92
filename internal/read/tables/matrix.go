package tables

import (
	"slices"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

func (b *builder) namesVariable(c sheet.Cell) bool {
	return c.Kind == sheet.Text && !isNumeral(c) && b.isVariable(notation.Fold(nameIn(c)))
}

func (b *builder) readMatrix(in *input) (formula.Value, bool) {
	t, before := in.table, len(b.faults)
	k, ok := b.findBlock(t)
	if !ok || !b.reserve(t, in.label, k.size()) {
		return formula.Value{}, false
	}
	values, count := make([]float64, k.size()), 0
	for i, row := range k.rows {
		for c := range t.sheet.Cells(sheet.Range{Top: row, Left: k.left, Bottom: row, Right: k.right}) {
			if filled(c) {
				v, read := b.number(t, c)
				values[i*k.columns()+c.Column-k.left], ok, count = v, ok && read, count+1
			}
		}
	}
	if count < len(values) {
		b.checkBlanks(t, k, count)
	}
	rows, columns := b.matchLabels(t, k.rowLabels(t)), b.matchLabels(t, k.columnLabels(t))
	if len(k.rows) == k.columns() && k.labelColumn == 0 {
		rows = b.mirrored(values, columns)
	} else if len(k.rows) == k.columns() && k.labelRow == 0 {
		columns = b.mirrored(values, rows)
	}
	return formula.Matrix(len(k.rows), k.columns(), values).Labelled(rows, columns), ok && len(b.faults) == before
}

// mirrored lends the labels of one side of a symmetric matrix to the other.
func (b *builder) mirrored(values []float64, labels []int) []int {
	for i, n := 0, len(labels); i < n; i++ {
		for j := range i {
			if values[i*n+j] != values[j*n+i] {
				return nil
			}
		}
	}
	return labels
}

// findBlock also checks that nothing at the block's edges was meant to be in it.
func (b *builder) findBlock(t *table) (block, bool) {
	k := t.block(b.isValue, b.namesVariable)
	if k.size() == 0 {
		b.faultAt(b.start(t), "the table %s has no numbers", t.name)
		return k, false
	}
	// With a column for every variable and one more in front, that one holds labels.
	if labels := k.columnLabels(t); k.labelColumn == 0 && len(labels) == len(b.nodes)+1 && len(labels) > 1 &&
		!b.namesVariable(labels[0]) && !slices.ContainsFunc(labels[1:], func(c sheet.Cell) bool { return !b.namesVariable(c) }) {
		k.labelColumn, k.left = k.left, k.left+1
	}
	for _, row := range t.rows {
		first, second := t.leading(row)
		outside := row < k.rows[0] && row != k.labelRow || row > k.rows[len(k.rows)-1]
		switch {
		case outside && b.namesVariable(first) && first.Column == k.labelColumn:
			b.fault(t, first, "the row %s has no numbers; write its zeros", quote(first))
		case outside && (row > k.rows[0] || second.Column > 0 || k.columns() == 1):
			b.warn(t, first, "%s is taken as a title or a note, not as part of %s", quote(first), t.name)
		}
	}
	if word := t.sheet.Cell(k.rows[0], k.right+1); filled(word) && k.right < t.area.Right {
		b.warn(t, word, "%s is taken as a note, not as part of %s", quote(word), t.name)
	}
	return k, true
}

func (k block) rowLabels(t *table) []sheet.Cell {
	var labels []sheet.Cell
	for _, row := range k.rows {
		if k.labelColumn > 0 {
			labels = append(labels, t.sheet.Cell(row, k.labelColumn))
		}
	}
	return labels
}

func (k block) columnLabels(t *table) []sheet.Cell {
	if k.labelRow == 0 {
		return nil
	}
	labels := slices.Collect(t.cells(k.labelRow))
	// R writes no corner cell, so that its labels stand one column to the left.
	if len(labels) == k.columns() && labels[0].Column == k.labelColumn && labels[len(labels)-1].Column == k.right-1 {
		return labels
	}
	labels = labels[:0]
	for column := k.left; column <= k.right; column++ {
		labels = append(labels, t.sheet.Cell(k.labelRow, column))
	}
	return labels
}

// matchLabels gives the variable that each label names, or nil if the labels are not
// variables. If half of them are, the rest are slips.
func (b *builder) matchLabels(t *table, labels []sheet.Cell) []int {
	variables, matched := make([]int, len(labels)), 0
	for i, c := range labels {
		var found bool
		if variables[i], found = b.index[notation.Fold(nameIn(c))]; found {
			matched++
		} else {
			variables[i] = -1
		}
	}
	if matched == 0 {
		return nil
	}
	if 2*matched < min(len(labels), len(b.nodes)) {
		b.warn(t, labels[0], "only some of these labels are variables, so %s is read by position", t.name)
		return nil
	}
	seen, ok := map[int]bool{}, true
	for i, c := range labels {
		if variables[i] < 0 {
			b.fault(t, c, "the label %s is not a variable, as those beside it are%s", quote(c), b.suggest(nameIn(c)))
		} else if seen[variables[i]] {
			b.fault(t, c, "the label %s is there twice", quote(c))
		}
		ok, seen[variables[i]] = ok && variables[i] >= 0 && !seen[variables[i]], true
	}
	if !ok {
		return nil
	}
	return variables
}

// checkBlanks lets a blank be 0, unless it may well stand for something else.
func (b *builder) checkBlanks(t *table, k block, count int) {
	n := len(k.rows)
	var first sheet.Cell
	below, above := 0, 0
	for i, row := range k.rows {
		for j := range k.columns() {
			switch c := t.sheet.Cell(row, k.left+j); {
			case !filled(c) && first.Row == 0:
				first = c
			case filled(c) && j < i:
				below++
			case filled(c) && j > i:
				above++
			}
		}
	}
	switch square := n == k.columns(); {
	case square && (below == 0) != (above == 0):
		b.fault(t, first, "only one half of the matrix is filled in; write the other half too, with zeros if that is what it holds")
	case count == k.size()-1 && first.Row == k.rows[0] && first.Column == k.left:
		b.fault(t, first, "the corner is blank; write 0, or if the first row and column are labels, make them words")
	default:
		b.warn(t, first, "blank cells of %s count as 0", t.name)
	}
}
