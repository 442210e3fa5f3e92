// Package solverbook turns a workbook of cell formulas and its Solver set-up into a
// model.
package solverbook

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Goal says what is wanted of the objective cell. The numbers are Solver's.
type Goal int

// The three goals.
const (
	Maximise Goal = iota + 1
	Minimise
	Reach // make it equal to the target
)

// Relation is the condition of a constraint. The numbers are Solver's.
type Relation int

// The six relations.
const (
	AtMost Relation = iota + 1
	Equal
	AtLeast
	Integer
	Binary
	AllDifferent
)

// String gives the relation as Solver's dialog shows it.
func (r Relation) String() string {
	if r < AtMost || r > AllDifferent {
		return "?"
	}
	return [...]string{"<=", "=", ">=", "int", "bin", "dif"}[r-1]
}

// Setup is what Solver's dialog holds. References are written as in that dialog;
// those with no sheet are on Sheet.
type Setup struct {
	Sheet          string
	Objective      string // a cell; empty if any feasible point will do
	Goal           Goal
	Target         float64
	Decisions      string // ranges, separated by commas
	Constraints    []Constraint
	NonNegative    bool // decisions with no lower limit of their own are at least 0
	IgnoreIntegers bool
	// SignUnstated says that the file is silent on NonNegative, which is then off.
	SignUnstated bool
}

// Constraint is one line of the dialog. Right is unused from Integer on.
type Constraint struct {
	Left     string
	Relation Relation
	Right    string
}

// String gives the constraint as Solver's dialog lists it.
func (c Constraint) String() string {
	return strings.TrimSpace(c.Left + " " + c.Relation.String() + " " + c.Right)
}

const namePrefix = "solver_"

// storedSetup is one sheet's Solver names, in lower case and without the prefix.
type storedSetup map[string]string

// storedSetups finds the Solver names of each sheet. Some programs save them for
// the whole workbook; those belong to the sheet of their first decision cell.
func storedSetups(book *sheet.Book) map[*sheet.Sheet]storedSetup {
	setups, sheets := map[*sheet.Sheet]storedSetup{}, map[string]*sheet.Sheet{}
	for _, s := range book.Sheets {
		sheets[fold(s.Name)] = s
	}
	for _, n := range book.Names {
		key, isSolvers := strings.CutPrefix(fold(n.Name), namePrefix)
		if s, found := sheets[fold(n.Scope)]; isSolvers && (found || n.Scope == "") {
			if setups[s] == nil {
				setups[s] = storedSetup{}
			}
			setups[s][key] = strings.TrimPrefix(strings.TrimSpace(n.RefersTo), "=")
		}
	}
	if f, err := formula.ParseCell(setups[nil]["adj"]); err == nil {
		if s := sheets[fold(f.FirstSheet())]; s != nil && setups[s]["adj"] == "" {
			setups[s] = setups[nil]
		}
	}
	return setups
}

func fold(name string) string { return strings.ToLower(name) }

// Sheets lists the sheets that have a Solver set-up. One whose decision cells were
// deleted is listed only if there is no other.
func Sheets(book *sheet.Book) []string {
	var whole, broken []string
	setups := storedSetups(book)
	for _, s := range book.Sheets {
		switch decisions := setups[s]["adj"]; {
		case strings.Contains(decisions, "#REF!"):
			broken = append(broken, s.Name)
		case decisions != "":
			whole = append(whole, s.Name)
		}
	}
	if len(whole) == 0 {
		return broken
	}
	return whole
}

// Read gives the set-up stored for a sheet. Its references are checked by Build.
func Read(book *sheet.Book, sheetName string) (Setup, error) {
	s := book.Sheet(sheetName)
	stored := storedSetups(book)[s]
	if s == nil || stored["adj"] == "" {
		return Setup{}, model.Problems{{Place: model.Place{File: book.File}, Cause: fmt.Sprintf("there is no sheet %q with a Solver set-up", sheetName)}}
	}
	r := setupReader{stored: stored, Calculator: calc.New(book), sheet: slices.Index(book.Sheets, s)}
	setup := Setup{
		Sheet: s.Name, Objective: r.reference("opt"), Goal: Goal(r.code("typ", 1, 1, int(Reach))), Decisions: r.reference("adj"),
		NonNegative: stored["neg"] == "1", IgnoreIntegers: stored["rlx"] == "1", SignUnstated: stored["neg"] == "",
	}
	if setup.Goal == Reach && stored["val"] != "" {
		setup.Target = r.number("val")
	}
	// The larger Solvers keep further blocks of decisions in numbered names.
	for i := 1; stored["adj"+strconv.Itoa(i)] != ""; i++ {
		setup.Decisions += "," + r.reference("adj"+strconv.Itoa(i))
	}
	for i := range r.code("num", 0, 0, len(stored)) {
		setup.Constraints = append(setup.Constraints, r.constraint(strconv.Itoa(i+1)))
	}
	if len(r.problems) > 0 {
		return Setup{}, r.problems
	}
	return setup, nil
}

