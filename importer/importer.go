// Package importer reads models from Excel workbooks, CSV files and folders of CSV
// files: table models, and workbooks with a Solver set-up.
package importer

import (
	"maps"
	"slices"

	"kaplan/internal/read/document"
	"kaplan/model"
)

// Options change a model as it is read. The zero value reads it as it stands.
type Options struct {
	// Set gives parameters new values, by name or by an address such as Plan!B2.
	// A value is a number such as "7" or "5%", or a vector such as "1, 2, 3".
	Set map[string]string
	// Relation is the direction of the rows that state none, as in the bare form.
	Relation model.Relation
	// Sheet chooses among several sheets that each hold a model.
	Sheet string
}

// Open reads the model in a file or a folder. The error, by errors.As, is a
// model.Problems that lists every fault found.
func Open(path string, options Options) (*model.Model, error) {
	d, err := document.Open(path)
	if err != nil {
		return nil, err
	}
	build := document.Options{Relation: string(options.Relation), Sheet: options.Sheet}
	for _, name := range slices.Sorted(maps.Keys(options.Set)) {
		build.Set = append(build.Set, document.Override{Name: name, Value: options.Set[name]})
	}
	return d.Build(build)
}
