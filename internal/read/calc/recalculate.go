package calc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Recalculation is what differs in a workbook once it holds a solution.
type Recalculation struct {
	// Changes has the decision cells, the overridden cells and every formula cell that
	// depends on them. A formula that cannot be computed has a Blank value.
	Changes []sheet.Change
	Names   []sheet.Name    // the overridden names that hold their values themselves
	Unknown []model.Problem // why formulas cannot be computed, once for each cause
}

// Recalculate puts values into the cells of a model's decisions, applies the
// overrides as Build does for the set-up of that sheet, and computes what follows.
func Recalculate(book *sheet.Book, sheetName string, decisions []model.Variable, values []float64, overrides []Override) (Recalculation, error) {
	c := New(book)
	home, found := c.Sheet(sheetName)
	if !found || len(values) < len(decisions) {
		return Recalculation{}, fmt.Errorf("the solution does not belong to a sheet %q of %s", sheetName, book.File)
	}
	settings, problems := c.ApplyOverrides(home, overrides, false)
	if len(problems) > 0 {
		return Recalculation{}, problems
	}
	cells := make([]formula.Cell, len(decisions))
	for i, v := range decisions {
		index, found := c.Sheet(v.Place.Sheet)
		if !found {
			return Recalculation{}, fmt.Errorf("the decision %s is not a cell of %s", v.Name, book.File)
		}
		cells[i] = formula.Cell{Sheet: index, Row: v.Place.Row, Column: v.Place.Column}
	}
	c.SetDecisions(cells)
	c.Move(values)
	var r Recalculation
	for _, at := range slices.SortedFunc(slices.Values(c.cells), byPosition) {
		r.Changes = append(r.Changes, c.change(at, c.given[c.places[at]].value, nil))
	}
	for _, s := range settings {
		if s.name != nil {
			name := s.name.Name
			name.RefersTo = constantText(*s.name.replacement)
			r.Names = append(r.Names, name)
		}
	}
	formulas, unknown := c.recompute(len(decisions)+len(overrides) > 0)
	r.Changes, r.Unknown = append(r.Changes, formulas...), unknown
	return r, nil
}

// Refresh gives the new value of every formula cell that depends on an edited cell
// or has no saved value. The book holds the edits already. A formula that cannot be
// computed gets a Blank value, and unknown says why.
func Refresh(book *sheet.Book, edits []sheet.Change) (formulas []sheet.Change, unknown []model.Problem) {
	c := New(book)
	for _, edit := range edits {
		if index, found := c.Sheet(edit.Sheet); found && edit.Cell.Formula == nil {
			at := formula.Cell{Sheet: index, Row: edit.Cell.Row, Column: edit.Cell.Column}
			c.give(at, c.savedValue(at, c.Stored(at)), changed)
		}
	}
	return c.recompute(len(edits) > 0)
}

// recompute computes the live and the unsaved formulas.
func (c *Calculator) recompute(anyChange bool) (formulas []sheet.Change, unknown []model.Problem) {
	reported, stale := map[model.Problem]bool{}, c.book.Calculation.OnOpening
	for index, s := range c.book.Sheets {
		if !s.HasFormulas() {
			continue
		}
		for cell := range s.Cells(sheet.Everything) {
			at := formula.Cell{Sheet: index, Row: cell.Row, Column: cell.Column}
			if cell.Formula == nil || c.IsInput(at) || !anyChange && c.HasSavedValue(cell) && !stale {
				continue
			}
			o := c.outcomeOf(at, cell)
			if o.influence&live == 0 && c.HasSavedValue(cell) && (!stale || Agrees(o.value, cell)) {
				continue
			}
			if problem := (model.Problem{}); errors.As(o.err, &problem) {
				if o.value = (formula.Value{}); !reported[problem] {
					reported[problem], unknown = true, append(unknown, problem)
				}
			}
			formulas = append(formulas, c.change(at, o.value, cell.Formula))
		}
	}
	return formulas, unknown
}

var cellKinds = map[formula.Kind]sheet.Kind{
	formula.KindNumber: sheet.Number, formula.KindText: sheet.Text, formula.KindLogical: sheet.Bool, formula.KindError: sheet.Error,
}

func (c *Calculator) change(at formula.Cell, v formula.Value, source *sheet.Formula) sheet.Change {
	cell := sheet.Cell{Row: at.Row, Column: at.Column, Kind: cellKinds[v.Kind()], Number: v.Number(), Formula: source}
	if cell.Kind == sheet.Text || cell.Kind == sheet.Error {
		cell.Text = v.String()
	}
	// Excel saves its newer errors as #VALUE! with a note in another part, so they get no saved value.
	if cell.Kind == sheet.Error && (cell.Text == "#CALC!" || cell.Text == "#SPILL!") {
		cell.Kind, cell.Text = sheet.Blank, ""
	}
	return sheet.Change{Sheet: c.book.Sheets[at.Sheet].Name, Cell: cell}
}

// constantText writes a number or a block of numbers as a formula.
func constantText(v formula.Value) string {
	numbers, _ := v.Numbers()
	_, columns := v.Size()
	var rows []string
	for row := range slices.Chunk(numbers, columns) {
		entries := make([]string, len(row))
		for i, x := range row {
			entries[i] = strings.ToUpper(sheet.FormatNumber(x))
		}
		rows = append(rows, strings.Join(entries, ","))
	}
	if len(numbers) == 1 {
		return rows[0]
	}
	return "{" + strings.Join(rows, ";") + "}"
}
