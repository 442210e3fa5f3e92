package branch

import (
	"math"
	"slices"

	"kaplan/internal/linear"
	"kaplan/internal/simplex"
)

// triedLimit caps the memory of assignments already completed.
const triedLimit = 1 << 20

// incumbent is the best point so far, shared with nested searches.
type incumbent struct {
	best    []float64
	upper   float64
	closing float64 // the least lower bound that closes the gap

	given      linear.Problem  // before any presolve
	completion *simplex.Solver // of given, for solves with the integers fixed
	tried      map[uint64]bool
}

// lattice says that every objective is offset plus a multiple of step. A zero
// step says nothing.
type lattice struct{ step, offset float64 }

func findLattice(cost []float64, d *domain) lattice {
	var l lattice
	var moving []float64
	for j, c := range cost {
		switch {
		case c == 0:
		case d.fixed(j):
			l.offset += c * d.lower[j]
		case d.integer[j]:
			moving = append(moving, c)
		default:
			return lattice{}
		}
	}
	l.step = commonStep(moving)
	return l
}

// margin is the error allowed in a bound of this size.
func (l lattice) margin(bound float64) float64 {
	return stepTolerance*l.step + rowTolerance*(math.Abs(bound)+math.Abs(l.offset))
}

// lift raises a bound to the next possible objective.
func (l lattice) lift(bound float64) float64 {
	if l.step == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return max(bound, l.offset+l.step*math.Ceil((bound-l.margin(bound)-l.offset)/l.step))
}

// cutoff is the bound from which a node is not worth exploring.
func (s *search) cutoff() float64 {
	l := s.lattice
	if l.step == 0 || s.best == nil {
		return s.closing
	}
	// The last possible objective that would leave the gap open.
	last := l.offset + l.step*(math.Ceil((s.closing-l.offset)/l.step-roundoff*math.Abs(s.closing/l.step))-1)
	return min(s.closing, last+2*l.margin(last))
}

// closingBound finds by bisection the least bound that the caller accepts.
func (s *search) closingBound() float64 {
	open, closed := s.upper-1-math.Abs(s.upper), s.upper
	for range 100 {
		if middle := open + (closed-open)/2; s.Closed(middle, s.upper) {
			closed = middle
		} else {
			open = middle
		}
	}
	return closed
}

// rounded copies x with its integer columns made exact.
func (s *search) rounded(x []float64) []float64 {
	point := slices.Clone(x)
	for _, j := range s.integers {
		point[j] = math.Round(x[j]) + 0 // no negative zero
	}
	return point
}

// offer rounds x, finds the best continuous values to go with its integers, and
// keeps the result if it is the best so far. It reports whether those integers
// are proved to allow no point.
func (s *search) offer(x []float64) (impossible bool) {
	point := s.rounded(x)
	for _, j := range s.integers {
		if !(point[j] >= wholeAbove(s.given.Lower[j]) && point[j] <= wholeBelow(s.given.Upper[j])) {
			return true
		}
	}
	switch {
	case s.Curves != nil:
		s.completeCurved(point)
		return false
	case len(s.integers) < len(point):
		return s.completeLinear(point)
	case slices.ContainsFunc(s.given.Rows, func(row linear.Row) bool { return violates(row, point) }):
		return true
	}
	s.consider(point)
	return false
}

func (s *search) completeLinear(point []float64) (impossible bool) {
	if s.completion == nil {
		s.completion = simplex.New(s.given)
	}
	for _, j := range s.integers {
		s.completion.SetBounds(j, point[j], point[j])
	}
	solution := s.completion.Solve(s.ctx)
	s.work += solution.Iterations + 20
	if solution.Status == linear.Optimal || solution.Status == linear.Unbounded {
		s.consider(solution.X)
	}
	return solution.Status == linear.Infeasible
}

func (s *search) completeCurved(point []float64) {
	key := uint64(0)
	for _, j := range s.integers {
		key = (key ^ math.Float64bits(point[j]) ^ key>>29) * 0x9e3779b97f4a7c15
		key ^= key >> 32
	}
	if s.tried[key] {
		return
	}
	if len(s.tried) >= triedLimit {
		clear(s.tried)
	}
	s.tried[key] = true
	s.work += 200
	completed, objective, cuts, ok := s.Curves.Complete(s.ctx, point)
	if s.lp != nil {
		s.addCuts(cuts)
	}
	if s.lp == nil || s.nested {
		s.supports = append(s.supports, cuts...)
	}
	if ok {
		s.keep(slices.Clone(completed), objective)
	}
}

// consider keeps a point with exact integers if it passes the caller's check.
func (s *search) consider(point []float64) {
	if objective, ok := s.check(point); ok {
		s.keep(point, objective)
	}
}

func (s *search) check(point []float64) (objective float64, ok bool) {
	if s.Accept != nil {
		return s.Accept(point)
	}
	for j, c := range s.given.Cost {
		objective += c * point[j]
	}
	return objective, s.Curves == nil || len(s.Curves.Cuts(point)) == 0
}

func (s *search) keep(point []float64, objective float64) {
	if objective < s.upper {
		s.best, s.upper = point, objective
		s.closing = s.closingBound()
		s.report()
	}
}

// objectiveSize is the sum of the sizes of the objective's terms at x.
func (s *search) objectiveSize(x []float64) float64 {
	sum := 0.0
	for j, c := range s.LP.Cost {
		sum += math.Abs(c * x[j])
	}
	return sum
}
