package simplex

import (
	"cmp"
	"math"
	"slices"

	"kaplan/internal/lp/lu"
)

// The bound-flipping ratio test of Fourer 1994, with the tolerances of Harris 1973, as
// Koberstein 2005 combines them.

// breakpoint is a nonbasic variable whose reduced cost the dual step drives
// towards the wrong sign.
type breakpoint struct {
	variable int32
	alpha    float64 // its entry in the pivot row
	size     float64 // |alpha|
	room     float64 // its reduced cost, signed so that positive is feasible
}

const (
	// sortAfter is the number of groups after which sorting beats rescanning.
	sortAfter = 6
	// stableShare is how large a pivot must be beside those passed over.
	stableShare = 0.1
)

// ratioTest is the bound-flipping test with Harris's tolerance. It passes groups
// of breakpoints while flipping them leaves the row violated, and takes the
// largest pivot of the last group that has a good one. It returns the entering
// variable's breakpoint and those to flip; ok is false if the row has no pivot.
func (s *Solver) ratioTest(violation, least float64) (entering breakpoint, flips []breakpoint, ok bool) {
	points := s.collectBreakpoints(violation, least)
	slope, largest := math.Abs(violation), 0.0
	for passed, group := 0, 0; passed < len(points) && slope > s.primalTol; group++ {
		rest := points[passed:]
		if group == sortAfter {
			slices.SortFunc(rest, func(a, b breakpoint) int { return cmp.Compare(a.room/a.size, b.room/b.size) })
		}
		members := rest[:s.nextGroup(rest, group >= sortAfter)]
		if len(members) == 0 {
			break
		}
		best := members[0]
		for _, p := range members {
			slope -= p.size * s.span(p)
			if p.size > best.size {
				best = p
			}
		}
		largest = max(largest, best.size)
		if best.size >= stableShare*min(largest, 1) {
			entering, flips, ok = best, points[:passed], true
		}
		passed += len(members)
	}
	return entering, flips, ok
}

// span is how far a flip would move a variable. Flips to far bounds would cost
// accuracy, so they count as endless.
func (s *Solver) span(p breakpoint) float64 {
	if span := s.upper[p.variable] - s.lower[p.variable]; span < farBound {
		return span
	}
	return math.Inf(1)
}

// collectBreakpoints lists the breakpoints with pivots above least, leaving out
// many that lie beyond one whose flip alone would mend the violation.
func (s *Solver) collectBreakpoints(violation, least float64) []breakpoint {
	points, limit, sign := s.breakpoints[:0], math.Inf(1), math.Copysign(1, violation)
	for rest := s.pivotRow; ; {
		k, p := nextBreakpoint(rest, s.state, s.reduced, sign, least, limit)
		if k < 0 {
			s.breakpoints = points
			return points
		}
		points, rest = append(points, p), rest[k+1:]
		if reach := max(p.room, 0) + s.dualTol; reach < limit*p.size && p.size*s.span(p) >= sign*violation {
			limit = reach / p.size
		}
	}
}

// nextBreakpoint finds the first within a limit, or gives -1. Alone, the loop keeps to the registers.
func nextBreakpoint(row []lu.Entry, state []State, reduced []float64, sign, least, limit float64) (int, breakpoint) {
	reduced = reduced[:len(state)]
	for k, e := range row {
		direction := float64(state[e.Index])
		if state[e.Index] == AtZero {
			direction = math.Copysign(1, sign*e.Value)
		}
		if size, room := sign*direction*e.Value, direction*reduced[e.Index]; one(room <= limit*size)&one(size > least) != 0 {
			return k, breakpoint{e.Index, e.Value, size, room}
		}
	}
	return -1, breakpoint{}
}

// nextGroup moves to the front the breakpoints that the longest step within the
// tolerance reaches, and returns their number.
func (s *Solver) nextGroup(points []breakpoint, sorted bool) int {
	step := math.Inf(1)
	for k, p := range points {
		if sorted && p.room/p.size > step {
			return k
		}
		if p.room+s.dualTol < step*p.size {
			step = max(p.room+s.dualTol, 0) / p.size
		}
	}
	count := 0
	for k, p := range points {
		if p.room/p.size <= step {
			points[k], points[count] = points[count], p
			count++
		}
	}
	return count
}

// flip moves the given variables to their other bounds.
func (s *Solver) flip(points []breakpoint) {
	if len(points) == 0 {
		return
	}
	s.flips.Reset(s.m)
	for _, p := range points {
		j := int(p.variable)
		before := s.x[j]
		s.rest(j, -s.state[j])
		change := s.x[j] - before
		s.objective += change * s.reduced[j]
		for _, e := range s.columns[j] {
			s.flips.Add(e.Index, change*e.Value)
		}
	}
	s.factors.Solve(&s.flips)
	s.moveBasics(&s.flips, 1)
}
