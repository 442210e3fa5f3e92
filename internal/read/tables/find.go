// Package tables finds the tables of a model in a book, builds the model from them,
// and edits them.
package tables

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// The names of the tables. A matrix's is MatrixPrefix and its own name.
const (
	Settings     = "Model"
	Variables    = "Variables"
	Linear       = "Linear"
	Constraints  = "Constraints"
	Parameters   = "Parameters"
	MatrixPrefix = "Matrix "

	bareObjective = "c"
	bareMatrix    = "A"
	bareLimits    = "b"

	// continued in place of a name carries on the row above, which a workbook's cell or
	// row could not hold. After a table's name it opens more rows of that table.
	continued = "(continued)"
)

var headedTables = []string{Variables, Linear, Constraints, Parameters, Settings}

// Layout is where a model's tables stand in a book. It never changes.
type Layout struct {
	Book *sheet.Book
	// Choices are the sheets that each hold a whole model, if there are several.
	Choices []string

	chosen     string
	tables     []*table // in the file's order
	byName     map[string]*table
	ignored    []string
	problems   model.Problems
	numbers    convention
	variables  func() map[string]int // the first row of each folded name
	inputNames func() map[string]bool
	views      sync.Map // of folded names to *View
	unknown    map[model.Place]string
}

// Find locates the tables. Of several sheets that each hold a model, it takes chosen.
func Find(book *sheet.Book, chosen string) *Layout { return find(book, chosen, convention{}) }

// find keeps an earlier convention when the book no longer shows one.
func find(book *sheet.Book, chosen string, earlier convention) *Layout {
	l := &Layout{Book: book, chosen: chosen, byName: map[string]*table{}}
	l.variables, l.inputNames = sync.OnceValue(l.indexVariables), sync.OnceValue(l.indexInputs)
	sections := make([][]*table, len(book.Sheets))
	for i, s := range book.Sheets {
		if !s.Report {
			sections[i] = sectionsOf(s)
		}
		if len(sections[i]) > maxSections {
			l.problem(l.place(s, 0, 0), "it is past the limit of %d sections", maxSections)
		}
		if slices.ContainsFunc(sections[i], func(t *table) bool { return t.marker > 0 && (t.name == Variables || t.name == bareObjective) }) {
			l.Choices = append(l.Choices, s.Name)
		}
	}
	if len(l.Choices) < 2 {
		l.Choices = nil
	}
	var strangers []*table
	for i, s := range book.Sheets {
		if slices.Contains(l.Choices, s.Name) && s != book.Sheet(chosen) {
			continue
		}
		for _, t := range sections[i] {
			if t.name == "" {
				strangers = append(strangers, t)
			} else {
				l.add(t)
			}
		}
	}
	l.dropUnrelatedBareTables()
	for _, t := range strangers {
		l.ignore(t)
	}
	l.ignored = append(l.ignored, book.Skipped...)
	l.arrange()
	l.numbers = l.decideConvention(earlier)
	return l
}

// IsModel says whether the book is meant as a table model, sound or not.
func (l *Layout) IsModel() bool {
	if t := l.table(Variables); t != nil && (t.heading > 0 || t.marker > 0 || len(l.tables) > 1 || l.Book.Format != sheet.Workbook) {
		return true
	}
	marked := slices.ContainsFunc(l.tables, func(t *table) bool { return t.marker > 0 })
	objective := l.table(bareObjective)
	return marked || l.Choices != nil || objective != nil && len(l.tables) > 1 && objective.holdsNumbers() ||
		l.table(bareMatrix) != nil && l.table(bareLimits) != nil && l.table(bareMatrix).holdsNumbers() && l.table(bareLimits).holdsNumbers()
}

// IsSurelyModel is IsModel for a workbook that has a Solver set-up too, and so may well
// have sheets named Model or Variables for its own reasons.
func (l *Layout) IsSurelyModel() bool {
	t := l.table(Variables)
	if t == nil || t.heading == 0 {
		return false
	}
	headed := func(name string) bool {
		return l.table(name) != nil && l.table(name).heading > 0 && l.table(name).columns[limitRole] > 0
	}
	return t.marker > 0 || headed(Linear) || headed(Constraints) && t.columns[objectiveRole] > 0 || l.Setting(SenseSetting) != ""
}

// IsOneTable says whether the book is a single table, known by the name of its sheet.
func (l *Layout) IsOneTable() bool { return len(l.tables) == 1 && l.tables[0].marker == 0 }

// IsInSections says whether every table has a marker, so that the file's name is of no account.
func (l *Layout) IsInSections() bool {
	return !slices.ContainsFunc(l.tables, func(t *table) bool { return t.marker == 0 })
}

// IsOn says whether this is a model with a table on the sheet.
func (l *Layout) IsOn(s *sheet.Sheet) bool {
	return l.IsModel() && slices.ContainsFunc(l.tables, func(t *table) bool { return t.sheet == s })
}

// table is nil if the model has none of this name.
func (l *Layout) table(name string) *table { return l.byName[notation.Fold(name)] }

func (l *Layout) add(t *table) {
	earlier := l.table(t.name)
	switch {
	case earlier == nil:
		l.tables, l.byName[notation.Fold(t.name)] = append(l.tables, t), t
	case t.continues && earlier.sheet == t.sheet:
		earlier.rows, earlier.area.Bottom = append(earlier.rows, t.rows...), t.area.Bottom
	case t.marker == 0 && (t.name == Settings || isBare(t.name)) && earlier.marker > 0:
		l.ignored = append(l.ignored, t.title)
	case earlier.marker == 0 && (t.name == Settings || isBare(t.name)) && t.marker > 0:
		// "Model" is a natural name for a sheet of sections, or one of the user's own.
		if earlier.sheet != t.sheet {
			l.ignored = append(l.ignored, earlier.title)
		}
		*earlier = *t
	default:
		l.problem(l.start(t), "the table %s is here a second time; the first is at %s", t.name, l.cite(l.start(earlier)))
	}
}

