package tabular

import "image/color"

// Look is how a cell of a sheet is formatted. A colour with no alpha is the usual one.
type Look struct {
	Bold, Italic bool
	Align        Alignment
	Fill, Ink    color.NRGBA
	// Borders has the widths of the left, top, right and bottom ones.
	Borders [4]float32
}

// Alignment places text across its cell.
type Alignment int

// The alignments. The usual one puts numbers on the right.
const (
	Usual Alignment = iota
	Left
	Centre
	Right
)

// Sign is a set of marks on a cell, each with a shape of its own.
type Sign uint8

// The signs.
const (
	Changed Sign = 1 << iota
	Binding
	Violated
)

// Role is what a block of cells is to the model.
type Role int

// The roles.
const (
	Decision Role = iota
	Objective
	Constraint
)

// Outline frames the cells that have a role.
type Outline struct {
	Block
	Role Role
}

// Meets says whether two blocks share a cell.
func (b Block) Meets(other Block) bool {
	return b.First.Row <= other.Last.Row && other.First.Row <= b.Last.Row && b.First.Column <= other.Last.Column && other.First.Column <= b.Last.Column
}
