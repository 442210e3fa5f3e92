package ods

import (
	"cmp"
	"slices"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/markup"
	"kaplan/internal/read/foreign"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

// definedName is a named range, a named expression or a database range.
type definedName struct {
	name, formula string
	base          string // the cell from which its relative references count
	scope         int    // a sheet's index, or wholeBook
}

const wholeBook = -1

func (d *document) readName(x *markup.Scanner, scope int) error {
	n := definedName{name: x.Attr("name"), formula: x.Attr("expression"), base: x.Attr("base-cell-address"), scope: scope}
	if cells := x.Attr("cell-range-address"); cells != "" {
		n.formula = "[" + cells + "]"
	} else if x.Opens("database-range") {
		n.formula = "[" + x.Attr("target-range-address") + "]"
	}
	if n.name == "" || strings.HasPrefix(n.name, "__Anonymous_Sheet_DB__") {
		return nil
	}
	d.names = append(d.names, n)
	return d.out.Spend(4, len(x.Attrs))
}

// convertFormulas puts the cells' formulas and the names into Excel's syntax.
func (d *document) convertFormulas() error {
	d.dottedAddresses = d.hasDottedAddress()
	for _, f := range d.formulas {
		text, ok := d.translate(f.Text, site{sheet: f.sheet, array: f.Range != sheet.Range{}})
		if !ok {
			text = d.out.Unconverted(d.out.Sheets[f.sheet].Name + "!" + sheet.Address(f.row, f.column))
		}
		if err := d.out.Spend(0, max(len(text)-len(f.Text), 0)); err != nil {
			return err
		}
		f.Text = text
	}
	for _, n := range d.names {
		if err := d.convertName(n); err != nil {
			return err
		}
	}
	d.noteMatching()
	return nil
}

func (d *document) convertName(n definedName) error {
	// Solver's dialog and a database range mean their cells as written, from wherever they are used.
	solvers := strings.HasPrefix(strings.ToLower(n.name), "solver_")
	where := site{sheet: n.scope, inName: true, fixed: solvers || n.base == "", array: true, baseSheet: wholeBook}
	base, hasBase := splitReference(n.base)
	if hasBase && !where.fixed && !d.byExcel {
		if index, found := d.sheets[strings.ToLower(base[0].sheet)]; found {
			where.baseSheet = index
		}
	}
	text, ok := d.translate(n.formula, where)
	if ok && !where.fixed {
		// Excel's names count from A1.
		cell, isCell := sheet.ParseRange(base[0].cell)
		parsed, err := formula.ParseCell(text)
		if ok = hasBase && isCell && err == nil; ok {
			text = parsed.Shifted(1-cell.Top, 1-cell.Left)
		}
	}
	if !ok {
		text = d.out.Unconverted("the name " + n.name)
	}
	converted := sheet.Name{Name: d.out.SafeName(n.name), RefersTo: text, Hidden: solvers}
	if n.scope != wholeBook {
		converted.Scope = d.out.Sheets[n.scope].Name
	}
	return d.out.AddName(converted)
}

// anyText says whether the text of some cell, or some text in a formula, passes a test.
func (d *document) anyText(passes func(string) bool) bool {
	return slices.ContainsFunc(d.out.Sheets, func(s *foreign.Sheet) bool {
		return slices.ContainsFunc(s.Cells, func(c foreign.Cell) bool { return c.Kind == sheet.Text && passes(c.Text) })
	}) || slices.ContainsFunc(d.literals, passes)
}

var dottedAddress = lazyregexp.New(`^\$?('.+'|[^.]+)\.\$?[A-Za-z]{0,3}\$?\d*(:.*)?$`)

// hasDottedAddress looks for a text such as Plan.B2, or the start of one, which LibreOffice's
// INDIRECT follows and Excel's does not.
func (d *document) hasDottedAddress() bool {
	return d.anyText(func(text string) bool {
		parts := dottedAddress().FindStringSubmatch(text)
		if parts == nil {
			return text == "."
		}
		_, found := d.sheets[strings.ToLower(strings.Trim(parts[1], "'"))]
		return found
	})
}

// matching is how the spreadsheet compares text, and whether its formulas do.
type matching struct {
	exactCase bool // "a" and "A" differ
	patterns  bool // criteria are not Excel's: whole cells, with * and ? as wildcards

	compares, searches bool
	literals           []string
	dottedAddresses    bool
}

// noteMatching warns of the settings that Excel lacks, where they could change a value.
func (d *document) noteMatching() {
	if d.byExcel {
		return
	}
	if d.patterns && d.searches {
		d.out.Notes = append(d.out.Notes, "The spreadsheet is set to match criteria otherwise than Excel does. "+
			"Where SUMIF, MATCH and their kin are computed here, they match whole cells, with * and ? as wildcards and no regular expressions.")
	}
	spellings, example := map[string]string{}, ""
	differsInCase := func(text string) bool {
		folded := strings.ToLower(text)
		spellings[folded] = cmp.Or(spellings[folded], text)
		example = foreign.QuoteText(spellings[folded]) + " and " + foreign.QuoteText(text)
		return spellings[folded] != text
	}
	if d.exactCase && d.compares && d.anyText(differsInCase) {
		d.out.Notes = append(d.out.Notes, "The spreadsheet is set to tell capitals from small letters. Where = is computed here it does not, as in Excel, so "+example+" are equal.")
	}
}
