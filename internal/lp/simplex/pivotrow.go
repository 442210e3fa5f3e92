package simplex

import (
	"math"

	"kaplan/internal/lp/lu"
)

// unfixed is the matrix without the fixed columns, which are most of them deep in a tree.
type unfixed struct {
	columns []int32
	rows    [][]lu.Entry // a copy that holds at least those columns; empty if there is none
	held    []bool       // by column
	block   []lu.Entry
	// entries are the columns', and spent is the work of pricing since the copy was last made or lost.
	entries, spent int
}

func (u *unfixed) dropRows() { u.rows, u.spent = u.rows[:0], 0 }

// listUnfixed follows a change of the working bounds.
func (s *Solver) listUnfixed() {
	u := &s.unfixed
	u.columns, u.entries = u.columns[:0], 0
	for j, lower := range s.lower[:s.n] {
		if lower != s.upper[j] {
			if u.columns, u.entries = append(u.columns, int32(j)), u.entries+len(s.columns[j]); len(u.rows) > 0 && !u.held[j] {
				u.dropRows()
			}
		}
	}
}

// pricedRows copies the rows once pricing has cost more than that would, if the copy is much shorter.
func (s *Solver) pricedRows() [][]lu.Entry {
	u, rows, entries := &s.unfixed, s.rows, s.nonzeros
	if len(u.rows) > 0 {
		rows, entries = u.rows, len(u.block)
	}
	if u.spent < 4*entries || 4*u.entries >= 3*entries {
		return rows
	}
	u.held, u.block, u.rows = sized(u.held, s.n), sized(u.block, u.entries+1), sized(u.rows, s.m)
	clear(u.held)
	for _, j := range u.columns {
		u.held[j] = true
	}
	count := 0
	for i, row := range rows {
		start := count
		for _, e := range row {
			if u.block[count] = e; u.held[e.Index] {
				count++
			}
		}
		u.rows[i] = u.block[start:count]
	}
	u.spent, s.effort = 0, s.effort+2*entries
	return u.rows
}

// computePivotRow multiplies inverseRow into the nonbasic columns that can move.
func (s *Solver) computePivotRow() {
	rho, row, state := &s.inverseRow, s.pivotRow[:0], s.state
	work, rows := 0, s.pricedRows()
	for _, i := range rho.Index {
		work += len(rows[i])
		if j := int32(s.n) + i; state[j] != Basic && state[j] != Fixed {
			row = append(row, lu.Entry{Index: j, Value: rho.Values[i]})
		}
	}
	sums := s.priced.Values
	s.effort, s.unfixed.spent = s.effort+work+min(len(s.unfixed.columns), 3*work), s.unfixed.spent+work
	if 3*work < len(s.unfixed.columns) {
		for _, i := range rho.Index {
			for _, e := range rows[i] {
				if st := state[e.Index]; st != Basic && st != Fixed {
					s.priced.Add(e.Index, rho.Values[i]*e.Value)
				}
			}
		}
		for _, j := range s.priced.Index {
			if math.Abs(sums[j]) > negligible {
				row = append(row, lu.Entry{Index: j, Value: sums[j]})
			}
		}
		s.priced.Reset(s.n)
		s.pivotRow = row
		return
	}
	for _, i := range rho.Index {
		lu.SubtractLine(sums, -rho.Values[i], rows[i])
	}
	// Written without branches, which would be mispredicted half the time.
	count := len(row)
	row = row[:cap(row)]
	for _, j := range s.unfixed.columns {
		sum := sums[j]
		row[count] = lu.Entry{Index: j, Value: sum}
		keep := 0
		if math.Abs(sum) > negligible {
			keep = 1
		}
		count += keep & movable[state[j]&7]
	}
	clear(sums)
	s.pivotRow = row[:count]
}

// movable is 1 at the low three bits of each state that can enter the basis.
var movable = [8]int{AtLower: 1, AtZero: 1, AtUpper & 7: 1}
