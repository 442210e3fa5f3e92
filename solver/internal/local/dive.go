package local

import (
	"math"
	"slices"

	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
)

const (
	// diveWork, in nodes of the model's graph times nodes of the tree, limits a search over whole numbers.
	diveWork = 100000
	// leastFraction is how far from a whole number a value must be to be branched on.
	leastFraction = 1e-6
)

// searchIntegers branches on local solutions, between two rounds of probing.
func searchIntegers(b *bounds.Bounds, r *reformulate.Reformulation, starts [][]float64, gap float64) {
	probe(b, r, starts)
	budget := min(max(diveWork/r.Model.Graph.Len(), 50), 400)
	for _, start := range starts[:min(len(starts), 3)] {
		d := dive{bounds: b, r: r, gap: gap, nodes: budget / 3}
		d.visit(r.Model, start)
	}
	if b.Incumbent() != nil && !b.IsClosed() {
		probe(b, r, nil)
	}
	b.Record("local", 0, nil)
}

// dive is one depth-first tree.
type dive struct {
	bounds *bounds.Bounds
	r      *reformulate.Reformulation
	gap    float64
	nodes  int // that are left to it
}

func (d *dive) visit(m *model.Model, start []float64) {
	b := d.bounds
	d.nodes--
	if d.nodes < 0 || !b.IsOpen() {
		return
	}
	_, relaxed := solveFrom(b.Context(), reformulate.Relaxed(m), start, d.gap, false)
	x, before := relaxed.Incumbent(), b.Upper()
	if x == nil || relaxed.Upper() >= before {
		return
	}
	_, fixed := solveFrom(b.Context(), reformulate.WithIntegersFixed(m, d.r.RestoreWhole(x)), x, d.gap, false)
	if fixed.Incumbent() != nil {
		b.Offer(fixed.Incumbent())
	}
	if b.Upper() < before {
		b.Record("local", 0, nil)
	}
	split, farthest := -1, leastFraction
	for j, v := range m.Variables {
		if distance := math.Abs(x[j] - math.Round(x[j])); v.Integer && distance > farthest {
			split, farthest = j, distance
		}
	}
	if split < 0 {
		return
	}
	down, up := *m, *m
	down.Variables, up.Variables = slices.Clone(m.Variables), slices.Clone(m.Variables)
	down.Variables[split].Upper, up.Variables[split].Lower = math.Floor(x[split]), math.Ceil(x[split])
	if math.Round(x[split]) > x[split] {
		down, up = up, down
	}
	d.visit(&down, x)
	d.visit(&up, x)
}
