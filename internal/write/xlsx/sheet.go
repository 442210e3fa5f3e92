package xlsx

import (
	"cmp"
	"iter"
	"math"
	"strconv"
	"strings"

	"kaplan/internal/read/sheet"
)

// Cell is one cell of a new sheet.
type Cell struct {
	Kind    sheet.Kind
	Number  float64
	Text    string
	Formula string // without the =; the value is then its saved result
	Style   *Style
}

// Number is a cell that holds v to the last digit, or a blank if v is NaN or infinite.
func Number(v float64, style *Style) Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Cell{Style: style}
	}
	return Cell{Kind: sheet.Number, Number: v, Style: style}
}

// Text is a cell that holds text, and never a formula, whatever it begins with.
func Text(text string, style *Style) Cell {
	if text == "" {
		return Cell{Style: style}
	}
	return Cell{Kind: sheet.Text, Text: text, Style: style}
}

// Row is one row of a new sheet, from column A.
type Row struct {
	Cells []Cell
	Span  int // if above 1, one cell is merged as far as this column
	From  int // which cell that is, from 0
}

// Sheet is a new sheet. It is printed one page wide.
type Sheet struct {
	Name string
	// Rows runs when the workbook is written, and may reuse a row's cells for the next.
	Rows      iter.Seq[Row]
	Widths    []float64 // in characters, from column A
	Heading   bool      // row 1 is frozen, and printed on every page
	Frozen    int       // columns that are frozen too
	NoGrid    bool
	Landscape bool
	TabColour string // RRGGBB
	Charts    []Chart
	Choices   []Choice
}

// Choice gives the cells of one column a list to pick from, and still allows anything else.
type Choice struct {
	Column, FirstRow, LastRow int
	Options                   []string
}

func (w *Workbook) writeSheet(out *output, s Sheet, tab *element) {
	out.text(declaration, `<worksheet xmlns="`, w.main(), `" xmlns:r="`, w.relationships(), `"><sheetPr>`)
	if s.TabColour != "" {
		out.text(`<tabColor rgb="FF`, s.TabColour, `"/>`)
	}
	out.text(`<pageSetUpPr fitToPage="1"/></sheetPr>`)
	s.writeView(out, w.isActive(tab))
	out.text(`<sheetFormatPr defaultRowHeight="15"/>`)
	if len(s.Widths) > 0 {
		out.text("<cols>")
		for i, width := range s.Widths {
			out.printf(`<col min="%d" max="%[1]d" width="%.1f" customWidth="1"/>`, i+1, width)
		}
		out.text("</cols>")
	}
	if merged := w.writeRows(out, s); len(merged) > 0 {
		out.text(`<mergeCells><mergeCell ref="`, strings.Join(merged, `"/><mergeCell ref="`), `"/></mergeCells>`)
	}
	s.writeChoices(out)
	orientation := "portrait"
	if s.Landscape {
		orientation = "landscape"
	}
	out.text(`<pageMargins left="0.6" right="0.6" top="0.7" bottom="0.7" header="0.3" footer="0.3"/>`,
		`<pageSetup orientation="`, orientation, `" fitToHeight="0"/>`,
		`<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>`)
	if len(s.Charts) > 0 {
		out.text(`<drawing r:id="rId1"/>`) // a new sheet's only relation
	}
	out.text("</worksheet>")
}

func (s Sheet) writeView(out *output, active bool) {
	out.text(`<sheetViews><sheetView workbookViewId="0"`)
	if s.NoGrid {
		out.text(` showGridLines="0"`)
	}
	if active {
		out.text(` tabSelected="1"`)
	}
	out.text(">")
	if s.Heading {
		split, pane := "", "bottomLeft"
		if s.Frozen > 0 {
			split, pane = `xSplit="`+strconv.Itoa(s.Frozen)+`" `, "bottomRight"
		}
		out.text(`<pane `, split, `ySplit="1" topLeftCell="`, sheet.Address(2, s.Frozen+1), `" activePane="`, pane, `" state="frozen"/>`)
	}
	out.text("</sheetView></sheetViews>")
}

func (s Sheet) writeChoices(out *output) {
	if len(s.Choices) == 0 {
		return
	}
	out.text("<dataValidations>")
	for _, c := range s.Choices {
		out.text(`<dataValidation type="list" allowBlank="1" sqref="`, sheet.Address(c.FirstRow, c.Column), ":", sheet.Address(c.LastRow, c.Column),
			`"><formula1>"`, escaped(strings.Join(c.Options, ",")), `"</formula1></dataValidation>`)
	}
	out.text("</dataValidations>")
}

