package xlsx

import (
	"archive/zip"
	"bytes"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
	"kaplan/internal/write/xlsx/xlsxtest"
)

const (
	mainSpace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relSpace  = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	planPart  = "xl/worksheets/sheet1.xml"
)

// foreign is a workbook as another program might save it: with macros, a prefix on every
// element, no styles, and features that we know nothing of.
func foreign(cells string) map[string]string {
	relations := func(entries string) string {
		return strings.Replace(noRelations, "/>", ">"+entries+"</Relationships>", 1)
	}
	return map[string]string{
		contentTypesPart: `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
			`<Default Extension="bin" ContentType="application/vnd.ms-office.vbaProject"/><Default Extension="xml" ContentType="application/xml"/>` +
			`<Default Extension="rels" ContentType="` + relationsType + `"/><Override PartName="/xl/workbook.xml" ContentType="` + macroType + `"/>` +
			`<Override PartName="/xl/calcChain.xml" ContentType="chain"/></Types>`,
		"_rels/.rels": relations(`<Relationship Id="rId1" Type="` + relSpace + `/officeDocument" Target="/xl/workbook.xml"/>`),
		"xl/_rels/workbook.xml.rels": relations(`<Relationship Id="rId1" Type="` + relSpace + `/worksheet" Target="worksheets/sheet1.xml"/>` +
			`<Relationship Id="rId5" Type="` + relSpace + `/calcChain" Target="calcChain.xml"/>` +
			`<Relationship Id="rId3" Type="x/vbaProject" Target="vbaProject.bin"/><Relationship Id="rId4" Type="x/future" Target="future.xml"/>`),
		"xl/workbook.xml": `<?xml version='1.0'?><!-- <sheets> --><x:workbook xmlns:x="` + mainSpace + `"><x:sheets>` +
			`<x:sheet name='P&amp;L > 0' sheetId="7" xmlns:r="` + relSpace + `" r:id="rId1"/></x:sheets><x:extLst><x:ext uri="u"/></x:extLst></x:workbook>`,
		planPart: `<x:worksheet xmlns:x="` + mainSpace + `"><x:dimension ref="B2"/><x:sheetViews><x:sheetView tabSelected="1" workbookViewId="0"/></x:sheetViews>` +
			`<x:cols><x:col min="4" max="5" style="9"/></x:cols><x:sheetData>` + cells + `</x:sheetData><x:future a="b"><![CDATA[</x:future>]]></x:future></x:worksheet>`,
		"xl/": "", "xl/calcChain.xml": "<calcChain/>", "xl/vbaProject.bin": "macros", "xl/future.xml": "<future/>",
	}
}

const plan = "P&L > 0"

func pack(t testing.TB, parts map[string]string) []byte {
	var data bytes.Buffer
	packer := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		w, err := packer.Create(name)
		must(t, err)
		_, err = w.Write([]byte(parts[name]))
		must(t, err)
	}
	must(t, packer.Close())
	return data.Bytes()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, data []byte) *Workbook {
	t.Helper()
	w, err := Open(data)
	must(t, err)
	return w
}

func written(t *testing.T, w *Workbook) []byte {
	t.Helper()
	var data bytes.Buffer
	must(t, w.Write(&data))
	xlsxtest.Check(t, data.Bytes())
	return data.Bytes()
}

func sheetOf(name string, cells ...Cell) Sheet {
	return Sheet{Name: name, Rows: slices.Values([]Row{{Cells: cells}})}
}

func expectIn(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%s is missing from\n%s", want, text)
		}
	}
}

func TestValuesReadBackExactly(t *testing.T) {
	texts := []string{"=1+1", "@SUM(A1)", "-x", " <a & \"b\"> ", "one\ntwo", "bell\a", "_x0041_x0042_", "сталь 鋼 😀", "007", "cr\r", `<c t="b"><v>1</v></c>`}
	numbers := []float64{0.1 + 0.2, -1e-300, 3677039448487169, math.MaxFloat64, 0, 999999999.999999, 1234567890.123456, -0.000001, 42}
	var cells []Cell
	for _, text := range texts {
		cells = append(cells, Text(text, nil))
	}
	for _, v := range numbers {
		cells = append(cells, Number(v, &Style{Format: "0.00"}))
	}
	cells = append(cells, Cell{Kind: sheet.Bool, Number: 1}, Cell{Kind: sheet.Bool}, Cell{Kind: sheet.Error, Text: "#N/A"})
	w := New()
	must(t, w.Put(sheetOf("Data", append(cells, Number(math.NaN(), nil), Number(math.Inf(1), nil))...)))
	data := written(t, w)
	book, err := sheet.Read("a.xlsx", data)
	must(t, err)
	got := slices.Collect(book.Sheet("Data").Row(1))
	if len(got) != len(cells) {
		t.Fatalf("%d cells were read, want %d", len(got), len(cells))
	}
	for i, c := range got {
		if want := cells[i]; c.Formula != nil || c.Kind != want.Kind || c.Text != want.Text || c.Number != want.Number {
			t.Errorf("got %+v, want %+v", c, want)
		}
	}
	other, err := excelize.OpenReader(bytes.NewReader(data))
	must(t, err)
	if value, _ := other.GetCellValue("Data", "A1"); value != "=1+1" {
		t.Errorf("another reader finds %q", value)
	}
	expectIn(t, xlsxtest.Parts(t, data)["xl/styles.xml"], `quotePrefix="1"`)
}

func TestRowsMakeRoomForWrappedText(t *testing.T) {
	cells := []Cell{Text(strings.Repeat("x", 30)+"\ny", &Style{Wrap: true}), Text(strings.Repeat("x", 500), nil)}
	for span, lines := range map[int]float64{1: 3, 2: 2} {
		if got := (Row{Cells: cells, Span: span}).height([]float64{20, 20}); math.Abs(got-lines*usualHeight) > 0.01 {
			t.Errorf("across %d columns the height is %v", span, got)
		}
	}
}

func TestShorten(t *testing.T) {
	for text, want := range map[string]string{"abcd": "abcd", "abcde": "abc…", "яяяя": "яяяя", "😀😀😀": "😀…", "a😀😀": "a😀…"} {
		if got := Shorten(text, 4); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestWhatIsNotChangedSurvives(t *testing.T) {
	before := foreign(`<x:row r="2"><x:c r="B2"><x:v>1</x:v></x:c></x:row>`)
	w := open(t, pack(t, before))
	added := sheetOf("Summary", Text("hello", Heading("")))
	added.Charts = []Chart{{Title: "a < b", XColumn: 1, Series: []Series{{2, Navy}}, LastRow: 2, Row: 1, Column: 3}}
	must(t, w.Put(added))
	must(t, w.Activate("Summary"))
	w.Define(sheet.Name{Name: "n", Scope: plan, RefersTo: `"<"`, Hidden: true})
	after := xlsxtest.Parts(t, written(t, w))
	before[planPart] = strings.Replace(before[planPart], ` tabSelected="1"`, "", 1)
	for _, name := range []string{planPart, "xl/vbaProject.bin", "xl/future.xml", "xl/calcChain.xml"} {
		if after[name] != before[name] {
			t.Errorf("%s became %s", name, after[name])
		}
	}
	expectIn(t, after["xl/workbook.xml"], `<!-- <sheets> -->`, `<x:bookViews><x:workbookView activeTab="1"/></x:bookViews><x:sheets>`,
		`sheetId="8"`, `</x:sheets><x:definedNames><x:definedName name="n" localSheetId="0" hidden="1">&quot;&lt;&quot;</x:definedName></x:definedNames><x:extLst>`)
}

func TestMacrosFollowTheExtension(t *testing.T) {
	for file, kept := range map[string]bool{"a.XLSM": true, "a.xlsx": false} {
		w := open(t, pack(t, foreign("")))
		dropped, err := w.SuitTo(file)
		must(t, err)
		parts := xlsxtest.Parts(t, written(t, w))
		if types := parts[contentTypesPart]; dropped == kept || (parts["xl/vbaProject.bin"] != "") != kept ||
			strings.Contains(types, macroType) != kept || strings.Contains(types, "vbaProject") != kept {
			t.Errorf("%s: dropped %v, with the types %s", file, dropped, types)
		}
	}
}

func TestChangingCells(t *testing.T) {
	w := open(t, pack(t, foreign(`<x:row r="2" spans="2:3"><x:c r="B2" s="3" t="s"><x:v>0</x:v></x:c><x:c><x:f>B2*2</x:f><x:v>2</x:v></x:c>`+
		`<x:c r="F2"><x:f>ODD(B2)</x:f><x:v>1</x:v></x:c></x:row>`+
		`<x:row><x:c><x:f t="shared" si="0" ref="A3:B3">A2+$A2</x:f><x:v>5</x:v></x:c><x:c><x:f t="shared" si="0"/><x:v>6</x:v></x:c></x:row>`)))
	kept := &sheet.Formula{}
	var changes []sheet.Change
	for _, c := range []sheet.Cell{
		{Row: 9, Column: 1, Kind: sheet.Text, Text: "=x"}, {Row: 1, Column: 1, Kind: sheet.Bool, Number: 1},
		{Row: 2, Column: 2, Kind: sheet.Number, Number: 2.5}, {Row: 2, Column: 3, Kind: sheet.Error, Text: "#N/A", Formula: kept},
		{Row: 2, Column: 4, Kind: sheet.Number, Number: 4}, {Row: 2, Column: 6, Formula: kept}, {Row: 3, Column: 1, Kind: sheet.Number, Number: 7},
	} {
		changes = append(changes, sheet.Change{Sheet: plan, Cell: c})
	}
	must(t, w.Change(changes))
	parts := xlsxtest.Parts(t, written(t, w))
	expectIn(t, parts[planPart], `<x:dimension ref="A1:F9"/>`, `<x:sheetData><x:row r="1"><x:c r="A1" t="b"><x:v>1</x:v></x:c></x:row>`+
		`<x:row r="2"><x:c r="B2" s="3"><x:v>2.5</x:v></x:c><x:c r="C2" t="e"><x:f>B2*2</x:f><x:v>#N/A</x:v></x:c>`+
		`<x:c r="D2" s="9"><x:v>4</x:v></x:c><x:c r="F2"><x:f>ODD(B2)</x:f></x:c></x:row>`+
		`<x:row r="3"><x:c r="A3"><x:v>7</x:v></x:c><x:c r="B3"><x:f>B2+$A2</x:f><x:v>6</x:v></x:c></x:row>`+
		`<x:row r="9"><x:c r="A9" t="inlineStr"><x:is><x:t xml:space="preserve">=x</x:t></x:is></x:c></x:row></x:sheetData>`)
	expectIn(t, parts["xl/workbook.xml"], `</x:sheets><x:calcPr fullCalcOnLoad="1"/><x:extLst>`)
	if parts["xl/calcChain.xml"] != "" {
		t.Error("the list of formula cells was kept, though one is a formula no more")
	}
}

