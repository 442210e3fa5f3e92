// Package exporter writes a result as a report workbook or as JSON.
package exporter

import (
	"io"

	"kaplan/internal/write/atomicfile"
	"kaplan/internal/write/jsonout"
	"kaplan/internal/write/report"
	"kaplan/model"
	"kaplan/solver"
)

// ErrLocked is in the chain of Save's error when another program, such as Excel, has
// the file open. Saving again may then succeed.
var ErrLocked = atomicfile.ErrLocked

// Save writes the report of solving m to a path that ends in .xlsx or .xlsm. The
// report is a copy of the model's workbook with sheets added, so it opens as a model
// again. If saving fails, a file already at path is left as it was.
func Save(path string, m *model.Model, r *solver.Result) error {
	return report.Save(path, report.Content{Model: m, Result: r})
}

// WriteJSON writes the result of solving m as the object that "kaplan solve --json" prints.
func WriteJSON(w io.Writer, m *model.Model, r *solver.Result) error {
	return jsonout.Write(w, jsonout.Solved(m, r))
}
