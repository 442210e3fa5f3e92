package workspace

import (
	"cmp"
	"math"
	"strings"

	"kaplan/internal/blocks"
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// overlay is a workbook at one plan, with what its cells are to the model. It is made in the background, and never changes.
type overlay struct {
	book   *sheet.Book
	before *sheet.Book    // with the file's own decisions; nil if book has those
	model  *model.Model   // nil if there is none
	result *solver.Result // nil before a solve

	standings   []solver.Standing // of the constraints, in book
	variables   map[cell]int
	constraints map[cell][]int
	conflict    map[cell][]string
	outlines    map[string][]tabular.Outline
}

type cell struct {
	sheet string
	tabular.Spot
}

func cellOf(p model.Place) cell {
	return cell{p.Sheet, tabular.Spot{Row: p.Row - 1, Column: p.Column - 1}}
}

// recalculated gives the workbook with the parameters as set, and with a plan if there is one.
func recalculated(book *sheet.Book, m *model.Model, plan []float64) *sheet.Book {
	if copied, err := m.Source.Copy(plan); err == nil { // it fails only for another model's plan
		return book.Changed(copied.(sheet.Copy).Changes)
	}
	return book
}

// unsolved shows a model at the decisions that its file holds.
func unsolved(book *sheet.Book, m *model.Model) *overlay {
	o := &overlay{model: m, variables: map[cell]int{}, constraints: map[cell][]int{}, outlines: map[string][]tabular.Outline{}}
	saved := make([]float64, len(m.Variables))
	for j, v := range m.Variables {
		if o.variables[cellOf(v.Place)] = j; phrase.Known(v.Saved) {
			saved[j] = v.Saved
		}
	}
	if at := m.ObjectivePlace; at.Row > 0 && book.Sheet(at.Sheet).Cell(at.Row, at.Column).Unsaved() {
		o.book = recalculated(book, m, saved) // a program wrote the file, and computed nothing
	} else {
		o.book = recalculated(book, m, nil)
	}
	for i, c := range m.Constraints {
		o.constraints[cellOf(c.Place)] = append(o.constraints[cellOf(c.Place)], i)
	}
	if inspection, err := solver.Inspect(m, saved); err == nil {
		o.standings = inspection.Constraints
	}
	o.outline(tabular.Constraint, blocks.OfConstraints(m))
	o.outline(tabular.Decision, blocks.OfDecisions(m))
	o.outline(tabular.Objective, []blocks.Block{{Corner: m.ObjectivePlace, Rows: 1, Columns: 1}})
	return o
}

func (o *overlay) outline(role tabular.Role, all []blocks.Block) {
	for _, b := range all {
		if corner := cellOf(b.Corner); corner.Row >= 0 {
			far := tabular.Spot{Row: corner.Row + b.Rows - 1, Column: corner.Column + b.Columns - 1}
			o.outlines[corner.sheet] = append(o.outlines[corner.sheet], tabular.Outline{Block: tabular.Between(corner.Spot, far), Role: role})
		}
	}
}

// solved shows a result on an unsolved overlay. A nil one stays nil.
func (o *overlay) solved(r *solver.Result) *overlay {
	if o == nil {
		return nil
	}
	next := *o
	next.result, next.conflict, next.standings = r, map[cell][]string{}, nil
	for _, c := range r.Conflict {
		place := conditionPlace(o.model, c)
		next.conflict[cellOf(place)] = append(next.conflict[cellOf(place)], c.Text)
	}
	if phrase.HasPoint(r) {
		plan := make([]float64, len(r.Variables))
		for j, v := range r.Variables {
			plan[j] = v.Value
		}
		next.book, next.before = recalculated(o.book, o.model, plan), o.book
	}
	return &next
}

func (o *overlay) signs(at cell, now sheet.Cell) (signs tabular.Sign) {
	if o.before != nil && differ(o.before.Sheet(at.sheet).Cell(at.Row+1, at.Column+1), now) {
		signs |= tabular.Changed
	}
	if o.conflict[at] != nil {
		signs |= tabular.Violated
	}
	for _, i := range o.constraints[at] {
		if o.before != nil && o.result.Constraints[i].Binding {
			signs |= tabular.Binding
		} else if o.standings != nil && !o.standings[i].Holds && o.standings[i].Slack < -savedPrecision*max(1, math.Abs(o.standings[i].Value)) {
			signs |= tabular.Violated
		}
	}
	return signs
}

// savedPrecision is that to which Excel's Solver meets a limit.
const savedPrecision = 1e-6

// differ takes a blank for 0, as a decision cell does.
func differ(a, b sheet.Cell) bool {
	const rounding = 1e-9
	return a.Text != b.Text || math.Abs(a.Number-b.Number) > rounding*max(1, math.Abs(a.Number))
}

// roles says what a cell is to the model.
func (o *overlay) roles(at cell) []string {
	m := o.model
	if m == nil {
		return nil
	}
	var roles []string
	if at == cellOf(m.ObjectivePlace) {
		roles = append(roles, "The objective, to "+strings.ToLower(phrase.Sense(m))+".")
	}
	if j, is := o.variables[at]; is {
		roles = append(roles, o.decision(j))
	}
	for _, i := range o.constraints[at] {
		roles = append(roles, o.constraint(i))
	}
	for _, text := range o.conflict[at] {
		roles = append(roles, "In the conflict: "+text+".")
	}
	return roles
}

func (o *overlay) decision(j int) string {
	v := &o.model.Variables[j]
	parts := []string{"Decision: " + v.Name}
	if v.Integer {
		parts = append(parts, "a whole number")
	}
	if phrase.Known(v.Lower) {
		parts = append(parts, "at least "+phrase.Number(v.Lower))
	}
	if phrase.Known(v.Upper) {
		parts = append(parts, "at most "+phrase.Number(v.Upper))
	}
	if o.before != nil && cmp.Less(0, math.Abs(o.result.Variables[j].ReducedCost)) && !v.Integer {
		parts = append(parts, "reduced cost "+phrase.Number(o.result.Variables[j].ReducedCost))
	}
	return strings.Join(parts, ", ") + "."
}

func (o *overlay) constraint(i int) string {
	c := &o.model.Constraints[i]
	text := "Constraint: " + c.Name + " " + string(c.Relation) + " " + phrase.Number(c.Limit)
	switch {
	case o.standings != nil && !o.standings[i].Holds:
		return text + ", missed by " + phrase.Amount(-o.standings[i].Slack) + "."
	case o.standings != nil:
		return text + ", slack " + phrase.Number(o.standings[i].Slack) + "."
	case o.before == nil:
		return text + "."
	case !o.result.Constraints[i].Binding:
		return text + ", slack " + phrase.Number(o.result.Constraints[i].Slack) + ", so it has no price."
	}
	text += ", binding"
	if price := o.result.Constraints[i].ShadowPrice; phrase.Known(price) {
		text += ", shadow price " + phrase.Number(price)
	}
	if a := o.result.Advice; a != nil && a.Limits != nil && a.Limits[i].Increase > 0 && phrase.Known(a.Limits[i].Increase) {
		text += " for up to " + phrase.Number(a.Limits[i].Increase) + " more"
	}
	return text + "."
}
