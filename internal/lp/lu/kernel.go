package lu

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The pivoting rule of Markowitz 1957, with a threshold, searched as in Suhl and Suhl 1990.

const (
	// searchLines is how many rows and columns a Markowitz search looks at.
	searchLines = 4
	// denseFrom is the smallest block that is worth dense elimination.
	denseFrom = 12
)

// countLists keeps rows or columns in doubly linked lists by nonzero count.
type countLists struct{ first, next, previous []int32 }

func (c *countLists) reset(items, maxCount int) {
	c.first, c.next, c.previous = resized(c.first, maxCount+1), resized(c.next, items), resized(c.previous, items)
	for k := range c.first {
		c.first[k] = -1
	}
}

func (c *countLists) insert(item int32, count int) {
	head := c.first[count]
	c.next[item], c.previous[item], c.first[count] = head, int32(-1-count), item
	if head >= 0 {
		c.previous[head] = item
	}
}

func (c *countLists) remove(item int32) {
	before, after := c.previous[item], c.next[item]
	if before < 0 {
		c.first[-1-before] = after
	} else {
		c.next[before] = after
	}
	if after >= 0 {
		c.previous[after] = before
	}
}

// eliminateKernel factorises what the singletons left.
func (f *Factors) eliminateKernel(columns [][]Entry, stop func() bool) {
	w := &f.work
	open := f.m - len(f.u.order)
	if open == 0 {
		return
	}
	f.loadKernel(columns)
	for ; open > 0; open-- {
		row, j := w.choosePivot()
		if j < 0 || open%64 == 0 && stop() {
			return
		}
		if open >= denseFrom && 2*len(w.active[j]) > open {
			f.eliminateDense(stop)
			return
		}
		f.eliminatePivot(row, j)
	}
}

func (f *Factors) loadKernel(columns [][]Entry) {
	w, n := &f.work, len(columns)
	w.active, w.upper, w.least = resized(w.active, n), resized(w.upper, n), resized(w.least, n)
	w.scatter, w.seen = resized(w.scatter, f.m), resized(w.seen, f.m)
	size := max(f.m-len(f.u.order), n-len(f.u.order))
	w.rows.reset(f.m, size)
	w.cols.reset(n, size)
	for i := range w.pattern {
		w.pattern[i] = w.pattern[i][:0]
	}
	for _, j := range w.left {
		if w.pivotRow[j] >= 0 {
			continue
		}
		active, upper := w.entries.take(int(w.colCount[j])+4), f.entries.take(len(columns[j])+2)
		for _, e := range columns[j] {
			if f.isOpen(e.Index) {
				active = append(active, e)
				w.pattern[e.Index] = append(w.pattern[e.Index], j)
			} else {
				upper = append(upper, e)
			}
		}
		w.active[j], w.upper[j], w.least[j] = active, upper, -1
		w.cols.insert(j, len(active))
	}
	for i := range int32(f.m) {
		if f.isOpen(i) {
			w.rows.insert(i, len(w.pattern[i]))
		}
	}
}

// threshold is the smallest acceptable pivot in column j.
func (w *elimination) threshold(j int32) float64 {
	if w.least[j] < 0 {
		largest := 0.0
		for _, e := range w.active[j] {
			if size := math.Abs(e.Value); size > largest {
				largest = size
			}
		}
		w.least[j] = max(pivotShare*largest, singularBelow)
	}
	return w.least[j]
}

// choosePivot looks through the shortest rows and columns for a stable pivot
// that causes little fill. The column is -1 if there is none.
func (w *elimination) choosePivot() (row, column int32) {
	column = -1
	best, searched := math.MaxInt, 0
	enough := func(count int) bool {
		searched++
		return column >= 0 && (searched >= searchLines || best <= (count-1)*(count-1))
	}
	for count := 1; count < len(w.cols.first); count++ {
		for j := w.cols.first[count]; j >= 0; j = w.cols.next[j] {
			least := w.threshold(j)
			for _, e := range w.active[j] {
				if fill := (count - 1) * (len(w.pattern[e.Index]) - 1); fill < best && math.Abs(e.Value) >= least {
					best, row, column = fill, e.Index, j
				}
			}
			if enough(count) {
				return row, column
			}
		}
		for i := w.rows.first[count]; i >= 0; i = w.rows.next[i] {
			for _, j := range w.pattern[i] {
				line := w.active[j]
				if fill := (count - 1) * (len(line) - 1); fill < best && math.Abs(line[find(line, i)].Value) >= w.threshold(j) {
					best, row, column = fill, i, j
				}
			}
			if enough(count) {
				return row, column
			}
		}
	}
	return row, column
}

