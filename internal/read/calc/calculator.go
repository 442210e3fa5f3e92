// Package calc computes the cells of a workbook as Excel would: to numbers, or, where
// decisions reach them, to the formulas of a model.
package calc

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// influence records what a value was computed from. The bits above the named ones each stand
// for some of the decisions, so that a move of a few leaves the other cells as they are.
type influence uint64

const (
	decided     influence = 1 << iota // a decision cell
	changed                           // a cell or a name that was given a new value
	provisional                       // the saved value of a cell that is still being computed
	firstDecision

	// live values differ from those saved in the file.
	live = decided | changed
)

// outcome is the value of a cell, a range or a name, or why it has none.
type outcome struct {
	value formula.Value
	err   error
	influence
}

// task is the evaluation of one formula cell, or of an array formula as a whole.
type task struct {
	outcome
	at      formula.Cell
	formula *sheet.Formula
	whole   bool
	done    bool
	circle  string // the cells through which it refers to itself
}

// Calculator evaluates a workbook's cells on demand, each once. A cell that nothing
// live reaches keeps the value saved in the file.
type Calculator struct {
	workbookIndex
	graph     *expr.Graph
	evaluator *formula.Evaluator

	*inputCells
	given []input         // for each of those
	whole []expr.Interval // by variable: the bounds of a whole number, and otherwise none

	tasks      map[formula.Cell]*task
	arrays     map[*sheet.Formula]*task
	parsed     map[*sheet.Formula]*formula.Formula
	ranges     rangeCache
	influences map[formula.Area]influence // of ranges whose cells are all finished

	seen     influence // of all that the formula at work has read
	path     []*task   // the unfinished tasks, each waiting for the next
	depth    int       // how many of them are on Go's stack
	deferred bool      // Go's stack is being unwound

	openCircles int
	inCircles   []*task

	finished   []*task // the live cells, each after those that it reads
	unresolved string  // what the formula at work names, and the workbook lacks
	notices    []string
	noticed    map[string]bool
	iterating  bool // the cells of a circle are being computed over and over
	moving     bool // the decisions have moved more than once, so formulas are worth keeping parsed
	metCircle  bool
	fromSaved  bool                  // every formula reads the saved values of the others
	direct     map[formula.Cell]bool // the plain numbers that formulas name singly
}

// deepestRecursion bounds how many cells are evaluated inside one another. A longer
// chain is put aside on path and resumed from its far end.
const deepestRecursion = 200

var errDeferred = errors.New("the evaluation is put aside")

// New prepares to compute a book's cells.
func New(book *sheet.Book) *Calculator {
	return newCalculator(indexWorkbook(book), &inputCells{places: map[formula.Cell]int32{}})
}

func newCalculator(index workbookIndex, cells *inputCells) *Calculator {
	c := &Calculator{
		workbookIndex: index, inputCells: cells, graph: &expr.Graph{KeepsFaults: true},
		tasks: map[formula.Cell]*task{}, direct: map[formula.Cell]bool{}, noticed: map[string]bool{},
		influences: map[formula.Area]influence{},
		arrays:     map[*sheet.Formula]*task{}, parsed: map[*sheet.Formula]*formula.Formula{},
	}
	c.evaluator = formula.NewCellEvaluator(c.graph, c)
	return c
}

// read notes that the formula at work depends on o.
func (c *Calculator) read(o outcome) (formula.Value, error) {
	c.seen |= o.influence
	return o.value, o.err
}

// Cell implements formula.Workbook.
func (c *Calculator) Cell(at formula.Cell) (formula.Value, error) {
	cell := c.Stored(at)
	c.noteDirect(at, cell)
	return c.read(c.outcomeOf(at, cell))
}

func (c *Calculator) outcomeOf(at formula.Cell, cell sheet.Cell) outcome {
	if place, found := c.places[at]; found {
		in := &c.given[place]
		in.read = true
		return outcome{value: in.value, influence: in.influence}
	}
	if cell.Formula == nil || c.fromSaved {
		return outcome{value: c.savedValue(at, cell)}
	}
	t, started := c.tasks[at]
	if !started && !c.deferred {
		t = &task{at: at, formula: cell.Formula}
		c.tasks[at] = t
	}
	return c.await(t, started)
}

// await gives a task's outcome, running it first if it is new.
func (c *Calculator) await(t *task, started bool) outcome {
	switch {
	case c.deferred:
	case t.done:
		return t.outcome
	case started:
		return c.meetCircle(t)
	case c.depth == 0:
		for c.path = append(c.path, t); len(c.path) > 0; c.deferred = false {
			c.run(c.path[len(c.path)-1])
		}
	default:
		if c.path, c.deferred = append(c.path, t), c.depth+c.nameDepth >= deepestRecursion; !c.deferred {
			c.run(t)
		}
	}
	if c.deferred {
		return outcome{err: errDeferred}
	}
	return t.outcome
}

