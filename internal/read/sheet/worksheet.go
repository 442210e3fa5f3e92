package sheet

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"kaplan/internal/markup"
)

// worksheet is one sheet of a workbook being read.
type worksheet struct {
	*archive
	grid        gridBuilder
	row, column int
	disordered  bool
	groups      map[string]uint32 // shared formulas by their number in the file
	blocks      []*Formula        // array formulas and data tables of several cells
}

func (a *archive) readSheet(s *Sheet, part string) error {
	w := a.startSheet(s)
	if err := a.scan(part, w.visit); err != nil {
		return err
	}
	return w.finish()
}

func (a *archive) startSheet(s *Sheet) *worksheet {
	s.shared = a.shared
	return &worksheet{archive: a, grid: gridBuilder{sheet: s, used: &a.used}, groups: map[string]uint32{}}
}

func (w *worksheet) finish() error {
	s := w.grid.sheet
	w.grid.endRow(w.row, 0)
	if w.disordered {
		s.sort()
	}
	slices.Sort(s.HiddenRows)
	if err := w.spreadBlocks(); err != nil {
		return err
	}
	return w.used.check()
}

func (w *worksheet) visit(x *markup.Scanner) error {
	s := w.grid.sheet
	switch string(x.Name) {
	case "c":
		return w.readCell(x)
	case "row":
		number := x.Count("r", w.row+1)
		if number < 1 || number > WorkbookRows {
			return ErrDamaged
		}
		if w.startRow(number); x.Flag("hidden") {
			s.HiddenRows = append(s.HiddenRows, number)
			return w.keep(textOverhead)
		}
	case "filterColumn":
		s.Filtered = s.Filtered || !x.Empty
	case "sheetPr":
		s.Filtered = s.Filtered || x.Flag("filterMode")
	case "customSheetViews": // their filters are not in force
		x.Skip()
	case "mergeCell":
		if merged, ok := ParseRange(x.Attr("ref")); ok {
			s.Merged = append(s.Merged, merged)
			return w.keep(formulaOverhead)
		}
	}
	return nil
}

func (w *worksheet) startRow(number int) {
	w.grid.endRow(w.row, 0)
	w.disordered = w.disordered || number <= w.row
	w.row, w.column = number, 0
}

// cellTag holds the attributes of a <c> element.
type cellTag struct {
	kind   string
	spills bool
	numberStyle
}

var cellKinds = []string{"s", "n", "str", "inlineStr", "b", "e", "d"}

func (w *worksheet) readCellTag(attrs []byte) (tag cellTag, ok bool) {
	row, column := max(w.row, 1), w.column+1
	ok = column <= WorkbookColumns
	for name, value, rest := markup.NextAttribute(attrs); name != nil; name, value, rest = markup.NextAttribute(rest) {
		switch string(name) {
		case "r":
			row, column, ok = parseAddress(value)
		case "t":
			for _, kind := range cellKinds {
				if kind == string(value) {
					tag.kind = kind
					break
				}
			}
		case "s":
			if style, _ := strconv.Atoi(string(value)); 0 <= style && style < len(w.styles) {
				tag.numberStyle = w.styles[style]
			}
		case "cm":
			tag.spills = true
		}
	}
	if row != w.row {
		w.startRow(row)
	}
	w.disordered = w.disordered || column <= w.column
	w.column = column
	return tag, ok
}

func (w *worksheet) readCell(x *markup.Scanner) error {
	tag, ok := w.readCellTag(x.Attrs)
	if !ok {
		return ErrDamaged
	}
	if s := w.grid.sheet; w.book.Calculation.AsDisplayed && tag.shown != (Precision{}) {
		if s.shown == nil {
			s.shown = map[[2]int]Precision{}
		}
		s.shown[[2]int{w.row, w.column}] = tag.shown
		w.used.text += formulaOverhead
	}
	if x.Empty {
		return w.used.check()
	}
	value, formula := stored{key: storedKey(w.column, inValue, Blank)}, uint32(0)
	for depth := x.Depth; ok && x.Within(depth); {
		switch {
		case x.Opens("v"):
			if tag.kind != "inlineStr" || value.kind() == Blank {
				value, ok = w.value(tag.kind, x.Content())
			}
		case x.Opens("is"):
			value = w.text(Text, richText(x))
		case x.Opens("f"):
			formula = w.readFormula(x, tag.spills)
		}
		if w.used.text > MaxText {
			return w.used.check()
		}
	}
	if !ok {
		return &ReadError{Sheet: w.grid.sheet.Name, Row: w.row, Column: w.column, Cause: ErrDamaged.Error()}
	}
	if value.formula = formula; formula == 0 && value.kind() == Blank {
		return nil
	}
	if s := w.grid.sheet; tag.date && formula == 0 && value.kind() == Number && len(s.dates) < mostDates {
		if s.dates == nil {
			s.dates = map[[2]int]float64{}
		}
		s.dates[[2]int{w.row, w.column}] = math.Float64frombits(value.value)
		w.used.text += textOverhead
	}
	return w.grid.add(value)
}

func (w *worksheet) text(kind Kind, text string) stored {
	w.used.text += len(text) + textOverhead
	return w.grid.sheet.store(Cell{Column: w.column, Kind: kind, Text: text})
}

