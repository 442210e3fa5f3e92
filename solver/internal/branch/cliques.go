package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Clique cuts (Padberg 1973), grown greedily in the graph of the binaries' values that exclude each other
// (Atamtürk, Nemhauser and Savelsbergh 2000). Such a value is named by the end of its column's range that it takes.

const mostCliqueNodes, cliqueWork = 1000, 5 * millisecond

// exclusions lists sets of values of which a point can take only one.
func (r *rounder) exclusions(implications []lp.Row) (sets [][]end) {
	for _, rows := range [...][]lp.Row{r.rows, implications} {
		for _, row := range rows {
			for _, q := range inequalitiesOf(row) {
				if set := r.exclusion(q); len(set) > 1 {
					sets = append(sets, set)
				}
			}
		}
	}
	return sets
}

// exclusion finds the terms of an inequality that each use more than half of its slack.
func (r *rounder) exclusion(q inequality) (set []end) {
	if math.IsInf(q.limit, 1) {
		return nil
	}
	e := r.extent(q)
	half := (q.limit - e.least() + allowance(e.size+math.Abs(q.limit)) + wholeTolerance) / 2
	for k, j := range q.index {
		if r.binary(j) && math.Abs(q.value[k]) > half {
			set = append(set, endOf(j, q.sign*q.value[k] > 0))
		}
	}
	r.spent += 10 * len(q.index)
	return set
}

func (r *rounder) taken(e end) float64 {
	if e.isUpper() {
		return r.x[e.column()]
	}
	return 1 - r.x[e.column()]
}

func (r *rounder) cliqueCuts(implications []lp.Row) (cuts []lp.Row) {
	sets, within := r.exclusions(implications), make([][]int32, 2*r.n)
	for k, set := range sets {
		for _, e := range set {
			within[e] = append(within[e], int32(k))
		}
	}
	var nodes []scored[end]
	for e := range end(2 * r.n) {
		if len(within[e]) > 1 && distanceToWhole(r.x[e.column()]) > wholeTolerance {
			nodes = append(nodes, scored[end]{e, r.taken(e)})
		}
	}
	sortBestFirst(nodes)
	nodes = nodes[:min(len(nodes), mostCliqueNodes)]
	neighbours := r.neighbours(nodes, sets)
	covered, limit := make([]bool, len(nodes)), r.spent+cliqueWork
	for first := 0; first < len(nodes) && r.spent < limit; first++ {
		if covered[first] {
			continue
		}
		members, total, common := []int{first}, nodes[first].score, slices.Clone(neighbours[first])
		for k := range nodes {
			if common.has(k) {
				members, total = append(members, k), total+nodes[k].score
				for w, word := range neighbours[k] {
					common[w] &= word
				}
			}
		}
		if r.spent += 2 * len(nodes); total > 1+2*leastFraction {
			clique := make([]end, len(members))
			for at, k := range members {
				clique[at], covered[k] = nodes[k].item, true
			}
			if cut, ok := r.atMostOne(r.extended(clique, sets, within)); ok {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}

func (r *rounder) neighbours(nodes []scored[end], sets [][]end) []bitSet {
	place, neighbours := make([]int, 2*r.n), make([]bitSet, len(nodes))
	for k, node := range nodes {
		place[node.item], neighbours[k] = k+1, newBitSet(len(nodes))
	}
	var present []int
	for _, set := range sets {
		present = present[:0]
		for _, e := range set {
			if place[e] > 0 {
				present = append(present, place[e]-1)
			}
		}
		for _, a := range present {
			for _, b := range present {
				if a != b && !neighbours[a].has(b) {
					neighbours[a].flip(b)
				}
			}
		}
		r.spent += len(set) + 3*len(present)*len(present)
	}
	return neighbours
}

// extended adds values that the point does not take, which makes the cut stronger elsewhere.
func (r *rounder) extended(clique []end, sets [][]end, within [][]int32) []end {
	excluded := make([]int32, len(within)) // by how many of the first members
	var last []end
	for k := 0; k < len(clique); k++ {
		last = last[:0]
		for _, set := range within[clique[k]] {
			for _, e := range sets[set] {
				if excluded[e] == int32(k) && e.column() != clique[k].column() {
					excluded[e], last = excluded[e]+1, append(last, e)
				}
			}
			r.spent += 2 * len(sets[set])
		}
		if k == len(clique)-1 && len(last) > 0 {
			clique = append(clique, last[0])
		}
	}
	return clique
}

func (r *rounder) atMostOne(clique []end) (lp.Row, bool) {
	r.terms, r.limit = r.terms[:0], 1
	for _, e := range clique {
		t := term{variable: e.column(), sign: 1, coefficient: 1}
		if !e.isUpper() {
			t.sign, t.anchor.constant = -1, 1
		}
		r.terms = append(r.terms, t)
	}
	return r.express()
}
