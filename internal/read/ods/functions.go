package ods

import (
	"slices"
	"strings"

	"kaplan/internal/read/formula"
)

// excelNames are for the functions that OpenFormula calls otherwise, apart from a prefix.
var excelNames = map[string]string{
	"CHISQDIST": "CHISQ.DIST", "CHISQINV": "CHISQ.INV", "FDIST": "F.DIST", "FINV": "F.INV", "FORMULA": "FORMULATEXT", "SKEWP": "SKEW.P",
	"LOGNORMDIST": "LOGNORM.DIST", "CEILING": "CEILING.MATH", "FLOOR": "FLOOR.MATH", "JIS": "DBCS",
}

// defaults are the values of the arguments that OpenFormula may leave out and Excel may not. They
// stand in their places, after an empty one for each that both need.
var defaults = map[string][]string{
	"ROUND": {"", "0"}, "ROUNDUP": {"", "0"}, "ROUNDDOWN": {"", "0"}, "POISSON": {"", "", "1"}, "CHISQ.DIST": {"", "", "1"},
	"NORMDIST": {"", "", "", "1"}, "GAMMADIST": {"", "", "", "1"}, "F.DIST": {"", "", "", "1"},
	"LOGNORM.DIST": {"", "0", "1", "1"}, "LOGINV": {"", "0", "1"},
}

var (
	logicalFunctions = strings.Fields("AND OR NOT XOR EXACT ISBLANK ISERR ISERROR ISEVEN ISODD ISFORMULA ISLOGICAL ISNA ISNONTEXT ISNUMBER ISREF ISTEXT")
	searchFunctions  = strings.Fields("AVERAGEIF AVERAGEIFS COUNTIF COUNTIFS SUMIF SUMIFS MAXIFS MINIFS HLOOKUP VLOOKUP LOOKUP MATCH SEARCH " + //nolint:misspell // Excel's names
		"DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP")
)

// onlyTests says whether a function only tests its argument at this place.
func onlyTests(function string, place int) bool {
	switch function {
	case "AND", "OR", "NOT", "XOR":
		return true
	case "IFS":
		return place%2 == 0
	}
	return function == "IF" && place == 0
}

// call reads a function's arguments, after the opening bracket.
func (t *translator) call(written string) term {
	name := t.excelName(written)
	var arguments []string
	for more := t.accept(")") == ""; more; {
		if argument := t.comparison(); argument.logical && onlyTests(name, len(arguments)) {
			arguments = append(arguments, argument.text)
		} else {
			arguments = append(arguments, t.number(argument))
		}
		if more = t.accept(";") != ""; !more {
			t.expect(")")
		}
	}
	switch values := defaults[name]; {
	case name == "TRUE" || name == "FALSE":
		return term{text: name, logical: true}
	case name == "IF" && len(arguments) == 1:
		arguments = append(arguments, "1", "0")
	case name == "IF" && len(arguments) == 2 && !t.array && !t.byExcel: // in an array, both programs pass over the missing outcome
		arguments = append(arguments, "0")
	case len(arguments) < len(values) && values[len(arguments)] != "":
		arguments = append(arguments, values[len(arguments):]...)
	}
	t.indirect, t.searches = t.indirect || name == "INDIRECT", t.searches || slices.Contains(searchFunctions, name)
	return term{text: formula.StoredName(name) + "(" + strings.Join(arguments, ",") + ")", logical: slices.Contains(logicalFunctions, name)}
}

func (t *translator) excelName(written string) string {
	for _, prefix := range []string{"COM.MICROSOFT.", "LEGACY.", "_XLFN._XLWS.", "_XLFN."} {
		if name, found := strings.CutPrefix(written, prefix); found {
			return name
		}
	}
	name := written
	switch {
	case t.legacy && (name == "FDIST" || name == "FINV"): // they were Excel's then
	case excelNames[name] != "":
		name = excelNames[name]
	case name == "ISLOGICAL" && !t.byExcel: // it looks at a cell's format
		name = "ORG.LIBREOFFICE.ISLOGICAL"
	}
	if strings.HasPrefix(name, "ORG.") || name == "MULTIPLE.OPERATIONS" {
		t.out.Lose("functions that only LibreOffice has")
	}
	return name
}
