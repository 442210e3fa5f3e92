package program

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// Cone gives a program whose feasible set holds every positive multiple of a feasible
// point: it keeps only the signs that the bounds and rows impose. It also gives the
// two functions in the new program's space, provided that both scale in step with x.
func (p *Program) Cone(top, bottom expr.Node) (cone *Program, newTop, newBottom expr.Node, ok bool) {
	lower, upper := make([]float64, p.Variables()), make([]float64, p.Variables())
	for j := range lower {
		lower[j], upper[j] = signsOf(p.Space.Lower[j], p.Space.Upper[j])
	}
	cone = &Program{Space: p.Space.Over(lower, upper)}
	for _, row := range p.Rows {
		if low, high := signsOf(row.Lower, row.Upper); low == 0 || high == 0 {
			cone.Rows = append(cone.Rows, lp.Row{Index: row.Index, Value: row.Value, Lower: low, Upper: high})
		}
	}
	images := cone.Space.Import(p.Space.Graph(), []expr.Node{p.withoutConstant(top), bottom})
	return cone, images[0], images[1], cone.Space.IsHomogeneous(images[0]) && cone.Space.IsHomogeneous(images[1]) &&
		cone.Space.IsConvex(images[0])
}

// withoutConstant spreads n's constant term over the longest equation that has one, such
// as weights that sum to 1. That changes nothing at a feasible point.
func (p *Program) withoutConstant(n expr.Node) expr.Node {
	var budget *lp.Row
	for i := range p.Rows {
		if row := &p.Rows[i]; row.Lower == row.Upper && row.Lower != 0 && (budget == nil || len(row.Index) > len(budget.Index)) {
			budget = row
		}
	}
	offset := p.Space.Offset(n)
	if budget == nil || offset == 0 {
		return n
	}
	total := p.Space.FromAffine(&expr.Affine{Sparse: expr.Sparse{Index: budget.Index, Value: budget.Value}})
	return p.Space.AddScaled(p.Space.WithoutOffset(n), offset/budget.Lower, total)
}

func signsOf(lower, upper float64) (low, high float64) {
	if lower < 0 {
		low = math.Inf(-1)
	}
	if upper > 0 {
		high = math.Inf(1)
	}
	return low, high
}
