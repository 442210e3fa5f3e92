package program

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"kaplan/internal/expr"
)

// A bound from inexact multipliers, over the box: Neumaier and Shcherbina 2004.

// Dual is a set of multipliers, with the least value of the linear Lagrangian that they give.
type Dual struct {
	// Value is -Inf if the multipliers show nothing. It is a bound only for a convex program.
	Value    float64
	Rounding float64 // the part of the distance to the optimum that no better multipliers would close
	X        []float64
	// Y has a multiplier for each row: positive at its upper limit, negative at its lower.
	Y []float64
	// Reduced is the gradient of the Lagrangian.
	Reduced []float64
	// Drift is the way downhill along the slopes that were forgiven only for being small; nil
	// if there are none. The bound stands unless a far point that way is feasible and beats it.
	Drift []float64

	convex bool
}

// Bound is the dual bound that the multipliers prove, or -Inf.
func (d *Dual) Bound() float64 {
	if !d.convex {
		return math.Inf(-1)
	}
	return d.Value
}

// Prove bounds the optimum from below by weak duality: every feasible point satisfies
// the cuts t.Rows, so its objective is at least the minimum over the box of the
// linear Lagrangian. That holds for any y and any X, however they were found. The
// floor stands for the size of an objective that is itself near zero.
func (p *Program) Prove(t *Tangents, y []float64, floor float64) *Dual {
	dual, sizes := t.lagrangian(y, 1)
	dual.convex = p.IsConvex()
	// A constant term has no rounding that could pass for a slope.
	offset := p.Space.Offset(p.Objective)
	varying := min(math.Abs(t.Objective), math.Abs(t.Objective-offset))
	p.minimiseOverBox(dual, sizes, max(varying, floor, rounding/residualOfObjective*(t.ObjectiveSize-math.Abs(offset))))
	return dual
}

// ProvesInfeasible says whether y shows that no point of the box satisfies the cuts t.Rows.
func (p *Program) ProvesInfeasible(t *Tangents, y []float64) bool {
	for j, lower := range p.Space.Lower {
		if lower > p.Space.Upper[j] {
			return true
		}
	}
	dual, sizes := t.lagrangian(y, 0)
	p.minimiseOverBox(dual, sizes, math.Abs(dual.Value))
	return p.HasConvexSet() && dual.Drift == nil && dual.Value > clearConflict/rounding*dual.Rounding
}

// lagrangian gives the value and gradient at X, and the size of each gradient entry's terms.
func (t *Tangents) lagrangian(y []float64, weight float64) (*Dual, []float64) {
	dual := &Dual{X: slices.Clone(t.X), Y: slices.Clone(y), Reduced: make([]float64, len(t.X))}
	sizes, size := make([]float64, len(t.X)), 0.0
	if weight != 0 {
		dual.Value, size = t.Objective, t.ObjectiveSize
		for j, g := range t.Gradient {
			dual.Reduced[j], sizes[j] = g, math.Abs(g)
		}
	}
	for i, price := range y {
		row := &t.Rows[i]
		limit := row.Upper
		if price < 0 {
			limit = row.Lower
		}
		if price == 0 || math.IsInf(limit, 0) {
			dual.Y[i] = 0
			continue
		}
		dual.Value += price * (t.Activity[i] - limit)
		size += math.Abs(price) * max(math.Abs(limit), math.Abs(t.Activity[i]))
		for k, j := range row.Index {
			term := price * row.Value[k]
			dual.Reduced[j] += term
			sizes[j] += math.Abs(term)
		}
	}
	for j, x := range t.X {
		size += sizes[j] * math.Abs(x)
	}
	dual.Rounding = rounding * size
	return dual, sizes
}

func (p *Program) minimiseOverBox(dual *Dual, sizes []float64, scale float64) {
	bound, steepest := dual.Value-dual.Rounding, 0.0
	for j, r := range dual.Reduced {
		if r == 0 {
			continue
		}
		x, slope := dual.X[j], math.Abs(r)
		distance := distanceDownhill(r, x, p.Space.Lower[j], p.Space.Upper[j])
		if distance > reach*math.Abs(x) {
			switch length := max(math.Abs(x), p.Sizes()[j]); {
			case distance <= reach*length:
			case slope <= residualOfTerms*sizes[j] && slope*length <= largestResidual*scale:
				distance = reach * length
			case slope*length <= residualOfObjective*scale:
				if dual.Drift == nil {
					dual.Drift = make([]float64, len(dual.X))
				}
				distance, steepest = reach*length, max(steepest, slope*length)
				dual.Drift[j] = -math.Copysign(length, r)
			case distance > hugeBound:
				lower, upper := p.DerivedBox()
				distance = distanceDownhill(r, x, lower[j], upper[j])
			}
		}
		if bound -= slope * distance; !expr.IsFinite(bound) {
			break
		}
	}
	for j, d := range dual.Drift {
		if math.Abs(d*dual.Reduced[j]) < steepest/reach {
			dual.Drift[j] = 0
		}
	}
	if dual.Value = bound; !expr.IsFinite(bound) {
		dual.Value = math.Inf(-1)
	}
}

func distanceDownhill(slope, x, lower, upper float64) float64 {
	if slope > 0 {
		return x - lower
	}
	return upper - x
}

// Scaled gives the multipliers for the objective times c, as prices that prove nothing.
func (d *Dual) Scaled(c float64) *Dual {
	scaled := &Dual{Value: c * d.Value, Rounding: c * d.Rounding, X: d.X, Y: slices.Clone(d.Y), Reduced: slices.Clone(d.Reduced)}
	floats.Scale(c, scaled.Y)
	floats.Scale(c, scaled.Reduced)
	return scaled
}
