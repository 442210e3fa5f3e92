package sheet

import (
	"archive/zip"
	"bytes"
	"maps"
	"reflect"
	"strings"
	"testing"
)

func zipped(t testing.TB, parts map[string]string) []byte {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, text := range parts {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = w.Write([]byte(text))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// workbookOf has a chart sheet, and then the worksheet "R&D" with these rows.
func workbookOf(t testing.TB, rows string, more map[string]string) []byte {
	t.Helper()
	parts := map[string]string{
		"xl/workbook.xml": `<?xml version="1.0"?><workbook><workbookPr date1904="1"/><calcPr fullCalcOnLoad="1"/><sheets><sheet name="Chart" r:id="c"/><sheet name="R&amp;D" r:id="s"/></sheets>
			<externalReferences><externalReference r:id="e"/></externalReferences><definedNames>
			<definedName name="tax" localSheetId="1" hidden="1">'R&amp;D'!$A$1</definedName><definedName name="all">5</definedName></definedNames></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="c" Type="x/chartsheet" Target="c.xml"/><Relationship Id="s" Type="x/worksheet" Target="/xl/S.xml"/>
			<Relationship Id="t" Type="x/sharedStrings" Target="t.xml"/><Relationship Id="e" Type="x/externalLink" Target="e.xml"/></Relationships>`,
		"xl/t.xml": `<sst><si><r><t>ri</t></r><r><t xml:space="preserve">ch </t></r><rPh><t>guide</t></rPh></si><si/><si><t>a_x000A_b&lt;_x005F_x0041_</t></si></sst>`,
		"xl/s.xml": `<x:worksheet><x:sheetData>` + rows + `</x:sheetData><mergeCells><mergeCell ref="A9:B9"/></mergeCells></x:worksheet>`,
	}
	maps.Copy(parts, more)
	return zipped(t, parts)
}

func TestValues(t *testing.T) {
	s := mustRead(t, "a.xlsx", workbookOf(t, `<row r="2"><c t="s"><v>0</v></c><c t='s'><v>2</v></c><c s="3"/><c><v>0.30000000000000004</v></c></row><!-- <c> -->
		<row hidden="1"><c r="C3" t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c t="inlineStr"><is><t><![CDATA[a&b]]></t></is></c><c t="d"><v>1904-01-03T12:00:00Z</v></c></row>
		<row r="1"><c r="B1"><v>2</v></c><c r="A1"><v>1</v></c></row>`, nil)).Sheet("r&d")
	const want = "A1=1 B1=2 A2=rich  B2=a\nb<_x0041_ D2=0.30000000000000004 C3=TRUE D3=#N/A E3=a&b F3=2.5"
	if got := listing(s, Everything); got != want {
		t.Errorf("got %q", got)
	}
	if got := listing(s, Range{2, 3, WorkbookRows, 4}); got != "D2=0.30000000000000004 C3=TRUE D3=#N/A" {
		t.Errorf("a range gave %q", got)
	}
	if s.Cell(3, 4).Kind != Error || !reflect.DeepEqual(s.HiddenRows, []int{3}) || s.Merged[0].String() != "A9:B9" {
		t.Errorf("got %+v", s)
	}
}

func TestFormulas(t *testing.T) {
	s := mustRead(t, "a.xlsx", workbookOf(t, `<row><c><f t="shared" si="0" ref="A1:A2">B1&gt;tax</f><v>1</v></c><c cm="1"><f t="array" ref="B1:B3">Z1:Z3</f><v>2</v></c>
		<c><f>1+1</f><v/></c><c t="str"><f>""</f><v></v></c></row><row><c><f t="shared" si="0"/><v>3</v></c><c><v>4</v></c></row>`, nil)).Sheets[0]
	if got, want := *s.Cell(2, 1).Formula, (Formula{Kind: Shared, Text: "B1>tax", Row: 1, Column: 1}); got != want {
		t.Errorf("shared: %+v", got)
	}
	array := s.Cell(1, 2).Formula
	if !array.Spills || array.Range.String() != "B1:B3" || s.Cell(2, 2).Formula != array || s.Cell(2, 2).Number != 4 || !s.Cell(3, 2).Unsaved() {
		t.Errorf("array: %+v", array)
	}
	if !s.Cell(1, 3).Unsaved() || s.Cell(1, 4).Unsaved() {
		t.Error("an empty text is a saved value, and an empty number is not")
	}
}

func TestPlaceholdersAreNotValues(t *testing.T) {
	for second, unsaved := range map[string]bool{"0": true, "4": false} {
		s := mustRead(t, "a.xlsx", workbookOf(t, `<row><c><f>C1</f><v>0</v></c><c><f>2+2</f><v>`+second+`</v></c></row>`, nil)).Sheets[0]
		if s.Cell(1, 1).Unsaved() != unsaved {
			t.Errorf("beside a saved %s: %+v", second, s.Cell(1, 1))
		}
	}
}

func TestNamesTablesAndLinks(t *testing.T) {
	book := mustRead(t, "a.xlsx", workbookOf(t, "", map[string]string{
		"xl/_rels/S.xml.rels": `<Relationships><Relationship Id="1" Type="x/table" Target="../xl/table.xml"/></Relationships>`,
		"xl/table.xml":        `<table displayName="Sales" ref="A1:B5" totalsRowCount="1"><tableColumn name="Item"/><tableColumn name="Price"/></table>`,
		"xl/e.xml":            `<externalLink><sheetName val="Data"/><sheetData sheetId="0"><row r="2"><cell r="B2"><v>7</v></cell></row></sheetData></externalLink>`,
	}))
	if want := []Name{{"tax", "R&D", "'R&D'!$A$1", true}, {"all", "", "5", false}}; !reflect.DeepEqual(book.Names, want) || !book.Date1904 {
		t.Errorf("names: %+v", book.Names)
	}
	if want := []Table{{"Sales", "R&D", Range{1, 1, 5, 2}, 1, 1, []string{"Item", "Price"}}}; !reflect.DeepEqual(book.Tables, want) {
		t.Errorf("tables: %+v", book.Tables)
	}
	if got := listing(book.Links[0][0], Everything); got != "B2=7" {
		t.Errorf("link: %s", got)
	}
}

func TestRowsAcrossManyBuffers(t *testing.T) {
	const rows = 9000
	s := mustRead(t, "a.xlsx", workbookOf(t, strings.Repeat(`<row><c><v>1.25</v></c><c t="inlineStr"><is><t>a&amp;b</t></is></c></row>`, rows), nil)).Sheets[0]
	for row := 1; row <= rows; row++ {
		if s.Cell(row, 1).Number != 1.25 || s.Cell(row, 2).Text != "a&b" {
			t.Fatalf("row %d: %s", row, listing(s, Range{row, 1, row, 2}))
		}
	}
}

func TestDamagedAndOversizedWorkbooks(t *testing.T) {
	for rows, want := range map[string]string{
		`<row><c t="s"><v>9</v></c></row>`:                         "damaged",
		`<row><c r="XFE1"><v>1</v></c></row>`:                      "damaged",
		`<row><c><v>1</v>`:                                         "damaged",
		`<row><c><f t="array" ref="A1:XFD1048576">1</f></c></row>`: "million filled cells",
	} {
		if _, err := Read("a.xlsx", workbookOf(t, rows, nil)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", rows, err)
		}
	}
	if err := (&archive{unpacked: 1}).fits(MaxUnpackedSize); err == nil || !strings.Contains(err.Error(), "unpacked size") {
		t.Errorf("got %v", err)
	}
}

func FuzzWorksheet(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" t="s"><f t="shared" si="0" ref="B2:B3">A1</f><v>0</v></c><c><f t="array" ref="C2:C3">1</f></c></row>`)
	f.Add(`<row><c t="inlineStr"><is><t><![CDATA[a]]></t></is></c></row><!-- -->`)
	f.Fuzz(func(t *testing.T, rows string) {
		book, err := Read("a.xlsx", workbookOf(t, rows, nil))
		if err != nil {
			return
		}
		var last Cell
		for c := range book.Sheets[0].Cells(Everything) {
			if byPlace(last, c) >= 0 || book.Sheets[0].Cell(c.Row, c.Column) != c {
				t.Fatalf("%+v follows %+v", c, last)
			}
			last = c
		}
	})
}

func TestDatesAreKnownByTheirFormat(t *testing.T) {
	s := mustRead(t, "a.xlsx", workbookOf(t, `<row><c><v>1</v></c><c s="1"><v>46024</v></c><c s="2"><v>46024</v></c><c s="3"><v>5</v></c></row>`, map[string]string{
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="s" Type="x/worksheet" Target="s.xml"/><Relationship Id="y" Type="x/styles" Target="y.xml"/></Relationships>`,
		"xl/y.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm"/><numFmt numFmtId="165" formatCode="[Red]General&quot; days&quot;"/></numFmts>
			<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
	})).Sheets[0]
	for column, want := range []bool{false, true, true, false} {
		if got := s.ShowsDate(s.Cell(1, column+1)); got != want {
			t.Errorf("column %d: %v", column+1, got)
		}
	}
	if s.ShowsDate(Cell{Row: 1, Column: 2, Kind: Number, Number: 0.5}) {
		t.Error("a cell that was put right still counts as a date")
	}
}
