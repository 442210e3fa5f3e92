package solver

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/program"
)

// formulation is a model restated as a program to minimise, with the way back.
type formulation struct {
	model *model.Model
	sign  float64 // the program minimises sign times the model's objective

	rows      []lp.Row // the linear constraints, as written
	rowOf     []int    // the constraint behind each
	presolved *program.Presolved

	program   *program.Program
	objective expr.Node     // sign times the model's objective
	minimand  expr.Minimand // what the program minimises in its place
	proved    bool          // the objective is convex, or a known function of convex ones
	curves    []curve       // the first of the program's curves; the rest follow from them
	// incomplete says why nothing can be proved of the sheet from this model, if that is so.
	incomplete string
}

// curve is a constraint that is not linear as written.
type curve struct {
	constraint int
	// written is the formula less its limit, signed to be <= 0. The program's curve is
	// another function where only the set is convex.
	written expr.Node
	verdict Verdict
}

func formulate(ctx context.Context, m *model.Model) *formulation {
	f := &formulation{model: m, sign: 1}
	if m.Sense != model.Minimise {
		f.sign = -1
	}
	lower, upper := boundsOf(m)
	roots := []expr.Node{m.Objective}
	for _, c := range m.Constraints {
		roots = append(roots, c.Formula)
	}
	affines := m.Graph.Affines(roots)
	roots = roots[:1]
	for i, a := range affines[1:] {
		if c := &m.Constraints[i]; a != nil {
			f.rows, f.rowOf = append(f.rows, rowOf(c, a)), append(f.rowOf, i)
		} else {
			roots, f.curves = append(roots, c.Formula), append(f.curves, curve{constraint: i})
		}
	}
	if affines[0] != nil && len(f.curves) == 0 { // the simplex has a presolve of its own
		f.restate(expr.NewSpace(ctx, lower, upper), roots, f.rows, affines[0])
		return f
	}
	m.Graph.DomainBounds(roots, lower, upper)
	f.presolved = program.Presolve(f.rows, lower, upper)
	lower, upper = f.presolved.Lower, f.presolved.Upper
	f.restate(expr.NewSpace(ctx, lower, upper), roots, f.presolved.Rows, nil)
	if !f.isCertified() {
		// The rows may imply the signs that a proof needs.
		if l, u := program.ImpliedBox(f.presolved.Rows, lower, upper); !slices.Equal(l, lower) || !slices.Equal(u, upper) {
			narrow := *f
			narrow.curves = slices.Clone(f.curves)
			if narrow.restate(expr.NewSpace(ctx, l, u), roots, f.presolved.Rows, nil); narrow.isCertified() {
				return &narrow
			}
		}
	}
	return f
}

func boundsOf(m *model.Model) (lower, upper []float64) {
	lower, upper = make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	for j, v := range m.Variables {
		lower[j], upper[j] = v.Lower, v.Upper
	}
	return lower, upper
}

func rowOf(c *model.Constraint, a *expr.Affine) lp.Row {
	row := lp.Row{Index: a.Index, Value: a.Value, Lower: math.Inf(-1), Upper: math.Inf(1)}
	limit := c.Limit - a.Offset
	if math.Abs(limit) <= pointNoise*math.Abs(c.Limit) && expr.IsFinite(limit) {
		limit = 0
	}
	if c.Relation != model.AtMost {
		row.Lower = limit
	}
	if c.Relation != model.AtLeast {
		row.Upper = limit
	}
	return row
}

// side turns a constraint round so that it reads <= or =.
func side(c *model.Constraint) float64 {
	if c.Relation == model.AtLeast {
		return -1
	}
	return 1
}

