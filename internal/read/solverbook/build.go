package solverbook

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/internal/source"
	"kaplan/model"
)

// MaxCells limits the decision cells of a set-up, and likewise its constraint rows.
const MaxCells = 1_000_000

// mostProblems keeps the list readable when one fault is copied down a column.
const mostProblems = 50

// Build compiles the cells that a set-up depends on. The error is model.Problems.
func Build(book *sheet.Book, setup Setup, overrides []Override) (*model.Model, error) {
	b := compile(book, setup, overrides, false)
	if len(b.problems) > 0 {
		return nil, b.problems
	}
	// The saved values belong to the inputs as they were saved.
	asSaved := b
	if len(overrides) > 0 {
		asSaved = compile(book, setup, overrides, true)
	}
	b.model.Warnings = slices.Concat(b.model.Warnings, b.Notices(), asSaved.differences())
	b.nameParts()
	b.model.Source.Sheet = b.completeSheet()
	b.model.Parameters = b.parameters()
	return b.model, nil
}

// builder assembles a model from a set-up.
type builder struct {
	*calc.Calculator
	book      *sheet.Book
	graph     *expr.Graph
	evaluator *formula.Evaluator

	setup    Setup
	home     formula.Cell // the set-up's sheet, and no cell of it
	model    *model.Model
	problems model.Problems
	reported map[model.Problem]bool

	decisions        []formula.Cell
	variables        map[formula.Cell]int
	lowerGiven       []bool  // by variable: the non-negative option leaves it alone
	rows             []row   // by constraint
	objective        operand // unless it is a constant
	rowCount         int     // those that became bounds too
	labels           map[int]*labelIndex
	decisionHeadings []source.Headings
	plain            *solverSheet // nil in a builder that itself computes plain numbers
	unread           int          // the arguments of all the formulas that only the sheet can compute
}

func newBuilder(c *calc.Calculator, setup Setup) *builder {
	b := &builder{Calculator: c, book: c.Book(), graph: c.Graph(), evaluator: c.Evaluator(), setup: setup,
		variables: map[formula.Cell]int{}, reported: map[model.Problem]bool{}}
	b.home.Sheet, _ = b.Sheet(setup.Sheet)
	return b
}

// compile builds the model's formulas. With asSaved, the overrides only mark their
// cells, so that all that depends on them is recomputed from the saved inputs.
func compile(book *sheet.Book, setup Setup, overrides []Override, asSaved bool) *builder {
	b := newBuilder(calc.New(book), setup)
	if _, found := b.Sheet(setup.Sheet); !found {
		b.problems = model.Problems{{Place: model.Place{File: book.File}, Cause: fmt.Sprintf("there is no sheet %q", setup.Sheet)}}
		return b
	}
	b.model = &model.Model{Sense: model.Maximise, Graph: b.graph}
	settings, problems := b.ApplyOverrides(b.home.Sheet, overrides, asSaved)
	if b.problems = problems; b.addDecisions() {
		b.addIntegers()
		b.boundWholeNumbers()
		b.plain = &solverSheet{template: b.Fork(), setup: setup, decisions: b.decisions}
		b.addObjective()
		b.addConstraints()
		b.checkSettings(settings)
	}
	return b
}

// fail records a problem. One that arose in a cell keeps that place; any other gets at.
func (b *builder) fail(at formula.Cell, err error) {
	problem := model.Problem{Place: b.Place(at), Cause: err.Error()}
	if errors.As(err, &problem); !b.reported[problem] && len(b.problems) < mostProblems {
		b.reported[problem], b.problems = true, append(b.problems, problem)
	}
}

func (b *builder) warn(format string, args ...any) {
	b.model.Warnings = append(b.model.Warnings, fmt.Sprintf(format, args...))
}

// side is a field of the set-up: cells, or else the value of a formula.
type side struct {
	areas         []formula.Area
	value         formula.Value
	rows, columns int // several areas count as one column
}

func (s side) len() int { return s.rows * s.columns }

