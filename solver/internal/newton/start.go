package newton

import (
	"math"
	"slices"

	"kaplan/internal/expr"
)

// findStart settles on a point strictly inside the box where everything is finite.
func (s *Solver) findStart(given []float64) bool {
	depths := startDepths
	if given != nil {
		depths = append([]float64{warmDepth}, depths...)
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
		if best < largestStart {
			return true
		}
	}
	return expr.IsFinite(best) && s.Evaluate(s.v[:s.n]) && s.Differentiate()
}

func (s *Solver) startAt(given []float64, depth float64) []float64 {
	x := s.program.Start(given, depth)
	if depth == offsetDepth { // a formula may be undefined at zero itself
		for j, size := range s.program.Sizes() {
			x[j] += size * depth * (1 + float64(j%7)/7)
		}
		x = s.program.Inside(x, 0.1)
	}
	return x
}

// centre gives the rows slacks, and every barrier the same product of slack and multiplier.
func (s *Solver) centre(warm bool) {
	s.measureLengths()
	box := s.program.Space
	for j := range s.n {
		s.addBarriers(j, box.Lower[j], box.Upper[j])
	}
	depth := coldDepth
	if warm {
		depth = warmDepth
	}
	for i := range s.Rows {
		row, k := &s.Rows[i], s.n+i
		margin := min(max(depth*s.length[k], s.Excess(i)), (row.Upper-row.Lower)/2)
		s.v[k] = min(max(s.Activity[i], row.Lower+margin), row.Upper-margin)
		s.addBarriers(k, row.Lower, row.Upper)
	}
	s.weighBarriers()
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
		s.barriers[i].multiplier = s.mu / s.barriers[i].slack
	}
	s.setRowMultipliers()
}

// weighBarriers keeps the path away from a few convex curves among many flat limits. With equal
// weights it would hug them, where only short steps stay inside.
func (s *Solver) weighBarriers() {
	var curved []*barrier
	for i := range s.barriers {
		if k := s.barriers[i].index - s.n - len(s.program.Rows); k >= 0 && s.strategy != Nonconvex && !s.program.Space.IsAffine(s.program.Curves[k].Node) {
			curved = append(curved, &s.barriers[i])
		}
	}
	flat := float64(len(s.barriers) - len(curved))
	s.totalWeight = flat
	for _, b := range curved {
		b.weight = max(1, curvesShare*flat/float64(len(curved)))
		s.totalWeight += b.weight
	}
}

func (s *Solver) addBarriers(k int, lower, upper float64) {
	if lower == upper {
		return
	}
	linearDamping := 0.0
	if math.IsInf(upper-lower, 0) && k < s.n {
		linearDamping = linearDampingSlope / s.length[k]
	}
	least := leastSlack * s.length[k] // a narrow range far from zero may round onto its bound
	if expr.IsFinite(lower) {
		s.barriers = append(s.barriers, barrier{index: k, side: 1, bound: lower, weight: 1, linearDamping: linearDamping, slack: max(s.v[k]-lower, least)})
	}
	if expr.IsFinite(upper) {
		s.barriers = append(s.barriers, barrier{index: k, side: -1, bound: upper, weight: 1, linearDamping: linearDamping, slack: max(upper-s.v[k], least)})
	}
}

// restartWider starts again from farther out, when the step under way shows that the sizes were
// guessed too small: every slack and multiplier becomes as large as the step would make it.
func (s *Solver) restartWider() bool {
	before, slacks := slices.Clone(s.v), make([]float64, len(s.barriers))
	for k, d := range s.move.v {
		if !s.isBoxed(k) {
			s.length[k] = max(s.length[k], math.Abs(d))
		} else if k < s.n && s.exact {
			lower, upper := s.program.Space.Lower[k], s.program.Space.Upper[k]
			depth := min(math.Abs(d), (upper-lower)/2)
			s.v[k] = min(max(s.v[k], lower+depth), upper-depth)
		}
	}
	s.shareLengths()
	for i := range s.barriers {
		b := &s.barriers[i]
		if slacks[i] = b.slack; !s.isBoxed(b.index) {
			slacks[i] = max(b.slack, s.length[b.index])
			s.v[b.index] = b.bound + b.side*slacks[i]
		} else if s.v[b.index] != before[b.index] {
			slacks[i] = b.side * (s.v[b.index] - b.bound)
		}
	}
	size := s.ObjectiveSize
	if !s.Evaluate(s.v[:s.n]) || !s.Differentiate() || !s.exact && s.ObjectiveSize > largestGrowth*size {
		s.v = before
		s.Evaluate(s.v[:s.n])
		return s.Differentiate()
	}
	s.measureLengths()
	products := make([]float64, len(s.barriers))
	for i := range s.barriers {
		b := &s.barriers[i]
		b.slack, products[i] = slacks[i], slacks[i]*max(b.multiplier, math.Abs(b.dMultiplier))/b.weight
	}
	slices.Sort(products)
	s.mu = max(s.typicalChange(), products[len(products)*9/10])
	for i := range s.barriers {
		b := &s.barriers[i]
		b.multiplier, b.linearDamping = s.mu/b.slack, min(b.linearDamping, linearDampingSlope/b.slack)
	}
	clear(s.Y)
	s.setRowMultipliers()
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
