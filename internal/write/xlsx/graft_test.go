package xlsx

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx/xlsxtest"
)

// thirds is a sheet of numbers that need all their digits, with more XML than excelize holds in memory.
func thirds(rows int, atLastRow func()) Sheet {
	return Sheet{Name: "Data", Rows: func(yield func(Row) bool) {
		for i := 0; i < rows && yield(Row{Cells: []Cell{Text(strings.Repeat("x", 1000), nil), Number(float64(i)/3, nil)}}); i++ {
			if i == rows-1 {
				atLastRow()
			}
		}
	}}
}

func TestALargeSheetIsExactAndIsNotSpilledIfProtected(t *testing.T) {
	const rows = 17_000
	for password, spills := range map[string]int{"": 1, "sésame": 0} {
		folder := t.TempDir()
		for _, variable := range []string{"TMPDIR", "TMP"} {
			t.Setenv(variable, folder)
		}
		expectFiles := func(want int) {
			if files, err := os.ReadDir(folder); err != nil || len(files) != want {
				t.Errorf("with the password %q there are %d temporary files, want %d (%v)", password, len(files), want, err)
			}
		}
		w, err := FromCopy(sheet.Copy{Password: password})
		must(t, err)
		must(t, w.Put(thirds(rows, func() { expectFiles(spills) })))
		var file bytes.Buffer
		must(t, w.Write(&file))
		expectFiles(0)
		data := file.Bytes()
		if password != "" {
			data, err = excelize.Decrypt(data, &excelize.Options{Password: password})
			must(t, err)
		}
		book, err := sheet.Read("a.xlsx", data)
		must(t, err)
		for i := range rows {
			if got := book.Sheet("Data").Cell(i+1, 2).Number; got != float64(i)/3 {
				t.Fatalf("row %d holds %v", i+1, got)
			}
		}
	}
}

func TestAFormulaKeepsItsSavedValue(t *testing.T) {
	w := New()
	must(t, w.Put(sheetOf("Data", Cell{Kind: sheet.Number, Number: 1.0 / 3, Formula: "1/3"}, Cell{Kind: sheet.Number, Number: 2, Formula: "1+1"},
		Cell{Kind: sheet.Text, Text: "max_x", Formula: `"max_"&"x"`}, Cell{Kind: sheet.Bool, Formula: "2<1"})))
	expectIn(t, xlsxtest.Parts(t, written(t, w))[planPart], `<c r="A1"><f>1/3</f><v>0.3333333333333333</v></c><c r="B1"><f>1+1</f><v>2</v></c>`,
		`<c r="C1" t="str"><f>`, `</f><v>max_x</v></c><c r="D1" t="b"><f>2&lt;1</f><v>0</v></c>`)
}

func TestStylesFollowTheUsersOwn(t *testing.T) {
	// The wrapped font counts as one, and is lost by a program that knows only plain ones.
	const fonts = `<x:font><x:sz val="9"/></x:font><mc:AlternateContent><mc:Fallback><x:font><x:i/></x:font></mc:Fallback></mc:AlternateContent>`
	parts := foreign("")
	parts["xl/styles.xml"] = `<x:styleSheet xmlns:x="` + mainSpace + `" xmlns:mc="mc"><x:numFmts><x:numFmt numFmtId="170" formatCode="0.0"/></x:numFmts>` +
		`<x:fonts count="2">` + fonts + `</x:fonts><x:cellXfs><x:xf/><x:xf fontId="1"/></x:cellXfs></x:styleSheet>`
	const relations = "xl/_rels/workbook.xml.rels"
	parts[relations] = strings.Replace(parts[relations], "</", `<Relationship Id="rId9" Type="x/styles" Target="styles.xml"/></`, 1)
	w := open(t, pack(t, parts))
	must(t, w.Put(sheetOf("New", Number(1, &Style{Bold: true, Format: "0.00", Fill: Navy}))))
	after := xlsxtest.Parts(t, written(t, w))
	expectIn(t, after["xl/styles.xml"], `<x:fonts count="3">`+fonts+`<x:font><x:b val="1"/>`, `<x:numFmt numFmtId="171" formatCode="0.00"/>`,
		`<x:xf/><x:xf fontId="1"/><x:xf numFmtId="171" fontId="2" fillId="2"`)
	expectIn(t, after["xl/worksheets/sheet2.xml"], `<c r="A1" s="2">`)
}

func TestEachChartStaysWithItsSheet(t *testing.T) {
	w := New()
	for _, name := range []string{"Gone", "Plain", "Lines", "Bars"} {
		s, chart := sheetOf(name), Chart{XColumn: 1, Series: []Series{{2, Navy}}, LastRow: 3, X: Axis{Max: 0.1 + 0.2, Step: 0.1}, Row: 1, Column: 3}
		if name == "Bars" {
			chart.BarsFrom = 2
		}
		if name != "Plain" {
			s.Charts = []Chart{chart, chart}
		}
		must(t, w.Put(s))
	}
	must(t, w.Remove("Gone"))
	must(t, w.Activate("Bars"))
	data := written(t, w)
	w, parts := open(t, data), xlsxtest.Parts(t, data)
	for name, wanted := range map[string][]string{"Lines": {"<xVal><numRef>", `<max val="0.3">`, `<majorUnit val="0.1"/>`}, "Bars": {"<barChart>", `<chart><autoTitleDeleted val="1"/>`, `<invertIfNegative val="0"`}} {
		sheetPart, err := w.sheetPart(name)
		must(t, err)
		drawing, err := w.related(sheetPart, "drawing")
		must(t, err)
		charts, err := w.archive.relations(drawing.target)
		if err != nil || len(charts) != 2 || strings.Contains(parts[sheetPart], "tabSelected") != (name == "Bars") {
			t.Fatalf("%s has the charts %v, or is wrongly selected (%v)", name, charts, err)
		}
		chart := parts[charts[1].target]
		if expectIn(t, chart, append(wanted, name+"&#39;!$B$2:$B$3")...); strings.Contains(chart, "schemeClr") {
			t.Errorf("the chart of %s depends on a theme", name)
		}
	}
}

func TestAWideSheetHasItsColumnsInOrder(t *testing.T) {
	s := sheetOf("Wide", slices.Repeat([]Cell{Number(1, nil)}, sheet.WorkbookColumns)...)
	for i := range sheet.WorkbookColumns {
		s.Widths = append(s.Widths, float64(12+i%3))
	}
	w := New()
	must(t, w.Put(s))
	var columns strings.Builder
	for i := range ownWidths {
		fmt.Fprintf(&columns, `<col min="%d" max="%[1]d" width="%v" customWidth="1"/>`, i+1, s.Widths[i])
	}
	expectIn(t, xlsxtest.Parts(t, written(t, w))[planPart], `defaultColWidth="14"`, "<cols>"+columns.String()+"</cols>", `<c r="XFD1">`)
}
