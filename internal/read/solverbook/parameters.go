package solverbook

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Override gives new values to an input cell, a range or a defined name.
type Override struct {
	// Name is a defined name, an address such as B2 or Plan!B2, or the name of one of
	// the model's parameters.
	Name   string
	Values []float64 // by rows
}

// mostParameters bounds the inputs that a model lists. Any other can still be set.
const mostParameters = 2000

// setting is an override whose target has been found.
type setting struct {
	Override
	area formula.Area // its cells,
	name *definedName // or else the name that holds the value itself
}

// applyOverrides puts the new values in place. With asSaved it leaves the saved
// ones there, but marks them as changed all the same.
func (c *calculator) applyOverrides(home int, overrides []Override, asSaved bool) (settings []setting, problems model.Problems) {
	for _, o := range overrides {
		s, saved, err := c.locate(home, o)
		if err != nil {
			problems = append(problems, model.Problem{Place: model.Place{File: c.book.File}, Cause: fmt.Sprintf("%s cannot be set: %v", shorten(o.Name), err)})
			continue
		}
		settings = append(settings, s)
		rows, columns := saved.Size()
		if s.name != nil {
			if s.name.replacement = &saved; !asSaved {
				saved = formula.Matrix(rows, columns, o.Values)
			}
			continue
		}
		for i, x := range o.Values {
			at, v := s.area.At(i/columns, i%columns), formula.Number(x)
			if asSaved {
				v = c.savedValue(at, c.stored(at))
			}
			c.inputs[at] = outcome{value: v, influence: changed}
		}
	}
	c.forget()
	return settings, problems
}

