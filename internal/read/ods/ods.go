// Package ods reads OpenDocument spreadsheets, zipped (.ods) or flat (.fods), as parts 3
// and 4 of ODF 1.3 describe them.
package ods

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"kaplan/internal/markup"
	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

const mediaType = "application/vnd.oasis.opendocument.spreadsheet"

// Is says whether a file is an OpenDocument spreadsheet.
func Is(data []byte) bool {
	if !isZipped(data) {
		start := bytes.TrimLeft(data[:min(len(data), 16<<10)], "\xef\xbb\xbf \t\r\n")
		return bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("<office:document ")) && bytes.Contains(start, []byte(mediaType))
	}
	// The type should come first and unpacked, but a file that was zipped again has it anywhere.
	if bytes.Contains(data[:min(len(data), 256)], []byte(mediaType)) {
		return true
	}
	if !bytes.Contains(data, []byte("META-INF/manifest.xml")) {
		return false
	}
	archive, err := sheet.OpenArchive(data)
	return err == nil && partHas(archive, "mimetype", mediaType)
}

func isZipped(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// partHas looks for a text near the start of a part.
func partHas(archive *zip.Reader, part, text string) bool {
	file, err := archive.Open(part)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // it was only read
	start := make([]byte, 16<<10)
	n, _ := io.ReadFull(file, start) // most are shorter
	return bytes.Contains(start[:n], []byte(text))
}

// document is a file being read.
type document struct {
	out      *foreign.Book
	sheets   map[string]int // by their own names in lower case, indexes into out.Sheets
	names    []definedName
	formulas []cellFormula
	epoch    time.Time
	blanks   int  // formatted cells with nothing in them
	byExcel  bool // Excel saved it, and so its formulas follow Excel's rules
	matching
	looks
}

// Read converts a spreadsheet.
func Read(file string, data []byte) (*sheet.Book, error) {
	d := &document{
		out: &foreign.Book{Ending: ".ods"}, sheets: map[string]int{}, epoch: usualEpoch, looks: newLooks(),
		matching: matching{exactCase: true, patterns: true},
	}
	var err error
	if isZipped(data) {
		err = d.readArchive(data)
	} else {
		d.out.Ending = ".fods"
		err = d.scan(markup.NewScanner(bytes.NewReader(data), uint64(len(data))))
	}
	if err == nil {
		err = d.convertFormulas()
	}
	if err != nil {
		return nil, err
	}
	return d.out.Read(file)
}

var errDamaged = errors.New("the spreadsheet is damaged or cut short; open it in LibreOffice and save it again, or get another copy")

func (d *document) readArchive(data []byte) error {
	archive, err := sheet.OpenArchive(data)
	if errors.Is(err, sheet.ErrDamaged) {
		return errDamaged
	} else if err != nil {
		return err
	}
	if partHas(archive, "META-INF/manifest.xml", "encryption-data") {
		return errors.New("this OpenDocument spreadsheet has a password; in LibreOffice, save it as an Excel workbook (.xlsx), which may keep the password")
	}
	if partHas(archive, "META-INF/manifest.xml", `"Basic/`) {
		d.out.Lose("macros")
	}
	room := uint64(sheet.MaxUnpackedSize)
	for _, part := range []string{"meta.xml", "styles.xml", "content.xml"} {
		i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return f.Name == part })
		if i < 0 && part != "content.xml" {
			continue
		} else if i < 0 {
			return errDamaged
		}
		size := archive.File[i].UncompressedSize64
		if size > room {
			return sheet.PastLimit("%d GB on unpacked size", sheet.MaxUnpackedSize>>30)
		}
		room -= size
		in, err := archive.File[i].Open()
		if err != nil {
			return errDamaged
		}
		if err := d.scan(markup.NewScanner(in, size)); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) scan(x *markup.Scanner) error {
	for x.Next() {
		if x.Closing {
			continue
		}
		if err := d.visit(x); err != nil {
			return err
		}
	}
	switch err := x.Finish(); {
	case errors.Is(err, markup.ErrTokenSize):
		return sheet.PastLimit("%d MB for one cell", markup.MaxToken>>20)
	case err != nil:
		return errDamaged
	}
	return nil
}

// lostWithElement names what an element holds that a workbook will lack.
var lostWithElement = map[string]string{
	"annotation": "comments", "conditional-format": "conditional formats", "content-validation": "data validation",
	"data-pilot-table": "pivot tables (whose values stay)", "dde-link": foreign.Links, "table-source": foreign.Links,
	"cell-range-source": foreign.Links, "scenario": "scenarios", "filter": "filters",
	"frame": drawn, "control": drawn, "custom-shape": drawn, "line": drawn, "rect": drawn, "g": drawn,
}

const drawn = "charts and drawings"

// lose steps over an element if it is of those, which may hold tables of their own.
func (d *document) lose(x *markup.Scanner) {
	if things, lost := lostWithElement[string(x.Name)]; lost {
		d.out.Lose(things)
		x.Skip()
	}
}

func (d *document) visit(x *markup.Scanner) error {
	switch string(x.Name) {
	case "generator":
		program := markup.Unescape(x.Content())
		if d.byExcel = strings.HasPrefix(program, "Microsoft"); program != "" && !strings.Contains(program, "Office") {
			d.out.Calculate.FullCalcOnLoad = new(true) // a library wrote it, and cannot have computed it
		}
	case "style", "default-style", "number-style", "currency-style", "percentage-style", "date-style", "time-style", "boolean-style", "text-style":
		size := d.readStyle(x)
		return d.out.Spend(4, size)
	case "calculation-settings":
		isOn := func(setting string) bool { return x.Attr(setting) != "false" }
		d.exactCase = isOn("case-sensitive")
		d.patterns = !x.Flag("use-wildcards") || !isOn("search-criteria-must-apply-to-whole-cell")
		d.out.Calculate.FullPrecision = new(!x.Flag("precision-as-shown"))
	case "iteration":
		d.out.Calculate.Iterate, d.out.Calculate.IterateCount = new(x.Attr("status") == "enable"), new(uint(min(x.Count("steps", 100), math.MaxInt16)))
	case "null-date":
		return d.readEpoch(x.Attr("date-value"))
	case "table":
		return d.readTable(x)
	case "named-range", "named-expression", "database-range":
		return d.readName(x, wholeBook)
	case "master-styles", "tracked-changes", "settings", "scripts":
		x.Skip()
	default:
		d.lose(x)
	}
	return nil
}

var usualEpoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

func (d *document) readEpoch(date string) error {
	switch day, _, _ := strings.Cut(date, "T"); day {
	case "", "1899-12-30":
	case "1904-01-01":
		d.epoch, d.out.Date1904 = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC), true
	default:
		return errors.New("its dates count from a day that Excel's cannot; in LibreOffice, save it as an Excel workbook (.xlsx)")
	}
	return nil
}
