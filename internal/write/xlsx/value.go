package xlsx

import (
	"bytes"
	"io"
	"math"
	"strconv"
	"strings"

	"kaplan/internal/read/sheet"
)

// value is what a cell holds.
type value struct {
	kind   sheet.Kind
	number float64
	text   string
}

const inlineText = "inlineStr"

// typeCode is the cell's t attribute; "" for a number or a blank.
func (v value) typeCode(computed bool) string {
	switch {
	case v.kind == sheet.Text && computed:
		return "str"
	case v.kind == sheet.Text:
		return inlineText
	case v.kind == sheet.Bool:
		return "b"
	case v.kind == sheet.Error:
		return "e"
	}
	return ""
}

func (v value) appendTo(to []byte) []byte {
	switch {
	case v.kind == sheet.Text || v.kind == sheet.Error:
		return appendEscaped(to, cellText(v.text))
	case v.number == 0: // and never -0
		return append(to, '0')
	case math.Abs(v.number) >= 1e-4 && math.Abs(v.number) < 1e15:
		return strconv.AppendFloat(to, v.number, 'f', -1, 64)
	}
	return strconv.AppendFloat(to, v.number, 'E', -1, 64)
}

// survivesExcelize says that excelize's stream would write the value as it is. It cuts numbers
// to 15 digits, loses control characters, misreads _xHHHH_, and has no error values.
func (v value) survivesExcelize() bool {
	switch v.kind {
	case sheet.Number:
		const decimals, largest = 1e6, 1e9 // 15 digits between them
		return math.Abs(v.number) < largest && math.Round(v.number*decimals)/decimals == v.number
	case sheet.Text:
		return len(v.text) <= sheet.WorkbookText && !strings.Contains(v.text, "_x") && !strings.ContainsFunc(v.text, needsCode)
	}
	return false
}

// A value that would not survive is given to excelize as TRUE, which it writes as <c t="b"><v>1</v></c>.
// No other tag of a new sheet ends as that one does, and a search from its rarest letter is the fastest.
var standInStart, standInEnd, standInValue, cellEnd = []byte(` t="`), []byte(`b">`), []byte("<v>1</v>"), []byte("</c>")

// restorer passes on a sheet's XML with the true values in the place of their stand-ins.
type restorer struct {
	dialect
	to             io.Writer
	values         []value
	held, restored []byte
}

func (r *restorer) Write(data []byte) (int, error) {
	const piece = 64 << 10
	for rest := data; len(rest) > 0; rest = rest[min(piece, len(rest)):] {
		r.held = append(r.held, rest[:min(piece, len(rest))]...)
		if end := bytes.LastIndex(r.held, cellEnd); end >= 0 {
			if err := r.pass(end + len(cellEnd)); err != nil {
				return 0, err
			}
		}
	}
	return len(data), nil
}

// pass writes the first bytes held, which end outside any cell.
func (r *restorer) pass(length int) error {
	rest, out := r.translate(r.held[:length]), r.restored[:0]
	for len(r.values) > 0 {
		before, cell, found := bytes.Cut(rest, standInEnd)
		if !found {
			break
		}
		before, typed := bytes.CutSuffix(before, standInStart)
		formula, after, found := bytes.Cut(cell, standInValue)
		if !typed || !found {
			return errDraft
		}
		out = r.values[0].appendAfter(append(out, before...), formula)
		rest, r.values = after, r.values[1:]
	}
	out = append(out, rest...)
	r.restored, r.held = out, append(r.held[:0], r.held[length:]...)
	_, err := r.to.Write(out)
	return err
}

// appendAfter ends a cell's opening tag, and adds its formula's element and the value.
func (v value) appendAfter(to, formula []byte) []byte {
	kind := v.typeCode(len(formula) > 0)
	if kind != "" {
		to = append(append(append(to, ` t="`...), kind...), '"')
	}
	to = append(append(to, '>'), formula...)
	if kind == inlineText {
		return append(v.appendTo(append(to, `<is><t xml:space="preserve">`...)), "</t></is>"...)
	}
	return append(v.appendTo(append(to, "<v>"...)), "</v>"...)
}

// finish writes the end of the sheet.
func (r *restorer) finish() error {
	if err := r.pass(len(r.held)); err != nil || len(r.values) == 0 {
		return err
	}
	return errDraft
}
