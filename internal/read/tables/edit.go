package tables

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// Edit is new text for a cell of a View.
type Edit struct {
	Row, Column int
	Text        string
}

var errNoCell = errors.New("the table has no such cell")

func (l *Layout) viewOf(name string) (*View, error) {
	if v := l.View(name); v != nil {
		return v, nil
	}
	return nil, fmt.Errorf("the model has no table %s", name)
}

// SetCells changes cells of a table, adding rows at the end if they are past it. A new
// name for a variable or a parameter is put wherever the old one was used.
func (l *Layout) SetCells(name string, edits []Edit) (*Layout, error) {
	v, err := l.viewOf(name)
	if err != nil {
		return nil, err
	}
	edits = slices.DeleteFunc(slices.Clone(edits), func(e Edit) bool {
		return e.Row < v.Len() && e.Row >= 0 && v.Cell(e.Row, e.Column) == notation.Trim(e.Text)
	})
	if len(edits) == 0 {
		return l, nil
	}
	last := v.Len() - 1
	for _, e := range edits {
		if e.Row < 0 || e.Column < 0 || e.Column >= len(v.columns) && !v.isGrid() || e.Row > v.Len()+sheet.WorkbookRows {
			return nil, errNoCell
		}
		last = max(last, e.Row)
	}
	renamed, err := v.renamings(edits)
	if err != nil {
		return nil, err
	}
	if l, err = l.replaceNames(renamed); err != nil {
		return nil, err
	}
	d := l.draft(name)
	d.addRows(last + 1 - v.Len())
	d.fillIn(edits, v.Len())
	for _, e := range edits {
		d.set(e)
	}
	edited, err := d.commit()
	if err == nil && !d.isGrid() && (edited.View(name) == nil || edited.View(name).Len() < len(d.rows)) {
		return nil, errors.New("a row would then be taken for a note or a total; give it a value, or remove it")
	}
	return edited, err
}

// AddRow adds a row at the end of a table, with a name made up if none is given.
func (l *Layout) AddRow(name string, byHeading map[string]string) (*Layout, error) {
	v, err := l.viewOf(name)
	if err != nil {
		return nil, err
	}
	edits := []Edit{{Row: v.Len()}}
	for heading, text := range byHeading {
		if v.Column(heading) < 0 {
			return nil, fmt.Errorf("the table %s has no column %s", v.name, heading)
		}
		edits = append(edits, Edit{v.Len(), v.Column(heading), text})
	}
	return l.SetCells(name, edits)
}

// fillIn gives the rows from first on what a row needs to count as one. Edits that
// would blank it again are dropped.
func (d *draft) fillIn(edits []Edit, first int) {
	if first == len(d.rows) {
		return
	}
	taken := map[string]bool{}
	for row := range first {
		taken[notation.Fold(d.View.Cell(row, 0))] = true
	}
	for _, e := range edits {
		taken[notation.Fold(e.Text)] = true
	}
	stem := map[string]string{Variables: "x", Linear: "row ", Constraints: "constraint ", Parameters: "p", Settings: "Setting "}[d.name]
	defaults := map[string][]Edit{
		Linear:      {{Column: d.Column(relationRole.String()), Text: "<="}, {Column: d.Column(limitRole.String()), Text: "0"}},
		Constraints: {{Column: 1, Text: "0"}},
		Parameters:  {{Column: 1, Text: "0"}},
	}[d.name]
	for row, number := first, first; row < len(d.rows); row++ {
		name := "0"
		for !d.isGrid() && (name == "0" || taken[name] || d.layout.isNamed(name)) {
			number++
			name = fmt.Sprint(stem, number)
		}
		d.set(Edit{row, 0, name})
		for _, e := range defaults {
			if !d.isGrid() {
				d.set(Edit{row, e.Column, e.Text})
			}
		}
	}
	d.fresh = first
}

