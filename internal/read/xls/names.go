package xls

import (
	"strings"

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
	for i := range w.names {
		w.names[i].name = w.out.SafeName(w.names[i].name)
	}
	for _, n := range w.names {
		converted := sheet.Name{Name: n.name, Hidden: n.hidden}
		if n.tab > len(w.tabs) || n.tab > 0 && w.tabs[n.tab-1].sheet == nil {
			continue
		} else if n.tab > 0 {
			converted.Scope = w.tabs[n.tab-1].sheet.Name
		}
		// Excel wants whole rows in the print titles, and a sheet now has more columns.
		if n.function || len(n.formula.code.data) == 0 || n.name == builtInPrefix+"Print_Titles" || strings.HasPrefix(n.name, "_xlfn.") {
			continue
		}
		var ok bool
		if converted.RefersTo, ok = w.translate(n.formula, site{inName: true, distances: true}); !ok {
			converted.RefersTo = w.out.Unconverted("the name " + n.name)
		}
		if err := w.out.AddName(converted); err != nil {
			return err
		}
	}
	return nil
}
