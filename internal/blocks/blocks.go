// Package blocks finds the rectangles that a model's decisions or constraints form on their sheets.
package blocks

import "kaplan/model"

// Block is a rectangle of cells, which are listed row by row from the place First.
type Block struct {
	Corner        model.Place
	Rows, Columns int
	First         int
}

// Len is the number of cells.
func (b Block) Len() int { return b.Rows * b.Columns }

// Of cuts a list of places into blocks. A place that is no cell makes a block by itself.
func Of(count int, place func(i int) model.Place) []Block {
	var found []Block
	for first := 0; first < count; {
		b := Block{Corner: place(first), Rows: 1, Columns: 1, First: first}
		stands := func(offset, down, across int) bool {
			if first+offset >= count || b.Corner.Row == 0 {
				return false
			}
			p := place(first + offset)
			return p.Sheet == b.Corner.Sheet && p.Row == b.Corner.Row+down && p.Column == b.Corner.Column+across
		}
		for stands(b.Columns, 0, b.Columns) {
			b.Columns++
		}
		for across := 0; stands(b.Len()+across, b.Rows, across); {
			if across++; across == b.Columns {
				b.Rows, across = b.Rows+1, 0
			}
		}
		found, first = append(found, b), first+b.Len()
	}
	return found
}

// OfDecisions gives the blocks of a model's variables.
func OfDecisions(m *model.Model) []Block {
	return Of(len(m.Variables), func(j int) model.Place { return m.Variables[j].Place })
}

// OfConstraints gives the blocks of its constraints' left sides.
func OfConstraints(m *model.Model) []Block {
	return Of(len(m.Constraints), func(i int) model.Place { return m.Constraints[i].Place })
}
