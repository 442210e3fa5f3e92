package solverbook

import (
	"fmt"
	"math"

	"kaplan/internal/expr"
	"kaplan/internal/read/calc"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/sheet"
)

const (
	// jitter is how far, relatively, the decisions are moved to see how much a cell
	// magnifies rounding: a few thousand units in the last place.
	jitter = 1e-12
)

// differences guards against misreading. It evaluates the compiled formulas at the
// saved decisions, and reports the cells whose saved values they do not reproduce.
func (b *builder) differences() []string {
	const mostListed = 3
	if len(b.problems) > 0 || b.book.Calculation.OnOpening || b.book.Calculation.Iterations > 0 {
		return nil
	}
	cells := b.Live()
	nodes := make([]expr.Node, len(cells))
	for i, t := range cells {
		nodes[i], _ = b.evaluator.Numeric(t.Value).Node(b.graph)
	}
	values := b.valuesAtSaved(0)
	var nudged [][]float64
	var warnings []string
	count := 0
	for i, t := range cells {
		saved, ours := b.Stored(t.At), t.Value
		varies := ours.Kind() == formula.KindVarying || ours.Kind() == formula.KindCondition
		if ours.Kind() == formula.KindChoice {
			continue
		}
		if varies {
			ours = formula.Number(values[nodes[i]])
		}
		// Blank decisions leave errors such as #DIV/0! that say nothing of the formula.
		if !b.HasSavedValue(saved) || varies && saved.Kind == sheet.Error || calc.Agrees(ours, saved) {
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
				b.Place(t.At).Cell(), calc.Shorten(b.FormulaText(t.At)), ours, saved))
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
		x[i] = b.Stored(at).Number * (1 + fraction*(1+math.Mod(float64(i)*math.Phi, 1)))
	}
	return b.graph.Values(x)
}
