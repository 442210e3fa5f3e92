package sheet

import "kaplan/internal/markup"

// readLinks reads the values that a workbook keeps of those its formulas refer to.
func (a *archive) readLinks() error {
	for _, part := range a.linked {
		var sheets []*Sheet
		if a.has(part) {
			var err error
			if sheets, err = a.readLink(part); err != nil {
				return err
			}
		}
		a.book.Links = append(a.book.Links, sheets)
	}
	return nil
}

func (a *archive) readLink(part string) ([]*Sheet, error) {
	var sheets []*Sheet
	var open *worksheet
	finish := func() error {
		if open == nil {
			return nil
		}
		return open.finish()
	}
	err := a.scan(part, func(x *markup.Scanner) error {
		switch string(x.Name) {
		case "sheetName":
			sheets = append(sheets, &Sheet{Name: unescapeControls(x.Attr("val"))})
			return a.keep(len(x.Attrs) + 4*formulaOverhead)
		case "sheetData":
			err := finish()
			open = nil
			if i := x.Count("sheetId", 0); i < len(sheets) && sheets[i].RowCount() == 0 {
				open = a.startSheet(sheets[i])
			}
			return err
		case "cell":
			if open != nil {
				return open.readCell(x)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return sheets, finish()
}
