package diagnose

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// Escape looks for a proof that the model is unbounded: a path from a feasible point
// that stays feasible while the objective falls without end. The hint is a direction in
// which a method was running away. It returns the path's direction, or nil.
func Escape(ctx context.Context, r *reformulate.Reformulation, from, hint []float64) []float64 {
	n, sizes := len(from), r.Program.Sizes()
	longest := 0.0
	for j, size := range sizes {
		longest = max(longest, math.Abs(hint[j])/size)
	}
	if !(longest > 0) || math.IsInf(longest, 0) {
		return nil
	}
	straight := expr.Path{Start: from, Power: slices.Repeat([]float64{1}, n)}
	for _, negligible := range negligibleEntries {
		direction := make([]float64, n)
		for j, size := range sizes {
			if math.Abs(hint[j]) > negligible*longest*size {
				direction[j] = hint[j] / longest
			}
		}
		if slices.Equal(direction, straight.Direction) {
			continue
		}
		straight.Direction = direction
		for _, leeway := range rayLeeways {
			if path := withinRows(ctx, r, straight, leeway); path.Direction != nil && isEscape(ctx, r, from, path) {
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
	if isEscape(ctx, r, from, curved) {
		return curved.Direction
	}
	return nil
}

// withinRows moves each entry of a direction by at most a share of itself, so that it
// follows the linear constraints exactly.
func withinRows(ctx context.Context, r *reformulate.Reformulation, path expr.Path, leeway float64) expr.Path {
	if leeway == 0 {
		return path
	}
	n := len(path.Direction)
	problem := lp.Problem{Cost: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n)}
	largest := max(slices.Max(path.Direction), -slices.Min(path.Direction))
	for j, d := range path.Direction {
		// Equal entries stay equal, which a formula of their difference needs.
		d = math.Round(d/largest/rayGrid) * rayGrid * largest
		problem.Lower[j], problem.Upper[j] = min(d/(1+leeway), d*(1+leeway)), max(d/(1+leeway), d*(1+leeway))
	}
	for _, row := range r.Program.Rows {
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

func isEscape(ctx context.Context, r *reformulate.Reformulation, from []float64, path expr.Path) bool {
	p := r.Program
	for j, d := range path.Direction {
		if path.Power[j] < 0 {
			continue // it ends at a point of the box
		}
		if r.Model.Variables[j].Integer && d != 0 && !r.IsConvex() && (path.Power[j] != 1 || !inStep(path.Direction, j)) {
			return false // whole numbers may never lie on such a path
		}
		if d < 0 && expr.IsFinite(p.Space.Lower[j]) || d > 0 && expr.IsFinite(p.Space.Upper[j]) {
			return false
		}
	}
	for i := range p.Rows {
		if !rowFollows(&p.Rows[i], path) {
			return false
		}
	}
	roots := []expr.Node{r.Objective}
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
		if !g.EndsBelow(verify.Feasibility * atStart.Size(i+1)) {
			return false
		}
	}
	return growth[0].Falls() && isDefinedFarAlong(r, path) && fallsClearly(r, path) && (r.IsConvex() || isSeenToFall(r, from, path))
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
func fallsClearly(r *reformulate.Reformulation, path expr.Path) bool {
	a := r.Program.Space.Affine(r.Objective)
	return a == nil || !rowFollows(&lp.Row{Index: a.Index, Value: a.Value, Lower: 0, Upper: math.Inf(1)}, path)
}

// isDefinedFarAlong checks the formulas as written, which may be defined in fewer places
// than their normal forms. An overflow is no fault.
func isDefinedFarAlong(r *reformulate.Reformulation, path expr.Path) bool {
	at := verify.At(r.Model, along(path, farAlong))
	return !math.IsNaN(at.Objective()) && !slices.ContainsFunc(r.Curves, func(c reformulate.Curve) bool {
		return math.IsNaN(at.Value(&r.Model.Constraints[c.Constraint]))
	})
}

// inStep says that every entry of a direction that moves is as large as entry j.
func inStep(direction []float64, j int) bool {
	return !slices.ContainsFunc(direction, func(d float64) bool { return d != 0 && math.Abs(d) != math.Abs(direction[j]) })
}

// isSeenToFall finds a point of the path that is better than from by more than noise.
// Where terms cancel along a path, what rounding leaves of them can pass for growth.
func isSeenToFall(r *reformulate.Reformulation, from []float64, path expr.Path) bool {
	level := r.Sign * verify.At(r.Model, from).Objective()
	for tau := 1.0; tau < math.MaxFloat64; tau *= min(max(tau, 10), farAlong) {
		at := verify.At(r.Model, along(path, tau))
		value := r.Sign * at.Objective()
		overflows := math.IsInf(value, -1) && level < -absurd
		if overflows || value+at.Noise() < level-clearFall*math.Abs(level) {
			return true
		}
	}
	return false
}

func along(path expr.Path, tau float64) []float64 {
	x := slices.Clone(path.Start)
	for j, d := range path.Direction {
		x[j] += d * math.Pow(tau, path.Power[j])
	}
	return x
}
