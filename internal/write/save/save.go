// Package save writes an edited model back to disk.
package save

import (
	"errors"
	"fmt"
	"io"

	"kaplan/internal/read/document"
	"kaplan/internal/write/atomicfile"
	"kaplan/internal/write/xlsx"
)

// Document saves doc as a workbook if path ends in .xlsx or .xlsm, and otherwise as
// text. A file that cannot be replaced is left as it was.
func Document(path string, doc *document.Document) error {
	if xlsx.CheckExtension(path) == nil {
		return atomicfile.Write(path, func(w io.Writer) error { return writeWorkbook(w, path, doc) })
	}
	files, err := doc.TextFiles(path)
	if err != nil {
		return fmt.Errorf("%s was not saved: %w", path, err)
	}
	for _, file := range files {
		if err := atomicfile.WriteBytes(file.Path, file.Data); err != nil {
			return err
		}
	}
	return nil
}

func writeWorkbook(w io.Writer, path string, doc *document.Document) error {
	contents, err := doc.Copy()
	if err != nil {
		return err
	}
	book, err := xlsx.FromCopy(contents)
	if err != nil {
		return err
	}
	if dropped, err := book.SuitTo(path); err != nil {
		return err
	} else if dropped {
		return errors.New("the workbook has macros, which only an .xlsm file can hold")
	}
	return book.Write(w)
}
