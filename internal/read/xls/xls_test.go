package xls

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/compound"
	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// Streams are built as strings, from these.

func words(values ...int) string {
	var out []byte
	for _, v := range values {
		out = binary.LittleEndian.AppendUint16(out, uint16(v))
	}
	return string(out)
}

func double(v float64) string {
	return string(binary.LittleEndian.AppendUint64(nil, math.Float64bits(v)))
}

func rec(kind int, parts ...string) string {
	data := strings.Join(parts, "")
	return words(kind, len(data)) + data
}

func shortText(text string) string { return string([]byte{byte(len(text)), 0}) + text }

func formulaAt(row, column int, result, code, extra string) string {
	return rec(recordFormula, words(row, column, 0), result, words(0, 0, 0, len(code)), code, extra)
}

func nameOn(tab, flags int, name, code string) string {
	return rec(recordLbl, words(flags, len(name)<<8, len(code), 0, tab, 0, 0), "\x00", name, code)
}

const (
	relative = 0xc000
	a1, b1   = "\x44\x00\x00\x00\xc0", "\x44\x00\x00\x01\xc0"
	two      = "\x1e\x02\x00"
)

// streamOf has the sheets Plan, with these records, and Q 1. Its targets are Plan, Q 1, both, a deleted
// sheet, the add-ins, and the two sheets of another workbook, of which only the first has saved values.
func streamOf(globals, cells string) []byte {
	start, end := func(kind int) string { return rec(recordBOF, words(0x600, kind, 0, 0, 0, 0, 0, 0)) }, rec(recordEOF)
	head := func(offset int) string {
		second := offset + len(start(16)+cells+end)
		return start(5) + globals +
			rec(recordBoundSheet, words(offset, offset>>16, 0), shortText("Plan")) + rec(recordBoundSheet, words(second, second>>16, 0), shortText("Q 1")) +
			rec(recordSupBook, words(2, 0x401)) + rec(recordSupBook, words(1, 0x3a01)) + rec(recordExternName, words(0, 0, 0), shortText("EDATE")) +
			rec(recordSupBook, words(2, 1), "\x00f", words(4), "\x00Data", words(1), "\x00E") +
			rec(recordXCT, words(1, 0)) + rec(recordCRN, words(0, 0), "\x01", double(7)) +
			rec(recordExternSheet, words(7, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, -1, -1, 1, -2, -2, 2, 0, 0, 2, 1, 1)) + end
	}
	return []byte(head(len(head(0))) + start(16) + cells + end + start(16) + end)
}

