package solver

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/solver/internal/program"
)

// prices turns a proof's multipliers into shadow prices and reduced costs in the user's
// units and signs. The slope is that of the objective by what the program minimised.
func (f *formulation) prices(proof *program.Proof, x []float64, slope float64) (shadow, reduced []float64) {
	m := f.model
	proof = proof.Scaled(slope)
	rows, curves := proof.Y[:len(f.program.Rows)], proof.Y[len(f.program.Rows):]
	if f.presolved != nil {
		rows = f.presolved.Multipliers(rows)
	}
	// y is the multiplier of each constraint's formula in the Lagrangian of the minimisation.
	y := make([]float64, len(m.Constraints))
	for i, c := range f.curves {
		y[c.constraint] = side(&m.Constraints[c.constraint]) * curves[i]
		if g := f.program.Curves[i].Node; f.program.Space.Range(g).Lo == f.program.Space.Range(g).Hi {
			if y[c.constraint] = 0; f.program.Space.Zeros(c.written) != nil {
				y[c.constraint] = math.NaN() // the optimum may move infinitely fast with this limit
			}
		} else if g != c.written && curves[i] != 0 {
			y[c.constraint] *= f.steepnessRatio(g, c.written, x)
		}
	}
	setRows := func() {
		for i, constraint := range f.rowOf {
			y[constraint] = rows[i]
		}
	}
	setRows()
	reduced = f.reducedCosts(proof.Reduced[:len(x)], x, y)
	if f.presolved != nil {
		f.presolved.Restore(rows, reduced)
		setRows()
	}
	for i := range y {
		y[i] = 0 - f.sign*y[i]
	}
	for j := range reduced {
		reduced[j] = f.sign*reduced[j] + 0
	}
	return y, reduced
}

// steepnessRatio compares two functions whose gradients are parallel at x, where both are zero.
func (f *formulation) steepnessRatio(g, written expr.Node, x []float64) float64 {
	tape := f.program.Space.Compile(g, written)
	if !tape.Evaluate(x) || !tape.Differentiate() {
		return math.NaN()
	}
	own := make([]float64, len(x))
	tape.Gradient(1).AddTo(own, 1)
	return tape.Gradient(0).Dot(own) / tape.Gradient(1).Dot(own)
}

// reducedCosts clears those of variables that are off their bounds, and works out those
// of fixed variables, which the program does not hold.
func (f *formulation) reducedCosts(reduced, x, y []float64) []float64 {
	m, box := f.model, f.program.Space
	reduced = slices.Clone(reduced)
	var gradient []float64
	for j, r := range reduced {
		bound := box.Lower[j]
		if r < 0 {
			bound = box.Upper[j]
		}
		switch {
		case box.Lower[j] == box.Upper[j]:
			if gradient == nil {
				roots := []expr.Node{m.Objective}
				for _, c := range m.Constraints {
					roots = append(roots, c.Formula)
				}
				gradient = m.Graph.Gradient(x, roots, append([]float64{f.sign}, y...))
			}
			reduced[j] = gradient[j]
		case r != 0 && x[j] != bound && !(math.Abs(x[j]-bound) <= nearBound*f.program.Sizes()[j]):
			reduced[j] = 0
		}
	}
	return reduced
}

// spans gives how much each constraint's value varies over the sizes of its variables, at x.
func (f *formulation) spans(x []float64) []float64 {
	spans, lengths := make([]float64, len(f.model.Constraints)), slices.Clone(f.program.Sizes())
	for j := range lengths {
		lengths[j] = max(lengths[j], math.Abs(x[j]))
	}
	for i := range f.rows {
		spans[f.rowOf[i]] = f.rows[i].Magnitude(lengths)
	}
	written := make([]expr.Node, len(f.curves))
	for i, c := range f.curves {
		written[i] = c.written
	}
	tape := f.program.Space.Compile(written...)
	tape.Evaluate(x)
	tape.Differentiate()
	for i, c := range f.curves {
		spans[c.constraint] = tape.Gradient(i).AbsDot(lengths)
	}
	return spans
}
