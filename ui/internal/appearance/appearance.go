// Package appearance reads how a workbook's sheets look, through excelize.
package appearance

import (
	"bytes"
	"context"
	"image/color"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
	"kaplan/ui/internal/tabular"
)

// mostCells is the area of the largest sheet that is read: excelize keeps about a kilobyte for each cell.
const mostCells = 300_000

// Book has the look of each sheet by name. One that is absent is shown plain.
type Book map[string]*Sheet

// Sheet has the formats of a sheet's used cells and a margin. Its methods take rows and columns from 0, and serve nil too.
type Sheet struct {
	widths []float32
	cells  [][]*Format
}

// Format is a cell's look and its number format.
type Format struct {
	tabular.Look
	numbers *numberFormat // nil for General
}

var plain = &Format{}

// Read gives what it can: a look is never worth an error.
func Read(ctx context.Context, book *sheet.Book) Book {
	var options excelize.Options
	if book.Password != "" { // or a large sheet is unpacked into a temporary file, for anyone to read
		options.UnzipXMLSizeLimit = excelize.UnzipSizeLimit
	}
	file, err := excelize.OpenReader(bytes.NewReader(book.Original), options)
	if err != nil {
		return nil
	}
	defer file.Close()     //nolint:errcheck // it was only read
	if file.Theme == nil { // without one, excelize gives no fill its colour
		file.Theme = excelize.NewFile().Theme
	}
	r, all := reader{file: file, from1904: book.Date1904, formats: map[int]*Format{}}, Book{}
	for _, s := range book.Sheets {
		if used := s.Used(); !s.Report && used.Bottom*used.Right <= mostCells && ctx.Err() == nil {
			all[s.Name] = r.sheet(s.Name, used.Bottom+Margin, used.Right+Margin)
		}
	}
	return all
}

// Margin is how many empty rows and columns are shown past the last that is used.
const Margin = 2

type reader struct {
	file     *excelize.File
	from1904 bool
	formats  map[int]*Format
	printer  *printer
}

func (r *reader) sheet(name string, rows, columns int) *Sheet {
	s := &Sheet{widths: make([]float32, columns), cells: make([][]*Format, rows)}
	for c := range s.widths {
		letters := sheet.ColumnName(c + 1)
		width, err := r.file.GetColWidth(name, letters)
		if err != nil {
			return nil
		}
		if visible, err := r.file.GetColVisible(name, letters); visible || err != nil {
			s.widths[c] = float32(width)
		}
	}
	for row := range s.cells {
		s.cells[row] = make([]*Format, columns)
		for c := range columns {
			index, _ := r.file.GetCellStyle(name, sheet.Address(row+1, c+1)) // on failure, the normal style
			s.cells[row][c] = r.format(index)
		}
	}
	return s
}

func (r *reader) format(index int) *Format {
	if r.formats[index] != nil {
		return r.formats[index]
	}
	f := &Format{}
	r.formats[index] = f
	style, err := r.file.GetStyle(index)
	if err != nil {
		return f
	}
	if font := style.Font; font != nil {
		f.Bold, f.Italic = font.Bold, font.Italic
		if base := r.file.GetBaseColor(font.Color, font.ColorIndexed, font.ColorTheme); len(base) >= 6 && (font.Color != "" || font.ColorTheme != nil || font.ColorIndexed > 0) {
			f.Ink = colour(excelize.ThemeColor(base[len(base)-6:], font.ColorTint))
		}
	}
	if fill := style.Fill; len(fill.Color) > 0 && (fill.Pattern == 1 || fill.Type == "gradient") {
		f.Fill = colour(fill.Color[0])
	}
	if style.Alignment != nil {
		f.Align = map[string]tabular.Alignment{"left": tabular.Left, "center": tabular.Centre, "centerContinuous": tabular.Centre, "right": tabular.Right}[style.Alignment.Horizontal]
	}
	for _, border := range style.Border {
		if side := slices.Index([]string{"left", "top", "right", "bottom"}, border.Type); side >= 0 && border.Style > 0 {
			f.Borders[side] = 1
			if heavy := []int{2, 5, 6, 8, 10, 12}; slices.Contains(heavy, border.Style) {
				f.Borders[side] = 2
			}
		}
	}
	f.numbers = r.numberFormat(style)
	return f
}

func colour(hex string) color.NRGBA {
	rgb, err := strconv.ParseUint(hex[max(len(hex)-6, 0):], 16, 32)
	if err != nil {
		return color.NRGBA{}
	}
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: math.MaxUint8}
}

// Width gives a column's, in characters.
func (s *Sheet) Width(column int) float32 {
	const usual = 9.14
	if s == nil || column >= len(s.widths) {
		return usual
	}
	return s.widths[column]
}

// Format gives a cell's.
func (s *Sheet) Format(row, column int) *Format {
	if s == nil || row >= len(s.cells) || column >= len(s.widths) {
		return plain
	}
	return s.cells[row][column]
}
