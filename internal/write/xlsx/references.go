package xlsx

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// Outdate drops the saved values of the formulas that read these sheets, whose contents
// have been replaced, so that no program shows the old numbers. It gives those of the
// sheets to which a formula, a chart or a name of the original workbook refers.
func (w *Workbook) Outdate(sheetNames []string) (used []string, err error) {
	for _, p := range w.archive.parts {
		if len(sheetNames) == 0 || !mayHoldFormulas(p) {
			continue
		}
		data, err := p.head(maxEditedPart)
		if err != nil {
			return nil, err
		}
		for _, name := range sheetNames {
			if !bytes.Contains(data, []byte(escaped(name))) {
				continue
			}
			root, err := w.archive.load(p.name)
			if err != nil {
				return nil, err
			}
			if outdate(root, referenceTo(name), map[string]bool{}) {
				used = append(used, name)
			}
		}
	}
	return append(used, slices.DeleteFunc(slices.Clone(sheetNames), func(name string) bool { return !w.isNamed(name) })...), nil
}

func mayHoldFormulas(p *part) bool {
	return p.source != nil && strings.HasSuffix(p.name, ".xml") &&
		(strings.Contains(p.name, "worksheets/") || strings.Contains(p.name, "charts/"))
}

func referenceTo(sheetName string) *regexp.Regexp {
	return regexp.MustCompile(regexp.QuoteMeta(quoted(sheetName)) + `!|(^|[^\pL\pN_.])` + regexp.QuoteMeta(sheetName) + "!")
}

// isNamed says whether a name that is not the sheet's own refers to it.
func (w *Workbook) isNamed(sheetName string) bool {
	reference, own := referenceTo(sheetName), w.index(sheetName)
	return slices.ContainsFunc(w.root.first("definedNames").all("definedName"), func(e *element) bool {
		return e.number("localSheetId", -1) != own && reference.MatchString(e.text())
	})
}

// outdate drops the values beside the matching formulas under e, and says if there were
// any. shared gathers the numbers of the matching formulas that later cells repeat.
func outdate(e *element, reference *regexp.Regexp, shared map[string]bool) (found bool) {
	f := e.first("f")
	if f == nil {
		for _, child := range e.children() {
			found = child.name != "" && child.hasChildren() && outdate(child, reference, shared) || found
		}
		return found
	}
	if !shared[f.get("si")] && !reference.MatchString(f.text()) {
		return false
	}
	if f.get("t") == "shared" {
		shared[f.get("si")] = true
	}
	if e.is("c") {
		e.unset("t")
		e.removeIf(func(child *element) bool { return child.is("v") })
	}
	return true
}
