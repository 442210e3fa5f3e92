package calc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// workbookIndex finds things in a book by name or by position.
type workbookIndex struct {
	book      *sheet.Book
	ownSheets int // the sheets after these hold the values saved from other workbooks
	sheets    map[string]int
	names     map[nameKey]*definedName
	// placeholders is set if every formula was saved as 0, as by programs that write
	// workbooks without calculating them.
	placeholders bool
	nameDepth    int
}

const wholeWorkbook = -1

type nameKey struct {
	sheet int
	name  string // folded
}

type definedName struct {
	sheet.Name
	replacement *formula.Value // its new value, if it is a parameter that was set
	used        bool
	// The last evaluation, which keeps names built on names from multiplying the work.
	lastAt     formula.Cell
	last       *outcome
	unresolved string
	surveying  bool // a LAMBDA may call itself
}

func indexWorkbook(book *sheet.Book) workbookIndex {
	own := len(book.Sheets)
	book = withLinkedSheets(book)
	w := workbookIndex{book: book, ownSheets: own, sheets: map[string]int{}, names: map[nameKey]*definedName{}, placeholders: allSavedAsZero(book)}
	for i, s := range book.Sheets {
		w.sheets[fold(s.Name)] = i
	}
	for _, n := range book.Names {
		if scope, found := w.Sheet(n.Scope); n.Scope == "" {
			w.names[nameKey{wholeWorkbook, fold(n.Name)}] = &definedName{Name: n}
		} else if found {
			w.names[nameKey{scope, fold(n.Name)}] = &definedName{Name: n}
		}
	}
	return w
}

func withLinkedSheets(book *sheet.Book) *sheet.Book {
	whole := *book
	whole.Sheets = slices.Clip(book.Sheets)
	for i, link := range book.Links {
		for _, s := range link {
			// A sheet with no values was never fetched, and is not known to be blank.
			if linked := *s; s.Used().Bottom > 0 {
				linked.Name = fmt.Sprintf("[%d]%s", i+1, s.Name)
				whole.Sheets = append(whole.Sheets, &linked)
			}
		}
	}
	return &whole
}

func allSavedAsZero(book *sheet.Book) bool {
	zeros := 0
	for _, s := range book.Sheets {
		if !s.HasFormulas() {
			continue
		}
		for cell := range s.Cells(sheet.Everything) {
			switch {
			case cell.Formula == nil || cell.Unsaved():
			case cell.Kind != sheet.Number || cell.Number != 0:
				return false
			default:
				zeros++
			}
		}
	}
	return zeros > 1
}

// Book has the sheets that cells refer to by index: the workbook's own, and then those linked to.
func (w *workbookIndex) Book() *sheet.Book { return w.book }

// IsLinked says that a sheet holds the values saved from another workbook.
func (w *workbookIndex) IsLinked(sheet int) bool { return sheet >= w.ownSheets }

// HasSavedValue says whether the file holds a value for a cell that can be relied on.
func (w *workbookIndex) HasSavedValue(cell sheet.Cell) bool {
	return !cell.Unsaved() && (cell.Formula == nil || !w.placeholders)
}

// Stored gives a cell as the file has it.
func (w *workbookIndex) Stored(at formula.Cell) sheet.Cell {
	return w.book.Sheets[at.Sheet].Cell(at.Row, at.Column)
}

// Place says where a cell is, for a message.
func (w *workbookIndex) Place(at formula.Cell) model.Place {
	return model.Place{File: w.book.File, Sheet: w.book.Sheets[at.Sheet].Name, Row: at.Row, Column: at.Column}
}

func (w *workbookIndex) savedValue(at formula.Cell, cell sheet.Cell) formula.Value {
	switch cell.Kind {
	case sheet.Number:
		return formula.Number(cell.Number)
	case sheet.Text:
		return formula.Text(cell.Text)
	case sheet.Bool:
		return formula.Logical(cell.Number != 0)
	case sheet.Error:
		return formula.ErrorValue(cell.Text).Blame(w.Place(at).Cell())
	}
	return formula.Value{}
}

func (w *workbookIndex) findName(sheet int, name string) *definedName {
	if n := w.names[nameKey{sheet, fold(name)}]; n != nil {
		return n
	}
	return w.names[nameKey{wholeWorkbook, fold(name)}]
}

func areaOf(sheet int, r sheet.Range) formula.Area {
	return formula.Area{Sheet: sheet, Top: r.Top, Left: r.Left, Bottom: r.Bottom, Right: r.Right}
}

// RangeOf gives an area without its sheet.
func RangeOf(a formula.Area) sheet.Range {
	return sheet.Range{Top: a.Top, Left: a.Left, Bottom: a.Bottom, Right: a.Right}
}

// Sheet implements formula.Workbook.
func (w *workbookIndex) Sheet(name string) (int, bool) {
	index, found := w.sheets[fold(name)]
	return index, found
}

// Table implements formula.Workbook.
func (w *workbookIndex) Table(name string, at formula.Cell) (formula.Table, bool) {
	for _, t := range w.book.Tables {
		if name != "" && !strings.EqualFold(t.Name, name) {
			continue
		}
		if index, found := w.Sheet(t.Sheet); found && (name != "" || areaOf(index, t.Range).Contains(at)) {
			return formula.Table{Area: areaOf(index, t.Range), HeaderRows: t.HeaderRows, TotalsRows: t.TotalRows, Columns: t.Columns}, true
		}
	}
	return formula.Table{}, false
}

// Spill implements formula.Workbook.
func (w *workbookIndex) Spill(at formula.Cell) (formula.Area, bool) {
	source := w.Stored(at).Formula
	if source != nil && source.Kind == sheet.Array {
		return areaOf(at.Sheet, source.Range), at.Row == source.Range.Top && at.Column == source.Range.Left
	}
	return at.Area(), source != nil
}