// dropUnrelatedBareTables leaves out sheets that happen to be named A, B or C.
func (l *Layout) dropUnrelatedBareTables() {
	if l.table(Variables) == nil {
		return
	}
	numeric := func(name string) bool { return l.table(name) != nil && l.table(name).holdsNumbers() }
	related := numeric(bareMatrix) && numeric(bareLimits) && l.table(Linear) == nil
	l.tables = slices.DeleteFunc(l.tables, func(t *table) bool {
		drop := isBare(t.name) && t.marker == 0 && !related
		if drop {
			l.ignored = append(l.ignored, t.title)
			delete(l.byName, notation.Fold(t.name))
		}
		return drop
	})
}

// ignore lists a sheet or section that is not ours, unless it is one of ours misspelt:
// leaving out constraints would give a wrong answer.
func (l *Layout) ignore(t *table) {
	meant := misspeltTable(t.title)
	if meant != "" && l.table(meant) == nil {
		t.name = meant
		if t.findHeading(func(string) bool { return false }); t.marker > 0 || t.heading > 0 {
			l.problem(l.start(t), "%q is not the name of a table; did you mean %s?", t.title, meant)
			return
		}
	}
	switch {
	case t.marker > 0:
		l.ignored = append(l.ignored, "["+t.title+"]")
	case len(t.rows) > 0 && t.area.Bottom == sheet.Everything.Bottom:
		l.ignored = append(l.ignored, t.title)
	}
}

func misspeltTable(title string) string {
	folded := notation.Fold(title)
	for _, name := range headedTables {
		if notation.Resembles(folded, strings.ToLower(name)) {
			return name
		}
	}
	return ""
}

// Wanted says whether a file of this name in a folder is, or is meant as, a table.
func Wanted(name string) bool { return tableName(name) != "" || misspeltTable(name) != "" }

func isBare(name string) bool {
	return name == bareObjective || name == bareMatrix || name == bareLimits
}

// tableName gives the standard form of a table's name, or "" if title is not one.
func tableName(title string) string {
	title = strings.Trim(notation.Trim(title), "[]")
	folded := notation.Fold(title)
	for _, name := range [...]string{Variables, Linear, Constraints, Parameters, Settings, bareObjective, bareMatrix, bareLimits} {
		if strings.EqualFold(folded, name) {
			return name
		}
	}
	const word = len("matrix")
	if title = notation.Trim(title); len(folded) > word+1 && len(title) > word && strings.EqualFold(title[:word], "matrix") && strings.ContainsAny(folded[word:word+1], " _-") {
		return MatrixPrefix + notation.Trim(strings.TrimLeft(title[word:], "_-"))
	}
	return ""
}

// arrange finds each table's headings. Variables comes first: its names settle what
// the headings of Linear mean.
func (l *Layout) arrange() {
	for _, name := range headedTables {
		t := l.table(name)
		if t == nil {
			continue
		}
		t.findHeading(func(folded string) bool { return name == Linear && l.isVariable(folded) })
		t.dropAsides(l.Book)
	}
}

func (l *Layout) isVariable(folded string) bool {
	_, found := l.variables()[folded]
	return found
}

func (l *Layout) indexVariables() map[string]int {
	names := l.variableNames()
	index := make(map[string]int, len(names))
	for i, name := range slices.Backward(names) {
		index[notation.Fold(name)] = i
	}
	delete(index, "")
	return index
}

func (l *Layout) variableNames() []string {
	t, names := l.table(Variables), make([]string, l.variableCount())
	for i := range names {
		if t == nil {
			names[i] = fmt.Sprint("x", i+1)
		} else {
			names[i] = nameIn(t.cell(t.rows[i], nameRole))
		}
	}
	return names
}

// variableCount is 0 past the limit too.
func (l *Layout) variableCount() int {
	if count := l.statedVariables(); count <= MaxVariables {
		return count
	}
	return 0
}

func (l *Layout) statedVariables() int {
	switch t := l.table(Variables); {
	case t != nil && t.heading > 0:
		return len(t.rows)
	case t == nil && l.table(bareObjective) != nil:
		return l.bareSize()
	}
	return 0
}

// nameIn allows a name the brackets that it has in formulas.
func nameIn(c sheet.Cell) string {
	name := notation.Trim(c.String())
	if len(name) > 2 && name[0] == '[' && strings.IndexByte(name, ']') == len(name)-1 {
		name = notation.Trim(name[1 : len(name)-1])
	}
	if strings.ContainsAny(name, "\r\n\t\u00a0") {
		return strings.Join(strings.Fields(name), " ")
	}
	return name
}

func (l *Layout) place(s *sheet.Sheet, row, column int) model.Place {
	if l.Book.Format == sheet.Workbook {
		return model.Place{File: l.Book.File, Sheet: s.Name, Row: row, Column: column}
	}
	return model.Place{File: s.File, Row: row, Column: column}
}

// start is the place to name for a table as a whole.
func (l *Layout) start(t *table) model.Place { return l.place(t.sheet, max(t.marker, 1), t.area.Left) }

// cite names a second place in a message.
func (l *Layout) cite(p model.Place) string {
	if l.Book.Format == sheet.Folder {
		return p.Cell() + " of " + p.File
	}
	return p.Cell()
}

func (l *Layout) problem(p model.Place, format string, args ...any) {
	if len(l.problems) < maxProblems {
		l.problems = append(l.problems, model.Problem{Place: p, Cause: fmt.Sprintf(format, args...)})
	}
}
