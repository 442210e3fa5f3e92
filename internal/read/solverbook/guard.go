package solverbook

import (
	"fmt"
	"math"

	"kaplan/internal/expr"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

const (
	// sameDigits is the relative difference allowed between our value and Excel's. The
	// two add in different orders, but a misread formula is off by far more.
	sameDigits = 1e-7
	// nearZero is the absolute difference allowed for what should be an exact zero.
	nearZero = 1e-12
	// jitter is how far, relatively, the decisions are moved to see how much a cell
	// magnifies rounding: a few thousand units in the last place.
	jitter = 1e-12
)

func isClose(a, b float64) bool {
	return math.Abs(a-b) <= sameDigits*math.Max(math.Abs(a), math.Abs(b))+nearZero
}

// agrees tells whether a constant is the value saved in a cell.
func agrees(v formula.Value, saved sheet.Cell) bool {
	switch v.Kind() {
	case formula.KindText:
		return saved.Kind == sheet.Text && saved.Text == v.String()
	case formula.KindError:
		return saved.Kind == sheet.Error
	}
	return (saved.Kind == sheet.Number || saved.Kind == sheet.Bool) && isClose(v.Number(), saved.Number)
}

// differences guards against misreading. It evaluates the compiled formulas at the
// saved decisions, and reports the cells whose saved values they do not reproduce.
func (b *builder) differences() []string {
	const mostListed = 3
	if len(b.problems) > 0 {
		return nil
	}
	nodes := make([]expr.Node, len(b.finished))
	for i, t := range b.finished {
		nodes[i], _ = b.evaluator.Numeric(t.value).Node(b.graph)
	}
	values := b.valuesAtSaved(0)
	var nudged [][]float64
	var warnings []string
	count := 0
	for i, t := range b.finished {
		saved, ours := b.stored(t.at), t.value
		varies := ours.Kind() == formula.KindVarying || ours.Kind() == formula.KindCondition
		if varies {
			ours = formula.Number(values[nodes[i]])
		}
		// Blank decisions leave errors such as #DIV/0! that say nothing of the formula.
		if t.err != nil || !b.hasSavedValue(saved) || varies && saved.Kind == sheet.Error || agrees(ours, saved) {
			continue
		}
		// The fallback of an IFERROR is in use, which has a warning of its own.
		if len(b.fallbacks) > 0 && !expr.IsFinite(ours.Number()) {
			continue
		}
		if nudged == nil {
			nudged = [][]float64{b.valuesAtSaved(jitter), b.valuesAtSaved(-jitter)}
		}
		if n := nodes[i]; varies && withinRounding(values[n], saved.Number, nudged[0][n], nudged[1][n]) {
			continue
		}
		if count++; count <= mostListed {
			warnings = append(warnings, fmt.Sprintf("%s: at the saved decisions, =%s comes to %v here, but the file holds %v. Either the workbook was saved without recalculating, or the formula is misread; check the answer in Excel.",
				b.place(t.at).Cell(), shorten(b.formulaText(t.at, t.formula)), ours, saved))
		}
	}
	if count > mostListed {
		warnings = append(warnings, fmt.Sprintf("%d more cells differ from their saved values.", count-mostListed))
	}
	return warnings
}

// withinRounding tells whether moving the decisions in their last digits changes our
// value by as much as it differs from the saved one, as where large terms cancel.
func withinRounding(ours, saved, up, down float64) bool {
	return math.Abs(ours-saved) <= math.Max(math.Abs(up-ours), math.Abs(down-ours))
}

// valuesAtSaved evaluates the graph with each decision moved by about a fraction.
func (b *builder) valuesAtSaved(fraction float64) []float64 {
	x := make([]float64, len(b.decisions))
	for i, at := range b.decisions {
		// Uneven steps, so that a difference of two decisions moves too.
		x[i] = b.stored(at).Number * (1 + fraction*(1+math.Mod(float64(i)*math.Phi, 1)))
	}
	return b.graph.Values(x)
}
