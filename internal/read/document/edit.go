package document

import (
	"errors"

	"kaplan/internal/read/tables"
	"kaplan/model"
)

// The tables that every table model can have.
const (
	Variables   = tables.Variables
	Linear      = tables.Linear
	Constraints = tables.Constraints
	Parameters  = tables.Parameters
	Settings    = tables.Settings
)

// Table is one table of a table model, as it stood when it was asked for.
type Table = tables.View

// Edit is new text for a cell of a Table.
type Edit = tables.Edit

// Tables gives the five standard tables, whether or not the file has them, and then the
// matrices. It is empty unless the document is a table model.
func (d *Document) Tables() []*Table {
	if d.kind != TableModel {
		return nil
	}
	var all []*Table
	for _, name := range d.layout.Names() {
		all = append(all, d.layout.View(name))
	}
	return all
}

// Table gives one of Tables by its name, or nil.
func (d *Document) Table(name string) *Table {
	if d.kind != TableModel {
		return nil
	}
	return d.layout.View(name)
}

var errNotTables = errors.New("only a table model can be edited in this way")

// edit gives d itself if nothing changed.
func (d *Document) edit(change func(*tables.Layout) (*tables.Layout, error)) (*Document, error) {
	if d.kind != TableModel {
		return nil, errNotTables
	}
	layout, err := change(d.layout)
	if err != nil {
		return nil, err
	}
	if layout == d.layout {
		return d, nil
	}
	next := *d
	next.layout, next.edits = layout, d.edits+1
	return &next, nil
}

// SetCells changes cells, adding rows if they are past the end. A new name for a
// variable or a parameter is put wherever the old one was used.
func (d *Document) SetCells(table string, edits []Edit) (*Document, error) {
	return d.edit(func(l *tables.Layout) (*tables.Layout, error) { return l.SetCells(table, edits) })
}

// AddRow adds a last row, with a name made up if none is given.
func (d *Document) AddRow(table string, byHeading map[string]string) (*Document, error) {
	return d.edit(func(l *tables.Layout) (*tables.Layout, error) { return l.AddRow(table, byHeading) })
}

// RemoveRows removes rows. A variable takes its column of Linear along.
func (d *Document) RemoveRows(table string, rows []int) (*Document, error) {
	return d.edit(func(l *tables.Layout) (*tables.Layout, error) { return l.RemoveRows(table, rows) })
}

// Setting gives a setting of the Model table as written, or "".
func (d *Document) Setting(name string) string {
	if d.kind != TableModel {
		return ""
	}
	return d.layout.Setting(name)
}

// SetSetting sets a setting of the Model table; an empty value removes it.
func (d *Document) SetSetting(name, value string) (*Document, error) {
	return d.edit(func(l *tables.Layout) (*tables.Layout, error) { return l.SetSetting(name, value) })
}

// SetMatrix adds a matrix, or replaces the one of that name.
func (d *Document) SetMatrix(name string, rows [][]string) (*Document, error) {
	return d.edit(func(l *tables.Layout) (*tables.Layout, error) { return l.SetMatrix(name, rows) })
}

// Locate gives the table cell that a place is in. The row is -1 for a heading, and for
// the table as a whole.
func (d *Document) Locate(p model.Place) (table string, row, column int, ok bool) {
	if d.kind != TableModel {
		return "", 0, 0, false
	}
	return d.layout.Locate(p)
}

// TryConstraint makes a model of the variables and this one constraint, even while
// other parts of the document have faults. A blank relation and limit mean >= 0.
func (d *Document) TryConstraint(formula, relation, limit string) (*model.Model, error) {
	if d.kind != TableModel {
		return nil, errNotTables
	}
	return d.layout.TryConstraint(formula, relation, limit)
}