func (f *Factors) eliminatePivot(row, j int32) {
	w := &f.work
	pivot := w.active[j][find(w.active[j], row)]
	lower := f.entries.take(len(w.active[j]) - 1)
	w.cols.remove(j)
	for _, e := range w.active[j] {
		w.rows.remove(e.Index)
		w.unlist(e.Index, j)
		if e.Index != row {
			multiplier := e.Value / pivot.Value
			lower = append(lower, Entry{Index: e.Index, Value: multiplier})
			w.scatter[e.Index], w.seen[e.Index] = multiplier, -1
		}
	}
	for _, other := range w.pattern[row] {
		line := w.active[other]
		k, last := find(line, row), len(line)-1
		above := line[k]
		line[k] = line[last]
		w.upper[other] = f.entries.push(w.upper[other], above)
		w.active[other] = w.subtract(other, line[:last], above.Value, lower)
		w.least[other] = -1
		w.cols.remove(other)
		w.cols.insert(other, len(w.active[other]))
	}
	for _, e := range lower {
		w.scatter[e.Index] = 0
		w.rows.insert(e.Index, len(w.pattern[e.Index]))
	}
	f.record(j, pivot, lower, w.upper[j])
}

// subtract takes factor times lower, which is also scattered, from column j.
func (w *elimination) subtract(j int32, line []Entry, factor float64, lower []Entry) []Entry {
	if len(lower) == 0 {
		return line
	}
	kept := line[:0]
	for _, e := range line {
		if multiplier := w.scatter[e.Index]; multiplier != 0 {
			w.seen[e.Index] = j
			e.Value -= factor * multiplier
			if math.Abs(e.Value) <= dropBelow {
				w.unlist(e.Index, j)
				continue
			}
		}
		kept = append(kept, e)
	}
	for _, e := range lower {
		if value := -factor * e.Value; w.seen[e.Index] != j && math.Abs(value) > dropBelow {
			kept = w.entries.push(kept, Entry{Index: e.Index, Value: value})
			w.pattern[e.Index] = w.indices.push(w.pattern[e.Index], j)
		}
	}
	return kept
}

// unlist removes column j from the pattern of a row.
func (w *elimination) unlist(row, j int32) {
	line := w.pattern[row]
	k, last := 0, len(line)-1
	for line[k] != j {
		k++
	}
	line[k] = line[last]
	w.pattern[row] = line[:last]
}

// eliminateDense finishes a kernel that has filled in, column by column with
// partial pivoting.
func (f *Factors) eliminateDense(stop func() bool) {
	w := &f.work
	rows, columns := f.loadDense()
	height, done := len(rows), 0
	for c, j := range columns {
		if done == height || c%16 == 15 && stop() {
			return
		}
		column := w.dense[c*height : (c+1)*height]
		p := done
		for i := done + 1; i < height; i++ {
			if math.Abs(column[i]) > math.Abs(column[p]) {
				p = i
			}
		}
		if math.Abs(column[p]) <= singularBelow {
			continue
		}
		rows[done], rows[p] = rows[p], rows[done]
		column[done], column[p] = column[p], column[done]
		below := column[done+1:]
		floats.Scale(1/column[done], below)
		for later := c + 1; later < len(columns); later++ {
			other := w.dense[later*height : (later+1)*height]
			other[done], other[p] = other[p], other[done]
			if other[done] != 0 {
				floats.AddScaled(other[done+1:], -other[done], below)
			}
		}
		upper := append(f.entries.take(len(w.upper[j])+done), w.upper[j]...)
		f.record(j, Entry{Index: rows[done], Value: column[done]},
			appendNonzeros(f.entries.take(len(below)), rows[done+1:], below),
			appendNonzeros(upper, rows, column[:done]))
		done++
	}
}

// loadDense copies the active block into work.dense by columns.
func (f *Factors) loadDense() (rows, columns []int32) {
	w := &f.work
	rows, columns = w.indices.take(f.m-len(f.u.order)), w.indices.take(len(w.left))
	place := w.seen
	for i := range int32(f.m) {
		if f.isOpen(i) {
			place[i] = int32(len(rows))
			rows = append(rows, i)
		}
	}
	for _, j := range w.left {
		if w.pivotRow[j] < 0 {
			columns = append(columns, j)
		}
	}
	w.dense = resized(w.dense, len(rows)*len(columns))
	clear(w.dense)
	for c, j := range columns {
		for _, e := range w.active[j] {
			w.dense[c*len(rows)+int(place[e.Index])] = e.Value
		}
	}
	return rows, columns
}

func appendNonzeros(line []Entry, rows []int32, values []float64) []Entry {
	for k, value := range values {
		if math.Abs(value) > dropBelow {
			line = append(line, Entry{Index: rows[k], Value: value})
		}
	}
	return line
}
