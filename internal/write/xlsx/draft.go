package xlsx

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
)

// draft is a workbook of excelize's that holds only the new sheets. It never sees the user's.
type draft struct {
	file   *excelize.File
	styles *styleSheet
	above  []usedStyle // the last of each column, which saves hashing a Style for every cell
}

type usedStyle struct {
	style   *Style
	literal bool
	index   int
}

// begin makes the empty sheets. active is the position of the selected one, or beyond the last.
func (d *draft) begin(sheets []newSheet, active int) error {
	err := d.file.SetSheetName(d.file.GetSheetName(0), sheets[0].Name) // a new file has one already
	for i := 1; err == nil && i < len(sheets); i++ {
		_, err = d.file.NewSheet(sheets[i].Name)
	}
	d.file.SetActiveSheet(active)
	return err
}

// fill builds a sheet, and gives the values for which its cells hold stand-ins.
func (d *draft) fill(s Sheet) ([]value, error) {
	if err := d.layOut(s); err != nil {
		return nil, err
	}
	stream, err := d.file.NewStreamWriter(s.Name)
	if err != nil {
		return nil, err
	}
	var standIns []value
	var cells []excelize.Cell
	var pointers []any
	number := 0
	for row := range s.Rows {
		number++
		cells, pointers = slices.Grow(cells[:0], len(row.Cells)), pointers[:0]
		for column, c := range row.Cells {
			cell := excelize.Cell{Formula: c.Formula}
			standIns = give(&cell, value{c.Kind, c.Number, c.Text}, standIns)
			if cell.StyleID, err = d.style(c, column); err != nil {
				return nil, err
			}
			if cells = append(cells, cell); cell.Value == nil && cell.StyleID == 0 && cell.Formula == "" {
				pointers = append(pointers, nil)
			} else {
				pointers = append(pointers, &cells[len(cells)-1])
			}
		}
		var options excelize.RowOpts
		if height := math.Round(row.height(s.Widths)); height > usualHeight {
			options.Height = height
		}
		if err = stream.SetRow(sheet.Address(number, 1), pointers, options); err == nil && row.Span > 1 {
			err = stream.MergeCell(sheet.Address(number, row.From+1), sheet.Address(number, row.Span))
		}
		if err != nil {
			return nil, err
		}
	}
	return standIns, stream.Flush()
}

// give puts a value in a cell, or else a stand-in, and then adds the value to standIns.
func give(cell *excelize.Cell, v value, standIns []value) []value {
	switch {
	case v.kind == sheet.Blank:
	case !v.survivesExcelize():
		cell.Value = true
		return append(standIns, v)
	case v.kind == sheet.Text:
		cell.Value = v.text
	case v.number == math.Trunc(v.number): // and never -0
		cell.Value = int(v.number)
	default:
		cell.Value = v.number
	}
	return standIns
}

func (d *draft) style(c Cell, column int) (_ int, err error) {
	literal := c.Kind == sheet.Text && c.Formula == "" && c.Text != "" && strings.IndexByte("=+-@'", c.Text[0]) >= 0
	if column == len(d.above) {
		d.above = append(d.above, usedStyle{})
	}
	if above := &d.above[column]; above.style != c.Style || above.literal != literal {
		var style Style
		if c.Style != nil {
			style = *c.Style
		}
		style.literal, above.style, above.literal = literal, c.Style, literal
		above.index, err = d.styles.index(style)
	}
	return d.above[column].index, err
}

// ownWidths is how many columns have a width of their own. The rest share one, because
// the time that excelize takes to set them grows with the cube of their number.
const ownWidths = 40

// layOut sets all but the cells, which must come last.
func (d *draft) layOut(s Sheet) error {
	f, orientation := d.file, "portrait"
	properties := excelize.SheetPropsOptions{FitToPage: new(true), DefaultRowHeight: new(float64(usualHeight))}
	if s.TabColour != "" {
		properties.TabColorRGB = new("FF" + s.TabColour)
	}
	if len(s.Widths) > ownWidths {
		properties.DefaultColWidth = new(slices.Max(s.Widths[ownWidths:]))
	}
	if s.Landscape {
		orientation = "landscape"
	}
	side, end, band := 0.6, 0.7, 0.3
	faults := []error{
		f.SetSheetProps(s.Name, &properties),
		f.SetSheetDimension(s.Name, ""), // it would say A1, and some readers go no further
		f.SetSheetView(s.Name, 0, &excelize.ViewOptions{ShowGridLines: new(!s.NoGrid)}),
		f.SetPageLayout(s.Name, &excelize.PageLayoutOptions{Orientation: &orientation, FitToHeight: new(0)}),
		f.SetPageMargins(s.Name, &excelize.PageLayoutMarginsOptions{Left: &side, Right: &side, Top: &end, Bottom: &end, Header: &band, Footer: &band}),
		f.SetHeaderFooter(s.Name, &excelize.HeaderFooterOptions{OddFooter: "&L&A&R&P / &N"}),
	}
	// Excel wants the columns in order, and excelize lists the latest first.
	for last := min(len(s.Widths), ownWidths); last > 0; {
		first := last
		for first > 1 && s.Widths[first-2] == s.Widths[last-1] {
			first--
		}
		faults, last = append(faults, f.SetColWidth(s.Name, sheet.ColumnName(first), sheet.ColumnName(last), s.Widths[last-1])), first-1
	}
	if s.Heading {
		panes := excelize.Panes{Freeze: true, XSplit: s.Frozen, YSplit: 1, TopLeftCell: sheet.Address(2, s.Frozen+1), ActivePane: "bottomLeft"}
		if s.Frozen > 0 {
			panes.ActivePane = "bottomRight"
		}
		faults = append(faults, f.SetPanes(s.Name, &panes))
	}
	for _, c := range s.Choices {
		list := excelize.NewDataValidation(true)
		list.SetSqref(sheet.Address(c.FirstRow, c.Column) + ":" + sheet.Address(c.LastRow, c.Column))
		faults = append(faults, list.SetDropList(c.Options), f.AddDataValidation(s.Name, list))
	}
	for _, c := range s.Charts {
		faults = append(faults, f.AddChart(s.Name, sheet.Address(c.Row, c.Column), c.options(s.Name)))
	}
	return errors.Join(faults...)
}
