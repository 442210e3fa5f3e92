package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Symmetries are found by refining colours, as in McKay 1981, and a match ends as soon as the columns that
// differ pair off, as in Darga, Sakallah and Markov 2008. Colours are hashes, so they only suggest: each
// permutation is checked against the rows.

// permutation gives each column's image.
type permutation []int32

// colouring has a colour for each column. The rows' follow from them.
type colouring []uint64

type symmetryFinder struct {
	*stage
	rows        []lp.Row
	rowsByHash  map[uint64]int
	scatter     []float64
	counts      map[uint64]int // of the colouring last counted
	roundWork   int
	work, limit int
}

func mix(a, b uint64) uint64 {
	a = (a ^ a>>31 + b) * 0x9e3779b97f4a7c15
	return (a ^ a>>29) * 0xbf58476d1ce4e5b9
}

func mixValue(a uint64, v float64) uint64 { return mix(a, math.Float64bits(v+0)) }

func limitsHash(row lp.Row) uint64 { return mixValue(mixValue(1, row.Lower), row.Upper) }

// findSymmetries gives generators of some of the permutations that leave a stage as it is, and the order of their group.
func findSymmetries(st *stage, limit int) (generators []permutation, order float64, work int) {
	n := len(st.Integer)
	f := &symmetryFinder{stage: st, rows: st.LP.Rows[:len(st.LP.Rows)-st.cuts], counts: map[uint64]int{}, limit: limit, roundWork: 40 * n}
	for _, row := range f.rows {
		f.roundWork += 10 + 5*len(row.Index)
	}
	colours := make(colouring, n)
	for j := range colours {
		colours[j] = f.kind(j)
	}
	// Each level singles out one more column, so a symmetry found at one also holds at those above it.
	levels, bases := []colouring{f.refined(colours)}, []int{}
	for base := f.sharedInteger(levels[0]); base >= 0 && 3*f.work < limit; base = f.sharedInteger(levels[len(bases)]) {
		levels, bases = append(levels, f.singledOut(levels[len(bases)], base)), append(bases, base)
	}
	order = 1
	for level, base := range slices.Backward(bases) {
		orbit := orbitOf(base, generators, nil)
		for j, colour := range levels[level] {
			if colour != levels[level][base] || f.work > limit || slices.Contains(orbit, j) {
				continue
			}
			if g := f.match(levels[level+1], f.singledOut(levels[level], j)); g != nil {
				generators = append(generators, g)
				orbit = orbitOf(base, generators, orbit)
			}
		}
		order *= float64(len(orbit))
	}
	return generators, order, f.work
}

func (f *symmetryFinder) kind(j int) uint64 {
	return mixValue(mixValue(mixValue(uint64(indicator(f.Integer[j])+2*indicator(f.implied[j])), f.LP.Cost[j]), f.LP.Lower[j]), f.LP.Upper[j])
}

func indicator(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func (f *symmetryFinder) count(c colouring) int {
	clear(f.counts)
	for _, colour := range c {
		f.counts[colour]++
	}
	return len(f.counts)
}

// sharedInteger gives an integer column whose colour is another's too, or -1.
func (f *symmetryFinder) sharedInteger(c colouring) int {
	f.count(c)
	for j, colour := range c {
		if f.Integer[j] && !f.implied[j] && f.counts[colour] > 1 {
			return j
		}
	}
	return -1
}

// refined tells columns apart by the colours in their rows, until that tells no more.
func (f *symmetryFinder) refined(c colouring) colouring {
	for before, now := 0, f.count(c); now > before && now < len(c) && f.work <= f.limit; before, now = now, f.count(c) {
		next := slices.Clone(c)
		for _, row := range f.rows {
			colour := limitsHash(row)
			for k, j := range row.Index {
				colour += mixValue(c[j], row.Value[k])
			}
			for k, j := range row.Index {
				next[j] += mixValue(colour, row.Value[k])
			}
		}
		c, f.work = next, f.work+f.roundWork
	}
	return c
}

func (f *symmetryFinder) singledOut(c colouring, j int) colouring {
	c, f.work = slices.Clone(c), f.work+f.roundWork
	c[j] = mix(c[j], 1)
	return f.refined(c)
}

// match looks for a symmetry that takes one colouring to the other, and first for one that moves few columns.
func (f *symmetryFinder) match(from, to colouring) permutation {
	g := pairOff(from, to)
	if f.work += f.roundWork; g == nil || f.holds(g) {
		return g
	}
	f.count(from)
	next := -1
	for j, colour := range from {
		if f.counts[colour] > 1 && (next < 0 || int(g[next]) == next && int(g[j]) != j) {
			next = j
		}
	}
	if next < 0 {
		return nil
	}
	colour, from := from[next], f.singledOut(from, next)
	for k := 0; k < len(to) && f.work <= f.limit; k++ {
		if image := (int(g[next]) + k) % len(to); to[image] == colour {
			if found := f.match(from, f.singledOut(to, image)); found != nil {
				return found
			}
		}
	}
	return nil
}

// pairOff leaves the columns whose colour is the same in both, and sends each other to one that has its colour. It gives nil if there is none.
func pairOff(from, to colouring) permutation {
	g, free := make(permutation, len(from)), map[uint64][]int32{}
	for j, colour := range to {
		if g[j] = int32(j); colour != from[j] {
			free[colour] = append(free[colour], int32(j))
		}
	}
	for j, colour := range from {
		if colour == to[j] {
			continue
		}
		if len(free[colour]) == 0 {
			return nil
		}
		g[j], free[colour] = free[colour][0], free[colour][1:]
	}
	return g
}

// holds says that g sends each column to one of its kind, and each row to a row.
func (f *symmetryFinder) holds(g permutation) bool {
	p := &f.LP
	for j, k := range g {
		if f.Integer[j] != f.Integer[k] || f.implied[j] != f.implied[k] || p.Cost[j] != p.Cost[k] || p.Lower[j] != p.Lower[k] || p.Upper[j] != p.Upper[k] {
			return false
		}
	}
	if f.rowsByHash == nil {
		f.rowsByHash, f.scatter = make(map[uint64]int, len(f.rows)), make([]float64, len(g))
		for i, row := range f.rows {
			f.rowsByHash[rowHash(row, nil)] = i
		}
	}
	return !slices.ContainsFunc(f.rows, func(row lp.Row) bool {
		return slices.ContainsFunc(row.Index, func(j int) bool { return int(g[j]) != j }) && !f.hasImage(row, g)
	})
}

// rowHash is that of a row's image, or with no permutation its own.
func rowHash(row lp.Row, g permutation) uint64 {
	hash := limitsHash(row)
	for k, j := range row.Index {
		if g != nil {
			j = int(g[j])
		}
		hash += mixValue(mix(0, uint64(j)), row.Value[k])
	}
	return hash
}

func (f *symmetryFinder) hasImage(row lp.Row, g permutation) bool {
	image := f.rows[f.rowsByHash[rowHash(row, g)]]
	same := image.Lower == row.Lower && image.Upper == row.Upper && len(image.Index) == len(row.Index)
	for k, j := range row.Index {
		f.scatter[g[j]] = row.Value[k]
	}
	for k, j := range image.Index {
		same = same && f.scatter[j] == image.Value[k]
	}
	for _, j := range row.Index {
		f.scatter[g[j]] = 0
	}
	return same
}
