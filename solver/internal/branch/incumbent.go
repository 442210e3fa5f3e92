package branch

import (
	"math"
	"slices"
)

// incumbent is a worker's best point, in the given problem's columns. Its nested searches share it.
type incumbent struct {
	best        []float64
	upper       float64
	closing     float64 // the least lower bound that closes the gap
	unannounced bool

	completion *completion
	completed  map[string]float64 // bounds by assignment, with curved constraints

	logs     bool // it is a scout's
	findings []finding
	clock    int // the work of the searches around a nested one
}

// finding is a point, and the work after which a scout had it.
type finding struct {
	point     []float64
	objective float64
	work      int
}

func (in *incumbent) fork() *incumbent {
	return &incumbent{best: in.best, upper: in.upper, closing: in.closing}
}

func (in *incumbent) adopt(other *incumbent) {
	if other.upper < in.upper {
		in.best, in.upper, in.closing, in.unannounced = other.best, other.upper, other.closing, true
	}
}

// lattice says that every objective is offset plus a multiple of step. A zero
// step says nothing.
type lattice struct{ step, offset float64 }

func findLattice(cost []float64, offset float64, d *domain) lattice {
	l := lattice{offset: offset}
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

// ceiling is an objective above which every point is as bad as the incumbent, or worse.
func (s *search) ceiling() float64 {
	if cutoff := s.cutoff(); s.lattice.lift(cutoff) >= s.upper-s.lattice.margin(s.upper) && s.lattice.step > 0 {
		return cutoff
	}
	return s.upper
}

// closingBound finds by bisection the least bound that the caller accepts.
func (s *search) closingBound() float64 {
	s.caller.Lock()
	defer s.caller.Unlock()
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

// rounded copies a point of the given problem with its integer columns made exact.
func (s *search) rounded(x []float64) []float64 {
	point := slices.Clone(x)
	for j, integer := range s.given.Integer {
		if integer {
			point[j] = math.Round(x[j]) + 0 // no negative zero
		}
	}
	return point
}

// offer rounds x, finds the best continuous values to go with its integers, and
// keeps the result if it is the best so far. It returns a bound for the points
// with those integers: +Inf if there are none, and -Inf if it learnt nothing.
func (s *search) offer(x []float64) float64 { return s.offerGiven(s.expand(x)) }

func (s *search) offerGiven(x []float64) float64 {
	point := s.rounded(x)
	for j, integer := range s.given.Integer {
		if integer && !(point[j] >= wholeAbove(s.given.LP.Lower[j]) && point[j] <= wholeBelow(s.given.LP.Upper[j])) {
			return math.Inf(1)
		}
		if integer && math.Abs(point[j]) > largestWhole {
			return math.Inf(-1)
		}
	}
	if s.Curves != nil {
		return s.completeCurved(point)
	}
	return s.completeLinear(point)
}

// consider keeps a point with exact integers if it passes the caller's check.
func (s *search) consider(point []float64) {
	if objective, ok := s.check(point); ok {
		s.keep(point, objective)
	}
}

func (s *search) check(point []float64) (objective float64, ok bool) {
	if s.given.Accept != nil {
		s.caller.Lock()
		defer s.caller.Unlock()
		return s.given.Accept(point)
	}
	return s.objective(point), s.Curves == nil || len(s.Curves.Cuts(point)) == 0
}

func (s *search) objective(x []float64) (sum float64) {
	for j, c := range s.given.LP.Cost {
		sum += c * x[j]
	}
	return sum
}

func (s *search) keep(point []float64, objective float64) {
	if objective < s.upper {
		s.best, s.upper, s.unannounced = point, objective, true
		if s.closing = s.closingBound(); s.logs {
			s.findings = append(s.findings, finding{point, objective, s.clock + s.work()})
		}
		s.report()
	}
}

// objectiveSize is the sum of the sizes of the objective's terms at x.
func (s *search) objectiveSize(x []float64) float64 {
	sum := math.Abs(s.offset)
	for j, c := range s.LP.Cost {
		sum += math.Abs(c * x[j])
	}
	return sum
}
