package document

import (
	"fmt"
	"math"

	"kaplan/internal/read/sheet"
	"kaplan/internal/read/tables"
	"kaplan/internal/source"
	"kaplan/model"
)

// restate gives a copy that opens as changed, a model that a program has made from stated. It
// is an error if the changes cannot be written into the tables. The copy is nil if there are none.
func (d *Document) restate(stated, changed *model.Model) (source.Copy, error) {
	first := firstDifference(stated, changed)
	if first == "" {
		return nil, nil
	}
	refusal := fmt.Errorf("%s was changed after the model was read, and the report's copy of %s cannot be made to say so; "+
		"change it with importer.Options.Set, or build the model with importer.Define", first, d.Name())
	if d.kind != TableModel || len(changed.Variables) != len(stated.Variables) || len(changed.Constraints) != len(stated.Constraints) {
		return nil, refusal
	}
	next, err := d.withEdits(stated, changed)
	if err != nil {
		return nil, refusal
	}
	// Reading the tables again is the only sure test: one row may state many constraints.
	if again, err := next.Build(Options{}); err != nil || firstDifference(again, changed) != "" {
		return nil, refusal
	}
	return next.Copy()
}

func (d *Document) withEdits(stated, changed *model.Model) (next *Document, err error) {
	edits := map[string][]Edit{}
	edit := func(place model.Place, heading, text string) {
		if table, row, _, ok := d.Locate(place); ok && row >= 0 && d.Table(table).Column(heading) >= 0 {
			edits[table] = append(edits[table], Edit{Row: row, Column: d.Table(table).Column(heading), Text: text})
		}
	}
	for j, v := range changed.Variables {
		was := stated.Variables[j]
		if v.Lower != was.Lower || v.Upper != was.Upper || v.Integer != was.Integer {
			edit(was.Place, "Lower", boundText(v.Lower))
			edit(was.Place, "Upper", boundText(v.Upper))
		}
		if v.Integer || was.Integer {
			edit(was.Place, "Integer", map[bool]string{true: "yes"}[v.Integer])
		}
	}
	for i, c := range changed.Constraints {
		if was := stated.Constraints[i]; c.Limit != was.Limit || c.Relation != was.Relation {
			edit(was.Place, "Relation", string(c.Relation))
			edit(was.Place, "Limit", sheet.FormatNumber(c.Limit))
		}
	}
	next = d
	for _, table := range []string{Variables, Linear, Constraints} {
		if err == nil && edits[table] != nil {
			next, err = next.SetCells(table, edits[table])
		}
	}
	if err == nil && minimises(changed) != minimises(stated) {
		next, err = next.SetSetting(tables.SenseSetting, map[bool]string{true: "min", false: "max"}[minimises(changed)])
	}
	return next, err
}

func boundText(bound float64) string {
	if math.IsInf(bound, 0) {
		return ""
	}
	return sheet.FormatNumber(bound)
}

func minimises(m *model.Model) bool { return m.Sense == model.Minimise }

// firstDifference names a part in which two models state different problems, or is empty.
// A file gives its formulas the same nodes each time that it is read.
func firstDifference(a, b *model.Model) string {
	switch {
	case minimises(a) != minimises(b):
		return "the sense"
	case a.Objective != b.Objective:
		return "the objective"
	case len(a.Variables) != len(b.Variables):
		return "the list of variables"
	case len(a.Constraints) != len(b.Constraints):
		return "the list of constraints"
	}
	for j, v := range a.Variables {
		if w := b.Variables[j]; v.Lower != w.Lower || v.Upper != w.Upper || v.Integer != w.Integer {
			return "the variable " + v.Name
		}
	}
	for i, c := range a.Constraints {
		if e := b.Constraints[i]; c.Formula != e.Formula || c.Relation != e.Relation || c.Limit != e.Limit {
			return "the constraint " + c.Name
		}
	}
	return ""
}
