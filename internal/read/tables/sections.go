package tables

import (
	"slices"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// widestMarkerRow bounds the rows that are searched for markers past their first cell.
const widestMarkerRow = 64

// marker is a cell such as [Variables].
type marker struct {
	row, column int
	title, name string // as written, and in standard form if it is a table's
	continues   bool
}

// sectionsOf cuts a sheet at its markers. What precedes the first is a table named
// by the sheet. A table's name is empty if it is not one of ours.
func sectionsOf(s *sheet.Sheet) []*table {
	markers, sideBySide := markersOf(s)
	lefts := []int{1}
	if sideBySide {
		lefts = lefts[:0]
		for _, m := range markers {
			lefts = append(lefts, m.column)
		}
		slices.Sort(lefts)
		lefts = slices.Compact(lefts)
	}
	top := &table{sheet: s, title: s.Name, name: tableName(s.Name), area: sheet.Everything}
	tables := []*table{top}
	last := map[int]*table{} // in each band of columns
	for _, m := range markers {
		top.area.Bottom = min(top.area.Bottom, m.row-1)
		t := &table{sheet: s, title: m.title, name: m.name, marker: m.row, continues: m.continues, area: sheet.Everything}
		t.area.Top = m.row + 1
		if band, found := slices.BinarySearch(lefts, m.column); sideBySide && found {
			if t.area.Left = m.column; band+1 < len(lefts) {
				t.area.Right = lefts[band+1] - 1
			}
		}
		if above := last[t.area.Left]; above != nil {
			above.area.Bottom = m.row - 1
		}
		tables, last[t.area.Left] = append(tables, t), t
	}
	for _, t := range tables {
		t.findRows()
	}
	// Above the markers stand titles, unless the sheet is named for a table that has none.
	if len(markers) > 0 && (top.name == "" || len(top.rows) == 0 || !top.standsAboveMarkers() ||
		slices.ContainsFunc(markers, func(m marker) bool { return m.name == top.name && !m.continues })) {
		return tables[1:]
	}
	return tables
}

// standsAboveMarkers tells a table from titles, on a sheet that has a table's name.
func (t *table) standsAboveMarkers() bool {
	if t.name != Settings {
		return t.holdsNumbers() || slices.ContainsFunc(t.rows, func(row int) bool {
			first, second := t.leading(row)
			return second.Column > 0 || strings.EqualFold(first.Text, nameRole.String())
		})
	}
	return slices.ContainsFunc(t.rows, func(row int) bool {
		name, _ := t.leading(row)
		return settingName(name.Text) != ""
	})
}

func markersOf(s *sheet.Sheet) (markers []marker, sideBySide bool) {
	ours := false
	for row, count := range s.Rows() {
		first := true
		for c := range s.Row(row) {
			if isBracketed(c) {
				if m, ok := markerIn(s, c, first); ok {
					markers, ours = append(markers, m), ours || m.name != ""
					sideBySide = sideBySide || !first
				}
			}
			if first = first && !filled(c); !first && count > widestMarkerRow {
				break
			}
		}
		if len(markers) > maxSections {
			break
		}
	}
	if !ours {
		return nil, false
	}
	return markers, sideBySide
}

func markerIn(s *sheet.Sheet, c sheet.Cell, first bool) (marker, bool) {
	text := wideBrackets.Replace(notation.Trim(c.Text))
	if len(text) < 3 || strings.IndexByte(text, ']') != len(text)-1 {
		return marker{}, false
	}
	m := marker{row: c.Row, column: c.Column, title: notation.Trim(text[1 : len(text)-1])}
	var stem string
	stem, m.continues = strings.CutSuffix(m.title, " "+continued)
	m.name = tableName(stem)
	// A name in a table or a formula may be bracketed too, but it has neighbours.
	switch left := s.Cell(c.Row, c.Column-1); {
	case m.name == "":
		return m, first && !filledRight(s, c)
	case isBare(m.name):
		return m, allBracketed(s, c.Row)
	default:
		return m, first || !filled(left) || isBracketed(left)
	}
}

// wideBrackets are what East Asian keyboards give.
var wideBrackets = strings.NewReplacer("［", "[", "］", "]", "【", "[", "】", "]")

func isBracketed(c sheet.Cell) bool {
	text := notation.Trim(c.Text)
	return strings.HasPrefix(text, "[") || strings.HasPrefix(text, "［") || strings.HasPrefix(text, "【")
}

func filledRight(s *sheet.Sheet, c sheet.Cell) bool {
	for other := range s.Cells(sheet.Range{Top: c.Row, Left: c.Column + 1, Bottom: c.Row, Right: sheet.Everything.Right}) {
		if filled(other) {
			return true
		}
	}
	return false
}

func allBracketed(s *sheet.Sheet, row int) bool {
	for other := range s.Row(row) {
		if filled(other) && !isBracketed(other) {
			return false
		}
	}
	return true
}
