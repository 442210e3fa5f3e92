package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"iter"
	"path"
	"strings"

	"kaplan/internal/markup"
)

// archive is a workbook being read.
type archive struct {
	book     *Book
	parts    map[string]*zip.File // by lower-case name
	unpacked uint64
	used     budget
	shared   []string
	styles   []numberStyle
	linked   []string // the parts that hold other workbooks' values
}

// link is a relationship from one part to another.
type link struct{ id, kind, target string }

// maxParts bounds the archive's directory, which is held in memory.
const maxParts = 200_000

// OpenArchive reads the directory of a zip archive, if it is within the limit.
func OpenArchive(data []byte) (*zip.Reader, error) {
	if bytes.Count(data, []byte("PK\x01\x02")) > maxParts {
		return nil, PastLimit("%d parts in a workbook", maxParts)
	}
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, ErrDamaged
	}
	return files, nil
}

func readWorkbook(book *Book, data []byte) error {
	files, err := OpenArchive(data)
	if err != nil {
		return err
	}
	a := &archive{book: book, parts: map[string]*zip.File{}}
	for _, f := range files.File {
		a.parts[partKey(f.Name)] = f
	}
	book.Original = data
	main, err := a.mainPart()
	if err != nil {
		return err
	}
	links, err := a.links(main)
	if err != nil {
		return err
	}
	parts, err := a.readIndex(main, links)
	if err != nil {
		return err
	}
	if err := a.readSheets(parts, links); err != nil {
		return err
	}
	_ = a.scan("docProps/app.xml", func(x *markup.Scanner) error { // a workbook need not have this part
		book.Macintosh = book.Macintosh || x.Opens("Application") && bytes.Contains(x.Content(), []byte("Macintosh"))
		return nil
	})
	if book.Calculation.OnOpening {
		dropPlaceholders(book.Sheets)
	}
	return a.readLinks()
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (a *archive) has(part string) bool { return a.parts[partKey(part)] != nil }

func (a *archive) mainPart() (string, error) {
	main := "xl/workbook.xml"
	links, err := a.links("")
	for _, l := range links {
		if l.kind == "officeDocument" && !a.has(main) && strings.Contains(l.target, "workbook") && path.Ext(l.target) == ".xml" {
			main = l.target
		}
	}
	if err == nil && !a.has(main) {
		err = a.otherArchive()
	}
	return main, err
}

// fits says whether so many more bytes may be unpacked. The zip reader holds each
// part to its stated size.
func (a *archive) fits(size uint64) error {
	if size > MaxUnpackedSize || a.unpacked+size > MaxUnpackedSize {
		return PastLimit("%d GB on unpacked size", MaxUnpackedSize>>30)
	}
	return nil
}

// scan calls visit at each tag that opens in a part, unless visit has stepped over it.
func (a *archive) scan(part string, visit func(*markup.Scanner) error) error {
	file := a.parts[partKey(part)]
	if file == nil {
		return ErrDamaged
	}
	if err := a.fits(file.UncompressedSize64); err != nil {
		return err
	}
	a.unpacked += file.UncompressedSize64
	in, err := file.Open()
	if err != nil {
		return ErrDamaged
	}
	defer func() { _ = in.Close() }()
	x := markup.NewScanner(in, file.UncompressedSize64)
	for x.Next() {
		if x.Closing {
			continue
		}
		if err := visit(x); err != nil {
			return err
		}
	}
	switch err := x.Finish(); {
	case errors.Is(err, markup.ErrTokenSize):
		return PastLimit("%d MB for one cell", markup.MaxToken>>20)
	case err != nil || x.Name == nil:
		return ErrDamaged
	}
	return nil
}

// keep counts something that stays in memory against the limits.
func (a *archive) keep(size int) error {
	a.used.text += size
	return a.used.check()
}

func (a *archive) links(part string) ([]link, error) {
	folder, name := path.Split(part)
	list := folder + "_rels/" + name + ".rels"
	if !a.has(list) {
		return nil, nil
	}
	var links []link
	err := a.scan(list, func(x *markup.Scanner) error {
		if !x.Opens("Relationship") {
			return nil
		}
		l := link{x.Attr("Id"), path.Base(x.Attr("Type")), x.Attr("Target")}
		if !strings.HasPrefix(l.target, "/") {
			l.target = path.Join(folder, l.target)
		}
		links = append(links, l)
		return a.keep(len(x.Attrs) + formulaOverhead)
	})
	return links, err
}

// readIndex reads the list of sheets and the names, and gives each sheet's part.
func (a *archive) readIndex(main string, links []link) ([]string, error) {
	byID := map[string]link{}
	for _, l := range links {
		byID[l.id] = l
	}
	var parts []string
	var all []*Sheet // with the chart sheets, which count in a name's scope
	err := a.scan(main, func(x *markup.Scanner) error {
		switch string(x.Name) {
		case "workbookPr":
			a.book.Date1904 = a.book.Date1904 || x.Flag("date1904")
		case "calcPr":
			a.book.Calculation = readCalculation(x)
			if onSave := x.Attr("calcOnSave"); x.Attr("calcMode") == "manual" && (onSave == "0" || onSave == "false") {
				a.book.Notes = append(a.book.Notes, "The workbook is set to calculate only on request, so the values saved in it may be out of date. Press F9 in Excel and save it.")
			}
		case "sheet":
			s := &Sheet{Name: unescapeControls(x.Attr("name"))}
			if all = append(all, s); len(all) > MaxSheets {
				return PastLimit("%d sheets", MaxSheets)
			}
			if l := byID[x.Attr("id")]; l.kind == "worksheet" {
				a.book.Sheets, parts = append(a.book.Sheets, s), append(parts, l.target)
			}
			return a.keep(len(s.Name))
		case "externalReference":
			a.linked = append(a.linked, byID[x.Attr("id")].target)
			return a.keep(formulaOverhead)
		case "definedName":
			return a.readName(x, all)
		}
		return nil
	})
	if err == nil && len(parts) == 0 {
		err = ErrDamaged
	}
	return parts, err
}

func (a *archive) readName(x *markup.Scanner, sheets []*Sheet) error {
	name := Name{Name: unescapeControls(x.Attr("name")), Hidden: x.Flag("hidden")}
	scope := x.Count("localSheetId", -1)
	name.RefersTo = strings.TrimPrefix(unescapeControls(markup.Unescape(x.Content())), "=")
	if scope >= len(sheets) {
		return nil
	}
	if scope >= 0 {
		name.Scope = sheets[scope].Name
		sheets[scope].Report = sheets[scope].Report || strings.EqualFold(name.Name, ReportMarker)
	}
	a.book.Names = append(a.book.Names, name)
	return a.keep(len(name.Name) + len(name.RefersTo) + 2*formulaOverhead)
}

func (a *archive) readSheets(parts []string, links []link) error {
	// A workbook that is too large is refused before any time is spent on it.
	var size uint64
	for _, part := range parts {
		if file := a.parts[partKey(part)]; file != nil {
			size += min(file.UncompressedSize64, MaxUnpackedSize+1)
		}
	}
	if err := a.fits(size); err != nil {
		return err
	}
	for _, l := range links {
		if l.kind == "styles" {
			a.readStyles(l.target)
		}
		if l.kind == "sharedStrings" && a.has(l.target) {
			if err := a.scan(l.target, a.readSharedString); err != nil {
				return err
			}
		}
	}
	for i, s := range a.book.Sheets {
		if err := a.readSheet(s, parts[i]); err != nil {
			return err
		}
		if err := a.readTables(s, parts[i]); err != nil {
			return err
		}
	}
	return nil
}

func (a *archive) readSharedString(x *markup.Scanner) error {
	if !x.Opens("si") {
		return nil
	}
	text := richText(x)
	a.shared = append(a.shared, text)
	return a.keep(len(text) + textOverhead)
}

func (a *archive) readTables(s *Sheet, part string) error {
	links, err := a.links(part)
	for _, l := range links {
		if l.kind != "table" || !a.has(l.target) {
			continue
		}
		table, sound := Table{Sheet: s.Name}, false
		err := a.scan(l.target, func(x *markup.Scanner) error {
			switch {
			case x.Opens("tableColumn"):
				table.Columns = append(table.Columns, unescapeControls(x.Attr("name")))
			case x.Opens("filterColumn"):
				s.Filtered = s.Filtered || !x.Empty
			case x.Opens("table") && !sound:
				table.Name = cmp.Or(x.Attr("displayName"), x.Attr("name"))
				table.HeaderRows, table.TotalRows = x.Count("headerRowCount", 1), x.Count("totalsRowCount", 0)
				table.Range, sound = ParseRange(x.Attr("ref"))
			}
			return a.keep(len(x.Attrs) + textOverhead)
		})
		if err != nil {
			return err
		}
		if sound {
			a.book.Tables = append(a.book.Tables, table)
		}
	}
	return err
}

// dropPlaceholders marks formulas as having no saved value if every one has the value
// 0, which libraries that write workbooks but cannot compute them put in.
func dropPlaceholders(sheets []*Sheet) {
	for c := range formulaCells(sheets) {
		if c.kind() != Blank && (c.kind() != Number || c.value != 0) {
			return
		}
	}
	for c := range formulaCells(sheets) {
		c.key = storedKey(c.column(), inValue, Blank)
	}
}

func formulaCells(sheets []*Sheet) iter.Seq[*stored] {
	return func(yield func(*stored) bool) {
		for _, s := range sheets {
			for _, r := range s.rows {
				for i := range r.cells {
					if r.cells[i].formula != 0 && !yield(&r.cells[i]) {
						return
					}
				}
			}
		}
	}
}
