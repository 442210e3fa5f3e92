// Package reformulate is the first stage of a solve: it restates a model as a program. Every
// step knows how to map a point and its prices back, and no other package adds a variable.
package reformulate

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/model"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/verify"
)

// Reformulation is a model restated as a program to minimise, with the way back.
type Reformulation struct {
	Model *model.Model
	Sign  float64 // the program minimises Sign times the model's objective

	Rows      []lp.Row // the linear constraints, as written
	RowOf     []int    // the constraint behind each
	presolved *program.Presolved

	Program   *program.Program
	Objective expr.Node     // Sign times the model's objective
	Minimand  expr.Minimand // what the program minimises in its place
	// HasConvexObjective says that the objective is convex, or a known function of convex ones.
	HasConvexObjective bool
	Curves             []Curve // the first of the program's curves; the rest follow from them

	lifting *lifting // nil unless Model has variables that the user's has not
}

// Curve is a constraint that is not linear as written.
type Curve struct {
	Constraint int
	// Written is the formula less its limit, signed to be <= 0. The program's curve is
	// another function where only the set is convex.
	Written expr.Node
	Shape   Shape
}

// Shape is what is proved of a Curve.
type Shape uint8

// The shapes.
const (
	Unknown     Shape = iota
	Linear            // it comes down to a linear constraint
	Convex            // its formula is convex
	QuasiConvex       // only its set is
)

// New restates a model, and proves what it can of its convexity.
func New(ctx context.Context, m *model.Model) *Reformulation {
	r := &Reformulation{Model: m, Sign: 1}
	if m.Sense != model.Minimise {
		r.Sign = -1
	}
	lower, upper := BoundsOf(m)
	roots := []expr.Node{m.Objective}
	for _, c := range m.Constraints {
		roots = append(roots, c.Formula)
	}
	affines := m.Graph.Affines(roots)
	roots = roots[:1]
	for i, a := range affines[1:] {
		if c := &m.Constraints[i]; a != nil {
			r.Rows, r.RowOf = append(r.Rows, RowOf(c, a)), append(r.RowOf, i)
		} else {
			roots, r.Curves = append(roots, c.Formula), append(r.Curves, Curve{Constraint: i})
		}
	}
	if affines[0] != nil && len(r.Curves) == 0 { // the simplex has a presolve of its own
		r.restate(expr.NewSpace(ctx, lower, upper), roots, r.Rows, affines[0])
		return r
	}
	m.Graph.DomainBounds(roots, lower, upper)
	r.presolved = program.Presolve(r.Rows, lower, upper)
	lower, upper = r.presolved.Lower, r.presolved.Upper
	r.restate(expr.NewSpace(ctx, lower, upper), roots, r.presolved.Rows, nil)
	if !r.IsConvex() {
		// The rows may imply the signs that a proof needs.
		if l, u := program.ImpliedBox(r.presolved.Rows, lower, upper); !slices.Equal(l, lower) || !slices.Equal(u, upper) {
			narrow := *r
			narrow.Curves = slices.Clone(r.Curves)
			if narrow.restate(expr.NewSpace(ctx, l, u), roots, r.presolved.Rows, nil); narrow.IsConvex() {
				return &narrow
			}
		}
	}
	return r
}

// BoundsOf gives the variables' bounds as written.
func BoundsOf(m *model.Model) (lower, upper []float64) {
	lower, upper = make([]float64, len(m.Variables)), make([]float64, len(m.Variables))
	for j, v := range m.Variables {
		lower[j], upper[j] = v.Lower, v.Upper
	}
	return lower, upper
}

