package lp

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"kaplan/internal/cores"
	"kaplan/internal/lp/simplex"
)

// No block may hold more than one in fewestBlocks of the columns.
const fewestBlocks = 8

// block is a part of a problem that only the linking rows tie to the rest.
type block struct {
	columns, rows []int
	engine        *simplex.Solver
	solution      Solution
}

// components are the sets of columns that rows join.
type components struct{ parent, size []int32 }

func newComponents(n int) components {
	c := components{make([]int32, n), slices.Repeat([]int32{1}, n)}
	for j := range c.parent {
		c.parent[j] = int32(j)
	}
	return c
}

func (c components) root(column int) int32 {
	j := int32(column)
	for c.parent[j] != j {
		c.parent[j] = c.parent[c.parent[j]]
		j = c.parent[j]
	}
	return j
}

// join gives the size of the set that now holds the columns.
func (c components) join(columns []int) int {
	first := c.root(columns[0])
	for _, j := range columns[1:] {
		if other := c.root(j); other != first {
			c.parent[other], c.size[first] = first, c.size[first]+c.size[other]
		}
	}
	return int(c.size[first])
}

// linkingLength is the least length of a row at which the problem stops falling into blocks.
func linkingLength(p Problem) int {
	rows := make([][]int, len(p.Rows))
	for i, row := range p.Rows {
		rows[i] = row.Index
	}
	slices.SortFunc(rows, func(a, b []int) int { return len(a) - len(b) })
	sets := newComponents(len(p.Cost))
	for _, row := range rows {
		if len(row) > 0 && fewestBlocks*sets.join(row) > len(p.Cost) {
			return len(row)
		}
	}
	return math.MaxInt
}

// partition is a problem's blocks, the rows that link them, and the loose columns, which only those rows hold.
type partition struct {
	blocks         []*block
	linking, loose []int
}

// newPartition takes the longest rows for the linking ones.
func newPartition(p Problem) (parts partition) {
	length, sets := linkingLength(p), newComponents(len(p.Cost))
	var inner []int
	for i, row := range p.Rows {
		if len(row.Index) == 0 || len(row.Index) >= length {
			parts.linking = append(parts.linking, i)
		} else {
			inner = append(inner, i)
			sets.join(row.Index)
		}
	}
	blockOf := make([]*block, len(p.Cost))
	for _, i := range inner {
		root := sets.root(p.Rows[i].Index[0])
		if blockOf[root] == nil {
			blockOf[root] = new(block)
			parts.blocks = append(parts.blocks, blockOf[root])
		}
		blockOf[root].rows = append(blockOf[root].rows, i)
	}
	for j := range p.Cost {
		if b := blockOf[sets.root(j)]; b != nil {
			b.columns = append(b.columns, j)
		} else {
			parts.loose = append(parts.loose, j)
		}
	}
	return parts
}

func gathered[T float64 | Row](values []T, indices []int) []T {
	part := make([]T, len(indices))
	for k, j := range indices {
		part[k] = values[j]
	}
	return part
}

func (b *block) problem(p Problem) Problem {
	part := Problem{Cost: gathered(p.Cost, b.columns), Lower: gathered(p.Lower, b.columns), Upper: gathered(p.Upper, b.columns), Rows: gathered(p.Rows, b.rows)}
	for k, row := range part.Rows {
		row.Index = slices.Clone(row.Index)
		for e, j := range row.Index {
			row.Index[e], _ = slices.BinarySearch(b.columns, j)
		}
		part.Rows[k] = row
	}
	return part
}

// solveBlocks solves each on its own for the costs of the whole, and says whether all have an optimum.
func solveBlocks(ctx context.Context, p Problem, blocks []*block, cost []float64) bool {
	var taken atomic.Int64
	work := func() {
		for k := taken.Add(1); k <= int64(len(blocks)); k = taken.Add(1) {
			b := blocks[k-1]
			warm := b.engine != nil
			if !warm {
				b.engine = simplex.New(b.problem(p))
			}
			b.engine.SetCost(gathered(cost, b.columns))
			b.solution = b.engine.Attempt(ctx, math.MaxInt, warm)
		}
	}
	cores.Together(work, work)
	return !slices.ContainsFunc(blocks, func(b *block) bool { return b.solution.Status != Optimal })
}