// IsSubtotal implements formula.Workbook.
func (w *workbookIndex) IsSubtotal(at formula.Cell) bool {
	source := w.Stored(at).Formula
	if source == nil {
		return false
	}
	text := strings.ToUpper(source.Text)
	return strings.Contains(text, "SUBTOTAL(") || strings.Contains(text, "AGGREGATE(")
}

// IsHidden implements formula.Workbook.
func (w *workbookIndex) IsHidden(at formula.Cell) (hidden, filtered bool) {
	s := w.book.Sheets[at.Sheet]
	_, hidden = slices.BinarySearch(s.HiddenRows, at.Row)
	return hidden, hidden && s.Filtered
}

// Settings implements formula.Workbook.
func (w *workbookIndex) Settings() formula.Settings {
	return formula.Settings{Calendar: notation.Calendar{From1904: w.book.Date1904}, Macintosh: w.book.Macintosh}
}

// WholeRange implements formula.Workbook.
func (c *Calculator) WholeRange(variable int) (expr.Interval, bool) {
	if variable >= len(c.whole) {
		return expr.Interval{}, false
	}
	return c.whole[variable], c.whole[variable].Lo <= c.whole[variable].Hi
}

// Unresolved implements formula.Workbook. What is not known could be a decision.
func (c *Calculator) Unresolved(cause string) {
	c.seen |= decided
	c.unresolved = cmp.Or(c.unresolved, cause)
}

// Name implements formula.Workbook.
func (c *Calculator) Name(sheet int, name string, at formula.Cell) (formula.Value, bool, error) {
	n, before := c.findName(sheet, name), c.unresolved
	switch {
	case n == nil:
		return formula.Value{}, false, nil
	case n.replacement != nil:
		n.used, c.seen = true, c.seen|changed
		return *n.replacement, true, nil
	case n.last == nil || n.lastAt != at || c.iterating:
		c.unresolved = ""
		o := c.measure(func() (formula.Value, error) { return c.evaluateName(n, at) })
		if c.deferred {
			return formula.Value{}, true, errDeferred
		}
		n.used, n.lastAt, n.last, n.unresolved = true, at, &o, c.unresolved
	}
	c.unresolved = cmp.Or(before, n.unresolved)
	v, err := c.read(*n.last)
	return v, true, err
}

// evaluateName evaluates a name's text, whose relative references are written as
// seen from A1.
func (c *Calculator) evaluateName(n *definedName, at formula.Cell) (formula.Value, error) {
	const deepestNames = deepestRecursion + 100
	f, err := formula.ParseCell(n.RefersTo)
	if err == nil && c.nameDepth >= deepestNames {
		err = errors.New("it is defined through itself")
	}
	if err != nil {
		c.seen |= live
		return formula.Value{}, fmt.Errorf("the name %s cannot be read: %w", n.Name.Name, err)
	}
	c.nameDepth++
	defer func() { c.nameDepth-- }()
	site := formula.Site{Cell: at, Down: max(at.Row-1, 0), Across: max(at.Column-1, 0), Array: true}
	if scope, found := c.Sheet(n.Scope); found {
		site.Sheet = scope
	}
	v, err := c.evaluator.Refer(f, site)
	if volatile := f.Volatile(); volatile != "" && at.Row > 0 {
		c.noticeVolatile(at, volatile, c.HasSavedValue(c.Stored(at)))
	}
	if (err != nil || v.IsLambda()) && !n.surveying {
		unresolved := c.unresolved
		n.surveying = true
		c.survey(f, site)
		n.surveying, c.unresolved = false, unresolved
	}
	return v, err
}

// rangeCache keeps the ranges that were read, since many formulas share one.
type rangeCache struct {
	outcomes map[formula.Area]outcome
	cells    int
	read     []formula.Area // the first ones, in which to look for parameters
}

// mostCachedCells bounds the cache's memory; running totals would fill any.
const mostCachedCells = 1 << 22

func (r *rangeCache) keep(a formula.Area, o outcome, cells int) {
	if r.cells += cells; r.outcomes == nil || r.cells > mostCachedCells {
		r.outcomes, r.cells = map[formula.Area]outcome{}, cells
	}
	r.outcomes[a] = o
	r.note(a)
}

func (r *rangeCache) note(a formula.Area) {
	if len(r.read) < mostParameters {
		r.read = append(r.read, a)
	}
}

// Range implements formula.Workbook.
func (c *Calculator) Range(a formula.Area) (formula.Value, error) {
	o, found := c.ranges.outcomes[a]
	if !found {
		filled := 0
		for range c.filledSheet(a.Sheet).Cells(RangeOf(a)) {
			filled++
		}
		if o = c.gather(a, filled); !c.deferred && (o.influence&provisional == 0 || c.openCircles == 0) {
			c.ranges.keep(a, o, filled)
		}
	}
	return c.read(o)
}

// gather reads all of a range, even past a cell that fails, to learn its influences.
func (c *Calculator) gather(a formula.Area, filled int) outcome {
	var all outcome
	rows, columns := a.Size()
	block := formula.NewBlock(rows, columns, filled)
	for cell := range c.filledSheet(a.Sheet).Cells(RangeOf(a)) {
		o := outcome{value: formula.Number(cell.Number)}
		if cell.Kind != sheet.Number || cell.Formula != nil {
			o = c.outcomeOf(formula.Cell{Sheet: a.Sheet, Row: cell.Row, Column: cell.Column}, cell)
		}
		if c.deferred {
			return o
		}
		if all.influence |= o.influence; all.err == nil {
			all.err = o.err
		}
		block.Put(cell.Row-a.Top, cell.Column-a.Left, o.value)
	}
	all.value = block.Value()
	return all
}
