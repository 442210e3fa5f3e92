package appearance

import (
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
)

// printer is a scratch workbook with a cell for each number format: excelize formats only what a cell holds.
type printer struct {
	sync.Mutex
	file  *excelize.File
	cells int
}

const scratchSheet = "Sheet1"

type numberFormat struct {
	*printer
	cell string
}

// Excel leaves these formats to the user's region, so excelize has no code for them.
var currencyFormats = map[int]string{5: `$#,##0_);($#,##0)`, 6: `$#,##0_);($#,##0)`, 7: `$#,##0.00_);($#,##0.00)`, 8: `$#,##0.00_);($#,##0.00)`}

func (r *reader) numberFormat(style *excelize.Style) *numberFormat {
	wanted := &excelize.Style{NumFmt: style.NumFmt, CustomNumFmt: style.CustomNumFmt}
	if code, regional := currencyFormats[style.NumFmt]; regional && style.CustomNumFmt == nil {
		wanted.CustomNumFmt = &code
	}
	const text = 49
	if code := wanted.CustomNumFmt; code == nil && (style.NumFmt == 0 || style.NumFmt == text) || code != nil && strings.EqualFold(*code, "General") {
		return nil
	}
	if r.printer == nil {
		r.printer = &printer{file: excelize.NewFile(excelize.Options{ShortDatePattern: "yyyy-mm-dd"})}
		_ = r.printer.file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &r.from1904}) // a new file has them
	}
	p := r.printer
	p.cells++
	cell := sheet.Address(p.cells, 1)
	if index, err := p.file.NewStyle(wanted); err != nil || p.file.SetCellStyle(scratchSheet, cell, cell, index) != nil {
		return nil
	}
	return &numberFormat{p, cell}
}

// Show writes a number as a cell so many characters wide would.
func (f *Format) Show(v float64, width float32) string {
	if f.numbers != nil {
		if text, ok := f.numbers.show(v); ok {
			return text
		}
	}
	const fewest, most = 4, 10
	digits := min(max(int(width)-2, fewest), most)
	if size := math.Abs(v); size != 0 && (size < 1e-5 || size >= 1e12) {
		return strings.ToUpper(strconv.FormatFloat(v, 'g', fewest, 64))
	}
	text := strconv.FormatFloat(v, 'f', max(digits-len(strconv.Itoa(int(v))), 0), 64)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

func (n *numberFormat) show(v float64) (text string, ok bool) {
	n.Lock()
	defer n.Unlock()
	defer func() { ok = recover() == nil && ok }() // this runs on the window's thread, with a stranger's format
	if n.file.SetCellFloat(scratchSheet, n.cell, v, -1, 64) != nil {
		return "", false
	}
	text, err := n.file.GetCellValue(scratchSheet, n.cell)
	return strings.Join(strings.Fields(text), " "), err == nil
}
