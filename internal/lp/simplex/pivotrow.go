package simplex

import (
	"math"
	"slices"

	"kaplan/internal/lp/lu"
)

const (
	// lanes is how many columns a slice holds side by side.
	lanes = 4
	// copyCost is how many pricings by slices take as long as laying them out.
	copyCost = 6
)

// unfixed is the matrix without the fixed columns, which are most of them deep in a tree.
type unfixed struct {
	columns []int32
	// A copy that holds at least those columns, sorted by length and laid out in slices (Kreutzer and others 2014),
	// so that no branch is mispredicted. Empty if there is none.
	slices []slice
	layers []layer
	held   []bool // by column
	// entries are the columns', and lost is the work that a fresh copy would have saved.
	entries, lost int
}

// slice is a few columns, which have depth layers.
type slice struct {
	columns [lanes]int32
	depth   int32
}

// layer has an entry of each column of a slice. A column that has run out has a zero.
type layer struct {
	row   [lanes]int32
	value [lanes]float64
}

func (u *unfixed) dropCopy() { u.slices, u.layers, u.lost = u.slices[:0], u.layers[:0], 0 }

// listUnfixed follows a change of the working bounds.
func (s *Solver) listUnfixed() {
	u := &s.unfixed
	u.columns, u.entries = u.columns[:0], 0
	for j, lower := range s.lower[:s.n] {
		if lower != s.upper[j] {
			if u.columns, u.entries = append(u.columns, int32(j)), u.entries+len(s.columns[j]); len(u.slices) > 0 && !u.held[j] {
				u.dropCopy()
			}
		}
	}
}

func (s *Solver) copyUnfixed() {
	u := &s.unfixed
	u.dropCopy()
	u.held = sized(u.held, s.n)
	clear(u.held)
	for some := range slices.Chunk(s.byLength(u.columns), lanes) {
		first, next := len(u.layers), slice{depth: int32(len(s.columns[some[len(some)-1]]))}
		u.layers = append(u.layers, make([]layer, next.depth)...)
		for lane, j := range some {
			next.columns[lane], u.held[j] = j, true
			for k, e := range s.columns[j] {
				l := &u.layers[first+k]
				l.row[lane], l.value[lane] = e.Index, e.Value
			}
		}
		u.slices = append(u.slices, next)
	}
	s.effort += 3*u.entries + 10*len(u.columns)
}

// byLength is a counting sort.
func (s *Solver) byLength(columns []int32) []int32 {
	longest := 0
	for _, j := range columns {
		longest = max(longest, len(s.columns[j]))
	}
	next, sorted := make([]int32, longest+2), make([]int32, len(columns))
	for _, j := range columns {
		next[len(s.columns[j])+1]++
	}
	for length := range longest {
		next[length+1] += next[length]
	}
	for _, j := range columns {
		sorted[next[len(s.columns[j])]] = j
		next[len(s.columns[j])]++
	}
	return sorted
}

// movable is 1 at the low three bits of each state that can enter the basis.
var movable = [8]int{AtLower: 1, AtZero: 1, AtUpper & 7: 1}

// counts is 1 for an entry of the pivot row.
func counts(value float64, state State) int {
	return int(one(math.Abs(value) > negligible)) & movable[state&7]
}

// computePivotRow multiplies inverseRow into the nonbasic columns that can move.
func (s *Solver) computePivotRow() {
	u, rho, row := &s.unfixed, &s.inverseRow, s.pivotRow[:cap(s.pivotRow)]
	count, entries := priceLogicals(row, rho, s.rows, s.state[s.n:], int32(s.n))
	work, byFreshCopy := entries+6*len(rho.Index)+min(len(u.columns), 3*entries), u.entries/2+len(u.columns)
	if byFreshCopy < work && u.lost > copyCost*byFreshCopy && (len(u.slices) == 0 || 4*u.entries < 3*lanes*len(u.layers)) {
		s.copyUnfixed()
	}
	switch byCopy := lanes * (len(u.layers)/2 + len(u.slices)); {
	case len(u.slices) > 0 && byCopy < work:
		work, count = byCopy, count+priceSlices(row[count:], u.slices, u.layers, rho.Values, s.state, negligible)
	case 3*entries < len(u.columns):
		count = s.priceFewRows(row, count)
	default:
		count = s.priceRows(row, count)
	}
	s.pivotRow, s.effort, u.lost = row[:count], s.effort+work, u.lost+max(work-byFreshCopy, 0)
}

// priceLogicals also counts the entries of the rows that it meets.
func priceLogicals(row []lu.Entry, rho *lu.Vector, rows [][]lu.Entry, state []State, first int32) (count, entries int) {
	y := rho.Values
	state, rows = state[:len(y)], rows[:len(y)]
	for _, i := range rho.Index {
		row[count] = lu.Entry{Index: first + i, Value: y[i]}
		count, entries = count+movable[state[i]&7], entries+len(rows[i])
	}
	return count, entries
}

func priceSlicesGo(row []lu.Entry, slices []slice, rest []layer, y []float64, state []State, least float64) (count int) {
	for _, some := range slices {
		for lane, j := range some.columns {
			sum := 0.0
			for k := range rest[:some.depth] {
				sum += rest[k].value[lane] * y[rest[k].row[lane]]
			}
			if math.Abs(sum) > least {
				row[count] = lu.Entry{Index: j, Value: sum}
				count += movable[state[j]&7]
			}
		}
		rest = rest[some.depth:]
	}
	return count
}

func (s *Solver) priceFewRows(row []lu.Entry, count int) int {
	rho, state := &s.inverseRow, s.state
	for _, i := range rho.Index {
		for _, e := range s.rows[i] {
			if st := state[e.Index]; st != Basic && st != Fixed {
				s.priced.Add(e.Index, rho.Values[i]*e.Value)
			}
		}
	}
	for _, j := range s.priced.Index {
		row[count] = lu.Entry{Index: j, Value: s.priced.Values[j]}
		count += counts(row[count].Value, state[j])
	}
	s.priced.Reset(s.n)
	return count
}

func (s *Solver) priceRows(row []lu.Entry, count int) int {
	rho, sums, state := &s.inverseRow, s.priced.Values, s.state
	for _, i := range rho.Index {
		lu.SubtractLine(sums, -rho.Values[i], s.rows[i])
	}
	for _, j := range s.unfixed.columns {
		row[count] = lu.Entry{Index: j, Value: sums[j]}
		count += counts(sums[j], state[j])
	}
	clear(sums)
	return count
}
