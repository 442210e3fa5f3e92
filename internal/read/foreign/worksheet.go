package foreign

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/sheet"
)

// part gives the sheet's XML, with its elements in the order of ECMA-376 part 1, 18.3.1.99.
func (s *Sheet) part(styles styleTable) []byte {
	out := bytes.NewBufferString(xml.Header + `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">`)
	if s.Filtered {
		out.WriteString(`<sheetPr filterMode="1"/>`)
	}
	fmt.Fprintf(out, `<sheetViews><sheetView showGridLines="%d" workbookViewId="0"/></sheetViews>`, bit(!s.NoGrid))
	if s.DefaultWidth > 0 {
		fmt.Fprintf(out, `<sheetFormatPr defaultColWidth="%g" defaultRowHeight="15"/>`, s.DefaultWidth)
	}
	s.writeColumns(out, styles)
	s.writeRows(out, styles)
	if len(s.Merged) > 0 {
		out.WriteString("<mergeCells>")
		for _, area := range s.Merged {
			fmt.Fprintf(out, `<mergeCell ref="%s"/>`, area)
		}
		out.WriteString("</mergeCells>")
	}
	out.WriteString("</worksheet>")
	return out.Bytes()
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

func (s *Sheet) writeColumns(out *bytes.Buffer, styles styleTable) {
	const widest = 255
	slices.SortStableFunc(s.Columns, func(a, b Columns) int { return a.First - b.First })
	done, opening := 0, "<cols>"
	for _, c := range s.Columns {
		// Excel refuses runs of columns that overlap.
		if first, last := max(c.First, done+1), min(c.Last, sheet.WorkbookColumns); first <= last {
			fmt.Fprintf(out, `%s<col min="%d" max="%d" width="%.2f" style="%d" hidden="%d" customWidth="1"/>`,
				opening, first, last, min(c.Width, widest), styles.number(c.Style), bit(c.Hidden))
			done, opening = last, ""
		}
	}
	if done > 0 {
		out.WriteString("</cols>")
	}
}

func (s *Sheet) writeRows(out *bytes.Buffer, styles styleTable) {
	const tallest = 409
	byPlace := func(a, b Cell) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) }
	if !slices.IsSortedFunc(s.Cells, byPlace) {
		slices.SortStableFunc(s.Cells, byPlace)
	}
	out.WriteString("<sheetData>")
	cells, shaped := s.Cells, slices.Sorted(maps.Keys(s.Rows))
	for len(cells)+len(shaped) > 0 {
		var number int
		if len(shaped) > 0 && (len(cells) == 0 || shaped[0] <= cells[0].Row) {
			number, shaped = shaped[0], shaped[1:]
		} else {
			number = cells[0].Row
		}
		fmt.Fprintf(out, `<row r="%d"`, number)
		if height := s.Rows[number].Height; height > 0 {
			fmt.Fprintf(out, ` ht="%.2f" customHeight="1"`, min(height, tallest))
		}
		if s.Rows[number].Hidden {
			out.WriteString(` hidden="1"`)
		}
		out.WriteByte('>')
		for ; len(cells) > 0 && cells[0].Row == number; cells = cells[1:] {
			if len(cells) == 1 || byPlace(cells[0], cells[1]) != 0 {
				cells[0].write(out, styles.number(cells[0].Style))
			}
		}
		out.WriteString("</row>")
	}
	out.WriteString("</sheetData>")
}

func (c Cell) write(out *bytes.Buffer, style int) {
	out.WriteString(`<c r="` + sheet.Address(c.Row, c.Column) + `" s="` + strconv.Itoa(style) + `"`)
	kind, before, value, after := "n", "<v>", strconv.FormatFloat(c.Number, 'G', -1, 64), "</v>"
	switch {
	// Beside a saved error, an unknown name would pass for the error's cause.
	case c.Kind == sheet.Blank || c.Kind == sheet.Error && c.Formula != nil && c.Formula.Text == UnknownFormula:
		before, value, after = "", "", ""
	case c.Kind == sheet.Bool:
		kind = "b"
	case c.Kind == sheet.Error:
		kind, value = "e", c.Text
	case c.Kind == sheet.Text && c.Formula != nil:
		kind, value = "str", c.Text
	case c.Kind == sheet.Text:
		kind, before, value, after = "inlineStr", `<is><t xml:space="preserve">`, c.Text, "</t></is>"
	}
	out.WriteString(` t="` + kind + `">`)
	if c.Formula != nil {
		c.Formula.write(out)
	}
	out.WriteString(before)
	writeText(out, value)
	out.WriteString(after + "</c>")
}

func (f *Formula) write(out *bytes.Buffer) {
	switch {
	case f.RowInput != "" && f.ColumnInput != "":
		fmt.Fprintf(out, `<f t="dataTable" ref="%s" dt2D="1" dtr="1" r1="%s" r2="%s">`, f.Range, f.RowInput, f.ColumnInput)
	case f.RowInput != "" || f.ColumnInput != "":
		fmt.Fprintf(out, `<f t="dataTable" ref="%s" dt2D="0" dtr="%d" r1="%s">`, f.Range, bit(f.RowInput != ""), f.RowInput+f.ColumnInput)
	case f.Range != sheet.Range{}:
		fmt.Fprintf(out, `<f t="array" ref="%s">`, f.Range)
	default:
		out.WriteString("<f>")
	}
	writeText(out, f.Text)
	out.WriteString("</f>")
}

func writeText(out *bytes.Buffer, text string) {
	_ = xml.EscapeText(out, []byte(escapeControls(text))) // a buffer takes all
}

// unwritable finds what XML cannot hold, and text that would read as an escape of such a thing.
var unwritable = lazyregexp.New(`[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]|_x[[:xdigit:]]{4}`)

func escapeControls(text string) string {
	if !slices.ContainsFunc([]byte(text), func(c byte) bool { return c < ' ' || c == '_' || c == 0xef }) {
		return text
	}
	return unwritable().ReplaceAllStringFunc(text, func(found string) string {
		runes := []rune(found)
		return fmt.Sprintf("_x%04X_%s", runes[0], string(runes[1:]))
	})
}
