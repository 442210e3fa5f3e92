package sparse

// LayOut sorts the entries of a lower triangle, which include its whole diagonal, into the form that Analyse
// takes. It merges repeats, and says where each entry goes among the values.
func LayOut(n int, rows, cols []int32) (colStart, rowIndex, slots []int32) {
	order := make([]int32, len(rows))
	for e := range order {
		order[e] = int32(e)
	}
	order = sortedBy(cols, sortedBy(rows, order, n), n)
	colStart, slots, rowIndex = make([]int32, n+1), make([]int32, len(rows)), make([]int32, 0, len(rows))
	previous := int32(-1)
	for _, e := range order {
		if previous < 0 || rows[e] != rows[previous] || cols[e] != cols[previous] {
			rowIndex = append(rowIndex, rows[e])
			colStart[cols[e]+1] = int32(len(rowIndex))
		}
		slots[e], previous = int32(len(rowIndex)-1), e
	}
	return colStart, rowIndex, slots
}

// sortedBy is a stable counting sort.
func sortedBy(key, order []int32, keys int) []int32 {
	next := make([]int32, keys+1)
	for _, k := range key {
		next[k+1]++
	}
	for k := range keys {
		next[k+1] += next[k]
	}
	sorted := make([]int32, len(order))
	for _, e := range order {
		sorted[next[key[e]]] = e
		next[key[e]]++
	}
	return sorted
}
