package branch

import (
	"math"

	"kaplan/lp"
)

// Bound propagation on row activities: Savelsbergh 1994.

// inequality is sign·Σ value·x <= limit.
type inequality struct {
	index       []int
	value       []float64
	sign, limit float64
}

func inequalitiesOf(row lp.Row) [2]inequality {
	return [2]inequality{{row.Index, row.Value, 1, row.Upper}, {row.Index, row.Value, -1, -row.Lower}}
}

// side is an inequality that is propagated. Its running slack only decides whether it is worth reading,
// so the rounding that gathers there can cost a deduction but never make one.
type side struct {
	slack  float64 // -Inf where it is not known
	reach  float64 // the most that one term can rise
	queued bool
	inequality
}

type watch struct {
	side   int32
	weight float64
}

func (d *domain) watchSides() {
	counts, total := make([]int, len(d.watches)), 0
	for i := range d.sides {
		s := &d.sides[i]
		for k, j := range s.index {
			counts[endOf(j, s.sign*s.value[k] < 0)]++
		}
		total += len(s.index)
	}
	block := make([]watch, total)
	for e, count := range counts {
		d.watches[e], block = block[:0:count], block[count:]
	}
	for i := range d.sides {
		s := &d.sides[i]
		for k, j := range s.index {
			if e := endOf(j, s.sign*s.value[k] < 0); s.value[k] != 0 {
				d.watches[e] = append(d.watches[e], watch{int32(i), math.Abs(s.value[k])})
			}
		}
		s.slack, s.reach, s.queued = math.Inf(-1), d.extent(s.inequality).widest*(1+rowTolerance), true
		d.queue = append(d.queue, int32(i))
	}
	d.sides[0].reach = math.Inf(-1)
}

// limitObjective keeps only the points that cost no more than limit, and says whether that is news.
func (d *domain) limitObjective(limit float64) bool {
	s := &d.sides[0]
	if !(limit < s.limit) {
		return false
	}
	s.limit, s.slack, s.reach = limit, math.Inf(-1), d.global.extent(s.inequality).widest
	if d.objectiveWait = 0; !s.queued {
		s.queued, d.queue = true, append(d.queue, 0)
	}
	return true
}

// propagate works through the queued rows, and reports whether any point is left.
func (d *domain) propagate() bool {
	limit := d.work + 20*d.nonzeros + 2000
	for k := 0; ; k++ {
		if d.heard < len(d.trail) {
			d.propagateConflicts()
		}
		if k == len(d.queue) {
			break
		}
		s := &d.sides[d.queue[k]]
		if s.queued = false; !d.empty && d.work < limit && !math.IsInf(s.limit, 1) && (d.queue[k] > 0 || d.isObjectiveDue()) {
			d.propagateSide(s, reason(d.queue[k]))
		}
	}
	d.queue = d.queue[:0]
	return !d.empty
}

// isObjectiveDue lets a long objective, which nearly every change queues, wait for a turn for each so many entries.
func (d *domain) isObjectiveDue() bool {
	const entriesPerTurn = 200
	s := &d.sides[0]
	if d.objectiveWait -= entriesPerTurn; d.objectiveWait > 0 && (s.slack >= 0 || math.IsInf(s.slack, -1)) {
		return false
	}
	d.objectiveWait = len(s.index)
	return true
}

// extent is the least value of a sum over the bounds.
type extent struct {
	finite  float64 // the sum of the finite terms
	size    float64 // the sum of their magnitudes
	endless int     // the number of infinite terms
	widest  float64 // the most that one term can rise
}

func (e extent) least() float64 {
	if e.endless > 0 {
		return math.Inf(-1)
	}
	return e.finite
}

func (b box) extent(q inequality) extent {
	var e extent
	for k, j := range q.index {
		a := q.sign * q.value[k]
		low, high := a*b.lower[j], a*b.upper[j]
		if a < 0 {
			low, high = high, low
		}
		if high-low > e.widest {
			e.widest = high - low
		}
		if low < -math.MaxFloat64 {
			e.endless++
		} else if a != 0 {
			e.finite += low
			e.size += math.Abs(low)
		}
	}
	return e
}

func (d *domain) propagateSide(s *side, why reason) {
	e := d.extent(s.inequality)
	size, slack := e.size+math.Abs(s.limit), s.limit-e.finite
	if d.work, s.slack = d.work+2*len(s.index)+5, slack; e.endless > 0 {
		s.slack = math.Inf(-1)
	}
	if e.endless == 0 && slack < -allowance(size) {
		d.empty = true
		if d.mayLearn() {
			d.explain(s.inequality, -1, len(d.trail))
			d.learn()
		}
		return
	}
	if e.endless > 1 || e.endless == 0 && slack >= e.widest {
		return
	}
	if e.endless == 0 {
		slack = max(slack, 0)
	}
	for k, j := range s.index {
		a, from := s.sign*s.value[k], d.lower[j]
		if a < 0 {
			from = d.upper[j]
		}
		switch {
		case a == 0:
		case math.IsInf(from, 0):
			d.derive(j, a, slack/a, size, why)
		case e.endless == 0 && math.Abs(a)*(d.upper[j]-d.lower[j]) > slack:
			d.derive(j, a, from+slack/a, size, why)
		}
	}
}

// derive applies a·x[j] <= a·bound, which came from terms of the given size, if
// it is enough of an improvement.
func (d *domain) derive(j int, a, bound, size float64, why reason) {
	sign, near, far := 1.0, d.lower[j], d.upper[j]
	if a < 0 {
		sign, near, far, bound = -1, -far, -near, -bound
	}
	if d.integer[j] {
		bound = math.Floor(bound + allowance(size)/math.Abs(a))
	} else {
		bound = max(bound+roundoff*size/math.Abs(a), near)
	}
	// Small gains would let two rows inch each other's bounds along.
	gain, scale := far-bound, min(far-near, math.Abs(far)+math.Abs(bound))
	if gain < leastNarrowing*scale || !d.integer[j] && gain < narrowestRange*math.Abs(far) {
		return
	}
	switch {
	case math.Abs(bound) > hugeBound || !d.integer[j] && bound != near && bound-near < narrowestRange:
	case sign > 0:
		d.narrow(atMost(j, bound), why)
	default:
		d.narrow(atLeast(j, 0-bound), why)
	}
}
