// Package xlsx writes workbooks. excelize builds the new sheets, with their styles and charts,
// in a draft of their own. They are then grafted into the workbook, of which only the parts
// concerned are patched. Everything else is copied byte for byte, so macros, charts, controls
// and features of Excel unknown to us all survive. excelize, which reads a workbook into its
// own types and writes it out again, cannot promise that.
package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
)

const (
	typePrefix   = "application/vnd.openxmlformats-officedocument."
	plainType    = typePrefix + "spreadsheetml.sheet.main+xml"
	macroType    = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
	strictPrefix = "http://purl.oclc.org/ooxml/"
)

// workbookOrder is the schema's order of a workbook's children, as far as we add any.
var workbookOrder = []string{"fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr",
	"workbookProtection", "bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"}

// dialect gives the namespaces of a usual workbook, or of one saved as "Strict Open XML".
type dialect struct{ strict bool }

func (d dialect) namespace(family, name string) string {
	if d.strict {
		return strictPrefix + family + "/" + name
	}
	return "http://schemas.openxmlformats.org/" + family + "/2006/" + name
}

func (d dialect) main() string                    { return d.namespace("spreadsheetml", "main") }
func (d dialect) relationships() string           { return d.namespace("officeDocument", "relationships") }
func (d dialect) relationType(kind string) string { return d.relationships() + "/" + kind }

// translate puts XML that names the usual namespaces into the dialect. A cell's text is
// safe from it, as its quotes are escaped.
func (d dialect) translate(xml []byte) []byte {
	if !d.strict {
		return xml
	}
	for _, family := range []string{"spreadsheetml", "drawingml", "officeDocument"} {
		xml = bytes.ReplaceAll(xml, []byte(`="`+dialect{}.namespace(family, "")), []byte(`="`+d.namespace(family, "")))
	}
	return xml
}

// Workbook is a workbook being made or changed. Sheet names ignore letter case.
type Workbook struct {
	dialect
	archive  *archive
	name     string // of the main part
	root     *element
	added    []newSheet
	password string // encrypts the file, if it is not empty
}

// New gives a workbook with no sheets.
func New() *Workbook {
	w := &Workbook{archive: &archive{byName: map[string]*part{}}, name: "xl/workbook.xml"}
	a := w.archive
	a.types = a.addXML(contentTypesPart, `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">`+
		`<Default Extension="rels" ContentType="`+relationsType+`"/><Default Extension="xml" ContentType="application/xml"/></Types>`)
	a.relate("", w.relationType("officeDocument"), w.name)
	w.root = a.addXML(w.name, `<workbook xmlns="`+w.main()+`" xmlns:r="`+w.relationships()+`">`+
		`<bookViews><workbookView windowWidth="24000" windowHeight="14000" tabRatio="800"/></bookViews><sheets/></workbook>`)
	a.setType(w.name, plainType)
	return w
}

// Open reads a workbook from the bytes of its file, which must not change meanwhile.
func Open(data []byte) (*Workbook, error) {
	a, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	w := &Workbook{archive: a}
	main, err := w.related("", "officeDocument")
	if err != nil {
		return nil, err
	}
	w.name = main.target
	if w.root, err = a.load(w.name); err != nil {
		return nil, err
	}
	if w.root.first("sheets") == nil {
		return nil, errors.New("the workbook has no sheets")
	}
	w.strict = strings.Contains(string(w.root.tag), strictPrefix+"spreadsheetml")
	_, err = a.relations(w.name) // loaded, so that they can be added to
	return w, err
}

// related gives the owner's first relation of this kind; its id is "" if there is none.
func (w *Workbook) related(owner, kind string) (relation, error) {
	relations, err := w.archive.relations(owner)
	if i := slices.IndexFunc(relations, func(r relation) bool { return r.kind == kind }); i >= 0 {
		return relations[i], err
	}
	return relation{}, err
}

// drop removes the workbook's part of this kind, and says whether it had one.
func (w *Workbook) drop(kind string) (bool, error) {
	r, err := w.related(w.name, kind)
	if err != nil || r.id == "" {
		return false, err
	}
	return true, w.archive.unrelate(w.name, r.id)
}

// Write packs the workbook.
func (w *Workbook) Write(to io.Writer) error {
	compress := fastCompressor()
	if err := w.graft(compress); err != nil {
		return err
	}
	if w.password == "" {
		return w.archive.write(to, compress)
	}
	var plain bytes.Buffer
	if err := w.archive.write(&plain, compress); err != nil {
		return err
	}
	encrypted, err := excelize.Encrypt(plain.Bytes(), &excelize.Options{Password: w.password})
	if err == nil {
		_, err = to.Write(encrypted)
	}
	return err
}

// CheckExtension says whether a workbook can be saved under this name.
func CheckExtension(file string) error {
	if extension := strings.ToLower(path.Ext(file)); extension != ".xlsx" && extension != ".xlsm" {
		return fmt.Errorf("%s: a workbook's name must end in .xlsx or .xlsm", file)
	}
	return nil
}

func (w *Workbook) tabs() []*element { return w.root.first("sheets").all("sheet") }

// Sheets gives the names of all the sheets, chart sheets included, in order.
func (w *Workbook) Sheets() []string {
	var names []string
	for _, tab := range w.tabs() {
		names = append(names, tab.get("name"))
	}
	return names
}

// index gives a sheet's position, or -1.
func (w *Workbook) index(sheetName string) int {
	return slices.IndexFunc(w.Sheets(), func(name string) bool { return strings.EqualFold(name, sheetName) })
}

// Has says whether there is a sheet of this name.
func (w *Workbook) Has(sheetName string) bool { return w.index(sheetName) >= 0 }

