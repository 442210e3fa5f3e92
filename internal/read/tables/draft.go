package tables

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// draft gathers the changes to one table. In a workbook no cell ever moves, so the
// user's formulas, formats and charts stay right.
type draft struct {
	*View
	sheet    *sheet.Sheet
	area     sheet.Range
	heading  int
	end      int // the last row in use
	existing int // rows that the table had
	fresh    int // the first row that has been given defaults
	cells    []sheet.Cell
	removed  []int
	err      error
}

func (l *Layout) draft(name string) *draft {
	v := new(*cmp.Or(l.View(name), &View{layout: l, name: name}))
	v.rows, v.columns = slices.Clip(v.rows), slices.Clone(v.columns)
	d := &draft{View: v, existing: v.Len(), fresh: math.MaxInt}
	if t := v.table; t != nil {
		d.sheet, d.area, d.heading, d.end = t.sheet, t.area, t.heading, t.marker
		last := t.area.Top
		if len(t.rows) > 0 {
			last = t.rows[len(t.rows)-1]
		}
		for row := range t.sheet.RowsFrom(last) {
			if row > t.area.Bottom {
				break
			}
			if first, _ := t.leading(row); first.Column > 0 {
				d.end = row
			}
		}
	} else {
		d.create()
	}
	if d.heading == 0 && !v.isGrid() && v.Len() == 0 {
		d.addHeadings()
	}
	return d
}

// create starts a table: as a section if the model is in sections, or else as a sheet.
func (d *draft) create() {
	book, name := d.layout.Book, d.name
	d.area = sheet.Everything
	if home := cmp.Or(d.layout.table(Variables), d.layout.table(bareObjective)); home != nil && home.marker > 0 {
		d.sheet, d.area.Left, d.area.Right = home.sheet, home.area.Left, home.area.Right
	} else if book.Format == sheet.CSV {
		d.sheet = book.Sheets[0]
	}
	if d.sheet != nil {
		d.openSection(name)
		return
	}
	for number := 1; book.Sheet(name) != nil || !fitsSheetName(name); number++ {
		name = fmt.Sprint("Table ", number)
	}
	if d.sheet = sheet.New(name); book.Format == sheet.Folder {
		d.sheet.File, d.sheet.Dialect = name+".csv", book.Sheets[0].Dialect
	}
	if name != d.name && book.Format == sheet.Folder {
		d.fail(fmt.Errorf("%q cannot be the name of a file", d.name))
	} else if name != d.name {
		d.openSection(d.name)
	}
}

// openSection puts a marker below everything else on the sheet.
func (d *draft) openSection(title string) {
	if d.end = d.sheet.Used().Bottom; d.end > 0 {
		d.end++
	}
	d.end, d.area.Bottom = d.end+1, sheet.Everything.Bottom
	d.sheet = d.sheet.With(textCell(d.end, d.area.Left, markerText(title)))
}

func (d *draft) addHeadings() {
	d.heading = d.nextRows(1)
	var cells []sheet.Cell
	for i, heading := range d.headings {
		// Linear gets a variable's column when it gets a number in it, unless they are few.
		const few = 50
		if d.name != Linear || len(d.headings) < few || i == 0 || i >= len(d.headings)-2 {
			d.columns[i] = d.area.Left + len(cells)
			cells = append(cells, textCell(d.heading, d.columns[i], heading))
		}
	}
	d.sheet = d.sheet.With(cells...)
}

// nextRows makes room for rows at the table's end, and gives the first.
func (d *draft) nextRows(count int) int {
	switch {
	case d.area.Bottom == sheet.Everything.Bottom:
	case d.layout.Book.Format != sheet.Workbook:
		d.sheet = d.sheet.Inserted(d.end+1, count)
		d.area.Bottom += count
	case d.end+count > d.area.Bottom:
		d.openSection(d.name + " " + continued)
	}
	d.end += count
	return d.end - count + 1
}

func (d *draft) addRows(count int) {
	if count <= 0 {
		return
	}
	first := d.nextRows(count)
	for i := range count {
		d.rows = append(d.rows, []int{first + i})
	}
}

