package solverbook

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"kaplan/internal/blocks"
	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// labelIndex holds a sheet's texts by row and by column, each list in order.
type labelIndex struct {
	inRow, inColumn map[int][]label
}

type label struct {
	position int
	text     string
	isUnit   bool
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
		isUnit := unit().MatchString(text)
		m := merges[[2]int{cell.Row, cell.Column}]
		for row := cell.Row; row <= max(cell.Row, min(m.Bottom, cell.Row+widestMerge)); row++ {
			index.inRow[row] = append(index.inRow[row], label{cell.Column, text, isUnit})
		}
		for column := cell.Column; column <= max(cell.Column, min(m.Right, cell.Column+widestMerge)); column++ {
			index.inColumn[column] = append(index.inColumn[column], label{cell.Row, text, isUnit})
		}
	}
	for _, labels := range index.inRow {
		slices.SortFunc(labels, func(a, b label) int { return a.position - b.position })
	}
	return index
}

func (b *builder) labelsOf(sheetIndex int) *labelIndex {
	if b.labels == nil {
		b.labels = map[int]*labelIndex{}
	}
	if b.labels[sheetIndex] == nil {
		b.labels[sheetIndex] = indexLabels(b.book.Sheets[sheetIndex])
	}
	return b.labels[sheetIndex]
}

// unit matches a label that gives only the unit of what stands beside it.
var unit = lazyregexp.New(`(?i)^(\(.*\)|\[.*\]|(per|in) \S+|\S{1,6}/\S{1,6}|kg|lbs?|hrs?|usd|eur|gbp)$`)

// nearest gives the last label before a position. It passes over units, unless there is nothing else.
func nearest(labels []label, position int) string {
	end, _ := slices.BinarySearchFunc(labels, position, func(l label, position int) int { return l.position - position })
	for _, l := range slices.Backward(labels[max(end-2, 0):end]) {
		if !l.isUnit {
			return l.text
		}
	}
	if end == 0 {
		return ""
	}
	return labels[end-1].text
}

func (b *builder) nearestLabel(at formula.Cell) string {
	index := b.labelsOf(at.Sheet)
	return join(nearest(index.inRow[at.Row], at.Column), nearest(index.inColumn[at.Column], at.Row))
}

func labelAt(labels []label, position int) string {
	if i, found := slices.BinarySearchFunc(labels, position, func(l label, position int) int { return l.position - position }); found {
		return labels[i].text
	}
	return ""
}

// edge is a block seen along its rows, whose headings are on its left, or along its columns.
type edge struct {
	lines        map[int][]label
	first, count int // of the lines
	start        int // the position of the block on each
	// number gives the constant at a position on a line, as it may head that line; "" if there is none.
	number func(line, position int) string
	// title says what the entries at a position are, such as "Node".
	title func(position int) string
}

// headings gives a heading for each line. Where the nearest texts do not tell the lines apart, it
// looks for one or two lists of headings that do: texts before numbers, and near before far.
func (e edge) headings() []string {
	const reach = 16
	near := e.each(func(line int) string { return nearest(e.lines[line], e.start) })
	if e.count == 1 || areDistinct(near) {
		return near
	}
	var texts, numbers []headingList
	for position := e.start - 1; position >= max(1, e.start-reach); position-- {
		group := ""
		texts = append(texts, headingList{position, e.each(func(line int) string {
			group = cmp.Or(labelAt(e.lines[line], position), group) // a heading is often left out where it would repeat
			return group
		})})
		if list := e.each(func(line int) string { return e.number(line, position) }); !slices.Contains(list, "") {
			title := e.title(position)
			if !isKeyTitle().MatchString(title) && !slices.IsSortedFunc(list, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }) {
				continue // these are data
			}
			numbers = append(numbers, headingList{position, e.each(func(line int) string { return join(title, list[line-e.first]) })})
		}
	}
	for _, lists := range [][]headingList{texts, slices.Concat(texts, numbers)} {
		if keys := e.keyAmong(lists); keys != nil {
			return keys
		}
	}
	if slices.ContainsFunc(near, func(text string) bool { return text != near[0] }) {
		return near
	}
	return e.each(func(line int) string { return join(near[0], strconv.Itoa(line-e.first+1)) })
}

// headingList has what stands at one position of each line.
type headingList struct {
	position int
	texts    []string
}

var isKeyTitle = lazyregexp.New(`(?i)\b(no|id|node|from|to|origin|destination|start|end)\b|#`)

func (e edge) keyAmong(lists []headingList) []string {
	lists = slices.DeleteFunc(slices.Clone(lists), func(list headingList) bool { return slices.Contains(list.texts, "") })
	for k, list := range lists {
		if areDistinct(list.texts) {
			return list.texts
		}
		for _, other := range lists[k+1 : min(k+2, len(lists))] {
			outer, inner := list, other
			if outer.position > inner.position {
				outer, inner = inner, outer
			}
			if pairs := e.each(func(line int) string { return outer.texts[line-e.first] + " " + inner.texts[line-e.first] }); !areDistinct(other.texts) && areDistinct(pairs) {
				return pairs
			}
		}
	}
	return nil
}

func (e edge) each(heading func(line int) string) []string {
	headings := make([]string, e.count)
	for k := range headings {
		headings[k] = heading(e.first + k)
	}
	return headings
}

func areDistinct(names []string) bool {
	seen := map[string]bool{"": true}
	for _, name := range names {
		if seen[fold(name)] {
			return false
		}
		seen[fold(name)] = true
	}
	return true
}

func join(first, second string) string {
	if first == second {
		return first
	}
	return strings.TrimSpace(first + " " + second)
}

// headings gives those of a block's rows and of its columns.
func (b *builder) headings(block blocks.Block) (rows, columns []string) {
	index, found := b.Sheet(block.Corner.Sheet)
	top, left := block.Corner.Row, block.Corner.Column
	if !found || top == 0 {
		return []string{""}, []string{""}
	}
	s, labels := b.book.Sheets[index], b.labelsOf(index)
	number := func(row, column int) string {
		_, isDecision := b.variables[formula.Cell{Sheet: index, Row: row, Column: column}]
		switch cell := s.Cell(row, column); {
		case isDecision || cell.Kind != sheet.Number || cell.Number != math.Trunc(cell.Number):
			return ""
		case s.ShowsDate(cell):
			text, _ := notation.Calendar{From1904: b.book.Date1904}.Format(cell.Number, "yyyy-mm-dd")
			return text
		case cell.Formula != nil && !isCounter().MatchString(cell.Formula.Text):
			return ""
		default:
			return sheet.FormatNumber(cell.Number)
		}
	}
	rows = edge{labels.inRow, top, block.Rows, left, number,
		func(column int) string { return corner(labelAt(labels.inColumn[column], top-1), 0) }}.headings()
	columns = edge{labels.inColumn, left, block.Columns, top, func(column, row int) string { return number(row, column) },
		func(row int) string { return corner(labelAt(labels.inRow[row], left-1), 1) }}.headings()
	return rows, columns
}

// corner gives the part of a heading such as "From\To" that is the rows' (0) or the columns' (1).
func corner(heading string, part int) string {
	if parts := strings.FieldsFunc(heading, func(r rune) bool { return r == '\\' || r == '/' }); len(parts) == 2 {
		return strings.TrimSpace(parts[part])
	}
	return heading
}

// isCounter matches a formula that copies a cell or counts on from one, as a period's number does.
var isCounter = lazyregexp.New(`^\+?\$?[A-Z]+\$?\d+(\+1)?$`)
