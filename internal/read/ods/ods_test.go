package ods

import (
	"archive/zip"
	"bytes"
	"html"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// flat has the sheets Plan, with these rows, and Q 1. Since the reader ignores prefixes, so do the tests.
func flat(head, rows, tail string) []byte {
	return []byte(`<office:document mimetype="` + mediaType + `">` + head + `<table name="Plan">` + rows + `</table><table name="Q 1"/>` + tail + `</office:document>`)
}

func mustRead(t *testing.T, head, rows, tail string) *sheet.Book {
	t.Helper()
	book, err := Read("a.fods", flat(head, rows, tail))
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func rowOf(cells string) string { return "<table-row>" + cells + "</table-row>" }

func formulaCell(text string) string {
	return `<table-cell formula="` + html.EscapeString(text) + `" value-type="float" value="1"/>`
}

func TestValues(t *testing.T) {
	s := mustRead(t, "", rowOf(`<table-cell value-type="percentage" value="0.30000000000000004" number-columns-repeated="2"><p>30%</p></table-cell>
		<covered-table-cell/> <table-cell value-type="string"> <annotation><p>note</p></annotation> <p>a<s c="2"/><span>b&amp;</span>c<tab/></p> <p/> <p>d</p> </table-cell>`)+
		`<table-row number-rows-repeated="2"><table-cell number-columns-repeated="1024"/></table-row><table-row-group><table-row number-rows-repeated="2" visibility="filter">
		<table-cell value-type="boolean" boolean-value="true"/></table-row></table-row-group>`+
		rowOf(`<table-cell value-type="date" date-value="1900-03-01T12:00:00"/><table-cell value-type="time" time-value="-PT36H00M00S"/>
		<table-cell formula="of:=1/0" value-type="string" string-value="" x:value-type="error"><p>#DIV/0!</p></table-cell>
		<table-cell formula="of:=SQRT(-1)" value-type="float" value="0"><p>Err:502</p></table-cell><table-cell formula="of:=1"/>
		<table-cell formula="of:=[.A1:.A2]" number-matrix-rows-spanned="2" number-matrix-columns-spanned="1" value-type="float" value="4" number-columns-spanned="2"/>`)+
		`<table-row number-rows-repeated="1048570"><table-cell number-columns-repeated="16384"/></table-row>`, "").Sheets[0]
	var got []string
	for c := range s.Cells(sheet.Everything) {
		got = append(got, sheet.Address(c.Row, c.Column)+"="+c.String())
	}
	const want = "A1=0.30000000000000004 B1=0.30000000000000004 D1=a  b&c\t\n\nd A4=1 A5=1 A6=61.5 B6=-1.5 C6=#DIV/0! D6=#VALUE! E6= F6=4 F7="
	if strings.Join(got, " ") != want {
		t.Errorf("got %q", got)
	}
	if !s.Filtered || !slices.Equal(s.HiddenRows, []int{4, 5}) || s.Merged[0].String() != "F6:G6" || s.Cell(7, 6).Formula.Kind != sheet.Array || !s.Cell(6, 5).Unsaved() {
		t.Errorf("got %+v", s)
	}
}

func TestFormulas(t *testing.T) {
	for written, want := range map[string]string{
		`of:=-[.A1]^2 + SUM([.$B$1:.C2]; 5%)&"a;""b"`:             `-A1^2+SUM($B$1:C2,5%)&"a;""b"`,
		`of:=[$'Q 1'.A1]+SUM([$Plan.A1:$'Q 1'.B2];[.A:.A])`:       `'Q 1'!A1+SUM('Plan:Q 1'!A1:B2,A:A)`,
		`of:=SUM([.A1]~[.B1];[.A1:.B2]![.B1:.B3];{1;-2|"a";3})`:   `SUM((A1,B1),A1:B2 B1:B3,{1,-2;"a",3})`,
		`of:=[$#REF!.A1]+[.#REF!]+Tax2009+'Q 1'.rate`:             `#REF!+#REF!+_Tax2009+'Q 1'!rate`,
		`of:=COM.MICROSOFT.STDEV.S(1;2)+LEGACY.NORMSDIST(1)`:      `_xlfn.STDEV.S(1,2)+NORMSDIST(1)`,
		`of:=ROUND([.A1])+CEILING(-2.5;-1)+FDIST(1;2;3)`:          `ROUND(A1,0)+_xlfn.CEILING.MATH(-2.5,-1)+_xlfn.F.DIST(1,2,3,1)`,
		`oooc:=FDIST(1;2;3)`:                                      `FDIST(1,2,3)`,
		`msoxl:=SUM(A1,B1)`:                                       `SUM(A1,B1)`,
		`of:=['file:///a.ods'#$Data.A1]`:                          `VALUE_FROM_ANOTHER_FILE()`,
		`of:=[.A1]>0`:                                             `--(A1>0)`,
		`of:=SUMPRODUCT([.A1:.A2]>0;([.B1:.B2]=1)*2)`:             `SUMPRODUCT(--(A1:A2>0),(B1:B2=1)*2)`,
		`of:=IF(AND([.A1]>0;ISBLANK([.B1])=TRUE());;ISNA([.A1]))`: `IF(AND(A1>0,--ISBLANK(B1)=1),,--ISNA(A1))`,
		`of:=IF(1<2<3;[.A1])`:                                     `IF(--(1<2)<3,A1,0)`,
		`of:=INDIRECT("A"&1)`:                                     `INDIRECT("A"&1)`,
		`of:=INDIRECT("Plan.A"&1)`:                                `NOT_CONVERTED`,
		`of:='Sales' 'North'`:                                     `NOT_CONVERTED`,
		`of:=[$Missing.A1]`:                                       `NOT_CONVERTED`,
		`of:=SUM(1;2`:                                             `NOT_CONVERTED`,
		"of:=" + strings.Repeat("(", 1000):                        `NOT_CONVERTED`,
	} {
		if got := mustRead(t, "", rowOf(formulaCell(written)), "").Sheets[0].Cell(1, 1).Formula.Text; got != want {
			t.Errorf("%.60s gave %s, want %s", written, got, want)
		}
	}
}

func TestTruthValuesStayIfExcelSavedThem(t *testing.T) {
	s := mustRead(t, "<generator>MicrosoftOffice/16.0</generator>", rowOf(formulaCell("of:=[.B1]=TRUE()")+`<table-cell value-type="boolean" boolean-value="true"/>`), "").Sheets[0]
	if s.Cell(1, 1).Formula.Text != "B1=TRUE" || s.Cell(1, 2).Kind != sheet.Bool {
		t.Errorf("got %+v and %+v", s.Cell(1, 1).Formula, s.Cell(1, 2))
	}
}

func TestAnAddressInACellStopsIndirect(t *testing.T) {
	s := mustRead(t, "", rowOf(formulaCell("of:=INDIRECT([.B1])")+`<table-cell value-type="string"><p>$'Q 1'.B2</p></table-cell>`), "").Sheets[0]
	if got := s.Cell(1, 1).Formula.Text; got != "NOT_CONVERTED" {
		t.Errorf("got %s", got)
	}
}

func TestNames(t *testing.T) {
	book := mustRead(t, "", `<named-expression name="solver_adj" base-cell-address="$'Q 1'.$A$1" expression="[.A1:.A2];[.$C$1]"/>`,
		`<named-range name="above" base-cell-address="$Plan.$B$2" cell-range-address="$Plan.B1"/>
		<named-range name="here" base-cell-address="$Plan.$B$2" cell-range-address="Plan.$A$1"/>
		<named-range name="next" base-cell-address="$Plan.$B$2" cell-range-address="'Q 1'.$A$1"/>
		<database-range name="Sales" target-range-address="Plan.A1:Plan.B9"/><database-range name="__Anonymous_Sheet_DB__0" target-range-address="Plan.A1"/>`)
	want := []sheet.Name{
		{Name: "solver_adj", Scope: "Plan", RefersTo: "Plan!$A$1:$A$2,Plan!$C$1", Hidden: true}, {Name: "above", RefersTo: "Plan!A1048576"},
		{Name: "here", RefersTo: "!$A$1"}, {Name: "next", RefersTo: "NOT_CONVERTED"}, {Name: "Sales", RefersTo: "Plan!$A$1:$B$9"},
	}
	if !slices.Equal(book.Names, want) {
		t.Errorf("got %+v", book.Names)
	}
}

func TestSheetsGetNamesThatExcelAllows(t *testing.T) {
	long := strings.Repeat("a", 40)
	book := mustRead(t, "", rowOf(formulaCell("of:=[$"+long+"2.A1]+['file:///b.ods'#$Data.A1]")), `<table name="`+long+`1"/><table name="`+long+`2"/><table name="'file:///b.ods'#Data"/>`)
	if got, want := book.Sheets[0].Cell(1, 1).Formula.Text, "'"+long[:27]+" (2)'!A1+'Linked Data'!A1"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestSettingsThatExcelLacksAreWarnedOf(t *testing.T) {
	rows := rowOf(formulaCell(`of:=IF([.B1]="Yes";COUNTIF([.B1];"y.*");0)`) + `<table-cell value-type="string"><p>yes</p></table-cell>`)
	if notes := strings.Join(mustRead(t, "", rows, "").Notes, " "); !strings.Contains(notes, "regular expressions") || !strings.Contains(notes, `"yes" and "Yes"`) {
		t.Errorf("got %s", notes)
	}
	if notes := mustRead(t, `<calculation-settings case-sensitive="false" use-wildcards="true"/>`, rows, "").Notes; len(notes) != 1 {
		t.Errorf("got %q", notes)
	}
}

func TestLooksAndOptions(t *testing.T) {
	book := mustRead(t, `<percentage-style name="N1"><number decimal-places="1" min-integer-digits="1"/><text> %</text></percentage-style>
		<style name="Input" family="table-cell"><table-cell-properties background-color="#ffff00" border-bottom="1.5pt solid #000000"/></style>
		<style name="ce1" family="table-cell" parent-style-name="Input" data-style-name="N1"><text-properties font-weight="bold" color="#ff0000"/></style>
		<style name="co1" family="table-column"><table-column-properties column-width="105pt"/></style>
		<calculation-settings precision-as-shown="true"><null-date date-value="1904-01-01"/><iteration status="enable" steps="7"/></calculation-settings>`,
		`<table-column style-name="co1" default-cell-style-name="ce1"/>`+rowOf(`<table-cell value-type="float" value="0.5"/>`), "")
	if !book.Date1904 || book.Calculation.Iterations != 7 || book.Sheets[0].Shown(1, 1).Decimals != 3 {
		t.Errorf("got %+v", book.Calculation)
	}
	file, err := excelize.OpenReader(bytes.NewReader(book.Original))
	if err != nil {
		t.Fatal(err)
	}
	width, _ := file.GetColWidth("Plan", "A")
	index, _ := file.GetCellStyle("Plan", "A1")
	style, err := file.GetStyle(index)
	if err != nil || *style.CustomNumFmt != `0.0" "%` || width != 20 || !style.Font.Bold || style.Font.Color != "FF0000" || style.Fill.Color[0] != "FFFF00" || style.Border[0].Style != 2 {
		t.Errorf("got %v wide, as %+v: %v", width, style, err)
	}
}

func zipped(t *testing.T, parts ...string) []byte {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for part := range slices.Chunk(append(parts, "mimetype", mediaType), 2) {
		w, err := archive.Create(part[0])
		if err == nil {
			_, err = w.Write([]byte(part[1]))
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

func TestRefusals(t *testing.T) {
	const one = `<table-cell value-type="float" value="1" number-columns-repeated="1000"/>`
	for _, c := range []struct {
		want string
		data []byte
	}{
		{"damaged", flat("", "<table-row>", "")},
		{"damaged", flat("", rowOf(`<table-cell value-type="float" value="one"/>`), "")},
		{"damaged", zipped(t, "META-INF/manifest.xml", "")},
		{"has a password", zipped(t, "META-INF/manifest.xml", "<encryption-data/>")},
		{"3 million cells", flat("", `<table-row number-rows-repeated="1000000">`+one+"</table-row>", "")},
		{"outside the rows and columns", flat("", rowOf(`<table-cell number-columns-repeated="16000"/>`+one), "")},
		{"dates count from", flat(`<null-date date-value="1900-01-01"/>`, "", "")},
		{"cannot be told apart", flat("", rowOf(formulaCell("of:=Tax1+_Tax1")), "")},
	} {
		if _, err := Read("a.ods", c.data); !Is(c.data) || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q in it", err, c.want)
		}
	}
}

func FuzzDocument(f *testing.F) {
	f.Add(`<date-style name="N"><day style="long"/><text>.</text><map condition="value()&gt;0" apply-style-name="N"/></date-style><style name="c" family="table-cell" data-style-name="N"/>`,
		rowOf(`<table-cell style-name="c" value-type="date" date-value="2020-01-02" number-rows-spanned="2"><p>a<s/></p></table-cell>`+formulaCell("of:=n"))+
			`<named-range name="n" base-cell-address="$Plan.$B$2" cell-range-address="Plan.A1"/>`)
	f.Fuzz(func(t *testing.T, head, rows string) {
		// What was read whole must also convert.
		if _, err := Read("a.fods", flat(head, rows, "")); err != nil && strings.Contains(err.Error(), "could not be converted") {
			t.Fatal(err)
		}
	})
}

func FuzzFormula(f *testing.F) {
	f.Add(`of:=IF([.A1]>0;SUM([$Plan.A1:.B2]~[.C1];{1;TRUE()|"a";#N/A});-Plan.x%)&"b"`, false)
	f.Add(`[Plan.$A:.$B];[.1:.2]`, true)
	f.Fuzz(func(t *testing.T, written string, inName bool) {
		d := &document{out: &foreign.Book{Sheets: []*foreign.Sheet{{Name: "Plan"}}}, sheets: map[string]int{"plan": 0}}
		text, ok := d.translate(written, site{inName: inName, fixed: inName})
		if ok && !strings.HasPrefix(written, "msoxl") && !strings.Contains(text, `"`) && strings.Count(text, "(") != strings.Count(text, ")") {
			t.Fatalf("%q gave %q", written, text)
		}
	})
}