// column gives the sheet's column for one of the view's, adding it if need be.
func (d *draft) column(row, column int) int {
	switch {
	case d.isGrid():
		return d.area.Left + column
	case d.heading == 0 && filled(d.cell(row, 0)):
		return d.cell(row, column).Column
	case d.heading == 0:
		return d.cell(d.rows[0][0], 0).Column + column
	case d.columns[column] == 0:
		free := slices.Max(d.columns) + 1
		for slices.ContainsFunc(d.rows, func(rows []int) bool { return filled(d.sheet.Cell(rows[0], free)) }) || filled(d.sheet.Cell(d.heading, free)) {
			free++
		}
		d.columns[column], d.cells = free, append(d.cells, textCell(d.heading, free, d.headings[column]))
	}
	return d.columns[column]
}

func (d *draft) clear(c sheet.Cell) {
	d.cells = append(d.cells, sheet.Cell{Row: c.Row, Column: c.Column})
}

// clearRow leaves what stands beside the table.
func (d *draft) clearRow(row int) {
	t := d.table
	for c := range t.cells(row) {
		if d.isGrid() || t.heading == 0 || t.isHeaded(c.Column) {
			d.clear(c)
		}
	}
}

func (d *draft) clearColumn(column int) {
	if column == 0 {
		return
	}
	d.clear(sheet.Cell{Row: d.heading, Column: column})
	for _, row := range d.table.rows {
		d.clear(sheet.Cell{Row: row, Column: column})
	}
}

func (d *draft) removeRows(rows []int) {
	if d.layout.Book.Format != sheet.Workbook && d.area.Left == 1 && d.area.Right == sheet.Everything.Right {
		d.removed = append(d.removed, rows...)
		return
	}
	for _, row := range rows {
		d.clearRow(row)
	}
	if d.name == Parameters {
		for _, c := range d.layout.vectorOf(rows) {
			d.clear(c)
		}
	}
}

func (d *draft) fail(err error) { d.err = cmp.Or(d.err, err) }

func (d *draft) commit() (*Layout, error) {
	for _, c := range d.cells {
		if d.area.Right > 0 && c.Column > d.area.Right {
			d.fail(errors.New("there is no room for another column before the table to the right"))
		}
		d.fail(d.layout.checkWritable(d.sheet, c))
	}
	if d.err != nil {
		return nil, d.err
	}
	edited := d.sheet.With(d.cells...)
	if slices.Sort(d.removed); len(d.removed) > 0 {
		edited = edited.Without(slices.Compact(d.removed))
	}
	return d.layout.edited(d.layout.Book.With(edited)), nil
}

func (l *Layout) checkWritable(s *sheet.Sheet, c sheet.Cell) error {
	if l.Book.Original == nil {
		return nil
	}
	switch f := s.Cell(c.Row, c.Column).Formula; {
	case f != nil && f.Range.Rows()*f.Range.Columns() > 1:
		return fmt.Errorf("%s is part of the array formula in %s; change it in Excel", sheet.Address(c.Row, c.Column), f.Range)
	case c.Row > sheet.WorkbookRows || c.Column > sheet.WorkbookColumns || utf8.RuneCountInString(c.Text) > sheet.WorkbookText:
		return errors.New("that is more than a workbook's sheet can hold")
	}
	return nil
}

// edited gives the layout of a changed book, with the cell formulas that the changes
// reach computed afresh.
func (l *Layout) edited(book *sheet.Book) *Layout {
	unknown := l.unknown
	if slices.ContainsFunc(book.Sheets, (*sheet.Sheet).HasFormulas) {
		changes, _ := book.Changes(l.Book)
		computed, problems := calc.Refresh(book, changes)
		book, unknown = book.Changed(computed), make(map[model.Place]string, len(problems))
		for _, p := range problems {
			unknown[p.Place] = p.Cause
		}
	}
	next := find(book, l.chosen, l.numbers)
	next.unknown = unknown
	return next
}

// Computed gives a layout in which cell formulas with no saved value have one.
func (l *Layout) Computed() *Layout {
	for _, s := range l.Book.Sheets {
		if !s.HasFormulas() {
			continue
		}
		for c := range s.Cells(sheet.Everything) {
			if c.Unsaved() || l.Book.Calculation.OnOpening {
				return l.edited(l.Book)
			}
		}
	}
	return l
}
