package sparse

import (
	"context"
	"errors"
	"slices"
)

// maxEntries bounds the panels at 4 GB, and keeps every place in them within 32 bits.
const maxEntries = 1 << 29

// ErrTooLarge is returned by Analyse if the factor would take more than 4 GB.
var ErrTooLarge = errors.New("the factorisation would need more than 4 GB of memory")

// Analyse prepares the factorisation of symmetric n by n matrices with the given lower triangle.
// Column j has the rows rowIndex[colStart[j]:colStart[j+1]], which ascend from j itself.
// The slices are not kept.
func Analyse(ctx context.Context, n int, colStart, rowIndex []int32) (*LDL, error) {
	draft, err := NewDraft(ctx, n, colStart, rowIndex)
	if err != nil {
		return nil, err
	}
	return draft.Finish(ctx)
}

// Size is what a factorisation takes.
type Size struct {
	Nonzeros int     // in L, with its diagonal
	Flops    float64 // additions and multiplications
}

// Draft is the quick first part of Analyse, for a caller that may think better of factorising.
type Draft struct {
	Size         // at most
	lower, graph *pattern
	tree         *tree
}

// NewDraft takes the arguments of Analyse, and keeps the slices.
func NewDraft(ctx context.Context, n int, colStart, rowIndex []int32) (*Draft, error) {
	d := &Draft{lower: &pattern{colStart, rowIndex}}
	if err := d.lower.checkLower(n); err != nil {
		return nil, err
	}
	d.graph = d.lower.neighbours()
	return d, d.try(ctx, leastDegree)
}

// try keeps the order that a rule gives, if it is the best so far.
func (d *Draft) try(ctx context.Context, by rule) error {
	order, err := fillReducingOrder(ctx, d.graph, by)
	if err != nil {
		return err
	}
	t, err := newTree(ctx, d.graph, order)
	if err != nil {
		return err
	}
	var size Size
	for _, count := range t.count {
		size.Nonzeros, size.Flops = size.Nonzeros+int(count), size.Flops+float64(count)*float64(count)
	}
	if d.tree == nil || size.Flops < d.Flops {
		d.tree, d.Size = t, size
	}
	return nil
}

// worthReordering is the flops for each entry of a matrix from which a second order is worth its time.
const worthReordering = 3000

// Finish tries a second rule where fill dominates, as either may halve the other's work, and lays the factors out.
func (d *Draft) Finish(ctx context.Context) (*LDL, error) {
	if d.Flops >= worthReordering*float64(len(d.graph.index)) {
		if err := d.try(ctx, leastFill); err != nil {
			return nil, err
		}
	}
	l := layout{LDL: &LDL{order: d.tree.order, Size: d.Size}, tree: d.tree, graph: d.graph}
	if err := l.reserve(d.tree.supernodes()); err != nil {
		return nil, err
	}
	if err := inStages(ctx, l.findRows, l.listUpdates, func() { l.placeEntries(d.lower) }, l.listPushes, l.listTasks); err != nil {
		return nil, err
	}
	return l.LDL, nil
}

// inStages runs one stage after another until ctx is cancelled.
func inStages(ctx context.Context, stages ...func()) error {
	for _, stage := range stages {
		if err := ctx.Err(); err != nil {
			return err
		}
		stage()
	}
	return nil
}

// layout works out where everything lies in the panels.
type layout struct {
	*LDL
	tree  *tree
	graph *pattern
	owner []int32 // the supernode of each step
}

func (l *layout) reserve(runs []run) error {
	l.nodes, l.owner = make([]supernode, len(runs)), make([]int32, len(l.order))
	rows, entries := 0, 0
	for i, r := range runs {
		l.nodes[i] = supernode{first: r.first, width: r.width}
		for j := r.first; j <= r.last(); j++ {
			l.owner[j] = int32(i)
		}
		rows += int(r.width + r.below)
		if entries += int(r.width) * int(r.width+r.below); entries > maxEntries {
			return ErrTooLarge
		}
	}
	l.rows = make([]int32, 0, rows)
	return nil
}

