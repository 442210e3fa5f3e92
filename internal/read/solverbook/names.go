package solverbook

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kaplan/internal/blocks"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/sheet"
	"kaplan/internal/source"
)

// naming is the labels of a list of cells, with what may tell apart two that are alike.
type naming struct {
	labels, sections []string
	headings         []source.Headings // one for each block
}

// label joins each cell's row heading to its column heading, as Excel's reports do.
func (b *builder) label(all []blocks.Block) (n naming) {
	defined := b.definedNames()
	for _, block := range all {
		rows, columns := b.headings(block)
		corner := block.Corner
		name := defined[fold(corner.Sheet+"!"+sheet.Range{Top: corner.Row, Left: corner.Column, Bottom: corner.Row + block.Rows - 1, Right: corner.Column + block.Columns - 1}.String())]
		section := cmp.Or(name, b.section(block, rows[0], columns[0]))
		n.headings = append(n.headings, source.Headings{Title: section, Rows: rows, Columns: columns})
		for k := range block.Len() {
			label := join(rows[k/block.Columns], columns[k%block.Columns])
			if strings.Trim(label, "0123456789 ") == "" && (section != "" || label != "") {
				label = join(section, label)
			}
			if strings.Trim(label, "0123456789 ") == "" { // a bare number says less than an address
				label = ""
			}
			n.labels, n.sections = append(n.labels, label), append(n.sections, section)
		}
	}
	return n
}

// definedNames gives the user's name for each range that has one.
func (b *builder) definedNames() map[string]string {
	names := map[string]string{}
	for _, name := range b.book.Names {
		if !name.Hidden && !strings.HasPrefix(name.Name, "_") && !strings.Contains(fold(name.Name), "solver_") {
			names[fold(strings.NewReplacer("$", "", "'", "").Replace(name.RefersTo))] = strings.ReplaceAll(name.Name, "_", " ")
		}
	}
	return names
}

// section gives the nearest text above a block, or above its row headings, that is not one of its own headings.
func (b *builder) section(block blocks.Block, own ...string) string {
	const up, across, shortest = 4, 3, 5 // "From" and "To" name no section
	index, found := b.Sheet(block.Corner.Sheet)
	for row := block.Corner.Row - 1; found && row >= max(1, block.Corner.Row-up); row-- {
		for column := block.Corner.Column; column >= max(1, block.Corner.Column-across); column-- {
			if text := labelAt(b.labelsOf(index).inRow[row], column); len(text) >= shortest && !slices.Contains(own, text) {
				return text
			}
		}
	}
	return ""
}

// distinct adds the sections to labels that are alike, where that tells them apart. Labels of the same cell are not alike.
func (n naming) distinct(cell func(i int) string) []string {
	clashing := func(name func(i int) string) func(i int) bool {
		owners, clashes := make(map[string]int, len(n.labels)), map[string]bool{}
		for i := range n.labels {
			key := fold(name(i))
			if owner, taken := owners[key]; !taken {
				owners[key] = i
			} else if cell(owner) != cell(i) {
				clashes[key] = true
			}
		}
		return func(i int) bool { return len(clashes) > 0 && clashes[fold(name(i))] }
	}
	inSection := func(i int) string { return n.sections[i] + ": " + n.labels[i] }
	clashes, stillClashes := clashing(func(i int) string { return n.labels[i] }), sync.OnceValue(func() func(int) bool { return clashing(inSection) })
	names := slices.Clone(n.labels)
	for i, label := range n.labels {
		switch {
		case label == "":
			names[i] = cell(i)
		case !clashes(i):
		case n.sections[i] != "" && !stillClashes()(i):
			names[i] = inSection(i)
		default:
			names[i] += " (" + cell(i) + ")"
		}
	}
	return names
}

// nameParts names the variables and the constraints, each differently.
func (b *builder) nameParts() {
	decisions := b.label(blocks.OfDecisions(b.model))
	b.decisionHeadings = decisions.headings
	for j, name := range decisions.distinct(func(j int) string { return b.address(b.decisions[j]) }) {
		b.model.Variables[j].Name = name
	}
	names := b.label(blocks.OfConstraints(b.model)).distinct(func(i int) string { return cmp.Or(calc.Shorten(b.rows[i].left), b.address(b.rows[i].at)) })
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
