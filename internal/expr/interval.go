package expr

import (
	"math"
	"slices"
)

// Interval arithmetic: Moore 1966.

// Interval is a range of values; either end may be infinite.
type Interval struct{ Lo, Hi float64 }

var (
	everything  = Interval{math.Inf(-1), math.Inf(1)}
	nonNegative = Interval{0, math.Inf(1)}
)

func point(v float64) Interval { return Interval{v, v} }

// hull orders two ends, and gives up where either is undefined.
func hull(a, b float64) Interval {
	if math.IsNaN(a) || math.IsNaN(b) {
		return everything
	}
	return Interval{min(a, b), max(a, b)}
}

func (a Interval) plus(b Interval) Interval { return hull(a.Lo+b.Lo, a.Hi+b.Hi) }

func (a Interval) scaled(c float64) Interval { return hull(times(c, a.Lo), times(c, a.Hi)) }

func (a Interval) times(b Interval) Interval {
	low, high := b.scaled(a.Lo), b.scaled(a.Hi)
	return Interval{min(low.Lo, high.Lo), max(low.Hi, high.Hi)}
}

// times takes 0·∞ as 0: an infinite end is approached, never reached.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func (a Interval) meet(b Interval) Interval { return Interval{max(a.Lo, b.Lo), min(a.Hi, b.Hi)} }

func (a Interval) abs() Interval {
	return Interval{max(a.Lo, -a.Hi, 0), max(-a.Lo, a.Hi)}
}

func (a Interval) positivePart() Interval { return Interval{max(a.Lo, 0), max(a.Hi, 0)} }

func (a Interval) hasOneSign() bool { return a.Lo >= 0 || a.Hi <= 0 }

func (a Interval) image(monotone func(float64) float64) Interval {
	return hull(monotone(a.Lo), monotone(a.Hi))
}

func (a Interval) power(p float64) Interval {
	raise := func(u float64) float64 { return power(u, p) }
	switch {
	case p == 0:
		return point(1)
	case isEven(p):
		return a.abs().image(raise)
	case !isInteger(p) || a.Lo >= 0:
		return a.positivePart().image(raise)
	case p > 0:
		return a.image(raise)
	case a.Hi <= 0:
		return a.abs().image(raise).scaled(-1)
	}
	return everything
}

func isInteger(p float64) bool { return p == math.Trunc(p) }

func isEven(p float64) bool { return isInteger(p / 2) }

// unaryRange bounds op over the part of u that is in its domain.
func unaryRange(op Operator, k float64, u Interval) Interval {
	at := func(v float64) float64 { return unaryValue(op, k, v) }
	switch op {
	case OpPow, OpRoot:
		return u.power(k)
	case OpAbs:
		return u.abs()
	case OpLog:
		return u.positivePart().image(at)
	case OpXLogX:
		u = u.positivePart()
		r := u.image(at)
		if lowest := 1 / math.E; u.Lo < lowest && lowest < u.Hi {
			r.Lo = -lowest
		}
		return r
	case OpSin:
		return sineRange(u)
	case OpCos:
		return sineRange(u.plus(point(math.Pi / 2)))
	}
	return u.image(at)
}

func sineRange(u Interval) Interval {
	if !(u.Hi-u.Lo < 2*math.Pi) {
		return Interval{-1, 1}
	}
	holds := func(phase float64) bool {
		return phase+2*math.Pi*math.Ceil((u.Lo-phase)/(2*math.Pi)) <= u.Hi
	}
	r := u.image(math.Sin)
	if holds(math.Pi / 2) {
		r.Hi = 1
	}
	if holds(-math.Pi / 2) {
		r.Lo = -1
	}
	return r
}

// bounds gives the range of a node that is no variable, from those of its arguments.
func (n *node) bounds(of func(Node) Interval) Interval {
	switch n.op {
	case OpConst:
		return hull(n.k, n.k)
	case OpSum:
		lo, hi := n.k, n.k
		for i, a := range n.args {
			if r, c := of(a), n.coefs[i]; c > 0 {
				lo, hi = lo+c*r.Lo, hi+c*r.Hi
			} else {
				lo, hi = lo+c*r.Hi, hi+c*r.Lo
			}
		}
		return hull(lo, hi)
	case OpMul:
		return of(n.args[0]).times(of(n.args[1]))
	case OpMax, OpLogSumExp:
		r := point(math.Inf(-1))
		for _, a := range n.args {
			r = Interval{max(r.Lo, of(a).Lo), max(r.Hi, of(a).Hi)}
		}
		if n.op == OpLogSumExp {
			r.Hi += math.Log(float64(len(n.args)))
		}
		return r
	case OpIf:
		a, b := of(n.args[1]), of(n.args[2])
		return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)}
	case OpCall:
		if n.fn.Rank > 0 {
			lows, highs := make([]float64, len(n.args)), make([]float64, len(n.args))
			for k, a := range n.args {
				lows[k], highs[k] = of(a).Lo, of(a).Hi
			}
			return hull(n.fn.Value(lows), n.fn.Value(highs))
		}
		return n.fn.Range(of(n.args[0]))
	case OpQuad:
		return everything
	}
	return unaryRange(n.op, n.k, of(n.args[0]))
}

// Ranges bounds every node over a box.
func (g *Graph) Ranges(lower, upper []float64) []Interval {
	return g.MoreRanges(make([]Interval, 0, len(g.nodes)), lower, upper)
}

// MoreRanges extends Ranges to the nodes that were made since.
func (g *Graph) MoreRanges(ranges []Interval, lower, upper []float64) []Interval {
	for i := len(ranges); i < len(g.nodes); i++ {
		if n := &g.nodes[i]; n.op == OpVar {
			ranges = append(ranges, Interval{lower[int(n.k)], upper[int(n.k)]})
		} else {
			ranges = append(ranges, n.bounds(func(a Node) Interval { return ranges[a] }))
		}
	}
	return ranges
}

// WholeRange bounds a formula that can only be a whole number, or undefined. of gives the
// bounds of a variable that is one.
func (g *Graph) WholeRange(root Node, of func(variable int) (Interval, bool)) (Interval, bool) {
	part := g.Extract(root)
	ranges, whole := make([]Interval, len(part.nodes)), make([]bool, len(part.nodes))
	for id := range part.nodes {
		n := &part.nodes[id]
		args := n.args
		if n.op == OpIf {
			args = args[1:]
		}
		whole[id] = !slices.ContainsFunc(args, func(a Node) bool { return !whole[a] })
		if n.op != OpVar {
			ranges[id] = n.bounds(func(a Node) Interval { return ranges[a] })
		}
		switch n.op {
		case OpVar:
			if ranges[id], whole[id] = of(int(n.k)); !whole[id] {
				ranges[id] = everything
			}
		case OpConst:
			if whole[id] = isInteger(n.k) || math.IsNaN(n.k); math.IsNaN(n.k) {
				ranges[id] = Interval{math.Inf(1), math.Inf(-1)}
			}
		case OpSum:
			whole[id] = whole[id] && isInteger(n.k) && !slices.ContainsFunc(n.coefs, func(c float64) bool { return !isInteger(c) })
		case OpFloor:
			whole[id] = true
		case OpMul, OpIf, OpMax, OpAbs:
		default:
			whole[id] = false
		}
	}
	last := len(ranges) - 1
	return ranges[last], whole[last] && IsFinite(ranges[last].Lo) && IsFinite(ranges[last].Hi)
}