// measure runs work and gives its result with the influences on it alone.
func (c *Calculator) measure(work func() (formula.Value, error)) outcome {
	outer := c.seen
	c.seen = 0
	value, err := work()
	o := outcome{value, err, c.seen}
	c.seen = outer
	return o
}

// run finishes the task at the end of the path, unless it has to be put aside.
func (c *Calculator) run(t *task) {
	c.depth++
	unresolved := c.unresolved
	o := c.measure(func() (formula.Value, error) { return c.compute(t) })
	c.unresolved = unresolved
	if c.depth--; c.deferred {
		return
	}
	cell := c.Stored(t.at)
	switch {
	case o.influence&live == 0 && c.isSaved(t) && (!c.book.Calculation.OnOpening || o.err != nil):
		if o.err != nil && !errors.Is(o.err, errVolatile) && c.book.Calculation.OnOpening {
			c.notice("stale", "Excel computes this workbook afresh on opening it. %s cannot be computed here, so its saved value is used: %v.", c.Place(t.at).Cell(), o.err)
		}
		o.value, o.err = c.savedValue(t.at, cell), nil
	default:
		o = c.asCellHolds(t, o)
	}
	t.outcome, t.done, c.path = o, true, c.path[:len(c.path)-1]
	if t.influence&live != 0 && !t.whole {
		c.finished = append(c.finished, t)
	}
	c.settleCircles(t)
}

// asCellHolds gives the outcome of a formula as its cell keeps it.
func (c *Calculator) asCellHolds(t *task, o outcome) outcome {
	switch {
	case o.err != nil:
		o.err = c.explain(t, o)
	case o.value.Kind() == formula.KindError:
		o.value = o.value.Blame(c.Place(t.at).Cell())
	case o.value.Kind() == formula.KindBlank:
		o.value = formula.Number(0)
	case !t.whole:
		o.value = c.asDisplayed(t.at, o.value)
	}
	return o
}

// asDisplayed rounds a number as a workbook does that calculates with precision as displayed.
func (c *Calculator) asDisplayed(at formula.Cell, v formula.Value) formula.Value {
	shown := c.book.Sheets[at.Sheet].Shown(at.Row, at.Column)
	switch {
	case !shown.Rounds:
		return v
	case shown.Scientific && v.Kind() == formula.KindNumber && v.Number() != 0:
		return c.evaluator.Rounded(v, shown.Decimals-int(math.Floor(math.Log10(math.Abs(v.Number())))))
	case shown.Scientific:
		return v // the sheet's recalculation shows whether that matters
	}
	return c.evaluator.Rounded(v, shown.Decimals)
}

func (c *Calculator) isSaved(t *task) bool {
	if !t.whole {
		return c.HasSavedValue(c.Stored(t.at))
	}
	saved := 0
	for cell := range c.book.Sheets[t.at.Sheet].Cells(t.formula.Range) {
		if c.HasSavedValue(cell) {
			saved++
		}
	}
	return saved == t.formula.Range.Rows()*t.formula.Range.Columns()
}

func (c *Calculator) compute(t *task) (formula.Value, error) {
	source := t.formula
	if !t.whole && (source.Kind == sheet.Array || source.Kind == sheet.DataTable) {
		whole, started := c.arrays[source]
		if !started {
			whole = &task{at: formula.Cell{Sheet: t.at.Sheet, Row: source.Range.Top, Column: source.Range.Left}, formula: source, whole: true}
			c.arrays[source] = whole
		}
		v, err := c.read(c.await(whole, started))
		return v.At(t.at.Row-source.Range.Top, t.at.Column-source.Range.Left), err
	}
	if source.Kind == sheet.DataTable {
		return c.dataTable(areaOf(t.at.Sheet, source.Range))
	}
	f, err := c.parse(source)
	if err != nil {
		c.seen |= live // It could refer to anything.
		return formula.Value{}, err
	}
	return c.evaluate(t, f)
}

// dataTable follows a what-if table's headings, which hold its formulas and inputs.
func (c *Calculator) dataTable(a formula.Area) (formula.Value, error) {
	top, left := max(a.Top-1, 1), max(a.Left-1, 1)
	c.touch(formula.Area{Sheet: a.Sheet, Top: top, Left: left, Bottom: top, Right: a.Right})
	c.touch(formula.Area{Sheet: a.Sheet, Top: top, Left: left, Bottom: a.Bottom, Right: left})
	return formula.Value{}, errors.New("a what-if data table cannot be recalculated")
}

func (c *Calculator) parse(source *sheet.Formula) (*formula.Formula, error) {
	if f := c.parsed[source]; f != nil {
		return f, nil
	}
	f, err := formula.ParseCell(source.Text)
	if source.Kind == sheet.Shared || c.moving {
		c.parsed[source] = f
	}
	return f, err
}

