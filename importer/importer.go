// Package importer reads table models and workbooks with a Solver set-up, from .xlsx, .xls and
// .ods files, CSV files and folders of them, and it reads MPS and LP files. A file's format is
// told from its contents. The package also builds models that a program defines.
package importer

import (
	"cmp"
	"maps"
	"slices"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/document"
	"kaplan/internal/source"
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
	file, err := Load(path)
	if err != nil {
		return nil, err
	}
	return file.Build(options)
}

// File is a file or a folder that has been read once, to build any number of models from.
// It never changes, so goroutines may share it.
type File document.Document

// Load reads a file or a folder. It succeeds even if the model has faults, or there is none.
func Load(path string) (*File, error) {
	d, err := document.Open(path)
	return (*File)(d), err
}

// One of these is in the chain of the error for a workbook that has a password.
var (
	ErrPasswordNeeded = document.ErrPasswordNeeded
	ErrWrongPassword  = document.ErrWrongPassword
)

// LoadProtected is Load with a password, which a file that has none ignores. The password
// stays in memory only, to protect the file's reports and copies.
func LoadProtected(path, password string) (*File, error) {
	d, err := document.OpenProtected(path, password)
	return (*File)(d), err
}

// LoadBytes is Load for a file that is not on disk. The bytes must not change afterwards.
func LoadBytes(name string, data []byte) (*File, error) {
	d, err := document.OpenBytes(name, data)
	return (*File)(d), err
}

// Build makes the file's model, with each of the options applied in turn. The error is as for Open.
func (f *File) Build(options ...Options) (*model.Model, error) {
	return (*document.Document)(f).Build(merged(options))
}

// With gives the file with the options applied as edits, so that a copy of it holds them.
func (f *File) With(options ...Options) (*File, error) {
	d, err := (*document.Document)(f).With(merged(options))
	return (*File)(d), err
}

func merged(options []Options) (all document.Options) {
	for _, o := range options {
		all.Relation, all.Sheet = cmp.Or(string(o.Relation), all.Relation), cmp.Or(o.Sheet, all.Sheet)
		for _, name := range slices.Sorted(maps.Keys(o.Set)) {
			all.Set = append(all.Set, document.Override{Name: name, Value: o.Set[name]})
		}
	}
	return all
}

// Recalculate computes every formula of a workbook, whether or not it holds a model, and
// compares each with its saved value. The result is for exporter.Report.
func (f *File) Recalculate() *source.Audit { return calc.Audit((*document.Document)(f).Book()) }
