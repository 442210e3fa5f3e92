package branch

import (
	"context"
	"math"
	"slices"

	"kaplan/lp"
)

// Aggregation: Marchand and Wolsey 2001. Lifted covers: Balas 1975.

// mostAggregated is the number of rows summed in search of a rounding cut.
const mostAggregated = 6

// slack is how far row i is from binding, for its size.
func (r *rounder) slack(i int) float64 {
	v := r.n + i
	return min(r.x[v]-r.low[v], r.top[v]-r.x[v]) / (1 + math.Abs(r.x[v]))
}

// aggregatedCuts starts from each binding row and adds others to eliminate the
// continuous columns that lie between their bounds, rounding each sum in turn.
func (r *rounder) aggregatedCuts(ctx context.Context) []lp.Row {
	var cuts []lp.Row
	for i, work := 0, 0; i < len(r.rows) && work < 2_000_000 && ctx.Err() == nil; i++ {
		if r.slack(i) > 0.1 {
			continue
		}
		r.sum.reset()
		r.addRow(i, 1)
		for used, before := []int{i}, len(cuts); ; {
			work += len(r.sum.index)
			for _, sign := range [...]float64{1, -1} {
				if cut, ok := r.round(sign, false); ok {
					cuts = append(cuts, cut)
				}
			}
			next, weight := r.nextRow(used)
			if len(cuts) > before || next < 0 || len(used) == mostAggregated {
				break
			}
			r.addRow(next, weight)
			used = append(used, next)
		}
	}
	return cuts
}

// nextRow finds a row, and its weight, that removes from the sum the continuous
// column furthest from its bounds. The row is -1 if there is none.
func (r *rounder) nextRow(used []int) (row int, weight float64) {
	row, furthest := -1, wholeTolerance
	for _, j := range r.sum.index {
		a := r.sum.at(j)
		if j >= r.n || r.whole[j] || a == 0 {
			continue
		}
		distance := min(r.x[j]-r.at(r.below[j]), r.at(r.above[j])-r.x[j])
		if distance <= furthest {
			continue
		}
		shortest := math.MaxInt
		for _, e := range r.columns[j] {
			length, w := len(r.rows[e.row].Index), -a/e.value
			if length < shortest && r.slack(e.row) < wholeTolerance && !slices.Contains(used, e.row) &&
				math.Abs(w) < cutRange && math.Abs(w) > 1/cutRange {
				row, weight, furthest, shortest = e.row, w, distance, length
			}
		}
	}
	return row, weight
}

// coverCuts finds, in each row, binary columns that cannot all be chosen.
func (r *rounder) coverCuts() []lp.Row {
	var cuts []lp.Row
	for _, row := range r.rows {
		for _, side := range [...][2]float64{{1, row.Upper}, {-1, -row.Lower}} {
			if r.knapsack(row, side[0], side[1]) && r.liftCover() {
				if cut, ok := r.express(); ok {
					cuts = append(cuts, cut)
				}
			}
		}
	}
	return cuts
}

// knapsack relaxes sign·row <= limit to binary terms with positive weights.
func (r *rounder) knapsack(row lp.Row, sign, limit float64) bool {
	e := r.extent(inequality{row.Index, row.Value, sign, limit})
	r.spent += 30 * len(row.Index)
	r.terms, r.limit = r.terms[:0], limit-e.least()+rowTolerance*(e.size+math.Abs(limit))
	for k, j := range row.Index {
		if a := sign * row.Value[k]; r.binary(j) && a > 0 {
			r.terms = append(r.terms, term{variable: j, sign: 1, coefficient: a, value: r.x[j]})
		} else if r.binary(j) {
			r.terms = append(r.terms, term{variable: j, anchor: anchor{constant: 1}, sign: -1, coefficient: -a, value: 1 - r.x[j]})
		}
	}
	return len(r.terms) > 2 && r.limit > 0 && !math.IsInf(r.limit, 0)
}

// liftCover turns the knapsack into a cover inequality. A term outside the cover
// that weighs as much as its h heaviest members gets the coefficient h.
func (r *rounder) liftCover() bool {
	ranked := make([]scored[int], len(r.terms))
	for k, t := range r.terms {
		ranked[k] = scored[int]{k, (t.value - 1 - wholeTolerance) / t.coefficient}
	}
	sortBestFirst(ranked)
	size, total := 0, 0.0
	for ; size < len(ranked) && total <= r.limit; size++ {
		total += r.terms[ranked[size].item].coefficient
	}
	if total <= r.limit {
		return false
	}
	inCover := make([]bool, len(r.terms))
	var heaviest []float64
	for _, member := range slices.Backward(ranked[:size]) {
		if weight := r.terms[member.item].coefficient; total-weight > r.limit {
			total -= weight
		} else {
			inCover[member.item], heaviest = true, append(heaviest, weight)
		}
	}
	slices.Sort(heaviest)
	slices.Reverse(heaviest)
	for h := 1; h < len(heaviest); h++ {
		heaviest[h] += heaviest[h-1]
	}
	for k := range r.terms {
		h, exact := slices.BinarySearch(heaviest, r.terms[k].coefficient)
		if exact {
			h++
		}
		if inCover[k] {
			h = 1
		}
		r.terms[k].coefficient = float64(h)
	}
	r.limit = float64(len(heaviest) - 1)
	return true
}
