package lu

import (
	"math"
	"slices"
)

// These solve for a result that is mostly not zero. Where a line is empty they take no branch on its
// value, which could not be predicted.

// SubtractLine takes a multiple of a sparse line from x.
func SubtractLine(x []float64, pivot float64, line []Entry) {
	for ; len(line) >= 4; line = line[4:] {
		x[line[0].Index] -= pivot * line[0].Value
		x[line[1].Index] -= pivot * line[1].Value
		x[line[2].Index] -= pivot * line[2].Value
		x[line[3].Index] -= pivot * line[3].Value
	}
	for k := range line {
		x[line[k].Index] -= pivot * line[k].Value
	}
}

func (t *triangle) sweep(v *Vector, from, to, step int) {
	x, index, order, visited := v.Values, v.Index[:0], t.order, 0
	for k := from; k != to; k += step {
		row := order[k]
		if row < 0 {
			continue
		}
		pivot := x[row]
		if math.Abs(pivot) <= dropBelow {
			x[row] = 0
			continue
		}
		pivot *= t.scale[row]
		x[row] = pivot
		index, visited = append(index, row), visited+len(t.lines[row])
		SubtractLine(x, pivot, t.lines[row])
	}
	v.Index, t.visited = index, t.visited+2*visited+2*(to-from)*step+10*len(index)
}

// kept gives x and 1, or zeros if x is only rounding.
func kept(x float64) (float64, int) {
	bits := math.Float64bits(x)
	keep := (math.Float64bits(dropBelow) - bits&^(1<<63)) >> 63
	return math.Float64frombits(bits & -keep), int(keep)
}

func (t *triangle) sweepUnit(v *Vector, from, to, step int) {
	x, visited := v.Values, 0
	for k := from; k != to; k += step {
		if row := t.busy[k]; math.Abs(x[row]) > dropBelow {
			SubtractLine(x, x[row], t.lines[row])
			visited += 5 + len(t.lines[row])
		}
	}
	index, count := slices.Grow(v.Index[:0], len(x))[:len(x)], 0
	for i, value := range x {
		value, keep := kept(value)
		x[i], index[count] = value, int32(i)
		count += keep
	}
	v.Index, t.visited = index[:count], t.visited+2*visited+2*len(x)
}

func (t *triangle) finishBare(v *Vector) {
	x, count := v.Values, len(v.Index)
	index := slices.Grow(v.Index, t.bare)[:count+t.bare]
	for _, row := range t.order[:t.bare] {
		if row >= 0 {
			value, keep := kept(x[row])
			x[row], index[count] = value*t.scale[row], row
			count += keep
		}
	}
	v.Index, t.visited = index[:count], t.visited+3*t.bare
}
