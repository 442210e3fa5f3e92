package branch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
)

// table has three rows and three columns of numbers up to 2, with a limit on each total.
func table() Problem {
	b := &builder{}
	for range 9 {
		b.column(1, 2, true)
	}
	for k := range 3 {
		b.row(1, 3, []int{3 * k, 3*k + 1, 3*k + 2}, 1, 1, 1)
		b.row(-inf, 4, []int{k, k + 3, k + 6}, 1, 1, 1)
	}
	return b.Problem
}

func TestSymmetriesAreFound(t *testing.T) {
	p := table()
	if _, order, _ := findSymmetries(newStage(p), 100*millisecond); order != 36 {
		t.Errorf("the group has order %v", order)
	}
	p.LP.Cost[0], p.LP.Rows[2].Upper = 2, 2
	if generators, order, _ := findSymmetries(newStage(p), 100*millisecond); order != 2 || !slices.Equal(generators[0], permutation{0, 2, 1, 3, 5, 4, 6, 8, 7}) {
		t.Errorf("%v, of order %v", generators, order)
	}
}

// leastImage stands for all the tables that differ from x only in the order of their rows and columns.
func leastImage(x []float64) (least [9]float64) {
	least[0] = inf
	for _, rows := range combin.Permutations(3, 3) {
		for _, columns := range combin.Permutations(3, 3) {
			var image [9]float64
			for j := range image {
				image[j] = x[3*rows[j/3]+columns[j%3]]
			}
			if slices.Compare(image[:], least[:]) < 0 {
				least = image
			}
		}
	}
	return least
}

// leavesOf branches at random down to every point that is left, and counts them by their least images.
func leavesOf(s *search, n *node, random *rand.Rand, leaves map[[9]float64]int) {
	d := s.domain
	free := slices.DeleteFunc(random.Perm(9), d.fixed)
	if len(free) == 0 {
		leaves[leastImage(d.lower)]++
		return
	}
	j := free[0]
	for _, child := range s.split(n, candidate{column: j, value: d.lower[j] + float64(random.IntN(int(d.upper[j]-d.lower[j]))) + 0.5}, 0, nil) {
		mark := len(d.trail)
		if d.impose(child.decision.bounds) && s.breakSymmetry(child) {
			leavesOf(s, child, random, leaves)
		}
		d.undo(mark)
	}
}

func TestBreakingSymmetryKeepsOneOfEachKind(t *testing.T) {
	s := newSearch(t.Context(), table(), Options{})
	s.domain, s.x, s.integers = newDomain(s.stage), make([]float64, 9), s.origin
	count := func(seed uint64) (kinds, points int) {
		leaves := map[[9]float64]int{}
		leavesOf(s, &node{}, rand.New(rand.NewPCG(seed, 16)), leaves)
		for _, some := range leaves {
			points += some
		}
		return len(leaves), points
	}
	allKinds, allPoints := count(0)
	s.findSymmetries()
	for seed := range uint64(8) {
		if kinds, points := count(seed); kinds != allKinds || 2*points > 3*kinds {
			t.Errorf("seed %d: %d points of %d kinds are left of %d of %d", seed, points, kinds, allPoints, allKinds)
		}
	}
}