func siteOf(at formula.Cell, source *sheet.Formula) formula.Site {
	site := formula.Site{Cell: at}
	switch source.Kind {
	case sheet.Shared:
		site.Down, site.Across = at.Row-source.Row, at.Column-source.Column
	case sheet.Array:
		site.Array, site.Rows, site.Columns = true, source.Range.Rows(), source.Range.Columns()
	}
	return site
}

var errVolatile = errors.New("its value changes at each calculation")

func (c *Calculator) evaluate(t *task, f *formula.Formula) (formula.Value, error) {
	site, saved := siteOf(t.at, t.formula), c.isSaved(t)
	volatile := f.Volatile()
	frozen := saved && (volatile != "" || !c.book.Calculation.OnOpening) && !c.fromSaved && !c.iterating && c.isOutOfReach(f, site)
	if volatile != "" {
		c.noticeVolatile(t.at, volatile, frozen)
	}
	switch {
	case frozen && volatile != "":
		return formula.Value{}, errVolatile
	case frozen:
		return formula.Value{}, nil
	}
	c.unresolved = ""
	v, err := c.evaluator.Evaluate(f, site)
	// An error in the saved cell shows that Excel could not resolve it either.
	if err == nil && c.unresolved != "" && !c.fromSaved && (c.Stored(t.at).Kind != sheet.Error || v.At(0, 0).Kind() != formula.KindError) {
		err = errors.New(c.unresolved)
	}
	if rows, columns := v.Size(); err == nil && t.formula.Spills && !c.fromSaved && v.Kind() != formula.KindError && (rows != site.Rows || columns != site.Columns) {
		err = errors.New("its result no longer has the size that it spilled into when the file was saved")
	}
	// Having failed, or gone another way than Excel, we may have missed a live cell.
	if err != nil || saved && c.seen&live == 0 && !Agrees(v.At(0, 0), c.Stored(t.at)) {
		c.survey(f, site)
	}
	return v, err
}

func (c *Calculator) noticeVolatile(at formula.Cell, function string, frozen bool) {
	if frozen {
		c.notice(function, "%s uses %s, which Excel computes anew each time. The answer is for the value that was saved in the file.", c.Place(at).Cell(), function)
	} else {
		c.notice(function, "%s uses %s, so the answer may differ at another time.", c.Place(at).Cell(), function)
	}
}

// explain turns an error into a problem that names the cell where it arose.
func (c *Calculator) explain(t *task, o outcome) error {
	if inner := (model.Problem{}); errors.As(o.err, &inner) {
		return inner
	}
	why := "has no saved value and cannot be computed; open the file in Excel and save it"
	switch {
	case o.influence&decided != 0:
		why = "cannot be used in a model"
	case o.influence&changed != 0:
		why = "cannot be recomputed for the new values"
	}
	return model.Problem{Place: c.Place(t.at), Cause: fmt.Sprintf("%v, so =%s %s", o.err, Shorten(c.FormulaText(t.at)), why)}
}

// FormulaText gives a formula as Excel shows it in a cell.
func (c *Calculator) FormulaText(at formula.Cell) string {
	source := c.Stored(at).Formula
	if source == nil {
		return ""
	}
	text := source.Text
	switch site := siteOf(at, source); source.Kind {
	case sheet.DataTable:
		return "TABLE()"
	case sheet.Shared:
		if f, err := c.parse(source); err == nil {
			text = f.Shifted(site.Down, site.Across)
		}
	}
	return storagePrefixes.Replace(text)
}

var storagePrefixes = strings.NewReplacer("_xlfn.", "", "_xlws.", "", "_xlpm.", "", "_xlop.", "", "_xleta.", "")

// Graph holds the formulas of the decisions.
func (c *Calculator) Graph() *expr.Graph { return c.graph }

// Evaluator evaluates further formulas over the workbook.
func (c *Calculator) Evaluator() *formula.Evaluator { return c.evaluator }

// Notices are what the user should know of the cells computed so far.
func (c *Calculator) Notices() []string { return c.notices }

// notice keeps the first sentence on each topic.
func (c *Calculator) notice(topic, format string, args ...any) {
	if !c.noticed[topic] {
		c.noticed[topic], c.notices = true, append(c.notices, fmt.Sprintf(format, args...))
	}
}

// Computed is a cell with its value.
type Computed struct {
	At    formula.Cell
	Value formula.Value
}

// Live lists the cells computed so far that depend on an input, each after those that it reads.
func (c *Calculator) Live() []Computed {
	var cells []Computed
	for _, t := range c.finished {
		if t.err == nil {
			cells = append(cells, Computed{t.at, t.value})
		}
	}
	return cells
}
