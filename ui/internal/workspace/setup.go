package workspace

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/read/document"
	"kaplan/internal/read/sheet"
	"kaplan/ui/internal/tabular"
)

// SetupDraft is a Solver set-up being edited.
type SetupDraft struct {
	document.Setup
	TargetText string
}

// SetupDraft starts from the workbook's set-up, or from Solver's defaults on the given sheet.
func (w *Workspace) SetupDraft(sheetName string) SetupDraft {
	setup, err := w.Document().Setup()
	if err != nil && setup.Sheet == "" || w.Document().Kind() != document.SolverWorkbook {
		setup = document.Setup{Sheet: sheetName, Goal: document.Maximise, NonNegative: true}
	}
	return SetupDraft{setup, sheet.FormatNumber(setup.Target)}
}

// Store is the Edit that puts the set-up in the workbook.
func (s SetupDraft) Store(d *document.Document) (*document.Document, error) {
	if strings.TrimSpace(s.Decisions) == "" {
		return nil, unfilledError("the cells that Kaplan may change")
	}
	if s.Goal == document.Reach {
		var err error
		if s.Target, err = parseNumber(s.TargetText); err != nil {
			return nil, fmt.Errorf("Value of: %w", err)
		}
	}
	s.Constraints = slices.DeleteFunc(slices.Clone(s.Constraints), func(c document.Condition) bool { return c.Left == "" && c.Right == "" })
	return d.WithSetup(s.Setup)
}

// SetupRelations lists the relations of Solver's dialog that Kaplan solves.
func SetupRelations() []document.Relation {
	return []document.Relation{document.AtMost, document.Equal, document.AtLeast, document.Integer, document.Binary, document.AllDifferent}
}

// Objective says what a Solver workbook's set-up asks for, as Solver's dialog would.
func (w *Workspace) Objective() string {
	setup, _ := w.Document().Setup() // the model's problems give any fault in it
	goal := "Maximise " + setup.Objective
	switch {
	case setup.Objective == "":
		goal = "Meet the constraints"
	case setup.Goal == document.Minimise:
		goal = "Minimise " + setup.Objective
	case setup.Goal == document.Reach:
		goal = "Make " + setup.Objective + " equal " + sheet.FormatNumber(setup.Target)
	}
	return strings.ReplaceAll(goal+" by changing "+setup.Decisions, "$", "")
}

// HasRightSide says whether a relation compares with something.
func HasRightSide(r document.Relation) bool {
	return r == document.AtMost || r == document.Equal || r == document.AtLeast
}

// Reference gives the address of a block of a sheet's page, such as B2:D5, with the sheet's name if there is one.
func Reference(sheetName string, b tabular.Block) string {
	address := sheet.Range{Top: b.First.Row + 1, Left: b.First.Column + 1, Bottom: b.Last.Row + 1, Right: b.Last.Column + 1}.String()
	if sheetName == "" {
		return address
	}
	return "'" + strings.ReplaceAll(sheetName, "'", "''") + "'!" + address
}

// Blocks reads those of a list of references that are plain addresses.
func Blocks(references string) []tabular.Block {
	var blocks []tabular.Block
	for _, reference := range strings.FieldsFunc(references, func(r rune) bool { return r == ',' || r == ';' }) {
		if r, ok := sheet.ParseRange(strings.TrimSpace(reference)); ok {
			blocks = append(blocks, tabular.Between(tabular.Spot{Row: r.Top - 1, Column: r.Left - 1}, tabular.Spot{Row: r.Bottom - 1, Column: r.Right - 1}))
		}
	}
	return blocks
}

// Marking picks out some blocks of a table.
func Marking(t tabular.Table, blocks []tabular.Block) tabular.Table {
	plain := t.Cell
	t.Cell = func(row, c int) tabular.Cell {
		if slices.ContainsFunc(blocks, func(b tabular.Block) bool { return b.Contains(tabular.Spot{Row: row, Column: c}) }) {
			return plain(row, c).In(tabular.Marked)
		}
		return plain(row, c)
	}
	return t
}

// SheetNames lists the sheets of the open file, but for those of a report.
func (w *Workspace) SheetNames() []string {
	var names []string
	for _, s := range w.Document().Book().Sheets {
		if !s.Report {
			names = append(names, s.Name)
		}
	}
	return names
}

// CanHaveSetup says whether the open file is a workbook with formulas for a Solver set-up to use.
func (w *Workspace) CanHaveSetup() bool {
	d := w.Document()
	return d != nil && d.Kind() != document.TableModel && d.Book().Format == sheet.Workbook &&
		(d.Kind() == document.SolverWorkbook || slices.ContainsFunc(d.Book().Sheets, (*sheet.Sheet).HasFormulas))
}

// GuessRanges works out a first guess at c, A and b on a sheet.
func (w *Workspace) GuessRanges(sheetName string, done func(document.Ranges)) {
	d := w.Document()
	start(w, &w.tasks.guessing, func(context.Context) (document.Ranges, error) { return d.GuessRanges(sheetName), nil },
		func(guess document.Ranges, _ error) {
			guess.Sheet = sheetName
			done(guess)
		})
}

// FromRanges is the Edit that turns ranges of any sheet into a table model.
func FromRanges(r document.Ranges) Edit {
	return func(d *document.Document) (*document.Document, error) { return d.FromRanges(r) }
}