// writeRows gives the ranges to merge.
func (w *Workbook) writeRows(out *output, s Sheet) (merged []string) {
	count := 0
	out.text("<sheetData>")
	var line []byte
	var columns []string
	indices := map[*Style]int{}
	for row := range s.Rows {
		count++
		line = strconv.AppendInt(append(line[:0], `<row r="`...), int64(count), 10)
		if height := row.height(s.Widths); math.Round(height) > usualHeight {
			line = strconv.AppendFloat(append(line, `" customHeight="1" ht="`...), height, 'f', 1, 64)
		}
		line = append(line, `">`...)
		for i, c := range row.Cells {
			if i == len(columns) {
				columns = append(columns, sheet.ColumnName(i+1))
			}
			line = c.appendTo(line, count, columns[i], w.styles.indexFor(c, indices))
		}
		out.bytes(append(line, "</row>"...))
		if row.Span > 1 {
			merged = append(merged, sheet.Address(count, row.From+1)+":"+sheet.Address(count, row.Span))
		}
	}
	out.text("</sheetData>")
	return merged
}

// Heights of rows, in points.
const usualHeight, tallest = 15, 409

// height makes room for wrapped text. Excel does not fit a row to
// merged cells, and LibreOffice does not always fit one when it opens a file.
func (r Row) height(widths []float64) (height float64) {
	const leading = float64(usualHeight) / fontSize
	for i, c := range r.Cells[:min(len(r.Cells), len(widths))] {
		if c.Style == nil || !c.Style.Wrap {
			continue
		}
		size, width, lines := float64(cmp.Or(c.Style.Size, fontSize)), widths[i], 0.0
		for next := i + 1; i == r.From && next < r.Span; next++ {
			width += widths[next]
		}
		for line := range strings.SplitSeq(c.Text, "\n") {
			lines += max(1, math.Ceil(float64(characters(line))*size/fontSize/width))
		}
		height = max(height, lines*size*leading)
	}
	return min(height, tallest)
}

// indexFor gives a cell's style number. Remembering it by address saves hashing a Style for every cell.
func (s *styleSheet) indexFor(c Cell, remembered map[*Style]int) int {
	literal := c.Kind == sheet.Text && c.Formula == "" && c.Text != "" && strings.ContainsAny(c.Text[:1], "=+-@'")
	if index, ok := remembered[c.Style]; ok && !literal {
		return index
	}
	var style Style
	if c.Style != nil {
		style = *c.Style
	}
	if style.literal = literal; literal {
		return s.index(style)
	}
	remembered[c.Style] = s.index(style)
	return remembered[c.Style]
}

func (c Cell) appendTo(line []byte, row int, column string, style int) []byte {
	if c.Kind == sheet.Blank && c.Formula == "" && style == 0 {
		return line
	}
	line = strconv.AppendInt(append(append(line, `<c r="`...), column...), int64(row), 10)
	if style != 0 {
		line = strconv.AppendInt(append(line, `" s="`...), int64(style), 10)
	}
	kind := c.typeCode(c.Formula != "")
	if kind != "" {
		line = append(append(line, `" t="`...), kind...)
	}
	line = append(line, `">`...)
	if c.Formula != "" {
		line = append(appendEscaped(append(line, "<f>"...), c.Formula), "</f>"...)
	}
	switch {
	case kind == inlineText:
		line = append(c.appendValue(append(line, `<is><t xml:space="preserve">`...)), "</t></is>"...)
	case c.Kind != sheet.Blank:
		line = append(c.appendValue(append(line, "<v>"...)), "</v>"...)
	}
	return append(line, "</c>"...)
}

const inlineText = "inlineStr"

// typeCode is the cell's t attribute; "" for a number or a blank.
func (c Cell) typeCode(computed bool) string {
	switch {
	case c.Kind == sheet.Text && computed:
		return "str"
	case c.Kind == sheet.Text:
		return inlineText
	case c.Kind == sheet.Bool:
		return "b"
	case c.Kind == sheet.Error:
		return "e"
	}
	return ""
}

func (c Cell) appendValue(to []byte) []byte {
	switch {
	case c.Kind == sheet.Text || c.Kind == sheet.Error:
		return appendEscaped(to, cellText(c.Text))
	case c.Number == 0: // and never -0
		return append(to, '0')
	case math.Abs(c.Number) >= 1e-4 && math.Abs(c.Number) < 1e15:
		return strconv.AppendFloat(to, c.Number, 'f', -1, 64)
	}
	return strconv.AppendFloat(to, c.Number, 'E', -1, 64)
}