// findRows gives each supernode the rows of its columns in the matrix and those of its children.
func (l *layout) findRows() {
	child, sibling := filled(len(l.nodes), none), make([]int32, len(l.nodes))
	seenBy, rows := filled(len(l.order), none), l.rows
	for i := range int32(len(l.nodes)) {
		s := &l.nodes[i]
		s.rowStart, s.valueStart = int32(len(rows)), int32(l.size)
		end := s.first + s.width
		add := func(row int32) {
			if row >= end && seenBy[row] != i {
				seenBy[row] = i
				rows = append(rows, row)
			}
		}
		for j := s.first; j < end; j++ {
			rows = append(rows, j)
		}
		s.short = s.width == 1
		for c := child[i]; c != none; c = sibling[c] {
			s.short = s.short && l.nodes[c].short
			for _, row := range l.below(&l.nodes[c]) {
				add(row)
			}
		}
		for _, vertex := range l.order[s.first:end] {
			for _, neighbour := range l.graph.list(vertex) {
				add(l.tree.step[neighbour])
			}
		}
		l.rows, s.height = rows, int32(len(rows))-s.rowStart
		l.size, s.short = l.size+int(s.width*s.height), s.short && s.height <= shortHeight
		if below := l.below(s); len(below) > 0 {
			slices.Sort(below)
			parent := l.owner[below[0]]
			child[parent], sibling[i] = i, child[parent]
		}
	}
}

func (l *layout) below(s *supernode) []int32 {
	return l.rowsOf(s)[s.width:]
}

// listUpdates sorts the updates by target, and each target's by source.
func (l *layout) listUpdates() {
	l.eachUpdate(func(target *supernode, _ update) { target.updateEnd++ })
	total := int32(0)
	for i := range l.nodes {
		s := &l.nodes[i]
		s.updateEnd, total = total, total+s.updateEnd
	}
	l.updates = make([]update, total)
	l.eachUpdate(func(target *supernode, u update) {
		l.updates[target.updateEnd] = u
		target.updateEnd++
	})
}

func (l *layout) eachUpdate(visit func(target *supernode, u update)) {
	for i := range l.nodes {
		s := &l.nodes[i]
		if s.short {
			continue
		}
		rows := l.rowsOf(s)
		for from, end := s.width, s.width; from < s.height; from = end {
			target := &l.nodes[l.owner[rows[from]]]
			for end < s.height && rows[end] < target.first+target.width {
				end++
			}
			visit(target, update{int32(i), from, end - from})
		}
	}
}

// locate returns the place in the panels of an entry of L.
func (l *layout) locate(row, column int32) int32 {
	s := &l.nodes[l.owner[column]]
	position := row - s.first
	if position >= s.width {
		position = s.width + indexOf(l.below(s), row)
	}
	return s.valueStart + (column-s.first)*s.height + position
}

// indexOf finds a row that is known to be in an ascending list. It bisects by arithmetic, because
// the branches of slices.BinarySearch cannot be predicted.
func indexOf(rows []int32, row int32) int32 {
	index := int32(0)
	for length := int32(len(rows)); length > 1; length -= length >> 1 {
		half := length >> 1
		index += half &^ ((row - rows[index+half]) >> 31)
	}
	return index
}

func (l *layout) placeEntries(lower *pattern) {
	l.place = make([]int32, 0, lower.start[lower.size()])
	for j, a := range l.tree.step {
		for _, i := range lower.list(int32(j)) {
			b := l.tree.step[i]
			l.place = append(l.place, l.locate(max(a, b), min(a, b)))
		}
	}
}

func (l *layout) listPushes() {
	total := 0
	for i := range l.nodes {
		if s := &l.nodes[i]; s.short {
			total += int(s.height * (s.height - 1) / 2)
		}
	}
	l.pushes = make([]int32, 0, total)
	for i := range l.nodes {
		if s := &l.nodes[i]; s.short {
			for rows := l.below(s); len(rows) > 0; rows = rows[1:] {
				for _, row := range rows {
					l.pushes = append(l.pushes, l.locate(row, rows[0]))
				}
			}
		}
	}
}
