// Package sheet reads workbooks and CSV files into sparse grids of cells. A Book
// never changes: an edit gives a new one that shares what was left alone, so books
// may be read concurrently.
package sheet

import (
	"slices"
	"strings"
)

// Format says how a Book was stored.
type Format uint8

// The ways to store a Book.
const (
	Workbook Format = iota // .xlsx or .xlsm
	CSV                    // one text file, and so one sheet
	Folder                 // a sheet for each text file
)

// ReportMarker is the hidden defined name, scoped to a sheet, that marks the sheet
// as part of a report of ours.
const ReportMarker = "kaplan_report"

// Book is the contents of a file or a folder.
type Book struct {
	File          string // its name, without the folder
	Format        Format
	Sheets        []*Sheet // worksheets only, in the file's order
	Names         []Name
	Tables        []Table
	Links         [][]*Sheet // Links[n-1] holds the saved values of the workbook that formulas call [n]
	Date1904      bool
	Macintosh     bool // Excel for the Mac saved it
	Calculation   Calculation
	Original      []byte   // the bytes of a workbook as it was read, decrypted
	Password      string   // what opened the file, if it needed one; never to be stored or shown
	ConvertedFrom string   // the ending of the format that the file really has, such as .xls; empty if it was read as it stands
	Skipped       []string // the files of a folder that were not read
	Notes         []string // what was assumed in reading
}

// Name is a defined name.
type Name struct {
	Name     string
	Scope    string // the sheet it belongs to; empty for the whole workbook
	RefersTo string // a formula without the leading =
	Hidden   bool
}

// Table is an Excel table, which formulas refer to as Name[Column].
type Table struct {
	Name, Sheet           string
	Range                 Range // with the header and totals rows
	HeaderRows, TotalRows int
	Columns               []string
}

// Sheet finds a sheet by name, ignoring letter case. It is nil if there is none.
func (b *Book) Sheet(name string) *Sheet {
	if i := b.index(name); i >= 0 {
		return b.Sheets[i]
	}
	return nil
}

// Resolve reads an address such as B2:D5 or 'My plan'!B2. One without a sheet is on home.
func (b *Book) Resolve(address, home string) (*Sheet, Range, bool) {
	i := strings.LastIndexByte(address, '!')
	if i >= 0 {
		home = strings.ReplaceAll(strings.Trim(address[:i], "'"), "''", "'")
	}
	area, ok := ParseRange(address[i+1:])
	s := b.Sheet(home)
	return s, area, ok && s != nil
}

func (b *Book) index(name string) int {
	return slices.IndexFunc(b.Sheets, func(s *Sheet) bool { return strings.EqualFold(s.Name, name) })
}

// With gives a book in which s replaces the sheet of its name, or else comes last.
func (b *Book) With(s *Sheet) *Book {
	next := *b
	next.Sheets = slices.Clone(b.Sheets)
	if i := b.index(s.Name); i >= 0 {
		next.Sheets[i] = s
	} else {
		next.Sheets = append(next.Sheets, s)
	}
	return &next
}

// Changes lists the cells in which b differs from the book it was edited from, and
// the sheets that it has gained.
func (b *Book) Changes(from *Book) (changes []Change, added []*Sheet) {
	for i, s := range from.Sheets {
		changes = append(changes, b.Sheets[i].changes(s)...)
	}
	return changes, b.Sheets[len(from.Sheets):]
}

// Changed gives a book with these changes made.
func (b *Book) Changed(changes []Change) *Book {
	bySheet := map[string][]Cell{}
	for _, change := range changes {
		bySheet[change.Sheet] = append(bySheet[change.Sheet], change.Cell)
	}
	for name, cells := range bySheet {
		b = b.With(b.Sheet(name).With(cells...))
	}
	return b
}

// Copy describes a workbook to be written: an original and what differs from it.
type Copy struct {
	Original []byte   // an .xlsx or .xlsm file; nil to start from an empty workbook
	Password string   // if not empty, the workbook is to be encrypted with it, as the original was
	Changes  []Change // to sheets of the original, each cell at most once
	Sheets   []*Sheet // new sheets of plain values, to follow the original's
	// Names replace those of the same name and scope. An empty RefersTo deletes one.
	Names []Name
	Notes []string // what the user should know about the copy
}

// Remarks implements source.Copy.
func (c Copy) Remarks() []string { return c.Notes }

// Change is the new content of one cell, whose style stays. If Cell.Formula is not
// nil, the cell keeps its formula and only its saved value changes (Blank: it has
// none). Otherwise the cell becomes the plain value (Blank: empty).
type Change struct {
	Sheet string
	Cell  Cell
}
