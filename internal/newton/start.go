package newton

import (
	"math"

	"kaplan/internal/expr"
)

// findStart settles on a point strictly inside the box where everything is finite.
func (s *Solver) findStart(given []float64) bool {
	depths := []float64{1, 0.1, 1e-3, 1e-6, 10, 0.37}
	if given != nil {
		depths = append([]float64{1e-2}, depths...)
	}
	best := math.Inf(1)
	for _, depth := range depths {
		x := s.startAt(given, depth)
		if !s.Evaluate(x) || !s.Differentiate() {
			continue
		}
		// An exponential far up its slope costs a step for each factor of e.
		size := s.ObjectiveSize
		for _, activity := range s.Activity {
			size = max(size, math.Abs(activity))
		}
		if size < best {
			best = size
			copy(s.v, x)
		}
		if best < 1e20 {
			return true
		}
	}
	return expr.IsFinite(best) && s.Evaluate(s.v[:s.n]) && s.Differentiate()
}

func (s *Solver) startAt(given []float64, depth float64) []float64 {
	x := s.program.Start(given, depth)
	if depth == 0.37 { // a formula may be undefined at zero itself
		for j, size := range s.program.Sizes() {
			x[j] += size * depth * (1 + float64(j%7)/7)
		}
		x = s.program.Inside(x, 0.1)
	}
	return x
}

// centre gives the rows slacks, and every barrier the same product of room and price.
func (s *Solver) centre(warm bool) {
	s.measureLengths()
	box := s.program.Space
	for j := range s.n {
		s.addBarriers(j, box.Lower[j], box.Upper[j])
	}
	depth := 0.3
	if warm {
		depth = 1e-2
	}
	for i := range s.Rows {
		row, k := &s.Rows[i], s.n+i
		margin := min(max(depth*s.length[k], s.Excess(i)), (row.Upper-row.Lower)/2)
		s.v[k] = min(max(s.Activity[i], row.Lower+margin), row.Upper-margin)
		s.addBarriers(k, row.Lower, row.Upper)
	}
	s.weights[0] = 1
	s.Tape.Hessian(s.weights)
	s.system.hessianDiagonal(s.curvature)
	mean, largest := 0.0, 0.0
	for j, g := range s.Gradient {
		change := (math.Abs(g) + math.Abs(s.curvature[j])*s.length[j]/10) * s.length[j]
		mean, largest = mean+change/float64(s.n), max(largest, change)
	}
	if s.mu = math.Sqrt(mean * largest); s.mu == 0 {
		s.mu = 1
	}
	if warm {
		s.mu *= depth
	}
	for i := range s.barriers {
		s.barriers[i].price = s.mu / s.barriers[i].room
	}
	s.priceInequalities()
}

func (s *Solver) addBarriers(k int, lower, upper float64) {
	if lower == upper {
		return
	}
	least := 1e-12 * s.length[k] // a narrow range far from zero may round onto its bound
	if expr.IsFinite(lower) {
		s.barriers = append(s.barriers, barrier{index: k, side: 1, bound: lower, room: max(s.v[k]-lower, least)})
	}
	if expr.IsFinite(upper) {
		s.barriers = append(s.barriers, barrier{index: k, side: -1, bound: upper, room: max(upper-s.v[k], least)})
	}
}