// RowOf writes a constraint whose formula is linear.
func RowOf(c *model.Constraint, a *expr.Affine) lp.Row {
	row := lp.Row{Index: a.Index, Value: a.Value, Lower: math.Inf(-1), Upper: math.Inf(1)}
	limit := c.Limit - a.Offset
	if math.Abs(limit) <= verify.PointNoise*math.Abs(c.Limit) && expr.IsFinite(limit) {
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
func (r *Reformulation) restate(space *expr.Space, roots []expr.Node, rows []lp.Row, linear *expr.Affine) {
	var images []expr.Node
	if linear != nil {
		images = []expr.Node{space.FromAffine(linear)}
	} else {
		images = space.Import(r.Model.Graph, roots)
	}
	domain := space.Domain()
	r.Objective = space.Scale(r.Sign, images[0])
	if r.Minimand, r.HasConvexObjective = space.Minimand(r.Objective); !r.HasConvexObjective {
		r.Minimand = expr.Minimand{Top: r.Objective}
	}
	r.Program = &program.Program{Space: space, Objective: r.Minimand.Top, Rows: rows}
	for i := range r.Curves {
		r.Program.Curves = append(r.Program.Curves, r.restateCurve(&r.Curves[i], images[i+1]))
	}
	for i := range r.Curves {
		// A sum of squares that may not pass zero has no interior; its equations do.
		for _, form := range space.Zeros(r.Curves[i].Written) {
			r.Program.Curves[i], r.Curves[i].Shape = expr.Condition{Node: space.Const(0)}, Linear
			r.Program.Curves = append(r.Program.Curves, expr.Condition{Node: form, Equal: true})
		}
	}
	for _, condition := range domain {
		r.Program.Curves = append(r.Program.Curves, expr.Condition{Node: condition})
	}
}

func (r *Reformulation) restateCurve(cv *Curve, formula expr.Node) expr.Condition {
	space, c := r.Program.Space, &r.Model.Constraints[cv.Constraint]
	formula, limit, equal := space.Scale(side(c), formula), side(c)*c.Limit, c.Relation == model.Equal
	if math.IsInf(limit, 0) {
		formula, limit = space.Const(0), math.Copysign(1, limit)
	}
	cv.Written = space.Linear(1, formula, -limit)
	if v, fixed := space.Graph().Constant(cv.Written); fixed && math.Abs(v) <= verify.Feasibility*math.Abs(limit) {
		cv.Written, formula, limit = space.Const(0), space.Const(0), 0
	}
	g, ok := space.LevelSet(formula, limit)
	if equal && !(ok && space.IsAffine(g)) {
		// A monotone function of a linear one is fixed by a linear equation.
		g, ok = space.LevelSet(space.Scale(-1, formula), -limit)
	}
	switch {
	case ok && space.IsAffine(g):
		cv.Shape = Linear
	case !ok || equal:
		cv.Shape, g = Unknown, cv.Written
	case g == cv.Written:
		cv.Shape = Convex
	default:
		cv.Shape = QuasiConvex
	}
	return expr.Condition{Node: g, Equal: equal}
}

// IsConvex says that, whole numbers aside, the program is proved convex.
func (r *Reformulation) IsConvex() bool { return r.HasConvexObjective && r.HasConvexSet() }

// HasConvexSet says that of the constraints alone.
func (r *Reformulation) HasConvexSet() bool {
	return !slices.ContainsFunc(r.Curves, func(c Curve) bool { return c.Shape == Unknown })
}

// HasIntegers says whether any variable must be a whole number.
func (r *Reformulation) HasIntegers() bool {
	return slices.ContainsFunc(r.Model.Variables, func(v model.Variable) bool { return v.Integer })
}

// HasCrossedBounds says that some variable has no value within its bounds.
func (r *Reformulation) HasCrossedBounds() bool {
	for j, lower := range r.Program.Space.Lower {
		if lower > r.Program.Space.Upper[j] {
			return true
		}
	}
	return false
}

// IsOpaque says whether some function is known only by its values.
func (r *Reformulation) IsOpaque() bool { return r.Model.Graph.HasOpaque() }

// Jumps says whether the objective or a constraint may be discontinuous.
func (r *Reformulation) Jumps() bool {
	space := r.Program.Space
	return space.Jumps(r.Objective) || slices.ContainsFunc(r.Curves, func(c Curve) bool { return space.Jumps(c.Written) })
}

// ConvexPart is the program without an objective, and with only what is proved convex.
func (r *Reformulation) ConvexPart() *program.Program {
	p := &program.Program{Space: r.Program.Space, Objective: r.Program.Space.Const(0), Rows: r.Program.Rows}
	for i, c := range r.Program.Curves {
		if i >= len(r.Curves) || r.Curves[i].Shape != Unknown {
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
