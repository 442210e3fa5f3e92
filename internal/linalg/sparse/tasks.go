package sparse

import (
	"context"
	"runtime"
	"sync"

	"kaplan/internal/linalg/dense"
)

// Two cores take the supernodes in order, and each waits for a source only when it comes to that
// update (Rothberg and Gupta 1994). A supernode's sums are in the same order whichever core takes it.

const (
	// sharedFlops is the size of a factorisation from which a second core pays.
	sharedFlops = 1e7
	// Small subtrees are taken together, up to taskFlops.
	taskFlops = 5e5
)

// crew is one core's scratch and its count of pivots.
type crew struct {
	dense.Elimination
	position  []int32 // of each row in the supernode being updated
	relative  []int32
	stretches []stretch
	product   []float64 // zero between updates
	work      dense.Workspace
	err       error
}

// listTasks divides the supernodes into runs: whole small subtrees side by side, or one supernode.
func (l *layout) listTasks() {
	beneath := make([]float64, len(l.nodes)) // the flops of each subtree
	taken, small := 0.0, false
	for i := range l.nodes {
		s := &l.nodes[i]
		own := float64(s.width) * float64(s.height) * float64(s.height)
		isLeaf := beneath[i] == 0
		if beneath[i] += own; s.height > s.width {
			beneath[l.owner[l.below(s)[0]]] += beneath[i]
		}
		if !small || beneath[i] > taskFlops || isLeaf && taken > taskFlops {
			l.tasks, taken = append(l.tasks, int32(i)), 0
		}
		taken, small = taken+own, beneath[i] <= taskFlops
	}
	l.tasks = append(l.tasks, int32(len(l.nodes)))
}

// factorPanels finishes the supernodes that are not short.
func (f *LDL) factorPanels(ctx context.Context) {
	f.round++
	f.claimed.Store(0)
	f.abandoned.Store(false)
	if len(f.crews) > 1 && runtime.GOMAXPROCS(0) > 1 {
		var other sync.WaitGroup
		defer other.Wait()
		other.Go(func() { f.takeTasks(ctx, &f.crews[1]) })
	}
	f.takeTasks(ctx, &f.crews[0])
}

func (f *LDL) takeTasks(ctx context.Context, c *crew) {
	for task := int(f.claimed.Add(1)); task < len(f.tasks) && c.err == nil && !f.abandoned.Load(); task = int(f.claimed.Add(1)) {
		for i := f.tasks[task-1]; i < f.tasks[task] && c.err == nil; i++ {
			c.err = f.factorPanel(ctx, c, i)
		}
		if c.err == nil {
			c.err = ctx.Err()
		}
	}
	if c.err != nil {
		f.abandoned.Store(true)
	}
}

func (f *LDL) factorPanel(ctx context.Context, c *crew, i int32) error {
	s := &f.nodes[i]
	if s.short {
		return nil
	}
	panel, first := f.panel(s), int32(0)
	if i > 0 {
		first = f.nodes[i-1].updateEnd
	}
	if err := f.pull(ctx, c, &panel, f.updates[first:s.updateEnd]); err != nil || f.abandoned.Load() {
		return err
	}
	if err := panel.Factor(ctx, &c.Elimination, &c.work); err != nil {
		return err
	}
	f.finished[i].Store(f.round)
	return nil
}

// await says whether a supernode was finished, once it is or the factorisation is given up.
func (f *LDL) await(source int32) bool {
	for f.finished[source].Load() != f.round {
		if f.abandoned.Load() {
			return false
		}
		runtime.Gosched()
	}
	return true
}
