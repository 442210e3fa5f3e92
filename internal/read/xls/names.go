package xls

import (
	"strings"

	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// definedName is a Lbl record. [MS-XLS] 2.4.150.
type definedName struct {
	name             string
	tab              int // from 1; 0 for the whole workbook
	hidden, function bool
	formula          tokens
}

var builtInNames = []string{"Consolidate_Area", "Auto_Open", "Auto_Close", "Extract", "Database", "Criteria", "Print_Area",
	"Print_Titles", "Recorder", "Data_Form", "Auto_Activate", "Auto_Deactivate", "Sheet_Title", "_FilterDatabase"}

const builtInPrefix = "_xlnm."

func readName(r *record) definedName {
	const hidden, function, builtIn = 1, 2 | 8, 1 << 5
	flags := r.u16()
	r.skip(1)
	length, size := r.u8(), r.u16()
	r.skip(2)
	n := definedName{tab: r.u16(), hidden: flags&hidden != 0, function: flags&function != 0}
	r.skip(4)
	if n.name = r.text(length); flags&builtIn != 0 && n.name != "" && int(n.name[0]) < len(builtInNames) {
		n.name = builtInPrefix + builtInNames[n.name[0]] + n.name[1:]
	}
	n.formula = readTokens(r, size)
	return n
}

// convertNames comes after all the names are read, since one may use a later one.
func (w *workbook) convertNames() error {
	w.sheetNames = map[*foreign.Sheet]map[string]bool{}
	for i := range w.names {
		n := &w.names[i]
		n.name = w.out.SafeName(n.name)
		if home := w.homeOf(*n); home != nil && len(n.formula.code.data) > 0 {
			if w.sheetNames[home] == nil {
				w.sheetNames[home] = map[string]bool{}
			}
			w.sheetNames[home][strings.ToLower(n.name)] = true
		}
	}
	for _, n := range w.names {
		converted, home := sheet.Name{Name: n.name, Hidden: n.hidden}, w.homeOf(n)
		if home != nil {
			converted.Scope = home.Name
		} else if n.tab > 0 {
			continue
		}
		// Excel wants whole rows in the print titles, and a sheet now has more columns.
		if n.function || len(n.formula.code.data) == 0 || n.name == builtInPrefix+"Print_Titles" || strings.HasPrefix(n.name, "_xlfn.") {
			continue
		}
		var ok bool
		if converted.RefersTo, ok = w.translate(n.formula, site{home: home, inName: true, distances: true}); !ok {
			converted.RefersTo = w.out.Unconverted("the name " + n.name)
		}
		if err := w.out.AddName(converted); err != nil {
			return err
		}
	}
	return nil
}

// homeOf gives the worksheet that a name belongs to, if any.
func (w *workbook) homeOf(n definedName) *foreign.Sheet {
	if n.tab == 0 || n.tab > len(w.tabs) {
		return nil
	}
	return w.tabs[n.tab-1].sheet
}
