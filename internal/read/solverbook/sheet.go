package solverbook

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"kaplan/internal/expr"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/internal/source"
)

// operand is one entry of a field of the set-up. The zero operand is none.
type operand struct {
	field string
	entry int
}

// solverSheet computes a set-up's cells from plain numbers, with none of the graph's
// simplifications. It implements source.Sheet.
type solverSheet struct {
	template  *calc.Calculator // only ever forked
	setup     Setup
	decisions []formula.Cell
	objective operand
	constant  float64 // the objective, if it is no cell's
	rows      []row
	headings  []source.Headings

	graph *expr.Graph
	cells []compiledCell // each after those that it reads

	idle sync.Pool // of *builder
}

type compiledCell struct {
	at   formula.Cell
	node expr.Node
}

func (b *builder) completeSheet() *solverSheet {
	s := b.plain
	s.objective, s.rows, s.headings, s.graph = b.objective, b.rows, b.decisionHeadings, b.graph
	s.constant, _ = b.graph.Constant(b.model.Objective)
	for _, cell := range b.Live() {
		if node, ok := cell.Value.Node(b.graph); ok {
			s.cells = append(s.cells, compiledCell{cell.At, node})
		}
	}
	return s
}

// at gives a builder whose decision cells hold x. It is to be put back into idle.
func (s *solverSheet) at(x []float64) *builder {
	b, _ := s.idle.Get().(*builder)
	if b == nil {
		b = newBuilder(s.template.Fork(), s.setup)
	}
	b.Move(x)
	return b
}

// Recalculate implements source.Sheet.
func (s *solverSheet) Recalculate(x []float64) source.Cells {
	b, sides := s.at(x), map[string]side{}
	defer s.idle.Put(b)
	number := func(o operand) float64 {
		field, known := sides[o.field]
		if !known {
			field, _ = b.resolve(o.field, "")
			sides[o.field] = field
		}
		if o.entry >= field.len() {
			return math.NaN()
		}
		if v, ok := b.number(field, o.entry, ""); ok {
			return v.Number()
		}
		return math.NaN()
	}
	cells := source.Cells{Objective: s.constant, Constraints: make([]float64, len(s.rows)), FirstDifference: func() string { return s.firstDifference(x) }}
	if s.objective != (operand{}) {
		cells.Objective = number(s.objective)
	}
	for i, r := range s.rows {
		if r.distinct != nil {
			values := make([]float64, len(r.distinct))
			for k, j := range r.distinct {
				values[k] = x[j]
			}
			cells.Constraints[i] = expr.Repeats.Value(values)
			continue
		}
		if r.value == (operand{}) {
			decision, _ := b.Cell(r.at)
			cells.Constraints[i] = decision.Number()
			continue
		}
		cells.Constraints[i] = number(r.value)
		if r.subtracted != (operand{}) {
			cells.Constraints[i] -= number(r.subtracted)
		}
	}
	return cells
}

// firstDifference names the first cell that differs by more than rounding, or else the one that differs most.
func (s *solverSheet) firstDifference(x []float64) string {
	b, values := s.at(x), s.graph.Values(x)
	defer s.idle.Put(b)
	sizes, worst := s.graph.Sizes(values), 0.0
	words := b.Place(b.home).Cell() + " has a formula in its Solver set-up that comes to another value than in the model"
	for _, cell := range s.cells {
		onSheet, err := b.Cell(cell.at)
		inModel := formula.FromNumber(values[cell.node])
		if err != nil {
			return err.Error()
		}
		apart := math.Abs(onSheet.Number()-inModel.Number()) / sizes[cell.node]
		if (onSheet.Kind() == formula.KindError || onSheet.Kind() == formula.KindText) != (inModel.Kind() == formula.KindError) {
			apart = math.Inf(1)
		}
		if apart > worst {
			worst, words = apart, fmt.Sprintf("%s, =%s, comes to %v, but to %v in the model", b.Place(cell.at).Cell(), calc.Shorten(b.FormulaText(cell.at)), onSheet, inModel)
		}
		if worst > plainDifference {
			break
		}
	}
	return words
}

// plainDifference, beside a cell's terms, is more than any order of operations explains.
const plainDifference = 1e-9

// Caveats implements source.Sheet.
func (s *solverSheet) Caveats(x []float64) []string {
	j := slices.IndexFunc(x[:len(s.decisions)], func(v float64) bool { return v < 0 })
	if j < 0 || !s.setup.SignUnstated {
		return nil
	}
	at := s.decisions[j]
	return []string{fmt.Sprintf("%s!%s goes below 0. The Solver set-up does not say whether decisions may (solver_neg is absent), so they may, as in Excel; "+
		"OpenSolver would keep them at 0 or more.", s.template.Book().Sheets[at.Sheet].Name, sheet.Address(at.Row, at.Column))}
}

// Formulas implements source.Sheet.
func (s *solverSheet) Formulas() []source.Formula {
	c, formulas := s.template.Fork(), make([]source.Formula, len(s.cells))
	for i, cell := range s.cells {
		formulas[i] = source.Formula{Node: cell.node, Cell: c.Place(cell.at).Cell(), Text: c.FormulaText(cell.at)}
	}
	return formulas
}

// Headings implements source.Sheet.
func (s *solverSheet) Headings() []source.Headings { return s.headings }

// Value implements source.Sheet.
func (s *solverSheet) Value(x []float64, name string) (float64, error) {
	b := s.at(x)
	defer s.idle.Put(b)
	if field, ok := b.resolve(name, "the cell to follow"); ok && field.len() == 1 {
		if v, ok := b.number(field, 0, "the cell to follow"); ok {
			return v.Number(), nil
		}
	}
	return math.NaN(), fmt.Errorf("%s is not one cell that holds a number", name)
}
