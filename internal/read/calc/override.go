package calc

import (
	"errors"
	"fmt"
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

// Setting is an override whose target has been found.
type Setting struct {
	Override
	area formula.Area // its cells,
	name *definedName // or else the name that holds the value itself
}

// ApplyOverrides puts the new values in place. With asSaved it leaves the saved
// ones there, but marks them as changed all the same.
func (c *Calculator) ApplyOverrides(home int, overrides []Override, asSaved bool) (settings []Setting, problems model.Problems) {
	for _, o := range overrides {
		s, saved, err := c.locate(home, o)
		if err != nil {
			problems = append(problems, model.Problem{Place: model.Place{File: c.book.File}, Cause: fmt.Sprintf("%s cannot be set: %v", Shorten(o.Name), err)})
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
			at, v := s.area.At(i/columns, i%columns), c.asDisplayed(s.area.At(i/columns, i%columns), formula.Number(x))
			if asSaved {
				v = c.savedValue(at, c.Stored(at))
			}
			c.give(at, v, changed)
		}
	}
	c.forget()
	return settings, problems
}

// locate finds what an override names, and gives what that now stands for.
func (c *Calculator) locate(home int, o Override) (Setting, formula.Value, error) {
	s := Setting{Override: o}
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
	for _, at := range s.Cells() {
		if cause := c.WhyNotWritable(at); cause != "" {
			return s, v, errors.New(c.Place(at).Cell() + " " + strings.TrimPrefix(cause, "it "))
		}
	}
	return s, v, nil
}

// WhyNotWritable says why a cell cannot be given a number of its own, or is empty if it can.
func (c *Calculator) WhyNotWritable(at formula.Cell) string {
	if f := c.Stored(at).Formula; f != nil && (f.Kind == sheet.DataTable || f.Kind == sheet.Array && f.Range.Rows()*f.Range.Columns() > 1) {
		return "it is part of an array formula, that of " + f.Range.String()
	}
	for _, t := range c.book.Tables {
		if t.Range.Contains(at.Row, at.Column) && at.Row < t.Range.Top+t.HeaderRows && t.Sheet == c.book.Sheets[at.Sheet].Name {
			return "it is a heading of the table " + t.Name + ", which must stay text"
		}
	}
	return ""
}

// findInput evaluates an address or a defined name. A sheet's name needs no quotes.
func (c *Calculator) findInput(home int, text string) (formula.Value, *definedName, error) {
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
		err = errors.New(DescribeError(v))
	}
	return v, name, err
}

// IsUsed says whether anything that was computed read what a setting changed.
func (c *Calculator) IsUsed(s Setting) bool {
	if s.name != nil {
		return s.name.used
	}
	return slices.ContainsFunc(s.Cells(), func(at formula.Cell) bool { return c.given[c.places[at]].read })
}

// Cells lists those that a setting changes; none if a name holds the value itself.
func (s Setting) Cells() []formula.Cell {
	var cells []formula.Cell
	for i := 0; s.name == nil && i < len(s.Values); i++ {
		_, columns := s.area.Size()
		cells = append(cells, s.area.At(i/columns, i%columns))
	}
	return cells
}
