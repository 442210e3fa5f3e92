//go:build !purego

package dense

import "golang.org/x/sys/cpu"

// The instruction sets in use. GODEBUG=cpu.avx512f=off or cpu.avx2=off turns them off.
var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F
)

// streams is how many rows addRows walks side by side, few enough for the prefetcher to follow.
const streams = 16

func dot(x, y []float64) float64 {
	if useAVX2 {
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}

func axpy(a float64, x, y []float64) {
	if useAVX2 {
		axpyAVX2(a, x, y)
	} else {
		axpyGo(a, x, y)
	}
}

func dotRows(y, a []float64, stride int, x []float64) {
	switch {
	case !useAVX2 || len(x) == 0:
		dotRowsGo(y, a, stride, x)
	case len(y) >= 4:
		dotRowsAVX2(y, first(a, stride, len(y), len(x)), stride, x)
	default:
		for i := range y {
			y[i] = dotAVX2(x, a[i*stride:][:len(x)])
		}
	}
}

func addRows(y, a []float64, stride int, x []float64) {
	if !useAVX2 || len(y) == 0 {
		addRowsGo(y, a, stride, x)
		return
	}
	for i := 0; i < len(x); i += streams {
		some := x[i:min(i+streams, len(x))]
		if rows := first(a[i*stride:], stride, len(some), len(y)); useAVX512 {
			addRowsAVX512(y, rows, stride, some)
		} else {
			addRowsAVX2(y, rows, stride, some)
		}
	}
}

func packStrip(packed, a []float64, stride int, weights []float64, width int) {
	if useAVX2 {
		packStripAVX2(first(packed, strip, len(weights), strip), first(a, stride, len(weights), width), stride, weights, width)
	} else {
		packStripGo(packed, a, stride, weights, width)
	}
}

func addTile(c []float64, stride int, left, right []float64, depth, rows, columns int) {
	switch {
	case useAVX512:
		addTileAVX512(first(c, stride, rows, columns), stride, &left[0], &right[0], depth, rows, columns)
	case useAVX2:
		for j := 0; j < columns; j += strip {
			for i := 0; i < rows; i += 4 {
				height, width := min(4, rows-i), min(strip, columns-j)
				addQuarterTileAVX2(first(c[i*stride+j:], stride, height, width), stride,
					&left[i], &right[j*depth], depth, height, width)
			}
		}
	default:
		addTileGo(c, stride, left, right, depth, rows, columns)
	}
}

// first returns the address of a block that is not empty, having checked that all of it lies in a.
func first(a []float64, stride, rows, columns int) *float64 {
	_ = a[(rows-1)*stride+columns-1]
	return &a[0]
}

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(a float64, x, y []float64)

//go:noescape
func dotRowsAVX2(y []float64, a *float64, stride int, x []float64)

//go:noescape
func addRowsAVX2(y []float64, a *float64, stride int, x []float64)

//go:noescape
func packStripAVX2(packed, a *float64, stride int, weights []float64, width int)

//go:noescape
func addQuarterTileAVX2(c *float64, stride int, left, right *float64, depth, rows, columns int)

//go:noescape
func addRowsAVX512(y []float64, a *float64, stride int, x []float64)

//go:noescape
func addTileAVX512(c *float64, stride int, left, right *float64, depth, rows, columns int)
