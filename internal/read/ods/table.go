package ods

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/markup"
	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// table is a sheet being read.
type table struct {
	*document
	sheet        *foreign.Sheet
	columnStyles []string // of the cells that name none
	row          int      // the last one read
	lastFilled   int      // the last row with a value or a formula
	shapes       []rowShape
}

// rowShape is the look of a run of rows.
type rowShape struct {
	first, last int
	foreign.Row
}

// cellFormula waits until the names of all the sheets are known.
type cellFormula struct {
	sheet, row, column int
	*foreign.Formula
}

// repeats reads a count, which is held where sums of them cannot overflow.
func repeats(x *markup.Scanner, attribute string) int {
	return min(max(x.Count(attribute, 1), 1), 2*sheet.WorkbookRows)
}

func (d *document) readTable(x *markup.Scanner) error {
	name := x.Attr("name")
	wanted := name
	if _, linked, found := strings.Cut(name, "'#"); found && name[0] == '\'' {
		wanted = "Linked " + linked
	}
	s, err := d.out.AddSheet(wanted)
	if err != nil {
		return err
	}
	if s.Hidden = d.hiddenTables[x.Attr("style-name")] || wanted != name; s.Name != name && !s.Hidden {
		d.out.Notes = append(d.out.Notes, "Excel does not allow the name of the sheet "+strconv.Quote(name)+", so it is now "+strconv.Quote(s.Name)+".")
	}
	index := len(d.out.Sheets) - 1
	d.sheets[strings.ToLower(name)] = index
	t := &table{document: d, sheet: s}
	for depth, empty := x.Depth, x.Empty; !empty && err == nil && x.Within(depth); {
		switch {
		case x.Closing:
		case x.Opens("table-column"):
			t.readColumn(x)
		case x.Opens("table-row"):
			err = t.readRow(x)
		case x.Opens("named-range"), x.Opens("named-expression"):
			err = d.readName(x, index)
		default:
			d.lose(x)
		}
	}
	if err != nil {
		return err
	}
	return t.shapeRows()
}

func (t *table) readColumn(x *markup.Scanner) {
	const pointsInCharacter, usualWidth = 5.25, 12
	first := len(t.columnStyles) + 1
	count := min(repeats(x, "number-columns-repeated"), sheet.WorkbookColumns-len(t.columnStyles))
	if count == 0 {
		return
	}
	t.columnStyles = append(t.columnStyles, slices.Repeat([]string{x.Attr("default-cell-style-name")}, count)...)
	t.sheet.Columns = append(t.sheet.Columns, foreign.Columns{
		First: first, Last: len(t.columnStyles), Hidden: isHidden(x), Width: cmp.Or(t.widths[x.Attr("style-name")]/pointsInCharacter, usualWidth),
	})
}

func isHidden(x *markup.Scanner) bool {
	return x.Attr("visibility") == "collapse" || x.Attr("visibility") == "filter"
}

// shapeRows stops at the last cell: a run often goes on to the foot of the sheet.
func (t *table) shapeRows() error {
	for _, shape := range t.shapes {
		for row := shape.first; row <= min(shape.last, t.lastFilled); row++ {
			t.sheet.Rows[row] = shape.Row
		}
	}
	return t.out.Spend(len(t.sheet.Rows), 0)
}

func (t *table) readRow(x *markup.Scanner) error {
	area := sheet.Range{Top: t.row + 1, Bottom: t.row + repeats(x, "number-rows-repeated")}
	t.row = min(area.Bottom, sheet.WorkbookRows)
	t.sheet.Filtered = t.sheet.Filtered || x.Attr("visibility") == "filter"
	if look := (foreign.Row{Height: t.heights[x.Attr("style-name")], Hidden: isHidden(x)}); look != (foreign.Row{}) && area.Top <= t.row {
		t.shapes = append(t.shapes, rowShape{area.Top, t.row, look})
	}
	rowStyle := x.Attr("default-cell-style-name")
	for depth, empty := x.Depth, x.Empty; !empty && x.Within(depth); {
		if !x.Opens("table-cell") && !x.Opens("covered-table-cell") {
			continue
		}
		area.Left = min(area.Right, sheet.WorkbookColumns) + 1
		area.Right = area.Left + repeats(x, "number-columns-repeated") - 1
		if err := t.readCell(x, area, rowStyle); err != nil {
			return err
		}
	}
	return nil
}

