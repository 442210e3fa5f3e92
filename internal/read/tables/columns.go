package tables

import (
	"slices"
	"strings"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// checkHeadings lists the faults of a table's columns. It is false if the table has
// rows but no headings.
func (b *builder) checkHeadings(t *table) bool {
	spec := rolesOf[t.name]
	if t.heading == 0 {
		if len(t.rows) == 0 {
			return true
		}
		first, _ := t.leading(t.rows[0])
		b.faultAt(b.at(t, first), "the table %s needs a row of headings, with %s among them%s", t.name, spec.key, t.headingsHint())
		return false
	}
	b.checkMerged(t)
	if t.name == Linear {
		return true
	}
	used, numeric := t.columnsWith(t.others, filled), t.columnsWith(t.others, isNumeral)
	whole := t.columnsWith(t.others, func(c sheet.Cell) bool {
		return slices.Contains([]string{"integer", "binary", "int", "bin"}, notation.Fold(c.Text))
	})
	aimless := t.name == Variables && t.columns[objectiveRole] == 0 && b.Setting(objectiveSetting) == "" && b.table(bareObjective) == nil
	for _, heading := range t.others {
		switch column := heading.Column; {
		case !used[column] || isNotesHeading(heading.Text) || b.checkMisspelt(t, heading):
		case aimless && numeric[column]:
			b.fault(t, heading, "the model has no objective; if the column %s gives it, head it Objective%s", quote(heading), orNote)
		case t.name == Variables && t.columns[integerRole] == 0 && (whole[column] || notation.Fold(heading.Text) == "binary"):
			b.fault(t, heading, "if the column %s marks whole numbers, head it Integer and fill it with yes or binary%s", quote(heading), orNote)
		default:
			b.warn(t, heading, "the column %s is not one that %s has, and is ignored", quote(heading), t.name)
		}
	}
	return true
}

const orNote = "; if it is only a note, start its heading with #"

func (t *table) headingsHint() string {
	key := strings.ToLower(rolesOf[t.name].key.String())
	for _, row := range t.rows[:min(len(t.rows), headingSearch)] {
		for c := range t.cells(row) {
			if notation.Resembles(notation.Fold(c.Text), key) {
				return "; is " + quote(c) + " misspelt?"
			}
			if strings.ContainsAny(c.Text, ",;\t") && strings.Contains(notation.Fold(c.Text), key) {
				return "; " + quote(c) + " is one cell, so split it into columns"
			}
		}
	}
	return ""
}

// columnsWith says which of the headings have a cell below them that passes a test.
func (t *table) columnsWith(headings []sheet.Cell, passes func(sheet.Cell) bool) map[int]bool {
	found := make(map[int]bool, len(headings))
	if len(headings) == 0 {
		return found
	}
	for _, heading := range headings {
		found[heading.Column] = false
	}
	for _, row := range t.rows {
		for c := range t.cells(row) {
			if passed, wanted := found[c.Column]; wanted && !passed {
				found[c.Column] = passes(c)
			}
		}
	}
	return found
}

// checkMisspelt lists a fault if a heading without a role was meant to have one.
func (b *builder) checkMisspelt(t *table, heading sheet.Cell) bool {
	roles := rolesOf[t.name].roles
	if heading.Kind == sheet.Error || heading.Unsaved() {
		b.faultOfKind(t, heading, "a heading")
		return true
	}
	if r, own, found := roleOf(heading.Text, roles); found && own {
		b.fault(t, heading, "there are two columns headed %s", r)
		return true
	}
	folded := notation.Fold(heading.Text)
	for _, r := range roles {
		standard := strings.ToLower(r.String())
		if t.columns[r] == 0 && r != nameRole && (notation.Resembles(folded, standard) || strings.HasPrefix(folded, standard)) {
			b.fault(t, heading, "%s is not a heading; did you mean %s?", quote(heading), r)
			return true
		}
	}
	return false
}

// checkMerged finds a value that is shown across several cells but stored in one.
func (b *builder) checkMerged(t *table) {
	for _, area := range t.sheet.Merged {
		i, inTable := slices.BinarySearch(t.rows, area.Top)
		c := t.sheet.Cell(area.Top, area.Left)
		if !inTable || !filled(c) || area.Left < t.area.Left || area.Left > t.area.Right || area.Left == t.columns[nameRole] {
			continue
		}
		down := i+1 < len(t.rows) && t.rows[i+1] <= area.Bottom
		across := area.Right > area.Left && slices.ContainsFunc(slices.Collect(t.cells(t.heading)), func(h sheet.Cell) bool {
			return area.Left < h.Column && h.Column <= area.Right
		})
		if (down || across) && (slices.Contains(t.columns[:], c.Column) || t.name == Linear && isNumeral(c)) {
			b.fault(t, c, "the cells %s are merged, so only the first holds %s; unmerge them and fill in each", area, quote(c))
		}
	}
}

func (t *table) isHeaded(column int) bool {
	return t.heading > 0 && filled(t.sheet.Cell(t.heading, column))
}

// isCompact says whether every column up to the last has a heading.
func (t *table) isCompact() bool {
	headed := len(t.others)
	for _, column := range t.columns {
		headed += min(column, 1)
	}
	return headed == t.lastColumn()-t.area.Left+1
}

// checkStrays looks at the cells of a row that stand under no heading.
func (b *builder) checkStrays(t *table, row int) {
	last := t.lastColumn()
	if t.isCompact() && !filledRight(t.sheet, sheet.Cell{Row: row, Column: last}) {
		return
	}
	for c := range t.cells(row) {
		if slices.Contains(t.columns[:], c.Column) || c.Column <= last && t.isHeaded(c.Column) {
			continue
		}
		switch {
		case c.Column == last+1 && b.checkSplit(t, t.sheet.Cell(row, last)):
		case !isNumeral(c):
		case t.name == Linear && c.Column > max(t.columns[nameRole], t.area.Left-1) && c.Column < last:
			b.fault(t, c, "the number %s stands in a column with no heading", quote(c))
		default:
			b.warn(t, c, "the number %s stands under no heading, and is ignored", quote(c))
		}
	}
}

// checkSplit lists a fault if a number follows what should be the last cell of a row
// between commas: the mark of a decimal comma or a thousands mark outside quotes.
func (b *builder) checkSplit(t *table, last sheet.Cell) bool {
	next := t.sheet.Cell(last.Row, last.Column+1)
	split := t.sheet.Dialect.Separator == ',' && next.Text != "" && '0' <= next.Text[0] && next.Text[0] <= '9' &&
		(isNumeral(next) || t.name == Settings && strings.ContainsAny(next.Text, "*^)"))
	if split {
		b.fault(t, next, "%s is one cell too many for this row; a number or a formula with a comma in it needs quotation marks around it", quote(next))
	}
	return split
}
