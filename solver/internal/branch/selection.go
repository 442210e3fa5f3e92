package branch

import (
	"slices"

	"kaplan/lp"
)

// Cuts from the tableau: Gomory 1960, in rounds as in Balas, Ceria, Cornuéjols and Natraj
// 1996.

const (
	// mostParallel is the cosine above which two cuts count as the same.
	mostParallel = 0.9
	// treeEfficacy is the least of a cut that is added below the root.
	treeEfficacy = 0.01
	// A round takes up to mostGomory rows of the tableau, and its cuts have about entriesPerColumn in all.
	mostGomory, entriesPerColumn = 50, 3
)

const separatorKinds = 6

// record is how a separator has fared. One whose cuts are not chosen rests for ever more rounds.
type record struct{ failures, rest int }

// separate adds one round of cuts, and reports whether it found any.
func (s *search) separate() bool {
	r := newRounder(s.domain, s.lp.Problem().Rows, s.x)
	var found []lp.Row
	var ends [separatorKinds]int
	for kind, separator := range [separatorKinds]func() []lp.Row{r.flowCuts, func() []lp.Row { return s.gomoryCuts(r) },
		func() []lp.Row { return r.aggregatedCuts(s.ctx) }, r.coverCuts, func() []lp.Row { return r.cliqueCuts(s.implications) }, r.zeroHalfCuts} {
		if s.separators[kind].rest--; s.separators[kind].rest < 0 {
			found = append(found, separator()...)
		}
		ends[kind] = len(found)
	}
	found = append(found, s.implications...)
	chosen := selectCuts(found, s.x, 100+len(s.integers)/2)
	for kind, start := 0, 0; kind < separatorKinds; kind, start = kind+1, ends[kind] {
		if own := &s.separators[kind]; slices.ContainsFunc(chosen, func(k int) bool { return start <= k && k < ends[kind] }) {
			own.failures, s.flowsPay = 0, s.flowsPay || kind == 0
		} else if own.rest < 0 {
			own.rest, own.failures = 1<<min(own.failures, 6)-1, own.failures+1
		}
	}
	s.addChosen(found, chosen)
	s.spent += r.spent + 100*len(found) + 1000*len(chosen)
	recalled := s.lp.recall(s.x, leastEfficacy)
	return s.cutCurves() || len(chosen) > 0 || recalled
}

func (s *search) addChosen(cuts []lp.Row, chosen []int) {
	for _, k := range chosen {
		s.addCuts(cuts[k : k+1])
	}
}

// separateInTree adds cuts from the pool, and new flow cuts if the root had any.
func (s *search) separateInTree() bool {
	if s.Curves != nil || s.heuristics.cutWork > s.work()/10 {
		return false
	}
	work, found := s.lp.pooledEntries, s.lp.recall(s.x, treeEfficacy)
	if s.flowsPay && !found {
		r := newRounder(s.domain, s.domain.rows, s.x)
		cuts := r.flowCuts()
		chosen := selectCuts(cuts, s.x, 10)
		s.addChosen(cuts, chosen)
		work, found = work+r.spent, len(chosen) > 0
	}
	s.spent, s.heuristics.cutWork = s.spent+work, s.heuristics.cutWork+work
	return found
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
	for _, c := range columns[:min(len(columns), mostGomory)] {
		if s.halted() {
			break
		}
		weights = s.lp.Multipliers(c.item, weights)
		r.sum.reset()
		r.spent += 20 * len(r.lpRows)
		for k := 0; k < len(weights.Index) && !r.isTooLong(); k++ {
			r.addRow(weights.Index[k], weights.Value[k])
		}
		if cut, ok := r.round(1, true); ok {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// selectCuts takes the deepest cuts that differ in direction. It favours sparse
// ones and limits their total size, as every node's LP pays for them.
func selectCuts(cuts []lp.Row, x []float64, limit int) (chosen []int) {
	var ranked []scored[int]
	for k, cut := range cuts {
		if depth := efficacy(cut, x); depth > leastEfficacy {
			ranked = append(ranked, scored[int]{k, depth / (1 + float64(len(cut.Index))/float64(len(x)))})
		}
	}
	sortBestFirst(ranked)
	room, cosines := 1000+entriesPerColumn*len(x), newAccumulator(limit)
	holders := make([][]incidence, len(x)) // by column: the chosen cuts, of length one
	for _, entry := range ranked[:min(len(ranked), 10*limit)] {
		cut := cuts[entry.item]
		if len(chosen) == limit || len(cut.Index) > room {
			continue
		}
		length := norm(cut)
		cosines.reset()
		for k, j := range cut.Index {
			for _, e := range holders[j] {
				cosines.add(e.row, e.value*cut.Value[k]/length)
			}
		}
		if slices.ContainsFunc(cosines.index, func(at int) bool { return cosines.value[at] > mostParallel }) {
			continue
		}
		for k, j := range cut.Index {
			holders[j] = append(holders[j], incidence{len(chosen), cut.Value[k] / length})
		}
		chosen, room = append(chosen, entry.item), room-len(cut.Index)
	}
	return chosen
}