type setupReader struct {
	*calc.Calculator
	stored   storedSetup
	sheet    int
	problems model.Problems
}

func (r *setupReader) damaged(key string) {
	state := "is missing"
	if r.stored[key] != "" {
		state = "holds " + calc.Shorten(r.stored[key])
	}
	r.problems = append(r.problems, model.Problem{
		Place: r.Place(formula.Cell{Sheet: r.sheet}),
		Cause: fmt.Sprintf("the Solver set-up is damaged: the hidden name %s%s %s; enter it again in Solver's dialog", namePrefix, key, state),
	})
}

// number reads a setting; NaN if it is no number.
func (r *setupReader) number(key string) float64 {
	if f, err := formula.ParseCell(r.stored[key]); err == nil {
		v, err := r.Evaluator().Evaluate(f, formula.Site{Cell: formula.Cell{Sheet: r.sheet}})
		if v = r.Evaluator().Numeric(v); err == nil && v.Kind() == formula.KindNumber {
			return v.Number()
		}
	}
	r.damaged(key)
	return math.NaN()
}

// code reads a whole number within limits. With a fallback below them it is required.
func (r *setupReader) code(key string, fallback, least, most int) int {
	if r.stored[key] == "" && fallback >= least {
		return fallback
	}
	x := r.number(key)
	if x >= float64(least) && x <= float64(most) && x == math.Trunc(x) {
		return int(x)
	}
	if !math.IsNaN(x) {
		r.damaged(key)
	}
	return fallback
}

// reference gives a name's text without the set-up's own sheet.
func (r *setupReader) reference(key string) string {
	f, err := formula.ParseCell(r.stored[key])
	if err != nil {
		return r.stored[key]
	}
	return f.Rewrite(func(ref formula.Reference) formula.Reference {
		if strings.EqualFold(ref.Sheet, r.Book().Sheets[r.sheet].Name) && !ref.SpansSheets() {
			ref.Sheet = ""
		}
		return ref.Fixed(false)
	})
}

func (r *setupReader) constraint(number string) Constraint {
	c := Constraint{Left: r.reference("lhs" + number), Relation: Relation(r.code("rel"+number, 0, 1, int(AllDifferent)))}
	if c.Left == "" {
		r.damaged("lhs" + number)
	}
	if c.Relation < Integer {
		if c.Right = r.reference("rhs" + number); c.Right == "" {
			r.damaged("rhs" + number)
		}
	}
	return c
}

// Names gives the hidden names in which Solver stores the set-up.
func (s Setup) Names() ([]sheet.Name, error) {
	var names []sheet.Name
	var problems model.Problems
	store := func(key, text string) {
		names = append(names, sheet.Name{Name: namePrefix + key, Scope: s.Sheet, RefersTo: text, Hidden: true})
	}
	storeFormula := func(key, text string) {
		f, err := formula.ParseCell(text)
		if err != nil {
			problems = append(problems, model.Problem{Place: model.Place{Sheet: s.Sheet}, Cause: fmt.Sprintf("%q in the Solver set-up: %v", calc.Shorten(text), err)})
			return
		}
		store(key, strings.TrimPrefix(strings.TrimSpace(f.Stored(s.qualify)), "="))
	}
	storeFormula("adj", s.Decisions)
	if strings.TrimSpace(s.Objective) == "" {
		store("opt", "")
	} else {
		storeFormula("opt", s.Objective)
	}
	yesOrNo := map[bool]string{true: "1", false: "2"}
	store("typ", strconv.Itoa(int(max(s.Goal, Maximise))))
	store("val", strings.ToUpper(sheet.FormatNumber(s.Target)))
	store("neg", yesOrNo[s.NonNegative])
	store("rlx", yesOrNo[s.IgnoreIntegers])
	store("ver", "3")
	store("num", strconv.Itoa(len(s.Constraints)))
	words := map[Relation]string{Integer: `"integer"`, Binary: `"binary"`, AllDifferent: `"AllDifferent"`}
	for i, c := range s.Constraints {
		number := strconv.Itoa(i + 1)
		if word, isWord := words[c.Relation]; isWord {
			c.Right = word
		}
		storeFormula("lhs"+number, c.Left)
		store("rel"+number, strconv.Itoa(int(c.Relation)))
		storeFormula("rhs"+number, c.Right)
	}
	if len(problems) > 0 {
		return nil, problems
	}
	return names, nil
}

func (s Setup) qualify(r formula.Reference) formula.Reference {
	if r.Sheet == "" {
		r.Sheet = s.Sheet
	}
	return r.Fixed(true)
}