func TestChangeRefusesToCutText(t *testing.T) {
	long := sheet.Cell{Row: 1, Column: 1, Kind: sheet.Text, Text: strings.Repeat("x", sheet.WorkbookText+1)}
	if open(t, pack(t, foreign(""))).Change([]sheet.Change{{Sheet: plan, Cell: long}}) == nil {
		t.Error("the text was accepted")
	}
}

func TestReplacingAndRemovingSheets(t *testing.T) {
	w := New()
	charted := sheetOf("Old", Number(1, &Style{Bold: true, Format: "0.0"}))
	charted.Charts = []Chart{{XColumn: 1, LastRow: 2, Row: 1, Column: 1}}
	for _, s := range []Sheet{sheetOf("Gone"), charted, sheetOf("Last")} {
		must(t, w.Put(s))
		w.Define(sheet.Name{Name: "own", Scope: s.Name, RefersTo: s.Name + "!$A$1"})
	}
	first := written(t, w)

	w = open(t, first)
	charted.Charts = nil
	must(t, w.Put(charted))
	must(t, w.Remove("gone"))
	second := written(t, w)
	w = open(t, second)
	if got := w.Sheets(); !slices.Equal(got, []string{"Old", "Last"}) {
		t.Errorf("the sheets are %q", got)
	}
	if own := w.Lookup("Last", "own"); own != "Last!$A$1" {
		t.Errorf("the last sheet's name refers to %q", own)
	}
	parts := xlsxtest.Parts(t, second)
	if parts["xl/charts/chart1.xml"] != "" || parts["xl/styles.xml"] != xlsxtest.Parts(t, first)["xl/styles.xml"] {
		t.Error("the old chart stayed, or the styles grew")
	}
	if w.Put(sheetOf("a/b")) == nil {
		t.Error("a name that Excel forbids was accepted")
	}
}

