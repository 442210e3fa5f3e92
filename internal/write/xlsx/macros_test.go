package xlsx

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx/xlsxtest"
)

func TestMacroSheetsStayOnlyInAMacroWorkbook(t *testing.T) {
	for file, kept := range map[string]bool{"report.xlsx": false, "report.xlsm": true} {
		w := New()
		if err := w.Put(Sheet{Name: "Plan", Rows: slices.Values([]Row{})}); err != nil {
			t.Fatal(err)
		}
		const part = "xl/macrosheets/sheet1.xml"
		w.archive.addXML(part, "<macrosheet/>")
		w.archive.setType(part, "application/vnd.ms-excel.macrosheet+xml")
		id := w.archive.relate(w.name, "http://schemas.microsoft.com/office/2006/relationships/xlMacrosheet", part)
		w.root.first("sheets").add("sheet", "name", "Macro1", "sheetId", "2", "r:id", id)
		w.Define(sheet.Name{Name: "Auto_Open", RefersTo: "Macro1!$A$1"})
		dropped, err := w.SuitTo(file)
		var data bytes.Buffer
		if err != nil || dropped == kept || w.Write(&data) != nil {
			t.Fatalf("%s: dropped %v, %v", file, dropped, err)
		}
		mentions := 0
		for name, content := range xlsxtest.Parts(t, data.Bytes()) {
			mentions += strings.Count(strings.ToLower(name+content), "macrosheet") + strings.Count(content, "Macro1")
		}
		if mentions > 0 != kept {
			t.Errorf("%s mentions the macro sheet %d times", file, mentions)
		}
	}
}