// cell gives the cell of entry i, counting by rows; ok is false for a formula.
func (s side) cell(i int) (at formula.Cell, ok bool) {
	for _, a := range s.areas {
		rows, columns := a.Size()
		if i < rows*columns {
			return a.At(i/columns, i%columns), true
		}
		i -= rows * columns
	}
	return formula.Cell{}, false
}

// resolve evaluates a field of the set-up; what names it in a message.
func (b *builder) resolve(text, what string) (side, bool) {
	var v formula.Value
	f, err := formula.ParseCell(text)
	if err == nil {
		v, err = b.evaluator.Refer(f, formula.Site{Cell: b.home, Array: true})
	}
	s := side{areas: v.Areas(), value: v}
	s.rows, s.columns = v.Size()
	for _, a := range s.areas[min(1, len(s.areas)):] {
		rows, columns := a.Size()
		s.rows, s.columns = s.len()+rows*columns, 1
	}
	switch {
	case err != nil:
	case v.Kind() == formula.KindError && strings.Contains(text, "#REF!"):
		err = errors.New("its cells have been deleted; choose them again")
	case v.Kind() == formula.KindError:
		err = errors.New(calc.DescribeError(v))
	case s.len() > MaxCells:
		err = fmt.Errorf("it passes the limit of %d cells", MaxCells)
	default:
		return s, true
	}
	b.fail(b.home, fmt.Errorf("%s of the Solver set-up, %s: %w", what, calc.Shorten(text), err))
	return side{}, false
}

// cellsOf resolves a field that must be a reference, and yields its cells.
func (b *builder) cellsOf(text, what string) iter.Seq[formula.Cell] {
	return func(yield func(formula.Cell) bool) {
		s, ok := b.resolve(text, what)
		if ok && s.areas == nil {
			b.fail(b.home, fmt.Errorf("%s of the Solver set-up must be cells, not %s", what, calc.Shorten(text)))
		}
		for _, a := range s.areas {
			covered := b.coveredCells(a)
			for rows, columns := a.Size(); rows > 0; rows-- {
				for j := range columns {
					if at := a.At(a.Bottom-a.Top+1-rows, j); !covered[at] && !yield(at) {
						return
					}
				}
			}
		}
	}
}

// coveredCells finds the cells of an area that lie hidden under a merged cell.
func (b *builder) coveredCells(a formula.Area) map[formula.Cell]bool {
	covered := map[formula.Cell]bool{}
	for _, m := range b.book.Sheets[a.Sheet].Merged {
		for row := max(m.Top, a.Top); row <= min(m.Bottom, a.Bottom) && m.Left <= a.Right && a.Left <= m.Right; row++ {
			for column := max(m.Left, a.Left); column <= min(m.Right, a.Right); column++ {
				covered[formula.Cell{Sheet: a.Sheet, Row: row, Column: column}] = row != m.Top || column != m.Left
			}
		}
	}
	return covered
}

// addDecisions makes the variables, and tells whether there are any.
func (b *builder) addDecisions() bool {
	if strings.TrimSpace(b.setup.Decisions) == "" {
		b.fail(b.home, errors.New("the Solver set-up has no decision cells"))
		return false
	}
	for at := range b.cellsOf(b.setup.Decisions, "the decision cells") {
		if _, repeated := b.variables[at]; !repeated {
			b.variables[at], b.decisions = len(b.decisions), append(b.decisions, at)
		}
	}
	b.model.Variables = make([]model.Variable, 0, len(b.decisions))
	anySaved := false
	for _, at := range b.decisions {
		anySaved = anySaved || b.Stored(at).Kind == sheet.Number
	}
	for _, at := range b.decisions {
		v := model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Interior: math.NaN(), Saved: math.NaN(), Place: b.Place(at)}
		if anySaved {
			v.Saved = b.Stored(at).Number
		}
		if b.IsLinked(at.Sheet) {
			b.fail(at, errors.New("a decision cell cannot be in another workbook"))
		}
		if cause := b.WhyNotWritable(at); cause != "" {
			b.fail(at, errors.New("this cannot be a decision cell: "+cause))
		}
		if b.IsInput(at) {
			b.fail(at, errors.New("this is a decision cell, so it cannot be set as a parameter"))
		}
		b.model.Variables = append(b.model.Variables, v)
	}
	b.lowerGiven = make([]bool, len(b.decisions))
	b.SetDecisions(b.decisions)
	if len(b.decisions) == 0 && len(b.problems) == 0 {
		b.fail(b.home, errors.New("the decision cells all lie hidden under a merged cell"))
	}
	return len(b.decisions) > 0
}

