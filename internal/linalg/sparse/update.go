package sparse

import (
	"context"

	"kaplan/internal/linalg/dense"
)

const (
	// productRows is how many columns of a target are updated at a time, which bounds the buffer.
	productRows = 64
	// directWork is the number of multiplications per row below which packing costs more than it saves.
	directWork = 4
)

// pull applies to the target the updates of the earlier supernodes that have rows in its columns.
func (f *LDL) pull(ctx context.Context, c *crew, target *dense.Panel, updates []update) error {
	for i := 0; i < len(target.Rows) && len(updates) > 0; i++ {
		c.position[target.Rows[i]] = int32(i)
	}
	for k := 0; k < len(updates) && f.await(updates[k].source); k++ {
		u := updates[k]
		source := f.panel(&f.nodes[u.source])
		for from, end := int(u.from), int(u.from+u.count); from < end; from += productRows {
			c.addUpdate(ctx, target, &source, from, min(productRows, end-from))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// addUpdate updates the count columns of the target that the source's rows name, starting at from.
func (c *crew) addUpdate(ctx context.Context, target, source *dense.Panel, from, count int) {
	rows, height := source.Rows[from:], len(target.Rows)
	g := dense.Gram{
		Sum: c.product, SumStride: len(rows), Rows: count, Columns: len(rows),
		Vectors: source.Values[from:], VectorStride: len(source.Rows), Weights: source.Weights,
	}
	if top := int(c.position[rows[0]]); int(c.position[rows[len(rows)-1]]) == top+len(rows)-1 {
		// The rows are adjacent in the target too.
		g.Sum, g.SumStride = target.Values[top*height+top:], height
		c.work.Add(ctx, &g)
		return
	}
	relative := c.relative[:len(rows)]
	for i, row := range rows {
		relative[i] = c.position[row]
	}
	if len(g.Weights) == 1 || len(g.Weights)*count <= directWork {
		for k, weight := range g.Weights {
			vector := g.Vectors[k*g.VectorStride:]
			for j, column := range relative[:count] {
				scatter(target.Values[int(column)*height:], relative[j:], weight*vector[j], vector[j:])
			}
		}
		return
	}
	c.work.Add(ctx, &g)
	stretches := c.stretchesOf(relative)
	for j, column := range relative[:count] {
		into, line, done := target.Values[int(column)*height:], c.product[j*len(rows):][:len(rows)], j
		for _, s := range stretches {
			if s.end > done {
				start := max(s.start, done)
				addAt(into, relative[done:start], line[done:])
				dense.Axpy(1, line[start:s.end], into[relative[start]:][:s.end-start])
				done = s.end
			}
		}
		addAt(into, relative[done:], line[done:])
		clear(line)
	}
}

// scatter adds a·x[i] to y[places[i]].
func scatter(y []float64, places []int32, a float64, x []float64) {
	x = x[:len(places)]
	for i, place := range places {
		y[place] += a * x[i]
	}
}

// stretch is some rows of an update that are adjacent in its target too, enough for vector instructions.
type stretch struct{ start, end int }

func (c *crew) stretchesOf(relative []int32) []stretch {
	const shortest = 16
	c.stretches = c.stretches[:0]
	for start, end := 0, 1; start < len(relative); end++ {
		if end == len(relative) || relative[end] != relative[end-1]+1 {
			if end-start >= shortest {
				c.stretches = append(c.stretches, stretch{start, end})
			}
			start = end
		}
	}
	return c.stretches
}

func addAt(y []float64, places []int32, x []float64) {
	x = x[:len(places)]
	for i, place := range places {
		y[place] += x[i]
	}
}
