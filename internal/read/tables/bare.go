package tables

import (
	"cmp"
	"fmt"
	"slices"

	"kaplan/internal/expr"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// bareSize is the number of variables that c gives: its numbers and formulas of parameters.
func (l *Layout) bareSize() int {
	return l.table(bareObjective).block(l.isValue, nil).size()
}

// vectorCells gives the cells of c or b, each of which is one row or one column.
func (b *builder) vectorCells(t *table) []sheet.Cell {
	k, ok := b.findBlock(t)
	if !ok {
		return nil
	}
	if len(k.rows) > 1 && k.columns() > 1 {
		b.faultAt(b.start(t), "%s must be one row or one column, but it has %d rows of %d", t.name, len(k.rows), k.columns())
		return nil
	}
	cells := make([]sheet.Cell, 0, k.size())
	for _, row := range k.rows {
		for column := k.left; column <= k.right; column++ {
			cells = append(cells, t.sheet.Cell(row, column))
		}
	}
	return cells
}

// checkNumbersOnly lists the words that touch the numbers of a bare table, for the
// sizes of c, A and b do not agree: they are then likelier slips than labels.
func (b *builder) checkNumbersOnly(t *table) {
	k := t.block(b.isValue, b.namesVariable)
	for _, row := range t.rows {
		for c := range t.cells(row) {
			inside := k.size() > 0 && k.rows[0] <= row && row <= k.rows[len(k.rows)-1] && k.left <= c.Column && c.Column <= k.right
			if !inside && row != k.labelRow {
				b.faultOfKind(t, c, "a number")
			}
		}
	}
}

func (b *builder) readBareObjective() {
	t, variables := b.table(bareObjective), b.table(Variables)
	if t == nil {
		return
	}
	cells := b.vectorCells(t)
	switch {
	case cells == nil:
	case variables != nil && variables.columns[objectiveRole] > 0:
		b.faultAt(b.start(t), "both c and the Objective column of Variables give the objective; keep one of them")
	case len(cells) != len(b.costs):
		b.faultAt(b.start(t), "c has %d numbers, but there are %d variables", len(cells), len(b.costs))
	default:
		for i, c := range cells {
			if b.costs[i] = b.numberOr(0, t, c); variables == nil {
				b.model.Variables[i].Place = b.at(t, c)
			}
		}
		b.model.ObjectivePlace = b.at(t, cells[0])
	}
}

// readBareRows reads A and b, and says whether their relation is missing.
func (b *builder) readBareRows() (needsRelation bool) {
	a, limits := b.table(bareMatrix), b.table(bareLimits)
	switch {
	case a == nil && limits == nil:
		return false
	case a == nil || limits == nil:
		b.faultAt(b.start(cmp.Or(a, limits)), "the bare form needs both A and b")
		return false
	}
	if needsRelation = b.relation == "" && b.Setting(RelationSetting) == ""; needsRelation {
		b.faultAt(b.start(a), "the relation between Ax and b is not stated; give it with --relation '<=' or '>=', or as the setting Relation in the Model table")
	}
	k, ok := b.findBlock(a)
	if cells := b.vectorCells(limits); ok && cells != nil && b.checkBareSizes(k, len(cells)) {
		b.addBareRows(k, cells)
	}
	return needsRelation
}

func (b *builder) checkBareSizes(k block, limits int) bool {
	if k.columns() == len(b.nodes) && len(k.rows) == limits {
		return true
	}
	b.faultAt(b.start(b.table(bareMatrix)), "A is %d by %d, but it needs a row for each of the %d numbers in b and a column for each of the %d variables",
		len(k.rows), k.columns(), limits, len(b.nodes))
	for _, t := range b.tables {
		if isBare(t.name) {
			b.checkNumbersOnly(t)
		}
	}
	return false
}

func (b *builder) addBareRows(k block, limits []sheet.Cell) {
	a, nodes := b.table(bareMatrix), slices.Clone(b.nodes)
	for column, variable := range b.matchLabels(a, k.columnLabels(a)) {
		nodes[column] = b.nodes[variable]
	}
	var coefficients []float64
	var terms []expr.Node
	for i, row := range k.rows {
		coefficients, terms = coefficients[:0], terms[:0]
		for c := range a.sheet.Cells(sheet.Range{Top: row, Left: k.left, Bottom: row, Right: k.right}) {
			coefficients, terms = append(coefficients, b.numberOr(0, a, c)), append(terms, nodes[c.Column-k.left])
		}
		constraint := model.Constraint{
			Name: fmt.Sprint("row ", len(b.model.Constraints)+1), Formula: b.graph.Sum(0, coefficients, terms),
			Relation: b.relation, Place: b.place(a.sheet, row, k.left),
		}
		b.readLimit(b.table(bareLimits), limits[i], &constraint)
		b.keepRow(b.table(bareLimits), limits[i], constraint)
	}
}
