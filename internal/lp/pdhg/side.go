package pdhg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// lanes is how many lines the kernel takes side by side.
	lanes = 4
	// singleRounding is the relative error of an offset.
	singleRounding = 3e-7
)

// side is the primal or the dual variables, each with its line of the matrix. A variable climbs its slope, which
// is its gain plus its line times the other side's values.
//
// Lines are sorted by length and stored in slices of four (Kreutzer and others 2014), so that no branch is
// mispredicted. The steps work in single precision on the offset from an anchor, which keeps double precision.
type side struct {
	depths  []int32 // by slice: its longest line
	entries []entries
	limits  []limits
	offset  []float32 // after reflection
	// Half the work lies before this slice, and before this entry.
	middle, middleEntry int

	gain, lower, upper, unit []float64
	anchor, slope            []float64
	before                   []float32 // the offsets before the last step
}

// entries are one from each line of a slice. A line that has run out has a zero.
type entries struct {
	index [lanes]int32
	value [lanes]float32
}

// limits are a slice's step at the anchor, and its bounds as offsets.
type limits struct{ drift, lower, upper [lanes]float32 }

// newSide makes room for lines of the given lengths. It gives each line's place, and where its entries begin.
func newSide(lengths []int32) (s *side, place, next []int32) {
	longest := int32(0)
	for _, length := range lengths {
		longest = max(longest, length)
	}
	first := make([]int32, longest+2)
	for _, length := range lengths {
		first[length+1]++
	}
	for length := range longest {
		first[length+1] += first[length]
	}
	count := (len(lengths) + lanes - 1) / lanes
	s, place, next = &side{depths: make([]int32, count), limits: make([]limits, count)}, make([]int32, len(lengths)), make([]int32, count*lanes)
	for k, length := range lengths {
		place[k], first[length] = first[length], first[length]+1
		s.depths[place[k]/lanes] = max(s.depths[place[k]/lanes], length)
	}
	total := int32(0)
	for k := range next {
		if next[k] = total; k%lanes == lanes-1 {
			total += s.depths[k/lanes]
		}
	}
	for ; 2*(s.middle+s.middleEntry) < count+int(total); s.middle++ {
		s.middleEntry += int(s.depths[s.middle])
	}
	s.entries, s.offset, s.before = make([]entries, total), make([]float32, len(next)), make([]float32, len(next))
	for _, v := range []*[]float64{&s.gain, &s.lower, &s.upper, &s.unit, &s.anchor, &s.slope} {
		*v = make([]float64, len(next))
	}
	return s, place, next
}

func (s *side) put(line int32, next []int32, index int32, value float64) {
	e := &s.entries[next[line]]
	e.index[line%lanes], e.value[line%lanes] = index, float32(value)
	next[line]++
}

// findSlopes multiplies in double precision.
func (s *side) findSlopes(other []float64) {
	rest := s.entries
	for k, depth := range s.depths {
		sum := [lanes]float64(s.gain[k*lanes:])
		a, b, c, d := sum[0], sum[1], sum[2], sum[3]
		for i := range rest[:depth] {
			e := &rest[i]
			a, b = a+float64(e.value[0])*other[e.index[0]], b+float64(e.value[1])*other[e.index[1]]
			c, d = c+float64(e.value[2])*other[e.index[2]], d+float64(e.value[3])*other[e.index[3]]
		}
		*(*[lanes]float64)(s.slope[k*lanes:]), rest = [lanes]float64{a, b, c, d}, rest[depth:]
	}
}

// setOut prepares steps of the given length from the anchor.
func (s *side) setOut(step float64) {
	clear(s.offset)
	for k, at := range s.anchor {
		l := &s.limits[k/lanes]
		l.drift[k%lanes], l.lower[k%lanes], l.upper[k%lanes] = float32(step*s.slope[k]), float32(s.lower[k]-at), float32(s.upper[k]-at)
	}
}

func (s *side) size() float64 { return 1 + floats.Norm(s.gain, 2) }

// moveAnchor goes to the end of the last step, and gives the distance.
func (s *side) moveAnchor(kept float32) float64 {
	sum := 0.0
	for k, offset := range s.offset {
		d := float64(offset+kept*s.before[k]) / 2
		at := s.anchor[k] + d
		switch rounding := singleRounding * math.Abs(float64(offset)); {
		case at <= s.lower[k]+rounding:
			at = s.lower[k]
		case at >= s.upper[k]-rounding:
			at = s.upper[k]
		}
		s.anchor[k], sum = at, sum+d*d
	}
	return math.Sqrt(sum)
}

// unrest is the length of the slopes that no bound holds, and the sum of their products with the values.
func (s *side) unrest() (length, product float64) {
	for k, slope := range s.slope {
		if at := s.anchor[k]; slope > 0 && at < s.upper[k] || slope < 0 && at > s.lower[k] {
			length, product = length+slope*slope, product+slope*at
		}
	}
	return math.Sqrt(length), product
}

// step takes the first or the second part of a half step.
func (s *side) step(part int, other []float32, kept, length float32) {
	from, to, entry := 0, s.middle, 0
	if part == 1 {
		from, to, entry = s.middle, len(s.depths), s.middleEntry
	}
	step(s.offset[from*lanes:], s.limits[from:], s.depths[from:to], s.entries[entry:], other, kept, length)
}

// stepGo takes a projected step from kept times each offset, and reflects that point in the step's end.
func stepGo(offset []float32, bounds []limits, depths []int32, rest []entries, other []float32, kept, length float32) {
	for k, depth := range depths {
		var sum [lanes]float32
		for i := range rest[:depth] {
			for lane, index := range &rest[i].index {
				sum[lane] += rest[i].value[lane] * other[index]
			}
		}
		rest = rest[depth:]
		for lane, l := 0, &bounds[k]; lane < lanes; lane++ {
			from := kept * offset[k*lanes+lane]
			offset[k*lanes+lane] = 2*min(max(from+length*sum[lane]+l.drift[lane], l.lower[lane]), l.upper[lane]) - from
		}
	}
}
