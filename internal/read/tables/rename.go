package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// isNamed says whether a variable, a parameter or a matrix has this name.
func (l *Layout) isNamed(folded string) bool { return l.isVariable(folded) || l.inputNames()[folded] }

// inputList gives the names of the parameters and the matrices.
func (l *Layout) inputList() (names []string) {
	for _, t := range l.tables {
		if name, isMatrix := strings.CutPrefix(t.name, MatrixPrefix); isMatrix {
			names = append(names, name)
		} else if t.name == Parameters {
			for rows := range t.entries() {
				name, _ := t.nameAndValue(rows[0])
				names = append(names, nameIn(name))
			}
		}
	}
	return names
}

func (l *Layout) indexInputs() map[string]bool {
	index := map[string]bool{}
	for _, name := range l.inputList() {
		index[notation.Fold(name)] = true
	}
	return index
}

// renamings gives the new name for each folded old one that edits replace.
func (v *View) renamings(edits []Edit) (map[string]string, error) {
	named := func(e Edit) bool { return e.Column == 0 && notation.Trim(e.Text) != "" }
	if v.name != Variables && v.name != Parameters || v.isGrid() || !slices.ContainsFunc(edits, named) {
		return nil, nil
	}
	renamed, uses := map[string]string{}, map[string]int{}
	oldName := func(row int) string { return notation.Fold(nameIn(v.cell(v.rows[row][0], 0))) }
	for row := range v.rows {
		uses[oldName(row)]++
	}
	for _, e := range edits {
		// Of two rows with one name, the other keeps its uses.
		if named(e) && e.Row < v.Len() && uses[oldName(e.Row)] == 1 {
			renamed[oldName(e.Row)] = nameIn(textCell(0, 0, e.Text))
		}
	}
	for _, e := range edits {
		name := nameIn(textCell(0, 0, e.Text))
		_, freed := renamed[notation.Fold(name)]
		switch {
		case !named(e):
		case strings.ContainsAny(name, "[]") || strings.HasPrefix(name, "# ") || name == continued:
			return nil, fmt.Errorf("%q cannot be a name", name)
		case v.layout.isNamed(notation.Fold(name)) && !freed:
			return nil, fmt.Errorf("the name %q is taken", name)
		}
	}
	delete(renamed, "")
	return renamed, nil
}

// replaceNames changes the uses of names: in formulas, headings and labels.
func (l *Layout) replaceNames(renamed map[string]string) (*Layout, error) {
	if len(renamed) == 0 {
		return l, nil
	}
	var changes []sheet.Change
	for _, t := range l.tables {
		for _, c := range l.renamedCells(t, renamed) {
			if err := l.checkWritable(t.sheet, c); err != nil {
				return nil, err
			}
			changes = append(changes, sheet.Change{Sheet: t.sheet.Name, Cell: c})
		}
	}
	return l.edited(l.Book.Changed(changes)), nil
}

func (l *Layout) renamedCells(t *table, renamed map[string]string) (cells []sheet.Cell) {
	relabel := func(c sheet.Cell) {
		// A heading that a cell formula copies from the name follows by itself.
		if name, found := renamed[notation.Fold(nameIn(c))]; found && c.Formula == nil {
			cells = append(cells, textCell(c.Row, c.Column, name))
		}
	}
	if t.name == Linear {
		for _, heading := range t.others {
			relabel(heading)
		}
	}
	_, headed := rolesOf[t.name]
	isValue := l.valueTest(t)
	for rows := range t.entries() {
		for c := range t.cells(rows[0]) {
			switch {
			case c.Kind != sheet.Text || c.Column == t.columns[relationRole] || c.Column == t.columns[integerRole] || isNumeral(c):
			case !isValue(c) && !headed:
				relabel(c)
			case isValue(c) && (t.name == Settings || c.Column == t.columns[formulaRole]):
				cells = append(cells, l.renamedFormula(t, rows, c.Column, renamed)...)
			case isValue(c):
				cells = append(cells, l.renamedFormula(t, rows[:1], c.Column, renamed)...)
			}
		}
	}
	return cells
}

func (l *Layout) renamedFormula(t *table, rows []int, column int, renamed map[string]string) (cells []sheet.Cell) {
	text := t.joined(rows, func(row int) sheet.Cell { return t.sheet.Cell(row, column) }).Text
	standard, _ := l.numbers.standard(text, t.sheet.Dialect.Separator)
	parsed, err := formula.Parse(text, formula.Syntax{DecimalComma: standard != text})
	if err != nil {
		return nil
	}
	used := false
	text = parsed.Rename(func(name string) string {
		to, found := renamed[notation.Fold(name)]
		used = used || found
		return cmp.Or(to, name)
	})
	for i, piece := range cutText(text, len(rows)) {
		if used {
			cells = append(cells, textCell(rows[i], column, piece))
		}
	}
	return cells
}