// sheetPart gives the name of the part that holds a sheet.
func (w *Workbook) sheetPart(sheetName string) (string, error) {
	relations, err := w.archive.relations(w.name)
	if i := w.index(sheetName); i >= 0 {
		id := w.tabs()[i].get("id")
		for _, r := range relations {
			if r.id == id && w.archive.part(r.target) != nil {
				return r.target, nil
			}
		}
	}
	return "", errors.Join(err, fmt.Errorf("the workbook has no sheet %q", sheetName))
}

// HasAdditions says whether a sheet holds things that we never write, so a user put them there:
// a table, a pivot table, a comment or a control.
func (w *Workbook) HasAdditions(sheetName string) bool {
	name, err := w.sheetPart(sheetName)
	if err != nil {
		return false
	}
	relations, err := w.archive.relations(name)
	return err != nil || slices.ContainsFunc(relations, func(r relation) bool { return r.kind != "drawing" && r.kind != "printerSettings" })
}

// Put adds a sheet at the end, or in the place of the one of the same name, so that
// formulas which refer to that one go on working.
func (w *Workbook) Put(s Sheet) error {
	if err := checkSheetName(s.Name); err != nil {
		return err
	}
	tab, err := w.vacantTab(s.Name)
	if err != nil {
		return err
	}
	p := w.archive.addNumbered(w.folder("worksheets/sheet"), typePrefix+"spreadsheetml.worksheet+xml")
	w.added = append(w.added, newSheet{s, p})
	if !strings.Contains(string(w.root.tag), "xmlns:r=") {
		tab.set("xmlns:r", w.relationships())
	}
	tab.set("r:id", w.archive.relate(w.name, w.relationType("worksheet"), p.name))
	if s.Heading {
		w.Define(sheet.Name{Name: "_xlnm.Print_Titles", Scope: s.Name, RefersTo: quoted(s.Name) + "!$1:$1"})
	}
	return nil
}

func checkSheetName(name string) error {
	if name == "" || Shorten(name, MaxName) != name || strings.ContainsAny(name, `\/?*[]:`) || strings.Trim(name, "'") != name {
		return fmt.Errorf(`%q cannot name a sheet: Excel allows %d characters, and none of \ / ? * [ ] :`, name, MaxName)
	}
	return nil
}

func (w *Workbook) folder(name string) string { return path.Join(path.Dir(w.name), name) }

// vacantTab gives the entry for this sheet in the list of sheets, with no part behind it.
func (w *Workbook) vacantTab(sheetName string) (*element, error) {
	if i := w.index(sheetName); i >= 0 {
		tab := w.tabs()[i]
		tab.unset("state")
		return tab, w.discardContents(tab)
	}
	id := 0
	for _, tab := range w.tabs() {
		id = max(id, tab.number("sheetId", 0))
	}
	return w.root.first("sheets").add("sheet", "name", sheetName, "sheetId", strconv.Itoa(id+1)), nil
}

func (w *Workbook) discardContents(tab *element) error {
	if err := w.recalculateOnOpening(); err != nil {
		return err
	}
	// Filters and print areas describe the old contents.
	w.Undefine(tab.get("name"), func(name string) bool { return strings.HasPrefix(name, "_xlnm.") })
	return w.archive.unrelate(w.name, tab.get("id"))
}

// Remove deletes a sheet to which nothing refers, if there is one of that name.
// Call Activate afterwards.
func (w *Workbook) Remove(sheetName string) error {
	i := w.index(sheetName)
	if i < 0 {
		return nil
	}
	tab := w.tabs()[i]
	if err := w.discardContents(tab); err != nil {
		return err
	}
	w.Undefine(sheetName, func(string) bool { return true })
	for _, name := range w.root.first("definedNames").all("definedName") {
		if scope := name.number("localSheetId", -1); scope > i {
			name.set("localSheetId", strconv.Itoa(scope-1))
		}
	}
	w.root.first("sheets").removeIf(func(e *element) bool { return e == tab })
	for _, view := range w.root.first("bookViews").all("workbookView") {
		view.unset("activeTab")
		view.unset("firstSheet")
	}
	return nil
}

// recalculateOnOpening has Excel work out every formula afresh. Its list of the cells
// that hold formulas is dropped: it makes a new one, but calls a wrong one damage.
func (w *Workbook) recalculateOnOpening() error {
	w.root.ensure("calcPr", workbookOrder).set("fullCalcOnLoad", "1")
	_, err := w.drop("calcChain")
	return err
}

// Activate makes the workbook open at a sheet that was Put.
func (w *Workbook) Activate(sheetName string) error {
	views := w.root.ensure("bookViews", workbookOrder)
	views.ensure("workbookView", []string{"workbookView"}).set("activeTab", strconv.Itoa(w.index(sheetName)))
	// A sheet left selected would form a group with this one, and typing would go to both.
	for _, other := range w.Sheets() {
		if err := w.deselect(other); err != nil {
			return err
		}
	}
	return nil
}

func (w *Workbook) deselect(sheetName string) error {
	name, err := w.sheetPart(sheetName)
	if err != nil || w.archive.part(name).source == nil {
		return nil //nolint:nilerr // a tab with no part, such as a macro module's, has no selection
	}
	const viewsWithin = 16 << 10 // the views precede the cells
	if head, err := w.archive.part(name).head(viewsWithin); err != nil || !strings.Contains(string(head), "tabSelected") {
		return err
	}
	root, err := w.archive.load(name)
	for _, view := range root.first("sheetViews").all("sheetView") {
		view.unset("tabSelected")
	}
	return err
}

func (w *Workbook) isActive(sheetName string) bool {
	active := 0
	if view := w.root.first("bookViews").first("workbookView"); view != nil {
		active = view.number("activeTab", 0)
	}
	return w.index(sheetName) == active
}
