package newton

import (
	"math"
	"slices"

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
	if s.mu = s.typicalChange(); s.mu == 0 {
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
	tether := 0.0
	if math.IsInf(upper-lower, 0) && k < s.n {
		tether = tetherSlope / s.length[k]
	}
	least := 1e-12 * s.length[k] // a narrow range far from zero may round onto its bound
	if expr.IsFinite(lower) {
		s.barriers = append(s.barriers, barrier{index: k, side: 1, bound: lower, tether: tether, room: max(s.v[k]-lower, least)})
	}
	if expr.IsFinite(upper) {
		s.barriers = append(s.barriers, barrier{index: k, side: -1, bound: upper, tether: tether, room: max(upper-s.v[k], least)})
	}
}

// spread restarts from farther out, when the step under way shows that the sizes were
// guessed too small: every room and price becomes as large as the step would make it.
func (s *Solver) spread() bool {
	before, rooms := slices.Clone(s.v), make([]float64, len(s.barriers))
	for k, d := range s.move.v {
		if !s.isBoxed(k) {
			s.length[k] = max(s.length[k], math.Abs(d))
		}
	}
	s.shareLengths()
	for i := range s.barriers {
		b := &s.barriers[i]
		if rooms[i] = b.room; !s.isBoxed(b.index) {
			rooms[i] = max(b.room, s.length[b.index])
			s.v[b.index] = b.bound + b.side*rooms[i]
		}
	}
	size := s.ObjectiveSize
	if !s.Evaluate(s.v[:s.n]) || !s.Differentiate() || !s.exact && s.ObjectiveSize > 1e12*size {
		s.v = before
		s.Evaluate(s.v[:s.n])
		return s.Differentiate()
	}
	s.measureLengths()
	products := make([]float64, len(s.barriers))
	for i := range s.barriers {
		b := &s.barriers[i]
		b.room, products[i] = rooms[i], rooms[i]*max(b.price, math.Abs(b.dPrice))
	}
	slices.Sort(products)
	s.mu = max(s.typicalChange(), products[len(products)*9/10])
	for i := range s.barriers {
		b := &s.barriers[i]
		b.price, b.tether = s.mu/b.room, min(b.tether, tetherSlope/b.room)
	}
	clear(s.Y)
	s.priceInequalities()
	return true
}

// shareLengths lengthens each variable to where it matters in the rows that it stands in.
func (s *Solver) shareLengths() {
	for range 3 {
		logs, count := make([]float64, s.n), make([]float64, s.n)
		for i := range s.program.Rows {
			row, largest := &s.Rows[i], 0.0
			for k, j := range row.Index {
				largest = max(largest, math.Abs(row.Value[k])*s.length[j])
			}
			s.length[s.n+i] = max(s.length[s.n+i], largest)
			for k, j := range row.Index {
				logs[j] += math.Log(largest / math.Abs(row.Value[k]))
				count[j]++
			}
		}
		for j := range logs {
			if count[j] > 0 && !s.isBoxed(j) {
				s.length[j] = max(s.length[j], math.Exp(logs[j]/count[j])/3)
			}
		}
	}
}

func (s *Solver) isBoxed(k int) bool {
	if k < s.n {
		return expr.IsFinite(s.program.Space.Upper[k] - s.program.Space.Lower[k])
	}
	return expr.IsFinite(s.Rows[k-s.n].Upper - s.Rows[k-s.n].Lower)
}

// typicalChange is about how much the objective changes over one variable's length.
func (s *Solver) typicalChange() float64 {
	mean, largest := 0.0, 0.0
	for j, g := range s.Gradient {
		change := (math.Abs(g) + math.Abs(s.curvature[j])*s.length[j]/10) * s.length[j]
		mean, largest = mean+change/float64(s.n), max(largest, change)
	}
	return math.Sqrt(mean * largest)
}
