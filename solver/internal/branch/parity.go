package branch

import (
	"math"
	"math/bits"
	"slices"

	"kaplan/lp"
)

// Zero-half cuts (Caprara and Fischetti 1996), by elimination modulo 2 (Koster, Zymolka and Kutschka 2009).

const mostParityRows, mostParityCuts = 600, 100

type bitSet []uint64

func newBitSet(size int) bitSet { return make(bitSet, size/64+1) }

func (b bitSet) has(k int) bool { return b[k/64]&(1<<(k%64)) != 0 }
func (b bitSet) flip(k int)     { b[k/64] ^= 1 << (k % 64) }

func (b bitSet) members(yield func(int) bool) {
	for w, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(64*w + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// parity is a sum of rows modulo 2. Its bits are the columns that lie off their bounds, and then the rows summed.
type parity struct {
	bitSet
	odd bool // its limit
}

// zeroHalfCuts looks for rows whose sum has an odd limit, and odd coefficients only where little is lost by rounding them down.
func (r *rounder) zeroHalfCuts() (cuts []lp.Row) {
	distance := func(v int) float64 { return min(r.x[v]-r.low[v], r.top[v]-r.x[v]) }
	var columns, rows []scored[int]
	for j := range r.n {
		if r.integer[j] && distance(j) > wholeTolerance {
			columns = append(columns, scored[int]{j, distance(j)})
		}
	}
	for i, row := range r.lpRows {
		if v := r.n + i; r.whole[v] && distance(v) < 1-leastFraction && slices.ContainsFunc(row.Index, func(j int) bool { return distanceToWhole(r.x[j]) > wholeTolerance }) {
			rows = append(rows, scored[int]{i, -distance(v)})
		}
	}
	sortBestFirst(columns)
	sortBestFirst(rows)
	rows = rows[:min(len(rows), mostParityRows)]
	place, losses, sums := slices.Repeat([]int{-1}, r.n), make([]float64, len(columns)+len(rows)), make([]parity, len(rows))
	for k, c := range columns {
		place[c.item], losses[k] = k, c.score
	}
	isOdd := func(a float64) bool { return math.Mod(a, 2) != 0 }
	for k, entry := range rows {
		row, sum := r.lpRows[entry.item], parity{newBitSet(len(losses)), isOdd(r.nearestBound(r.n + entry.item))}
		for at, j := range row.Index {
			if isOdd(row.Value[at]) {
				if sum.odd = sum.odd != isOdd(r.nearestBound(j)); place[j] >= 0 {
					sum.flip(place[j])
				}
			}
		}
		sum.flip(len(columns) + k)
		sums[k], losses[len(columns)+k], r.spent = sum, -entry.score, r.spent+30*len(row.Index)
	}
	try := func(sum parity) {
		loss := 0.0
		for k := range sum.members {
			if loss += losses[k]; loss > 1-10*leastFraction {
				return
			}
		}
		r.sum.reset()
		for k := range sum.members {
			if k >= len(columns) {
				r.addRow(rows[k-len(columns)].item, 0.5)
			}
		}
		if r.measure(1, true) {
			if cut, ok := r.roundBy(1); ok {
				cuts = append(cuts, cut)
			}
		}
	}
	for k := 0; k < len(columns) && len(sums) > 0 && len(cuts) < mostParityCuts; k++ {
		first := slices.IndexFunc(sums, func(sum parity) bool { return sum.has(k) })
		if r.spent += 3 * len(sums); first < 0 {
			continue
		}
		pivot := sums[first]
		sums = slices.Delete(sums, first, first+1)
		for i := first; i < len(sums); i++ {
			if sum := &sums[i]; sum.has(k) {
				for w, word := range pivot.bitSet {
					sum.bitSet[w] ^= word
				}
				if sum.odd, r.spent = sum.odd != pivot.odd, r.spent+20+len(sum.bitSet); sum.odd && len(cuts) < mostParityCuts {
					try(*sum)
				}
			}
		}
	}
	return cuts
}

func (r *rounder) nearestBound(v int) float64 {
	if r.x[v]-r.low[v] <= r.top[v]-r.x[v] {
		return r.low[v]
	}
	return r.top[v]
}
