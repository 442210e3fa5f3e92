package solverbook

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// WithLimits gives the edits that move the limits of some of a model's constraints. A limit that has
// an input cell to itself is set there. Any other is written into the set-up, cell by cell.
func WithLimits(m *model.Model, limits map[int]float64) (Setup, []Override, error) {
	s, ok := m.Source.Sheet.(*solverSheet)
	if !ok {
		return Setup{}, nil, errors.New("the model is not that of a Solver workbook")
	}
	b, users, restated := newBuilder(s.template.Fork(), s.setup), map[formula.Cell]int{}, map[int]bool{}
	for _, r := range s.rows {
		users[r.limitAt]++
	}
	var overrides []Override
	written := maps.Clone(limits)
	for _, i := range slices.Sorted(maps.Keys(limits)) {
		r := s.rows[i]
		if r.limitAt.Row > 0 && users[r.limitAt] == 1 && r.subtracted == (operand{}) && b.Stored(r.limitAt).Formula == nil {
			overrides = append(overrides, Override{Name: b.Place(r.limitAt).Cell(), Values: []float64{limits[i]}})
			delete(written, i)
		} else if restated[r.stated] = true; r.stated == 0 {
			return Setup{}, nil, errors.New(m.Constraints[i].Name + " comes from the option that decisions be non-negative, which is changed in the set-up")
		}
	}
	setup := s.setup
	setup.Constraints = nil
	for k, c := range s.setup.Constraints {
		if !restated[k+1] {
			setup.Constraints = append(setup.Constraints, c)
			continue
		}
		parts := b.cellByCell(c)
		for i, r := range s.rows {
			if limit, moved := written[i]; moved && r.stated == k+1 {
				if part := &parts[r.entry]; r.subtracted == (operand{}) {
					part.Right = sheet.FormatNumber(limit)
				} else {
					part.Right = "(" + part.Right + ")+" + sheet.FormatNumber(limit)
				}
			}
		}
		setup.Constraints = append(setup.Constraints, parts...)
	}
	return setup, overrides, nil
}

// cellByCell splits a comparison of ranges into those of single cells.
func (b *builder) cellByCell(c Constraint) []Constraint {
	left, _ := b.resolve(c.Left, "")
	right, _ := b.resolve(c.Right, "")
	entry := func(s side, text string, i int) string {
		if at, isCell := s.cell(i); isCell {
			return "'" + strings.ReplaceAll(b.book.Sheets[at.Sheet].Name, "'", "''") + "'!" + sheet.Address(at.Row, at.Column)
		} else if s.len() > 1 {
			return fmt.Sprintf("INDEX(%s,%d,%d)", text, 1+i/s.columns, 1+i%s.columns)
		}
		return text
	}
	parts, partner := make([]Constraint, max(left.len(), right.len())), pairing(left, right)
	for i := range parts {
		parts[i] = Constraint{entry(left, c.Left, i%left.len()), c.Relation, entry(right, c.Right, partner(i))}
	}
	return parts
}
