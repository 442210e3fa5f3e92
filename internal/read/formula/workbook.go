package formula

import (
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/notation"
)

// Workbook gives cell formulas what they refer to. An error that it returns ends
// the evaluation and comes out of it unchanged.
type Workbook interface {
	// Cell gives a cell's value.
	Cell(at Cell) (Value, error)
	// Range gives the values of an area, as a Block makes them.
	Range(area Area) (Value, error)
	// Name evaluates a defined name as seen from a sheet, for the formula at a cell.
	Name(sheet int, name string, at Cell) (v Value, found bool, err error)
	// Sheet finds a sheet by its name, which is such as [1]Data for a linked workbook's.
	Sheet(name string) (index int, found bool)
	// Table finds a table by its name or, if that is empty, the one around a cell.
	Table(name string, at Cell) (Table, bool)
	// Spill gives the area that the array formula at a cell fills.
	Spill(at Cell) (Area, bool)
	// IsSubtotal tells whether a cell's formula holds SUBTOTAL or AGGREGATE.
	IsSubtotal(at Cell) bool
	// IsHidden tells whether a cell's row is hidden, and whether by a filter.
	IsHidden(at Cell) (hidden, filtered bool)
	// FormulaText gives a cell's formula as Excel shows it, or "" if it has none.
	FormulaText(at Cell) string
	// Settings are the workbook's own.
	Settings() Settings
	// WholeRange gives the bounds of the variable with this index, if it is a whole number.
	WholeRange(variable int) (expr.Interval, bool)
	// Unresolved is told of a name, a sheet or a column that the workbook does not seem to have.
	// The evaluation goes on with an error value, which is right only if Excel found none either.
	Unresolved(cause string)
}

// Settings are what some functions depend on beside their arguments.
type Settings struct {
	notation.Calendar
	Macintosh bool // CHAR and CODE use its character set
}

// Site is where and how a cell formula is evaluated.
type Site struct {
	Cell
	// Down and Across say how far the formula was copied from where it was written.
	Down, Across int
	// Array is set for an array formula. Otherwise a range that stands where one
	// value is needed gives the cell in the formula's own row or column.
	Array bool
	// Rows and Columns are the size of an array formula's range.
	Rows, Columns int

	indirect bool // the formula is a text given to INDIRECT, which may well name nothing
}

// NewCellEvaluator makes an evaluator of a workbook's formulas.
func NewCellEvaluator(g *expr.Graph, book Workbook) *Evaluator {
	return &Evaluator{graph: g, book: book, settings: book.Settings(), squares: map[expr.Node]expr.Node{}, ranked: map[int]*expr.Function{}}
}

// Evaluate gives the value of a cell formula: one value, or for an array formula
// perhaps an array. Excel's errors are values; err says what cannot be handled.
func (e *Evaluator) Evaluate(f *Formula, site Site) (Value, error) {
	return e.within(f, site, func() Value {
		return e.byCases(func() Value {
			v := e.operand(f.root)
			if v.kind == kindLambda {
				return failure(errCalculation, "a LAMBDA is not called")
			}
			if !site.Array {
				return v.At(0, 0)
			}
			return v
		})
	})
}

// Refer is like Evaluate, but a formula that gives a reference keeps it; see Areas.
func (e *Evaluator) Refer(f *Formula, site Site) (Value, error) {
	return e.within(f, site, func() Value { return e.evaluate(f.root) })
}

// Numeric converts one value to a number as Excel's arithmetic does.
func (e *Evaluator) Numeric(v Value) Value {
	number, _ := e.within(&Formula{}, Site{}, func() Value { return e.numeric(v) })
	return number
}

// Areas gives the cells that a reference stands for; nil for any other value.
func (v Value) Areas() []Area {
	if v.kind != kindReference {
		return nil
	}
	return v.array.areas
}

func referenceTo(areas ...Area) Value {
	for _, a := range areas {
		if !a.exists() {
			return failure(errReference, "the reference lies outside the sheet")
		}
	}
	return Value{kind: kindReference, array: &array{areas: areas}}
}

func (e *Evaluator) unresolved(code errorCode, cause string) Value {
	if !e.site.indirect {
		e.book.Unresolved(cause)
	}
	return failure(code, cause)
}

