package workspace

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/read/document"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/ui/internal/appearance"
	"kaplan/ui/internal/tabular"
)

// readLooks starts to read the formats of the open workbook, once.
func (w *Workspace) readLooks() {
	d := w.Document()
	if w.looksAsked || d.Kind() == document.TableModel || d.Book().Original == nil {
		return
	}
	w.looksAsked = true
	start(w, &w.tasks.styling, func(ctx context.Context) (appearance.Book, error) { return appearance.Read(ctx, d.Book()), nil },
		func(looks appearance.Book, _ error) { w.looks = looks }) // plain sheets will do
}

// Styled says that the sheets' formats have been read.
func (w *Workspace) Styled() bool { return w.looks != nil }

// SheetPage shows a sheet as Excel does, with the model outlined on it.
func (w *Workspace) SheetPage(name string) Page {
	if w.Built != nil && w.Built.overlay != nil {
		return w.sheetPage(w.Built.overlay, name)
	}
	return w.sheetPage(&overlay{book: w.Document().Book()}, name)
}

// IsSheet says that a page is one of the workbook's.
func (p Page) IsSheet() bool { return p.Table.Width != nil }

func (w *Workspace) sheetPage(o *overlay, name string) Page {
	s, looks := o.book.Sheet(name), w.looks[name]
	t := tabular.Table{Rows: s.Used().Bottom, Columns: s.Used().Right, Width: looks.Width, Outlines: o.outlines[name],
		Heading: func(c int) string { return sheet.ColumnName(c + 1) },
		Cell: func(row, c int) tabular.Cell {
			stored, format := s.Cell(row+1, c+1), looks.Format(row, c)
			shown := tabular.Cell{Text: stored.String(), Look: &format.Look, Signs: o.signs(cell{name, tabular.Spot{Row: row, Column: c}}, stored)}
			if stored.Kind == sheet.Number {
				shown.Text, shown.Value, shown.IsNumber = format.Show(stored.Number, looks.Width(c)), stored.Number, true
			}
			return shown
		}}
	p := Page{name: name, Title: "Sheet: " + name, Empty: "This sheet is empty.", Note: func(at tabular.Spot) string { return o.note(s, at) }}
	for _, outline := range t.Outlines {
		t.Rows, t.Columns = max(t.Rows, outline.Last.Row+1), max(t.Columns, outline.Last.Column+1)
		if outline.Role == tabular.Decision && p.Start == nil {
			p.Start = &outline.Block
		}
	}
	if t.Rows > 0 {
		t.Rows, t.Columns = min(t.Rows+appearance.Margin, sheet.Everything.Bottom), min(t.Columns+appearance.Margin, sheet.Everything.Right)
	}
	for _, m := range s.Merged {
		t.Merged = append(t.Merged, tabular.Between(tabular.Spot{Row: m.Top - 1, Column: m.Left - 1}, tabular.Spot{Row: m.Bottom - 1, Column: m.Right - 1}))
	}
	if p.Table = t; o.model != nil {
		p.Editable = func(at tabular.Spot) bool { return o.isInput(s, at) }
		p.Write = func(at tabular.Spot, rows [][]string) Edit { return o.setInputs(s, at, rows) }
	}
	return p
}

func (o *overlay) isInput(s *sheet.Sheet, at tabular.Spot) bool {
	stored := s.Cell(at.Row+1, at.Column+1)
	_, isDecision := o.variables[cell{s.Name, at}]
	return !isDecision && stored.Formula == nil && (stored.Kind == sheet.Number || stored.Kind == sheet.Blank)
}

func (o *overlay) setInputs(s *sheet.Sheet, corner tabular.Spot, rows [][]string) Edit {
	return func(d *document.Document) (_ *document.Document, err error) {
		for i, row := range rows {
			for k, text := range row {
				at := tabular.Spot{Row: corner.Row + i, Column: corner.Column + k}
				address := Reference(s.Name, tabular.Between(at, at))
				if !o.isInput(s, at) {
					return nil, fmt.Errorf("%s is not an input: only a number that is no decision can be changed here", address)
				}
				if d, err = d.SetParameter(address, cmp.Or(strings.TrimSpace(text), "0")); err != nil {
					return nil, err
				}
			}
		}
		return d, nil
	}
}

func spelt(c sheet.Cell) string {
	const digits = 12
	if c.Kind == sheet.Number {
		return strconv.FormatFloat(c.Number, 'g', digits, 64)
	}
	return c.String()
}

// note gives a cell's formula or value on one line, and its role on the next.
func (o *overlay) note(s *sheet.Sheet, at tabular.Spot) string {
	stored := s.Cell(at.Row+1, at.Column+1)
	text := spelt(stored)
	if f := stored.Formula; f != nil && f.Text != "" {
		written := f.Text
		if parsed, err := formula.ParseCell(f.Text); err == nil && f.Kind == sheet.Shared {
			written = parsed.Shifted(stored.Row-f.Row, stored.Column-f.Column)
		}
		text = "=" + written + "   →  " + text
	}
	if o.signs(cell{s.Name, at}, stored)&tabular.Changed != 0 {
		text += "   (was " + cmp.Or(spelt(o.before.Sheet(s.Name).Cell(at.Row+1, at.Column+1)), "blank") + ")"
	}
	roles := o.roles(cell{s.Name, at})
	if roles == nil && o.model != nil && stored.Kind == sheet.Number && o.isInput(s, at) {
		roles = []string{"An input. Type a new value, and press F5 to solve again."}
	}
	return sheet.Address(at.Row+1, at.Column+1) + ":  " + strings.ReplaceAll(text, "\n", " ") + "\n" + strings.Join(roles, "  ")
}

// ResultPages gives the latest run's pages. Those of a workbook start with the model's own sheets,
// as solved or as they were before.
func (w *Workspace) ResultPages(before bool) []Page {
	r := w.Run
	if !r.Solved() || r.overlay == nil {
		return r.pages()
	}
	o := r.overlay
	if (before || !w.UpToDate(r.Origin)) && w.Built.overlay != nil {
		o = w.Built.overlay
	}
	var own, others []Page
	for _, name := range w.SheetNames() {
		if page := w.sheetPage(o, name); page.Start != nil {
			own = slices.Insert(own, 0, page)
		} else if page.Table.Outlines != nil {
			own = append(own, page)
		} else {
			others = append(others, page)
		}
	}
	return slices.Concat(own, r.pages(), others)
}
