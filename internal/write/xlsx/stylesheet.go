package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"strconv"

	"github.com/xuri/excelize/v2"
)

const firstCustomFormat = 164 // lower numbers are Excel's own formats

var styleOrder = []string{"numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"}

// styleSheet moves styles from a draft to the end of the workbook's own, whose numbers must not change.
type styleSheet struct {
	root    *element
	draft   *excelize.File
	known   map[Style]int
	entries map[draftedEntry]int
}

type draftedEntry struct {
	kind string
	id   int
}

// openStyles gives a workbook that has no styles those of an empty draft.
func (w *Workbook) openStyles(draft *excelize.File) (*styleSheet, error) {
	r, err := w.related(w.name, "styles")
	if err != nil {
		return nil, err
	}
	if r.id == "" {
		empty, err := xml.Marshal(draft.Styles)
		if err != nil {
			return nil, err
		}
		for r.target = w.folder("styles.xml"); w.archive.part(r.target) != nil; {
			r.target += ".xml"
		}
		w.archive.addXML(r.target, string(w.translate(empty)))
		w.archive.setType(r.target, typePrefix+"spreadsheetml.styles+xml")
		w.archive.relate(w.name, w.relationType("styles"), r.target)
	}
	root, err := w.archive.load(r.target)
	if err != nil {
		return nil, err
	}
	s := &styleSheet{root, draft, map[Style]int{{}: 0}, map[draftedEntry]int{{"fill", 0}: 0}}
	// The first entries of these lists have a fixed meaning.
	s.reserve("fonts", "font", 1)
	s.reserve("fills", "fill", 2)
	s.reserve("borders", "border", 1)
	s.reserve("cellXfs", "xf", 1)
	return s, nil
}

// index gives the number by which cells name this style.
func (s *styleSheet) index(style Style) (int, error) {
	if index, ok := s.known[style]; ok {
		return index, nil
	}
	id, err := s.draft.NewStyle(style.options())
	if err != nil {
		return 0, err
	}
	drafted := s.draft.Styles
	made := drafted.CellXfs.Xf[id]
	xf, xfErr := adopted(s.root, "xf", made)
	font, fontErr := moved(s, "font", drafted.Fonts.Font, *made.FontID)
	fill, fillErr := moved(s, "fill", drafted.Fills.Fill, *made.FillID)
	border, borderErr := moved(s, "border", drafted.Borders.Border, *made.BorderID)
	if err := errors.Join(xfErr, fontErr, fillErr, borderErr); err != nil {
		return 0, err
	}
	xf.set("fontId", font)
	xf.set("fillId", fill)
	xf.set("borderId", border)
	xf.set("numFmtId", strconv.Itoa(s.format(style.Format)))
	xf.set("applyNumberFormat", "1")
	if style.literal {
		xf.set("quotePrefix", "1")
	}
	s.known[style] = s.intern("cellXfs", xf)
	return s.known[style], nil
}

// moved gives the workbook's number for one of the draft's fonts, fills or borders.
func moved[Entry any](s *styleSheet, kind string, drafted []Entry, id int) (string, error) {
	key := draftedEntry{kind, id}
	if _, ok := s.entries[key]; !ok {
		entry, err := adopted(s.root, kind, drafted[id])
		if err != nil {
			return "", err
		}
		entry.removeIf(func(e *element) bool { return e.is("color") && len(e.tag) == 0 }) // excelize's for a font with none
		s.entries[key] = s.intern(kind+"s", entry)
	}
	return strconv.Itoa(s.entries[key]), nil
}

// adopted gives one of excelize's entries as an element with the prefix of the styles that it joins.
func adopted[Entry any](styles *element, name string, entry Entry) (*element, error) {
	var text bytes.Buffer
	if err := xml.NewEncoder(&text).EncodeElement(entry, xml.StartElement{Name: xml.Name{Local: name}}); err != nil {
		return nil, err
	}
	_, root, err := parse(text.Bytes())
	if err == nil {
		root.takePrefixOf(styles)
	}
	return root, err
}

// intern gives an entry's position in one of the lists, adding it if it is new. So
// a report written over an earlier one does not grow.
func (s *styleSheet) intern(listName string, entry *element) int {
	list, text := s.root.ensure(listName, styleOrder), entry.String()
	// Excel wraps an entry that older versions cannot read in AlternateContent, which counts as one.
	position := 0
	for _, e := range list.children() {
		if e.name == "" {
			continue
		}
		if bytes.Equal(e.tag, entry.tag) && e.String() == text {
			return position
		}
		position++
	}
	list.contents = append(list.contents, entry)
	list.set("count", strconv.Itoa(position+1))
	return position
}

func (s *styleSheet) reserve(listName, entryName string, length int) {
	list := s.root.ensure(listName, styleOrder)
	for len(list.all(entryName))+len(list.all("AlternateContent")) < length {
		list.add(entryName)
	}
}

func (s *styleSheet) format(code string) int {
	if code == "" {
		return 0
	}
	id := firstCustomFormat
	for _, e := range s.root.first("numFmts").all("numFmt") {
		if e.get("formatCode") == code {
			return e.number("numFmtId", 0)
		}
		id = max(id, e.number("numFmtId", 0)+1)
	}
	s.intern("numFmts", s.root.sibling("numFmt", "numFmtId", strconv.Itoa(id), "formatCode", code))
	return id
}
