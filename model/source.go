package model

import "kaplan/internal/read/sheet"

// Source is the file that a model was read from. It is opaque: only the importer
// makes one, and only the exporter looks inside.
type Source struct {
	// Path is the file or folder; for a model that is not on disk, only a name.
	Path string
	// Solver says that the variables are the decision cells of a Solver workbook.
	Solver bool
	// Copy describes a workbook that opens as this model, with edits and overrides
	// applied. A Solver workbook also gets the solution, unless that is nil.
	Copy func(solution []float64) (sheet.Copy, error)
}
