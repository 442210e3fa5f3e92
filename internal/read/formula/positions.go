package formula

import (
	"fmt"
	"strconv"
	"strings"

	"kaplan/internal/lazyregexp"
)

func init() {
	positional("ROWS", "a", 1, locating, func(o *options) Value {
		rows, _ := o.args[0].Size()
		return whole(rows)
	})
	positional("COLUMNS", "a", 1, locating, func(o *options) Value {
		_, columns := o.args[0].Size()
		return whole(columns)
	})
	positional("ROW", "r", 0, locating, func(o *options) Value {
		a := o.areaOrOwn()
		return o.e.numbering(a.Bottom-a.Top+1, 1, a.Top)
	})
	positional("COLUMN", "r", 0, locating, func(o *options) Value {
		a := o.areaOrOwn()
		return o.e.numbering(1, a.Right-a.Left+1, a.Left)
	})
	positional("OFFSET", "rcccc", 3, locating|roaming, offset)
	positional("INDIRECT", "cc", 1, roaming, indirect)
	positional("ANCHORARRAY", "r", 1, roaming, func(o *options) Value {
		if a := o.area(); !o.failed() {
			if spilled, found := o.e.book.Spill(a.At(0, 0)); o.require(found, errReference) {
				return referenceTo(spilled)
			}
		}
		return Value{}
	})
	selecting("SINGLE", "a", 1, func(o *options) Value { return o.e.intersect(o.args[0]).At(0, 0) })
	selecting("ADDRESS", "ccccc", 2, address)
	positional("FORMULATEXT", "r", 1, locating, func(o *options) Value {
		if a := o.area(); !o.failed() && o.require(o.e.book.FormulaText(a.At(0, 0)) != "", errNotAvailable) {
			return Text("=" + o.e.book.FormulaText(a.At(0, 0)))
		}
		return Value{}
	})
	positional("ISFORMULA", "r", 1, locating, func(o *options) Value {
		a := o.area()
		return Logical(!o.failed() && o.e.book.FormulaText(a.At(0, 0)) != "")
	})
	positional("AREAS", "r", 1, locating, func(o *options) Value {
		o.require(o.args[0].kind == kindReference, errValue)
		return whole(len(o.args[0].Areas()))
	})
}

// area gives the cells that the first argument refers to.
func (o *options) area() Area {
	if len(o.args) == 0 || len(o.args[0].Areas()) != 1 {
		o.keep(failure(errValue, o.e.functionName()+" needs a reference to cells"))
		return Cell{Row: 1, Column: 1}.Area()
	}
	return o.args[0].Areas()[0]
}

func (o *options) areaOrOwn() Area {
	site := o.e.site
	if len(o.args) > 0 || site.Row == 0 {
		return o.area()
	}
	return Area{site.Sheet, site.Row, site.Column, site.Row + max(site.Rows-1, 0), site.Column + max(site.Columns-1, 0)}
}

// numbering counts on from first along a vector; outside an array formula it is first.
func (e *Evaluator) numbering(rows, columns, first int) Value {
	if !e.site.Array || rows*columns == 1 {
		return whole(first)
	}
	return e.tabulate(rows, columns, func(i, j int) Value { return whole(first + i + j) })
}

func offset(o *options) Value {
	a := o.area()
	rows, columns := a.Size()
	// A negative size reaches up or left from the corner.
	span := func(start, length int) (low, high int) {
		if length < 0 {
			return start + length + 1, start
		}
		return start, start + length - 1
	}
	a.Top, a.Bottom = span(a.Top+o.whole(1, 0), o.whole(3, rows))
	a.Left, a.Right = span(a.Left+o.whole(2, 0), o.whole(4, columns))
	return referenceTo(a)
}

func indirect(o *options) Value {
	e, text := o.e, o.text(0)
	if !o.flag(1, true) {
		text = e.fromRowColumnStyle(text)
	}
	f, err := ParseCell(text)
	if err != nil || e.book == nil || len(f.references) == 0 || f.parts[f.root].kind == partCall {
		return failure(errReference, "the text given to INDIRECT is not a reference")
	}
	v := e.checked(e.within(f, Site{Cell: e.site.Cell, indirect: true}, func() Value { return e.evaluate(f.root) }))
	if v.kind != kindReference {
		return failure(errReference, "the text given to INDIRECT is not a reference")
	}
	return v
}

var rowColumnCorner = lazyregexp.New(`(?i)\bR(\d+|\[-?\d+\])?C(\d+\b|\[-?\d+\]|\b)`)

// fromRowColumnStyle rewrites cells such as R2C3 and R[-1]C in the A1 style.
func (e *Evaluator) fromRowColumnStyle(text string) string {
	cells := strings.LastIndex(text, "!") + 1
	return text[:cells] + rowColumnCorner().ReplaceAllStringFunc(text[cells:], func(written string) string {
		parts := rowColumnCorner().FindStringSubmatch(written)
		position := func(part string, own int) int {
			if n, err := strconv.Atoi(part); err == nil {
				return n
			}
			n, _ := strconv.Atoi(strings.Trim(part, "[]"))
			return own + n
		}
		at := Cell{Row: position(parts[1], e.site.Row), Column: position(parts[2], e.site.Column)}
		if !at.Area().exists() {
			return errorNames[errReference]
		}
		return corner{row: int32(at.Row), column: int32(at.Column)}.String()
	})
}

func address(o *options) Value {
	at, fixing := Cell{Row: o.whole(0, 0), Column: o.whole(1, 0)}, o.whole(2, 1)
	if !o.require(at.Area().exists() && fixing >= 1 && fixing <= 4, errValue) {
		return Value{}
	}
	c := corner{int32(at.Row), int32(at.Column), fixing <= 2, fixing%2 == 1}
	text := c.String()
	if optional(o.args, 3, one) != one && !o.flag(3, true) {
		part := map[bool]string{true: "%d", false: "[%d]"}
		text = fmt.Sprintf("R"+part[c.fixedRow]+"C"+part[c.fixedColumn], at.Row, at.Column)
	}
	switch {
	case o.text(4) != "":
		text = quoteSheet(o.text(4)) + "!" + text
	case len(o.args) > 4 && o.args[4].kind != kindOmitted:
		text = "!" + text
	}
	return Text(text)
}
