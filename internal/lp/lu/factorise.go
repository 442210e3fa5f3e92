package lu

import (
	"math"
)

// elimination is the working storage of Factorise.
type elimination struct {
	pivotRow []int32   // by column; -1 until it is pivoted
	active   [][]Entry // by column: entries in rows not yet pivoted
	upper    [][]Entry // by column: entries in rows already pivoted
	pattern  [][]int32 // by row: the columns with an active entry
	rowCount []int32
	colCount []int32
	left     []int32 // columns that the first pass did not settle
	queue    []int32
	least    []float64 // by column: the smallest acceptable pivot; negative when out of date
	scatter  []float64
	seen     []int32
	dense    []float64
	rows     countLists
	cols     countLists
	indices  pool[int32]
	entries  pool[Entry]
}

// Factorise factorises the matrix of m rows with the given columns, which may
// be too many, too few or dependent. It returns each column's pivot row, or -1
// for a column left out. A row that gets no column is given its unit column.
// The result is valid until the next call. If stop reports true on the way, the
// columns not yet reached are left out.
func (f *Factors) Factorise(m int, columns [][]Entry, stop func() bool) []int32 {
	f.reset(m, len(columns))
	w := &f.work
	for j, column := range columns {
		w.pivotRow[j] = -1
		if len(column) == 1 && f.isOpen(column[0].Index) && math.Abs(column[0].Value) > leastSingleton {
			f.record(int32(j), column[0], nil, nil)
		} else {
			w.left = append(w.left, int32(j))
		}
	}
	f.buildPattern(columns)
	f.takeColumnSingletons(columns)
	f.takeRowSingletons(columns)
	f.eliminateKernel(columns, stop)
	f.finish()
	f.effort += 100*m + 40*f.built
	return w.pivotRow
}

func (f *Factors) reset(m, columns int) {
	f.m, f.etas, f.accumulated = m, f.etas[:0], 0
	f.entries.reset()
	f.EndTrial()
	for _, t := range []*triangle{&f.l, &f.lByRow, &f.u, &f.uByRow} {
		t.lines, t.laidOut = resized(t.lines, m), false
	}
	f.u.order, f.u.rank, f.u.scale = f.u.order[:0], resized(f.u.rank, m), resized(f.u.scale, m)
	f.l.scale = resized(f.l.scale, m)
	for i := range m {
		f.u.rank[i], f.l.scale[i] = -1, 1
	}
	w := &f.work
	w.pivotRow, w.colCount = resized(w.pivotRow, columns), resized(w.colCount, columns)
	w.pattern, w.rowCount = resized(w.pattern, m), resized(w.rowCount, m)
	w.left = w.left[:0]
	w.indices.reset()
	w.entries.reset()
}

func (f *Factors) isOpen(row int32) bool { return f.u.rank[row] < 0 }

// record makes pivot the next pivot, with the given columns of L and U.
func (f *Factors) record(column int32, pivot Entry, lower, upper []Entry) {
	row := pivot.Index
	if column >= 0 {
		f.work.pivotRow[column] = row
	}
	f.u.rank[row] = int32(len(f.u.order))
	f.u.order = append(f.u.order, row)
	f.u.scale[row] = 1 / pivot.Value
	f.l.lines[row], f.u.lines[row] = lower, upper
}

func (f *Factors) buildPattern(columns [][]Entry) {
	w := &f.work
	clear(w.rowCount)
	for _, j := range w.left {
		count := int32(0)
		for _, e := range columns[j] {
			if f.isOpen(e.Index) {
				w.rowCount[e.Index]++
				count++
			}
		}
		w.colCount[j] = count
	}
	for i, count := range w.rowCount {
		w.pattern[i] = w.indices.take(int(count))
	}
	for _, j := range w.left {
		for _, e := range columns[j] {
			if f.isOpen(e.Index) {
				w.pattern[e.Index] = append(w.pattern[e.Index], j)
			}
		}
	}
}