// set writes one edit.
func (d *draft) set(e Edit) {
	if e.Row >= d.fresh && notation.Trim(e.Text) == "" {
		return
	}
	rows, column := d.rows[e.Row], d.column(d.rows[e.Row][0], e.Column)
	switch {
	case d.name == Parameters && e.Column == 1:
		d.setVector(e.Row, column, splitVector(e.Text))
	case d.isContinuable(e.Column) && len(rows) > 1:
		for i, piece := range cutText(e.Text, len(rows)) {
			d.cells = append(d.cells, textCell(rows[i], column, piece))
		}
	case e.Column == 0 && !d.isGrid() && notation.Trim(e.Text) == "":
		d.fail(errors.New("a row needs a name; to be rid of the row, remove it"))
	case e.Column == 0 && !d.isGrid():
		d.cells = append(d.cells, textCell(rows[0], column, notation.Trim(e.Text)))
	default:
		d.cells = append(d.cells, d.layout.numbers.typed(rows[0], column, e.Text))
	}
}

// splitVector cuts text at its semicolons, or if there are none, at its commas. Those
// in brackets are a formula's, and one comma between digits is a number's.
func splitVector(text string) []string {
	if notation.ParseNumber(text).Fits != 0 {
		return []string{text}
	}
	for _, separator := range ";\t," {
		if parts := splitOutsideBrackets(text, separator); len(parts) > 1 {
			return parts
		}
	}
	return []string{text}
}