func TestOutdateDropsOnlyValuesReadFromReplacedSheets(t *testing.T) {
	w := open(t, pack(t, foreign(`<x:row r="1"><x:c r="A1" t="str"><x:f t="shared" si="0">1&amp;&apos;B h&apos;!A1</x:f><x:v>a</x:v></x:c>`+
		`<x:c r="B1"><x:f t="shared" si="0"/><x:v>2</x:v></x:c><x:c r="C1"><x:f>NoSweep!A1</x:f><x:v>3</x:v></x:c></x:row>`)))
	w.Define(sheet.Name{Name: "best", RefersTo: "Summary!$B$4"})
	must(t, w.Put(sheetOf("Summary")))
	if used, err := w.Outdate([]string{"B h", "Sweep", "Summary"}); err != nil || !slices.Equal(used, []string{"B h", "Summary"}) {
		t.Errorf("the sheets in use are %q (%v)", used, err)
	}
	expectIn(t, xlsxtest.Parts(t, written(t, w))[planPart],
		`<x:c r="A1"><x:f t="shared" si="0">1&amp;&apos;B h&apos;!A1</x:f></x:c><x:c r="B1"><x:f t="shared" si="0"/></x:c>`, `<x:v>3</x:v>`)
}

func TestStrictWorkbookGetsStrictSheets(t *testing.T) {
	parts := foreign("")
	strict := strings.NewReplacer(mainSpace, strictPrefix+"spreadsheetml/main", relSpace, strictPrefix+"officeDocument/relationships")
	for name := range parts {
		parts[name] = strict.Replace(parts[name])
	}
	w := open(t, pack(t, parts))
	added := sheetOf("New", Number(1, Heading("")))
	added.Charts = []Chart{{XColumn: 1, Series: []Series{{2, Navy}}, LastRow: 2, Row: 1, Column: 3}}
	must(t, w.Put(added))
	for name, text := range xlsxtest.Parts(t, written(t, w)) {
		if strings.Contains(text, mainSpace) || strings.Contains(text, relSpace) || strings.Contains(text, "/drawingml/2006/") {
			t.Errorf("%s mixes the two dialects", name)
		}
	}
}

// FuzzElement checks that damaged XML is refused or patched, and never causes a panic.
func FuzzElement(f *testing.F) {
	f.Add(`<row r="2"><c r="B2"><f t="shared" si="0">A1</f></c><c><f t="shared" si="0"/></c></row>`)
	f.Add(`<row r='x' a="><c/><!-- --></row><>`)
	f.Fuzz(func(t *testing.T, cells string) {
		w := open(t, pack(t, foreign(cells)))
		if w.Change([]sheet.Change{{Sheet: plan, Cell: sheet.Cell{Row: 2, Column: 2, Kind: sheet.Number, Number: 12345}}}) == nil {
			expectIn(t, w.archive.part(planPart).root.String(), "12345")
		}
	})
}
