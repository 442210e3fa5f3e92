package dense

import (
	"context"
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// maxDepth is how many vectors are packed at a time: a tile's factors then fit in the first cache.
	maxDepth = 128
	// bandRows is how many rows of a product make one task.
	bandRows = 4 * strip
	// sharedWork is the number of multiplications from which waking a second core pays.
	sharedWork = 16 << 20
)

var (
	ones       = slices.Repeat([]float64{1}, maxDepth)
	workspaces = sync.Pool{New: func() any { return new(Workspace) }}
)

// AddGram adds Σ weights[k]·rₖ·rₖᵀ to the lower triangle of the n by n matrix c, where rₖ is row k
// of the len(weights) by n matrix rows. The strict upper triangle of c may be left with anything.
func AddGram(c []float64, n int, rows, weights []float64) {
	w := workspaces.Get().(*Workspace)
	w.Add(context.Background(), &Gram{
		Sum: c[:n*n], SumStride: n, Rows: n, Columns: n,
		Vectors: rows[:n*len(weights)], VectorStride: n, Weights: weights, lower: true,
	})
	w.job = Gram{}
	workspaces.Put(w)
}

// Gram describes the update Sum[i,j] += Σ Weights[k]·Vectors[k,i]·Vectors[k,j] for i < Rows and
// i ≤ j < Columns. Entries of that rectangle below the diagonal may be left with anything.
type Gram struct {
	Sum           []float64
	SumStride     int
	Rows, Columns int
	Vectors       []float64
	VectorStride  int
	Weights       []float64

	lower bool // update j ≤ i instead
}

// Workspace holds the buffers that products reuse. Its zero value is ready, for one caller at a time.
type Workspace struct {
	job         Gram // at most maxDepth vectors
	left, right []float64

	// Each band of rows is summed by one goroutine in a fixed order, so it does not matter which.
	unclaimed  atomic.Int32
	unfinished sync.WaitGroup
	cancelled  <-chan struct{}
	helper     func()
}

// Add carries out the update. It stops part of the way through if ctx is cancelled.
func (w *Workspace) Add(ctx context.Context, g *Gram) {
	if g.Rows == 0 {
		return
	}
	for k := 0; k < len(g.Weights); k += maxDepth {
		depth := min(maxDepth, len(g.Weights)-k)
		w.job = *g
		w.job.Vectors, w.job.Weights = g.Vectors[k*g.VectorStride:], g.Weights[k:k+depth]
		w.left, w.right = roomForStrips(w.left, g.Rows, depth), roomForStrips(w.right, g.Columns, depth)
		w.pack(w.right, 0, g.Columns, ones[:depth])
		if g.Rows*(g.Columns-g.Rows/2)*depth < sharedWork {
			for band := range w.bands() {
				w.addBand(band)
			}
		} else {
			w.share(ctx)
		}
		if ctx.Err() != nil {
			return
		}
	}
}

// roomForStrips grows a buffer in powers of two, which the allocator aligns to cache lines.
func roomForStrips(buffer []float64, length, depth int) []float64 {
	size := (length + strip - 1) / strip * strip * depth
	if size <= len(buffer) {
		return buffer
	}
	return make([]float64, 1<<bits.Len(uint(size-1)))
}

func (w *Workspace) bands() int {
	return (w.job.Rows + bandRows - 1) / bandRows
}

// pack copies entries from to end of the job's vectors into strips.
func (w *Workspace) pack(packed []float64, from, end int, weights []float64) {
	for j := from; j < end; j += strip {
		packStrip(packed[j*len(weights):], w.job.Vectors[j:], w.job.VectorStride, weights, min(strip, end-j))
	}
}

// share offers the bands to a second goroutine. It waits only for bands that were claimed, so a
// helper that finds no free core holds nothing up.
func (w *Workspace) share(ctx context.Context) {
	if w.helper == nil {
		w.helper = w.claimBands
	}
	w.cancelled = ctx.Done()
	w.unfinished.Add(w.bands())
	w.unclaimed.Store(int32(w.bands()))
	if runtime.GOMAXPROCS(0) > 1 {
		go w.helper()
	}
	w.claimBands()
	w.unfinished.Wait()
}

// claimBands takes the longest bands first, so that both goroutines finish together.
func (w *Workspace) claimBands() {
	for {
		band := int(w.unclaimed.Add(-1))
		if band < 0 {
			return
		}
		if !w.job.lower {
			band = w.bands() - 1 - band
		}
		select {
		case <-w.cancelled:
		default:
			w.addBand(band)
		}
		w.unfinished.Done()
	}
}

func (w *Workspace) addBand(band int) {
	g, depth := &w.job, len(w.job.Weights)
	top := band * bandRows
	bottom := min(top+bandRows, g.Rows)
	w.pack(w.left, top, bottom, g.Weights)
	from, end := top, g.Columns
	if g.lower {
		from, end = 0, bottom
	}
	for j := from; j < end; j += tileColumns {
		columns := min(tileColumns, end-j)
		first, last := top, min(bottom, j+columns)
		if g.lower {
			first, last = max(top, j), bottom
		}
		for i := first; i < last; i += strip {
			needed := columns
			if g.lower {
				needed = min(columns, i+strip-j)
			}
			addTile(g.Sum[i*g.SumStride+j:], g.SumStride, w.left[i*depth:], w.right[j*depth:],
				depth, min(strip, bottom-i), needed)
		}
	}
}