func splitOutsideBrackets(text string, separator rune) []string {
	var parts []string
	depth, start := 0, 0
	for i, r := range text {
		if depth += nesting(r); depth == 0 && r == separator {
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

func (d *draft) setVector(row, column int, entries []string) {
	rows := d.rows[row]
	var old []sheet.Cell
	if row < d.existing {
		old = d.layout.vectorOf(rows)
	}
	for i, c := range old {
		if i >= len(entries) {
			d.cells = append(d.cells, sheet.Cell{Row: c.Row, Column: c.Column})
		}
	}
	at := sheet.Cell{Row: rows[0], Column: column - 1}
	for i, entry := range entries {
		if at.Column++; i < len(old) {
			at = old[i]
		} else if filled(d.sheet.Cell(at.Row, at.Column)) {
			d.fail(fmt.Errorf("the vector would run over what stands in %s", sheet.Address(at.Row, at.Column)))
		}
		if strings.Contains(entry, elided) || len(entries) > 1 && notation.Trim(entry) == "" {
			d.fail(errors.New("give every number of the vector"))
		}
		d.cells = append(d.cells, d.layout.numbers.typed(at.Row, at.Column, entry))
	}
}

// RemoveRows removes rows of a table. A variable takes its column of Linear along.
func (l *Layout) RemoveRows(name string, rows []int) (*Layout, error) {
	v, err := l.viewOf(name)
	if err != nil || len(rows) == 0 {
		return l, err
	}
	if slices.Min(rows) < 0 || slices.Max(rows) >= v.Len() {
		return nil, errNoCell
	}
	if v.name == Variables && !v.isGrid() && l.table(Linear) != nil && !l.View(Linear).isGrid() {
		d := l.draft(Linear)
		for _, row := range rows {
			d.clearColumn(d.columns[1+row])
		}
		if l, err = d.commit(); err != nil {
			return nil, err
		}
	}
	d := l.draft(name)
	for _, row := range rows {
		d.removeRows(d.rows[row])
	}
	return d.commit()
}

// SetSetting sets a setting of the Model table; an empty value removes it.
func (l *Layout) SetSetting(name, value string) (*Layout, error) {
	setting := settingName(name)
	if setting == "" {
		return nil, fmt.Errorf("%q is not a setting", name)
	}
	v, stated := l.View(Settings), l.settingRows(setting)
	row := slices.IndexFunc(v.rows, func(rows []int) bool { return slices.Equal(rows, stated) })
	switch blank := notation.Trim(value) == ""; {
	case blank && row < 0:
		return l, nil
	case blank:
		return l.RemoveRows(Settings, []int{row})
	case row < 0:
		return l.SetCells(Settings, []Edit{{v.Len(), 0, setting}, {v.Len(), 1, value}})
	}
	return l.SetCells(Settings, []Edit{{row, 1, value}})
}

// SetParameter gives a parameter a new value of the same size. In a workbook, the name
// may be the address of any cell instead.
func (l *Layout) SetParameter(name, value string) (*Layout, error) {
	v := l.View(Parameters)
	row := v.rowNamed(name)
	if row < 0 {
		return l.setAddress(name, value)
	}
	entries := splitVector(value)
	if size := len(l.vectorOf(v.rows[row])); size > 1 {
		if len(entries) == 1 {
			entries = splitOutsideBrackets(value, ',')
		}
		if len(entries) != size {
			return nil, fmt.Errorf("%s is a vector of %d numbers, and %q gives %d", name, size, value, len(entries))
		}
	}
	for _, entry := range entries {
		if c := l.numbers.typed(0, 0, entry); c.Kind == sheet.Text && isNumeral(c) {
			return nil, fmt.Errorf("%q, given for %s, is ambiguous; write it with a decimal point and no thousands mark", entry, name)
		} else if c.Kind == sheet.Blank || !l.isValue(c) {
			return nil, fmt.Errorf("%q, given for %s, is not a number", entry, name)
		}
	}
	d := l.draft(Parameters)
	d.setVector(row, d.column(v.rows[row][0], 1), entries)
	return d.commit()
}

func (v *View) rowNamed(name string) int {
	folded := notation.Fold(nameIn(textCell(0, 0, name)))
	return slices.IndexFunc(v.rows, func(rows []int) bool { return notation.Fold(nameIn(v.cell(rows[0], 0))) == folded })
}

func (l *Layout) setAddress(name, value string) (*Layout, error) {
	address := name
	for _, defined := range l.Book.Names {
		if strings.EqualFold(defined.Name, name) {
			address = defined.RefersTo
		}
	}
	s, at, ok := l.Book.Resolve(address, "")
	if !ok || at.Rows()*at.Columns() > 1 {
		return nil, fmt.Errorf("the model has no parameter %q%s", name, cmp.Or(resembling(name, l.inputList()), l.listParameters()))
	}
	d := &draft{View: &View{layout: l}, sheet: s, cells: []sheet.Cell{l.numbers.typed(at.Top, at.Left, value)}}
	if d.cells[0].Kind != sheet.Number {
		return nil, fmt.Errorf("%q, given for %s, is not a number", value, name)
	}
	return d.commit()
}

func (l *Layout) listParameters() string {
	const longest = 10
	v := l.View(Parameters)
	if v.Len() == 0 || v.Len() > longest {
		return ""
	}
	names := make([]string, v.Len())
	for i := range names {
		names[i] = v.Cell(i, 0)
	}
	return "; it has " + strings.Join(names, ", ")
}

// SetMatrix adds a matrix, or replaces the one of that name.
func (l *Layout) SetMatrix(name string, rows [][]string) (*Layout, error) {
	full := MatrixPrefix + notation.Trim(name)
	if notation.Trim(name) == "" || strings.ContainsAny(name, "[]") || len(rows) == 0 {
		return nil, errors.New("a matrix needs a name without square brackets, and at least one row")
	}
	if l.table(full) == nil && l.isNamed(notation.Fold(name)) {
		return nil, fmt.Errorf("the name %q is taken", name)
	}
	d := l.draft(full)
	for _, old := range d.rows {
		d.clearRow(old[0])
	}
	d.addRows(len(rows) - len(d.rows))
	for i, row := range rows {
		for j, text := range row {
			d.cells = append(d.cells, l.numbers.typed(d.rows[i][0], d.area.Left+j, text))
		}
	}
	return d.commit()
}
