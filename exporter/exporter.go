// Package exporter writes a result as a report workbook or as JSON.
package exporter

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"kaplan/importer"
	"kaplan/internal/read/document"
	"kaplan/internal/source"
	"kaplan/internal/sweep"
	"kaplan/internal/write/atomicfile"
	"kaplan/internal/write/jsonout"
	"kaplan/internal/write/report"
	"kaplan/internal/write/save"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

// ErrLocked is in the chain of Save's error when another program, such as Excel, has
// the file open. Saving again may then succeed.
var ErrLocked = atomicfile.ErrLocked

// Save writes the report of solving m to a path that ends in .xlsx or .xlsm. The
// report is a copy of the model's workbook with sheets added, so it opens as a model
// again. If saving fails, a file already at path is left as it was.
//
// A sense, bound, relation or limit that was changed in m is written into a table model's
// copy. Any other change to the problem is an error, as the copy would contradict the result.
func Save(path string, m *model.Model, r *solver.Result) error {
	return Report{Model: m, Result: r}.Save(path)
}

// WriteJSON writes the result of solving m as the object that "kaplan solve --json" prints.
func WriteJSON(w io.Writer, m *model.Model, r *solver.Result) error {
	if m == nil || r == nil {
		return errors.New("there is no result to write")
	}
	return Report{Model: m, Result: r}.WriteJSON(w)
}

// Report is all that there is to say of a model. Any part may be absent.
type Report struct {
	Model    *model.Model
	Result   *solver.Result
	Analysis *solver.Analysis
	Sweep    *sweep.Result // opaque: only the command line and the window make one
	Audit    *source.Audit // from importer.File.Recalculate

	// Overrides say how the model was made to differ from its file, such as "budget = 12".
	Overrides []string
	// Notify is told what the user should know about a saved workbook. Its summary says it too.
	Notify func(note string)

	// Fault gives the JSON object the status "error".
	Fault error
	// Reading and Writing are the times that the JSON object gives for those.
	Reading, Writing time.Duration
}

// Save writes the result and the sweep as the function Save does.
func (r Report) Save(path string) error {
	if r.Model != nil && r.Result != nil {
		r.Result = solver.AdviseBriefly(context.Background(), r.Model, r.Result)
	}
	return report.Save(path, report.Content{Model: r.Model, Result: r.Result, Sweep: r.Sweep, Overrides: r.Overrides, Notify: r.Notify})
}

// WriteJSON writes the object of "kaplan solve", or else that of "kaplan sweep" or "kaplan check".
func (r Report) WriteJSON(w io.Writer) error {
	switch {
	case r.Result != nil:
		if err := report.CheckResult(r.Model, r.Result); err != nil {
			return err
		}
		object := jsonout.Solved(r.Model, r.Result)
		object.Seconds.Read, object.Seconds.Write = r.Reading.Seconds(), r.Writing.Seconds()
		if r.Fault != nil {
			object.Fail(r.Fault)
		}
		return jsonout.Write(w, object)
	case r.Sweep != nil:
		return jsonout.Write(w, jsonout.Swept(r.Sweep, r.Fault))
	case r.Analysis != nil && r.Model != nil || r.Audit != nil:
		return jsonout.Write(w, jsonout.Checked(r.Model, r.Analysis, r.Audit, r.Fault))
	}
	return jsonout.Write(w, jsonout.Failed(cmp.Or(r.Fault, errors.New("there is no result to write"))))
}

// CheckName says why a report cannot be saved under a name, if it cannot.
func CheckName(path string) error { return xlsx.CheckExtension(path) }

// SuggestName gives a path for the report of the model in a file, beside that file.
func SuggestName(modelPath string) string { return report.SuggestName(modelPath) }

// SaveFile writes a file that was loaded, or edited in the window: as a workbook if path ends
// in .xlsx or .xlsm, and otherwise as CSV.
func SaveFile(path string, file *importer.File) error {
	return save.Document(path, (*document.Document)(file))
}
