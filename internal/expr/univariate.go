package expr

import (
	"math"
	"slices"
)

const (
	// largestUnivariate is the most nodes for which a second derivative is bounded by intervals.
	largestUnivariate = 200
	// mostIntervals is how many parts of a variable's range are tried before giving up.
	mostIntervals = 2000
)

// jet bounds a function of one variable and its first two derivatives.
type jet struct{ value, slope, second Interval }

// convexInOneVariable proves a smooth sum convex by bounding its second derivative
// on ever smaller parts of the variable's range.
func (s *Space) convexInOneVariable(sum *node, variable Node) bool {
	nodes := s.graph.subgraph(sum.args, largestUnivariate)
	if nodes == nil || slices.ContainsFunc(nodes, func(n Node) bool { return !s.isSmooth(n) }) {
		return false
	}
	jets := make([]jet, len(nodes))
	of := func(n Node) jet {
		at, _ := slices.BinarySearch(nodes, n)
		return jets[at]
	}
	parts := []Interval{s.Range(variable)}
	for range mostIntervals {
		part := parts[len(parts)-1]
		parts = parts[:len(parts)-1]
		for i, n := range nodes {
			jets[i] = s.graph.nodes[n].jet(part, of)
		}
		second := sum.jet(part, of).second
		if scaled, ok := s.powersCurvature(sum, variable, part); ok && !second.hasOneSign() {
			second = scaled
		}
		switch {
		case second.Hi < 0:
			return false
		case !(second.Lo >= 0):
			middle := part.middle()
			parts = append(parts, Interval{part.Lo, middle}, Interval{middle, part.Hi})
		case len(parts) == 0:
			return true
		}
	}
	return false
}

// powersCurvature bounds the second derivative of a sum of powers of the variable, divided by
// its highest power. That keeps the sign, and stays finite on a part that goes on without end.
func (s *Space) powersCurvature(sum *node, variable Node, part Interval) (Interval, bool) {
	highest := math.Inf(-1)
	for _, a := range sum.args {
		term := s.node(a)
		if term.op != OpPow || term.args[0] != variable {
			return everything, false
		}
		highest = max(highest, term.k)
	}
	total, side := point(0), sign(part)
	for i, a := range sum.args {
		k := s.node(a).k
		total = total.plus(part.abs().power(k - highest).scaled(sum.coefs[i] * k * (k - 1) * power(side, k)))
	}
	return total, part.Lo > 0 || part.Hi < 0
}

func (a Interval) middle() float64 {
	switch {
	case a.Lo < 0 && 0 < a.Hi:
		return 0
	case math.IsInf(a.Hi, 1):
		return 16*a.Lo + 1
	case math.IsInf(a.Lo, -1):
		return 16*a.Hi - 1
	}
	return a.Lo/2 + a.Hi/2
}

// isSmooth says that n has no kink, pole or gap inside the box.
func (s *Space) isSmooth(id Node) bool {
	switch n := s.node(id); {
	case n.op == OpAbs || n.op == OpMax || n.op == OpRoot || n.op == OpQuad || n.op == OpCall || n.op == OpOddRoot || s.Jumps(id):
		return false
	case n.needsNonNegative() || n.op == OpPow && n.k < 0:
		u := s.of(n.args[0])
		return u.bounds.Lo > 0 || u.bounds.Lo == 0 && u.curvature&concave != 0 ||
			!n.needsNonNegative() && (u.bounds.Hi < 0 || u.bounds.Hi == 0 && u.curvature&convex != 0)
	case n.op == OpLogSumExp:
		return len(n.args) == 2
	}
	return true
}

func (n *node) jet(x Interval, of func(Node) jet) jet {
	switch n.op {
	case OpVar:
		return jet{value: x, slope: point(1)}
	case OpConst, OpSum:
		sum := jet{value: point(n.k)}
		for i, a := range n.args {
			sum = sum.plus(n.coefs[i], of(a))
		}
		return sum
	case OpMul:
		a, b := of(n.args[0]), of(n.args[1])
		return jet{a.value.times(b.value), a.slope.times(b.value).plus(a.value.times(b.slope)),
			a.second.times(b.value).plus(a.slope.times(b.slope).scaled(2)).plus(a.value.times(b.second))}
	case OpLogSumExp:
		return of(n.args[0]).apply(OpExp, 0).plus(1, of(n.args[1]).apply(OpExp, 0)).apply(OpLog, 0)
	}
	return of(n.args[0]).apply(n.op, n.k)
}

func (j jet) plus(c float64, o jet) jet {
	return jet{j.value.plus(o.value.scaled(c)), j.slope.plus(o.slope.scaled(c)), j.second.plus(o.second.scaled(c))}
}

func (j jet) apply(op Operator, k float64) jet {
	value, slope, second := unaryJet(op, k, j.value)
	return jet{value, slope.times(j.slope), second.times(j.slope.power(2)).plus(slope.times(j.second))}
}

// unaryJet bounds a smooth op and its derivatives over u.
func unaryJet(op Operator, k float64, u Interval) (value, slope, second Interval) {
	value = unaryRange(op, k, u)
	switch op {
	case OpPow:
		return value, u.power(k - 1).scaled(k), u.power(k - 2).scaled(k * (k - 1))
	case OpExp:
		return value, value, value
	case OpLog:
		return value, u.positivePart().power(-1), u.positivePart().power(-2).scaled(-1)
	case OpXLogX:
		return value, unaryRange(OpLog, 0, u).plus(point(1)), u.positivePart().power(-1)
	case OpSin:
		return value, unaryRange(OpCos, 0, u), value.scaled(-1)
	case OpCos:
		return value, unaryRange(OpSin, 0, u).scaled(-1), value.scaled(-1)
	case OpAtan:
		slope = u.power(2).plus(point(1)).power(-1)
		return value, slope, u.times(slope.power(2)).scaled(-2)
	case OpNormalCDF:
		slope = u.abs().image(normalDensity)
		return value, slope, u.times(slope).scaled(-1)
	}
	return value, everything, everything
}
