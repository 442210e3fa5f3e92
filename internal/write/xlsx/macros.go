package xlsx

import (
	"path"
	"slices"
	"strings"
)

// SuitTo makes the workbook of the kind that the file's extension promises, as Excel
// opens no other. An .xlsx file cannot hold macros; the result says if any were dropped.
func (w *Workbook) SuitTo(file string) (droppedMacros bool, err error) {
	if err := CheckExtension(file); err != nil {
		return false, err
	}
	if strings.EqualFold(path.Ext(file), ".xlsm") {
		w.archive.setType(w.name, macroType)
		return false, nil
	}
	w.archive.setType(w.name, plainType)
	w.archive.types.removeIf(func(e *element) bool {
		// Excel's default for .bin, by which it would still take the file to hold macros.
		return e.is("Default") && strings.HasSuffix(e.get("ContentType"), ".vbaProject") && w.servesOnlyMacros(e)
	})
	sheets, err := w.dropMacroSheets()
	if err != nil {
		return false, err
	}
	project, err := w.drop("vbaProject")
	return sheets || project, err
}

// servesOnlyMacros says whether the macros are the only part that relies on this default type.
func (w *Workbook) servesOnlyMacros(byDefault *element) bool {
	typed := map[*part]bool{}
	for _, e := range w.archive.types.all("Override") {
		typed[w.archive.part(strings.TrimPrefix(e.get("PartName"), "/"))] = true
	}
	return !slices.ContainsFunc(w.archive.parts, func(p *part) bool {
		return !typed[p] && strings.EqualFold(path.Ext(p.name), "."+byDefault.get("Extension")) &&
			!strings.Contains(p.name, "vbaProject")
	})
}

// dropMacroSheets removes the sheets of Excel 4 macros, with the names that run them.
func (w *Workbook) dropMacroSheets() (dropped bool, err error) {
	relations, err := w.archive.relations(w.name)
	for _, tab := range w.tabs() {
		if err != nil || !slices.ContainsFunc(relations, func(r relation) bool { return r.id == tab.get("id") && strings.HasSuffix(r.kind, "Macrosheet") }) {
			continue
		}
		reference := referenceTo(tab.get("name"))
		dropped, err = true, w.Remove(tab.get("name"))
		if names := w.root.first("definedNames"); names != nil {
			names.removeIf(func(e *element) bool { return e.is("definedName") && reference.MatchString(e.text()) })
			w.root.removeIf(func(e *element) bool { return e == names && len(names.all("definedName")) == 0 })
		}
	}
	return dropped, err
}
