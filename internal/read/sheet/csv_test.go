package sheet

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func mustRead(t *testing.T, name string, data []byte) *Book {
	t.Helper()
	book, err := Read(name, data)
	if err != nil {
		t.Fatal(err)
	}
	return book
}

// listing gives the filled cells as "A1=text B2=text".
func listing(s *Sheet, in Range) string {
	var cells []string
	for c := range s.Cells(in) {
		cells = append(cells, Address(c.Row, c.Column)+"="+c.String())
	}
	return strings.Join(cells, " ")
}

func TestSplitting(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\r\n\r\nc":                      "A1=a B1=b A3=c",
		"a,,b\rc\r":                         "A1=a C1=b A2=c",
		"a\r\r\nb\x1a":                      "A1=a A2=b",
		`a, "b,""c""" ,d`:                   `A1=a B1=b,"c" C1=d`,
		"\"a\nb\",c\nd":                     "A1=a\nb B1=c A2=d",
		`"big" pipe,5" bolt`:                `A1="big" pipe B1=5" bolt`,
		"äöüß,caf\xe9":                      "A1=äöüß B1=café",
		"sep=|\na|b,c":                      "A1=a B1=b,c",
		"1,5;2,5\n3,5;4,5":                  "A1=1,5 B1=2,5 A2=3,5 B2=4,5",
		"Name\tValue\na\tMAX(1, 2, 3)":      "A1=Name B1=Value A2=a B2=MAX(1, 2, 3)",
		"Name,Formula\na,MAX(b; c; d; e;f)": "A1=Name B1=Formula A2=a B2=MAX(b; c; d; e;f)",
	} {
		if got := listing(mustRead(t, "a.csv", []byte(text)).Sheets[0], Everything); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		codec encoding.Encoding
		words string
	}{
		{unicode.UTF8BOM, "Größe ≤"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "сталь"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "鉄"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "é"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "é"},
		{utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "é"},
		{charmap.Windows1252, "Größe|Löhne|café|Été|año|5 €|£5|a²|a×b|1\u00a0500|São João|æble|Öl|à faire"},
		{charmap.Windows1251, "сталь|Труд|Объём выпуска|їжа"},
		{charmap.Windows1250, "łącznie|część|příjem štěrk"},
		{charmap.Macintosh, "Größe Löhne|café crème"},
		{charmap.CodePage866, "сталь труд"},
		{charmap.KOI8R, "сталь труд"},
		{japanese.ShiftJIS, "鉄鋼 労働|コスト|生産量|利益の合計|製品A 製品B"},
		{simplifiedchinese.GBK, "钢材 劳动|产量 利润|产品A 产品B|成本|资本 劳动力"},
		{traditionalchinese.Big5, "鋼鐵 勞動|產量 利潤"},
		{korean.EUCKR, "철강 노동|생산량 이익|제품A 제품B|쌀|빵 닭고기|값|공장별 첫째 달 운송 횟수|책상|냉장고 몫"},
	} {
		for word := range strings.SplitSeq(c.words, "|") {
			data, err := c.codec.NewEncoder().Bytes([]byte("Name,Value\r\n" + word + ",1\r\n"))
			if err != nil {
				t.Fatal(err)
			}
			s := mustRead(t, "a.csv", data).Sheets[0]
			if got := s.Cell(2, 1).Text; got != word {
				t.Errorf("%q in %v was read as %q", word, c.codec, got)
			}
			if !slices.Equal(s.CSV(FormatNumber), data) {
				t.Errorf("%q in %v is not written back as it was", word, c.codec)
			}
		}
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	for want, data := range map[string][]byte{
		"Excel 4":           []byte("\x09\x04\x06\x00\x00\x00\x10\x00"),
		".xlsb":             zipped(t, map[string]string{"xl/workbook.bin": ""}),
		"not a spreadsheet": zipped(t, map[string]string{"mimetype": "", "content.xml": ""}),
		"zip archive":       zipped(t, map[string]string{"a.csv": ""}),
		"cut short":         workbookOf(t, "", nil)[:200],
		"web page":          []byte("<html><table>"),
		"empty":             []byte("\xef\xbb\xbf\r\n"),
		"neither":           []byte("\x89PNG\x00\x00\x00\x0d"),
		"never closed":      []byte("a,\"b\nc"),
	} {
		if _, err := Read("plan", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

func TestFileSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.csv")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, MaxFileSize+1); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), "256 MB") {
		t.Errorf("got %v", err)
	}
}

func TestFolderAgreesOnItsSeparator(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{"a.csv": "1,5\n2,5", "b.csv": "1;2", "c.csv": "Name,Value", "other.txt": "\x00"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	book, err := OpenFolder(folder, func(name string) bool { return name != "other" })
	if err != nil {
		t.Fatal(err)
	}
	if got := listing(book.Sheet("a"), Everything) + " " + listing(book.Sheet("c"), Everything); got != "A1=1,5 A2=2,5 A1=Name B1=Value" || len(book.Skipped) != 1 {
		t.Errorf("got %s, skipping %v", got, book.Skipped)
	}
}

func TestCellLimit(t *testing.T) {
	s := &Sheet{source: strings.Repeat("1,2\n", 100)}
	if err := s.parse(&budget{cells: MaxCells - 50}); err == nil || !strings.Contains(err.Error(), "million filled cells") {
		t.Errorf("got %v", err)
	}
}

func TestEditsLeaveTheOriginal(t *testing.T) {
	book := mustRead(t, "a.csv", []byte("sep=;\n\"a\";b;;\nc;d\ne\n"))
	before := book.Sheets[0]
	after := before.With(Cell{Row: 2, Column: 3, Kind: Text, Text: "x;y"}, Cell{Row: 2, Column: 1}, Cell{Row: 3, Column: 1})
	if got := listing(before, Everything); got != "A1=a B1=b A2=c B2=d A3=e" {
		t.Errorf("the original became %s", got)
	}
	if got := string(after.Inserted(2, 1).CSV(FormatNumber)); got != "sep=;\n\"a\";b;;\n\n;d;\"x;y\"\n" {
		t.Errorf("wrote %q", got)
	}
	if got := listing(before.Without([]int{1}), Everything); got != "A1=c B1=d A2=e" {
		t.Errorf("closed up to %s", got)
	}
	changes, _ := book.With(after).Changes(book)
	if got := listing(book.Changed(changes).Sheets[0], Everything); len(changes) != 3 || got != listing(after, Everything) {
		t.Errorf("%v gave %s", changes, got)
	}
}

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{"a,b\n\"c\"\"\",d", "sep=;\r\na;b", "\xff\xfea\x00", "\xf1\xf2;1"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		book, err := Read("a.csv", data)
		if err != nil || book.Format != CSV {
			return
		}
		s := book.Sheets[0]
		rewritten := New("", slices.Collect(s.Cells(Everything))...)
		again := &Sheet{source: "sep=,\n" + string(rewritten.CSV(FormatNumber)[len(utf8Mark):])}
		if err := again.parse(&budget{}); err != nil || listing(again, Everything) != listing(s, Everything) {
			t.Fatalf("%q was written as %q: %v", data, again.source, err)
		}
	})
}
