package expr

import "math"

// Forward and backward propagation on the graph: Schichl and Neumaier 2005.

// Tighten narrows a box to where the conditions can hold, and says whether it moved
// a bound far. The box must lie within the Space's.
func (s *Space) Tighten(conditions []Condition, lower, upper []float64) bool {
	nodes, used := s.graph.nodes, s.graph.Reachable(nodesOf(conditions))
	ranges := s.rangesOver(used, lower, upper)
	narrow := func(n Node, to Interval) {
		if to = to.padded().meet(ranges[n]); to.Lo <= to.Hi {
			ranges[n] = to
		}
	}
	for _, c := range conditions {
		if narrow(c.Node, Interval{math.Inf(-1), 0}); c.Equal {
			narrow(c.Node, point(0))
		}
	}
	for i := len(nodes) - 1; i >= len(lower); i-- {
		if used[i] {
			nodes[i].narrowArguments(ranges[i], ranges, narrow)
		}
	}
	moved := false
	for j := range lower {
		moved = moved || ranges[j].Hi-ranges[j].Lo < 0.9*(upper[j]-lower[j]) ||
			IsFinite(ranges[j].Lo) != IsFinite(lower[j]) || IsFinite(ranges[j].Hi) != IsFinite(upper[j])
		lower[j], upper[j] = ranges[j].Lo, ranges[j].Hi
	}
	return moved
}

// RangeOver bounds n over a box that lies within the Space's.
func (s *Space) RangeOver(n Node, lower, upper []float64) Interval {
	return s.rangesOver(s.graph.Reachable([]Node{n}), lower, upper)[n]
}

func (s *Space) rangesOver(used []bool, lower, upper []float64) []Interval {
	ranges := make([]Interval, len(used))
	for i := range ranges {
		if i < len(lower) {
			ranges[i] = Interval{lower[i], upper[i]}
		} else if used[i] {
			ranges[i] = s.graph.nodes[i].bounds(func(a Node) Interval { return ranges[a] }).meet(s.Range(Node(i)))
		}
	}
	return ranges
}

func (a Interval) padded() Interval {
	return hull(a.Lo-boundPadding*math.Abs(a.Lo), a.Hi+boundPadding*math.Abs(a.Hi))
}

// narrowArguments passes on what it means for n's arguments that n lies in r.
func (n *node) narrowArguments(r Interval, ranges []Interval, narrow func(Node, Interval)) {
	switch n.op {
	case OpSum:
		NarrowSum(r.plus(point(-n.k)), n.coefs, func(k int) Interval { return ranges[n.args[k]] },
			func(k int, to Interval) { narrow(n.args[k], to) })
	case OpMax, OpLogSumExp:
		for _, a := range n.args {
			narrow(a, Interval{math.Inf(-1), r.Hi})
		}
	case OpMul:
		for k, a := range n.args {
			if other := ranges[n.args[1-k]]; other.Lo > 0 || other.Hi < 0 {
				narrow(a, r.times(other.power(-1)))
			}
		}
	case OpAbs:
		narrow(n.args[0], Interval{-r.Hi, r.Hi})
	case OpExp:
		narrow(n.args[0], unaryRange(OpLog, 0, r))
	case OpLog:
		narrow(n.args[0], r.image(math.Exp))
	case OpPow, OpRoot:
		if u := n.args[0]; ranges[u].Lo >= 0 || !isInteger(n.k) {
			narrow(u, r.positivePart().image(func(v float64) float64 { return power(v, 1/n.k) }))
		} else if isEven(n.k) && n.k > 0 {
			reach := power(max(r.Hi, 0), 1/n.k)
			narrow(u, Interval{-reach, reach})
		}
	default:
	}
}

// NarrowSum gives narrow the range that is left for each term k, when Σ coefs[k]·term k
// lies in total. No coefficient may be zero.
func NarrowSum(total Interval, coefs []float64, term func(k int) Interval, narrow func(k int, to Interval)) {
	var low, high partialSum
	for k, c := range coefs {
		r := term(k).scaled(c)
		low.add(r.Lo)
		high.add(-r.Hi)
	}
	for k, c := range coefs {
		r := term(k).scaled(c)
		if left := hull(total.Lo+high.without(-r.Hi), total.Hi-low.without(r.Lo)); left.Lo > r.Lo || left.Hi < r.Hi {
			narrow(k, left.scaled(1/c).padded())
		}
	}
}

// partialSum is a lower bound on a sum whose terms may be -Inf, from which one term
// can be taken out again.
type partialSum struct {
	finite, size float64
	infinite     int
}

func (p *partialSum) add(v float64) {
	if IsFinite(v) {
		p.finite, p.size = p.finite+v, p.size+math.Abs(v)
	} else {
		p.infinite++
	}
}

func (p partialSum) without(v float64) float64 {
	if IsFinite(v) {
		p.finite -= v
	} else {
		p.infinite--
	}
	if p.infinite > 0 {
		return math.Inf(-1)
	}
	return p.finite - 100*cancellation*p.size
}
