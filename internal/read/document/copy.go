package document

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// Copy describes a workbook that holds the document with its edits.
func (d *Document) Copy() (sheet.Copy, error) { return d.copyWith(nil, nil) }

func (d *Document) copyWith(decisions []model.Variable, solution []float64) (sheet.Copy, error) {
	if d.original.Original == nil {
		if d.kind == Plain {
			return sheet.Copy{}, errNothingToSave
		}
		sheets, err := d.layout.Sheets()
		return sheet.Copy{Sheets: sheets}, err
	}
	c := sheet.Copy{Original: d.original.Original, Password: d.original.Password}
	c.Changes, c.Sheets = d.Book().Changes(d.original)
	for _, setup := range d.setups {
		names, err := setup.Names()
		if err != nil {
			return sheet.Copy{}, err
		}
		c.Names = append(c.Names, names...)
	}
	if solution == nil {
		decisions = nil
	}
	if d.kind == SolverWorkbook && len(decisions)+len(d.overrides) > 0 {
		return c, d.recalculate(&c, decisions, solution)
	}
	return c, nil
}

var errNothingToSave = errors.New("there is no model to save; make one from ranges first")

// recalculate adds the solution and the parameters to a copy, with all that they change.
func (d *Document) recalculate(c *sheet.Copy, decisions []model.Variable, solution []float64) error {
	r, err := calc.Recalculate(d.Book(), d.sheet, decisions, solution, d.overrides)
	if err != nil {
		return err
	}
	if c.Names = append(c.Names, r.Names...); len(c.Changes) == 0 {
		c.Changes = r.Changes
	} else {
		c.Changes, _ = d.Book().Changed(r.Changes).Changes(d.original)
	}
	if n := len(r.Unknown); n > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("Excel will compute %d of the changed cells when it opens the workbook, as they could not be computed here. The first is %s: %s.",
			n, r.Unknown[0].Place.Cell(), r.Unknown[0].Cause))
	}
	return nil
}

// File is the contents that a file is to have.
type File struct {
	Path string
	Data []byte
}

// TextFiles gives the files that save a table model as CSV at path. A model that was
// read from CSV keeps its encoding, its separator and all that stood beside its tables.
func (d *Document) TextFiles(path string) ([]File, error) {
	book := d.Book()
	switch target := stamp(path); {
	case d.kind != TableModel:
		return nil, errors.New("only a table model can be saved as CSV")
	case target.folder && book.Format == sheet.Folder:
		return d.folderFiles(path), nil
	case target.folder:
		return nil, errors.New("that is a folder; give the file a name")
	case book.Format == sheet.CSV && d.layout.IsInSections():
		return []File{{path, d.layout.Text(book.Sheets[0])}}, nil
	}
	data, err := d.layout.Sections()
	return []File{{path, data}}, err
}

// folderFiles leaves out the files that are there already as they should be.
func (d *Document) folderFiles(folder string) []File {
	var files []File
	disk := d.disk.Load()
	for _, s := range d.Book().Sheets {
		if disk.written || folder != disk.path || !slices.Contains(d.original.Sheets, s) {
			files = append(files, File{filepath.Join(folder, s.File), d.layout.Text(s)})
		}
	}
	// A table that was added, saved and then undone must not come back.
	for _, file := range disk.added {
		if folder == disk.path && !slices.ContainsFunc(d.Book().Sheets, func(s *sheet.Sheet) bool { return s.File == file }) {
			files = append(files, File{filepath.Join(folder, file), []byte("# This table is empty.\r\n")})
		}
	}
	return files
}
