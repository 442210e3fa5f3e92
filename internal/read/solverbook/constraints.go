package solverbook

import (
	"fmt"
	"maps"
	"slices"

	"kaplan/internal/expr"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// row says where a constraint of the model came from.
type row struct {
	at        formula.Cell // its left side; no row or column if that is a formula
	left      string       // the left side, if it is a formula
	right     string
	condition string // such as "<= D5"
	// The constraint's formula is value less subtracted, or else the decision in the cell.
	value, subtracted operand
	distinct          []int        // the decisions of an all-different condition, whose formula counts their repeats
	stated, entry     int          // the set-up's constraint, from 1, and which of its comparisons; 0 if it has none
	limitAt           formula.Cell // the right side, if that is a cell
}

const leftSide, rightSide = "the left side of a constraint", "the right side of a constraint"

var relations = map[Relation]model.Relation{AtMost: model.AtMost, Equal: model.Equal, AtLeast: model.AtLeast}

func (b *builder) addConstraints() {
	for k, c := range b.setup.Constraints {
		switch c.Relation {
		case AtMost, Equal, AtLeast:
			b.addComparison(k, c)
		case Integer, Binary:
		case AllDifferent:
			b.addAllDifferent(c)
		default:
			b.fail(b.home, fmt.Errorf("the constraint on %s has no relation", calc.Shorten(c.Left)))
		}
	}
	for i := range b.model.Variables {
		if b.setup.NonNegative && !b.lowerGiven[i] {
			b.addNonNegative(i)
		}
	}
}

// addAllDifferent makes some decisions the numbers from 1 to their count, in any order.
func (b *builder) addAllDifferent(c Constraint) {
	origin := row{at: b.home, left: c.Left + " all different", distinct: b.members(c)}
	members := make([]expr.Node, len(origin.distinct))
	for k, j := range origin.distinct {
		members[k] = b.graph.Var(j)
		for end, relation := range []Relation{AtLeast, AtMost} {
			if bound := formula.Number([]float64{1, float64(len(members))}[end]); !b.addBound(b.decisions[j], relation, bound) {
				b.addRow(row{at: b.decisions[j], condition: relation.String() + " " + bound.String()}, formula.Variable(b.graph.Var(j)), relation, bound)
			}
		}
	}
	if len(members) > 1 {
		b.addRow(origin, formula.Variable(b.graph.Call(expr.Repeats, members)), Equal, formula.Number(0))
	}
}

func (b *builder) members(c Constraint) (variables []int) {
	for at := range b.cellsOf(c.Left, "an all-different condition") {
		if j, isDecision := b.variables[at]; isDecision && !slices.Contains(variables, j) {
			variables = append(variables, j)
		}
	}
	return variables
}

func (b *builder) addNonNegative(variable int) {
	if !b.tighten(variable, AtLeast, 0) {
		b.addRow(row{at: b.decisions[variable], condition: ">= 0"}, formula.Variable(b.graph.Var(variable)), AtLeast, formula.Number(0))
	}
}

// pairing gives the entry of the right side that goes with each entry of the left,
// or nil if their shapes do not fit.
func pairing(left, right side) func(i int) int {
	switch {
	case right.len() == 1:
		return func(int) int { return 0 }
	case left.len() == 1 || left.rows == right.rows && left.columns == right.columns:
		return func(i int) int { return i }
	case left.rows == right.columns && left.columns == right.rows:
		return func(i int) int { return i%left.columns*left.rows + i/left.columns }
	}
	return nil
}

func (b *builder) addComparison(k int, c Constraint) {
	what := "the constraint " + calc.Shorten(c.String())
	left, leftOK := b.resolve(c.Left, leftSide)
	right, rightOK := b.resolve(c.Right, rightSide)
	if !leftOK || !rightOK {
		return
	}
	partner, count := pairing(left, right), max(left.len(), right.len())
	switch b.rowCount += count; {
	case partner == nil:
		b.fail(b.home, fmt.Errorf("%s compares %d by %d cells with %d by %d", what, left.rows, left.columns, right.rows, right.columns))
		return
	case b.rowCount > MaxCells:
		b.fail(b.home, fmt.Errorf("the constraints pass the limit of %d cells", MaxCells))
		return
	}
	b.model.Constraints, b.rows = slices.Grow(b.model.Constraints, count), slices.Grow(b.rows, count)
	covered := map[formula.Cell]bool{}
	for _, a := range left.areas {
		maps.Copy(covered, b.coveredCells(a))
	}
	for i := range count {
		l, r := i%left.len(), partner(i)
		origin := row{at: b.home, left: c.Left, right: c.Right, value: operand{c.Left, l}, subtracted: operand{c.Right, r}, stated: k + 1, entry: i}
		if at, isCell := left.cell(l); isCell {
			origin.at, origin.left = at, ""
		}
		if at, isCell := right.cell(r); isCell {
			origin.right, origin.limitAt = b.address(at), at
		}
		if covered[origin.at] {
			continue
		}
		origin.condition = c.Relation.String() + " " + origin.right
		value, valueOK := b.number(left, l, what)
		if limit, limitOK := b.number(right, r, what); valueOK && limitOK && !b.addBound(origin.at, c.Relation, limit) {
			b.addRow(origin, value, c.Relation, limit)
		}
	}
}

// addBound makes a constant limit on a decision cell one of its bounds, as Solver
// does, and tells whether it did.
func (b *builder) addBound(at formula.Cell, relation Relation, limit formula.Value) bool {
	i, isDecision := b.variables[at]
	if !isDecision || limit.Kind() != formula.KindNumber {
		return false
	}
	b.lowerGiven[i] = b.lowerGiven[i] || relation == AtLeast
	return b.tighten(i, relation, limit.Number())
}

// tighten moves a bound. One that would cross the other is left to be a row, so
// that the conflict is reported by name.
func (b *builder) tighten(variable int, relation Relation, limit float64) bool {
	switch v := &b.model.Variables[variable]; {
	case relation == AtLeast && limit <= v.Upper:
		v.Lower = max(v.Lower, limit)
	case relation == AtMost && limit >= v.Lower:
		v.Upper = min(v.Upper, limit)
	default:
		return false
	}
	return true
}

func (b *builder) addRow(origin row, value formula.Value, relation Relation, limit formula.Value) {
	c := model.Constraint{Relation: relations[relation], Text: origin.left, Place: b.Place(origin.at)}
	if origin.left == "" {
		c.Text = b.address(origin.at)
		if !b.IsInput(origin.at) && b.Stored(origin.at).Formula != nil {
			c.Text = b.FormulaText(origin.at)
		}
	}
	c.Formula, _ = value.Node(b.graph)
	if limit.Kind() == formula.KindNumber {
		c.Limit, origin.subtracted = limit.Number(), operand{}
	} else {
		subtracted, _ := limit.Node(b.graph)
		c.Formula, c.Text = b.graph.Sub(c.Formula, subtracted), c.Text+" - ("+origin.right+")"
	}
	b.model.Constraints, b.rows = append(b.model.Constraints, c), append(b.rows, origin)
}

// address gives a cell's address, with its sheet only if that is not the set-up's.
func (b *builder) address(at formula.Cell) string {
	if at.Sheet == b.home.Sheet {
		return sheet.Address(at.Row, at.Column)
	}
	return b.Place(at).Cell()
}
