package document

import (
	"cmp"

	"kaplan/internal/read/sheet"
)

// Block is a table of a model that a program defines. A cell stands in its Column if it has
// one, and otherwise after the one before it.
type Block struct {
	Name string
	Rows [][]sheet.Cell
}

// FromBlocks gives the table model that has these tables, as a workbook would.
func FromBlocks(name string, blocks []Block) *Document {
	book := &sheet.Book{File: name}
	for _, block := range blocks {
		var cells []sheet.Cell
		for i, row := range block.Rows {
			column := 0
			for _, c := range row {
				column = cmp.Or(c.Column, column+1)
				c.Row, c.Column = i+1, column
				cells = append(cells, c)
			}
		}
		book.Sheets = append(book.Sheets, sheet.New(block.Name, cells...))
	}
	return fromBook(book)
}