func (w *worksheet) value(kind string, raw []byte) (stored, bool) {
	if kind == "str" || kind == "inlineStr" {
		return w.text(Text, unescapeControls(markup.Unescape(raw))), true
	}
	cell := Cell{Column: w.column, Kind: Number}
	var err error
	switch raw = bytes.TrimSpace(raw); {
	case len(raw) == 0:
		cell.Kind = Blank
	case kind == "s":
		index, err := strconv.Atoi(string(raw))
		return stored{value: uint64(index), key: storedKey(w.column, inShared, Text)}, err == nil && 0 <= index && index < len(w.shared)
	case kind == "e":
		return w.text(Error, markup.Unescape(raw)), true
	case kind == "b":
		if cell.Kind = Bool; string(raw) == "1" || bytes.EqualFold(raw, []byte("true")) {
			cell.Number = 1
		}
	case kind == "d":
		cell.Number, err = dateSerial(string(raw), w.book.Date1904)
	default:
		cell.Number, err = strconv.ParseFloat(string(raw), 64)
	}
	if err != nil || math.IsNaN(cell.Number) || math.IsInf(cell.Number, 0) {
		return w.text(Text, markup.Unescape(raw)), true
	}
	return w.grid.sheet.store(cell), true
}

// dateSerial gives Excel's number for a date that a strict workbook stores as text.
func dateSerial(text string, date1904 bool) (float64, error) {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	switch text = strings.TrimSuffix(text, "Z"); {
	case !strings.Contains(text, ":"):
		text += "T00:00:00"
	case !strings.Contains(text, "-"):
		text = epoch.Format("2006-01-02T") + strings.TrimPrefix(text, "T")
	}
	date, err := time.Parse("2006-01-02T15:04:05", text)
	return float64(date.UnixMilli()-epoch.UnixMilli()) / float64(24*time.Hour/time.Millisecond), err
}

// readFormula gives the formula's number in the sheet, or 0 if the element is empty.
func (w *worksheet) readFormula(x *markup.Scanner, spills bool) uint32 {
	s := w.grid.sheet
	kind, group, ref := x.Attr("t"), x.Attr("si"), x.Attr("ref")
	f := Formula{Text: strings.TrimPrefix(unescapeControls(markup.Unescape(x.Content())), "="), Row: w.row, Column: w.column}
	switch {
	case kind == "shared":
		f.Kind = Shared
		if known := w.groups[group]; known != 0 && (f.Text == "" || s.formulas[known-1].Text == "") {
			if f.Text != "" {
				*s.formulas[known-1] = f
				w.used.text += len(f.Text)
			}
			return known
		}
	case kind == "dataTable":
		f.Kind = DataTable
	case f.Text == "":
		return 0
	case kind == "array":
		f.Kind, f.Spills = Array, spills
	}
	kept := new(f)
	w.used.text += len(f.Text) + len(group) + formulaOverhead
	number := s.addFormula(kept)
	if f.Kind == Shared && (ref != "" || w.groups[group] == 0) {
		w.groups[group] = number
	} else if f.Kind == Array || f.Kind == DataTable {
		kept.Range = Range{w.row, w.column, w.row, w.column}
		if block, ok := ParseRange(ref); ok && block != kept.Range && block.Contains(w.row, w.column) {
			kept.Range, w.blocks = block, append(w.blocks, kept)
		}
	}
	return number
}

// spreadBlocks gives each cell of an array formula the formula, which the file keeps
// in the first only.
func (w *worksheet) spreadBlocks() error {
	s := w.grid.sheet
	var missing []Cell
	for _, f := range w.blocks {
		w.used.cells += f.Range.Rows() * f.Range.Columns()
		if err := w.used.check(); err != nil {
			return err
		}
		number := s.addFormula(f)
		for row := f.Range.Top; row <= f.Range.Bottom; row++ {
			for column := f.Range.Left; column <= f.Range.Right; column++ {
				if c := s.lookUp(row, column); c != nil {
					c.formula = number
				} else if missing = append(missing, Cell{Row: row, Column: column, Formula: f}); w.keep(2*formulaOverhead) != nil {
					return w.used.check()
				}
			}
		}
	}
	if missing != nil {
		*s = *s.With(missing...)
	}
	return nil
}

// sort puts in order the cells of a sheet that some program wrote out of order. Of
// two for one place, the later counts.
func (s *Sheet) sort() {
	slices.SortStableFunc(s.rows, func(a, b row) int { return int(a.number - b.number) })
	joined := s.rows[:0]
	for _, r := range s.rows {
		if last := len(joined) - 1; last >= 0 && joined[last].number == r.number {
			joined[last].cells = append(joined[last].cells, r.cells...)
		} else {
			joined = append(joined, r)
		}
	}
	for i, r := range joined {
		slices.Reverse(r.cells)
		slices.SortStableFunc(r.cells, func(a, b stored) int { return a.column() - b.column() })
		joined[i].cells = slices.CompactFunc(r.cells, func(a, b stored) bool { return a.column() == b.column() })
	}
	s.rows = joined
}
