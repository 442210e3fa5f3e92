package workspace

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// Page is one tab of tables. Whatever it does not allow is nil.
type Page struct {
	Title string
	Table tabular.Table
	Empty string // shown in place of no rows

	Editable func(tabular.Spot) bool
	Choices  func(tabular.Spot) []string
	Write    func(at tabular.Spot, rows [][]string) Edit
	// Note says what a cell does not show: its problem, or its formula.
	Note func(tabular.Spot) string
	// Place gives the cell that a row is about.
	Place func(row int) model.Place
	// Start is the block to bring into view first.
	Start *tabular.Block

	Noun   string // what a row is, if rows can be added and removed
	Add    Edit
	Remove func(row, count int) Edit

	name string // of the table or the sheet
}

// Pages gives the open document's tables.
func (w *Workspace) Pages() []Page {
	d := w.Document()
	if d.Kind() != document.TableModel {
		return w.workbookPages()
	}
	b := w.Built
	if b == nil || !w.UpToDate(b.Origin) {
		b = &Built{} // its marks would fall on the wrong rows
	}
	var pages []Page
	for _, t := range d.Tables() {
		pages = append(pages, b.tablePage(t))
	}
	slices.SortStableFunc(pages, func(a, b Page) int { return a.rank() - b.rank() })
	return pages
}

// rank puts the bare form's c, A and b first, since they stand in for the variables, and the settings last.
func (p Page) rank() int {
	switch strings.ToLower(p.name) {
	case "c", "a", "b":
		return -1
	case strings.ToLower(document.Settings):
		return 1
	}
	return 0
}

func (b *Built) tablePage(t *document.Table) Page {
	name, headings := t.Name(), t.Headings()
	p := Page{
		name: name, Title: name, Noun: "row",
		Table: tabular.Table{
			Rows: t.Len(), Columns: len(headings),
			Heading: func(c int) string { return headings[c] },
			Cell: func(row, c int) tabular.Cell {
				cell := typedCell(t.Cell(row, c))
				if b.faults[tableSpot{name, tabular.Spot{Row: row, Column: c}}] != "" {
					cell.Tone = tabular.Bad
				}
				return cell
			},
		},
		Editable: func(s tabular.Spot) bool { return s.Column < len(headings) },
		Choices:  func(s tabular.Spot) []string { return choices(t, s) },
		Write:    func(at tabular.Spot, rows [][]string) Edit { return writeCells(t, at, rows) },
		Note:     func(s tabular.Spot) string { return phrase.Sentence(b.faults[tableSpot{name, s}]) },
		Add:      func(d *document.Document) (*document.Document, error) { return d.AddRow(name, startingRow(name)) },
		Remove:   func(row, count int) Edit { return removeRows(name, row, count) },
	}
	switch name {
	case document.Variables:
		p.Noun, p.Empty = "variable", "Variables are the things to decide. Press Add variable to make the first."
	case document.Linear:
		p.Title, p.Noun, p.Empty = "Linear rows", "linear row", "A linear row has a number for each variable, a relation and a limit."
	case document.Constraints:
		p.Noun, p.Empty = ConstraintNoun, "Press Add constraint for a risk limit, a production function or a formula of your own."
		b.addVerdicts(&p)
	case document.Parameters:
		p.Noun, p.Empty = "parameter", "A parameter is a named number that formulas use and What if can vary."
	case document.Settings:
		p.Title, p.Noun, p.Add, p.Remove, p.Empty = "Settings", "", nil, nil, "The file states no settings."
	}
	return p
}

func writeCells(t *document.Table, at tabular.Spot, rows [][]string) Edit {
	name, columns := t.Name(), len(t.Headings())
	return func(d *document.Document) (*document.Document, error) {
		var edits []document.Edit
		for i, row := range rows {
			for k, text := range row {
				if at.Column+k < columns {
					edits = append(edits, document.Edit{Row: at.Row + i, Column: at.Column + k, Text: text})
				} else if text != "" {
					return nil, errors.New("what was pasted has more columns than the table has room for")
				}
			}
		}
		return d.SetCells(name, edits)
	}
}

func removeRows(table string, first, count int) Edit {
	return func(d *document.Document) (*document.Document, error) {
		rows := make([]int, count)
		for i := range rows {
			rows[i] = first + i
		}
		return d.RemoveRows(table, rows)
	}
}

// ConstraintNoun is the Noun of the page whose rows are made in the Add constraint dialog.
const ConstraintNoun = "constraint"

// startingRow fills a new row so that it does not make a problem of itself.
func startingRow(table string) map[string]string {
	switch table {
	case document.Variables:
		return map[string]string{"Lower": "0"}
	case document.Linear:
		return map[string]string{"Relation": string(model.AtMost), "Limit": "0"}
	case document.Parameters:
		return map[string]string{"Value": "0"}
	}
	return nil
}

// typedCell shows a cell's text unchanged, and knows a plain number for one.
func typedCell(text string) tabular.Cell {
	v, err := strconv.ParseFloat(text, 64)
	return tabular.Cell{Text: text, Value: v, IsNumber: err == nil && phrase.Known(v)}
}

// Relations lists the relations of a table model.
func Relations() []string {
	return []string{string(model.AtMost), string(model.AtLeast), string(model.Equal)}
}

func choices(t *document.Table, s tabular.Spot) []string {
	key := t.Headings()[s.Column]
	if t.Name() == document.Settings && s.Column == 1 {
		key = t.Cell(s.Row, 0)
	}
	switch key = strings.ToLower(strings.TrimSpace(key)); {
	case key == "relation":
		return Relations()
	case key == "integer" && t.Name() == document.Variables:
		return []string{"", "yes", "binary"}
	case key == "sense" && t.Name() == document.Settings:
		return []string{string(model.Maximise), string(model.Minimise)}
	}
	return nil
}