// restate builds the program in a space. A linear objective, if given, stands for the roots.
func (f *formulation) restate(space *expr.Space, roots []expr.Node, rows []lp.Row, linear *expr.Affine) {
	var images []expr.Node
	if linear != nil {
		images = []expr.Node{space.FromAffine(linear)}
	} else {
		images = space.Import(f.model.Graph, roots)
	}
	domain := space.Domain()
	f.objective = space.Scale(f.sign, images[0])
	if f.minimand, f.proved = space.Minimand(f.objective); !f.proved {
		f.minimand = expr.Minimand{Top: f.objective}
	}
	f.program = &program.Program{Space: space, Objective: f.minimand.Top, Rows: rows}
	for i := range f.curves {
		f.program.Curves = append(f.program.Curves, f.restateCurve(&f.curves[i], images[i+1]))
	}
	for i := range f.curves {
		// A sum of squares that may not pass zero has no interior; its equations do.
		for _, form := range space.Zeros(f.curves[i].written) {
			f.program.Curves[i], f.curves[i].verdict = expr.Condition{Node: space.Const(0)}, Linear
			f.program.Curves = append(f.program.Curves, expr.Condition{Node: form, Equal: true})
		}
	}
	for _, condition := range domain {
		f.program.Curves = append(f.program.Curves, expr.Condition{Node: condition})
	}
}

func (f *formulation) restateCurve(cv *curve, formula expr.Node) expr.Condition {
	space, c := f.program.Space, &f.model.Constraints[cv.constraint]
	formula, limit, equal := space.Scale(side(c), formula), side(c)*c.Limit, c.Relation == model.Equal
	if math.IsInf(limit, 0) {
		formula, limit = space.Const(0), math.Copysign(1, limit)
	}
	cv.written = space.Linear(1, formula, -limit)
	if v, fixed := space.Graph().Constant(cv.written); fixed && math.Abs(v) <= feasibility*math.Abs(limit) {
		cv.written, formula, limit = space.Const(0), space.Const(0), 0
	}
	g, ok := space.LevelSet(formula, limit)
	if equal && !(ok && space.IsAffine(g)) {
		// A monotone function of a linear one is fixed by a linear equation.
		g, ok = space.LevelSet(space.Scale(-1, formula), -limit)
	}
	switch {
	case ok && space.IsAffine(g):
		cv.verdict = Linear
	case !ok || equal:
		cv.verdict, g = Unknown, cv.written
	case g == cv.written:
		cv.verdict = Convex
	default:
		cv.verdict = QuasiConcave
	}
	return expr.Condition{Node: g, Equal: equal}
}

func (f *formulation) isCertified() bool {
	return f.proved && f.incomplete == "" && !slices.ContainsFunc(f.curves, func(c curve) bool { return c.verdict == Unknown })
}

// convexPart is the program without an objective, and with only what is proved convex.
func (f *formulation) convexPart() *program.Program {
	p := &program.Program{Space: f.program.Space, Objective: f.program.Space.Const(0), Rows: f.program.Rows}
	for i, c := range f.program.Curves {
		if i >= len(f.curves) || f.curves[i].verdict != Unknown {
			p.Curves = append(p.Curves, c)
			continue
		}
		halves := []expr.Node{c.Node}
		if c.Equal {
			halves = append(halves, p.Space.Scale(-1, c.Node))
		}
		for _, half := range halves {
			if p.Space.IsAboveZero(half) {
				p.Curves = append(p.Curves, expr.Condition{Node: p.Space.Const(1)})
			} else if g, ok := p.Space.LevelSet(half, 0); ok {
				p.Curves = append(p.Curves, expr.Condition{Node: g})
			}
		}
	}
	return p
}

// clip gives the model's part of a program's point, within the bounds.
func (f *formulation) clip(x []float64) []float64 {
	point, box := make([]float64, len(f.model.Variables)), f.program.Space
	for j := range point {
		point[j] = min(max(x[j], box.Lower[j]), box.Upper[j]) + 0
	}
	return point
}

// rate checks a point against the model as written, and gives the objective to minimise.
func (f *formulation) rate(x []float64) (float64, bool) {
	r := read(f.model, x)
	return f.sign * r.objective(), r.isFeasible()
}

// objectiveScale is about how much the objective varies over the variables' sizes.
func (f *formulation) objectiveScale() float64 {
	tape, scale := f.program.Space.Compile(f.objective), 0.0
	for _, shift := range []float64{0, 1} {
		x := f.program.Inside(nil, 1)
		for j, size := range f.program.Sizes() {
			x[j] += shift * size * (1 + float64(j%3)) / 3
		}
		if tape.Evaluate(f.program.Inside(x, 0.1)) {
			scale = max(scale, tape.Size(0))
		}
	}
	if scale == 0 {
		return 1
	}
	return scale
}
