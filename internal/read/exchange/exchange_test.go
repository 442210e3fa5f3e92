package exchange

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"kaplan/internal/read/sheet"
	"kaplan/internal/read/tables"
)

// lines lets a test write a file on one line.
func lines(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\n")) }

// describe gives the rows of a book's tables, and then its notes.
func describe(book *sheet.Book) string {
	var rows []string
	for _, s := range book.Sheets {
		for row := range s.RowsFrom(2) {
			var cells []string
			for column := range s.Used().Right {
				cells = append(cells, s.Cell(row, column+1).String())
			}
			if cells[0] != "Decimal mark" {
				rows = append(rows, strings.TrimRight(strings.Join(cells, ","), ","))
			}
		}
	}
	return strings.Join(append(rows, book.Notes...), "|")
}

const (
	twoColumns = "NAME|ROWS| N z| L r|COLUMNS| x z 1 r 2| y r 3|"
	theirRows  = "x,1,0|y,0,0|r,2*x + 3*y,<=,0"
)

var samples = [][2]string{
	{"* A comment|NAME My plan|OBJSENSE|    MAX|ROWS| N z| L a| G b| E c| E d| N spare|COLUMNS| x z 1D1 a 1| x b 1 c -1| x d .5 spare 9|" +
		"RHS| B z -7 a 4| B b 1 c 2| Other a 99|RANGES| a -3 b 2| c -1 d 1|ENDATA|IMPORTANCES|x 2",
		"Title,My plan|Sense,max|Objective,7|x,10,0|a lower,1*x,>=,1|a upper,1*x,<=,4|b lower,1*x,>=,1|b upper,1*x,<=,3|c lower,-1*x,>=,1|c upper,-1*x,<=,2|" +
			`d lower,0.5*x,>=,0|d upper,0.5*x,<=,1|The file has several sets of RHS. Only the first, "B", is used.|The objective is the row "z". The other free rows, 1 in all, are left out.`},
	{"NAME|ROWS| N  cost| L  row 1|COLUMNS|    col 1     cost                1.   row 1               2.|RHS|              row 1               4.|BOUNDS| UP           col 1               3.|ENDATA",
		"Sense,min|col 1,1,0,3|row 1,2*[col 1],<=,4"},
	{"ROWS| N z|COLUMNS| M 'MARKER' 'INTORG'| a z 1| b z 1| M 'MARKER' 'INTEND'| c z 1| d z 1 $ a comment| e z 1| f z 1| g z 1|" +
		"BOUNDS| LO B b 2| UP B c -1| MI d| UP d 1e30| BV B e| FX B f 3| LI B g -2| UI B g -1|ENDATA",
		"Sense,min|a,1,0,1,yes|b,1,2,,yes|c,1,,-1|d,1|e,1,0,1,yes|f,1,3,3|g,1,-2,-1,yes|" +
			`An integer column with no bounds is taken to be 0 or 1. There are 1, and the first is "a".|` +
			`A column with only an upper bound, below 0, is taken to have no lower bound. There are 1, and the first is "c".`},
	{twoColumns + "QUADOBJ| x x 4| y x 3|ENDATA", "Sense,min|Objective,2*x^2 + 3*x*y|" + theirRows},
	{twoColumns + "ENDATA|NAME|QMATRIX| x x 4| x y 3| y x 3|ENDATA", "Sense,min|Objective,2*x^2 + 3*x*y|" + theirRows},
	{twoColumns + "QSECTION z| x x 4|QCMATRIX r| x x 4| x y 3| y x 3|ENDATA", "Sense,min|Objective,2*x^2|x,1,0|y,0,0|r,2*x + 3*y + 4*x^2 + 6*x*y,<=,0"},
	{"*SENSE:Maximize|" + twoColumns + "ENDATA", "Sense,max|" + theirRows + "|The objective is maximised, as the comment *SENSE:Maximize asks. Other solvers pass over it."},
	{Negated + "|" + twoColumns + "ENDATA", "Sense,max|x,-1,0|y,0,0|r,2*x + 3*y,<=,0"},
	{"ROWS| N z| L [r]|COLUMNS| a z 1| A z 1| a_2 z 1| b[ [r] 1| total z 3|ENDATA", "Sense,min|a,1,0|A_3,1,0|a_2,1,0|b(,0,0|total,3 + 0,0 + 0|_[r],1*[b(],<=,0|" +
		`Names here ignore letter case and give some signs a meaning, so 2 of the variables' were changed. The first is "A", now "A_3".`},
	{`\ A comment|MAXIMIZE| obj: 3x + 2 y[1,2] - x|  + 1e1 + [ 4 x^2 - 2 x * y[1,2] ]/2|Subject To| 1st: x + y[1,2] =< 4 \ more| -x >= -1e30| -2 <= x - - z <= 8|` +
		" q: [ z ^ 2 ] < 9|Bounds| x <= 5| -inf <= y[1,2] <= 1| z free| 2 >= w| v = 3|General| w|Binaries b|Semi-continuous|End",
		"Sense,max|Objective,2*x^2 - x*[y[1,2]] + 10|x,2,0,5|y[1,2],2,,1|z,0|w,0,0,2,yes|v,0,3,3|b,0,0,1,yes|" +
			"1st,1*x + [y[1,2]],<=,4|R2,-1*x,<=,1e+30|R3 lower,1*x + z,>=,-2|R3 upper,1*x + z,<=,8|q,1*z^2,<=,9"},
	{"min x + 5 kaplan_one|st|bounds|kaplan_one = 1|end", "Sense,min|Objective,5|x,1,0"},
	{"min| bin + 2|st| bounds: bin|+ gen >= 1|gen - bin = 0|bounds|gen free|int|bin|gen|end", "Sense,min|Objective,2|bin,1,0,,yes|gen,0,,,yes|bounds,1*bin + gen,>=,1|R2,1*gen - bin,=,0"},
}

func TestSamples(t *testing.T) {
	for _, sample := range samples {
		book, err := Read("a", lines(sample[0]))
		if err != nil {
			t.Errorf("%s: %v", sample[0], err)
			continue
		}
		if got := describe(book); got != sample[1] {
			t.Errorf("got  %s\nwant %s", got, sample[1])
		}
		if m, err := tables.Find(book, "").Build(); err != nil || len(m.Variables) != book.Sheet("Variables").RowCount()-1 {
			t.Errorf("the tables of %s do not hold it: %v", sample[0], err)
		}
	}
}

func TestAsSaved(t *testing.T) {
	plain := lines(twoColumns + "ENDATA|")
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(plain); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(plain)
	replaced := func(from, to string) []byte { return bytes.ReplaceAll(plain, []byte(from), []byte(to)) }
	for _, data := range [][]byte{packed.Bytes(), wide, append([]byte("\xef\xbb\xbf"), plain...), replaced("\n", "\r\n"), replaced("\n", "\r"), replaced(" ", "\t"), replaced("\n ", "\n")} {
		if book, err := Read("a.csv", data); err != nil || describe(book) != "Sense,min|"+theirRows {
			t.Errorf("%q gave %v", data, err)
		}
	}
	if _, err := Read("a.gz", packed.Bytes()[:30]); err == nil || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("got %v", err)
	}
}

