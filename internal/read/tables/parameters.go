package tables

import (
	"math"
	"strings"
	"unicode"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// input is a parameter or a matrix. It is read when first used, so that one may
// depend on a later one.
type input struct {
	name  string
	table *table
	label sheet.Cell // where its name stands
	rows  []int      // of a parameter
	state inputState
	value formula.Value
}

type inputState uint8

const (
	unread inputState = iota
	reading
	sound
	faulty
)

func (b *builder) declareInputs() {
	for _, t := range b.tables {
		if name, isMatrix := strings.CutPrefix(t.name, MatrixPrefix); isMatrix {
			b.declare(&input{name: name, table: t, label: sheet.Cell{Row: max(t.marker, 1), Column: t.area.Left}})
		} else if t.name == Parameters {
			b.declareParameters(t)
		}
	}
}

func (b *builder) declareParameters(t *table) {
	for rows := range t.entries() {
		name, value := t.nameAndValue(rows[0])
		switch {
		case t.heading == 0 && !filled(value):
			b.warn(t, name, "%s has no value, and is taken as a title", quote(name))
		case t.heading == 0 && notation.Fold(name.Text) == "name" && !isNumeral(value):
			b.fault(t, value, "the heading Value is missing")
		case b.checkName(t, name):
			b.declare(&input{name: nameIn(name), table: t, label: name, rows: rows})
		}
	}
}

func (b *builder) declare(in *input) {
	folded := notation.Fold(in.name)
	switch earlier := b.inputs[folded]; {
	case earlier != nil:
		b.fault(in.table, in.label, "the name %q is given a second time; the first is at %s", in.name, b.cite(b.at(earlier.table, earlier.label)))
	case b.isVariable(folded):
		b.fault(in.table, in.label, "%q is the name of a variable too", in.name)
	default:
		b.inputs[folded], b.ordered = in, append(b.ordered, in)
	}
}

func (b *builder) readInputs() {
	if t := b.table(Parameters); t != nil && t.heading > 0 {
		b.checkMerged(t)
	}
	for _, in := range b.ordered {
		if b.load(in) && in.table.name == Parameters {
			_, cell := in.table.nameAndValue(in.rows[0])
			values, _ := in.value.Numbers()
			b.model.Parameters = append(b.model.Parameters, model.Parameter{Name: in.name, Values: values, Place: b.at(in.table, cell)})
		}
	}
}

// load reads an input once, and says whether it is sound.
func (b *builder) load(in *input) bool {
	switch {
	case in.state == reading:
		b.fault(in.table, in.label, "%q depends on itself", in.name)
		in.state = faulty
	case in.state == unread && b.depth >= maxChain:
		b.fault(in.table, in.label, "the chain of parameters that depend on later ones is past the limit of %d", maxChain)
		in.state = faulty
	case in.state == unread:
		read := b.readMatrix
		if in.table.name == Parameters {
			read = b.readParameter
		}
		in.state, b.depth = reading, b.depth+1
		value, ok := read(in)
		in.state, in.value, b.depth = faulty, value, b.depth-1
		if ok {
			in.state = sound
		}
	}
	return in.state == sound
}

// reserve counts numbers against the limit before they are stored.
func (b *builder) reserve(t *table, at sheet.Cell, count int) bool {
	before := b.stored
	if b.stored += count; b.stored > maxNumbers && before <= maxNumbers {
		b.fault(t, at, "the vectors and matrices are past the limit of %d million numbers", maxNumbers/1_000_000)
	}
	return b.stored <= maxNumbers
}

func (b *builder) readParameter(in *input) (formula.Value, bool) {
	t := in.table
	cells, ok := b.parameterCells(in)
	if len(cells) == 0 {
		_, value := t.nameAndValue(in.rows[0])
		b.fault(t, value, "the value is missing")
		return formula.Value{}, false
	}
	if len(cells) == 1 {
		return b.singleParameter(t, cells[0], ok)
	}
	values := make([]float64, len(cells))
	for i, c := range cells {
		var read bool
		values[i], read = b.number(t, c)
		ok = ok && read
	}
	return formula.Vector(values), ok && b.reserve(t, cells[0], len(values))
}

// singleParameter reads one cell, whose formula may give a vector or a matrix.
func (b *builder) singleParameter(t *table, c sheet.Cell, ok bool) (formula.Value, bool) {
	if v, infinite := b.infinityIn(c); infinite {
		return formula.Number(math.Copysign(solverInfinity, v)), ok
	}
	value, read := b.value(t, c)
	if !read {
		return value, false
	}
	values, read := b.constantsOf(t, c, value)
	return value, ok && read && b.reserve(t, c, len(values))
}

// parameterCells gives the cells of a parameter's value, without the notes after them.
func (b *builder) parameterCells(in *input) (cells []sheet.Cell, ok bool) {
	t, ok := in.table, true
	for _, row := range in.rows {
		name, value := t.nameAndValue(row)
		next, ended := value.Column, false
		for c := range t.cells(row) {
			if next == name.Column {
				next++
			}
			switch {
			case c.Column == value.Column-1 && c.Column != name.Column && t.heading > 0 && isNumeral(c) && !t.isHeaded(c.Column):
				b.fault(t, c, "this number stands before the value; a vector goes on to the right, and notes need a heading")
				ok = false
			case c.Column < value.Column || c.Column == name.Column:
			case c.Column == value.Column || !ended && c.Column == next && b.extendsVector(t, c):
				cells, next = append(cells, c), next+1
			case isNumeral(c) && !ended && !t.isHeaded(c.Column):
				b.fault(t, t.sheet.Cell(row, next), "this cell is blank, but the numbers go on after it; write 0, or give the later ones a heading as notes")
				ok, ended = false, true
			case isNumeral(c) && ok && !t.isHeaded(c.Column):
				b.fault(t, c, "this number stands after a note; put it beside the others, or give its column a heading as notes")
				ok = false
			default:
				ended = true
			}
		}
	}
	return cells, ok
}

// extendsVector judges the cell after a parameter's last number. Words there are a
// note, unless they were more likely meant as an entry.
func (b *builder) extendsVector(t *table, c sheet.Cell) bool {
	heading := t.sheet.Cell(t.heading, c.Column)
	headed := t.isHeaded(c.Column) && !strings.HasPrefix(notation.Fold(heading.Text), "value")
	switch {
	case isNumeral(c) && headed:
		b.warn(t, c, "the number under %s is read as part of a vector", quote(heading))
		return true
	case headed:
		return false
	case b.isValue(c) || isNumeral(t.sheet.Cell(c.Row, c.Column+1)) || b.cautions+len(b.faults) < maxWarnings && resembling(c.Text, b.inputList()) != "":
		return true
	case !strings.ContainsFunc(c.Text, unicode.IsLetter) && strings.ContainsFunc(c.Text, unicode.IsDigit), strings.ContainsAny(c.Text, "*^"):
		return true
	}
	b.warn(t, c, "%s is taken as a note, not as part of the value", quote(c))
	return false
}
