package tables

import (
	"slices"

	"kaplan/internal/read/sheet"
)

// block is the numbers of a matrix, or of c, A or b, without what surrounds them.
type block struct {
	rows        []int
	left, right int
	labelRow    int // 0 if there is none
	labelColumn int
}

func (k block) columns() int {
	if len(k.rows) == 0 {
		return 0
	}
	return k.right - k.left + 1
}

func (k block) size() int { return len(k.rows) * k.columns() }

// block finds the numbers among titles, labels and notes. isLabel, which may be nil,
// knows words that are labels though they could be values.
func (t *table) block(isValue, isLabel func(sheet.Cell) bool) block {
	numeric := func(c sheet.Cell) bool { return isValue(c) && (isLabel == nil || !isLabel(c)) }
	k := block{left: sheet.Everything.Right}
	first, last := -1, -1
	for i, row := range t.rows {
		left, right := t.extent(row, numeric)
		if right == 0 {
			continue
		}
		if first < 0 {
			first = i
		}
		k.left, k.right, last = min(k.left, left), max(k.right, right), i
	}
	if first < 0 {
		return block{}
	}
	k.rows = t.rows[first : last+1]
	labelled := func(row int) bool { return filled(t.sheet.Cell(row, k.left-1)) }
	if k.left > t.area.Left && slices.ContainsFunc(k.rows, labelled) {
		k.labelColumn = k.left - 1
	}
	if first > 0 && t.labelsColumns(t.rows[first-1], k, isLabel) {
		k.labelRow = t.rows[first-1]
	} else if k.labelColumn > 0 && len(k.rows) > 1 && !labelled(k.rows[0]) && labelled(k.rows[1]) {
		k.labelRow, k.rows = k.rows[0], k.rows[1:] // numbers as labels, such as years
	}
	return k
}

// extent gives the columns of a row's first and last numbers; 0 if it has none.
func (t *table) extent(row int, numeric func(sheet.Cell) bool) (left, right int) {
	for c := range t.cells(row) {
		if numeric(c) {
			left = c.Column
			break
		}
	}
	if left == 0 {
		return 0, 0
	}
	for c := range t.sheet.Backward(row, t.area.Right) {
		if filled(c) && numeric(c) {
			return left, c.Column
		}
	}
	return left, left
}

// labelsColumns tells a row of labels from a title, which is one cell.
func (t *table) labelsColumns(row int, k block, isLabel func(sheet.Cell) bool) bool {
	first, second := t.leading(row)
	return second.Column > 0 || k.columns() == 1 && first.Column == k.left && isLabel != nil && isLabel(first)
}
