package barrier

import (
	"math"
	"slices"

	"kaplan/internal/lp/lu"
)

// arranged is a problem without its fixed columns, and with the others in order of length, so that the
// branches of a loop over them are predicted. The long and the free ones come last.
type arranged struct {
	Problem
	given  *Problem
	source []int32   // each column's place in the given problem
	short  int       // how many are neither long nor free
	limit  []float64 // by row: what the fixed columns leave for the others to add up to
}

func arrange(p *Problem) arranged {
	a := arranged{Problem: Problem{Rows: p.Rows}, given: p, limit: make([]float64, p.Rows)}
	var classes [longColumn + 2][]int32
	entries := 0
	for j, column := range p.Columns {
		class := len(column)
		switch {
		case p.Lower[j] == p.Upper[j]:
			addTo(a.limit, -p.Lower[j], column)
			continue
		case class > longColumn || math.IsInf(p.Lower[j], -1) && math.IsInf(p.Upper[j], 1):
			class = longColumn + 1
		default:
			a.short, entries = a.short+1, entries+class
		}
		classes[class] = append(classes[class], int32(j))
	}
	a.source = slices.Concat(classes[:]...)
	n, block := len(a.source), make([]lu.Entry, 0, entries)
	a.Columns, a.Cost, a.Lower, a.Upper = make([][]lu.Entry, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for k, j := range a.source {
		if a.Columns[k], a.Cost[k], a.Lower[k], a.Upper[k] = p.Columns[j], p.Cost[j], p.Lower[j], p.Upper[j]; k < a.short {
			block = append(block, p.Columns[j]...)
			a.Columns[k] = block[len(block)-len(p.Columns[j]):]
		}
	}
	return a
}

// point gives values and multipliers in terms of the given problem.
func (a *arranged) point(x, y []float64) *Point {
	point := &Point{X: slices.Clone(a.given.Lower), Reduced: make([]float64, len(a.given.Cost))}
	for k, j := range a.source {
		point.X[j] = x[k]
	}
	for j, column := range a.given.Columns {
		point.Reduced[j] = a.given.Cost[j] - dot(column, y)
	}
	return point
}