// addVerdicts gives the Constraints table a last column for convexity.
func (b *Built) addVerdicts(p *Page) {
	typed := p.Table
	p.Table.Columns++
	p.Table.Heading = func(c int) string {
		if c < typed.Columns {
			return typed.Heading(c)
		}
		return "Convexity"
	}
	p.Table.Cell = func(row, c int) tabular.Cell {
		if c < typed.Columns {
			return typed.Cell(row, c)
		}
		var verdict tabular.Cell
		for _, i := range b.byRow[row] { // a formula of vectors makes several, and the worst counts
			if verdict = b.verdict(i); verdict.Tone != tabular.Good {
				break
			}
		}
		return verdict
	}
}

// verdict explains the convexity of the model's constraint i, once that is known.
func (b *Built) verdict(i int) tabular.Cell {
	if b.Analysis == nil {
		return tabular.Cell{}
	}
	verdict := verdictOf(b.Analysis.Constraints[i])
	return tabular.Text(verdict.Text).In(verdict.Tone)
}

func (w *Workspace) workbookPages() []Page {
	var pages []Page
	if m := w.Model(); m != nil {
		pages = []Page{
			{Title: "Variables", Table: tabular.Of(len(m.Variables), variableNames(m), variableCells(m),
				numbers("Value in the file", func(i int) float64 { return m.Variables[i].Saved }), lowerBounds(m), upperBounds(m), integers(m)), Place: variablePlaces(m)},
			w.Built.workbookConstraints(),
			workbookParameters(m),
		}
	}
	for _, s := range w.Document().Book().Sheets {
		if !s.Report {
			pages = append(pages, w.SheetPage(s.Name))
		}
	}
	return pages
}

func (b *Built) workbookConstraints() Page {
	m := b.Model
	return Page{Title: "Constraints", Empty: "There are none beyond the variables' bounds.", Place: constraintPlaces(m),
		Table: tabular.Of(len(m.Constraints), constraintNames(m),
			words("Cell", func(i int) string { return m.Constraints[i].Place.Cell() }),
			words("Formula", func(i int) string { return m.Constraints[i].Text }),
			relations(m), limits(m),
			column("Convexity", b.verdict))}
}

func workbookParameters(m *model.Model) Page {
	const valueColumn = 1
	value := func(i int) tabular.Cell {
		texts := make([]string, len(m.Parameters[i].Values))
		for k, v := range m.Parameters[i].Values {
			texts[k] = sheet.FormatNumber(v)
		}
		return typedCell(strings.Join(texts, ", "))
	}
	return Page{Title: "Parameters", Empty: "The model uses no input cells.", Place: func(i int) model.Place { return m.Parameters[i].Place },
		Table: tabular.Of(len(m.Parameters), words("Parameter", func(i int) string { return m.Parameters[i].Name }),
			column("Value", value), words("Cell", func(i int) string { return m.Parameters[i].Place.Cell() })),
		Editable: func(s tabular.Spot) bool { return s.Column == valueColumn },
		Write: func(at tabular.Spot, rows [][]string) Edit {
			return func(d *document.Document) (edited *document.Document, err error) {
				edited = d
				for i := 0; i < len(rows) && at.Row+i < len(m.Parameters) && err == nil; i++ {
					edited, err = edited.SetParameter(m.Parameters[at.Row+i].Name, rows[i][0])
				}
				return edited, err
			}
		}}
}

// Find gives the page that shows a place in the file, and the cell on it. A place outside
// a table model's tables has none.
func (w *Workspace) Find(place model.Place) (title string, at tabular.Spot, ok bool) {
	name, at := place.Sheet, tabular.Spot{Row: place.Row - 1, Column: place.Column - 1}
	if d := w.Document(); d.Kind() == document.TableModel {
		if name, at.Row, at.Column, ok = d.Locate(place); !ok {
			return "", at, false
		}
	}
	for _, p := range w.Pages() {
		if name != "" && strings.EqualFold(p.name, name) {
			return p.Title, at, true
		}
	}
	return "", at, false
}

// Notes lists the document's problems, or else its warnings.
func (w *Workspace) Notes() tabular.Table {
	b := w.Built
	if w.Document().Path() == "" && w.Model() == nil && !w.CanUndo() {
		return tabular.Table{} // a new model's only problem is that it is new
	}
	if problems := b.Problems(); len(problems) > 0 {
		return tabular.Of(len(problems),
			column("Where", func(i int) tabular.Cell { return tabular.Text(problems[i].Place.Cell()).In(tabular.Bad) }),
			words(phrase.Count(len(problems), "problem")+" to put right: click one to go to its cell", func(i int) string { return problems[i].Cause }))
	}
	if b == nil || b.Model == nil {
		return tabular.Table{}
	}
	notes := b.Model.Warnings
	if b.Analysis != nil {
		notes = slices.Concat(notes, b.Analysis.Restated)
	}
	return tabular.Lines("Notes on reading the file", notes)
}

// ObjectiveVerdict says what is known of the objective's convexity.
func (b *Built) ObjectiveVerdict() Message {
	if b == nil || b.Analysis == nil {
		return Message{}
	}
	verdict := phrase.Verdict(b.Analysis.Objective)
	if b.Analysis.Objective.Verdict == solver.Unknown { // alone, "not proved" would seem to speak of the answer
		verdict += " convex"
	}
	return Message{"Objective: " + verdict, verdictOf(b.Analysis.Objective).Tone}
}