func TestTablesAreNotTakenForThem(t *testing.T) {
	for _, text := range []string{"Name\tObjective|rows\t1", "Maximize profit|[Variables]|Name|end", "max profit|a,b", "Name|rows|columns"} {
		if _, err := Read("a.csv", lines(text)); !errors.Is(err, ErrOtherFormat) {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func TestAnEndingOnlyExplainsAFault(t *testing.T) {
	for file, want := range map[string]string{"a.mps": "line 1: this stands outside any section", "a.LP": `line 1: "Optimise" stands where Minimize or Maximize should`} {
		if _, err := Read(file, lines("Optimise x|End")); err == nil || err.Error() != want {
			t.Errorf("%s gave %v", file, err)
		}
		if _, err := Read(file, lines("[Variables]|Name|x")); !errors.Is(err, ErrOtherFormat) {
			t.Errorf("tables in %s gave %v", file, err)
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		twoColumns:                                       "line 7: the file is cut short",
		twoColumns + " y q 1|ENDATA":                     `line 8: "q" is not listed under ROWS`,
		twoColumns + " y z 1,5|ENDATA":                   `line 8: "1,5" is not a number`,
		twoColumns + " x r 1|ENDATA":                     "line 8: the column \"x\" has a second entry",
		twoColumns + " y r 1|ENDATA":                     "line 8: the column \"y\" has a second entry",
		twoColumns + "BOUNDS| UP B q 1|ENDATA":           `line 9: "q" is not listed under COLUMNS`,
		twoColumns + "BOUNDS| SC B x 1|ENDATA":           "semi-continuous",
		twoColumns + "SOS| S1 s|ENDATA":                  "special ordered sets",
		twoColumns + "GENCONS|ENDATA":                    `"GENCONS" is not a section`,
		twoColumns + "CSECTION k 0 QUAD|ENDATA":          "line 8: ",
		twoColumns + "QMATRIX| x y 1|ENDATA":             "not symmetric",
		twoColumns + "QUADOBJ| x y 1| y x 1|END":         "only one triangle",
		"ROWS| N z|COLUMNS|ENDATA":                       "no variables",
		"min x|st| x >= 1":                               "line 3: the file is cut short",
		"min x|st| x >= 1 + y|end":                       "line 3: \"+\" follows the limit",
		"min x|st| x >= y|end":                           "line 3: \"y\" stands where a number should",
		"min x y|st|end":                                 "line 1: \"y\" stands where",
		"min x * y|st|end":                               "line 1: \"*\" stands where",
		"min [ x ^ 3 ]|st|end":                           "^2 or *",
		"min x|st| 1 <= x >= 0|end":                      "two relations",
		"min x|st| b = 1 -> x <= 0|end":                  "indicator",
		"min x|st|semi| x|end":                           "semi-continuous",
		"min x|st|sos| s: S1:: x:1|end":                  "special ordered sets",
		"min x|st|end|x >= 1":                            "after End",
		"/* plan */|max: 3x;|c: x <= 4;":                 "lp_solve",
		"min " + strings.Repeat("x", maxName+1) + "|end": fmt.Sprint(maxName, " bytes"),
	} {
		if _, err := Read("a", lines(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s gave %v, want %q in it", text, err, want)
		}
	}
}

// fuzz checks that whatever is read stands whole in its tables.
func fuzz(f *testing.F, ending string) {
	for _, sample := range samples {
		if strings.Contains(sample[0], "ROWS") == (ending == ".mps") {
			f.Add(lines(sample[0]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		book, err := Read("a"+ending, data)
		if err != nil {
			return
		}
		m, err := tables.Find(book, "").Build()
		if err != nil {
			if !strings.Contains(err.Error(), "e+") && !strings.Contains(err.Error(), "Inf") { // the tables refuse an infinity on the wrong side
				t.Fatalf("%s: %v", describe(book), err)
			}
			return
		}
		rows := 0
		if s := book.Sheet(tables.Constraints); s != nil {
			for c := range s.Cells(sheet.Range{Top: 2, Left: 4, Bottom: s.RowCount(), Right: 4}) {
				if max(c.Number, -c.Number) < infinity {
					rows++
				}
			}
		}
		if len(m.Variables) != book.Sheet(tables.Variables).RowCount()-1 || len(m.Constraints) != rows {
			t.Fatalf("%s has %d variables and %d constraints", describe(book), len(m.Variables), len(m.Constraints))
		}
	})
}

func FuzzMPS(f *testing.F) { fuzz(f, ".mps") }

func FuzzLP(f *testing.F) { fuzz(f, ".lp") }
