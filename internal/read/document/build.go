package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/solverbook"
	"kaplan/internal/read/tables"
	"kaplan/internal/source"
	"kaplan/model"
)

// Options change a model as it is built.
type Options struct {
	Set      []Override
	Relation string // for the bare form, and for rows that state none
	Sheet    string // of several that hold a model
}

// Override is a new value for a parameter: a number, or a vector's between commas.
type Override struct{ Name, Value string }

// RelationError says that the direction of the bare form's rows must be given.
type RelationError = tables.RelationError

// SheetError says that one of several sheets must be chosen.
type SheetError struct {
	model.Problems
	Sheets []string
}

func (e *SheetError) Unwrap() error { return e.Problems }

// NotModelError says that the file is neither a table model nor a Solver workbook.
type NotModelError struct{ model.Problems }

func (e *NotModelError) Unwrap() error { return e.Problems }

// maxCoefficients keeps a short file from filling the memory when its sums are flattened.
const maxCoefficients = 40_000_000

// Build makes the model. Every error is, or wraps, model.Problems.
func (d *Document) Build(options Options) (*model.Model, error) {
	d, err := d.With(options)
	if err != nil {
		return nil, err
	}
	var m *model.Model
	if d.kind == TableModel {
		m, err = d.buildTables()
	} else {
		m, err = d.buildSolver()
	}
	if err != nil {
		return nil, err
	}
	roots := []expr.Node{m.Objective}
	for _, c := range m.Constraints {
		roots = append(roots, c.Formula)
	}
	if m.Graph.ExpandsPast(roots, maxCoefficients) {
		return nil, d.problem("multiplied out, the formulas pass the limit of %d million coefficients; "+
			"make a total that many of them share a variable of its own", maxCoefficients/1_000_000)
	}
	stated := *m
	stated.Variables, stated.Constraints = slices.Clone(m.Variables), slices.Clone(m.Constraints)
	m.Source = model.Source{
		Path: cmp.Or(d.Path(), d.Name()), Solver: d.kind == SolverWorkbook, Sheet: m.Source.Sheet, Stated: &stated,
		Copy:    func(solution []float64) (source.Copy, error) { return d.copyWith(stated.Variables, solution) },
		Restate: func(changed *model.Model) (source.Copy, error) { return d.restate(&stated, changed) },
	}
	return m, nil
}

// With applies options as edits, so that a copy of the result holds them.
func (d *Document) With(options Options) (_ *Document, err error) {
	if options.Sheet != "" {
		if d, err = d.Choose(options.Sheet); err != nil {
			return nil, err
		}
	}
	switch {
	case d.kind == Plain:
		return nil, &NotModelError{d.problem("%s", d.whyNoModel())}
	case d.sheet == "" && (d.kind == SolverWorkbook || d.layout.Choices != nil):
		return nil, &SheetError{d.problem("there is a model on each of the sheets %s; choose one with --sheet", listed(d.Sheets())), d.Sheets()}
	}
	var problems model.Problems
	apply := func(next *Document, err error) {
		if err != nil {
			problems = append(problems, d.problem("%v", err)...)
		} else {
			d = next
		}
	}
	for _, o := range options.Set {
		apply(d.SetParameter(o.Name, o.Value))
	}
	if options.Relation != "" && d.kind == TableModel {
		apply(d.withRelation(options.Relation))
	}
	if problems != nil {
		return nil, problems
	}
	return d, nil
}

func (d *Document) withRelation(text string) (*Document, error) {
	relation, ok := tables.ParseRelation(text)
	if !ok {
		return nil, fmt.Errorf("%q is not a relation: <=, >= or =", text)
	}
	return d.SetSetting(tables.RelationSetting, string(relation))
}

