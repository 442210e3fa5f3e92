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

// parities is the system modulo 2.
type parities struct {
	*rounder
	offBounds int       // how many columns have a bit
	summed    []int     // the row of each further bit
	losses    []float64 // by bit: what rounding it down costs
	sums      []parity
}

// zeroHalfCuts looks for rows whose sum has an odd limit, and odd coefficients only where little is lost by rounding them down.
func (r *rounder) zeroHalfCuts() (cuts []lp.Row) {
	p := r.parities()
	for k := 0; k < p.offBounds && len(p.sums) > 0 && len(cuts) < mostParityCuts; k++ {
		first := slices.IndexFunc(p.sums, func(sum parity) bool { return sum.has(k) })
		if r.spent += 3 * len(p.sums); first < 0 {
			continue
		}
		pivot := p.sums[first]
		p.sums = slices.Delete(p.sums, first, first+1)
		for i := first; i < len(p.sums) && len(cuts) < mostParityCuts; i++ {
			sum := &p.sums[i]
			if !sum.has(k) {
				continue
			}
			for w, word := range pivot.bitSet {
				sum.bitSet[w] ^= word
			}
			sum.odd, r.spent = sum.odd != pivot.odd, r.spent+20+len(sum.bitSet)
			if cut, ok := p.halve(*sum); ok {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}

// parities has the columns that lie furthest from their bounds first, and the tightest rows.
func (r *rounder) parities() *parities {
	distance := func(v int) float64 { return math.Abs(r.x[v] - r.nearestBound(v)) }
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
	p, place := &parities{rounder: r, offBounds: len(columns)}, slices.Repeat([]int{-1}, r.n)
	for k, c := range columns {
		place[c.item], p.losses = k, append(p.losses, c.score)
	}
	isOdd := func(a float64) bool { return int64(a)&1 == 1 }
	for k, entry := range rows {
		row, sum := r.lpRows[entry.item], parity{newBitSet(len(columns) + len(rows)), isOdd(r.nearestBound(r.n + entry.item))}
		for at, j := range row.Index {
			if !isOdd(row.Value[at]) {
				continue
			}
			if sum.odd = sum.odd != isOdd(r.nearestBound(j)); place[j] >= 0 {
				sum.flip(place[j])
			}
		}
		sum.flip(len(columns) + k)
		p.sums, p.summed, p.losses, r.spent = append(p.sums, sum), append(p.summed, entry.item), append(p.losses, -entry.score), r.spent+30*len(row.Index)
	}
	return p
}

// halve rounds half the sum of some rows, if that would cut the point off.
func (p *parities) halve(sum parity) (lp.Row, bool) {
	loss := 0.0
	for k := range sum.members {
		if loss += p.losses[k]; !sum.odd || loss > 1-10*leastFraction {
			return lp.Row{}, false
		}
	}
	p.sum.reset()
	for k := range sum.members {
		if k >= p.offBounds {
			p.addRow(p.summed[k-p.offBounds], 0.5)
		}
	}
	if !p.measure(1, true) {
		return lp.Row{}, false
	}
	return p.roundBy(1)
}

func (r *rounder) nearestBound(v int) float64 {
	if r.x[v]-r.low[v] <= r.top[v]-r.x[v] {
		return r.low[v]
	}
	return r.top[v]
}
