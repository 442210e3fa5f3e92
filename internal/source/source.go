// Package source is what a model keeps of the file that it came from, in terms that name no
// file format. The importer provides it; the solver and the exporter ask it questions.
package source

// Copy describes a workbook to be written. Only the exporter knows more of it.
type Copy interface {
	// Remarks are what the user should know about the copy.
	Remarks() []string
}
