package sheet

import (
	"cmp"
	"slices"
)

// New makes a sheet of the given cells.
func New(name string, cells ...Cell) *Sheet { return (&Sheet{Name: name}).With(cells...) }

// With gives a sheet in which the given cells are set. A Blank one without a formula
// is emptied. Of two for one place, the later counts.
func (s *Sheet) With(cells ...Cell) *Sheet {
	if !slices.IsSortedFunc(cells, byPlace) {
		cells = slices.Clone(cells)
		slices.SortStableFunc(cells, byPlace)
	}
	next := *s
	next.texts, next.formulas = slices.Clip(s.texts), slices.Clip(s.formulas)
	next.rows = make([]row, 0, len(s.rows)+1)
	done := 0
	for len(cells) > 0 {
		number, count := cells[0].Row, 1
		for count < len(cells) && cells[count].Row == number {
			count++
		}
		at := s.findRow(number)
		next.rows, done = append(next.rows, s.rows[done:at]...), at
		var old []stored
		if at < len(s.rows) && int(s.rows[at].number) == number {
			old, done = s.rows[at].cells, at+1
		}
		if merged := next.merge(old, cells[:count]); len(merged) > 0 {
			next.rows = append(next.rows, row{number: int32(number), cells: merged})
		}
		cells = cells[count:]
	}
	next.rows = append(next.rows, s.rows[done:]...)
	return &next
}

func byPlace(a, b Cell) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) }

func (s *Sheet) merge(old []stored, cells []Cell) []stored {
	merged := make([]stored, 0, len(old)+len(cells))
	for i, c := range cells {
		for ; len(old) > 0 && old[0].column() <= c.Column; old = old[1:] {
			if old[0].column() < c.Column {
				merged = append(merged, old[0])
			}
		}
		superseded := i+1 < len(cells) && cells[i+1].Column == c.Column
		if !superseded && (c.Kind != Blank || c.Formula != nil) {
			merged = append(merged, s.store(c))
		}
	}
	return append(merged, old...)
}

// Shifted gives a sheet in which the rows from number on have moved down by count.
// A negative count moves them up, over the rows that stood there. References in
// formulas do not follow, so it is for text files.
func (s *Sheet) Shifted(number, count int) *Sheet {
	next := *s
	kept := s.findRow(min(number, number+count))
	next.rows = slices.Concat(s.rows[:kept], s.rows[s.findRow(number):])
	for i := kept; i < len(next.rows); i++ {
		next.rows[i].number += int32(count)
	}
	return &next
}

// Changes lists the cells in which s differs from the sheet it was edited from.
func (s *Sheet) Changes(from *Sheet) []Change {
	if s == from {
		return nil
	}
	var changes []Change
	for _, r := range s.rows {
		if from.shares(r) {
			continue
		}
		for c := range s.Row(int(r.number)) {
			if c != from.Cell(c.Row, c.Column) {
				changes = append(changes, Change{s.Name, c})
			}
		}
	}
	for _, r := range from.rows {
		if s.shares(r) {
			continue
		}
		for c := range from.Row(int(r.number)) {
			if now := s.Cell(c.Row, c.Column); now.Kind == Blank && now.Formula == nil {
				changes = append(changes, Change{s.Name, now})
			}
		}
	}
	slices.SortFunc(changes, func(a, b Change) int { return byPlace(a.Cell, b.Cell) })
	return changes
}

func (s *Sheet) shares(r row) bool {
	i := s.findRow(int(r.number))
	return i < len(s.rows) && s.rows[i].number == r.number && &s.rows[i].cells[0] == &r.cells[0]
}
