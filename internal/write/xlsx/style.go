package xlsx

import (
	"cmp"
	"strconv"
)

// Style is how a cell looks. The zero Style is the workbook's normal one.
type Style struct {
	Format       string // an Excel number format
	Bold, Italic bool
	Size         int    // in points
	Colour, Fill string // RRGGBB
	Rule         string // the colour of a line below the cell
	Align        Alignment
	Wrap         bool // onto several lines, from the top of the cell

	literal bool // the text looks like a formula, and is to stay text when edited
}

// Alignment places a value across its cell.
type Alignment string

// The alignments. With none, numbers go to the right and text to the left.
const (
	Left   Alignment = "left"
	Centre Alignment = "center"
	Right  Alignment = "right"
	// Indented is left with a margin, for text that follows a column of numbers.
	Indented Alignment = "indented"
)

const (
	fontName          = "Calibri"
	fontSize          = 11
	firstCustomFormat = 164 // lower numbers are Excel's own formats
)

var styleOrder = []string{"numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"}

// styleSheet adds styles to the workbook's own, whose numbers must not move.
type styleSheet struct {
	part  string
	root  *element
	known map[Style]int
}

func (w *Workbook) addStyles() {
	name := w.folder("styles.xml")
	for w.archive.part(name) != nil {
		name += ".xml"
	}
	root := w.archive.addXML(name, `<styleSheet xmlns="`+w.main()+`">`+
		`<fonts count="1"><font><sz val="11"/><name val="Calibri"/><family val="2"/></font></fonts>`+
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>`+
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>`+
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>`+
		`<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>`+
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`)
	w.archive.setType(name, typePrefix+"spreadsheetml.styles+xml")
	w.archive.relate(w.name, w.relationType("styles"), name)
	w.styles = &styleSheet{name, root, map[Style]int{}}
}

func (w *Workbook) openStyles() error {
	r, err := w.related(w.name, "styles")
	if err != nil {
		return err
	}
	if r.id == "" {
		w.addStyles()
		return nil
	}
	root, err := w.archive.load(r.target)
	w.styles = &styleSheet{r.target, root, map[Style]int{}}
	return err
}

// index gives the number by which cells name this style.
func (s *styleSheet) index(style Style) int {
	if style == (Style{}) {
		return 0
	}
	index, ok := s.known[style]
	if !ok {
		index = s.add(style)
		s.known[style] = index
	}
	return index
}

func (s *styleSheet) add(style Style) int {
	xf := s.root.sibling("xf", "numFmtId", strconv.Itoa(s.format(style.Format)),
		"fontId", strconv.Itoa(s.font(style)), "fillId", strconv.Itoa(s.fill(style.Fill)),
		"borderId", strconv.Itoa(s.border(style.Rule)), "xfId", "0",
		"applyNumberFormat", "1", "applyFont", "1", "applyFill", "1", "applyBorder", "1", "applyAlignment", "1")
	if style.literal {
		xf.set("quotePrefix", "1")
	}
	alignment := xf.add("alignment", "horizontal", cmp.Or(string(style.Align), "general"), "vertical", "top")
	if style.Align == Indented {
		alignment.set("horizontal", string(Left))
		alignment.set("indent", "1")
	}
	if style.Wrap {
		alignment.set("wrapText", "1")
	}
	return s.intern("cellXfs", xf)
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
		if e.String() == text {
			return position
		}
		position++
	}
	list.contents = append(list.contents, entry)
	list.set("count", strconv.Itoa(position+1))
	return position
}

// reserve fills a list up to the length whose entries have a fixed meaning.
func (s *styleSheet) reserve(listName, entryName string, length int) {
	list := s.root.ensure(listName, styleOrder)
	for len(list.all(entryName)) < length {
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

func (s *styleSheet) font(style Style) int {
	s.reserve("cellXfs", "xf", 1)
	s.reserve("fonts", "font", 1)
	font := s.root.sibling("font")
	if style.Bold {
		font.add("b")
	}
	if style.Italic {
		font.add("i")
	}
	font.add("sz", "val", strconv.Itoa(cmp.Or(style.Size, fontSize)))
	if style.Colour != "" {
		font.add("color", "rgb", "FF"+style.Colour)
	}
	font.add("name", "val", fontName)
	font.add("family", "val", "2")
	return s.intern("fonts", font)
}

func (s *styleSheet) fill(colour string) int {
	s.reserve("fills", "fill", 2)
	if colour == "" {
		return 0
	}
	fill := s.root.sibling("fill")
	fill.add("patternFill", "patternType", "solid").add("fgColor", "rgb", "FF"+colour)
	return s.intern("fills", fill)
}

func (s *styleSheet) border(colour string) int {
	s.reserve("borders", "border", 1)
	if colour == "" {
		return 0
	}
	border := s.root.sibling("border")
	border.add("bottom", "style", "thin").add("color", "rgb", "FF"+colour)
	return s.intern("borders", border)
}
