package simplex

import "math"

// Dual steepest edge: Forrest and Goldfarb 1992.

// infeasibleRows lists the rows whose basic variable may be out of bounds.
type infeasibleRows struct {
	list   []int32
	listed []bool
	next   int // where the next search starts
}

func (f *infeasibleRows) reset(m int) {
	f.list, f.listed, f.next = f.list[:0], sized(f.listed, m), 0
	clear(f.listed)
}

func (f *infeasibleRows) add(r int32) {
	if !f.listed[r] {
		f.listed[r] = true
		f.list = append(f.list, r)
	}
}

func (f *infeasibleRows) removeAt(k int) {
	last := len(f.list) - 1
	f.listed[f.list[k]] = false
	f.list[k] = f.list[last]
	f.list = f.list[:last]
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
	best, bestMerit := -1, 0.0
	k := f.next
	for seen := 0; seen < min(len(f.list), pricingWindow); {
		if k >= len(f.list) {
			k = 0
		}
		r := f.list[k]
		violation := s.violation(r)
		if math.Abs(violation) <= s.primalTol {
			f.removeAt(k)
			continue
		}
		if merit := violation * violation; best < 0 || merit > bestMerit*s.weight[r] {
			best, bestMerit = int(r), merit/s.weight[r]
		}
		k++
		seen++
	}
	if f.next = 0; len(f.list) > pricingWindow {
		f.next = k
	}
	return best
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
		weight, size := 0.0, 0.0
		for _, i := range s.inverseRow.Index {
			y := math.Abs(s.inverseRow.Values[i])
			weight += y * y
			if y*s.rowSize[i] > size {
				size = max(size, min(y, 1)*s.rowSize[i])
			}
		}
		believed := s.weight[r]
		s.weight[r] = max(weight, leastWeight)
		if math.Abs(s.violation(int32(r))) <= roundoff*size {
			s.excuse(r)
		} else if believed >= weight/4 || tries >= 8 {
			return r
		}
	}
}

// updateWeights applies the steepest-edge recurrence for a pivot in row r.
func (s *Solver) updateWeights(r int) {
	s.edge.Reset(s.m)
	s.edge.Index = append(s.edge.Index, s.inverseRow.Index...)
	for _, i := range s.edge.Index {
		s.edge.Values[i] = s.inverseRow.Values[i]
	}
	s.factors.Solve(&s.edge)
	column, edge, weights := s.column.Values, s.edge.Values, s.weight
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
