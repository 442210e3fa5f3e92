package tour

import (
	"context"
	"math"
	"slices"

	"kaplan/lp"
	"kaplan/solver/internal/branch"
)

// network has a yes/no column for each leg, and one for both directions where they cost the same. It
// gives the tree the cuts against subtours (Dantzig, Fulkerson and Johnson 1954).
type network struct {
	cost      [][]float64
	symmetric bool
	legs      [][2]int
}

func newNetwork(cost [][]float64) *network {
	w := &network{cost: cost, symmetric: isSymmetric(cost)}
	for a := range cost {
		for b, c := range cost[a] {
			if !math.IsInf(c, 1) && (a < b || !w.symmetric) {
				w.legs = append(w.legs, [2]int{a, b})
			}
		}
	}
	return w
}

// problem has each city entered and left once.
func (w *network) problem() lp.Problem {
	n, count := len(w.cost), len(w.legs)
	p := lp.Problem{Lower: make([]float64, count), Upper: slices.Repeat([]float64{1}, count), Rows: slices.Repeat([]lp.Row{{Lower: 1, Upper: 1}}, 2*n)}
	if w.symmetric {
		p.Rows = slices.Repeat([]lp.Row{{Lower: 2, Upper: 2}}, n)
	}
	for j, leg := range w.legs {
		p.Cost = append(p.Cost, w.cost[leg[0]][leg[1]])
		for _, row := range []*lp.Row{&p.Rows[leg[0]], &p.Rows[len(p.Rows)-n+leg[1]]} {
			row.Index, row.Value = append(row.Index, j), append(row.Value, 1)
		}
	}
	return p
}

// pointOf gives the columns' values for an order of the cities.
func (w *network) pointOf(order []int) []float64 {
	x, next := make([]float64, len(w.legs)), make([]int, len(order))
	for k, city := range order {
		next[city] = order[(k+1)%len(order)]
	}
	for j, leg := range w.legs {
		if next[leg[0]] == leg[1] || w.symmetric && next[leg[1]] == leg[0] {
			x[j] = 1
		}
	}
	return x
}

// orderOf follows the chosen legs, and gives nil unless they make one tour.
func (w *network) orderOf(x []float64) []int {
	next := make([][]int, len(w.cost))
	for j, leg := range w.legs {
		if x[j] > 0.5 {
			if next[leg[0]] = append(next[leg[0]], leg[1]); w.symmetric {
				next[leg[1]] = append(next[leg[1]], leg[0])
			}
		}
	}
	order, seen := []int{0}, make([]bool, len(next))
	for city := 0; len(order) < len(next); order = append(order, city) {
		seen[city] = true
		k := slices.IndexFunc(next[city], func(other int) bool { return !seen[other] })
		if k < 0 {
			return nil
		}
		city = next[city][k]
	}
	if !slices.Contains(next[order[len(order)-1]], 0) {
		return nil
	}
	return order
}

// Cuts implements branch.Curves: within a set of cities, a tour takes fewer legs than there are cities.
func (w *network) Cuts(x []float64) (cuts []lp.Row) {
	for _, set := range w.looseSets(x) {
		inside, size := make([]bool, len(w.cost)), len(set)
		for _, city := range set {
			inside[city] = true
		}
		wanted := 2*size <= len(inside) // the smaller side gives the shorter row
		if !wanted {
			size = len(inside) - size
		}
		cut := lp.Row{Lower: math.Inf(-1), Upper: float64(size - 1)}
		for j, leg := range w.legs {
			if inside[leg[0]] == wanted && inside[leg[1]] == wanted {
				cut.Index, cut.Value = append(cut.Index, j), append(cut.Value, 1)
			}
		}
		if cut.Activity(x) > cut.Upper+subtourViolation/4 {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// Relax implements branch.Curves. The cuts say all that there is to say of a point that is not whole.
func (w *network) Relax(_ context.Context, lower, upper []float64, _ float64) branch.Relaxation {
	if !slices.Equal(lower, upper) {
		return branch.Relaxation{Bound: math.Inf(-1)}
	}
	if order := w.orderOf(lower); order != nil && slices.Equal(w.pointOf(order), lower) {
		return branch.Relaxation{X: slices.Clone(lower), Bound: length(w.cost, order)}
	}
	return branch.Relaxation{Bound: math.Inf(1), Cuts: w.Cuts(lower)}
}

// looseSets finds sets of cities that the legs in x leave less than twice. If any is, so is one of
// the sets that are merged in turn by the method of Stoer and Wagner 1997.
func (w *network) looseSets(x []float64) (loose [][]int) {
	n := len(w.cost)
	weight, members, left := make([][]float64, n), make([][]int, n), make([]int, n)
	for city := range n {
		weight[city], members[city], left[city] = make([]float64, n), []int{city}, city
	}
	merge := func(kept, gone int) {
		members[kept], left = append(members[kept], members[gone]...), slices.DeleteFunc(left, func(city int) bool { return city == gone })
		for _, city := range left {
			weight[kept][city] += weight[gone][city]
			weight[city][kept] = weight[kept][city]
		}
	}
	for j, leg := range w.legs {
		if x[j] > unused {
			weight[leg[0]][leg[1]] += x[j]
			weight[leg[1]][leg[0]] += x[j]
		}
	}
	for attachment := make([]float64, n); len(left) > 1; clear(attachment) {
		for k := 1; k < len(left); k++ {
			tightest, from := k, weight[left[k-1]]
			for i := k; i < len(left); i++ {
				if attachment[left[i]] += from[left[i]]; attachment[left[i]] > attachment[left[tightest]] {
					tightest = i
				}
			}
			left[k], left[tightest] = left[tightest], left[k]
		}
		last := left[len(left)-1]
		if attachment[last] < 2-subtourViolation {
			loose = append(loose, slices.Clone(members[last]))
		}
		merge(left[len(left)-2], last)
	}
	return loose
}
