package branch

import (
	"slices"
)

// Orbital fixing: Margot 2003; Ostrowski, Linderoth, Rossi and Smriglio 2011. Take a symmetry that keeps a node's
// upward branches. If it sends a point past one of the node's downward ones, the point's image lies in a part of
// the tree that turned up sooner, and the node can do without the point.

// The symmetries in use are at most mostSymmetries, with mostSymmetryEntries in all.
const mostSymmetries, mostSymmetryEntries = 2000, 4 << 20

// orbitOf lists a column's images, reusing into.
func orbitOf(j int, symmetries []permutation, into []int) []int {
	orbit, seen := into[:0], map[int32]bool{int32(j): true}
	orbit = append(orbit, j)
	for k := 0; k < len(orbit); k++ {
		for _, g := range symmetries {
			if image := g[orbit[k]]; int(image) != orbit[k] && !seen[image] {
				orbit, seen[image] = append(orbit, int(image)), true
			}
		}
	}
	return orbit
}

// findSymmetries lists a small group whole. Of a large one it lists the generators' conjugates: for identical
// bins, every swap of two.
func (s *search) findSymmetries() {
	if s.symmetries = nil; len(s.integers) == 0 || s.nested || s.cautious || s.Curves != nil {
		return
	}
	n, limit := len(s.x), 2*millisecond+s.work()/2
	generators, order, work := findSymmetries(s.stage, limit)
	most, seen := min(mostSymmetries, mostSymmetryEntries/n), map[uint64]bool{}
	add := func(g permutation) {
		hash := uint64(0)
		for _, j := range g {
			hash = mix(hash, uint64(j))
		}
		if work += 4 * n; !seen[hash] {
			seen[hash], s.symmetries = true, append(s.symmetries, slices.Clone(g))
		}
	}
	for _, g := range generators {
		add(g)
	}
	next := make(permutation, n)
	for k := 0; k < len(s.symmetries) && len(s.symmetries) < most && work < 2*limit; k++ {
		for _, g := range generators {
			for j, image := range s.symmetries[k] {
				if order > float64(most) {
					j = int(g[j])
				}
				next[j] = g[image]
			}
			add(next)
		}
	}
	s.spent, s.droppedDominated = s.spent+work, s.droppedDominated || s.symmetries != nil
}

// breakSymmetry does without the points of a node that have an image sooner in the tree, and reports whether any is left.
func (s *search) breakSymmetry(n *node) bool {
	if s.symmetries == nil || n.depth == 0 {
		return true
	}
	branches := make([]decision, n.depth)
	for ; n != nil; n = n.parent {
		branches[n.depth-1] = n.decision
	}
	s.fixOrbits(branches)
	for before := -1; s.domain.propagate() && before < len(s.domain.trail); {
		before = len(s.domain.trail)
		for _, g := range s.symmetries {
			s.keepImageLater(branches, g)
		}
	}
	return !s.domain.empty
}

// keepImageLater follows a point's image down the branches. While the image surely takes the same ones, it must not
// turn up where the node turns down (van Doornmalen and Hojny 2024). One upward branch may be in doubt: if the image
// would turn up later, it must leave the path there.
func (s *search) keepImageLater(branches []decision, g permutation) {
	d, doubt := s.domain, -1
	for k, b := range branches {
		image := int(g[b.column])
		s.spent += 4
		switch {
		case b.direction == up && d.lower[image] >= b.lower, b.direction == down && d.upper[image] <= b.upper:
		case b.direction == up && doubt < 0 && d.upper[image] >= b.lower:
			doubt = k
		case b.direction == down && doubt < 0:
			d.restrict(atMost(image, b.upper))
		case b.direction == down && d.lower[image] > b.upper:
			d.restrict(atMost(int(g[branches[doubt].column]), branches[doubt].lower-1))
			return
		case b.direction == up:
			return
		}
	}
}

// fixOrbits applies each downward branch to its column's images under the symmetries that keep the upward ones.
func (s *search) fixOrbits(branches []decision) {
	var lowered, raised []bounds
	for _, b := range branches {
		if b.direction == down {
			lowered = append(lowered, b.bounds)
		} else {
			raised = append(raised, b.bounds)
		}
	}
	if lowered == nil {
		return
	}
	var kept []permutation
	for _, g := range s.symmetries {
		if !slices.ContainsFunc(raised, func(b bounds) bool {
			image := int(g[b.column])
			return image != b.column && !slices.Contains(raised, atLeast(image, b.lower))
		}) {
			kept = append(kept, g)
		}
	}
	s.spent += len(s.symmetries) * (10 + 2*len(raised))
	var orbit []int
	for k := 0; k < len(lowered) && kept != nil; k++ {
		orbit = orbitOf(lowered[k].column, kept, orbit)
		for _, j := range orbit {
			s.domain.restrict(atMost(j, lowered[k].upper))
		}
		s.spent += 100 + 4*len(orbit)*len(kept)
	}
}
