package foreign

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// workbook gives the bytes of the .xlsx file.
func (b *Book) workbook() ([]byte, error) {
	file := excelize.NewFile()
	defer file.Close() //nolint:errcheck // it is only in memory
	faults := []error{
		file.SetSheetName(file.GetSheetName(0), b.Sheets[0].Name),
		file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &b.Date1904}),
		file.SetCalcProps(&b.Calculate),
	}
	if b.Macintosh {
		faults = append(faults, file.SetAppProps(&excelize.AppProperties{Application: "Microsoft Macintosh Excel"}))
	}
	for _, s := range b.Sheets[1:] {
		_, err := file.NewSheet(s.Name)
		faults = append(faults, err)
	}
	if err := errors.Join(append(faults, b.defineNames(file))...); err != nil {
		return nil, err
	}
	shown := max(slices.IndexFunc(b.Sheets, func(s *Sheet) bool { return !s.Hidden }), 0)
	file.SetActiveSheet(shown)
	styles := styleTable{file: file, numbers: map[*excelize.Style]int{}}
	for i, s := range b.Sheets {
		if s.Hidden && i != shown {
			file.WorkBook.Sheets.Sheet[i].State = "hidden"
		}
		// excelize cannot store a formula together with its value, so the cells are written here.
		part := fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)
		file.Sheet.Delete(part)
		file.Pkg.Store(part, s.part(styles))
		s.Cells = nil
	}
	data, err := file.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

// defineNames fills in excelize's list itself, since SetDefinedName cannot hide a name and takes quadratic time.
func (b *Book) defineNames(file *excelize.File) error {
	if len(b.Names) == 0 {
		return nil
	}
	if err := file.SetDefinedName(&excelize.DefinedName{Name: "first", RefersTo: "0"}); err != nil {
		return err
	}
	scopes, defined := map[string]*int{}, map[[2]string]bool{}
	for i, s := range b.Sheets {
		scopes[s.Name] = &i
	}
	list := file.WorkBook.DefinedNames
	entry := list.DefinedName[0]
	list.DefinedName = nil
	for _, n := range b.Names {
		if key := [2]string{n.Scope, strings.ToLower(n.Name)}; !defined[key] {
			entry.Name, entry.LocalSheetID, entry.Hidden, entry.Data = n.Name, scopes[n.Scope], n.Hidden, escapeControls(n.RefersTo)
			list.DefinedName, defined[key] = append(list.DefinedName, entry), true
		}
	}
	return nil
}

// styleTable numbers the styles that are used.
type styleTable struct {
	file    *excelize.File
	numbers map[*excelize.Style]int
}

// number gives 0, the plain style, for one that excelize refuses.
func (t styleTable) number(style *excelize.Style) int {
	const mostStyles = 4_096 // as in an .xls file; excelize compares each new one with all before it
	n, known := t.numbers[style]
	if known || style == nil {
		return n
	}
	// A number format can change a value, under precision as displayed, so it is the last to go.
	numbersOnly := &excelize.Style{NumFmt: style.NumFmt, CustomNumFmt: style.CustomNumFmt}
	for _, tried := range []*excelize.Style{style, numbersOnly} {
		if tried == style && len(t.numbers) >= mostStyles {
			continue
		}
		if made, err := t.file.NewStyle(tried); err == nil {
			n = made
			break
		}
	}
	t.numbers[style] = n
	return n
}
