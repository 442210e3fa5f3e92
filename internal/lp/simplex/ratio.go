package simplex

import (
	"cmp"
	"math"
	"slices"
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
	points := s.collectBreakpoints(math.Copysign(1, violation), least)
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
// many that lie beyond one that cannot be flipped.
func (s *Solver) collectBreakpoints(sign, least float64) []breakpoint {
	points, limit := s.breakpoints[:0], math.Inf(1)
	for _, e := range s.pivotRow {
		j := e.Index
		direction := float64(s.state[j])
		if s.state[j] == AtZero {
			direction = math.Copysign(1, sign*e.Value)
		}
		size, room := sign*direction*e.Value, direction*s.reduced[j]
		if room > limit*size || size <= least {
			continue
		}
		p := breakpoint{j, e.Value, size, room}
		points = append(points, p)
		if reach := max(room, 0) + s.dualTol; reach < limit*size && math.IsInf(s.span(p), 1) {
			limit = reach / size
		}
	}
	s.breakpoints = points
	return points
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
