package tables

import (
	"math"
	"slices"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// readVariables is false if there are none to read, so that nothing else can be judged.
func (b *builder) readVariables() bool {
	t, names := b.table(Variables), b.variableNames()
	switch {
	case t == nil && b.table(bareObjective) == nil:
		b.faultAt(model.Place{File: b.Book.File}, "the model needs a Variables table, or c for the bare form")
		return false
	case t == nil:
		t = b.table(bareObjective)
	case !b.checkHeadings(t):
		return false
	}
	if b.statedVariables() == 0 {
		b.faultAt(b.start(t), "the table %s has no variables", t.name)
		return false
	}
	if len(names) == 0 {
		b.faultAt(b.start(t), "the model is past the limit of %d million variables", MaxVariables/1_000_000)
		return false
	}
	b.model.Variables, b.costs = make([]model.Variable, len(names)), make([]float64, len(names))
	for i, name := range names {
		b.model.Variables[i] = model.Variable{Name: name, Lower: math.Inf(-1), Upper: math.Inf(1), Interior: math.NaN(), Saved: math.NaN()}
		if t.name == Variables {
			b.readVariable(t, i)
		}
	}
	if t.name == Variables {
		b.model.ObjectivePlace = b.at(t, t.cell(t.heading, objectiveRole))
		b.checkInterior(t)
	}
	b.readBareObjective()
	return true
}

func (b *builder) readVariable(t *table, i int) {
	row, v := t.rows[i], &b.model.Variables[i]
	name := t.cell(row, nameRole)
	v.Place = b.at(t, name)
	if b.checkName(t, name) && len(b.index) < len(b.nodes) {
		if first := b.index[notation.Fold(v.Name)]; first != i {
			b.fault(t, name, "the variable %s is listed a second time; the first is %q at %s",
				quote(name), b.model.Variables[first].Name, b.cite(b.model.Variables[first].Place))
		}
	}
	b.costs[i] = b.numberOr(0, t, t.cell(row, objectiveRole))
	v.Lower = b.bound(v.Lower, t, t.cell(row, lowerRole))
	v.Upper = b.bound(v.Upper, t, t.cell(row, upperRole))
	v.Interior = b.numberOr(v.Interior, t, t.cell(row, interiorRole))
	b.readInteger(t, t.cell(row, integerRole), i)
	if v.Lower > v.Upper {
		b.warn(t, name, "the lower bound of %s is above its upper bound", quote(name))
	}
	b.checkStrays(t, row)
}

func (b *builder) checkName(t *table, c sheet.Cell) bool {
	switch {
	case c.Kind == sheet.Error || c.Unsaved():
		b.faultOfKind(t, c, "a name")
	case !filled(c):
		b.fault(t, c, "this row has no name")
	default:
		return true
	}
	return false
}

// bound gives none, which is an infinity, for a blank cell.
func (b *builder) bound(none float64, t *table, c sheet.Cell) float64 {
	if !filled(c) {
		return none
	}
	v, found, ok := b.numeral(t, c)
	if found && v == 0 && c.Kind == sheet.Text && notation.Fold(c.Text) == "-" && !strings.HasSuffix(c.Text, "  ") {
		// Accounting formats pad their dash; one typed by a person may mean "none".
		b.fault(t, c, "a dash may mean zero or no bound; write 0, or leave the cell blank")
		return none
	}
	if !found {
		if v, ok = b.infinityIn(c); !ok {
			if word := notation.Fold(c.Text); b.inputs[word] == nil && slices.Contains(noBoundWords, word) {
				return none
			}
			v, ok = b.number(t, c)
		}
	}
	switch v = orInfinite(v); {
	case !ok:
		return none
	case v == -none:
		b.fault(t, c, "%s is an infinity of the wrong sign for this bound; for no bound, leave the cell blank", quote(c))
		return none
	}
	return v
}

var noBoundWords = []string{"none", "free", "unbounded", "unlimited", "no limit", "no bound"}

func (b *builder) readInteger(t *table, c sheet.Cell, i int) {
	v := &b.model.Variables[i]
	if !filled(c) {
		return
	}
	word := notation.Fold(c.String())
	if group := allDifferent().FindStringSubmatch(word); group != nil {
		v.Integer = true
		b.joinGroup(group[1], i)
		return
	}
	switch word {
	case "yes", "y", "true", "1", "x", "int", "integer", "ja", "oui", "sí", "si", "да", "wahr", "vrai", "verdadero", "истина":
		v.Integer = true
	case "binary", "bin", "0/1":
		v.Integer, v.Lower, v.Upper = true, max(v.Lower, 0), min(v.Upper, 1)
	case "no", "n", "false", "0", "-", "continuous", "nein", "non", "нет", "falsch", "faux", "falso", "ложь":
	default:
		b.faultOfKind(t, c, "yes, binary, all different or no")
	}
}

// checkInterior drops an x* that is given only in part.
func (b *builder) checkInterior(t *table) {
	given := func(v model.Variable) bool { return !math.IsNaN(v.Interior) }
	missing := slices.IndexFunc(t.rows, func(row int) bool { return !filled(t.cell(row, interiorRole)) })
	if missing < 0 || !slices.ContainsFunc(b.model.Variables, given) {
		return
	}
	b.warn(t, t.cell(t.rows[missing], interiorRole), "the interior point has no value for %q, so it is not used and one is found", b.model.Variables[missing].Name)
	for i := range b.model.Variables {
		b.model.Variables[i].Interior = math.NaN()
	}
}
