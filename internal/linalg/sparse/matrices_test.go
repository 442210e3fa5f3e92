package sparse

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"kaplan/internal/linalg/dense"
)

type matrix struct {
	pattern
	values []float64
	pivots dense.Pivots
}

// withEdges returns a diagonally dominant matrix with random signs and the given graph.
func withEdges(rng *rand.Rand, n int, edges [][2]int) *matrix {
	columns := make([][]int32, n)
	for _, e := range edges {
		j := min(e[0], e[1])
		columns[j] = append(columns[j], int32(max(e[0], e[1])))
	}
	m := &matrix{pattern: pattern{start: []int32{0}}}
	for j, rows := range columns {
		rows = append(rows, int32(j))
		slices.Sort(rows)
		m.index = append(m.index, slices.Compact(rows)...)
		m.start = append(m.start, int32(len(m.index)))
	}
	m.values = randomVector(rng, len(m.index))
	m.pivots = dense.Pivots{Sign: make([]int8, n), Floor: slices.Repeat([]float64{1e-13}, n)}
	sums := make([]float64, n)
	m.each(func(i, j int, v float64) {
		sums[i] += math.Abs(v)
		sums[j] += math.Abs(v)
	})
	for j, sum := range sums {
		m.pivots.Sign[j] = int8(2*rng.IntN(2) - 1)
		m.values[m.start[j]] = float64(m.pivots.Sign[j]) * (1 + sum)
	}
	return m
}

func scattered(rng *rand.Rand, n, count int) *matrix {
	edges := make([][2]int, count)
	for k := range edges {
		edges[k] = [2]int{rng.IntN(n), rng.IntN(n)}
	}
	return withEdges(rng, n, edges)
}

// allocation has the pattern of n users who each draw on four nearby capacities out of n/2.
func allocation(rng *rand.Rand, n int) *matrix {
	var edges [][2]int
	for j := range n {
		for _, offset := range rng.Perm(25)[:4] {
			edges = append(edges, [2]int{j, n + (j/2+offset)%(n/2)})
		}
	}
	return withEdges(rng, n+n/2, edges)
}

func grid(rng *rand.Rand, side int) *matrix {
	var edges [][2]int
	for i := range side {
		for j := range side - 1 {
			edges = append(edges, [2]int{i*side + j, i*side + j + 1}, [2]int{j*side + i, (j+1)*side + i})
		}
	}
	return withEdges(rng, side*side, edges)
}

// transport has the pattern of shipments from each of some sources to each of as many sinks.
func transport(rng *rand.Rand, side int) *matrix {
	var edges [][2]int
	for k := range side * side {
		edges = append(edges, [2]int{2*side + k, k / side}, [2]int{2*side + k, side + k%side})
	}
	return withEdges(rng, side*(side+2), edges)
}

// bordered is diagonal but for its first rows, which are full.
func bordered(rng *rand.Rand, n, border int) *matrix {
	var edges [][2]int
	for i := range border {
		for j := range n {
			edges = append(edges, [2]int{i, j})
		}
	}
	return withEdges(rng, n, edges)
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func (m *matrix) each(visit func(i, j int, v float64)) {
	for j := range m.size() {
		for k := m.start[j]; k < m.start[j+1]; k++ {
			visit(int(m.index[k]), j, m.values[k])
		}
	}
}

func (m *matrix) times(x []float64) []float64 {
	y := make([]float64, len(x))
	m.each(func(i, j int, v float64) {
		y[i] += v * x[j]
		if i != j {
			y[j] += v * x[i]
		}
	})
	return y
}

func (m *matrix) full() *mat.SymDense {
	a := mat.NewSymDense(m.size(), nil)
	m.each(a.SetSym)
	return a
}

func (m *matrix) negatives() (count int) {
	for _, sign := range m.pivots.Sign {
		if sign < 0 {
			count++
		}
	}
	return count
}
