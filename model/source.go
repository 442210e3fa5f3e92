package model

import "kaplan/internal/source"

// Source is the file that a model was read from. It is opaque: only the importer
// makes one, and only the solver and the exporter look inside.
type Source struct {
	// Path is the file or folder; for a model that is not on disk, only a name.
	Path string
	// Solver says that the variables are the decision cells of a Solver workbook.
	Solver bool
	// Copy describes a workbook that opens as the model that was read, with edits and overrides
	// applied. A Solver workbook also gets the solution, unless that is nil.
	Copy func(solution []float64) (source.Copy, error)

	// Sheet recalculates a Solver workbook; it is nil for any other model.
	Sheet source.Sheet
	// Stated is the model as it was read, whatever a program has changed since; or nil.
	Stated *Model
	// Restate is Copy for a model that differs from Stated. It gives nil if it does not.
	Restate func(changed *Model) (source.Copy, error)
}