func (b *builder) addIntegers() {
	ignored := false
	for _, c := range b.setup.Constraints {
		if c.Relation != Integer && c.Relation != Binary && c.Relation != AllDifferent {
			continue
		}
		ignored = ignored || b.setup.IgnoreIntegers && c.Relation != AllDifferent
		for at := range b.cellsOf(c.Left, "an integer condition") {
			i, isDecision := b.variables[at]
			if !isDecision {
				b.fail(at, fmt.Errorf("the condition %s covers this cell, which is not a decision cell", calc.Shorten(c.String())))
				break
			}
			v := &b.model.Variables[i]
			v.Integer = v.Integer || !b.setup.IgnoreIntegers || c.Relation == AllDifferent
			if c.Relation == Binary {
				v.Lower, v.Upper = 0, 1
			}
		}
	}
	if ignored {
		b.warn("The integer conditions are ignored, because the Solver set-up has Ignore Integer Constraints turned on.")
	}
}

func (b *builder) addObjective() {
	m := b.model
	m.Objective = b.graph.Const(0)
	if b.setup.Goal == Minimise || b.setup.Goal == Reach {
		m.Sense = model.Minimise
	}
	if strings.TrimSpace(b.setup.Objective) == "" {
		return
	}
	s, ok := b.resolve(b.setup.Objective, "the objective")
	at, isCell := s.cell(0)
	if !ok {
		return
	}
	if !isCell || s.len() > 1 && !b.isOneMergedCell(s.areas) {
		b.fail(b.home, fmt.Errorf("the objective of the Solver set-up must be one cell, not %s", calc.Shorten(b.setup.Objective)))
		return
	}
	v, ok := b.number(s, 0, "the objective")
	m.ObjectivePlace = b.Place(at)
	switch {
	case !ok:
	case b.setup.Goal == Reach:
		m.Objective = b.graph.Const(b.setup.Target)
		b.addRow(row{at: at, condition: "= " + sheet.FormatNumber(b.setup.Target), value: operand{b.setup.Objective, 0}}, v, Equal, formula.Number(b.setup.Target))
	default:
		b.objective = operand{b.setup.Objective, 0}
		if m.Objective, _ = v.Node(b.graph); v.Kind() == formula.KindNumber {
			b.warn("The objective %s does not depend on the decision cells, so every feasible point is optimal.", m.ObjectivePlace.Cell())
		}
	}
}

func (b *builder) isOneMergedCell(areas []formula.Area) bool {
	for _, m := range b.book.Sheets[areas[0].Sheet].Merged {
		if len(areas) == 1 && m == calc.RangeOf(areas[0]) {
			return true
		}
	}
	return false
}

func (b *builder) entry(s side, i int) (formula.Value, error) {
	if at, isCell := s.cell(i); isCell {
		return b.Cell(at)
	}
	return s.value.At(i/s.columns, i%s.columns), nil
}

// number gives entry i of a side as a number, constant or not.
func (b *builder) number(s side, i int, what string) (formula.Value, bool) {
	v, err := b.entry(s, i)
	at, isCell := s.cell(i)
	if !isCell {
		at = b.home
	} else if err != nil && b.plain != nil {
		v, err = b.byRecalculation(at, err)
	}
	switch number := b.evaluator.Numeric(v); {
	case err != nil:
		b.fail(at, err)
	case number.Kind() == formula.KindNumber || number.Kind() == formula.KindVarying:
		return number, true
	case v.Kind() == formula.KindText:
		b.fail(at, fmt.Errorf("%s needs a number here, not the text %q", what, calc.Shorten(v.String())))
	default:
		b.fail(at, fmt.Errorf("%s needs a number here, but %s", what, calc.DescribeError(number)))
	}
	return formula.Value{}, false
}
