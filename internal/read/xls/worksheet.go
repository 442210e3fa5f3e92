package xls

import (
	"math"

	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// The size of a sheet.
const (
	sheetRows    = 1 << 16
	sheetColumns = 1 << 8
)

// worksheet is a sheet being read.
type worksheet struct {
	*workbook
	sheet    *foreign.Sheet
	at       place // of the cell being read
	formulas []cellFormula
	groups   map[place]group // by the cell that the group's record follows
	awaiting int             // the index, plus 1, of the cell whose formula's text result comes next
	inView   bool            // among the settings of a custom view, which are not in force
	// sharesPlaces says that shared formulas are written for their first cells. Excel writes
	// distances instead, but some versions of LibreOffice did not.
	sharesPlaces bool
}

type place struct{ row, column int }

type cellFormula struct {
	cell int
	tokens
}

// group is a shared formula, an array formula or a data table.
type group struct {
	kind uint16 // of its record
	tokens
	foreign.Formula
}

func (w *workbook) readSheet(t tab) error {
	s := &worksheet{workbook: w, sheet: t.sheet, groups: map[place]group{}}
	if w.codePage != nil { // in Excel 5 each sheet has its own
		w.sources = nil
	}
	err := w.scan(t.offset, s.visit)
	if err == nil {
		err = s.convertFormulas()
	}
	return inSheet(t.sheet, s.at.row, s.at.column, err)
}

var lostWithRecord = map[uint16]string{
	recordNote: "comments", recordCondFmt: "conditional formats", recordDv: "data validation", recordHLink: "hyperlinks",
	recordSxView: "pivot tables (whose values stay)", recordAutoFilter: "filters", recordScenario: "scenarios",
}

func (s *worksheet) visit(r *record) error {
	s.at = place{}
	switch r.kind {
	case recordNumber, recordRK, recordMulRk, recordBlank, recordMulBlank, recordLabelSst, recordLabel, recordRString, recordBoolErr, recordFormula:
		return s.readCells(r)
	case recordString:
		if s.awaiting > 0 {
			c := &s.sheet.Cells[s.awaiting-1]
			c.Kind, c.Text, s.awaiting = sheet.Text, r.text(r.u16()), 0
			return s.out.Spend(0, len(c.Text))
		}
	case recordShrFmla, recordArray, recordTable:
		return s.readGroup(r)
	case recordExternSheet, recordExternName:
		if r.old() {
			return s.readLink(r)
		}
	case recordMergeCells:
		for count := r.u16(); count > 0 && r.left() >= 8; count-- {
			area := r.area(2)
			if area.Right = min(area.Right, sheetColumns); area.Rows() > 0 && area.Columns() > 0 && area.Rows()+area.Columns() > 2 {
				s.sheet.Merged = append(s.sheet.Merged, area)
			}
		}
		return s.out.Spend(len(r.data)/8, 0)
	case recordUserViewBegin, recordUserViewEnd:
		s.inView = r.kind == recordUserViewBegin
	case recordFilterMode:
		s.sheet.Filtered = s.sheet.Filtered || !s.inView
	case recordRow, recordColInfo, recordDefColWidth, recordDxGCol, recordWindow2:
		s.readLayout(*r)
		return s.out.Spend(1, 0)
	case recordCalcMode, recordCalcCount, recordCalcIter, recordCalcDelta, recordSaveRecalc, recordUncalced:
		s.readCalculation(r)
	case recordObj:
		s.loseObject(*r)
	case recordProtect:
		if r.u16() != 0 {
			s.out.Lose("sheet protection")
		}
	default:
		if things, lost := lostWithRecord[r.kind]; lost {
			s.out.Lose(things)
		}
	}
	return nil
}

// readCells reads a cell, or a run of cells in a row.
func (s *worksheet) readCells(r *record) error {
	s.at, s.awaiting = place{r.u16() + 1, r.u16() + 1}, 0
	for more := true; more; s.at.column++ {
		style := r.u16()
		c, ok := s.readValue(r)
		if !ok || r.short || s.at.column > sheet.WorkbookColumns {
			return sheet.ErrDamaged
		}
		c.Row, c.Column, c.Style = s.at.row, s.at.column, s.style(style)
		if err := s.out.AddCell(s.sheet, c); err != nil {
			return err
		}
		more = (r.kind == recordMulRk || r.kind == recordMulBlank) && r.left() > 2
	}
	return nil
}

func (s *worksheet) readValue(r *record) (c foreign.Cell, ok bool) {
	switch r.kind {
	case recordNumber:
		c = numberCell(r.float())
	case recordRK, recordMulRk:
		c = numberCell(packedNumber(r.u32()))
	case recordLabelSst:
		i := r.u32()
		if uint64(i) >= uint64(len(s.strings)) {
			return c, false
		}
		c = foreign.Cell{Kind: sheet.Text, Text: s.strings[i]}
	case recordLabel, recordRString:
		c = foreign.Cell{Kind: sheet.Text, Text: r.text(r.u16())}
	case recordBoolErr:
		c = logicalOrError(r.u8(), r.u8() != 0)
	case recordFormula:
		c = s.readResult(r.unsigned(8))
		r.skip(6)
		s.formulas = append(s.formulas, cellFormula{len(s.sheet.Cells), readTokens(r, r.u16())})
	}
	return c, true
}

// readResult reads a formula's saved value. [MS-XLS] 2.5.133.
func (s *worksheet) readResult(bits uint64) foreign.Cell {
	const notNumber, text, logical, failure, emptyText = 0xffff, 0, 1, 2, 3
	switch kind := bits & 0xff; {
	case bits>>48 != notNumber:
		return numberCell(math.Float64frombits(bits))
	case kind == text:
		s.awaiting = len(s.sheet.Cells) + 1
	case kind == logical || kind == failure:
		return logicalOrError(int(bits>>16&0xff), kind == failure)
	case kind == emptyText:
		return foreign.Cell{Kind: sheet.Text}
	}
	return foreign.Cell{}
}

func numberCell(v float64) foreign.Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return foreign.Cell{Kind: sheet.Error, Text: "#NUM!"}
	}
	return foreign.Cell{Kind: sheet.Number, Number: v}
}

