//go:build !amd64 || purego

package dense

func dot(x, y []float64) float64 { return dotGo(x, y) }

func axpy(a float64, x, y []float64) { axpyGo(a, x, y) }

func dotRows(y, a []float64, stride int, x []float64) { dotRowsGo(y, a, stride, x) }

func addRows(y, a []float64, stride int, x []float64) { addRowsGo(y, a, stride, x) }

func packStrip(packed, a []float64, stride int, weights []float64, width int) {
	packStripGo(packed, a, stride, weights, width)
}

func addTile(c []float64, stride int, left, right []float64, depth, rows, columns int) {
	addTileGo(c, stride, left, right, depth, rows, columns)
}
