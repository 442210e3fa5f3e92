package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Cuts from the tableau: Gomory 1960, in rounds as in Balas, Ceria, Cornuéjols and Natraj
// 1996.

const (
	rootRounds = 60
	// stallRounds ends the cutting after so many rounds of little progress.
	stallRounds = 4
	// mostParallel is the cosine above which two cuts count as the same.
	mostParallel = 0.9
)

// prepareRoot presolves and strengthens the root, and reports whether it still
// needs exploring.
func (s *search) prepareRoot() bool {
	if !s.presolve() {
		return false
	}
	d := s.domain
	s.lattice = findLattice(s.LP.Cost, d)
	s.lp = newRelaxation(lp.Problem{Cost: s.LP.Cost, Lower: d.lower, Upper: d.upper, Rows: d.rows})
	s.addCuts(s.supports)
	s.x = make([]float64, len(s.Integer))
	if s.solveFully().Status == lp.Unbounded {
		s.unbounded = s.Curves == nil
		s.abandon(math.Inf(-1))
		return false
	}
	return s.cutRoot()
}

// cutRoot adds rounds of cuts while they raise the bound.
func (s *search) cutRoot() bool {
	rounds, first, stalled := rootRounds, 0.0, 0
	if s.nested {
		rounds = 5
	}
	for round := 0; ; round++ {
		out, previous := s.solveFully(), s.current
		if s.current = max(s.current, out.Bound); s.halted() || s.prune(s.current) {
			return false
		}
		if out.Status != lp.Optimal {
			return true
		}
		if s.report(); s.halted() {
			return false
		}
		if round == 0 {
			first = out.Bound
			s.roundAndPropagate()
		} else if stalled++; out.Bound-previous > 0.005*(out.Bound-first)+rowTolerance*math.Abs(first) {
			stalled = 0
		}
		s.recordRoot(out.Bound)
		if round == rounds || stalled == stallRounds || len(s.fractional()) == 0 || !s.separate() {
			s.lp.retire(1, 1)
			return true
		}
		s.lp.retire(3, 1)
	}
}

func (s *search) recordRoot(bound float64) {
	s.root = rootDuals{x: slices.Clone(s.x), reduced: make([]float64, len(s.x)), bound: bound, usedCutoff: math.Inf(1)}
	for _, j := range s.integers {
		s.root.reduced[j] = s.restingCost(j)
	}
}

// separate adds one round of cuts, and reports whether it found any.
func (s *search) separate() bool {
	r := newRounder(s.domain, s.lp.Problem().Rows, s.x)
	found := slices.Concat(s.gomoryCuts(r), r.aggregatedCuts(s.ctx), r.coverCuts(), s.implications)
	chosen := selectCuts(found, s.x, 50+len(s.integers)/10)
	s.addCuts(chosen)
	return s.cutCurves() || len(chosen) > 0
}

// gomoryCuts rounds the tableau rows of the most fractional columns.
func (s *search) gomoryCuts(r *rounder) []lp.Row {
	var columns []scored[int]
	for _, j := range s.fractional() {
		columns = append(columns, scored[int]{j, distanceToWhole(s.x[j])})
	}
	sortBestFirst(columns)
	var cuts []lp.Row
	var weights lp.Row
	for _, c := range columns[:min(len(columns), 200)] {
		if s.halted() {
			break
		}
		weights = s.lp.Multipliers(c.item, weights)
		r.sum.reset()
		for k, i := range weights.Index {
			r.addRow(i, weights.Value[k])
		}
		if cut, ok := r.round(1, true); ok {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// selectCuts takes the deepest cuts that differ in direction. It favours sparse
// ones and limits their total size, as every node's LP pays for them.
func selectCuts(cuts []lp.Row, x []float64, limit int) []lp.Row {
	var ranked []scored[lp.Row]
	for _, cut := range cuts {
		if depth := efficacy(cut, x); depth > leastEfficacy {
			ranked = append(ranked, scored[lp.Row]{cut, depth / (1 + float64(len(cut.Index))/float64(len(x)))})
		}
	}
	sortBestFirst(ranked)
	var chosen []lp.Row
	direction, room := make([]float64, len(x)), 1000+5*len(x)
	for _, entry := range ranked[:min(len(ranked), 10*limit)] {
		cut := entry.item
		if len(chosen) == limit || len(cut.Index) > room {
			continue
		}
		length := norm(cut)
		for k, j := range cut.Index {
			direction[j] = cut.Value[k] / length
		}
		if !slices.ContainsFunc(chosen, func(other lp.Row) bool { return other.Activity(direction) > mostParallel*norm(other) }) {
			chosen, room = append(chosen, cut), room-len(cut.Index)
		}
		for _, j := range cut.Index {
			direction[j] = 0
		}
	}
	return chosen
}