// Rounded gives a number with so many decimals, as ROUND does.
func (e *Evaluator) Rounded(v Value, digits int) Value {
	rounded, _ := e.within(&Formula{}, Site{}, func() Value {
		return e.distribute(v, func(v Value) Value {
			if !v.isNumeric() {
				return v
			}
			return e.round(symmetric((*Evaluator).nearest), v, digits)
		})
	})
	return rounded
}

// checked gives v, or ends the evaluation if the workbook could not supply it.
func (e *Evaluator) checked(v Value, err error) Value {
	if err != nil {
		return e.stop(err)
	}
	return v
}

func (e *Evaluator) cell(at Cell) Value {
	if e.fault != nil {
		return failure(errValue, "")
	}
	return e.checked(e.book.Cell(at))
}

func (e *Evaluator) cells(a Area) Value {
	if a.isCell() || e.fault != nil {
		return e.cell(a.At(0, 0))
	}
	return e.checked(e.book.Range(a))
}

// contents gives all the values behind a reference; any other value stays as it is.
func (e *Evaluator) contents(v Value) Value {
	switch areas := v.Areas(); len(areas) {
	case 0:
		return v
	case 1:
		return e.cells(areas[0])
	}
	return failure(errValue, "a reference to several areas cannot be used here")
}

// dereference gives a reference's contents where values are needed.
func (e *Evaluator) dereference(v Value) Value {
	if !e.site.Array {
		v = e.intersect(v)
	}
	return e.contents(v)
}

// intersect narrows a range to the formula's own row or column.
func (e *Evaluator) intersect(v Value) Value {
	if len(v.Areas()) != 1 || v.array.areas[0].isCell() {
		return v
	}
	a := v.array.areas[0]
	at := a.At(0, 0)
	if a.Top != a.Bottom {
		at.Row = e.site.Row
	}
	if a.Left != a.Right {
		at.Column = e.site.Column
	}
	if !a.Contains(at) {
		return failure(errValue, "a range stands where one value is needed")
	}
	return referenceTo(at.Area())
}

var errExternal = &Error{Cause: "it refers to another workbook whose values the file does not hold"}

// sheetOf finds the sheet that a reference names, or gives the error.
func (e *Evaluator) sheetOf(r *Reference, name string) (int, Value) {
	if r.book == "" && name == "" {
		return e.site.Sheet, Value{}
	}
	sheet, found := e.book.Sheet(r.book + name)
	switch {
	case r.book != "" && (!found || r.name != ""):
		return 0, e.stop(errExternal)
	case !found:
		return 0, e.unresolved(errReference, "there is no sheet "+name)
	}
	return sheet, Value{}
}

func (e *Evaluator) reference(r *Reference) Value {
	first, bad := e.sheetOf(r, r.Sheet)
	last := first
	if r.lastSheet != "" && !bad.failed() {
		last, bad = e.sheetOf(r, r.lastSheet)
	}
	if bad.failed() {
		return bad
	}
	var areas []Area
	for sheet := min(first, last); sheet <= max(first, last); sheet++ {
		areas = append(areas, r.area(sheet, e.site.Down, e.site.Across))
	}
	return referenceTo(areas...)
}

func (e *Evaluator) definedName(r *Reference) Value {
	sheet, bad := e.sheetOf(r, r.Sheet)
	if bad.failed() {
		return bad
	}
	if v, found, err := e.book.Name(sheet, r.name, e.site.Cell); found {
		return e.checked(v, err)
	}
	if _, found := e.book.Table(r.name, e.site.Cell); found {
		return e.table(r)
	}
	return e.unresolved(errName, "the name "+r.name+" is not defined")
}

