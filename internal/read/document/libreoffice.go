package document

import (
	"strings"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/solverbook"
)

// withLibreOfficeOptions turns two options of LibreOffice's Solver into constraints. It keeps
// its dialog in Excel's names, in a file of any format, but can make every decision whole, and its
// "non-negative" holds even for a decision that has a lower limit of its own.
func withLibreOfficeOptions(setup Setup, book *sheet.Book) Setup {
	stored := map[string]string{}
	for _, n := range book.Names {
		if n.Scope == setup.Sheet {
			stored[strings.ToLower(n.Name)] = n.RefersTo
		}
	}
	// LibreOffice clears Excel's version number, so one that is there was written later.
	if stored["solver_lo_eng"] == "" || stored["solver_ver"] != "" {
		return setup
	}
	for _, area := range areasOf(setup.Decisions) {
		if stored["solver_int"] == "1" {
			setup.Constraints = append(setup.Constraints, Condition{Left: area, Relation: solverbook.Integer})
		}
		if setup.NonNegative {
			setup.Constraints = append(setup.Constraints, Condition{Left: area, Relation: solverbook.AtLeast, Right: "0"})
		}
	}
	return setup
}

// areasOf splits a list of ranges, since a constraint takes one.
func areasOf(list string) (areas []string) {
	f, err := formula.ParseCell(list)
	if err != nil {
		return nil
	}
	rewritten := f.Rewrite(func(r formula.Reference) formula.Reference {
		areas = append(areas, r.String())
		return r
	})
	if strings.Trim(rewritten, "()") != strings.Join(areas, ",") {
		return []string{list} // it has names
	}
	return areas
}
