// Package source is what a model keeps of the file that it came from, in terms that name no
// file format. The importer provides it; the solver and the exporter ask it questions.
package source

import "kaplan/internal/expr"

// Copy describes a workbook to be written. Only the exporter knows more of it.
type Copy interface {
	// Remarks are what the user should know about the copy.
	Remarks() []string
}

// Sheet is the workbook behind a model, whose cells have the last word on its values.
type Sheet interface {
	// Recalculate computes the model's cells at a point as Excel would.
	Recalculate(x []float64) Cells
	// Caveats are what the user should know of an answer whose decisions have these signs.
	Caveats(x []float64) []string
	// Value computes a cell or a defined name at a point.
	Value(x []float64, name string) (float64, error)
	// Headings has an entry for each block of decisions.
	Headings() []Headings
	// Formulas lists the cells that decisions reach, each after those that it reads.
	Formulas() []Formula
}

// Formula is a cell with its place in the model's graph.
type Formula struct {
	Node       expr.Node
	Cell, Text string
}

// Headings are the labels around a block of cells. Any may be empty.
type Headings struct {
	Title         string
	Rows, Columns []string
}

// Cells are a workbook's values at a point. One that is no number is NaN.
type Cells struct {
	Objective float64
	// Constraints has the value of each constraint's formula, in the order in which they were read.
	Constraints []float64
	// FirstDifference says in which cell the workbook and the model's formulas first part.
	FirstDifference func() string
}
