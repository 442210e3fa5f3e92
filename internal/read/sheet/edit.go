package sheet

import (
	"cmp"
	"iter"
	"slices"
)

// New makes a sheet of the given cells.
func New(name string, cells ...Cell) *Sheet { return (&Sheet{Name: name}).With(cells...) }

// Collect makes a sheet of filled cells that come in order, without holding them twice.
func Collect(name string, cells iter.Seq[Cell]) (*Sheet, error) {
	s, number := &Sheet{Name: name}, 0
	grid := gridBuilder{sheet: s, used: &budget{}}
	for c := range cells {
		if c.Row != number {
			grid.endRow(number, 0)
			number = c.Row
		}
		if err := grid.add(s.store(c)); err != nil {
			return nil, err
		}
	}
	grid.endRow(number, 0)
	return s, nil
}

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

// Inserted gives a sheet with count empty rows before row number. References in
// formulas do not follow, so it is for text files.
func (s *Sheet) Inserted(number, count int) *Sheet {
	next := *s
	next.rows = slices.Clone(s.rows)
	for i := s.findRow(number); i < len(next.rows); i++ {
		next.rows[i].number += int32(count)
	}
	return &next
}

// Without gives a sheet that closes up over these rows, which must ascend. It too is
// for text files.
func (s *Sheet) Without(numbers []int) *Sheet {
	next := *s
	next.rows = make([]row, 0, len(s.rows))
	for _, r := range s.rows {
		if above, removed := slices.BinarySearch(numbers, int(r.number)); !removed {
			r.number -= int32(above)
			next.rows = append(next.rows, r)
		}
	}
	return &next
}

func (s *Sheet) changes(from *Sheet) []Change {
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