// cellTag holds the attributes of a cell.
type cellTag struct {
	kind, value, formula, style string
	failed                      bool
	merged, array               [2]int // rows and columns
}

func readCellTag(x *markup.Scanner) (tag cellTag) {
	for name, raw, rest := markup.NextAttribute(x.Attrs); name != nil; name, raw, rest = markup.NextAttribute(rest) {
		switch string(name) {
		case "value-type": // LibreOffice adds a second, in a namespace of its own
			if string(raw) == "error" {
				tag.failed = true
			} else {
				tag.kind = cmp.Or(tag.kind, string(raw))
			}
		case "formula":
			tag.formula = markup.Unescape(raw)
		case "style-name":
			tag.style = markup.Unescape(raw)
		case "number-rows-spanned", "number-columns-spanned":
			tag.merged = [2]int{repeats(x, "number-rows-spanned"), repeats(x, "number-columns-spanned")}
		case "number-matrix-rows-spanned", "number-matrix-columns-spanned":
			tag.array = [2]int{repeats(x, "number-matrix-rows-spanned"), repeats(x, "number-matrix-columns-spanned")}
		}
	}
	switch tag.kind {
	case "float", "percentage", "currency":
		tag.value = x.Attr("value")
	case "date", "time", "boolean", "string":
		tag.value = x.Attr(tag.kind + "-value")
	}
	return tag
}

// spanning gives the range of this size that starts at a cell, as far as the sheet goes.
func spanning(c foreign.Cell, size [2]int) sheet.Range {
	return sheet.Range{Top: c.Row, Left: c.Column, Bottom: min(c.Row+size[0]-1, sheet.WorkbookRows), Right: min(c.Column+size[1]-1, sheet.WorkbookColumns)}
}

