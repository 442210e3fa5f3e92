package calc

import (
	"math"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

const (
	// sameDigits is the relative difference allowed between our value and Excel's. The
	// two add in different orders, but a misread formula is off by far more.
	sameDigits = 1e-7
	// nearZero is the absolute difference allowed for what should be an exact zero.
	nearZero = 1e-12
)

func isClose(a, b float64) bool {
	return math.Abs(a-b) <= sameDigits*math.Max(math.Abs(a), math.Abs(b))+nearZero
}

// Agrees tells whether a constant is the value saved in a cell.
func Agrees(v formula.Value, saved sheet.Cell) bool {
	switch v.Kind() {
	case formula.KindText:
		return saved.Kind == sheet.Text && saved.Text == v.String()
	case formula.KindError:
		return saved.Kind == sheet.Error
	}
	return (saved.Kind == sheet.Number || saved.Kind == sheet.Bool) && isClose(v.Number(), saved.Number)
}
