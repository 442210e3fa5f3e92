package main

import (
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx"
)

func setUp(book *xlsx.Workbook, names [][2]string) {
	for _, n := range names {
		book.Define(sheet.Name{Name: "solver_" + n[0], Scope: planSheet, RefersTo: n[1], Hidden: true})
	}
}

var (
	label  = &xlsx.Style{Rule: xlsx.LightGrey}
	money  = &xlsx.Style{Rule: xlsx.LightGrey, Format: "#,##0.00"}
	count  = &xlsx.Style{Rule: xlsx.LightGrey, Format: "#,##0"}
	sign   = &xlsx.Style{Rule: xlsx.LightGrey, Align: xlsx.Centre}
	strong = &xlsx.Style{Bold: true}
)

func decisionLike(plain *xlsx.Style) *xlsx.Style {
	return &xlsx.Style{Rule: plain.Rule, Format: plain.Format, Fill: "FFF2CC"}
}

func objectiveLike(plain *xlsx.Style) *xlsx.Style {
	return &xlsx.Style{Bold: true, Format: plain.Format, Fill: "E2EFDA"}
}

// titled gives the first three rows of a Solver workbook.
func titled(title string) []xlsx.Row {
	return []xlsx.Row{
		row(xlsx.Text(title, &xlsx.Style{Bold: true, Size: 14})),
		row(xlsx.Text("The yellow cells are the decisions. The set-up is under Data > Solver. All figures are made up.",
			&xlsx.Style{Italic: true, Colour: xlsx.Grey})),
		{},
	}
}

func row(cells ...xlsx.Cell) xlsx.Row { return xlsx.Row{Cells: cells} }

func headings(first string, rest ...string) xlsx.Row {
	cells := []xlsx.Cell{xlsx.Text(first, xlsx.Heading(xlsx.Left))}
	for _, text := range rest {
		cells = append(cells, xlsx.Text(text, xlsx.Heading(xlsx.Right)))
	}
	return row(cells...)
}

func formula(text string, value float64, style *xlsx.Style) xlsx.Cell {
	c := xlsx.Number(value, style)
	c.Formula = text
	return c
}
