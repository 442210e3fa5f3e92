package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"kaplan/internal/lazyregexp"
)

// ErrDamaged is the cause for a workbook that breaks the rules of its format.
var ErrDamaged = errors.New("the workbook is damaged or cut short; open it in Excel and save it again, or get another copy")

func saveAsWorkbook(what string) error {
	return fmt.Errorf("this is %s; open it in your spreadsheet program and use Save As to make an Excel Workbook (.xlsx)", what)
}

// otherFormat says what a file is, if it is neither a zip archive nor plain text.
func otherFormat(file string, data []byte) error {
	start := bytes.ToLower(bytes.TrimLeft(data[:min(len(data), 2048)], "\xef\xbb\xbf \t\r\n"))
	markup := bytes.HasPrefix(start, []byte("<"))
	switch {
	case len(data) == 0:
		return errors.New("the file is empty")
	case strings.HasPrefix(file, "~$"):
		return fmt.Errorf("this is the lock file that Excel keeps beside an open workbook; open %s itself", file[2:])
	case earliestExcel().Match(data[:min(len(data), 4)]):
		return saveAsWorkbook("a worksheet of Excel 4 or earlier")
	case bytes.HasPrefix(data, []byte("%PDF-")):
		return errors.New("this is a PDF document, not a workbook or a CSV file")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return errors.New("this is a compressed (gzip) file, and not MPS or LP; unpack it first")
	case markup && bytes.Contains(start, []byte("office:document")):
		return errOtherDocument
	case markup && bytes.Contains(start, []byte("office:spreadsheet")):
		return saveAsWorkbook("an XML Spreadsheet 2003 file")
	case markup && (bytes.Contains(start, []byte("<html")) || bytes.Contains(start, []byte("<table"))):
		return saveAsWorkbook("a web page (HTML)")
	}
	return nil
}

var (
	earliestExcel    = lazyregexp.New(`^\x09[\x00\x02\x04][\x04\x06]\x00`)
	errOtherDocument = errors.New("this is an OpenDocument file, but not a spreadsheet")
)

// notText explains a file that is in no format that we know. Only now does its name count.
func notText(file string) error {
	if slices.Contains([]string{".xlsx", ".xlsm", ".xls", ".ods"}, strings.ToLower(filepath.Ext(file))) {
		return ErrDamaged
	}
	return errNotText
}

// otherArchive says what a zip archive is that has no workbook in it.
func (a *archive) otherArchive() error {
	switch {
	case a.has("xl/workbook.bin"):
		return saveAsWorkbook("an Excel binary workbook (.xlsb)")
	case a.has("content.xml") || a.has("mimetype"):
		return errOtherDocument
	case a.has("index/document.iwa"):
		return errors.New("this is an Apple Numbers file; use File, Export To, Excel to make an .xlsx workbook")
	case a.has("word/document.xml") || a.has("ppt/presentation.xml"):
		return errors.New("this is a Word or PowerPoint document, not a workbook")
	case a.has("[content_types].xml"):
		return ErrDamaged
	}
	return errors.New("this is a zip archive, not a workbook; unpack it first")
}
