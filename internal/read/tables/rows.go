package tables

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

func (b *builder) readLinear() {
	t := b.table(Linear)
	if t == nil || !b.checkHeadings(t) {
		return
	}
	variableIn := b.matchColumns(t)
	b.model.Constraints = slices.Grow(b.model.Constraints, len(t.rows))
	var coefficients []float64
	var terms []expr.Node
	for _, row := range t.rows {
		coefficients, terms = coefficients[:0], terms[:0]
		for c := range t.cells(row) {
			if c.Column < len(variableIn) && variableIn[c.Column] >= 0 {
				coefficients, terms = append(coefficients, b.numberOr(0, t, c)), append(terms, b.nodes[variableIn[c.Column]])
			}
		}
		b.finishRow(t, row, model.Constraint{Formula: b.graph.Sum(0, coefficients, terms)})
	}
}

// matchColumns gives the variable of each column of Linear, or -1.
func (b *builder) matchColumns(t *table) []int {
	variableIn := slices.Repeat([]int{-1}, t.lastColumn()+1)
	var strangers []sheet.Cell
	taken := make([]bool, len(b.nodes))
	for _, heading := range t.others {
		i, found := b.index[notation.Fold(nameIn(heading))]
		switch {
		case !found:
			strangers = append(strangers, heading)
		case taken[i]:
			b.fault(t, heading, "the variable %s has a second column", quote(heading))
		default:
			variableIn[heading.Column], taken[i] = i, true
		}
	}
	b.checkOtherColumns(t, strangers)
	return variableIn
}

// checkOtherColumns lets the columns of Linear that are no variable's hold only words.
func (b *builder) checkOtherColumns(t *table, headings []sheet.Cell) {
	numeric := t.columnsWith(headings, b.isValue)
	for _, heading := range headings {
		if !isNotesHeading(heading.Text) && !b.checkMisspelt(t, heading) && numeric[heading.Column] {
			hint := cmp.Or(b.suggest(nameIn(heading)), orNote)
			b.fault(t, heading, "the column %s is not a variable%s", quote(heading), hint)
		}
	}
}

func (b *builder) readConstraints() {
	t := b.table(Constraints)
	if t == nil || !b.checkHeadings(t) {
		return
	}
	b.model.Constraints = slices.Grow(b.model.Constraints, len(t.rows))
	for rows := range t.entries() {
		b.readConstraint(t, rows)
	}
}

func (b *builder) readConstraint(t *table, rows []int) {
	c := t.joined(rows, func(row int) sheet.Cell { return t.cell(row, formulaRole) })
	constraint := model.Constraint{Text: notation.Trim(c.String()), Place: b.at(t, c)}
	if c.Formula != nil && c.Kind != sheet.Text {
		constraint.Text = c.Formula.Text
	}
	bare := !filled(t.cell(rows[0], relationRole)) && !filled(t.cell(rows[0], limitRole))
	if !filled(c) {
		b.fault(t, c, "the formula is missing")
		return
	}
	right, relation := sheet.Cell{}, model.AtLeast
	if bare {
		c, relation, right = splitAtRelation(c)
	}
	constraint.Formula, _ = b.typedFormula(t, c)
	if !bare {
		b.finishRow(t, rows[0], constraint)
		return
	}
	if constraint.Relation = relation; right.Kind == sheet.Text {
		constraint.Text = notation.Trim(c.Text)
		b.readLimit(t, right, &constraint)
	}
	b.addRow(t, rows[0], constraint)
}

// splitAtRelation cuts a formula that holds its own relation and limit.
func splitAtRelation(c sheet.Cell) (left sheet.Cell, relation model.Relation, right sheet.Cell) {
	const signs = "<>=≤≥"
	depth := 0
	for i, r := range c.Text {
		if depth += nesting(r); depth == 0 && strings.ContainsRune(signs, r) && notation.Trim(strings.TrimPrefix(c.Text[:i], "'")) != "" {
			left, right = c, c
			left.Text, right.Text = c.Text[:i], strings.TrimLeft(c.Text[i:], signs)
			if relation, ok := ParseRelation(c.Text[i : len(c.Text)-len(right.Text)]); ok {
				return left, relation, right
			}
			return c, model.AtLeast, sheet.Cell{}
		}
	}
	return c, model.AtLeast, sheet.Cell{}
}

// nesting is how much deeper in brackets a character takes a formula.
func nesting(r rune) int {
	switch r {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}

// finishRow reads the relation and the limit of a row, and adds it to the model.
func (b *builder) finishRow(t *table, row int, constraint model.Constraint) {
	relation := t.cell(row, relationRole)
	constraint.Relation = b.relation
	if filled(relation) {
		var ok bool
		if constraint.Relation, ok = relationIn(relation); !ok {
			b.faultOfKind(t, relation, relationsWanted)
		}
	} else if b.relation == "" {
		b.fault(t, relation, "the relation is missing: <=, >= or =")
	}
	b.readLimit(t, t.cell(row, limitRole), &constraint)
	b.addRow(t, row, constraint)
}

func (b *builder) readLimit(t *table, c sheet.Cell, constraint *model.Constraint) {
	if !filled(c) {
		b.fault(t, c, "the limit is missing")
		return
	}
	limit, found, _ := b.numeral(t, c)
	if !found {
		limit, found = b.infinityIn(c)
	}
	if !found {
		node, ok := b.expression(t, c)
		if limit, found = b.graph.Constant(node); ok && !found {
			constraint.Formula, limit = b.graph.Sub(constraint.Formula, node), 0
		}
	}
	constraint.Limit = orInfinite(limit)
	if math.IsInf(constraint.Limit, 0) && !neverBinds(*constraint) && constraint.Relation != "" {
		b.fault(t, c, "nothing can be %s %s", constraint.Relation, quote(c))
	}
}

func neverBinds(c model.Constraint) bool {
	return c.Relation == model.AtMost && math.IsInf(c.Limit, 1) || c.Relation == model.AtLeast && math.IsInf(c.Limit, -1)
}

func (b *builder) addRow(t *table, row int, constraint model.Constraint) {
	name := t.cell(row, nameRole)
	if constraint.Name = nameIn(name); t.columns[nameRole] == 0 || constraint.Name == "" {
		constraint.Name = fmt.Sprint("row ", len(b.model.Constraints)+1)
	}
	if constraint.Place.Row == 0 {
		constraint.Place = b.at(t, name)
	}
	b.checkStrays(t, row)
	b.keepRow(t, name, constraint)
}

func (b *builder) keepRow(t *table, at sheet.Cell, constraint model.Constraint) {
	if neverBinds(constraint) {
		b.warn(t, at, "%q has an infinite limit, so it is left out", constraint.Name)
		return
	}
	b.model.Constraints = append(b.model.Constraints, constraint)
}
