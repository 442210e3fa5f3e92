package reformulate

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/verify"
)

// Prices gives the shadow prices and reduced costs that go with b's incumbent, or nil if
// it has no multipliers.
func (r *Reformulation) Prices(b *bounds.Bounds) (shadow, reduced []float64) {
	dual, ofStandIn := b.Dual()
	if dual == nil || b.Incumbent() == nil {
		return nil, nil
	}
	slope := 1.0
	if ofStandIn {
		parts := r.Program.Space.Compile(r.Minimand.Top, r.Minimand.Bottom)
		parts.Evaluate(b.Incumbent())
		inner := parts.Value(0)
		if r.Minimand.IsRatio {
			inner /= parts.Value(1)
		}
		_, slope = r.Minimand.Outer(inner)
	}
	return r.prices(dual, b.Incumbent(), slope)
}

// Outer maps a value of the program to one of the objective; nil if they are the same.
func (r *Reformulation) Outer() bounds.Outer {
	if r.Minimand.IsPlain() {
		return nil
	}
	return r.Minimand.Outer
}

// prices turns multipliers into shadow prices and reduced costs in the user's
// units and signs. The slope is that of the objective by what the program minimised.
func (r *Reformulation) prices(dual *program.Dual, x []float64, slope float64) (shadow, reduced []float64) {
	m := r.Model
	dual = dual.Scaled(slope)
	rows, curves := dual.Y[:len(r.Program.Rows)], dual.Y[len(r.Program.Rows):]
	if r.presolved != nil {
		rows = r.presolved.Multipliers(rows)
	}
	// y is the multiplier of each constraint's formula in the Lagrangian of the minimisation.
	y := make([]float64, len(m.Constraints))
	for i, c := range r.Curves {
		y[c.Constraint] = side(&m.Constraints[c.Constraint]) * curves[i]
		if g := r.Program.Curves[i].Node; r.Program.Space.Range(g).Lo == r.Program.Space.Range(g).Hi {
			if y[c.Constraint] = 0; r.Program.Space.Zeros(c.Written) != nil {
				y[c.Constraint] = math.NaN() // the optimum may move infinitely fast with this limit
			}
		} else if g != c.Written && curves[i] != 0 {
			y[c.Constraint] *= r.steepnessRatio(g, c.Written, x)
		}
	}
	setRows := func() {
		for i, constraint := range r.RowOf {
			y[constraint] = rows[i]
		}
	}
	setRows()
	reduced = r.reducedCosts(dual.Reduced[:len(x)], x, y)
	if r.presolved != nil {
		r.presolved.Restore(rows, reduced)
		setRows()
	}
	for i := range y {
		y[i] = 0 - r.Sign*y[i]
	}
	for j := range reduced {
		reduced[j] = r.Sign*reduced[j] + 0
	}
	return y, reduced
}

// steepnessRatio compares two functions whose gradients are parallel at x, where both are zero.
func (r *Reformulation) steepnessRatio(g, written expr.Node, x []float64) float64 {
	tape := r.Program.Space.Compile(g, written)
	if !tape.Evaluate(x) || !tape.Differentiate() {
		return math.NaN()
	}
	own := make([]float64, len(x))
	tape.Gradient(1).AddTo(own, 1)
	return tape.Gradient(0).Dot(own) / tape.Gradient(1).Dot(own)
}

// reducedCosts clears those of variables that are off their bounds, and works out those
// of fixed variables, which the program does not hold.
func (r *Reformulation) reducedCosts(reduced, x, y []float64) []float64 {
	m, box := r.Model, r.Program.Space
	reduced = slices.Clone(reduced)
	var gradient []float64
	for j, cost := range reduced {
		bound := box.Lower[j]
		if cost < 0 {
			bound = box.Upper[j]
		}
		switch {
		case box.Lower[j] == box.Upper[j]:
			if gradient == nil {
				roots := []expr.Node{m.Objective}
				for _, c := range m.Constraints {
					roots = append(roots, c.Formula)
				}
				gradient = m.Graph.Gradient(x, roots, append([]float64{r.Sign}, y...))
			}
			reduced[j] = gradient[j]
		case cost != 0 && x[j] != bound && !(math.Abs(x[j]-bound) <= NearBound*r.Program.Sizes()[j]):
			reduced[j] = 0
		}
	}
	return reduced
}

// Spans gives how much each constraint's value varies over the sizes of its variables, at x.
func (r *Reformulation) Spans(x []float64) []float64 {
	spans, lengths := make([]float64, len(r.Model.Constraints)), slices.Clone(r.Program.Sizes())
	for j := range lengths {
		lengths[j] = max(lengths[j], math.Abs(x[j]))
	}
	for i := range r.Rows {
		spans[r.RowOf[i]] = r.Rows[i].Magnitude(lengths)
	}
	written := make([]expr.Node, len(r.Curves))
	for i, c := range r.Curves {
		written[i] = c.Written
	}
	tape := r.Program.Space.Compile(written...)
	tape.Evaluate(x)
	tape.Differentiate()
	for i, c := range r.Curves {
		spans[c.Constraint] = tape.Gradient(i).AbsDot(lengths)
	}
	return spans
}

// Conflict gives the model's constraints that a certificate of infeasibility uses, and the
// slope that they leave on each variable for its bound to hold. Both are nil if the program
// was presolved, as its rows are then not the model's.
func (r *Reformulation) Conflict(certificate []float64) (constraints []int, slopes []float64) {
	if certificate == nil || r.presolved != nil {
		return nil, nil
	}
	slopes = make([]float64, len(r.Model.Variables))
	sizes := make([]float64, len(slopes))
	for i, y := range certificate {
		if y == 0 {
			continue
		}
		constraints = append(constraints, r.RowOf[i])
		for k, j := range r.Rows[i].Index {
			term := y * r.Rows[i].Value[k]
			slopes[j], sizes[j] = slopes[j]+term, sizes[j]+math.Abs(term)
		}
	}
	for j, slope := range slopes {
		if math.Abs(slope) <= verify.Feasibility*sizes[j] {
			slopes[j] = 0
		}
	}
	return constraints, slopes
}
