package xls

import (
	"fmt"
	"slices"

	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// links are the tables through which a formula reaches another sheet, an add-in or another file.
type links struct {
	sources []source
	targets []target
	filling *linkedSheet // takes the saved values that follow
}

// source is this workbook, the add-ins, or another file. [MS-XLS] 2.4.271.
type source struct {
	own    bool
	sheets []linkedSheet
	names  []string
}

// target is a run of a source's sheets. [MS-XLS] 2.5.344.
type target struct{ source, first, last int }

// linkedSheet holds the values that Excel saved from a sheet of another workbook.
type linkedSheet struct {
	name  string
	cells []foreign.Cell
	copy  *foreign.Sheet // nil if there are no values, so that the sheet is not known to be blank
}

func (w *workbook) readLink(r *record) error {
	before := r.left()
	switch last := len(w.sources) - 1; {
	case r.kind == recordSupBook:
		w.sources, w.filling = append(w.sources, readSource(*r)), nil
	case r.kind == recordExternSheet && r.old():
		w.sources = append(w.sources, source{})
	case r.kind == recordExternSheet:
		for count := r.u16(); count > 0 && r.left() >= 6; count-- {
			w.targets = append(w.targets, target{r.u16(), int(int16(r.u16())), int(int16(r.u16()))})
		}
	case last < 0:
	case r.kind == recordExternName:
		r.skip(6)
		w.sources[last].names = append(w.sources[last].names, r.text(r.u8()))
	case r.kind == recordXCT && !r.old():
		r.skip(2)
		if i := r.u16(); i < len(w.sources[last].sheets) {
			w.filling = &w.sources[last].sheets[i]
		} else {
			w.filling = nil
		}
	case r.kind == recordCRN && w.filling != nil:
		right, column, row := r.u8()+1, r.u8()+1, r.u16()+1
		for ; column <= right && !r.short; column++ {
			c := readConstant(r)
			if c.Row, c.Column = row, column; c.Kind != sheet.Blank {
				w.filling.cells = append(w.filling.cells, c)
			}
		}
	}
	return w.out.Spend(1+before/8, 0)
}

func readSource(r record) (s source) {
	const ownMark, addInMark = 0x0401, 0x3a01
	count, length := r.u16(), r.u16()
	if s.own = length == ownMark; s.own || length == addInMark {
		return s
	}
	for r.text(length); count > 0 && !r.short; count-- {
		s.sheets = append(s.sheets, linkedSheet{name: r.text(r.u16())})
	}
	return s
}

// addLinkedSheets keeps other workbooks' saved values on hidden sheets, to which formulas then refer.
func (w *workbook) addLinkedSheets() (err error) {
	for i := range w.sources {
		for j := range w.sources[i].sheets {
			s := &w.sources[i].sheets[j]
			if len(s.cells) == 0 {
				continue
			}
			if s.copy, err = w.out.AddSheet(fmt.Sprint("Linked ", s.name)); err != nil {
				return err
			}
			s.copy.Hidden, s.copy.Cells = true, s.cells
			w.out.Lose(foreign.Links)
		}
	}
	return nil
}

// prefix gives what stands before an address on a target's sheets. If there can be no such
// address, it gives what stands in its place.
func (w *workbook) prefix(t target, own bool) (text string, addressed bool) {
	const callersSheet = -2
	switch {
	case t.first == callersSheet && own:
		return "!", true
	case t.first < 0 || t.last < 0:
		return "#REF!", false
	case !own:
		if 0 <= t.source && t.source < len(w.sources) && t.first == t.last && t.first < len(w.sources[t.source].sheets) {
			if s := w.sources[t.source].sheets[t.first].copy; s != nil {
				return foreign.SheetPrefix(s, s), true
			}
		}
		return w.outsideValue(), false
	}
	tabs := w.tabs[min(t.first, t.last, len(w.tabs)):min(max(t.first, t.last)+1, len(w.tabs))]
	isWorksheet := func(t tab) bool { return t.sheet != nil }
	first := slices.IndexFunc(tabs, isWorksheet)
	if first < 0 || max(t.first, t.last) >= len(w.tabs) {
		return foreign.UnknownFormula, false
	}
	for !isWorksheet(tabs[len(tabs)-1]) {
		tabs = tabs[:len(tabs)-1]
	}
	return foreign.SheetPrefix(tabs[first].sheet, tabs[len(tabs)-1].sheet), true
}

func (w *workbook) outsideValue() string {
	w.out.Lose(foreign.Links)
	return foreign.OutsideValue
}

// readConstant reads an entry of an array, or a saved value of another workbook. [MS-XLS] 2.5.192.
func readConstant(r *record) foreign.Cell {
	const number, text, logical, failure = 1, 2, 4, 16
	switch kind := r.u8(); {
	case kind == number:
		return numberCell(r.float())
	case kind == text && r.old():
		return foreign.Cell{Kind: sheet.Text, Text: r.text(r.u8())}
	case kind == text:
		return foreign.Cell{Kind: sheet.Text, Text: r.text(r.u16())}
	case kind == logical || kind == failure:
		return logicalOrError(int(r.unsigned(8)&0xff), kind == failure)
	}
	r.skip(8)
	return foreign.Cell{}
}
