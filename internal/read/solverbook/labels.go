package solverbook

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

// labelIndex holds a sheet's texts by row and by column, each list in order.
type labelIndex struct {
	inRow, inColumn map[int][]label
}

type label struct {
	position int
	text     string
}

const (
	longestLabel = 60 // characters; a longer text is more likely a note
	widestMerge  = 64 // cells that one merged label is taken to head
)

func indexLabels(s *sheet.Sheet) *labelIndex {
	index := &labelIndex{inRow: map[int][]label{}, inColumn: map[int][]label{}}
	merges := map[[2]int]sheet.Range{}
	for _, m := range s.Merged {
		merges[[2]int{m.Top, m.Left}] = m
	}
	isWordy := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for cell := range s.Cells(sheet.Everything) {
		// Signs such as <= stand between the two sides, and name neither.
		if cell.Kind != sheet.Text || !strings.ContainsFunc(cell.Text, isWordy) || strings.HasPrefix(cell.Text, "=") {
			continue
		}
		text := calc.Clip(strings.Join(strings.Fields(cell.Text), " "), longestLabel)
		text = strings.TrimRight(text, ":= ")
		m := merges[[2]int{cell.Row, cell.Column}]
		for row := cell.Row; row <= max(cell.Row, min(m.Bottom, cell.Row+widestMerge)); row++ {
			index.inRow[row] = append(index.inRow[row], label{cell.Column, text})
		}
		for column := cell.Column; column <= max(cell.Column, min(m.Right, cell.Column+widestMerge)); column++ {
			index.inColumn[column] = append(index.inColumn[column], label{cell.Row, text})
		}
	}
	for _, labels := range index.inRow {
		slices.SortFunc(labels, func(a, b label) int { return a.position - b.position })
	}
	return index
}

func lastBefore(labels []label, position int) string {
	i, _ := slices.BinarySearchFunc(labels, position, func(l label, position int) int { return l.position - position })
	if i == 0 {
		return ""
	}
	return labels[i-1].text
}

// label joins the nearest text to a cell's left with the nearest above it, as
// Excel's reports do.
func (b *builder) label(at formula.Cell) string {
	if b.labels == nil {
		b.labels = map[int]*labelIndex{}
	}
	index := b.labels[at.Sheet]
	if index == nil {
		index = indexLabels(b.book.Sheets[at.Sheet])
		b.labels[at.Sheet] = index
	}
	left, above := lastBefore(index.inRow[at.Row], at.Column), lastBefore(index.inColumn[at.Column], at.Row)
	if left == above {
		return left
	}
	return strings.TrimSpace(left + " " + above)
}

// nameParts names the variables and the constraints, each differently.
func (b *builder) nameParts() {
	names := make([]string, len(b.decisions))
	for i, at := range b.decisions {
		names[i] = cmp.Or(b.label(at), b.address(at))
	}
	distinguish(names, func(i int) string { return " (" + b.address(b.decisions[i]) + ")" })
	for i, name := range names {
		b.model.Variables[i].Name = name
	}
	names = make([]string, len(b.rows))
	for i, r := range b.rows {
		names[i] = cmp.Or(calc.Shorten(r.left), b.label(r.at), b.address(r.at))
	}
	distinguish(names, func(i int) string {
		if r := b.rows[i]; r.left == "" && b.label(r.at) != "" {
			return " (" + b.address(r.at) + ")"
		}
		return ""
	})
	distinguish(names, func(i int) string { return " " + calc.Shorten(b.rows[i].condition) })
	distinguish(names, func(i int) string { return " #" + strconv.Itoa(i+1) })
	for i, name := range names {
		b.model.Constraints[i].Name = name
	}
}

// distinguish adds a suffix to each name that occurs more than once.
func distinguish(names []string, suffix func(i int) string) {
	counts := make(map[string]int, len(names))
	for _, name := range names {
		counts[fold(name)]++
	}
	for i, name := range names {
		if counts[fold(name)] > 1 {
			names[i] += suffix(i)
		}
	}
}
