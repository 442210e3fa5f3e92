package sparse

import (
	"context"

	"kaplan/internal/linalg/dense"
)

const (
	// productRows is how many columns of a target are updated at a time, which bounds the buffer.
	productRows = 256
	// directWork is the number of multiplications per row below which packing costs more than it saves.
	directWork = 4
)

// pull applies to the target the updates of the earlier supernodes that have rows in its columns.
func (f *LDL) pull(ctx context.Context, target *supernode, updates []update) error {
	panel := f.panel(target)
	for i, row := range panel.Rows {
		f.position[row] = int32(i)
	}
	for _, u := range updates {
		source := f.panel(&f.nodes[u.source])
		for from, end := int(u.from), int(u.from+u.count); from < end; from += productRows {
			f.addUpdate(ctx, &panel, &source, from, min(productRows, end-from))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// addUpdate updates the count columns of the target that the source's rows name, starting at from.
func (f *LDL) addUpdate(ctx context.Context, target, source *dense.Panel, from, count int) {
	rows, height := source.Rows[from:], len(target.Rows)
	g := dense.Gram{
		Sum: f.product, SumStride: len(rows), Rows: count, Columns: len(rows),
		Vectors: source.Values[from:], VectorStride: len(source.Rows), Weights: source.Weights,
	}
	if top := int(f.position[rows[0]]); int(f.position[rows[len(rows)-1]]) == top+len(rows)-1 {
		// The rows are adjacent in the target too.
		g.Sum, g.SumStride = target.Values[top*height+top:], height
		f.work.Add(ctx, &g)
		return
	}
	relative := f.relative[:len(rows)]
	for i, row := range rows {
		relative[i] = f.position[row]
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
	f.work.Add(ctx, &g)
	for j, column := range relative[:count] {
		scatter(target.Values[int(column)*height:], relative[j:], 1, f.product[j*len(rows)+j:])
	}
	clear(f.product[:count*len(rows)])
}

// scatter adds a·x[i] to y[places[i]].
func scatter(y []float64, places []int32, a float64, x []float64) {
	x = x[:len(places)]
	for i, place := range places {
		y[place] += a * x[i]
	}
}
