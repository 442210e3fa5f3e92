package source

// Audit compares a workbook's formulas, as computed here, with the values saved in it.
type Audit struct {
	Formulas, Agree int
	Differ          []Difference
	Unsupported     []Unsupported
}

// Difference is a cell whose formula does not come to its saved value.
type Difference struct {
	Cell, Formula   string
	Saved, Computed Entry
}

// Unsupported is a cell whose formula cannot be computed or compared.
type Unsupported struct{ Cell, Cause string }

// Entry is what a cell holds. Text is how it reads, whatever its kind.
type Entry struct {
	IsNumber bool
	Number   float64
	Text     string
}
