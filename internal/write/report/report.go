// Package report writes the report workbook: a copy of the model's own, with sheets
// added for the result.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/read/sheet"
	"kaplan/internal/sweep"
	"kaplan/internal/write/atomicfile"
	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

// Content is what a report holds: a result, a sweep, or both.
type Content struct {
	Model  *model.Model
	Result *solver.Result
	Sweep  *sweep.Result
	// Overrides say how the model was made to differ from its file, such as "budget=12".
	Overrides []string
	// Notify, if set, is told what the user should know about the copy. The summary says it too.
	Notify func(note string)
}

// The sheets of a report.
const (
	summaryName     = "Summary"
	solutionName    = "Solution"
	constraintsName = "Constraint values"
	historyName     = "Bound history"
	sensitivityName = "Sensitivity"
	sweepTableName  = "Sweep table"
	sweepName       = "Sweep"
	sweepValuesName = "Sweep solutions"
)

// Save writes the report to path, whose old contents stay whole if that fails.
func Save(path string, c Content) error {
	book, err := c.workbook(path)
	if err != nil {
		return fmt.Errorf("%s was not saved: %w", path, err)
	}
	return atomicfile.Write(path, book.Write)
}

// SuggestName gives a path for the report, beside the model's file.
func SuggestName(modelPath string) string {
	stem, ending := filepath.Clean(modelPath), ".xlsx"
	if packed := filepath.Ext(stem); strings.EqualFold(packed, ".gz") {
		stem = strings.TrimSuffix(stem, packed)
	}
	old := filepath.Ext(stem)
	if strings.EqualFold(old, ".xlsm") {
		ending = old
	}
	if modelPath == "" {
		return "report" + ending
	}
	return strings.TrimSuffix(strings.TrimSuffix(stem, old), " report") + " report" + ending
}

func (c Content) workbook(path string) (*xlsx.Workbook, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	base, err := c.copyOfModel()
	if err != nil && (errors.As(err, new(changedError)) || c.Model.Source.Solver || xlsx.CheckExtension(c.Model.Source.Path) == nil) {
		return nil, err
	} else if err != nil {
		// A text file can hold what a sheet cannot, and its result is still worth having.
		base = sheet.Copy{Notes: []string{"The model is left out of this report, because " + err.Error() + "."}}
	}
	book, err := xlsx.FromCopy(base)
	if err != nil {
		return nil, err
	}
	dropped, err := book.SuitTo(path)
	if err != nil {
		return nil, err
	}
	c, notes := c.fitted()
	if notes = append(notes, base.Remarks()...); dropped {
		notes = append(notes, "The workbook's macros are left out of this report. Save it as .xlsm to keep them.")
	}
	for i := 0; c.Notify != nil && i < len(notes); i++ {
		c.Notify(notes[i])
	}
	return book, install(book, c.sheets(notes))
}

func (c Content) check() error {
	switch {
	case c.Model == nil || c.Result == nil && c.Sweep == nil:
		return errors.New("there is no result to report")
	case c.Result != nil:
		return CheckResult(c.Model, c.Result)
	}
	return nil
}

// CheckResult finds a result that cannot be that of the model.
func CheckResult(m *model.Model, r *solver.Result) error {
	if m == nil || len(r.Variables) != len(m.Variables) || len(r.Constraints) != len(m.Constraints) {
		return errors.New("the result is not that of this model")
	}
	return nil
}

func (c Content) copyOfModel() (sheet.Copy, error) {
	from := c.Model.Source
	if from.Restate != nil {
		if restated, err := from.Restate(c.Model); err != nil {
			return sheet.Copy{}, changedError{err}
		} else if restated != nil {
			return restated.(sheet.Copy), nil
		}
	}
	if from.Copy == nil {
		return sheet.Copy{}, nil
	}
	var solution []float64
	for i := 0; c.Result != nil && phrase.HasPoint(c.Result) && i < len(c.Result.Variables); i++ {
		solution = append(solution, c.Result.Variables[i].Value)
	}
	copied, err := from.Copy(solution)
	if err != nil {
		return sheet.Copy{}, err
	}
	return copied.(sheet.Copy), nil
}

// changedError says that a program has changed the model in a way that its file cannot show.
type changedError struct{ error }

