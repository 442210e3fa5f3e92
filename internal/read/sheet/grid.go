package sheet

import "slices"

// What a string and a formula cost in memory besides their text.
const (
	textOverhead    = 32
	formulaOverhead = 128
)

// gridBuilder fills a sheet row by row. Rows are cut from blocks, so that growing
// never copies more than one row.
type gridBuilder struct {
	sheet *Sheet
	used  *budget
	open  []stored // the row so far; its capacity is the rest of the block
	block int
}

func (g *gridBuilder) add(c stored) error {
	if g.used.cells++; len(g.open) == cap(g.open) {
		if err := g.used.check(); err != nil {
			return err
		}
		const smallest, largest = 1 << 6, 1 << 16
		g.block = min(max(2*g.block, smallest), largest)
		g.open = append(make([]stored, 0, min(2*len(g.open), MaxCells)+g.block), g.open...)
	}
	g.open = append(g.open, c)
	return nil
}

func (g *gridBuilder) endRow(number int, line uint64) {
	if len(g.open) == 0 {
		return
	}
	if rows := g.sheet.rows; len(rows) == cap(rows) {
		g.sheet.rows = slices.Grow(rows, len(rows))
	}
	g.used.rows++
	g.sheet.rows = append(g.sheet.rows, row{int32(number), line, slices.Clip(g.open)})
	g.open = g.open[len(g.open):]
}