// locate finds what an override names, and gives what that now stands for.
func (c *calculator) locate(home int, o Override) (setting, formula.Value, error) {
	s := setting{Override: o}
	text := strings.TrimSpace(o.Name)
	v, name, err := c.findInput(home, text)
	// A listed parameter is a label and then its address in brackets.
	for rest := text; err != nil && strings.HasSuffix(rest, ")") && strings.Contains(rest, " ("); {
		_, rest, _ = strings.Cut(rest, " (")
		v, name, err = c.findInput(home, strings.TrimSuffix(rest, ")"))
	}
	rows, columns := v.Size()
	switch areas := v.Areas(); {
	case err != nil:
		return s, v, err
	case len(areas) > 1:
		return s, v, errors.New("it covers several areas")
	case len(areas) == 1 && areas[0].Sheet >= c.ownSheets:
		return s, v, errors.New("it is in another workbook")
	case rows*columns != len(o.Values):
		return s, v, fmt.Errorf("it holds %d values, and %d are given", rows*columns, len(o.Values))
	case slices.ContainsFunc(o.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
		return s, v, errors.New("a cell holds only finite numbers")
	case len(areas) == 0:
		s.name = name
		return s, v, nil
	}
	s.area = v.Areas()[0]
	for cell := range c.book.Sheets[s.area.Sheet].Cells(rangeOf(s.area)) {
		if f := cell.Formula; f != nil && f.Kind != sheet.Plain && f.Kind != sheet.Shared {
			return s, v, errors.New("it is part of an array formula")
		}
	}
	return s, v, nil
}

// findInput evaluates an address or a defined name. A sheet's name needs no quotes.
func (c *calculator) findInput(home int, text string) (formula.Value, *definedName, error) {
	if mark := strings.LastIndex(text, "!"); mark >= 0 {
		sheetName := text[:mark]
		index, found := c.Sheet(sheetName)
		if !found && len(sheetName) > 2 && sheetName[0] == '\'' {
			index, found = c.Sheet(strings.ReplaceAll(sheetName[1:len(sheetName)-1], "''", "'"))
		}
		if !found {
			return formula.Value{}, nil, fmt.Errorf("there is no sheet %q", sheetName)
		}
		home, text = index, text[mark+1:]
	}
	name := c.findName(home, text)
	_, isAddress := sheet.ParseRange(text)
	f, err := formula.ParseCell(text)
	if err != nil || name == nil && !isAddress {
		return formula.Value{}, nil, errors.New("it is neither a cell, such as Plan!B2, nor a defined name")
	}
	v, err := c.evaluator.Refer(f, formula.Site{Cell: formula.Cell{Sheet: home}, Array: true})
	if err == nil && v.Kind() == formula.KindError {
		err = errors.New(describeError(v))
	}
	return v, name, err
}

// checkSettings warns of overrides that do less, or more, than the user may think.
func (b *builder) checkSettings(settings []setting) {
	for _, s := range settings {
		used := s.name != nil && s.name.used
		for i := 0; s.name == nil && i < len(s.Values); i++ {
			_, columns := s.area.Size()
			at := s.area.At(i/columns, i%columns)
			if used = used || b.inputsRead[at]; b.stored(at).Formula != nil {
				b.warn("%s holds a formula, which the value given for %s replaces.", b.place(at).Cell(), s.Name)
			}
		}
		if !used {
			b.warn("The model does not depend on %s, so setting it changes nothing.", s.Name)
		}
	}
}

func (c *calculator) noteDirect(at formula.Cell, cell sheet.Cell) {
	if cell.Formula == nil && cell.Kind == sheet.Number && len(c.direct) < mostParameters {
		c.direct[at] = true
	}
}

// parameters lists the inputs that the model was computed from: named ones first,
// and then cells in the workbook's order.
func (b *builder) parameters() []model.Parameter {
	cells := map[formula.Cell]bool{}
	note := func(at formula.Cell) {
		if _, isDecision := b.variables[at]; !isDecision && at.Sheet < b.ownSheets && len(cells) < mostParameters {
			cells[at] = true
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(b.direct), byPosition) {
		note(at)
	}
	for _, a := range b.ranges.read {
		for cell := range b.book.Sheets[a.Sheet].Cells(rangeOf(a)) {
			if len(cells) == mostParameters {
				break
			}
			if cell.Kind == sheet.Number && cell.Formula == nil {
				note(formula.Cell{Sheet: a.Sheet, Row: cell.Row, Column: cell.Column})
			}
		}
	}
	for at := range b.inputsRead {
		cells[at] = true
	}
	parameters := b.namedParameters(cells)
	for _, at := range slices.SortedFunc(maps.Keys(cells), byPosition) {
		v, _ := b.Cell(at)
		p := model.Parameter{Name: b.place(at).Cell(), Values: []float64{v.Number()}, Place: b.place(at)}
		if label := b.label(at); label != "" {
			p.Name = label + " (" + p.Name + ")"
		}
		parameters = append(parameters, p)
	}
	return parameters
}

func byPosition(a, b formula.Cell) int {
	return cmp.Or(a.Sheet-b.Sheet, a.Row-b.Row, a.Column-b.Column)
}

// namedParameters lists the names that hold numbers or stand for one input cell,
// and takes those cells out of the set.
func (b *builder) namedParameters(cells map[formula.Cell]bool) []model.Parameter {
	var parameters []model.Parameter
	for _, stored := range b.book.Names {
		n := b.findName(b.home.Sheet, stored.Name)
		if n == nil || n.Name != stored || n.Hidden || strings.HasPrefix(n.Name.Name, "_xl") || strings.HasPrefix(fold(n.Name.Name), namePrefix) {
			continue
		}
		if strings.Contains(n.RefersTo, "(") && n.replacement == nil {
			continue
		}
		used := n.used
		v, _, err := b.findInput(b.home.Sheet, n.Name.Name)
		p := model.Parameter{Name: n.Name.Name, Place: model.Place{File: b.book.File}}
		if areas := v.Areas(); len(areas) == 1 && areas[0] == areas[0].At(0, 0).Area() && cells[areas[0].At(0, 0)] {
			at := areas[0].At(0, 0)
			v, err = b.Cell(at)
			p.Place, used = b.place(at), true
			delete(cells, at)
		}
		if numbers, constant := v.Numbers(); err == nil && constant && used {
			p.Values = slices.Clone(numbers)
			parameters = append(parameters, p)
		}
	}
	return parameters
}
