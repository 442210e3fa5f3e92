package branch

import "math"

// rootDuals keeps what the root's LP proved, for use with later incumbents.
type rootDuals struct {
	x, reduced []float64
	basis      *basis
	bound      float64
	usedCutoff float64
}

// dualRange returns the range to which a reduced cost confines integer column j,
// which rests at value in an LP with the given bound.
func (s *search) dualRange(j int, value, reduced, bound float64, within box) (bounds, bool) {
	if reduced == 0 {
		return bounds{}, false
	}
	steps := math.Floor((s.cutoff()-bound)/math.Abs(reduced)+wholeTolerance) + 1
	if !(steps < hugeBound) || steps < 1 {
		return bounds{}, false
	}
	b := atMost(j, value+steps-1)
	if reduced < 0 {
		b = atLeast(j, value-steps+1)
	}
	useful := b.upper < within.upper[j] || b.lower > within.lower[j]
	return b, useful && s.prune(bound+steps*math.Abs(reduced))
}

// restingCost is column j's reduced cost if it holds the column at a bound.
func (s *search) restingCost(j int) float64 {
	p, reduced := s.lp.Problem(), s.lp.Reduced(j)
	if reduced > 0 && s.x[j] == p.Lower[j] || reduced < 0 && s.x[j] == p.Upper[j] {
		return reduced
	}
	return 0
}

// fixByDuals applies reduced-cost fixing to the current node, and reports
// whether any point is left.
func (s *search) fixByDuals(bound float64) bool {
	if math.IsInf(s.upper, 1) {
		return true
	}
	cutoff := s.cutoff()
	for _, j := range s.integers {
		if s.domain.fixed(j) || math.Abs(s.lp.Reduced(j))*(s.domain.upper[j]-s.domain.lower[j]) < cutoff-bound {
			continue
		}
		if b, ok := s.dualRange(j, s.x[j], s.restingCost(j), bound, s.domain.box); ok {
			s.domain.restrict(b)
		}
	}
	return s.domain.propagate()
}

// fixByRootDuals returns the ranges that a new incumbent gives the whole tree.
func (s *search) fixByRootDuals() []bounds {
	if s.root.x == nil || s.root.usedCutoff == s.cutoff() {
		return nil
	}
	s.root.usedCutoff = s.cutoff()
	var list []bounds
	for _, j := range s.integers {
		if b, ok := s.dualRange(j, s.root.x[j], s.root.reduced[j], s.root.bound, s.domain.global); ok {
			list = append(list, b)
		}
	}
	return list
}
