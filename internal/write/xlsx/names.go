package xlsx

import (
	"strconv"
	"strings"

	"kaplan/internal/read/sheet"
)

// Lookup gives what a name of this scope refers to, or "".
func (w *Workbook) Lookup(scope, name string) string {
	if e := w.definition(scope, name); e != nil {
		return e.text()
	}
	return ""
}

func (w *Workbook) definition(scope, name string) *element {
	index := w.index(scope)
	for _, e := range w.root.first("definedNames").all("definedName") {
		if e.number("localSheetId", -1) == index && strings.EqualFold(e.get("name"), name) {
			return e
		}
	}
	return nil
}

// Define adds a name, or changes what it refers to.
func (w *Workbook) Define(n sheet.Name) {
	e := w.definition(n.Scope, n.Name)
	if e == nil {
		e = w.root.ensure("definedNames", workbookOrder).add("definedName", "name", n.Name)
		if scope := w.index(n.Scope); scope >= 0 {
			e.set("localSheetId", strconv.Itoa(scope))
		}
		if n.Hidden {
			e.set("hidden", "1")
		}
	}
	e.setText(n.RefersTo)
}

// Undefine removes the chosen names from a scope: a sheet, or "" for the workbook.
func (w *Workbook) Undefine(scope string, chosen func(name string) bool) {
	names, index := w.root.first("definedNames"), w.index(scope)
	if names == nil {
		return
	}
	names.removeIf(func(e *element) bool { return e.number("localSheetId", -1) == index && chosen(e.get("name")) })
	if names.first("definedName") == nil { // the schema allows no empty list
		w.root.removeIf(func(e *element) bool { return e == names })
	}
}