func (d *Document) whyNoModel() string {
	const elsewhere = `; "kaplan template" writes an example, and the window can make a model from ranges that you pick`
	switch d.original.Format {
	case sheet.Folder:
		return "there is no model in this folder: it needs variables.csv, or c.csv, A.csv and b.csv"
	case sheet.CSV:
		return "there is no model in this file: it needs a row [Variables] and a table below it" + elsewhere
	}
	return "there is no model in this workbook: it has neither a sheet named Variables nor a Solver set-up" + elsewhere
}

func (d *Document) buildTables() (*model.Model, error) {
	m, err := d.layout.Build()
	if others := solverbook.Sheets(d.original); err == nil && len(others) > 0 {
		m.Warnings = append(m.Warnings, "The model was read from the tables. The Solver set-up on "+listed(others)+" is used if that sheet is chosen, with --sheet.")
	}
	return m, err
}

func (d *Document) buildSolver() (*model.Model, error) {
	setup, err := d.Setup()
	if err != nil {
		return nil, err
	}
	m, err := solverbook.Build(d.Book(), setup, d.overrides)
	if err == nil {
		m.Warnings = slices.Concat(d.original.Notes, m.Warnings)
	}
	return m, err
}

// Setup gives the Solver set-up of the chosen sheet.
func (d *Document) Setup() (solverbook.Setup, error) {
	if i := d.setupIndex(d.sheet); i >= 0 {
		setup := d.setups[i]
		setup.Constraints = slices.Clone(setup.Constraints)
		return setup, nil
	}
	setup, err := solverbook.Read(d.Book(), d.sheet)
	return withLibreOfficeOptions(setup, d.Book()), err
}

func (d *Document) setupIndex(name string) int {
	return slices.IndexFunc(d.setups, func(s solverbook.Setup) bool { return s.Sheet == name })
}

// WithSetup gives a workbook a Solver set-up, or a changed one, and chooses its sheet.
func (d *Document) WithSetup(setup solverbook.Setup) (*Document, error) {
	s := d.Book().Sheet(setup.Sheet)
	switch {
	case d.original.Original == nil:
		return nil, errors.New("a Solver set-up needs an Excel workbook with formulas")
	case s == nil:
		return nil, fmt.Errorf("the workbook has no sheet %q", setup.Sheet)
	}
	setup.Sheet, setup.Constraints = s.Name, slices.Clone(setup.Constraints)
	if _, err := setup.Names(); err != nil {
		return nil, err
	}
	next := *d
	next.kind, next.sheet = SolverWorkbook, s.Name
	next.setups = append(slices.DeleteFunc(slices.Clone(d.setups), func(old solverbook.Setup) bool { return old.Sheet == s.Name }), setup)
	return &next, nil
}

// SetParameter gives a parameter a new value. In a workbook, it may be any input cell
// or defined name.
func (d *Document) SetParameter(name, value string) (*Document, error) {
	if d.kind != SolverWorkbook {
		return d.edit(func(l *tables.Layout) (*tables.Layout, error) { return l.SetParameter(name, value) })
	}
	values, err := parseValues(value)
	if err != nil {
		return nil, fmt.Errorf("%w, for %s", err, name)
	}
	next := *d
	next.overrides = slices.DeleteFunc(slices.Clone(d.overrides), func(o solverbook.Override) bool { return strings.EqualFold(o.Name, name) })
	next.overrides = append(next.overrides, solverbook.Override{Name: name, Values: values})
	return &next, nil
}

// parseValues reads numbers between semicolons, or if there are none, between commas.
func parseValues(text string) ([]float64, error) {
	separator := ","
	if strings.Contains(text, ";") || strings.Contains(text, ".") && notation.ParseNumber(text).Fits != 0 {
		separator = ";"
	}
	var values []float64
	for entry := range strings.SplitSeq(text, separator) {
		n := notation.ParseNumber(entry)
		if n.Fits == 0 || n.Ambiguous() && strings.Contains(entry, ",") {
			return nil, fmt.Errorf("%q is not a number written with a decimal point", notation.Trim(entry))
		}
		values = append(values, n.Value(notation.Point))
	}
	return values, nil
}
