package simplex

import (
	"math"

	"kaplan/internal/lp/lu"
)

// Dual steepest edge: Forrest and Goldfarb 1992.

// infeasibleRows lists the rows whose basic variable may be out of bounds.
type infeasibleRows struct {
	list   []int32
	listed []uint8 // by row: 1 or 0
	next   int     // where the next search starts
}

func (f *infeasibleRows) reset(m int) {
	f.list, f.listed, f.next = sized(f.list, m+1)[:0], sized(f.listed, m), 0
	clear(f.listed)
}

func (f *infeasibleRows) add(r int32) {
	if f.listed[r] == 0 {
		f.listed[r] = 1
		f.list = append(f.list, r)
	}
}

// one is 1 or 0. Arithmetic on it takes the place of a branch that would be mispredicted half the time.
func one(holds bool) uint8 {
	if holds {
		return 1
	}
	return 0
}

// violation is how far row r's basic variable lies above its upper bound or,
// with a minus sign, below its lower one.
func (s *Solver) violation(r int32) float64 {
	value := s.value[r]
	if value < s.basicLower[r] {
		return value - s.basicLower[r]
	}
	if value > s.basicUpper[r] {
		return value - s.basicUpper[r]
	}
	return 0
}

func (s *Solver) checkRow(r int32) {
	if math.Abs(s.violation(r)) > s.primalTol {
		s.infeasible.add(r)
	}
}

// excuse accepts row r's violation until the values are next computed.
func (s *Solver) excuse(r int) {
	s.basicLower[r], s.basicUpper[r] = min(s.basicLower[r], s.value[r]), max(s.basicUpper[r], s.value[r])
}

// steepestRow returns the row with the largest violation for its weight, or -1.
func (s *Solver) steepestRow() int {
	f := &s.infeasible
	for len(f.list) > 0 {
		if f.next >= len(f.list) || len(f.list) <= pricingWindow {
			f.next = 0
		}
		window := f.list[f.next:min(f.next+pricingWindow, len(f.list))]
		best, kept := s.steepestOf(window)
		// The rows at the end fill the places of those that have become feasible.
		gone := len(window) - kept
		copy(window[kept:], f.list[max(len(f.list)-gone, f.next+len(window)):])
		if f.list, f.next = f.list[:len(f.list)-gone], f.next+kept; best >= 0 {
			return best
		}
	}
	return -1
}

// steepestOf also moves the rows that are still infeasible to the front, and counts them.
func (s *Solver) steepestOf(rows []int32) (best, kept int) {
	values, tolerance := s.value, s.primalTol
	lower, upper, weights, listed := s.basicLower[:len(values)], s.basicUpper[:len(values)], s.weight[:len(values)], s.infeasible.listed[:len(values)]
	best, bestMerit := -1, -1.0
	for _, r := range rows {
		below, above := lower[r]-values[r], values[r]-upper[r]
		violation := [2]float64{below, above}[one(above > below)&1]
		outside := one(violation > tolerance)
		rows[kept], listed[r], kept = r, outside, kept+int(outside)
		if merit := violation * violation; outside&one(merit > bestMerit*weights[r]) != 0 {
			best, bestMerit = int(r), merit/weights[r]
		}
	}
	return best, kept
}

// chooseLeaving picks the leaving row, or -1, and computes its inverseRow. That
// gives the row's true weight, and the choice is made again if it was far off.
func (s *Solver) chooseLeaving() int {
	for tries := 0; ; tries++ {
		r := s.steepestRow()
		if r < 0 {
			return r
		}
		s.factors.InverseRow(r, &s.inverseRow)
		weight, size := measureRow(&s.inverseRow, s.rowSize)
		believed := s.weight[r]
		s.weight[r] = max(weight, leastWeight)
		if math.Abs(s.violation(int32(r))) <= roundoff*size {
			s.excuse(r)
		} else if believed >= weight/4 || tries >= 8 {
			return r
		}
	}
}

// measureRow gives a row of the inverse's squared length, and the largest of the sums that it draws on.
func measureRow(row *lu.Vector, sizes []float64) (weight, size float64) {
	values := row.Values[:len(sizes)]
	for _, i := range row.Index {
		y := values[i]
		if weight += y * y; sizes[i] > size {
			size = max(size, min(math.Abs(y), 1)*sizes[i])
		}
	}
	return weight, size
}

// updateWeights applies the steepest-edge recurrence for a pivot in row r.
func (s *Solver) updateWeights(r int) {
	s.edge.Reset(s.m)
	s.edge.Index = append(s.edge.Index, s.inverseRow.Index...)
	weights := s.weight
	row, column, edge := s.inverseRow.Values[:len(weights)], s.column.Values[:len(weights)], s.edge.Values[:len(weights)]
	if 8*len(s.edge.Index) > len(row) {
		copy(edge, row)
	} else {
		for _, i := range s.edge.Index {
			edge[i] = row[i]
		}
	}
	s.factors.Solve(&s.edge)
	pivot := column[r]
	leaving, cross := weights[r]/(pivot*pivot), -2/pivot
	for _, i := range s.column.Index {
		weight := weights[i] + column[i]*(leaving*column[i]+cross*edge[i])
		if !(weight > leastWeight) {
			weight = leastWeight
		}
		weights[i] = weight
	}
	weights[r] = max(leaving, leastWeight)
}
