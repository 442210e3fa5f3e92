// Package document opens a file once and builds models from it, for the command line,
// sweeps and the window. A Document never changes: an edit gives a new one that shares
// the rest, so any goroutine may use any version.
package document

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"kaplan/internal/read/sheet"
	"kaplan/internal/read/solverbook"
	"kaplan/internal/read/tables"
	"kaplan/model"
)

// Kind says what sort of model a document holds.
type Kind uint8

// The kinds of document.
const (
	Plain Kind = iota // no model
	TableModel
	SolverWorkbook
)

// Document is an opened file or folder, with any edits.
type Document struct {
	disk     *atomic.Pointer[onDisk] // shared by all versions
	edits    int                     // to the tables
	original *sheet.Book
	layout   *tables.Layout
	kind     Kind
	sheet    string // the chosen one, or the only one with a Solver set-up

	setups    []solverbook.Setup // made or changed here
	overrides []solverbook.Override
}

// New gives a table model with no variables yet.
func New() *Document {
	variables := grid{}
	variables.addText(variableHeadings...)
	return fromBook(&sheet.Book{File: "New model", Sheets: []*sheet.Sheet{settingsSheet(model.Maximise), sheet.New(Variables, variables.cells...)}})
}

var variableHeadings = []string{"Name", "Objective", "Lower", "Upper"}

func settingsSheet(sense model.Sense) *sheet.Sheet {
	settings := grid{}
	settings.addText("Setting", "Value")
	settings.addText("Sense", string(sense))
	return sheet.New(Settings, settings.cells...)
}

func fromBook(book *sheet.Book) *Document {
	d := &Document{disk: &atomic.Pointer[onDisk]{}, original: book, layout: tables.Find(book, "")}
	d.disk.Store(&onDisk{name: book.File})
	solverSheets := solverbook.Sheets(book)
	switch {
	case len(solverSheets) > 0 && !d.layout.IsSurelyModel():
		if d.kind = SolverWorkbook; len(solverSheets) == 1 {
			d.sheet = solverSheets[0]
		}
	case d.layout.IsModel():
		d.kind, d.layout = TableModel, d.layout.Computed()
	}
	return d
}

// Path is the file or folder on disk; empty if there is none.
func (d *Document) Path() string { return d.disk.Load().path }

// Name is what to call the document.
func (d *Document) Name() string { return d.disk.Load().name }

// Kind says what sort of model the document holds.
func (d *Document) Kind() Kind { return d.kind }

// Book gives the document's sheets, with a table model's edits.
func (d *Document) Book() *sheet.Book { return d.layout.Book }

// Sheets lists the sheets that hold a model of their own.
func (d *Document) Sheets() []string {
	var names []string
	holders := slices.Concat(d.layout.Choices, solverbook.Sheets(d.original))
	for _, s := range d.original.Sheets {
		if slices.Contains(holders, s.Name) || d.setupIndex(s.Name) >= 0 {
			names = append(names, s.Name)
		}
	}
	return names
}

// Sheet is the sheet whose model is built; empty if there is none to choose or none is chosen.
func (d *Document) Sheet() string { return d.sheet }

// Choose gives the document with the model of this sheet as the one to build.
func (d *Document) Choose(name string) (*Document, error) {
	next, s := *d, d.Book().Sheet(strings.TrimSpace(name))
	if exact := d.Book().Sheet(name); exact != nil {
		s = exact
	}
	switch {
	case s != nil && slices.Contains(d.layout.Choices, s.Name):
		next.kind, next.sheet, next.layout = TableModel, s.Name, tables.Find(d.Book(), s.Name).Computed()
	case s != nil && slices.Contains(d.Sheets(), s.Name):
		next.kind, next.sheet = SolverWorkbook, s.Name
	case s != nil && d.layout.Choices == nil && d.layout.IsOn(s):
		next.kind, next.sheet, next.layout = TableModel, "", d.layout.Computed()
	case len(d.Sheets()) == 0:
		return nil, d.problem("there is no model on a sheet named %q", name)
	default:
		return nil, &SheetError{d.problem("there is no model on a sheet named %q; there is one on %s", name, listed(d.Sheets())), d.Sheets()}
	}
	return &next, nil
}

func (d *Document) problem(format string, args ...any) model.Problems {
	return model.Problems{{Place: model.Place{File: d.original.File}, Cause: fmt.Sprintf(format, args...)}}
}

func listed(names []string) string { return `"` + strings.Join(names, `", "`) + `"` }

// onDisk is where a document is stored, and how the files looked then.
type onDisk struct {
	path, name string
	written    bool     // by us, so that the files may differ from those first read
	added      []string // the files that we put in a folder
	folder     bool
	state      string
}

func stamp(path string) onDisk {
	disk := onDisk{path: path}
	info, err := os.Stat(path)
	if err != nil {
		return disk
	}
	if disk.folder = info.IsDir(); !disk.folder {
		disk.state = fmt.Sprint(info.Size(), info.ModTime().UnixNano())
		return disk
	}
	files, _ := sheet.TextFiles(path)
	var state strings.Builder
	for _, file := range files {
		if tables.Wanted(strings.TrimSuffix(file, filepath.Ext(file))) {
			state.WriteString(file + stamp(filepath.Join(path, file)).state)
		}
	}
	disk.state = state.String()
	return disk
}

// ChangedOnDisk says whether the file has been saved by something else since. A file
// that is missing, as it is for a moment while Excel saves, has not.
func (d *Document) ChangedOnDisk() bool {
	then := d.disk.Load()
	now := stamp(then.path).state
	return now != "" && now != then.state
}
