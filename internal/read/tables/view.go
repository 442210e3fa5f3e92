package tables

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// View is a table as the window shows it, with rows and columns counted from 0. It has
// every column that the table may have, whether or not the file does.
type View struct {
	layout   *Layout
	name     string
	table    *table  // nil if the file does not have it
	rows     [][]int // of the sheet, for each of the view's
	headings []string
	columns  []int // of the sheet; 0 for one that the file does not have
	isValue  func(sheet.Cell) bool
}

// Names lists the tables that can be viewed.
func (l *Layout) Names() []string {
	names := slices.Clone(headedTables)
	for _, t := range l.tables {
		if !slices.Contains(headedTables, t.name) {
			names = append(names, t.name)
		}
	}
	return names
}

// View gives a table, or nil if Names does not list it.
func (l *Layout) View(name string) *View {
	key := notation.Fold(tableName(name))
	v, made := l.views.Load(key)
	if !made {
		v, _ = l.views.LoadOrStore(key, l.newView(name))
	}
	return v.(*View)
}

func (l *Layout) newView(name string) *View {
	v := &View{layout: l, name: tableName(name), table: l.table(tableName(name))}
	t := cmp.Or(v.table, &table{})
	if _, headed := rolesOf[v.name]; v.table == nil && !headed {
		return nil
	}
	if v.table != nil {
		v.name, v.rows, v.isValue = t.name, slices.AppendSeq(make([][]int, 0, len(t.rows)), t.entries()), l.valueTest(t)
	}
	switch {
	case v.name == Settings:
		v.headings, v.columns = []string{"Setting", valueRole.String()}, t.columnsOf(nameRole, valueRole)
	case v.name == Parameters:
		v.addRoles(t, nameRole, valueRole)
	case v.isGrid():
		v.addGridColumns()
	case v.name == Linear:
		v.addLinearColumns(t)
	default:
		v.addRoles(t, rolesOf[v.name].roles...)
		for _, heading := range t.others {
			v.add(heading.String(), heading.Column)
		}
	}
	return v
}

// isPairs says whether the table has a name and a value in each row.
func (v *View) isPairs() bool { return v.name == Settings || v.name == Parameters }

// isGrid says whether the table is shown as it stands, having no headings to go by.
func (v *View) isGrid() bool {
	_, headed := rolesOf[v.name]
	return !headed || !v.isPairs() && v.table != nil && v.table.heading == 0 && len(v.table.rows) > 0
}

func (t *table) columnsOf(roles ...role) []int {
	columns := make([]int, len(roles))
	for i, r := range roles {
		columns[i] = t.columns[r]
	}
	return columns
}

func (v *View) add(heading string, column int) {
	v.headings, v.columns = append(v.headings, heading), append(v.columns, column)
}

func (v *View) addRoles(t *table, roles ...role) {
	for _, r := range roles {
		v.add(r.String(), t.columns[r])
	}
}

func (v *View) addGridColumns() {
	right := v.table.area.Left
	for _, row := range v.table.rows {
		for c := range v.table.sheet.Backward(row, v.table.area.Right) {
			right = max(right, c.Column)
			break
		}
	}
	for column := v.table.area.Left; column <= right; column++ {
		v.add(sheet.ColumnName(column), column)
	}
}

func (v *View) addLinearColumns(t *table) {
	v.addRoles(t, nameRole)
	for _, name := range v.layout.variableNames() {
		v.add(name, 0)
	}
	v.addRoles(t, relationRole, limitRole)
	for _, heading := range t.others {
		if i, found := v.layout.variables()[notation.Fold(nameIn(heading))]; found && v.columns[1+i] == 0 {
			v.columns[1+i] = heading.Column
		} else {
			v.add(heading.String(), heading.Column)
		}
	}
}

// Name is the table's name in standard form.
func (v *View) Name() string { return v.name }

// Headings must not be changed.
func (v *View) Headings() []string { return v.headings }

// Len is the number of rows.
func (v *View) Len() int { return len(v.rows) }

