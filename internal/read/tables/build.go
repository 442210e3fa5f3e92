package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Limits on a table model.
const (
	MaxVariables = 1_000_000
	maxNumbers   = 20_000_000 // in all vectors and matrices, blanks included
	maxTerms     = 1_600_000  // distinct terms in all formulas
	maxChain     = 5_000      // parameters that each wait for a later one
	maxSections  = 100_000    // of one sheet
	maxProblems  = 1000
	maxWarnings  = 20
)

// RelationError says that the bare form's rows have no direction yet.
type RelationError struct{ model.Problems }

func (e *RelationError) Unwrap() error { return e.Problems }

// builder makes one model from a layout.
type builder struct {
	*Layout
	model     *model.Model
	graph     *expr.Graph
	evaluator *formula.Evaluator
	faults    model.Problems
	cautions  int
	assumed   bool // a decimal mark, with a warning

	relation  model.Relation // for rows that state none
	index     map[string]int
	nodes     []expr.Node
	all       *formula.Value // x
	costs     []float64
	groups    []group
	inputs    map[string]*input
	ordered   []*input
	depth     int
	stored    int  // numbers in vectors and matrices
	usedFault bool // a formula used an input whose own fault is listed
	full      bool // the graph has reached its limit
}

func (l *Layout) newBuilder() *builder {
	b := &builder{Layout: l, graph: &expr.Graph{}, faults: slices.Clone(l.problems), index: l.variables(), inputs: map[string]*input{}}
	b.model = &model.Model{Graph: b.graph, Sense: model.Maximise, Objective: b.graph.Const(0), Warnings: slices.Clone(l.Book.Notes)}
	b.evaluator = formula.NewEvaluator(b.graph, b.resolve)
	b.nodes = make([]expr.Node, l.variableCount())
	for i := range b.nodes {
		b.nodes[i] = b.graph.Var(i)
	}
	b.declareInputs()
	return b
}

// Build makes the model. The error is model.Problems or a *RelationError.
func (l *Layout) Build() (*model.Model, error) {
	b := l.newBuilder()
	objective := b.readSettings()
	if !b.readVariables() {
		return nil, b.sortedFaults()
	}
	b.readInputs()
	b.readObjective(objective)
	b.readLinear()
	needsRelation := b.readBareRows()
	b.readConstraints()
	b.addGroups()
	b.listLeftOut()
	switch {
	case needsRelation:
		return nil, &RelationError{b.sortedFaults()}
	case len(b.faults) > 0:
		return nil, b.sortedFaults()
	}
	return b.model, nil
}

// TryConstraint makes a model of the variables and this one constraint. Only the
// faults that touch it are reported.
func (l *Layout) TryConstraint(text, relation, limit string) (*model.Model, error) {
	b := l.newBuilder()
	b.readVariables()
	b.faults, b.ordered = nil, nil
	for _, in := range b.inputs {
		in.state = unread
	}
	typed := func(column int, text string) sheet.Cell {
		return l.numbers.typed(1, column, text)
	}
	t := &table{name: Constraints, area: sheet.Everything, rows: []int{1}, sheet: sheet.New("", typed(1, text), typed(2, relation), typed(3, limit))}
	t.columns[formulaRole], t.columns[relationRole], t.columns[limitRole] = 1, 2, 3
	b.readConstraint(t, t.rows)
	if len(b.faults) > 0 {
		return nil, b.faults
	}
	return b.model, nil
}

func (b *builder) sortedFaults() model.Problems {
	order := map[model.Place]int{}
	for i, s := range b.Book.Sheets {
		order[b.place(s, 0, 0)] = i
	}
	rank := func(p model.Place) int { return order[model.Place{File: p.File, Sheet: p.Sheet}] }
	slices.SortStableFunc(b.faults, func(x, y model.Problem) int {
		return cmp.Or(rank(x.Place)-rank(y.Place), x.Place.Row-y.Place.Row, x.Place.Column-y.Place.Column)
	})
	if len(b.faults) >= maxProblems {
		return append(b.faults, model.Problem{Place: model.Place{File: b.Book.File}, Cause: fmt.Sprintf("only the first %d problems are listed", maxProblems)})
	}
	return b.faults
}

func (b *builder) at(t *table, c sheet.Cell) model.Place {
	if t.sheet.Name == "" {
		return model.Place{} // typed in the window
	}
	return b.place(t.sheet, c.Row, c.Column)
}

func (b *builder) faultAt(p model.Place, format string, args ...any) {
	if len(b.faults) < maxProblems {
		b.faults = append(b.faults, model.Problem{Place: p, Cause: fmt.Sprintf(format, args...)})
	}
}

// fault names the table and the row too, which an address in a CSV file does not show.
func (b *builder) fault(t *table, c sheet.Cell, format string, args ...any) {
	if len(b.faults) < maxProblems {
		b.faultAt(b.at(t, c), "%s%s", fmt.Sprintf(format, args...), t.describe(c))
	}
}

func (t *table) describe(c sheet.Cell) string {
	if t.sheet.Name == "" {
		return ""
	}
	name := t.cell(c.Row, nameRole)
	if t.name == Settings || t.name == Parameters {
		name, _ = t.nameAndValue(c.Row)
	} else if t.columns[nameRole] == 0 {
		name = c
	}
	if name.Column == c.Column || c.Row == t.heading || !filled(name) {
		return " (in " + t.name + ")"
	}
	return " (in " + t.name + ", row " + quote(name) + ")"
}

// quote shows a cell in a message.
func quote(c sheet.Cell) string {
	const longest = 60
	text := strings.Join(strings.Fields(c.String()[:min(len(c.String()), 8*longest)]), " ")
	if letters := []rune(text); len(letters) > longest {
		text = string(letters[:longest]) + "…"
	}
	return `"` + text + `"`
}

func (b *builder) warn(t *table, c sheet.Cell, format string, args ...any) {
	switch b.cautions++; {
	case b.cautions <= maxWarnings:
		b.note("%s: %s.", b.cite(b.at(t, c)), fmt.Sprintf(format, args...))
	case b.cautions == maxWarnings+1:
		b.note("Further warnings about the tables are not listed.")
	}
}

func (b *builder) note(format string, args ...any) {
	b.model.Warnings = append(b.model.Warnings, fmt.Sprintf(format, args...))
}

func (b *builder) listLeftOut() {
	for _, t := range b.tables {
		for _, c := range t.asides {
			b.warn(t, c, "the row %s is taken as a title, a note or a total, and is not part of the model", quote(c))
		}
	}
	if names := b.ignored; len(names) > 0 {
		if len(names) > maxWarnings {
			names = append(slices.Clone(names[:maxWarnings]), fmt.Sprintf("and %d more", len(names)-maxWarnings))
		}
		b.note("Ignored, as not tables of the model: %s.", strings.Join(names, ", "))
	}
}