func logicalOrError(code int, isError bool) foreign.Cell {
	if isError {
		return foreign.Cell{Kind: sheet.Error, Text: errorText(code)}
	}
	return foreign.Cell{Kind: sheet.Bool, Number: float64(min(code, 1))}
}

func (s *worksheet) readGroup(r *record) error {
	g := group{kind: r.kind, Formula: foreign.Formula{Range: r.area(1)}}
	if len(s.formulas) == 0 {
		return sheet.ErrDamaged
	}
	switch r.kind {
	case recordShrFmla:
		r.skip(2)
		g.tokens = readTokens(r, r.u16())
		s.sharesPlaces = s.sharesPlaces || s.run(g.tokens, site{}).placed
	case recordArray:
		r.skip(6)
		g.tokens = readTokens(r, r.u16())
	case recordTable:
		const byRow, twoWay = 1 << 2, 1 << 3
		flags := r.u16()
		input := func() string { return sheet.Address(r.u16()+1, r.u16()%sheetColumns+1) }
		switch first, second := input(), input(); {
		case flags&twoWay != 0:
			g.RowInput, g.ColumnInput = first, second
		case flags&byRow != 0:
			g.RowInput = first
		default:
			g.ColumnInput = first
		}
	}
	// A group goes by the name that its first formula gives it, which is usually that formula's cell.
	if key, member := s.formulas[len(s.formulas)-1].groupKey(); member {
		s.groups[key] = g
	}
	return nil
}

