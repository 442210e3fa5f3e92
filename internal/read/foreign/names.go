package foreign

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/sheet"
)

func (b *Book) freeSheetName(wanted string) string {
	allowed := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]`, r) || !unicode.IsGraphic(r) {
			return '_'
		}
		return r
	}, wanted))
	allowed = allowed[:min(len(allowed), excelize.MaxSheetNameLength)]
	for n, suffix := 2, ""; ; n, suffix = n+1, fmt.Sprintf(" (%d)", n) {
		for len(utf16.Encode(allowed))+len(suffix) > excelize.MaxSheetNameLength {
			allowed = allowed[:len(allowed)-1]
		}
		name := strings.Trim(string(allowed), "'") + suffix
		if name != "" && !slices.ContainsFunc(b.Sheets, func(s *Sheet) bool { return strings.EqualFold(s.Name, name) }) {
			return name
		}
	}
}

// SheetPrefix gives what stands before an address on a sheet, or on a run of sheets.
func SheetPrefix(first, last *Sheet) string {
	name, plain := first.Name, isPlainWord(first.Name)
	if last != first {
		name, plain = name+":"+last.Name, plain && isPlainWord(last.Name)
	}
	if plain {
		return name + "!"
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'!"
}

var (
	plainWord   = lazyregexp.New(`^[A-Za-z_]\w*$`)
	rowsColumns = lazyregexp.New(`(?i)^(R\d*)?(C\d*)?$`)
)

func isPlainWord(name string) bool {
	return plainWord().MatchString(name) && !looksLikeAddress(name) && !strings.EqualFold(name, "TRUE") && !strings.EqualFold(name, "FALSE")
}

func looksLikeAddress(name string) bool {
	_, isCell := sheet.ParseRange(name)
	return isCell || rowsColumns().MatchString(name)
}

// SafeName gives a defined name as an .xlsx workbook can hold it. Tax2009 is a name where
// sheets are narrower and a cell there, so it becomes _Tax2009, as it does in Excel.
func (b *Book) SafeName(name string) string {
	safe := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(`_.\?`, r) || r > unicode.MaxASCII && unicode.IsPrint(r) {
			return r
		}
		return '_'
	}, name)
	if looksLikeAddress(safe) || strings.ContainsAny(safe[:1], "0123456789.?") {
		safe = "_" + safe
	}
	if b.renamed == nil {
		b.renamed = map[string]string{}
	}
	b.renamed[name] = safe
	return safe
}

// checkRenamed refuses a book in which two names have become one.
func (b *Book) checkRenamed() error {
	owners := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(b.renamed)) {
		safe := strings.ToLower(b.renamed[name])
		if other, taken := owners[safe]; taken && !strings.EqualFold(other, name) {
			return fmt.Errorf("the names %q and %q cannot be told apart in an .xlsx workbook; change one of them", other, name)
		}
		owners[safe] = name
	}
	return nil
}

func (b *Book) renamingNote() []string {
	var changed []string
	for name, safe := range b.renamed {
		if name != safe {
			changed = append(changed, name+" is now "+safe)
		}
	}
	if len(changed) == 0 {
		return nil
	}
	const mostListed = 5
	if slices.Sort(changed); len(changed) > mostListed {
		changed = append(changed[:mostListed], fmt.Sprintf("and so on for %d more", len(changed)-mostListed))
	}
	return []string{"Some defined names are not allowed in an .xlsx workbook: " + strings.Join(changed, ", ") + "."}
}

// QuoteText writes a text as a formula does.
func QuoteText(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
