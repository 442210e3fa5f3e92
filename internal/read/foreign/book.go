// Package foreign turns a spreadsheet of another format into an .xlsx workbook, so that
// nothing past the door knows any other, and a report is a copy of that workbook.
package foreign

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
)

// Limits on a spreadsheet that is converted, which is held twice over on the way.
const (
	MaxCells   = 3_000_000 // with a value, a formula or a format
	MaxText    = 64 << 20  // bytes of text and formulas
	MaxFormula = 1 << 15   // bytes of one formula
	maxNames   = 1 << 16
	maxSheets  = 2_000
)

// Book is a spreadsheet being converted.
type Book struct {
	Ending    string // of its format, such as .xls
	Sheets    []*Sheet
	Names     []sheet.Name
	Date1904  bool
	Macintosh bool
	Calculate excelize.CalcPropsOptions
	Notes     []string

	lost        []string
	unconverted []string // places
	renamed     map[string]string
	cells, text int
}

// Sheet is one worksheet.
type Sheet struct {
	Name         string
	Hidden       bool
	Filtered     bool
	Cells        []Cell // in any order; of two for one place, the later counts
	Rows         map[int]Row
	Columns      []Columns
	Merged       []sheet.Range
	DefaultWidth float64 // in characters; 0 if not stated
	NoGrid       bool
}

// Cell is a value with its look, and its formula if it has one.
type Cell struct {
	Row, Column int // from 1
	Kind        sheet.Kind
	Number      float64
	Text        string
	Style       *excelize.Style // shared by the cells that look alike
	Formula     *Formula
}

// Formula is in Excel's syntax, without the leading =. Only the first cell of an array or a
// data table has it.
type Formula struct {
	Text  string
	Range sheet.Range // of an array formula or a data table; otherwise zero
	// A data table has one of these cells, or both.
	RowInput, ColumnInput string
}

// Row is the look of a row.
type Row struct {
	Height float64 // in points; 0 to fit its contents
	Hidden bool
}

// Columns is the look of neighbouring columns.
type Columns struct {
	First, Last int
	Width       float64 // in characters
	Hidden      bool
	Style       *excelize.Style
}

// Stand-ins for what has no form in an .xlsx workbook. They rest on the calculator's rules for
// unknown names and functions, so that a saved value is never taken for a formula of decisions.
const (
	// UnknownFormula might depend on anything, so a model that needs its cell is refused.
	UnknownFormula = "NOT_CONVERTED"
	// OutsideValue comes from another file, so its cell keeps the saved value unless a decision reaches it.
	OutsideValue = "VALUE_FROM_ANOTHER_FILE()"
)

// AddSheet adds a worksheet, under a name that Excel allows and no other sheet has.
func (b *Book) AddSheet(name string) (*Sheet, error) {
	if len(b.Sheets) == maxSheets {
		return nil, sheet.PastLimit("%d sheets for a file that is converted", maxSheets)
	}
	s := &Sheet{Name: b.freeSheetName(name), Rows: map[int]Row{}}
	b.Sheets = append(b.Sheets, s)
	return s, nil
}

// AddCell adds a cell to one of the book's sheets.
func (b *Book) AddCell(s *Sheet, c Cell) error {
	if c.Row < 1 || c.Row > sheet.WorkbookRows || c.Column < 1 || c.Column > sheet.WorkbookColumns {
		return &sheet.ReadError{Sheet: s.Name, Cause: "it has cells outside the rows and columns that an Excel sheet has"}
	}
	s.Cells = append(s.Cells, c)
	return b.Spend(1, len(c.Text))
}

// AddName adds a defined name, whose Name has been through SafeName.
func (b *Book) AddName(n sheet.Name) error {
	if b.Names = append(b.Names, n); len(b.Names) > maxNames {
		return sheet.PastLimit("%d defined names for a file that is converted", maxNames)
	}
	return b.Spend(0, len(n.Name)+len(n.RefersTo))
}

// Spend counts cells, or things of their size, and bytes of text against the limits.
func (b *Book) Spend(cells, text int) error {
	switch b.cells, b.text = b.cells+cells, b.text+text; {
	case b.cells > MaxCells:
		return sheet.PastLimit("%d million cells for a file that is converted; save it as .xlsx", MaxCells/1_000_000)
	case b.text > MaxText:
		return sheet.PastLimit("%d MB of text and formulas for a file that is converted; save it as .xlsx", MaxText>>20)
	}
	return nil
}

// Links is a thing to Lose.
const Links = "links to other files (whose saved values stand in)"

// Lose records a kind of thing, such as "charts", that the workbook will lack.
func (b *Book) Lose(things string) {
	if !slices.Contains(b.lost, things) {
		b.lost = append(b.lost, things)
	}
}

// Unconverted records the place of a formula that cannot be converted, and gives its stand-in.
func (b *Book) Unconverted(place string) string {
	b.unconverted = append(b.unconverted, place)
	return UnknownFormula
}

// Read converts the spreadsheet, and reads the workbook that results.
func (b *Book) Read(file string) (*sheet.Book, error) {
	if len(b.Sheets) == 0 {
		return nil, &sheet.ReadError{Cause: "it has no worksheet"}
	}
	if err := b.checkRenamed(); err != nil {
		return nil, err
	}
	data, err := b.workbook()
	if err != nil {
		return nil, fmt.Errorf("it could not be converted to an Excel workbook: %w", err)
	}
	book, err := sheet.Read(file, data)
	if err != nil {
		return nil, err
	}
	book.ConvertedFrom, book.Notes = b.Ending, slices.Concat(b.notes(), book.Notes)
	return book, nil
}

func (b *Book) notes() []string {
	lacks := "its print set-up and finer formatting"
	if slices.Sort(b.lost); len(b.lost) > 0 {
		lacks = "its " + strings.Join(b.lost, ", ") + ", print set-up and finer formatting"
	}
	notes := []string{"This " + b.Ending + " file was converted as it was read. A report or a copy is an .xlsx workbook, without " + lacks + "."}
	if n := len(b.unconverted); n > 0 {
		notes = append(notes, fmt.Sprintf("=%s stands for %d of its formulas, which could not be converted. The first is in %s.", UnknownFormula, n, b.unconverted[0]))
	}
	return slices.Concat(notes, b.renamingNote(), b.Notes)
}
