package calc

import (
	"errors"
	"math"

	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
	"kaplan/internal/source"
)

// auditDigits is the relative difference at which a formula agrees with its saved value.
const auditDigits = 1e-9

// Audit computes each formula of a workbook from the saved values of the cells that it reads,
// and compares it with its own. An array formula counts once.
func Audit(book *sheet.Book) *source.Audit {
	c, audit := New(book), &source.Audit{}
	c.fromSaved = true
	for index, s := range book.Sheets {
		for cell := range s.Cells(sheet.Everything) {
			f := cell.Formula
			whole := f != nil && (f.Kind == sheet.Array || f.Kind == sheet.DataTable)
			if f == nil || whole && (cell.Row != f.Range.Top || cell.Column != f.Range.Left) {
				continue
			}
			audit.Formulas++
			at := formula.Cell{Sheet: index, Row: cell.Row, Column: cell.Column}
			switch difference, err := c.audit(&task{at: at, formula: f, whole: whole}); {
			case err != nil:
				audit.Unsupported = append(audit.Unsupported, source.Unsupported{Cell: c.Place(at).Cell(), Cause: err.Error()})
			case difference != nil:
				audit.Differ = append(audit.Differ, *difference)
			default:
				audit.Agree++
			}
		}
	}
	return audit
}

func (c *Calculator) audit(t *task) (*source.Difference, error) {
	if f, err := c.parse(t.formula); err == nil && f.Volatile() != "" {
		return nil, errors.New(f.Volatile() + " has a new value at each calculation")
	}
	if c.Stored(t.at).Unsaved() {
		return nil, errors.New("the file holds no value to compare with")
	}
	v, err := c.compute(t)
	if err != nil {
		return nil, err
	}
	area := t.at.Area()
	if t.whole {
		area = areaOf(t.at.Sheet, t.formula.Range)
	}
	rows, columns := area.Size()
	if height, width := v.Size(); t.formula.Spills && (height > rows || width > columns) {
		v = formula.ErrorValue("#SPILL!")
	}
	for i := range rows * columns {
		at := area.At(i/columns, i%columns)
		ours := c.asCellHolds(&task{at: at}, outcome{value: v.At(i/columns, i%columns)}).value
		if saved := c.savedValue(at, c.Stored(at)); !isSame(ours, saved) {
			return &source.Difference{Cell: c.Place(at).Cell(), Formula: "=" + c.FormulaText(at), Saved: entryOf(saved), Computed: entryOf(ours)}, nil
		}
	}
	return nil, nil
}

func isSame(ours, saved formula.Value) bool {
	switch {
	case ours.Kind() == formula.KindNumber && saved.Kind() == formula.KindNumber:
		return math.Abs(ours.Number()-saved.Number()) <= auditDigits*max(math.Abs(ours.Number()), math.Abs(saved.Number()))
	case ours.Kind() == formula.KindError && (ours.String() == "#CALC!" || ours.String() == "#SPILL!") && saved.String() == "#VALUE!":
		return true // which is how Excel saves those
	}
	return (ours.Kind() == saved.Kind() || saved.Kind() == formula.KindBlank) && ours.String() == saved.String()
}

func entryOf(v formula.Value) source.Entry {
	return source.Entry{IsNumber: v.Kind() == formula.KindNumber, Number: v.Number(), Text: v.String()}
}
