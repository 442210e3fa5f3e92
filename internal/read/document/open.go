package document

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"kaplan/internal/read/compound"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/tables"
	"kaplan/model"
)

// One of these is in the chain of the error for a workbook that stays locked.
var (
	ErrPasswordNeeded = compound.ErrPasswordNeeded
	ErrWrongPassword  = compound.ErrWrongPassword
)

// Open reads a workbook, a CSV file or a folder of them. It succeeds even if the model
// has faults, or there is none. The error is, or wraps, model.Problems.
func Open(path string) (*Document, error) { return OpenProtected(path, "") }

// OpenProtected is Open with a password, which a file that has none ignores.
func OpenProtected(path, password string) (*Document, error) {
	disk := stamp(path)
	book, err := readPath(path, disk.folder, password)
	if err != nil {
		return nil, asProblems(filepath.Base(path), err)
	}
	d := fromBook(book)
	if d.isPartOfFolder(filepath.Dir(path)) {
		if whole, err := openWithSiblings(path); err != nil || whole.kind == TableModel {
			return whole, err
		}
	}
	disk.name = book.File
	d.disk.Store(&disk)
	return d, nil
}

func readPath(path string, folder bool, password string) (*sheet.Book, error) {
	if folder {
		return sheet.OpenFolder(path, tables.Wanted)
	}
	data, err := sheet.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return readBook(filepath.Base(path), data, password)
}

// isPartOfFolder says whether the file is one table of a model that its folder holds.
// Solving variables.csv without constraints.csv would give a wrong answer.
func (d *Document) isPartOfFolder(folder string) bool {
	if d.original.Format != sheet.CSV || !d.layout.IsOneTable() {
		return false
	}
	files, _ := sheet.TextFiles(folder)
	return slices.ContainsFunc(files, func(file string) bool {
		return file != d.original.File && tables.Wanted(strings.TrimSuffix(file, filepath.Ext(file)))
	})
}

func openWithSiblings(path string) (*Document, error) {
	d, err := Open(filepath.Dir(path))
	if err == nil {
		d.original.Notes = append(d.original.Notes, filepath.Base(path)+" is one table of a model, so the other tables in its folder were read too.")
	}
	return d, err
}

// OpenBytes is Open for a file that is not on disk. The bytes must not change afterwards.
func OpenBytes(name string, data []byte) (*Document, error) {
	book, err := readBook(name, data, "")
	if err != nil {
		return nil, asProblems(name, err)
	}
	return fromBook(book), nil
}

// openError is a file's problem, which keeps its cause for errors.Is.
type openError struct {
	model.Problems
	cause error
}

func (e openError) Unwrap() []error { return []error{e.Problems, e.cause} }

func asProblems(file string, err error) error {
	fault := &sheet.ReadError{Cause: err.Error()}
	errors.As(err, &fault)
	place := model.Place{File: cmp.Or(fault.File, file), Sheet: fault.Sheet, Row: fault.Row, Column: fault.Column}
	problems := model.Problems{{Place: place, Cause: fault.Cause}}
	if errors.Is(err, ErrPasswordNeeded) || errors.Is(err, ErrWrongPassword) {
		return openError{problems, err}
	}
	return problems
}
