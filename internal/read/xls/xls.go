// Package xls reads the workbooks of Excel 97 to 2003, as [MS-XLS] describes them, and
// those of Excel 5 and 95.
package xls

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// StreamNames are those that a workbook may have in its container, the newer first.
var StreamNames = []string{"Workbook", "Book"}

// Read converts a workbook's stream, which it decrypts in place if need be.
func Read(file string, stream []byte, password string) (*sheet.Book, error) {
	password, err := decrypt(stream, password)
	if err != nil {
		return nil, err
	}
	w := &workbook{out: &foreign.Book{Ending: ".xls"}, stream: stream, looks: newLooks()}
	if err := w.read(); err != nil {
		return nil, err
	}
	book, err := w.out.Read(file)
	if err == nil {
		book.Password = password
	}
	return book, err
}

// workbook is a file being read.
type workbook struct {
	out        *foreign.Book
	stream     []byte
	scanned    int               // bytes of the stream, which sheets that overlap would pass
	codePage   encoding.Encoding // of an Excel 5 workbook; otherwise nil
	tabs       []tab
	strings    []string
	names      []definedName
	sheetNames map[*foreign.Sheet]map[string]bool // the names that belong to a sheet, in lower case
	links
	looks
}

// tab is an entry in the list of sheets.
type tab struct {
	offset int
	sheet  *foreign.Sheet // nil for a chart or macros
}

func (w *workbook) read() error {
	const excel5, excel97, lastSavedOnMac = 0x0500, 0x0600, 1 << 3
	first, _, ok := nextRecord(w.stream)
	switch version := first.u16(); {
	case !ok || first.kind != recordBOF:
		return sheet.ErrDamaged
	case version == excel5:
		w.codePage = charmap.Windows1252
	case version != excel97:
		return sheet.ErrDamaged
	}
	first.skip(6)
	w.out.Macintosh = first.u32()&lastSavedOnMac != 0
	// Excel computes afresh what another program saved. LibreOffice, for one, may save a text as 0.
	w.out.Calculate.FullCalcOnLoad = new(true)
	if err := w.scan(0, w.readGlobal); err != nil {
		return err
	}
	if err := w.addLinkedSheets(); err != nil {
		return err
	}
	if err := w.convertNames(); err != nil {
		return err
	}
	for _, t := range w.tabs {
		if t.sheet == nil {
			continue
		}
		if err := w.readSheet(t); err != nil {
			return err
		}
	}
	w.dropPlaceholders()
	return nil
}

// scan visits the records of the part of the stream that starts at offset, but not those of a chart inside it.
func (w *workbook) scan(offset int, visit func(*record) error) error {
	if offset < 0 || offset > len(w.stream) {
		return sheet.ErrDamaged
	}
	var r record
	var ok bool
	for rest, depth := w.stream[offset:], 0; ; {
		before := len(rest)
		r, rest, ok = nextRecord(rest)
		if w.scanned += before - len(rest); !ok || depth == 0 && r.kind != recordBOF || w.scanned > len(w.stream) {
			return sheet.ErrDamaged
		}
		switch r.codePage = w.codePage; {
		case r.kind == recordBOF:
			depth++
		case r.kind == recordEOF:
			if depth--; depth == 0 {
				return nil
			}
		case depth == 1:
			if err := visit(&r); err != nil {
				return err
			}
			if r.short {
				return sheet.ErrDamaged
			}
		}
	}
}

func (w *workbook) readGlobal(r *record) error {
	switch r.kind {
	case recordCodePage:
		if r.old() {
			w.codePage = codePageOf(r.u16())
		}
	case recordDate1904:
		w.out.Date1904 = r.u16() != 0
	case recordCalcPrecision:
		w.out.Calculate.FullPrecision = new(r.u16() != 0)
	case recordRecalcID:
		const libreOffice = 101716 // it borrows Excel 2002's number
		r.skip(4)
		w.out.Calculate.FullCalcOnLoad = new(r.u32() <= libreOffice)
	case recordBoundSheet:
		return w.readTab(r)
	case recordSST:
		for r.skip(8); r.left() > 2; {
			text := r.text(r.u16())
			if r.short {
				break
			}
			w.strings = append(w.strings, text)
			if err := w.out.Spend(0, len(text)+8); err != nil {
				return err
			}
		}
		r.short = false // only a cell that needs a missing string shows damage
	case recordLbl:
		w.names = append(w.names, readName(r))
		return w.out.Spend(4, 0)
	case recordSupBook, recordExternName, recordExternSheet, recordXCT, recordCRN:
		return w.readLink(r)
	case recordFont, recordFormat, recordXF, recordPalette:
		w.readLook(*r)
	case recordObProj:
		w.out.Lose("macros")
	}
	return nil
}

func (w *workbook) readTab(r *record) (err error) {
	const worksheet, chart = 0, 2
	t := tab{offset: int(r.u32())}
	hidden, kind, name := r.u8()&3 != 0, r.u8(), r.text(r.u8())
	switch kind {
	case worksheet:
		if t.sheet, err = w.out.AddSheet(name); err != nil {
			return err
		}
		t.sheet.Hidden = hidden
	case chart:
		w.out.Lose("charts")
	default:
		w.out.Lose("macros")
	}
	w.tabs = append(w.tabs, t)
	return w.out.Spend(1, 0)
}

func codePageOf(number int) encoding.Encoding {
	name, special := map[int]string{932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 10000: "macintosh", 32768: "macintosh"}[number]
	if !special {
		name = fmt.Sprint("windows-", number)
	}
	if page, err := htmlindex.Get(name); err == nil {
		return page
	}
	return charmap.Windows1252
}

// dropPlaceholders marks formulas as having no saved value if every one has the empty text,
// which libraries that write workbooks but cannot compute them put in.
func (w *workbook) dropPlaceholders() {
	computed := func(c foreign.Cell) bool { return c.Formula != nil && (c.Kind != sheet.Text || c.Text != "") }
	if slices.ContainsFunc(w.out.Sheets, func(s *foreign.Sheet) bool { return slices.ContainsFunc(s.Cells, computed) }) {
		return
	}
	for _, s := range w.out.Sheets {
		for i := range s.Cells {
			if s.Cells[i].Formula != nil {
				s.Cells[i].Kind = sheet.Blank
			}
		}
	}
}

// inSheet says where the damage is.
func inSheet(s *foreign.Sheet, row, column int, err error) error {
	if errors.Is(err, sheet.ErrDamaged) {
		return &sheet.ReadError{Sheet: s.Name, Row: row, Column: column, Cause: err.Error()}
	}
	return err
}
