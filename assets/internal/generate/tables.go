package main

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/write/xlsx"
)

// tableModel gives each section of a model's text a sheet.
func tableModel(name string) func(*xlsx.Workbook) error {
	return func(book *xlsx.Workbook) error {
		text, err := models.ReadFile("models/" + name + ".csv")
		if err != nil {
			return err
		}
		reader := csv.NewReader(bytes.NewReader(text))
		reader.FieldsPerRecord = -1
		records, err := reader.ReadAll()
		for len(records) > 0 && err == nil {
			end := 1
			for end < len(records) && !strings.HasPrefix(records[end][0], "[") {
				end++
			}
			err = book.Put(tableSheet(strings.Trim(records[0][0], "[]"), records[1:end]))
			records = records[end:]
		}
		return err
	}
}

func tableSheet(name string, records [][]string) xlsx.Sheet {
	s := xlsx.Sheet{Name: name, Heading: true, Landscape: true}
	headings := records[0]
	for _, record := range records {
		headings = append(headings, make([]string, max(0, len(record)-len(headings)))...)
	}
	s.Widths = make([]float64, len(headings))
	rows := []xlsx.Row{{}}
	for i, heading := range headings {
		rows[0].Cells = append(rows[0].Cells, xlsx.Text(heading, xlsx.Heading(alignment(name, heading, i))))
		s.Widths[i] = xlsx.Fit(0, heading)
		if options := choices[heading]; options != nil {
			const rowsToFill = 1000
			s.Choices = append(s.Choices, xlsx.Choice{Column: i + 1, FirstRow: 2, LastRow: rowsToFill, Options: options})
		}
	}
	for _, record := range records[1:] {
		var row xlsx.Row
		for i, text := range record {
			style := xlsx.Style{Wrap: true, Align: alignment(name, headings[i], i)}
			if headings[i] == "Notes" {
				style.Italic, style.Colour = true, xlsx.Grey
			}
			row.Cells = append(row.Cells, cell(text, style))
			s.Widths[i] = xlsx.Fit(s.Widths[i], text)
		}
		rows = append(rows, row)
	}
	s.Rows = slices.Values(rows)
	return s
}

var choices = map[string][]string{"Relation": {"<=", ">=", "="}, "Integer": {"yes", "binary"}}

func alignment(table, heading string, column int) xlsx.Alignment {
	switch {
	case column == 0 || table == "Model" || heading == "Formula":
		return xlsx.Left
	case heading == "Notes":
		return xlsx.Indented
	case choices[heading] != nil:
		return xlsx.Centre
	}
	return xlsx.Right
}

// cell holds a number or a percentage as a number, and anything else as text.
func cell(text string, style xlsx.Style) xlsx.Cell {
	digits := text
	if share, ok := strings.CutSuffix(text, "%"); ok {
		digits, style.Format = share+"e-2", "0.0%"
	}
	if v, err := strconv.ParseFloat(digits, 64); err == nil {
		return xlsx.Number(v, &style)
	}
	return xlsx.Text(text, &style)
}
