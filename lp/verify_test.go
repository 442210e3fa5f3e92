package lp_test

import (
	"fmt"
	"math"

	"kaplan/lp"
)

// accuracy is the share of its terms by which any sum may be off.
const accuracy = 1e-9

// verify checks a solution's certificate against the problem alone.
func verify(p lp.Problem, s lp.Solution) error {
	switch s.Status {
	case lp.Optimal:
		bound, size, err := dualBound(p, p.Cost, s.Duals)
		if err != nil {
			return err
		}
		objective, terms := dot(p.Cost, s.X)
		if math.Abs(objective-bound) > accuracy*(size+terms) || math.Abs(objective-s.Objective) > accuracy*terms {
			return fmt.Errorf("objective %g, reported as %g, with bound %g", objective, s.Objective, bound)
		}
		return feasible(p, s.X)
	case lp.Infeasible:
		bound, size, err := dualBound(p, make([]float64, len(p.Cost)), s.Duals)
		if err == nil && bound <= 1e-13*size {
			err = fmt.Errorf("the Farkas bound is %g", bound)
		}
		return err
	case lp.Unbounded:
		if slope, _ := dot(p.Cost, s.Ray); slope >= 0 {
			return fmt.Errorf("the ray has slope %g", slope)
		}
		if err := feasible(recession(p), s.Ray); err != nil {
			return fmt.Errorf("ray: %w", err)
		}
		return feasible(p, s.X)
	default:
		return fmt.Errorf("status %v", s.Status)
	}
}

func dot(a, b []float64) (sum, size float64) {
	for j := range a {
		sum += a[j] * b[j]
		size += math.Abs(a[j] * b[j])
	}
	return sum, size
}

func feasible(p lp.Problem, x []float64) error {
	for j := range x {
		if !(x[j] >= p.Lower[j] && x[j] <= p.Upper[j]) {
			return fmt.Errorf("column %d is %g, outside [%g, %g]", j, x[j], p.Lower[j], p.Upper[j])
		}
	}
	for i, row := range p.Rows {
		size := 0.0
		for k, j := range row.Index {
			size += math.Abs(row.Value[k] * x[j])
		}
		if value := row.Activity(x); max(row.Lower-value, value-row.Upper) > accuracy*size {
			return fmt.Errorf("row %d is %g, outside [%g, %g]", i, value, row.Lower, row.Upper)
		}
	}
	return nil
}

// recession is p with every finite bound at zero.
func recession(p lp.Problem) lp.Problem {
	cone := func(bound float64) float64 {
		if math.IsInf(bound, 0) {
			return bound
		}
		return 0
	}
	var q lp.Problem
	for j := range p.Cost {
		q.Lower, q.Upper = append(q.Lower, cone(p.Lower[j])), append(q.Upper, cone(p.Upper[j]))
	}
	for _, row := range p.Rows {
		row.Lower, row.Upper = cone(row.Lower), cone(row.Upper)
		q.Rows = append(q.Rows, row)
	}
	return q
}

// dualBound is the bound that weak duality gives, and the size of its terms.
func dualBound(p lp.Problem, cost, duals []float64) (bound, size float64, err error) {
	add := func(price, lower, upper float64) {
		if price != 0 {
			term := min(price*lower, price*upper)
			bound, size = bound+term, size+math.Abs(term)
		}
	}
	reduced, terms := make([]float64, len(cost)), make([]float64, len(cost))
	for i, row := range p.Rows {
		add(duals[i], row.Lower, row.Upper)
		for k, j := range row.Index {
			reduced[j] -= duals[i] * row.Value[k]
			terms[j] += math.Abs(duals[i] * row.Value[k])
		}
	}
	for j, c := range cost {
		if d := c + reduced[j]; math.Abs(d) > accuracy/10*(math.Abs(c)+terms[j]) {
			add(d, p.Lower[j], p.Upper[j])
		}
	}
	if math.IsInf(size, 0) {
		err = fmt.Errorf("a multiplier points to a missing bound")
	}
	return bound, size, err
}
