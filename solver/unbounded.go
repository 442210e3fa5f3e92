package solver

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/program"
)

// escape looks for a proof that the model is unbounded: a path from a feasible point
// that stays feasible while the objective falls without end. The hint is a direction in
// which a method was running away. It returns the path's direction, or nil.
func (f *formulation) escape(ctx context.Context, from, hint []float64) []float64 {
	n, sizes := len(from), f.program.Sizes()
	longest := 0.0
	for j, size := range sizes {
		longest = max(longest, math.Abs(hint[j])/size)
	}
	if !(longest > 0) || math.IsInf(longest, 0) {
		return nil
	}
	straight := expr.Path{Start: from, Power: slices.Repeat([]float64{1}, n)}
	for _, negligible := range []float64{0, 1e-9, 1e-5, 1e-2} {
		straight.Direction = make([]float64, n)
		for j, size := range sizes {
			if math.Abs(hint[j]) > negligible*longest*size {
				straight.Direction[j] = hint[j] / longest
			}
		}
		for _, leeway := range []float64{0, 1e-3, 1} {
			if path := f.withinRows(ctx, straight, leeway); path.Direction != nil && f.isEscape(ctx, path) {
				return path.Direction
			}
		}
	}
	// Along b >= a², no straight line will do. Variables that grew faster get higher powers.
	curved := expr.Path{Start: from, Direction: make([]float64, n), Power: slices.Clone(straight.Power)}
	for j, size := range sizes {
		if rate := math.Log(math.Abs(hint[j])/size) / math.Log(longest); rate > 0.1 && longest > 100 {
			curved.Direction[j], curved.Power[j] = math.Copysign(size, hint[j]), math.Round(64*rate*rate)/64
		}
	}
	if f.isEscape(ctx, curved) {
		return curved.Direction
	}
	return nil
}

// withinRows moves each entry of a direction by at most a share of itself, so that it
// follows the linear constraints exactly.
func (f *formulation) withinRows(ctx context.Context, path expr.Path, leeway float64) expr.Path {
	if leeway == 0 {
		return path
	}
	n := len(path.Direction)
	problem := lp.Problem{Cost: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n)}
	largest := max(slices.Max(path.Direction), -slices.Min(path.Direction))
	for j, d := range path.Direction {
		// Equal entries stay equal, which a formula of their difference needs.
		d = math.Round(d/largest*1e4) / 1e4 * largest
		problem.Lower[j], problem.Upper[j] = min(d/(1+leeway), d*(1+leeway)), max(d/(1+leeway), d*(1+leeway))
	}
	for _, row := range f.program.Rows {
		if expr.IsFinite(row.Lower) {
			row.Lower = 0
		}
		if expr.IsFinite(row.Upper) {
			row.Upper = 0
		}
		problem.Rows = append(problem.Rows, row)
	}
	solution := lp.Solve(ctx, problem)
	if path.Direction = nil; solution.Status == lp.Optimal {
		path.Direction = solution.X
	}
	return path
}

func (f *formulation) isEscape(ctx context.Context, path expr.Path) bool {
	p := f.program
	for j, d := range path.Direction {
		if d < 0 && expr.IsFinite(p.Space.Lower[j]) || d > 0 && expr.IsFinite(p.Space.Upper[j]) {
			return false
		}
	}
	for i := range p.Rows {
		if !rowFollows(&p.Rows[i], path) {
			return false
		}
	}
	roots := []expr.Node{f.objective}
	for _, c := range p.Curves {
		if a := p.Space.Affine(c.Node); a != nil {
			if row := program.AsRow(a, c.Equal); !rowFollows(&row, path) {
				return false
			}
		} else if roots = append(roots, c.Node); c.Equal {
			roots = append(roots, p.Space.Scale(-1, c.Node))
		}
	}
	growth, atStart := p.Space.Graph().Along(ctx, path, roots), p.Space.Compile(roots...)
	atStart.Evaluate(path.Start)
	for i, g := range growth[1:] {
		if !g.EndsBelow(feasibility * atStart.Size(i+1)) {
			return false
		}
	}
	return growth[0].Falls() && f.isDefinedFarAlong(path) && f.fallsClearly(path)
}

// rowFollows says that the row's value never moves towards a limit, at any power of τ.
func rowFollows(row *lp.Row, path expr.Path) bool {
	type rate struct{ sum, size float64 }
	rates := map[float64]rate{}
	for k, j := range row.Index {
		if term := row.Value[k] * path.Direction[j]; term != 0 {
			r := rates[path.Power[j]]
			rates[path.Power[j]] = rate{r.sum + term, r.size + math.Abs(term)}
		}
	}
	lead, leadPower := 0.0, 0.0
	for power, r := range rates {
		if math.Abs(r.sum) > raySlack*r.size && power > leadPower {
			lead, leadPower = r.sum, power
		}
	}
	return (lead <= 0 || math.IsInf(row.Upper, 1)) && (lead >= 0 || math.IsInf(row.Lower, -1))
}

// fallsClearly keeps the rounding in a ray from passing for the slope of a linear objective.
func (f *formulation) fallsClearly(path expr.Path) bool {
	a := f.program.Space.Affine(f.objective)
	return a == nil || !rowFollows(&lp.Row{Index: a.Index, Value: a.Value, Lower: 0, Upper: math.Inf(1)}, path)
}

// isDefinedFarAlong checks the formulas as written, which may be defined in fewer places
// than their normal forms. An overflow is no fault.
func (f *formulation) isDefinedFarAlong(path expr.Path) bool {
	x := slices.Clone(path.Start)
	for j, d := range path.Direction {
		x[j] += d * math.Pow(1e6, path.Power[j])
	}
	r := read(f.model, x)
	return !math.IsNaN(r.objective()) && !slices.ContainsFunc(f.curves, func(c curve) bool {
		return math.IsNaN(r.values[f.model.Constraints[c.constraint].Formula])
	})
}
