package program

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// Tangents is a program linearised at X. For a convex program each row is a valid
// cut, and the objective lies above its tangent.
type Tangents struct {
	X             []float64
	Objective     float64
	ObjectiveSize float64 // of the terms that Objective was summed from
	Gradient      []float64
	// Rows hold each constraint's gradient and limits, and Activity its value at X.
	Rows     []lp.Row
	Activity []float64
}

// Evaluator keeps the Tangents of a program up to date. Its rows are the program's
// rows and then its curves.
type Evaluator struct {
	Tangents
	Tape   *expr.Tape
	linear int
}

// Release gives back an evaluator that is done with, which saves the next NewEvaluator its work.
func (p *Program) Release(e *Evaluator) { p.released = e }

// NewEvaluator compiles the program's functions.
func (p *Program) NewEvaluator() *Evaluator {
	if e := p.released; e != nil {
		p.released = nil
		return e
	}
	e := &Evaluator{Tape: p.Space.Compile(p.Roots()...), linear: len(p.Rows)}
	e.Rows = slices.Grow(slices.Clone(p.Rows), len(p.Curves))
	for i, c := range p.Curves {
		e.Rows = append(e.Rows, AsRow(&expr.Affine{Sparse: *e.Tape.Gradient(i + 1)}, c.Equal))
	}
	e.X, e.Gradient = make([]float64, p.Variables()), make([]float64, p.Variables())
	e.Activity = make([]float64, len(e.Rows))
	return e
}

// Evaluate moves to x and finds the values there. It says whether they are finite.
func (e *Evaluator) Evaluate(x []float64) bool {
	copy(e.X, x)
	return e.read(e.Tape.Evaluate(e.X))
}

// EvaluateAfter is Evaluate for an x that is step·direction from where Differentiate last ran.
func (e *Evaluator) EvaluateAfter(x, direction []float64, step float64) bool {
	copy(e.X, x)
	return e.read(e.Tape.EvaluateAfter(e.X, direction, step))
}

func (e *Evaluator) read(finite bool) bool {
	e.Objective, e.ObjectiveSize = e.Tape.Value(0), e.Tape.Size(0)
	for i := range e.Rows {
		if i < e.linear {
			e.Activity[i] = Normal(&e.Rows[i]).Dot(e.X)
		} else {
			e.Activity[i] = e.Tape.Value(i - e.linear + 1)
		}
	}
	return finite
}

// Differentiate finds the gradients at X. It says whether they are finite.
func (e *Evaluator) Differentiate() bool {
	finite := e.Tape.Differentiate()
	clear(e.Gradient)
	e.Tape.Gradient(0).AddTo(e.Gradient, 1)
	return finite
}

// Doubt estimates by how much the objective at X may beat the optimum because X
// passes some limits by a little: each excess at the price of its multiplier.
func (t *Tangents) Doubt(y []float64) float64 {
	doubt := 0.0
	for i := range t.Rows {
		doubt += math.Abs(y[i]) * t.Excess(i)
	}
	return doubt
}

// Excess is how far row i is past its limits.
func (t *Tangents) Excess(i int) float64 {
	return max(t.Activity[i]-t.Rows[i].Upper, t.Rows[i].Lower-t.Activity[i], 0)
}

// IsStrictlyInside says that X has room in every row and curve, and meets the equalities to within rounding.
func (t *Tangents) IsStrictlyInside() bool {
	for i, activity := range t.Activity {
		row := &t.Rows[i]
		if row.Lower == row.Upper && t.Excess(i) <= equationSlack*row.Magnitude(t.X) {
			continue
		}
		if !(row.Lower < activity && activity < row.Upper) {
			return false
		}
	}
	return true
}

// LinearTangents states a linear program at a point.
func LinearTangents(cost []float64, offset float64, rows []lp.Row, x []float64) *Tangents {
	t := &Tangents{X: x, Objective: offset, ObjectiveSize: math.Abs(offset), Gradient: cost, Rows: rows,
		Activity: make([]float64, len(rows))}
	for j, c := range cost {
		t.Objective += c * x[j]
		t.ObjectiveSize += math.Abs(c * x[j])
	}
	for i := range rows {
		t.Activity[i] = Normal(&rows[i]).Dot(x)
	}
	return t
}