// fitted gives the content with a history that fits a sheet, and notes on what is left out.
func (c Content) fitted() (_ Content, notes []string) {
	if c.Result != nil && len(c.Result.History) > tableRows {
		notes = append(notes, fmt.Sprintf("The history of %s is longer than a sheet. It is thinned to %s, evenly spaced, with the first and the last.",
			phrase.Count(len(c.Result.History), "step"), phrase.Count(tableRows, "row")))
		c.Result = new(*c.Result)
		c.Result.History = thin(c.Result.History, tableRows)
	}
	if max(len(c.Model.Variables), len(c.Model.Constraints)) > tableRows {
		notes = append(notes, "A sheet holds only the first "+phrase.Count(tableRows, "row")+" of a table. The JSON result has them all.")
	}
	return c, notes
}

func (c Content) sheets(notes []string) []xlsx.Sheet {
	sheets := []xlsx.Sheet{c.summary(notes)}
	if c.Result != nil {
		sheets = append(sheets, solutionSheet(c.Model, c.Result), constraintsSheet(c.Model, c.Result), historySheet(c.Result.History))
		if a := c.Result.Advice; a != nil && a.Costs != nil && len(a.Costs)+len(a.Limits) < tableRows/2 {
			sheets = append(sheets, sensitivitySheet(c.Model, c.Result))
		}
	}
	if c.Sweep != nil && c.Sweep.IsTwoWay() {
		sheets = append(sheets, heatSheet(c.Sweep))
	}
	if c.Sweep != nil {
		sheets = append(sheets, sweepSheet(c.Sweep), sweepValuesSheet(c.Model, c.Sweep))
	}
	return sheets
}

// install puts the sheets in the place of an earlier report's, and opens the workbook at the first.
func install(book *xlsx.Workbook, sheets []xlsx.Sheet) error {
	earlier := slices.DeleteFunc(book.Sheets(), func(name string) bool { return !isOurs(book, name) })
	leftOver := slices.Clone(earlier)
	for i := range sheets {
		name := freeName(book, sheets[i].Name)
		sheets[i].Name, leftOver = name, slices.DeleteFunc(leftOver, func(old string) bool { return strings.EqualFold(old, name) })
	}
	for _, name := range leftOver {
		sheets = append(sheets, emptied(name))
	}
	for _, s := range sheets {
		s.TabColour = xlsx.Navy
		if err := book.Put(s); err != nil {
			return err
		}
		book.Define(sheet.Name{Name: sheet.ReportMarker, Scope: s.Name, RefersTo: marker(s.Name), Hidden: true})
	}
	used, err := book.Outdate(earlier)
	for _, name := range leftOver {
		if err == nil && !slices.Contains(used, name) {
			err = book.Remove(name)
		}
	}
	return cmp.Or(err, book.Activate(sheets[0].Name))
}

// emptied stands in for a sheet of an earlier report that this one lacks. It stays if the
// user's formulas refer to it, which removing it would break.
func emptied(name string) xlsx.Sheet {
	note := xlsx.Text("The latest report has nothing for this sheet. It is kept because other cells refer to it.", nil)
	return xlsx.Sheet{Name: name, Rows: slices.Values([]xlsx.Row{{Cells: []xlsx.Cell{note}}})}
}

// marker is the value of the name that marks a sheet as a report's. It repeats the
// sheet's name, so a sheet that the user renames or copies becomes theirs, and is kept.
func marker(sheetName string) string { return `"` + sheetName + `"` }

// isOurs says that a sheet is an earlier report's. One to which the user has added a table is theirs.
func isOurs(book *xlsx.Workbook, name string) bool {
	return strings.EqualFold(book.Lookup(name, sheet.ReportMarker), marker(name)) && !book.HasAdditions(name)
}

// freeName gives the wanted name, or a variant of it if the user has a sheet so named.
func freeName(book *xlsx.Workbook, wanted string) string {
	name := wanted
	for n := 1; book.Has(name) && !isOurs(book, name); n++ {
		if name = wanted + " (Kaplan " + strconv.Itoa(n) + ")"; n == 1 {
			name = wanted + " (Kaplan)"
		}
	}
	return name
}