func (s *worksheet) convertFormulas() error {
	for _, f := range s.formulas {
		c := &s.sheet.Cells[f.cell]
		s.at = place{c.Row, c.Column}
		converted, code, where := foreign.Formula{}, f.tokens, site{home: s.sheet, at: s.at, first: s.at}
		if key, member := f.groupKey(); member {
			g, found := s.groups[key]
			switch code = g.tokens; {
			case !found || g.kind != recordShrFmla && !g.Range.Contains(c.Row, c.Column):
				code = tokens{}
			case g.kind == recordShrFmla:
				where.first, where.distances = key, !s.sharesPlaces
			case s.at != place{g.Range.Top, g.Range.Left}:
				if first, sound := s.groups[place{g.Range.Top, g.Range.Left}]; sound && first.Range == g.Range {
					continue
				}
				code = tokens{}
			case g.kind == recordTable:
				c.Formula = &g.Formula
				continue
			default:
				converted.Range = g.Range
			}
		}
		var ok bool
		if converted.Text, ok = s.translate(code, where); !ok {
			converted.Text = s.out.Unconverted(s.sheet.Name + "!" + sheet.Address(c.Row, c.Column))
		}
		c.Formula = &converted
		if err := s.out.Spend(0, len(converted.Text)+len(code.code.data)); err != nil {
			return err
		}
	}
	return nil
}

// readLayout takes a copy of the record, since a look is never worth an error.
func (s *worksheet) readLayout(r record) {
	const twipsInPoint, partsOfCharacter, padding = 20, 256, 0.71
	switch r.kind {
	case recordRow:
		const hidden, heightStated = 1 << 5, 1 << 6
		number := r.u16() + 1
		r.skip(4)
		height := float64(r.u16()&0x7fff) / twipsInPoint
		r.skip(4)
		flags := r.u16()
		if flags&heightStated == 0 {
			height = 0
		}
		if row := (foreign.Row{Height: height, Hidden: flags&hidden != 0}); row != (foreign.Row{}) {
			s.sheet.Rows[number] = row
		}
	case recordColInfo:
		s.sheet.Columns = append(s.sheet.Columns, foreign.Columns{
			First: r.u16() + 1, Last: min(r.u16()+1, sheetColumns), Width: float64(r.u16()) / partsOfCharacter, Style: s.style(r.u16()), Hidden: r.u16()&1 != 0,
		})
	case recordDefColWidth:
		if width := r.u8(); s.sheet.DefaultWidth == 0 && width > 0 {
			s.sheet.DefaultWidth = float64(width) + padding
		}
	case recordDxGCol:
		s.sheet.DefaultWidth = float64(r.u16()) / partsOfCharacter
	case recordWindow2:
		const showsGrid = 1 << 1
		s.sheet.NoGrid = r.u16()&showsGrid == 0
	}
}

// readCalculation reads the workbook's options, which each sheet repeats.
func (s *worksheet) readCalculation(r *record) {
	switch options := &s.out.Calculate; r.kind {
	case recordCalcMode:
		if r.u16() == 0 {
			options.CalcMode = new("manual")
		}
	case recordCalcCount:
		options.IterateCount = new(uint(r.u16()))
	case recordCalcIter:
		options.Iterate = new(r.u16() != 0)
	case recordCalcDelta:
		if change := r.float(); change >= 0 && !math.IsInf(change, 0) {
			options.IterateDelta = &change
		}
	case recordSaveRecalc:
		options.CalcOnSave = new(r.u16() != 0)
	case recordUncalced:
		options.FullCalcOnLoad = new(true)
	}
}

// loseObject tells what is drawn on the sheet. [MS-XLS] 2.5.143.
func (s *worksheet) loseObject(r record) {
	const chart, dropDown, comment = 5, 20, 25
	switch r.skip(4); r.u16() {
	case chart:
		s.out.Lose("charts")
	case dropDown, comment: // other records name these, or else they are a filter's
	default:
		s.out.Lose("pictures, shapes and controls")
	}
}
