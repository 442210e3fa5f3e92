package expr

import "slices"

// largestLandmark is the most nodes of a term whose linear forms are listed.
const largestLandmark = 2000

// Landmarks lists, for each term of n that is not proved convex, the linear forms inside
// it. Where those are zero, the term has its pole, peak or well, however narrow.
func (s *Space) Landmarks(n Node) [][]*Affine {
	var landmarks [][]*Affine
	sum := s.terms(n)
	for k, term := range sum.args {
		if s.IsConvex(s.Scale(sum.coefs[k], term)) {
			continue
		}
		var inner []Node
		for _, m := range s.graph.subgraph([]Node{term}, largestLandmark) {
			if !s.IsAffine(m) {
				inner = append(inner, s.node(m).args...)
			}
		}
		slices.Sort(inner)
		var forms []*Affine
		for _, m := range slices.Compact(inner) { // plain variables first, so that shifted ones prevail
			if a := s.Affine(m); a != nil && len(a.Index) > 0 {
				forms = append(forms, a)
			}
		}
		if forms != nil {
			landmarks = append(landmarks, forms)
		}
	}
	return landmarks
}
