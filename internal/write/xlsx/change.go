package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

// Change patches cells of the workbook's own sheets. Their styles stay.
func (w *Workbook) Change(changes []sheet.Change) error {
	if len(changes) == 0 {
		return nil
	}
	bySheet := map[string][]sheet.Cell{}
	for _, c := range changes {
		if Shorten(c.Cell.Text, sheet.WorkbookText) != c.Cell.Text {
			return fmt.Errorf("%s!%s: the text is longer than the %d characters that a cell can hold",
				c.Sheet, sheet.Address(c.Cell.Row, c.Cell.Column), sheet.WorkbookText)
		}
		bySheet[c.Sheet] = append(bySheet[c.Sheet], c.Cell)
	}
	for name, cells := range bySheet {
		if err := w.changeSheet(name, cells); err != nil {
			return err
		}
	}
	return w.recalculateOnOpening()
}

func (w *Workbook) changeSheet(sheetName string, cells []sheet.Cell) error {
	name, err := w.sheetPart(sheetName)
	if err != nil {
		return err
	}
	root, err := w.archive.load(name)
	if err != nil {
		return err
	}
	data := root.first("sheetData")
	if data == nil {
		return fmt.Errorf("the sheet %q has no cells", sheetName)
	}
	slices.SortFunc(cells, func(a, b sheet.Cell) int {
		return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
	})
	widen(root.first("dimension"), cells)
	p := patcher{columns: root.first("cols").all("col"), orphaned: map[string]sharedFormula{}}
	rows := newSequence(data, "row", func(e *element) int { return e.number("r", 0) }, strconv.Itoa)
	for len(cells) > 0 {
		n := 1
		for n < len(cells) && cells[n].Row == cells[0].Row {
			n++
		}
		row, _ := rows.at(cells[0].Row)
		p.patchRow(row, cells[:n])
		cells = cells[n:]
	}
	rows.close()
	if err := p.spellOutOrphans(data); err != nil {
		return fmt.Errorf("%s!%w", sheetName, err)
	}
	return nil
}

// widen makes a sheet's stated extent cover the cells, as some readers go no further.
func widen(dimension *element, cells []sheet.Cell) {
	if dimension == nil {
		return
	}
	if r, ok := sheet.ParseRange(dimension.get("ref")); ok {
		for _, c := range cells {
			r = sheet.Range{Top: min(r.Top, c.Row), Left: min(r.Left, c.Column), Bottom: max(r.Bottom, c.Row), Right: max(r.Right, c.Column)}
		}
		dimension.set("ref", r.String())
	}
}

// sequence walks the rows of a sheet or the cells of a row in order, making those that
// are missing. A file may leave positions out, meaning "the next one"; we write them in.
type sequence struct {
	parent     *element
	name       string
	position   func(*element) int // 0 if it is not stated
	label      func(int) string
	done, rest []*element
	last       int
}

func newSequence(parent *element, name string, position func(*element) int, label func(int) string) *sequence {
	return &sequence{parent: parent, name: name, position: position, label: label, rest: parent.children()}
}

func cellsOf(row *element, number int) *sequence {
	return newSequence(row, "c", func(e *element) int { return positionOf(e).Left },
		func(column int) string { return sheet.Address(number, column) })
}

func positionOf(cell *element) sheet.Range {
	at, _ := sheet.ParseRange(cell.get("r"))
	return at
}

// skipTo passes what stands before a position, and says whether an element stands at it.
func (s *sequence) skipTo(wanted int) bool {
	for ; len(s.rest) > 0; s.done, s.rest = append(s.done, s.rest[0]), s.rest[1:] {
		e := s.rest[0]
		if e.is("extLst") { // it must stay last
			return false
		}
		if !e.is(s.name) {
			continue
		}
		position := s.position(e)
		if position == 0 {
			position = s.last + 1
			e.set("r", s.label(position))
		}
		if position >= wanted {
			return position == wanted
		}
		s.last = position
	}
	return false
}

// at gives the element at a position beyond the last one asked for.
func (s *sequence) at(position int) (e *element, made bool) {
	if s.skipTo(position) {
		return s.rest[0], false
	}
	s.done = append(s.done, s.parent.sibling(s.name, "r", s.label(position)))
	return s.done[len(s.done)-1], true
}

func (s *sequence) close() {
	s.skipTo(sheet.WorkbookRows + 1)
	s.parent.contents = slices.Concat(s.done, s.rest)
}

// patcher changes the cells of one sheet.
type patcher struct {
	columns []*element
	// orphaned holds, by their numbers, the shared formulas whose first cell became a value.
	orphaned map[string]sharedFormula
}

type sharedFormula struct {
	text string
	at   sheet.Range
}

func (p *patcher) patchRow(row *element, changes []sheet.Cell) {
	row.unset("spans") // only a hint, which new cells may make wrong
	cells := cellsOf(row, changes[0].Row)
	for _, change := range changes {
		cell, made := cells.at(change.Column)
		if made {
			p.inheritStyle(cell, row, change.Column)
		}
		p.patchCell(cell, change)
	}
	cells.close()
}

// inheritStyle gives a new cell the look that its row or column gave to the empty one.
func (p *patcher) inheritStyle(cell, row *element, column int) {
	if custom := row.get("customFormat"); (custom == "1" || custom == "true") && row.get("s") != "" {
		cell.set("s", row.get("s"))
		return
	}
	for _, c := range p.columns {
		if c.number("min", 0) <= column && column <= c.number("max", 0) && c.get("style") != "" {
			cell.set("s", c.get("style"))
		}
	}
}

func (p *patcher) patchCell(cell *element, change sheet.Cell) {
	computed := change.Formula != nil
	if f := cell.first("f"); !computed && f != nil && f.get("t") == "shared" && f.text() != "" {
		p.orphaned[f.get("si")] = sharedFormula{f.text(), positionOf(cell)}
	}
	cell.removeIf(func(e *element) bool { return e.is("v") || e.is("is") || e.is("extLst") || e.is("f") && !computed })
	cell.unset("t")
	cell.unset("vm") // described the old value
	if !computed {
		cell.unset("cm") // marked the formula as one that spills
	}
	v := value{change.Kind, change.Number, change.Text}
	if v.kind == sheet.Number {
		v.kind = Number(v.number, nil).Kind
	}
	kind := v.typeCode(computed)
	if kind != "" {
		cell.set("t", kind)
	}
	if kind == inlineText {
		cell.add("is").add("t", "xml:space", "preserve").inner = v.appendTo(nil)
	} else if v.kind != sheet.Blank {
		cell.add("v").inner = v.appendTo(nil)
	}
}

// spellOutOrphans gives a formula of its own to each cell that shared one with a
// cell which no longer holds it.
func (p *patcher) spellOutOrphans(data *element) error {
	if len(p.orphaned) == 0 {
		return nil
	}
	for _, row := range data.all("row") {
		cellsOf(row, row.number("r", 0)).close()
		for _, cell := range row.all("c") {
			f := cell.first("f")
			if f == nil || f.get("t") != "shared" {
				continue
			}
			if shared, ok := p.orphaned[f.get("si")]; ok {
				at := positionOf(cell)
				parsed, err := formula.ParseCell(shared.text)
				if err != nil {
					return fmt.Errorf("%s: its formula cannot be kept for the cells that share it: %w", shared.at, err)
				}
				f.tag = nil
				f.setText(parsed.Shifted(at.Top-shared.at.Top, at.Left-shared.at.Left))
			}
		}
	}
	return nil
}