// readCell reads a cell that is repeated over an area.
func (t *table) readCell(x *markup.Scanner, area sheet.Range, rowStyle string) error {
	const mostBlankRows, mostBlankColumns, mostBlanks = 200, 60, 300_000 // more only reach the sheet's edge
	tag := readCellTag(x)
	shown, hasText := t.readText(x)
	c, ok := t.value(tag, shown, hasText)
	if !ok {
		return &sheet.ReadError{Sheet: t.sheet.Name, Row: area.Top, Column: area.Left, Cause: errDamaged.Error()}
	}
	blank := c.Kind == sheet.Blank && tag.formula == ""
	if !blank {
		t.lastFilled = t.row
	} else if t.row > t.lastFilled+mostBlankRows || area.Columns() > mostBlankColumns || area.Bottom > sheet.WorkbookRows || area.Right > sheet.WorkbookColumns {
		return nil
	}
	for i := range min(area.Rows(), foreign.MaxCells/area.Columns()+1) * area.Columns() {
		c.Row, c.Column = area.Top+i/area.Columns(), area.Left+i%area.Columns()
		if tag.merged[0]+tag.merged[1] > 2 && i < area.Columns() {
			t.sheet.Merged = append(t.sheet.Merged, spanning(c, tag.merged))
		} else if blank && t.blanks >= mostBlanks {
			break
		}
		style := cmp.Or(tag.style, rowStyle)
		if style == "" && c.Column <= len(t.columnStyles) {
			style = t.columnStyles[c.Column-1]
		}
		if c.Style = t.style(style); blank {
			if t.blanks++; tag.merged == [2]int{} && c.Style.Fill.Pattern == 0 && c.Style.Border == nil && c.Style.CustomNumFmt == nil {
				continue
			}
		}
		if err := t.addCell(c, tag); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) addCell(c foreign.Cell, tag cellTag) error {
	if tag.formula != "" {
		if c.Formula = (&foreign.Formula{Text: tag.formula}); tag.array != [2]int{} {
			c.Formula.Range = spanning(c, tag.array)
		}
		t.formulas = append(t.formulas, cellFormula{len(t.out.Sheets) - 1, c.Row, c.Column, c.Formula})
	}
	return cmp.Or(t.out.AddCell(t.sheet, c), t.out.Spend(0, len(tag.formula)))
}

var errorValue = lazyregexp.New(`^(#(NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A)|Err:\d+)$`)

func (t *table) value(tag cellTag, shown string, hasText bool) (c foreign.Cell, ok bool) {
	var err error
	switch c.Kind = sheet.Number; {
	// Older programs save an error as 0, and only show what it is.
	case tag.failed || tag.formula != "" && (tag.value == "" || tag.value == "0") && errorValue().MatchString(shown):
		if c.Kind, c.Text = sheet.Error, "#VALUE!"; errorValue().MatchString(shown) && shown[0] == '#' {
			c.Text = shown
		}
	case tag.kind == "string" || tag.kind == "" && (shown != "" || hasText && tag.formula != ""):
		c.Kind, c.Text = sheet.Text, cmp.Or(tag.value, shown)
	case tag.kind == "" || tag.kind == "void" || tag.value == "" && tag.formula != "":
		c.Kind = sheet.Blank
	case tag.kind == "boolean":
		if t.byExcel {
			c.Kind = sheet.Bool
		}
		if tag.value == "true" || tag.value == "1" {
			c.Number = 1
		}
	case tag.kind == "date":
		c.Number, err = t.serial(tag.value)
	case tag.kind == "time":
		c.Number, err = days(tag.value)
	default:
		c.Number, err = strconv.ParseFloat(strings.TrimSpace(tag.value), 64)
	}
	if math.IsNaN(c.Number) || math.IsInf(c.Number, 0) {
		c = foreign.Cell{Kind: sheet.Error, Text: "#NUM!"}
	}
	return c, err == nil
}

const secondsInDay = 24 * 60 * 60

// serial gives the number of a date such as 2024-01-31T12:00:00. Spreadsheets ignore the time zone.
func (t *table) serial(text string) (float64, error) {
	parts := dateValue().FindStringSubmatch(text)
	if parts == nil {
		return 0, errDamaged
	}
	n := numbers(parts[1:])
	midnight := time.Date(int(n[0]), time.Month(n[1]), int(n[2]), 0, 0, 0, 0, time.UTC)
	return float64((midnight.Unix()-t.epoch.Unix())/secondsInDay) + (3600*n[3]+60*n[4]+n[5])/secondsInDay, nil
}

// days gives the length of a duration such as PT30H15M00S.
func days(text string) (float64, error) {
	parts := timeValue().FindStringSubmatch(text)
	if parts == nil {
		return 0, errDamaged
	}
	n := numbers(parts[1:])
	length := n[0] + (3600*n[1]+60*n[2]+n[3])/secondsInDay
	if text[0] == '-' {
		return -length, nil
	}
	return length, nil
}

var (
	dateValue = lazyregexp.New(`^(-?\d{1,6})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d):(\d\d(?:\.\d+)?))?(?:Z|[-+]\d\d:\d\d)?$`)
	timeValue = lazyregexp.New(`^-?P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$`)
)

func numbers(texts []string) []float64 {
	values := make([]float64, len(texts))
	for i, text := range texts {
		values[i], _ = strconv.ParseFloat(text, 64) // one that is absent is 0
	}
	return values
}

// readText reads to the end of a cell, and joins its paragraphs.
func (t *table) readText(x *markup.Scanner) (shown string, hasText bool) {
	var text bytes.Buffer
	for depth, empty := x.Depth, x.Empty; !empty && x.Within(depth); {
		if text.Len() > markup.MaxToken {
			x.Fail(markup.ErrTokenSize)
		}
		inParagraph := x.Depth > depth+1 || x.Depth == depth+1 && (x.Closing || x.Empty) || x.Depth == depth && x.Closing
		if inParagraph {
			text.WriteString(markup.Unescape(x.TextBefore()))
		}
		switch {
		case x.Closing:
		case !inParagraph && (x.Opens("p") || x.Opens("h")):
			if hasText {
				text.WriteByte('\n')
			}
			hasText = true
		case !inParagraph:
			if _, lost := lostWithElement[string(x.Name)]; lost {
				t.lose(x)
			} else {
				x.Skip()
			}
		case x.Opens("s"):
			text.WriteString(strings.Repeat(" ", min(x.Count("c", 1), sheet.WorkbookText)))
		case x.Opens("tab"):
			text.WriteByte('\t')
		case x.Opens("line-break"):
			text.WriteByte('\n')
		case x.Opens("a"):
			t.out.Lose("hyperlinks")
		default:
			t.lose(x)
		}
	}
	return text.String(), hasText
}
