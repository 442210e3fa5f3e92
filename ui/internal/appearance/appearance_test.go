package appearance

import (
	"errors"
	"testing"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/document"
	"kaplan/ui/internal/tabular"
)

func TestASheetKeepsItsLook(t *testing.T) {
	file := excelize.NewFile()
	style, err := file.NewStyle(&excelize.Style{CustomNumFmt: new(`"€"#,##0.00`), Font: &excelize.Font{Bold: true, Color: "FF0000"},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFFF00"}}, Alignment: &excelize.Alignment{Horizontal: "center"},
		Border: []excelize.Border{{Type: "bottom", Style: 5, Color: "000000"}}})
	err = errors.Join(err, file.SetCellValue("Sheet1", "B2", 1), file.SetCellStyle("Sheet1", "B2", "B2", style),
		file.SetColWidth("Sheet1", "B", "B", 30), file.SetColVisible("Sheet1", "A", false))
	data, unwritten := file.WriteToBuffer()
	d, unread := document.OpenBytes("a.xlsx", data.Bytes())
	if err = errors.Join(err, unwritten, unread); err != nil {
		t.Fatal(err)
	}
	s := Read(t.Context(), d.Book())["Sheet1"]
	want := tabular.Look{Bold: true, Align: tabular.Centre, Fill: colour("FFFF00"), Ink: colour("FF0000"), Borders: [4]float32{3: 2}}
	if f := s.Format(1, 1); f.Look != want || f.Show(1234.5, 30) != "€1,234.50" || s.Width(1) != 30 || s.Width(0) != 0 {
		t.Errorf("%+v shows %s, in widths %v", f.Look, f.Show(1234.5, 30), s.widths)
	}
	for v, want := range map[float64]string{1.0 / 3: "0.333333", 1500: "1500", 2.5e-9: "2.5E-09", 0: "0"} {
		if got := s.Format(99, 99).Show(v, 9); got != want {
			t.Errorf("%v is shown as %s", v, got)
		}
	}
}
