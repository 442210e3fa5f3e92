package branch

import "math"

// When the tree does not raise the root's bound, what is missing is likely a point that meets it. The workers then
// hunt for one: they keep to the nodes at that bound, and branch only to get down quickly. A hunt that fails
// leaves a poor tree, which is given up.

// A tree is stuck after stuckNodes, and a hunt may take huntShare times the work before it.
const stuckNodes, huntShare = 20, 10

func (s *search) isAtRootBound(bound float64) bool {
	return s.lattice.lift(bound) <= s.lattice.lift(s.root.bound)+rowTolerance*math.Abs(s.root.bound)
}

func (s *search) isStuck() bool {
	return !s.nested && s.Curves == nil && s.nodes > stuckNodes && s.isAtRootBound(s.lower)
}

// steerHunt starts or ends a hunt, and reports whether one has just failed.
func (s *search) steerHunt(partner *search) (failed bool) {
	stuck := s.isStuck()
	if stuck && s.huntUntil == 0 {
		s.huntUntil = huntShare * s.work()
	}
	hunts := stuck && s.work() < s.huntUntil
	failed, s.hunts, partner.hunts = stuck && s.hunts && !hunts, hunts, hunts
	return failed
}