// joinReferences evaluates a chain of unions, or of ranges and overlaps.
func (e *Evaluator) joinReferences(first int32) Value {
	var areas []Area
	var overlapping [][]Area
	for n := first; n != none; n = e.formula.parts[n].next {
		v, op := e.evaluate(n), e.formula.parts[n].joiner
		switch {
		case v.failed():
			return v
		case v.kind != kindReference:
			return failure(errValue, "only references can be joined by a colon, a comma or a space")
		case n == first || op == opUnion:
			areas = append(areas, v.Areas()...)
		case op == opIntersect:
			overlapping, areas = append(overlapping, areas), v.Areas()
		case len(areas) > 1 || len(v.Areas()) > 1 || areas[0].Sheet != v.Areas()[0].Sheet:
			return failure(errValue, "these references cannot be joined")
		default:
			a, b := areas[0], v.Areas()[0]
			areas = []Area{{a.Sheet, min(a.Top, b.Top), min(a.Left, b.Left), max(a.Bottom, b.Bottom), max(a.Right, b.Right)}}
		}
	}
	for _, others := range overlapping {
		var common []Area
		for _, b := range others {
			for _, a := range areas {
				if both := (Area{a.Sheet, max(a.Top, b.Top), max(a.Left, b.Left), min(a.Bottom, b.Bottom), min(a.Right, b.Right)}); a.Sheet == b.Sheet && both.exists() {
					common = append(common, both)
				}
			}
		}
		if areas = common; len(areas) == 0 || len(areas) > MaxArray {
			return failure(errNull, "the ranges do not overlap")
		}
	}
	return referenceTo(areas...)
}

// Table is a range with named columns.
type Table struct {
	Area                   Area // with its heading and totals rows
	HeaderRows, TotalsRows int
	Columns                []string
}

// table evaluates a reference such as Sales[[#This Row],[Price]].
func (e *Evaluator) table(r *Reference) Value {
	if r.book != "" {
		return e.stop(errExternal)
	}
	t, found := e.book.Table(r.name, e.site.Cell)
	if !found {
		return e.unresolved(errReference, "there is no table "+r.name)
	}
	a := Area{Sheet: t.Area.Sheet, Top: lastRow + 1, Left: lastColumn + 1}
	for _, item := range selectorItems(r.selector) {
		if top, bottom, special := t.rows(item, e.site.Row); special {
			a.Top, a.Bottom = min(a.Top, top), max(a.Bottom, bottom)
		} else if column := t.column(item); column != none {
			a.Left, a.Right = min(a.Left, column), max(a.Right, column)
		} else {
			return e.unresolved(errReference, "the table has no column "+item)
		}
	}
	if a.Top > lastRow {
		a.Top, a.Bottom, _ = t.rows("#Data", 0)
	}
	if a.Right == 0 {
		a.Left, a.Right = t.Area.Left, t.Area.Right
	}
	return referenceTo(a)
}

// rows gives the rows that an item such as #Headers selects.
func (t Table) rows(item string, own int) (top, bottom int, special bool) {
	top, bottom = t.Area.Top+t.HeaderRows, t.Area.Bottom-t.TotalsRows
	switch strings.ToLower(item) {
	case "#all":
		return t.Area.Top, t.Area.Bottom, true
	case "#data":
		return top, bottom, true
	case "#headers":
		return t.Area.Top, top - 1, true
	case "#totals":
		return bottom + 1, t.Area.Bottom, true
	case "#this row":
		return max(top, own), min(t.Area.Bottom, own), true
	}
	return 0, 0, false
}

func (t Table) column(item string) int {
	var name strings.Builder
	for i := 0; i < len(item); i++ {
		if item[i] == '\'' && i+1 < len(item) {
			i++
		}
		name.WriteByte(item[i])
	}
	// Names that differ only in their outer spaces or line ends may be different columns.
	loose := func(text string) string {
		return strings.Trim(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), " ")
	}
	for _, form := range []func(string) string{func(text string) string { return text }, loose} {
		for i, heading := range t.Columns {
			if strings.EqualFold(form(heading), form(name.String())) {
				return t.Area.Left + i
			}
		}
	}
	return none
}

// selectorItems splits what stands in a table reference's brackets.
func selectorItems(selector string) []string {
	var items []string
	if rest, found := strings.CutPrefix(selector, "@"); found {
		items, selector = append(items, "#This Row"), rest
	}
	if selector != "" && !strings.HasPrefix(strings.TrimSpace(selector), "[") {
		return append(items, selector)
	}
	for i := 0; i < len(selector); i++ {
		if selector[i] == '[' {
			if length := selectorLength(selector[i:]); length > 0 {
				items = append(items, selector[i+1:i+length-1])
				i += length - 1
			}
		}
	}
	return items
}
