package lu

import (
	"math"
	"slices"
)

// These solve for a result that is mostly not zero. Most lines are short, and the branches on their lengths
// and on their values could not be predicted, so their entries are laid out as one list, with no branches.

// longLine is the length from which a line is worth skipping when its value is zero.
const longLine = 12

// term takes value·x[from] from x[to]. With no to, it stands for the whole line of from.
type term struct {
	from, to int32
	value    float64
}

const wholeLine = -1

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

// layOut lists the terms in pivot order.
func (t *triangle) layOut() {
	t.terms, t.firstTerm, t.laidOut = t.terms[:0], resized(t.firstTerm, len(t.lines)), true
	for _, row := range t.order {
		if row >= 0 {
			t.addTerms(row)
		}
	}
	t.visited += 2*len(t.order) + 2*len(t.terms)
}

func (t *triangle) addTerms(row int32) {
	t.firstTerm[row] = int32(len(t.terms))
	if len(t.lines[row]) >= longLine {
		t.terms = append(t.terms, term{row, wholeLine, t.scale[row]})
		return
	}
	for _, e := range t.lines[row] {
		t.terms = append(t.terms, term{row, e.Index, e.Value * t.scale[row]})
	}
}

// dropTerms does away with those of a line, or only with the one that ends in to.
func (t *triangle) dropTerms(from, to int32) {
	for k := int(t.firstTerm[from]); k < len(t.terms) && t.terms[k].from == from; k++ {
		if to == wholeLine || t.terms[k].to == to {
			t.terms[k].value = 0
		}
	}
}

func (t *triangle) sweepForward(v *Vector) {
	if !t.laidOut {
		t.layOut()
	}
	x := v.Values
	for _, e := range t.terms {
		if e.to != wholeLine {
			x[e.to] -= e.value * x[e.from]
		} else {
			t.takeLine(x, e)
		}
	}
	t.finish(v)
}

func (t *triangle) sweepBackward(v *Vector) {
	if !t.laidOut {
		t.layOut()
	}
	x, terms := v.Values, t.terms
	for k := len(terms) - 1; k >= 0; k-- {
		if e := terms[k]; e.to != wholeLine {
			x[e.to] -= e.value * x[e.from]
		} else {
			t.takeLine(x, e)
		}
	}
	t.finish(v)
}

func (t *triangle) takeLine(x []float64, e term) {
	if math.Abs(x[e.from]) > dropBelow && e.value != 0 {
		SubtractLine(x, x[e.from]*e.value, t.lines[e.from])
		t.visited += 10 + 2*len(t.lines[e.from])
	}
}

// finish divides by the pivots, drops what is only rounding, and lists the rest.
func (t *triangle) finish(v *Vector) {
	index := slices.Grow(v.Index[:0], len(v.Values))[:len(v.Values)]
	v.Index, t.visited = index[:scaleAndList(v.Values, t.scale, index)], t.visited+2*len(t.terms)+len(index)/2
}

// scaleAndListFrom is finish's loop, from a place before which count were listed.
func scaleAndListFrom(x, scale []float64, index []int32, from, count int) int {
	for i := from; i < len(x); i++ {
		bits := math.Float64bits(x[i])
		keep := (math.Float64bits(dropBelow) - bits&^(1<<63)) >> 63
		x[i], index[count] = math.Float64frombits(bits&-keep)*scale[i], int32(i)
		count += int(keep)
	}
	return count
}

// dropTerms takes row and column r out of U's terms.
func (f *Factors) dropTerms(r int32) {
	if f.u.laidOut {
		f.u.dropTerms(r, wholeLine)
		for _, e := range f.uByRow.lines[r] {
			f.u.dropTerms(e.Index, r)
		}
	}
}

// sweepLines is for U by rows, whose lines each update lengthens.
func (t *triangle) sweepLines(v *Vector) {
	x, index, visited := v.Values, v.Index[:0], 0
	for _, row := range t.order {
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
	v.Index, t.visited = index, t.visited+2*visited+2*len(t.order)+10*len(index)
}
