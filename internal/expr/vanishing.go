package expr

import "slices"

// Vanishing is a quotient in one variable whose two parts are both zero at one point, as in
// (1-(1+r)^-n)/r. Intervals of the parts say nothing near there. But by Cauchy's mean value theorem
// the quotient equals that of their derivatives, somewhere on the way from that point.
type Vanishing struct {
	Variable int

	graph       *Graph
	nodes       []Node
	top, bottom Node // the divisor is bottom to the power
	power, zero float64
	twice       bool // both slopes are zero too
}

// Vanishing gives nil for any other formula.
func (s *Space) Vanishing(id Node) *Vanishing {
	n, variable := s.node(id), s.of(id).variable
	if n.op != OpMul || variable == noVariable || variable == manyVariables {
		return nil
	}
	nodes := s.graph.subgraph(n.args, largestUnivariate)
	for k, a := range n.args {
		if divisor := s.node(a); nodes != nil && divisor.op == OpPow && divisor.k < 0 {
			v := &Vanishing{Variable: int(variable), graph: &s.graph, top: n.args[1-k], bottom: divisor.args[0], power: -divisor.k}
			v.nodes = s.graph.subgraph([]Node{v.top, v.bottom}, largestUnivariate)
			for _, v.zero = range []float64{0, 1} {
				if top, bottom, ok := v.jets(point(v.zero)); ok && top.value == point(0) && bottom.value == point(0) {
					v.twice = top.slope == point(0) && bottom.slope == point(0)
					return v
				}
			}
		}
	}
	return nil
}

// jets bounds both parts, if they are smooth throughout x.
func (v *Vanishing) jets(x Interval) (top, bottom jet, ok bool) {
	jets := make([]jet, len(v.nodes))
	of := func(n Node) jet {
		at, _ := slices.BinarySearch(v.nodes, n)
		return jets[at]
	}
	for i, id := range v.nodes {
		n := &v.graph.nodes[id]
		switch {
		case !slices.Contains([]Operator{OpConst, OpVar, OpSum, OpMul, OpPow, OpExp, OpLog, OpSin, OpCos, OpAtan, OpNormalCDF}, n.op):
			return top, bottom, false
		case n.isPartial() && (n.op == OpConst || !(of(n.args[0]).value.Lo > 0)):
			return top, bottom, false
		}
		jets[i] = n.jet(x, of)
	}
	if top, bottom = of(v.top), of(v.bottom); v.power != 1 {
		bottom = bottom.apply(OpPow, v.power)
	}
	return top, bottom, isInteger(v.power)
}

// Range bounds the quotient over a range of its variable.
func (v *Vanishing) Range(x Interval) Interval {
	top, bottom, ok := v.jets(Interval{min(x.Lo, v.zero), max(x.Hi, v.zero)})
	if top.value, bottom.value = top.slope, bottom.slope; v.twice {
		top.value, bottom.value = top.second, bottom.second
	}
	if !ok || !(bottom.value.Lo > 0 || bottom.value.Hi < 0) {
		return everything
	}
	return top.value.times(bottom.value.power(-1)).padded()
}
