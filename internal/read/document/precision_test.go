package document

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"math"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestPrecisionAsDisplayedRoundsEachCell(t *testing.T) {
	f := excelize.NewFile()
	oneDecimal, err := f.NewStyle(&excelize.Style{CustomNumFmt: new("0.0")})
	err = errors.Join(err, f.SetCellFormula("Sheet1", "B1", "A1/3"), f.SetCellStyle("Sheet1", "B1", "B1", oneDecimal), f.SetCellFormula("Sheet1", "C1", "B1*3"))
	for name, refersTo := range map[string]string{"solver_adj": "Sheet1!$A$1", "solver_opt": "Sheet1!$C$1", "solver_typ": "1"} {
		err = errors.Join(err, f.SetDefinedName(&excelize.DefinedName{Name: name, RefersTo: refersTo, Scope: "Sheet1"}))
	}
	data, unwritten := f.WriteToBuffer()
	if err != nil || unwritten != nil {
		t.Fatal(err, unwritten)
	}
	for asDisplayed, want := range map[bool]float64{false: 4, true: 1.3 * 3} {
		d, err := OpenBytes("plan.xlsx", data.Bytes())
		if asDisplayed {
			d, err = OpenBytes("plan.xlsx", withCalculation(t, data.Bytes(), `<calcPr fullPrecision="0"`))
		}
		if err != nil {
			t.Fatal(err)
		}
		m, err := d.Build(Options{})
		if err != nil {
			t.Fatal(err)
		}
		x := []float64{4}
		if inModel, onSheet := m.Graph.Values(x)[m.Objective], m.Source.Sheet.Recalculate(x).Objective; math.Abs(inModel-want)+math.Abs(onSheet-want) > 1e-12 {
			t.Errorf("as displayed %v: %v in the model and %v on the sheet, want %v", asDisplayed, inModel, onSheet, want)
		}
	}
}

// withCalculation starts a workbook's calcPr element differently, as excelize cannot.
func withCalculation(t *testing.T, data []byte, start string) []byte {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range archive.File {
		content, unread := fs.ReadFile(archive, part.Name)
		into, uncreated := w.Create(part.Name)
		if unread != nil || uncreated != nil {
			t.Fatal(unread, uncreated)
		}
		_, err = into.Write(bytes.Replace(content, []byte("<calcPr"), []byte(start), 1))
	}
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}