// Column finds a column by its heading; -1 if there is none.
func (v *View) Column(heading string) int {
	folded := notation.Fold(heading)
	// A variable may be named Limit, and the table's own column is the one meant.
	if own := slices.Index([]string{"relation", "limit"}, folded); own >= 0 && v.name == Linear && !v.isGrid() {
		return 1 + v.layout.variableCount() + own
	}
	return slices.IndexFunc(v.headings, func(h string) bool { return notation.Fold(h) == folded })
}

// cell is the sheet's cell, which has no Column if the file has no such column.
func (v *View) cell(row, column int) sheet.Cell {
	if v.isPairs() {
		name, value := v.table.nameAndValue(row)
		return [...]sheet.Cell{name, value}[column]
	}
	if v.columns[column] == 0 {
		return sheet.Cell{Row: row}
	}
	return v.table.sheet.Cell(row, v.columns[column])
}

// Cell gives a cell's text, with numbers in plain form. It is "" outside the table.
func (v *View) Cell(row, column int) string {
	if row < 0 || row >= len(v.rows) || column < 0 || column >= len(v.columns) {
		return ""
	}
	rows := v.rows[row]
	if v.name == Parameters && column == 1 {
		return v.vectorText(rows)
	}
	c := v.cell(rows[0], column)
	if v.isContinuable(column) {
		c = v.table.joined(rows, func(row int) sheet.Cell { return v.cell(row, column) })
	}
	return v.show(c)
}

func (v *View) isContinuable(column int) bool {
	return column == 1 && (v.name == Settings || v.name == Constraints && !v.isGrid())
}

func (v *View) show(c sheet.Cell) string {
	switch {
	case c.Unsaved():
		return "=" + c.Formula.Text
	case c.Kind == sheet.Text && isNumeral(c) && v.isValue(c):
		c = v.layout.numbers.plain(c, v.table.sheet.Dialect.Separator)
	}
	return notation.Trim(c.String())
}

// elided stands for the entries of a vector too long to show.
const elided = "…"

func (v *View) vectorText(rows []int) string {
	const longest = 2000
	var texts []string
	cells, separator := v.layout.vectorOf(rows), ", "
	for _, c := range cells[:min(len(cells), longest)] {
		if texts = append(texts, v.show(c)); strings.Contains(texts[len(texts)-1], ",") {
			separator = "; "
		}
	}
	if len(cells) > longest {
		texts = append(texts, fmt.Sprintf("%s (%d numbers)", elided, len(cells)))
	}
	return strings.Join(texts, separator)
}

// vectorOf gives the cells of a parameter's value.
func (l *Layout) vectorOf(rows []int) []sheet.Cell {
	unheard := &builder{Layout: l, model: &model.Model{}}
	cells, _ := unheard.parameterCells(&input{table: l.table(Parameters), rows: rows})
	return cells
}

// Locate gives the table cell that a place is in. The row is -1 for a heading, and for
// the table as a whole.
func (l *Layout) Locate(p model.Place) (name string, row, column int, ok bool) {
	var found *table
	for _, t := range l.tables {
		if (t.area.Contains(p.Row, p.Column) || p.Row == t.marker && p.Column == t.area.Left) && l.place(t.sheet, p.Row, p.Column) == p {
			// The area of a continued table spans those in between.
			found = t
			if _, inside := slices.BinarySearch(t.rows, p.Row); inside {
				break
			}
		}
	}
	if found == nil {
		return "", 0, 0, false
	}
	v := l.View(found.name)
	row = sort.Search(len(v.rows), func(i int) bool { return v.rows[i][0] > p.Row }) - 1
	if row >= 0 && !slices.Contains(v.rows[row], p.Row) {
		row = -1
	}
	column = max(0, slices.Index(v.columns, p.Column))
	if v.isPairs() && row >= 0 && v.cell(p.Row, 0).Column != p.Column {
		column = 1
	}
	return found.name, row, column, true
}
