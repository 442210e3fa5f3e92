package ods

import (
	"cmp"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// end is one end of a reference such as $Plan.B2:.D5. ODF 1.3 part 4, 5.8.
type end struct {
	sheet      string // empty for the same sheet; 'file'#Sheet for one of another file
	fixedSheet bool
	cell       string // or a column, or a row
}

const (
	quotedName = `'(?:[^']|'')*'`
	endPattern = `(\$?)(` + quotedName + `|[^.':]*)\.([^:]+)`
)

var (
	referencePattern = lazyregexp.New(`^(` + quotedName + `#)?` + endPattern + `(?::(?:` + quotedName + `#)?` + endPattern + `)?$`)
	cellPattern      = lazyregexp.New(`^\$?([A-Za-z]{0,3})\$?(\d{0,7})$`)
)

// splitReference gives both ends, the second with no cell if there is only one.
func splitReference(text string) (ends [2]end, ok bool) {
	if cells, local := strings.CutPrefix(text, "."); local && !strings.Contains(cells, ":") { // most are so
		return [2]end{{cell: cells}}, true
	}
	parts := referencePattern().FindStringSubmatch(text)
	if parts == nil {
		return ends, false
	}
	for i := range ends {
		fixed, name, cell := parts[2+3*i], parts[3+3*i], parts[4+3*i]
		if strings.HasPrefix(name, "'") {
			name = strings.ReplaceAll(name[1:len(name)-1], "''", "'")
		}
		if name != "" {
			name = parts[1] + name
		}
		ends[i] = end{name, fixed != "" || parts[1] != "", cell}
	}
	return ends, true
}

// reference converts what stands between square brackets.
func (t *translator) reference(text string) string {
	ends, ok := splitReference(text)
	if ok && (strings.Contains(ends[0].cell+ends[1].cell, "#REF!") || ends[0].sheet == "#REF!" || ends[1].sheet == "#REF!") || text == "#REF!" {
		return "#REF!"
	}
	cells := t.cell(ends[0].cell)
	if ends[1].cell != "" {
		cells += ":" + t.cell(ends[1].cell)
	}
	if t.failed = t.failed || !ok || ends[0].sheet == "" && ends[1].sheet != "" && t.inName; t.failed {
		return ""
	}
	first, known := t.sheetOf(ends[0])
	last := first
	if known && ends[1].sheet != "" {
		last, known = t.sheetOf(ends[1])
	}
	switch {
	case !known && strings.Contains(ends[0].sheet, "'#"):
		t.out.Lose(foreign.Links)
		return foreign.OutsideValue
	case !known || (first == wholeBook) != (last == wholeBook):
		t.failed = true
		return ""
	case first == wholeBook:
		return "!" + cells // on whichever sheet uses the name
	case !t.inName && ends[0].sheet == "" && first == last:
		return cells
	}
	return foreign.SheetPrefix(t.out.Sheets[min(first, last)], t.out.Sheets[max(first, last)]) + cells
}

// sheetOf gives the index of an end's sheet. In a name, a sheet without a $ is relative, like a row or a column.
func (t *translator) sheetOf(e end) (index int, known bool) {
	if e.sheet == "" {
		return t.sheet, true
	}
	index, known = t.sheets[strings.ToLower(e.sheet)]
	switch {
	case !known || !t.inName || e.fixedSheet || t.baseSheet == wholeBook:
		return index, known
	case t.sheet == wholeBook:
		return wholeBook, index == t.baseSheet
	}
	index += t.sheet - t.baseSheet
	return index, 0 <= index && index < len(t.out.Sheets)
}

func (t *translator) cell(text string) string {
	parts := cellPattern().FindStringSubmatch(text)
	if parts == nil || parts[1]+parts[2] == "" {
		t.failed = true
		return ""
	}
	_, onSheet := sheet.ParseRange(cmp.Or(parts[1], "A") + cmp.Or(parts[2], "1"))
	if t.failed = t.failed || !onSheet; t.fixed {
		text = strings.TrimSuffix(strings.TrimPrefix("$"+parts[1]+"$"+parts[2], "$$"), "$")
		text = "$" + strings.TrimPrefix(text, "$")
	}
	return strings.ToUpper(text)
}