func mustRead(t *testing.T, globals, cells string) *sheet.Book {
	t.Helper()
	book, err := Read("a.xls", streamOf(globals, cells), "")
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func listing(s *sheet.Sheet) string {
	var cells []string
	for c := range s.Cells(sheet.Everything) {
		text := sheet.Address(c.Row, c.Column) + ":" + c.String()
		if c.Formula != nil {
			text += "=" + c.Formula.Text
		}
		cells = append(cells, text)
	}
	return strings.Join(cells, " ")
}

func TestValues(t *testing.T) {
	// The second string changes to wide characters where it is continued, and the third has runs of formatting.
	table := rec(recordSST, words(3, 0, 3, 0), words(9), "\x00a_x0041_\x07", words(4), "\x00ab") + rec(recordContinue, "\x01", words('ж', '鉄'), words(1), "\x08", words(1), "c", words(0, 0))
	cells := rec(recordLabelSst, words(0, 0, 0, 0, 0)) + rec(recordLabelSst, words(0, 1, 0, 1, 0)) + rec(recordLabelSst, words(0, 2, 0, 2, 0)) +
		rec(recordMulRk, words(1, 0, 0, 0, 0x3ff8, 0, -5<<2|2, -1, 0, 1234<<2|3, 0, 2)) + rec(recordNumber, words(1, 3, 0), double(0.1+0.2*0.01)) +
		rec(recordBoolErr, words(2, 0, 0), "\x01\x00") + rec(recordBoolErr, words(2, 1, 0), "\x07\x01") +
		formulaAt(3, 0, words(0, 0, 0, -1), a1, "") + rec(recordString, words(2), "\x00hi") + formulaAt(3, 1, words(2, 0x2a, 0, -1), a1, "") +
		rec(recordBOF, words(0x600, 32)) + rec(recordNumber, words(0, 0, 0), double(9)) + rec(recordEOF) // a chart's own data
	const want = "A1:a_x0041_\a B1:abж鉄 C1:c A2:1.5 B2:-5 C2:12.34 D2:0.102 A3:TRUE B3:#DIV/0! A4:hi=A1 B4:#N/A=A1"
	if got := listing(mustRead(t, table, cells).Sheets[0]); got != want {
		t.Errorf("got %q", got)
	}
}

func TestFormulas(t *testing.T) {
	names := nameOn(0, 0, "Tax2009", two) + nameOn(2, 0, "rate", two) + nameOn(0, 3, "_xlfn.IFERROR", "") + nameOn(0, 0, "n", two) + nameOn(1, 0, "N", two)
	for _, c := range []struct{ want, code, extra string }{
		{"A1-(B1-2)", a1 + b1 + two + "\x04\x04", ""},
		{"(A1+B1)*2%", a1 + b1 + "\x03" + two + "\x14\x05", ""},
		{"-(A1^2)", a1 + two + "\x07\x13", ""},
		{"-A1^-2.5", a1 + "\x13\x1f" + double(-2.5) + "\x07", ""},
		{`(A1)&"a""b"<>TRUE`, a1 + "\x15\x17" + shortText(`a"b`) + "\x08\x1d\x01\x0e", ""},
		{"SUM($A$1:B$3)", "\x25" + words(0, 2, 0, 0x4001) + "\x19\x10\x00\x00", ""},
		{"SUM((A1,B1),A1 B1)", "\x26" + words(0, 0, 11) + a1 + b1 + "\x10" + a1 + b1 + "\x0f\x42\x02\x04\x00", words(0)},
		{"IF(A1,,ROUND(B1,2))", a1 + "\x19\x02\x00\x00\x16\x19\x08\x00\x00" + b1 + two + "\x41\x1b\x00\x42\x03\x01\x00", ""},
		{"CHOOSE(A1,2)", a1 + "\x19\x04" + words(1, 0, 0) + two + "\x42\x02\x64\x00", ""},
		{`{1,"a";FALSE,#N/A}`, "\x60" + strings.Repeat("\x00", 7), "\x01" + words(1) + "\x01" + double(1) + "\x02" + words(1) + "\x00a\x04" + double(0) + "\x10" + words(0x2a, 0, 0, 0)},
		{"'Q 1'!B2+'Plan:Q 1'!$A$1", "\x5a" + words(1, 1, relative|1) + "\x3a" + words(2, 0, 0) + "\x03", ""},
		{"#REF!+#REF!", "\x5a" + words(3, 0, 0) + "\x2a" + words(0, 0) + "\x03", ""},
		{"_Tax2009*'Q 1'!rate", "\x43" + words(1, 0) + "\x59" + words(1, 2, 0) + "\x05", ""},
		{"_xlfn.IFERROR(EDATE(A1,2),2)", "\x23" + words(3, 0) + "\x39" + words(4, 1, 0) + a1 + two + "\x42\x03\xff\x00" + two + "\x42\x03\xff\x00", ""},
		{"'Linked Data'!$A$1+VALUE_FROM_ANOTHER_FILE()", "\x5a" + words(5, 0, 0) + "\x5a" + words(6, 0, 0) + "\x03", ""},
		{"NOT_CONVERTED", "\x18\x02" + words(0, 0), ""},
		{"N", "\x43" + words(5, 0), ""},
		{"NOT_CONVERTED", "\x43" + words(4, 0), ""},
		{"NOT_CONVERTED", a1 + b1, ""},
		{"NOT_CONVERTED", a1 + "\x41\x35\x00", ""},
		{"NOT_CONVERTED", "\x01" + words(9, 9), ""},
	} {
		book := mustRead(t, names, formulaAt(4, 4, double(1), c.code, c.extra))
		if got := book.Sheets[0].Cell(5, 5).Formula.Text; got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
		if warned := strings.Contains(strings.Join(book.Notes, " "), "Plan!E5"); warned != (c.want == "NOT_CONVERTED") {
			t.Errorf("%s: the notes are %q", c.want, book.Notes)
		}
	}
}

func TestSharedFormulas(t *testing.T) {
	member := func(row int) string { return formulaAt(row, 1, double(1), "\x01"+words(1, 1), "") }
	for kind, code := range map[string]string{
		"distances": "\x4c" + words(-1, relative|0xff) + "\x5a" + words(1, 0, relative) + "\x03",
		"places":    a1 + "\x5a" + words(1, 1, relative|1) + "\x03",
	} {
		cells := member(1) + rec(recordShrFmla, words(1, 2, 0x0101, 0, len(code)), code) + member(2)
		if got := listing(mustRead(t, "", cells).Sheets[0]); got != "B2:1=A1+'Q 1'!B2 B3:1=A2+'Q 1'!B3" {
			t.Errorf("as %s: %s", kind, got)
		}
	}
}

func TestArraysAndDataTables(t *testing.T) {
	member := func(row, column int, token string) string {
		return formulaAt(row, column, double(float64(row)), token+words(1, column), "")
	}
	s := mustRead(t, "", member(1, 1, "\x01")+rec(recordArray, words(1, 2, 0x0101, 0, 0, 0, len(a1)), a1)+member(2, 1, "\x01")+
		member(1, 3, "\x02")+rec(recordTable, words(1, 2, 0x0303, 0, 0, 0, 0, 0))+member(2, 3, "\x02")).Sheets[0]
	if c := s.Cell(3, 2); c.Formula.Kind != sheet.Array || c.Formula.Range.String() != "B2:B3" || c.Number != 2 {
		t.Errorf("array: %+v", c.Formula)
	}
	if c := s.Cell(3, 4); c.Formula.Kind != sheet.DataTable || c.Number != 2 {
		t.Errorf("data table: %+v", c.Formula)
	}
}

func TestNames(t *testing.T) {
	area := func(column int) string { return "\x3b" + words(0, 0, 1, column, column) }
	book := mustRead(t, nameOn(1, 1, "solver_adj", "\x29"+words(23)+area(0)+area(2)+"\x10")+nameOn(0, 0, "above", "\x3a"+words(0, -1, relative))+
		nameOn(1, 32, "\x06", area(0))+nameOn(0, 0, "x", ""), "")
	want := []sheet.Name{
		{Name: "solver_adj", Scope: "Plan", RefersTo: "Plan!$A$1:$A$2,Plan!$C$1:$C$2", Hidden: true},
		{Name: "above", RefersTo: "Plan!A1048576"},
		{Name: "_xlnm.Print_Area", Scope: "Plan", RefersTo: "Plan!$A$1:$A$2"},
	}
	if !slices.Equal(book.Names, want) {
		t.Errorf("got %+v", book.Names)
	}
}

func TestSavedValuesAreTrustedOnlyFromExcel(t *testing.T) {
	cell := formulaAt(0, 0, double(3), two, "")
	for build, afresh := range map[int]bool{0: true, 101716: true, 191029: false} {
		globals := rec(recordRecalcID, words(recordRecalcID, 0, build, build>>16))
		if build == 0 {
			globals = ""
		}
		if got := mustRead(t, globals, cell).Calculation.OnOpening; got != afresh {
			t.Errorf("build %d: %v", build, got)
		}
	}
	if c := mustRead(t, "", formulaAt(0, 0, words(3, 0, 0, -1), two, "")).Sheets[0].Cell(1, 1); !c.Unsaved() {
		t.Errorf("a placeholder was kept: %+v", c)
	}
}

func TestLooksAndOptions(t *testing.T) {
	const red, yellow = 10, 13
	globals := rec(recordDate1904, words(1)) + rec(recordCalcPrecision, words(0)) + rec(recordFont, words(240, 2, red, 700, 0, 0, 0), shortText("Arial")) +
		rec(recordFormat, words(164, 4), "\x000.0%") + rec(recordXF, words(0, 164, 0, 2, 0, 0x2000, 0, 0, 0x0400, yellow))
	book := mustRead(t, globals, rec(recordCalcIter, words(1))+rec(recordCalcCount, words(7))+rec(recordColInfo, words(0, 0, 20*256, 0, 0))+
		rec(recordRow, words(1, 0, 0, 255, 0, 0, 32, 0))+rec(recordFilterMode)+rec(recordNumber, words(0, 0, 0), double(0.5))+
		rec(recordMergeCells, words(1, 0, 0, 0, 1))+rec(recordObj, words(21, 18, 5))+rec(recordNote))
	s := book.Sheets[0]
	if !book.Date1904 || book.Calculation.Iterations != 7 || s.Shown(1, 1).Decimals != 3 || !s.Filtered || !slices.Equal(s.HiddenRows, []int{2}) || s.Merged[0].String() != "A1:B1" {
		t.Errorf("got %+v with %+v", book.Calculation, s)
	}
	if !strings.Contains(book.Notes[0], "without its charts, comments") {
		t.Errorf("got %q", book.Notes)
	}
	file, err := excelize.OpenReader(bytes.NewReader(book.Original))
	if err != nil {
		t.Fatal(err)
	}
	shown, _ := file.GetCellValue("Plan", "A1")
	width, _ := file.GetColWidth("Plan", "A")
	index, _ := file.GetCellStyle("Plan", "A1")
	style, err := file.GetStyle(index)
	if err != nil || shown != "50.0%" || width != 20 || !style.Font.Bold || !style.Font.Italic || style.Font.Color != "FF0000" ||
		style.Fill.Color[0] != "FFFF00" || style.Alignment.Horizontal != "center" || style.Border[0].Type != "bottom" {
		t.Errorf("got %s, %v wide, as %+v: %v", shown, width, style, err)
	}
}

func TestExcel95(t *testing.T) {
	start, end := rec(recordBOF, words(0x500, 5, 0, 0)), rec(recordEOF)
	head := func(offset int) string {
		return start + rec(recordCodePage, words(1251)) + rec(recordBoundSheet, words(offset, 0, 0), "\x04Plan") + end
	}
	code := "\x44" + words(relative|1) + "\x02" + "\x5a" + words(-1, 0, 0, 0, 0, 0, 0, 3) + "\x00\x03"
	book, err := Read("a.xls", []byte(head(len(head(0)))+start+rec(recordLabel, words(0, 0, 0, 2), "\xe4\xe0")+formulaAt(0, 1, double(1), code, "")+end), "")
	if err != nil || listing(book.Sheets[0]) != "A1:да B1:1=C2+Plan!$A$4" {
		t.Errorf("got %v, %v", book, err)
	}
}

// The files in the document package's testdata check the cipher against another program's.
func TestCryptoAPIPasswords(t *testing.T) {
	for _, keyBits := range []int{40, 128} {
		for _, password := range []string{"sésame", "VelvetSweatshop"} {
			l := lock{cryptoAPI: true, keySize: keyBits / 8, salt: []byte("0123456789abcdef")}
			secret := l.secret(password)
			verifier := slices.Concat(l.salt, l.digest(l.salt))
			for i, b := range l.mask(secret, 0)[:len(verifier)] {
				verifier[i] ^= b
			}
			pass := rec(recordFilePass, words(1, 2, 2, 0, 0, 20, 0, 0, 0, 0, 0, 0, 0, 0, 0, keyBits, 0, 16, 0), string(l.salt), string(verifier[:16]), words(20, 0), string(verifier[16:]))
			stream := streamOf(pass, strings.Repeat(rec(recordNumber, words(0, 0, 0), double(4)), 100))
			l.decrypt(stream, bytes.Index(stream, []byte(pass))+len(pass), secret) // the cipher is its own inverse
			builtIn := password == "VelvetSweatshop"
			if _, err := Read("a.xls", slices.Clone(stream), "other"); errors.Is(err, compound.ErrWrongPassword) == builtIn {
				t.Errorf("another password gave %v", err)
			}
			if book, err := Read("a.xls", stream, password); err != nil || listing(book.Sheets[0]) != "A1:4" || (book.Password == "") != builtIn {
				t.Errorf("%d bits: %v", keyBits, err)
			}
		}
	}
}

func TestDamage(t *testing.T) {
	whole := streamOf("", formulaAt(0, 0, double(1), two, ""))
	for size := range whole {
		if _, err := Read("a.xls", whole[:size], ""); err == nil || !strings.Contains(err.Error(), "damaged or cut short") {
			t.Fatalf("the first %d bytes gave %v", size, err)
		}
	}
	var fault *sheet.ReadError
	if _, err := Read("a.xls", streamOf("", rec(recordLabelSst, words(1, 2, 0, 5, 0))), ""); !errors.As(err, &fault) || fault.Sheet != "Plan" || fault.Row != 2 || fault.Column != 3 {
		t.Errorf("a missing string gave %#v", err)
	}
}

func FuzzRecords(f *testing.F) {
	f.Add(nameOn(1, 1, "solver_adj", "\x3b"+words(0, 0, 1, 0, 0))+rec(recordSST, words(1, 0, 1, 0, 2), "\x00a")+rec(recordContinue, "\x01b\x00"),
		rec(recordLabelSst, words(0, 0, 0, 0, 0))+formulaAt(1, 1, double(1), "\x01"+words(1, 1), "")+rec(recordShrFmla, words(1, 2, 0x0101, 0, len(a1)), a1))
	f.Add(rec(recordFont, words(240, 2, 8, 700, 0, 0, 0), shortText("A"))+rec(recordXF, words(0, 9, 0, 2, 0, 0x2000, 0, 0, 0x0400, 9))+nameOn(0, 0, "n", two),
		rec(recordMulRk, words(1, 0, 0, 0, 0x3ff8, 0))+rec(recordColInfo, words(0, 0, 256, 0, 0))+rec(recordMergeCells, words(1, 0, 0, 0, 1)))
	f.Fuzz(func(t *testing.T, globals, cells string) {
		// What was read whole must also convert.
		if _, err := Read("a.xls", streamOf(globals, cells), ""); err != nil && strings.Contains(err.Error(), "could not be converted") {
			t.Fatal(err)
		}
	})
}

func FuzzTokens(f *testing.F) {
	f.Add([]byte(a1+b1+"\x10\x23"+words(1, 0)+"\x5a"+words(0, 1, relative)+"\x42\x03\x04\x00"), []byte(nil), false)
	f.Add([]byte("\x60\x00\x00\x00\x00\x00\x00\x00\x39"+words(4, 1, 0)+"\x03"), []byte("\x00\x00\x00\x01"+double(1)), true)
	f.Add([]byte("\x5a"), []byte(nil), true)
	w := &workbook{out: &foreign.Book{}, stream: streamOf(nameOn(1, 0, "n", two), ""), looks: newLooks()}
	if err := w.read(); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, code, extra []byte, old bool) {
		formula := tokens{record{data: code}, record{data: extra}}
		if old {
			formula.code.codePage, formula.extra.codePage = codePageOf(932), codePageOf(932)
		}
		if text, ok := w.translate(formula, site{at: place{2, 2}, first: place{1, 1}}); ok && (text == "" || len(text) > foreign.MaxFormula+len("()")) {
			t.Fatalf("got %q", text)
		}
	})
}