// takeColumnSingletons pivots on columns with one open row, which needs no
// arithmetic.
func (f *Factors) takeColumnSingletons(columns [][]Entry) {
	w := &f.work
	w.queue = w.queue[:0]
	for _, j := range w.left {
		if w.colCount[j] == 1 {
			w.queue = append(w.queue, j)
		}
	}
	for k := 0; k < len(w.queue); k++ {
		j := w.queue[k]
		var pivot Entry
		upper := f.entries.take(len(columns[j]))
		for _, e := range columns[j] {
			if f.isOpen(e.Index) {
				pivot = e
			} else {
				upper = append(upper, e)
			}
		}
		if math.Abs(pivot.Value) <= leastSingleton {
			continue
		}
		f.record(j, pivot, nil, upper)
		for _, other := range w.pattern[pivot.Index] {
			if w.colCount[other]--; w.colCount[other] == 1 {
				w.queue = append(w.queue, other)
			}
		}
	}
}

// takeRowSingletons pivots on rows with one open column, which causes no fill.
func (f *Factors) takeRowSingletons(columns [][]Entry) {
	w := &f.work
	w.queue = w.queue[:0]
	for i, count := range w.rowCount {
		if count == 1 && f.isOpen(int32(i)) {
			w.queue = append(w.queue, int32(i))
		}
	}
	for k := 0; k < len(w.queue); k++ { //nolint:intrange // the queue grows
		row := w.queue[k]
		for _, j := range w.pattern[row] {
			if w.pivotRow[j] < 0 {
				f.takeRowSingleton(row, j, columns[j])
			}
		}
	}
}

func (f *Factors) takeRowSingleton(row, j int32, column []Entry) {
	w := &f.work
	pivot := column[find(column, row)]
	if math.Abs(pivot.Value) <= leastSingleton {
		return
	}
	open := int(w.colCount[j])
	lower, upper := f.entries.take(open-1), f.entries.take(len(column)-open)
	for _, e := range column {
		switch {
		case e.Index == row:
		case f.isOpen(e.Index):
			lower = append(lower, Entry{Index: e.Index, Value: e.Value / pivot.Value})
			if w.rowCount[e.Index]--; w.rowCount[e.Index] == 1 {
				w.queue = append(w.queue, e.Index)
			}
		default:
			upper = append(upper, e)
		}
	}
	f.record(j, pivot, lower, upper)
}

// find returns the place of an index that is known to be in line.
func find(line []Entry, index int32) int {
	k := 0
	for line[k].Index != index {
		k++
	}
	return k
}

// finish fills the rows left without a pivot and builds the row-wise copies.
func (f *Factors) finish() {
	for i := range int32(f.m) {
		if f.isOpen(i) {
			f.record(-1, Entry{Index: i, Value: 1}, nil, nil)
		}
	}
	f.l.order = append(f.l.order[:0], f.u.order...)
	f.l.rank = append(f.l.rank[:0], f.u.rank...)
	f.built = f.transpose(&f.l, &f.lByRow, 0) + f.transpose(&f.u, &f.uByRow, 3)
}

// transpose fills in the ranks of t, copies it by rows with some room to spare
// in each, and returns its number of nonzeros.
func (f *Factors) transpose(t, byRow *triangle, spare int) int {
	counts, total := f.work.rowCount, 0
	clear(counts)
	for _, line := range t.lines {
		total += len(line)
		for k := range line {
			e := &line[k]
			counts[e.Index]++
			e.rank = t.rank[e.Index]
		}
	}
	lines := byRow.lines
	for _, i := range t.order {
		lines[i] = f.entries.take(int(counts[i]) + spare)
	}
	for rank, i := range t.order {
		for _, e := range t.lines[i] {
			lines[e.Index] = append(lines[e.Index], Entry{i, int32(rank), e.Value})
		}
	}
	byRow.order, byRow.rank, byRow.scale = t.order, t.rank, t.scale
	return total
}
