package tabular

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"
)

func column(cells ...Cell) Table {
	return Of(len(cells), Column{"Name", func(row int) Cell { return cells[row] }})
}

func texts(t Table) []string {
	var all []string
	for row := range t.Rows {
		all = append(all, t.Cell(row, 0).Text)
	}
	return all
}

func TestSortedOrdersAsExcelDoes(t *testing.T) {
	table := column(Text("x10"), Number(math.NaN()), Number(10), Text("X2"), Number(-3), Number(9))
	if got, want := texts(table.Sorted(0, false)), []string{"-3", "9", "10", "X2", "x10", ""}; !slices.Equal(got, want) {
		t.Errorf("ascending: %q, want %q", got, want)
	}
	if got, want := texts(table.Sorted(0, true)), []string{"x10", "X2", "10", "9", "-3", ""}; !slices.Equal(got, want) {
		t.Errorf("descending: %q, want %q", got, want)
	}
}

func TestCopyKeepsFormulasAsText(t *testing.T) {
	table := column(Text("=1+1"), Text("@SUM(A1)"), Text(" +2"), Text("-x"), Text("="), Text("a\t=1"), Number(-1234.56789012345))
	want := "Name\n'=1+1\n'@SUM(A1)\n' +2\n'-x\n=\n\"a\t=1\"\n-1234.56789012345\n"
	if got := table.Copy(table.All(), CopyStyle{Headings: true}); got != want {
		t.Errorf("copied %q, want %q", got, want)
	}
}

func TestCopyWritesDecimalCommasInNumbersOnly(t *testing.T) {
	table := column(Number(1.5), Text("v1.5"))
	if got := table.Copy(table.All(), CopyStyle{DecimalComma: true}); got != "1,5\nv1.5\n" {
		t.Errorf("copied %q", got)
	}
}

func TestPasteUndoesCopy(t *testing.T) {
	names := []string{"=1+1", "'=1", "'tis", "", `a "b"`, "two\nlines", `"`, "last"}
	table := Lines("Name", names)
	var got []string
	for _, row := range Pasted(table.Copy(table.All(), CopyStyle{})) {
		got = append(got, row...)
	}
	if !slices.Equal(got, names) {
		t.Errorf("pasted %q, want %q", got, names)
	}
}

func TestPastedReadsExcelsText(t *testing.T) {
	got := Pasted("a\t1\r\n\"6\" pipe\t\r\n")
	if want := [][]string{{"a", "1"}, {`"6" pipe`, ""}}; !reflect.DeepEqual(got, want) {
		t.Errorf("pasted %q, want %q", got, want)
	}
}

func TestHugeBlockIsRefused(t *testing.T) {
	if (Table{Rows: 100_000, Columns: 10}).All().Check() != nil {
		t.Error("a long table was refused")
	}
	if (Table{Rows: 100_000, Columns: 100_000}).All().Check() == nil {
		t.Error("ten billion cells were accepted")
	}
}

func manyRows() Table {
	return Of(100_000, Column{"Name", func(row int) Cell { return Text("x" + strconv.Itoa(row*7919%100_000)) }},
		Column{"Value", func(row int) Cell { return Number(math.Sin(float64(row))) }})
}

func BenchmarkSort(b *testing.B) {
	for column := range 2 {
		b.Run(manyRows().Heading(column), func(b *testing.B) {
			for b.Loop() {
				manyRows().Sorted(column, false)
			}
		})
	}
}

func BenchmarkCopy(b *testing.B) {
	for b.Loop() {
		manyRows().Copy(manyRows().All(), CopyStyle{})
	}
}
