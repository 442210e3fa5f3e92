package dense

// Packed panels and a register-blocked kernel: Goto and van de Geijn 2008.

// The kernels in this file define what the assembly ones compute, and stand in for them on other
// processors.

const (
	// strip is how many entries of each vector lie side by side in a packed buffer: a cache line.
	strip = 8
	// tileColumns is the widest block of a product that one call of addTile makes.
	tileColumns = 2 * strip
)

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

// dotRowsGo sets y[i] to the product of x with the row that starts at a[i*stride].
func dotRowsGo(y, a []float64, stride int, x []float64) {
	for i := range y {
		y[i] = dotGo(x, a[i*stride:])
	}
}

// addRowsGo adds to y the multiple x[i] of each row that starts at a[i*stride].
func addRowsGo(y, a []float64, stride int, x []float64) {
	i := 0
	for ; i+2 <= len(x); i += 2 {
		x0, x1 := x[i], x[i+1]
		r0, r1 := a[i*stride:][:len(y)], a[(i+1)*stride:][:len(y)]
		for j := range y {
			y[j] += x0*r0[j] + x1*r1[j]
		}
	}
	if i < len(x) {
		axpyGo(x[i], a[i*stride:][:len(y)], y)
	}
}

// packStripGo copies the first width entries of each row of a, times the row's weight, to
// consecutive strips of packed, and pads them with zeros.
func packStripGo(packed, a []float64, stride int, weights []float64, width int) {
	for k, w := range weights {
		out := (*[strip]float64)(packed[k*strip:])
		*out = [strip]float64{}
		for j, v := range a[k*stride:][:width] {
			out[j] = w * v
		}
	}
}

// addTileGo adds leftᵀ·right to a block of c of at most strip rows and tileColumns columns. The
// factors are packed strips of the given depth: one on the left, one or two on the right.
func addTileGo(c []float64, stride int, left, right []float64, depth, rows, columns int) {
	size := depth * strip
	for j := 0; j < columns; j += 4 {
		quarter := right[j/strip*size+j%strip : (j/strip+1)*size]
		for i := 0; i < rows; i += 2 {
			sums := twoByFour(left[i:size], quarter)
			for r := range min(2, rows-i) {
				axpyGo(1, sums[r][:min(4, columns-j)], c[(i+r)*stride+j:])
			}
		}
	}
}

// twoByFour multiplies two lanes of one packed strip by four of another, which is as much as fits
// in sixteen registers.
func twoByFour(left, right []float64) [2][4]float64 {
	var s0, s1, s2, s3, t0, t1, t2, t3 float64
	for k := 0; k < len(left); k += strip {
		a, b := (*[2]float64)(left[k:]), (*[4]float64)(right[k:])
		s0, t0 = s0+a[0]*b[0], t0+a[1]*b[0]
		s1, t1 = s1+a[0]*b[1], t1+a[1]*b[1]
		s2, t2 = s2+a[0]*b[2], t2+a[1]*b[2]
		s3, t3 = s3+a[0]*b[3], t3+a[1]*b[3]
	}
	return [2][4]float64{{s0, s1, s2, s3}, {t0, t1, t2, t3}}
}
