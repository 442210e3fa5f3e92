package pdhg

import (
	"cmp"
	"math"

	"kaplan/internal/lp/barrier"
)

// New prepares steps for p, whose last columns are the rows' logicals. A logical with one bound becomes the
// sign of its row's multiplier; only that of a range stays a column.
func New(p *barrier.Problem) *Solver {
	s := &Solver{problem: p, work: StepWork(p)}
	n := len(p.Columns) - p.Rows
	columnLengths, rowLengths := make([]int32, 0, n), make([]int32, p.Rows)
	for j, column := range p.Columns {
		if j < n || p.Lower[j] < p.Upper[j] && !math.IsInf(p.Upper[j]-p.Lower[j], 0) {
			s.columns, columnLengths = append(s.columns, int32(j)), append(columnLengths, int32(len(column)))
			for _, e := range column {
				rowLengths[e.Index]++
			}
		}
	}
	var nextInColumn, nextInRow []int32
	s.primal, s.columnPlace, nextInColumn = newSide(columnLengths)
	s.dual, s.rowPlace, nextInRow = newSide(rowLengths)
	columnUnit, rowUnit := s.units()
	for i, unit := range rowUnit {
		at, lower, upper := s.rowPlace[i], p.Lower[n+i], p.Upper[n+i]
		s.dual.unit[at], s.dual.lower[at], s.dual.upper[at] = unit, math.Inf(-1), math.Inf(1)
		switch noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0); {
		case noLower && noUpper:
			s.dual.lower[at], s.dual.upper[at] = 0, 0
		case noLower:
			s.dual.gain[at], s.dual.lower[at] = -upper*unit, 0
		case noUpper:
			s.dual.gain[at], s.dual.upper[at] = -lower*unit, 0
		case lower == upper:
			s.dual.gain[at] = -lower * unit
		}
	}
	for k, j := range s.columns {
		at, unit, x := s.columnPlace[k], columnUnit[k], s.primal
		x.unit[at], x.gain[at], x.lower[at], x.upper[at] = unit, -p.Cost[j]*unit, p.Lower[j]/unit, p.Upper[j]/unit
		x.anchor[at] = min(max(0, x.lower[at]), x.upper[at])
		for _, e := range p.Columns[j] {
			value := e.Value * unit * rowUnit[e.Index]
			s.primal.put(at, nextInColumn, s.rowPlace[e.Index], value)
			s.dual.put(s.rowPlace[e.Index], nextInRow, at, -value)
		}
	}
	s.weight = s.primal.size() / s.dual.size()
	s.measure()
	return s
}

// units bring the matrix's norm to at most one (Pock and Chambolle 2011).
func (s *Solver) units() (column, row []float64) {
	column, row = make([]float64, len(s.columns)), make([]float64, s.problem.Rows)
	for k, j := range s.columns {
		for _, e := range s.problem.Columns[j] {
			column[k] += math.Abs(e.Value)
			row[e.Index] += math.Abs(e.Value)
		}
	}
	for _, sums := range [][]float64{column, row} {
		for k, sum := range sums {
			sums[k] = 1 / math.Sqrt(cmp.Or(sum, 1))
		}
	}
	return column, row
}

// Point is the anchor, in the problem's own terms.
func (s *Solver) Point() *barrier.Point {
	p := s.problem
	point, n := &barrier.Point{X: make([]float64, len(p.Columns)), Reduced: make([]float64, len(p.Columns))}, len(p.Columns)-p.Rows
	for i, at := range s.rowPlace {
		y := s.dual
		value := (y.slope[at] - y.gain[at]) / y.unit[at]
		if y.anchor[at] != 0 {
			value = math.Inf(int(math.Copysign(1, y.anchor[at])))
		}
		point.X[n+i], point.Reduced[n+i] = min(max(value, p.Lower[n+i]), p.Upper[n+i]), -y.anchor[at]*y.unit[at]
	}
	for k, j := range s.columns {
		at, x := s.columnPlace[k], s.primal
		switch point.Reduced[j] = -x.slope[at] / x.unit[at]; x.anchor[at] {
		case x.lower[at]:
			point.X[j] = p.Lower[j]
		case x.upper[at]:
			point.X[j] = p.Upper[j]
		default:
			point.X[j], point.Reduced[j] = x.anchor[at]*x.unit[at], 0
		}
	}
	return point
}
